//! The table of open handles. A number is never used twice, so a closed handle stays closed.
//!
//! Standard output is buffered. It is flushed before anything that could show the delay: waiting for input,
//! writing to standard error, and starting a process.

mod bytes;
mod opening;

use super::Stop;
use super::platform::{self, FileId, Source};
use super::process;
use super::reader::Reader;
use super::writer::{Outlet, Writer};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, IsTerminal, SeekFrom};
use std::net::TcpStream;
use std::sync::Arc;
use std::time::Duration;

const INPUT: i64 = 0;
const OUTPUT: i64 = 1;
const ERRORS: i64 = 2;

pub struct Handles {
    /// Apart from the other writers, since it is hot, and since answers go here even after the program closes it.
    output: Writer,
    output_is_open: bool,
    readers: BTreeMap<i64, Reader>,
    writers: BTreeMap<i64, Writer>,
    /// Standard error once the program has closed it, since what it has kept may not have been taken.
    closed_errors: Option<Writer>,
    /// The files whose whole text the program has taken since it last wrote them.
    read_files: FxHashSet<FileId>,
    next: i64,
}

/// Where a program's standard streams lead. By default they are those of the process.
#[derive(Clone, Debug, Default)]
pub struct Streams {
    /// All of standard input.
    pub input: Option<Arc<[u8]>>,
    /// Whether the process's standard input is read with no buffer, so that what is left is there for the next reader.
    pub shares_input: bool,
    /// Keeps standard output and standard error in memory, up to so many bytes of each at a time.
    pub most_captured: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Output,
    Errors,
}

impl Handles {
    #[inline(never)]
    pub fn new(Streams { input, shares_input, most_captured }: Streams) -> Handles {
        let is_apart = input.is_some() && most_captured.is_some();
        let [source, output, errors] = if is_apart { Default::default() } else { platform::standard_streams() };
        let input = input.map_or_else(|| Reader::new(source, Vec::new()), |bytes| Reader::new(None, bytes.to_vec()));
        let (output, errors) = match most_captured {
            Some(most) => (Writer::keeping(most), Writer::keeping(most)),
            None => (Writer::new(output), Writer::small(errors)),
        };
        process::watch_buffer(output.buffer());
        let mut handles = Handles::over(input, output, errors);
        if shares_input {
            handles.share_input();
        }
        handles
    }

    fn over(input: Reader, output: Writer, errors: Writer) -> Handles {
        let (mut readers, mut writers) = (BTreeMap::new(), BTreeMap::new());
        readers.insert(INPUT, input);
        writers.insert(ERRORS, errors);
        Handles {
            output,
            output_is_open: true,
            readers,
            writers,
            closed_errors: None,
            read_files: FxHashSet::default(),
            next: ERRORS + 1,
        }
    }

    #[cfg(feature = "profile")]
    pub fn divert_output(&mut self) {
        let [.., errors] = platform::standard_streams();
        self.output = Writer::new(errors);
        process::watch_buffer(self.output.buffer());
    }

    pub fn share_input(&mut self) {
        self.readers.entry(INPUT).and_modify(|reader| reader.appetite = 1);
    }

    pub fn kept_output(&self) -> Vec<u8> {
        self.output.kept()
    }

    pub fn take_kept(&mut self, stream: Stream) -> Vec<u8> {
        match stream {
            Stream::Output => self.output.take_kept(),
            Stream::Errors => {
                self.closed_errors.as_ref().or(self.writers.get(&ERRORS)).map_or(Vec::new(), Writer::take_kept)
            }
        }
    }

    /// A new handle that reads one pipe, writes another, or does both.
    pub fn adopt(&mut self, source: Option<File>, sink: Option<File>) -> i64 {
        self.add(source.map(|file| Reader::new(Some(file), Vec::new())), sink.map(|file| Writer::new(Some(file))))
    }

    /// A new handle that reads and writes a connection.
    pub fn adopt_connection(&mut self, connection: TcpStream) -> io::Result<i64> {
        // The writer decides when to send.
        connection.set_nodelay(true)?;
        Ok(self.add(Some(Reader::connected(connection.try_clone()?)), Some(Writer::connected(connection))))
    }

    fn add(&mut self, reader: Option<Reader>, writer: Option<Writer>) -> i64 {
        let handle = self.next;
        self.next += 1;
        self.readers.extend(reader.map(|reader| (handle, reader)));
        if let Some(writer) = writer {
            process::watch_buffer(writer.buffer());
            self.writers.insert(handle, writer);
        }
        handle
    }

