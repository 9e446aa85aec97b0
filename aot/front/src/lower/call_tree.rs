//! Code that reports each call of the program's own functions to an observer, with its caller, its result and its rule.
//!
//! Each such function takes its caller as a first parameter. So a call's parent is the call whose right side has it, and
//! not whichever needs its value. `f x = e` becomes
//!
//! ```text
//! f caller x = let! call = observe CALL "f" [caller, scope, x] in
//!              let result = e in observe RESULT "" [call, result] `seq` result
//! ```
//!
//! where `e` passes `call` on. Code with no caller to pass, as in a dictionary, passes `()`.

use super::{Lowering, Required, Step, atoms, built_in};
use crate::entities::{Typing, ValueId, ValueRole};
use crate::modules::closest;
use crate::syntax::{Span, Symbol};
use crate::tree::{self, Binding, Function, Group, LocalId, Rule};
use crate::{Diagnostic, Trace};
use rustc_hash::FxHashSet;
use tadka_core::{Atom, Builtin, Expr, Literal, Place, Primitive, Rep, Var};

/// The first operand of `observe`.
#[derive(Clone, Copy)]
pub(super) enum Report {
    Call = 0,
    CallOfAction = 1,
    Result = 2,
    Rule = 3,
    Branch = 4,
}

/// Which functions are traced.
pub(super) struct Selection<'s> {
    /// With none, all are.
    names: &'s [String],
    /// The program's own functions so far, by their plain names and with their modules.
    met: FxHashSet<Symbol>,
}

impl Selection<'_> {
    pub fn new(names: &[String]) -> Selection<'_> {
        Selection { names, met: FxHashSet::default() }
    }
}

/// What the code at hand knows of the call that it runs for.
#[derive(Default)]
pub(super) struct Reporting {
    call: Option<Atom>,
    /// The rules of that call's function, if they report.
    rules: Vec<Span>,
    /// The local functions that take a caller.
    locals: FxHashSet<LocalId>,
}

impl Reporting {
    pub fn of_goal() -> Reporting {
        Reporting { call: Some(number(0)), ..Reporting::default() }
    }
}

fn number(value: u8) -> Atom {
    Atom::Literal(Literal::Int(value.into()))
}

