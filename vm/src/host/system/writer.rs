//! Buffered UTF-8 text or bytes to a file, a pipe, a terminal or a connection.
//!
//! Another thread can send what is in the buffer, since the machine's own may be deep in a loop or in one long operation.
//!
//! **Invariant:** only the [`Writer`] and its [`Outlet`]s store bytes, on one thread, and only at `filled` or above. `filled` is
//! lowered only with the sink locked. So whoever has the lock can read the bytes below `filled`, and writing a character takes no lock.

use super::names;
use super::platform::{self, Blocking, FileId};
use super::rewrite::Draft;
use parking_lot::Mutex;
use std::cell::OnceCell;
use std::fs::File;
use std::io::{self, IsTerminal, Seek, SeekFrom, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering};
use std::time::Instant;

const BUFFER_BYTES: usize = 32 * 1024;
/// For a writer that is flushed at each character, or whose sink is memory.
const SMALL_BUFFER_BYTES: usize = 64;
/// A pipe that has any room takes this much with no wait.
const PIPE_BYTES: usize = if cfg!(target_os = "linux") { 4096 } else { 512 };

enum Sink {
    /// The text, and the most bytes that it may have.
    Memory(Vec<u8>, usize),
    File(File),
    Draft(Box<Draft>),
    Connection(TcpStream),
}

struct Sender {
    sink: Sink,
    /// How many bytes of the buffer the sink has taken.
    sent: usize,
}

/// The part of a writer that another thread can reach.
#[repr(C)]
pub struct Buffer<Bytes: ?Sized = [AtomicU8]> {
    filled: AtomicUsize,
    /// How far outlets may fill it: to its end, or not at all once its handle is closed.
    room: AtomicUsize,
    sender: Mutex<Sender>,
    bytes: Bytes,
}

impl Buffer {
    fn new<const BYTES: usize>(sink: Sink) -> Arc<Buffer> {
        let sender = Mutex::new(Sender { sink, sent: 0 });
        let (filled, room) = (AtomicUsize::new(0), AtomicUsize::new(BYTES));
        Arc::new(Buffer { filled, room, sender, bytes: [const { AtomicU8::new(0) }; BYTES] })
    }

    /// Takes a character if it is one byte and there is room.
    #[inline(always)]
    fn take(&self, code: u32) -> bool {
        let filled = self.filled.load(Ordering::Relaxed);
        let fits = code < 0x80 && filled < self.room.load(Ordering::Relaxed);
        let Some(byte) = self.bytes.get(filled).filter(|_| fits) else { return false };
        byte.store(code as u8, Ordering::Relaxed);
        self.filled.store(filled + 1, Ordering::Release);
        true
    }

    /// Gives `write` the sink and the unsent bytes, until it has taken those that are there now. `sender` is this buffer's.
    fn send(
        &self,
        sender: &mut Sender,
        mut write: impl FnMut(&mut Sink, &[u8]) -> io::Result<usize>,
    ) -> io::Result<()> {
        let filled = &self.bytes[..self.filled.load(Ordering::Acquire)];
        // SAFETY: an `AtomicU8` has the layout of a `u8`. The caller has the lock, so by the module's invariant nothing
        // stores to these bytes during this call.
        let filled = unsafe { std::slice::from_raw_parts(filled.as_ptr().cast::<u8>(), filled.len()) };
        while sender.sent < filled.len() {
            match write(&mut sender.sink, &filled[sender.sent..])? {
                0 => return Err(io::ErrorKind::WriteZero.into()),
                count => sender.sent += count,
            }
        }
        Ok(())
    }

    /// Sends what a file or a pipe takes by the deadline. An error is left for the writer to meet.
    pub fn send_by(&self, deadline: Instant) {
        let Some(mut sender) = self.sender.try_lock_until(deadline) else { return };
        let _ = self.send(&mut sender, |sink, bytes| match sink {
            Sink::File(file) if platform::wait_for_room(file, Some(deadline.duration_since(Instant::now())))? => {
                platform::write(file, &bytes[..bytes.len().min(PIPE_BYTES)])
            }
            _ => Ok(0),
        });
    }
}

