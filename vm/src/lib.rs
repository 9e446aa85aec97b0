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
mod host;
mod inner;
mod limits;
mod machine;
mod messages;
mod meter;
#[cfg_attr(not(native_tier), path = "no_native.rs")]
mod native;
mod notes;
mod options;
mod platform;
mod primitives;
pub mod process;
mod profile;
mod program;
mod progress;
mod roots;
mod run;
mod search;
mod stack;
mod stamps;
mod stats;
mod strategy;
mod system;
mod table;
mod value;

pub use host::{HostFunction, Term};
pub use options::{Native, Options, Outcome, Report, Strategy};
pub use profile::{Cost, Profile};
pub use run::{Answers, call};
pub use stats::Stats;
pub use system::{Blocking, System};

use tadka_format::Artifact;

/// Runs the artifact's entry, and writes each answer on a line of the system's standard output.
pub fn run(artifact: &Artifact, options: &Options, system: &mut System) -> Report {
    run::run(artifact, options, system, None)
}

/// The same, but after each answer it asks whether to look for another.
pub fn run_asking(
    artifact: &Artifact,
    options: &Options,
    system: &mut System,
    more: &mut dyn FnMut() -> bool,
) -> Report {
    run::run(artifact, options, system, Some(more))
}

/// The machine code that the native tier makes of the artifact on this computer, as text.
pub fn native_listing(artifact: &Artifact) -> String {
    native::listing(artifact)
}
