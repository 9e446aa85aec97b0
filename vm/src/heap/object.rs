//! Heap objects: a header word, and then the words that it counts.
//!
//! # Note [Objects are valid until the next collection]
//! An [`Object`] is made only by allocating, or from a [`Value`] with a pointer's tag. The verifier has shown that the
//! program reads only such values as the collector has kept, and the machine collects only at polls, where it holds
//! none of its own. So an object's header can always be read, and it says which words follow.

use crate::value::Value;
use std::ptr;

/// What an object is. The numbers are odd, so a header is never taken for the pointer that forwards its object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub(crate) enum Kind {
    /// A cell with no note: an unused slot, then the captures. The id is its function, and the extra bits its search.
    Thunk = 1,
    /// The same with a chain of notes in the slot.
    Noted = 3,
    /// A cell whose slot holds its value for ever.
    Done = 5,
    /// A free variable, with its notes in the slot.
    Variable = 7,
    /// A recursive binding that has no value yet.
    Hole = 9,
    /// The fields of the constructor that the id names. The lowest extra bit marks it as ground.
    Constructor = 11,
    /// The first arguments of the function that the id names. The extra bits count the missing ones.
    Closure = 13,
    /// An `IORef`: a chain of notes, and the content that holds when none does.
    Reference = 15,
    /// A note: its stamp, a value, and the older notes.
    ValueNote = 17,
    /// The same for a failure, with `()` as its content, or for an error, with the error.
    FailureNote = 19,
    /// The same for the list of threads that wait, newest first. A thunk with this note is busy.
    WaitersNote = 21,
    /// A constructor whose extra bits mark the fields that are raw floats.
    MixedConstructor = 23,
    /// One raw float.
    Float = 25,
    /// The 64-bit digits of an integer that is not small, least first. From here on, the id is part of the size.
    Positive = 27,
    /// The same below zero.
    Negative = 29,
    /// A waiting thread: its place in the queue, the cell that it waits for, and its frames.
    Thread = 31,
    /// An inner search. [`crate::inner::handle`] names its words, and the extra bits the search that made it.
    Search = 33,
}

impl Kind {
    const ALL: [Kind; 17] = [
        Kind::Thunk,
        Kind::Noted,
        Kind::Done,
        Kind::Variable,
        Kind::Hole,
        Kind::Constructor,
        Kind::Closure,
        Kind::Reference,
        Kind::ValueNote,
        Kind::FailureNote,
        Kind::WaitersNote,
        Kind::MixedConstructor,
        Kind::Float,
        Kind::Positive,
        Kind::Negative,
        Kind::Thread,
        Kind::Search,
    ];

    /// By the bits of a header, halved.
    const BY_BITS: [Kind; 32] = {
        let mut kinds = [Kind::Float; 32];
        kinds.split_at_mut(Kind::ALL.len()).0.copy_from_slice(&Kind::ALL);
        kinds
    };

    /// The tag of a pointer to such an object.
    pub const fn tag(self) -> u64 {
        match self {
            Kind::Thunk | Kind::Noted | Kind::Done | Kind::Variable | Kind::Hole => Value::CELL_TAG,
            Kind::Constructor | Kind::MixedConstructor => Value::CONSTRUCTOR_TAG,
            _ => Value::OTHER_TAG,
        }
    }
}

/// From the low end: 6 bits of kind, 2 marks that exist only during a collection, 24 extra bits, 12 of size, 20 of id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header(u64);

impl Header {
    pub const NOW: u64 = 1 << 6;
    pub const LATER: u64 = 1 << 7;
    pub const SIZE_SHIFT: u32 = 32;
    pub const ID_SHIFT: u32 = 44;
    /// The id of a thunk that has lost its captures.
    pub const NO_FUNCTION: u32 = tadka_format::MAX_ROWS as u32 + 1;
    const KIND_MASK: u64 = 0x3f;
    pub const SIZE_MASK: u64 = 0xfff;

    #[inline(always)]
    pub const fn new(kind: Kind, extra: u32, size: usize, id: u32) -> Header {
        Header::with_low(Header::low_for(kind, extra), size, id)
    }

    /// The kind and the extra bits as one number, so that one comparison checks both.
    #[inline(always)]
    pub const fn low_for(kind: Kind, extra: u32) -> u32 {
        kind as u32 | extra << 8
    }

