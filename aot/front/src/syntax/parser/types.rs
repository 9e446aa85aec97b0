//! Types and contexts.

use super::{Parsed, Parser};
use crate::syntax::Symbol;
use crate::syntax::ast::{Constraint, Name, QualifiedType, Qualifier, Type, TypeKind};
use crate::syntax::token::Kind;
use crate::{Code, Diagnostic};

impl Parser<'_> {
    pub(super) fn qualified_type(&mut self) -> Parsed<QualifiedType> {
        let (context, ty) = self.with_context(Self::full_type)?;
        Ok(QualifiedType { context, ty })
    }

    /// A type after an optional context. A context looks like a type up to its `=>`.
    pub(super) fn with_context(&mut self, rule: fn(&mut Self) -> Parsed<Type>) -> Parsed<(Vec<Constraint>, Type)> {
        let first = rule(self)?;
        if !self.eat(Kind::DoubleArrow) {
            return Ok((Vec::new(), first));
        }
        let context = match first.kind {
            TypeKind::Tuple(components) => {
                components.into_iter().map(|ty| self.constraint(ty)).collect::<Parsed<_>>()?
            }
            _ => vec![self.constraint(first)?],
        };
        Ok((context, rule(self)?))
    }

    pub(super) fn constraint(&mut self, ty: Type) -> Parsed<Constraint> {
        let span = ty.span;
        match split_application(ty) {
            Some((class, arguments)) => Ok(Constraint { class, arguments, span }),
            None => Err(self.report(Diagnostic::new(
                Code::Syntax,
                span,
                "expected a class and its arguments, as in `Eq a`",
            ))),
        }
    }

    pub(super) fn full_type(&mut self) -> Parsed<Type> {
        self.nested(|parser| {
            let start = parser.token().span;
            let argument = parser.applied_type()?;
            if parser.peek() == Kind::Operator && parser.source(start) == "forall" {
                let error = Diagnostic::new(Code::Syntax, start, "Curry has no `forall`");
                return Err(
                    parser.report(error.help("leave it out: a signature holds for all values of its variables"))
                );
            }
            if !parser.eat(Kind::RightArrow) {
                return Ok(argument);
            }
            let result = parser.full_type()?;
            Ok(Type { kind: TypeKind::Function(Box::new(argument), Box::new(result)), span: parser.since(start) })
        })
    }

    pub(super) fn applied_type(&mut self) -> Parsed<Type> {
        let start = self.token().span;
        let head = self.atomic_type()?;
        let arguments = self.atomic_types()?;
        let kind = match head.kind {
            _ if arguments.is_empty() => return Ok(head),
            TypeKind::Apply(inner, mut earlier) => {
                earlier.extend(arguments);
                TypeKind::Apply(inner, earlier)
            }
            _ => TypeKind::Apply(Box::new(head), arguments),
        };
        Ok(Type { kind, span: self.since(start) })
    }

    pub(super) fn atomic_types(&mut self) -> Parsed<Vec<Type>> {
        let mut types = Vec::new();
        while self.peek().starts_atom() {
            types.push(self.atomic_type()?);
        }
        Ok(types)
    }

    fn atomic_type(&mut self) -> Parsed<Type> {
        let start = self.token().span;
        let built_in =
            |text, span| TypeKind::Name(Name { qualifier: Qualifier::Prelude, symbol: Symbol::new(text), span });
        let kind = match self.peek() {
            Kind::Underscore => {
                self.advance();
                TypeKind::Anonymous
            }
            Kind::OpenParenthesis if self.at_tuple_constructor() => TypeKind::Name(self.tuple_constructor()?),
            Kind::OpenParenthesis if self.peek_at(1) == Kind::RightArrow => {
                self.position += 2;
                self.close(Kind::CloseParenthesis, start)?;
                built_in("->", self.since(start))
            }
            Kind::OpenParenthesis => {
                match <[Type; 1]>::try_from(self.bracketed(Kind::CloseParenthesis, Self::full_type)?) {
                    Ok([only]) => return Ok(only),
                    Err(components) => TypeKind::Tuple(components),
                }
            }
            Kind::OpenBracket => {
                self.advance();
                let element = if self.peek() == Kind::CloseBracket { None } else { Some(self.full_type()?) };
                self.close(Kind::CloseBracket, start)?;
                element.map_or_else(|| built_in("[]", self.since(start)), |element| TypeKind::List(Box::new(element)))
            }
            _ => TypeKind::Name(self.word("a type")?),
        };
        Ok(Type { kind, span: self.since(start) })
    }
}

/// The name at the head of a type, and its arguments.
pub fn split_application(ty: Type) -> Option<(Name, Vec<Type>)> {
    match ty.kind {
        TypeKind::Name(name) => Some((name, Vec::new())),
        TypeKind::Apply(head, arguments) => split_application(*head).map(|(name, _)| (name, arguments)),
        _ => None,
    }
}
