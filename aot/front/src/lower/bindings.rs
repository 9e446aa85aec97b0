//! Functions, rules with their conditions and guards, and local bindings.

use super::calls::{Operand, Special};
use super::matching::Fallback;
use super::{Lowering, Required, Step, atoms, built_in, is_allocation, wrap};

use crate::syntax::Symbol;
use crate::tree::{self, Binding, Body, Conditions, ExprKind, Group, LocalId, PatternKind, Rule};
use tadka_core::{Atom, Builtin, Expr, Place, Rep, Var};

/// What the right side of a rule is lowered for.
#[derive(Clone, Copy)]
pub(super) enum RuleResult {
    Value(Required),
    /// Its value, after setting a mark for tracing.
    Marked(Var),
    /// `()` for each way in which the rule applies.
    Applies,
    /// For each such way, a function of `()` that gives its value.
    Delayed,
}

impl Lowering<'_> {
    /// The parameters, dictionaries first, and the body. It has a name if tracing is to report it.
    pub(super) fn function(&mut self, function: &tree::Function, name: Option<Symbol>) -> (Vec<Var>, Expr) {
        let mut params = self.dictionary_parameters(function.overloading);
        let own: Vec<Var> = function.rules[0].patterns.iter().map(|pattern| self.parameter_for(pattern)).collect();
        let place = self.place(function.span);
        let body = match name.filter(|_| self.trace.is_some()) {
            Some(name) => self.traced_body(name, function, &atoms(&own), place),
            None => self.function_body(function, &atoms(&own), place),
        };
        params.extend(own);
        (params, body)
    }

    pub(super) fn lambda(&mut self, rule: &Rule) -> Expr {
        let params: Vec<Var> = rule.patterns.iter().map(|pattern| self.parameter_for(pattern)).collect();
        let place = self.place(rule.span);
        let body = self.alternatives(&atoms(&params), std::slice::from_ref(rule), true, RuleResult::Value(None), place);
        Expr::Lambda(params, Box::new(body))
    }

    /// A variable for the value that a pattern is matched with.
    pub(super) fn parameter_for(&mut self, pattern: &tree::Pattern) -> Var {
        match pattern.kind {
            PatternKind::Variable(local) | PatternKind::As(local, _) => self.named_like(local, Rep::Any),
            _ => self.temporary(Rep::Any),
        }
    }

    pub(super) fn alternatives(
        &mut self,
        subjects: &[Atom],
        rules: &[Rule],
        flexible: bool,
        gives: RuleResult,
        place: Place,
    ) -> Expr {
        self.alternatives_or(subjects, rules, flexible, gives, Fallback::Fail(place), place)
    }

    pub(super) fn alternatives_or(
        &mut self,
        subjects: &[Atom],
        rules: &[Rule],
        flexible: bool,
        gives: RuleResult,
        fallback: Fallback,
        place: Place,
    ) -> Expr {
        let rows = rules.iter().map(|rule| &rule.patterns[..]);
        let right_side = &mut |this: &mut Self, row: usize, fallback| this.right_side(&rules[row], gives, fallback);
        if !flexible {
            return self.first_match(subjects, rows, fallback, place, right_side);
        }
        let spans = rules.iter().filter(|_| self.labels_branches).map(|rule| rule.span).collect();
        let outer = std::mem::replace(&mut self.current.matched_rules, spans);
        let matching = self.every_match(subjects, rows, fallback, place, right_side);
        self.current.matched_rules = outer;
        matching
    }

    fn right_side(&mut self, rule: &Rule, gives: RuleResult, fallback: Fallback) -> Expr {
        let mut steps = Vec::new();
        if let Some(conditions) = &rule.conditions {
            let place = self.place(rule.span);
            self.conditions(conditions, place, &mut steps);
        }
        self.groups(&rule.locals, &mut steps);
        wrap(steps, self.body(rule, gives, fallback))
    }

    /// Each check gives `True` or fails, so it is enough to evaluate it.
    fn conditions(&mut self, conditions: &Conditions, place: Place, steps: &mut Vec<Step>) {
        let mut matches = Vec::new();
        if self.is_direct(conditions) {
            self.direct_matches(conditions, place, steps);
        } else {
            steps.extend(conditions.unknowns.iter().map(|&unknown| Step::Free(self.variable_for(unknown, Rep::Any))));
            let aliases = conditions.aliases.iter().rev().map(std::slice::from_ref);
            for together in [&conditions.matches[..]].into_iter().chain(aliases) {
                matches.push(self.block(|this, steps| {
                    let patterns = together.iter().map(|(pattern, _)| this.atom(pattern, None, steps)).collect();
                    let subjects = together.iter().map(|(_, subject)| this.current.atoms[subject].clone()).collect();
                    let operands = [patterns, subjects].map(|parts| Operand::Atom(this.tuple(parts, steps)));
                    this.call_prelude("matchFunctional", operands.into(), place, steps)
                }));
            }
        }
        let mut equalities = Vec::new();
        for (first, later) in &conditions.equalities {
            let operands = [first, later].map(|local| Operand::Atom(self.current.atoms[local].clone()));
            equalities.push(self.call_prelude("constrEq", operands.into(), place, steps));
        }
        for checks in [matches, equalities] {
            let both = |right, left| {
                self.block(|this, steps| {
                    let operands = [left, right].map(|check| Operand::Atom(this.delay(check, steps)));
                    this.call_prelude("&", operands.into(), place, steps)
                })
            };
            if let Some(all) = checks.into_iter().rev().reduce(both) {
                self.force(all, Rep::Evaluated, place, steps);
            }
        }
    }

    /// A tuple of two or more parts, or the only part.
    pub(super) fn tuple(&mut self, mut parts: Vec<Atom>, steps: &mut Vec<Step>) -> Atom {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let constructor = self.session.tuple_constructor(parts.len());
        let tuple = Expr::Con(self.constructor(constructor), parts);
        self.delay(tuple, steps)
    }

    /// The body of a rule whose locals have been lowered. It takes the fallback if no guard holds.
    pub(super) fn body(&mut self, rule: &Rule, gives: RuleResult, fallback: Fallback) -> Expr {
        let result = |this: &mut Self, body: &tree::Expr| match gives {
            RuleResult::Value(required) => this.reporting_rule(rule, body, required),
            RuleResult::Marked(mark) => this.block(|this, steps| {
                let set = this.call_prelude("setMark", vec![Operand::Atom(Atom::Var(mark))], Place::NONE, steps);
                this.force(set, Rep::Any, Place::NONE, steps);
                this.reporting_rule(rule, body, None)
            }),
            RuleResult::Applies => Expr::Atom(built_in(Builtin::Unit)),
            RuleResult::Delayed => Expr::Lambda(this.temporaries(1), Box::new(this.reporting_rule(rule, body, None))),
        };
        let result = |this: &mut Self, body: &tree::Expr| {
            let code = result(this, body);
            this.covered(body.span, code)
        };
        let arms = match &rule.body {
            Body::Plain(body) => return result(self, body),
            Body::Guarded(arms) => arms,
        };
        let (tested, mut rest, mut rest_fails) = match arms.iter().position(|(guard, _)| self.always_holds(guard)) {
            Some(last) => (&arms[..last], result(self, &arms[last].1), false),
            None if matches!(fallback, Fallback::Fail(_)) => (&arms[..], Expr::Fail(self.place(rule.span)), true),
            None => (&arms[..], self.fall_back(fallback), matches!(fallback, Fallback::Report(_))),
        };
        for (guard, body) in tested.iter().rev() {
            let body_fails = !matches!(gives, RuleResult::Applies) && self.is_failed(body);
            let test = self.expr(guard, self.required_by_branches(body_fails, rest_fails));
            let (body, place) = (result(self, body), self.place(guard.span));
            rest = self.branch(test, body, rest, place);
            rest_fails = false;
        }
        rest
    }

    pub(super) fn always_holds(&self, guard: &tree::Expr) -> bool {
        match guard.kind {
            ExprKind::Global(id, _) => self.specials.get(&id) == Some(&Special::Otherwise),
            ExprKind::Constructor(id) => {
                self.session[id].owner == self.session.known().bool && self.session[id].index == 1
            }
            _ => false,
        }
    }

    pub(super) fn groups(&mut self, groups: &[Group], steps: &mut Vec<Step>) {
        for group in groups {
            self.add_local_functions(group);
            match &group.bindings[..] {
                [Binding::Free(local)] => steps.push(Step::Free(self.variable_for(*local, Rep::Any))),
                [binding] if !group.is_recursive => self.binding(binding, steps),
                bindings => steps.push(self.recursive_bindings(bindings)),
            }
        }
    }

    fn bound_value(&mut self, binding: &Binding) -> Expr {
        match binding {
            Binding::Function(local, function) if self.local_takes_caller(*local) => {
                let (name, typing) = (self.session[*local].name, self.session[*local].typing.clone());
                let (params, body) = self.reported_function(function, Some(name), &typing);
                Expr::Lambda(params, Box::new(body))
            }
            Binding::Function(local, function) => {
                let name = Some(self.session[*local].name)
                    .filter(|name| !self.current.is_library && !name.as_str().contains('#'));
                let (params, body) = self.function(function, name);
                Expr::Lambda(params, Box::new(body))
            }
            Binding::Pattern(_, rule) => {
                let place = self.place(rule.span);
                self.right_side(rule, RuleResult::Value(None), Fallback::Fail(place))
            }
            Binding::Free(_) => unreachable!("a free variable needs nothing, so it is a group of its own"),
        }
    }

    fn binding(&mut self, binding: &Binding, steps: &mut Vec<Step>) {
        match (whole_name(binding), self.bound_value(binding), binding) {
            (Some(local), Expr::Atom(atom), _) => {
                self.current.atoms.insert(local, atom);
            }
            (Some(local), value, _) => {
                let var = self.variable_for(local, if is_allocation(&value) { Rep::Evaluated } else { Rep::Any });
                if let Binding::Pattern(_, Rule { body: Body::Plain(body), .. }) = binding {
                    self.mark_if_flat_list(var, body);
                }
                steps.push(Step::Let(var, value));
            }
            (None, value, Binding::Pattern(pattern, _)) => {
                let whole = self.delay(value, steps);
                steps.extend(self.lazy_match(pattern, &whole).into_iter().map(|(var, part)| Step::Let(var, part)));
            }
            (None, ..) => {}
        }
    }

    fn recursive_bindings(&mut self, bindings: &[Binding]) -> Step {
        let (mut wholes, mut lowered) = (Vec::new(), Vec::new());
        for binding in bindings {
            let rep = if matches!(binding, Binding::Function(..)) { Rep::Evaluated } else { Rep::Any };
            let whole = match whole_name(binding) {
                Some(local) => self.variable_for(local, rep),
                None => self.temporary(rep),
            };
            if let (None, Binding::Pattern(pattern, _)) = (whole_name(binding), binding) {
                lowered.extend(self.lazy_match(pattern, &Atom::Var(whole)));
            }
            wholes.push(whole);
        }
        lowered.extend(wholes.into_iter().zip(bindings).map(|(whole, binding)| (whole, self.bound_value(binding))));
        Step::LetRec(lowered)
    }

    /// Gives each variable of a pattern a value that matches the whole pattern when it is needed.
    pub(super) fn lazy_match(&mut self, pattern: &tree::Pattern, subject: &Atom) -> Vec<(Var, Expr)> {
        let (mut locals, place) = (Vec::new(), self.place(pattern.span));
        pattern.variables(&mut locals);
        let select = |local: &LocalId| {
            let part = &mut |this: &mut Self, _, _| Expr::Atom(this.current.atoms[local].clone());
            self.every_match(
                std::slice::from_ref(subject),
                [std::slice::from_ref(pattern)],
                Fallback::Fail(place),
                place,
                part,
            )
        };
        let parts: Vec<Expr> = locals.iter().map(select).collect();
        locals.into_iter().map(|local| self.variable_for(local, Rep::Any)).zip(parts).collect()
    }
}

/// The name that a binding gives to all of its value.
fn whole_name(binding: &Binding) -> Option<LocalId> {
    match binding {
        Binding::Function(local, _) | Binding::Free(local) => Some(*local),
        Binding::Pattern(tree::Pattern { kind: PatternKind::Variable(local), .. }, _) => Some(*local),
        Binding::Pattern(..) => None,
    }
}
