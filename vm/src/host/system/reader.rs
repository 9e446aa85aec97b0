//! Buffered UTF-8 text or bytes from a file, a pipe, a terminal or a connection.

use super::platform::{self, Blocking, FileId, Source};
use super::{rewrite, sockets};
use crate::host::decode_char;
use std::cell::OnceCell;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::net::TcpStream;
use std::path::Path;

/// Also bounds the text that a lazy `readFile` puts on the heap at once.
const READ_BYTES: usize = 4096;
/// What one read asks for if the program takes bytes.
const BLOCK_BYTES: usize = 64 * 1024;
const BYTE_ORDER_MARK: char = '\u{feff}';

/// How far a reader goes in a file to which the program itself adds.
#[derive(Clone, Copy)]
enum Extent {
    /// It may be the lazy text of `readFile`, and nothing has been added yet.
    Undecided,
    /// The text ends after so many more bytes.
    Bytes(u64),
    /// The program holds it as a handle, which sees all that is added.
    All,
}

pub struct Reader {
    /// With neither, the buffer is the whole input.
    source: Option<File>,
    connection: Option<TcpStream>,
    file_id: OnceCell<Option<FileId>>,
    buffer: Vec<u8>,
    consumed: usize,
    /// Whether the last read found the end. A terminal reports its end only once.
    at_end: bool,
    /// Whether the next character is the first of a file that the program has opened.
    at_start: bool,
    /// Whether the buffer starts with a byte-order mark that was passed over.
    has_skipped_mark: bool,
    /// Whether each byte is a character.
    is_binary: bool,
    extent: Extent,
    /// How much one read asks for.
    pub appetite: usize,
}

impl Reader {
    pub fn new(source: Option<File>, buffer: Vec<u8>) -> Reader {
        Reader {
            source,
            connection: None,
            file_id: OnceCell::new(),
            buffer,
            consumed: 0,
            at_end: false,
            at_start: false,
            has_skipped_mark: false,
            is_binary: false,
            extent: Extent::All,
            appetite: READ_BYTES,
        }
    }

    /// A byte-order mark at the start of the file is no part of its text.
    pub fn open(path: &Path) -> io::Result<Reader> {
        let reader = Reader::new(Some(File::open(path)?), Vec::new());
        if reader.file_id().is_none() && path.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        Ok(Reader { at_start: true, extent: Extent::Undecided, ..reader })
    }

    pub fn connected(connection: TcpStream) -> Reader {
        Reader { connection: Some(connection), ..Reader::new(None, Vec::new()) }
    }

    pub fn file(&self) -> Option<&File> {
        self.source.as_ref()
    }

