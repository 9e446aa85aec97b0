//! Brings a unification to the places where its terms are built.

use super::{Unification, after_success};
use crate::engine::{Engine, Pass, Rule};
use crate::ir::loops;
use crate::passes::builder::wrap;
use crate::rename::Renamer;
use crate::{Atom, Expr, FunId, Join, Label, Program, Rep, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Before: `join j(t) = force _ = unify(t, x) in e in choice (let s = S(y) in jump j(s)) or jump j(A)`
/// After:  `join j() = e in choice (let s = S(y) in force _ = unify(s, x) in jump j()) or force _ = unify(A, x) in jump j()`
///
/// Only if some jump passes a constructor with fields.
const HOIST: Rule = Rule(Pass::Unify, "hoist");

const MOST_JUMPS: usize = 128;
/// The most bindings before the unification, and the most of them that are copied to each jump.
const MOST_BINDINGS: usize = 64;
const MOST_COPIED: usize = 8;

/// The jumps to one join point.
#[derive(Default)]
struct Arrivals {
    count: usize,
    /// The positions at which some jump passes a constructor with fields.
    built: FxHashSet<usize>,
}

pub fn hoist_unifications(program: &mut Program, host: FunId, engine: &mut Engine) {
    let mut body = program[host].body.take();
    let (mut terms, mut arrivals) = (FxHashSet::default(), FxHashMap::<Label, Arrivals>::default());
    body.walk(&mut |expr| {
        if let Expr::Let(var, value, _) = expr
            && matches!(**value, Expr::Con(..))
        {
            terms.insert(*var);
        } else if let Expr::Jump(label, arguments) = expr {
            let is_built = |&index: &usize| arguments[index].var().is_some_and(|var| terms.contains(&var));
            let row = arrivals.entry(*label).or_default();
            row.count += 1;
            row.built.extend((0..arguments.len()).filter(is_built));
        }
    });
    loops(&body).iter().for_each(|label| drop(arrivals.remove(label)));
    let mut uses = body.count_uses();
    body.walk_mut(&mut |expr| {
        if let Expr::Join(join) = expr
            && let Some(Arrivals { count: ..=MOST_JUMPS, built }) = arrivals.remove(&join.label)
            && let Some(plan) = Plan::new(join, &built, &uses, program)
            && engine.fire(HOIST)
        {
            let variables = plan.carry_out(join, &mut uses, program);
            *expr = wrap(variables.into_iter(), expr.take());
        }
    });
    program[host].body = body;
}

struct Plan {
    unification: Unification,
    /// How often each variable is used by the unification, or by the constructors that only it needs.
    needed: FxHashMap<Var, usize>,
}

impl Plan {
    fn new(join: &Join, built: &FxHashSet<usize>, uses: &FxHashMap<Var, usize>, program: &Program) -> Option<Plan> {
        let (mut bindings, mut rest) = (Vec::new(), &join.target);
        while let (Expr::Let(.., body) | Expr::Free(_, body), ..MOST_BINDINGS) = (rest, bindings.len()) {
            bindings.push(std::mem::replace(&mut rest, body));
        }
        let unification = Unification::at_start_of(rest, program)?;
        let (mut needed, mut copied) = (unification.call(unification.operands.clone()).count_uses(), 0);
        for binding in bindings.into_iter().rev() {
            if let Expr::Let(var, value, _) = binding
                && let Some(count) = needed.get(var)
            {
                copied += 1;
                if !matches!(**value, Expr::Con(..)) || uses.get(var) != Some(count) || copied > MOST_COPIED {
                    return None;
                }
                value.count_uses().into_iter().for_each(|(field, count)| *needed.entry(field).or_default() += count);
            }
        }
        built.iter().any(|&index| needed.contains_key(&join.params[index])).then_some(Plan { unification, needed })
    }

    /// Gives the free variables that must now be made before the join point.
    fn carry_out(self, join: &mut Join, uses: &mut FxHashMap<Var, usize>, program: &mut Program) -> Vec<Expr> {
        let (mut variables, mut copied, mut staying, mut rest) =
            (Vec::new(), Vec::new(), Vec::new(), join.target.take());
        while let Expr::Let(var, _, body) | Expr::Free(var, body) = &mut rest {
            let (is_needed, body) = (self.needed.contains_key(var), body.take());
            match std::mem::replace(&mut rest, body) {
                binding if !is_needed => staying.push(binding),
                binding @ Expr::Free(..) => variables.push(binding),
                binding => copied.push(binding),
            }
        }
        join.target = wrap(staying.into_iter(), after_success(rest));
        let params = std::mem::take(&mut join.params);
        join.params = params.iter().copied().filter(|param| uses.get(param) != self.needed.get(param)).collect();
        let Unification { operands, place, .. } = &self.unification;
        let (label, binder) = (join.label, program.variables.fresh("t".into(), Rep::Evaluated));
        let onward = Expr::Jump(label, Atom::from_vars(&join.params));
        let code =
            wrap(copied.into_iter(), Expr::force(binder, self.unification.call(operands.clone()), onward, *place));
        join.body.for_each_tail_mut(&mut |tail| {
            if let Expr::Jump(target, arguments) = tail
                && *target == label
            {
                let mut renamer = Renamer::new(None, &mut program.variables);
                for (&param, argument) in params.iter().zip(&*arguments) {
                    renamer.substitute(param, argument.clone());
                    argument.var().into_iter().for_each(|var| *uses.entry(var).or_insert(1) -= 1);
                }
                *tail = code.clone();
                renamer.expr(tail);
                tail.count_uses().into_iter().for_each(|(var, count)| *uses.entry(var).or_default() += count);
            }
        });
        variables
    }
}
