//! Gives a running total to a function that adds up the results of its own calls. Its last call becomes a loop.
//!
//! Integers have no bound, so the order of the additions cannot show. Everything is evaluated in the same order as before.

use super::base_cases::most_calls;
use super::builder::join;
use crate::effects::{Descent, descents};
use crate::engine::{Pass, Rule};
use crate::rename::Renamer;
use crate::workspace::Workspace;
use crate::{Atom, Case, Expr, FunId, Function, Label, Place, Primitive, Program, Rep, Returns, Var, Variables};

/// Before: `size(t) = case t of { A -> 1; P(l, r) -> force a! = size(l) in force b! = size(r) in %addInt(a, b) }`
/// After:  a loop over `t` and a total, which adds `size(l)` and goes on with `r`
///
/// A function that calls itself only once must take an argument apart. One that counts past its base case should run out of
/// stack, and not for ever.
const RUNNING_TOTAL: Rule = Rule(Pass::Specialize, "running-total");

pub fn accumulate_sums(work: &mut Workspace) {
    for id in work.program.function_ids() {
        if work.outlines[id].mentions_itself && is_sum(&work.program[id], id) {
            work.rewrite(id, |Program { functions, variables, .. }, engine, _| {
                if engine.fire(RUNNING_TOTAL) {
                    make_loop(&mut functions[id.index()], id, variables);
                }
            });
        }
    }
}

/// Whether the rule applies. A last call of another function would no longer be the last, so there must be none.
pub(super) fn is_sum(function: &Function, id: FunId) -> bool {
    let (mut has_site, mut calls_last) = (false, false);
    if function.returns == Returns::One(Rep::Evaluated) {
        for_each_end(&function.body, id, &mut |end| match end {
            Expr::Case(_) => has_site = true,
            Expr::Call(callee, ..) => calls_last |= *callee != id,
            _ => calls_last |= matches!(end, Expr::Apply(..)),
        });
    }
    let takes_apart = || descents(function, id).iter().any(|&(_, descent)| descent == Descent::Structural);
    has_site && !calls_last && (most_calls(&function.body, id) >= 2 || takes_apart())
}

/// If a case calls the function and then only adds to its result, all that it adds.
pub(super) fn addends(case: &Case, function: FunId) -> Option<Vec<Atom>> {
    if !matches!(case.scrutinee, Expr::Call(callee, ..) if callee == function) {
        return None;
    }
    let (mut step, mut totals, mut addends) = (case, Vec::new(), Vec::new());
    loop {
        let total = Atom::Var(step.binder);
        let rest = step.default.as_ref().filter(|_| step.alts.is_empty())?;
        let (addition, next) = if let Expr::Case(next) = rest { (&next.scrutinee, Some(next)) } else { (rest, None) };
        let Expr::Primitive(Primitive::AddInt, operands, _) = addition else { return None };
        let addend = &operands[1 - operands.iter().position(|operand| *operand == total)?];
        totals.push(total);
        addends.push((!totals.contains(addend)).then(|| addend.clone())?);
        let Some(next) = next else { return Some(addends) };
        step = next;
    }
}

/// Visits the expressions that give the result, where a case that has [`addends`] counts as one.
fn for_each_end(expr: &Expr, function: FunId, visit: &mut impl FnMut(&Expr)) {
    match expr {
        Expr::Case(case) if addends(case, function).is_none() => {
            case.branches().for_each(|branch| for_each_end(branch, function, visit))
        }
        Expr::Let(.., body) | Expr::LetRec(_, body) | Expr::Free(_, body) | Expr::Receive(.., body) => {
            for_each_end(body, function, visit)
        }
        Expr::Choice(..) | Expr::Join(_) => expr.for_each_child(|part| for_each_end(part, function, visit)),
        _ => visit(expr),
    }
}

struct Loop<'v> {
    function: FunId,
    label: Label,
    total: Var,
    variables: &'v mut Variables,
}

fn make_loop(function: &mut Function, id: FunId, variables: &mut Variables) {
    let (label, total) = (variables.fresh_label(), variables.fresh("total".into(), Rep::Evaluated));
    let mut target = function.body.take();
    Loop { function: id, label, total, variables }.expr(&mut target);
    let (mut params, mut renamer) = (function.params.clone(), Renamer::new(None, variables));
    params.iter_mut().for_each(|param| renamer.bind(param));
    renamer.expr(&mut target);
    params.push(total);
    let start = function.params.iter().copied().map(Atom::Var).chain([Atom::int(0)]);
    function.body = join(label, params, target, Expr::Jump(label, start.collect()));
}

fn add(total: Var, addend: Atom) -> Expr {
    Expr::Primitive(Primitive::AddInt, vec![Atom::Var(total), addend], Place::NONE)
}

impl Loop<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Case(case) => match addends(case, self.function) {
                Some(addends) => *expr = self.turn(&case.scrutinee, addends),
                None => case.branches_mut().for_each(|branch| self.expr(branch)),
            },
            Expr::Let(.., body) | Expr::LetRec(_, body) | Expr::Free(_, body) | Expr::Receive(.., body) => {
                self.expr(body)
            }
            Expr::Choice(..) | Expr::Join(_) => expr.for_each_child_mut(|part| self.expr(part)),
            Expr::Call(..) => *expr = self.turn(expr, Vec::new()),
            Expr::Jump(..) | Expr::Fail(_) | Expr::Primitive(Primitive::Raise, ..) => {}
            _ => {
                let last = self.variables.fresh("t".into(), Rep::Evaluated);
                *expr = Expr::force(last, expr.take(), add(self.total, Atom::Var(last)), Place::NONE);
            }
        }
    }

    /// Adds to the total, and jumps in place of the call.
    fn turn(&mut self, call: &Expr, addends: Vec<Atom>) -> Expr {
        let (mut total, mut steps, mut arguments) = (self.total, Vec::new(), Vec::new());
        for addend in addends {
            let sum = self.variables.like(total, Rep::Evaluated);
            steps.push((sum, add(std::mem::replace(&mut total, sum), addend)));
        }
        call.for_each_atom(|argument| arguments.push(argument.clone()));
        arguments.push(Atom::Var(total));
        let force = |body, (sum, addition)| Expr::force(sum, addition, body, Place::NONE);
        steps.into_iter().rfold(Expr::Jump(self.label, arguments), force)
    }
}
