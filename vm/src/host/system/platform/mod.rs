//! All that differs between operating systems. Each has a module with the same functions.

#[cfg(unix)]
mod overflow;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
#[cfg_attr(not(any(unix, windows)), path = "bare.rs")]
mod this_one;

pub use this_one::*;

use std::fs::File;
use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};

/// What a program can wait for.
#[derive(Clone, Copy)]
#[cfg_attr(not(any(unix, windows)), expect(dead_code, reason = "there is nothing to wait for"))]
pub enum Source<'a> {
    File(&'a File),
    Connection(&'a TcpStream),
    Listener(&'a TcpListener),
}

/// The same for all names of one regular file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId {
    device: u64,
    number: u64,
}

/// A stream that waits until it can go on, even if another process has made it non-blocking.
pub struct Blocking<T>(pub T);

impl<T: Stream> Blocking<T> {
    fn retry<R>(
        &mut self,
        wait: fn(&T) -> io::Result<()>,
        mut attempt: impl FnMut(&mut T) -> io::Result<R>,
    ) -> io::Result<R> {
        loop {
            match attempt(&mut self.0) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => wait(&self.0)?,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => return outcome,
            }
        }
    }
}

impl<T: Stream + Read> Read for Blocking<T> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.retry(|source| wait_for_input(&[source], None).map(drop), |source| read(source, bytes))
    }
}

impl<T: Stream + Write> Write for Blocking<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(|sink| wait_for_room(sink, None).map(drop), |sink| write(sink, bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.retry(|sink| wait_for_room(sink, None).map(drop), Write::flush)
    }
}
