//! Primitives on buffers.

use super::slices::{checked_index, count, lowest_byte};
use super::{Computed, Context, ill_typed};
use crate::host::Stop;
use crate::logic::Buffer;
use crate::memory::{Element, Shape, Slice, Sort, Span, Value, Word};
use std::ops::Range;

pub(super) fn buffer_of(value: Value, element: Element) -> Result<Buffer, Stop> {
    Buffer::of(value).filter(|buffer| buffer.element() == element).ok_or_else(ill_typed)
}

fn any_buffer(value: Value) -> Result<Buffer, Stop> {
    Buffer::of(value).ok_or_else(ill_typed)
}

impl Context<'_, '_> {
    /// What a block of these elements holds for a value, which is evaluated unless they are lazy.
    fn stored(&mut self, item: Value, element: Element) -> Result<Word, Stop> {
        let mut evaluated = || self.store.follow(item).filter(|item| !item.is_cell());
        let word = match element {
            Element::Value => Some(item.into()),
            Element::Int => evaluated().filter(|item| item.shape() == Shape::Integer).map(Word::from),
            Element::Byte => evaluated().and_then(lowest_byte).map(Word::from),
            Element::Float => evaluated().and_then(Value::as_float).map(Word::from_float),
        };
        word.ok_or_else(ill_typed)
    }

    pub(super) fn span_to_write(&mut self, buffer: Buffer, range: Range<usize>) -> Result<Span, Stop> {
        if !self.store.owns_buffer(buffer) {
            return Err(Stop::Raise("an encapsulated search cannot write to a mutable vector from outside".into()));
        }
        Ok(self.store.span_to_write(buffer, range)?)
    }

    pub(super) fn new_buffer(&mut self, sort: Sort, length: Value, item: Value) -> Computed {
        let item = self.stored(item, sort.element())?;
        let span = self.new_block(sort.element(), count(length)?)?;
        self.store.heap.fill_items(span, item);
        Ok(self.store.new_buffer(span))
    }

    pub(super) fn view_buffer(&mut self, buffer: Value, from: Value, to: Value) -> Computed {
        Ok(any_buffer(buffer)?.view(count(from)?..count(to)?, &mut self.store.heap))
    }

    pub(crate) fn read_item(&mut self, buffer: Value, index: Value, element: Element) -> Result<Word, Stop> {
        let span = self.store.span_to_read(buffer_of(buffer, element)?)?;
        span.get(checked_index(index, span.length())?).ok_or_else(ill_typed)
    }

    pub(crate) fn write_item(&mut self, buffer: Value, index: Value, item: Value, element: Element) -> Computed {
        let item = self.stored(item, element)?;
        self.write_word(buffer, index, item, element)
    }

    pub(crate) fn write_float(&mut self, buffer: Value, index: Value, item: f64) -> Computed {
        self.write_word(buffer, index, Word::from_float(item), Element::Float)
    }

    fn write_word(&mut self, buffer: Value, index: Value, item: Word, element: Element) -> Computed {
        let buffer = buffer_of(buffer, element)?;
        let index = checked_index(index, buffer.length())?;
        let span = self.span_to_write(buffer, index..index + 1)?;
        self.store.heap.fill_items(span, item);
        Ok(Value::UNIT)
    }

    pub(super) fn fill_buffer(&mut self, buffer: Value, item: Value) -> Computed {
        let buffer = any_buffer(buffer)?;
        let item = self.stored(item, buffer.element())?;
        self.charge_words(buffer.element().words(buffer.length()))?;
        let span = self.span_to_write(buffer, 0..buffer.length())?;
        self.store.heap.fill_items(span, item);
        Ok(Value::UNIT)
    }

    /// The source is a slice or a buffer.
    pub(super) fn copy_items(&mut self, target: Value, source: Value) -> Computed {
        let target = any_buffer(target)?;
        let source = match Slice::span_of(source, target.element()) {
            Some(span) => span,
            None => self.store.span_to_read(buffer_of(source, target.element())?)?,
        };
        self.charge_words(source.words())?;
        let span = self.span_to_write(target, 0..source.length())?;
        self.store.heap.copy_items(span, source);
        Ok(Value::UNIT)
    }

    pub(super) fn freeze(&mut self, sort: Sort, buffer: Value) -> Computed {
        let span = self.store.span_to_read(buffer_of(buffer, sort.element())?)?;
        self.admit_block(span.element(), span.length())?;
        let copy = self.store.heap.copy_of(span)?;
        Ok(self.store.heap.slice(sort, copy))
    }
}
