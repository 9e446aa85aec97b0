//! Blocks of items, and the slices that give a program its texts, byte strings and vectors.
//!
//! A block is an [`Kind::Array`] of values or the raw [`Kind::Bytes`]. A program never holds one itself. It holds a slice, which
//! never changes, or a buffer, and only the machine makes those. So their ranges always lie inside their blocks.

use super::large::LEAST_LARGE;
use super::{Header, Heap, Kind, Object, OutOfMemory, Tag, Value, WORD, Word};
pub(crate) use crate::host::typing::Items as Sort;
use std::ops::Range;

/// How a block holds its items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    /// Any value, evaluated or not.
    Value,
    /// An integer. Only a long one is a pointer.
    Int,
    Byte,
    Float,
}

impl Element {
    pub const ALL: [Element; 4] = [Element::Value, Element::Int, Element::Byte, Element::Float];

    /// The words of a block of so many items.
    pub fn words(self, length: usize) -> usize {
        if self == Element::Byte { length.div_ceil(WORD) } else { length }
    }

    #[inline(always)]
    fn bytes(self) -> usize {
        if self == Element::Byte { 1 } else { WORD }
    }

    fn block_kind(self) -> Kind {
        match self {
            Element::Value | Element::Int => Kind::Array,
            Element::Byte | Element::Float => Kind::Bytes,
        }
    }

    pub const fn slice_kind(self) -> Kind {
        if matches!(self, Element::Value) { Kind::LazySlice } else { Kind::Slice }
    }
}

impl Sort {
    const ALL: [Sort; 7] = [Sort::Values, Sort::Ints, Sort::Chars, Sort::Bools, Sort::Floats, Sort::Bytes, Sort::Text];

    pub fn numbered(number: Value) -> Option<Sort> {
        Sort::ALL.get(number.as_index()?).copied()
    }

    pub fn element(self) -> Element {
        match self {
            Sort::Values => Element::Value,
            Sort::Ints | Sort::Chars => Element::Int,
            Sort::Bools | Sort::Bytes | Sort::Text => Element::Byte,
            Sort::Floats => Element::Float,
        }
    }
}

/// Some items of a block.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    block: Object,
    start: usize,
    length: usize,
    element: Element,
}

impl Span {
    /// The first items of a block that was made for at least so many.
    #[inline(always)]
    pub fn of_block(block: Value, length: usize, element: Element) -> Span {
        debug_assert!(
            block.as_kind(element.block_kind()).is_some_and(|it| it.header().size() >= element.words(length))
        );
        // SAFETY: a block has this tag.
        Span { block: unsafe { block.assume_tagged(Tag::Other) }, start: 0, length, element }
    }

    #[inline(always)]
    pub fn block(self) -> Value {
        self.block.tagged(Tag::Other)
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        self.length
    }

    pub fn element(self) -> Element {
        self.element
    }

    pub fn words(self) -> usize {
        self.element.words(self.length)
    }

    pub fn fills_its_block(self) -> bool {
        self.start == 0 && self.words() == self.block.header().size()
    }

    /// As much of this range as it has.
    #[inline(always)]
    pub fn part(self, range: Range<usize>) -> Span {
        let end = range.end.min(self.length);
        let start = range.start.min(end);
        Span { start: self.start + start, length: end - start, ..self }
    }

    #[inline(always)]
    fn address(self) -> *mut u8 {
        std::ptr::with_exposed_provenance_mut(self.block.address() + WORD + self.start * self.element.bytes())
    }

    /// An item as a register holds it: a byte as an integer, and a float raw.
    #[inline(always)]
    pub fn get(self, index: usize) -> Option<Word> {
        (index < self.length).then(|| match self.element {
            // SAFETY: the index lies inside the span, and so inside the block.
            Element::Byte => Value::small(unsafe { self.address().add(index).read() }.into()).into(),
            Element::Value | Element::Int | Element::Float => self.block.word(self.start + index),
        })
    }

    /// The same for an item that is no float.
    pub fn value(self, index: usize) -> Option<Value> {
        // SAFETY: every other item is a value.
        self.get(index).filter(|_| self.element != Element::Float).map(|word| unsafe { word.assume_value() })
    }

    /// Writes an item with no barrier, unless the index is out of range. A byte is the lowest of a small integer.
    #[inline(always)]
    pub fn set(self, index: usize, item: Word) -> Option<()> {
        (index < self.length).then(|| match self.element {
            // SAFETY: as in `get`.
            Element::Byte => unsafe { self.address().add(index).write((item.bits() >> 1) as u8) },
            Element::Value | Element::Int | Element::Float => self.block.set(self.start + index, item),
        })
    }

    /// The bytes of its items. Nothing may write to the block while they are in use.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the span lies inside the block, all of whose items have been set.
        unsafe { std::slice::from_raw_parts(self.address(), self.length * self.element.bytes()) }
    }
}

