//! Choice and failure.

use super::{Lowering, T0, T1, T2};
use crate::code::Own;
use crate::heap::WORD;
use crate::native::assembler::{Condition, FRAME, MacroAssembler, Operation, Width};
use crate::native::layout;
use crate::native::registers::{Location, Slot, frame_word, transfer};
use crate::search::Alternative;
use crate::stack::Barrier;
use crate::stamps::Stamp;
use crate::value::Value;
use tadka_format::{Register, Site};

impl Lowering<'_> {
    /// What `Machine::choose` does. The left branch's copy of the frame starts out in machine registers.
    pub(super) fn choice(&mut self) {
        let (site, left) = (self.step().instruction.site, self.step().targets[0]);
        self.push_stamp();
        self.registers.spill(self.assembler, self.flow.kept(self.at));
        let (frozen, right) = (self.registers.clone(), self.assembler.label());
        let (barrier, above) = (usize::from(site.size), usize::from(site.size) + Own::Barrier.size());
        let (linked, assembler) = (self.assembler.label(), &mut *self.assembler);
        assembler.address_of_label(T0, right);
        assembler.store(frame_word(barrier - 1), T0);
        assembler.store(frame_word(barrier + Barrier::HELD), Value::UNIT.bits() as i64);
        assembler.store(frame_word(barrier + Barrier::ALTERNATIVE), Alternative::Resume.to_word().bits() as i64);
        for (word, field) in [(Barrier::READY, layout::READY), (Barrier::PREVIOUS, layout::NEWEST_BARRIER)] {
            transfer(assembler, Location::Memory(frame_word(barrier + word)), Location::Memory(field));
        }
        assembler.address_of(T0, frame_word(barrier));
        assembler.store(layout::NEWEST_BARRIER, T0);
        assembler.set(T1, layout::BARRIER_WORD);
        assembler.store(frame_word(above - 1), T1);
        assembler.set(T0, FRAME);
        assembler.branch(Width::Word, frame_word(-1), Condition::Unequal, T1, linked);
        assembler.set(T0, frame_word(Barrier::LINK as i32 - Own::Barrier.size() as i32));
        assembler.bind(linked);
        assembler.store(frame_word(barrier + Barrier::LINK), T0);

        for live in self.flow.steps[left].live.iter() {
            let slot = self.registers.slots[live];
            let fresh = Slot { small: slot.small, ..Slot::fresh(live, slot.raw) };
            self.registers.slots[live] = match slot.copy {
                Some(_) => Slot { in_frame: false, ..slot },
                None => {
                    transfer(self.assembler, fresh.location(above + live), slot.location(live));
                    fresh
                }
            };
        }
        self.assembler.compute(Operation::Add, FRAME, (above * WORD) as i64);
        let edge = self.edge(left);
        self.assembler.jump(edge);
        self.registers = frozen;
        self.resume(right, Site { dst: Register(0), ..site });
    }

    /// What `Stamps::push` does, and the dependency on the new level. Bails out if anything needs attention.
    fn push_stamp(&mut self) {
        let bail = self.bail();
        let assembler = &mut *self.assembler;
        assembler.branch(Width::Word, FRAME, Condition::Above, layout::POLL_LIMIT, bail);
        assembler.branch(Width::Byte, layout::DIRECTED, Condition::Unequal, 0, bail);
        assembler.set(T0, layout::LEVEL);
        assembler.compute(Operation::Add, T0, 1);
        assembler.branch(Width::Word, T0, Condition::NotBelow, layout::STANDING_ROWS, bail);
        assembler.set(T1, 1 << Stamp::SERIAL_SHIFT);
        assembler.compute(Operation::Add, T1, layout::SERIAL);
        assembler.branch_if_negative(T1, bail);
        assembler.store(layout::SERIAL, T1);
        assembler.store(layout::LEVEL, T0);
        assembler.store(layout::DEPENDENCY, T0);
        assembler.compute(Operation::Add, T1, T0);
        assembler.compute(Operation::Add, T1, T0);
        assembler.store(layout::TOP_STAMP, T1);
        assembler.set(T2, layout::STANDING);
        assembler.store_indexed(T2, T0, T1);
    }

    pub(super) fn fail(&mut self) {
        self.assembler.set(T2, self.bytecode(self.at));
        self.assembler.jump(self.batch.stubs.fail);
    }
}
