//! A growable array whose address and length lie at known offsets, so that generated code can read it too.

use std::ops::{Deref, DerefMut};

#[repr(C)]
pub(crate) struct Table<T> {
    pub start: usize,
    pub length: usize,
    rows: Vec<T>,
}

impl<T: Clone> Table<T> {
    pub fn new(mut rows: Vec<T>) -> Table<T> {
        Table { start: rows.as_mut_ptr().expose_provenance(), length: rows.len(), rows }
    }

    #[cold]
    pub fn grow(&mut self, length: usize, filler: T) {
        self.rows.resize(length, filler);
        *self = Table::new(std::mem::take(&mut self.rows));
    }
}

impl<T> Deref for Table<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.rows
    }
}

impl<T> DerefMut for Table<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.rows
    }
}
