//! Integers as bits, in two's complement with no bound.

use super::integers::{digit_count, from_big, to_big};
use super::slices::count;
use super::{Computed, Context, data};
use crate::host::Stop;
use crate::memory::Value;
use dashu_int::ops::UnsignedAbs;
use tadka_format::Primitive;

/// The result for two small integers, if it is small.
#[inline(always)]
pub(super) fn of_small(primitive: Primitive, lhs: i64, rhs: i64) -> Option<Value> {
    let places = || u32::try_from(rhs).ok().filter(|&places| places < i64::BITS);
    Value::try_small(match primitive {
        Primitive::AndInt => lhs & rhs,
        Primitive::OrInt => lhs | rhs,
        Primitive::XorInt => lhs ^ rhs,
        Primitive::ShiftLeft => i64::try_from(i128::from(lhs) << places()?).ok()?,
        _ => lhs >> places()?,
    })
}

impl Context<'_, '_> {
    /// The same for any two.
    pub(super) fn on_bits(&mut self, primitive: Primitive, lhs: Value, rhs: Value) -> Computed {
        let (number, other) = (to_big(lhs)?, to_big(rhs)?);
        let is_shift = matches!(primitive, Primitive::ShiftLeft | Primitive::ShiftRight);
        if is_shift && data::saturated(rhs)? < 0 {
            return Err(Stop::Raise("cannot shift by a negative number of bits".into()));
        }
        let growth = if primitive == Primitive::ShiftLeft && !number.is_zero() { count(rhs)? / 64 } else { 0 };
        let digits = digit_count(&number).max(digit_count(&other)) + growth + 1;
        self.admit_result(digits).map_err(|_| Stop::HEAP_LIMIT)?;
        self.charge_words(digits)?;
        let result = match primitive {
            Primitive::AndInt => number & other,
            Primitive::OrInt => number | other,
            Primitive::XorInt => number ^ other,
            Primitive::ShiftLeft if number.is_zero() => number,
            Primitive::ShiftLeft => number << count(rhs)?,
            _ => number >> count(rhs)?.min(64 * digits),
        };
        Ok(from_big(&mut self.store.heap, &result))
    }
}

pub(super) fn count_ones(number: Value) -> Computed {
    let ones = match number.as_small() {
        Some(small) => small.unsigned_abs().count_ones() as usize,
        None => to_big(number)?.unsigned_abs().count_ones(),
    };
    Ok(Value::small(ones as i64))
}
