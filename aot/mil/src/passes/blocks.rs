//! The monad laws that join blocks, or turn their last statement into a tail.

use crate::ir::{Block, BlockId, Exit, Function, Module, OnUnbound, Operand, Operation, Statement, Temp};
use tadka_core::{Engine, Pass, Rep, Returns, Rule};

/// Before: `goto b (a)`, where nothing else leads to `b (x)`
/// After:  `x <- copy (a)`, and then the code of `b`
const APPEND: Rule = Rule(Pass::MonadLaws, "append");

/// Before: `goto b (a)`, where all that `b (x)` does is to leave the function
/// After:  that exit, with `a` for `x`
const EXIT: Rule = Rule(Pass::MonadLaws, "exit");

/// Before: `x <- call f (a); return x`
/// After:  `call f (a)`
///
/// Not if the statement waits for an unbound result to be bound, or narrows it.
const TAIL: Rule = Rule(Pass::MonadLaws, "tail");

/// Before: `if ltInt (a, b) then b1 else b2`, where all that both sides do is `goto b3 ()`
/// After:  `goto b3 ()`
const SAME_SIDES: Rule = Rule(Pass::MonadLaws, "same-sides");

/// Tells whether any rule fired.
pub fn tidy(module: &mut Module, index: usize, engine: &mut Engine) -> bool {
    let fired = engine.fired();
    let function = &mut module.functions[index];
    join_sides(function, engine);
    if engine.fired() != fired {
        function.compact();
    }
    let predecessors = function.predecessors();
    for id in function.block_ids() {
        while let Exit::Goto(target) = function.block(id).exit
            && predecessors[target.index()].len() == 1
            && engine.fire(APPEND)
        {
            append(function, id, target);
        }
    }
    for id in function.block_ids() {
        if let Exit::Goto(target) = function.block(id).exit
            && let Block { params, statements, exit, operands, place } = function.block(target)
            && statements.is_empty()
            && exit.is_last()
            && engine.fire(EXIT)
        {
            let (exit, operands, place) =
                (exit.clone(), passed(operands, params, &function.block(id).operands), *place);
            function.block_mut(id).set_exit(exit, operands);
            function.block_mut(id).place = place;
        }
    }
    for id in function.block_ids() {
        make_tail(module, index, id, engine);
    }
    if engine.fired() != fired {
        module.functions[index].compact();
    }
    engine.fired() != fired
}

/// The operands of a block, with what a jump passes in place of its parameters.
pub fn passed(operands: &[Operand], params: &[Temp], arguments: &[Operand]) -> Vec<Operand> {
    let position = |temp: Temp| params.iter().position(|&param| param == temp);
    operands
        .iter()
        .map(|it| it.as_temp().and_then(position).map_or(it, |position| &arguments[position]).clone())
        .collect()
}

fn join_sides(function: &mut Function, engine: &mut Engine) {
    // For each block, the first one after it that does more than to jump forward.
    let mut destinations: Vec<BlockId> = function.block_ids().collect();
    for id in function.block_ids().rev() {
        let block = function.block(id);
        if let Exit::Test { .. } | Exit::Guard { .. } | Exit::Switch { .. } = block.exit
            && let [first, ref others @ ..] = block.exit.successors()[..]
            && !others.is_empty()
            && others.iter().all(|other| destinations[other.index()] == destinations[first.index()])
            && engine.fire(SAME_SIDES)
        {
            function.block_mut(id).set_exit(Exit::Goto(destinations[first.index()]), Vec::new());
        }
        let block = function.block(id);
        if let (Exit::Goto(target), [], []) = (&block.exit, &block.statements[..], &block.operands[..]) {
            destinations[id.index()] = destinations[target.index()];
        }
    }
}

fn append(function: &mut Function, id: BlockId, target: BlockId) {
    let empty = Block {
        params: Vec::new(),
        statements: Vec::new(),
        exit: Exit::Fail,
        operands: Vec::new(),
        place: function.place,
    };
    let mut later = std::mem::replace(function.block_mut(target), empty);
    let block = function.block_mut(id);
    for (param, argument) in later.params.into_iter().zip(block.operands.drain(..)) {
        let (results, operands) = (vec![param], vec![argument]);
        block.statements.push(Statement { results, operation: Operation::Copy, operands, place: block.place });
    }
    block.statements.append(&mut later.statements);
    block.exit = later.exit;
    block.operands = later.operands;
    block.place = later.place;
}

fn make_tail(module: &mut Module, index: usize, id: BlockId, engine: &mut Engine) {
    let function = &module.functions[index];
    let block = function.block(id);
    let (Some(last), Exit::Return | Exit::ReturnFields) = (block.statements.last(), &block.exit) else { return };
    let any = Returns::One(Rep::Any);
    let (exit, gives) = match &last.operation {
        Operation::Eval(OnUnbound::Lax) => (Exit::Return, &any),
        Operation::Apply(OnUnbound::Lax) => (Exit::TailApply, &any),
        Operation::Call(callee, demand) if *demand == OnUnbound::Lax || module.function(*callee).returns != any => {
            (Exit::TailCall(*callee), &module.function(*callee).returns)
        }
        _ => return,
    };
    let is_returned = block.operands.iter().map(Operand::as_temp).eq(last.results.iter().copied().map(Some));
    if is_returned && gives.fits(&function.returns) && engine.fire(TAIL) {
        let block = module.functions[index].block_mut(id);
        if let Some(last) = block.statements.pop() {
            block.exit = exit;
            block.operands = last.operands;
            block.place = last.place;
        }
    }
}
