//! Words: what a register or a field holds, whether it is a value or not.

use super::{Tag, Value};

/// A value, a raw float, or one of the machine's own numbers. It can be moved and compared, but leads to no object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Word(u64);

impl Word {
    #[inline(always)]
    pub const fn from_bits(bits: u64) -> Word {
        Word(bits)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// The operand of an instruction that stands for a value.
    #[inline(always)]
    pub const fn immediate(operand: i32) -> Word {
        Word(operand as i64 as u64)
    }

    #[inline(always)]
    pub const fn from_float(float: f64) -> Word {
        Word(float.to_bits())
    }

    #[inline(always)]
    pub const fn to_float(self) -> f64 {
        f64::from_bits(self.0)
    }

    #[inline(always)]
    pub const fn has_tag(self, tag: Tag) -> bool {
        self.0 & Value::TAG_MASK == tag as u64
    }

    /// # Safety
    /// If the word has a pointer's tag, it points to an object of the heap.
    #[inline(always)]
    pub const unsafe fn assume_value(self) -> Value {
        Value(self.0)
    }
}

impl From<Value> for Word {
    #[inline(always)]
    fn from(value: Value) -> Word {
        Word(value.bits())
    }
}