    pub fn source(&self) -> Option<Source<'_>> {
        self.source.as_ref().map(Source::File).or(self.connection.as_ref().map(Source::Connection))
    }

    pub fn make_binary(&mut self) {
        self.is_binary = true;
        self.keep_mark();
    }

    /// Bytes that are no text have no byte-order mark.
    pub fn keep_mark(&mut self) {
        if self.has_skipped_mark && self.consumed == BYTE_ORDER_MARK.len_utf8() {
            self.consumed = 0;
        }
        (self.at_start, self.has_skipped_mark) = (false, false);
    }

    /// Only a regular file has one. Reading from that never waits for another process.
    pub fn file_id(&self) -> Option<FileId> {
        *self.file_id.get_or_init(|| platform::file_id(self.source.as_ref()?))
    }

    /// The program has used it as a handle, so it is no lazy text.
    pub fn follow_file(&mut self) {
        self.extent = Extent::All;
    }

    /// Makes a lazy text end where its file ends now.
    pub fn fix_end(&mut self) -> io::Result<()> {
        if let (Extent::Undecided, Some(source)) = (self.extent, &mut self.source) {
            self.extent = Extent::Bytes(source.metadata()?.len().saturating_sub(source.stream_position()?));
        }
        Ok(())
    }

    /// Goes on in a private copy of its file, which is made in this folder if that can be done.
    pub fn detach(&mut self, folder: &Path) -> io::Result<()> {
        let Some(source) = &mut self.source else { return Ok(()) };
        let (position, mut copy) = (source.stream_position()?, rewrite::temporary_file(folder)?);
        source.rewind()?;
        let copied = io::copy(source, &mut copy);
        source.seek(SeekFrom::Start(position))?;
        copied?;
        copy.seek(SeekFrom::Start(position))?;
        (self.source, self.file_id) = (Some(copy), OnceCell::new());
        Ok(())
    }

    fn unread(&self) -> &[u8] {
        &self.buffer[self.consumed..]
    }

    /// Whether the next character, or the end, is known with no more reading.
    pub fn is_ready(&self) -> bool {
        self.has_all() || self.next_char().is_some()
    }

    /// The same for the next byte.
    pub fn has_bytes(&self) -> bool {
        self.has_all() || !(self.at_start || self.unread().is_empty())
    }

    fn has_all(&self) -> bool {
        self.at_end || self.source().is_none()
    }

    fn next_char(&self) -> Option<(char, usize)> {
        if self.is_binary {
            Some(((*self.unread().first()?).into(), 1))
        } else {
            decode_char(self.unread(), self.has_all())
        }
    }

    /// Reads once from the source, and may wait for it.
    pub fn fill(&mut self) -> io::Result<()> {
        self.fill_with(self.appetite)
    }

    /// The same for a program that takes bytes.
    pub fn fill_block(&mut self) -> io::Result<()> {
        self.fill_with(if self.appetite < READ_BYTES { self.appetite } else { BLOCK_BYTES })
    }

    fn fill_with(&mut self, most: usize) -> io::Result<()> {
        self.buffer.drain(..self.consumed);
        (self.consumed, self.has_skipped_mark) = (0, false);
        let kept = self.buffer.len();
        self.buffer.resize(kept + most, 0);
        let read = match (&mut self.source, &mut self.connection) {
            (Some(file), _) => Blocking(file).read(&mut self.buffer[kept..]),
            (None, Some(connection)) => sockets::receive(connection, &mut self.buffer[kept..]),
            (None, None) => Ok(0),
        };
        let mut count = read.inspect_err(|_| self.buffer.truncate(kept))?;
        if let Extent::Bytes(left) = &mut self.extent {
            count = (*left).min(count as u64) as usize;
            *left -= count as u64;
        }
        self.buffer.truncate(kept + count);
        self.at_end = count == 0;
        if self.at_start
            && let Some((first, width)) = decode_char(&self.buffer, self.at_end)
        {
            (self.at_start, self.has_skipped_mark) = (false, first == BYTE_ORDER_MARK);
            self.consumed = if self.has_skipped_mark { width } else { 0 };
        }
        Ok(())
    }

    /// Whether the input is known to be over.
    pub fn is_exhausted(&self) -> bool {
        self.unread().is_empty() && self.is_ready()
    }

    /// The next character, if it has arrived.
    pub fn buffered_char(&mut self) -> Option<char> {
        let (character, width) = self.next_char()?;
        self.consumed += width;
        Some(character)
    }

    /// So many of the bytes that have arrived as `count` chooses.
    pub fn take_bytes(&mut self, count: impl FnOnce(&[u8]) -> usize) -> &[u8] {
        let start = self.consumed;
        self.consumed += count(self.unread()).min(self.unread().len());
        &self.buffer[start..self.consumed]
    }

    /// A whole line that has arrived, with its newline. The first may start with a byte-order mark, and is not taken here.
    pub fn take_line(&mut self, longest: usize) -> Option<&[u8]> {
        let is_first = self.at_start || (self.has_skipped_mark && self.consumed == BYTE_ORDER_MARK.len_utf8());
        let unread = Some(self.unread()).filter(|_| !is_first)?;
        let end = memchr::memchr(b'\n', &unread[..unread.len().min(longest)])?;
        Some(self.take_bytes(|_| end + 1))
    }

    /// All the characters that have arrived.
    pub fn buffered_text(&mut self) -> String {
        let whole = if self.is_binary { None } else { str::from_utf8(self.unread()).ok() };
        let mut text = String::from(whole.unwrap_or_default());
        self.consumed += text.len();
        text.extend(std::iter::from_fn(|| self.buffered_char()));
        text
    }

    pub fn seek(&mut self, target: SeekFrom) -> io::Result<()> {
        let target = match target {
            SeekFrom::Current(offset) => SeekFrom::Current(offset.saturating_sub(self.unread().len() as i64)),
            absolute => absolute,
        };
        self.source.as_mut().ok_or(io::ErrorKind::NotSeekable)?.seek(target)?;
        *self = Reader { is_binary: self.is_binary, ..Reader::new(self.source.take(), Vec::new()) };
        Ok(())
    }
}
