//! Records a run for the tools that explain it: the calls of each branch, and the tree of choices.
//!
//! Only the `tadka` command has the feature `observe`, and only [`crate::run_observed`] leads here.

mod call_log;
mod calls;
mod search_log;
mod search_tree;
mod sketch;

pub use calls::{Branch, Excerpt, MOST_CALLS, TracedCall};
pub use search_tree::{End, Fork, Leaf, SearchTree, Tally, Twig};

use crate::machine::{Event, Machine, Observer, Outcome};
use crate::memory::Value;
use crate::primitives::Operands;
use call_log::CallLog;
use rustc_hash::FxHashSet;
use search_log::SearchLog;
use std::cell::RefCell;
use std::rc::Rc;

/// How a branch has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Answer,
    Failure,
    Suspension,
    Error,
    /// The run has ended in it, by a limit, an interrupt or an exit.
    Stop,
}

/// What becomes of the calls that a program reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CallUse {
    #[default]
    Ignore,
    /// They are written as lines of a trace when their branch ends.
    Print,
    /// They go to [`Recording::branches`] and [`Recording::furthest_dead_end`].
    Keep,
}

/// What is to be recorded of a run, and what has been.
#[derive(Default)]
pub struct Recording {
    pub calls: CallUse,
    /// Each branch that has given an answer or ended the run, until it is taken from here.
    pub branches: Vec<Branch>,
    /// Of the others, about the one with the most calls.
    pub furthest_dead_end: Option<Branch>,
    /// It grows if it is there.
    pub search_tree: Option<SearchTree>,
}

pub(crate) struct Recorder {
    recording: Rc<RefCell<Recording>>,
    calls: CallLog,
    search: SearchLog,
    /// The searches whose branch has ended, so that the failure which follows is only the way to the next.
    ended: FxHashSet<u32>,
}

impl Recorder {
    pub fn new(recording: Rc<RefCell<Recording>>) -> Recorder {
        Recorder { recording, calls: CallLog::default(), search: SearchLog::default(), ended: FxHashSet::default() }
    }
}

/// What the first operand of `observe` says.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Report {
    Call,
    CallOfAction,
    Result,
    Rule,
    Branch,
}

impl Report {
    fn of(operands: Operands) -> Option<Report> {
        const NUMBERED: [Report; 5] =
            [Report::Call, Report::CallOfAction, Report::Result, Report::Rule, Report::Branch];
        NUMBERED.get(operands.value(0).as_index()?).copied()
    }
}

/// How an event ends its branch, if it does.
fn ending(event: Event<'_>) -> Option<Ending> {
    match event {
        Event::Answer(_) | Event::InnerAnswer(_) => Some(Ending::Answer),
        Event::Failure(_) => Some(Ending::Failure),
        Event::Suspension => Some(Ending::Suspension),
        Event::Raise(..) | Event::End(Outcome::Error(_), _) => Some(Ending::Error),
        Event::End(..) => Some(Ending::Stop),
        _ => None,
    }
}

/// The number of choice points that stand in the running search.
fn points(machine: &Machine<'_>) -> usize {
    machine.store.search.stamps.level().0 - 1
}

impl Observer for Recorder {
    fn observe(&mut self, machine: &mut Machine<'_>, event: Event<'_>) -> Value {
        let search = machine.store.searches.running_number();
        let had_ended = match event {
            Event::Answer(_) | Event::InnerAnswer(_) | Event::OthersAnswer | Event::Suspension => {
                self.ended.replace(search).is_some()
            }
            _ => self.ended.remove(&search),
        };
        if had_ended && matches!(event, Event::Failure(_)) {
            return Value::UNIT;
        }
        let recording = &mut *self.recording.borrow_mut();
        if let Some(tree) = &mut recording.search_tree {
            self.search.observe(machine, event, tree);
        }
        if recording.calls == CallUse::Ignore { Value::UNIT } else { self.calls.observe(machine, event, recording) }
    }
}
