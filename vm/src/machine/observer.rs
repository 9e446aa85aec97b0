//! What the machine tells of its search, to a trace of choices and to an observer. Only the interpreter tells all of it.

use super::messages::name;
use super::{Machine, Outcome};
use crate::memory::{Pc, Value};
use crate::primitives::Operands;
use tadka_format::Location;

/// Each is about the running search.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "observe"), allow(dead_code, reason = "only an observer reads most fields"))]
pub(crate) enum Event<'run> {
    /// An inner search has begun.
    Start,
    /// The `Choice` here is about to push its point.
    Choice(Pc),
    /// The same for the newest frame, which tries this one of its patterns. After the first, the point has just been popped.
    Narrowing(u32),
    /// A scheduler takes this branch of the last choice, and has pushed its points.
    Turn(u32),
    /// A point has been popped, and the right branch starts here.
    RightBranch(Pc),
    /// A scheduler has popped points, and will meet the choice of the last one again.
    Replay,
    /// `catch` is about to push its point.
    Catch,
    /// That point has been popped, and its handler runs.
    Handler,
    /// The program runs the primitive `observe` here.
    Report(Pc, Operands),
    /// The branch is about to be left, from this instruction if one is to blame. It also follows the next four.
    Failure(Option<Pc>),
    /// An answer of the outermost search, as it prints.
    Answer(&'run str),
    InnerAnswer(Value),
    /// An answer that belongs to another round or another part of the search.
    OthersAnswer,
    /// Every thread waits.
    Suspension,
    /// An error with this text is about to go to a handler.
    Raise(&'run str, Option<Pc>),
    /// The run ends here.
    End(&'run Outcome, Option<Pc>),
}

pub(crate) trait Observer {
    /// Gives the result of `observe`, which means nothing for any other event.
    fn observe(&mut self, machine: &mut Machine<'_>, event: Event<'_>) -> Value;
}

impl<'run> Machine<'run> {
    pub fn set_observer(&mut self, observer: Box<dyn Observer>) {
        (self.observer, self.is_observed) = (Some(observer), true);
    }

    #[inline(always)]
    pub(super) fn tell(&mut self, event: Event<'_>) {
        if self.is_observed {
            self.tell_observer(event);
        }
    }

    /// What the observer reads makes no dependency.
    #[cold]
    #[inline(never)]
    pub(super) fn tell_observer(&mut self, event: Event<'_>) -> Value {
        match event {
            _ if !self.traces_choices => {}
            Event::Choice(pc) => self.trace_search("choose", Some(pc)),
            Event::Narrowing(pattern) => self.trace_search(if pattern == 0 { "choose" } else { "backtrack" }, None),
            Event::RightBranch(right) => self.trace_search("backtrack", Some(right.jump(-1))),
            _ => {}
        }
        let Some(mut observer) = self.observer.take() else { return Value::UNIT };
        let dependency = self.store.search.dependency;
        let result = observer.observe(self, event);
        (self.observer, self.store.search.dependency) = (Some(observer), dependency);
        result
    }

    /// Runs `observe`. The thunks around it hold for this branch alone, so that a later one reports the same calls again.
    #[cold]
    pub(super) fn report_at(&mut self, pc: Pc, operands: Operands) -> Value {
        self.store.search.depend_on_top();
        self.tell_observer(Event::Report(pc, operands))
    }

    /// Writes a line for a choice or a return to one, with the place in the user's code that it comes from.
    fn trace_search(&mut self, event: &str, at: Option<Pc>) {
        let place = self.own_place(at).map(|location| format!(" in {}", name(&location)));
        self.host.write_trace(&format!("{event}{}", place.unwrap_or_default()));
    }

    /// The place in the user's code that has led to an instruction, or else to the newest frame.
    pub fn own_place(&self, at: Option<Pc>) -> Option<Location<'run>> {
        self.locations(&self.trace(at)).find(|location| !location.library)
    }

    /// The same for the thread that has last begun to wait.
    #[cfg(feature = "observe")]
    pub fn own_place_of_wait(&self) -> Option<Location<'run>> {
        self.locations(&self.dead_ends.wait).find(|location| !location.library)
    }
}
