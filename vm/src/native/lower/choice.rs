//! Choice and failure.

use super::{Lowering, T0, T1, T2};
use crate::logic::Alternative;
use crate::memory::{Barrier, SystemFrame, Value, WORD};
use crate::native::assembler::{Address, Condition, FRAME, MacroAssembler, Operation, Width};
use crate::native::flow::Step;
use crate::native::registers::{Slot, frame_word, transfer};
use crate::native::{layout, stubs};
use tadka_format::{Opcode, Register, Site};

impl Lowering<'_> {
    /// What `Machine::choose` does. The left branch's copy of the frame starts out in machine registers.
    pub(super) fn choice(&mut self) {
        let (site, left) = (self.step().instruction.site, self.step().targets[0]);
        let bail = self.bail();
        self.assembler.branch(Width::Byte, layout::IS_SCHEDULED, Condition::Unequal, 0, bail);
        stubs::push_stamp(self.assembler, bail);
        self.registers.spill(self.assembler, self.flow.kept(self.at));
        let (frozen, right) = (self.registers.clone(), self.assembler.label());
        let (barrier, above) = (usize::from(site.size), usize::from(site.size) + SystemFrame::Barrier.size());
        let [held, alternative] = [Value::UNIT.bits() as i64, Alternative::Resume.to_word().bits() as i64];
        stubs::write_barrier_frame(self.assembler, barrier, held.into(), alternative.into());
        self.join_from_failure(barrier);
        self.offer_point(barrier);
        let (linked, assembler) = (self.assembler.label(), &mut *self.assembler);
        assembler.address_of_label(T0, right);
        assembler.store(frame_word(barrier - 1), T0);
        assembler.set(T0, FRAME);
        assembler.branch(Width::Word, frame_word(-1), Condition::Unequal, T1, linked);
        assembler.set(T0, frame_word(Barrier::LINK as i32 - SystemFrame::Barrier.size() as i32));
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

    /// If a choice on the same frame comes next, lets it have this one's point. See Note [Points that serve again].
    fn offer_point(&mut self, barrier: usize) {
        let Step { instruction: next, loop_end, .. } = &self.flow.steps[self.at + 1];
        if next.opcode == Opcode::Choice && usize::from(next.site.size) == barrier && loop_end.is_none() {
            let label = self.assembler.label();
            self.assembler.address_of_label(T0, label);
            self.assembler.compute(Operation::Add, T0, 1);
            self.assembler.store(frame_word(barrier + Barrier::HELD), T0);
            self.offered_point = Some(label);
        }
    }

    /// Writes the way here from a failure into the point of the choice before, if that has offered it.
    fn join_from_failure(&mut self, barrier: usize) {
        let Some(label) = self.offered_point.take() else { return };
        let here = self.assembler.label();
        self.assembler.bind(here);
        self.later(move |this| {
            let pushed = this.registers.clone();
            this.assembler.align(4);
            this.assembler.bind(label);
            stubs::renew_point(this.assembler, this.batch.stubs.backtrack);
            this.assembler.address_of(FRAME, Address(stubs::POINT, -((barrier * WORD) as i32)));
            this.assembler.store(frame_word(barrier + Barrier::HELD), Value::UNIT.bits() as i64);
            this.registers.clobber();
            this.conform(&pushed, this.step().live);
            this.assembler.jump(here);
        });
    }

    pub(super) fn fail(&mut self) {
        self.assembler.set(T2, self.bytecode(self.at));
        self.assembler.jump(self.batch.stubs.fail);
    }
}
