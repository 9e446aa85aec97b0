//! The host of an operating system: handles, files, the environment, processes, clocks, memory and threads.

mod calls;
mod files;
mod handles;
mod memory;
mod names;
mod platform;
pub mod process;
mod processes;
mod reader;
mod rewrite;
#[cfg(test)]
mod tests;
mod writer;
mod zones;

pub use platform::Blocking;
pub(crate) use platform::{codes_of_name, name_from_codes};
pub(crate) use writer::Outlet;

use super::{Clock, Datum, Host, HostFunction, Job, Meanwhile, PageSource, Stop};
use handles::Handles;
use processes::Processes;
use rustc_hash::FxHashMap;
use std::ffi::OsString;
use std::io::{self, Write};
use std::sync::LazyLock;
use std::thread;
use std::time::Instant;
use tadka_format::Primitive;

impl Stop {
    /// The error for `cannot ATTEMPT`.
    fn failed(attempt: impl AsRef<str>, cause: &io::Error) -> Stop {
        let cause = cause.to_string();
        let words = cause.split_once(" (os error").map_or(&*cause, |(words, _)| words);
        Stop::Raise(format!("cannot {}: {words}", attempt.as_ref()))
    }
}

/// The host of an operating system.
pub struct System {
    handles: Handles,
    processes: Processes,
    arguments: Vec<OsString>,
    program_name: String,
    start: Instant,
    answer_flushes: u64,
    is_captured: bool,
    is_sandboxed: bool,
    functions: FxHashMap<String, HostFunction>,
}

impl System {
    /// A system on the process's own standard streams.
    pub fn standard(arguments: Vec<OsString>) -> System {
        System::new(Handles::standard(), arguments)
    }

    /// The process's standard input, with no buffer.
    pub fn unbuffered_input() -> Option<std::fs::File> {
        let [input, ..] = platform::standard_streams();
        input
    }

    /// A system that reads `input`, and keeps its standard output for [`System::captured_output`].
    pub fn captured(input: Vec<u8>) -> System {
        System { is_captured: true, ..System::new(Handles::captured(input), Vec::new()) }
    }

    fn new(handles: Handles, arguments: Vec<OsString>) -> System {
        System {
            handles,
            processes: Processes::default(),
            arguments,
            program_name: String::new(),
            start: Instant::now(),
            answer_flushes: 0,
            is_captured: false,
            is_sandboxed: false,
            functions: FxHashMap::default(),
        }
    }

    /// In a sandbox there are no files, processes or environment. To ask for one of them is an `IOError`.
    pub fn set_sandboxed(&mut self, is_sandboxed: bool) {
        self.is_sandboxed = is_sandboxed;
    }

    /// Keeps the program from reading ahead on standard input, so that what it leaves is there for the next reader.
    pub fn share_input(&mut self) {
        self.handles.share_input();
    }

    /// Supplies an `external` operation of a program that was built for embedding.
    pub fn define(&mut self, name: &str, function: HostFunction) {
        self.functions.insert(name.into(), function);
    }

    /// A like system for another thread of the same run.
    fn for_job(&self) -> System {
        let fresh =
            if self.is_captured { System::captured(Vec::new()) } else { System::standard(self.arguments.clone()) };
        System { program_name: self.program_name.clone(), start: self.start, is_sandboxed: self.is_sandboxed, ..fresh }
    }

    /// What a captured system has written to standard output.
    pub fn captured_output(&self) -> Vec<u8> {
        self.handles.kept_output()
    }
}

impl Host for System {
    fn start(&mut self, program_name: &str) {
        program_name.clone_into(&mut self.program_name);
    }

    fn call(&mut self, primitive: Primitive, operands: &[Datum], most_cells: usize) -> Result<Datum, Stop> {
        self.perform(primitive, operands, most_cells)
    }

    fn put_char(&mut self, handle: i64, code: u32) -> Result<(), Stop> {
        self.handles.put_char(handle, code)
    }

    fn outlet(&mut self, handle: i64) -> Option<Outlet> {
        self.handles.outlet(handle)
    }

    fn function(&mut self, name: &str) -> Option<&mut HostFunction> {
        self.functions.get_mut(name)
    }

    /// It is sent at once, unless answers come so fast that the writes would show.
    fn write_answer(&mut self, answer: &str) -> Result<(), Stop> {
        const FREE_FLUSHES: u64 = 256;
        const FLUSHES_PER_MILLISECOND: u64 = 2;
        self.handles.put_line(answer)?;
        if self.answer_flushes < FREE_FLUSHES + FLUSHES_PER_MILLISECOND * self.start.elapsed().as_millis() as u64 {
            self.answer_flushes += 1;
            self.handles.flush_output()?;
        }
        Ok(())
    }

    fn write_trace(&mut self, line: &str) {
        let _ = line.chars().chain(['\n']).try_for_each(|character| self.handles.put_char(2, character.into()));
    }

    fn show_progress(&mut self, line: &str) {
        const ERASE_LINE: &str = "\r\x1b[K";
        let _ = write!(io::stderr(), "{ERASE_LINE}{line}");
    }

    fn flush(&mut self) -> Result<(), Stop> {
        self.handles.flush_all()
    }

    fn is_draft(&self, handle: i64) -> bool {
        self.handles.is_draft(handle)
    }

    fn commit(&mut self, handle: i64) -> Result<(), Stop> {
        self.handles.commit(handle)
    }

    fn discard(&mut self, handle: i64) {
        self.handles.discard(handle);
    }

    fn clock(&self) -> Clock {
        static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
        || ORIGIN.elapsed()
    }

    fn page_source(&self) -> PageSource {
        memory::map
    }

    fn memory_size(&self) -> Option<u64> {
        memory::memory_size()
    }

    fn address_limit(&self) -> Option<u64> {
        memory::address_limit()
    }

    fn expect_delay(&self) {
        process::expect_delay();
    }

    fn run_jobs(&mut self, jobs: Vec<Job<'_>>, meanwhile: &mut Meanwhile<'_>) {
        thread::scope(|scope| {
            let started = jobs.into_iter().zip(1..).try_for_each(|(job, number)| {
                let mut own = self.for_job();
                match thread::Builder::new().spawn_scoped(scope, move || job(&mut own)) {
                    Ok(_) => Ok(()),
                    Err(cause) => Err(format!("cannot start thread {number}: {cause}")),
                }
            });
            meanwhile(self, started);
        });
    }

    fn run_in_background(&self, work: Box<dyn FnOnce() + Send>) {
        let _ = thread::Builder::new().spawn(work);
    }
}
