//! Integers of any size. One that fits in 63 bits is always small, so equal integers have equal forms.

use super::division::Divider;
use super::large::Large;
use super::{Computed, digits, ill_typed};
use crate::host::Stop;
use crate::memory::{Header, Heap, Kind, Object, Tag, Value, Word};
use dashu_int::{IBig, Sign, UBig, Word as Limb};
use std::cmp::Ordering;
use tadka_format::{Builtin, Primitive};

/// With more digits than this on both sides, the library's faster algorithms pay for its copies.
pub(super) const SCHOOLBOOK: usize = 32;
/// The library's digits, here called limbs, have 32 bits on some targets. Those in the heap always have 64.
const LIMBS_PER_DIGIT: u32 = u64::BITS / Limb::BITS;

/// What arithmetic keeps from one operation to the next.
#[derive(Default)]
pub(super) struct Room {
    result: Vec<u64>,
    divider: Divider,
}

/// An operand whose digits are read where they lie.
struct Operand {
    value: Value,
    object: Option<Object>,
    /// The one digit of a small integer.
    small: [u64; 1],
}

impl Operand {
    #[inline(always)]
    fn new(value: Value) -> Operand {
        Operand { value, object: value.as_other(), small: [0] }
    }

    /// Zero has no digits.
    #[inline(always)]
    fn sign_and_digits(&mut self) -> Result<(Sign, &[u64]), Stop> {
        let sign = |is_negative| if is_negative { Sign::Negative } else { Sign::Positive };
        if let Some(small) = self.value.as_small() {
            self.small = [small.unsigned_abs()];
            return Ok((sign(small < 0), &self.small[..usize::from(small != 0)]));
        }
        let Some(object) = &self.object else { return Err(ill_typed()) };
        Ok((sign(object.header().is(Kind::Negative)), object.digits().ok_or_else(ill_typed)?))
    }
}

pub(super) fn to_big(value: Value) -> Result<IBig, Stop> {
    if let Some(small) = value.as_small() {
        return Ok(small.into());
    }
    let mut operand = Operand::new(value);
    let (sign, digits) = operand.sign_and_digits()?;
    Ok(IBig::from_parts(sign, magnitude_of(digits)))
}

pub(super) fn magnitude_of(digits: &[u64]) -> UBig {
    let split = |&digit: &u64| -> [Limb; LIMBS_PER_DIGIT as usize] {
        std::array::from_fn(|index| (digit >> (index as u32 * Limb::BITS)) as Limb)
    };
    let limbs: Vec<_> = digits.iter().map(split).collect();
    UBig::from_words(limbs.as_flattened())
}

pub(super) fn from_big(heap: &mut Heap, number: &IBig) -> Value {
    if let Some(small) = i64::try_from(number).ok().and_then(Value::try_small) {
        return small;
    }
    bignum(heap, number.sign(), each_digit(number))
}

fn each_digit(number: &IBig) -> impl ExactSizeIterator<Item = u64> {
    let join = |limbs: &[Limb]| limbs.iter().rfold(0, |high, &low| high << Limb::BITS | u128::from(low)) as u64;
    number.as_sign_words().1.chunks(LIMBS_PER_DIGIT as usize).map(join)
}

pub(super) fn digits_of(number: &IBig) -> Vec<u64> {
    each_digit(number).collect()
}

/// How many digits a number of the library would have in the heap.
pub(super) fn digit_count(number: &IBig) -> usize {
    number.as_sign_words().1.len().div_ceil(LIMBS_PER_DIGIT as usize)
}

pub(super) fn show_small(heap: &mut Heap, number: i64) -> Value {
    let (mut text, mut rest) = (Value::NIL, number.unsigned_abs());
    while rest > 0 || text == Value::NIL {
        text = heap.construct(Builtin::Cons, &[Value::char(u32::from(b'0') + (rest % 10) as u32), text]);
        rest /= 10;
    }
    if number < 0 { heap.construct(Builtin::Cons, &[Value::char('-'.into()), text]) } else { text }
}

