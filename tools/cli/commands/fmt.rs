//! `fmt`.

use crate::messages::{Failure, Status, print};
use crate::package::working_package;
use crate::program_file::ProgramFile;
use crate::replace;
use crate::source_files::sources_in;
use clap::Args;
use std::io::Read;
use std::path::{Path, PathBuf};
use tadka_aot::Source;

#[derive(Args)]
pub struct Fmt {
    /// .curry or .lcurry sources, or folders; `-` formats standard input to standard output [default: the package here]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, but list the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
}

pub fn fmt(command: Fmt) -> Result<Status, Failure> {
    let paths = if command.paths.is_empty() { vec![working_package("PATH")?] } else { command.paths };
    let mut worst = Status::Success;
    for file in paths.into_iter().flat_map(|path| if path.is_dir() { sources_in(&path) } else { vec![path] }) {
        let status = format_file(&file, command.check).unwrap_or_else(Failure::report);
        if status.code() > worst.code() {
            worst = status;
        }
    }
    Ok(worst)
}

fn format_file(path: &Path, only_checks: bool) -> Result<Status, Failure> {
    let is_piped = path == Path::new("-");
    let source = if is_piped { standard_input() } else { ProgramFile::read_source(path) }.map_err(Failure::refused)?;
    let text = tadka_aot::format(source.clone())?;
    match (text.as_bytes() == source.bytes, only_checks) {
        (_, false) if is_piped && !text.is_empty() => print(&text),
        (false, false) if !is_piped => {
            replace::contents(path, text.as_bytes()).map(|()| Status::Success).map_err(Failure::cannot_write(path))
        }
        (false, true) => print(&source.path).map(|_| Status::Error),
        _ => Ok(Status::Success),
    }
}

fn standard_input() -> Result<Source, String> {
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes).map_err(|cause| format!("cannot read standard input: {cause}"))?;
    Ok(Source { path: "<input>".into(), bytes })
}
