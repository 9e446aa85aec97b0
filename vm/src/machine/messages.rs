//! What the user reads when a run goes wrong, with the place in their own code where that is known.

use super::{Machine, Role};
use crate::memory::Pc;
use tadka_format::{Location, Waiting};

/// The most calls of the user's that a message lists.
const MOST_NAMED: usize = 10;
/// Among how many of the newest calls a function with overlapping rules is pointed out.
const NEAREST: usize = 3;

/// The functions of the library that do nothing but raise an error.
const RAISERS: [&str; 3] = ["error", "fail", "ioError"];

/// The calls that a message shows.
struct Calls<'run> {
    /// The function of the library that went wrong.
    library: Option<&'run str>,
    /// Those in the user's code, newest first.
    own: Vec<Location<'run>>,
}

pub(super) fn name(Location { function, file, line, .. }: &Location<'_>) -> String {
    match line {
        0 => format!("`{function}` in {file}"),
        _ => format!("`{function}` at {file}:{line}"),
    }
}

impl Calls<'_> {
    /// Such as "in `head`, needed by `f` at F.curry:2".
    fn innermost(&self) -> Option<String> {
        match (self.library, self.own.first()) {
            (Some(library), Some(own)) => Some(format!("in `{library}`, needed by {}", name(own))),
            (Some(library), None) => Some(format!("in `{library}`")),
            (None, own) => own.map(|own| format!("in {}", name(own))),
        }
    }

    /// A line for each.
    fn lines(&self) -> String {
        let callers = self.own.iter().take(MOST_NAMED).skip(1).map(|caller| format!("from {}", name(caller)));
        let rest = (self.own.len() > MOST_NAMED).then(|| "...".to_string());
        self.innermost().into_iter().chain(callers).chain(rest).map(|line| format!("\n  {line}")).collect()
    }

    /// The cure for rules that were written as if the first match won.
    fn overlap_note(&self) -> String {
        let note = |Location { function, .. }: &Location<'_>| {
            format!(
                "\n  note: the rules of `{function}` overlap, and each rule that matches is tried; \
                 to take only the first, use guards or `case`"
            )
        };
        self.own.iter().take(NEAREST).find(|location| location.overlaps).map(note).unwrap_or_default()
    }
}

impl<'run> Machine<'run> {
    fn calls(&self, trace: &[Waiting]) -> Calls<'run> {
        let mut calls = Calls { library: None, own: Vec::new() };
        // The function that the user called is the outermost of those that called each other by name.
        let mut is_settled = false;
        for caller in self.store.program.artifact.callers(trace) {
            let location = caller.location;
            is_settled |= !location.library || (caller.is_indirect && calls.library.is_some());
            if location.library {
                let is_telling = !location.helper && !RAISERS.contains(&location.function);
                calls.library = (!is_settled && is_telling).then_some(location.function).or(calls.library);
                continue;
            }
            let is_known = calls.own.iter().any(|known| known.is_in_function_of(&location));
            if !is_known && (!location.helper || calls.own.is_empty()) {
                calls.own.push(location);
            }
            if calls.own.len() > MOST_NAMED {
                break;
            }
        }
        calls
    }

    /// The function that went wrong, and the user's calls that led there. Empty if nothing is known.
    ///
    /// After an answer, what goes wrong is in a branch that the user may not have meant to be there.
    pub(super) fn whereabouts(&self, trace: &[Waiting]) -> String {
        let calls = self.calls(trace);
        calls.lines() + &if self.dead_ends.has_answered { calls.overlap_note() } else { String::new() }
    }

    /// The same for a run that is stopped from outside, at which a mere operator would tell nothing.
    pub(super) fn top_of_stack(&self, at: Option<Pc>, is_full: bool) -> String {
        let mut calls = self.calls(&self.whole_trace(at));
        calls.library.take_if(|name| !calls.own.is_empty() && !name.starts_with(char::is_alphabetic));
        calls.lines() + &if is_full || self.dead_ends.has_answered { calls.overlap_note() } else { String::new() }
    }

    fn loop_message(&self) -> Option<String> {
        let trace = self.dead_ends.looped.as_ref()?;
        Some(format!("a value depends on itself, so its evaluation would loop{}", self.whereabouts(trace)))
    }

    fn undecided_message(&self) -> Option<String> {
        let place = self.whereabouts(self.dead_ends.undecided.as_ref()?);
        Some(format!("a constraint over reals is not linear, and waits for a factor that never gets a value{place}"))
    }

    pub fn why_no_answer(&self) -> String {
        let suspension = self.dead_ends.suspended.as_ref().map(|trace| {
            format!("the goal is suspended: it waits for a variable that nothing binds{}", self.whereabouts(trace))
        });
        let reason = self.loop_message().or_else(|| self.undecided_message()).or(suspension);
        format!("no answer: {}", reason.unwrap_or_else(|| self.failure_message()))
    }

    /// Where rules overlap, the last failure is often only that of a rule which was never meant to apply.
    fn failure_message(&self) -> String {
        let last = self.calls(&self.dead_ends.failure);
        if last.innermost().is_none() {
            return "every branch failed".into();
        }
        let is_expected =
            |calls: &Calls<'_>| calls.library.is_none() && calls.own.first().is_none_or(|own| own.overlaps);
        let mut earlier = self.earlier_failures().map(|failure| self.calls(&[failure]));
        let earlier = is_expected(&last).then(|| earlier.find(|calls| !is_expected(calls))).flatten();
        let earlier = earlier.map(|calls| format!("\nan earlier branch failed{}", calls.lines()));
        format!("the last match to fail was{}{}", last.lines(), earlier.unwrap_or_default())
    }

    pub fn why_action_ended_twice(&self) -> String {
        let place = self.parting_choice().map(|trace| self.whereabouts(trace)).filter(|place| !place.is_empty());
        let place = place.map(|place| format!("\nthe choice was made{place}"));
        format!("non-determinism in I/O actions occurred!{}", place.unwrap_or_default())
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let reasons = [self.loop_message(), self.undecided_message()];
        let lost = reasons.into_iter().flatten().map(|message| format!("a branch has no answer: {message}"));
        let divided = match self.role.as_deref() {
            Some(Role::Divider(division)) => division.warning(),
            Some(Role::Worker(_)) | None => None,
        };
        lost.chain(divided).collect()
    }
}
