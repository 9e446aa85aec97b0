//! The order of the passes. Each takes and leaves compact functions.

mod blocks;
mod call_sites;
mod cheap;
mod dataflow;
mod derive;
mod direct;
mod dominated;
mod flow;
mod known;
mod layout;
mod merge;
mod points_to;
mod shortcut;
mod sink;
mod speculate;
mod splice;
mod unused;

pub use call_sites::separate_call_sites;

use crate::ir::{Function, Module};
use tadka_core::{Engine, Pass, Rule};

/// Before: `Eval`, `Match2`
/// After:  one instruction that does both, and so on for each row of [`tadka_format::FUSED`]. The emitter does it.
const FUSE_RUNS: Rule = Rule(Pass::Superinstructions, "runs");

/// A function is simplified again while its blocks change, but no more often than this.
const MOST_ROUNDS: usize = 4;

/// A program of more statements goes without the analyses that gain least.
const LARGEST_SMALL: usize = 20_000;

type Stage = fn(&mut Module, &mut Engine);

/// Makes the module faster and smaller, and keeps its answers, their order and its output.
pub fn optimize(module: &mut Module, engine: &mut Engine) {
    if engine.level == 0 {
        return;
    }
    module.functions.iter_mut().for_each(Function::compact);
    let passes: [(&str, Stage); 11] = [
        ("lowering", shake),
        ("points-to", points_to::points_to),
        ("shortcut", shortcut::shortcut),
        ("simplify", simplify),
        ("speculate", speculate::speculate),
        ("shake", shake),
        ("layout", layout::layout),
        ("shake", shake),
        ("unused-params", unused::drop_unused_params),
        ("merge-blocks", merge::merge),
        ("shake", shake),
    ];
    for (name, pass) in passes {
        pass(module, engine);
        if engine.checks
            && let Err(error) = crate::check(module)
        {
            panic!("after {name}: {error}\n{module}");
        }
    }
    module.fuses = engine.fire(FUSE_RUNS);
}

fn is_large(module: &Module) -> bool {
    module.functions.iter().map(Function::size).sum::<usize>() > LARGEST_SMALL
}

fn shake(module: &mut Module, engine: &mut Engine) {
    if engine.is_enabled(Pass::Shake) {
        merge::shake(module);
    }
}

fn simplify(module: &mut Module, engine: &mut Engine) {
    for index in (0..module.functions.len()).rev() {
        engine.subject = module.functions[index].name.clone();
        simplify_function(module, index, engine);
    }
}

fn simplify_function(module: &mut Module, index: usize, engine: &mut Engine) {
    for _ in 0..MOST_ROUNDS {
        dominated::reuse_findings(&mut module.functions[index], engine);
        known::propagate(module, index, engine);
        unused::drop_unused(&mut module.functions[index], engine);
        let is_derived = derive::derive_blocks(&mut module.functions[index], engine);
        if !(blocks::tidy(module, index, engine) || is_derived) {
            break;
        }
    }
    sink::sink_boxes(&mut module.functions[index], engine);
}

/// The same for compact code that is not a function of the module.
fn simplified(code: Function, module: &mut Module, engine: &mut Engine) -> Function {
    let index = module.functions.len();
    module.functions.push(code);
    simplify_function(module, index, engine);
    module.functions.remove(index)
}
