//! The world outside the heap: handles, files, the environment, processes and clocks.
//!
//! The machine turns operands into [`Datum`]s and calls [`System::call`], so nothing here knows the heap.

mod files;
mod handles;
mod names;
mod platform;
mod processes;
mod reader;
mod rewrite;
#[cfg(test)]
mod tests;
mod writer;
mod zones;

pub use platform::Blocking;
pub(crate) use platform::{Signals, codes_of_name, name_from_codes};
pub(crate) use writer::Buffer;

use crate::heap::CONS_WORDS;
use crate::host::{Host, HostFunction};
use crate::process;
use handles::Handles;
use processes::Processes;
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};
use tadka_format::Primitive;

/// An operand or a result of a primitive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Datum {
    Unit,
    Bool(bool),
    Int(i64),
    Char(u32),
    Text(String),
    /// A path, an argument, a command or a part of the environment. Every string operand is one.
    Name(OsString),
    /// An empty string operand is an empty list too.
    List(Vec<Datum>),
    Pair(Box<Datum>, Box<Datum>),
}

impl Datum {
    /// It takes no more of the heap than this.
    pub fn most_words(&self) -> usize {
        match self {
            Datum::Unit | Datum::Bool(_) | Datum::Char(_) => 0,
            Datum::Int(_) => 2,
            Datum::Text(text) => CONS_WORDS * text.chars().count(),
            Datum::Name(name) => CONS_WORDS * name.len(),
            Datum::List(items) => items.iter().map(|item| CONS_WORDS + item.most_words()).sum(),
            Datum::Pair(first, second) => CONS_WORDS + first.most_words() + second.most_words(),
        }
    }
}

/// Why a primitive gives no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// An `IOError` with this text.
    Raise(String),
    Exit(i32),
    /// Nothing reads standard output any more.
    ClosedOutput,
    /// The result would not fit in the heap.
    HeapLimit,
    /// A function of the program that embeds the machine has panicked.
    HostPanic,
}

impl Stop {
    /// The error for `cannot ATTEMPT`.
    fn failed(attempt: impl AsRef<str>, cause: &io::Error) -> Stop {
        let cause = cause.to_string();
        let words = cause.split_once(" (os error").map_or(&*cause, |(words, _)| words);
        Stop::Raise(format!("cannot {}: {words}", attempt.as_ref()))
    }
}

