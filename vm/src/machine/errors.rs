//! Raising and catching errors. `catch` is a choice point whose alternative is the handler, cut on success.

use super::{Control, Event, Halt, Machine, Outcome};
use crate::host::Stop;
use crate::logic::{Alternative, Level};
use crate::memory::{Pc, SystemFrame, Value};
use crate::primitives;
use tadka_format::Builtin;

impl Machine<'_> {
    /// Runs an action under a handler, above the frame that waits at the top.
    #[inline(never)]
    pub fn catch(&mut self, action: Value, handler: Value) -> Pc {
        // The cut would take a scheduler's points with it.
        self.store.search.is_scheduled = false;
        self.tell(Event::Catch);
        self.store.push_point(Alternative::Handler, handler);
        self.store.search.stack.push(SystemFrame::Catch, [self.store.search.stamps.level().to_word()]);
        let control = self.apply(action, [Value::UNIT].into_iter());
        self.drive(control)
    }

    /// The action has its first result. The cut merges stamps, or `let x = A ? B in seq (catch x A) x` would choose twice.
    pub(super) fn leave_catch(&mut self, level: Level, result: Value) -> Control {
        let newer = self.store.search.stamps.level().0.checked_sub(level.0);
        if newer.and_then(|newer| self.store.search.alternatives().nth(newer)) == Some(Alternative::Handler) {
            self.store.search.cut(level);
            if self.store.search.stamps.want_renumbering(self.store.heap.old.used()) {
                self.store.heap.request_collection();
            }
        }
        Control::Give(result)
    }

    #[cold]
    pub(super) fn handle_failure(&mut self, handler: Value) -> Control {
        self.tell(Event::Handler);
        let error = self.error(Builtin::FailError, "IO action failed");
        self.note_caught_failure(error);
        self.apply(handler, [error].into_iter())
    }

    fn error(&mut self, kind: Builtin, message: &str) -> Value {
        let text = self.store.heap.string(message);
        self.store.heap.construct(kind, &[text])
    }

    /// Goes straight to the newest handler. The error is stored in thunks as a failure is.
    #[cold]
    pub(super) fn raise(&mut self, error: Value, at: Option<Pc>) -> Control {
        if !self.store.has_handler() {
            if self.is_ahead() {
                self.store.pass_error_out(error);
                return self.reopen_branch();
            }
            let trace = self.first_raised(error).cloned().unwrap_or_else(|| self.whole_trace(at));
            let message = self.error_text(error) + &self.whereabouts(&trace);
            return self.end_run(Halt::Ended(Outcome::Error(message)), at);
        }
        if self.is_observed {
            let message = self.error_text(error);
            self.tell_observer(Event::Raise(&message, at));
        }
        self.note_raise(error, at);
        let error = self.store.pass_error_out(error);
        self.note_caught(error);
        self.store.store_failure(error);
        while let Some((alternative, handler)) = self.store.search.pop_point() {
            if alternative == Alternative::Handler {
                self.tell(Event::Handler);
                return self.apply(handler, [error].into_iter());
            }
        }
        Control::Fail
    }

    fn error_text(&mut self, error: Value) -> String {
        let Some(object) = error.as_constructor().filter(|object| object.header().is_usual()) else {
            return "an error was raised".into();
        };
        let prefix = match Builtin::ALL.get(object.header().id() as usize) {
            Some(Builtin::UserError) => "user error: ",
            Some(Builtin::FailError) => "fail error: ",
            Some(Builtin::NondetError) => "nondet error: ",
            _ => "",
        };
        format!("{prefix}{}", primitives::text(&mut self.store, object.get(0)).unwrap_or_default())
    }

    /// Raises an error of the machine's own.
    #[cold]
    pub(super) fn fault(&mut self, message: &str, at: Option<Pc>) -> Control {
        let error = self.error(Builtin::IoError, message);
        self.raise(error, at)
    }

    /// Meets a failure that a thunk has stored: `()`, or an error.
    #[inline(always)]
    pub(super) fn fail_again(&mut self, failure: Value) -> Control {
        if failure == Value::UNIT { Control::Fail } else { self.raise(failure, None) }
    }

    /// Does what an operation asks that could not give a result, for the instruction `at` if there is one.
    #[cold]
    pub(super) fn obey(&mut self, stop: Stop, at: Option<Pc>) -> Control {
        let halt = match stop {
            Stop::Raise(message) => return self.fault(&message, at),
            Stop::Exit(_) | Stop::TooLarge | Stop::Limit("stack")
                if self.is_ahead() && self.store.searches.can_be_abandoned_from(0) =>
            {
                return self.reopen_branch();
            }
            Stop::Cancelled => Halt::Exhausted,
            Stop::Limit(what) => Halt::Ended(Outcome::limit(what, &self.top_of_stack(at, what == "stack"))),
            Stop::Interrupted => {
                Halt::Ended(Outcome::Interrupted(format!("interrupted{}", self.top_of_stack(at, false))))
            }
            Stop::Exit(_) | Stop::ClosedOutput | Stop::TooLarge | Stop::HostPanic => Halt::Ended(stop.into()),
        };
        self.end_run(halt, at)
    }

    fn end_run(&mut self, halt: Halt, at: Option<Pc>) -> Control {
        if let Halt::Ended(outcome) = &halt {
            self.tell(Event::End(outcome, at));
        }
        self.stop(halt)
    }

    #[cold]
    #[inline(never)]
    pub fn stop_at(&mut self, stop: Stop, pc: Pc) -> Pc {
        let control = self.obey(stop, Some(pc));
        self.drive(control)
    }

    /// An instruction met a value of the wrong type, which no checked program can give it.
    #[cold]
    #[inline(never)]
    pub fn ill_typed_at(&mut self, pc: Pc) -> Pc {
        self.stop_at(primitives::ill_typed(), pc)
    }
}
