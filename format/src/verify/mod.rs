//! The verifier. What it accepts can give a wrong answer or an error, but cannot make the machine misuse memory.
//!
//! This module checks the tables, and `function` follows each register through the code.

mod function;
mod registers;

use crate::interface::Interface;
use crate::tables::{ConstantRow, FunctionRow, MAX_RAW_FIELDS, MAX_REGISTERS, MAX_ROWS, Tables, Yields};
use crate::{Artifact, Builtin, Immediate, Rep};

type Verdict<T = ()> = Result<T, String>;

fn require(holds: bool, complaint: &str) -> Verdict {
    if holds { Ok(()) } else { Err(complaint.into()) }
}

/// Bounds the verifier's time and memory by the size of the code, so that no file can make it hang.
struct Budget(usize);

impl Budget {
    const BASE: usize = 1 << 28;
    const PER_BYTE: usize = 1 << 10;

    fn spend(&mut self, work: usize) -> Verdict {
        self.0 = self.0.checked_sub(work).ok_or("the code is too complex to verify")?;
        Ok(())
    }
}

/// Checks all but the code. Gives the budget that is left for that.
pub(crate) fn tables(artifact: &Artifact) -> Verdict<usize> {
    let (tables, names) = (artifact.tables(), artifact.names());
    let budget = &mut Budget(tables.code.len().saturating_mul(Budget::PER_BYTE).saturating_add(Budget::BASE));
    require(tables.function_count().max(tables.constructor_count()) <= MAX_ROWS, "a table has too many rows")?;
    require(names.constructors.len() == tables.constructor_count(), "a constructor has no name")?;
    for number in 0..tables.constructor_count() as u32 {
        let fields = tables.constructor(number).ok_or("a constructor is malformed")?;
        budget.spend(fields.len())?;
        require(fields.are_known(), "a field has an unknown representation")?;
        require(fields.iter().skip(MAX_RAW_FIELDS).all(|rep| rep != Rep::Float), "a raw field comes too late")?;
    }
    for builtin in Builtin::ALL {
        let fields = tables.constructor(builtin as u32).ok_or("a built-in constructor is missing")?;
        let as_built_in = fields.len() == builtin.arity() && fields.iter().all(|rep| rep == Rep::Any);
        require(as_built_in, "a built-in constructor has other fields")?;
    }
    for number in 0..tables.constant_count() as u32 {
        constant(&tables, number, budget).map_err(|reason| format!("constant {number}: {reason}"))?;
    }
    artifact.interface().map_or(Ok(()), Interface::verify).map_err(|reason| format!("types: {reason}"))?;
    let entry = tables.function(names.entry).ok_or("the entry is missing")?;
    require(entry.params.is_empty() && matches!(entry.yields, Yields::Value), "the entry has the wrong signature")?;
    let mut end = 0;
    for number in 0..tables.function_count() as u32 {
        let row = function_row(&tables, number).map_err(|reason| in_function(artifact, number, &reason))?;
        require(
            row.code.start == end && !row.code.is_empty(),
            "the code of each function must follow that of the last",
        )?;
        end = row.code.end;
    }
    Ok(budget.0)
}

/// Checks the code of one function, in verified tables. Gives what is left of the budget.
pub(crate) fn code(artifact: &Artifact, number: u32, budget: usize) -> Verdict<usize> {
    let tables = artifact.tables();
    let mut budget = Budget(budget);
    let row = tables.function(number).ok_or("there is no such function")?;
    known_signature(&row, &mut budget).map_err(|reason| in_function(artifact, number, &reason))?;
    function::Verifier::new(tables, artifact.version(), &mut budget)
        .verify(&row)
        .map_err(|reason| in_function(artifact, number, &reason))?;
    Ok(budget.0)
}

fn in_function(artifact: &Artifact, number: u32, reason: &str) -> String {
    format!("function {}: {reason}", artifact.function_name(number))
}

fn constant(tables: &Tables<'_>, number: u32, budget: &mut Budget) -> Verdict {
    match tables.constant(number).ok_or("it is malformed")? {
        ConstantRow::Int { .. } | ConstantRow::Float(_) => Ok(()),
        ConstantRow::String(codes) => {
            budget.spend(codes.len())?;
            require(codes.iter().all(|code| code <= Immediate::MAX_CHAR), "a character is out of range")
        }
        ConstantRow::Function(function) => {
            let function = tables.function(function).ok_or("there is no such function")?;
            budget.spend(function.params.len())?;
            applicable(&function, 0)
        }
    }
}

/// Whether code that does not know the function may give it all but its first `given` arguments.
fn applicable(function: &FunctionRow<'_>, given: usize) -> Verdict {
    require(given < function.params.len(), "a closure must lack an argument")?;
    require(function.params.iter().skip(given).all(|rep| rep == Rep::Any), "a closure must accept any value")?;
    suspendable(function)
}

/// Whether a heap object may hold the function with its arguments.
fn suspendable(function: &FunctionRow<'_>) -> Verdict {
    require(matches!(function.yields, Yields::Value), "a thunk or closure must give a value")?;
    require(function.params.iter().all(|rep| rep != Rep::Float), "a thunk or closure cannot hold a raw float")
}

/// A caller that is verified first takes an unknown representation for a raw float. This refuses the call before it runs.
fn known_signature(function: &FunctionRow<'_>, budget: &mut Budget) -> Verdict {
    let fields = match function.yields {
        Yields::Fields(fields) => Some(fields),
        Yields::Value | Yields::Float => None,
    };
    for reps in fields.into_iter().chain([function.params]) {
        budget.spend(reps.len())?;
        require(reps.are_known(), "it has an unknown representation")?;
    }
    Ok(())
}

fn function_row<'file>(tables: &Tables<'file>, number: u32) -> Verdict<FunctionRow<'file>> {
    let row = tables.function(number).ok_or("its row is malformed")?;
    require(row.code.end <= tables.code.len(), "its code lies outside the code section")?;
    require((row.params.len()..=MAX_REGISTERS).contains(&row.registers), "its number of registers is out of range")?;
    if let Some(selector) = row.selector {
        let field = tables.constructor(selector.constructor).and_then(|fields| fields.get(selector.field as usize));
        require(row.params.len() == 1 && field.is_some_and(|rep| rep != Rep::Float), "it cannot be that selector")?;
    }
    Ok(row)
}
