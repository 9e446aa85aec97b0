//! Operands: their kinds, their bytes, and the typed forms in which the machine reads them.
//!
//! Every operand is little-endian and unaligned.

use crate::Rep;
use std::marker::PhantomData;

/// A word of the running function's frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Register(pub u16);

/// What an operand is for. The decoder, the encoder, the verifier and the disassembler go by this alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperandKind {
    /// A register that must hold this representation.
    Read(Rep),
    /// A register that is given this representation.
    Write(Rep),
    /// Registers that are read. What they must hold depends on the callee, constructor or primitive.
    Arguments(Count),
    /// Registers that are written. What they get depends on the instruction's form.
    Results(Count),
    /// Signed 32-bit distances from the start of the instruction.
    Targets(Count),
    /// A signed 32-bit integer.
    Integer,
    /// A 32-bit integer above zero.
    Divisor,
    /// An [`crate::Immediate`] in 32 bits.
    Immediate,
    /// The 64 bits of a double.
    Bits,
    /// A 32-bit index of a function.
    Function,
    /// A 32-bit index of a constructor.
    Constructor,
    /// A 32-bit index of a constant.
    Constant,
    /// A 16-bit number of a primitive or of a field.
    Index,
    /// A [`Live`] set: the instruction may collect, and then starts again.
    Live,
    /// A [`Site`]. It is always last, so that it lies just before the return address.
    Site,
}

impl OperandKind {
    /// The bytes of the operand, if it is not a list or is an empty one.
    pub(crate) fn least_width(self) -> usize {
        use OperandKind::*;
        match self {
            Arguments(Count::Fixed(count)) | Results(Count::Fixed(count)) => 2 * count,
            Targets(Count::Fixed(count)) => 4 * count,
            Read(_) | Write(_) | Index | Arguments(_) | Results(_) | Targets(_) => 2,
            Integer | Divisor | Immediate | Function | Constructor | Constant | Live => 4,
            Bits => 8,
            Site => self::Site::WIDTH,
        }
    }
}

/// How many items an operand has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    Fixed(usize),
    /// A 16-bit count comes first.
    Listed,
}

/// The registers that hold values which the collector must keep. Other registers may hold raw floats, or nothing.
///
/// With the top bit clear, the other bits are the set. With it set, they are the offset of a bit set in the word pool.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Live(pub u32);

impl Live {
    /// How many registers fit in the operand itself.
    pub const INLINE: usize = 31;

    /// The set that lies at this offset of the word pool.
    pub const fn pooled(offset: u32) -> Live {
        Live(offset | 1 << Live::INLINE)
    }

    /// Where the set lies in the word pool, if it does.
    #[inline(always)]
    pub const fn pool_offset(self) -> Option<u32> {
        if self.0 >> Live::INLINE == 0 { None } else { Some(self.0 & !(1 << Live::INLINE)) }
    }
}

/// What a [`Site`] does when the result that comes back is an unbound variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Demand(pub u32);

impl Demand {
    /// It takes the variable as the result.
    pub const LAX: Demand = Demand(0);
    /// It waits until the variable is bound.
    pub const RIGID: Demand = Demand(1);

    /// It binds the variable to each of the patterns at this offset of the word pool in turn.
    pub const fn flexible(offset: u32) -> Demand {
        Demand(offset + 2)
    }

    /// Where the patterns lie in the word pool, if the demand is flexible.
    pub const fn patterns(self) -> Option<u32> {
        self.0.checked_sub(2)
    }
}

/// All that is known about a frame while it waits for a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Site {
    pub demand: Demand,
    pub live: Live,
    /// The words from the start of this frame to the start of the next: the registers kept, and the return word.
    pub size: u16,
    /// Where the result goes.
    pub dst: Register,
}

impl Site {
    pub const WIDTH: usize = 12;

    pub const fn to_bytes(self) -> [u8; Site::WIDTH] {
        let ([d0, d1, d2, d3], [l0, l1, l2, l3]) = (self.demand.0.to_le_bytes(), self.live.0.to_le_bytes());
        let ([s0, s1], [r0, r1]) = (self.size.to_le_bytes(), self.dst.0.to_le_bytes());
        [d0, d1, d2, d3, l0, l1, l2, l3, s0, s1, r0, r1]
    }
}

/// A position in code, from which operands are read in order.
pub trait Cursor: Copy {
    fn take<const N: usize>(&mut self) -> [u8; N];
    fn skip(&mut self, bytes: usize);
}

/// The typed form of an operand.
pub trait Operand<C: Cursor>: Sized {
    fn read(cursor: &mut C) -> Self;
}

macro_rules! operands {
    ($($operand:ty = |$cursor:ident| $read:expr;)*) => {$(
        impl<C: Cursor> Operand<C> for $operand {
            #[inline(always)]
            fn read($cursor: &mut C) -> Self {
                $read
            }
        }
    )*};
}

operands! {
    u16 = |cursor| u16::from_le_bytes(cursor.take());
    u32 = |cursor| u32::from_le_bytes(cursor.take());
    i32 = |cursor| i32::from_le_bytes(cursor.take());
    u64 = |cursor| u64::from_le_bytes(cursor.take());
    Register = |cursor| Register(u16::read(cursor));
    Live = |cursor| Live(u32::read(cursor));
    Site = |cursor| Site {
        demand: Demand(u32::read(cursor)),
        live: Live::read(cursor),
        size: u16::read(cursor),
        dst: Register::read(cursor),
    };
}

impl<C: Cursor, const N: usize> Operand<C> for [Register; N] {
    #[inline(always)]
    fn read(cursor: &mut C) -> Self {
        let mut registers = [Register(0); N];
        for register in &mut registers {
            *register = Register::read(cursor);
        }
        registers
    }
}

/// A counted list of registers or targets, read where it lies.
#[derive(Clone, Copy)]
pub struct List<C, T> {
    items: C,
    count: usize,
    item: PhantomData<T>,
}

impl<C: Cursor, T: Operand<C>> List<C, T> {
    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<T> {
        (index < self.count).then(|| {
            let mut cursor = self.items;
            cursor.skip(index * size_of::<T>());
            T::read(&mut cursor)
        })
    }

    #[inline(always)]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = T> + use<C, T> {
        let mut cursor = self.items;
        (0..self.count).map(move |_| T::read(&mut cursor))
    }
}

impl<C: Cursor, T> Operand<C> for List<C, T> {
    #[inline(always)]
    fn read(cursor: &mut C) -> Self {
        let count = usize::from(u16::read(cursor));
        let items = *cursor;
        cursor.skip(count * size_of::<T>());
        List { items, count, item: PhantomData }
    }
}
