//! Moves, loads of constants, jumps and loops.

use super::{Lowering, T0, T1, index};
use crate::memory::Roots;
use crate::native::assembler::{Address, Condition, MacroAssembler, Operation, Width};
use crate::native::flow::Set;
use crate::native::registers::{Location, Registers, Slot};
use crate::native::template::Template;
use crate::native::{helpers, layout, stubs};
use tadka_format::{Form, Opcode, Register};

impl Lowering<'_> {
    pub(super) fn move_registers(&mut self) {
        let instruction = &self.step().instruction;
        let sources = instruction.writes.iter().zip(&instruction.arguments).map(|(&dst, &src)| {
            let slot = self.registers.slots[index(src)];
            (dst, slot.location(index(src)), slot)
        });
        self.define_all(sources.collect::<Vec<_>>().into_iter());
    }

    pub(super) fn load_number(&mut self) {
        let instruction = &self.step().instruction;
        let slot = Slot::constant(instruction.number, instruction.opcode == Opcode::LoadFloat);
        self.registers.slots[index(instruction.writes[0])] = slot;
    }

    pub(super) fn load_root(&mut self) {
        let instruction = &self.step().instruction;
        let first_row = if instruction.opcode == Opcode::LoadCached { self.batch.tables.constant_count() } else { 0 };
        let Ok(distance) = i32::try_from(8 * (first_row as i64 + instruction.number)) else { return self.give_up() };
        let (dst, bail) = (instruction.writes[0], self.bail());
        let target = if self.step().live.contains(index(dst)) { T0 } else { self.target(dst) };
        self.assembler.set(target, layout::ROOTS);
        self.assembler.set(target, Address(target, distance));
        self.assembler.branch(Width::Word, target, Condition::Equal, Roots::UNSET.bits() as i64, bail);
        self.define(dst, Location::Word(target), false);
    }

    /// Constants go to their registers first, since the other paths are unlikely to bring the same ones.
    pub(super) fn jump(&mut self) {
        let target = self.step().targets[0];
        for live in self.flow.steps[target].live.iter() {
            let slot = self.registers.slots[live];
            if let (Some(constant @ Location::Constant(_)), false) = (slot.copy, slot.in_frame) {
                self.define(Register(live as u16), constant, slot.raw);
                self.registers.slots[live].small = slot.small;
            }
        }
        let edge = self.edge(target);
        self.assembler.jump(edge);
    }

    /// Decides where a loop keeps its values, and bets that those which it does arithmetic on are small.
    pub(super) fn start_loop(&mut self, end: usize) {
        let (mut written, mut numbers, mut calls) = (Set::default(), Set::default(), false);
        for step in &self.flow.steps[self.at..=end] {
            if Template::of(step.instruction.opcode).reads_integers() {
                numbers = numbers.with(Set::of_registers(&step.instruction.reads).without(written));
            }
            written = written.with(step.writes);
            calls |= matches!(step.instruction.opcode.form(), Form::Call | Form::Apply | Form::Primitive);
        }
        let mut goal = self.registers.clone();
        for live in self.step().live.iter() {
            let (now, fresh) = (goal.slots[live], Slot::fresh(live, goal.slots[live].raw));
            let small = !now.raw && numbers.contains(live);
            goal.slots[live] = match (written.contains(live), calls) {
                (true, _) => Slot { small, ..fresh },
                (false, true) => Slot { small, raw: now.raw, ..Slot::IN_FRAME },
                (false, false) => Slot { small, in_frame: now.in_frame || fresh.in_frame, ..fresh },
            };
        }
        self.meet_expectations(&goal);
        let head = self.assembler.label();
        self.assembler.align(16);
        self.assembler.bind(head);
        self.loops.push((self.at, head, goal));
    }

    /// Brings the state to that of the loop whose head is the step in hand, or bails out there.
    pub(super) fn meet_expectations(&mut self, goal: &Registers) {
        self.bail = None;
        for live in self.step().live.iter().filter(|&live| goal.slots[live].small) {
            self.require_small(Register(live as u16), T0);
        }
        self.conform(goal, self.step().live);
        self.bail = None;
    }

    pub(super) fn jump_back(&mut self) {
        let target = self.step().targets[0];
        let Some((_, head, goal)) = self.loops.iter().find(|(at, ..)| *at == target).cloned() else {
            return self.give_up();
        };
        let poll = self.later(|this| {
            this.registers.spill(this.assembler, this.step().live);
            this.assembler.set(T0, this.bytecode(this.at));
            stubs::leave(this.assembler, &this.batch.stubs, helpers::poll_in_loop);
        });
        self.poll(poll);
        self.at = target;
        self.meet_expectations(&goal);
        self.assembler.jump(head);
    }

    /// Takes a step, and jumps if the stack, the collector or the meter needs attention.
    pub(super) fn poll(&mut self, attention: super::Label) {
        if self.batch.style.metered {
            self.assembler.set(T1, layout::FUEL);
            self.assembler.compute(Operation::Subtract, T1, 1);
            self.assembler.store(layout::FUEL, T1);
            self.assembler.branch_if_negative(T1, attention);
        }
        self.assembler.branch(
            Width::Word,
            crate::native::assembler::FRAME,
            Condition::Above,
            layout::POLL_LIMIT,
            attention,
        );
    }
}
