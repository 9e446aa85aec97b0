//! `build`.

use crate::compiler::{Compiler, CompilerFlags, WarningFlags};
use crate::messages::{self, Failure, MessageFormat, Status};
use crate::program_file::ProgramFile;
use crate::{executable, replace};
use clap::Args;
use std::fs;
use std::path::PathBuf;
use tadka_aot::{Goal, Options};

#[derive(Args)]
pub struct Build {
    /// A .curry or .lcurry source, or a package folder
    program: PathBuf,
    /// Where to write the artifact
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The function to start from
    #[arg(long, value_name = "NAME", default_value = "main")]
    main: String,
    /// Make an artifact for embedding, whose caller chooses among these functions
    #[arg(long, value_name = "NAME", value_delimiter = ',', conflicts_with_all = ["main", "exe"])]
    export: Vec<String>,
    /// Leave out function names and source places
    #[arg(long)]
    strip: bool,
    /// Write one executable that needs nothing installed
    #[arg(long)]
    exe: bool,
    #[command(flatten)]
    warnings: WarningFlags,
    #[command(flatten)]
    compiler: CompilerFlags,
}

pub fn build(command: Build) -> Result<Status, Failure> {
    let file = ProgramFile::read_source(&command.program).map_err(Failure::refused)?;
    let output = fs::canonicalize(&command.output).unwrap_or(command.output);
    if fs::canonicalize(&file.path).is_ok_and(|program| program == output) {
        return Err(Failure::usage(format!("the artifact would replace its own source, `{}`", file.path)));
    }
    let options = Options { strip: command.strip, warnings: command.warnings.switches, ..command.compiler.options() };
    let compiler = Compiler::new(Some(&file), options);
    let goal = if command.export.is_empty() {
        Goal::Function { file, name: command.main }
    } else {
        Goal::Exports { file, names: command.export }
    };
    let built = compiler.build(goal)?;
    messages::show(&built.warnings, MessageFormat::Human);
    built.verify()?;
    if command.exe {
        let bytes = executable::carrying(&built.artifact).map_err(Failure::cannot_write(&output))?;
        replace::executable(&output, &bytes).map_err(Failure::cannot_write(&output))?;
    } else {
        replace::file(&output, &built.artifact).map_err(Failure::cannot_write(&output))?;
    }
    Ok(Status::Success)
}
