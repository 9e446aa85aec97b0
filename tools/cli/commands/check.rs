//! `check`.

use crate::compiler::{Compiler, CompilerFlags, WarningFlags};
use crate::messages::{self, Failure, MessageFormat, Status};
use crate::package::Package;
use crate::program_file::ProgramFile;
use clap::Args;
use std::collections::HashSet;
use std::path::PathBuf;
use tadka_aot::{Diagnostic, Options};

#[derive(Args)]
pub struct Check {
    /// .curry or .lcurry sources, or package folders
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// How to write the messages
    #[arg(long, value_name = "FORMAT", value_enum, default_value_t = MessageFormat::Human)]
    message_format: MessageFormat,
    #[command(flatten)]
    warnings: WarningFlags,
    #[command(flatten)]
    compiler: CompilerFlags,
}

pub fn check(command: Check) -> Result<Status, Failure> {
    let options = Options { warnings: command.warnings.switches, ..command.compiler.options() };
    let mut diagnostics = Vec::new();
    let mut files = Vec::new();
    for path in command.files {
        match Package::at(&path) {
            Ok(Some(package)) => files.extend(package.source_files()),
            Ok(None) => files.push(path),
            Err(reason) => diagnostics.push(Diagnostic::plain(&reason)),
        }
    }
    for path in &files {
        match ProgramFile::read_source(path) {
            Ok(file) => diagnostics.extend(Compiler::new(Some(&file), options.clone()).check(file)),
            Err(reason) => diagnostics.push(Diagnostic::plain(&reason)),
        }
    }
    // An error in a module is found again for each file that imports it.
    let mut seen = HashSet::new();
    diagnostics.retain(|diagnostic| seen.insert(diagnostic.to_json()));
    messages::show(&diagnostics, command.message_format);
    Ok(if diagnostics.iter().any(messages::is_error) { Status::Refused } else { Status::Success })
}
