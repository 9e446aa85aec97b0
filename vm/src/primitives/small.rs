//! Arithmetic on two small integers, in their tagged form. `None` if the result is not small or the divisor is zero.

use crate::memory::{Value, Word};

#[inline(always)]
fn tagged(value: Value) -> i64 {
    value.bits() as i64
}

#[inline(always)]
pub(crate) fn add(lhs: Value, rhs: Value) -> Option<Word> {
    tagged(lhs).checked_add(tagged(rhs) - 1).map(|sum| Word::from_bits(sum as u64))
}

#[inline(always)]
pub(crate) fn subtract(lhs: Value, rhs: Value) -> Option<Word> {
    tagged(lhs).checked_sub(tagged(rhs) - 1).map(|difference| Word::from_bits(difference as u64))
}

#[inline(always)]
pub(crate) fn multiply(lhs: Value, rhs: Value) -> Option<Word> {
    let (lhs, rhs) = (tagged(lhs) >> 1, tagged(rhs) - 1);
    // WebAssembly would call a function to look for the overflow. An estimate leaves only the very largest to the slow path.
    let product = if cfg!(target_family = "wasm") {
        ((lhs as f64 * rhs as f64).abs() < 0.999 * i64::MAX as f64).then(|| lhs.wrapping_mul(rhs))
    } else {
        lhs.checked_mul(rhs)
    };
    product.map(|product| Word::from_bits(product as u64 | 1))
}

/// The quotient toward zero and its remainder, with whether rounding down would give another.
#[inline(always)]
fn divide(lhs: Value, rhs: Value) -> Option<(i64, i64, bool)> {
    let (dividend, divisor) = (tagged(lhs) >> 1, tagged(rhs) >> 1);
    let (quotient, remainder) = (dividend.checked_div(divisor)?, dividend % divisor);
    Some((quotient, remainder, remainder != 0 && (remainder ^ divisor) < 0))
}

#[inline(always)]
pub(crate) fn div(lhs: Value, rhs: Value) -> Option<Word> {
    divide(lhs, rhs).and_then(|(quotient, _, inexact)| Value::try_small(quotient - i64::from(inexact))).map(Word::from)
}

#[inline(always)]
pub(crate) fn modulo(lhs: Value, rhs: Value) -> Option<Word> {
    let (_, remainder, inexact) = divide(lhs, rhs)?;
    Some(Value::small(if inexact { remainder + (tagged(rhs) >> 1) } else { remainder }).into())
}

#[inline(always)]
pub(crate) fn quot(lhs: Value, rhs: Value) -> Option<Word> {
    divide(lhs, rhs).and_then(|(quotient, _, _)| Value::try_small(quotient)).map(Word::from)
}

#[inline(always)]
pub(crate) fn rem(lhs: Value, rhs: Value) -> Option<Word> {
    divide(lhs, rhs).map(|(_, remainder, _)| Value::small(remainder).into())
}
