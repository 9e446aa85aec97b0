//! Merges definitions that are equal but for names, and drops the functions that the entry cannot reach.
//!
//! Code that could be named in different messages is not equal.

use crate::ir::{Block, BlockId, Exit, Function, Module, Operation, Statement, Temp};
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{Hash, Hasher};
use tadka_core::{Digest, Effect, Engine, FunId, Pass, Place, Places, Rule};

/// Makes all mentions of a function name the first one that has the same code.
const FUNCTION: Rule = Rule(Pass::MergeBlocks, "function");

/// Makes one of the blocks that leave a function in the same way serve for all.
const BLOCK: Rule = Rule(Pass::MergeBlocks, "block");

/// A shorter block costs less than the jump to it.
const FEWEST_STATEMENTS: usize = 2;

/// Stands for a function in its own code.
const ITSELF: FunId = FunId(u32::MAX);

/// The place of a statement, if a message can show it.
fn shown_place(statement: &Statement, places: &Places) -> Place {
    match statement.operation {
        Operation::Primitive(primitive) if primitive.effect() != Effect::Cheap => statement.place,
        Operation::Eval(_) | Operation::Call(..) | Operation::Apply(_) => places.own_part(statement.place),
        _ => Place::NONE,
    }
}

fn shown_exit_place(block: &Block, places: &Places) -> Place {
    match block.exit {
        Exit::Fail => block.place,
        Exit::TailCall(_) | Exit::TailApply | Exit::Choice { .. } => places.own_part(block.place),
        _ => Place::NONE,
    }
}

/// The block without the places that no message can show.
fn anonymous(block: &Block, places: &Places) -> Block {
    let mut block = block.clone();
    block.statements.iter_mut().for_each(|statement| statement.place = shown_place(statement, places));
    block.place = shown_exit_place(&block, places);
    block
}

/// Equal for two compact functions that [`have_same_code`].
fn digest(function: &Function, places: &Places) -> u64 {
    let mut digest = Digest::default();
    for block in &function.blocks {
        for statement in &block.statements {
            (&statement.operation, &statement.operands, shown_place(statement, places)).hash(&mut digest);
        }
        (&block.exit, &block.operands, shown_exit_place(block, places)).hash(&mut digest);
    }
    (&function.reps, &function.returns).hash(&mut digest);
    digest.finish()
}

fn have_same_code(left: &Function, right: &Function, places: &Places) -> bool {
    let selector = |function: &Function| function.selector.map(|selector| (selector.constructor, selector.field));
    let anonymous = |block: &Block| anonymous(block, places);
    (&left.reps, &left.returns, selector(left)) == (&right.reps, &right.returns, selector(right))
        && left.blocks.iter().map(anonymous).eq(right.blocks.iter().map(anonymous))
}

pub fn merge(module: &mut Module, engine: &mut Engine) {
    if !engine.is_enabled(Pass::MergeBlocks) {
        return;
    }
    let Module { functions, places, .. } = module;
    let (mut first_with_digest, mut replacements) = (FxHashMap::default(), vec![None; functions.len()]);
    // What follows a guard was made for one function, and may no longer suit another that has come out the same.
    let tested: FxHashSet<FunId> = functions
        .iter()
        .flat_map(|function| &function.blocks)
        .filter_map(|block| block.exit.tested_function())
        .collect();
    let replace = |callee: FunId, replacements: &[Option<FunId>]| replacements[callee.0 as usize].unwrap_or(callee);
    // Thunks come after the functions that build them, so this order lets both merge.
    for index in (0..functions.len()).rev() {
        let (own, function, fired) = (FunId(index as u32), &mut functions[index], engine.fired());
        engine.subject = function.name.clone();
        merge_blocks(function, places, engine);
        if engine.fired() != fired {
            function.compact();
        }
        function.for_each_function_mut(|callee| {
            *callee = if *callee == own { ITSELF } else { replace(*callee, &replacements) }
        });
        if tested.contains(&own) {
            continue;
        }
        let first = *first_with_digest.entry(digest(function, places)).or_insert(own);
        if ![first, module.entry.function].contains(&own)
            && have_same_code(&functions[index], &functions[first.0 as usize], places)
            && engine.fire(FUNCTION)
        {
            replacements[index] = Some(first);
        }
    }
    for (own, function) in (0..).map(FunId).zip(functions) {
        function.for_each_function_mut(|callee| {
            *callee = replace(if *callee == ITSELF { own } else { *callee }, &replacements)
        });
    }
}

fn merge_blocks(function: &mut Function, places: &Places, engine: &mut Engine) {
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
    if !is_reached.contains(&false) {
        return;
    }
    let numbers = is_reached.iter().scan(0, |kept, &stays| Some(std::mem::replace(kept, *kept + u32::from(stays))));
    let (numbers, mut stays): (Vec<u32>, _) = (numbers.collect(), is_reached.into_iter());
    module.functions.retain(|_| stays.next() == Some(true));
    let renumber = |function: &mut FunId| function.0 = numbers[function.0 as usize];
    module.functions.iter_mut().for_each(|function| function.for_each_function_mut(renumber));
    renumber(&mut module.entry.function);
}
