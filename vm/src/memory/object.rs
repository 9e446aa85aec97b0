//! Heap objects: a header word, and then the words that it counts. See Note [What the accessors rest on].

use super::{Frame, Header, Kind, Tag, Value, Word};
use std::ptr;

/// The address of a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Object(*mut u64);

impl Object {
    /// # Safety
    /// A header lies at this address, or is about to be written there, in a space that has room for all that it counts.
    #[inline(always)]
    pub(super) unsafe fn at(address: usize) -> Object {
        Object(ptr::with_exposed_provenance_mut(address))
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        self.0.addr()
    }

    /// The value that points to it. The caller knows the tag of its kind.
    #[inline(always)]
    pub fn tagged(self, tag: Tag) -> Value {
        // SAFETY: it is the address of an object, with a pointer's tag.
        unsafe { Word::from_bits(self.address() as u64 + tag as u64).assume_value() }
    }

    #[inline(always)]
    pub fn as_cell(self) -> Value {
        self.tagged(Tag::Cell)
    }

    #[inline(always)]
    pub fn header(self) -> Header {
        // SAFETY: an object starts with its header.
        Header(unsafe { self.0.read() })
    }

    #[inline(always)]
    pub fn set_header(self, header: Header) {
        // SAFETY: an object starts with its header.
        unsafe { self.0.write(header.0) }
    }

    /// Changes the kind alone. Not for use during a collection, as it clears the marks.
    #[inline(always)]
    pub fn set_kind(self, kind: Kind) {
        // SAFETY: the kind is the lowest byte of the header.
        unsafe { self.0.cast::<u8>().add(if cfg!(target_endian = "big") { 7 } else { 0 }).write(kind as u8) }
    }

    /// Where the collector has moved the object, if it has.
    #[inline(always)]
    pub fn forwarded(self) -> Option<Value> {
        let Header(bits) = self.header();
        // SAFETY: every kind is odd, so only `forward_to` has written an even header.
        (bits & 1 == 0).then(|| unsafe { Word::from_bits(bits).assume_value() })
    }

    #[inline(always)]
    pub fn forward_to(self, copy: Value) {
        self.set_header(Header(copy.bits()));
    }

    /// The word at this index after the header.
    #[inline(always)]
    pub fn word(self, index: usize) -> Word {
        debug_assert!(index < self.header().size());
        // SAFETY: the caller has the index from the header, or from the kind or constructor that it found there.
        Word::from_bits(unsafe { self.0.add(1 + index).read() })
    }

    /// The same for a word that is a value.
    #[inline(always)]
    pub fn get(self, index: usize) -> Value {
        debug_assert!(!self.header().is_raw(index));
        // SAFETY: the caller knows from the kind or the constructor that the word is a value.
        unsafe { self.word(index).assume_value() }
    }

    /// The same for a word that is a count of the machine's own.
    #[inline(always)]
    pub fn count(self, index: usize) -> usize {
        (self.word(index).bits() >> 1) as usize
    }

    /// Writes a word with no barrier: the object is new, or the collector is running, or the caller calls
    /// [`super::Heap::write_barrier`].
    #[inline(always)]
    pub fn set(self, index: usize, word: impl Into<Word>) {
        debug_assert!(index < self.header().size());
        // SAFETY: as in `word`.
        unsafe { self.0.add(1 + index).write(word.into().bits()) }
    }

    /// The one word of a cell that changes.
    #[inline(always)]
    pub fn slot(self) -> Value {
        self.get(0)
    }

    /// The words after the header, as a frame.
    #[inline(always)]
    pub(super) fn words(self) -> Frame {
        Frame::at(self.0.wrapping_add(1))
    }

    /// The digits of a bignum, which never change. Any other object has none.
    #[inline(always)]
    pub fn digits(&self) -> Option<&[u64]> {
        let header = self.header();
        // SAFETY: the header counts the words that follow it.
        (header.is(Kind::Positive) || header.is(Kind::Negative))
            .then(|| unsafe { std::slice::from_raw_parts(self.0.add(1), header.size()) })
    }
}
