//! Buffered UTF-8 text over a file, a pipe or a terminal.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};

/// Also bounds the text that a lazy `readFile` puts on the heap at once.
const READ_BYTES: usize = 4096;
const WRITE_BYTES: usize = 32 * 1024;

/// Decodes UTF-8. A byte that is no part of a valid sequence is read as Latin-1, so no input is refused.
pub struct Reader {
    /// With none, the buffer is the whole input.
    source: Option<File>,
    buffer: Vec<u8>,
    consumed: usize,
    /// Whether the last read found the end. A terminal reports its end only once.
    at_end: bool,
    /// How much one read asks for.
    pub appetite: usize,
}

impl Reader {
    pub fn new(source: Option<File>, buffer: Vec<u8>) -> Reader {
        Reader { source, buffer, consumed: 0, at_end: false, appetite: READ_BYTES }
    }

    pub fn source(&self) -> Option<&File> {
        self.source.as_ref()
    }

    fn unread(&self) -> &[u8] {
        &self.buffer[self.consumed..]
    }

    /// Whether the next character, or the end, is known with no more reading.
    pub fn is_ready(&self) -> bool {
        self.at_end || self.source.is_none() || decode(self.unread(), false).is_some()
    }

    /// Reads once from the source, and may wait for it.
    pub fn fill(&mut self) -> io::Result<()> {
        let Some(source) = &mut self.source else { return Ok(()) };
        let mut bytes = [0; READ_BYTES];
        let count = loop {
            match source.read(&mut bytes[..self.appetite]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                other => break other?,
            }
        };
        self.buffer.drain(..self.consumed);
        self.buffer.extend_from_slice(&bytes[..count]);
        self.consumed = 0;
        self.at_end = count == 0;
        Ok(())
    }

    /// Whether the input is known to be over.
    pub fn is_exhausted(&self) -> bool {
        self.unread().is_empty() && self.is_ready()
    }

    /// The next character, if it has arrived.
    pub fn buffered_char(&mut self) -> Option<char> {
        let (character, width) = decode(self.unread(), self.at_end || self.source.is_none())?;
        self.consumed += width;
        Some(character)
    }

    /// Whether reading never waits for another process.
    pub fn is_regular_file(&self) -> bool {
        self.source.as_ref().is_some_and(is_regular)
    }

    pub fn seek(&mut self, target: SeekFrom) -> io::Result<()> {
        let target = match target {
            SeekFrom::Current(offset) => SeekFrom::Current(offset.saturating_sub(self.unread().len() as i64)),
            absolute => absolute,
        };
        self.source.as_mut().ok_or(io::ErrorKind::NotSeekable)?.seek(target)?;
        *self = Reader::new(self.source.take(), Vec::new());
        Ok(())
    }
}

/// The first character and its width, or `None` if that takes more bytes and more may come.
fn decode(bytes: &[u8], is_last: bool) -> Option<(char, usize)> {
    let first = *bytes.first()?;
    let width = first.leading_ones() as usize;
    if (2..=4).contains(&width) {
        match str::from_utf8(&bytes[..width.min(bytes.len())]) {
            Ok(text) => return text.chars().next().map(|character| (character, width)),
            Err(error) if error.error_len().is_none() && !is_last => return None,
            Err(_) => {}
        }
    }
    Some((first.into(), 1))
}

fn is_regular(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}

/// Encodes UTF-8, and sends it when the buffer is full, or at each newline on a terminal.
pub struct Writer {
    /// With none, everything stays in the buffer.
    sink: Option<File>,
    buffer: Vec<u8>,
    is_terminal: bool,
}

impl Writer {
    pub fn new(sink: Option<File>) -> Writer {
        Writer { is_terminal: sink.as_ref().is_some_and(File::is_terminal), sink, buffer: Vec::new() }
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    pub fn unsent(&self) -> &[u8] {
        &self.buffer
    }

    /// Whether there is text to send, and sending it never waits for another process.
    pub fn is_unsent_file(&self) -> bool {
        !self.buffer.is_empty() && self.sink.as_ref().is_some_and(is_regular)
    }

    /// Takes a character that is one byte and makes no flush due.
    #[inline(always)]
    pub fn buffer_char(&mut self, code: u32) -> bool {
        let fits = code < 0x80 && code != u32::from(b'\n') && self.buffer.len() + 1 < WRITE_BYTES;
        self.buffer.extend(fits.then_some(code as u8));
        fits
    }

    /// A surrogate has no encoding, and is written as U+FFFD.
    #[inline]
    pub fn put_char(&mut self, code: u32) -> io::Result<()> {
        if code < 0x80 {
            self.buffer.push(code as u8);
        } else {
            self.put_text(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER).encode_utf8(&mut [0; 4]));
        }
        let is_due = self.buffer.len() >= WRITE_BYTES || (code == u32::from(b'\n') && self.is_terminal);
        if is_due { self.flush() } else { Ok(()) }
    }

    /// Only buffers.
    pub fn put_text(&mut self, text: &str) {
        self.buffer.extend_from_slice(text.as_bytes());
    }

    /// What could not be sent stays, so the next flush meets the error too.
    pub fn flush(&mut self) -> io::Result<()> {
        let Some(sink) = &mut self.sink else { return Ok(()) };
        while !self.buffer.is_empty() {
            match sink.write(&self.buffer) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(count) => drop(self.buffer.drain(..count)),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    pub fn seek(&mut self, target: SeekFrom) -> io::Result<()> {
        self.flush()?;
        self.sink.as_mut().ok_or(io::ErrorKind::NotSeekable)?.seek(target).map(drop)
    }
}
