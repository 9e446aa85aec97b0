//! `verify` and `info`.

use crate::messages::{self, Failure, Status};
use crate::program_file::ProgramFile;
use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;
use tadka_format::{Artifact, Instruction, Opcode};

fn verified(path: &Path) -> Result<Artifact, Failure> {
    let ProgramFile::Artifact(artifact) = ProgramFile::read(path).map_err(Failure::refused)? else {
        return Err(Failure::refused(format!("`{}` is not a Tadka artifact", path.display())));
    };
    tadka::internal::fully_verified(*artifact)
        .map_err(|reason| Failure::refused(format!("cannot load `{}`: {reason}", path.display())))
}

pub fn verify(path: &Path) -> Result<Status, Failure> {
    let functions = verified(path)?.tables().function_count();
    messages::print(&format!("{}: ok, {functions} functions verified\n", path.display()))
}

pub fn info(path: &Path) -> Result<Status, Failure> {
    let artifact = verified(path)?;
    let (names, tables) = (artifact.names(), artifact.tables());
    let mut text = format!("format version: {}\nmodule: {}\n", artifact.version(), names.module.escape_debug());
    let _ = writeln!(text, "entry: {}", if names.is_action { "an IO action" } else { "a search for answers" });
    let _ = writeln!(text, "functions: {}\nconstructors: {}", tables.function_count(), tables.constructor_count());
    let _ = writeln!(
        text,
        "stripped: {}\nsections:",
        if artifact.debug_info().functions.is_empty() { "yes" } else { "no" }
    );
    for (name, bytes) in artifact.section_sizes() {
        let _ = writeln!(text, "  {name:<13}{bytes:>9} bytes");
    }
    let access = Vec::from_iter(outside_access(&artifact)).join(", ");
    let _ = writeln!(text, "outside access: {}", if access.is_empty() { "none" } else { &access });
    messages::print(&text)
}

fn outside_access(artifact: &Artifact) -> BTreeSet<&'static str> {
    let code = artifact.tables().code;
    let mut instruction = Instruction::new(Opcode::Fail);
    let mut access = BTreeSet::new();
    let mut start = 0;
    while let Some(end) = instruction.decode(code, start) {
        if let Some(primitive) = instruction.primitive()
            && !primitive.access().is_harmless()
        {
            access.insert(primitive.access().name());
        }
        start = end;
    }
    access
}
