//! `verify` and `info`, and executables that carry an artifact.

use crate::messages::{self, Failure, Status};
use crate::program::Program;
use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use tadka_format::{Access, Artifact, Instruction, Opcode, Primitive};

/// An executable that carries an artifact is Tadka itself, the artifact, its length in eight bytes, and these eight.
const TRAILER: [u8; 8] = *b"TDK-EXE\n";

fn verified(path: &Path) -> Result<Artifact, Failure> {
    let Program::Artifact(artifact) = Program::read(path).map_err(Failure::refused)? else {
        return Err(Failure::refused(format!("`{}` is not a Tadka artifact", path.display())));
    };
    artifact.verify_all().map_err(|reason| Failure::refused(format!("cannot load `{}`: {reason}", path.display())))?;
    Ok(*artifact)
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
    let (code, mut instruction) = (artifact.tables().code, Instruction::new(Opcode::Fail));
    let (mut access, mut start) = (BTreeSet::new(), 0);
    while let Some(end) = instruction.decode(code, start) {
        let asked = instruction.primitive().map(Primitive::access);
        access.extend(asked.filter(|access| !access.is_harmless()).map(Access::name));
        start = end;
    }
    access
}

/// The bytes of an executable that runs an artifact.
pub fn executable(artifact: &[u8]) -> io::Result<Vec<u8>> {
    let mut bytes = std::fs::read(std::env::current_exe()?)?;
    bytes.extend_from_slice(artifact);
    bytes.extend((artifact.len() as u64).to_le_bytes().into_iter().chain(TRAILER));
    Ok(bytes)
}

/// The artifact that the running executable carries, if it does.
pub fn carried() -> Option<Vec<u8>> {
    let mut file = File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?)).ok()?;
    let (end, mut ending) = (file.seek(SeekFrom::End(-16)).ok()?, [[0; 8]; 2]);
    file.read_exact(ending.as_flattened_mut()).ok().filter(|()| ending[1] == TRAILER)?;
    let (length, mut artifact) = (u64::from_le_bytes(ending[0]), Vec::new());
    // What cannot be read is then refused as a truncated artifact.
    let start = file.seek(SeekFrom::Start(end.saturating_sub(length)));
    let _ = start.and_then(|_| file.take(length).read_to_end(&mut artifact));
    Some(artifact)
}
