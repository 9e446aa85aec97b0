//! The platform of Windows. `unix.rs` says what each function is for.

use std::fs::File;
use std::io;
use std::os::windows::io::{AsHandle, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::{Command, ExitStatus};
use std::time::Duration;
use windows_sys::Win32::Foundation::FILETIME;
use windows_sys::Win32::System::Threading::{GetCurrentProcess, GetProcessTimes};

pub fn standard_streams() -> [Option<File>; 3] {
    [io::stdin().as_handle(), io::stdout().as_handle(), io::stderr().as_handle()]
        .map(|stream| stream.try_clone_to_owned().ok().map(File::from))
}

pub fn pipe() -> io::Result<(File, File)> {
    let (reader, writer) = io::pipe()?;
    Ok((OwnedHandle::from(reader).into(), OwnedHandle::from(writer).into()))
}

/// Windows cannot wait for a pipe to have input without reading from it.
pub fn wait_for_input(_: &[&File], _: Option<Duration>) -> io::Result<Option<usize>> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn shell(line: &str) -> Command {
    let mut command = Command::new("cmd");
    command.args(["/D", "/S", "/C"]).raw_arg(format!("\"{line}\""));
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
