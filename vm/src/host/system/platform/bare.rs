//! A platform with no operating system, such as WebAssembly. It has no streams, files or processes, and says so when it is
//! asked for one. `unix.rs` says what each function is for.

use super::{FileId, Source};
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

pub trait Stream {}

impl<T> Stream for T {}

pub fn standard_streams() -> [Option<File>; 3] {
    [None, None, None]
}

pub fn pipe() -> io::Result<(File, File)> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn read(source: &mut impl Read, bytes: &mut [u8]) -> io::Result<usize> {
    source.read(bytes)
}

pub fn write(sink: &mut impl Write, bytes: &[u8]) -> io::Result<usize> {
    sink.write(bytes)
}

pub fn wait_for_input(_: &[&impl Stream], _: Option<Duration>) -> io::Result<Option<usize>> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn wait_for_sources(_: &[Source<'_>], _: Option<Duration>) -> io::Result<Option<usize>> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn wait_for_room(_: &impl Stream, _: Option<Duration>) -> io::Result<bool> {
    Ok(true)
}

pub fn file_id(_: &File) -> Option<FileId> {
    None
}

pub fn file_id_at(_: &Path) -> Option<FileId> {
    None
}

pub fn codes_of_name(name: &OsStr) -> Vec<u32> {
    name.to_string_lossy().chars().map(u32::from).collect()
}

pub fn name_from_codes(codes: &[u32]) -> OsString {
    String::from_iter(codes.iter().map(|&code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))).into()
}

pub fn shell(line: &OsStr) -> Command {
    Command::new(line)
}

pub fn exit_code(status: ExitStatus) -> i64 {
    status.code().unwrap_or(1).into()
}

pub fn host_name() -> String {
    String::new()
}

pub fn processor_time() -> Duration {
    Duration::ZERO
}

pub fn physical_memory() -> Option<u64> {
    None
}

pub fn address_limit() -> Option<u64> {
    None
}

pub struct Signals;

impl Signals {
    pub fn catch(_: bool) -> io::Result<Signals> {
        Ok(Signals)
    }

    pub fn caught(&self) -> Option<i32> {
        None
    }

    pub fn wait(&self, limit: Duration) {
        std::thread::sleep(limit);
    }

    pub fn die_of(_: i32) {}
}

pub fn flag_interrupt(_: Arc<AtomicBool>) -> io::Result<()> {
    Ok(())
}

/// The platform reports an overflow in its own way.
pub fn exit_on_overflow(_: fn() -> Range<usize>, _: &'static str, _: i32) {}
