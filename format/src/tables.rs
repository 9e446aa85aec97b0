//! The tables of functions, constructors and constants, read where they lie.
//!
//! Each table is rows of 32-bit words. Whatever has no fixed length lies in the word pool, as a count and then its
//! items, and a row holds its offset.

use crate::{Immediate, Live, Rep};
use std::ops::Range;

/// The most parameters of a function, and the most fields of a constructor.
pub const MAX_ARITY: usize = (1 << 12) - 2;
/// The most functions, and the most constructors, of a program.
pub const MAX_ROWS: usize = (1 << 20) - 2;
/// The most registers of a function.
pub const MAX_REGISTERS: usize = u16::MAX as usize - 1;
/// Only this many leading fields of a constructor may be raw floats.
pub const MAX_RAW_FIELDS: usize = 24;

pub(crate) const FUNCTION_ROW: usize = 8;
pub(crate) const CONSTANT_ROW: usize = 2;

/// Words where they lie in the file.
#[derive(Clone, Copy, Debug, Default)]
pub struct Words<'file>(&'file [[u8; 4]]);

impl<'file> Words<'file> {
    pub(crate) fn new(bytes: &'file [u8]) -> Words<'file> {
        Words(bytes.as_chunks().0)
    }

    pub fn len(self) -> usize {
        self.0.len()
    }

    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn get(self, index: usize) -> Option<u32> {
        self.0.get(index).map(|bytes| u32::from_le_bytes(*bytes))
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = u32> + ExactSizeIterator + 'file {
        self.0.iter().map(|bytes| u32::from_le_bytes(*bytes))
    }

    #[inline]
    fn row<const N: usize>(self, index: usize) -> Option<[u32; N]> {
        Some(self.0.get(index.checked_mul(N)?..)?.first_chunk::<N>()?.map(u32::from_le_bytes))
    }

    /// The counted list at this offset.
    #[inline]
    fn list(self, offset: u32) -> Option<Words<'file>> {
        let count = self.get(offset as usize)? as usize;
        self.0.get(offset as usize + 1..)?.get(..count).map(Words)
    }
}

/// A list of representations.
#[derive(Clone, Copy, Debug)]
pub struct Reps<'file>(Words<'file>);

impl<'file> Reps<'file> {
    pub(crate) fn number(rep: Rep) -> u32 {
        match rep {
            Rep::Any => 0,
            Rep::Evaluated => 1,
            Rep::Float => 2,
        }
    }

    fn rep(number: u32) -> Rep {
        match number {
            0 => Rep::Any,
            1 => Rep::Evaluated,
            _ => Rep::Float,
        }
    }

    /// Whether each number stands for a representation. The verifier asks, so no other reader need.
    pub(crate) fn are_known(self) -> bool {
        self.0.iter().all(|number| number <= Reps::number(Rep::Float))
    }

    pub fn len(self) -> usize {
        self.0.len()
    }

    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    pub fn get(self, index: usize) -> Option<Rep> {
        self.0.get(index).map(Reps::rep)
    }

    pub fn iter(self) -> impl ExactSizeIterator<Item = Rep> + 'file {
        self.0.iter().map(Reps::rep)
    }
}

/// What a function gives back. Whether a value may be an unbound variable is for the caller's site to say.
#[derive(Clone, Copy, Debug)]
pub enum Yields<'file> {
    Value,
    Float,
    Fields(Reps<'file>),
}

/// Says that a function of one parameter does nothing but evaluate one field of this constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selector {
    pub constructor: u32,
    pub field: u32,
}

/// A row: start and length of the code, registers, parameters, kind of result, its fields, and the selector's
/// constructor plus one, or 0, and field.
#[derive(Clone, Debug)]
pub struct FunctionRow<'file> {
    /// Its bytes in the code section.
    pub code: Range<usize>,
    pub registers: usize,
    /// They arrive in the first registers.
    pub params: Reps<'file>,
    pub yields: Yields<'file>,
    pub selector: Option<Selector>,
}

/// A row: the kind, counted from 0 in this order with two for `Int`, and the offset of its words or the function.
#[derive(Clone, Copy, Debug)]
pub enum ConstantRow<'file> {
    /// The digits in base 2³², least first.
    Int {
        negative: bool,
        digits: Words<'file>,
    },
    Float(f64),
    /// Code points.
    String(Words<'file>),
    /// A function that has none of its arguments.
    Function(u32),
}

