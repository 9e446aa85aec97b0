//! A probe is a copy of the first tests of a branch, which only finds out whether that is sure to fail.
//! See Note [Looking ahead].

use super::keys::after_binding;
use crate::effects::may_speculate;
use crate::passes::builder::{Builder, FALSE, TRUE, branch_for, head_of, join, jump};
use crate::{Alt, Atom, Builtin, Case, Expr, Label, Literal, Pattern, Primitive, Rep, Var};
use rustc_hash::FxHashMap;

/// The most tests of one probe, and the most bindings that it looks past.
const MOST_TESTS: usize = 24;
const MOST_BINDINGS: usize = 64;
/// How much of a string it compares.
const MOST_CHARACTERS: usize = 2;

/// What the probe knows of a variable. One from outside that it has not looked at has no entry.
#[derive(Clone)]
enum Knowledge {
    /// It has this name in the probe.
    Named(Atom),
    /// An unbound variable that no thread waits for.
    Unbound,
    /// Only the branch itself has it.
    Local,
}

#[derive(Clone, Default)]
struct Scope {
    variables: FxHashMap<Var, Knowledge>,
    labels: FxHashMap<Label, Label>,
}

struct Prober<'b, 'p> {
    builder: &'b mut Builder<'p>,
    dead: Label,
    alive: Label,
    tests_left: usize,
    bindings_left: usize,
}

/// Code that jumps to `dead` or to `alive`. `None` if it would never tell that the branch is dead.
pub fn probe(builder: &mut Builder, branch: &Expr, dead: Label, alive: Label) -> Option<Expr> {
    Prober { builder, dead, alive, tests_left: MOST_TESTS, bindings_left: MOST_BINDINGS }.expr(branch, Scope::default())
}

impl Scope {
    fn knowledge(&self, atom: &Atom) -> Knowledge {
        atom.var().and_then(|var| self.variables.get(&var).cloned()).unwrap_or_else(|| Knowledge::Named(atom.clone()))
    }

    fn name(&self, atom: &Atom) -> Option<Atom> {
        if let Knowledge::Named(name) = self.knowledge(atom) { Some(name) } else { None }
    }

    fn with(mut self, var: Var, knowledge: Knowledge) -> Scope {
        self.variables.insert(var, knowledge);
        self
    }
}

impl Prober<'_, '_> {
    fn or_alive(&self, code: Option<Expr>) -> Expr {
        code.unwrap_or(jump(self.alive))
    }

    fn branch(&mut self, branch: Option<&Expr>, scope: Scope) -> Option<Expr> {
        branch.map_or(Some(jump(self.dead)), |branch| self.expr(branch, scope))
    }

    fn expr(&mut self, expr: &Expr, mut scope: Scope) -> Option<Expr> {
        match expr {
            Expr::Fail(_) => Some(jump(self.dead)),
            Expr::Let(var, _, body) | Expr::Free(var, body) => {
                self.bindings_left = self.bindings_left.checked_sub(1)?;
                self.expr(body, scope.with(*var, Knowledge::Local))
            }
            Expr::Join(point) => {
                self.bindings_left = self.bindings_left.checked_sub(1)?;
                let label = self.builder.label();
                let inside =
                    point.params.iter().fold(scope.clone(), |scope, &param| scope.with(param, Knowledge::Local));
                // The tests that come first get the larger share.
                let kept = self.tests_left - self.tests_left / 2;
                self.tests_left -= kept;
                let target = self.expr(&point.target, inside);
                self.tests_left += kept;
                let Some(target) = target else { return self.expr(&point.body, scope) };
                scope.labels.insert(point.label, label);
                Some(join(label, Vec::new(), target, self.expr(&point.body, scope)?))
            }
            Expr::Jump(label, _) => scope.labels.get(label).copied().map(jump),
            Expr::Case(case) => self.case(expr, case, scope),
            _ => None,
        }
    }

