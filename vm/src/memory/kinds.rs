//! The table of the kinds of heap object. An object's layout, and how it is scanned, copied and printed, follow from its row.

/// The low bits of a pointer to an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub(crate) enum Tag {
    /// A thunk or a free variable.
    Cell = 0b000,
    Constructor = 0b010,
    Other = 0b100,
}

/// Where a header has the number of words that follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Size {
    /// In 12 bits, before the id.
    Short,
    /// In those bits and the id's.
    Long,
}

/// Which words of an object are values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Contents {
    Values,
    /// All but those that the extra bits mark as raw floats.
    Masked,
    Raw,
    /// Those of a [`super::Thread`].
    Frames,
}

/// What becomes of an object when an answer leaves an inner search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sharing {
    /// It leads to no cell, so both searches may have it.
    Shared,
    /// It never changes, but may lead to a cell.
    Copied,
    /// It changes, and its extra bits name the one search that may write to it.
    Owned,
}

/// What a value is to the user, who sees it printed or hands it to an embedding program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Unevaluated,
    Variable,
    Constructor,
    Integer,
    Char,
    Float,
    Function,
    /// A text, a byte string or the items of a vector.
    Slice,
    /// A reference, or a part of the machine that stands behind one of the library's types.
    Reference,
}

macro_rules! kinds {
    ($($(#[doc = $doc:literal])* $number:literal $name:ident:
        $tag:ident, $size:ident, $contents:ident, $sharing:ident, $shape:ident;)*) => {
        /// What an object is. The numbers are odd, so a header is never taken for the pointer that forwards its object.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub(crate) enum Kind { $($(#[doc = $doc])* $name = $number,)* }

        impl Kind {
            const ALL: &[Kind] = &[$(Kind::$name),*];

            #[inline(always)]
            pub const fn tag(self) -> Tag {
                match self { $(Kind::$name => Tag::$tag,)* }
            }

            const fn size(self) -> Size {
                match self { $(Kind::$name => Size::$size,)* }
            }

            #[inline(always)]
            pub(super) const fn contents(self) -> Contents {
                match self { $(Kind::$name => Contents::$contents,)* }
            }

            #[inline(always)]
            pub const fn sharing(self) -> Sharing {
                match self { $(Kind::$name => Sharing::$sharing,)* }
            }

            #[inline(always)]
            pub const fn shape(self) -> Shape {
                match self { $(Kind::$name => Shape::$shape,)* }
            }
        }
    };
}

// The rows whose contents are all values come first, and those of long size last.
kinds! {
    /// A cell with no note: an unused slot, then the captures. The id is its function.
    1 Thunk: Cell, Short, Values, Owned, Unevaluated;
    /// A thunk that has been entered, with a chain of notes in the slot.
    3 Entered: Cell, Short, Values, Owned, Unevaluated;
    /// A cell whose slot holds its value for ever.
    5 Done: Cell, Short, Values, Owned, Unevaluated;
    /// A free variable, with its notes in the slot. The id tells whether an occurs check has met it.
    7 Variable: Cell, Short, Values, Owned, Variable;
    /// A recursive binding that has no value yet.
    9 Hole: Cell, Short, Values, Owned, Unevaluated;
    /// The fields of the constructor that the id names. The extra bits may mark it as a normal form.
    11 Constructor: Constructor, Short, Values, Copied, Constructor;
    /// The first arguments of the function that the id names. The extra bits count the missing ones.
    13 Closure: Other, Short, Values, Copied, Function;
    /// An `IORef`: a chain of notes, and the content that holds when none does.
    15 Reference: Other, Short, Values, Owned, Reference;
    /// A note: its stamp, a value, and the older notes.
    17 ValueNote: Other, Short, Values, Shared, Reference;
    /// The same for a failure, with `()` as its content, or for an error, with the error.
    19 FailureNote: Other, Short, Values, Shared, Reference;
    /// The same for the threads that wait. A thunk with this note is busy.
    21 WaitersNote: Other, Short, Values, Shared, Reference;
    /// A [`super::Slice`] of items that are evaluated. The extra bits tell their element, and the id their sort.
    23 Slice: Other, Short, Values, Shared, Slice;
    /// The same for lazy items.
    25 LazySlice: Other, Short, Values, Copied, Slice;
    /// A mutable vector. The id tells its element.
    27 Buffer: Other, Short, Values, Owned, Reference;
    /// A place in a file that is read lazily: its handle, or else what has been read there. See Note [Reading once].
    29 Bookmark: Other, Short, Values, Shared, Reference;
    /// A constructor whose extra bits mark the fields that are raw floats.
    31 MixedConstructor: Constructor, Short, Masked, Copied, Constructor;
    /// One raw float.
    33 Float: Other, Short, Raw, Shared, Float;
    /// The 64-bit digits of an integer that is not small, least first.
    35 Positive: Other, Long, Raw, Shared, Integer;
    /// The same below zero.
    37 Negative: Other, Long, Raw, Shared, Integer;
    /// A waiting thread, or a piece of one.
    39 Thread: Other, Long, Frames, Shared, Reference;
    /// An inner search: its goal, its mode and the number of its record.
    41 Search: Other, Long, Values, Owned, Reference;
    /// A block of bytes or of raw floats, filled up to a whole word. The extra bits tell whether it is in the large space.
    43 Bytes: Other, Long, Raw, Shared, Reference;
    /// The same for a block of values.
    45 Array: Other, Long, Values, Copied, Reference;
}

/// A pattern for the kinds that are no cells. With it, a match on a cell's kind needs no catch-all arm.
macro_rules! no_cell {
    () => {
        Kind::Constructor
            | Kind::MixedConstructor
            | Kind::Closure
            | Kind::Reference
            | Kind::ValueNote
            | Kind::FailureNote
            | Kind::WaitersNote
            | Kind::Float
            | Kind::Positive
            | Kind::Negative
            | Kind::Thread
            | Kind::Search
            | Kind::Bytes
            | Kind::Array
            | Kind::Slice
            | Kind::LazySlice
            | Kind::Buffer
            | Kind::Bookmark
    };
}
pub(crate) use no_cell;

impl Kind {
    /// By the low bits of a header, halved.
    pub(super) const BY_BITS: [Kind; 32] = {
        let (mut kinds, mut index) = ([Kind::Float; 32], 0);
        while index < Kind::ALL.len() {
            assert!(Kind::ALL[index] as usize == 2 * index + 1, "the kinds have the odd numbers in order");
            kinds[index] = Kind::ALL[index];
            index += 1;
        }
        kinds
    };

    /// The kinds before this one have a short size and hold only values, so one comparison finds the usual objects.
    pub(super) const FIRST_UNUSUAL: Kind = {
        let mut index = 0;
        while matches!((Kind::ALL[index].size(), Kind::ALL[index].contents()), (Size::Short, Contents::Values)) {
            index += 1;
        }
        Kind::ALL[index]
    };

    /// This kind and all after it have a long size.
    pub(super) const FIRST_LONG: Kind = {
        let mut first = Kind::ALL.len();
        while matches!(Kind::ALL[first - 1].size(), Size::Long) {
            first -= 1;
        }
        let mut index = 0;
        while index < first {
            assert!(matches!(Kind::ALL[index].size(), Size::Short), "the kinds of long size come last");
            index += 1;
        }
        Kind::ALL[first]
    };
}
