//! Functions, rules with their conditions and guards, and local bindings.

use super::Writer;
use super::cases::{Otherwise, Rows, Unguarded};
use super::globals::{Dictionaries, Entity};
use super::term::{Expr, ExprKind, Label, Var};
use super::types::Variables;
use crate::entities::Typing;
use crate::syntax::Span;
use crate::tree::{self, Binding, Body, Conditions, Group, LocalId, PatternKind, Rule};

struct Rules<'t> {
    rules: &'t [Rule],
    /// Whether a rule that applies gives `()` in place of its value.
    only_applies: bool,
}

impl<'s> Rows<'s> for Rules<'_> {
    fn right_side(&mut self, writer: &mut Writer<'s>, position: usize, otherwise: Otherwise<'_, 's>) -> Expr {
        let (rule, only_applies) = (&self.rules[position], self.only_applies);
        let result = |writer: &mut Writer<'s>, body| if only_applies { writer.unit() } else { writer.expr(body) };
        let mut body = |writer: &mut Writer<'s>| {
            writer.with_groups(&rule.locals, &mut |writer| match &rule.body {
                Body::Plain(body) => result(writer, body),
                Body::Guarded(arms) => {
                    let arms =
                        Vec::from_iter(arms.iter().map(|(guard, body)| (writer.expr(guard), result(writer, body))));
                    let last = otherwise(writer, self);
                    arms.into_iter().rfold(last, |no, (guard, yes)| writer.branch(guard, yes, no))
                }
            })
        };
        match &rule.conditions {
            Some(conditions) => writer.with_conditions(conditions, &mut body),
            None => body(writer),
        }
    }
}

impl<'s> Writer<'s> {
    pub(super) fn unit(&mut self) -> Expr {
        let constructor = self.session.tuple_constructor(0);
        self.call(Entity::Constructor(constructor), [])
    }

    pub(super) fn rules(&mut self, subjects: &[Var], rules: &[Rule], flexible: bool) -> Expr {
        self.match_rules(subjects, Rules { rules, only_applies: false }, flexible)
    }

    fn match_rules(&mut self, subjects: &[Var], mut rules: Rules<'_>, flexible: bool) -> Expr {
        let rows = Vec::from_iter(rules.rules.iter().map(|rule| &rule.patterns[..]));
        self.matching(subjects, &rows, flexible, &mut rules)
    }

    /// The parameters, dictionaries first, and the body.
    pub(super) fn function(&mut self, function: &tree::Function) -> (Vec<Var>, Expr) {
        let mut parameters = self.fresh_variables(self.session[function.overloading].classes.len());
        self.dictionaries.insert(function.overloading, Dictionaries::Parameters(parameters.clone()));
        let own = self.fresh_variables(function.arity());
        let mut body = self.rules(&own, &function.rules, true);
        if let Some(default) = function.default.as_deref() {
            let applies = self.match_rules(&own, Rules { rules: &function.rules, only_applies: true }, true);
            let (none_applies, default) =
                (self.search("hasNoValue", Label::of(default), applies, default.span), std::slice::from_ref(default));
            let (default, failed) = (self.rules(&own, default, true), self.failed());
            body = Expr::or(body, self.branch(none_applies, default, failed));
        }
        parameters.extend(own);
        (
            parameters,
            if function.is_deterministic {
                self.search("onlyFirstValue", Label::of(&function.is_deterministic), body, function.span)
            } else {
                body
            },
        )
    }

    fn search(&mut self, question: &str, label: Label, goal: Expr, span: Span) -> Expr {
        if self.session.has_other_prelude() {
            self.session.refuse_with_other_prelude(span, "default rules and `DET`", "defaultrules");
            return goal;
        }
        let goal = Expr::lambda(label, self.fresh_variables(1), goal);
        self.call_prelude(question, [goal])
    }