    /// The program has shown that it holds the handle, which therefore is not the lazy text of `readFile`.
    pub fn follow_file(&mut self, handle: i64) {
        self.readers.entry(handle).and_modify(Reader::follow_file);
    }

    pub fn close(&mut self, handle: i64) -> Result<(), Stop> {
        let flushed = if self.is_writable(handle) { self.flush(handle) } else { Ok(()) };
        if handle == OUTPUT {
            self.output_is_open = false;
            self.output.close_outlets();
        }
        self.readers.remove(&handle);
        let writer = self.writers.remove(&handle);
        if handle == ERRORS && writer.as_ref().is_some_and(Writer::keeps_text) {
            self.closed_errors = writer;
        }
        flushed
    }

    pub fn is_readable(&self, handle: i64) -> bool {
        self.readers.contains_key(&handle)
    }

    pub fn is_writable(&self, handle: i64) -> bool {
        if handle == OUTPUT { self.output_is_open } else { self.writers.contains_key(&handle) }
    }

    pub fn is_terminal(&mut self, handle: i64) -> bool {
        self.writer(handle).is_ok_and(|writer| writer.is_terminal())
            || self.reader(handle).is_ok_and(|reader| reader.file().is_some_and(File::is_terminal))
    }

    pub fn seek(&mut self, handle: i64, origin: i64, bytes: i64) -> Result<(), Stop> {
        let target = match (origin, u64::try_from(bytes)) {
            (0, Ok(position)) => SeekFrom::Start(position),
            (0, Err(_)) => return Err(Stop::Raise("cannot seek to a negative position".into())),
            (1, _) => SeekFrom::Current(bytes),
            _ => SeekFrom::End(bytes),
        };
        self.commit(handle)?;
        let moved = match self.readers.get_mut(&handle) {
            Some(reader) => reader.seek(target),
            None => self.writer(handle)?.seek(target),
        };
        moved.map_err(|cause| Stop::failed("seek", &cause))
    }

    fn writer(&mut self, handle: i64) -> Result<&mut Writer, Stop> {
        if handle == OUTPUT && self.output_is_open {
            return Ok(&mut self.output);
        }
        self.writers.get_mut(&handle).ok_or_else(|| Stop::Raise("the handle is not open for writing".into()))
    }

    /// Standard error and terminals have none, since a character may make a flush due.
    pub fn outlet(&mut self, handle: i64) -> Option<Outlet> {
        self.writer(handle).ok().filter(|writer| handle != ERRORS && !writer.is_terminal()).map(|it| it.outlet())
    }

    pub fn put_char(&mut self, handle: i64, code: u32) -> Result<(), Stop> {
        self.writer(handle)?.put_char(code).map_err(|cause| write_error(handle, &cause))?;
        self.flush_if_errors(handle)
    }

    fn flush_if_errors(&mut self, handle: i64) -> Result<(), Stop> {
        if handle == ERRORS {
            self.flush_output()?;
            self.writer(ERRORS)?.flush().map_err(|cause| write_error(ERRORS, &cause))?;
        }
        Ok(())
    }

    /// Writes to standard output, even if the program has closed it.
    pub fn put_line(&mut self, line: &str) -> Result<(), Stop> {
        self.output.put_line(line).map_err(|cause| write_error(OUTPUT, &cause))
    }

    /// Writes to standard error, after all that has gone to standard output.
    pub fn put_error_line(&mut self, line: &str) -> Result<(), Stop> {
        self.flush_output()?;
        self.writer(ERRORS)?.put_line(line).map_err(|cause| write_error(ERRORS, &cause))?;
        self.flush_if_errors(ERRORS)
    }

    pub fn flush(&mut self, handle: i64) -> Result<(), Stop> {
        self.commit(handle)?;
        self.writer(handle)?.flush().map_err(|cause| write_error(handle, &cause))
    }

    pub fn flush_output(&mut self) -> Result<(), Stop> {
        self.output.flush().map_err(|cause| write_error(OUTPUT, &cause))
    }

    /// Lets whatever looks at a file next see all that was written to it. An error waits for the handle's own flush.
    pub fn flush_files(&mut self) {
        for writer in self.writers.values_mut().filter(|writer| writer.is_unsent_file()) {
            let _ = writer.flush();
        }
    }

