//! Raw floats among a function's results, and the boxing and unboxing that new raw fields and results need.

use super::classes::Classes;
use crate::ir::{Exit, Function, Module, Operand, Operation, Statement, Test};
use tadka_core::graph::reachable;
use tadka_core::{Constructor, FunId, Place, Primitive, Rep, Returns};

/// By node, whether it is one of several results and always a float. Functions that call each other last agree on it.
pub fn float_results(module: &Module, classes: &Classes) -> Vec<bool> {
    let (mut is_float, mut boxed, mut edges) = (vec![false; classes.count()], Vec::new(), Vec::new());
    for (current, function) in (0..).map(FunId).zip(&module.functions) {
        let Returns::Fields(reps) = &function.returns else { continue };
        for (position, &rep) in reps.iter().enumerate() {
            let node = classes.result(current, position);
            is_float[node] = rep == Rep::Evaluated && classes.has_only_floats(node);
            boxed.extend((!is_float[node]).then_some(node));
            for block in &function.blocks {
                if let Exit::TailCall(callee) = block.exit {
                    edges.extend([(node, classes.result(callee, position)), (classes.result(callee, position), node)]);
                }
            }
        }
    }
    let is_boxed = reachable(classes.count(), edges, boxed);
    is_float.into_iter().zip(is_boxed).map(|(is_float, is_boxed)| is_float && !is_boxed).collect()
}

/// Declares those results as raw, in a function and in its calls. Tells whether it has any.
pub fn declare_results(function: &mut Function, current: FunId, classes: &Classes, is_raw: &[bool]) -> bool {
    let mut reps = Vec::new();
    if let Returns::Fields(results) = &mut function.returns {
        reps.extend(results.iter_mut().zip(classes.result(current, 0)..).filter(|(_, node)| is_raw[*node]));
    }
    let mut has_changed = reps.into_iter().map(|(rep, _)| *rep = Rep::Float).count() > 0;
    for statement in function.blocks.iter().flat_map(|block| &block.statements) {
        let Operation::Call(callee, _) = statement.operation else { continue };
        for (result, _) in statement.results.iter().zip(classes.result(callee, 0)..).filter(|(_, node)| is_raw[*node]) {
            function.reps[result.index()] = Rep::Float;
            has_changed = true;
        }
    }
    has_changed
}

/// Boxes or unboxes each operand that is not in the form which is wanted, just before its use.
pub fn convert_operands(function: &mut Function, constructors: &[Constructor], params: &[Vec<Rep>]) {
    for id in function.block_ids() {
        let mut statements = Vec::new();
        for mut statement in std::mem::take(&mut function.block_mut(id).statements) {
            let wanted = match statement.operation {
                Operation::Copy => vec![function.reps[statement.results[0].index()]],
                Operation::Call(callee, _) => params[callee.0 as usize].clone(),
                Operation::Construct(constructor) => constructors[constructor.0 as usize].fields.clone(),
                Operation::Primitive(primitive) => primitive.params().to_vec(),
                _ => Vec::new(),
            };
            convert(function, &mut statement.operands, &wanted, statement.place, &mut statements);
            statements.push(statement);
        }
        let wanted = match (&function.block(id).exit, &function.returns) {
            (Exit::Return, Returns::One(rep)) => vec![*rep],
            (Exit::ReturnFields, Returns::Fields(reps)) => reps.clone(),
            (Exit::TailCall(callee), _) => params[callee.0 as usize].clone(),
            (Exit::Goto(target), _) => function.reps_of(&function.block(*target).params),
            (Exit::Test { test: Test::Compare(primitive), .. }, _) => primitive.params().to_vec(),
            _ => Vec::new(),
        };
        let (mut operands, place) = (std::mem::take(&mut function.block_mut(id).operands), function.block(id).place);
        convert(function, &mut operands, &wanted, place, &mut statements);
        (function.block_mut(id).statements, function.block_mut(id).operands) = (statements, operands);
    }
}

/// Past the end of `wanted`, values are.
fn convert(
    function: &mut Function,
    operands: &mut [Operand],
    wanted: &[Rep],
    place: Place,
    steps: &mut Vec<Statement>,
) {
    for (position, operand) in operands.iter_mut().enumerate() {
        let primitive = match (function.rep(operand) == Rep::Float, wanted.get(position) == Some(&Rep::Float)) {
            (true, false) => Primitive::BoxFloat,
            (false, true) => Primitive::UnboxFloat,
            _ => continue,
        };
        let result = function.fresh(primitive.result());
        let operands = vec![std::mem::replace(operand, Operand::Temp(result))];
        steps.push(Statement { results: vec![result], operation: Operation::Primitive(primitive), operands, place });
    }
}
