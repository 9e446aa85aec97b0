//! Primitives on slices: making them from lists and from each other, and taking their items.

use super::terms::same_shape;
use super::{Computed, Context, data, ill_typed, integers};
use crate::host::Stop;
use crate::memory::{CONS_WORDS, Element, Heap, Kind, OutOfMemory, Shape, Slice, Sort, Span, Value, WORD, Word};
use std::ops::Range;

/// Work on so many words counts as a step.
const WORDS_PER_STEP: usize = 64;

impl From<OutOfMemory> for Stop {
    fn from(_: OutOfMemory) -> Stop {
        Stop::HEAP_LIMIT
    }
}

/// That of a slice or a buffer.
#[inline(always)]
pub(crate) fn length(value: Value) -> Option<Value> {
    let object = value.as_other()?;
    matches!(object.header().kind(), Kind::Slice | Kind::LazySlice | Kind::Buffer).then(|| object.get(Slice::LENGTH))
}

/// A count or a position. One that is negative becomes 0.
pub(super) fn count(value: Value) -> Result<usize, Stop> {
    Ok(usize::try_from(data::saturated(value)?.max(0)).unwrap_or(usize::MAX))
}

pub(super) fn checked_index(index: Value, length: usize) -> Result<usize, Stop> {
    match index.as_index().filter(|&index| index < length) {
        Some(index) => Ok(index),
        None if index.shape() != Shape::Integer => Err(ill_typed()),
        None => {
            let shown = index.as_small().map_or(String::new(), |index| format!("{index} "));
            Err(Stop::Raise(format!("the index {shown}is out of range: the length is {length}")))
        }
    }
}

pub(super) fn sort(number: Value) -> Result<Sort, Stop> {
    Sort::numbered(number).ok_or_else(ill_typed)
}

/// Whether two values are slices of one sort with the same items. The items of a lazy one play no part: see
/// Note [Lazy vectors] in the library.
pub(super) fn are_same(left: Value, right: Value) -> bool {
    let Some((left, right)) = Slice::of(left).zip(Slice::of(right)) else { return false };
    let (lhs, rhs) = (left.span(), right.span());
    let same_items = |is_same: fn(Span, Span, usize) -> Option<bool>| {
        lhs.length() == rhs.length() && (0..lhs.length()).all(|index| is_same(lhs, rhs, index) == Some(true))
    };
    left.sort() == right.sort()
        && match lhs.element() {
            Element::Value => true,
            Element::Byte => lhs.bytes() == rhs.bytes(),
            Element::Int => same_items(|lhs, rhs, index| Some(same_shape(lhs.value(index)?, rhs.value(index)?))),
            Element::Float => same_items(|lhs, rhs, index| {
                let (lhs, rhs) = (lhs.get(index)?, rhs.get(index)?);
                Some(lhs == rhs || lhs.to_float() == rhs.to_float())
            }),
        }
}

/// An item as the user sees it. That of a text is a byte.
pub(super) fn item_value(heap: &mut Heap, slice: Slice, index: usize) -> Option<Value> {
    let span = slice.span();
    Some(match slice.sort() {
        Sort::Values | Sort::Ints | Sort::Bytes | Sort::Text => span.value(index)?,
        Sort::Chars => data::character(span.value(index)?.as_small()?),
        Sort::Bools => Value::bool(span.value(index)? != Value::small(0)),
        Sort::Floats => heap.float(span.get(index)?.to_float()),
    })
}

/// What a block holds for such an item.
fn item_word(sort: Sort, item: Value) -> Option<Word> {
    Some(match sort {
        Sort::Values => item.into(),
        Sort::Ints => Some(item).filter(|item| item.shape() == Shape::Integer)?.into(),
        Sort::Chars => Value::small(item.as_char()?.into()).into(),
        Sort::Bools => Value::small((item == Value::TRUE).into()).into(),
        Sort::Floats => Word::from_float(item.as_float()?),
        Sort::Bytes | Sort::Text => lowest_byte(item)?.into(),
    })
}

/// A small integer with the same lowest byte as any integer.
pub(super) fn lowest_byte(number: Value) -> Option<Value> {
    if number.is_small() {
        return Some(number);
    }
    Some(Value::small(u8::try_from(integers::to_big(number).ok()? & dashu_int::IBig::from(u8::MAX)).ok()?.into()))
}

/// A slice of these items. Those of a text are characters, of which a surrogate becomes the replacement character.
pub(super) fn of_items(heap: &mut Heap, sort: Sort, items: &[Value]) -> Computed {
    if sort == Sort::Text {
        let text = data::string_of(items).ok_or_else(ill_typed)?;
        return Ok(heap.slice_of_bytes(sort, text.as_bytes())?);
    }
    let words = items.iter().map(|&item| item_word(sort, item)).collect::<Option<Vec<_>>>().ok_or_else(ill_typed)?;
    let span = heap.new_block(sort.element(), words.len())?;
    words.into_iter().enumerate().for_each(|(index, word)| _ = span.set(index, word));
    heap.note_writes(span);
    Ok(heap.slice(sort, span))
}

