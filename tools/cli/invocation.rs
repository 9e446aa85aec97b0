//! The program that a command is to run.

use crate::compiler::{Compiler, CompilerFlags, without_warnings};
use crate::execute::Arguments;
use crate::machine_flags::MachineFlags;
use crate::messages::Failure;
use crate::package::working_package;
use crate::program_file::ProgramFile;
use clap::Args;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use tadka_aot::Goal;
use tadka_format::Artifact;

// What `run`, `profile` and `bench` are given. A doc comment here would become their help text.
#[derive(Args)]
pub struct Invocation {
    /// A .curry or .lcurry source, a package folder, or a .tdk artifact [default: the package here]
    program: Option<PathBuf>,
    #[command(flatten)]
    arguments: Arguments,
    #[command(flatten)]
    pub compiler: CompilerFlags,
    #[command(flatten)]
    pub machine: MachineFlags,
}

impl Invocation {
    /// The program and its arguments. In a package, `-- ARG...` alone is for its main module.
    pub fn program(&self) -> Result<(PathBuf, Vec<OsString>), Failure> {
        if let Some(program) = &self.program {
            return Ok((program.clone(), self.arguments.all()));
        }
        match (working_package("PROGRAM"), self.arguments.escaped.split_first()) {
            (package, Some((first, rest))) if package.is_err() || ProgramFile::is_named_like_one(Path::new(first)) => {
                Ok((first.into(), rest.to_vec()))
            }
            (package, _) => Ok((package?, self.arguments.escaped.clone())),
        }
    }

    /// The same, where each word before `--` that names a source, an artifact or a package is one more program, up to the first
    /// that does not.
    pub fn programs(&self) -> Result<(Vec<PathBuf>, Vec<OsString>), Failure> {
        let (first, mut arguments) = self.program()?;
        let before_escape = self.arguments.all().len() - self.arguments.escaped.len();
        let is_program =
            |word: &Path| ProgramFile::is_named_like_one(word) && (word.extension().is_some() || word.is_dir());
        let more = arguments.iter().take(before_escape).take_while(|word| is_program(Path::new(word))).count();
        let programs = std::iter::once(first).chain(arguments.drain(..more).map(PathBuf::from)).collect();
        Ok((programs, arguments))
    }
}

/// The artifact that runs a function of a file. A source is compiled, and an artifact has only the entry that it was built with.
pub fn entry_artifact(
    file: ProgramFile,
    entry: &str,
    compiler: CompilerFlags,
    machine: &MachineFlags,
) -> Result<Artifact, Failure> {
    match file {
        ProgramFile::Source(file) => {
            let cache = compiler.cache();
            let compiler = Compiler::new(Some(&file), machine.compiling(without_warnings(compiler.options()))?);
            compiler.load(Goal::Function { file, name: entry.into() }, cache.as_ref())
        }
        ProgramFile::Artifact(artifact) if entry == "main" => Ok(*artifact),
        ProgramFile::Artifact(_) => Err(Failure::usage("`--main` needs a source, and not an artifact".into())),
    }
}
