//! Inferring a definition again, in another reading, after a type error. See Note [Polymorphic pattern variables].

use super::Undecided;
use crate::Diagnostic;
use crate::recording::Fact;
use crate::session::Session;

/// How much had been reported and put off when an attempt began.
#[derive(Clone, Copy)]
struct Start {
    errors: usize,
    number_patterns: usize,
    wanted: usize,
    facts: usize,
}

impl Session {
    /// Runs `first`, and `second` only if that reports an error. If `second` gives nothing or reports an error too, the
    /// result and the errors are those of `first`.
    pub(super) fn with_second_attempt<T>(
        &mut self,
        first: impl FnOnce(&mut Session) -> T,
        second: impl FnOnce(&mut Session) -> Option<T>,
    ) -> T {
        let start = self.start();
        let first_result = first(self);
        if self.errors.len() == start.errors {
            return first_result;
        }
        let (errors, undecided, facts) = self.take_since(start);
        if let Some(second_result) = second(self)
            && self.errors.len() == start.errors
        {
            return second_result;
        }
        self.take_since(start);
        self.errors.extend(errors);
        facts.into_iter().for_each(|fact| self.record(fact));
        self.undecided.number_patterns.extend(undecided.number_patterns);
        self.undecided.wanted.extend(undecided.wanted);
        first_result
    }

    /// Whether an attempt reports no error. What it reports and puts off is dropped.
    pub(super) fn is_faultless(&mut self, attempt: impl FnOnce(&mut Session)) -> bool {
        let start = self.start();
        attempt(self);
        self.take_since(start).0.is_empty()
    }

    fn start(&self) -> Start {
        let Undecided { number_patterns, wanted } = &self.undecided;
        Start {
            errors: self.errors.len(),
            number_patterns: number_patterns.len(),
            wanted: wanted.len(),
            facts: self.recording.count(),
        }
    }

    fn take_since(&mut self, start: Start) -> (Vec<Diagnostic>, Undecided, Vec<Fact>) {
        let number_patterns = take_from(&mut self.undecided.number_patterns, start.number_patterns);
        let wanted = take_from(&mut self.undecided.wanted, start.wanted);
        (
            take_from(&mut self.errors, start.errors),
            Undecided { number_patterns, wanted },
            self.recording.take_since(start.facts),
        )
    }
}

/// A list may have become shorter than `start`, since checking a goal decides all that was put off.
fn take_from<T>(list: &mut Vec<T>, start: usize) -> Vec<T> {
    list.split_off(start.min(list.len()))
}
