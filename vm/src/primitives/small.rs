//! Arithmetic on two small integers, in their tagged form. `None` if the result is not small or the divisor is zero.

use crate::value::Value;

#[inline(always)]
fn tagged(value: Value) -> i64 {
    value.bits() as i64
}

#[inline(always)]
pub(crate) fn add(lhs: Value, rhs: Value) -> Option<Value> {
    tagged(lhs).checked_add(tagged(rhs) - 1).map(|sum| Value::from_bits(sum as u64))
}

#[inline(always)]
pub(crate) fn subtract(lhs: Value, rhs: Value) -> Option<Value> {
    tagged(lhs).checked_sub(tagged(rhs) - 1).map(|difference| Value::from_bits(difference as u64))
}

#[inline(always)]
pub(crate) fn multiply(lhs: Value, rhs: Value) -> Option<Value> {
    (tagged(lhs) >> 1).checked_mul(tagged(rhs) - 1).map(|product| Value::from_bits(product as u64 | 1))
}

/// The quotient toward zero and its remainder, with whether rounding down would give another.
#[inline(always)]
fn divide(lhs: Value, rhs: Value) -> Option<(i64, i64, bool)> {
    let (dividend, divisor) = (tagged(lhs) >> 1, tagged(rhs) >> 1);
    let (quotient, remainder) = (dividend.checked_div(divisor)?, dividend % divisor);
    Some((quotient, remainder, remainder != 0 && (remainder ^ divisor) < 0))
}

#[inline(always)]
pub(crate) fn div(lhs: Value, rhs: Value) -> Option<Value> {
    divide(lhs, rhs).and_then(|(quotient, _, inexact)| Value::try_small(quotient - i64::from(inexact)))
}

#[inline(always)]
pub(crate) fn modulo(lhs: Value, rhs: Value) -> Option<Value> {
    let (_, remainder, inexact) = divide(lhs, rhs)?;
    Some(Value::small(if inexact { remainder + (tagged(rhs) >> 1) } else { remainder }))
}

#[inline(always)]
pub(crate) fn quot(lhs: Value, rhs: Value) -> Option<Value> {
    divide(lhs, rhs).and_then(|(quotient, _, _)| Value::try_small(quotient))
}

#[inline(always)]
pub(crate) fn rem(lhs: Value, rhs: Value) -> Option<Value> {
    divide(lhs, rhs).map(|(_, remainder, _)| Value::small(remainder))
}
