//! Buffered UTF-8 text from a file, a pipe or a terminal.

use super::platform::{self, Blocking, FileId};
use super::rewrite;
use std::cell::OnceCell;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

/// Also bounds the text that a lazy `readFile` puts on the heap at once.
const READ_BYTES: usize = 4096;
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

/// Decodes UTF-8. A byte that is no part of a valid sequence is read as Latin-1, so no input is refused.
pub struct Reader {
    /// With none, the buffer is the whole input.
    source: Option<File>,
    file_id: OnceCell<Option<FileId>>,
    buffer: Vec<u8>,
    consumed: usize,
    /// Whether the last read found the end. A terminal reports its end only once.
    at_end: bool,
    /// Whether the next character is the first of a file that the program has opened.
    at_start: bool,
    extent: Extent,
    /// How much one read asks for.
    pub appetite: usize,
}

impl Reader {
    pub fn new(source: Option<File>, buffer: Vec<u8>) -> Reader {
        Reader {
            source,
            file_id: OnceCell::new(),
            buffer,
            consumed: 0,
            at_end: false,
            at_start: false,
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

    pub fn source(&self) -> Option<&File> {
        self.source.as_ref()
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
        self.at_end || self.source.is_none() || decode(self.unread(), false).is_some()
    }

    /// Reads once from the source, and may wait for it.
    pub fn fill(&mut self) -> io::Result<()> {
        let Some(source) = &mut self.source else { return Ok(()) };
        let mut bytes = [0; READ_BYTES];
        let mut count = Blocking(source).read(&mut bytes[..self.appetite])?;
        if let Extent::Bytes(left) = &mut self.extent {
            count = (*left).min(count as u64) as usize;
            *left -= count as u64;
        }
        self.buffer.drain(..self.consumed);
        self.buffer.extend_from_slice(&bytes[..count]);
        self.consumed = 0;
        self.at_end = count == 0;
        if self.at_start
            && let Some((first, width)) = decode(&self.buffer, self.at_end)
        {
            self.at_start = false;
            self.consumed = if first == BYTE_ORDER_MARK { width } else { 0 };
        }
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

    /// All the characters that have arrived.
    pub fn buffered_text(&mut self) -> String {
        let mut text = String::from(str::from_utf8(self.unread()).unwrap_or_default());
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
