//! The first word of a heap object, which says what follows it.

use super::Kind;

/// From the low end: 6 bits of kind, 2 marks that exist only during a collection, 24 extra bits, 12 of size, 20 of id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header(pub(super) u64);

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

    /// Whether the size is short, and every word after the header is a value.
    #[inline(always)]
    pub const fn is_usual(self) -> bool {
        self.0 & Header::KIND_MASK < Kind::FIRST_UNUSUAL as u64
    }

    /// Whether the word at this index of a constructor is a raw float.
    #[inline(always)]
    pub const fn is_raw(self, index: usize) -> bool {
        self.is(Kind::MixedConstructor) && self.marks_raw(index)
    }

    #[inline(always)]
    pub(super) const fn marks_raw(self, index: usize) -> bool {
        index < tadka_format::MAX_RAW_FIELDS && self.extra() >> index & 1 == 1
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
        if self.0 & Header::KIND_MASK >= Kind::FIRST_LONG as u64 {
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

    /// Of a constructor. See Note [Normal terms].
    #[inline(always)]
    pub const fn is_ground(self) -> bool {
        self.low() == Header::low_for(Kind::Constructor, 1)
    }

    #[inline(always)]
    pub const fn as_ground(self) -> Header {
        self.with_row(1)
    }

    /// Of a constructor. See Note [Terms with no thunks].
    #[inline(always)]
    pub const fn has_no_thunks(self) -> bool {
        self.low() == self.with_no_thunks().low()
    }

    #[inline(always)]
    pub const fn with_no_thunks(self) -> Header {
        self.with_row(2)
    }

    /// The row that marks a constructor which is not ground, if one does.
    #[inline(always)]
    pub const fn row(self) -> Option<u32> {
        if self.is(Kind::Constructor) && self.extra() > 1 { Some(self.extra()) } else { None }
    }

    #[inline(always)]
    pub const fn with_row(self, row: u32) -> Header {
        Header(self.0 >> Header::SIZE_SHIFT << Header::SIZE_SHIFT | Header::low_for(Kind::Constructor, row) as u64)
    }

    #[inline(always)]
    pub const fn without_row(self) -> Header {
        if self.row().is_some() { self.with_row(0) } else { self }
    }

    /// Of a variable: whether it may be in a marked term.
    #[inline(always)]
    pub const fn is_met(self) -> bool {
        self.id() != 0
    }

    #[inline(always)]
    pub const fn as_met(self) -> Header {
        Header(self.0 | 1 << Header::ID_SHIFT)
    }
}
