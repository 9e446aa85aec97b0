//! Rules for primitives. Their operands are evaluated, so an identity such as `x * 0 = 0` loses no choice.

use super::continuation::Next;
use super::{Fact, Operation, Simplifier, hole};
use crate::effects::{Effects, Flags};
use crate::engine::{Pass, Rule};
use crate::{Atom, Builtin, ConId, Effect, Expr, Literal, Place, Primitive, Rep, Var};

/// Before: `%addInt(1, 2)`
/// After:  `3`
const CONSTANT: Rule = Rule(Pass::Fold, "constant");

/// Before: `%addInt(x, 0)`
/// After:  `x`
const IDENTITY: Rule = Rule(Pass::Fold, "identity");

/// Before: `force y! = %addInt(x, 1) in %addInt(y, 2)`
/// After:  `force y! = %addInt(x, 1) in %addInt(x, 3)`
const REASSOCIATE: Rule = Rule(Pass::Fold, "reassociate");

/// Before: `force a! = %mulInt(x, y) in ... %mulInt(x, y) ...`, and likewise for the unboxing of a box
/// After:  `force a! = %mulInt(x, y) in ... a ...`
const AVAILABLE: Rule = Rule(Pass::Cse, "primitive");

/// Before: `%isUnbound(x)` or `%spark(x)`, where evaluating `x` cannot meet a free variable
/// After:  `force _! = x in False`, or the same with `()`
const GROUND: Rule = Rule(Pass::Fold, "ground");

fn truth(holds: bool) -> Atom {
    Atom::Con(if holds { Builtin::True } else { Builtin::False }.into())
}

/// Larger numbers are left to the machine, so that folding stays cheap.
fn small_int(atom: &Atom) -> Option<i128> {
    match atom {
        Atom::Literal(Literal::Int(number)) => i64::try_from(number).ok().map(i128::from),
        _ => None,
    }
}

fn fold_ints(primitive: Primitive, left: i128, right: i128) -> Option<Atom> {
    let is_inexact_and_negative = || left % right != 0 && (left < 0) != (right < 0);
    Some(match primitive {
        Primitive::AddInt => Atom::int(left + right),
        Primitive::SubInt => Atom::int(left - right),
        Primitive::MulInt => Atom::int(left * right),
        Primitive::QuotInt => Atom::int(left.checked_div(right)?),
        Primitive::RemInt => Atom::int(left.checked_rem(right)?),
        Primitive::DivInt => Atom::int(left.checked_div(right)? - i128::from(is_inexact_and_negative())),
        Primitive::ModInt => Atom::int(left.checked_rem(right)? + if is_inexact_and_negative() { right } else { 0 }),
        Primitive::EqInt | Primitive::EqChar => truth(left == right),
        Primitive::LtInt | Primitive::LtChar => truth(left < right),
        Primitive::LeInt | Primitive::LeChar => truth(left <= right),
        _ => return None,
    })
}

/// A NaN is never folded, since its bits would depend on the machine that compiles.
fn raw_float(number: f64) -> Option<Atom> {
    (!number.is_nan()).then_some(Atom::Literal(Literal::RawFloat(number.to_bits())))
}

fn fold_floats(primitive: Primitive, left: f64, right: f64) -> Option<Atom> {
    match primitive {
        Primitive::AddFloat => raw_float(left + right),
        Primitive::SubFloat => raw_float(left - right),
        Primitive::MulFloat => raw_float(left * right),
        Primitive::DivFloat => raw_float(left / right),
        Primitive::EqFloat => Some(truth(left == right)),
        Primitive::LtFloat => Some(truth(left < right)),
        Primitive::LeFloat => Some(truth(left <= right)),
        _ => None,
    }
}

