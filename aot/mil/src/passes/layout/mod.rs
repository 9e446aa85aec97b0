//! Representations by type and site: each class of values that the machine never looks at gets a layout of its own.
//!
//! Core declares a field evaluated or raw only if it is so in every use of its constructor, which for lists and tuples is
//! never. Here a type is cloned for the [classes](classes) in which more is known. A foreign class keeps the plain layout,
//! so unification, printing and the host never meet a clone, and to the verifier a clone is a constructor like any other.

mod classes;
mod clones;
mod floats;
mod generic;
mod laziness;
mod usage;

use crate::ir::{Constant, Function, Module};
use classes::Classes;
use clones::{Clones, Plan, Plans};
use rustc_hash::FxHashSet;
use tadka_core::{Engine, FunId, Literal, Pass, Rep, Rule};
use tadka_format::MAX_RAW_FIELDS;
use usage::{Source, usage};

/// Declares as evaluated the fields of a class that never hold a thunk or a variable, with all that they flow into.
/// One rewrite, since the declarations lean on each other.
const EVALUATED: Rule = Rule(Pass::Layout, "evaluated");

/// Before: `data P = P evaluated any`, in a class whose first field is always a float
/// After:  `data P' = P' float any`
const RAW_FIELD: Rule = Rule(Pass::Layout, "float-field");

/// The same for the parameters that are unboxed, and for the functions that give several results. One rewrite for all.
const RAW_CALL: Rule = Rule(Pass::Layout, "float-call");

/// Drops a field that nothing reads, or that always holds the same constant.
const DROP: Rule = Rule(Pass::Layout, "drop");

/// Before: `p <- alloc P (a, b); x <- alloc S (p)`, in a class where each `S` gets a new `P`, which is only taken apart
/// After:  `x <- alloc S' (a, b)`
const FLATTEN: Rule = Rule(Pass::Layout, "flatten");

/// Each round flattens one more level.
const MOST_ROUNDS: usize = 3;
const WIDEST_FLATTENED: usize = 8;

pub fn layout(module: &mut Module, engine: &mut Engine) {
    if !engine.is_enabled(Pass::Layout) {
        return;
    }
    generic::copy_generic_functions(module, engine);
    declare_values(module, engine);
    for _ in 0..if super::is_large(module) { 1 } else { MOST_ROUNDS } {
        if !reshape(module, engine) {
            break;
        }
    }
}

fn functions(module: &mut Module) -> impl Iterator<Item = (FunId, &mut Function)> {
    (0..).map(FunId).zip(&mut module.functions)
}

fn simplify(module: &mut Module, is_changed: &[bool], engine: &mut Engine) {
    let changed = || (0..is_changed.len()).rev().filter(|&index| is_changed[index]);
    changed().for_each(|index| module.functions[index].compact());
    for index in changed() {
        engine.subject = module.functions[index].name.clone();
        super::simplify_function(module, index, engine);
    }
}

fn declare_values(module: &mut Module, engine: &mut Engine) {
    let classes = Classes::of(module);
    let (is_lazy, mut plans) = (laziness::lazy_nodes(module, &classes), Plans::default());
    for (_, constructor, first) in classes.shapes() {
        let fields = &module.constructor(constructor).fields;
        let tighten =
            |(&rep, node): (&Rep, usize)| if rep == Rep::Any && !is_lazy[node] { Rep::Evaluated } else { rep };
        let tighter = fields.iter().zip(first..).map(tighten);
        if !tighter.clone().eq(fields.iter().copied()) {
            plans.insert(first, tighter.map(Plan::Keep).collect());
        }
    }
    engine.subject = "the program".into();
    if plans.is_empty() || !engine.fire(EVALUATED) {
        return;
    }
    let clones = Clones::new(module, &classes, plans);
    let is_changed = functions(module).map(|(current, function)| {
        clones.rewrite(function, current) | laziness::declare_values(function, current, &classes, &is_lazy)
    });
    let is_changed: Vec<bool> = is_changed.collect();
    simplify(module, &is_changed, engine);
}

