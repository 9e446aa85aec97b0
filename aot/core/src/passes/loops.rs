//! Turns self tail calls into loops.
//!
//! A function whose only recursion is a loop can be inlined, and then its exits meet the caller's `case`.

use crate::engine::{Engine, Pass, Rule};
use crate::rename::Renamer;
use crate::workspace::Workspace;
use crate::{Atom, Expr, FunId, Join, Program, Var};

/// Before: `f(a, x) = ... f(a, y) ...`, where the call is a tail call
/// After:  `f(a, x0) = join loop(x) = ... jump loop(y) ... in jump loop(x0)`
///
/// The arguments that no call changes stay outside the loop.
const STATIC_ARGUMENTS: Rule = Rule(Pass::Specialize, "static-arguments");

pub fn make_loops(work: &mut Workspace) {
    for function in work.program.function_ids() {
        if work.outlines[function].mentions_itself {
            work.rewrite(function, |program, engine, _| make_loop(program, function, engine));
        }
    }
}

fn make_loop(program: &mut Program, function: FunId, engine: &mut Engine) {
    let (row, variables) = (&mut program.functions[function.index()], &mut program.variables);
    let (mut tail_calls, mut changes) = (0, vec![false; row.params.len()]);
    row.body.for_each_tail(&mut |tail| {
        if let Expr::Call(callee, arguments, _) = tail
            && *callee == function
        {
            tail_calls += 1;
            let pairs = arguments.iter().zip(&row.params);
            changes
                .iter_mut()
                .zip(pairs)
                .for_each(|(changes, (argument, &param))| *changes |= argument.var() != Some(param));
        }
    });
    if tail_calls == 0 || row.params.is_empty() || !engine.fire(STATIC_ARGUMENTS) {
        return;
    }
    let changing =
        |atoms: &[Atom]| atoms.iter().zip(&changes).filter(|(_, changes)| **changes).map(|it| it.0.clone()).collect();
    let label = variables.fresh_label();
    row.body.for_each_tail_mut(&mut |tail| {
        if let Expr::Call(callee, arguments, _) = tail
            && *callee == function
        {
            *tail = Expr::Jump(label, changing(arguments));
        }
    });
    let first: Vec<Atom> = changing(&Atom::from_vars(&row.params));
    let (mut params, mut target): (Vec<Var>, _) = (first.iter().filter_map(Atom::var).collect(), row.body.take());
    let mut renamer = Renamer::new(None, variables);
    params.iter_mut().for_each(|param| renamer.bind(param));
    renamer.expr(&mut target);
    row.body = Expr::Join(Box::new(Join { label, params, target, body: Expr::Jump(label, first) }));
}
