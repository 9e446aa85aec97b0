//! Finds whether an inner search may adopt a thunk.
//!
//! # Note [Adopted thunks]
//! `set1 f x` runs its own copy of `f`, if that is still a thunk. The thunks that the copy makes then belong to the inner
//! search, and those that it only mentions stay outside. So in `let c = coin() in let f = pick(c) in set1(f, x)` the
//! choice is outside the set, and with `c` moved into `f` it would be inside. Where a thunk may be adopted, no thunk moves
//! into or out of another. Nor does one become an alias of another, which would then be adopted in its place.
//! Nearly always `f` is a value, and nothing is lost.

use crate::{Atom, Expr, FunId, Place, Primitive, Program, Rep, Var, Variables};
use rustc_hash::{FxHashMap, FxHashSet};

/// Where thunks are pinned, each rewrite of a thunk's code ends here. If nothing is left of it but the evaluation of
/// another thunk, this keeps it from being an alias.
pub fn keep_thunk(code: &mut Expr, variables: &mut Variables) {
    if let Expr::Atom(Atom::Var(other)) = *code
        && variables.rep(other) == Rep::Any
    {
        let binder = variables.like(other, Rep::Any);
        *code = Expr::force(binder, code.take(), Expr::var(binder), Place::NONE);
    }
}

/// No variable may be bound in two functions.
pub fn may_adopt_thunk(program: &Program) -> bool {
    let mut pending: Vec<Var> = Vec::new();
    for function in &program.functions {
        function.body.walk(&mut |expr| {
            if let Expr::Primitive(Primitive::Adopt, operands, _) = expr {
                pending.extend(operands[0].var());
            }
        });
    }
    // Where each variable's value comes from, if all of that is known.
    let params = program.functions.iter().flat_map(|function| &function.params);
    let mut sources: FxHashMap<Var, Vec<Var>> = params.map(|&param| (param, Vec::new())).collect();
    let mut pass = |callee: FunId, arguments: &[Atom]| {
        for (index, param) in program[callee].params.iter().enumerate() {
            match (arguments.get(index), sources.get_mut(param)) {
                (Some(argument), Some(known)) => known.extend(argument.var()),
                _ => {
                    sources.remove(param);
                }
            }
        }
    };
    let mut values = Vec::new();
    for function in &program.functions {
        function.body.walk(&mut |expr| {
            match expr {
                Expr::Call(callee, arguments, _) | Expr::Partial(callee, arguments, _) => pass(*callee, arguments),
                Expr::Let(var, value, _) if let Expr::Atom(atom) = &**value => {
                    values.push((*var, atom.var().into_iter().collect()))
                }
                Expr::Let(var, value, _) if value.is_allocation() => values.push((*var, Vec::new())),
                _ => {}
            }
            expr.for_each_atom(|atom| {
                if let Atom::Function(callee) = atom {
                    pass(*callee, &[]);
                }
            });
        });
    }
    sources.extend(values);
    let mut seen = FxHashSet::default();
    while let Some(var) = pending.pop() {
        if program.variables.rep(var) == Rep::Any && seen.insert(var) {
            let Some(known) = sources.get(&var) else { return true };
            pending.extend(known);
        }
    }
    false
}
