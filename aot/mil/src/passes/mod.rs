//! The order of the passes. Each takes and leaves compact functions.

mod blocks;
mod dataflow;
mod derive;
mod known;
mod merge;
mod points_to;
mod shortcut;
mod unused;

use crate::ir::{Function, Module};
use tadka_core::{Engine, Pass};

/// A function is simplified while a rule finds something to do, but no more often than this.
const MOST_ROUNDS: usize = 4;

/// Makes the module faster and smaller, and keeps its answers, their order and its output.
pub fn optimize(module: &mut Module, engine: &mut Engine) {
    if engine.level == 0 {
        return;
    }
    module.functions.iter_mut().for_each(Function::compact);
    run("lowering", |_, _| {}, module, engine);
    let whole_program: [(&str, fn(&mut Module, &mut Engine)); 3] = [
        ("points-to", points_to::points_to),
        ("unused-params", unused::drop_unused_params),
        ("shortcut", shortcut::shortcut),
    ];
    run("simplify", simplify, module, engine);
    let mut has_fired = false;
    for (name, pass) in whole_program {
        has_fired |= run(name, pass, module, engine);
    }
    if has_fired {
        run("simplify", simplify, module, engine);
    }
    run("merge-blocks", merge::merge, module, engine);
}

/// Runs a pass, and tells whether any rule fired.
fn run(name: &str, pass: fn(&mut Module, &mut Engine), module: &mut Module, engine: &mut Engine) -> bool {
    let fired = engine.fired();
    pass(module, engine);
    if engine.checks
        && let Err(error) = crate::check(module)
    {
        panic!("after {name}: {error}\n{module}");
    }
    if engine.is_enabled(Pass::Shake) {
        merge::shake(module);
    }
    engine.fired() != fired
}

fn simplify(module: &mut Module, engine: &mut Engine) {
    for index in (0..module.functions.len()).rev() {
        engine.subject = module.functions[index].name.clone();
        for _ in 0..MOST_ROUNDS {
            let is_known = known::propagate(module, index, engine);
            let is_smaller = unused::drop_unused(&mut module.functions[index], engine);
            let is_derived = derive::derive_blocks(&mut module.functions[index], engine);
            if !(blocks::tidy(module, index, engine) || is_known || is_smaller || is_derived) {
                break;
            }
        }
    }
}
