//! Small integers as bits.

use super::{Lowering, T0, T1, T2, index};
use crate::memory::Value;
use crate::native::assembler::{Address, Condition, MacroAssembler, Operation, Shift, Width};
use crate::native::bounds::Bounds;

impl Lowering<'_> {
    pub(super) fn combine_bits(&mut self, operation: Operation) {
        let instruction = &self.step().instruction;
        let (dst, [left, right]) = (instruction.writes[0], [0, 1].map(|it| instruction.arguments[it]));
        let (lhs, rhs) = (self.small(left, T0), self.small_operand(right, T1));
        self.assembler.set(T0, lhs);
        self.assembler.compute(operation, T0, rhs);
        if operation == Operation::Xor {
            self.assembler.compute(Operation::Or, T0, 1);
        }
        let masks =
            [left, right].map(|it| self.registers.slots[index(it)].bounds).into_iter().filter(|it| it.is_natural());
        let most = masks.map(|mask| mask.most).min().filter(|_| operation == Operation::And);
        self.define_small(dst, T0);
        self.bound(dst, most.map_or(Bounds::ANY, |most| Bounds::between(0, most)));
    }

    /// A shift that loses bits on the left, or is by a word or more, is the interpreter's.
    pub(super) fn shift_bits(&mut self, shift: Shift) {
        let instruction = &self.step().instruction;
        let (number, places) = (self.small(instruction.arguments[0], T0), self.small(instruction.arguments[1], T1));
        let (bail, assembler) = (self.bail(), &mut *self.assembler);
        assembler.branch(Width::Word, places, Condition::Above, Value::small(63).bits() as i64, bail);
        assembler.set(T1, places);
        assembler.shift(Shift::Right, T1, 1);
        assembler.address_of(T2, Address(number, -1));
        assembler.set(T0, T2);
        assembler.shift_by_second(shift, T0);
        if shift == Shift::Left {
            assembler.shift_by_second(Shift::RightSigned, T0);
            assembler.branch(Width::Word, T0, Condition::Unequal, T2, bail);
            assembler.shift_by_second(shift, T0);
        }
        assembler.compute(Operation::Or, T0, 1);
        self.define_small(instruction.writes[0], T0);
    }
}
