//! What a program keeps for the whole run, whatever it backtracks over: global values, and the numbers of variables.

use super::{Computed, ill_typed, text};
use crate::logic::Store;
use crate::memory::{Header, Kind, Tag, Value};
use rustc_hash::FxHashMap;
use tadka_format::Builtin;

/// The values are rows of the roots.
#[derive(Default)]
pub(super) struct Globals {
    /// The variables that have been given a number, which is their index here.
    variables: Vec<usize>,
    by_name: FxHashMap<String, usize>,
}

impl Globals {
    pub fn variable_number(&mut self, store: &mut Store<'_>, value: Value) -> Computed {
        let variable = store.unbound(value).ok_or_else(ill_typed)?.as_cell();
        let number = self.variables.iter().position(|&row| store.roots.get(row) == variable).unwrap_or_else(|| {
            self.variables.push(store.roots.push(variable));
            self.variables.len() - 1
        });
        Ok(Value::small(number as i64))
    }

    /// A list of the value, or an empty one.
    pub fn read(&self, store: &mut Store<'_>, name: Value) -> Computed {
        let value = self.by_name.get(&text(store, name)?).map(|&row| store.roots.get(row));
        Ok(store.heap.list(value.into_iter()))
    }

    pub fn write(&mut self, store: &mut Store<'_>, name: Value, value: Value) -> Computed {
        let (name, copy) = (text(store, name)?, lasting_copy(store, value)?);
        if let Some(&row) = self.by_name.get(&name) {
            store.roots.set(row, copy);
        } else {
            self.by_name.insert(name, store.roots.push(copy));
        }
        Ok(Value::UNIT)
    }
}

/// A copy of a ground normal form with no cells among its constructors, so that backtracking cannot change it.
fn lasting_copy(store: &mut Store<'_>, value: Value) -> Computed {
    let holder = store.heap.allocate(Header::new(Kind::Constructor, 0, 1, Builtin::Done as u32));
    holder.set(0, value);
    let (mut unfinished, mut copies) = (vec![holder], FxHashMap::default());
    while let Some(parent) = unfinished.pop() {
        for index in (0..parent.header().short_size()).filter(|&index| !parent.header().is_raw(index)) {
            let field = store.follow(parent.get(index)).filter(|field| !field.is_cell()).ok_or_else(ill_typed)?;
            if let Some(reference) = field.as_kind(Kind::Reference).filter(|it| it.get(1) == Value::UNIT) {
                // From here it can be reached after the level that made it.
                reference.set(1, store.content_of(reference));
                store.heap.write_barrier(reference);
            }
            let copy = field.as_constructor().map_or(field, |original| {
                *copies.entry(original).or_insert_with(|| {
                    let copy = store.heap.copy(original, original.header());
                    unfinished.push(copy);
                    copy.tagged(Tag::Constructor)
                })
            });
            parent.set(index, copy);
        }
    }
    Ok(holder.get(0))
}
