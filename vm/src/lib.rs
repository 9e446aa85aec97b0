//! The virtual machine: it runs a verified artifact in place.
//!
//! Each module is a room that uses only those below it:
//!
//! | Room | Holds |
//! |---|---|
//! | `run` | a whole run, on one thread or many |
//! | `interpreter`, `native` | the two tiers, which do not use each other |
//! | `observe` | records the calls and the choices of a run, for the tools that explain it |
//! | `machine` | what happens between two instructions, and the parts that the tiers share |
//! | `primitives` | the operations that evaluate nothing |
//! | `collector` | copying and compacting, the policy, and the limits on memory |
//! | `logic` | cells, stamps, choice points, inner searches and search orders |
//! | `memory` | values, objects, frames and positions in code |
//! | `constraints` | the solvers for finite domains and for reals, which use nothing else of the machine |
//! | `host` | files, clocks, memory and threads, behind one trait |
//!
//! Nothing here recurses on the native stack over a program's data.

#![warn(clippy::missing_safety_doc)]

mod collector;
mod constraints;
mod host;
mod interpreter;
mod logic;
mod machine;
mod memory;
#[cfg(native_tier)]
mod native;
#[cfg(feature = "observe")]
mod observe;
mod primitives;
mod run;

pub use host::typing::place_in_term;
pub use host::{
    Blocking, Clock, Conversion, DEEPEST, Datum, Host, HostFunction, HostFunctions, Job, Meanwhile, PageSource, Pages,
    Stop, Stream, Streams, System, Term, Watch, decode_char, map_parts, process,
};
pub use logic::Strategy;
#[cfg(feature = "profile")]
pub use machine::{Census, Chain, Contents, Cost, Function, Holding, Profile};
pub use machine::{Native, Options, Outcome, Report, Stats};
#[cfg(feature = "observe")]
pub use observe::{
    Branch, CallUse, End, Ending, Excerpt, Fork, Leaf, MOST_CALLS, Recording, SearchTree, Tally, TracedCall, Twig,
};
#[cfg(feature = "profile")]
pub use run::profile;
#[cfg(feature = "observe")]
pub use run::run_observed;
pub use run::{Answers, Call, Library, call, native_listing, run, run_asking};
