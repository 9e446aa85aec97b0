//! The rewrites that follow from [the points-to analysis](super::flow).

use super::direct::call_directly;
use super::flow::{Flow, Object, Set};
use crate::ir::{BlockId, Exit, Function, Module};
use tadka_core::{ConId, Engine, Pass, Rep, Returns, Rule};

/// Drops the arms of a case for constructors that cannot reach it.
const DEAD_ARM: Rule = Rule(Pass::PointsTo, "dead-arm");

/// Declares as evaluated the parameters and results that never hold a thunk or a variable, so that their `eval`s go.
/// One rewrite, since the declarations lean on each other.
const EVALUATED: Rule = Rule(Pass::PointsTo, "evaluated");

pub fn points_to(module: &mut Module, engine: &mut Engine) {
    let Some(flow) = engine.is_enabled(Pass::PointsTo).then(|| Flow::of(module)).flatten() else { return };
    engine.subject = "the program".into();
    declare_values(module, &flow.0, engine);
    let mut is_changed = Vec::new();
    for (function, sets) in module.functions.iter_mut().zip(&flow.0) {
        let fired = engine.fired();
        engine.subject = function.name.clone();
        for id in function.block_ids() {
            let subject = function.block(id).operands.first().and_then(|it| it.as_temp());
            if let Some(possible) = subject.and_then(|it| constructors(&sets[it.index()])) {
                drop_arms(function, id, &possible, engine);
            }
        }
        is_changed.push(engine.fired() != fired);
    }
    // The sets go by the numbers of the temporaries, which only compacting changes.
    for (index, is_changed) in is_changed.into_iter().enumerate() {
        if call_directly(module, index, &flow.0[index], engine) || is_changed {
            module.functions[index].compact();
        }
    }
}

/// The constructors of a set that holds nothing else.
fn constructors(set: &Set) -> Option<Vec<ConId>> {
    let constructor = |object: &Object| match *object {
        Object::Con(constructor) | Object::Site(.., constructor) => Some(constructor),
        Object::Closure(..) => None,
    };
    (!set.is_open && !set.objects.is_empty()).then(|| set.objects.iter().map(constructor).collect())?
}

fn declare_values(module: &mut Module, sets: &[Vec<Set>], engine: &mut Engine) {
    let any = Returns::One(Rep::Any);
    let is_news = |(function, sets): (&Function, &Vec<Set>)| {
        let is_result_news = function.returns == any && !sets[function.reps.len()].is_lazy;
        is_result_news || function.reps.iter().zip(sets).any(|(&rep, set)| rep == Rep::Any && !set.is_lazy)
    };
    if !(module.functions.iter().zip(sets).any(is_news) && engine.fire(EVALUATED)) {
        return;
    }
    for (function, sets) in module.functions.iter_mut().zip(sets) {
        if function.returns == any && !sets[function.reps.len()].is_lazy {
            function.returns = Returns::One(Rep::Evaluated);
        }
        let values = function.reps.iter_mut().zip(sets).filter(|(rep, set)| **rep == Rep::Any && !set.is_lazy);
        values.for_each(|(rep, _)| *rep = Rep::Evaluated);
        function.demand_values();
    }
}

fn drop_arms(function: &mut Function, id: BlockId, possible: &[ConId], engine: &mut Engine) {
    let Exit::Switch { arms, default } = &function.block(id).exit else { return };
    let mut kept: Vec<(ConId, BlockId)> = arms.iter().copied().filter(|(it, _)| possible.contains(it)).collect();
    let mut default = default.filter(|_| possible.iter().any(|it| arms.iter().all(|(pattern, _)| pattern != it)));
    if kept.len() == arms.len() || !engine.fire(DEAD_ARM) {
        return;
    }
    if let Some(bare) = kept.iter().rposition(|&(_, arm)| default.is_none() && function.block(arm).params.is_empty()) {
        default = Some(kept.remove(bare).1);
    }
    let default = default.unwrap_or_else(|| function.add_block(Vec::new()));
    match kept.is_empty() {
        true => function.block_mut(id).set_exit(Exit::Goto(default), Vec::new()),
        false => function.block_mut(id).exit = Exit::Switch { arms: kept, default: Some(default) },
    }
}
