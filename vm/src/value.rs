//! Values: tagged 64-bit words.
//!
//! | Low bits | The word is |
//! |---|---|
//! | `xx1` | an integer of 63 bits |
//! | `000` | a pointer to a cell: a thunk or a free variable. Every other value is evaluated. |
//! | `010` | a pointer to a constructor with fields |
//! | `100` | a pointer to any other object |
//! | `110` | a constructor with no fields, or a character |

use crate::heap::{Kind, Object};
use tadka_format::{Builtin, Immediate};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Value(u64);

impl Value {
    pub const TAG_MASK: u64 = 0b111;
    pub const CELL_TAG: u64 = 0b000;
    pub const CONSTRUCTOR_TAG: u64 = 0b010;
    pub const OTHER_TAG: u64 = 0b100;

    pub const FALSE: Value = Value::nullary(Builtin::False as u32);
    pub const TRUE: Value = Value::nullary(Builtin::True as u32);
    pub const UNIT: Value = Value::nullary(Builtin::Unit as u32);
    pub const NIL: Value = Value::nullary(Builtin::Nil as u32);

    /// Any word at all. Raw floats and the machine's own numbers travel as values, where no stack map names them.
    #[inline(always)]
    pub const fn from_bits(bits: u64) -> Value {
        Value(bits)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub const fn immediate(word: i32) -> Value {
        Value(word as i64 as u64)
    }

    pub const fn nullary(constructor: u32) -> Value {
        Value::immediate(Immediate::Constructor(constructor).to_word())
    }

    pub const fn char(code: u32) -> Value {
        Value::immediate(Immediate::Char(code).to_word())
    }

    pub const fn bool(truth: bool) -> Value {
        if truth { Value::TRUE } else { Value::FALSE }
    }

    /// An integer that is known to fit in 63 bits.
    #[inline(always)]
    pub const fn small(number: i64) -> Value {
        Value((number << 1 | 1) as u64)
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
        self.0 & Value::TAG_MASK == Value::CELL_TAG
    }

    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        0b1_0101 >> (self.0 & Value::TAG_MASK) & 1 == 1
    }

    #[inline(always)]
    fn tagged(self, tag: u64) -> Option<Object> {
        let address = self.0.wrapping_sub(tag);
        (address & Value::TAG_MASK == 0).then(|| Object::at(address as usize))
    }

    #[inline(always)]
    pub fn as_cell(self) -> Option<Object> {
        self.tagged(Value::CELL_TAG)
    }

    #[inline(always)]
    pub fn as_constructor(self) -> Option<Object> {
        self.tagged(Value::CONSTRUCTOR_TAG)
    }

    #[inline(always)]
    pub fn as_other(self) -> Option<Object> {
        self.tagged(Value::OTHER_TAG)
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
        self.is_pointer().then(|| Object::at((self.0 & !Value::TAG_MASK) as usize))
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
        self.as_kind(Kind::Float).map(|boxed| boxed.get(0).raw_float())
    }

    #[inline(always)]
    pub const fn from_raw_float(float: f64) -> Value {
        Value(float.to_bits())
    }

    #[inline(always)]
    pub const fn raw_float(self) -> f64 {
        f64::from_bits(self.0)
    }
}