fn constant(primitive: Primitive, operands: &[Atom]) -> Option<Atom> {
    use Atom::Literal as Is;
    use Literal::{Char, Float, RawFloat};
    match (primitive, operands) {
        (_, [Is(Char(left)), Is(Char(right))]) => fold_ints(primitive, (*left).into(), (*right).into()),
        (_, [Is(RawFloat(left)), Is(RawFloat(right))]) => {
            fold_floats(primitive, f64::from_bits(*left), f64::from_bits(*right))
        }
        (_, [left, right]) => fold_ints(primitive, small_int(left)?, small_int(right)?),
        (Primitive::Ord, [Is(Char(code))]) => Some(Atom::int(*code)),
        (Primitive::Chr, [code]) => Some(Is(Char(small_int(code)?.clamp(0, char::MAX as i128) as u32))),
        (Primitive::BoxFloat, [Is(RawFloat(bits))]) => Some(Is(Float(*bits))),
        (Primitive::UnboxFloat, [Is(Float(bits))]) => Some(Is(RawFloat(*bits))),
        (Primitive::NegateFloat, [Is(RawFloat(bits))]) => raw_float(-f64::from_bits(*bits)),
        (Primitive::IntToFloat, [number]) => raw_float(small_int(number)? as f64),
        _ => None,
    }
}

/// The variable and the constant of `x + c`, `c + x` or `x - c`.
fn offset(primitive: Primitive, operands: &[Atom]) -> Option<(Var, i128)> {
    match (primitive, operands) {
        (Primitive::AddInt, [Atom::Var(var), amount] | [amount, Atom::Var(var)]) => Some((*var, small_int(amount)?)),
        (Primitive::SubInt, [Atom::Var(var), amount]) => Some((*var, -small_int(amount)?)),
        _ => None,
    }
}

/// Whether the primitive allows for a free variable where none can come.
pub fn cannot_wait(primitive: Primitive, operands: &[Atom], effects: &Effects) -> bool {
    matches!(primitive, Primitive::IsUnbound | Primitive::Spark)
        && operands[0].var().is_some_and(|var| !effects.of_var(var).has(Flags::LOGIC))
}

fn is_repeatable(primitive: Primitive) -> bool {
    matches!(primitive.effect(), Effect::Cheap | Effect::Raises)
}

