//! Making and reading executables that carry a program. `carried.rs` has their layout.

mod elf;
mod flags;
mod mach_o;
mod pe;

pub use flags::CarriedFlags;

use crate::carried::{self, Carried, MarkBytes, TAG_BYTES};
use crate::replace;
use object::{Object, ObjectSegment};
use std::env::consts::EXE_SUFFIX;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use tadka_format::Artifact;

/// An executable of the first release ends with the artifact, its length in eight bytes, and these eight.
const TRAILER: &[u8] = b"TDK-EXE\n";
const DAMAGED: &str = "its headers are damaged";

type Outcome<T> = Result<T, Box<dyn Error>>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Elf,
    Pe,
    MachO,
}

/// A runner's mark, as a file has it.
struct Mark {
    offset: usize,
    newest_version: u64,
    distance: u64,
    length: u64,
}

impl Mark {
    fn find(bytes: &[u8]) -> Option<Mark> {
        let offset = memchr::memmem::find(bytes, &carried::own_mark()[..TAG_BYTES])?;
        let [newest_version, distance, length] = carried::numbers(bytes[offset..].first_chunk()?);
        Some(Mark { offset, newest_version, distance, length })
    }

    fn write(&self, bytes: &mut [u8]) -> Option<()> {
        let numbers = [self.newest_version, self.distance, self.length].map(u64::to_le_bytes);
        let mark: &mut MarkBytes = bytes.get_mut(self.offset..)?.first_chunk_mut()?;
        mark[TAG_BYTES..].copy_from_slice(numbers.as_flattened());
        Some(())
    }

    fn address_in(&self, file: &object::File<'_>) -> Option<u64> {
        file.segments().find_map(|segment| {
            let (start, length) = segment.file_range();
            segment.address().checked_add((self.offset as u64).checked_sub(start).filter(|&inside| inside < length)?)
        })
    }
}

/// An executable with the machine and no program.
pub struct Runner {
    path: PathBuf,
    bytes: Vec<u8>,
    format: Format,
    mark: Mark,
    mark_address: u64,
}

impl Runner {
    pub fn read(path: &Path) -> Result<Runner, String> {
        let refusal = |fault: &str| format!("`{}` {fault}", path.display());
        let no_runner = || refusal("is not a Tadka runner; a `tadka-run` for any system is one");
        if replace::is_special(path) {
            return Err(no_runner());
        }
        let bytes = tadka_aot::read_source(path)?.bytes;
        let mark = Mark::find(&bytes);
        if mark.as_ref().map_or(bytes.ends_with(TRAILER), |mark| mark.length > 0) {
            return Err(refusal("already carries a program; build on a `tadka-run` that has none"));
        }
        let mark = mark.ok_or_else(no_runner)?;
        let (format, mark_address) =
            examine(&bytes, &mark).map_err(|reason| refusal(&format!("cannot be used as a runner: {reason}")))?;
        Ok(Runner { path: path.into(), bytes, format, mark, mark_address })
    }

    /// The `tadka-run` beside this `tadka`. Unless that reads all that this writes, `tadka` is its own runner.
    pub fn installed() -> Result<Runner, String> {
        let own = std::env::current_exe().and_then(fs::canonicalize);
        let own =
            own.map_err(|cause| format!("cannot find the running executable: {cause}; name one with `--runner`"))?;
        match Runner::read(&own.with_file_name(format!("tadka-run{EXE_SUFFIX}"))) {
            Ok(runner) if runner.mark.newest_version >= tadka_format::VERSION.into() => Ok(runner),
            _ => Runner::read(&own),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Of the name of an executable for its system.
    pub fn ending(&self) -> &'static str {
        if self.format == Format::Pe { ".exe" } else { "" }
    }

    /// The bytes of an executable that runs a program.
    pub fn carrying(self, program: Carried) -> Result<Vec<u8>, String> {
        let flags = String::from_iter(program.flags.iter().flat_map(|flag| [flag, "\0"]));
        let section = [&(flags.len() as u32).to_le_bytes(), flags.as_bytes(), &program.artifact].concat();
        let needed = Artifact::from_bytes(program.artifact).map_err(|reason| reason.to_string())?.version();
        let (newest, path) = (self.mark.newest_version, self.path.display().to_string());
        if newest < needed.into() {
            let versions = format!("it reads format versions up to {newest}, and the program has version {needed}");
            return Err(format!("the runner `{path}` is too old: {versions}"));
        }
        self.with_section(&section).map_err(|reason| format!("`{path}` cannot be used as a runner: {reason}"))
    }

    fn with_section(self, section: &[u8]) -> Outcome<Vec<u8>> {
        let Runner { mut bytes, format, mark, mark_address, .. } = self;
        let address = match format {
            Format::Elf => elf::add_section(&mut bytes, section)?,
            Format::Pe => pe::add_section(&mut bytes, section)?,
            Format::MachO => mach_o::add_section(&mut bytes, section)?,
        };
        let mark = Mark { distance: address.wrapping_sub(mark_address), length: section.len() as u64, ..mark };
        mark.write(&mut bytes).ok_or(DAMAGED)?;
        if format == Format::MachO {
            bytes = mach_o::signed(bytes)?;
        }
        // A runner that is damaged in some way that has gone unseen must not pass for a good executable.
        if section_in(&bytes, &mark) != Some(section) {
            return Err(DAMAGED.into());
        }
        Ok(bytes)
    }
}

/// The format of a runner that is whole, and the address of its mark.
fn examine(bytes: &[u8], mark: &Mark) -> Outcome<(Format, u64)> {
    let file =
        object::File::parse(bytes).map_err(|cause| format!("it is damaged, or no single executable ({cause})"))?;
    if file.segments().any(|segment| segment.data().is_err()) {
        return Err("it is truncated".into());
    }
    let format = match file {
        object::File::Elf64(_) => Format::Elf,
        object::File::Pe64(_) => Format::Pe,
        object::File::MachO64(_) => Format::MachO,
        _ => return Err("it is not a 64-bit ELF, PE or Mach-O executable".into()),
    };
    Ok((format, mark.address_in(&file).ok_or(DAMAGED)?))
}

fn section_in<'file>(bytes: &'file [u8], mark: &Mark) -> Option<&'file [u8]> {
    let file = object::File::parse(bytes).ok()?;
    let address = mark.address_in(&file)?.wrapping_add(mark.distance);
    file.segments().find_map(|segment| segment.data_range(address, mark.length).ok()?)
}

/// What an executable for any system carries, or else what is to be said of the file.
pub fn program_in(bytes: &[u8]) -> Result<Carried, &'static str> {
    match Mark::find(bytes) {
        Some(Mark { length: 0, .. }) => Err("is a runner that carries no program"),
        Some(mark) => section_in(bytes, &mark).and_then(Carried::from_section).ok_or("is a damaged executable"),
        None => {
            let artifact = before_trailer(bytes).ok_or("is not a Tadka artifact")?;
            Ok(Carried { flags: Vec::new(), artifact: artifact.to_vec() })
        }
    }
}

fn before_trailer(bytes: &[u8]) -> Option<&[u8]> {
    let (rest, length) = bytes.strip_suffix(TRAILER)?.split_last_chunk()?;
    Some(&rest[rest.len().checked_sub(usize::try_from(u64::from_le_bytes(*length)).ok()?)?..])
}

/// Overwrites a header, or a table of them, where it was read from.
fn put(bytes: &mut [u8], offset: usize, headers: &[impl object::Pod]) {
    let headers = object::bytes_of_slice(headers);
    bytes[offset..][..headers.len()].copy_from_slice(headers);
}