/// All that a program can reach outside itself.
pub struct System {
    handles: Handles,
    processes: Processes,
    arguments: Vec<OsString>,
    program_name: String,
    start: Instant,
    answer_flushes: u64,
    is_captured: bool,
    is_sandboxed: bool,
    /// A line or a listing is given up once it would take more of the heap.
    pub(crate) most_result_words: usize,
    pub(crate) host: Host,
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
            most_result_words: usize::MAX,
            host: Host::default(),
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
        self.host.functions.insert(name.into(), function);
    }

    /// Writes a line on standard error. A trace that cannot be written does not stop the program.
    pub(crate) fn write_trace(&mut self, line: &str) {
        let _ = line.chars().chain(['\n']).try_for_each(|character| self.handles.put_char(2, character.into()));
    }

    /// A like system for another thread of the same run.
    pub(crate) fn for_job(&self) -> System {
        let fresh =
            if self.is_captured { System::captured(Vec::new()) } else { System::standard(self.arguments.clone()) };
        System { program_name: self.program_name.clone(), start: self.start, is_sandboxed: self.is_sandboxed, ..fresh }
    }

    /// What a captured system has written to standard output.
    pub fn captured_output(&self) -> Vec<u8> {
        self.handles.kept_output()
    }

    pub(crate) fn set_program_name(&mut self, name: &str) {
        name.clone_into(&mut self.program_name);
    }

    /// Writes the character if that only takes a byte of standard output's buffer, and tells whether it did.
    #[inline(always)]
    pub(crate) fn buffer_char(&mut self, handle: i64, code: u32) -> bool {
        self.handles.buffer_char(handle, code)
    }

    pub(crate) fn put_char(&mut self, handle: i64, code: u32) -> Result<(), Stop> {
        self.handles.put_char(handle, code)
    }

    /// Writes an answer and a newline. It is sent at once, unless answers come so fast that the writes would show.
    pub(crate) fn write_answer(&mut self, answer: &str) -> Result<(), Stop> {
        const FREE_FLUSHES: u64 = 256;
        const FLUSHES_PER_MILLISECOND: u64 = 2;
        self.handles.put_line(answer)?;
        if self.answer_flushes < FREE_FLUSHES + FLUSHES_PER_MILLISECOND * self.start.elapsed().as_millis() as u64 {
            self.answer_flushes += 1;
            self.handles.flush_output()?;
        }
        Ok(())
    }

    /// See Note [Rewriting a file].
    pub(crate) fn is_draft(&self, handle: i64) -> bool {
        self.handles.is_draft(handle)
    }

    pub(crate) fn commit(&mut self, handle: i64) -> Result<(), Stop> {
        self.handles.commit(handle)
    }

    pub(crate) fn discard(&mut self, handle: i64) {
        self.handles.discard(handle);
    }

    /// Flushes every open handle.
    pub(crate) fn flush(&mut self) -> Result<(), Stop> {
        self.handles.flush_all()
    }

    /// Runs a primitive that is numbered 100 or more.
    pub(crate) fn call(&mut self, primitive: Primitive, operands: &[Datum]) -> Result<Datum, Stop> {
        let misuse = || Stop::Raise(format!("the primitive `{}` was given a wrong operand", primitive.name()));
        let int = |index: usize| match operands.get(index) {
            Some(Datum::Int(number)) => Ok(*number),
            _ => Err(misuse()),
        };
        let text = |index: usize| match operands.get(index) {
            Some(Datum::Name(name)) => Ok(name.as_os_str()),
            Some(Datum::List(items)) if items.is_empty() => Ok(OsStr::new("")),
            _ => Err(misuse()),
        };
        let path = |index: usize| text(index).map(Path::new);
        if !primitive.access().is_harmless() {
            process::expect_delay();
            process::obey_signal();
        }
        if self.is_sandboxed && !primitive.access().is_harmless() {
            let access = primitive.access().name();
            return Err(Stop::Raise(format!("the sandbox allows no access to {access} (`{}`)", primitive.name())));
        }
        let System { handles, processes, .. } = self;
        if let Primitive::GetChar | Primitive::GetLine | Primitive::IsAtEnd | Primitive::IsReadable = primitive {
            handles.follow_file(int(0)?);
        }
        Ok(match primitive {
            Primitive::PutChar => match operands.get(1) {
                Some(Datum::Char(code)) => handles.put_char(int(0)?, *code)?.into(),
                _ => return Err(misuse()),
            },
            Primitive::GetChar => Datum::Char(handles.get_char(int(0)?)?.into()),
            Primitive::OpenFile => handles.open(path(0)?, int(1)?)?.into(),
            Primitive::CloseHandle => handles.close(int(0)?)?.into(),
            Primitive::FlushHandle => handles.flush(int(0)?)?.into(),
            Primitive::SeekHandle => handles.seek(int(0)?, int(1)?, int(2)?)?.into(),
            Primitive::IsAtEnd => handles.is_at_end(int(0)?)?.into(),
            Primitive::IsReadable => handles.is_readable(int(0)?).into(),
            Primitive::IsWritable => handles.is_writable(int(0)?).into(),
            Primitive::IsTerminal => handles.is_terminal(int(0)?).into(),
            Primitive::WaitForInput => {
                let Some(Datum::List(items)) = operands.first() else { return Err(misuse()) };
                let numbers = items.iter().map(|item| if let Datum::Int(n) = item { Ok(*n) } else { Err(misuse()) });
                let limit = u64::try_from(int(1)?).ok().map(Duration::from_millis);
                let ready = handles.wait_for_input(&numbers.collect::<Result<Vec<_>, _>>()?, limit)?;
                ready.map_or(-1, |index| index as i64).into()
            }
            Primitive::GetLine => handles.get_line(int(0)?, self.most_result_words / CONS_WORDS)?.into(),
            Primitive::GetChunk => {
                let (chunk, more) = handles.get_chunk(int(0)?)?;
                Datum::Pair(Box::new(chunk.into()), Box::new(more.into()))
            }

            Primitive::Arguments => self.arguments.clone().into(),
            Primitive::ProgramName => self.program_name.clone().into(),
            Primitive::HostName => platform::host_name().into(),
            Primitive::IsWindows => cfg!(windows).into(),
            Primitive::GetVariable => processes.variable(text(0)?).unwrap_or_default().into(),
            Primitive::SetVariable => processes.set_variable(text(0)?, Some(text(1)?))?.into(),
            Primitive::UnsetVariable => processes.set_variable(text(0)?, None)?.into(),
            Primitive::MachineVersion => {
                [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")]
                    .map(|part| part.parse::<i64>().unwrap_or_default())
                    .to_vec()
                    .into()
            }
            Primitive::InstallDirectory => files::install_directory()?.into(),

            Primitive::IsFile => files::is_file(path(0)?).into(),
            Primitive::IsDirectory => files::is_directory(path(0)?).into(),
            Primitive::SizeOfFile => {
                handles.show_file(path(0)?)?;
                files::size(path(0)?)?.into()
            }
            Primitive::TimeOfFile => {
                handles.show_file(path(0)?)?;
                seconds_since_epoch(files::modified(path(0)?)?).into()
            }
            Primitive::WorkingDirectory => files::working_directory()?.into(),
            Primitive::ChangeDirectory => files::change_directory(path(0)?)?.into(),
            Primitive::ListDirectory => files::list_directory(path(0)?, self.most_result_words)?.into(),
            Primitive::MakeDirectory => files::make_directory(path(0)?)?.into(),
            Primitive::DeleteDirectory => files::delete_directory(path(0)?)?.into(),
            Primitive::DeleteFile => files::delete_file(path(0)?)?.into(),
            Primitive::RenamePath => files::rename(path(0)?, path(1)?)?.into(),

            Primitive::ProcessId => i64::from(std::process::id()).into(),
            Primitive::RunCommand => {
                handles.show_everything()?;
                processes.run(text(0)?)?.into()
            }
            Primitive::StartCommand => {
                handles.show_everything()?;
                let (input, output, errors) = processes.start(text(0)?)?;
                let ends = [(None, Some(input)), (Some(output), None), (Some(errors), None)];
                ends.map(|(source, sink)| handles.adopt(source, sink)).to_vec().into()
            }
            Primitive::ConnectCommand => {
                handles.show_everything()?;
                let (input, output) = processes.connect(text(0)?)?;
                handles.adopt(Some(output), Some(input)).into()
            }
            Primitive::ExitProcess => return Err(Stop::Exit(int(0)? as i32)),
            Primitive::SleepSeconds => {
                handles.flush_before_waiting()?;
                std::thread::sleep(Duration::from_secs(int(0)?.max(0) as u64));
                Datum::Unit
            }

            Primitive::ProcessorTime => (platform::processor_time().as_millis() as i64).into(),
            Primitive::ElapsedTime => (self.start.elapsed().as_millis() as i64).into(),
            Primitive::ClockTime => seconds_since_epoch(SystemTime::now()).into(),
            Primitive::ZoneOffset => {
                let setting = processes.variable(OsStr::new("TZ"));
                zones::offset(setting.as_deref().map(OsStr::to_string_lossy).as_deref(), int(0)?).into()
            }
            _ => return Err(misuse()),
        })
    }
}

fn seconds_since_epoch(time: SystemTime) -> i64 {
    match time.duration_since(SystemTime::UNIX_EPOCH) {
        Ok(after) => after.as_secs() as i64,
        Err(before) => -(before.duration().as_secs() as i64),
    }
}

impl From<()> for Datum {
    fn from((): ()) -> Datum {
        Datum::Unit
    }
}

impl From<bool> for Datum {
    fn from(truth: bool) -> Datum {
        Datum::Bool(truth)
    }
}

impl From<i64> for Datum {
    fn from(number: i64) -> Datum {
        Datum::Int(number)
    }
}

impl From<String> for Datum {
    fn from(text: String) -> Datum {
        Datum::Text(text)
    }
}

impl From<OsString> for Datum {
    fn from(name: OsString) -> Datum {
        Datum::Name(name)
    }
}

impl<Item: Into<Datum>> From<Vec<Item>> for Datum {
    fn from(items: Vec<Item>) -> Datum {
        Datum::List(items.into_iter().map(Into::into).collect())
    }
}
