//! Drops the functions that the entry cannot reach, and the variables that no function binds.

use crate::rename::Renamer;
use crate::{FunId, Program};

/// Keeps the order of the other functions, and numbers them afresh.
pub fn shake(program: &mut Program) {
    let mut is_reached = vec![false; program.functions.len()];
    let mut pending = vec![program.entry.function];
    while let Some(function) = pending.pop() {
        if !std::mem::replace(&mut is_reached[function.index()], true) {
            program[function].body.for_each_function(|callee| pending.push(callee));
        }
    }
    let mut numbers = Vec::with_capacity(is_reached.len());
    let mut kept = 0;
    program.functions.retain(|_| {
        let keep = is_reached[numbers.len()];
        numbers.push(FunId(kept));
        kept += u32::from(keep);
        keep
    });
    for function in &mut program.functions {
        function.body.for_each_function_mut(|callee| *callee = numbers[callee.index()]);
    }
    program.entry.function = numbers[program.entry.function.index()];
}

/// Numbers the variables and labels afresh, so that each is bound once in the whole program.
pub fn renumber(program: &mut Program) {
    let old = std::mem::take(&mut program.variables);
    for function in &mut program.functions {
        Renamer::new(Some(&old), &mut program.variables).function(function);
    }
}
