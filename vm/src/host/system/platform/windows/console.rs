//! A console, which speaks UTF-16 and ends a typed line with CR LF, made to behave as a terminal of Unix does.
//!
//! As a file it would use a code page that the user has chosen for other programs.

use super::kind_of;
use parking_lot::Mutex;
use std::collections::VecDeque;
use std::io::{self, Read};
use std::os::windows::io::{AsRawHandle, BorrowedHandle};
use std::ptr;
use windows_sys::Win32::Foundation::{ERROR_OPERATION_ABORTED, GetLastError, SetLastError};
use windows_sys::Win32::Storage::FileSystem::FILE_TYPE_CHAR;
use windows_sys::Win32::System::Console::{
    GetConsoleMode, INPUT_RECORD, KEY_EVENT, PeekConsoleInputW, ReadConsoleW, WriteConsoleW,
};

/// The most that one call of the system moves.
const UNITS: usize = 4096;
const RETURN: u16 = b'\r' as u16;
/// At the start of a line it ends the input.
const CONTROL_Z: u16 = 0x1a;

/// What has been typed and not yet asked for. A process has one console.
static UNREAD: Mutex<VecDeque<u8>> = Mutex::new(VecDeque::new());

pub struct Console<'stream>(BorrowedHandle<'stream>);

impl Console<'_> {
    pub fn of(handle: BorrowedHandle<'_>) -> Option<Console<'_>> {
        // SAFETY: the handle is open while it is borrowed, and the call writes only the mode.
        let has_mode = || unsafe { GetConsoleMode(handle.as_raw_handle(), &mut 0) } != 0;
        (kind_of(handle) == FILE_TYPE_CHAR && has_mode()).then_some(Console(handle))
    }

    pub fn read(&self, bytes: &mut [u8]) -> io::Result<usize> {
        let mut unread = UNREAD.lock();
        if unread.is_empty() {
            let mut line = self.read_line()?;
            if line.first() != Some(&CONTROL_Z) {
                line.retain(|&unit| unit != RETURN);
                unread.extend(String::from_utf16_lossy(&line).bytes());
            }
        }
        unread.read(bytes)
    }

    fn read_line(&self) -> io::Result<Vec<u16>> {
        let (mut line, mut units) = (Vec::new(), [0; UNITS]);
        loop {
            let mut count = 0;
            // SAFETY: the handle is open while it is borrowed, and the call writes only to `units` and `count`.
            let (is_read, error) = unsafe {
                SetLastError(0);
                let start = units.as_mut_ptr().cast();
                (
                    ReadConsoleW(self.0.as_raw_handle(), start, UNITS as u32, &mut count, ptr::null()) != 0,
                    GetLastError(),
                )
            };
            if count == 0 && error == ERROR_OPERATION_ABORTED {
                return Err(io::ErrorKind::Interrupted.into());
            }
            if !is_read {
                return Err(io::Error::from_raw_os_error(error as i32));
            }
            line.extend_from_slice(&units[..count as usize]);
            if (count as usize) < UNITS || line.ends_with(&[b'\n'.into()]) {
                return Ok(line);
            }
        }
    }

    /// Whether a read would end with no more typing.
    pub fn has_line(&self) -> bool {
        let (mut events, mut count) = (vec![INPUT_RECORD::default(); UNITS], 0);
        // SAFETY: the handle is open while it is borrowed, and the call writes only to `events` and `count`.
        let is_seen =
            unsafe { PeekConsoleInputW(self.0.as_raw_handle(), events.as_mut_ptr(), UNITS as u32, &mut count) };
        // SAFETY: the type of an event says which field it has, and any bits are a valid character.
        let is_return = |event: &INPUT_RECORD| unsafe {
            u32::from(event.EventType) == KEY_EVENT
                && event.Event.KeyEvent.bKeyDown != 0
                && event.Event.KeyEvent.uChar.UnicodeChar == RETURN
        };
        is_seen == 0 || !UNREAD.lock().is_empty() || events[..count as usize].iter().any(is_return)
    }

    /// A character that is cut off at the end is left for the next call, unless it is all that there is.
    pub fn write(&self, bytes: &[u8]) -> io::Result<usize> {
        let Some(chunk) = bytes[..bytes.len().min(UNITS)].utf8_chunks().next() else { return Ok(0) };
        let (text, taken) = match chunk.valid() {
            "" => ("\u{fffd}", chunk.invalid().len()),
            valid => (valid, valid.len()),
        };
        let units = Vec::from_iter(text.encode_utf16());
        let mut rest = &units[..];
        while !rest.is_empty() {
            let (handle, mut count) = (self.0.as_raw_handle(), 0);
            // SAFETY: the handle is open while it is borrowed. The call reads only `rest`, and writes only to `count`.
            if unsafe { WriteConsoleW(handle, rest.as_ptr(), rest.len() as u32, &mut count, ptr::null()) } == 0 {
                return Err(io::Error::last_os_error());
            }
            rest = &rest[count as usize..];
        }
        Ok(taken)
    }
}
