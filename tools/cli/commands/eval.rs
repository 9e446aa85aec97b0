//! `eval`.

use crate::compiler::{Compiler, CompilerFlags, without_warnings};
use crate::machine_flags::MachineFlags;
use crate::messages::{Failure, Status};
use crate::observing::ObserverFlags;
use crate::program_file::ProgramFile;
use clap::Args;
use std::path::PathBuf;
use tadka_aot::Goal;

#[derive(Args)]
pub struct Eval {
    /// An expression, perhaps followed by `where x, y free`
    #[arg(value_name = "EXPR", allow_negative_numbers = true)]
    expression: String,
    /// Bring all of a file's top level and imports into scope
    #[arg(long, value_name = "FILE")]
    load: Option<PathBuf>,
    #[command(flatten)]
    compiler: CompilerFlags,
    #[command(flatten)]
    machine: MachineFlags,
    #[command(flatten)]
    observer: ObserverFlags,
}

pub fn eval(command: Eval) -> Result<Status, Failure> {
    let file = command.load.as_deref().map(ProgramFile::read_source).transpose().map_err(Failure::refused)?;
    let cache = command.compiler.cache();
    let options = command.machine.compiling(without_warnings(command.compiler.options()))?;
    let compiler = Compiler::new(file.as_ref(), command.observer.compiling(options));
    let artifact = compiler.load(Goal::Expression { file, text: command.expression }, cache.as_ref())?;
    command.observer.execute(artifact, &command.machine, Vec::new())
}
