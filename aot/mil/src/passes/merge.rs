//! Merges definitions that are equal but for names, and drops the functions that the entry cannot reach.
//!
//! Code that could be named in different messages is not equal.

use crate::ir::{Block, BlockId, Exit, Function, Module, Operation, Temp};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use tadka_core::{Effect, Engine, FunId, Pass, Place, PlaceInfo, Rule};

/// Makes all mentions of a function name the first one that has the same code.
const FUNCTION: Rule = Rule(Pass::MergeBlocks, "function");

/// Makes one of the blocks that leave a function in the same way serve for all.
const BLOCK: Rule = Rule(Pass::MergeBlocks, "block");

/// A shorter block costs less than the jump to it.
const FEWEST_STATEMENTS: usize = 2;

/// The block without the places that no message can show.
fn anonymous(block: &Block, places: &[PlaceInfo]) -> Block {
    let mut block = block.clone();
    let hide = |place: &mut Place, can_stop: bool, waits: bool| {
        if !(can_stop || (waits && !places[place.0 as usize].library)) {
            *place = Place::NONE;
        }
    };
    for statement in &mut block.statements {
        let can_stop =
            matches!(statement.operation, Operation::Primitive(primitive) if primitive.effect() != Effect::Cheap);
        let waits = matches!(statement.operation, Operation::Eval(_) | Operation::Call(..) | Operation::Apply(_));
        hide(&mut statement.place, can_stop, waits);
    }
    hide(&mut block.place, block.exit == Exit::Fail, false);
    block
}

pub fn merge(module: &mut Module, engine: &mut Engine) {
    if !engine.is_enabled(Pass::MergeBlocks) {
        return;
    }
    let Module { functions, places, .. } = module;
    let (mut first_with_code, mut replacements) = (FxHashMap::default(), vec![None; functions.len()]);
    // Thunks come after the functions that build them, so this order lets both merge.
    for (index, function) in functions.iter_mut().enumerate().rev() {
        let own = FunId(index as u32);
        engine.subject = function.name.clone();
        merge_blocks(function, places, engine);
        function.for_each_function_mut(|callee| *callee = replacements[callee.0 as usize].unwrap_or(*callee));
        function.compact();
        let blocks = function.blocks.iter().map(|block| anonymous(block, places)).collect();
        let mut key = Function {
            blocks,
            reps: function.reps.clone(),
            ..Function::new("".into(), function.returns.clone(), Place::NONE)
        };
        key.for_each_function_mut(|callee| *callee = if *callee == own { FunId(u32::MAX) } else { *callee });
        let selector = function.selector.map(|selector| (selector.constructor, selector.field));
        match first_with_code.entry((key.blocks, key.reps, key.returns, selector)) {
            Entry::Occupied(earlier) if own != module.entry.function && engine.fire(FUNCTION) => {
                replacements[index] = Some(*earlier.get())
            }
            other => {
                other.or_insert(own);
            }
        }
    }
    for function in functions {
        function.for_each_function_mut(|callee| *callee = replacements[callee.0 as usize].unwrap_or(*callee));
    }
}

fn merge_blocks(function: &mut Function, places: &[PlaceInfo], engine: &mut Engine) {
    let mut shared: FxHashMap<Block, (BlockId, Option<BlockId>)> = FxHashMap::default();
    for id in function.block_ids().skip(1) {
        let block = function.block(id);
        if !block.exit.is_last() || !block.params.is_empty() || block.statements.len() < FEWEST_STATEMENTS {
            continue;
        }
        // The block's own temporaries get numbers that no other has, and that show their representations.
        let name = |(temp, count): (Temp, u32)| (temp, Temp(u32::MAX - 3 * count - function.reps[temp.index()] as u32));
        let names: FxHashMap<Temp, Temp> = block.definitions().zip(0..).map(name).collect();
        let mut key = anonymous(block, places);
        key.for_each_temp_mut(|temp| *temp = names.get(temp).copied().unwrap_or(*temp));
        let (first, body) = shared.entry(key).or_insert((id, None));
        if *first != id && engine.fire(BLOCK) {
            let body = *body.get_or_insert_with(|| {
                let body = function.add_block(Vec::new());
                function.block_mut(body).exit = Exit::Goto(body);
                function.blocks.swap(first.index(), body.index());
                body
            });
            function.block_mut(id).statements.clear();
            function.block_mut(id).set_exit(Exit::Goto(body), Vec::new());
        }
    }
}

pub fn shake(module: &mut Module) {
    let mut is_reached = vec![false; module.functions.len()];
    let mut pending = vec![module.entry.function];
    while let Some(function) = pending.pop() {
        if !std::mem::replace(&mut is_reached[function.0 as usize], true) {
            module.functions[function.0 as usize].for_each_function_mut(|callee| pending.push(*callee));
        }
    }
    let numbers = is_reached.iter().scan(0, |kept, &stays| Some(std::mem::replace(kept, *kept + u32::from(stays))));
    let (numbers, mut stays): (Vec<u32>, _) = (numbers.collect(), is_reached.into_iter());
    module.functions.retain(|_| stays.next() == Some(true));
    let renumber = |function: &mut FunId| function.0 = numbers[function.0 as usize];
    module.functions.iter_mut().for_each(|function| function.for_each_function_mut(renumber));
    renumber(&mut module.entry.function);
}
