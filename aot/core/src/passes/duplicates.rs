//! Finds the parameters of one function that are given the same value at every call.
//!
//! Fusion makes them, since a producer and its consumer often hold the same variables. Each would take a word in every thunk.

use crate::engine::{Pass, Rule};
use crate::workspace::Workspace;
use crate::{Atom, Expr, FunId, Function, Program, Var};
use rustc_hash::FxHashMap;

/// Before: `f(x, y) = body`, where every call is `f(a, a)`, or passes on two parameters that are always the same
/// After:  `f(x, _) = let y = x in body`
const SAME_ARGUMENT: Rule = Rule(Pass::Specialize, "same-argument");

/// What an operand is, as far as telling it from others goes.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Value {
    /// A parameter of the caller, or its value.
    Param(usize),
    Other(Atom),
    /// What a partial application is given later, by its position.
    Missing(usize),
}

pub fn merge_duplicates(work: &mut Workspace) {
    for (id, firsts) in work.program.function_ids().zip(first_equals(work.program)) {
        if firsts.iter().enumerate().all(|(index, &first)| index == first) {
            continue;
        }
        work.rewrite(id, |Program { functions, variables, .. }, engine, _| {
            let Function { params, body, .. } = &mut functions[id.index()];
            let uses = body.count_uses();
            for (index, first) in firsts.into_iter().enumerate() {
                let param = params[index];
                if index != first && uses.contains_key(&param) && engine.fire(SAME_ARGUMENT) {
                    params[index] = variables.like(param, variables.rep(param));
                    *body = Expr::Let(param, Box::new(Expr::var(params[first])), Box::new(body.take()));
                }
            }
        });
    }
}

/// For each item, the position of the first that equals it.
fn firsts<T: Eq + std::hash::Hash>(items: impl Iterator<Item = T>) -> Vec<usize> {
    let mut seen = FxHashMap::default();
    items.enumerate().map(|(index, item)| *seen.entry(item).or_insert(index)).collect()
}

/// For each parameter of each function, the first that is always the same. All start alike, until a call tells them apart.
fn first_equals(program: &Program) -> Vec<Vec<usize>> {
    let by_rep = |function: &Function| firsts(function.params.iter().map(|&param| program.variables.rep(param) as u8));
    let mut classes = Vec::from_iter(program.functions.iter().map(by_rep));
    let calls = Vec::from_iter(program.functions.iter().map(|function| calls_in(function, program)));
    let mut pending = Vec::from_iter(program.function_ids());
    let mut is_pending = vec![true; pending.len()];
    while let Some(caller) = pending.pop() {
        is_pending[caller.index()] = false;
        for (callee, values) in &calls[caller.index()] {
            let (own, before) = (&classes[caller.index()], &classes[callee.index()]);
            if before.iter().enumerate().all(|(index, &first)| index == first) {
                continue;
            }
            let merged =
                |value: &Value| if let Value::Param(index) = value { Value::Param(own[*index]) } else { value.clone() };
            let after = firsts(before.iter().zip(values.iter().map(merged)));
            if after != *before {
                classes[callee.index()] = after;
                pending.extend((!std::mem::replace(&mut is_pending[callee.index()], true)).then_some(*callee));
            }
        }
    }
    classes
}

/// Each mention of a function of several parameters, with what each of those is given.
fn calls_in(function: &Function, program: &Program) -> Vec<(FunId, Vec<Value>)> {
    let mut known: FxHashMap<Var, Value> = function.params.iter().copied().zip((0..).map(Value::Param)).collect();
    let mut calls = Vec::new();
    function.body.walk(&mut |expr| {
        let value =
            |atom: &Atom| atom.var().and_then(|var| known.get(&var)).cloned().unwrap_or(Value::Other(atom.clone()));
        let mut add = |callee: FunId, arguments: &[Atom]| {
            let missing = (arguments.len()..program[callee].params.len()).map(Value::Missing);
            if program[callee].params.len() > 1 {
                calls.push((callee, arguments.iter().map(value).chain(missing).collect()));
            }
        };
        if let Expr::Call(callee, arguments, _) | Expr::Partial(callee, arguments, _) = expr {
            add(*callee, arguments);
        }
        expr.for_each_atom(|atom| {
            if let Atom::Function(callee) = atom {
                add(*callee, &[]);
            }
        });
        if let Expr::Case(case) = expr
            && let Expr::Atom(atom) = &case.scrutinee
        {
            known.insert(case.binder, value(atom));
        }
    });
    calls
}
