//! Raising and catching errors. `catch` is a choice point whose alternative is the handler, cut on success.

use super::Control;
use crate::Outcome;
use crate::code::{Own, Pc};
use crate::machine::{Halt, Machine};
use crate::search::Alternative;
use crate::stamps::Level;
use crate::system::Stop;
use crate::value::Value;
use tadka_format::Builtin;

impl Machine<'_> {
    /// Runs an action under a handler, above the frame that waits at the top.
    #[inline(never)]
    pub fn catch(&mut self, action: Value, handler: Value) -> Pc {
        // The cut would take a director's points with it.
        self.search.directed = false;
        self.push_point(Alternative::Handler, handler);
        self.search.stack.push(Own::Catch, [self.search.stamps.level().to_word()]);
        let control = self.apply(action, [Value::UNIT].into_iter());
        self.drive(control)
    }

    /// The action has its first result. The cut merges stamps, or `let x = A ? B in seq (catch x A) x` would choose twice.
    pub(super) fn leave_catch(&mut self, level: Level, result: Value) -> Control {
        let newer = self.search.stamps.level().0.checked_sub(level.0);
        if newer.and_then(|newer| self.search.alternatives().nth(newer)) == Some(Alternative::Handler) {
            self.search.cut(level);
            if self.search.stamps.want_renumbering(self.heap.old.used()) {
                self.heap.request_collection();
            }
        }
        Control::Give(result)
    }

    #[cold]
    pub(super) fn handle_failure(&mut self, handler: Value) -> Control {
        let error = self.error(Builtin::FailError, "IO action failed");
        self.apply(handler, [error].into_iter())
    }

    fn error(&mut self, kind: Builtin, message: &str) -> Value {
        let text = self.heap.string(message);
        self.heap.construct(kind, &[text])
    }

    /// Goes straight to the newest handler. The error is stored in thunks as a failure is.
    #[cold]
    pub fn raise(&mut self, error: Value, at: Option<Pc>) -> Control {
        if !self.has_handler() {
            let message = format!("{}{}", self.error_text(error), self.whereabouts(&self.trace(at)));
            return self.stop(Halt::Ended(Outcome::Error(message)));
        }
        let error = self.pass_error_out(error);
        self.store_failure(error);
        while let Some((alternative, handler)) = self.search.pop_point() {
            if alternative == Alternative::Handler {
                return self.apply(handler, [error].into_iter());
            }
        }
        Control::Fail
    }

    fn error_text(&mut self, error: Value) -> String {
        let Some(object) = error.as_constructor().filter(|object| object.header().holds_only_values()) else {
            return "an error was raised".into();
        };
        let prefix = match Builtin::ALL.get(object.header().id() as usize) {
            Some(Builtin::UserError) => "user error: ",
            Some(Builtin::FailError) => "fail error: ",
            Some(Builtin::NondetError) => "nondet error: ",
            _ => "",
        };
        format!("{prefix}{}", self.text(object.get(0)).unwrap_or_default())
    }

    /// Raises an error of the machine's own.
    #[cold]
    pub fn fault(&mut self, message: &str, at: Option<Pc>) -> Control {
        let error = self.error(Builtin::IoError, message);
        self.raise(error, at)
    }

    /// Does what a primitive asks that could not give a result.
    #[cold]
    #[inline(never)]
    pub fn stop_at(&mut self, stop: Stop, pc: Pc) -> Pc {
        let control = match stop {
            Stop::Raise(message) => self.fault(&message, Some(pc)),
            _ => self.stop(Halt::Ended(stop.into())),
        };
        self.drive(control)
    }

    /// An instruction met a value of the wrong type, which no checked program can give it.
    #[cold]
    #[inline(never)]
    pub fn ill_typed_at(&mut self, pc: Pc) -> Pc {
        self.stop_at(crate::primitives::ill_typed(), pc)
    }
}
