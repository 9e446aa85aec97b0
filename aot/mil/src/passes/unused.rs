//! Backward dataflow over which temporaries matter, and the removal of the others.

use super::dataflow::{Analysis, Direction, Facts, Proposals, solve};
use crate::ir::{Block, BlockId, Constant, Exit, Function, Module, Operand, Operation, Statement, Temp};
use tadka_core::{Effect, Engine, FunId, Pass, Rule};

/// Drops an allocation or a cheap primitive whose result is not needed. An `eval` stays, since it may choose or fail.
const STATEMENT: Rule = Rule(Pass::MonadLaws, "unused");

/// Drops a parameter of a block that is needed for nothing, or only to compute itself for the next turn of a loop.
const BLOCK: Rule = Rule(Pass::UnusedParams, "block");

/// Drops a parameter of a function from its calls, thunks and closures. One that a closure still lacks stays.
const FUNCTION: Rule = Rule(Pass::UnusedParams, "function");

struct Needed<'f> {
    function: &'f Function,
    /// The blocks whose parameters may change.
    is_jumped_to: Vec<bool>,
}

pub fn drop_unused(function: &mut Function, engine: &mut Engine) {
    let mut is_jumped_to = vec![false; function.blocks.len()];
    for block in &function.blocks {
        if let Exit::Goto(target) = block.exit {
            is_jumped_to[target.index()] = engine.is_enabled(Pass::UnusedParams);
        }
    }
    let Some(edits) = solve(&Needed { function, is_jumped_to }, function, &false, engine) else { return };
    edits.apply(function);
    function.compact();
}

fn need(operands: &[Operand], facts: &mut Facts<bool>) {
    operands.iter().filter_map(Operand::as_temp).for_each(|temp| facts.join(temp, &true));
}

impl Analysis for Needed<'_> {
    type Fact = bool;
    const DIRECTION: Direction = Direction::Backward;

    fn rewrite_statement(&self, statement: &mut Statement, facts: &Facts<bool>, rules: &mut Proposals) -> bool {
        let is_pure = match statement.operation {
            Operation::Eval(_) | Operation::Call(..) | Operation::Apply(_) | Operation::Fill | Operation::Settle => {
                false
            }
            Operation::Primitive(primitive) => primitive.effect() == Effect::Cheap,
            _ => true,
        };
        !(is_pure && !facts.of(statement.results[0]) && rules.propose(STATEMENT))
    }

    fn transfer_statement(&self, statement: &Statement, facts: &mut Facts<bool>) {
        need(&statement.operands, facts);
    }

    fn rewrite_exit(&self, block: &mut Block, facts: &Facts<bool>, _: &mut Proposals) {
        if let Exit::Goto(target) = block.exit
            && self.is_jumped_to[target.index()]
        {
            let mut params = self.function.block(target).params.iter();
            block.operands.retain(|_| params.next().is_some_and(|&param| *facts.of(param)));
        }
    }

    fn transfer_exit(&self, block: &Block, facts: &mut Facts<bool>) {
        need(&block.operands, facts);
    }

    fn rewrite_params(&self, id: BlockId, params: &mut Vec<Temp>, facts: &Facts<bool>, rules: &mut Proposals) {
        params.retain(|&param| *facts.of(param) || !(self.is_jumped_to[id.index()] && rules.propose(BLOCK)));
    }
}

pub fn drop_unused_params(module: &mut Module, engine: &mut Engine) {
    // The parameters from this position on are given by an unknown caller.
    let mut given: Vec<usize> = module.functions.iter().map(|function| function.params().len()).collect();
    let mut limit = |function: FunId, count: usize| given[function.0 as usize] = given[function.0 as usize].min(count);
    for block in module.functions.iter().flat_map(|function| &function.blocks) {
        for statement in &block.statements {
            if let Operation::Closure(function) = statement.operation {
                limit(function, statement.operands.len());
            }
        }
        if let Some(function) = block.exit.tested_function() {
            limit(function, 0);
        }
        for operand in block.all_operands() {
            if let Operand::Constant(Constant::Function(function)) = operand {
                limit(*function, 0);
            }
        }
    }
    let dropped = module.functions.iter_mut().zip(given).map(|(function, given)| {
        let (uses, mut positions, mut position) = (function.use_counts(), Vec::new(), 0);
        let may_change = function.selector.is_none();
        engine.subject = function.name.clone();
        function.block_mut(BlockId::ENTRY).params.retain(|param| {
            let is_dropped = may_change && position < given && uses[param.index()] == 0 && engine.fire(FUNCTION);
            if is_dropped {
                positions.push(position);
            }
            position += 1;
            !is_dropped
        });
        if !positions.is_empty() {
            function.compact();
        }
        positions
    });
    let dropped: Vec<Vec<usize>> = dropped.collect();
    let trim = |callee: FunId, operands: &mut Vec<Operand>| {
        for &position in dropped[callee.0 as usize].iter().rev() {
            operands.remove(position);
        }
    };
    for block in module.functions.iter_mut().flat_map(|function| &mut function.blocks) {
        for Statement { operation, operands, .. } in &mut block.statements {
            if let Operation::Call(callee, _) | Operation::Thunk(callee) | Operation::Closure(callee) = *operation {
                trim(callee, operands);
                if operands.is_empty() && matches!(operation, Operation::Closure(_)) {
                    *operation = Operation::Copy;
                    *operands = vec![Operand::Constant(Constant::Function(callee))];
                }
            }
        }
        if let Exit::TailCall(callee) = block.exit {
            trim(callee, &mut block.operands);
        }
    }
}
