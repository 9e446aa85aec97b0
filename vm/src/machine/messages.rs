//! What the user reads when a run goes wrong, with the place in their own code where that is known.

use super::{Machine, Role};
use crate::memory::{Pc, ReturnWord, Thread};
use tadka_format::Location;

/// How many waiting frames are searched for a place in the user's code.
const TRACE_DEPTH: usize = 64;
const CALLERS_OF_THREAD: usize = 6;
const MOST_NAMED: usize = 6;

/// The instruction in hand and the calls that wait for it, newest first.
type Trace = Vec<Pc>;

/// How the branches that gave no answer ended.
#[derive(Default)]
pub(super) struct DeadEnds {
    /// The last failure, with its callers if no choice point was left.
    pub failure: Trace,
    /// Where a thread last waited.
    pub wait: Trace,
    /// Whether a thread has waited for a variable since a branch last got stuck.
    pub waits_for_variable: bool,
    pub suspended: Option<Trace>,
    pub looped: Option<Trace>,
}

fn name(location: &Location<'_>) -> String {
    match location.library {
        true => format!("`{}`", location.function),
        false => format!("`{}` at {}:{}", location.function, location.file, location.line),
    }
}

impl<'run> Machine<'run> {
    pub(super) fn trace(&self, at: Option<Pc>) -> Trace {
        let mut trace = Vec::from_iter(at);
        self.add_calls(&mut trace, TRACE_DEPTH);
        trace
    }

    /// Adds the newest waiting calls, of the running search and then of those that enclose it, up to this length.
    fn add_calls(&self, trace: &mut Trace, length: usize) {
        let call = |word: ReturnWord| word.pc().in_bytecode(&self.store.program.tables).jump(-1);
        for &number in self.store.searches.chain.iter().rev() {
            let search = self.store.searches.records[number as usize].search.as_deref().unwrap_or(&self.store.search);
            for (word, frame) in search.stack.top.continuation() {
                if trace.len() >= length {
                    return;
                }
                match Thread::held_by(word, frame) {
                    Some(rest) => trace.extend(rest.return_words().take(length - trace.len()).map(call)),
                    None => trace.push(call(word)),
                }
            }
        }
    }

    /// Records where the running thread starts to wait. That happens often, so few of its callers count.
    pub(super) fn note_wait(&mut self, for_variable: bool) {
        if for_variable || !self.dead_ends.waits_for_variable {
            let mut trace = std::mem::take(&mut self.dead_ends.wait);
            trace.clear();
            let length = self.store.frames_of_short_thread().map_or(TRACE_DEPTH, |frames| frames + CALLERS_OF_THREAD);
            self.add_calls(&mut trace, length);
            (self.dead_ends.wait, self.dead_ends.waits_for_variable) = (trace, for_variable);
        }
    }

    fn locations(&self, trace: &[Pc]) -> Vec<Location<'run>> {
        let places = self.store.program.artifact.places();
        let offsets = trace.iter().filter_map(|pc| pc.offset_in(&self.store.program.tables));
        offsets.flat_map(|offset| places.chain(offset)).collect()
    }

    /// The innermost function, and the user's own call of it if it is in the library. Empty if nothing is known.
    pub(super) fn whereabouts(&self, trace: &[Pc]) -> String {
        let locations = self.locations(trace);
        match (locations.first(), locations.iter().find(|location| !location.library)) {
            (Some(inner), Some(own)) if inner.library => format!("\n  in {}, needed by {}", name(inner), name(own)),
            (Some(inner), _) => format!("\n  in {}", name(inner)),
            (None, _) => String::new(),
        }
    }

    /// Writes a line for a choice or a return to one, with the place in the user's code that it comes from.
    #[cold]
    #[inline(never)]
    pub(super) fn trace_search(&mut self, event: &str, at: Option<Pc>) {
        let locations = self.locations(&self.trace(at));
        let place =
            locations.iter().find(|location| !location.library).map(|location| format!(" in {}", name(location)));
        self.host.write_trace(&format!("{event}{}", place.unwrap_or_default()));
    }

    fn loop_message(&self) -> Option<String> {
        let trace = self.dead_ends.looped.as_ref()?;
        Some(format!("a value depends on itself, so its evaluation would loop{}", self.whereabouts(trace)))
    }

    pub fn why_no_answer(&self) -> String {
        let suspension = self.dead_ends.suspended.as_ref().map(|trace| {
            format!("the goal is suspended: it waits for a variable that nothing binds{}", self.whereabouts(trace))
        });
        let failure = || match self.whereabouts(&self.dead_ends.failure) {
            place if place.is_empty() => "every branch failed".into(),
            place => format!("the last match to fail was{place}"),
        };
        format!("no answer: {}", self.loop_message().or(suspension).unwrap_or_else(failure))
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let looped = self.loop_message().map(|message| format!("a branch has no answer: {message}"));
        let divided = match self.role.as_deref() {
            Some(Role::Divider(division)) => division.warning(),
            Some(Role::Worker(_)) | None => None,
        };
        looped.into_iter().chain(divided).collect()
    }

    /// The source functions of the newest frames, each once and on a line of its own.
    pub(super) fn top_of_stack(&self, at: Option<Pc>) -> String {
        let mut names: Vec<String> = Vec::new();
        for name in self.locations(&self.trace(at)).iter().map(name) {
            if names.len() < MOST_NAMED && !names.contains(&name) {
                names.push(name);
            }
        }
        names.iter().map(|name| format!("\n  in {name}")).collect()
    }
}
