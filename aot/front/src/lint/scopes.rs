//! The walk over a definition, which finds unused and shadowed names on its way.

use super::Linter;
use crate::entities::{ValueEntity, ValueRole};
use crate::syntax::Symbol;
use crate::tree::{Binding, Body, Expr, ExprKind, Function, Group, LocalId, Pattern, Rule, Statement};
use crate::{Code, Diagnostic};
use rustc_hash::{FxHashMap, FxHashSet};

struct Walker<'l, 's> {
    linter: &'l mut Linter<'s>,
    /// The innermost local of each name.
    visible: FxHashMap<Symbol, LocalId>,
    /// The locals in scope, innermost last, each with the one that it hides.
    bound: Vec<(LocalId, Option<LocalId>)>,
    used: FxHashSet<LocalId>,
}

pub(super) fn walk(linter: &mut Linter, name: Symbol, function: &Function) {
    Walker { linter, visible: FxHashMap::default(), bound: Vec::new(), used: FxHashSet::default() }
        .function(name, function);
}

impl Walker<'_, '_> {
    fn bind(&mut self, id: LocalId) {
        let (session, local) = (self.linter.session, &self.linter.session[id]);
        if local.name.as_str().ends_with('#') && !local.name.is_operator() {
            // The compiler made it.
            return;
        }
        let hidden = self.visible.insert(local.name, id);
        self.bound.push((id, hidden));
        let top_level = || match session[self.linter.module].scope.own.values.get(&local.name) {
            Some(&ValueEntity::Value(id)) if session[id].role == ValueRole::Function => Some(session[id].span),
            _ => None,
        };
        if let Some(other) = hidden.map(|other| session[other].span).or_else(top_level) {
            let warning = Diagnostic::warning(local.span, format!("this `{}` hides another", local.name));
            self.linter.warn(Code::NameShadowing, warning.also(other, "the other one"));
        }
        self.linter.check_variable_case(local.name, local.span);
    }

    fn bind_pattern(&mut self, pattern: &Pattern) {
        let mut variables = Vec::new();
        pattern.variables(&mut variables);
        for variable in variables {
            // A repeated variable is marked as used before its rule is entered.
            if !self.used.contains(&variable) {
                self.bind(variable);
            }
        }
    }

    /// Runs a part of the walk, and then ends the scope of what that bound.
    fn scope(&mut self, part: impl FnOnce(&mut Self)) {
        let outer = self.bound.len();
        part(self);
        for (id, hidden) in self.bound.split_off(outer).into_iter().rev() {
            let local = &self.linter.session[id];
            match hidden {
                Some(other) => self.visible.insert(local.name, other),
                None => self.visible.remove(&local.name),
            };
            if !self.used.contains(&id) {
                self.linter.warn(
                    Code::UnusedBindings,
                    Diagnostic::warning(local.span, format!("`{}` is never used", local.name)),
                );
            }
        }
    }

    fn function(&mut self, name: Symbol, function: &Function) {
        self.linter.check_function(name, function);
        function.rules.iter().chain(function.default.as_deref()).for_each(|rule| self.rule(rule));
    }

    fn rule(&mut self, rule: &Rule) {
        self.scope(|walker| {
            let equalities = rule.conditions.iter().flat_map(|conditions| &conditions.equalities);
            walker.used.extend(equalities.clone().map(|&(_, later)| later));
            rule.patterns.iter().for_each(|pattern| walker.bind_pattern(pattern));
            if let Some(conditions) = &rule.conditions {
                for (pattern, subject) in conditions.matches.iter().chain(&conditions.aliases) {
                    walker.used.insert(*subject);
                    walker.expr(pattern);
                }
            }
            walker.used.extend(equalities.map(|&(first, _)| first));
            walker.groups(&rule.locals);
            match &rule.body {
                Body::Plain(body) => walker.expr(body),
                Body::Guarded(guards) => walker.all(guards.iter().flat_map(|(guard, body)| [guard, body])),
            }
        });
    }

    fn groups(&mut self, groups: &[Group]) {
        let bindings = || groups.iter().flat_map(|group| &group.bindings);
        for binding in bindings() {
            match binding {
                Binding::Function(id, _) | Binding::Free(id) => self.bind(*id),
                Binding::Pattern(pattern, _) => self.bind_pattern(pattern),
            }
        }
        for binding in bindings() {
            match binding {
                Binding::Function(id, function) => self.function(self.linter.session[*id].name, function),
                Binding::Pattern(_, rule) => self.rule(rule),
                Binding::Free(_) => {}
            }
        }
    }

    fn statements(&mut self, statements: &[Statement], last: &Expr) {
        self.scope(|walker| {
            for statement in statements {
                match statement {
                    Statement::Bind(pattern, source) => {
                        walker.expr(source);
                        walker.bind_pattern(pattern);
                    }
                    Statement::Let(groups) => walker.groups(groups),
                    Statement::Expr(expr) => walker.expr(expr),
                }
            }
            walker.expr(last);
        });
    }

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        for expr in exprs {
            self.expr(expr);
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Local(id, _) => {
                self.used.insert(*id);
            }
            ExprKind::Global(..) | ExprKind::Constructor(_) | ExprKind::Literal(..) => {}
            ExprKind::Unknown(_) | ExprKind::Dictionary(_) | ExprKind::AreStructural(_) | ExprKind::Error => {}
            ExprKind::Apply(function, arguments, ..) => self.all(std::iter::once(&**function).chain(arguments)),
            ExprKind::RightSection(operator, operand) => self.all([&**operator, operand]),
            ExprKind::List(elements) => self.all(elements),
            ExprKind::Typed(typed) => self.expr(&typed.expr),
            ExprKind::Lambda(rule) => self.rule(rule),
            ExprKind::Let(groups, body) => self.scope(|walker| {
                walker.groups(groups);
                walker.expr(body);
            }),
            ExprKind::If(parts) => self.all(&**parts),
            ExprKind::Case { flexible, scrutinee, alternatives } => {
                // A record update becomes a case with no alternatives of its own in the source.
                if alternatives.iter().all(|alternative| alternative.span != expr.span) {
                    self.linter.check_case(*flexible, scrutinee.span, alternatives);
                }
                self.expr(scrutinee);
                alternatives.iter().for_each(|alternative| self.rule(alternative));
            }
            ExprKind::Do(block) => self.statements(&block.statements, &block.last),
            ExprKind::Comprehension(element, statements, _) => self.statements(statements, element),
        }
    }
}
