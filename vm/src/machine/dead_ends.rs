//! What the machine remembers of where things went wrong, in case the run ends badly.

use super::Machine;
use super::traces::Trace;
use crate::logic::{Alternative, Level, Stamp};
use crate::memory::{Object, Pc, Value};
use tadka_format::Waiting;

const LONGEST_WAIT: usize = 64;
const CALLERS_OF_THREAD: usize = 8;
const CALLERS_OF_CAUGHT: usize = 32;
const CALLERS_OF_CHOICE: usize = 16;
/// How many of the choice points that an action leaves are noted.
const MOST_CHOICES: usize = 4096;
const EARLIER_FAILURES: usize = 16;

#[derive(Default)]
pub(super) struct DeadEnds {
    /// The last failure that met a handler or no choice point at all.
    pub failure: Trace,
    /// Instructions that failed before that, each in the slot of its address, with the count of failures up to it.
    earlier_failures: [Option<(u64, Pc)>; EARLIER_FAILURES],
    failures: u64,
    /// Where a thread last waited.
    pub wait: Trace,
    /// Whether a thread has waited for a variable since a branch last got stuck.
    pub waits_for_variable: bool,
    pub suspended: Option<Trace>,
    pub looped: Option<Trace>,
    /// Where a product of reals was posted that still waited at an answer.
    pub undecided: Option<Trace>,
    /// The row of the roots that holds the last error that was caught, and where that was first raised.
    caught_row: Option<usize>,
    caught: Trace,
    /// The choice points that stood when an action had finished, newest first.
    open_choices: Vec<(Stamp, Trace)>,
    pub has_answered: bool,
}

impl Machine<'_> {
    /// Records where the running thread starts to wait. That happens often, so few of its callers count.
    pub(super) fn note_wait(&mut self, for_variable: bool) {
        if for_variable || !self.dead_ends.waits_for_variable {
            let mut trace = std::mem::take(&mut self.dead_ends.wait);
            let length = self.store.frames_of_short_thread().map_or(LONGEST_WAIT, |frames| frames + CALLERS_OF_THREAD);
            self.retrace(&mut trace, None, length);
            (self.dead_ends.wait, self.dead_ends.waits_for_variable) = (trace, for_variable);
        }
    }

    /// Whether a failure would leave no other branch to try.
    #[inline(always)]
    fn is_last_branch(&self) -> bool {
        match self.store.search.alternatives().next() {
            Some(alternative) => alternative == Alternative::Handler,
            None => !self.store.searches.is_inner(),
        }
    }

    #[inline(always)]
    pub(super) fn note_failure(&mut self, pc: Pc) {
        if self.is_last_branch() {
            return self.note_last_failure(Some(pc));
        }
        let ends = &mut self.dead_ends;
        ends.failures += 1;
        ends.earlier_failures[pc.address() % EARLIER_FAILURES] = Some((ends.failures, pc));
    }

    /// The same for a thunk that has failed before.
    #[cold]
    pub(super) fn note_failed_thunk(&mut self, thunk: Object) {
        if self.is_last_branch() {
            self.note_last_failure(None);
            self.dead_ends.failure.insert(0, Waiting::Thunk(thunk.header().id()));
        }
    }

    #[cold]
    #[inline(never)]
    fn note_last_failure(&mut self, at: Option<Pc>) {
        let mut trace = std::mem::take(&mut self.dead_ends.failure);
        match self.store.search.has_points() {
            true => self.retrace(&mut trace, at, CALLERS_OF_CAUGHT),
            false => trace = self.whole_trace(at),
        }
        self.dead_ends.failure = trace;
    }

    /// The instructions that have failed in other branches, as far as they are known, newest first.
    pub(super) fn earlier_failures(&self) -> impl Iterator<Item = Waiting> {
        let mut failures = self.dead_ends.earlier_failures;
        failures.sort_unstable_by_key(|failure| failure.map(|(count, _)| count));
        failures
            .into_iter()
            .rev()
            .filter_map(|failure| failure?.1.offset_in(&self.store.program.tables).map(Waiting::Code))
    }

    /// Where an error was first raised, if it is the one that was last caught.
    pub(super) fn first_raised(&self, error: Value) -> Option<&Trace> {
        let is_caught = self.dead_ends.caught_row.is_some_and(|row| self.store.roots.get(row) == error);
        is_caught.then_some(&self.dead_ends.caught)
    }

    /// Remembers where an error is raised that a handler will get, since that may raise it again.
    pub(super) fn note_raise(&mut self, error: Value, at: Option<Pc>) {
        if self.first_raised(error).is_none() {
            let mut trace = std::mem::take(&mut self.dead_ends.caught);
            self.retrace(&mut trace, at, CALLERS_OF_CAUGHT);
            self.dead_ends.caught = trace;
        }
    }

    /// The error that a handler gets is the one that was last noted.
    pub(super) fn note_caught(&mut self, error: Value) {
        let row = *self.dead_ends.caught_row.get_or_insert_with(|| self.store.roots.push(error));
        self.store.roots.set(row, error);
    }

    /// The same for the error that the last failure has become.
    pub(super) fn note_caught_failure(&mut self, error: Value) {
        self.dead_ends.caught = std::mem::take(&mut self.dead_ends.failure);
        self.note_caught(error);
    }

    /// An action has finished. If it does so again, one of the choices that are open now is the cause.
    pub fn note_open_choices(&mut self) {
        let (search, mut choices) = (&self.store.search, Vec::new());
        for (level, barrier) in (0..=search.stamps.level().0).rev().zip(search.stack.barriers()).take(MOST_CHOICES) {
            let mut trace = Trace::new();
            self.visit_frames(barrier.0, &mut |frame| {
                trace.push(frame);
                trace.len() < CALLERS_OF_CHOICE
            });
            choices.push((search.stamps.of(Level(level)), trace));
        }
        self.dead_ends.open_choices = choices;
    }

    /// The choice at which the running branch has left that of the action's first end.
    pub(super) fn parting_choice(&self) -> Option<&Trace> {
        let (stamps, choices) = (&self.store.search.stamps, &self.dead_ends.open_choices);
        let fallen =
            choices.iter().take_while(|(stamp, _)| !stamps.stands(*stamp) && !stamps.stands(stamp.renumbered()));
        fallen
            .take(MOST_CHOICES)
            .enumerate()
            .last()
            .filter(|(index, _)| index + 1 < MOST_CHOICES)
            .map(|(_, (_, trace))| trace)
    }
}
