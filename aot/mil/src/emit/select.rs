//! Reshapes a function so that each statement and each exit is one instruction.
//!
//! A short switch becomes a chain of two-way tests, and a constant that no instruction takes as it is gets a temporary.

use super::constants::{immediate_operand, integer};
use crate::ir::{BlockId, Constant, Exit, Function, Module, Operand, Operation, Statement, Test};
use tadka_core::{ConId, Literal, Place, Primitive};

/// A switch with this many ways out is a table.
const TABLE_WAYS: usize = 4;
/// A table may have this many rows for each arm.
const TABLE_SPARSENESS: usize = 8;

pub(super) fn select(module: &Module, function: &Function) -> Function {
    let mut function = function.clone();
    let mut index = 0;
    while index < function.blocks.len() {
        let id = BlockId(index as u32);
        split_switch(module, &mut function, id);
        load_constants(&mut function, id);
        index += 1;
    }
    function
}

/// Whether a switch that [`select`] has left is a table. If not, it has one arm, whose constructor has fields.
pub(super) fn is_table(arms: &[(ConId, BlockId)]) -> bool {
    arms.len() > 1
}

/// Takes the first test off a switch. The rest goes to a new block, which has its turn later.
fn split_switch(module: &Module, function: &mut Function, id: BlockId) {
    let block = function.block_mut(id);
    let Exit::Switch { arms, default } = &mut block.exit else { return };
    let numbers = || arms.iter().map(|(constructor, _)| constructor.0 as usize);
    let span = numbers().max().unwrap_or(0) - numbers().min().unwrap_or(0);
    if arms.len() + usize::from(default.is_some()) >= TABLE_WAYS && span < TABLE_SPARSENESS * arms.len() {
        return;
    }
    // A constructor with fields must be checked in any case, so those come first, and the last of the others need not be.
    let has_fields = |constructor: ConId| !module.constructor(constructor).fields.is_empty();
    let first = arms.iter().position(|&(constructor, _)| has_fields(constructor)).unwrap_or(0);
    let (constructor, then) = arms.remove(first);
    let (arms, default, scrutinee, place) = (std::mem::take(arms), *default, block.operands.clone(), block.place);
    let otherwise = match (&arms[..], default) {
        ([], None) if !has_fields(constructor) => {
            block.exit = Exit::Goto(then);
            block.operands = Vec::new();
            return;
        }
        ([], Some(default)) => default,
        (&[(last, arm)], None) if !has_fields(last) => arm,
        _ => {
            let rest = function.add_block(Vec::new());
            function.block_mut(rest).place = place;
            if !arms.is_empty() {
                let block = function.block_mut(rest);
                block.exit = Exit::Switch { arms, default };
                block.operands = scrutinee;
            }
            rest
        }
    };
    let block = function.block_mut(id);
    if has_fields(constructor) {
        block.exit = Exit::Switch { arms: vec![(constructor, then)], default: Some(otherwise) };
    } else {
        block.exit = Exit::Test { test: Test::Is, then, otherwise };
        block.operands.push(Operand::Constant(Constant::Con(constructor)));
    }
}

fn integer_operand(integer: i32) -> Operand {
    Operand::Constant(Constant::Literal(Literal::Int(integer.into())))
}

/// Moves an integer to the right of an operation. Tells whether the instruction takes the right operand as it is.
fn takes_integer(statement: &mut Statement) -> bool {
    let (Operation::Primitive(primitive), [lhs, rhs]) = (&mut statement.operation, &mut statement.operands[..]) else {
        return false;
    };
    if matches!(primitive, Primitive::AddInt | Primitive::MulInt) && integer(lhs).is_some() {
        std::mem::swap(lhs, rhs);
    }
    if let (Primitive::SubInt, Some(subtrahend)) = (*primitive, integer(rhs)) {
        *primitive = Primitive::AddInt;
        *rhs = integer_operand(-subtrahend);
    }
    match primitive {
        Primitive::AddInt | Primitive::MulInt => integer(rhs).is_some(),
        Primitive::DivInt | Primitive::ModInt => integer(rhs).is_some_and(|divisor| divisor > 0),
        _ => false,
    }
}

/// The same for a test. With an integer, the only order that is left is `<`.
fn test_takes_constant(exit: &mut Exit, operands: &mut [Operand]) -> bool {
    let (Exit::Test { test, then, otherwise }, [lhs, rhs]) = (exit, operands) else { return false };
    if let Test::Compare(Primitive::EqInt | Primitive::EqChar) = test {
        if immediate_operand(lhs).is_some() {
            std::mem::swap(lhs, rhs);
        }
        *test = immediate_operand(rhs).map_or(*test, |_| Test::Is);
    }
    if let Test::Compare(order @ (Primitive::LtInt | Primitive::LeInt)) = test {
        if integer(lhs).is_some() {
            std::mem::swap(lhs, rhs);
            std::mem::swap(then, otherwise);
            *order = if *order == Primitive::LtInt { Primitive::LeInt } else { Primitive::LtInt };
        }
        let bound = integer(rhs).map(|bound| integer_operand(bound + i32::from(*order == Primitive::LeInt)));
        if let Some(bound) = bound.filter(|bound| integer(bound).is_some()) {
            *order = Primitive::LtInt;
            *rhs = bound;
            return true;
        }
    }
    *test == Test::Is
}

fn load_constants(function: &mut Function, id: BlockId) {
    let mut statements = Vec::new();
    for mut statement in std::mem::take(&mut function.block_mut(id).statements) {
        let kept = usize::from(statement.operation == Operation::Copy || takes_integer(&mut statement));
        load_all_but(kept, function, &mut statement.operands, statement.place, &mut statements);
        statements.push(statement);
    }
    let block = function.block_mut(id);
    let (mut operands, place) = (std::mem::take(&mut block.operands), block.place);
    let kept = match &mut block.exit {
        Exit::Goto(_) => operands.len(),
        Exit::Return => usize::from(immediate_operand(&operands[0]).is_some()),
        exit => usize::from(test_takes_constant(exit, &mut operands)),
    };
    load_all_but(kept, function, &mut operands, place, &mut statements);
    let block = function.block_mut(id);
    block.statements = statements;
    block.operands = operands;
}

/// Gives a temporary to each constant but those among the last `kept` operands.
fn load_all_but(
    kept: usize,
    function: &mut Function,
    operands: &mut [Operand],
    place: Place,
    loads: &mut Vec<Statement>,
) {
    let count = operands.len() - kept;
    for operand in operands[..count].iter_mut().filter(|operand| operand.as_temp().is_none()) {
        let temp = function.fresh(function.rep(operand));
        let operands = vec![std::mem::replace(operand, Operand::Temp(temp))];
        loads.push(Statement { results: vec![temp], operation: Operation::Copy, operands, place });
    }
}