impl Lowering<'_> {
    fn reports_calls(&self) -> bool {
        matches!(self.trace, Some(Trace::CallTree | Trace::Rules))
    }

    pub(super) fn takes_caller(&mut self, id: ValueId) -> bool {
        self.reports_calls()
            && !self.session[self.session[id].module].is_library
            && self.session[id].role != ValueRole::FlatInstance
            && self.is_written(id)
            && self.session.definition_of(id).is_some()
    }

    pub(super) fn local_takes_caller(&self, local: LocalId) -> bool {
        self.current.reporting.locals.contains(&local)
    }

    pub(super) fn add_local_functions(&mut self, group: &Group) {
        if !self.reports_calls() || self.current.is_library {
            return;
        }
        for binding in &group.bindings {
            if let Binding::Function(local, _) = binding
                && !self.session[*local].name.as_str().contains('#')
            {
                self.current.reporting.locals.insert(*local);
            }
        }
    }

    pub(super) fn caller(&self) -> Atom {
        self.current.reporting.call.clone().unwrap_or(built_in(Builtin::Unit))
    }

    /// Whether a function of this name, in the module at hand, is traced.
    pub(super) fn select(&mut self, name: Symbol) -> bool {
        if self.selection.names.is_empty() || self.current.is_library {
            return self.selection.names.is_empty();
        }
        let spellings = [name, Symbol::new(&format!("{}.{name}", self.current.module))];
        self.selection.met.extend(spellings);
        self.selection.names.iter().any(|wanted| spellings.contains(&Symbol::new(wanted)))
    }

    /// Reports each selected name that is neither a function at the top level nor a local one that the goal reaches.
    pub(super) fn check_selection(&mut self) {
        if self.selection.names.is_empty() {
            return;
        }
        let mut known = std::mem::take(&mut self.selection.met);
        for module in self.session.modules.iter().filter(|module| module.is_loaded && !module.is_library) {
            let names = module.declared.values().map(|id| self.session[id].name);
            known.extend(names.flat_map(|name| [name, Symbol::new(&format!("{}.{name}", module.name))]));
        }
        for name in self.selection.names.iter().map(|name| Symbol::new(name)).filter(|name| !known.contains(name)) {
            let error = Diagnostic::plain(&format!("the program has no function `{name}` of its own to trace"));
            self.session.report(error.did_you_mean(closest(name, known.iter().copied())));
        }
    }

    /// The parameters and the body of a function that takes its caller. One with no name only passes that on.
    pub(super) fn reported_function(
        &mut self,
        function: &Function,
        name: Option<Symbol>,
        typing: &Typing,
    ) -> (Vec<Var>, Expr) {
        let (caller, scope) = (self.temporary(Rep::Any), self.caller());
        let selected = name.filter(|&name| self.select(name));
        let call = if selected.is_some() { self.temporary(Rep::Evaluated) } else { caller };
        let rules = function.rules.iter().chain(function.default.as_deref()).map(|rule| rule.span);
        let rules = rules.filter(|_| self.trace == Some(Trace::Rules) && name.is_some()).collect();
        let outer_call = self.current.reporting.call.replace(Atom::Var(call));
        let outer_rules = std::mem::replace(&mut self.current.reporting.rules, rules);
        let (mut params, mut body) = self.function(function, name);
        (self.current.reporting.call, self.current.reporting.rules) = (outer_call, outer_rules);
        if let Some(name) = selected {
            let arguments = atoms(&params[params.len() - function.arity()..]);
            let values = [vec![Atom::Var(caller), scope], arguments].concat();
            let kind = if self.gives_action(typing) { Report::CallOfAction } else { Report::Call };
            let span = function.rules[0].span.to(function.rules[function.rules.len() - 1].span);
            let (description, place, result) = (self.describe(name, span), self.place(span), self.temporary(Rep::Any));
            body = self.block(|this, steps| {
                let begin = this.observation(kind, description, &values, place, steps);
                steps.extend([Step::Force(call, begin, place), Step::Let(result, body)]);
                let end =
                    this.observation(Report::Result, built_in(Builtin::Nil), &atoms(&[call, result]), place, steps);
                this.force(end, Rep::Evaluated, place, steps);
                Expr::var(result)
            });
        }
        params.insert(0, caller);
        (params, body)
    }

    /// A right side of a rule. If the rule is one of a reported function, it first says that it applies.
    pub(super) fn reporting_rule(&mut self, rule: &Rule, body: &tree::Expr, required: Required) -> Expr {
        if !self.current.reporting.rules.contains(&rule.span) {
            return self.expr(body, required);
        }
        self.block(|this, steps| {
            let (description, place) = (this.describe(Symbol::new(""), rule.span), this.place(rule.span));
            let report = this.observation(Report::Rule, description, &[this.caller()], place, steps);
            this.force(report, Rep::Evaluated, place, steps);
            this.expr(body, required)
        })
    }

    pub(super) fn observation(
        &mut self,
        kind: Report,
        description: Atom,
        values: &[Atom],
        place: Place,
        steps: &mut Vec<Step>,
    ) -> Expr {
        Expr::Primitive(Primitive::Observe, vec![number(kind as u8), description, self.list(values, steps)], place)
    }

    fn gives_action(&self, typing: &Typing) -> bool {
        let ty = match typing {
            Typing::Polymorphic(scheme) => scheme.body,
            Typing::Monomorphic(ty) | Typing::Recursive(ty, _) => *ty,
            Typing::Unknown | Typing::Written(_) => return false,
        };
        self.session.types.head_constructor(self.session.types.uncurry(ty).1) == Some(self.session.known().io)
    }

    /// The name. For debugging, further lines have the file, the number of the span's first line, and all its lines.
    fn describe(&self, name: Symbol, span: Span) -> Atom {
        let Some(file) = self.session.sources.file(span).filter(|_| self.trace == Some(Trace::Rules)) else {
            return super::text(name.as_str());
        };
        let (first, last) = (file.line(span.start), file.line(span.end));
        let source = &file.text()[file.line_range(first).start..file.line_range(last).end];
        super::text(&format!("{name}\n{}\n{first}\n{source}", file.path().replace('\n', " ")))
    }
}
