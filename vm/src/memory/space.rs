//! Spaces: runs of words that are filled from the start.

use super::{Header, Object, Value};
use crate::host::{PageSource, Pages};
use std::ops::Range;

pub(crate) const WORD: usize = size_of::<u64>();
/// The most words that are not worth asking the host for.
pub(super) const SMALL_BLOCK: usize = 1 << 16;

/// The words of a block after the end of its space.
const MARGIN: usize = 4;

/// The host refused more memory, or a limit on it was reached.
#[derive(Debug)]
pub(crate) struct OutOfMemory;

pub(super) fn block(words: usize, source: PageSource) -> Result<Pages, OutOfMemory> {
    if words <= SMALL_BLOCK { Ok(Pages::small(words)) } else { source(words).ok_or(OutOfMemory) }
}

/// The address of the first free word of a space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(crate) struct Bump(usize);

impl Bump {
    #[cfg(feature = "profile")]
    #[inline(always)]
    pub fn address(self) -> usize {
        self.0
    }

    /// The first free word after an object with this many words after its header.
    #[inline(always)]
    pub fn after(self, size: usize) -> Bump {
        Bump(self.0 + (size + 1) * WORD)
    }

    /// Starts an object here.
    ///
    /// # Safety
    /// This is the first free word of a space, which has room for all that the header counts.
    #[inline(always)]
    pub unsafe fn place(self, header: Header) -> Object {
        // SAFETY: the caller promises the room.
        let object = unsafe { Object::at(self.0) };
        object.set_header(header);
        object
    }
}

/// The start of an object of some space, or the end of its objects.
#[derive(Clone, Copy)]
pub(crate) struct Cursor(Bump);

#[inline(never)]
fn unusual_size(header: Header) -> usize {
    header.size()
}

/// A part of some [`Pages`], which the heap keeps for as long as the space is in use.
#[derive(Clone, Copy)]
pub(crate) struct Space {
    pub start: usize,
    pub bytes: usize,
    pub next: Bump,
}

impl Space {
    /// A block for a space of so many words.
    pub(super) fn block(words: usize, source: PageSource) -> Result<Pages, OutOfMemory> {
        block(words.saturating_add(MARGIN), source)
    }

    /// The same, for a space that cannot be done without.
    pub(super) fn needed_block(words: usize, source: PageSource) -> Pages {
        Space::block(words, source).unwrap_or_else(|OutOfMemory| Pages::small(words + MARGIN))
    }

    /// An empty space over such a block.
    pub(super) fn over(pages: &Pages) -> Space {
        assert!(pages.words() >= MARGIN);
        Space { start: pages.start(), next: Bump(pages.start()), bytes: (pages.words() - MARGIN) * WORD }
    }

    /// The words that it has room for, used or not.
    pub fn capacity(&self) -> usize {
        self.bytes / WORD
    }

    #[inline(always)]
    pub fn contains(&self, address: usize) -> bool {
        address.wrapping_sub(self.start) < self.bytes
    }

    /// The place this many words from the start.
    pub(super) fn offset(&self, words: usize) -> Bump {
        Bump(self.start + words * WORD)
    }

    pub fn used(&self) -> usize {
        (self.next.0 - self.start) / WORD
    }

    /// The addresses of the last so many words that are in use. It need not start with an object.
    pub fn newest(&self, words: usize) -> Range<usize> {
        self.next.0 - words.min(self.used()) * WORD..self.next.0
    }

    pub fn clear(&mut self) {
        self.next = Bump(self.start);
    }

    /// Starts an object, if there is room for it.
    #[inline(always)]
    pub fn try_place(&mut self, header: Header) -> Option<Object> {
        let (here, after) = (self.next, self.next.after(header.size()));
        (after.0 - self.start <= self.bytes).then(|| {
            self.next = after;
            // SAFETY: the room has just been measured.
            unsafe { here.place(header) }
        })
    }

    /// Adds a copy of an object under this header, which counts `size` of the object's words.
    ///
    /// # Safety
    /// The space has room for it.
    #[inline(always)]
    pub unsafe fn add_copy(&mut self, original: Object, header: Header, size: usize) -> Object {
        // SAFETY: the caller promises the room.
        let copy = unsafe { self.next.place(header) };
        self.next = self.next.after(size);
        copy.words().copy_from(original.words(), size);
        copy
    }

    /// The same for an object of another space. A short one is copied with the words that follow it, since the end of a loop is
    /// hard to predict.
    ///
    /// # Safety
    /// The space has room for it.
    #[inline(always)]
    pub unsafe fn add_foreign_copy(&mut self, original: Object, header: Header, size: usize) -> Object {
        // SAFETY: the caller promises the room.
        let copy = unsafe { self.next.place(header) };
        self.next = self.next.after(size);
        // SAFETY: both spaces have a margin, and what follows the copy is free.
        unsafe { copy.words().copy_block::<MARGIN>(original.words()) };
        if size > MARGIN {
            copy.words().up(MARGIN).copy_from(original.words().up(MARGIN), size - MARGIN);
        }
        copy
    }

    pub fn first(&self) -> Cursor {
        Cursor(Bump(self.start))
    }

    pub fn end(&self) -> Cursor {
        Cursor(self.next)
    }

    #[inline(always)]
    pub fn has_more(&self, cursor: Cursor) -> bool {
        cursor.0 < self.next
    }

    /// The object at a cursor of this space, which then moves past it. It may not have been forwarded.
    #[inline(always)]
    pub fn next_object(&self, cursor: &mut Cursor) -> Option<Object> {
        // SAFETY: a cursor moves only from one object to the next.
        let object = self.has_more(*cursor).then(|| unsafe { Object::at(cursor.0.0) })?;
        let header = object.header();
        // Whoever scans the object makes the same test.
        let size = if header.is_usual() { header.short_size() } else { unusual_size(header) };
        cursor.0 = cursor.0.after(size);
        Some(object)
    }

    /// The objects, oldest first.
    pub fn objects(&self) -> impl Iterator<Item = Object> + use<> {
        let (space, mut cursor) = (*self, self.first());
        std::iter::from_fn(move || space.next_object(&mut cursor))
    }

    /// Overwrites what the space holds after its first words, so that a pointer which was left behind cannot seem to work.
    pub fn poison(&self, spared: usize) {
        const NOWHERE: Value = Value(0xdead_0000_0000_0000);
        for word in spared..self.used() {
            // SAFETY: the word is in use, and only this one is written.
            unsafe { Object::at(self.offset(word).0) }.forward_to(NOWHERE);
        }
    }
}
