//! `run` and `eval`.

use crate::arguments::{Eval, Run};
use crate::compiler::Compiler;
use crate::machine_flags::MachineFlags;
use crate::messages::{Failure, Status, say};
use crate::program::Program;
use std::ffi::OsString;
use std::time::Duration;
use tadka_aot::Goal;
use tadka_format::Artifact;
use tadka_vm::{Outcome, Report};

/// How long after its time limit a run is ended from outside the machine.
const GRACE: Duration = Duration::from_millis(250);

pub fn run(command: Run) -> Result<Status, Failure> {
    let read = if command.machine.sandbox { Program::read_into_memory } else { Program::read };
    let artifact = match read(&command.program).map_err(Failure::refused)? {
        Program::Source(file) => {
            let options = command.machine.compiling(command.compiler.options());
            Compiler::new(Some(&file), options).load(Goal::Function { file, name: "main".into() })?
        }
        Program::Artifact(artifact) => *artifact,
    };
    execute(&artifact, &command.machine, command.arguments)
}

pub fn eval(command: Eval) -> Result<Status, Failure> {
    let file = command.load.as_deref().map(Program::read_source).transpose().map_err(Failure::refused)?;
    let compiler = Compiler::new(file.as_ref(), command.machine.compiling(command.compiler.options()));
    let artifact = compiler.load(Goal::Expression { file, text: command.expression })?;
    execute(&artifact, &command.machine, Vec::new())
}

/// Runs the artifact that this executable carries. All arguments are the program's.
pub fn run_carried(bytes: Vec<u8>) -> Result<Status, Failure> {
    let artifact = Artifact::from_bytes(bytes).map_err(|reason| Failure::refused(reason.to_string()))?;
    execute(&artifact, &MachineFlags::default(), std::env::args_os().skip(1).collect())
}

fn execute(artifact: &Artifact, flags: &MachineFlags, arguments: Vec<OsString>) -> Result<Status, Failure> {
    if let Some(flag) = flags.division().filter(|_| artifact.names().is_action) {
        let reason = "each part replays the way to its branches, and I/O cannot be replayed";
        return Err(Failure::new(Status::Usage, format!("`{flag}` needs a `main` that is not an IO action: {reason}")));
    }
    let options = flags.options();
    options.timeout.inspect(|&timeout| watch_clock(timeout));
    let report = tadka_vm::run(artifact, &options, &mut flags.system(arguments));
    let status = explain(&report);
    if flags.wants_stats() {
        say(&report.stats.to_json());
    }
    Ok(status)
}

/// The machine cannot look at the clock while it waits for input or works on one huge number.
fn watch_clock(timeout: Duration) {
    let _ = std::thread::Builder::new().spawn(move || {
        std::thread::sleep(timeout.saturating_add(GRACE));
        tadka_vm::process::end_at_limit("error: the running time has reached its limit\n");
    });
}

/// Writes what the user should know of how a run ended.
pub fn explain(report: &Report) -> Status {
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
    status
}
