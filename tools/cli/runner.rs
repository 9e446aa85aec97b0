//! The `tadka-run` command. It has those modules of `tadka` that need no compiler.

#![deny(unsafe_code)]

mod artifact_file;
mod carried;
mod execute;
mod machine_flags;
mod messages;
mod startup;

use clap::Parser;
use execute::{Arguments, execute};
use machine_flags::MachineFlags;
use messages::{EXIT_CODES, Failure, NOTICES, Status};
use std::panic::PanicHookInfo;
use std::path::PathBuf;
use std::process::ExitCode;

/// That of any Rust program.
const PANIC_EXIT_CODE: i32 = 101;

/// Runs an artifact that `tadka build` has written
#[derive(Parser)]
#[command(name = "tadka-run", version, arg_required_else_help = true)]
#[command(after_help = format!("Example:\n  tadka-run --first 1 queens.tdk\n\n{EXIT_CODES}"))]
struct CommandLine {
    /// A .tdk artifact
    #[arg(required_unless_present = "notices")]
    artifact: Option<PathBuf>,
    #[command(flatten)]
    arguments: Arguments,
    /// Print the licences of the code in this binary
    #[arg(long, exclusive = true)]
    notices: bool,
    #[command(flatten)]
    machine: MachineFlags,
}

fn main() -> ExitCode {
    if cfg!(target_env = "musl") {
        std::panic::set_hook(Box::new(end_at_panic));
    }
    startup::run_process(obey_command_line)
}

/// The static runner cannot unwind, since `runner.ld` leaves out the tables for that.
fn end_at_panic(panic: &PanicHookInfo<'_>) {
    messages::say(&format!("tadka-run {panic}"));
    std::process::exit(PANIC_EXIT_CODE);
}

fn obey_command_line() -> Result<Status, Failure> {
    let CommandLine { artifact, arguments, machine, .. } = CommandLine::parse();
    let Some(path) = artifact else { return messages::print(NOTICES) };
    let artifact = artifact_file::read(&path, !machine.sandbox).map_err(Failure::refused)?;
    execute(artifact, &machine, arguments.all())
}