    pub fn flush_before_waiting(&mut self) -> Result<(), Stop> {
        self.flush_files();
        self.flush_output()
    }

    /// Tries every handle, and gives the first error.
    pub fn flush_all(&mut self) -> Result<(), Stop> {
        let mut outcome = self.flush_output();
        for (handle, writer) in &mut self.writers {
            match writer.flush() {
                // A command or a peer that has ended needs no more input.
                Err(cause) if matches!(cause.kind(), io::ErrorKind::BrokenPipe | io::ErrorKind::ConnectionReset) => {}
                flushed => outcome = outcome.and(flushed.map_err(|cause| write_error(*handle, &cause))),
            }
        }
        outcome
    }

    fn reader(&mut self, handle: i64) -> Result<&mut Reader, Stop> {
        self.readers.get_mut(&handle).ok_or_else(|| Stop::Raise("the handle is not open for reading".into()))
    }

    /// The reader, once its next character or its end is known.
    fn ready_reader(&mut self, handle: i64) -> Result<&mut Reader, Stop> {
        while !self.reader(handle)?.is_ready() {
            self.flush_before_reading(handle)?;
            self.reader(handle)?.fill().map_err(|cause| Stop::failed("read", &cause))?;
        }
        self.reader(handle)
    }

    fn flush_before_reading(&mut self, handle: i64) -> Result<(), Stop> {
        if let Some(writer) = self.writers.get_mut(&handle) {
            // The command may have ended, and its output is still to be read.
            let _ = writer.flush();
        }
        self.flush_before_waiting()
    }

    pub fn is_at_end(&mut self, handle: i64) -> Result<bool, Stop> {
        Ok(self.ready_reader(handle)?.is_exhausted())
    }

    pub fn get_char(&mut self, handle: i64) -> Result<char, Stop> {
        self.ready_reader(handle)?.buffered_char().ok_or_else(end_of_input)
    }

    pub fn get_line(&mut self, handle: i64, most_chars: usize) -> Result<String, Stop> {
        let (mut line, mut chars) = (String::new(), 0);
        while chars <= most_chars {
            let reader = self.ready_reader(handle)?;
            if reader.is_exhausted() {
                return if line.is_empty() { Err(end_of_input()) } else { Ok(line) };
            }
            while let Some(character) = reader.buffered_char() {
                if character == '\n' {
                    return Ok(line);
                }
                line.push(character);
                chars += 1;
            }
        }
        Err(Stop::TooLarge)
    }

    /// The text that has arrived, and whether more may follow. If none can, the handle is closed.
    pub fn get_chunk(&mut self, handle: i64) -> Result<(String, bool), Stop> {
        let reader = self.ready_reader(handle)?;
        let chunk = reader.buffered_text();
        // Looking ahead closes a small file even if the program never asks for the end of its text.
        let file_id = reader.file_id();
        let is_over = if file_id.is_some() { self.is_at_end(handle)? } else { reader.is_exhausted() };
        if is_over {
            self.read_files.extend(file_id);
            self.readers.remove(&handle);
            self.writers.remove(&handle);
        }
        Ok((chunk, !is_over))
    }

    /// The index of the first handle that can be read with no wait.
    pub fn wait_for_input(&mut self, handles: &[i64], limit: Option<Duration>) -> Result<Option<usize>, Stop> {
        for (index, &handle) in handles.iter().enumerate() {
            if self.reader(handle)?.is_ready() {
                return Ok(Some(index));
            }
            self.flush_before_reading(handle)?;
        }
        if handles.is_empty() && limit.is_none() {
            return Ok(None);
        }
        let sources: Vec<Source<'_>> = handles.iter().filter_map(|handle| self.readers.get(handle)?.source()).collect();
        platform::wait_for_sources(&sources, limit).map_err(|cause| Stop::failed("wait for input", &cause))
    }
}

fn end_of_input() -> Stop {
    Stop::Raise("cannot read past the end of the input".into())
}

#[cold]
fn write_error(handle: i64, cause: &io::Error) -> Stop {
    match handle {
        OUTPUT | ERRORS if cause.kind() == io::ErrorKind::BrokenPipe => Stop::ClosedOutput,
        OUTPUT | ERRORS if cause.kind() == io::ErrorKind::OutOfMemory => Stop::Limit("captured output"),
        _ => Stop::failed("write", cause),
    }
}
