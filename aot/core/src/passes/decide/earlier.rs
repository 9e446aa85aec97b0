//! Finds the choices that are made before any thunk that mentions them can run.
//!
//! In `let seed = anyOf seeds; code = compile seed in seed + length code`, the effects of `code` include a choice, although
//! that is always over when `code` starts. The `let`s must stay where they are, so that the branches share what they can.
//! But a copy of the program that only serves to find the effects can say `force seed`.

use crate::effects::Effects;
use crate::{Expr, FunId, Program, Rep, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many expressions are looked at for one `let`.
const MOST_STEPS: usize = 400;

pub(super) fn force_first_choices(program: &mut Program, effects: &Effects) {
    let mut first = FxHashSet::default();
    for id in program.function_ids() {
        program[id].body.walk(&mut |expr| {
            if let Expr::Let(var, value, body) = expr
                && !value.is_allocation()
                && !matches!(**value, Expr::Atom(_))
                && program.variables.rep(*var) == Rep::Any
                && effects.may_choose(*var)
                && Search::new(program, *var).starts_with_it(body, id)
            {
                first.insert(*var);
            }
        });
    }
    for function in &mut program.functions {
        let place = function.place;
        function.body.walk_mut(&mut |expr| {
            if let Expr::Let(var, value, body) = expr
                && first.contains(var)
            {
                *expr = Expr::force(*var, value.take(), body.take(), place);
            }
        });
    }
}

/// How a variable leads to the thunk in question.
#[derive(Clone, Copy)]
enum Holder<'p> {
    Itself,
    Delays(&'p Expr),
    Unrelated,
}

struct Search<'p> {
    program: &'p Program,
    steps: usize,
    holders: FxHashMap<Var, Holder<'p>>,
}

impl<'p> Search<'p> {
    fn new(program: &'p Program, thunk: Var) -> Self {
        Search { program, steps: MOST_STEPS, holders: FxHashMap::from_iter([(thunk, Holder::Itself)]) }
    }

    fn holder(&self, var: Option<Var>) -> Holder<'p> {
        var.and_then(|var| self.holders.get(&var)).copied().unwrap_or(Holder::Unrelated)
    }

    fn may_reach(&mut self, expr: &Expr) -> bool {
        let mut reaches = !expr.is_within(self.steps);
        if reaches {
            self.steps = 0;
        } else {
            expr.walk(&mut |expr| {
                self.steps = self.steps.saturating_sub(1);
                expr.for_each_atom(|atom| reaches |= !matches!(self.holder(atom.var()), Holder::Unrelated));
            });
        }
        reaches
    }

    /// Whether running the expression evaluates the thunk before it runs or passes on anything else that holds it.
    fn starts_with_it(&mut self, mut expr: &'p Expr, host: FunId) -> bool {
        let mut entered = vec![host];
        while let Some(steps) = self.steps.checked_sub(1) {
            self.steps = steps;
            expr = match expr {
                // This may be the mark of a tree, which must see the choice that it would make itself.
                Expr::Let(_, alias, _) if matches!(**alias, Expr::Atom(_)) && self.may_reach(alias) => return false,
                Expr::Let(var, value, body) => {
                    if self.may_reach(value) {
                        self.holders.insert(*var, Holder::Delays(value));
                    }
                    body
                }
                Expr::Case(case) if self.may_reach(&case.scrutinee) => &case.scrutinee,
                Expr::Case(case) if case.branches().count() == 1 => case.branches().next().unwrap_or(expr),
                Expr::Join(join) => &join.body,
                Expr::Atom(atom) => match self.holder(atom.var()) {
                    Holder::Itself => return true,
                    Holder::Delays(value) => value,
                    Holder::Unrelated => return false,
                },
                Expr::Call(callee, arguments, _) if !entered.contains(callee) => {
                    entered.push(*callee);
                    let holders = Vec::from_iter(arguments.iter().map(|argument| self.holder(argument.var())));
                    self.holders.extend(self.program[*callee].params.iter().copied().zip(holders));
                    &self.program[*callee].body
                }
                _ => return false,
            };
        }
        false
    }
}
