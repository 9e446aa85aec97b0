//! The `tadka` command.

mod arguments;
mod artifacts;
mod compile;
mod compiler;
mod costs;
mod execute;
mod machine_flags;
mod messages;
mod package;
mod program;
mod prompt;
mod properties;

use arguments::{Command, CommandLine};
use clap::Parser;
use messages::{Failure, Status};
use std::io::IsTerminal;
use std::process::ExitCode;
use tadka_vm::process;

#[global_allocator]
static ALLOCATOR: process::Allocator = process::Allocator;

fn main() -> ExitCode {
    process::spare_address_space();
    let status = obey_command_line().unwrap_or_else(Failure::report);
    process::obey_signal();
    status.into()
}

fn obey_command_line() -> Result<Status, Failure> {
    if let Some(artifact) = artifacts::carried() {
        return execute::run_carried(artifact);
    }
    let mut words: Vec<_> = std::env::args_os().collect();
    if words.len() == 1 && std::io::stdin().is_terminal() {
        words.push("repl".into());
    }
    match CommandLine::parse_from(words).command {
        Command::Run(arguments) => execute::run(arguments),
        Command::Eval(arguments) => execute::eval(arguments),
        Command::Build(arguments) => compile::build(arguments),
        Command::Check(arguments) => compile::check(arguments),
        Command::Test(arguments) => properties::test(arguments),
        Command::Repl(arguments) => prompt::repl(arguments),
        Command::Dump(arguments) => compile::dump(arguments),
        Command::Verify { artifact } => artifacts::verify(&artifact),
        Command::Info { artifact } => artifacts::info(&artifact),
        Command::Profile(arguments) => costs::profile(arguments),
        Command::Bench(arguments) => costs::bench(arguments),
        Command::New(arguments) => package::commands::new(arguments),
        Command::Add(arguments) => package::commands::add(arguments),
        Command::Install(arguments) => package::commands::install(arguments),
        Command::Completions { shell } => messages::print(&arguments::completions(shell)),
        Command::Notices => messages::print(include_str!("../NOTICES.txt")),
    }
}
