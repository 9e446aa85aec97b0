//! Patterns.

use super::Resolver;
use super::operators::{Grouped, Grouping};
use crate::entities::{ConstructorId, ValueEntity};
use crate::recording::Fact;
use crate::syntax::ast::{self, Ident, InfixItem, Name};
use crate::syntax::{Span, Symbol};
use crate::tree::{Conditions, LocalId, Pattern, PatternKind};
use crate::wording::count;
use crate::{Code, Diagnostic};
use rustc_hash::FxHashMap;

/// An element of a list pattern becomes two nested cases, so it counts for more than one of a list.
const PARTS_PER_ELEMENT: usize = 4;

/// A pattern whose outermost operators have been grouped.
pub(super) enum View<'a> {
    Written(&'a ast::Pattern),
    Apply(Name, Vec<View<'a>>, Span),
}

impl<'a> View<'a> {
    pub fn span(&self) -> Span {
        match self {
            View::Written(pattern) => pattern.span,
            View::Apply(.., span) => *span,
        }
    }

    pub fn all(patterns: &'a [ast::Pattern]) -> Vec<View<'a>> {
        patterns.iter().map(View::Written).collect()
    }

    fn from_grouped(grouped: Grouped<'a, ast::Pattern>) -> View<'a> {
        match grouped {
            Grouped::Operand(pattern) => View::Written(pattern),
            Grouped::Binary(left, operator, right) => {
                let (left, right) = (View::from_grouped(*left), View::from_grouped(*right));
                let span = left.span().to(right.span());
                View::Apply(operator.name, vec![left, right], span)
            }
            Grouped::Minus(..) => unreachable!("a minus in a pattern is part of a literal"),
        }
    }
}

/// What a row of patterns has bound so far.
#[derive(Default)]
pub(super) struct Row<'a> {
    /// Whether these are the patterns of a function's rule, which may be functional and may repeat a variable.
    pub is_rule: bool,
    pub variables: FxHashMap<Symbol, LocalId>,
    pub conditions: Conditions,
    /// The functional patterns, which are resolved once all other variables are known.
    pub functional: Vec<(View<'a>, LocalId)>,
}

impl Resolver<'_> {
    /// Resolves the patterns of a lambda, an alternative or a statement, and brings their variables into scope.
    pub(super) fn plain_patterns(&mut self, patterns: &[ast::Pattern]) -> Vec<Pattern> {
        self.patterns(View::all(patterns), &mut Row::default())
    }

    /// The same for a rule.
    pub(super) fn rule_patterns(&mut self, views: Vec<View<'_>>) -> (Vec<Pattern>, Option<Box<Conditions>>) {
        let mut row = Row { is_rule: true, ..Row::default() };
        let patterns = self.patterns(views, &mut row);
        self.functional_patterns(&mut row);
        let conditions = row.conditions;
        let has_conditions = !conditions.matches.is_empty() || !conditions.equalities.is_empty();
        (patterns, has_conditions.then(|| Box::new(conditions)))
    }

    fn patterns<'p>(&mut self, views: Vec<View<'p>>, row: &mut Row<'p>) -> Vec<Pattern> {
        views.into_iter().map(|view| self.pattern(view, row)).collect()
    }

    pub(super) fn chain_view<'p>(&mut self, chain: &'p [InfixItem<ast::Pattern>]) -> View<'p> {
        if let [InfixItem::Operand(first), ..] = chain
            && !self.admits(chain.len() / 2 * PARTS_PER_ELEMENT, first.span)
        {
            return View::Written(first);
        }
        View::from_grouped(self.group(chain))
    }

    /// Shows an application as one, however it was written.
    pub(super) fn open<'p>(&mut self, view: View<'p>) -> View<'p> {
        let View::Written(pattern) = view else { return view };
        match &pattern.kind {
            ast::PatternKind::Apply(name, arguments) => View::Apply(*name, View::all(arguments), pattern.span),
            ast::PatternKind::Infix(chain) => self.chain_view(chain),
            ast::PatternKind::Parenthesized(inner) => self.open(View::Written(inner)),
            _ => view,
        }
    }

    pub(super) fn pattern<'p>(&mut self, view: View<'p>, row: &mut Row<'p>) -> Pattern {
        let written = match self.open(view) {
            View::Apply(name, arguments, span) => {
                return Pattern { kind: self.applied_pattern(name, arguments, span, row), span };
            }
            View::Written(written) => written,
        };
        match &written.kind {
            ast::PatternKind::List(elements) => {
                self.admits(elements.len() * PARTS_PER_ELEMENT, written.span);
            }
            // The strings of different rules lie side by side, so only a long one matters.
            ast::PatternKind::Literal(ast::Literal::String(text)) if text.len() > 100 => {
                self.admits(text.len() * PARTS_PER_ELEMENT, written.span);
            }
            _ => {}
        }
        let kind = match &written.kind {
            ast::PatternKind::Wildcard => PatternKind::Wildcard,
            ast::PatternKind::Literal(literal) => PatternKind::Literal(literal.clone(), None),
            ast::PatternKind::Tuple(components) => {
                let constructor = self.session.tuple_constructor(components.len());
                PatternKind::Constructor(constructor, self.patterns(View::all(components), row))
            }
            ast::PatternKind::List(elements) => PatternKind::List(self.patterns(View::all(elements), row)),
            ast::PatternKind::Record(name, fields) => self.record_pattern(*name, fields, written.span, row),
            ast::PatternKind::As(name, inner) => {
                PatternKind::As(self.variable(*name, row), Box::new(self.pattern(View::Written(inner), row)))
            }
            ast::PatternKind::Lazy(inner) => PatternKind::Lazy(Box::new(self.pattern(View::Written(inner), row))),
            ast::PatternKind::Apply(..) | ast::PatternKind::Infix(_) | ast::PatternKind::Parenthesized(_) => {
                unreachable!("the view is open")
            }
        };
        Pattern { kind, span: written.span }
    }

    fn applied_pattern<'p>(
        &mut self,
        name: Name,
        arguments: Vec<View<'p>>,
        span: Span,
        row: &mut Row<'p>,
    ) -> PatternKind {
        let is_constructor = self.is_constructor(name);
        if let Some(variable) = name.unqualified().filter(|_| arguments.is_empty() && !is_constructor) {
            return PatternKind::Variable(self.variable(variable, row));
        }
        if !is_constructor && row.is_rule && !self.extensions().no_functional_patterns {
            let subject = self.generated_local(span);
            row.functional.push((View::Apply(name, arguments, span), subject));
            return PatternKind::Variable(subject);
        }
        let entity = self.global(name, false);
        let parts = self.patterns(arguments, row);
        match entity {
            Some(ValueEntity::Constructor(id)) if self.has_all_fields(id, parts.len(), span) => {
                return PatternKind::Constructor(id, parts);
            }
            Some(ValueEntity::Value(_)) => {
                let error =
                    Diagnostic::new(Code::Pattern, name.span, format!("`{name}` is a function, not a constructor"));
                self.report(error.note(if row.is_rule {
                    "`NoFunctionalPatterns` turns functional patterns off"
                } else {
                    "a functional pattern can stand only on the left side of a function's rule"
                }));
            }
            _ => {}
        }
        PatternKind::Error(parts)
    }

    fn has_all_fields(&mut self, id: ConstructorId, given: usize, span: Span) -> bool {
        let (name, arity) = (self.session[id].name, self.session[id].arity);
        if arity != given {
            let message =
                format!("the constructor `{name}` has {}, but this pattern has {given}", count(arity, "field"));
            let advice = (given == 0)
                .then(|| format!("write it with its fields in parentheses: `({name}{})`", " _".repeat(arity)));
            self.report(
                Diagnostic::new(Code::Arity, span, message)
                    .advise(advice)
                    .caused_by(format!("{name} with {given} fields")),
            );
        }
        arity == given
    }

    fn variable(&mut self, name: Ident, row: &mut Row<'_>) -> LocalId {
        let local = self.new_local(name);
        let first = *row.variables.entry(name.symbol).or_insert(local);
        if first == local {
            self.bring_into_scope(local);
        } else if row.is_rule {
            self.session.record(Fact::Repeats(local, first));
            row.conditions.equalities.push((first, local));
        } else {
            let error =
                Diagnostic::new(Code::Pattern, name.span, format!("`{}` is bound twice in one pattern", name.symbol));
            let error = error.also(self.session[first].span, "the first time");
            self.report(error.note("a variable can be repeated only on the left side of a function's rule"));
        }
        local
    }

    fn record_pattern<'p>(
        &mut self,
        name: Name,
        fields: &'p [ast::Field<ast::Pattern>],
        span: Span,
        row: &mut Row<'p>,
    ) -> PatternKind {
        let parts: Vec<Pattern> = fields.iter().map(|field| self.pattern(View::Written(&field.value), row)).collect();
        let Some((constructor, positions)) = self.record_layout(name, fields) else { return PatternKind::Error(parts) };
        let wildcard = |_| Pattern { kind: PatternKind::Wildcard, span };
        let mut ordered: Vec<Pattern> = (0..self.session[constructor].arity).map(wildcard).collect();
        positions.into_iter().zip(parts).for_each(|(position, part)| ordered[position] = part);
        PatternKind::Constructor(constructor, ordered)
    }
}