    /// `let x, y free in cond (x ++ y =:<= subject) (cond (first =:= later) body)`
    fn with_conditions(&mut self, conditions: &Conditions, body: &mut dyn FnMut(&mut Self) -> Expr) -> Expr {
        let unknowns = Vec::from_iter(conditions.unknowns.iter().map(|&unknown| self.declare(unknown)));
        let (mut bindings, mut matches, mut equalities) = (Vec::new(), Vec::new(), Vec::new());
        let aliases = conditions.aliases.iter().rev().map(std::slice::from_ref);
        for together in [&conditions.matches[..]].into_iter().chain(aliases).filter(|together| !together.is_empty()) {
            let patterns = together.iter().map(|(pattern, _)| self.expr(pattern)).collect();
            let subjects = together.iter().map(|(_, subject)| self.locals[subject].into()).collect();
            let (pattern, subject) = (self.tuple(patterns), self.tuple(subjects));
            let var = if let ExprKind::Variable(var) = subject.kind { var } else { self.fresh() };
            bindings.extend((together.len() > 1).then_some((var, subject)));
            matches.push(self.call_prelude("=:<=", [ExprKind::DataOf(var).into(), pattern, var.into()]));
        }
        for (first, later) in &conditions.equalities {
            let [first, later] = [first, later].map(|local| self.locals[local]);
            equalities.push(self.call_prelude("=:=", [ExprKind::DataOf(first).into(), first.into(), later.into()]));
        }
        let mut result = body(self);
        for checks in [equalities, matches] {
            if let Some(all) = checks.into_iter().rev().reduce(|right, left| self.call_prelude("&", [left, right])) {
                result = self.call_prelude("cond", [all, result]);
            }
        }
        result.with_bindings(bindings).with_free(unknowns)
    }

    /// A tuple of two or more parts, or the only part.
    fn tuple(&mut self, mut parts: Vec<Expr>) -> Expr {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let constructor = self.session.tuple_constructor(parts.len());
        self.call(Entity::Constructor(constructor), parts)
    }

    /// A new variable, which from now on stands for the local. It keeps a type that does not depend on its surroundings.
    fn declare(&mut self, local: LocalId) -> Var {
        let (var, variables) = (self.fresh(), &mut Variables::default());
        self.locals.insert(local, var);
        let ty = match &self.session[local].typing {
            Typing::Polymorphic(scheme) => self.types.scheme(self.session, scheme, variables),
            &Typing::Monomorphic(ty) => self.types.convert(self.session, ty, variables),
            _ => return var,
        };
        if !variables.is_open {
            self.variable_types.insert(var, ty);
        }
        var
    }

    pub(super) fn with_groups(&mut self, groups: &[Group], body: &mut dyn FnMut(&mut Self) -> Expr) -> Expr {
        let groups = Vec::from_iter(groups.iter().map(|group| self.group(group)));
        let body = body(self);
        groups.into_iter().rfold(body, |body, (free, bindings)| body.with_bindings(bindings).with_free(free))
    }

    fn group(&mut self, group: &Group) -> (Vec<Var>, Vec<(Var, Expr)>) {
        let (mut free, mut wholes, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        for binding in &group.bindings {
            match binding {
                Binding::Free(local) => free.push(self.declare(*local)),
                Binding::Function(local, _) => {
                    wholes.push((self.declare(*local), binding));
                    self.local_functions.insert(self.locals[local]);
                }
                Binding::Pattern(tree::Pattern { kind: PatternKind::Variable(local), .. }, _) => {
                    wholes.push((self.declare(*local), binding));
                }
                Binding::Pattern(pattern, _) => {
                    let whole = self.fresh();
                    self.select_variables(pattern, whole, &mut parts);
                    wholes.push((whole, binding));
                }
            }
        }
        let value = |(var, binding): (Var, &Binding)| match binding {
            Binding::Function(local, function) => {
                let (parameters, body) = self.function(function);
                (var, Expr::lambda(Label::Local(*local), parameters, body))
            }
            Binding::Pattern(_, rule) => (var, self.rules(&[], std::slice::from_ref(rule), true)),
            Binding::Free(_) => unreachable!("a free variable has no value"),
        };
        let mut bindings = Vec::from_iter(wholes.into_iter().map(value));
        bindings.append(&mut parts);
        (free, bindings)
    }

    /// Gives each variable of a pattern a value that matches the whole pattern when it is needed.
    pub(super) fn select_variables(&mut self, pattern: &tree::Pattern, subject: Var, bindings: &mut Vec<(Var, Expr)>) {
        let mut locals = Vec::new();
        pattern.variables(&mut locals);
        let select = |&local: &LocalId| {
            let (whole, rows) = (self.fresh(), [std::slice::from_ref(pattern)]);
            let part = &mut Unguarded(|this: &mut Self, _| Expr::from(this.locals[&local]));
            let body = self.matching(&[whole], &rows, true, part);
            Expr::lambda(Label::Selector(local), vec![whole], body).applied([subject.into()])
        };
        let parts = Vec::from_iter(locals.iter().map(select));
        bindings.extend(locals.into_iter().map(|local| self.declare(local)).zip(parts));
    }
}
