//! How to run a program, and how the run ended.

use super::Stats;
use crate::host::Stop;
use crate::logic::Strategy;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// When bytecode is compiled to machine code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Native {
    /// Once it is hot.
    #[default]
    Auto,
    Off,
    /// Before it first runs.
    Always,
    /// One function at a time, after a few steps, so that the tiers mix on the stack. For testing the machine.
    Mixed,
}

/// How to run a program. An `IO` action runs once and depth first, and `jobs` and `shard` divide the searches that it starts.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Stops after this many answers.
    pub first: Option<u64>,
    pub native: Native,
    pub strategy: Strategy,
    /// The threads that search. 0 counts as 1.
    pub jobs: usize,
    /// The part of the search to do, counted from 0, and the number of parts.
    pub shard: Option<(u32, u32)>,
    /// The most bytes of the heaps of all threads, their copies during a collection included. The default is half of the
    /// memory that the process may have.
    pub max_heap: Option<u64>,
    /// The most bytes of a thread's stack. The default is 1 GiB, or less where memory is scarce.
    pub max_stack: Option<u64>,
    /// The most calls, evaluations of thunks, turns of loops and failures.
    pub max_steps: Option<u64>,
    pub timeout: Option<Duration>,
    /// The run ends soon after this is set. With it, work on huge integers goes to another thread, which may outlive the run.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Shows a line on standard error while a search is silent.
    pub progress: bool,
    /// Names generated code in `/tmp/perf-PID.map`.
    pub perf_map: bool,
    /// Counts instructions and allocations, in the interpreter alone.
    pub count: bool,
    /// Writes a line on standard error for each choice and each return to one, in the interpreter alone.
    pub trace_choices: bool,
    /// Collects very often, and checks the heap after each collection. For testing the machine.
    pub stress: bool,
}

/// How a run ended. A text is the whole message for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// There was an answer, or the action finished.
    Answered,
    NoAnswer(String),
    /// An error was raised and not caught.
    Error(String),
    /// The stack, the heap, the steps or the time reached its limit.
    Limit(String),
    Interrupted(String),
    /// The verifier refused a function at its first call, or a search cannot be sharded.
    Refused(String),
    /// The program asked to end with this code.
    Exit(i32),
    /// Nothing reads standard output any more.
    ClosedOutput,
}

impl Outcome {
    pub(super) fn limit(what: &str, whereabouts: &str) -> Outcome {
        Outcome::Limit(format!("the {what} has reached its limit{whereabouts}"))
    }
}

impl From<Stop> for Outcome {
    fn from(stop: Stop) -> Outcome {
        match stop {
            Stop::Raise(message) => Outcome::Error(message),
            Stop::Exit(code) => Outcome::Exit(code),
            Stop::ClosedOutput => Outcome::ClosedOutput,
            Stop::Limit(what) => Outcome::limit(what, ""),
            Stop::TooLarge => Stop::HEAP_LIMIT.into(),
            Stop::Interrupted | Stop::Cancelled => Outcome::Interrupted("interrupted".into()),
            Stop::HostPanic => Outcome::Error("an external function has panicked".into()),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Report {
    pub outcome: Outcome,
    /// What the user should know although the search went on, such as a value that needed itself.
    pub warnings: Vec<String>,
    pub stats: Stats,
    #[cfg(feature = "profile")]
    pub profile: Option<super::Profile>,
}

impl From<Outcome> for Report {
    fn from(outcome: Outcome) -> Report {
        Report {
            outcome,
            warnings: Vec::new(),
            stats: Stats::default(),
            #[cfg(feature = "profile")]
            profile: None,
        }
    }
}
