//! Full laziness: takes out of a recursive function the calls that are the same at each step.
//!
//! Lambdas have been lifted and specialized by now, so this also takes work out of the argument of `map` or `filter`.

use super::shareable::{may_share, numbers};
use crate::effects::Effects;
use crate::engine::{Engine, Pass, Rule};
use crate::rename::Renamer;
use crate::workspace::Workspace;
use crate::{Atom, Expr, FunId, Function, Place, Program, Rep, Returns, Var};
use rustc_hash::FxHashMap;

/// Before: `f(a, x) = ... g(a) ... f(a, y) ...`
/// After:  `f(a, x) = let t = g(a) in f'(a, x, t)` and `f'(a, x, t) = ... t ... f'(a, y, t) ...`
///
/// Only if the call is fixed, or one choice would serve all steps. Only if its result points to nothing else, or a
/// stream that each step consumed as it was made would be kept whole.
const INVARIANT_CALL: Rule = Rule(Pass::FloatOut, "invariant-call");

const MOST_CALLS: usize = 3;

pub fn float_out(work: &mut Workspace) {
    work.outlines.extend(work.program);
    for function in work.program.function_ids() {
        if work.outlines[function].mentions_itself {
            work.rewrite(function, |program, engine, effects| {
                let sources = static_sources(&program[function], function);
                if !sources.is_empty() {
                    float_calls(program, function, &sources, effects, engine);
                }
            });
        }
    }
}

/// The parameters that no recursive call changes, each under its own name and those that its evaluations give it.
pub(super) fn static_sources(row: &Function, function: FunId) -> FxHashMap<Var, Var> {
    let mut sources: FxHashMap<Var, Var> = row.params.iter().map(|&param| (param, param)).collect();
    let (mut is_recursive, mut changing) = (false, Vec::new());
    row.body.walk(&mut |expr| match expr {
        Expr::Case(case) if let Expr::Atom(Atom::Var(var)) = case.scrutinee => {
            sources.extend(sources.get(&var).map(|&param| (case.binder, param)));
        }
        Expr::Call(callee, arguments, _) if *callee == function => {
            is_recursive = true;
            let changes =
                |(param, argument): &(&Var, &Atom)| argument.var().and_then(|it| sources.get(&it)) != Some(param);
            changing.extend(row.params.iter().zip(arguments).filter(changes).map(|(&param, _)| param));
        }
        _ => {}
    });
    sources.retain(|_, param| is_recursive && !changing.contains(param));
    sources
}

fn float_calls(
    program: &mut Program,
    function: FunId,
    sources: &FxHashMap<Var, Var>,
    effects: &Effects,
    engine: &mut Engine,
) {
    let (mut body, mut floated) = (program[function].body.take(), Vec::new());
    let numbers = numbers(&body);
    body.walk_mut(&mut |expr| {
        let (var, value) = match expr {
            Expr::Let(var, value, _) => (*var, &mut **value),
            Expr::Case(case) => (case.binder, &mut case.scrutinee),
            _ => return,
        };
        let Expr::Call(callee, arguments, place) = value else { return };
        let vars: Vec<Var> = arguments.iter().filter_map(Atom::var).collect();
        if floated.len() < MOST_CALLS
            && !vars.is_empty()
            && vars.iter().all(|var| sources.contains_key(var))
            && !effects.graph().is_recursive(function, *callee)
            && effects.source(var).is_costly
            && may_share(var, &program[function], &numbers, effects)
            && program[*callee].returns.fits(&Returns::One(Rep::Any))
            && engine.fire(INVARIANT_CALL)
        {
            let (place, shared) = (*place, program.variables.like(var, Rep::Any));
            let call = std::mem::replace(value, Expr::var(shared));
            floated.push((shared, on_parameters(call, vars, sources, place)));
        }
    });
    program[function].body = body;
    if !floated.is_empty() {
        hand_down(program, function, floated);
    }
}

/// Makes code need only parameters, given its free variables and the parameter that each is the value of.
pub(super) fn on_parameters(code: Expr, mut vars: Vec<Var>, sources: &FxHashMap<Var, Var>, place: Place) -> Expr {
    vars.retain(|var| sources[var] != *var);
    vars.sort_unstable();
    vars.dedup();
    vars.into_iter().fold(code, |code, alias| Expr::force(alias, Expr::var(sources[&alias]), code, place))
}

/// Moves a recursive function's body to a worker that takes these variables too. The function only binds them.
pub(super) fn hand_down(program: &mut Program, function: FunId, floated: Vec<(Var, Expr)>) {
    let mut body = program[function].body.take();
    let (worker, shared) = (FunId(program.functions.len() as u32), floated.iter().map(|&(shared, _)| shared));
    let params: Vec<Var> = program[function].params.iter().copied().chain(shared.clone()).collect();
    body.walk_mut(&mut |expr| {
        if let Expr::Call(callee, arguments, _) = expr
            && *callee == function
        {
            *callee = worker;
            arguments.extend(shared.clone().map(Atom::Var));
        }
    });
    let call = Expr::Call(worker, Atom::from_vars(&params), program[function].place);
    program.add_function(Function { params, body, ..program[function].clone() });
    let wrapper = &mut program.functions[function.index()];
    wrapper.body = floated.into_iter().fold(call, |body, (var, value)| Expr::Let(var, Box::new(value), Box::new(body)));
    Renamer::new(None, &mut program.variables).function(wrapper);
}
