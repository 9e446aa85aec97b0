//! What an evaluation or a case has found holds in all the blocks that it dominates.
//!
//! Core loses this at a join point, and at the border of inlined code.

use super::known::select;
use super::splice::operands_of;
use crate::ir::{BlockId, Dominators, Exit, Function, Guard, Operand, Operation, Temp};
use tadka_core::{ConId, Engine, Pass, Rep, Rule};

/// Before: `x! <- eval (a); ... a ...`
/// After:  `x! <- eval (a); ... x ...`
///
/// Not for a result that may be an unbound variable, which can be bound to a thunk later.
const VALUE: Rule = Rule(Pass::Known, "value");

/// Before: `case x of S -> arm`, and under `arm (y)` again `case x of S -> inner`
/// After:  `goto inner (y)`
const ARM: Rule = Rule(Pass::Known, "arm");

/// Declares as evaluated a block's parameter that is given a value on every edge.
const PARAMETER: Rule = Rule(Pass::Known, "parameter");

/// More fields than this are better loaded again than kept.
const MOST_KEPT_FIELDS: usize = 4;

/// What is known of a temporary, from the start of a block or from a statement in it.
#[derive(Clone, Copy)]
enum Finding {
    Value(Temp),
    /// The block is the arm that has its fields.
    Constructor(ConId),
}

pub fn reuse_findings(function: &mut Function, engine: &mut Engine) {
    if !engine.is_enabled(Pass::Known) {
        return;
    }
    let (fired, dominators, uses) = (engine.fired(), Dominators::of(function), function.use_counts());
    let mut findings: Vec<Option<(BlockId, Finding)>> = vec![None; function.reps.len()];
    let mut on_entry: Vec<Option<(Temp, Finding)>> = vec![None; function.blocks.len()];
    for id in dominators.preorder() {
        // In this order, a finding that does not reach a block reaches no later one.
        let found = |findings: &[Option<(BlockId, Finding)>], temp: Temp| {
            findings[temp.index()].filter(|&(since, _)| dominators.dominates(since, id))
        };
        let mut substitute = |operands: &mut [Operand], findings: &[Option<(BlockId, Finding)>]| {
            for operand in operands {
                if let Some((_, Finding::Value(value))) = operand.as_temp().and_then(|temp| found(findings, temp))
                    && engine.fire(VALUE)
                {
                    *operand = Operand::Temp(value);
                }
            }
        };
        if let Some((temp, finding)) = on_entry[id.index()] {
            findings[temp.index()] = Some((id, finding));
        }
        let (block, reps) = (&mut function.blocks[id.index()], &function.reps);
        for statement in &mut block.statements {
            substitute(&mut statement.operands, &findings);
            if let (Operation::Eval(_), &[Operand::Temp(cell)], &[value]) =
                (&statement.operation, &statement.operands[..], &statement.results[..])
                && (reps[cell.index()], reps[value.index()]) == (Rep::Any, Rep::Evaluated)
            {
                findings[cell.index()] = Some((id, Finding::Value(value)));
            }
        }
        substitute(&mut block.operands, &findings);
        let block = function.block(id);
        let Some(subject) = block.operands.first().and_then(Operand::as_temp) else { continue };
        match &block.exit {
            Exit::Switch { arms, .. } => {
                let is_cheap = |(inner, _): &(BlockId, Vec<Operand>)| {
                    let fields = function.block(*inner).params.iter();
                    fields.filter(|field| uses[field.index()] > 0).count() <= MOST_KEPT_FIELDS
                };
                if let Some((arm, Finding::Constructor(constructor))) = found(&findings, subject) {
                    let taken = select(&block.exit, constructor, &operands_of(&function.block(arm).params));
                    if let Some((inner, fields)) = taken.filter(|it| is_cheap(it) && engine.fire(ARM)) {
                        function.block_mut(id).set_exit(Exit::Goto(inner), fields);
                    }
                } else {
                    arms.iter()
                        .for_each(|&(it, arm)| on_entry[arm.index()] = Some((subject, Finding::Constructor(it))));
                }
            }
            Exit::Guard { guard: Guard::Value, then, .. } => {
                let value = function.block(*then).params[0];
                if [subject, value].map(|temp| function.reps[temp.index()]) == [Rep::Any, Rep::Evaluated] {
                    on_entry[then.index()] = Some((subject, Finding::Value(value)));
                }
            }
            _ => {}
        }
    }
    if engine.fired() != fired {
        function.compact();
    }
    declare_params(function, engine);
}

fn declare_params(function: &mut Function, engine: &mut Engine) {
    for (id, jumps) in function.block_ids().zip(function.predecessors()) {
        if jumps.is_empty() || jumps.iter().any(|&jump| function.block(jump).exit != Exit::Goto(id)) {
            continue;
        }
        for position in 0..function.block(id).params.len() {
            let param = function.block(id).params[position];
            let is_value = |&jump: &BlockId| function.rep(&function.block(jump).operands[position]) == Rep::Evaluated;
            if function.reps[param.index()] == Rep::Any && jumps.iter().all(is_value) && engine.fire(PARAMETER) {
                function.reps[param.index()] = Rep::Evaluated;
            }
        }
    }
}
