//! Evaluation, and the instructions that the machine's own code carries out.

use super::{Lowering, T0, T1, T2, index};
use crate::heap::{Header, Kind};
use crate::native::assembler::{BUMP, Condition, FRAME, MacroAssembler, Operation, Shift, Width};
use crate::native::layout::{self, Entry};
use crate::native::registers::{Location, Slot, frame_word, shuffle, transfer};
use crate::native::stubs::Peeked;
use crate::native::{helpers, stubs};
use crate::value::Value;
use tadka_format::{Demand, Opcode, Primitive, Rep};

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
        let cell = self.later(move |this| {
            let (before, kept, enter) = (this.registers.clone(), this.flow.kept(this.at), this.assembler.label());
            let assembler = &mut *this.assembler;
            let kind = layout::header(value, Value::CELL_TAG);
            let not_done = if this.batch.style.searches { assembler.label() } else { enter };
            assembler.branch(Width::Byte, kind, Condition::Unequal, Kind::Done as i64, not_done);
            assembler.set(value, layout::word(value, Value::CELL_TAG, 0));
            assembler.branch_on_bits(value, TAG, true, evaluated);
            if not_done != enter {
                let unfinished = assembler.label();
                assembler.bind(not_done);
                assembler.branch(Width::Byte, kind, Condition::Equal, Kind::Thunk as i64, enter);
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
                }
            }
            assembler.bind(enter);
            assembler.set(T1, value);
            this.registers.spill(this.assembler, kept);
            let back = this.suspend();
            this.enter_thunk();
            this.resume(back, site);
            this.assembler.set(value, T0);
            this.conform(&before, this.flow.live_after(this.at).without(this.step().writes));
            this.assembler.jump(evaluated);
        });
        self.assembler.branch_on_bits(value, TAG, false, cell);
        self.assembler.bind(evaluated);
        self.define(site.dst, Location::Word(value), false);
    }

    /// Evaluates the cell in the second scratch register, above a frame of this function that waits.
    fn enter_thunk(&mut self) {
        let assembler = &mut *self.assembler;
        assembler.set(T0, layout::header(T1, Value::CELL_TAG));
        assembler.branch(Width::Half, T0, Condition::Unequal, layout::FRESH_THUNK, self.batch.stubs.read_cell);
        assembler.shift(Shift::Right, T0, Header::ID_SHIFT as u8);
        stubs::jump_to_entry(assembler, Entry::Thunk, self.batch.tables.function_count());
    }

    pub(super) fn tail_evaluate(&mut self) {
        transfer(self.assembler, Location::Word(T0), self.registers.location(index(self.step().instruction.reads[0])));
        self.assembler.branch_on_bits(T0, TAG, false, self.batch.stubs.evaluate);
        stubs::give(self.assembler, &self.batch.stubs);
    }

    /// An instruction of at most two operands that gives a value to its site.
    pub(super) fn run_in_machine(&mut self) {
        let instruction = &self.step().instruction;
        self.registers.spill(self.assembler, self.flow.kept(self.at));
        let operands = instruction.reads.iter().map(|&src| self.registers.location(index(src)));
        shuffle(self.assembler, [T1, T2].map(Location::Word).into_iter().zip(operands).collect());
        let back = self.suspend();
        self.assembler.set(T0, self.bytecode(self.at));
        match instruction.opcode {
            Opcode::Bind => self.assembler.jump(self.batch.stubs.bind),
            Opcode::Spark => stubs::leave(self.assembler, &self.batch.stubs, helpers::spark),
            Opcode::Advance => stubs::leave(self.assembler, &self.batch.stubs, helpers::advance),
            _ => stubs::leave(self.assembler, &self.batch.stubs, helpers::catch),
        }
        self.resume_with_result(back, false);
    }

    pub(super) fn primitive(&mut self) {
        let instruction = &self.step().instruction;
        let Some(primitive) = Primitive::from_number(instruction.number as u16) else { return self.give_up() };
        match primitive {
            Primitive::SameVariable => self.same_variable(),
            Primitive::Unify => self.unify(),
            _ if self.quick_primitive(primitive) => {}
            _ => self.call_primitive(primitive),
        }
    }

    fn unify(&mut self) {
        let instruction = &self.step().instruction;
        self.registers.spill(self.assembler, self.flow.kept(self.at));
        let operands = instruction.arguments.iter().map(|&src| self.registers.location(index(src)));
        shuffle(self.assembler, [T1, T2].map(Location::Word).into_iter().zip(operands).collect());
        let back = self.assembler.label();
        self.assembler.address_of_label(T0, back);
        self.assembler.jump(self.batch.stubs.unify);
        self.assembler.bind(back);
        let clash = self.later(Lowering::fail);
        self.assembler.branch(Width::Word, T0, Condition::Equal, helpers::CLASH, clash);
        self.registers.clobber();
        self.define(instruction.writes[0], Location::Word(T0), false);
    }

    fn same_variable(&mut self) {
        let (arguments, dst) = (&self.step().instruction.arguments, self.step().instruction.writes[0]);
        let [differ, decided] = [(); 2].map(|()| self.assembler.label());
        let in_general = self.later(move |this| {
            let before = this.registers.clone();
            this.call_primitive(Primitive::SameVariable);
            this.assembler.set(T1, frame_word(dst.0));
            this.conform(&before, this.flow.kept(this.at));
            this.assembler.jump(decided);
        });
        let assembler = &mut *self.assembler;
        transfer(assembler, Location::Memory(layout::DEPENDENCY), Location::Memory(layout::LEVEL));
        let count = if arguments[0] == arguments[1] { 1 } else { 2 };
        for (position, &operand) in arguments[..count].iter().rev().enumerate() {
            if position > 0 {
                assembler.store(layout::SPARE_WORD, T1);
            }
            transfer(assembler, Location::Word(T1), self.registers.location(index(operand)));
            assembler.branch_on_bits(T1, TAG, true, differ);
            assembler.subroutine(self.batch.stubs.peek);
            assembler.branch(Width::Word, T0, Condition::Equal, Peeked::Undecided as i64, in_general);
            assembler.branch(Width::Word, T0, Condition::Unequal, Peeked::Unbound as i64, differ);
            if position > 0 {
                assembler.branch(Width::Word, T1, Condition::Unequal, layout::SPARE_WORD, differ);
            }
        }
        assembler.set(T1, Value::TRUE.bits() as i64);
        assembler.jump(decided);
        assembler.bind(differ);
        assembler.set(T1, Value::FALSE.bits() as i64);
        assembler.bind(decided);
        self.define(dst, Location::Word(T1), false);
    }

    fn call_primitive(&mut self, primitive: Primitive) {
        let instruction = &self.step().instruction;
        self.registers.spill(self.assembler, self.step().live);
        self.assembler.set(T0, self.bytecode(self.at));
        stubs::call(self.assembler, helpers::primitive);
        self.assembler.set(T1, self.bytecode(self.at + 1));
        self.assembler.branch(Width::Word, T0, Condition::Unequal, T1, self.batch.stubs.go_on);
        self.assembler.set(FRAME, layout::TOP_FRAME);
        self.assembler.set(BUMP, layout::NURSERY_NEXT);
        self.registers.clobber();
        self.registers.slots[index(instruction.writes[0])] =
            Slot { raw: primitive.result() == Rep::Float, ..Slot::IN_FRAME };
    }

    pub(super) fn fill(&mut self) {
        let (hole, value) = (self.step().instruction.reads[0], self.step().instruction.reads[1]);
        let hole = self.word(hole, T1);
        let (bail, assembler) = (self.bail(), &mut *self.assembler);
        assembler.branch_on_bits(hole, TAG, true, bail);
        assembler.branch(
            Width::Byte,
            layout::header(hole, Value::CELL_TAG),
            Condition::Unequal,
            Kind::Hole as i64,
            bail,
        );
        assembler.set(T0, hole);
        assembler.compute(Operation::Subtract, T0, layout::OLD_START);
        assembler.branch(Width::Word, T0, Condition::Below, layout::OLD_BYTES, bail);
        assembler.store_byte(layout::header(hole, Value::CELL_TAG), Kind::Done as u8);
        transfer(
            assembler,
            Location::Memory(layout::word(hole, Value::CELL_TAG, 0)),
            self.registers.location(index(value)),
        );
    }
}
