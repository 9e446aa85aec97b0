//! `run`.

use crate::execute::execute;
use crate::invocation::{Invocation, main_artifact};
use crate::messages::{Failure, Status};
use crate::program_file::ProgramFile;

pub fn run(command: Invocation) -> Result<Status, Failure> {
    let read = if command.machine.sandbox { ProgramFile::read_into_memory } else { ProgramFile::read };
    let (program, arguments) = command.program()?;
    let file = read(&program).map_err(Failure::refused)?;
    let artifact = main_artifact(file, command.compiler, &command.machine)?;
    execute(artifact, &command.machine, arguments)
}
