//! Gives more parameters to a function that only builds another.
//!
//! Known calls need none of this. It serves the functions that are passed around, such as the continuations of a monad.

use crate::engine::{Pass, Rule};
use crate::workspace::Workspace;
use crate::{Atom, Expr, FunId, Rep, Returns, Role};

/// Before: `f(x) = partial g(x)`
/// After:  `f(x, y) = g(x, y)`
///
/// Not if `f` evaluates anything or makes a thunk first: `f(_) = let c = coin() in partial g(c)` has one choice for all
/// the applications of its result.
const ARITY: Rule = Rule(Pass::Eta, "arity");

const MOST_PARAMETERS: usize = 12;
const MOST_ALLOCATIONS: usize = 3;

/// The closure that an expression gives after at most a few allocations.
fn closure_of(mut expr: &mut Expr) -> Option<&mut Expr> {
    for _ in 0..=MOST_ALLOCATIONS {
        if matches!(expr, Expr::Partial(..) | Expr::Atom(Atom::Function(_))) {
            return Some(expr);
        }
        let Expr::Let(_, value, body) = expr else { break };
        expr = value.is_allocation().then_some(body)?;
    }
    None
}

pub fn raise_arities(work: &mut Workspace) {
    let Workspace { program, engine, .. } = work;
    let arities: Vec<usize> = program.functions.iter().map(|function| function.params.len()).collect();
    let mut is_raised = vec![false; arities.len()];
    for (index, function) in program.functions.iter_mut().enumerate() {
        let Some(closure) = closure_of(&mut function.body) else { continue };
        let (callee, mut arguments): (FunId, _) = match closure {
            Expr::Partial(callee, arguments, _) => (*callee, arguments.clone()),
            Expr::Atom(Atom::Function(callee)) => (*callee, Vec::new()),
            _ => continue,
        };
        let missing = arities[callee.index()] - arguments.len();
        engine.subject = function.name.clone();
        if matches!(function.role, Role::Plain { .. })
            && callee.index() != index
            && (1..=MOST_PARAMETERS).contains(&arities[index])
            && arities[index] + missing <= MOST_PARAMETERS
            && engine.fire(ARITY)
        {
            let extra: Vec<_> = (0..missing).map(|_| program.variables.fresh("eta".into(), Rep::Any)).collect();
            arguments.extend(extra.iter().copied().map(Atom::Var));
            *closure = Expr::Call(callee, arguments, function.place);
            function.params.extend(extra);
            function.returns = Returns::One(Rep::Any);
            is_raised[index] = true;
        }
    }
    for id in work.program.function_ids() {
        if !is_raised[id.index()] && !work.outlines[id].mentions.iter().any(|callee| is_raised[callee.index()]) {
            continue;
        }
        work.program[id].body.walk_mut(&mut |expr| {
            if let Expr::Call(callee, arguments, place) = expr
                && is_raised[callee.index()]
            {
                *expr = Expr::Partial(*callee, std::mem::take(arguments), *place);
            }
        });
        work.changed(id);
    }
}
