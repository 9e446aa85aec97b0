//! Running a program, and saying how it ended.

use crate::compiler::{Compiler, CompilerFlags, without_warnings};
use crate::machine_flags::MachineFlags;
use crate::messages::{Failure, Status, say};
use crate::package::working_package;
use crate::program_file::ProgramFile;
use clap::Args;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;
use tadka_aot::Goal;
use tadka_format::Artifact;
use tadka_vm::{Outcome, Report};

/// How long after its time limit a run is ended from outside the machine.
const GRACE: Duration = Duration::from_millis(250);

// What `run`, `profile` and `bench` are given. A doc comment here would become their help text.
#[derive(Args)]
pub struct Invocation {
    /// A .curry or .lcurry source, a package folder, or a .tdk artifact [default: the package here]
    program: Option<PathBuf>,
    /// What `getArgs` gives
    #[arg(value_name = "ARG")]
    arguments: Vec<OsString>,
    /// More of the same, which may begin with `-`
    #[arg(value_name = "ARG", last = true)]
    escaped: Vec<OsString>,
    #[command(flatten)]
    pub compiler: CompilerFlags,
    #[command(flatten)]
    pub machine: MachineFlags,
}

impl Invocation {
    /// The program and its arguments. In a package, `-- ARG...` alone is for its main module.
    pub fn program(&self) -> Result<(PathBuf, Vec<OsString>), Failure> {
        if let Some(program) = &self.program {
            return Ok((program.clone(), [&self.arguments[..], &self.escaped].concat()));
        }
        match (working_package("PROGRAM"), self.escaped.split_first()) {
            (package, Some((first, rest))) if package.is_err() || ProgramFile::is_named_like_one(Path::new(first)) => {
                Ok((first.into(), rest.to_vec()))
            }
            (package, _) => Ok((package?, self.escaped.clone())),
        }
    }
}

/// The artifact that runs a file's `main`. A source is compiled.
pub fn main_artifact(file: ProgramFile, compiler: CompilerFlags, machine: &MachineFlags) -> Result<Artifact, Failure> {
    match file {
        ProgramFile::Source(file) => {
            let cache = compiler.cache();
            let compiler = Compiler::new(Some(&file), machine.compiling(without_warnings(compiler.options())));
            compiler.load(Goal::Function { file, name: "main".into() }, cache.as_ref())
        }
        ProgramFile::Artifact(artifact) => Ok(*artifact),
    }
}

/// Runs the artifact that this executable carries. All arguments are the program's.
pub fn run_carried(bytes: Vec<u8>) -> Result<Status, Failure> {
    let artifact = Artifact::from_bytes(bytes).map_err(|reason| Failure::refused(reason.to_string()))?;
    execute(artifact, &MachineFlags::default(), std::env::args_os().skip(1).collect())
}

pub fn execute(artifact: Artifact, flags: &MachineFlags, arguments: Vec<OsString>) -> Result<Status, Failure> {
    let mut instance = flags.instance(artifact, arguments);
    if let Some(timeout) = instance.options.timeout {
        watch_clock(timeout);
    }
    Ok(explain(&instance.run(), flags))
}

/// The machine cannot look at the clock while it waits for input or works on one huge number.
fn watch_clock(timeout: Duration) {
    let _ = std::thread::Builder::new().spawn(move || {
        std::thread::sleep(timeout.saturating_add(GRACE));
        tadka_vm::process::end_at_limit("error: the running time has reached its limit\n");
    });
}

/// Writes what the user should know of how a run ended.
pub fn explain(report: &Report, flags: &MachineFlags) -> Status {
    let (status, message) = match &report.outcome {
        Outcome::Answered | Outcome::ClosedOutput => (Status::Success, None),
        Outcome::NoAnswer(message) | Outcome::Error(message) | Outcome::Interrupted(message) => {
            (Status::Error, Some(message))
        }
        Outcome::Refused(message) => (Status::Refused, Some(message)),
        Outcome::Limit(message) => (Status::Limit, Some(message)),
        Outcome::Exit(code) => (Status::Chosen(*code), None),
    };
    for warning in &report.warnings {
        say(&format!("warning: {warning}"));
    }
    if let Some(message) = message {
        say(&format!("error: {message}"));
    }
    if flags.wants_stats() {
        say(&report.stats.to_json());
    }
    status
}
