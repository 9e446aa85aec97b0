//! Primitives that take any value apart by its structure.

use super::{Computed, ill_typed, integers};
use crate::heap::{Header, Kind, Object};
use crate::machine::Machine;
use crate::value::Value;
use rustc_hash::FxHashMap;
use tadka_format::{MAX_RAW_FIELDS, Rep};

/// What primitives keep for the whole run.
#[derive(Default)]
pub(crate) struct Remembered {
    /// Room for the digits of two integers.
    pub digits: [Vec<u64>; 2],
    /// How many more constructors the running occurs check may look at.
    pub budget: usize,
    /// The rows of the roots with the variables that have been given a number, which is their index here.
    variables: Vec<usize>,
    globals: FxHashMap<String, usize>,
    pub rewrites: Vec<super::system::Rewrite>,
}

pub(super) fn field_count(value: Value) -> usize {
    value.as_constructor().map_or(0, |object| object.header().short_size())
}

#[inline(always)]
pub(crate) fn is_raw(object: Object, index: usize) -> bool {
    object.header().is(Kind::MixedConstructor) && index < MAX_RAW_FIELDS && object.header().extra() >> index & 1 == 1
}

pub(super) fn same_shape(left: Value, right: Value) -> bool {
    match (left.constructor_number(), left.as_float(), right.as_float()) {
        (Some(number), _, _) => right.constructor_number() == Some(number),
        (_, Some(left), Some(right)) => left == right || left.to_bits() == right.to_bits(),
        _ => left == right || (left.is_pointer() && integers::compare(left, right).is_ok_and(|order| order.is_eq())),
    }
}

pub(super) fn shape_kind(value: Value) -> i64 {
    match value.as_other().map(|object| object.header().kind()) {
        Some(Kind::Float) => 3,
        Some(Kind::Closure) => 4,
        Some(Kind::Reference) => 5,
        None if value.as_char().is_some() => 2,
        None if !value.is_small() => 0,
        _ => 1,
    }
}

impl Machine<'_> {
    /// A field of a constructor as a value: a raw float is given a box.
    #[inline(always)]
    pub fn field(&mut self, object: Object, index: usize) -> Value {
        if is_raw(object, index) { self.heap.float(object.get(index).raw_float()) } else { object.get(index) }
    }

    /// The constructor over fresh variables, unless it has a field that cannot hold one.
    pub(super) fn fresh_shape(&mut self, constructor: u32) -> Computed {
        match self.program.tables.constructor(constructor) {
            Some(fields) if fields.iter().all(|rep| rep == Rep::Any) => Ok(self.with_fresh_fields(constructor)),
            _ => Err(ill_typed()),
        }
    }

    pub(super) fn find_shape(&mut self, module: &str, name: &str) -> Computed {
        let names = self.program.artifact.names();
        let in_module = |number: usize| names.module_of(number) == Some(module);
        match (0..names.constructors.len()).find(|&number| names.constructors[number] == name && in_module(number)) {
            Some(number) => self.fresh_shape(number as u32).map(|shape| self.heap.list([shape].into_iter())),
            None => Ok(Value::NIL),
        }
    }

    pub(super) fn variable_number(&mut self, value: Value) -> Computed {
        let variable = self.unbound(value).ok_or_else(ill_typed)?.as_cell();
        let numbered = &mut self.remembered.variables;
        let number = numbered.iter().position(|&row| self.roots.get(row) == variable).unwrap_or_else(|| {
            numbered.push(self.roots.push(variable));
            numbered.len() - 1
        });
        Ok(Value::small(number as i64))
    }

    pub(super) fn read_global(&mut self, name: &str) -> Value {
        let value = self.remembered.globals.get(name).map(|&row| self.roots.get(row));
        self.heap.list(value.into_iter())
    }

    pub(super) fn write_global(&mut self, name: String, value: Value) -> Computed {
        let copy = self.lasting_copy(value)?;
        match self.remembered.globals.get(&name) {
            Some(&row) => self.roots.set(row, copy),
            None => drop(self.remembered.globals.insert(name, self.roots.push(copy))),
        }
        Ok(Value::UNIT)
    }

    /// A copy of a ground normal form with no cells among its constructors, so that backtracking cannot change it.
    fn lasting_copy(&mut self, value: Value) -> Computed {
        let holder = self.heap.allocate(Header::new(Kind::Constructor, 0, 1, tadka_format::Builtin::Done as u32));
        holder.set(0, value);
        let (mut unfinished, mut copies) = (vec![holder], FxHashMap::default());
        while let Some(parent) = unfinished.pop() {
            for index in (0..parent.header().short_size()).filter(|&index| !is_raw(parent, index)) {
                let field = self.follow(parent.get(index)).filter(|field| !field.is_cell()).ok_or_else(ill_typed)?;
                if let Some(reference) = field.as_kind(Kind::Reference).filter(|it| it.get(1) == Value::UNIT) {
                    // From here it can be reached after the level that made it.
                    reference.set(1, self.content_of(reference));
                    self.heap.note_write(reference);
                }
                let copy = field.as_constructor().map_or(field, |original| {
                    *copies.entry(original).or_insert_with(|| {
                        let copy = self.heap.allocate(original.header());
                        (0..original.header().short_size()).for_each(|index| copy.set(index, original.get(index)));
                        unfinished.push(copy);
                        copy.tagged(Value::CONSTRUCTOR_TAG)
                    })
                });
                parent.set(index, copy);
            }
        }
        Ok(holder.get(0))
    }
}