/// A way to add to a writer's buffer with no call of the host. It serves the machine that has borrowed the host.
pub struct Outlet(Arc<Buffer>);

impl Outlet {
    /// Takes a character if it is one byte and there is room.
    #[inline(always)]
    pub(crate) fn take(&self, code: u32) -> bool {
        self.0.take(code)
    }
}

/// Where generated code finds the parts that it needs to do the same.
#[cfg(native_tier)]
impl Outlet {
    pub(crate) const FILLED: usize = std::mem::offset_of!(Buffer<[AtomicU8; 1]>, filled);
    pub(crate) const ROOM: usize = std::mem::offset_of!(Buffer<[AtomicU8; 1]>, room);
    pub(crate) const BYTES: usize = std::mem::offset_of!(Buffer<[AtomicU8; 1]>, bytes);

    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).cast::<u8>().expose_provenance()
    }
}

/// Encodes UTF-8, and sends it when the buffer is full, or at each newline on a terminal.
pub struct Writer {
    buffer: Arc<Buffer>,
    is_terminal: bool,
    is_draft: bool,
    /// Whether each character is written as its lowest byte.
    is_binary: bool,
    file_id: OnceCell<Option<FileId>>,
}

impl Writer {
    /// With no file, the text is kept for [`Writer::kept`].
    pub fn new(file: Option<File>) -> Writer {
        match file {
            Some(file) => Writer::over::<BUFFER_BYTES>(Sink::File(file)),
            None => Writer::small(None),
        }
    }

    pub fn small(file: Option<File>) -> Writer {
        Writer::over::<SMALL_BUFFER_BYTES>(file.map_or(Sink::Memory(Vec::new(), usize::MAX), Sink::File))
    }

    /// It keeps up to so many bytes.
    pub fn keeping(most: usize) -> Writer {
        Writer::over::<SMALL_BUFFER_BYTES>(Sink::Memory(Vec::new(), most))
    }

    pub fn drafting(draft: Draft) -> Writer {
        Writer::over::<BUFFER_BYTES>(Sink::Draft(Box::new(draft)))
    }

    pub fn connected(connection: TcpStream) -> Writer {
        Writer::over::<BUFFER_BYTES>(Sink::Connection(connection))
    }

    pub fn make_binary(&mut self) {
        self.is_binary = true;
    }

    fn over<const BYTES: usize>(sink: Sink) -> Writer {
        let is_terminal = matches!(&sink, Sink::File(file) if file.is_terminal());
        let is_draft = matches!(sink, Sink::Draft(_));
        Writer { buffer: Buffer::new::<BYTES>(sink), is_terminal, is_draft, is_binary: false, file_id: OnceCell::new() }
    }

    pub fn buffer(&self) -> &Arc<Buffer> {
        &self.buffer
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    pub fn is_draft(&self) -> bool {
        self.is_draft
    }

    /// Only a regular file has one. Writing to that never waits for another process.
    pub fn file_id(&self) -> Option<FileId> {
        *self.file_id.get_or_init(|| match &self.buffer.sender.lock().sink {
            Sink::Memory(..) | Sink::Connection(_) => None,
            Sink::File(file) => platform::file_id(file),
            Sink::Draft(draft) => Some(draft.file_id),
        })
    }

    /// The folder of the file that a draft is for.
    pub fn draft_folder(&self) -> Option<PathBuf> {
        if let Sink::Draft(draft) = &self.buffer.sender.lock().sink { Some(draft.folder.clone()) } else { None }
    }

    /// All that a writer with no file has flushed.
    pub fn kept(&self) -> Vec<u8> {
        if let Sink::Memory(text, _) = &self.buffer.sender.lock().sink { text.clone() } else { Vec::new() }
    }

    pub fn keeps_text(&self) -> bool {
        matches!(self.buffer.sender.lock().sink, Sink::Memory(..))
    }

    /// What it has kept since the last time.
    pub fn take_kept(&self) -> Vec<u8> {
        if let Sink::Memory(text, _) = &mut self.buffer.sender.lock().sink { std::mem::take(text) } else { Vec::new() }
    }

    #[inline(always)]
    fn filled(&self) -> usize {
        self.buffer.filled.load(Ordering::Relaxed)
    }

    pub fn is_unsent_file(&self) -> bool {
        self.filled() > 0 && !self.is_draft && self.file_id().is_some()
    }

    pub fn outlet(&self) -> Outlet {
        Outlet(self.buffer.clone())
    }

    pub fn close_outlets(&self) {
        self.buffer.room.store(0, Ordering::Relaxed);
    }

    /// A surrogate has no encoding. It is written as the byte of a name that it stands for, or else as U+FFFD.
    #[inline]
    pub fn put_char(&mut self, code: u32) -> io::Result<()> {
        if !self.is_terminal && self.buffer.take(code) {
            return Ok(());
        }
        if self.is_binary {
            self.put(&[code as u8], b"")?;
        } else {
            self.put(names::encode(code, &mut [0; 4]), b"")?;
        }
        if code == u32::from(b'\n') && self.is_terminal { self.flush() } else { Ok(()) }
    }

    pub fn put_bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.put(bytes, b"")?;
        if self.is_terminal && bytes.contains(&b'\n') { self.flush() } else { Ok(()) }
    }