impl<'a> Simplifier<'a, '_> {
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        operands: Vec<Atom>,
        place: Place,
        next: Next<'a>,
    ) -> Expr {
        if let Some((var, amount)) = offset(primitive, &operands)
            && let Some(Fact::Offset(base, earlier)) = self.facts.get(&var).cloned()
            && self.engine.fire(REASSOCIATE)
        {
            return self.primitive(
                Primitive::AddInt,
                vec![self.resolve(&Atom::Var(base)), Atom::int(earlier + amount)],
                place,
                next,
            );
        }
        let folded = (constant(primitive, &operands).map(|atom| (CONSTANT, atom)))
            .or_else(|| Some((IDENTITY, self.identity(primitive, &operands)?)))
            .or_else(|| {
                Some((AVAILABLE, self.resolve(self.available.get(&Operation::primitive(primitive, &operands))?)))
            });
        match folded {
            Some((rule, atom)) if self.engine.fire(rule) => self.give(Expr::Atom(atom), next),
            _ if primitive == Primitive::Raise => {
                self.give_up(Expr::Primitive(primitive, operands, place), place, next)
            }
            _ => self.give(Expr::Primitive(primitive, operands, place), next),
        }
    }

    /// Whether [`GROUND`] fires on a primitive with these input operands.
    pub(super) fn is_ground(&mut self, primitive: Primitive, operands: &[Atom]) -> bool {
        cannot_wait(primitive, operands, self.knowledge.effects) && self.engine.fire(GROUND)
    }

    pub(super) fn without_waiting(
        &mut self,
        primitive: Primitive,
        operand: Atom,
        place: Place,
        next: Next<'a>,
    ) -> Expr {
        if let Some(var) = operand.var().filter(|_| !self.is_evaluated(&operand)) {
            let binder = self.variables.like(var, Rep::Evaluated);
            self.emit(Expr::force(binder, Expr::var(var), *hole(), place), false);
            self.learn(var, Fact::Same(Atom::Var(binder)));
        }
        let result = if primitive == Primitive::Spark { Builtin::Unit } else { Builtin::False };
        self.give(Expr::Atom(Atom::Con(result.into())), next)
    }

    fn identity(&self, primitive: Primitive, operands: &[Atom]) -> Option<Atom> {
        let is = |atom: &Atom, number| small_int(atom) == Some(number);
        Some(match (primitive, operands) {
            (Primitive::AddInt, [other, zero] | [zero, other]) if is(zero, 0) => other.clone(),
            (Primitive::MulInt, [other, one] | [one, other]) if is(one, 1) => other.clone(),
            (Primitive::MulInt, [_, zero] | [zero, _]) if is(zero, 0) => Atom::int(0),
            (Primitive::SubInt, [other, zero]) if is(zero, 0) => other.clone(),
            (Primitive::SubInt, [left, right]) if left == right => Atom::int(0),
            (Primitive::DivInt | Primitive::QuotInt, [other, one]) if is(one, 1) => other.clone(),
            (Primitive::EqInt | Primitive::LeInt | Primitive::EqChar | Primitive::LeChar, [left, right])
                if left == right =>
            {
                truth(true)
            }
            (Primitive::LtInt | Primitive::LtChar, [left, right]) if left == right => truth(false),
            (Primitive::IsUnbound, [value]) if self.is_evaluated(value) => truth(false),
            (Primitive::Adopt, [value]) if self.is_evaluated(value) => value.clone(),
            (Primitive::Spark, [value]) if self.is_evaluated(value) => Atom::Con(Builtin::Unit.into()),
            (Primitive::IsReady, [value]) if self.is_evaluated(value) => truth(true),
            (Primitive::IsNormal, [value]) | (Primitive::MayAssign, [_, value]) if self.has_no_fields(value) => {
                truth(true)
            }
            (Primitive::FieldCount, [value]) => Atom::int(self.known_head(value)?.1.len()),
            (Primitive::SameShape, [left, right]) => truth(self.known_head(left)?.0 == self.known_head(right)?.0),
            _ => return None,
        })
    }

    fn has_no_fields(&self, value: &Atom) -> bool {
        self.known_head(value).is_some_and(|(_, fields)| fields.is_empty())
    }

    /// Learns what follows from `var` being the result of `source`.
    pub(super) fn learn_result(&mut self, var: Var, source: &Expr) {
        let Expr::Primitive(primitive, operands, _) = source else { return };
        if let Some((base, amount)) = offset(*primitive, operands) {
            self.learn(var, Fact::Offset(base, amount.into()));
        }
        if is_repeatable(*primitive) {
            self.offer(Operation::primitive(*primitive, operands), Atom::Var(var));
        }
        let inverse = match primitive {
            Primitive::BoxFloat => Primitive::UnboxFloat,
            Primitive::UnboxFloat if self.knowledge.stage.reuses_boxes() => Primitive::BoxFloat,
            _ => return,
        };
        self.offer(Operation::primitive(inverse, &[Atom::Var(var)]), operands[0].clone());
    }

    /// Learns `b <= a` from the failure of `a < b`, and so on. Then guards that cover all numbers cannot fail.
    pub(super) fn learn_comparison(&mut self, source: &Expr, outcome: ConId) {
        let Expr::Primitive(primitive, operands, _) = source else { return };
        let opposite = match primitive {
            Primitive::LtInt => Primitive::LeInt,
            Primitive::LeInt => Primitive::LtInt,
            _ => return,
        };
        let swapped = operands.iter().rev().cloned().collect();
        self.offer(Operation::Primitive(opposite, swapped), truth(outcome != Builtin::True.into()));
    }
}
