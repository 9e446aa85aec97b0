//! How to make one call, and its answers.

use crate::{Error, Limits, Term};
use std::ffi::OsString;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use tadka_vm::{Call, Conversion, Options, Outcome, Strategy, Stream, Streams, System, Watch};

/// The bytes of each stream that a call may capture, where its heap has no limit.
const MOST_CAPTURED: u64 = 1 << 30;

/// The order in which a call searches for answers. An `IO` action always runs depth first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    #[default]
    DepthFirst,
    BreadthFirst,
    IterativeDeepening,
    /// Also gets past a branch that loops.
    Fair,
}

/// Ends calls from another thread. Its clones are the same switch, which stays on.
#[derive(Clone, Debug, Default)]
pub struct Canceller(Arc<AtomicBool>);

impl Canceller {
    pub fn new() -> Canceller {
        Canceller::default()
    }

    /// Each call that has this canceller ends soon, with [`Error::Cancelled`]. It is not ended inside a host function, or
    /// while it waits for another process to end or to read.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The settings of [`Program::call_with`](crate::Program::call_with). One may serve many calls.
#[derive(Clone)]
pub struct CallOptions {
    limits: Option<Limits>,
    order: Order,
    input: Option<Arc<[u8]>>,
    arguments: Vec<OsString>,
    captures_output: bool,
    canceller: Option<Canceller>,
    pub(crate) conversion: Conversion,
    pub(crate) heartbeat: Option<Arc<dyn Fn() + Send + Sync>>,
}

impl Default for CallOptions {
    fn default() -> CallOptions {
        CallOptions {
            limits: None,
            order: Order::DepthFirst,
            input: None,
            arguments: Vec::new(),
            captures_output: false,
            canceller: None,
            conversion: Conversion::Typed,
            heartbeat: None,
        }
    }
}

impl CallOptions {
    /// Depth first, within the program's limits, on the process's standard streams, and with no arguments.
    pub fn new() -> CallOptions {
        CallOptions::default()
    }

    /// These hold in the place of the program's.
    pub fn limits(self, limits: Limits) -> CallOptions {
        CallOptions { limits: Some(limits), ..self }
    }

    pub fn order(self, order: Order) -> CallOptions {
        CallOptions { order, ..self }
    }

    /// All that the call can read from standard input.
    pub fn input(self, input: impl AsRef<[u8]>) -> CallOptions {
        CallOptions { input: Some(input.as_ref().into()), ..self }
    }

    /// What `getArgs` gives.
    pub fn arguments(self, arguments: impl IntoIterator<Item: Into<OsString>>) -> CallOptions {
        CallOptions { arguments: arguments.into_iter().map(Into::into).collect(), ..self }
    }

    /// Keeps standard output and standard error for [`Answers::take_output`] and [`Answers::take_errors`].
    ///
    /// What has not been taken of each must fit in [`Limits::max_heap`], or else in 1 GiB. The processes that the call
    /// starts still write to the real streams.
    pub fn capture_output(self) -> CallOptions {
        CallOptions { captures_output: true, ..self }
    }

    pub fn canceller(self, canceller: &Canceller) -> CallOptions {
        CallOptions { canceller: Some(canceller.clone()), ..self }
    }

    /// The machine's options and the surroundings of a call, in a program that has these limits.
    pub(crate) fn prepare(&self, limits: Limits) -> (Options, System) {
        let limits = self.limits.unwrap_or(limits);
        let strategy = match self.order {
            Order::DepthFirst => Strategy::DepthFirst,
            Order::BreadthFirst => Strategy::BreadthFirst,
            Order::IterativeDeepening => Strategy::IterativeDeepening,
            Order::Fair => Strategy::Fair,
        };
        let most_captured = usize::try_from(limits.max_heap.unwrap_or(MOST_CAPTURED)).unwrap_or(usize::MAX);
        let most_captured = self.captures_output.then_some(most_captured);
        let streams = Streams { input: self.input.clone(), shares_input: true, most_captured };
        let mut system = System::new(streams, self.arguments.clone());
        system.set_sandboxed(limits.sandbox);
        let interrupt = self.canceller.clone().map(|canceller| canceller.0);
        if let Some(interrupt) = interrupt.clone() {
            system.set_watch(Watch { interrupt, heartbeat: self.heartbeat.clone() });
        }
        (Options { strategy, interrupt, ..limits.options() }, system)
    }
}

/// Where a program keeps the surroundings that outlast its calls, while no call has them.
pub(crate) type Surroundings = Arc<Mutex<Option<System>>>;

/// The answers of one call. An error is the last item.
pub struct Answers<'program> {
    running: Running,
    program: PhantomData<&'program ()>,
}

struct Running {
    call: Call,
    /// It is the only item.
    refusal: Option<Error>,
    /// Where the call's surroundings go at its end.
    home: Option<Surroundings>,
}

impl Answers<'_> {
    pub(crate) fn new(call: Call, refusal: Option<Error>, home: Option<Surroundings>) -> Self {
        Answers { running: Running { call, refusal, home }, program: PhantomData }
    }

    /// What the call has written to standard output since the last time, if it [captures](CallOptions::capture_output) that.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.running.call.system().take_captured(Stream::Output)
    }

    /// The same for standard error.
    pub fn take_errors(&mut self) -> Vec<u8> {
        self.running.call.system().take_captured(Stream::Errors)
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Term, Error>;

    fn next(&mut self) -> Option<Result<Term, Error>> {
        let Running { call, refusal, .. } = &mut self.running;
        refusal.take().map(Err).or_else(|| Some(call.next()?.map_err(Error::of)))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(home) = &self.home {
            let system = std::mem::replace(self.call.system(), System::standard(Vec::new()));
            *home.lock().unwrap_or_else(PoisonError::into_inner) = Some(system);
        }
    }
}

impl Error {
    pub(crate) fn of(outcome: Outcome) -> Error {
        match outcome {
            Outcome::Limit(message) => Error::Limit(message),
            Outcome::Exit(code) => Error::Exit(code),
            Outcome::Refused(message) => Error::Refused(message),
            Outcome::Error(message) => Error::Raised(message),
            Outcome::Interrupted(_) => Error::Cancelled,
            _ => Error::Raised("nothing reads standard output any more".into()),
        }
    }
}
