//! The constants and the cached thunks of a program, which are built on first need and kept among the roots.

use super::integers;
use crate::logic::{CONSTANTS, Chain, MAIN, Store};
use crate::memory::{Kind, Roots, Value};
use dashu_int::{IBig, Sign, UBig};
use tadka_format::ConstantRow;

pub(crate) fn constant(store: &mut Store<'_>, number: u32) -> Value {
    if store.roots.get(number as usize) == Roots::UNSET {
        let heap = &mut store.heap;
        let value = match store.program.tables.constant(number) {
            Some(ConstantRow::Int { negative, digits }) => {
                let bytes: Vec<u8> = digits.iter().flat_map(u32::to_le_bytes).collect();
                let sign = if negative { Sign::Negative } else { Sign::Positive };
                integers::from_big(heap, &IBig::from_parts(sign, UBig::from_le_bytes(&bytes)))
            }
            Some(ConstantRow::Float(float)) => heap.float(float),
            Some(ConstantRow::String(codes)) => as_ground(heap.list(codes.iter().map(Value::char))),
            Some(ConstantRow::Function(function)) => {
                heap.make(Kind::Closure, store.program.arity(function) as u32, function, &[])
            }
            None => Value::NIL,
        };
        store.roots.set(number as usize, value);
    }
    store.roots.get(number as usize)
}

/// Marks a new string, so that no unification walks it.
fn as_ground(string: Value) -> Value {
    let cells = std::iter::successors(string.as_constructor(), |cell| cell.get(1).as_constructor());
    cells.for_each(|cell| cell.set_header(cell.header().as_ground()));
    string
}

/// The row of the roots that holds the cached thunk of a function.
#[inline(always)]
pub(crate) fn cache_row(store: &Store<'_>, function: u32) -> usize {
    store.program.tables.constant_count() + function as usize
}

/// Makes the cached thunk of a function that has none.
pub(crate) fn cached_thunk(store: &mut Store<'_>, function: u32) -> Value {
    let owner = if store.program.artifact.names().has_searches { CONSTANTS } else { MAIN };
    let thunk = store.heap.make(Kind::Thunk, owner, function, &[Chain::EMPTY.0]);
    store.roots.set(cache_row(store, function), thunk);
    thunk
}
