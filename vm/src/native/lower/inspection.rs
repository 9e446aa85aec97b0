//! The primitives that only look at the state of a term. Each is one branch, together with the test that follows it.

use super::{Label, Lowering, T0, T1, T2, index};
use crate::memory::{Kind, Tag, Value};
use crate::native::assembler::{Condition, MacroAssembler, Width};
use crate::native::layout::{self, NOT_CONSTRUCTOR};
use crate::native::registers::{Location, Slot, transfer};
use crate::native::stubs::{self, Peeked};
use tadka_format::{Opcode, Primitive};

const TAG: u8 = Value::TAG_MASK as u8;

/// Where to go on for each answer.
#[derive(Clone, Copy)]
struct Answers {
    yes: Label,
    no: Label,
}

fn truth(holds: bool) -> i64 {
    Value::bool(holds).bits() as i64
}

impl Lowering<'_> {
    /// The step that `False` leads to, if the next one tests the result.
    fn step_for_false(&self) -> Option<usize> {
        let test =
            self.flow.steps.get(self.at + 1).filter(|it| it.instruction.reads == self.step().instruction.writes)?;
        let jumps_if_equal = match test.instruction.opcode {
            Opcode::IfIs => true,
            Opcode::IfIsNot => false,
            _ => return None,
        };
        Some(if (test.instruction.number == truth(false)) == jumps_if_equal { test.targets[0] } else { self.at + 2 })
    }

    pub(super) fn inspect(&mut self, primitive: Primitive) {
        let Some(target) = self.step_for_false() else { return self.call_primitive(primitive) };
        let instruction = &self.step().instruction;
        let term = instruction.arguments.last().map_or(T1, |&term| self.word(term, T1));
        let dst = index(instruction.writes[0]);
        let overwritten = std::mem::replace(&mut self.registers.slots[dst], Slot::constant(truth(false), false));
        let answers = Answers { yes: self.assembler.label(), no: self.edge(target) };
        self.registers.slots[dst] = overwritten;
        if primitive == Primitive::MayPrune {
            self.assembler.branch(Width::Byte, layout::IS_SCHEDULED, Condition::Unequal, 0, answers.no);
        } else {
            let closer_look = self.later(move |this| {
                this.assembler.set(T1, term);
                match primitive {
                    Primitive::IsReady => this.is_ready(Location::Word(term), answers),
                    Primitive::IsNormal => this.is_normal(answers),
                    _ => this.may_assign(answers),
                }
            });
            let passes = if primitive == Primitive::IsReady { TAG } else { NOT_CONSTRUCTOR };
            self.assembler.branch_on_bits(term, passes, false, closer_look);
        }
        self.assembler.bind(answers.yes);
        self.registers.slots[dst] = Slot::constant(truth(true), false);
    }

    /// Writes the way that asks the machine.
    fn ask(&mut self, label: Label, primitive: Primitive, answers: Answers) {
        let answered = self.assembler.label();
        let in_general = self.in_general(primitive, answered);
        self.assembler.bind(label);
        self.assembler.jump(in_general);
        self.assembler.bind(answered);
        self.assembler.branch(Width::Word, T1, Condition::Equal, truth(true), answers.yes);
        self.assembler.jump(answers.no);
    }

    /// Reads the cell in the second scratch register, and goes on if it is an unbound variable, which is then there.
    fn peek(&mut self, evaluated: Label, undecided: Label, answers: Answers) {
        self.assembler.subroutine(self.batch.stubs.peek);
        self.assembler.branch_on_bits(T0, TAG, true, evaluated);
        self.assembler.branch(Width::Word, T0, Condition::Equal, Peeked::Undecided as i64, undecided);
        self.assembler.branch(Width::Word, T0, Condition::Unequal, Peeked::Unbound as i64, answers.no);
    }

    /// What the cell stands for takes its place in its machine register, which saves the evaluation that follows a look.
    fn is_ready(&mut self, holder: Location, answers: Answers) {
        let [evaluated, undecided, not_done] = [(); 3].map(|()| self.assembler.label());
        self.assembler.branch(
            Width::Byte,
            layout::header(T1, Tag::Cell),
            Condition::Unequal,
            Kind::Done as i64,
            not_done,
        );
        self.assembler.set(T0, layout::word(T1, Tag::Cell, 0));
        self.assembler.branch_on_bits(T0, TAG, false, not_done);
        transfer(self.assembler, holder, Location::Word(T0));
        self.assembler.jump(answers.yes);
        self.assembler.bind(not_done);
        stubs::if_never_bound(self.assembler, T1, answers.yes);
        self.peek(evaluated, undecided, answers);
        self.assembler.set(T0, T1);
        self.assembler.bind(evaluated);
        transfer(self.assembler, holder, Location::Word(T0));
        self.assembler.jump(answers.yes);
        self.ask(undecided, Primitive::IsReady, answers);
    }

    fn is_normal(&mut self, answers: Answers) {
        let [again, evaluated, undecided] = [(); 3].map(|()| self.assembler.label());
        self.assembler.bind(again);
        self.assembler.subroutine(self.batch.stubs.is_normal);
        self.assembler.branch(Width::Word, T0, Condition::Unequal, 0, answers.yes);
        self.assembler.branch_on_bits(T1, TAG, true, undecided);
        self.peek(evaluated, undecided, answers);
        self.assembler.jump(answers.yes);
        self.assembler.bind(evaluated);
        self.assembler.set(T1, T0);
        self.assembler.branch_on_bits(T1, NOT_CONSTRUCTOR, false, again);
        self.assembler.jump(answers.yes);
        self.ask(undecided, Primitive::IsNormal, answers);
    }

    fn may_assign(&mut self, answers: Answers) {
        let [has_fields, evaluated, undecided] = [(); 3].map(|()| self.assembler.label());
        let variable = self.registers.location(index(self.step().instruction.arguments[0]));
        self.assembler.set(T0, T1);
        self.assembler.branch_on_bits(T1, TAG, true, has_fields);
        self.peek(evaluated, undecided, answers);
        transfer(self.assembler, Location::Word(T2), variable);
        self.assembler.branch(Width::Word, T1, Condition::Unequal, T2, answers.yes);
        self.assembler.jump(answers.no);
        self.assembler.bind(evaluated);
        self.assembler.branch_on_bits(T0, NOT_CONSTRUCTOR, true, answers.yes);
        self.assembler.bind(has_fields);
        self.assembler.subroutine(self.batch.stubs.is_marked);
        self.assembler.branch(Width::Word, T0, Condition::Unequal, 0, answers.yes);
        transfer(self.assembler, Location::Word(T2), variable);
        self.assembler.branch_on_bits(T2, TAG, true, answers.yes);
        stubs::if_met(self.assembler, T2, answers.yes);
        self.ask(undecided, Primitive::MayAssign, answers);
    }
}
