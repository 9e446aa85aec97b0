//! Worker and wrapper: gives functions and join points a better calling convention, and adapts each call.
//!
//! The wrapper is written out at every call. The function's old number keeps one more copy, for partial applications.

use crate::outline::Outlines;
use crate::workspace::Workspace;
use crate::{Alt, Atom, Case, ConId, Expr, FunId, Function, Pattern, Place, Primitive, Program, Rep, Returns, Var};

/// What holds the parts of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boxing {
    /// The only constructor of its type.
    Con(ConId),
    Float,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    Unchanged,
    Dropped,
    /// An evaluated argument is passed as its parts.
    Unboxed(Boxing),
}

#[derive(Clone)]
pub struct Convention {
    /// The arguments that the caller evaluates, in this order, to pass them as `Evaluated`.
    pub evaluated: Vec<usize>,
    pub params: Vec<Passing>,
    pub result: Option<Boxing>,
}

impl Boxing {
    fn parts(self, program: &mut Program) -> Vec<Var> {
        self.reps(program).into_iter().map(|rep| program.variables.fresh("part".into(), rep)).collect()
    }

    fn reps(self, program: &Program) -> Vec<Rep> {
        match self {
            Boxing::Con(con) => program[con].fields.clone(),
            Boxing::Float => vec![Rep::Float],
        }
    }

    fn build(self, parts: &[Var]) -> Expr {
        match self {
            Boxing::Con(con) => Expr::Con(con, Atom::from_vars(parts)),
            Boxing::Float => Expr::Primitive(Primitive::BoxFloat, Atom::from_vars(parts), Place::NONE),
        }
    }

    /// Names the parts of `value` in `body`.
    fn open(self, value: Expr, parts: Vec<Var>, body: Expr, program: &mut Program) -> Expr {
        let (binder, place) = (program.variables.fresh("box".into(), Rep::Evaluated), Place::NONE);
        match self {
            Boxing::Con(con) => {
                let alts = vec![Alt { pattern: Pattern::Con(con, parts), body }];
                Expr::Case(Box::new(Case { scrutinee: value, binder, flexible: false, alts, default: None, place }))
            }
            Boxing::Float => {
                let raw = Expr::Primitive(Primitive::UnboxFloat, vec![Atom::Var(binder)], place);
                Expr::force(binder, value, Expr::force(parts[0], raw, body, place), place)
            }
        }
    }

    fn returned(self, parts: Vec<Atom>) -> Expr {
        match self {
            Boxing::Con(_) => Expr::Fields(parts),
            Boxing::Float => Expr::Atom(parts[0].clone()),
        }
    }
}

impl Convention {
    /// Prepares the arguments, and ends with what `transfer` makes of them.
    pub fn wrap(
        &self,
        mut arguments: Vec<Atom>,
        place: Place,
        program: &mut Program,
        transfer: impl FnOnce(Vec<Atom>) -> Expr,
    ) -> Expr {
        let (mut forced, mut opened, mut passed) = (Vec::new(), Vec::new(), Vec::new());
        for &index in &self.evaluated {
            let name = arguments[index].var().map_or_else(|| "t".into(), |var| program.variables.name(var).clone());
            let binder = program.variables.fresh(name, Rep::Evaluated);
            forced.push((binder, std::mem::replace(&mut arguments[index], Atom::Var(binder))));
        }
        for (argument, passing) in arguments.into_iter().zip(&self.params) {
            match *passing {
                Passing::Unchanged => passed.push(argument),
                Passing::Dropped => {}
                Passing::Unboxed(boxing) => {
                    let parts = boxing.parts(program);
                    passed.extend(Atom::from_vars(&parts));
                    opened.push((boxing, argument, parts));
                }
            }
        }
        let opened = opened.into_iter().rfold(transfer(passed), |body, (boxing, argument, parts)| {
            boxing.open(Expr::Atom(argument), parts, body, program)
        });
        forced
            .into_iter()
            .rfold(opened, |body, (binder, argument)| Expr::force(binder, Expr::Atom(argument), body, place))
    }

