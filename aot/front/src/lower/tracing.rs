//! Code that reports calls, and calls that match no rule.
//!
//! Where the patterns alone choose one rule, each way out of the match reports. Otherwise some ways fail while others
//! succeed, so each rule that applies sets a mark, and a last alternative reports if there is none.

use super::bindings::RuleResult;
use super::calls::Operand;
use super::matching::Fallback;
use super::{Lowering, Step, built_in};
use crate::Trace;
use crate::entities::{ValueId, ValueRole};
use crate::syntax::Symbol;
use crate::tree::{Body, Function, Rule};
use tadka_core::{Atom, Builtin, Expr, Join, Place, Rep};

impl Lowering<'_> {
    /// The body of a function, with what tracing adds to it.
    pub(super) fn traced_body(&mut self, name: Symbol, function: &Function, arguments: &[Atom], place: Place) -> Expr {
        if self.trace == Some(Trace::Rules) || !self.select(name) {
            return self.function_body(function, arguments, place);
        }
        self.block(|this, steps| {
            if this.trace == Some(Trace::Calls) && !this.current.is_library {
                this.report("traceCall", name.as_str(), arguments, place, steps);
            }
            let rules = &function.rules;
            if function.default.is_some() || function.is_deterministic {
                this.function_body(function, arguments, place)
            } else if this.is_chosen_by_patterns(rules, arguments) {
                this.reporting_mismatch(name.as_str(), arguments, place, |this, fallback| {
                    this.alternatives_or(arguments, rules, true, RuleResult::Value(None), fallback, place)
                })
            } else if this.current.is_library {
                this.function_body(function, arguments, place)
            } else {
                this.marking_body(name, rules, arguments, place, steps)
            }
        })
    }

    /// Whether the user has written a function's rules, which the compiler does for some.
    pub(super) fn is_written(&self, id: ValueId) -> bool {
        match self.session[id].role {
            ValueRole::InstanceMethod(instance, _) => self.session[instance].derived_for.is_none(),
            role => role != ValueRole::Supplied,
        }
    }

    /// Whether a `case` that matches no alternative reports, in the function at hand.
    pub(super) fn reports_cases(&mut self) -> bool {
        self.trace.is_some_and(|trace| trace != Trace::Rules)
            && !self.current.is_library
            && self.select(Symbol::new(&self.current.name))
    }

    fn marking_body(
        &mut self,
        name: Symbol,
        rules: &[Rule],
        arguments: &[Atom],
        place: Place,
        steps: &mut Vec<Step>,
    ) -> Expr {
        let (mark, new_mark) = (self.temporary(Rep::Any), vec![Operand::Atom(built_in(Builtin::Unit))]);
        let new_mark = self.call_prelude("newMark", new_mark, place, steps);
        steps.push(Step::Force(mark, new_mark, place));
        let body = self.alternatives(arguments, rules, true, RuleResult::Marked(mark), place);
        let is_unmarked = self.call_prelude("isUnmarked", vec![Operand::Atom(Atom::Var(mark))], place, steps);
        let report = self.mismatch(name.as_str(), arguments, place);
        Expr::choice(body, self.branch(is_unmarked, report, Expr::Fail(Place::NONE), place), place)
    }

    /// A guard can fail as well as be false, which no fallback would see.
    fn is_chosen_by_patterns(&mut self, rules: &[Rule], arguments: &[Atom]) -> bool {
        let is_sure = |rule: &Rule| match &rule.body {
            Body::Guarded(arms) => arms.iter().any(|(guard, _)| self.always_holds(guard)),
            Body::Plain(_) => true,
        };
        if !rules.iter().all(|rule| rule.conditions.is_none() && is_sure(rule)) {
            return false;
        }
        let (rows, nowhere) = (rules.iter().map(|rule| &rule.patterns[..]), Fallback::Fail(Place::NONE));
        !has_choice(&self.every_match(arguments, rows, nowhere, Place::NONE, &mut |_, _, _| Expr::Fail(Place::NONE)))
    }

    /// Gives `matching` a fallback that reports.
    pub(super) fn reporting_mismatch(
        &mut self,
        name: &str,
        subjects: &[Atom],
        place: Place,
        matching: impl FnOnce(&mut Self, Fallback) -> Expr,
    ) -> Expr {
        let label = self.program.variables.fresh_label();
        let body = matching(self, Fallback::Report(label));
        if !self.current.used_labels.contains(&label) {
            return body;
        }
        let target = self.mismatch(name, subjects, place);
        Expr::Join(Box::new(Join { label, params: Vec::new(), target, body }))
    }

    fn mismatch(&mut self, name: &str, arguments: &[Atom], place: Place) -> Expr {
        self.block(|this, steps| {
            this.report("traceMismatch", name, arguments, place, steps);
            Expr::Fail(place)
        })
    }

    fn report(&mut self, reporter: &str, name: &str, arguments: &[Atom], place: Place, steps: &mut Vec<Step>) {
        let operands = [super::text(name), self.list(arguments, steps)].map(Operand::Atom);
        let report = self.call_prelude(reporter, operands.into(), place, steps);
        self.force(report, Rep::Any, place, steps);
    }
}

fn has_choice(matching: &Expr) -> bool {
    match matching {
        Expr::Case(case) => case.alts.iter().any(|alt| has_choice(&alt.body)),
        other => matches!(other, Expr::Choice(..)),
    }
}
