//! `profile` and `bench`: exact costs by source function, counted in the interpreter.

mod baseline;
mod bench;
mod callgrind;
mod chart;
mod flame_graph;
mod functions;
mod heap;
mod profile;
mod report;
mod table;

pub use bench::{Bench, bench};
pub use profile::{Profile, profile};

use crate::invocation::{Invocation, entry_artifact};
use crate::messages::Failure;
use crate::program_file::ProgramFile;
use crate::replace;
use std::ffi::OsString;
use std::path::Path;
use tadka::internal::Instance;

/// Makes one entry of a program ready to be measured.
fn prepare(
    invocation: &Invocation,
    file: ProgramFile,
    entry: &str,
    arguments: Vec<OsString>,
) -> Result<Instance, Failure> {
    if let Some(flag) = invocation.machine.division() {
        return Err(Failure::usage(format!("costs are counted in one whole search, without `{flag}`")));
    }
    let artifact = entry_artifact(file, entry, invocation.compiler.clone(), &invocation.machine)?;
    invocation.machine.instance(artifact, arguments).map_err(Failure::refused)
}

fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    replace::file(path, bytes.as_ref()).map_err(Failure::cannot_write(path))
}
