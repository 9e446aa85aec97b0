//! Runs Core on the virtual machine.

use tadka_core::Program;
use tadka_format::Artifact;
use tadka_mil::Module;
use tadka_vm::{Options, Report, System};

/// Parses a program that defines `goal()`, and adds `library.core`.
pub fn with_library(text: &str) -> Program {
    let whole = format!("{}\n{text}", include_str!("library.core"));
    let program = whole.parse().unwrap_or_else(|error| panic!("{error}, in\n{whole}"));
    tadka_core::check(&program).unwrap_or_else(|error| panic!("{error}, in\n{text}"));
    program
}

/// Optimizes Core in place, and gives the optimized MIL that it becomes.
pub fn compile(program: &mut Program, options: &tadka_core::Options) -> Module {
    let mut engine = tadka_core::optimize(program, options);
    let mut module = tadka_mil::lower(program);
    tadka_mil::optimize(&mut module, &mut engine);
    module
}

/// Gives the lines that a module prints.
pub fn run(module: &Module, options: &Options) -> (Vec<String>, Report) {
    let bytes = tadka_mil::emit(module, false).unwrap_or_else(|error| panic!("{error}"));
    let artifact = Artifact::from_bytes(bytes).unwrap_or_else(|error| panic!("{error}"));
    artifact.verify_all().unwrap_or_else(|error| panic!("{error}"));
    let mut system = System::captured(Vec::new());
    let report = tadka_vm::run(&artifact, options, &mut system);
    (String::from_utf8_lossy(&system.captured_output()).lines().map(String::from).collect(), report)
}
