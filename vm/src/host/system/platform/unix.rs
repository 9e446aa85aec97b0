//! The platform of Linux, macOS and their kin.

use super::{FileId, Source};
use crate::host::system::names;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Resource, getrlimit};
use rustix::time::{ClockId, clock_gettime};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use std::ffi::{OsStr, OsString};
use std::fs::{File, Metadata};
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

pub use super::overflow::exit_on_overflow;
pub use std::os::fd::AsFd as Stream;

/// Standard input, output and error, without the buffers and locks of the standard library.
pub fn standard_streams() -> [Option<File>; 3] {
    [io::stdin().as_fd(), io::stdout().as_fd(), io::stderr().as_fd()]
        .map(|stream| stream.try_clone_to_owned().ok().map(File::from))
}

/// The end to read, and the end to write.
pub fn pipe() -> io::Result<(File, File)> {
    let (reader, writer) = io::pipe()?;
    Ok((OwnedFd::from(reader).into(), OwnedFd::from(writer).into()))
}

/// One attempt, as text in UTF-8 if the stream is a terminal.
pub fn read(source: &mut impl Read, bytes: &mut [u8]) -> io::Result<usize> {
    source.read(bytes)
}

pub fn write(sink: &mut impl Write, bytes: &[u8]) -> io::Result<usize> {
    sink.write(bytes)
}

/// The index of the first source that has input or has ended.
pub fn wait_for_input(sources: &[&impl Stream], limit: Option<Duration>) -> io::Result<Option<usize>> {
    let mut waits: Vec<PollFd> = sources.iter().map(|source| PollFd::new(*source, PollFlags::IN)).collect();
    let limit = limit.and_then(|limit| Timespec::try_from(limit).ok());
    rustix::io::retry_on_intr(|| poll(&mut waits, limit.as_ref()))?;
    Ok(waits.iter().position(|wait| !wait.revents().is_empty()))
}

/// The same where some may be sockets.
pub fn wait_for_sources(sources: &[Source<'_>], limit: Option<Duration>) -> io::Result<Option<usize>> {
    let descriptors = Vec::from_iter(sources.iter().map(|source| match source {
        Source::File(file) => file.as_fd(),
        Source::Connection(connection) => connection.as_fd(),
        Source::Listener(listener) => listener.as_fd(),
    }));
    wait_for_input(&Vec::from_iter(&descriptors), limit)
}

/// Whether a write can start within the limit. It allocates nothing.
pub fn wait_for_room(sink: &impl Stream, limit: Option<Duration>) -> io::Result<bool> {
    let limit = limit.and_then(|limit| Timespec::try_from(limit).ok());
    Ok(rustix::io::retry_on_intr(|| poll(&mut [PollFd::new(sink, PollFlags::OUT)], limit.as_ref()))? > 0)
}

fn id_in(metadata: Metadata) -> Option<FileId> {
    metadata.is_file().then(|| FileId { device: metadata.dev(), number: metadata.ino() })
}

pub fn file_id(file: &File) -> Option<FileId> {
    id_in(file.metadata().ok()?)
}

pub fn file_id_at(path: &Path) -> Option<FileId> {
    id_in(path.metadata().ok()?)
}

pub fn codes_of_name(name: &OsStr) -> Vec<u32> {
    names::decode(name.as_bytes()).collect()
}

pub fn name_from_codes(codes: &[u32]) -> OsString {
    let mut bytes = Vec::with_capacity(codes.len());
    codes.iter().for_each(|&code| bytes.extend_from_slice(names::encode(code, &mut [0; 4])));
    OsString::from_vec(bytes)
}

pub fn shell(line: &OsStr) -> Command {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", "--"]).arg(line);
    command
}

/// A signal counts as it does in a shell.
pub fn exit_code(status: ExitStatus) -> i64 {
    status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or_default()).into()
}

pub fn host_name() -> String {
    rustix::system::uname().nodename().to_string_lossy().into_owned()
}

pub fn processor_time() -> Duration {
    Duration::try_from(clock_gettime(ClockId::ProcessCPUTime)).unwrap_or_default()
}

/// The bytes of memory that this computer has.
pub fn physical_memory() -> Option<u64> {
    // SAFETY: the call takes a number and changes nothing.
    let ask = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    ask(libc::_SC_PHYS_PAGES)?.checked_mul(ask(libc::_SC_PAGESIZE)?)
}

/// The bytes that this process may map, whether it touches them or not: the lower of `ulimit -v` and `ulimit -d`.
pub fn address_limit() -> Option<u64> {
    [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min()
}

/// The signals that ask a process to end.
pub struct Signals {
    caught: Arc<AtomicUsize>,
    /// Has input once one is caught. The other end is kept, or it would have ended if all of them are ignored.
    alarm: (File, File),
}

impl Signals {
    /// One that the process was started to ignore, as under `nohup`, stays ignored.
    pub fn catch(with_interrupt: bool) -> io::Result<Signals> {
        let (caught, alarm) = (Arc::new(AtomicUsize::new(0)), pipe()?);
        let wanted = [SIGTERM, SIGHUP].into_iter().chain(with_interrupt.then_some(SIGINT));
        // Whatever can fail comes before the first handler.
        let ends = wanted.filter(|&signal| !is_ignored(signal)).map(|signal| Ok((signal, alarm.1.try_clone()?)));
        for (signal, end) in ends.collect::<io::Result<Vec<_>>>()? {
            signal_hook::flag::register_usize(signal, caught.clone(), signal as usize)?;
            signal_hook::low_level::pipe::register(signal, end)?;
        }
        Ok(Signals { caught, alarm })
    }

    pub fn caught(&self) -> Option<i32> {
        Some(self.caught.load(Ordering::Relaxed) as i32).filter(|&signal| signal != 0)
    }

    /// Returns when one is caught, or after the limit.
    pub fn wait(&self, limit: Duration) {
        let limit = Timespec::try_from(limit).ok();
        let _ = poll(&mut [PollFd::new(&self.alarm.0, PollFlags::IN)], limit.as_ref());
    }

    pub fn die_of(signal: i32) {
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
}

/// From now on, Ctrl-C sets a flag. If that is still set, it ends the process, since a program that waits for input cannot see it.
pub fn flag_interrupt(flag: Arc<AtomicBool>) -> io::Result<()> {
    signal_hook::flag::register_conditional_shutdown(SIGINT, 128 + SIGINT, flag.clone())?;
    signal_hook::flag::register(SIGINT, flag).map(drop)
}

fn is_ignored(signal: i32) -> bool {
    // SAFETY: zeros are a valid `sigaction`. With no new action, the call only writes the present one to it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
