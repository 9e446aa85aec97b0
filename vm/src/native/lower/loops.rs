//! Loops and polls.
//!
//! The head of a loop *bets* on its integers: that those which it computes with are small, that a counter never falls below
//! where it starts, and that a limit is far from overflowing. Each way in checks what it does not know, and bails out there.

use super::primitives::always_calls;
use super::{Label, Lowering, T0, T1};
use crate::native::assembler::{Condition, FRAME, MacroAssembler, Operation, Width};
use crate::native::bounds::Bounds;
use crate::native::flow::{Set, Step};
use crate::native::registers::{Registers, Slot};
use crate::native::template::{Comparison, Template, Test};
use crate::native::{helpers, layout, stubs};
use tadka_format::{Form, Opcode, Register};

/// A counter that stays within this limit can take any step that an instruction holds.
const MOST_LIMIT: i64 = Bounds::ANY.most - (1 << 32);

/// What the steps of a loop do.
#[derive(Default)]
struct Body {
    written: Set,
    /// Those that are written other than by adding a positive number in place.
    no_counters: Set,
    /// Those that are read as integers before they are written.
    numbers: Set,
    /// The pairs that are compared by size.
    compared: Vec<Set>,
    calls: bool,
    waits: bool,
}

impl Body {
    fn of(steps: &[Step]) -> Body {
        let mut body = Body::default();
        for step @ Step { instruction, .. } in steps {
            let (template, reads) = (Template::of(instruction.opcode), Set::of_registers(&instruction.reads));
            if template.reads_integers() {
                body.numbers = body.numbers.with(reads.without(body.written));
            }
            if let Template::Test(Test::Integers(Comparison::Less | Comparison::AtMost)) = template {
                body.compared.push(reads);
            }
            if !(instruction.opcode == Opcode::AddInteger && instruction.number > 0 && reads == step.writes) {
                body.no_counters = body.no_counters.with(step.writes);
            }
            body.written = body.written.with(step.writes);
            body.calls |= matches!(instruction.opcode.form(), Form::Call | Form::Apply) || always_calls(instruction);
            body.waits |= step.has_site();
        }
        body
    }

    fn is_counter(&self, register: usize) -> bool {
        self.written.without(self.no_counters).contains(register)
    }

    /// What to bet on for a small integer that comes into the loop within these bounds.
    fn bounds(&self, register: usize, before: Bounds) -> Bounds {
        let is_limit = |pair: &Set| pair.contains(register) && pair.iter().any(|other| self.is_counter(other));
        if self.is_counter(register) {
            Bounds { least: before.least, ..Bounds::ANY }
        } else if self.written.contains(register) {
            Bounds::ANY
        } else if self.compared.iter().any(is_limit) {
            before.within(Bounds { most: MOST_LIMIT, ..Bounds::ANY })
        } else {
            before
        }
    }
}

impl Lowering<'_> {
    /// Decides where a loop keeps its values, and what it bets on.
    pub(super) fn start_loop(&mut self, end: usize) {
        let (body, mut goal) = (Body::of(&self.flow.steps[self.at..=end]), self.registers.clone());
        for live in self.step().live.iter() {
            let (now, fresh) = (goal.slots[live], Slot::fresh(live, goal.slots[live].raw));
            let place = match (body.written.contains(live), body.calls) {
                (true, _) => fresh,
                (false, true) => Slot { raw: now.raw, ..Slot::IN_FRAME },
                (false, false) => Slot { in_frame: now.in_frame || fresh.in_frame || body.waits, ..fresh },
            };
            let small = !now.raw && body.numbers.contains(live) && !self.batch.style.long;
            goal.slots[live] =
                if small { Slot { small, bounds: body.bounds(live, now.bounds), ..place } } else { place };
        }
        self.meet_expectations(&goal);
        let head = self.assembler.label();
        self.assembler.align(if body.waits { 16 } else { 32 });
        self.assembler.bind(head);
        self.loops.push((self.at, head, goal));
    }

    /// Brings the state to that of the loop whose head is the step in hand, or bails out there.
    pub(super) fn meet_expectations(&mut self, goal: &Registers) {
        self.bail = None;
        for live in self.step().live.iter().filter(|&live| goal.slots[live].small) {
            self.require_within(Register(live as u16), goal.slots[live].bounds);
        }
        self.conform(goal, self.step().live);
        self.bail = None;
    }

    pub(super) fn jump_back(&mut self) {
        let target = self.step().targets[0];
        let Some((_, head, goal)) = self.loops.iter().find(|(at, ..)| *at == target).cloned() else {
            return self.give_up();
        };
        if self.needs_poll(target) {
            let poll = self.later(|this| {
                this.registers.spill(this.assembler, this.step().live);
                this.assembler.set(T0, this.bytecode(this.at));
                stubs::leave(this.assembler, &this.batch.stubs, helpers::poll_in_loop);
            });
            self.poll(poll);
        }
        self.at = target;
        self.meet_expectations(&goal);
        self.assembler.jump(head);
    }

    /// Only the machine's own code asks for a poll, so a loop that never runs any has none, unless it counts its steps.
    fn needs_poll(&self, head: usize) -> bool {
        let steps = &self.flow.steps[head..=self.flow.steps[head].loop_end.unwrap_or(self.at)];
        let may_call = |step: &Step| step.has_site() || step.instruction.opcode.form() == Form::Primitive;
        self.batch.style.metered || self.batch.style.long || steps.iter().any(may_call)
    }

    /// Takes a step, and jumps if the stack, the collector or the meter needs attention.
    pub(super) fn poll(&mut self, attention: Label) {
        if self.batch.style.metered {
            self.assembler.set(T1, layout::FUEL);
            self.assembler.compute(Operation::Subtract, T1, 1);
            self.assembler.store(layout::FUEL, T1);
            self.assembler.branch_if_negative(T1, attention);
        }
        self.assembler.branch(Width::Word, FRAME, Condition::Above, layout::POLL_LIMIT, attention);
    }
}
