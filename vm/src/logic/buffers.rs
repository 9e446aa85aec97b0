//! Buffers: blocks of items that a program writes to. Backtracking undoes a write, as it does for a reference.
//!
//! # Note [Undoing writes to a buffer]
//! A buffer has one block, and a *log* of what has been overwritten in it, newest first. A reference, its *history*, holds the
//! part of the log that counts in the present branch. The first use after backtracking undoes the rest.
//!
//! A write needs no entry if nothing can come back to see the old item: on the trunk, at the level that made the buffer, or once
//! the log has a *snapshot* of the whole block from this level. A level's entries become one snapshot when they weigh about as much
//! as the block. So a long loop under a `catch` soon runs as fast as one outside, and at most doubles the buffer's memory.

use super::{Chain, Level, Stamp, Store};
use crate::memory::{Element, Header, Heap, Kind, Object, OutOfMemory, Slice, Span, Value, Word};
use std::ops::Range;

const EMPTY_LOG: Value = Value::NIL;

/// A whole buffer, or a *view* of a range of one.
#[derive(Clone, Copy)]
pub(crate) struct Buffer(Object);

impl Buffer {
    pub const BLOCK: usize = Slice::BLOCK;
    pub const LENGTH: usize = Slice::LENGTH;
    /// The length while the log is empty, and otherwise 0. So one comparison lets the usual read through.
    pub const PLAIN_LENGTH: usize = 2;
    /// The stamp under which the block has the right items.
    pub const READABLE: usize = 3;
    /// The stamp under which a write needs no entry.
    pub const WRITABLE: usize = 4;
    const HISTORY: usize = 5;
    const LOG: usize = 6;
    pub const WORDS: usize = 7;

    /// A view has only these two and its length.
    const WHOLE: usize = 0;
    const START: usize = 2;

    #[inline(always)]
    pub fn of(value: Value) -> Option<Buffer> {
        value.as_kind(Kind::Buffer).map(Buffer)
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        self.0.count(Buffer::LENGTH)
    }

    pub fn element(self) -> Element {
        Element::ALL[self.0.header().id() as usize]
    }

    #[inline(always)]
    fn is_view(self) -> bool {
        self.0.header().short_size() != Buffer::WORDS
    }

    /// The whole buffer, and where these items of this one lie in it.
    fn locate(self, range: Range<usize>) -> (Buffer, Range<usize>) {
        let end = range.end.min(self.length());
        let start = range.start.min(end);
        match Buffer::of(self.0.get(Buffer::WHOLE)).filter(|_| self.is_view()) {
            Some(whole) => (whole, self.0.count(Buffer::START) + start..self.0.count(Buffer::START) + end),
            None => (self, start..end),
        }
    }

    /// As much of this range as it has.
    pub fn view(self, range: Range<usize>, heap: &mut Heap) -> Value {
        let (Buffer(whole), range) = self.locate(range);
        let [length, start] = [range.len(), range.start].map(|count| Value::small(count as i64));
        let words = [whole.tagged(Kind::Buffer.tag()), length, start];
        heap.make(Kind::Buffer, whole.header().extra(), whole.header().id(), &words)
    }

    #[inline(always)]
    fn span_as(self, element: Element) -> Span {
        Span::of_block(self.0.get(Buffer::BLOCK), self.length(), element)
    }

    /// For a major collection, which renumbers the stamps.
    pub fn forget_stamps(object: Object) {
        for index in [Buffer::READABLE, Buffer::WRITABLE].into_iter().filter(|_| !Buffer(object).is_view()) {
            if object.get(index) != Stamp::FOREVER.to_value() {
                object.set(index, Stamp::FALLEN.to_value());
            }
        }
    }

    fn set_state(self, span: Span, log: Value, heap: &mut Heap) {
        self.0.set(Buffer::BLOCK, span.block());
        self.0.set(Buffer::LOG, log);
        self.0.set(Buffer::PLAIN_LENGTH, Value::small(if log == EMPTY_LOG { span.length() as i64 } else { 0 }));
        heap.write_barrier(self.0);
    }
}

/// An entry of a log.
#[derive(Clone, Copy)]
struct Entry(Object);

