//! The platform of Windows. `unix.rs` says what each function is for.

use super::FileId;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::os::windows::ffi::{OsStrExt, OsStringExt};
use std::os::windows::io::{AsHandle, AsRawHandle, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::time::Duration;
use windows_sys::Win32::Foundation::FILETIME;
use windows_sys::Win32::Storage::FileSystem::{BY_HANDLE_FILE_INFORMATION, GetFileInformationByHandle};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, GetProcessTimes};

pub use super::no_signals::{Signals, exit_on_overflow};
pub use std::os::windows::io::AsHandle as Stream;

pub fn standard_streams() -> [Option<File>; 3] {
    [io::stdin().as_handle(), io::stdout().as_handle(), io::stderr().as_handle()]
        .map(|stream| stream.try_clone_to_owned().ok().map(File::from))
}

pub fn pipe() -> io::Result<(File, File)> {
    let (reader, writer) = io::pipe()?;
    Ok((OwnedHandle::from(reader).into(), OwnedHandle::from(writer).into()))
}

/// Windows cannot wait for a pipe to have input without reading from it.
pub fn wait_for_input(_: &[&impl Stream], _: Option<Duration>) -> io::Result<Option<usize>> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn wait_for_room(_: &impl Stream, _: Option<Duration>) -> io::Result<bool> {
    Ok(true)
}

pub fn file_id(file: &File) -> Option<FileId> {
    let mut facts = BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: the handle is open while `file` is borrowed, and the call writes only to `facts`.
    let is_known = unsafe { GetFileInformationByHandle(file.as_raw_handle(), &mut facts) } != 0;
    let number = u64::from(facts.nFileIndexHigh) << 32 | u64::from(facts.nFileIndexLow);
    (is_known && file.metadata().ok()?.is_file())
        .then_some(FileId { device: facts.dwVolumeSerialNumber.into(), number })
}

pub fn file_id_at(path: &Path) -> Option<FileId> {
    if path.is_file() { file_id(&File::open(path).ok()?) } else { None }
}

/// A name is UTF-16 in which a surrogate may stand alone.
pub fn codes_of_name(name: &OsStr) -> Vec<u32> {
    let characters = char::decode_utf16(name.encode_wide());
    characters.map(|character| character.map_or_else(|alone| alone.unpaired_surrogate().into(), u32::from)).collect()
}

pub fn name_from_codes(codes: &[u32]) -> OsString {
    let mut units = Vec::with_capacity(codes.len());
    for &code in codes {
        match char::from_u32(code) {
            Some(character) => units.extend_from_slice(character.encode_utf16(&mut [0; 2])),
            None => units.push(code as u16),
        }
    }
    OsString::from_wide(&units)
}

pub fn shell(line: &OsStr) -> Command {
    let mut command = Command::new("cmd");
    command.args(["/D", "/S", "/C"]).raw_arg(format!("\"{}\"", line.display()));
    command
}

pub fn exit_code(status: ExitStatus) -> i64 {
    status.code().unwrap_or(1).into()
}

pub fn host_name() -> String {
    std::env::var("COMPUTERNAME").unwrap_or_default()
}

pub fn processor_time() -> Duration {
    let [mut created, mut ended, mut kernel, mut user] = [FILETIME::default(); 4];
    // SAFETY: the handle of the running process is always valid, and the call writes only to the four times.
    unsafe { GetProcessTimes(GetCurrentProcess(), &mut created, &mut ended, &mut kernel, &mut user) };
    let ticks = |time: FILETIME| u64::from(time.dwHighDateTime) << 32 | u64::from(time.dwLowDateTime);
    Duration::from_nanos(100 * (ticks(kernel) + ticks(user)))
}
