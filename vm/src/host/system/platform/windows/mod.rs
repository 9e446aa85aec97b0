//! The platform of Windows. `../unix.rs` says what each function is for.

mod console;
mod ending;

use super::{FileId, Source};
use console::Console;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::windows::ffi::{OsStrExt, OsStringExt};
use std::os::windows::io::{AsHandle, AsRawHandle, AsSocket, BorrowedHandle, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::time::{Duration, Instant};
use windows_sys::Win32::Foundation::FILETIME;
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_TYPE, FILE_TYPE_DISK, FILE_TYPE_PIPE, GetFileInformationByHandle, GetFileType,
};
use windows_sys::Win32::System::Pipes::PeekNamedPipe;
use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, GetProcessTimes};

pub use ending::{Signals, exit_on_overflow, flag_interrupt};
pub use std::os::windows::io::AsHandle as Stream;

pub fn standard_streams() -> [Option<File>; 3] {
    [io::stdin().as_handle(), io::stdout().as_handle(), io::stderr().as_handle()]
        .map(|stream| stream.try_clone_to_owned().ok().map(File::from))
}

pub fn pipe() -> io::Result<(File, File)> {
    let (reader, writer) = io::pipe()?;
    Ok((OwnedHandle::from(reader).into(), OwnedHandle::from(writer).into()))
}

fn kind_of(handle: BorrowedHandle<'_>) -> FILE_TYPE {
    // SAFETY: the handle is open while it is borrowed.
    unsafe { GetFileType(handle.as_raw_handle()) }
}

pub fn read(source: &mut (impl Stream + Read), bytes: &mut [u8]) -> io::Result<usize> {
    match Console::of(source.as_handle()) {
        Some(console) => console.read(bytes),
        None => source.read(bytes),
    }
}

pub fn write(sink: &mut (impl Stream + Write), bytes: &[u8]) -> io::Result<usize> {
    match Console::of(sink.as_handle()) {
        Some(console) => console.write(bytes),
        None => sink.write(bytes),
    }
}

pub fn wait_for_input(sources: &[&impl Stream], limit: Option<Duration>) -> io::Result<Option<usize>> {
    Ok(wait_until(limit, || sources.iter().position(|source| has_input(source.as_handle()))))
}

pub fn wait_for_sources(sources: &[Source<'_>], limit: Option<Duration>) -> io::Result<Option<usize>> {
    let is_ready = |source: &Source<'_>| match *source {
        Source::File(file) => has_input(file.as_handle()),
        Source::Connection(connection) => socket_has_input(connection),
        Source::Listener(listener) => socket_has_input(listener),
    };
    Ok(wait_until(limit, || sources.iter().position(is_ready)))
}

fn socket_has_input(socket: &impl AsSocket) -> bool {
    poll(&mut [PollFd::new(socket, PollFlags::IN)], Some(&Timespec { tv_sec: 0, tv_nsec: 0 })) != Ok(0)
}

/// Windows cannot wait for a pipe to have input without reading from it, so this looks again and again.
fn wait_until(limit: Option<Duration>, first_ready: impl Fn() -> Option<usize>) -> Option<usize> {
    const PAUSE: Duration = Duration::from_millis(2);
    let start = Instant::now();
    loop {
        let ready = first_ready();
        if ready.is_some() || limit.is_some_and(|limit| start.elapsed() >= limit) {
            return ready;
        }
        std::thread::sleep(PAUSE);
    }
}

/// An end or a fault counts too, since reading then does not wait.
fn has_input(source: BorrowedHandle<'_>) -> bool {
    if kind_of(source) != FILE_TYPE_PIPE {
        return Console::of(source).is_none_or(|console| console.has_line());
    }
    let mut bytes = 0;
    // SAFETY: the handle is open while it is borrowed. With no buffer, the call writes only to `bytes`.
    let is_open =
        unsafe { PeekNamedPipe(source.as_raw_handle(), null_mut(), 0, null_mut(), &mut bytes, null_mut()) } != 0;
    !is_open || bytes > 0
}

/// Windows does not tell. [`Signals`] allows for a write that never ends.
pub fn wait_for_room(_: &impl Stream, _: Option<Duration>) -> io::Result<bool> {
    Ok(true)
}

pub fn file_id(file: &File) -> Option<FileId> {
    if kind_of(file.as_handle()) != FILE_TYPE_DISK {
        return None;
    }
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
    let mut command = Command::new(std::env::var_os("COMSPEC").unwrap_or("cmd.exe".into()));
    // With `/S`, the shell takes off the outermost quotes and leaves all others.
    let quote = OsStr::new("\"");
    command.args(["/D", "/S", "/C"]).raw_arg(OsString::from_iter([quote, line, quote]));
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

/// As it was when it was first asked for.
fn memory_status() -> Option<&'static MEMORYSTATUSEX> {
    static STATUS: OnceLock<Option<MEMORYSTATUSEX>> = OnceLock::new();
    let ask = || {
        let mut status = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
        // SAFETY: the call writes only to `status`, which has its own length.
        (unsafe { GlobalMemoryStatusEx(&mut status) } != 0).then_some(status)
    };
    STATUS.get_or_init(ask).as_ref()
}

pub fn physical_memory() -> Option<u64> {
    Some(memory_status()?.ullTotalPhys)
}

/// Windows charges for each page that may be written, touched or not. So there is always a limit, and nothing is mapped far ahead.
pub fn address_limit() -> Option<u64> {
    Some(memory_status()?.ullAvailPageFile)
}
