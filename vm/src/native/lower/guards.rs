//! The tests for a value, a known closure or a known thunk, and the update of a thunk whose code has run in line.

use super::{Label, Lowering, T0, T1, index};
use crate::memory::{Header, Kind, Tag, Value};
use crate::native::assembler::{Address, Assembler, Condition, MAPPED, MacroAssembler, Operation, Reg, Width};
use crate::native::layout;
use crate::native::registers::{Location, Slot, transfer};

const TAG: u8 = Value::TAG_MASK as u8;

/// Jumps unless the header of an object has this size and this id.
fn unless_named(assembler: &mut Assembler, header: Address, size: usize, id: u32, to: Label) {
    let expected = Header::with_low(0, size, id).bits() >> 32;
    assembler.branch(Width::Half, Address(header.0, header.1 + 4), Condition::Unequal, expected as i64, to);
}

/// Jumps unless a cell is an unentered thunk of the running search that needs no write barrier.
fn unless_young_thunk(assembler: &mut Assembler, cell: Reg, to: Label) {
    assembler.set(T0, layout::header(cell, Tag::Cell));
    assembler.branch(Width::Half, T0, Condition::Unequal, layout::FRESH_THUNK, to);
    assembler.set(T0, cell);
    assembler.compute(Operation::Subtract, T0, layout::OLD_START);
    assembler.branch(Width::Word, T0, Condition::Below, layout::OLD_BYTES, to);
}

impl Lowering<'_> {
    pub(super) fn match_value(&mut self) {
        let step = self.step();
        let (src, dst) = (step.instruction.reads[0], step.instruction.writes[0]);
        let (from, known) = (self.registers.location(index(src)), self.registers.slots[index(src)]);
        if known.small || matches!(from, Location::Constant(_)) {
            return self.define_all([(dst, from, known)].into_iter());
        }
        let (otherwise, evaluated) = (self.edge(step.targets[0]), self.assembler.label());
        // The register of the result may hold what the other side needs, until the test has passed.
        let is_needed = self.flow.steps[step.targets[0]].live.contains(index(dst));
        let value = MAPPED.get(index(dst)).copied().filter(|_| !is_needed || dst == src).unwrap_or(T1);
        transfer(self.assembler, Location::Word(value), from);
        let cell = self.later(move |this| {
            let (assembler, kind) = (&mut *this.assembler, layout::header(value, Tag::Cell));
            assembler.branch(Width::Byte, kind, Condition::Unequal, Kind::Done as i64, otherwise);
            assembler.set(T0, layout::word(value, Tag::Cell, 0));
            assembler.branch_on_bits(T0, TAG, false, otherwise);
            assembler.set(value, T0);
            assembler.jump(evaluated);
        });
        self.assembler.branch_on_bits(value, TAG, false, cell);
        self.assembler.bind(evaluated);
        self.define(dst, Location::Word(value), false);
    }

    pub(super) fn match_closure(&mut self) {
        let (step, instruction) = (self.step(), &self.step().instruction);
        let (closure, otherwise) = (self.word(instruction.reads[0], T1), self.edge(step.targets[0]));
        let (assembler, header) = (&mut *self.assembler, layout::header(closure, Tag::Other));
        assembler.address_of(T0, header);
        assembler.branch_on_bits(T0, TAG, true, otherwise);
        unless_named(assembler, header, instruction.writes.len(), instruction.number as u32, otherwise);
        assembler.branch(Width::Byte, header, Condition::Unequal, Kind::Closure as i64, otherwise);
        self.load_captures(|position| layout::word(closure, Tag::Other, position));
    }

    /// An old thunk is left to the general way, which has the write barrier.
    pub(super) fn match_thunk(&mut self) {
        let (step, instruction) = (self.step(), &self.step().instruction);
        let (thunk, otherwise) = (self.word(instruction.reads[0], T1), self.edge(step.targets[0]));
        let (assembler, header) = (&mut *self.assembler, layout::header(thunk, Tag::Cell));
        assembler.branch_on_bits(thunk, TAG, true, otherwise);
        unless_young_thunk(assembler, thunk, otherwise);
        unless_named(assembler, header, 1 + instruction.writes.len(), instruction.number as u32, otherwise);
        self.load_captures(|position| layout::word(thunk, Tag::Cell, 1 + position));
    }

    fn load_captures(&mut self, address: impl Fn(usize) -> Address) {
        let captures = self.step().instruction.writes.iter().enumerate();
        self.define_all(captures.map(|(position, &dst)| (dst, Location::Memory(address(position)), Slot::IN_FRAME)));
    }

    pub(super) fn settle(&mut self) {
        let (thunk, value) = (self.step().instruction.reads[0], self.step().instruction.reads[1]);
        let thunk = self.word(thunk, T1);
        let (bail, assembler) = (self.bail(), &mut *self.assembler);
        assembler.branch_on_bits(thunk, TAG, true, bail);
        unless_young_thunk(assembler, thunk, bail);
        assembler.store_byte(layout::header(thunk, Tag::Cell), Kind::Done as u8);
        transfer(assembler, Location::Memory(layout::word(thunk, Tag::Cell, 0)), self.registers.location(index(value)));
    }
}
