//! Runs Core on the virtual machine.

use tadka_core::Program;
use tadka_format::Artifact;
use tadka_vm::{Options, Report, System};

/// Parses a program that defines `goal()`, and adds `library.core`.
pub fn with_library(text: &str) -> Program {
    let whole = format!("{}\n{text}", include_str!("library.core"));
    let program = whole.parse().unwrap_or_else(|error| panic!("{error}, in\n{whole}"));
    tadka_core::check(&program).unwrap_or_else(|error| panic!("{error}, in\n{text}"));
    program
}

/// Compiles a program as it is, and gives the lines that it prints.
pub fn run(program: &Program, options: &Options) -> (Vec<String>, Report) {
    let bytes = tadka_mil::emit(&tadka_mil::lower(program), false).unwrap_or_else(|error| panic!("{error}"));
    let artifact = Artifact::from_bytes(bytes).unwrap_or_else(|error| panic!("{error}"));
    let mut system = System::captured(Vec::new());
    let report = tadka_vm::run(&artifact, options, &mut system);
    (String::from_utf8_lossy(&system.captured_output()).lines().map(String::from).collect(), report)
}