/// A range of a block that never changes.
#[derive(Clone, Copy)]
pub(crate) struct Slice(Object);

impl Slice {
    pub const BLOCK: usize = 0;
    /// A buffer has its length in the same word.
    pub const LENGTH: usize = 1;
    pub const START: usize = 2;
    pub const WORDS: usize = 3;

    #[inline(always)]
    pub fn of(value: Value) -> Option<Slice> {
        value.as_other().filter(|it| it.header().is(Kind::Slice) || it.header().is(Kind::LazySlice)).map(Slice)
    }

    /// The items of a slice of these elements.
    #[inline(always)]
    pub fn span_of(value: Value, element: Element) -> Option<Span> {
        let slice = value.as_other().filter(|object| object.header().low() == Slice::low_header(element))?;
        Some(Slice(slice).span_as(element))
    }

    pub const fn low_header(element: Element) -> u32 {
        Header::low_for(element.slice_kind(), element as u32)
    }

    #[inline(always)]
    pub fn header(self) -> Header {
        self.0.header()
    }

    pub fn sort(self) -> Sort {
        Sort::ALL[self.0.header().id() as usize]
    }

    #[inline(always)]
    pub fn span(self) -> Span {
        self.span_as(Element::ALL[self.0.header().extra() as usize % Element::ALL.len()])
    }

    #[inline(always)]
    fn span_as(self, element: Element) -> Span {
        let whole = Span::of_block(self.0.get(Slice::BLOCK), 0, element);
        Span { start: self.0.count(Slice::START), length: self.0.count(Slice::LENGTH), ..whole }
    }

    /// Sets the words of a new slice.
    #[inline(always)]
    pub fn fill(object: Object, span: Span) -> Value {
        object.set(Slice::BLOCK, span.block());
        object.set(Slice::LENGTH, Value::small(span.length as i64));
        object.set(Slice::START, Value::small(span.start as i64));
        object.tagged(Tag::Other)
    }
}

impl Heap {
    /// The most words of a block, as a header can count them.
    pub const MOST_BLOCK: usize = u32::MAX as usize;

    /// A block whose items the caller must set before the next poll.
    pub fn new_block(&mut self, element: Element, length: usize) -> Result<Span, OutOfMemory> {
        let words = element.words(length);
        if words < LEAST_LARGE {
            return Ok(self.new_young_block(element, length));
        }
        let block = self.allocate_large(element.block_kind(), words)?;
        Ok(Span { block, start: 0, length, element })
    }

    /// The same among the young objects whatever its size, so that setting its items needs no barrier.
    fn new_young_block(&mut self, element: Element, length: usize) -> Span {
        let words = element.words(length);
        let block = self.allocate(Header::new(element.block_kind(), 0, words, 0));
        if words > 0 {
            block.set(words - 1, Value::UNIT);
        }
        Span { block, start: 0, length, element }
    }

    pub fn slice(&mut self, sort: Sort, span: Span) -> Value {
        assert_eq!(sort.element(), span.element);
        let header = Header::with_low(Slice::low_header(span.element), Slice::WORDS, sort as u32);
        Slice::fill(self.allocate(header), span)
    }

    pub fn slice_of_bytes(&mut self, sort: Sort, bytes: &[u8]) -> Result<Value, OutOfMemory> {
        let span = self.new_block(Element::Byte, bytes.len())?;
        // SAFETY: the block is new, and has room for just so many bytes.
        unsafe { span.address().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        Ok(self.slice(sort, span))
    }

    /// A block of the same items, which may be changed with no barrier until the next poll.
    pub fn young_copy_of(&mut self, span: Span) -> Span {
        let copy = self.new_young_block(span.element, span.length);
        self.copy_items(copy, span);
        copy
    }

    pub fn copy_of(&mut self, span: Span) -> Result<Span, OutOfMemory> {
        let copy = self.new_block(span.element, span.length)?;
        self.copy_items(copy, span);
        Ok(copy)
    }

    /// Copies as many items as both have. They may overlap.
    pub fn copy_items(&mut self, target: Span, source: Span) {
        assert_eq!(target.element, source.element);
        let target = target.part(0..source.length);
        // SAFETY: both spans have so many items.
        unsafe { target.address().copy_from(source.address(), target.length * target.element.bytes()) };
        self.note_writes(target);
    }

    pub fn fill_items(&mut self, target: Span, item: Word) {
        (0..target.length).for_each(|index| _ = target.set(index, item));
        if target.value(0).is_some_and(Value::is_pointer) {
            self.note_writes(target);
        }
    }

    /// The write barrier for the items of a span.
    pub fn note_writes(&mut self, span: Span) {
        match span.block.header() {
            header if !header.is(Kind::Array) => {}
            header if header.is_large() => self.large.note_writes(span.block, span.start..span.start + span.length),
            _ => self.write_barrier(span.block),
        }
    }
}