pub(crate) fn compare(lhs: Value, rhs: Value) -> Result<Ordering, Stop> {
    let (mut lhs, mut rhs) = (Operand::new(lhs), Operand::new(rhs));
    let ((sign, left), (other_sign, right)) = (lhs.sign_and_digits()?, rhs.sign_and_digits()?);
    let by_size = if sign == other_sign { digits::compare(left, right) } else { Ordering::Greater };
    Ok(if sign == Sign::Positive { by_size } else { by_size.reverse() })
}

/// The integer with these digits, which may have leading zeros.
#[inline(always)]
fn from_digits(heap: &mut Heap, sign: Sign, digits: &[u64]) -> Value {
    let digits = digits::trimmed(digits);
    match (digits, sign) {
        ([], _) => return Value::small(0),
        (&[digit], Sign::Positive) if digit < 1 << 62 => return Value::small(digit as i64),
        (&[digit], Sign::Negative) if digit <= 1 << 62 => return Value::small(-(digit as i64)),
        _ => {}
    }
    bignum(heap, sign, digits.iter().copied())
}

#[inline(always)]
fn bignum(heap: &mut Heap, sign: Sign, digits: impl ExactSizeIterator<Item = u64>) -> Value {
    let kind = if sign == Sign::Positive { Kind::Positive } else { Kind::Negative };
    let object = heap.allocate(Header::new(kind, 0, digits.len(), 0));
    for (index, digit) in digits.enumerate() {
        object.set(index, Word::from_bits(digit));
    }
    object.tagged(Tag::Other)
}

/// An integer that fits two words with its sign.
#[inline(always)]
fn double(sign: Sign, digits: &[u64]) -> Option<i128> {
    let magnitude = match *digits {
        [] => 0,
        [low] => low.into(),
        [low, high] => i128::from(i64::try_from(high).ok()?) << 64 | i128::from(low),
        _ => return None,
    };
    Some(if sign == Sign::Negative { -magnitude } else { magnitude })
}

/// Hashes and random numbers overflow one word, but not two.
#[inline(always)]
fn compute_double(heap: &mut Heap, primitive: Primitive, lhs: i128, rhs: i128) -> Option<Value> {
    let rounds_away = |remainder: i128| remainder != 0 && (remainder < 0) != (rhs < 0);
    let result = match primitive {
        Primitive::AddInt => lhs.checked_add(rhs)?,
        Primitive::SubInt => lhs.checked_sub(rhs)?,
        Primitive::MulInt => lhs.checked_mul(rhs)?,
        Primitive::QuotInt => lhs.checked_div(rhs)?,
        Primitive::RemInt => lhs.checked_rem(rhs)?,
        Primitive::DivInt => lhs.checked_div(rhs).map(|whole| whole - i128::from(rounds_away(lhs - whole * rhs)))?,
        _ => lhs.checked_rem(rhs).map(|left| if rounds_away(left) { left + rhs } else { left })?,
    };
    let (sign, magnitude) = (if result < 0 { Sign::Negative } else { Sign::Positive }, result.unsigned_abs());
    Some(from_digits(heap, sign, &[magnitude as u64, (magnitude >> 64) as u64]))
}

