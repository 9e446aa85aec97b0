//! Values that fit in an operand.

/// A value with no heap object. Its 32-bit form, sign-extended, is the word that the machine uses for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Immediate {
    /// An integer of 31 bits: `2n + 1`.
    Int(i32),
    /// A constructor with no fields: `16n + 6`.
    Constructor(u32),
    /// A code point: `16n + 14`.
    Char(u32),
}

impl Immediate {
    pub const CONSTRUCTOR_TAG: u32 = 0b0110;
    pub const CHAR_TAG: u32 = 0b1110;
    pub const MAX_CHAR: u32 = 0x10_FFFF;

    /// The integer as an immediate, if it fits.
    pub fn int(value: i64) -> Option<Immediate> {
        (-(1 << 30)..1 << 30).contains(&value).then_some(Immediate::Int(value as i32))
    }

    pub const fn to_word(self) -> i32 {
        match self {
            Immediate::Int(value) => value << 1 | 1,
            Immediate::Constructor(number) => (number << 4 | Immediate::CONSTRUCTOR_TAG) as i32,
            Immediate::Char(code) => (code << 4 | Immediate::CHAR_TAG) as i32,
        }
    }

    pub const fn from_word(word: i32) -> Option<Immediate> {
        let (payload, tag) = (word as u32 >> 4, word as u32 & 0b1111);
        match tag {
            _ if word & 1 == 1 => Some(Immediate::Int(word >> 1)),
            Immediate::CONSTRUCTOR_TAG => Some(Immediate::Constructor(payload)),
            Immediate::CHAR_TAG if payload <= Immediate::MAX_CHAR => Some(Immediate::Char(payload)),
            _ => None,
        }
    }
}
