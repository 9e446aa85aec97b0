//! The `tadka` command. `tests/floors.rs` says which of these modules may use which.

#![forbid(unsafe_code)]

mod cache;
mod commands;
mod compiler;
mod executable;
mod execute;
mod machine_flags;
mod messages;
mod package;
mod program_file;
mod progress;
mod replace;

use clap::Parser;
use commands::CommandLine;
use messages::{Failure, Status};
use std::io::IsTerminal;
use std::process::ExitCode;
use tadka_vm::process;

#[global_allocator]
static ALLOCATOR: process::Allocator = process::Allocator;

fn main() -> ExitCode {
    process::spare_address_space();
    process::exit_on_overflow(tadka_aot::stack_in_use, tadka_aot::STACK_OVERFLOW, Status::Refused.code().into());
    let status = obey_command_line().unwrap_or_else(Failure::report);
    process::obey_signal();
    status.into()
}

fn obey_command_line() -> Result<Status, Failure> {
    if let Some(artifact) = executable::carried() {
        return execute::run_carried(artifact);
    }
    let mut words: Vec<_> = std::env::args_os().collect();
    if words.len() == 1 && std::io::stdin().is_terminal() {
        words.push("repl".into());
    }
    CommandLine::parse_from(words).command.obey()
}