/// One of the seven operations of two integers that are not huge.
#[inline(always)]
pub(super) fn compute(heap: &mut Heap, room: &mut Room, primitive: Primitive, lhs: Value, rhs: Value) -> Computed {
    let Room { result, divider } = room;
    let (mut first, mut second) = (Operand::new(lhs), Operand::new(rhs));
    let ((sign, left), (other_sign, right)) = (first.sign_and_digits()?, second.sign_and_digits()?);
    if let Some((lhs, rhs)) = double(sign, left).zip(double(other_sign, right))
        && let Some(value) = compute_double(heap, primitive, lhs, rhs)
    {
        return Ok(value);
    }
    result.clear();
    let sign = match primitive {
        Primitive::AddInt | Primitive::SubInt => {
            let other_sign = if primitive == Primitive::SubInt { -other_sign } else { other_sign };
            let is_less = digits::compare(left, right).is_lt();
            let (large, small) = if is_less { (right, left) } else { (left, right) };
            result.extend_from_slice(large);
            if sign != other_sign {
                digits::subtract_from(result, small);
            } else if digits::add_to(result, small) {
                result.push(1);
            }
            if is_less { other_sign } else { sign }
        }
        Primitive::MulInt if left.len().min(right.len()) <= SCHOOLBOOK => {
            let (long, short) = if left.len() < right.len() { (right, left) } else { (left, right) };
            digits::multiply(result, long, short);
            sign * other_sign
        }
        Primitive::MulInt => return compute_long(heap, primitive, lhs, rhs),
        _ if right.is_empty() => return Err(Stop::Raise("division by zero".into())),
        _ => {
            let rounds_away = sign != other_sign && matches!(primitive, Primitive::DivInt | Primitive::ModInt);
            if rounds_away || right.len().min(left.len().saturating_sub(right.len())) > SCHOOLBOOK {
                return compute_long(heap, primitive, lhs, rhs);
            }
            return Ok(match primitive {
                Primitive::DivInt | Primitive::QuotInt => {
                    from_digits(heap, sign * other_sign, divider.quotient(left, right))
                }
                _ => from_digits(heap, sign, divider.remainder(left, right)),
            });
        }
    };
    Ok(from_digits(heap, sign, result))
}

#[inline(never)]
fn compute_long(heap: &mut Heap, primitive: Primitive, lhs: Value, rhs: Value) -> Computed {
    Ok(from_big(heap, &with_library(primitive, to_big(lhs)?, to_big(rhs)?)?))
}

pub(super) fn with_library(primitive: Primitive, lhs: IBig, rhs: IBig) -> Result<IBig, Stop> {
    Ok(match primitive {
        Primitive::AddInt => lhs + rhs,
        Primitive::SubInt => lhs - rhs,
        Primitive::MulInt => Large::default().multiply(&lhs, &rhs),
        _ if rhs.is_zero() => return Err(Stop::Raise("division by zero".into())),
        _ => {
            let signs_differ = lhs.sign() != rhs.sign();
            let (quotient, remainder) = Large::default().divide(lhs, &rhs);
            let is_above = signs_differ && !remainder.is_zero();
            match primitive {
                Primitive::QuotInt => quotient,
                Primitive::DivInt => quotient - i8::from(is_above),
                Primitive::ModInt if is_above => remainder + rhs,
                _ => remainder,
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use Primitive::{AddInt, DivInt, ModInt, MulInt, QuotInt, RemInt, SubInt};

    #[test]
    fn short_integers_agree_with_the_library() {
        let mut state = 1_u64;
        let mut draw = move || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            state ^ state >> 32
        };
        let (mut heap, mut room) = (Heap::new(crate::host::Pages::allocate).unwrap(), Default::default());
        // The longer ones carry from one group of digits to the next.
        for lengths in std::iter::repeat_n([7, 4], 100_000)
            .chain(std::iter::repeat_n([26, 26], 10_000))
            .chain(std::iter::repeat_n([40, 3], 10_000))
        {
            heap.nursery.clear();
            let [lhs, rhs] = lengths.map(|longest| {
                // Carries and wrong estimates need digits at the edges.
                let edges =
                    [0, 1, u64::MAX, u64::MAX - 1, 1 << 63, (1 << 63) - 1, 1 << 62, draw() >> (draw() % 64), draw()];
                let digits = Vec::from_iter((0..draw() % longest).map(|_| edges[draw() as usize % edges.len()]));
                from_digits(&mut heap, if draw() % 3 == 0 { Sign::Negative } else { Sign::Positive }, &digits)
            });
            for primitive in [AddInt, SubInt, MulInt, DivInt, ModInt, QuotInt, RemInt] {
                let short = compute(&mut heap, &mut room, primitive, lhs, rhs).and_then(to_big);
                let long = compute_long(&mut heap, primitive, lhs, rhs).and_then(to_big);
                assert_eq!(short, long, "{primitive:?} of {:?} and {:?}", to_big(lhs), to_big(rhs));
            }
        }
    }
}
