//! Integers of any size. One that fits in 63 bits is always small, so equal integers have equal forms.

use super::long::length;
use super::{Computed, digits, ill_typed};
use crate::code::Pc;
use crate::control::Control;
use crate::heap::{CONS_WORDS, Header, Heap, Kind};
use crate::machine::Machine;
use crate::system::Stop;
use crate::value::Value;
use dashu_int::ops::DivRem;
use dashu_int::{IBig, Sign, UBig};
use std::cmp::Ordering;
use tadka_format::{Builtin, Opcode, Primitive, operands as op};

/// With more digits than this on both sides, the library's faster algorithms pay for its copies.
const SCHOOLBOOK: usize = 32;

pub(crate) fn to_big(value: Value) -> Result<IBig, Stop> {
    if let Some(small) = value.as_small() {
        return Ok(small.into());
    }
    let (sign, digits) = sign_and_digits(value)?;
    Ok(IBig::from_parts(sign, UBig::from_words(digits)))
}

#[inline(always)]
fn sign_and_digits<'heap>(value: Value) -> Result<(Sign, &'heap [u64]), Stop> {
    match value.as_other().map(|object| (object.header().kind(), object)) {
        Some((Kind::Positive, object)) => Ok((Sign::Positive, object.digits())),
        Some((Kind::Negative, object)) => Ok((Sign::Negative, object.digits())),
        _ => Err(ill_typed()),
    }
}

pub(crate) fn from_big(heap: &mut Heap, number: &IBig) -> Value {
    let (sign, digits) = number.as_sign_words();
    from_digits(heap, sign, digits)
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
    let signed = |sign: Sign, ordering: Ordering| if sign == Sign::Positive { ordering } else { ordering.reverse() };
    Ok(match (lhs.as_small(), rhs.as_small()) {
        (Some(lhs), Some(rhs)) => lhs.cmp(&rhs),
        (Some(_), None) => signed(sign_and_digits(rhs)?.0, Ordering::Less),
        (None, Some(_)) => signed(sign_and_digits(lhs)?.0, Ordering::Greater),
        (None, None) => {
            let ((sign, left), (other_sign, right)) = (sign_and_digits(lhs)?, sign_and_digits(rhs)?);
            signed(sign, if sign == other_sign { digits::compare(left, right) } else { Ordering::Greater })
        }
    })
}

/// An integer's digits where they lie, or for a small one in `own`. Zero has none.
#[inline(always)]
fn parts(value: Value, own: &mut [u64; 1]) -> Result<(Sign, &[u64]), Stop> {
    let Some(small) = value.as_small() else { return sign_and_digits(value) };
    own[0] = small.unsigned_abs();
    Ok((if small < 0 { Sign::Negative } else { Sign::Positive }, &own[..usize::from(small != 0)]))
}

/// The integer with these digits, which may have leading zeros.
#[inline(always)]
fn from_digits(heap: &mut Heap, sign: Sign, digits: &[u64]) -> Value {
    let digits = &digits[..digits.iter().rposition(|&digit| digit != 0).map_or(0, |last| last + 1)];
    match (digits, sign) {
        ([], _) => return Value::small(0),
        (&[digit], Sign::Positive) if digit < 1 << 62 => return Value::small(digit as i64),
        (&[digit], Sign::Negative) if digit <= 1 << 62 => return Value::small(-(digit as i64)),
        _ => {}
    }
    let kind = if sign == Sign::Positive { Kind::Positive } else { Kind::Negative };
    let object = heap.allocate(Header::new(kind, 0, digits.len(), 0));
    digits.iter().enumerate().for_each(|(index, &digit)| object.set(index, Value::from_bits(digit)));
    object.tagged(Value::OTHER_TAG)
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

/// One of the seven operations of two integers that are not huge. `room` is kept from one call to the next.
#[inline(always)]
fn compute(heap: &mut Heap, room: &mut [Vec<u64>; 2], primitive: Primitive, lhs: Value, rhs: Value) -> Computed {
    let ([result, quotient], [mut own_left, mut own_right]) = (room, [[0]; 2]);
    let ((sign, left), (other_sign, right)) = (parts(lhs, &mut own_left)?, parts(rhs, &mut own_right)?);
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
            result.extend_from_slice(left);
            quotient.clear();
            digits::divide(result, right, quotient);
            if matches!(primitive, Primitive::DivInt | Primitive::QuotInt) {
                return Ok(from_digits(heap, sign * other_sign, quotient));
            }
            sign
        }
    };
    Ok(from_digits(heap, sign, result))
}

#[inline(never)]
fn compute_long(heap: &mut Heap, primitive: Primitive, lhs: Value, rhs: Value) -> Computed {
    Ok(from_big(heap, &with_library(primitive, to_big(lhs)?, to_big(rhs)?)?))
}

fn with_library(primitive: Primitive, lhs: IBig, rhs: IBig) -> Result<IBig, Stop> {
    Ok(match primitive {
        Primitive::AddInt => lhs + rhs,
        Primitive::SubInt => lhs - rhs,
        Primitive::MulInt => lhs * rhs,
        _ if rhs.is_zero() => return Err(Stop::Raise("division by zero".into())),
        Primitive::QuotInt => lhs / rhs,
        Primitive::RemInt => lhs % rhs,
        Primitive::DivInt if lhs.sign() == rhs.sign() => lhs / rhs,
        Primitive::ModInt if lhs.sign() == rhs.sign() => lhs % rhs,
        _ => match (primitive, lhs.div_rem(&rhs)) {
            (Primitive::DivInt, (quotient, remainder)) => quotient - i8::from(!remainder.is_zero()),
            (_, (_, remainder)) if remainder.is_zero() => remainder,
            (_, (_, remainder)) => remainder + rhs,
        },
    })
}

