//! The types of patterns.

use super::Inference;
use super::mismatch::Reason;
use crate::entities::{ConstructorId, Typing};
use crate::syntax::Span;
use crate::syntax::ast::Literal;
use crate::tree::{LocalId, Pattern, PatternKind};
use crate::types::{Node, Type};

impl Inference<'_> {
    pub(super) fn pattern(&mut self, pattern: &mut Pattern, expected: Type) {
        let span = pattern.span;
        match &mut pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Variable(local) => self.bind(*local, expected, span),
            PatternKind::Literal(Literal::Int(_), ty) => {
                *ty = Some(expected);
                self.number_pattern(span, expected);
            }
            PatternKind::Literal(literal, _) => {
                let found = self.plain_type(literal);
                self.expect(span, found, expected, Reason::Pattern);
            }
            PatternKind::Constructor(constructor, parts) => {
                let (fields, found) = self.constructor_types(*constructor, expected);
                self.expect(span, found, expected, Reason::Pattern);
                parts.iter_mut().zip(fields).for_each(|(part, ty)| self.pattern(part, ty));
            }
            PatternKind::List(elements) => {
                let element = self.element_type(span, expected, Reason::Pattern);
                self.look_at_list_pattern(span, elements, element);
                elements.iter_mut().for_each(|part| self.pattern(part, element));
            }
            PatternKind::As(local, inner) => {
                self.bind(*local, expected, span);
                self.pattern(inner, expected);
            }
            PatternKind::Lazy(inner) => self.pattern(inner, expected),
            PatternKind::Error(parts) => {
                for part in parts {
                    let ty = self.fresh();
                    self.pattern(part, ty);
                }
            }
        }
    }

    fn number_pattern(&mut self, span: Span, expected: Type) {
        let number = self.session.types.number_variable();
        self.session.undecided.number_patterns.push(number);
        if let Err(mismatch) = self.session.types.unify(number, expected) {
            let error = self.mismatch(span, mismatch, number, expected, Reason::Pattern);
            let error = match self.session.types.node(expected) {
                Node::Rigid(..) if error.cause().is_none() => {
                    error.note("a number in a pattern is an `Int` or a `Float`; for other types use `==` in a guard")
                }
                _ => error,
            };
            self.report_clash(error, self.session[self.session.known().int].ty, expected, Reason::Pattern);
        }
    }

    fn bind(&mut self, local: LocalId, ty: Type, span: Span) {
        match self.session[local].typing {
            Typing::Monomorphic(declared) => self.expect(span, declared, ty, Reason::Pattern),
            _ => self.session[local].typing = Typing::Monomorphic(ty),
        }
    }

    /// The type of a literal that is not overloaded.
    pub(super) fn plain_type(&mut self, literal: &Literal) -> Type {
        let known = self.session.known();
        match literal {
            Literal::Int(_) => self.session[known.int].ty,
            Literal::Float(_) => self.session[known.float].ty,
            Literal::Char(_) => self.session[known.char].ty,
            Literal::String(_) => self.session.apply_synonym(known.string, &[]),
        }
    }

    /// Requires a list, and gives the type of its elements.
    pub(super) fn element_type(&mut self, span: Span, expected: Type, reason: Reason) -> Type {
        self.session.types.as_list(expected).unwrap_or_else(|| {
            let element = self.fresh();
            let list = self.session.types.list(element);
            self.expect(span, list, expected, reason);
            element
        })
    }

    /// The types of a constructor's fields and of its result, which is `hint` if that is of the constructor's type.
    pub(super) fn constructor_types(&mut self, id: ConstructorId, hint: Type) -> (Vec<Type>, Type) {
        let constructor = &self.session[id];
        let (owner, fields, result) = (constructor.owner, constructor.fields.clone(), constructor.result);
        let (arguments, result) = if self.session.types.head_constructor(hint) == Some(owner) {
            (self.session.types.arguments(hint), hint)
        } else {
            let arguments = self.fresh_many(self.session[owner].parameters.len());
            let result = self.session.types.instantiate(result, &arguments);
            (arguments, result)
        };
        (fields.iter().map(|&field| self.session.types.instantiate(field, &arguments)).collect(), result)
    }
}

impl crate::session::Session {
    /// Whether some value of its type does not match the pattern.
    pub fn is_refutable(&self, pattern: &Pattern) -> bool {
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Lazy(_) | PatternKind::Error(_) => false,
            PatternKind::Literal(..) | PatternKind::List(_) => true,
            PatternKind::As(_, inner) => self.is_refutable(inner),
            PatternKind::Constructor(id, parts) => {
                self[self[*id].owner].constructors.len() > 1 || parts.iter().any(|part| self.is_refutable(part))
            }
        }
    }
}
