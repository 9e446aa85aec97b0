//! `build`, `check` and `dump`.

use crate::arguments::{Build, Check, Dump, MessageFormat, Stage};
use crate::compiler::Compiler;
use crate::messages::{self, Failure, Status};
use crate::package::Package;
use crate::program::Program;
use std::collections::HashSet;
use std::fs;
use std::io::{self, Write};
use std::path::Path;
use tadka_aot::{Diagnostic, Goal, Options};

pub fn build(command: Build) -> Result<Status, Failure> {
    let file = Program::read_source(&command.program).map_err(Failure::refused)?;
    let output = fs::canonicalize(&command.output).unwrap_or(command.output);
    if fs::canonicalize(&file.path).is_ok_and(|program| program == output) {
        return Err(Failure::new(Status::Usage, format!("the artifact would replace its own source, `{}`", file.path)));
    }
    let options = Options { strip: command.strip, warnings: command.warnings.switches, ..command.compiler.options() };
    let compiler = Compiler::new(Some(&file), options);
    let built = compiler.build(match command.export.is_empty() {
        true => Goal::Function { file, name: command.main },
        false => Goal::Exports { file, names: command.export },
    })?;
    messages::show(&built.warnings, MessageFormat::Human);
    built.verify()?;
    let bytes = if command.exe { crate::artifacts::executable(&built.artifact) } else { Ok(built.artifact) };
    bytes
        .and_then(|bytes| replace_with(&output, &bytes, command.exe))
        .map_err(|cause| Failure::new(Status::Error, format!("cannot write `{}`: {cause}", output.display())))?;
    Ok(Status::Success)
}

/// Writes by renaming, so that no reader sees half a file, and a run that has mapped the old one keeps it.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    replace_with(path, bytes, false)
}

fn replace_with(path: &Path, bytes: &[u8], is_executable: bool) -> io::Result<()> {
    // A device or a pipe must stay what it is.
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return fs::write(path, bytes);
    }
    let draft = path.with_file_name(format!(".tadka-{}.part", std::process::id()));
    let mut options = fs::File::options();
    if is_executable {
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o777);
    }
    let mut file = options.write(true).create_new(true).open(&draft)?;
    file.write_all(bytes).and_then(|()| fs::rename(&draft, path)).inspect_err(|_| drop(fs::remove_file(&draft)))
}

pub fn check(command: Check) -> Result<Status, Failure> {
    let options = Options { warnings: command.warnings.switches, ..command.compiler.options() };
    let mut diagnostics = Vec::new();
    let mut files = Vec::new();
    for path in command.files {
        match Package::at(&path) {
            Ok(package) => files.extend(package.map_or(vec![path], |package| package.source_files())),
            Err(reason) => diagnostics.push(Diagnostic::plain(&reason)),
        }
    }
    for path in &files {
        match Program::read_source(path) {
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

pub fn dump(command: Dump) -> Result<Status, Failure> {
    let text = match Program::read(&command.program).map_err(Failure::refused)? {
        Program::Source(file) => {
            let compiler = Compiler::new(Some(&file), command.compiler.options());
            let goal = Goal::Function { file, name: command.main };
            match command.stage {
                Stage::Native => tadka_vm::native_listing(&compiler.load(goal)?),
                stage => compiler.dump(goal, stage.into())?,
            }
        }
        Program::Artifact(artifact) if command.stage == Stage::Bytecode => tadka_format::disassemble(&artifact),
        Program::Artifact(artifact) if command.stage == Stage::Native => tadka_vm::native_listing(&artifact),
        Program::Artifact(_) => {
            return Err(Failure::new(Status::Usage, "an artifact holds only `--stage bytecode` and `native`".into()));
        }
    };
    messages::print(&text)
}
