//! `build`.

use crate::carried::Carried;
use crate::compiler::{Compiler, CompilerFlags, WarningFlags};
use crate::diagnostics::{self, MessageFormat};
use crate::executable::{CarriedFlags, Runner};
use crate::messages::{self, Failure, Status};
use crate::package::{Package, working_package};
use crate::program_file::ProgramFile;
use crate::{artifact_file, replace};
use clap::Args;
use std::fs;
use std::path::{Path, PathBuf};
use tadka_aot::{Goal, Options, Source};
use tadka_format::MAGIC;

#[derive(Args)]
pub struct Build {
    /// A .curry or .lcurry source, a package folder, or with --exe an artifact [default: the package here]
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
    /// The `tadka-run` to build on, which may be for another system [default: the one beside `tadka`]
    #[arg(long, value_name = "FILE", requires = "exe")]
    runner: Option<PathBuf>,
    #[command(flatten)]
    warnings: WarningFlags,
    #[command(flatten)]
    compiler: CompilerFlags,
    #[command(flatten)]
    carried: CarriedFlags,
}

pub fn build(command: Build) -> Result<Status, Failure> {
    let program = command.program.clone().map_or_else(|| working_package("PROGRAM"), Ok)?;
    let given = command.output.clone();
    let runner = command.exe.then(|| command.runner.as_deref().map_or_else(Runner::installed, Runner::read));
    let runner = runner.transpose().map_err(Failure::refused)?;
    let ending = runner.as_ref().map_or(".tdk", Runner::ending);
    let named = match given.clone() {
        // Windows starts only a file with an ending.
        Some(bare) if ending == ".exe" && bare.extension().is_none() && !replace::is_special(&bare) => {
            bare.with_extension("exe")
        }
        Some(named) => named,
        None => default_output(&program, ending)?,
    };
    let file = read_input(&program, command.exe).map_err(Failure::refused)?;
    let output = fs::canonicalize(&named).unwrap_or_else(|_| named.clone());
    let is_output = |input: &Path| fs::canonicalize(input).is_ok_and(|input| input == output);
    if is_output(Path::new(&file.path)) {
        return Err(Failure::usage(format!("the artifact would replace its own source, `{}`", file.path)));
    }
    if runner.as_ref().is_some_and(|runner| is_output(runner.path())) {
        return Err(Failure::usage(format!("the executable would replace its own runner, `{}`", named.display())));
    }
    let flags = command.carried.words.clone();
    let artifact = artifact_of(file, command)?;
    let written = match runner {
        Some(runner) => {
            replace::executable(&output, &runner.carrying(Carried { flags, artifact }).map_err(Failure::refused)?)
        }
        None => replace::file(&output, &artifact),
    };
    written.map_err(Failure::cannot_write(&output))?;
    if given.as_ref() != Some(&named) {
        messages::say(&format!("wrote `{}`", named.display()));
    }
    Ok(Status::Success)
}

/// A source, or for an executable also an artifact, which is then verified.
fn read_input(program: &Path, is_for_executable: bool) -> Result<Source, String> {
    if !is_for_executable || Package::at(program)?.is_some() {
        return ProgramFile::read_source(program);
    }
    let file = tadka_aot::read_source(program)?;
    if file.bytes.starts_with(&MAGIC) || file.path.ends_with(".tdk") {
        let artifact = artifact_file::from_bytes(program, file.bytes.clone())?;
        artifact.verify_all().map_err(artifact_file::refusal(program))?;
    }
    Ok(file)
}

fn artifact_of(file: Source, command: Build) -> Result<Vec<u8>, Failure> {
    if file.bytes.starts_with(&MAGIC) {
        if command.strip || command.main != "main" {
            return Err(Failure::usage(format!(
                "`--strip` and `--main` need a source, and `{}` is an artifact",
                file.path
            )));
        }
        return Ok(file.bytes);
    }
    let options = Options { strip: command.strip, warnings: command.warnings.switches, ..command.compiler.options() };
    let mut compiler = Compiler::new(Some(&file), command.carried.machine.compiling(options)?);
    let goal = if command.export.is_empty() {
        Goal::Function { file, name: command.main }
    } else {
        Goal::Exports { file, names: command.export }
    };
    let built = compiler.build(goal)?;
    diagnostics::show(&built.warnings, MessageFormat::Human);
    built.verify()?;
    Ok(built.artifact)
}

/// A package's program lies in its folder, where its `configModule` expects it.
fn default_output(program: &Path, ending: &str) -> Result<PathBuf, Failure> {
    let needed = |reason| Failure::usage(format!("`-o OUT` is needed, since {reason}; see `--help`"));
    let package = Package::at(program).map_err(Failure::refused)?.ok_or_else(|| needed("this is not a package"))?;
    let name = Path::new(package.program_name()).file_name();
    let mut name = name.ok_or_else(|| needed("the executable's name does not suit a file"))?.to_owned();
    name.push(ending);
    Ok(program.join(name))
}
