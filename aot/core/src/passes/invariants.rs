//! Takes products and quotients that are the same in each turn out of a loop that only computes.
//!
//! It comes last, since floating inwards would put them back.

use crate::effects::primitive_is_cheap;
use crate::engine::{Engine, Pass, Rule};
use crate::workspace::Workspace;
use crate::{Expr, Join, Label, Place, Primitive, Var};
use rustc_hash::FxHashSet;

/// Before: `join loop(i) = force t! = %mulInt(a, b) in ... jump loop(j) ... in body`, where `a` and `b` come from outside
/// After:  `force t! = %mulInt(a, b) in join loop(i) = ... jump loop(j) ... in body`
///
/// Not out of a loop that makes calls, where the result would only make each frame larger.
const INVARIANT: Rule = Rule(Pass::FloatOut, "invariant-primitive");

/// Each needs a register, and may be computed in vain.
const MOST_HOISTED: usize = 3;
const LARGEST_LOOP: usize = 100;

pub fn hoist_invariants(work: &mut Workspace) {
    for function in work.program.function_ids() {
        if work.outlines[function].has_join {
            work.rewrite(function, |program, engine, _| hoist_in(&mut program[function].body, engine));
        }
    }
}

/// Inner loops come first, and each is visited once.
fn hoist_in(expr: &mut Expr, engine: &mut Engine) {
    expr.for_each_child_mut(|child| hoist_in(child, engine));
    if let Expr::Join(join) = expr {
        for (binder, operation, place) in take_invariants(join, engine).into_iter().rev() {
            *expr = Expr::force(binder, operation, expr.take(), place);
        }
    }
}

fn is_worth_hoisting(primitive: Primitive) -> bool {
    use Primitive::{DivFloat, DivInt, IntToFloat, ModInt, MulFloat, MulInt, QuotInt, RemInt, SqrtFloat};
    matches!(primitive, MulInt | DivInt | ModInt | QuotInt | RemInt | MulFloat | DivFloat | SqrtFloat | IntToFloat)
}

fn jumps_to(expr: &Expr, label: Label) -> bool {
    let mut found = false;
    expr.walk(&mut |expr| found |= matches!(expr, Expr::Jump(target, _) if *target == label));
    found
}

fn take_invariants(join: &mut Join, engine: &mut Engine) -> Vec<(Var, Expr, Place)> {
    let (mut inside, mut hoisted): (FxHashSet<Var>, _) = (join.params.iter().copied().collect(), Vec::new());
    let mut only_computes = join.target.is_within(LARGEST_LOOP);
    if only_computes {
        join.target.walk(&mut |expr| {
            expr.for_each_binder(|var| {
                inside.insert(var);
            });
            only_computes &= matches!(
                expr,
                Expr::Atom(_) | Expr::Primitive(..) | Expr::Case(_) | Expr::Join(_) | Expr::Jump(..) | Expr::Fail(_)
            );
        });
    }
    if !only_computes {
        return hoisted;
    }
    let label = join.label;
    join.target.walk_mut(&mut |expr| {
        while let Expr::Case(case) = expr
            && let (Expr::Primitive(primitive, operands, _), [], Some(rest)) =
                (&case.scrutinee, &case.alts[..], &mut case.default)
            && is_worth_hoisting(*primitive)
            && primitive_is_cheap(*primitive, operands)
            && operands.iter().all(|operand| operand.var().is_none_or(|var| !inside.contains(&var)))
            && hoisted.len() < MOST_HOISTED
            && jumps_to(rest, label)
            && engine.fire(INVARIANT)
        {
            // What is computed from a product stays, since a chain of squares that no turn needs could fill the memory.
            if *primitive != Primitive::MulInt {
                inside.remove(&case.binder);
            }
            hoisted.push((case.binder, case.scrutinee.take(), case.place));
            *expr = rest.take();
        }
    });
    hoisted
}
