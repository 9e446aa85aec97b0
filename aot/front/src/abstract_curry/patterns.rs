//! Patterns, and the variables that they bind.

use super::Writer;
use crate::resolve::{Grouped, Grouping};
use crate::shown::Printer;
use crate::syntax::Symbol;
use crate::syntax::ast::{Field, InfixItem, LeftSide, Literal, Name, Pattern, PatternKind};
use rustc_hash::FxHashSet;

impl Writer<'_> {
    /// Numbers the variables of a row of patterns from left to right, and brings them into scope.
    pub(super) fn bind<'p>(&mut self, row: impl IntoIterator<Item = &'p Pattern>) {
        let mut seen = FxHashSet::default();
        row.into_iter().for_each(|pattern| self.bind_within(pattern, &mut seen));
    }

    /// The same for the patterns of a left side.
    pub(super) fn bind_left_side(&mut self, left: &LeftSide) {
        match left {
            LeftSide::Prefix { arguments, .. } => self.bind(arguments),
            LeftSide::Infix { chain, arguments } => self.bind(operands(chain).chain(arguments)),
            LeftSide::Pattern(pattern) => self.bind([pattern]),
        }
    }

    pub(super) fn bind_variable(&mut self, name: Symbol) {
        let number = self.next_number();
        self.bring_into_scope(name, Some(number));
    }

    fn bind_within(&mut self, pattern: &Pattern, seen: &mut FxHashSet<Symbol>) {
        let (variable, parts) = match &pattern.kind {
            PatternKind::Wildcard => {
                let number = self.next_number();
                self.inside.wildcards.insert(pattern.span.start, number);
                return;
            }
            PatternKind::Literal(_) => return,
            PatternKind::Apply(name, parts) if self.is_variable(*name, parts) => (Some(name.symbol), Vec::new()),
            PatternKind::Apply(_, parts) | PatternKind::Tuple(parts) | PatternKind::List(parts) => {
                (None, parts.iter().collect())
            }
            PatternKind::Infix(chain) => (None, operands(chain).collect()),
            PatternKind::Record(_, fields) => (None, fields.iter().map(|field| &field.value).collect()),
            PatternKind::Parenthesized(inner) | PatternKind::Lazy(inner) => (None, vec![&**inner]),
            PatternKind::As(name, inner) => (Some(name.symbol), vec![&**inner]),
        };
        if let Some(variable) = variable.filter(|&variable| seen.insert(variable)) {
            self.bind_variable(variable);
        }
        parts.into_iter().for_each(|part| self.bind_within(part, seen));
    }

    fn is_variable(&mut self, name: Name, arguments: &[Pattern]) -> bool {
        arguments.is_empty() && name.unqualified().is_some() && !self.is_constructor(name)
    }

    pub(super) fn variable(&mut self, name: Symbol) {
        let number = self.inside.locals[&name].number.expect("a variable is bound before it is written");
        self.numbered(number, name.as_str());
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern) {
        match &pattern.kind {
            PatternKind::Wildcard => {
                self.term("CPVar", |this| this.numbered(this.inside.wildcards[&pattern.span.start], "_"));
            }
            PatternKind::Literal(literal) => self.term("CPLit", |this| this.literal(literal)),
            PatternKind::Apply(name, arguments) => self.applied_pattern(*name, arguments),
            PatternKind::Infix(chain) => self.pattern_chain(chain),
            PatternKind::Parenthesized(inner) => self.pattern(inner),
            PatternKind::Tuple(components) => self.term("CPComb", |this| {
                this.qualified_name("Prelude", Symbol::tuple(components.len()).as_str());
                this.list(components, Self::pattern);
            }),
            PatternKind::List(elements) => self.list_pattern(elements),
            PatternKind::Record(name, fields) => {
                self.term("CPRecord", |this| this.record(*name, fields, Self::pattern))
            }
            PatternKind::As(name, inner) => self.term("CPAs", |this| {
                this.variable(name.symbol);
                this.pattern(inner);
            }),
            PatternKind::Lazy(inner) => self.term("CPLazy", |this| this.pattern(inner)),
        }
    }

    pub(super) fn applied_pattern(&mut self, name: Name, arguments: &[Pattern]) {
        if self.is_variable(name, arguments) {
            self.term("CPVar", |this| this.variable(name.symbol));
        } else {
            self.combination(name, arguments, Self::pattern);
        }
    }

    fn combination<T>(&mut self, name: Name, parts: impl IntoIterator<Item = T>, write: impl FnMut(&mut Self, T)) {
        let constructor = if self.is_constructor(name) { "CPComb" } else { "CPFuncComb" };
        self.term(constructor, |this| {
            this.value_name(name);
            this.list(parts, write);
        });
    }

    fn list_pattern(&mut self, elements: &[Pattern]) {
        self.term("CPComb", |this| match elements.split_first() {
            None => {
                this.qualified_name("Prelude", "[]");
                this.shown.constant("[]");
            }
            Some((first, rest)) => {
                this.qualified_name("Prelude", ":");
                let started = this.shown.start('[');
                this.pattern(first);
                this.shown.comma();
                this.list_pattern(rest);
                this.shown.end(']', started);
            }
        });
    }

    pub(super) fn pattern_chain(&mut self, chain: &[InfixItem<Pattern>]) {
        let grouped = self.group(chain);
        self.grouped_pattern(grouped);
    }

    fn grouped_pattern(&mut self, grouped: Grouped<'_, Pattern>) {
        match grouped {
            Grouped::Operand(pattern) => self.pattern(pattern),
            Grouped::Binary(left, operator, right) => {
                self.combination(operator.name, [*left, *right], Self::grouped_pattern);
            }
            Grouped::Minus(..) => unreachable!("a minus in a pattern is part of a literal"),
        }
    }

    /// A constructor and its fields. They belong to its module, whatever their names mean here.
    pub(super) fn record<T>(&mut self, constructor: Name, fields: &[Field<T>], write: fn(&mut Self, &T)) {
        let module = self.entity(constructor).map_or(self.module, |entity| self.session.origin_of_value(entity).0);
        self.name_in(module, constructor.symbol);
        self.list(fields, |this, field| {
            this.pair(|this| this.name_in(module, field.label.symbol), |this| write(this, &field.value));
        });
    }

    pub(super) fn literal(&mut self, literal: &Literal) {
        match literal {
            Literal::Int(number) => self.term("CIntc", |this| this.shown.integer(number)),
            Literal::Float(number) => self.term("CFloatc", |this| this.shown.float(*number)),
            Literal::Char(code) => self.term("CCharc", |this| this.shown.character(*code)),
            Literal::String(codes) => self.term("CStringc", |this| this.shown.quoted('"', codes.iter().copied())),
        }
    }
}

fn operands(chain: &[InfixItem<Pattern>]) -> impl Iterator<Item = &Pattern> {
    chain.iter().filter_map(|item| if let InfixItem::Operand(pattern) = item { Some(pattern) } else { None })
}
