//! `eval`.

use crate::compiler::{Compiler, CompilerFlags, without_warnings};
use crate::execute::execute;
use crate::machine_flags::MachineFlags;
use crate::messages::{Failure, Status};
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
}

pub fn eval(command: Eval) -> Result<Status, Failure> {
    let file = command.load.as_deref().map(ProgramFile::read_source).transpose().map_err(Failure::refused)?;
    let cache = command.compiler.cache();
    let compiler =
        Compiler::new(file.as_ref(), command.machine.compiling(without_warnings(command.compiler.options()))?);
    let artifact = compiler.load(Goal::Expression { file, text: command.expression }, cache.as_ref())?;
    execute(artifact, &command.machine, Vec::new())
}
