//! Between the heap and the plain data that the host's operations take and give.

use super::{Computed, ill_typed, integers};
use crate::host::{Datum, Stop, codes_of_name, name_from_codes};
use crate::logic::Store;
use crate::memory::{CONS_WORDS, Element, Heap, Kind, Slice, Sort, Value, WORD};
use tadka_format::{Builtin, Immediate};

/// The evaluated items of a list in normal form.
pub(crate) fn items(store: &mut Store<'_>, list: Value) -> Result<Vec<Value>, Stop> {
    spine(store, list)?.into_iter().map(|item| store.follow(item).ok_or_else(ill_typed)).collect()
}

/// The items of a list whose cells are evaluated, as they are.
pub(super) fn spine(store: &mut Store<'_>, mut list: Value) -> Result<Vec<Value>, Stop> {
    const SHORT_LIST: usize = 32;
    // A list with more cells than the heap has words is a ring.
    let (mut items, most) = (Vec::with_capacity(SHORT_LIST), store.heap.used());
    loop {
        let evaluated = store.follow(list).ok_or_else(ill_typed)?;
        if evaluated == Value::NIL {
            return Ok(items);
        }
        let (head, tail) = evaluated.as_cons().filter(|_| items.len() < most).ok_or_else(ill_typed)?;
        items.push(head);
        list = tail;
    }
}

/// A string in normal form. A surrogate becomes the replacement character.
pub(crate) fn text(store: &mut Store<'_>, string: Value) -> Result<String, Stop> {
    string_of(&items(store, string)?).ok_or_else(ill_typed)
}

pub(super) fn string_of(characters: &[Value]) -> Option<String> {
    characters.iter().map(|it| Some(char::from_u32(it.as_char()?).unwrap_or(char::REPLACEMENT_CHARACTER))).collect()
}

pub(super) fn datum(store: &mut Store<'_>, value: Value) -> Result<Datum, Stop> {
    if let Some(span) = Slice::span_of(value, Element::Byte) {
        return Ok(Datum::Bytes(span.bytes().to_vec()));
    }
    if value != Value::NIL && value.as_cons().is_none() {
        return scalar(value);
    }
    let items = items(store, value)?;
    match items.first() {
        Some(first) if first.as_char().is_some() => {
            let codes = items.into_iter().map(Value::as_char).collect::<Option<Vec<_>>>().ok_or_else(ill_typed)?;
            Ok(Datum::Name(name_from_codes(&codes)))
        }
        _ => items.into_iter().map(scalar).collect::<Result<_, _>>().map(Datum::List),
    }
}

/// The host's data are only a few levels deep.
pub(super) fn value_of(heap: &mut Heap, datum: &Datum) -> Computed {
    Ok(match datum {
        Datum::Unit => Value::UNIT,
        Datum::Bool(truth) => Value::bool(*truth),
        Datum::Int(number) => integers::from_big(heap, &(*number).into()),
        Datum::Char(code) => Value::char(*code),
        Datum::Text(text) => heap.string(text),
        Datum::Name(name) => heap.list(codes_of_name(name).into_iter().map(Value::char)),
        Datum::List(items) => {
            let items: Vec<Value> = items.iter().map(|item| value_of(heap, item)).collect::<Result<_, _>>()?;
            heap.list(items.into_iter())
        }
        Datum::Pair(first, second) => {
            let fields = [value_of(heap, first)?, value_of(heap, second)?];
            heap.construct(Builtin::Pair, &fields)
        }
        Datum::Bytes(bytes) => heap.slice_of_bytes(Sort::Bytes, bytes)?,
    })
}

/// No more words than this are needed for its value.
pub(super) fn most_words(datum: &Datum) -> usize {
    match datum {
        Datum::Unit | Datum::Bool(_) | Datum::Char(_) => 0,
        Datum::Int(_) => 2,
        Datum::Text(text) => CONS_WORDS * text.chars().count(),
        Datum::Name(name) => CONS_WORDS * name.len(),
        Datum::List(items) => items.iter().map(|item| CONS_WORDS + most_words(item)).sum(),
        Datum::Pair(first, second) => CONS_WORDS + most_words(first) + most_words(second),
        Datum::Bytes(bytes) => Element::Byte.words(bytes.len()) + Slice::WORDS + 2,
    }
}

fn scalar(value: Value) -> Result<Datum, Stop> {
    Ok(match (value, value.as_char()) {
        (_, Some(code)) => Datum::Char(code),
        (Value::UNIT, _) => Datum::Unit,
        (Value::TRUE | Value::FALSE, _) => Datum::Bool(value == Value::TRUE),
        _ => Datum::Int(saturated(value)?),
    })
}

pub(super) fn block_byte(block: Value, index: Value) -> Option<Value> {
    let (block, index) = (block.as_kind(Kind::Bytes)?, usize::try_from(index.as_small()?).ok()?);
    let word = (index / WORD < block.header().size()).then(|| block.word(index / WORD))?;
    Some(Value::small(word.bits().to_ne_bytes()[index % WORD].into()))
}

/// The character with this code, or the nearest.
pub(super) fn character(code: i64) -> Value {
    Value::char(code.clamp(0, Immediate::MAX_CHAR.into()) as u32)
}

/// An integer, or the nearest that 64 bits can hold.
pub(super) fn saturated(value: Value) -> Result<i64, Stop> {
    if let Some(small) = value.as_small() {
        return Ok(small);
    }
    let number = integers::to_big(value)?;
    Ok(i64::try_from(&number).unwrap_or(if number < 0.into() { i64::MIN } else { i64::MAX }))
}