impl Entry {
    /// `()` in a snapshot, whose old item is a whole block.
    const INDEX: usize = 0;
    const OLD: usize = 1;
    const OLDER: usize = 2;
    /// That of all the log from here on.
    const WEIGHT: usize = 3;

    fn of(log: Value) -> Option<Entry> {
        log.as_kind(Kind::Array).map(Entry)
    }

    fn is_snapshot(log: Value) -> bool {
        Entry::of(log).is_some_and(|Entry(entry)| entry.get(Entry::INDEX) == Value::UNIT)
    }

    fn weight(log: Value) -> i64 {
        Entry::of(log).and_then(|Entry(entry)| entry.get(Entry::WEIGHT).as_small()).unwrap_or(0)
    }

    /// A snapshot weighs as much as so many other entries.
    fn snapshot_weight(span: Span) -> i64 {
        4 + span.words() as i64 / 16
    }

    fn push(heap: &mut Heap, log: Value, [index, old]: [Value; 2], weight: i64) -> Value {
        heap.make(Kind::Array, 0, 0, &[index, old, log, Value::small(Entry::weight(log) + weight)])
    }

    fn push_snapshot(heap: &mut Heap, log: Value, snapshot: Span) -> Value {
        Entry::push(heap, log, [Value::UNIT, snapshot.block()], Entry::snapshot_weight(snapshot))
    }

    fn push_item(heap: &mut Heap, log: Value, span: Span, index: usize) -> Value {
        let float = || span.get(index).map(|raw| heap.float(raw.to_float()));
        let old = span.value(index).or_else(float).unwrap_or(Value::UNIT);
        Entry::push(heap, log, [Value::small(index as i64), old], 1)
    }
}

/// Undoes the entries of a log that come before `rest`, which are not used again. Gives the items, perhaps in another block.
fn undo(mut span: Span, mut log: Value, rest: Value, heap: &mut Heap) -> Span {
    while let Some(Entry(entry)) = Entry::of(log).filter(|_| log != rest) {
        let old = entry.get(Entry::OLD);
        match entry.get(Entry::INDEX).as_index() {
            None => span = Span::of_block(old, span.length(), span.element()),
            Some(index) => {
                let raw = old.as_float().filter(|_| span.element() == Element::Float);
                heap.fill_items(span.part(index..index + 1), raw.map_or(old.into(), Word::from_float));
            }
        }
        log = entry.get(Entry::OLDER);
    }
    span
}

