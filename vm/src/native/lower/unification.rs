//! `unify` and `assign`. Constants and bindings that need no check are done in place, and the rest in a stub.

use super::{Label, Lowering, T0, T1, T2, index};
use crate::memory::{Tag, Value};
use crate::native::assembler::{Condition, MacroAssembler, Reg, Width};
use crate::native::layout::{self, NOT_CONSTRUCTOR};
use crate::native::registers::{Location, shuffle};
use crate::native::{helpers, stubs};

const TAG: u8 = Value::TAG_MASK as u8;

impl Lowering<'_> {
    pub(super) fn load_operands(&mut self, to: [Reg; 2]) {
        let operands = self.step().instruction.arguments.iter().map(|&src| self.registers.location(index(src)));
        shuffle(self.assembler, to.map(Location::Word).into_iter().zip(operands).collect());
    }

    /// A label that runs the stub, and goes on at `done` with the result in the second scratch register.
    fn unify_in_stub(&mut self, done: Label) -> Label {
        self.later(move |this| {
            let (before, kept, back) = (this.registers.clone(), this.flow.kept(this.at), this.assembler.label());
            this.registers.spill(this.assembler, kept);
            this.load_operands([T1, T2]);
            this.assembler.address_of_label(T0, back);
            this.assembler.jump(this.batch.stubs.unify);
            this.assembler.bind(back);
            let clash = this.later(Lowering::fail);
            this.assembler.branch(Width::Word, T0, Condition::Equal, helpers::CLASH, clash);
            this.registers.clobber();
            this.assembler.set(T1, T0);
            this.conform(&before, kept);
            this.assembler.jump(done);
        })
    }

    /// Binds the cell in the second scratch register to the third, and ends the instruction.
    fn bind_unchecked(&mut self, [agreed, done, otherwise]: [Label; 3]) {
        self.assembler.subroutine(self.batch.stubs.assign);
        self.assembler.branch(Width::Word, T0, Condition::Equal, 0, otherwise);
        self.assembler.bind(agreed);
        self.assembler.set(T1, Value::NIL.bits() as i64);
        self.assembler.bind(done);
        self.define(self.step().instruction.writes[0], Location::Word(T1), false);
    }

    pub(super) fn unify(&mut self) {
        let [agreed, done, binds] = [(); 3].map(|()| self.assembler.label());
        let (in_stub, clash) = (self.unify_in_stub(done), self.later(Lowering::fail));
        let has_no_fields = self.later(move |this| {
            let assembler = &mut *this.assembler;
            assembler.branch(Width::Word, T1, Condition::Equal, T2, agreed);
            assembler.set(T0, T1);
            assembler.set(T1, T2);
            assembler.set(T2, T0);
            assembler.branch_on_bits(T1, TAG, false, binds);
            // Floats and big integers can be equal at two addresses.
            assembler.address_of(T0, layout::header(T2, Tag::Other));
            assembler.branch_on_bits(T0, TAG, true, clash);
            assembler.jump(in_stub);
        });
        self.load_operands([T1, T2]);
        self.assembler.branch_on_bits(T1, NOT_CONSTRUCTOR, true, has_no_fields);
        self.assembler.branch_on_bits(T2, NOT_CONSTRUCTOR, false, in_stub);
        self.assembler.branch_on_bits(T1, TAG, true, clash);
        self.assembler.bind(binds);
        self.bind_unchecked([agreed, done, in_stub]);
    }

    pub(super) fn assign(&mut self) {
        let [agreed, done] = [(); 2].map(|()| self.assembler.label());
        let in_stub = self.unify_in_stub(done);
        let term = self.constant(self.step().instruction.arguments[1]);
        self.load_operands([T1, T2]);
        self.assembler.branch_on_bits(T1, TAG, true, in_stub);
        if term.is_none() {
            self.assembler.branch_on_bits(T2, TAG, false, in_stub);
            stubs::if_met(self.assembler, T1, in_stub);
        }
        self.bind_unchecked([agreed, done, in_stub]);
    }
}