    /// Changes the parameters, and rebuilds the old ones at the start of the body.
    pub fn adapt(&self, params: &mut Vec<Var>, body: &mut Expr, program: &mut Program) {
        self.evaluated.iter().for_each(|&index| program.variables.set_rep(params[index], Rep::Evaluated));
        for (param, passing) in std::mem::take(params).into_iter().zip(&self.params) {
            match *passing {
                Passing::Unchanged => params.push(param),
                Passing::Dropped => {
                    // Only a recursive call can still mention it, and that drops it too.
                }
                Passing::Unboxed(boxing) => {
                    let parts = boxing.parts(program);
                    *body = Expr::force(param, boxing.build(&parts), body.take(), Place::NONE);
                    params.extend(parts);
                }
            }
        }
    }
}

/// Which functions are called somewhere. Only they can gain from a convention.
pub fn called_functions(outlines: &Outlines) -> Vec<bool> {
    let mut is_called = vec![false; outlines.iter().count()];
    outlines.iter().flat_map(|(_, outline)| &outline.calls).for_each(|callee| is_called[callee.index()] = true);
    is_called
}

/// Splits each function that has a convention, and rewrites all calls.
pub fn install(work: &mut Workspace, conventions: Vec<Option<Convention>>) {
    let is_split = |function: &FunId| conventions[function.index()].is_some();
    let is_affected = |function: &FunId| is_split(function) || work.outlines[*function].mentions.iter().any(is_split);
    let mut affected: Vec<FunId> = work.program.function_ids().filter(is_affected).collect();
    let program = &mut *work.program;
    let mut results = vec![None; conventions.len()];
    let mut workers: Vec<Option<(FunId, Convention)>> = Vec::new();
    for (wrapper, convention) in program.function_ids().zip(conventions) {
        workers.push(convention.map(|convention| {
            results.push(convention.result);
            (split(wrapper, &convention, program), convention)
        }));
    }
    affected.extend(workers.iter().flatten().map(|&(worker, _)| worker));
    let worker_of = |expr: &Expr| match expr {
        Expr::Call(callee, ..) => workers.get(callee.index())?.as_ref(),
        _ => None,
    };
    let call_worker = |call: Expr, (worker, convention): &(FunId, Convention), program: &mut Program| match call {
        Expr::Call(_, arguments, place) => {
            convention.wrap(arguments, place, program, |passed| Expr::Call(*worker, passed, place))
        }
        other => other,
    };
    for &function in &affected {
        let (mut body, result) = (program[function].body.take(), results[function.index()]);
        if let Some(boxing) = result {
            body.for_each_tail_mut(&mut |tail| {
                *tail = match (worker_of(tail), tail.take()) {
                    (Some(worker), call) if worker.1.result == result => call_worker(call, worker, program),
                    (_, unchanged @ (Expr::Jump(..) | Expr::Fail(_))) => unchanged,
                    (_, Expr::Con(_, parts) | Expr::Primitive(Primitive::BoxFloat, parts, _)) => boxing.returned(parts),
                    (_, value) => {
                        let parts = boxing.parts(program);
                        boxing.open(value, parts.clone(), boxing.returned(Atom::from_vars(&parts)), program)
                    }
                }
            });
        }
        body.walk_mut(&mut |expr| {
            let Some(worker) = worker_of(expr) else { return };
            *expr = call_worker(expr.take(), worker, program);
            if let Some(boxing) = worker.1.result {
                let parts = boxing.parts(program);
                let rebuilt = boxing.build(&parts);
                *expr = match boxing {
                    Boxing::Con(_) => Expr::Receive(parts, Box::new(expr.take()), Box::new(rebuilt)),
                    Boxing::Float => Expr::force(parts[0], expr.take(), rebuilt, Place::NONE),
                };
            }
        });
        program[function].body = body;
    }
    affected.into_iter().for_each(|function| work.changed(function));
}

/// Moves the body to a new function. What stays is a call of the function itself, to be rewritten as all others are.
fn split(wrapper: FunId, convention: &Convention, program: &mut Program) -> FunId {
    let mut worker = Function { body: program[wrapper].body.take(), ..program[wrapper].clone() };
    let params: Vec<Var> =
        worker.params.iter().map(|&param| program.variables.like(param, program.variables.rep(param))).collect();
    program[wrapper].body = Expr::Call(wrapper, Atom::from_vars(&params), worker.place);
    program[wrapper].params = params;
    convention.adapt(&mut worker.params, &mut worker.body, program);
    match convention.result {
        Some(Boxing::Float) => worker.returns = Returns::One(Rep::Float),
        Some(boxing) => worker.returns = Returns::Fields(boxing.reps(program)),
        None => {}
    }
    program.add_function(worker)
}
