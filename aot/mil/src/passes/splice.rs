//! Cutting a block in two, and copying the code of one function into another.

use crate::ir::{BlockId, Exit, Function, Guard, Operand, Operation, Statement, Temp};
use tadka_core::{Place, Rep};

/// Takes a statement out of a block, which is left to fail there. What followed moves to a new block, whose parameters
/// are the statement's results.
pub fn cut_out(function: &mut Function, id: BlockId, position: usize) -> (Statement, BlockId) {
    let later = function.block_mut(id).statements.split_off(position + 1);
    let statement = function.block_mut(id).statements.remove(position);
    let rest = function.add_block(statement.results.clone());
    let block = function.block_mut(id);
    let (exit, operands) = (std::mem::replace(&mut block.exit, Exit::Fail), std::mem::take(&mut block.operands));
    let place = std::mem::replace(&mut block.place, statement.place);
    let block = function.block_mut(rest);
    (block.statements, block.place) = (later, place);
    block.set_exit(exit, operands);
    (statement, rest)
}

/// Ends a block with a copy of the callee's code. Gives the new blocks that leave the function, with the callee's exits.
pub fn copy_in(function: &mut Function, id: BlockId, callee: &Function, arguments: Vec<Operand>) -> Vec<BlockId> {
    let (first_temp, first_block) = (function.reps.len() as u32, function.blocks.len() as u32);
    function.reps.extend(&callee.reps);
    for mut block in callee.blocks.iter().cloned() {
        block.for_each_temp_mut(|temp| temp.0 += first_temp);
        block.exit.for_each_successor_mut(|next| next.0 += first_block);
        function.blocks.push(block);
    }
    function.block_mut(id).set_exit(Exit::Goto(BlockId(first_block)), arguments);
    (first_block..function.blocks.len() as u32).map(BlockId).filter(|&it| function.block(it).exit.is_last()).collect()
}

/// Appends a statement with one result.
pub fn assign(function: &mut Function, id: BlockId, operation: Operation, operands: Vec<Operand>, rep: Rep) -> Operand {
    let (result, place) = (function.fresh(rep), function.block(id).place);
    function.block_mut(id).statements.push(Statement { results: vec![result], operation, operands, place });
    Operand::Temp(result)
}

/// Ends a block with a copy of a statement, whose results go to `rest`.
pub fn run_and_go_on(function: &mut Function, id: BlockId, mut statement: Statement, rest: BlockId) {
    for result in &mut statement.results {
        *result = function.fresh(function.reps[result.index()]);
    }
    let results = operands_of(&statement.results);
    function.block_mut(id).statements.push(statement);
    function.block_mut(id).set_exit(Exit::Goto(rest), results);
}

pub fn operands_of(temps: &[Temp]) -> Vec<Operand> {
    temps.iter().copied().map(Operand::Temp).collect()
}

pub fn new_block(function: &mut Function, reps: &[Rep], place: Place) -> BlockId {
    let params = reps.iter().map(|&rep| function.fresh(rep)).collect();
    let id = function.add_block(params);
    function.block_mut(id).place = place;
    id
}

/// Ends a block with a guard that finds words of these representations. Gives its two sides, which fail.
pub fn guard(function: &mut Function, id: BlockId, guard: Guard, subject: Operand, found: &[Rep]) -> [BlockId; 2] {
    let place = function.block(id).place;
    let [then, otherwise] = [found, &[]].map(|reps| new_block(function, reps, place));
    function.block_mut(id).set_exit(Exit::Guard { guard, then, otherwise }, vec![subject]);
    [then, otherwise]
}
