//! The world outside the machine: files, clocks, memory and threads. The rooms above reach it only through [`Host`].

mod data;
mod pages;
mod system;
mod term;
pub(crate) mod typing;
mod utf8;

pub use data::{Datum, Stop};
pub use pages::{PageSource, Pages};
pub use system::{Blocking, Stream, Streams, System, Watch, process};
pub(crate) use system::{Outlet, codes_of_name, name_from_codes};
pub use term::{Conversion, DEEPEST, HostFunction, HostFunctions, Term, map_parts};
pub use utf8::decode_char;

use std::time::Duration;
use tadka_format::Primitive;

/// Gives the time since some fixed moment. It never goes back, and all threads read the same.
pub type Clock = fn() -> Duration;

/// The work of one thread of a search. It is given a host of its own.
pub type Job<'run> = Box<dyn FnOnce(&mut dyn Host) + Send + 'run>;

/// What the thread that starts the jobs does while they run. If not all could start, it is told why.
pub type Meanwhile<'run> = dyn FnMut(&mut dyn Host, Result<(), String>) + 'run;

/// All that a program can reach outside itself, and all that the machine needs to run it. [`System`] is the host of an
/// operating system. The defaults are those of a host that has none, and any later method will have one.
pub trait Host: 'static {
    /// Runs a primitive that the machine does not run itself. A result of any length is given up once it would take more
    /// list cells than `most_cells`.
    fn call(&mut self, primitive: Primitive, operands: &[Datum], most_cells: usize) -> Result<Datum, Stop>;

    /// Writes an answer and a newline.
    fn write_answer(&mut self, answer: &str) -> Result<(), Stop>;

    fn clock(&self) -> Clock;

    /// A run of the program with this name begins.
    fn start(&mut self, _program_name: &str) {}

    /// The primitive `putChar`, which is so frequent that a host may want a short way for it.
    fn put_char(&mut self, handle: i64, code: u32) -> Result<(), Stop> {
        self.call(Primitive::PutChar, &[Datum::Int(handle), Datum::Char(code)], 0).map(|_| ())
    }

    /// The buffer of a handle, if the machine may fill it without calling [`Host::put_char`]. Only [`System`] has any.
    #[doc(hidden)]
    fn outlet(&mut self, _handle: i64) -> Option<Outlet> {
        None
    }

    /// The result of `getByteLine`, if it has arrived whole and has at most so many bytes. Only [`System`] has any.
    #[doc(hidden)]
    fn take_line(&mut self, _handle: i64, _longest: usize) -> Option<&[u8]> {
        None
    }

    /// The function that an embedding program supplies for an `external` declaration.
    fn function(&mut self, _name: &str) -> Option<&mut HostFunction> {
        None
    }

    /// How its terms are fitted to the types of exports and host functions.
    fn conversion(&self) -> Conversion {
        Conversion::Plain
    }

    /// Writes a line of a trace. One that cannot be written does not stop the program.
    fn write_trace(&mut self, _line: &str) {}

    /// Replaces the line that shows the progress of a search, or with an empty text erases it.
    fn show_progress(&mut self, _line: &str) {}

    /// Sends all that has been written.
    fn flush(&mut self) -> Result<(), Stop> {
        Ok(())
    }

    /// Whether a handle writes a draft, which has not replaced its file yet. See Note [Rewriting a file].
    fn is_draft(&self, _handle: i64) -> bool {
        false
    }

    /// If the handle is a draft, puts its text in its file.
    fn commit(&mut self, _handle: i64) -> Result<(), Stop> {
        Ok(())
    }

    /// If the handle is a draft, closes it and leaves its file as it was.
    fn discard(&mut self, _handle: i64) {}

    /// Where large heaps and stacks come from.
    fn page_source(&self) -> PageSource {
        Pages::allocate
    }

    /// The bytes of memory that there are to share with others. Asking may take time.
    fn memory_size(&self) -> Option<u64> {
        None
    }

    /// The most bytes that may be mapped, whether they are touched or not.
    fn address_limit(&self) -> Option<u64> {
        None
    }

    /// The run may go on for long with no other call of the host.
    fn expect_delay(&self) {}

    /// Starts each job on a thread, calls `meanwhile` once, and waits for the jobs. A host with no threads does nothing.
    fn run_jobs(&mut self, _jobs: Vec<Job<'_>>, _meanwhile: &mut Meanwhile<'_>) {}

    /// Does work on a thread that may outlive the run, or at once if there are no threads. It drops the work if it cannot.
    fn run_in_background(&self, work: Box<dyn FnOnce() + Send>) {
        work();
    }
}
