//! The virtual machine: it runs a verified artifact in place.
//!
//! `handlers` has the common case of each instruction, and `control` the rules for everything else: thunks, choice,
//! threads and errors. Nothing here recurses on the native stack over a program's data.

mod answer;
mod code;
mod collector;
mod control;
mod dispatch;
mod handlers;
mod heap;
mod machine;
mod messages;
mod notes;
mod platform;
mod primitives;
mod program;
mod roots;
mod search;
mod stack;
mod stamps;
mod stats;
mod system;
mod table;
mod value;

pub use stats::Stats;
pub use system::System;

use machine::Machine;
use tadka_format::Artifact;

/// How to run a program.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Stops after this many answers.
    pub first: Option<u64>,
    /// Counts instructions and allocations, which slows the run.
    pub count: bool,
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
    /// The stack or the heap reached its limit.
    Limit(String),
    /// The program asked to end with this code.
    Exit(i32),
    /// Nothing reads standard output any more.
    ClosedOutput,
}

#[derive(Clone, Debug)]
pub struct Report {
    pub outcome: Outcome,
    /// What the user should know although the search went on, such as a value that needed itself.
    pub warnings: Vec<String>,
    pub stats: Stats,
}

/// Runs the artifact's entry, and writes each answer on a line of the system's standard output.
pub fn run(artifact: &Artifact, options: &Options, system: &mut System) -> Report {
    system.set_program_name(&artifact.names().module);
    match Machine::new(artifact, options, system) {
        Ok(machine) => machine.run(options.first),
        Err(_) => {
            let outcome = Outcome::Limit("there is not enough memory to start".into());
            Report { outcome, warnings: Vec::new(), stats: Stats::default() }
        }
    }
}
