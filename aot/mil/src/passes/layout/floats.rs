//! Raw floats among parameters and results, and the boxing and unboxing that these and new raw fields need.

use super::classes::Classes;
use crate::ir::{BlockId, Constant, Exit, Function, Module, Operand, Operation, Statement, Temp, Test};
use tadka_core::graph::reachable;
use tadka_core::{Constructor, FunId, Place, Primitive, Rep, Returns};

/// By node, whether it is a parameter or a result that is to be raw.
pub fn raw_nodes(module: &Module, classes: &Classes) -> Vec<bool> {
    let (mut is_raw, is_delayed) = (float_results(module, classes), delayed_functions(module));
    for (current, function) in (0..).map(FunId).zip(&module.functions) {
        let mut is_unboxed = vec![false; function.reps.len()];
        for statement in function.statements().filter(|it| it.operation == Operation::Primitive(Primitive::UnboxFloat))
        {
            statement.operands[0].as_temp().into_iter().for_each(|temp| is_unboxed[temp.index()] = true);
        }
        let jumps = function.blocks.iter().filter_map(|it| if let Exit::Goto(to) = it.exit { Some(to) } else { None });
        for block in jumps.chain((!is_delayed[current.0 as usize]).then_some(BlockId::ENTRY)) {
            for &param in function.block(block).params.iter().filter(|param| is_unboxed[param.index()]) {
                let node = classes.temp(current, param);
                is_raw[node] = function.reps[param.index()] == Rep::Evaluated && classes.has_only_floats(node);
            }
        }
    }
    is_raw
}

/// By function, whether a thunk or a closure may name it. Those hold no raw float.
fn delayed_functions(module: &Module) -> Vec<bool> {
    let mut is_delayed = vec![false; module.functions.len()];
    for block in module.functions.iter().flat_map(|function| &function.blocks) {
        let allocated = block.statements.iter().filter_map(|statement| match statement.operation {
            Operation::Thunk(function) | Operation::Closure(function) => Some(function),
            _ => None,
        });
        let named = block.all_operands().filter_map(|operand| match operand {
            Operand::Constant(Constant::Function(function)) => Some(*function),
            _ => None,
        });
        allocated.chain(named).chain(block.exit.tested_function()).for_each(|it| is_delayed[it.0 as usize] = true);
    }
    is_delayed
}

/// By node, whether it is one of several results and always a float. Functions that call each other last agree on it.
fn float_results(module: &Module, classes: &Classes) -> Vec<bool> {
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

/// Declares those nodes as raw in a function, with the results of its calls. Tells whether it has any.
pub fn declare(function: &mut Function, current: FunId, classes: &Classes, is_raw: &[bool]) -> bool {
    let temps = function.reps.iter_mut().zip(classes.temp(current, Temp(0))..);
    let mut reps: Vec<_> = temps.filter(|(_, node)| is_raw[*node]).collect();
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