/// What narrowing may bind a variable to. In the pool it is two words: the kind, counted from 0, and the payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NarrowingPattern {
    Immediate(Immediate),
    /// A constructor with fields, each a fresh variable.
    Constructor(u32),
    Constant(u32),
}

/// The patterns of a flexible demand.
#[derive(Clone, Copy, Debug)]
pub struct Patterns<'file>(Words<'file>);

impl Patterns<'_> {
    #[inline]
    pub fn count(self) -> usize {
        self.0.len() / 2
    }

    #[inline]
    pub fn get(self, index: usize) -> Option<NarrowingPattern> {
        match self.0.row(index)? {
            [0, word] => Immediate::from_word(word as i32).map(NarrowingPattern::Immediate),
            [1, constructor] => Some(NarrowingPattern::Constructor(constructor)),
            [2, constant] => Some(NarrowingPattern::Constant(constant)),
            _ => None,
        }
    }
}

/// The sections that code refers to. A lookup gives `None` if the row is missing or malformed.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'file> {
    pub code: &'file [u8],
    pub(crate) functions: Words<'file>,
    pub(crate) constructors: Words<'file>,
    pub(crate) constants: Words<'file>,
    pub(crate) pool: Words<'file>,
}

impl<'file> Tables<'file> {
    pub fn function_count(&self) -> usize {
        self.functions.len() / FUNCTION_ROW
    }

    pub fn constructor_count(&self) -> usize {
        self.constructors.len()
    }

    pub fn constant_count(&self) -> usize {
        self.constants.len() / CONSTANT_ROW
    }

    fn reps(&self, offset: u32) -> Option<Reps<'file>> {
        self.pool.list(offset).filter(|list| list.len() <= MAX_ARITY).map(Reps)
    }

    #[inline]
    pub fn function(&self, number: u32) -> Option<FunctionRow<'file>> {
        let [start, length, registers, params, result, fields, selected, field] =
            self.functions.row::<FUNCTION_ROW>(number as usize)?;
        let yields = match result {
            0 => Yields::Value,
            1 => Yields::Float,
            2 => Yields::Fields(self.reps(fields)?),
            _ => return None,
        };
        Some(FunctionRow {
            code: start as usize..start.checked_add(length)? as usize,
            registers: registers as usize,
            params: self.reps(params)?,
            yields,
            selector: selected.checked_sub(1).map(|constructor| Selector { constructor, field }),
        })
    }

    /// The fields of a constructor.
    #[inline]
    pub fn constructor(&self, number: u32) -> Option<Reps<'file>> {
        self.reps(self.constructors.get(number as usize)?)
    }

    pub fn constant(&self, number: u32) -> Option<ConstantRow<'file>> {
        Some(match self.constants.row::<CONSTANT_ROW>(number as usize)? {
            [sign @ (0 | 1), offset] => ConstantRow::Int { negative: sign == 1, digits: self.pool.list(offset)? },
            [2, offset] => {
                let [low, high] = self.pool.list(offset)?.row(0)?;
                ConstantRow::Float(f64::from_bits(u64::from(high) << 32 | u64::from(low)))
            }
            [3, offset] => ConstantRow::String(self.pool.list(offset)?),
            [4, function] => ConstantRow::Function(function),
            _ => return None,
        })
    }

    #[inline]
    pub fn patterns(&self, offset: u32) -> Option<Patterns<'file>> {
        self.pool.list(offset).map(Patterns)
    }

    /// Calls `visit` with each register of the set, lowest first.
    #[inline]
    pub fn each_live(&self, live: Live, mut visit: impl FnMut(usize)) -> Option<()> {
        let mut each_bit = |mut bits: u32, first: usize| {
            while bits != 0 {
                visit(first + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        };
        match live.pool_offset() {
            None => each_bit(live.0, 0),
            Some(offset) => {
                let words = self.pool.list(offset).filter(|words| words.len() <= MAX_REGISTERS.div_ceil(32))?;
                for (index, bits) in words.iter().enumerate() {
                    each_bit(bits, index * 32);
                }
            }
        }
        Some(())
    }
}