    pub fn put_line(&mut self, line: &str) -> io::Result<()> {
        self.put(line.as_bytes(), b"\n")?;
        if self.is_terminal { self.flush() } else { Ok(()) }
    }

    /// If the text and its ending fit the buffer, they are sent together.
    fn put(&mut self, mut text: &[u8], ending: &[u8]) -> io::Result<()> {
        let room = self.buffer.bytes.len();
        if self.filled() + text.len() + ending.len() > room {
            self.flush()?;
        }
        while text.len() + ending.len() > room {
            let (first, rest) = text.split_at(text.len().min(room));
            self.put(first, b"")?;
            self.flush()?;
            text = rest;
        }
        let mut filled = self.filled();
        for part in [text, ending] {
            for (slot, &byte) in self.buffer.bytes[filled..].iter().zip(part) {
                slot.store(byte, Ordering::Relaxed);
            }
            filled += part.len();
        }
        self.buffer.filled.store(filled, Ordering::Release);
        Ok(())
    }

    /// What could not be sent stays, so the next flush meets the error too.
    pub fn flush(&mut self) -> io::Result<()> {
        if self.filled() == 0 {
            return Ok(());
        }
        let mut sender = self.buffer.sender.lock();
        self.buffer.send(&mut sender, |sink, bytes| match sink {
            Sink::Memory(text, most) if text.len() + bytes.len() > *most => Err(io::ErrorKind::OutOfMemory.into()),
            Sink::Memory(text, _) => text.write(bytes),
            Sink::File(file) => Blocking(file).write(bytes),
            Sink::Draft(draft) => draft.write(bytes),
            Sink::Connection(connection) => connection.write_all(bytes).map(|()| bytes.len()),
        })?;
        sender.sent = 0;
        self.buffer.filled.store(0, Ordering::Relaxed);
        Ok(())
    }

    /// Puts a draft's text in its file, which then takes all further text.
    pub fn commit(&mut self) -> io::Result<()> {
        self.flush()?;
        let sink = &mut self.buffer.sender.lock().sink;
        if let Sink::Draft(draft) = sink {
            (*sink, self.is_draft) = (Sink::File(draft.commit()?), false);
        }
        Ok(())
    }

    pub fn seek(&mut self, target: SeekFrom) -> io::Result<()> {
        self.flush()?;
        match &mut self.buffer.sender.lock().sink {
            Sink::File(file) => file.seek(target).map(drop),
            _ => Err(io::ErrorKind::NotSeekable.into()),
        }
    }
}

/// The file is closed now, even if another thread is looking at the buffer.
impl Drop for Writer {
    fn drop(&mut self) {
        self.close_outlets();
        if Arc::get_mut(&mut self.buffer).is_none() {
            self.buffer.sender.lock().sink = Sink::Memory(Vec::new(), 0);
        }
    }
}