    #[inline(always)]
    pub const fn with_low(low: u32, size: usize, id: u32) -> Header {
        Header(low as u64 | (size as u64) << Header::SIZE_SHIFT | (id as u64) << Header::ID_SHIFT)
    }

    #[cfg(native_tier)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub const fn low(self) -> u32 {
        self.0 as u32
    }

    /// Outside a collection, whether the object is of this kind.
    #[inline(always)]
    pub const fn is(self, kind: Kind) -> bool {
        self.0 as u8 == kind as u8
    }

    #[inline(always)]
    pub const fn kind(self) -> Kind {
        Kind::BY_BITS[(self.0 >> 1) as usize % Kind::BY_BITS.len()]
    }

    /// Whether every word after the header is a value.
    #[inline(always)]
    pub const fn holds_only_values(self) -> bool {
        self.0 & Header::KIND_MASK < Kind::MixedConstructor as u64
    }

    #[inline(always)]
    pub const fn extra(self) -> u32 {
        self.low() >> 8
    }

    #[inline(always)]
    pub const fn id(self) -> u32 {
        (self.0 >> Header::ID_SHIFT) as u32
    }

    /// The words after the header, for a kind that has an id.
    #[inline(always)]
    pub const fn short_size(self) -> usize {
        (self.0 >> Header::SIZE_SHIFT & Header::SIZE_MASK) as usize
    }

    /// The words after the header.
    #[inline(always)]
    pub const fn size(self) -> usize {
        if self.0 & Header::KIND_MASK >= Kind::Positive as u64 {
            (self.0 >> Header::SIZE_SHIFT) as usize
        } else {
            self.short_size()
        }
    }

    #[inline(always)]
    pub const fn has(self, mark: u64) -> bool {
        self.0 & mark != 0
    }

    pub const fn marked(self, mark: u64) -> Header {
        Header(self.0 | mark)
    }

    #[inline(always)]
    pub const fn unmarked(self) -> Header {
        Header(self.0 & !(Header::NOW | Header::LATER))
    }

    #[inline(always)]
    pub const fn with_kind(self, kind: Kind) -> Header {
        Header(self.0 & !Header::KIND_MASK | kind as u64)
    }

    /// Of a constructor. See Note [Ground terms].
    #[inline(always)]
    pub const fn is_ground(self) -> bool {
        self.low() == Header::low_for(Kind::Constructor, 1)
    }

    #[inline(always)]
    pub const fn as_ground(self) -> Header {
        Header::new(Kind::Constructor, 1, self.short_size(), self.id())
    }

    /// Where the collector has moved the object, if it has.
    #[inline(always)]
    pub const fn forwarded(self) -> Option<Value> {
        if self.0 & 1 == 0 { Some(Value::from_bits(self.0)) } else { None }
    }

    #[inline(always)]
    pub const fn forwarding(to: Value) -> Header {
        Header(to.bits())
    }
}

/// The address of a header. See Note [Objects are valid until the next collection].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Object(*mut u64);

impl Object {
    #[inline(always)]
    pub(crate) fn at(address: usize) -> Object {
        Object(ptr::with_exposed_provenance_mut(address))
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        self.0.addr()
    }

    #[inline(always)]
    pub fn tagged(self, tag: u64) -> Value {
        Value::from_bits(self.address() as u64 + tag)
    }

    #[inline(always)]
    pub fn as_cell(self) -> Value {
        self.tagged(Value::CELL_TAG)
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

    /// The word at this index after the header.
    #[inline(always)]
    pub fn get(self, index: usize) -> Value {
        debug_assert!(index < self.header().size());
        // SAFETY: the caller has the index from the header, or from the kind or constructor that it found there.
        Value::from_bits(unsafe { self.0.add(1 + index).read() })
    }

    /// Writes a word with no barrier: the object is new, or the collector is running, or the caller calls
    /// [`super::Heap::note_write`].
    #[inline(always)]
    pub fn set(self, index: usize, value: Value) {
        debug_assert!(index < self.header().size());
        // SAFETY: as in `get`.
        unsafe { self.0.add(1 + index).write(value.bits()) }
    }

    /// The one word of a cell that changes.
    #[inline(always)]
    pub fn slot(self) -> Value {
        self.get(0)
    }

    /// The digits of a bignum. They do not move or change before the next collection.
    pub fn digits<'heap>(self) -> &'heap [u64] {
        // SAFETY: the header counts the words that follow it.
        unsafe { std::slice::from_raw_parts(self.0.add(1), self.header().size()) }
    }
}
