//! `run`.

use crate::compiler::CompilerFlags;
use crate::execute::{execute, main_artifact};
use crate::machine_flags::MachineFlags;
use crate::messages::{Failure, Status};
use crate::program_file::ProgramFile;
use clap::Args;
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Args)]
pub struct Run {
    /// A .curry or .lcurry source, a package folder, or a .tdk artifact
    program: PathBuf,
    /// What `getArgs` gives; put `--` before any that begins with `-`
    #[arg(value_name = "ARG")]
    arguments: Vec<OsString>,
    #[command(flatten)]
    compiler: CompilerFlags,
    #[command(flatten)]
    machine: MachineFlags,
}

pub fn run(command: Run) -> Result<Status, Failure> {
    let read = if command.machine.sandbox { ProgramFile::read_into_memory } else { ProgramFile::read };
    let file = read(&command.program).map_err(Failure::refused)?;
    let artifact = main_artifact(file, command.compiler, &command.machine)?;
    execute(artifact, &command.machine, command.arguments)
}
