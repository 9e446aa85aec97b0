//! Values: tagged 64-bit words.
//!
//! | Low bits | The word is |
//! |---|---|
//! | `xx1` | an integer of 63 bits |
//! | `000` | a pointer to a cell: a thunk or a free variable. Every other value is evaluated. |
//! | `010` | a pointer to a constructor with fields |
//! | `100` | a pointer to any other object |
//! | `110` | a constructor with no fields, or a character |

use super::{Kind, Object, Shape, Tag};
use tadka_format::{Builtin, Immediate};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Value(pub(super) u64);

impl Value {
    pub const TAG_MASK: u64 = 0b111;

    pub const FALSE: Value = Value::nullary(Builtin::False as u32);
    pub const TRUE: Value = Value::nullary(Builtin::True as u32);
    pub const UNIT: Value = Value::nullary(Builtin::Unit as u32);
    pub const NIL: Value = Value::nullary(Builtin::Nil as u32);

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub const fn immediate(immediate: Immediate) -> Value {
        Value(immediate.to_word() as i64 as u64)
    }

    pub const fn nullary(constructor: u32) -> Value {
        Value::immediate(Immediate::Constructor(constructor))
    }

    pub const fn char(code: u32) -> Value {
        Value::immediate(Immediate::Char(code))
    }

    pub const fn bool(truth: bool) -> Value {
        if truth { Value::TRUE } else { Value::FALSE }
    }

    /// An integer that is known to fit in 63 bits.
    #[inline(always)]
    pub const fn small(number: i64) -> Value {
        Value((number << 1 | 1) as u64)
    }

    /// The integer whose tagged form has these bits, but for the lowest.
    #[inline(always)]
    pub const fn small_from_bits(bits: u64) -> Value {
        Value(bits | 1)
    }

    #[inline(always)]
    pub fn try_small(number: i64) -> Option<Value> {
        number.checked_mul(2).map(|doubled| Value(doubled as u64 | 1))
    }

    #[inline(always)]
    pub const fn is_small(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub const fn as_small(self) -> Option<i64> {
        if self.is_small() { Some(self.0 as i64 >> 1) } else { None }
    }

    /// A small integer that is not negative.
    #[inline(always)]
    pub fn as_index(self) -> Option<usize> {
        usize::try_from(self.as_small()?).ok()
    }

    #[inline(always)]
    pub const fn as_char(self) -> Option<u32> {
        if self.0 & 0b1111 == Immediate::CHAR_TAG as u64 { Some((self.0 >> 4) as u32) } else { None }
    }

    #[inline(always)]
    pub const fn as_nullary(self) -> Option<u32> {
        if self.0 & 0b1111 == Immediate::CONSTRUCTOR_TAG as u64 { Some((self.0 >> 4) as u32) } else { None }
    }

    #[inline(always)]
    pub const fn is_cell(self) -> bool {
        self.0 & Value::TAG_MASK == Tag::Cell as u64
    }

    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        0b1_0101 >> (self.0 & Value::TAG_MASK) & 1 == 1
    }

    /// The object, for a caller that has no need to test the tag.
    ///
    /// # Safety
    /// The value has this tag.
    #[inline(always)]
    pub unsafe fn assume_tagged(self, tag: Tag) -> Object {
        // SAFETY: a value with a pointer's tag points to an object.
        unsafe { Object::at(self.0.wrapping_sub(tag as u64) as usize) }
    }

    #[inline(always)]
    fn tagged(self, tag: Tag) -> Option<Object> {
        // SAFETY: the tag has just been tested.
        (self.0.wrapping_sub(tag as u64) & Value::TAG_MASK == 0).then(|| unsafe { self.assume_tagged(tag) })
    }

    #[inline(always)]
    pub fn as_cell(self) -> Option<Object> {
        self.tagged(Tag::Cell)
    }

    #[inline(always)]
    pub fn as_constructor(self) -> Option<Object> {
        self.tagged(Tag::Constructor)
    }

    #[inline(always)]
    pub fn as_other(self) -> Option<Object> {
        self.tagged(Tag::Other)
    }

    #[inline(always)]
    pub fn as_kind(self, kind: Kind) -> Option<Object> {
        match self.as_other() {
            Some(object) if object.header().is(kind) => Some(object),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn as_object(self) -> Option<Object> {
        // SAFETY: a value with a pointer's tag points to an object.
        self.is_pointer().then(|| unsafe { Object::at((self.0 & !Value::TAG_MASK) as usize) })
    }

    /// A pointer with the same tag to a copy of its object.
    #[inline(always)]
    pub fn moved_to(self, copy: Object) -> Value {
        Value(copy.address() as u64 + (self.0 & Value::TAG_MASK))
    }

    pub fn shape(self) -> Shape {
        match self.as_object() {
            Some(object) => object.header().kind().shape(),
            None if self.is_small() => Shape::Integer,
            None if self.as_char().is_some() => Shape::Char,
            None => Shape::Constructor,
        }
    }

    /// The number of the constructor, with fields or without.
    #[inline(always)]
    pub fn constructor_number(self) -> Option<u32> {
        self.as_constructor().map(|object| object.header().id()).or(self.as_nullary())
    }

    /// The head and the tail of a list that is not empty.
    #[inline]
    pub fn as_cons(self) -> Option<(Value, Value)> {
        let cons = self.as_constructor().filter(|object| object.header().id() == Builtin::Cons as u32)?;
        Some((cons.get(0), cons.get(1)))
    }

    #[inline(always)]
    pub fn as_float(self) -> Option<f64> {
        self.as_kind(Kind::Float).map(|boxed| boxed.word(0).to_float())
    }

    /// The items of a list that the machine made, which has no cells in its spine.
    pub fn items(self) -> impl Iterator<Item = Value> {
        std::iter::successors(self.as_cons(), |(_, tail)| tail.as_cons()).map(|(head, _)| head)
    }
}
