//! Asking an inner search for an answer, and what it does when it has one or needs a cell from outside.

use super::{Control, Event, Machine};
use crate::host::Stop;
use crate::logic::{Mode, Next, Outside, Request, WORDS_PER_SEARCH, handle};
use crate::memory::{Object, OutOfMemory, Pc, SystemFrame, Value};
use crate::primitives;
use tadka_format::Builtin;

/// Why an inner search has stopped. The numbers are those of the `advance` primitive.
#[derive(Clone, Copy)]
pub(super) enum Reason {
    NoAnswer = 0,
    Answer = 1,
    Choice = 2,
    NeedsValue = 3,
    NeedsBinding = 4,
}

/// Asks for the first answer and no more.
pub(super) const ONLY_FIRST: i64 = -1;
/// The original of such an answer is marked, so that its ground parts are not copied again.
const LARGE_ANSWER: usize = 64;
/// Fewer nested searches are not worth asking the host for the size of its memory.
const MANY_SEARCHES: usize = 1 << 10;

impl Machine<'_> {
    /// Runs the `Advance` at `pc`, whose frame waits.
    #[inline(never)]
    pub fn advance_at(&mut self, pc: Pc, search: Value, wanted: Value) -> Pc {
        let control = self
            .advance(search, wanted)
            .unwrap_or_else(|| self.fault("what was to be searched is no search", Some(pc)));
        self.drive(control)
    }

    pub(super) fn advance(&mut self, search: Value, wanted: Value) -> Option<Control> {
        let (object, mode) = self.store.own_handle(search)?;
        let request = match mode {
            Mode::Tree => Request::Node(primitives::items(&mut self.store, wanted).ok()?),
            _ => Request::Answer(wanted.as_small()?),
        };
        self.store.end_if_stale(object, &request)?;
        if self.role.is_some()
            && let Some(control) = self.divide(object, mode, &request)
        {
            return Some(control);
        }
        if let Err(stop) = self.enter_search(Some(object), mode) {
            return Some(self.obey(stop, None));
        }
        if self.is_observed && self.store.searches.running().next == Next::Start {
            self.tell_observer(Event::Start);
        }
        let record = self.store.searches.running();
        let mut moves = false;
        match (request, &mut record.scheduler) {
            (Request::Answer(index), _) => record.wanted = index,
            (Request::Node(turns), Some(scheduler)) => {
                record.wanted = i64::MAX;
                moves = scheduler.aim(turns.iter().rev().map(|&turn| turn == Value::TRUE), record.next == Next::Retry);
            }
            (Request::Node(_), None) => {}
        }
        Some(match std::mem::replace(&mut record.next, Next::Backtrack) {
            Next::Start => self.apply(object.get(handle::GOAL), [Value::UNIT].into_iter()),
            _ if moves => self.change_branch(),
            Next::Retry => {
                let (_, frame) = self.store.search.stack.peek();
                self.store.search.stack.pop(frame);
                Control::Evaluate(frame.value(0))
            }
            Next::Backtrack => {
                self.store.search.depend_on_top();
                Control::Fail
            }
        })
    }

    /// Runs the search of a handle, or else a new one, inside the running one, if the limits allow it.
    fn enter_search(&mut self, object: Option<Object>, mode: Mode) -> Result<(), Stop> {
        let number = match object.and_then(|object| self.store.searches.record_of(object)) {
            Some(number) => number,
            None => self.store.start_search(object, mode).map_err(|OutOfMemory| Stop::HEAP_LIMIT)?,
        };
        let (words, depth) = (self.store.words_of_searches(), self.store.searches.chain.len());
        if words > self.stack_limit.most_words(words, self.host) {
            return Err(Stop::Limit("stack"));
        }
        // The collector does not copy the records, so they may take twice what live data may.
        if depth > MANY_SEARCHES && depth * WORDS_PER_SEARCH / 2 > self.collector.policy.most_words(self.host) {
            return Err(Stop::HEAP_LIMIT);
        }
        self.store.enter_search(number);
        Ok(())
    }

    pub(super) fn report(&mut self, reason: Reason, payload: Value, is_over: bool) -> Control {
        self.store.leave_search(is_over);
        self.reply(reason, payload)
    }

    /// Gives the result of `advance`.
    #[inline(always)]
    pub(super) fn reply(&mut self, reason: Reason, payload: Value) -> Control {
        Control::Give(self.store.heap.construct(Builtin::Pair, &[Value::small(reason as i64), payload]))
    }

    /// Stops until the parent has evaluated an outside cell, or has seen it bound.
    fn ask(&mut self, reason: Reason, cell: Object) -> Control {
        self.store.search.stack.push(SystemFrame::Caller, [cell.as_cell().into()]);
        self.store.searches.running().next = Next::Retry;
        self.report(reason, cell.as_cell(), false)
    }

    /// Evaluates an unfinished cell of another search.
    #[inline(never)]
    pub(super) fn evaluate_outside(&mut self, cell: Object) -> Control {
        match self.store.outside(cell) {
            Outside::Failed(failure) => self.fail_again(failure),
            Outside::Constant => match self.enter_search(None, Mode::Constant) {
                Ok(()) => {
                    self.tell(Event::Start);
                    Control::Evaluate(cell.as_cell())
                }
                Err(stop) => self.obey(stop, None),
            },
            Outside::Escaped => self.fault("a value was used outside its search", None),
            Outside::Unbound => Control::Give(cell.as_cell()),
            Outside::Copy(copy) => Control::Evaluate(copy),
            Outside::NeedsValue => self.ask(Reason::NeedsValue, cell),
        }
    }

    /// Only its own search may bind a variable. This one waits for that, and then evaluates the variable again.
    #[cold]
    pub(super) fn await_outside(&mut self, variable: Object) -> Control {
        match self.store.searches.running().mode {
            Mode::Rewriting => Control::Fail,
            Mode::Constant | Mode::Main => self.fault("a variable was used outside its search", None),
            Mode::Set | Mode::Copying | Mode::Tree => self.ask(Reason::NeedsBinding, variable),
        }
    }

    /// Binds the other way round if it can. Otherwise it waits, and gives `False`, so that the caller compares the two.
    #[cold]
    pub(super) fn bind_outside(&mut self, variable: Object, value: Value) -> Control {
        if let Some(own) = self.store.unbound(value).filter(|&other| self.store.owns(other)) {
            return self.bind_lazily(own, variable.as_cell());
        }
        self.store.search.stack.push(SystemFrame::Caller, [Value::FALSE.into()]);
        self.await_outside(variable)
    }

    pub(super) fn inner_answer(&mut self, answer: Value) -> Control {
        if let Some(control) = self.hand_in(answer) {
            return control;
        }
        let record = self.store.searches.running();
        let (mode, wanted) = (record.mode, record.wanted);
        record.found += 1;
        if mode == Mode::Constant {
            self.store.leave_search(true);
            return Control::Give(answer);
        }
        if mode != Mode::Tree && record.found <= wanted {
            self.store.search.depend_on_top();
            return Control::Fail;
        }
        let (copy, objects) = self.store.export(answer);
        if objects >= LARGE_ANSWER {
            primitives::mark_normal(&mut self.store, &mut self.meter, answer);
        }
        if self.store.searches.running().network.as_ref().is_some_and(|network| !network.exported.is_empty()) {
            return self.report_constrained(copy, wanted == ONLY_FIRST);
        }
        self.report(Reason::Answer, copy, wanted == ONLY_FIRST)
    }

    /// The running inner search has no choice point left.
    pub(super) fn inner_exhausted(&mut self) -> Control {
        if self.store.searches.running().mode != Mode::Constant {
            return self.report(Reason::NoAnswer, Value::UNIT, true);
        }
        self.store.store_failure(Value::UNIT);
        self.store.leave_search(true);
        Control::Fail
    }
}
