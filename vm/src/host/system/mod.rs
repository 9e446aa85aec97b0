//! The host of an operating system: handles, files, sockets, the environment, processes, clocks, memory and threads.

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
mod small_blocks;
mod sockets;
#[cfg(test)]
mod tests;
mod watch;
mod writer;
mod zones;

pub use handles::{Stream, Streams};
pub use platform::Blocking;
pub(crate) use platform::{codes_of_name, name_from_codes};
pub use watch::Watch;
pub(crate) use writer::Outlet;

use super::{Clock, Conversion, Datum, Host, HostFunction, HostFunctions, Job, Meanwhile, PageSource, Stop};
use handles::Handles;
use processes::Processes;
use rustc_hash::FxHashMap;
use sockets::Listeners;
use std::cell::LazyCell;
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
    /// They are opened on first need, since many calls from an embedding program have none.
    handles: LazyCell<Handles, Box<dyn FnOnce() -> Handles + Send>>,
    processes: Processes,
    listeners: Listeners,
    arguments: Vec<OsString>,
    program_name: String,
    start: Instant,
    answer_flushes: u64,
    is_captured: bool,
    is_sandboxed: bool,
    functions: Option<HostFunctions>,
    /// This thread's own, and those of the others that it has called.
    own_functions: FxHashMap<String, HostFunction>,
    conversion: Conversion,
    watch: Option<Watch>,
    last_answer: Option<LastAnswer>,
}

struct LastAnswer {
    text: String,
    is_written: bool,
}

impl System {
    /// A system on the process's own standard streams.
    pub fn standard(arguments: Vec<OsString>) -> System {
        System::new(Streams::default(), arguments)
    }

    /// The process's standard input, with no buffer.
    pub fn unbuffered_input() -> Option<std::fs::File> {
        let [input, ..] = platform::standard_streams();
        input
    }

    /// A system that reads `input`, and keeps its standard output for [`System::captured_output`].
    pub fn captured(input: Vec<u8>) -> System {
        System::new(
            Streams { input: Some(input.into()), most_captured: Some(usize::MAX), ..Streams::default() },
            Vec::new(),
        )
    }

    /// `getArgs` gives these arguments.
    pub fn new(streams: Streams, arguments: Vec<OsString>) -> System {
        System {
            is_captured: streams.most_captured.is_some(),
            handles: LazyCell::new(Box::new(move || Handles::new(streams))),
            processes: Processes::default(),
            listeners: Listeners::default(),
            arguments,
            program_name: String::new(),
            start: Instant::now(),
            answer_flushes: 0,
            is_sandboxed: false,
            functions: None,
            own_functions: FxHashMap::default(),
            conversion: Conversion::Plain,
            watch: None,
            last_answer: None,
        }
    }

    /// In a sandbox there are no files, processes, network or environment. To ask for one of them is an `IOError`.
    pub fn set_sandboxed(&mut self, is_sandboxed: bool) {
        self.is_sandboxed = is_sandboxed;
    }

    /// Keeps the program from reading ahead on standard input, so that what it leaves is there for the next reader.
    pub fn share_input(&mut self) {
        self.handles.share_input();
    }

    /// Sends the standard output of the program, and of the commands that it runs, to standard error.
    #[cfg(feature = "profile")]
    pub fn divert_output(&mut self) {
        self.handles.divert_output();
        self.processes.diverts_output = true;
    }

    /// Supplies the `external` operations that Tadka lacks, to all threads of a run.
    pub fn supply(&mut self, functions: HostFunctions, conversion: Conversion) {
        (self.functions, self.conversion) = (Some(functions), conversion);
        self.own_functions.clear();
    }

    /// Supplies one more, to this thread alone.
    pub fn define(&mut self, name: &str, function: HostFunction) {
        self.own_functions.insert(name.into(), function);
    }

