//! Integers of any size. One that fits in 63 bits is always small, so equal integers have equal forms.

use super::{Computed, ill_typed};
use crate::code::Pc;
use crate::control::Control;
use crate::heap::{Header, Heap, Kind};
use crate::machine::Machine;
use crate::system::Stop;
use crate::value::Value;
use dashu_int::ops::DivRem;
use dashu_int::{IBig, Sign, UBig};
use std::cmp::Ordering;
use tadka_format::{Opcode, Primitive, operands as op};

/// Operations on fewer digits than this count as no step, and on more as one step for about this much work.
const LONG: usize = 64;
/// The words of the string that shows one digit.
const DECIMAL_WORDS: usize = 60;

pub(crate) fn to_big(value: Value) -> Result<IBig, Stop> {
    if let Some(small) = value.as_small() {
        return Ok(small.into());
    }
    let (sign, digits) = sign_and_digits(value)?;
    Ok(IBig::from_parts(sign, UBig::from_words(digits)))
}

fn sign_and_digits<'heap>(value: Value) -> Result<(Sign, &'heap [u64]), Stop> {
    match value.as_other().map(|object| (object.header().kind(), object)) {
        Some((Kind::Positive, object)) => Ok((Sign::Positive, object.digits())),
        Some((Kind::Negative, object)) => Ok((Sign::Negative, object.digits())),
        _ => Err(ill_typed()),
    }
}

pub(crate) fn from_big(heap: &mut Heap, number: &IBig) -> Value {
    if let Some(small) = i64::try_from(number).ok().and_then(Value::try_small) {
        return small;
    }
    let (sign, digits) = number.as_sign_words();
    let kind = if sign == Sign::Positive { Kind::Positive } else { Kind::Negative };
    let object = heap.allocate(Header::new(kind, 0, digits.len(), 0));
    digits.iter().enumerate().for_each(|(index, &digit)| object.set(index, Value::from_bits(digit)));
    object.tagged(Value::OTHER_TAG)
}

pub(crate) fn compare(lhs: Value, rhs: Value) -> Result<Ordering, Stop> {
    let signed = |sign: Sign, ordering: Ordering| if sign == Sign::Positive { ordering } else { ordering.reverse() };
    Ok(match (lhs.as_small(), rhs.as_small()) {
        (Some(lhs), Some(rhs)) => lhs.cmp(&rhs),
        (Some(_), None) => signed(sign_and_digits(rhs)?.0, Ordering::Less),
        (None, Some(_)) => signed(sign_and_digits(lhs)?.0, Ordering::Greater),
        (None, None) => {
            let ((sign, left), (other_sign, right)) = (sign_and_digits(lhs)?, sign_and_digits(rhs)?);
            let magnitudes = || left.len().cmp(&right.len()).then_with(|| left.iter().rev().cmp(right.iter().rev()));
            signed(sign, if sign == other_sign { magnitudes() } else { Ordering::Greater })
        }
    })
}

/// One of the seven operations of two integers.
pub(super) fn compute(heap: &mut Heap, primitive: Primitive, lhs: Value, rhs: Value) -> Computed {
    let (lhs, rhs) = (to_big(lhs)?, to_big(rhs)?);
    let result = match primitive {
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
    };
    Ok(from_big(heap, &result))
}

impl Machine<'_> {
    /// Counts an operation on long integers as many steps, and refuses it if it would pass a limit. It cannot be
    /// interrupted, and its work space lies outside the heap.
    pub(super) fn charge_for(&mut self, primitive: Primitive, lhs: Value, rhs: Value, pc: Pc) -> Result<(), Control> {
        let [lhs, rhs] = [lhs, rhs].map(|number| sign_and_digits(number).map_or(1, |(_, digits)| digits.len()));
        if lhs + rhs < LONG {
            return Ok(());
        }
        let is_linear = matches!(primitive, Primitive::AddInt | Primitive::SubInt);
        let work = if is_linear { lhs.max(rhs) } else { lhs.max(rhs).saturating_mul(lhs.min(rhs).isqrt()) };
        let words = if primitive == Primitive::ShowInt { DECIMAL_WORDS * lhs } else { 2 * (lhs + rhs) };
        self.polling_at = Some(pc);
        if words > self.policy.most_words() {
            return Err(self.reach_limit("heap"));
        }
        self.take_steps(work / LONG)?;
        self.polling_at = None;
        Ok(())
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
        if let Err(halt) = self.charge_for(primitive, frame.get(lhs), rhs, pc) {
            return self.drive(halt);
        }
        let result = compute(&mut self.heap, primitive, frame.get(lhs), rhs);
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
