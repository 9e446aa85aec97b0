//! Choice, failure, free variables and narrowing.

use super::Control;
use crate::code::{Own, Pc, ReturnWord};
use crate::heap::{Header, Kind, Object};
use crate::inner::Reason;
use crate::machine::{Halt, Machine};
use crate::notes::Chain;
use crate::search::Alternative;
use crate::stack::Frame;
use crate::stamps::Level;
use crate::value::Value;
use tadka_format::{NarrowingPattern, operands};

impl Machine<'_> {
    /// Runs the `Choice` at `pc`: freezes the top frame, and goes on with a copy of it.
    #[inline(never)]
    pub fn choose(&mut self, pc: Pc) -> Pc {
        let operands::Choice { left, site, next, .. } = operands::Choice::at(pc);
        let size = usize::from(site.size);
        self.polling_at = Some(pc);
        if let Err(halt) = self.make_room(size + Own::Barrier.size()) {
            return self.drive(halt);
        }
        self.polling_at = None;
        if self.traces_choices {
            self.trace_search("choose", Some(pc));
        }
        if self.search.directed
            && let Some(control) = self.choose_directed(pc)
        {
            return self.drive(control);
        }
        let frame = self.search.stack.top;
        self.search.stack.top = frame.suspend(size, ReturnWord::new(next));
        self.push_point(Alternative::Resume, Value::UNIT);
        self.search.stack.resume(frame, size);
        self.arm_poll();
        pc.jump(left)
    }

    #[inline(always)]
    pub fn push_point(&mut self, alternative: Alternative, held: Value) {
        self.search.push_point(alternative, held);
        if self.search.stamps.are_worn() {
            self.heap.request_collection();
        }
    }

    /// Fails in the instruction at `pc`, whose frame is at the top.
    #[inline(never)]
    pub fn fail_at(&mut self, pc: Pc) -> Pc {
        if !self.search.has_points() && !self.searches.is_inner() {
            self.dead_ends.failure = self.trace(Some(pc));
        }
        let control = self.fail();
        self.drive_on(control)
    }

    /// Stores a failure in the thunks that would meet it in every branch of the newest choice point.
    /// Otherwise n branches that share `seq (walk n) failed` would take n² steps.
    #[inline(always)]
    pub fn store_failure(&mut self, failure: Value) {
        while self.search.dep < self.search.stamps.level() {
            let (word, frame) = self.search.stack.peek();
            if word.is(Own::Answer) || word.is(Own::Stuck) {
                break;
            }
            self.search.stack.pop(frame);
            if word.is(Own::Update) {
                self.finish(frame, Err(failure));
            }
        }
    }

    #[inline(always)]
    pub(super) fn fail(&mut self) -> Control {
        if !self.search.has_points() {
            return if self.searches.is_inner() { self.inner_exhausted() } else { self.stop(Halt::Exhausted) };
        }
        // A function with many choices in a row has more branches than any run could finish, and no call among them.
        self.meter.fuel -= 1;
        if (self.meter.fuel < 0 || self.heap.wants_collection())
            && let Err(control) = self.poll_between_branches()
        {
            return control;
        }
        self.store_failure(Value::UNIT);
        if let Some(Alternative::Turn | Alternative::NarrowingTurn(_)) = self.search.alternatives().next() {
            return self.leave_branch(Reason::NoAnswer);
        }
        match self.search.pop_point() {
            Some((Alternative::Resume, _)) => {
                let stack = &mut self.search.stack;
                let right = stack.top.return_word().pc();
                stack.top = stack.top.below();
                if self.traces_choices {
                    self.trace_search("backtrack", Some(right.jump(-1)));
                }
                Control::Run(right)
            }
            Some((Alternative::Narrow(index), held)) => {
                match held.as_cell().filter(|cell| cell.header().is(Kind::Variable)) {
                    Some(variable) => self.narrow(variable, index),
                    None => Control::Fail,
                }
            }
            Some((Alternative::Handler, handler)) => self.handle_failure(handler),
            _ => self.stop(Halt::Exhausted),
        }
    }

    /// Binds a variable to a pattern of the newest frame's site, and leaves a choice point for the next pattern.
    #[inline(always)]
    pub fn narrow(&mut self, variable: Object, mut index: u32) -> Control {
        let demand = self.search.stack.peek().0.pc().site().demand;
        let Some(patterns) = demand.patterns().and_then(|offset| self.program.tables.patterns(offset)) else {
            return Control::Fail;
        };
        if self.traces_choices && patterns.count() > 1 {
            self.trace_search(if index == 0 { "choose" } else { "backtrack" }, None);
        }
        let mut has_more = index as usize + 1 < patterns.count();
        if self.search.directed {
            match self.narrow_directed(variable, index, patterns.count() as u32 - 1) {
                Ok(taken) => (index, has_more) = taken,
                Err(control) => return control,
            }
        }
        if has_more {
            self.push_point(Alternative::Narrow(index + 1), variable.as_cell());
            if let Err(halt) = self.make_room(0) {
                return halt;
            }
        }
        let value = match patterns.get(index as usize) {
            Some(NarrowingPattern::Immediate(immediate)) => Value::immediate(immediate.to_word()),
            Some(NarrowingPattern::Constructor(constructor)) => self.with_fresh_fields(constructor),
            Some(NarrowingPattern::Constant(constant)) => self.constant(constant),
            None => return Control::Fail,
        };
        self.bind(variable, value, value)
    }

    /// See Note [A variable's birth].
    #[inline(always)]
    pub fn fresh_variable(&mut self) -> Value {
        self.search.depend_on_top();
        self.heap.make(Kind::Variable, self.search.number, 0, &[self.search.stamps.top.to_value()])
    }

    /// A constructor whose fields, which can all hold any value, are fresh variables.
    #[inline(always)]
    pub fn with_fresh_fields(&mut self, constructor: u32) -> Value {
        let count = self.program.tables.constructor(constructor).map_or(0, |fields| fields.len());
        if count == 0 {
            return Value::nullary(constructor);
        }
        // One allocation holds the constructor and its variables, each a header and its birth.
        let object = self.heap.allocate(Header::new(Kind::Thread, 0, 3 * count, 0));
        object.set_header(Header::new(Kind::Constructor, 0, count, constructor));
        let (header, birth) =
            (Header::new(Kind::Variable, self.search.number, 1, 0), self.search.stamps.top.to_value());
        for index in 0..count {
            let variable = Object::at(Frame::within(object, count + 2 * index).address());
            variable.set_header(header);
            variable.set(0, birth);
            object.set(index, variable.as_cell());
        }
        self.search.depend_on_top();
        object.tagged(Value::CONSTRUCTOR_TAG)
    }

    /// Binds an unbound variable, runs the threads that wait for it, and then gives `result`.
    #[inline(always)]
    pub fn bind(&mut self, variable: Object, value: Value, result: Value) -> Control {
        let notes = Chain::of(variable).alive(&mut self.search.stamps);
        let waiters = notes.content(Kind::WaitersNote).unwrap_or(Value::NIL);
        self.assign(variable, notes, value);
        if waiters == Value::NIL { Control::Give(result) } else { self.wake(waiters, result) }
    }

    /// Binds an unbound variable with these live notes, and leaves the threads that wait for it to the caller.
    #[inline(always)]
    pub fn assign(&mut self, variable: Object, notes: Chain, value: Value) {
        let top = self.search.stamps.top;
        if top.level() == Level::TRUNK || notes.0 == top.to_value() {
            self.heap.settle(variable, value);
        } else {
            self.write_note(variable, Kind::ValueNote, value, top.level());
        }
        self.search.depend_on_top();
    }

    /// The unbound variable that a value stands for now, if it does.
    #[inline(always)]
    pub fn unbound(&mut self, value: Value) -> Option<Object> {
        self.follow(value)?.as_cell().filter(|cell| cell.header().is(Kind::Variable))
    }

    /// Runs the `Bind` at `pc`, whose frame waits.
    #[inline(never)]
    pub fn bind_at(&mut self, pc: Pc, variable: Value, value: Value) -> Pc {
        let control = match self.unbound(variable) {
            Some(variable) if self.owns(variable) => self.bind(variable, value, Value::TRUE),
            Some(variable) => self.bind_outside(variable, value),
            None => self.fault("what was to be bound is not an unbound variable", Some(pc)),
        };
        self.drive_on(control)
    }
}
