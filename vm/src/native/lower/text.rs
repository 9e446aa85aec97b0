//! Reading the bytes of a block, and writing characters to a buffer.

use super::{Lowering, T0, T1, T2, index};
use crate::host::Outlet;
use crate::memory::{Kind, Tag, Value, WORD};
use crate::native::assembler::{Address, Condition, MacroAssembler, Operation, Shift, Width};
use crate::native::bounds::Bounds;
use crate::native::layout;
use crate::native::registers::{Location, Slot, transfer};
use tadka_format::{Immediate, Primitive};

impl Lowering<'_> {
    pub(super) fn block_byte(&mut self) {
        let instruction = &self.step().instruction;
        let block = self.word(instruction.arguments[0], T1);
        let (position, bail) = (self.small(instruction.arguments[1], T0), self.bail());
        let assembler = &mut *self.assembler;
        assembler.set(T0, position);
        assembler.shift(Shift::RightSigned, T0, 1);
        assembler.address_of(T1, layout::header(block, Tag::Other));
        assembler.branch_on_bits(T1, Value::TAG_MASK as u8, true, bail);
        assembler.branch(Width::Byte, Address(T1, 0), Condition::Unequal, Kind::Bytes as i64, bail);
        assembler.load(Width::Half, T2, Address(T1, 4));
        assembler.shift(Shift::Left, T2, WORD.ilog2() as u8);
        assembler.branch(Width::Word, T0, Condition::NotBelow, T2, bail);
        assembler.compute(Operation::Add, T1, T0);
        assembler.load(Width::Byte, T0, Address(T1, WORD as i32));
        self.define_untagged(instruction.writes[0], T0);
        self.bound(instruction.writes[0], Bounds::between(0, u8::MAX.into()));
    }

    /// What `Outlet::take` does.
    pub(super) fn put_char(&mut self) {
        let (instruction, done) = (&self.step().instruction, self.assembler.label());
        let (handle, in_general) = (self.word(instruction.arguments[0], T0), self.in_general(Primitive::PutChar, done));
        let (filled, assembler) = (Address(T2, Outlet::FILLED as i32), &mut *self.assembler);
        assembler.branch(Width::Word, handle, Condition::Unequal, layout::OUTLET_HANDLE, in_general);
        transfer(assembler, Location::Word(T1), self.registers.location(index(instruction.arguments[1])));
        assembler.compute(Operation::Subtract, T1, i64::from(Immediate::CHAR_TAG));
        assembler.branch_on_bits(T1, 0b1111, true, in_general);
        assembler.shift(Shift::Right, T1, 4);
        assembler.branch(Width::Word, T1, Condition::NotBelow, 0x80, in_general);
        assembler.set(T2, layout::OUTLET);
        assembler.set(T0, filled);
        assembler.branch(Width::Word, T0, Condition::NotBelow, Address(T2, Outlet::ROOM as i32), in_general);
        assembler.compute(Operation::Add, T2, T0);
        assembler.store_low_byte(Address(T2, Outlet::BYTES as i32), T1);
        assembler.compute(Operation::Subtract, T2, T0);
        assembler.compute(Operation::Add, T0, 1);
        assembler.store_last(filled, T0);
        assembler.bind(done);
        self.registers.slots[index(instruction.writes[0])] = Slot::constant(Value::UNIT.bits() as i64, false);
    }
}