impl Machine<'_> {
    pub(super) fn show_integer(&mut self, number: Value, pc: Pc) -> Result<Computed, Control> {
        self.charge_for(Primitive::ShowInt, number, number, pc)?;
        let Ok(number) = to_big(number) else { return Ok(Err(ill_typed())) };
        self.polling_at = Some(pc);
        let text = self.decimal(number)?;
        self.reserve_for_result(CONS_WORDS * text.len())?;
        self.polling_at = None;
        Ok(Ok(self.heap.string(&text)))
    }

    #[inline(never)]
    fn compute_huge(&mut self, primitive: Primitive, lhs: Value, rhs: Value, pc: Pc) -> Result<Computed, Control> {
        let is_quick =
            matches!(primitive, Primitive::AddInt | Primitive::SubInt) || length(lhs).min(length(rhs)) <= SCHOOLBOOK;
        let (Ok(lhs), Ok(rhs)) = (to_big(lhs), to_big(rhs)) else { return Ok(Err(ill_typed())) };
        self.polling_at = Some(pc);
        let work = move || with_library(primitive, lhs, rhs);
        let result = if is_quick { work() } else { self.await_huge(work)? };
        self.reserve_for_result(result.as_ref().map_or(0, |number| number.as_sign_words().1.len() + 1))?;
        self.polling_at = None;
        Ok(result.map(|number| from_big(&mut self.heap, &number)))
    }

    /// Runs the arithmetic instruction at `pc` for any integers. All have the operands of `Add` or of `AddInteger`.
    #[inline(never)]
    pub fn compute_big_at(&mut self, pc: Pc) -> Pc {
        let frame = self.search.stack.top;
        let (primitive, has_integer) = match Opcode::from_byte(pc.opcode()) {
            Some(Opcode::Add) => (Primitive::AddInt, false),
            Some(Opcode::Subtract) => (Primitive::SubInt, false),
            Some(Opcode::Multiply) => (Primitive::MulInt, false),
            Some(Opcode::Div) => (Primitive::DivInt, false),
            Some(Opcode::Mod) => (Primitive::ModInt, false),
            Some(Opcode::Quot) => (Primitive::QuotInt, false),
            Some(Opcode::Rem) => (Primitive::RemInt, false),
            Some(Opcode::AddInteger) => (Primitive::AddInt, true),
            Some(Opcode::MultiplyInteger) => (Primitive::MulInt, true),
            Some(Opcode::DivInteger) => (Primitive::DivInt, true),
            _ => (Primitive::ModInt, true),
        };
        let (dst, lhs, rhs, next) = if has_integer {
            let op::AddInteger { dst, lhs, rhs, next } = op::AddInteger::at(pc);
            (dst, lhs, Value::small(rhs.into()), next)
        } else {
            let op::Add { dst, lhs, rhs, next } = op::Add::at(pc);
            (dst, lhs, frame.get(rhs), next)
        };
        let lhs = frame.get(lhs);
        let result = match self.charge_for(primitive, lhs, rhs, pc) {
            Ok(false) => compute(&mut self.heap, &mut self.remembered.digits, primitive, lhs, rhs),
            Ok(true) => match self.compute_huge(primitive, lhs, rhs, pc) {
                Ok(result) => result,
                Err(halt) => return self.drive(halt),
            },
            Err(halt) => return self.drive(halt),
        };
        self.deliver(result, dst, pc, next)
    }

    /// Runs the comparison at `pc` for any integers. All have the operands of `IfLess` or of `IfBelow`.
    #[inline(never)]
    pub fn test_big_at(&mut self, pc: Pc) -> Pc {
        let (frame, opcode) = (self.search.stack.top, Opcode::from_byte(pc.opcode()));
        let (lhs, rhs, target, next) = if matches!(opcode, Some(Opcode::IfBelow | Opcode::IfNotBelow)) {
            let op::IfBelow { lhs, bound, target, next } = op::IfBelow::at(pc);
            (lhs, Value::small(bound.into()), target, next)
        } else {
            let op::IfLess { lhs, rhs, target, next } = op::IfLess::at(pc);
            (lhs, frame.get(rhs), target, next)
        };
        let taken = compare(frame.get(lhs), rhs).map(match opcode {
            Some(Opcode::IfEqual) => Ordering::is_eq,
            Some(Opcode::IfUnequal) => Ordering::is_ne,
            Some(Opcode::IfAtMost) => Ordering::is_le,
            Some(Opcode::IfNotBelow) => Ordering::is_ge,
            _ => Ordering::is_lt,
        });
        match taken {
            Ok(true) => pc.jump(target),
            Ok(false) => next,
            Err(stop) => self.stop_at(stop, pc),
        }
    }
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
        let (mut heap, mut room) = (Heap::new().unwrap(), Default::default());
        // The longer ones carry from one group of digits to the next.
        for lengths in std::iter::repeat_n([7, 4], 100_000).chain(std::iter::repeat_n([26, 26], 10_000)) {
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
