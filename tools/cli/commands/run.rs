//! `run`.

use crate::compiler::{Compiler, without_warnings};
use crate::invocation::Invocation;
use crate::messages::{Failure, Status};
use crate::observing::ObserverFlags;
use crate::program_file::ProgramFile;
use clap::Args;
use tadka_aot::Goal;

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    invocation: Invocation,
    #[command(flatten)]
    observer: ObserverFlags,
}

pub fn run(Run { invocation: command, observer }: Run) -> Result<Status, Failure> {
    let read = if command.machine.sandbox { ProgramFile::read_into_memory } else { ProgramFile::read };
    let (program, arguments) = command.program()?;
    let artifact = match read(&program).map_err(Failure::refused)? {
        ProgramFile::Source(file) => {
            let cache = command.compiler.cache();
            let options = command.machine.compiling(without_warnings(command.compiler.options()))?;
            let compiler = Compiler::new(Some(&file), observer.compiling(options));
            compiler.load(Goal::Function { file, name: "main".into() }, cache.as_ref())?
        }
        ProgramFile::Artifact(_) if !observer.trace_only.is_empty() => {
            return Err(Failure::usage("`--trace-only` needs a source, and this is an artifact".into()));
        }
        ProgramFile::Artifact(artifact) => *artifact,
    };
    observer.execute(artifact, &command.machine, arguments)
}
