//! `build`.

use crate::compiler::{Compiler, CompilerFlags, WarningFlags};
use crate::messages::{self, Failure, MessageFormat, Status};
use crate::package::{Package, working_package};
use crate::program_file::ProgramFile;
use crate::{executable, replace};
use clap::Args;
use std::fs;
use std::path::{Path, PathBuf};
use tadka_aot::{Goal, Options};

#[derive(Args)]
pub struct Build {
    /// A .curry or .lcurry source, or a package folder [default: the package here]
    program: Option<PathBuf>,
    /// Where to write the artifact [default for a package: NAME.tdk in its folder, or NAME with --exe]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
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
    let program = command.program.map_or_else(|| working_package("PROGRAM"), Ok)?;
    let named = command.output.clone().map_or_else(|| default_output(&program, command.exe), Ok)?;
    let file = ProgramFile::read_source(&program).map_err(Failure::refused)?;
    let output = fs::canonicalize(&named).unwrap_or_else(|_| named.clone());
    if fs::canonicalize(&file.path).is_ok_and(|program| program == output) {
        return Err(Failure::usage(format!("the artifact would replace its own source, `{}`", file.path)));
    }
    let options = Options { strip: command.strip, warnings: command.warnings.switches, ..command.compiler.options() };
    let mut compiler = Compiler::new(Some(&file), options);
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
    if command.output.is_none() {
        messages::say(&format!("wrote `{}`", named.display()));
    }
    Ok(Status::Success)
}

/// A package's program lies in its folder, where its `configModule` expects it.
fn default_output(program: &Path, is_executable: bool) -> Result<PathBuf, Failure> {
    let needed = |reason| Failure::usage(format!("`-o OUT` is needed, since {reason}; see `--help`"));
    let package = Package::at(program).map_err(Failure::refused)?.ok_or_else(|| needed("this is not a package"))?;
    let name = Path::new(package.program_name()).file_name();
    let mut name = name.ok_or_else(|| needed("the executable's name does not suit a file"))?.to_owned();
    name.push(if is_executable { std::env::consts::EXE_SUFFIX } else { ".tdk" });
    Ok(program.join(name))
}
