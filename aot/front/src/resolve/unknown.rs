//! Errors about names that are not in scope. What explains one may come later in its definition.

use super::Resolver;
use crate::declare::defined_name;
use crate::modules::is_foreign_syntax;
use crate::syntax::ast::{Declaration, Ident, Name, Qualifier};
use crate::syntax::{Span, Symbol};
use crate::tree::{Binding, LocalId, Rule};
use crate::{Code, Diagnostic};

/// What a definition has shown so far.
#[derive(Default)]
pub(super) struct UnknownNames {
    reported: Vec<Unknown>,
    /// What the `where` of each alternative defines, with the place of that alternative.
    in_alternatives: Vec<(LocalId, Span)>,
    /// The end of the latest line that has another language's syntax.
    foreign_until: u32,
}

struct Unknown {
    name: Name,
    /// The position of its error among the session's.
    error: usize,
    may_be_free: bool,
}

fn declared_names(locals: &[Declaration]) -> impl Iterator<Item = Ident> {
    locals.iter().flat_map(|declaration| match declaration {
        Declaration::Rule(rule) => Vec::from_iter(defined_name(rule, |_| false)),
        Declaration::Free(names) => names.clone(),
        _ => Vec::new(),
    })
}

fn not_in_scope(name: Name) -> Diagnostic {
    Diagnostic::new(Code::UnknownName, name.span, format!("`{name}` is not in scope"))
}

impl Resolver<'_> {
    pub(super) fn note_where_of(&mut self, alternative: &Rule) {
        let mut locals = Vec::new();
        for binding in alternative.locals.iter().flat_map(|group| &group.bindings) {
            match binding {
                Binding::Function(local, _) | Binding::Free(local) => locals.push(*local),
                Binding::Pattern(pattern, _) => pattern.variables(&mut locals),
            }
        }
        self.unknown.in_alternatives.extend(locals.into_iter().map(|local| (local, alternative.span)));
    }

    /// `is_operand` tells whether the name stands where a free variable could.
    pub(super) fn report_unknown(&mut self, name: Name, is_operand: bool) {
        if name.span.start < self.unknown.foreign_until {
            return;
        }
        if let Some(file) = self.session.sources.file(name.span).filter(|_| is_foreign_syntax(name.symbol)) {
            self.unknown.foreign_until = file.start() + file.line_range(file.line(name.span.start)).end as u32;
        }
        let (error, is_explained) = self.explain(name);
        let text = name.symbol.as_str();
        let is_variable = text.starts_with(char::is_lowercase) || text.chars().count() <= 2;
        let may_be_free = is_operand && !is_explained && is_variable && name.qualifier == Qualifier::None;
        self.unknown.reported.push(Unknown { name, error: self.session.errors.len(), may_be_free });
        self.report(error);
    }

    /// The error, and whether it has a cure.
    fn explain(&self, name: Name) -> (Diagnostic, bool) {
        let error = not_in_scope(name).caused_by(self.session.cause_of_missing(self.module, name));
        let mut locals = self.rules.iter().flat_map(|rule| declared_names(&rule.right.locals));
        if let Some(local) = locals.find(|local| local.symbol == name.symbol) {
            let error = error.also(local.span, "this is in scope in one rule only");
            let help = "define it at the top level, or join the rules into one with `case` or guards";
            return (error.note("each rule has its own `where`").help(help), true);
        }
        if self.session[self.module].scope.own.types.contains_key(&name.symbol) {
            return (error.note(format!("`{name}` is a type or a class, and only a value can stand here")), true);
        }
        if let Qualifier::Module(record) = name.qualifier
            && self.scope.contains_key(&record)
        {
            let (field, symbol) = (format!("{} {record}", name.symbol), name.symbol);
            let help = format!("to select a field, write `{field}`; to compose functions, `{record} . {symbol}`");
            return (error.help(help), true);
        }
        let advice = self.session.advice_on_value(self.module, name, self.scope.keys().copied());
        let is_explained = advice.is_some();
        (error.advise(advice), is_explained)
    }

    /// Adds to the errors what only the whole definition shows.
    pub(super) fn explain_unknown_names(&mut self) {
        let UnknownNames { reported, in_alternatives, .. } = std::mem::take(&mut self.unknown);
        let mut free: Vec<Unknown> = Vec::new();
        for unknown in reported {
            match in_alternatives.iter().find(|&&(local, _)| self.session[local].name == unknown.name.symbol) {
                Some(&(local, alternative)) => {
                    self.session.errors[unknown.error] = not_in_scope(unknown.name)
                        .also(self.session[local].span, "this is in scope in one alternative only")
                        .note("a `where` that is indented as far as the alternatives belongs to the last of them")
                        .help("indent the `where` less than the alternatives, so that it belongs to the rule")
                        .caused_by(format!("the where at {}", alternative.start));
                }
                None if unknown.may_be_free => free.push(unknown),
                None => {}
            }
        }
        let rule = |unknown: &Unknown| self.rules.partition_point(|rule| rule.span.start <= unknown.name.span.start);
        for unknowns in free.chunk_by(|one, next| rule(one) == rule(next)) {
            let names: Vec<Name> = unknowns.iter().map(|unknown| unknown.name).collect();
            let written = rule(&unknowns[0]).checked_sub(1).map(|position| &self.rules[position]);
            let repair = written.and_then(|written| self.session.declare_free(written, &listed(&names)));
            let cause = self.session.cause_of_missing(self.module, names[0]);
            let error = undeclared(&names).caused_by(cause).repaired_by(repair);
            for unknown in unknowns {
                self.session.errors[unknown.error] = error.clone();
            }
        }
    }
}

fn listed(names: &[Name]) -> String {
    Vec::from_iter(names.iter().map(|name| name.symbol).map(Symbol::as_str)).join(", ")
}

/// One error for the names in a rule that could be free variables.
fn undeclared(names: &[Name]) -> Diagnostic {
    let listed = listed(names);
    let error = names[1..].iter().fold(not_in_scope(names[0]), |error, other| error.also(other.span, "nor is this"));
    error.help(match names {
        [_] => format!("if it is to be a free variable, declare it: `where {listed} free`"),
        _ => format!("if they are to be free variables, declare them: `where {listed} free`"),
    })
}