    /// From now on, sleeping and waiting for input end when the run is interrupted.
    pub fn set_watch(&mut self, watch: Watch) {
        self.watch = Some(watch);
    }

    /// From now on it keeps the last answer, and perhaps writes none.
    pub fn keep_answers(&mut self, are_written: bool) {
        self.last_answer = Some(LastAnswer { text: String::new(), is_written: are_written });
    }

    /// The answer that has been kept, if there was one.
    pub fn take_last_answer(&mut self) -> Option<String> {
        self.last_answer.take().map(|last| last.text).filter(|text| !text.is_empty())
    }

    /// A like system for another thread of the same run.
    fn for_job(&self) -> System {
        let fresh =
            if self.is_captured { System::captured(Vec::new()) } else { System::standard(self.arguments.clone()) };
        let (program_name, functions) = (self.program_name.clone(), self.functions.clone());
        let System { start, is_sandboxed, conversion, .. } = *self;
        System { program_name, start, is_sandboxed, functions, conversion, ..fresh }
    }

    /// What a captured system has written to standard output.
    pub fn captured_output(&self) -> Vec<u8> {
        self.handles.kept_output()
    }

    /// What has been captured of a stream since the last time.
    pub fn take_captured(&mut self, stream: Stream) -> Vec<u8> {
        LazyCell::get_mut(&mut self.handles).map_or(Vec::new(), |handles| handles.take_kept(stream))
    }
}

impl Host for System {
    fn start(&mut self, program_name: &str) {
        program_name.clone_into(&mut self.program_name);
    }

    fn call(&mut self, primitive: Primitive, operands: &[Datum], most_cells: usize) -> Result<Datum, Stop> {
        match self.watch.clone() {
            Some(watch) => self.perform_watched(&watch, primitive, operands, most_cells),
            None => self.perform(primitive, operands, most_cells),
        }
    }

    fn put_char(&mut self, handle: i64, code: u32) -> Result<(), Stop> {
        self.handles.put_char(handle, code)
    }

    fn outlet(&mut self, handle: i64) -> Option<Outlet> {
        self.handles.outlet(handle)
    }

    fn take_line(&mut self, handle: i64, longest: usize) -> Option<&[u8]> {
        self.handles.take_line(handle, longest)
    }

    fn function(&mut self, name: &str) -> Option<&mut HostFunction> {
        if !self.own_functions.contains_key(name) {
            let function = self.functions.as_ref()?.get(name)?.clone();
            self.own_functions.insert(name.into(), Box::new(move |arguments| function(arguments)));
        }
        self.own_functions.get_mut(name)
    }

    fn conversion(&self) -> Conversion {
        self.conversion
    }

    /// It is sent at once, unless answers come so fast that the writes would show.
    fn write_answer(&mut self, answer: &str) -> Result<(), Stop> {
        const FREE_FLUSHES: u64 = 256;
        const FLUSHES_PER_MILLISECOND: u64 = 2;
        if let Some(last) = &mut self.last_answer {
            answer.clone_into(&mut last.text);
            if !last.is_written {
                return Ok(());
            }
        }
        self.handles.put_line(answer)?;
        if self.answer_flushes < FREE_FLUSHES + FLUSHES_PER_MILLISECOND * self.start.elapsed().as_millis() as u64 {
            self.answer_flushes += 1;
            self.handles.flush_output()?;
        }
        Ok(())
    }

    fn write_trace(&mut self, line: &str) {
        let _ = self.handles.put_error_line(line);
    }

    fn show_progress(&mut self, line: &str) {
        const ERASE_LINE: &str = "\r\x1b[K";
        let _ = write!(io::stderr(), "{ERASE_LINE}{line}");
    }

    fn flush(&mut self) -> Result<(), Stop> {
        LazyCell::get_mut(&mut self.handles).map_or(Ok(()), Handles::flush_all)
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
        if let Some(watch) = &self.watch {
            watch.beat();
        }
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
