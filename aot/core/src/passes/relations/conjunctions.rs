//! The code of the library's `&`, with no thunk for the right side unless that needs a thread.

use crate::passes::builder::{Builder, TRUE, binding, join, jump, wrap};
use crate::rename::Renamer;
use crate::{Alt, Atom, Expr, FunId, Function, Primitive, Rep, Var};
use std::collections::BTreeSet;

/// The right side is needed twice, so a larger one becomes a function. One that is larger still, or has more variables, stays
/// a thunk: a long chain of such functions would pass all its variables at each step.
const LARGEST_COPIED: usize = 6;
const LARGEST_LIFTED: usize = 300;
const MOST_CAPTURED: usize = 16;

/// `library` is the function that it stands for.
pub fn expand(builder: &mut Builder, host: FunId, library: FunId, [left, mut right]: [Expr; 2]) -> Expr {
    let [first, second] = ["left", "right"].map(|name| builder.variable(name, Rep::Any));
    if !right.is_within(LARGEST_COPIED) && !lift(builder, host, &mut right) {
        let call = Expr::Call(library, vec![Atom::Var(first), Atom::Var(second)], builder.place);
        return wrap([binding(first, left), binding(second, right)].into_iter(), call);
    }
    let (mut copy, concurrently) = (right.clone(), builder.label());
    Renamer::new(None, &mut builder.program.variables).expr(&mut copy);

    let both = builder.narrowing(Expr::var(second), &TRUE, Expr::Atom(TRUE));
    let both = builder.narrowing(Expr::var(first), &TRUE, both);
    let in_threads = sparking(builder, second, copy, both);

    let alts = vec![Alt { pattern: builder.pattern(&TRUE), body: builder.narrowing(right, &TRUE, Expr::Atom(TRUE)) }];
    let in_turn = builder.case(Expr::var(first), alts, Some(jump(concurrently)));
    let in_turn = builder.test(Primitive::IsUnbound, vec![Atom::Var(first)], jump(concurrently), in_turn);
    let in_turn = builder.test(Primitive::IsReady, vec![Atom::Var(first)], in_turn, jump(concurrently));
    sparking(builder, first, left, join(concurrently, Vec::new(), in_threads, in_turn))
}

fn sparking(builder: &mut Builder, name: Var, value: Expr, then: Expr) -> Expr {
    let spark = Expr::Primitive(Primitive::Spark, vec![Atom::Var(name)], builder.place);
    wrap(
        [binding(name, value)].into_iter(),
        Expr::force(builder.variable("t", Rep::Evaluated), spark, then, builder.place),
    )
}

/// Makes a function of an expression, and leaves its call. Tells whether it has.
fn lift(builder: &mut Builder, host: FunId, body: &mut Expr) -> bool {
    if !body.is_within(LARGEST_LIFTED) {
        return false;
    }
    let mut captured: BTreeSet<Var> = body.count_uses().into_keys().collect();
    body.walk(&mut |expr| expr.for_each_binder(|var| _ = captured.remove(&var)));
    if captured.len() > MOST_CAPTURED {
        return false;
    }
    let Function { name, surroundings, place, .. } = &builder.program[host];
    let name = format!("{name}.goal");
    let params = captured.iter().copied().collect();
    let mut function = Function::plain(&name, params, body.take(), *surroundings, *place);
    Renamer::new(None, &mut builder.program.variables).function(&mut function);
    *body = Expr::Call(
        builder.program.add_function(function),
        captured.into_iter().map(Atom::Var).collect(),
        builder.place,
    );
    true
}
