//! Functional patterns, which become expressions over free variables.

use super::Resolver;
use super::patterns::{Row, View};
use crate::entities::ValueEntity;
use crate::recording::Fact;
use crate::syntax::ast::{self, Ident, Name};
use crate::syntax::{Span, Symbol};
use crate::tree::{Conditions, Expr, ExprKind, LocalId, Notation, Site};
use crate::{Code, Diagnostic};
use rustc_hash::FxHashMap;

/// The state while one rule's functional patterns are resolved.
struct Functional<'r> {
    /// The variables of the ordinary patterns.
    ordinary: &'r FxHashMap<Symbol, LocalId>,
    unknowns: FxHashMap<Symbol, LocalId>,
    /// An unknown, and the ordinary variable of the same name.
    shared: Vec<(LocalId, LocalId)>,
    conditions: &'r mut Conditions,
}

impl Resolver<'_> {
    pub(super) fn functional_patterns(&mut self, row: &mut Row<'_>) {
        let mut state = Functional {
            ordinary: &row.variables,
            unknowns: FxHashMap::default(),
            shared: Vec::new(),
            conditions: &mut row.conditions,
        };
        for (view, subject) in row.functional.drain(..) {
            let pattern = self.functional(view, &mut state);
            state.conditions.matches.push((pattern, subject));
        }
        state.shared.sort_by_key(|&(_, ordinary)| ordinary.0);
        for (unknown, ordinary) in state.shared {
            state.conditions.matches.push((Expr::local(unknown, self.session[unknown].span), ordinary));
        }
        row.conditions.unknowns.iter().for_each(|&unknown| self.bring_into_scope(unknown));
    }

    fn functional(&mut self, view: View<'_>, state: &mut Functional<'_>) -> Expr {
        let written = match self.open(view) {
            View::Apply(name, arguments, span) => return self.functional_application(name, arguments, span, state),
            View::Written(written) => written,
        };
        let span = written.span;
        let kind = match &written.kind {
            ast::PatternKind::Wildcard => ExprKind::Unknown(None),
            ast::PatternKind::Literal(literal) => ExprKind::Literal(literal.clone(), Site::default()),
            ast::PatternKind::Tuple(components) => {
                let components = self.functionals(View::all(components), state);
                return self.tuple(components, span);
            }
            ast::PatternKind::List(elements) => ExprKind::List(self.functionals(View::all(elements), state)),
            ast::PatternKind::Record(name, fields) => {
                let values = self.functionals(fields.iter().map(|field| View::Written(&field.value)).collect(), state);
                return self.construction(*name, fields, values, span);
            }
            ast::PatternKind::As(name, inner) => {
                let (alias, inner) = (self.unknown(*name, state), self.functional(View::Written(inner), state));
                state.conditions.aliases.push((inner, alias));
                return Expr::local(alias, span);
            }
            ast::PatternKind::Lazy(inner) => {
                self.report(Diagnostic::new(
                    Code::Pattern,
                    span,
                    "a lazy pattern cannot stand inside a functional pattern",
                ));
                return self.functional(View::Written(inner), state);
            }
            ast::PatternKind::Apply(..) | ast::PatternKind::Infix(_) | ast::PatternKind::Parenthesized(_) => {
                unreachable!("the view is open")
            }
        };
        Expr { kind, span }
    }

    fn functionals(&mut self, views: Vec<View<'_>>, state: &mut Functional<'_>) -> Vec<Expr> {
        views.into_iter().map(|view| self.functional(view, state)).collect()
    }

    fn functional_application(
        &mut self,
        name: Name,
        arguments: Vec<View<'_>>,
        span: Span,
        state: &mut Functional<'_>,
    ) -> Expr {
        let is_constructor = self.is_constructor(name);
        if let Some(variable) = name.unqualified().filter(|_| arguments.is_empty() && !is_constructor) {
            return Expr::local(self.unknown(variable, state), span);
        }
        let kind = if !is_constructor && self.local(name).is_some() && !state.ordinary.contains_key(&name.symbol) {
            let error =
                Diagnostic::new(Code::Pattern, name.span, format!("`{name}` is local, so a pattern cannot apply it"));
            self.report(error.note("a functional pattern can apply only top-level functions"));
            ExprKind::Error
        } else {
            match self.global(name, false) {
                Some(ValueEntity::Constructor(id)) => ExprKind::Constructor(id),
                Some(ValueEntity::Value(id)) => {
                    self.mentions_in_patterns.push((id, name.span));
                    ExprKind::Global(id, Site::default())
                }
                None => ExprKind::Error,
            }
        };
        let notation = if name.span.start > span.start { Notation::Infix } else { Notation::Prefix };
        Expr::apply(Expr { kind, span: name.span }, self.functionals(arguments, state), notation, span)
    }

    fn unknown(&mut self, name: Ident, state: &mut Functional<'_>) -> LocalId {
        if let Some(&known) = state.unknowns.get(&name.symbol) {
            self.session.record_declaration(name.span, known);
            return known;
        }
        let unknown = self.new_local(name);
        state.unknowns.insert(name.symbol, unknown);
        state.conditions.unknowns.push(unknown);
        if let Some(&ordinary) = state.ordinary.get(&name.symbol) {
            self.session.record(Fact::Repeats(unknown, ordinary));
            state.shared.push((unknown, ordinary));
        }
        unknown
    }
}
