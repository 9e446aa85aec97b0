//! `run` and `eval`.

use crate::arguments::{Eval, MachineFlags, Run};
use crate::compiler::Compiler;
use crate::messages::{Failure, Status, say};
use crate::program::Program;
use tadka_aot::Goal;
use tadka_format::Artifact;
use tadka_vm::{Outcome, System};

pub fn run(command: Run) -> Result<Status, Failure> {
    let artifact = match Program::read(&command.program).map_err(Failure::refused)? {
        Program::Source(file) => {
            Compiler::new(Some(&file), command.compiler.options()).load(Goal::Function { file, name: "main".into() })?
        }
        Program::Artifact(artifact) => *artifact,
    };
    let arguments = command.arguments.iter().map(|argument| argument.to_string_lossy().into_owned()).collect();
    Ok(execute(&artifact, &command.machine, arguments))
}

pub fn eval(command: Eval) -> Result<Status, Failure> {
    let file = command.load.as_deref().map(Program::read_source).transpose().map_err(Failure::refused)?;
    let compiler = Compiler::new(file.as_ref(), command.compiler.options());
    let artifact = compiler.load(Goal::Expression { file, text: command.expression })?;
    Ok(execute(&artifact, &command.machine, Vec::new()))
}

fn execute(artifact: &Artifact, flags: &MachineFlags, arguments: Vec<String>) -> Status {
    let report = tadka_vm::run(artifact, &flags.options(), &mut System::standard(arguments));
    let (status, message) = match &report.outcome {
        Outcome::Answered | Outcome::ClosedOutput => (Status::Success, None),
        Outcome::NoAnswer(message) | Outcome::Error(message) => (Status::Error, Some(message)),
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
