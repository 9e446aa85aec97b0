//! The `tadka` command. `tests/floors.rs` says which of these modules may use which.

#![deny(unsafe_code)]

mod artifact_file;
mod cache;
mod carried;
mod commands;
mod compiler;
mod diagnostics;
mod escaping;
mod executable;
mod execute;
mod installation;
mod invocation;
mod machine_flags;
mod messages;
mod observing;
mod package;
mod preprocessors;
mod primitives;
mod program_file;
mod progress;
mod replace;
mod source_files;
mod startup;

use clap::Parser;
use commands::CommandLine;
use messages::{Failure, Status};
use std::io::IsTerminal;
use std::process::ExitCode;
use tadka_vm::process;

fn main() -> ExitCode {
    startup::run_process(obey_command_line)
}

fn obey_command_line() -> Result<Status, Failure> {
    process::exit_on_overflow(tadka_aot::stack_in_use, tadka_aot::STACK_OVERFLOW, Status::Refused.code().into());
    let mut words: Vec<_> = std::env::args_os().collect();
    if words.len() == 1 && std::io::stdin().is_terminal() {
        words.push("repl".into());
    }
    CommandLine::parse_from(words).command.obey()
}
