//! The forms that a constant can take in an artifact.

use crate::ir::{Constant, Module, Operand};
use tadka_core::Literal;
use tadka_format::{Builder, Immediate, NarrowingPattern};

pub(super) enum Encoded {
    Immediate(Immediate),
    RawFloat(u64),
    /// A row of the constant table.
    Row(u32),
}

pub(super) fn immediate(constant: &Constant) -> Option<Immediate> {
    match constant {
        Constant::Literal(Literal::Int(integer)) => Immediate::int(integer.try_into().ok()?),
        Constant::Literal(Literal::Char(code)) => Some(Immediate::Char(*code)),
        Constant::Con(constructor) => Some(Immediate::Constructor(constructor.0)),
        _ => None,
    }
}

pub(super) fn immediate_operand(operand: &Operand) -> Option<Immediate> {
    if let Operand::Constant(constant) = operand { immediate(constant) } else { None }
}

/// An integer that fits in an instruction, with room to add one or to change its sign.
pub(super) fn integer(operand: &Operand) -> Option<i32> {
    if let Some(Immediate::Int(integer)) = immediate_operand(operand) { Some(integer) } else { None }
}

pub(super) fn encode(constant: &Constant, builder: &mut Builder) -> Encoded {
    use tadka_format::Constant as Row;
    let row = match (immediate(constant), constant) {
        (Some(immediate), _) => return Encoded::Immediate(immediate),
        (_, Constant::Literal(Literal::RawFloat(bits))) => return Encoded::RawFloat(*bits),
        (_, Constant::Literal(Literal::Float(bits))) => Row::Float(*bits),
        (_, Constant::Literal(Literal::String(codes))) => Row::String(codes.to_vec()),
        (_, Constant::Literal(Literal::Int(integer))) => {
            let (sign, magnitude) = integer.clone().into_parts();
            let digit = |bytes: &[u8]| bytes.iter().rfold(0, |digit, &byte| digit << 8 | u32::from(byte));
            let digits = magnitude.to_le_bytes().chunks(4).map(digit).collect();
            Row::Int { negative: sign == dashu_int::Sign::Negative, digits }
        }
        (_, Constant::Function(function)) => Row::Function(function.0),
        (None, Constant::Con(_) | Constant::Literal(Literal::Char(_))) => unreachable!("these are immediate"),
    };
    Encoded::Row(builder.constant(row))
}

pub(super) fn pattern(module: &Module, constant: &Constant, builder: &mut Builder) -> Option<NarrowingPattern> {
    match (constant, encode(constant, builder)) {
        (Constant::Con(constructor), _) if !module.constructor(*constructor).fields.is_empty() => {
            Some(NarrowingPattern::Constructor(constructor.0))
        }
        (_, Encoded::Immediate(immediate)) => Some(NarrowingPattern::Immediate(immediate)),
        (_, Encoded::Row(row)) => Some(NarrowingPattern::Constant(row)),
        (_, Encoded::RawFloat(_)) => None,
    }
}
