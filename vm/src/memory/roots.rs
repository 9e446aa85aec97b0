//! Values that the machine keeps outside any stack: constants, cached thunks, and what primitives remember.

use super::{Table, Value};

/// A table of values. A minor collection visits only those that may be young.
pub(crate) struct Roots {
    pub values: Table<Value>,
    young: Vec<usize>,
    /// Whether the last major collection found much that only constants hold.
    pub has_large_constants: bool,
}

impl Roots {
    /// In a row that has not been set. No constant and no cached thunk is ever this.
    pub const UNSET: Value = Value::UNIT;

    pub fn new(rows: usize) -> Roots {
        Roots { values: Table::new(vec![Roots::UNSET; rows]), young: Vec::new(), has_large_constants: false }
    }

    #[inline(always)]
    pub fn get(&self, row: usize) -> Value {
        self.values.get(row).copied().unwrap_or(Roots::UNSET)
    }

    pub fn set(&mut self, row: usize, value: Value) {
        self.values[row] = value;
        self.young.push(row);
    }

    /// Adds a row, and gives its index.
    pub fn push(&mut self, value: Value) -> usize {
        self.young.push(self.values.len());
        self.values.grow(self.values.len() + 1, value);
        self.values.len() - 1
    }

    /// Leaves so many rows, and unsets those that may be young. Before the first collection, that is all that have been set.
    pub fn unset_young(&mut self, rows: usize) {
        for row in self.young.drain(..) {
            self.values[row] = Roots::UNSET;
        }
        self.values.grow(rows, Roots::UNSET);
    }

    /// Replaces each value, or each that may be young, by what `forward` gives. That also tells whether it still is.
    pub fn update(&mut self, all: bool, mut forward: impl FnMut(Value) -> (Value, bool)) {
        if all {
            self.young = (0..self.values.len()).filter(|&row| self.values[row].is_pointer()).collect();
        }
        self.young.retain(|&row| {
            let (value, is_young) = forward(self.values[row]);
            self.values[row] = value;
            is_young
        });
    }
}