    fn case(&mut self, whole: &Expr, case: &Case, scope: Scope) -> Option<Expr> {
        let (test, subject) = match &case.scrutinee {
            Expr::Atom(atom) => (None, atom),
            Expr::Primitive(test @ (Primitive::IsReady | Primitive::IsUnbound), operands, _) => {
                (Some(*test), &operands[0])
            }
            Expr::Primitive(primitive, operands, place) => {
                let names: Vec<Atom> = operands.iter().map(|operand| scope.name(operand)).collect::<Option<_>>()?;
                return match primitive {
                    Primitive::Unify if names.iter().all(|name| self.is_evaluated(name)) => {
                        Some(self.builder.test(Primitive::SameShape, names, jump(self.alive), jump(self.dead)))
                    }
                    Primitive::Unify
                        if let [Atom::Literal(Literal::String(text)), other]
                        | [other, Atom::Literal(Literal::String(text))] = &operands[..] =>
                    {
                        let tests = self.comparison(other, &text[..text.len().min(MOST_CHARACTERS)]);
                        self.expr(&tests, scope)
                    }
                    _ if may_speculate(*primitive, &names) => {
                        self.copy(case, Expr::Primitive(*primitive, names, *place), scope)
                    }
                    _ => None,
                };
            }
            _ => return None,
        };
        self.bindings_left = self.bindings_left.checked_sub(1)?;
        let is_lax = test.is_none() && self.builder.program.variables.rep(case.binder) == Rep::Any;
        let passing = |scope: Scope| scope.with(case.binder, Knowledge::Local);
        match (scope.knowledge(subject), test) {
            (Knowledge::Local, _) => None,
            (Knowledge::Named(name), _) if !self.is_evaluated(&name) => {
                self.look_at(subject.var()?, name, whole, scope)
            }
            (_, Some(Primitive::IsReady)) => self.branch(branch_for(case, &TRUE), passing(scope)),
            (Knowledge::Unbound, _) if is_lax => {
                self.branch(case.default.as_ref(), scope.with(case.binder, Knowledge::Unbound))
            }
            (Knowledge::Unbound, _) => self.expr(after_binding(case)?, passing(scope)),
            (Knowledge::Named(_), Some(_)) => self.branch(branch_for(case, &FALSE), passing(scope)),
            (known, None) if case.alts.is_empty() => self.branch(case.default.as_ref(), scope.with(case.binder, known)),
            (Knowledge::Named(name), None) => self.copy(case, Expr::Atom(name), scope),
        }
    }

    /// Code that fails unless a string starts with these characters.
    fn comparison(&mut self, string: &Atom, start: &[u32]) -> Expr {
        let Some((&first, others)) = start.split_first() else { return Expr::Atom(TRUE) };
        let pattern = self.builder.pattern(&Atom::Con(Builtin::Cons.into()));
        let (character, body) = (pattern.vars()[0], self.comparison(&Atom::Var(pattern.vars()[1]), others));
        let alt = Alt { pattern: Pattern::Literal(Literal::Char(first)), body };
        let body = self.builder.case(Expr::var(character), vec![alt], None);
        self.builder.case(Expr::Atom(string.clone()), vec![Alt { pattern, body }], None)
    }

    fn is_evaluated(&self, atom: &Atom) -> bool {
        self.builder.program.variables.rep_of(atom) != Rep::Any
    }

    /// Finds the state of a variable, and probes the expression again for each.
    fn look_at(&mut self, var: Var, name: Atom, expr: &Expr, scope: Scope) -> Option<Expr> {
        self.tests_left = self.tests_left.checked_sub(3)?;
        let (head, value) = (self.builder.variable("head", Rep::Any), self.builder.variable("value", Rep::Evaluated));
        let bound = self.expr(expr, scope.clone().with(var, Knowledge::Named(Atom::Var(value))))?;
        let unbound = self.expr(expr, scope.with(var, Knowledge::Unbound));
        let (unbound, bound) = (self.or_alive(unbound), Expr::force(value, Expr::var(head), bound, self.builder.place));
        let code = self.builder.if_unbound(name.clone(), head, unbound, bound);
        Some(self.builder.test(Primitive::IsReady, vec![name], code, jump(self.alive)))
    }

    fn rename(&mut self, var: Var, scope: &mut Scope) -> Var {
        let variables = &mut self.builder.program.variables;
        let name = variables.like(var, variables.rep(var));
        scope.variables.insert(var, Knowledge::Named(Atom::Var(name)));
        name
    }

    fn copy(&mut self, case: &Case, scrutinee: Expr, mut scope: Scope) -> Option<Expr> {
        self.tests_left = self.tests_left.checked_sub(case.alts.len().max(1))?;
        let (binder, mut may_die) = (self.rename(case.binder, &mut scope), false);
        let mut alts = Vec::new();
        for alt in &case.alts {
            let (pattern, mut scope) = (self.builder.pattern(&head_of(&alt.pattern)), scope.clone());
            let names = pattern.vars().iter().map(|&name| Knowledge::Named(Atom::Var(name)));
            scope.variables.extend(alt.pattern.vars().iter().copied().zip(names));
            let body = self.expr(&alt.body, scope);
            may_die |= body.is_some();
            alts.push(Alt { pattern, body: self.or_alive(body) });
        }
        let is_complete = case.default.is_none() && self.builder.program.is_exhaustive(case);
        let default = (!is_complete).then(|| {
            let body = self.branch(case.default.as_ref(), scope);
            may_die |= body.is_some();
            self.or_alive(body)
        });
        may_die.then(|| {
            Expr::Case(Box::new(Case { scrutinee, binder, flexible: false, alts, default, place: case.place }))
        })
    }
}