impl Context<'_, '_> {
    /// Counts work on so many words as steps, before it is done.
    pub(super) fn charge_words(&mut self, words: usize) -> Result<(), Stop> {
        if words < WORDS_PER_STEP { Ok(()) } else { self.meter.take_steps(words / WORDS_PER_STEP, self.host) }
    }

    /// Refuses a block that would pass a limit.
    pub(super) fn admit_block(&mut self, element: Element, length: usize) -> Result<(), Stop> {
        let words = element.words(length);
        if words > Heap::MOST_BLOCK || words > isize::MAX as usize / WORD {
            return Err(Stop::Limit("size of an array"));
        }
        self.collector.policy.admit_block(words, &self.store.heap, self.host)?;
        self.charge_words(words)
    }

    /// A block whose items the caller must set at once.
    pub(super) fn new_block(&mut self, element: Element, length: usize) -> Result<Span, Stop> {
        self.admit_block(element, length)?;
        Ok(self.store.heap.new_block(element, length)?)
    }

    pub(super) fn slice_of_bytes(&mut self, sort: Sort, bytes: &[u8]) -> Computed {
        self.admit_block(Element::Byte, bytes.len())?;
        Ok(self.store.heap.slice_of_bytes(sort, bytes)?)
    }

    pub(crate) fn item(&mut self, slice: Value, index: Value, element: Element) -> Result<Word, Stop> {
        let span = Slice::span_of(slice, element).ok_or_else(ill_typed)?;
        span.get(checked_index(index, span.length())?).ok_or_else(ill_typed)
    }

    pub(crate) fn subslice(&mut self, slice: Value, from: Value, to: Value) -> Computed {
        let (slice, range): (_, Range<usize>) = (Slice::of(slice).ok_or_else(ill_typed)?, count(from)?..count(to)?);
        Ok(self.store.heap.slice(slice.sort(), slice.span().part(range)))
    }

    /// A slice of the items of a list, last to first.
    pub(super) fn pack(&mut self, sort: Sort, reversed: Value) -> Computed {
        let mut items = data::spine(self.store, reversed)?;
        items.reverse();
        if sort != Sort::Values {
            for item in &mut items {
                *item = self.store.follow(*item).filter(|item| !item.is_cell()).ok_or_else(ill_typed)?;
            }
        }
        self.admit_block(sort.element(), items.len())?;
        of_items(&mut self.store.heap, sort, &items)
    }

    /// The list of the items of a slice. Those of a text or a byte string are characters here.
    pub(super) fn unpack(&mut self, slice: Value) -> Computed {
        let slice = Slice::of(slice).ok_or_else(ill_typed)?;
        let span = slice.span();
        // A float needs a box too.
        self.admit_result(span.length().saturating_mul(CONS_WORDS + 2))?;
        self.charge_words(span.length())?;
        let heap = &mut self.store.heap;
        let items: Option<Vec<Value>> = match slice.sort() {
            Sort::Text => return Ok(heap.string(&String::from_utf8_lossy(span.bytes()))),
            Sort::Bytes => Some(span.bytes().iter().map(|&byte| Value::char(byte.into())).collect()),
            _ => (0..span.length()).map(|index| item_value(heap, slice, index)).collect(),
        };
        Ok(heap.list(items.ok_or_else(ill_typed)?.into_iter()))
    }

    /// The slices of a list one after another, last to first, in a new block.
    pub(super) fn join(&mut self, sort: Sort, reversed: Value) -> Computed {
        let parts = data::items(self.store, reversed)?.into_iter().map(|part| Slice::span_of(part, sort.element()));
        let parts = parts.collect::<Option<Vec<_>>>().ok_or_else(ill_typed)?;
        let length = parts.iter().fold(0_usize, |length, part| length.saturating_add(part.length()));
        let joined = self.new_block(sort.element(), length)?;
        parts.into_iter().rfold(0, |start, part| {
            self.store.heap.copy_items(joined.part(start..length), part);
            start + part.length()
        });
        Ok(self.store.heap.slice(sort, joined))
    }

    pub(super) fn repeat(&mut self, times: Value, slice: Value) -> Computed {
        let slice = Slice::of(slice).ok_or_else(ill_typed)?;
        let (once, length) = (slice.span(), slice.span().length().saturating_mul(count(times)?));
        let whole = self.new_block(once.element(), length)?;
        self.store.heap.copy_items(whole, once);
        let mut filled = once.length();
        while filled < length {
            self.store.heap.copy_items(whole.part(filled..length), whole.part(0..filled));
            filled = filled.saturating_mul(2);
        }
        Ok(self.store.heap.slice(slice.sort(), whole))
    }

    /// The same items as another sort of the same elements.
    pub(super) fn with_sort(&mut self, sort: Sort, slice: Value) -> Computed {
        let span = Slice::span_of(slice, sort.element()).ok_or_else(ill_typed)?;
        Ok(self.store.heap.slice(sort, span))
    }
}
