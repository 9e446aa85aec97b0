//! Arithmetic in a function that has often met long integers.
//!
//! # Note [Long integers]
//! Code is first made for small integers: it bails out on any other, and so knows its operands and results to be small from
//! then on. A function in which that happens often is compiled again. Each operation then takes a *detour* through the machine
//! where it would bail out, and comes back knowing nothing of its integers.

use super::{Label, Lowering, T0, T1, T2, index};
use crate::memory::Value;
use crate::native::assembler::{BUMP, Condition, MacroAssembler, Width};
use crate::native::bounds::Bounds;
use crate::native::helpers::{self, OnIntegers};
use crate::native::layout;
use crate::native::registers::{Location, Registers, shuffle};
use crate::native::template::{Comparison, Division, IntegerOperation};
use tadka_format::Primitive;

#[derive(Clone)]
pub(super) struct Detour {
    helper: OnIntegers,
    /// Where it comes back, with the result of a comparison in the second scratch register, and the state there.
    end: Label,
    registers: Registers,
}

fn helper_for(operation: IntegerOperation) -> OnIntegers {
    match operation {
        IntegerOperation::Add => helpers::compute::<{ Primitive::AddInt as u16 }>,
        IntegerOperation::Subtract => helpers::compute::<{ Primitive::SubInt as u16 }>,
        IntegerOperation::Multiply => helpers::compute::<{ Primitive::MulInt as u16 }>,
        IntegerOperation::Divide(Division { gives_quotient, rounds_down }) => match (gives_quotient, rounds_down) {
            (true, true) => helpers::compute::<{ Primitive::DivInt as u16 }>,
            (false, true) => helpers::compute::<{ Primitive::ModInt as u16 }>,
            (true, false) => helpers::compute::<{ Primitive::QuotInt as u16 }>,
            (false, false) => helpers::compute::<{ Primitive::RemInt as u16 }>,
        },
    }
}

impl Lowering<'_> {
    /// A detour allocates, which it must not do while room is reserved for the objects that follow.
    fn takes_detours(&self) -> bool {
        self.batch.style.long && self.registers.reserved == 0
    }

    fn end_detour(&mut self, helper: OnIntegers) {
        let end = self.assembler.label();
        self.assembler.bind(end);
        self.detours.insert(self.at, Detour { helper, end, registers: self.registers.clone() });
    }

    /// Writes an operation with `on_small`, and gives it a detour if it is to have one.
    pub(super) fn on_any_integers(&mut self, operation: IntegerOperation, on_small: fn(&mut Self, IntegerOperation)) {
        if !self.takes_detours() {
            return on_small(self, operation);
        }
        let (instruction, before) = (&self.step().instruction, self.registers.clone());
        on_small(self, operation);
        if self.bail.as_ref().is_none_or(|&(_, at, _)| at != self.at) {
            return;
        }
        for operand in instruction.reads.iter().map(|&operand| index(operand)) {
            let slot = &mut self.registers.slots[operand];
            (slot.small, slot.bounds) = (before.slots[operand].small, before.slots[operand].bounds);
        }
        let result = &mut self.registers.slots[index(instruction.writes[0])];
        (result.small, result.bounds) = (false, Bounds::ANY);
        self.end_detour(helper_for(operation));
    }

    /// Writes a comparison with a detour, if it is to have one.
    pub(super) fn compare_any_integers(&mut self, comparison: Comparison) -> bool {
        let step = self.step();
        let is_small = |&operand: &_| self.registers.slots[index(operand)].small;
        if !self.takes_detours() || step.instruction.reads.iter().all(is_small) {
            return false;
        }
        let bail = self.bail();
        self.load_integers();
        self.assembler.branch_on_bits(T1, 1, false, bail);
        self.assembler.branch_on_bits(T2, 1, false, bail);
        self.end_detour(helpers::compare);
        let test = match comparison {
            Comparison::Equal => Condition::Equal,
            Comparison::Unequal => Condition::Unequal,
            Comparison::Less | Comparison::Below => Condition::Less,
            Comparison::AtMost => Condition::AtMost,
            Comparison::NotBelow => Condition::AtLeast,
        };
        let edge = self.edge(step.targets[0]);
        self.assembler.branch(Width::Word, T1, test, T2, edge);
        true
    }

    /// Puts the two operands in the second and the third scratch register.
    fn load_integers(&mut self) {
        let instruction = &self.step().instruction;
        let registers = instruction.reads.iter().map(|&operand| self.registers.location(index(operand)));
        let number = Location::Constant(Value::small(instruction.number).bits() as i64);
        shuffle(self.assembler, [T1, T2].map(Location::Word).into_iter().zip(registers.chain([number])).collect());
    }

    /// Takes the step's detour if it has one, once the frame holds all that is live. Runs on where the machine declines.
    pub(super) fn try_detour(&mut self) {
        let Some(Detour { helper, end, registers }) = self.detours.get(&self.at).cloned() else { return };
        let (step, declined) = (self.step(), self.assembler.label());
        self.load_integers();
        self.assembler.store(layout::NURSERY_NEXT, BUMP);
        self.assembler.call(helper as usize);
        self.assembler.set(BUMP, layout::NURSERY_NEXT);
        self.assembler.branch(Width::Word, T0, Condition::Equal, helpers::DECLINED, declined);
        self.registers.clobber();
        self.assembler.set(T1, T0);
        match step.instruction.writes.first() {
            Some(&dst) => {
                self.define(dst, Location::Word(T1), false);
                self.conform(&registers, self.flow.live_after(self.at));
            }
            None => {
                self.conform(&registers, step.live);
                self.assembler.set(T2, Value::small(0).bits() as i64);
            }
        }
        self.assembler.jump(end);
        self.assembler.bind(declined);
    }
}
