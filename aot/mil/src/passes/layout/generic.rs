//! Copies small generic functions such as `++` for each caller, so that they do not join the callers' classes.
//!
//! The copies that end up with the same layouts are merged again.

use crate::ir::{Exit, Function, Module, Operation};
use rustc_hash::FxHashMap;
use tadka_core::{Engine, FunId, Pass, Rule};

/// Gives a function its own copy of one that is small, and mentions no other.
const COPY: Rule = Rule(Pass::Layout, "copy");

const LARGEST_COPIED: usize = 48;
/// The size of all copies together. If they would be larger, none is made.
const MOST_COPIED: usize = 8000;

pub fn copy_generic_functions(module: &mut Module, engine: &mut Engine) {
    let count = module.functions.len();
    // For each function, the others that mention it. A guard would not know a copy, nor does a constant have one.
    let (mut users, mut is_generic) = (vec![Vec::new(); count], vec![true; count]);
    for (index, function) in module.functions.iter_mut().enumerate() {
        is_generic[index] &= function.size() <= LARGEST_COPIED && !function.params().is_empty() && has_data(function);
        for block in &function.blocks {
            if let Some(tested) = block.exit.tested_function() {
                is_generic[tested.0 as usize] = false;
            }
        }
        function.for_each_function_mut(|&mut FunId(callee)| {
            if callee as usize != index && users[callee as usize].last() != Some(&index) {
                users[callee as usize].push(index);
                is_generic[index] = false;
            }
        });
    }
    // The first user keeps the original.
    let wanted =
        (0..count).filter(|&it| is_generic[it]).flat_map(|it| users[it].iter().skip(1).map(move |&user| (it, user)));
    if wanted.clone().map(|(original, _)| module.functions[original].size()).sum::<usize>() > MOST_COPIED {
        return;
    }
    let mut copies = FxHashMap::default();
    for (original, user) in wanted {
        engine.subject = module.functions[user].name.clone();
        if engine.fire(COPY) {
            let (mut copy, number) = (module.functions[original].clone(), FunId(module.functions.len() as u32));
            copy.for_each_function_mut(|itself| *itself = number);
            module.functions.push(copy);
            copies.insert((FunId(original as u32), user), number);
        }
    }
    for (user, function) in module.functions.iter_mut().enumerate() {
        function.for_each_function_mut(|callee| *callee = copies.get(&(*callee, user)).copied().unwrap_or(*callee));
    }
}

fn has_data(function: &Function) -> bool {
    function.blocks.iter().any(|block| matches!(block.exit, Exit::Switch { .. }))
        || function.statements().any(|statement| matches!(statement.operation, Operation::Construct(_)))
}
