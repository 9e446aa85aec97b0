//! Evaluation, and the instructions that the machine's own code carries out.

use super::{Lowering, T0, T1, T2, index};
use crate::memory::{Kind, SystemFrame, Tag, Value, WORD};
use crate::native::assembler::{Condition, FRAME, MacroAssembler, Operation, Width};
use crate::native::layout::{self, Entry};
use crate::native::registers::{Location, frame_word, shuffle, transfer};
use crate::native::stubs::{OnlyPattern, Peeked};
use crate::native::template::Service;
use crate::native::{helpers, stubs};
use tadka_format::{Demand, Opcode};

const TAG: u8 = Value::TAG_MASK as u8;

impl Lowering<'_> {
    /// The main path only tests the tag. A thunk is entered from code that comes later, which spills and reloads.
    pub(super) fn evaluate(&mut self) {
        let (src, site) = (self.step().instruction.reads[0], self.step().instruction.site);
        let (from, known) = (self.registers.location(index(src)), self.registers.slots[index(src)]);
        if known.small || matches!(from, Location::Constant(_)) {
            return self.define_all([(site.dst, from, known)].into_iter());
        }
        let (value, evaluated) =
            (crate::native::assembler::MAPPED.get(index(site.dst)).copied(), self.assembler.label());
        let value = value.unwrap_or(T1);
        transfer(self.assembler, Location::Word(value), from);
        let next = self.flow.steps.get(self.at + 1).map(|next| next.instruction.opcode);
        let tests_for_variable =
            site.demand == Demand::LAX && matches!(next, Some(Opcode::IfCell | Opcode::UnlessCell));
        let cell = self.later(move |this| {
            let (before, kept, enter) = (this.registers.clone(), this.flow.kept(this.at), this.assembler.label());
            let assembler = &mut *this.assembler;
            let kind = layout::header(value, Tag::Cell);
            let not_done = if this.batch.reads_cells_inline { assembler.label() } else { enter };
            assembler.branch(Width::Byte, kind, Condition::Unequal, Kind::Done as i64, not_done);
            assembler.set(value, layout::word(value, Tag::Cell, 0));
            assembler.branch_on_bits(value, TAG, true, evaluated);
            if not_done != enter {
                let unfinished = assembler.label();
                assembler.bind(not_done);
                assembler.branch(Width::Byte, kind, Condition::Equal, Kind::Thunk as i64, enter);
                if tests_for_variable {
                    stubs::if_never_bound(assembler, value, evaluated);
                }
                assembler.set(T1, value);
                assembler.subroutine(this.batch.stubs.peek);
                assembler.branch_on_bits(T0, TAG, false, unfinished);
                assembler.set(value, T0);
                assembler.jump(evaluated);
                assembler.bind(unfinished);
                assembler.branch(Width::Word, T0, Condition::Equal, Peeked::Undecided as i64, enter);
                assembler.set(value, T1);
                if site.demand == Demand::LAX {
                    assembler.branch(Width::Word, T0, Condition::Equal, Peeked::Unbound as i64, evaluated);
                } else if let Some(pattern) = OnlyPattern::of(&this.batch.tables, site.demand).filter(|_| value != T1) {
                    assembler.branch(Width::Word, T0, Condition::Unequal, Peeked::Unbound as i64, enter);
                    pattern.narrow(assembler, &this.batch.stubs, enter);
                    assembler.set(value, T2);
                    assembler.jump(evaluated);
                }
            }
            assembler.bind(enter);
            assembler.set(T1, value);
            this.registers.spill(this.assembler, kept);
            let back = this.suspend();
            let ways = this.ways_to(this.batch.stubs.read_cell, Some(back));
            this.assembler.set(T0, layout::header(T1, Tag::Cell));
            this.enter_object(Entry::Thunk, layout::FRESH_THUNK.into(), ways, Some(back));
            this.assembler.set(value, T0);
            this.conform(&before, this.flow.live_after(this.at).without(this.step().writes));
            this.assembler.jump(evaluated);
        });
        self.assembler.branch_on_bits(value, TAG, false, cell);
        self.assembler.bind(evaluated);
        self.define(site.dst, Location::Word(value), false);
    }

    pub(super) fn tail_evaluate(&mut self) {
        transfer(self.assembler, Location::Word(T0), self.registers.location(index(self.step().instruction.reads[0])));
        self.assembler.branch_on_bits(T0, TAG, false, self.batch.stubs.evaluate);
        self.give_result();
    }

    /// An instruction of at most two operands that gives a value to its site.
    pub(super) fn run_in_machine(&mut self, service: Service) {
        let instruction = &self.step().instruction;
        self.registers.spill(self.assembler, self.flow.kept(self.at));
        let operands = instruction.reads.iter().map(|&src| self.registers.location(index(src)));
        shuffle(self.assembler, [T1, T2].map(Location::Word).into_iter().zip(operands).collect());
        let back = self.suspend();
        self.assembler.set(T0, self.bytecode(self.at));
        match service {
            Service::Bind => self.assembler.jump(self.batch.stubs.bind),
            Service::Spark => self.spark(),
            Service::Advance => stubs::leave(self.assembler, &self.batch.stubs, helpers::advance),
            Service::Catch => stubs::leave(self.assembler, &self.batch.stubs, helpers::catch),
        }
        self.resume(back, instruction.site);
        self.take_result(false);
    }

    /// What `Machine::spark` does with the second scratch register.
    fn spark(&mut self) {
        let assembler = &mut *self.assembler;
        assembler.store(frame_word(0), Value::UNIT.bits() as i64);
        transfer(assembler, Location::Memory(frame_word(1)), Location::Memory(layout::CALLER_WORD));
        assembler.compute(Operation::Add, FRAME, (SystemFrame::Caller.size() * WORD) as i64);
        assembler.set(T0, T1);
        assembler.branch_on_bits(T0, TAG, false, self.batch.stubs.evaluate);
        stubs::give(assembler, &self.batch.stubs);
    }

    pub(super) fn fill(&mut self) {
        let (hole, value) = (self.step().instruction.reads[0], self.step().instruction.reads[1]);
        let hole = self.word(hole, T1);
        let (bail, assembler) = (self.bail(), &mut *self.assembler);
        assembler.branch_on_bits(hole, TAG, true, bail);
        assembler.branch(Width::Byte, layout::header(hole, Tag::Cell), Condition::Unequal, Kind::Hole as i64, bail);
        assembler.set(T0, hole);
        assembler.compute(Operation::Subtract, T0, layout::OLD_START);
        assembler.branch(Width::Word, T0, Condition::Below, layout::OLD_BYTES, bail);
        assembler.store_byte(layout::header(hole, Tag::Cell), Kind::Done as u8);
        transfer(assembler, Location::Memory(layout::word(hole, Tag::Cell, 0)), self.registers.location(index(value)));
    }
}
