//! Primitives that take any value apart by its structure.

use super::{Computed, ill_typed, integers, slices, text};
use crate::logic::Store;
use crate::memory::{Heap, Kind, Object, Shape, Slice, Value};
use tadka_format::Rep;

pub(super) fn field_count(value: Value) -> usize {
    value.as_constructor().map_or(0, |object| object.header().short_size())
}

/// A field of a constructor as a value: a raw float is given a box.
#[inline(always)]
pub(crate) fn field(heap: &mut Heap, object: Object, index: usize) -> Value {
    if object.header().is_raw(index) { heap.float(object.word(index).to_float()) } else { object.get(index) }
}

/// The list of the items of a lazy vector, if this is one. See Note [Lazy vectors] in the library.
pub(crate) fn items_of_vector(store: &mut Store<'_>, value: Value) -> Option<Value> {
    let pair =
        value.as_constructor().filter(|it| it.header().is(Kind::Constructor) && it.header().short_size() == 2)?;
    let is_vector = store.program.constructor_name(pair.header().id()) == "Vector"
        && store.follow(pair.get(1))?.as_kind(Kind::LazySlice).is_some();
    is_vector.then(|| pair.get(0))
}

pub(super) fn same_shape(left: Value, right: Value) -> bool {
    match (left.constructor_number(), left.as_float(), right.as_float()) {
        (Some(number), _, _) => right.constructor_number() == Some(number),
        (_, Some(left), Some(right)) => left == right || left.to_bits() == right.to_bits(),
        _ if Slice::of(left).is_some() => slices::are_same(left, right),
        _ => left == right || (left.is_pointer() && integers::compare(left, right).is_ok_and(|order| order.is_eq())),
    }
}

/// The numbers are those of the primitive `shapeKind`, whose operand is evaluated.
pub(super) fn shape_kind(store: &mut Store<'_>, value: Value) -> i64 {
    match value.shape() {
        Shape::Constructor if items_of_vector(store, value).is_some() => 6,
        Shape::Constructor | Shape::Unevaluated | Shape::Variable => 0,
        Shape::Integer => 1,
        Shape::Char => 2,
        Shape::Float => 3,
        Shape::Function => 4,
        Shape::Reference => 5,
        Shape::Slice => 6,
    }
}

/// The constructor over fresh variables, unless it has a field that cannot hold one.
pub(super) fn fresh_shape(store: &mut Store<'_>, constructor: u32) -> Computed {
    match store.program.tables.constructor(constructor) {
        Some(fields) if fields.iter().all(|rep| rep == Rep::Any) => Ok(store.with_fresh_fields(constructor, false)),
        _ => Err(ill_typed()),
    }
}

pub(super) fn find_shape(store: &mut Store<'_>, module: Value, name: Value) -> Computed {
    let (module, name, names) = (text(store, module)?, text(store, name)?, store.program.artifact.names());
    let is_wanted = |&number: &usize| names.constructors[number] == name && names.module_of(number) == Some(&module);
    let Some(number) = (0..names.constructors.len()).find(is_wanted) else { return Ok(Value::NIL) };
    let shape = fresh_shape(store, number as u32)?;
    Ok(store.heap.list([shape].into_iter()))
}
