//! Moves the boxing of a float to the one block that needs the box.

use crate::ir::{BlockId, Function, Operand, Operation, Statement};
use tadka_core::{Engine, Pass, Primitive, Rule};

/// Before: `x <- prim boxFloat (a); if value (b) then fast else slow`, where only `slow` uses `x`
/// After:  the test, and the boxing in `slow`
///
/// Not into a loop, which would box it at each turn.
const SINK: Rule = Rule(Pass::MonadLaws, "sink");

fn is_boxing(statement: &Statement) -> bool {
    statement.operation == Operation::Primitive(Primitive::BoxFloat)
}

pub fn sink_boxes(function: &mut Function, engine: &mut Engine) {
    if !function.statements().any(is_boxing) {
        return;
    }
    let (fired, uses, loops) = (engine.fired(), function.use_counts(), function.innermost_loops());
    let mut users = vec![BlockId::ENTRY; uses.len()];
    for (id, block) in function.block_ids().zip(&function.blocks) {
        block.all_operands().filter_map(Operand::as_temp).for_each(|temp| users[temp.index()] = id);
    }
    for id in function.block_ids() {
        let user = |boxing: &Statement| users[boxing.results[0].index()];
        let sinks = |statement: &mut Statement| {
            is_boxing(statement)
                && uses[statement.results[0].index()] == 1
                && user(statement) != id
                && loops[user(statement).index()] <= Some(id)
                && engine.fire(SINK)
        };
        let sunk: Vec<Statement> = function.block_mut(id).statements.extract_if(.., sinks).collect();
        sunk.into_iter().for_each(|boxing| function.block_mut(user(&boxing)).statements.insert(0, boxing));
    }
    if engine.fired() != fired {
        function.compact();
    }
}
