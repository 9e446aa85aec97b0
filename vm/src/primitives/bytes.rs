//! Primitives on the bytes of texts and byte strings.

use super::{Computed, Context, ill_typed};
use crate::host::Stop;
use crate::memory::{Element, Slice, Sort, Span, Value, WORD};
use memchr::memmem;

fn position(found: Option<usize>) -> Value {
    Value::small(found.map_or(-1, |index| index as i64))
}

fn bytes(slice: Value) -> Result<Span, Stop> {
    Slice::span_of(slice, Element::Byte).ok_or_else(ill_typed)
}

/// The only byte of a needle, which may be given as an integer.
#[inline(always)]
fn only_byte(needle: Value) -> Option<u8> {
    let byte = || Slice::span_of(needle, Element::Byte).filter(|span| span.length() == 1).map(|span| span.bytes()[0]);
    needle.as_small().map(|code| code as u8).or_else(byte)
}

/// A search for one byte that ends too soon to count as a step.
#[inline(always)]
pub(crate) fn find_nearby(needle: Value, haystack: Value) -> Option<Value> {
    const NEAR: usize = 256;
    let (byte, haystack) = (only_byte(needle)?, Slice::span_of(haystack, Element::Byte)?);
    let found = memchr::memchr(byte, haystack.part(0..NEAR).bytes());
    (found.is_some() || haystack.length() <= NEAR).then(|| position(found))
}

impl Context<'_, '_> {
    pub(super) fn compare_bytes(&mut self, left: Value, right: Value) -> Computed {
        let (left, right) = (bytes(left)?, bytes(right)?);
        self.charge_words(left.words().min(right.words()))?;
        Ok(Value::small(left.bytes().cmp(right.bytes()) as i64))
    }

    /// A search counts only as far as it has gone.
    pub(super) fn find_bytes(&mut self, needle: Value, haystack: Value) -> Computed {
        let haystack = bytes(haystack)?;
        let (found, words) = match only_byte(needle) {
            Some(byte) => (memchr::memchr(byte, haystack.bytes()), 1),
            None => bytes(needle).map(|needle| (memmem::find(haystack.bytes(), needle.bytes()), needle.words()))?,
        };
        self.charge_words(words + found.unwrap_or(haystack.length()) / WORD)?;
        Ok(position(found))
    }

    pub(super) fn find_last_bytes(&mut self, needle: Value, haystack: Value) -> Computed {
        let (needle, haystack) = (bytes(needle)?, bytes(haystack)?);
        let found = memmem::rfind(haystack.bytes(), needle.bytes());
        self.charge_words(needle.words() + (haystack.length() - found.unwrap_or(0)) / WORD)?;
        Ok(position(found))
    }

    pub(super) fn first_invalid_byte(&mut self, slice: Value) -> Computed {
        let span = bytes(slice)?;
        self.charge_words(span.words())?;
        Ok(position(str::from_utf8(span.bytes()).err().map(|fault| fault.valid_up_to())))
    }

    /// Mode 0 only replaces what is not UTF-8. Mode 1 also changes to lower case, and 2 to upper case.
    pub(super) fn convert_text(&mut self, mode: Value, slice: Value) -> Computed {
        let span = bytes(slice)?;
        self.admit_block(Element::Byte, span.length())?;
        let text = String::from_utf8_lossy(span.bytes());
        let converted = match mode.as_small() {
            Some(1) => text.to_lowercase().into(),
            Some(2) => text.to_uppercase().into(),
            _ => text,
        };
        self.slice_of_bytes(Sort::Text, converted.as_bytes())
    }
}
