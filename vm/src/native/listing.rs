//! Generated code for people and profilers.

use super::assembler::{Assembler, MacroAssembler};
use super::batch::{Assembled, Batch, Style, Taken};
use super::layout::SITE_DATA;
use super::stubs::Images;
use std::fmt::Write as _;
use std::fs::File;
use std::io::Write as _;
use std::ops::Range;
use std::sync::OnceLock;
use tadka_format::Artifact;

/// The shared stubs and then each function: its name, its code, and the offsets of its sites.
fn parts<'batch>(
    artifact: &'batch Artifact,
    assembled: &'batch Assembled,
) -> impl Iterator<Item = (String, Range<usize>, &'batch [usize])> {
    let stubs = assembled.shared.trampoline..assembled.stubs_end;
    let functions = assembled.functions.iter();
    let functions =
        functions.map(|(number, code, entries)| (artifact.function_name(*number), code.clone(), &entries.sites[..]));
    std::iter::once(("<stubs>".into(), stubs, &assembled.shared.sites[..])).chain(functions)
}

/// The machine code of every function that can be compiled, as `Native::Always` makes it.
pub(crate) fn listing(artifact: &Artifact) -> String {
    let (count, mut text) = (artifact.tables().function_count(), String::new());
    let (mut wanted, mut taken) = (0..count as u32, vec![Taken::Not; count]);
    let style = Style { bytes: super::BATCH_BYTES, metered: false, long: false, searches: true, pairs_returns: true };
    let mut images = Images::default();
    while !wanted.is_empty() {
        let Some(assembled) = Batch::assemble(artifact, &mut wanted, style, &mut taken, &mut images) else {
            continue;
        };
        for (name, code, sites) in parts(artifact, &assembled) {
            let _ = writeln!(text, "{name}:");
            let mut offset = code.start;
            while offset < code.end {
                let (line, length) = match sites.binary_search(&offset) {
                    Ok(_) => ("<site>".into(), SITE_DATA),
                    Err(_) => Assembler::describe(&assembled.code[offset..]).unwrap_or(("<unknown>".into(), 4)),
                };
                let _ = writeln!(text, "  {offset:5x}  {line}");
                offset += length;
            }
            text.push('\n');
        }
    }
    text
}

/// The file where `perf` looks for this process's names. A profile without names is still a profile, so errors are ignored.
///
/// Whatever has that name is an earlier process's, or a link that someone has laid, so it is removed and never opened.
pub(super) fn perf_map() -> Option<&'static File> {
    static FILE: OnceLock<Option<File>> = OnceLock::new();
    let create = || {
        let path = format!("/tmp/perf-{}.map", std::process::id());
        let _ = std::fs::remove_file(&path);
        File::create_new(path).ok()
    };
    FILE.get_or_init(create).as_ref()
}

pub(super) fn extend_perf_map(mut file: &File, artifact: &Artifact, assembled: &Assembled, base: usize) {
    for (name, code, _) in parts(artifact, assembled) {
        let _ = writeln!(file, "{:x} {:x} {}", base + code.start, code.len(), name.replace(char::is_control, " "));
    }
}