impl Store<'_> {
    /// A buffer of the running search over a whole block that nothing else has.
    pub fn new_buffer(&mut self, span: Span) -> Value {
        let history = self.new_reference(EMPTY_LOG);
        self.buffer_over(span, self.search.number, history, self.search.stamps.top)
    }

    /// The same for another search. Any branch of that may see it.
    pub(super) fn new_buffer_for(&mut self, owner: u32, span: Span) -> Value {
        let history = self.heap.make(Kind::Reference, owner, 0, &[Chain::EMPTY.0, EMPTY_LOG]);
        self.buffer_over(span, owner, history, Stamp::FALLEN)
    }

    fn buffer_over(&mut self, span: Span, owner: u32, history: Value, stamp: Stamp) -> Value {
        let (length, stamp) = (Value::small(span.length() as i64), stamp.to_value());
        let words: [Value; Buffer::WORDS] = [span.block(), length, length, stamp, stamp, history, EMPTY_LOG];
        self.heap.make(Kind::Buffer, owner, span.element() as u32, &words)
    }

    pub fn owns_buffer(&self, Buffer(buffer): Buffer) -> bool {
        self.owns(buffer)
    }

    /// The items of a buffer of these elements, if nothing has to be undone first, and if a write needs no entry.
    #[inline(always)]
    pub fn ready_span(&mut self, value: Value, element: Element, writes: bool) -> Option<Span> {
        let Buffer(buffer) = Buffer::of(value)?;
        let holds = |stamp: usize| self.owns(buffer) && buffer.get(stamp) == self.search.stamps.top.to_value();
        let is_whole = buffer.header() == Header::with_low(buffer.header().low(), Buffer::WORDS, element as u32);
        if !is_whole || (writes && !holds(Buffer::WRITABLE)) {
            return None;
        }
        if buffer.get(Buffer::LOG) != EMPTY_LOG {
            holds(Buffer::READABLE).then(|| self.search.depend_on_top())?;
        }
        Some(Buffer(buffer).span_as(element))
    }

    #[inline]
    pub fn span_to_read(&mut self, buffer: Buffer) -> Result<Span, OutOfMemory> {
        let (whole, range) = buffer.locate(0..buffer.length());
        Ok(self.catch_up(whole, false)?.part(range))
    }

    /// These items of a buffer of the running search, once backtracking can restore them.
    pub fn span_to_write(&mut self, buffer: Buffer, range: Range<usize>) -> Result<Span, OutOfMemory> {
        let (whole, range) = buffer.locate(range);
        let (span, top) = (self.catch_up(whole, true)?, self.search.stamps.top.to_value());
        if whole.0.get(Buffer::WRITABLE) != top && !range.is_empty() {
            let (heap, mut log) = (&mut self.heap, whole.0.get(Buffer::LOG));
            if range.len() as i64 > Entry::snapshot_weight(span) {
                let snapshot = heap.copy_of(span)?;
                log = Entry::push_snapshot(heap, log, snapshot);
                whole.0.set(Buffer::WRITABLE, top);
            } else {
                log = range.clone().fold(log, |log, index| Entry::push_item(heap, log, span, index));
            }
            whole.set_state(span, log, heap);
            self.write_reference(history(whole), log);
        }
        Ok(span.part(range))
    }

    /// Undoes what backtracking has taken back, and gives the items. See Note [Undoing writes to a buffer].
    #[inline]
    fn catch_up(&mut self, whole: Buffer, writes: bool) -> Result<Span, OutOfMemory> {
        let ready = self.ready_span(whole.0.tagged(Kind::Buffer.tag()), whole.element(), writes);
        ready.map_or_else(|| self.undo_writes(whole), Ok)
    }

    #[inline(never)]
    fn undo_writes(&mut self, whole: Buffer) -> Result<Span, OutOfMemory> {
        let valid = Some(self.content_of(history(whole))).filter(|&log| Entry::of(log).is_some()).unwrap_or(EMPTY_LOG);
        let span = undo(whole.span_as(whole.element()), whole.0.get(Buffer::LOG), valid, &mut self.heap);
        whole.set_state(span, valid, &mut self.heap);
        self.search.depend_on_top();
        if self.owns(whole.0) {
            let is_writable = self.shorten_log(whole, span)?;
            let top = self.search.stamps.top;
            whole.0.set(Buffer::READABLE, top.to_value());
            whole.0.set(Buffer::WRITABLE, if is_writable { top } else { Stamp::FALLEN }.to_value());
        }
        Ok(span)
    }

    /// Drops or joins the entries of the newest level that has any. Tells whether a write now needs no entry.
    fn shorten_log(&mut self, whole: Buffer, span: Span) -> Result<bool, OutOfMemory> {
        let (history, stamps, heap) = (history(whole), &mut self.search.stamps, &mut self.heap);
        let notes = Chain::of(history).alive(stamps);
        let level = notes.stamp().map_or(Level::TRUNK, Stamp::level);
        // A reference has no content below the level that made it.
        let before = notes.below(level, stamps).content(Kind::ValueNote).unwrap_or(history.get(1));
        let (is_first_level, mut log) = (level == Level::TRUNK || before == Value::UNIT, whole.0.get(Buffer::LOG));
        if is_first_level {
            log = EMPTY_LOG;
        } else if Entry::weight(log) - Entry::weight(before) > 2 * Entry::snapshot_weight(span) {
            let copy = heap.copy_of(span)?;
            let snapshot = undo(copy, log, before, heap);
            log = Entry::push_snapshot(heap, before, snapshot);
        }
        let (holder, index) = notes.boxed().map_or((history, 1), |note| (note, Chain::CONTENT));
        holder.set(index, log);
        heap.write_barrier(holder);
        whole.set_state(span, log, heap);
        Ok(level == stamps.level() && (is_first_level || (log != before && Entry::is_snapshot(log))))
    }
}

fn history(whole: Buffer) -> Object {
    whole.0.get(Buffer::HISTORY).as_other().expect("a whole buffer has a history")
}
