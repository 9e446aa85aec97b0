//! Choice, failure, free variables and narrowing.

use super::inner::Reason;
use super::{Control, Event, Halt, Machine};
use crate::logic::{Alternative, Waiters};
use crate::memory::{Kind, Object, Pc, ReturnWord, SystemFrame, Value};
use crate::primitives::{before_lazy_binding, constants};
use tadka_format::{NarrowingPattern, operands};

impl Machine<'_> {
    /// Runs the `Choice` at `pc`: freezes the top frame, and goes on with a copy of it.
    #[inline(never)]
    pub fn choose(&mut self, pc: Pc) -> Pc {
        let operands::Choice { left, site, next, .. } = operands::Choice::at(pc);
        let size = usize::from(site.size);
        if let Err(halt) = self.make_room(size + SystemFrame::Barrier.size(), Some(pc)) {
            return self.drive(halt);
        }
        self.tell(Event::Choice(pc));
        if self.store.search.is_scheduled
            && let Some(control) = self.choose_scheduled(pc)
        {
            return self.drive(control);
        }
        let frame = self.store.search.stack.top;
        self.store.search.stack.top = frame.suspend(size, ReturnWord::new(next));
        self.store.push_point(Alternative::Resume, Value::UNIT);
        self.store.search.stack.resume(frame, size);
        self.arm_poll();
        pc.jump(left)
    }

    /// Fails in the instruction at `pc`, whose frame is at the top.
    #[inline(never)]
    pub fn fail_at(&mut self, pc: Pc) -> Pc {
        self.note_failure(pc);
        let control = self.fail(Some(pc));
        self.drive_on(control)
    }

    #[inline(always)]
    pub(super) fn fail(&mut self, at: Option<Pc>) -> Control {
        self.tell(Event::Failure(at));
        if !self.store.search.has_points() {
            return if self.store.searches.is_inner() { self.inner_exhausted() } else { self.stop(Halt::Exhausted) };
        }
        // A function with many choices in a row has more branches than any run could finish, and no call among them.
        self.meter.fuel -= 1;
        if (self.meter.fuel < 0 || self.store.heap.wants_collection())
            && let Err(control) = self.poll_between_branches()
        {
            return control;
        }
        self.store.store_failure(Value::UNIT);
        if self.store.search.alternatives().next().is_some_and(Alternative::is_turn) {
            return self.leave_branch(Reason::NoAnswer);
        }
        match self.store.search.pop_point() {
            Some((Alternative::Resume, _)) => {
                let stack = &mut self.store.search.stack;
                let right = stack.top.return_word().pc();
                stack.top = stack.top.below();
                self.tell(Event::RightBranch(right));
                Control::Run(right)
            }
            Some((Alternative::Narrow(index), held)) => {
                match held.as_cell().filter(|cell| cell.header().is(Kind::Variable)) {
                    Some(variable) => self.narrow(variable, index),
                    None => Control::Fail,
                }
            }
            Some((Alternative::Handler, handler)) => self.handle_failure(handler),
            Some((Alternative::Turn | Alternative::NarrowingTurn(_), _)) | None => self.stop(Halt::Exhausted),
        }
    }

    /// Binds a variable to a pattern of the newest frame's site, and leaves a choice point for the next pattern.
    #[inline(always)]
    pub fn narrow(&mut self, variable: Object, mut index: u32) -> Control {
        let demand = self.store.search.stack.peek().0.pc().site().demand;
        let Some(patterns) = demand.patterns().and_then(|offset| self.store.program.tables.patterns(offset)) else {
            return Control::Fail;
        };
        if self.is_observed && patterns.count() > 1 {
            self.tell_observer(Event::Narrowing(index));
        }
        let mut has_more = index as usize + 1 < patterns.count();
        if self.store.search.is_scheduled {
            match self.narrow_scheduled(variable, index, patterns.count() as u32 - 1) {
                Ok(taken) => (index, has_more) = taken,
                Err(control) => return control,
            }
            if patterns.count() > 1 {
                self.tell(Event::Turn(index));
            }
        }
        if has_more {
            self.store.push_point(Alternative::Narrow(index + 1), variable.as_cell());
            if let Err(halt) = self.make_room(0, None) {
                return halt;
            }
        }
        let value = match patterns.get(index as usize) {
            Some(NarrowingPattern::Immediate(immediate)) => Value::immediate(immediate),
            Some(NarrowingPattern::Constructor(constructor)) => {
                self.store.with_fresh_fields(constructor, variable.header().is_met())
            }
            Some(NarrowingPattern::Constant(constant)) => constants::constant(&mut self.store, constant),
            None => return Control::Fail,
        };
        self.bind(variable, value, value)
    }

    /// Binds an unbound variable, runs the threads that wait for it, and then gives `result`.
    #[inline(always)]
    pub fn bind(&mut self, variable: Object, value: Value, result: Value) -> Control {
        let waiters = self.store.bind(variable, value);
        if waiters == Waiters::NONE { Control::Give(result) } else { self.wake(waiters, value, result) }
    }

    /// The same for any value, with the result `True`.
    #[inline(always)]
    pub(super) fn bind_lazily(&mut self, variable: Object, value: Value) -> Control {
        self.store.marks.any_lazy_binding = true;
        if variable.header().is_met() {
            before_lazy_binding(&mut self.store, &mut self.meter, variable, value);
        }
        self.bind(variable, value, Value::TRUE)
    }

    /// Runs the `Bind` at `pc`, whose frame waits.
    #[inline(never)]
    pub fn bind_at(&mut self, pc: Pc, variable: Value, value: Value) -> Pc {
        let control = match self.store.unbound(variable) {
            Some(variable) if self.store.owns(variable) => self.bind_lazily(variable, value),
            Some(variable) => self.bind_outside(variable, value),
            None => self.fault("what was to be bound is not an unbound variable", Some(pc)),
        };
        self.drive_on(control)
    }
}
