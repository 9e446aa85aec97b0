//! `check`.

use crate::compiler::{CompilerFlags, Compilers, WarningFlags};
use crate::diagnostics::{MessageFormat, is_error, show};
use crate::messages::{Failure, Status};
use crate::package::{Package, working_package};
use clap::Args;
use std::collections::HashSet;
use std::path::PathBuf;
use tadka_aot::{Diagnostic, Options};

#[derive(Args)]
pub struct Check {
    /// .curry or .lcurry sources, or package folders [default: the package here]
    #[arg(value_name = "FILE")]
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
    let paths = if command.files.is_empty() { vec![working_package("FILE")?] } else { command.files };
    for path in paths {
        match Package::at(&path) {
            Ok(Some(package)) => files.extend(package.source_files()),
            Ok(None) => files.push(path),
            Err(reason) => diagnostics.push(Diagnostic::plain(&reason)),
        }
    }
    let mut compilers = Compilers::new(options);
    for path in &files {
        let found = match compilers.open(path) {
            Ok((file, compiler)) => compiler.check(file),
            Err(reason) => vec![Diagnostic::plain(&reason)],
        };
        diagnostics.extend(found);
    }
    // An error in a module is reported again for each file that imports it.
    let mut seen = HashSet::new();
    diagnostics.retain(|diagnostic| seen.insert(diagnostic.to_json()));
    show(&diagnostics, command.message_format);
    Ok(if diagnostics.iter().any(is_error) { Status::Refused } else { Status::Success })
}
