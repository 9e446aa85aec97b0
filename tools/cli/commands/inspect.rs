//! `verify` and `info`.

use crate::carried::Carried;
use crate::messages::{self, Failure, Status};
use crate::program_file::ProgramFile;
use crate::{artifact_file, executable, primitives};
use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;
use tadka_format::Artifact;
use tadka_format::interface::{Interface, Signature, Sort};

/// The artifact in a file, and if that is an executable, the flags that it runs with.
fn verified(path: &Path) -> Result<(Artifact, Option<Vec<String>>), String> {
    let (artifact, flags) = match ProgramFile::read(path)? {
        ProgramFile::Artifact(artifact) => (*artifact, None),
        ProgramFile::Source(file) => {
            let Carried { flags, artifact } =
                executable::program_in(&file.bytes).map_err(|fault| format!("`{}` {fault}", path.display()))?;
            (artifact_file::from_bytes(path, artifact)?, Some(flags))
        }
    };
    Ok((tadka::internal::fully_verified(artifact).map_err(artifact_file::refusal(path))?, flags))
}

pub fn verify(path: &Path) -> Result<Status, Failure> {
    let functions = verified(path).map_err(Failure::refused)?.0.tables().function_count();
    messages::print(&format!("{}: ok, {functions} functions verified\n", path.display()))
}

pub fn info(path: &Path) -> Result<Status, Failure> {
    let (artifact, carried_flags) = verified(path).map_err(Failure::refused)?;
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
    if let Some(flags) = carried_flags.map(|flags| flags.join(" ")) {
        let _ = writeln!(text, "carried flags: {}", if flags.is_empty() { "none" } else { &flags }.escape_debug());
    }
    messages::print(&(text + &artifact.interface().map(signatures).unwrap_or_default()))
}

/// The exports and the host's functions, and the data types in their signatures.
fn signatures(interface: &Interface) -> String {
    let listed = |signatures: &[Signature]| Vec::from_iter(signatures.iter().map(|it| interface.show_signature(it)));
    let declared =
        interface.declarations.iter().filter(|it| matches!(it.sort, Sort::Data | Sort::Newtype | Sort::Foreign));
    let mut text = String::new();
    for (heading, lines) in [
        ("exports", listed(&interface.exports)),
        ("host functions", listed(&interface.host_functions)),
        ("data types", declared.map(|declaration| interface.show_declaration(declaration)).collect()),
    ] {
        if !lines.is_empty() {
            let _ = writeln!(text, "{heading}:\n  {}", lines.join("\n  "));
        }
    }
    text
}

fn outside_access(artifact: &Artifact) -> BTreeSet<&'static str> {
    let kinds = primitives::used_by(artifact).into_iter().map(|primitive| primitive.access());
    kinds.filter(|access| !access.is_harmless()).map(|access| access.name()).collect()
}