/// Makes floats raw, and drops or flattens fields. Tells whether another round may find more.
fn reshape(module: &mut Module, engine: &mut Engine) -> bool {
    let classes = Classes::of(module);
    engine.subject = "the program".into();
    let plans = plan_fields(module, &classes, engine);
    let mut is_raw = floats::raw_nodes(module, &classes);
    if !(is_raw.contains(&true) && engine.fire(RAW_CALL)) {
        if plans.is_empty() {
            return false;
        }
        is_raw.fill(false);
    }
    let clones = Clones::new(module, &classes, plans);
    let has_raw_params = |(current, function): (FunId, &Function)| {
        function.params().iter().any(|&param| is_raw[classes.temp(current, param)])
    };
    let has_raw_params: Vec<bool> = (0..).map(FunId).zip(&module.functions).map(has_raw_params).collect();
    let is_changed = functions(module).map(|(current, function)| {
        let mut is_changed = floats::declare(function, current, &classes, &is_raw) | clones.rewrite(function, current);
        function.for_each_function_mut(|callee| is_changed |= has_raw_params[callee.0 as usize]);
        is_changed
    });
    let is_changed: Vec<bool> = is_changed.collect();
    let params: Vec<Vec<Rep>> = module.functions.iter().map(|function| function.reps_of(function.params())).collect();
    for (function, _) in module.functions.iter_mut().zip(&is_changed).filter(|(_, is_changed)| **is_changed) {
        floats::convert_operands(function, &module.constructors, &params);
    }
    simplify(module, &is_changed, engine);
    true
}

fn plan_fields(module: &Module, classes: &Classes, engine: &mut Engine) -> Plans {
    let (usage, mut plans) = (usage(module, classes), Plans::default());
    let own_shapes = || classes.shapes().filter(|&(class, ..)| !classes.is_foreign(class));
    let unchanged = |constructor| module.constructor(constructor).fields.iter().copied().map(Plan::Keep).collect();
    for (_, constructor, first) in own_shapes() {
        for (position, &rep) in module.constructor(constructor).fields.iter().enumerate() {
            let Some(usage) = usage.get(&(first + position)) else { continue };
            let is_float =
                rep == Rep::Evaluated && position < MAX_RAW_FIELDS && classes.has_only_floats(first + position);
            let plan = match &usage.source {
                _ if !usage.is_read && engine.fire(DROP) => Plan::Drop(filler(rep)),
                Source::Constant(constant) if engine.fire(DROP) => Plan::Drop(constant.clone()),
                _ if is_float && engine.fire(RAW_FIELD) => Plan::Keep(Rep::Float),
                _ => continue,
            };
            plans.entry(first).or_insert_with(|| unchanged(constructor))[position] = plan;
        }
    }
    // A constructor whose fields move into another stays as it is in this round.
    let mut flattened = FxHashSet::default();
    for (_, constructor, first) in own_shapes() {
        for position in 0..module.constructor(constructor).fields.len() {
            let Some(usage) = usage.get(&(first + position)).filter(|usage| usage.is_read && !usage.is_kept) else {
                continue;
            };
            let Source::Built(inner) = usage.source else { continue };
            let (inner_first, reps) = (classes.fields(first + position, inner), &module.constructor(inner).fields);
            let width = plans.get(&first).map_or(module.constructor(constructor).fields.len(), |plans| {
                plans.iter().flat_map(Plan::reps).count()
            });
            let is_stable = inner_first != first && !plans.contains_key(&inner_first) && !flattened.contains(&first);
            if is_stable && width - 1 + reps.len() <= WIDEST_FLATTENED && engine.fire(FLATTEN) {
                flattened.insert(inner_first);
                plans.entry(first).or_insert_with(|| unchanged(constructor))[position] =
                    Plan::Flatten(inner, reps.clone());
            }
        }
    }
    plans
}

/// Stands for a field that nothing reads.
fn filler(rep: Rep) -> Constant {
    Constant::Literal(if rep == Rep::Float { Literal::RawFloat(0) } else { Literal::Int(0.into()) })
}
