//! Runs Curry from Rust: load an artifact, call a function that it exports, and take its answers one by one.
//!
//! `tadka build --export NAME,... PROGRAM -o OUT` writes such an artifact, and `Program::compile` makes one in memory.
//!
//! ```
//! use tadka::{Limits, Program, Term};
//!
//! let source = "
//! split :: String -> (String, String)
//! split word | front ++ back =:= word && not (null front) = (shout front, back) where front, back free
//!
//! shout :: String -> String
//! shout external
//! ";
//! let mut program = Program::compile("Words.curry", source, &["split"])?;
//! program.set_limits(Limits { max_steps: Some(100_000), ..Limits::default() });
//! program.define("shout", |arguments| match arguments {
//!     [Term::String(text)] => Ok(text.to_uppercase().into()),
//!     _ => Err("`shout` needs some text".into()),
//! });
//!
//! let mut answers = program.call("split", &["abc".into()]);
//! assert_eq!(answers.next(), Some(Ok(Term::Tuple(vec!["A".into(), "bc".into()]))));
//! assert_eq!(answers.count(), 2);
//! # Ok::<(), tadka::Error>(())
//! ```
//!
//! [`Program::call_with`] takes `&self`, so several threads can call one program. Its [`CallOptions`] choose the order of the
//! search and the standard streams, and let another thread cancel the call.
//!
//! | Feature | Adds |
//! |---|---|
//! | `native` | the compiling of hot code to machine code |
//! | `compiler` | `Program::compile` |
//! | `serde` | `to_term` and `from_term` |
//! | `runner` | the `tadka-run` command |
//! | `cli` | the `tadka` command, `runner` and `compiler` |
//!
//! All are on by default. With none, the crate loads artifacts and interprets them.
//!
//! This crate is the whole of Tadka's stable Rust interface. The `tadka-*` crates that it is built from are internal.

#![forbid(unsafe_code)]

mod calls;
#[cfg(feature = "serde")]
mod convert;
#[doc(hidden)]
pub mod internal;

pub use calls::{Answers, CallOptions, Canceller, Order};
#[cfg(feature = "serde")]
pub use convert::{from_term, to_term};
pub use tadka_vm::Term;

use calls::Surroundings;
use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use tadka_format::interface::{Interface, Signature};
use tadka_format::{Artifact, LoadError};
use tadka_vm::{Conversion, HostFunctions, Library, Options, Outcome, System};

/// Why a program could not be loaded, or a call could not go on. Each text is a whole message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The source has errors, or the artifact cannot be read or does not pass the verifier. From
    /// [`Program::call_with`], the call does not fit the artifact's exports.
    Refused(String),
    /// The program raised an error and did not catch it.
    Raised(String),
    Limit(String),
    /// The program called `exitWith`.
    Exit(i32),
    /// The call's [`Canceller`] has ended it.
    Cancelled,
    /// A Rust value has no form as a term, or a term does not fit a Rust type.
    Conversion(String),
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Refused(message) | Error::Raised(message) | Error::Limit(message) | Error::Conversion(message) => {
                out.write_str(message)
            }
            Error::Cancelled => out.write_str("the call was cancelled"),
            Error::Exit(code) => write!(out, "the program ended with code {code}"),
        }
    }
}

impl std::error::Error for Error {}

/// What one call may use, over all of its answers. The default is half of the memory for the heap, and a third
/// of it or 1 GiB for the stack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    /// In bytes.
    pub max_heap: Option<u64>,
    /// In bytes.
    pub max_stack: Option<u64>,
    /// Calls, evaluations of thunks, turns of loops and failures.
    pub max_steps: Option<u64>,
    /// Counted from the call. It is looked at between steps, so it does not cut short a wait or one huge multiplication.
    pub timeout: Option<Duration>,
    /// Allows no files, processes, network or environment.
    pub sandbox: bool,
}

impl Limits {
    fn options(self) -> Options {
        let Limits { max_heap, max_stack, max_steps, timeout, sandbox: _ } = self;
        Options { max_heap, max_stack, max_steps, timeout, ..Options::default() }
    }
}

/// A verified program. Each call has a fresh heap, but the machine code that one has made serves the next.
pub struct Program {
    library: Arc<Library>,
    limits: Limits,
    functions: HostFunctions,
    /// Those of [`Program::call`].
    surroundings: Surroundings,
}

impl Program {
    /// Reads an artifact into memory.
    pub fn load(path: impl AsRef<Path>) -> Result<Program, Error> {
        let refusal = |cause| Error::Refused(format!("cannot read `{}`: {cause}", path.as_ref().display()));
        Program::from_bytes(std::fs::read(&path).map_err(refusal)?)
    }

    pub fn from_bytes(bytes: Vec<u8>) -> Result<Program, Error> {
        Program::verified(Artifact::from_bytes(bytes))
    }

    /// Compiles a module, and exports these functions of it. Imports are looked for beside `path`, which need not exist.
    #[cfg(feature = "compiler")]
    pub fn compile(path: &str, source: &str, exports: &[&str]) -> Result<Program, Error> {
        let file = tadka_aot::Source { path: path.into(), bytes: source.into() };
        let goal = tadka_aot::Goal::Exports { file, names: exports.iter().map(|&name| name.into()).collect() };
        let artifact = internal::compile(goal, &tadka_aot::Options::default()).map_err(|diagnostics| {
            Error::Refused(diagnostics.iter().map(|diagnostic| diagnostic.render(false)).collect::<Vec<_>>().join("\n"))
        })?;
        Program::verified(Ok(artifact))
    }

    fn verified(loaded: Result<Artifact, LoadError>) -> Result<Program, Error> {
        let artifact =
            loaded.and_then(internal::fully_verified).map_err(|reason| Error::Refused(reason.to_string()))?;
        let (library, limits) = (Library::new(artifact), Limits::default());
        Ok(Program { library, limits, functions: HostFunctions::default(), surroundings: Surroundings::default() })
    }

    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// The name and the type of each export, such as `Int -> IO [Int]`, in the order of the names. An artifact of version 1
    /// records none.
    pub fn exports(&self) -> impl Iterator<Item = (&str, String)> {
        self.signatures(|interface| &interface.exports)
    }

    /// The same for the `external` operations that the program can reach, and Tadka does not have.
    pub fn host_functions(&self) -> impl Iterator<Item = (&str, String)> {
        self.signatures(|interface| &interface.host_functions)
    }

    fn signatures(&self, select: fn(&Interface) -> &[Signature]) -> impl Iterator<Item = (&str, String)> {
        self.library.artifact().interface().into_iter().flat_map(move |interface| {
            select(interface).iter().map(|signature| (signature.name.as_str(), interface.show_type(signature)))
        })
    }

    /// Supplies the program's `name external`. The function gets normal forms. Its error becomes an `IOError`, as does a
    /// result that does not fit the declared type.
    ///
    /// Unless the declared result is an `IO` action, it should have no effect, since when it runs is not fixed.
    /// If it panics, the call ends, and the panic goes on from [`Answers::next`].
    ///
    /// Calls on several threads take turns in the function, so it must not lead back to itself through another call.
    pub fn define(&mut self, name: &str, function: impl FnMut(&[Term]) -> Result<Term, String> + Send + 'static) {
        let function = Mutex::new(function);
        self.define_shared(name, move |arguments| function.lock().unwrap_or_else(PoisonError::into_inner)(arguments));
    }

    /// The same, for a function that several calls may be in at once.
    pub fn define_shared(
        &mut self,
        name: &str,
        function: impl Fn(&[Term]) -> Result<Term, String> + Send + Sync + 'static,
    ) {
        Arc::make_mut(&mut self.functions).insert(name.into(), Arc::new(function));
    }

    /// The answers of an exported function, depth first, each computed when it is asked for. An `IO` action is run.
    ///
    /// It uses the process's standard streams. The handles and the environment that it leaves are there for the next `call`.
    ///
    /// A call that does not fit the function's type gives one [`Error::Raised`]. An artifact of version 1 records no
    /// types, so there wrong arguments give an error, no answer or a wrong one.
    pub fn call(&mut self, name: &str, arguments: &[Term]) -> Answers<'_> {
        let kept = self.surroundings.lock().unwrap_or_else(PoisonError::into_inner).take();
        let mut system = kept.unwrap_or_else(|| System::standard(Vec::new()));
        system.set_sandboxed(self.limits.sandbox);
        system.supply(self.functions.clone(), Conversion::Plain);
        let mut call = self.library.call(self.limits.options(), system, name, arguments);
        let refusal = call.take_refusal().map(|outcome| match outcome {
            Outcome::Refused(message) if self.library.artifact().names().has_exports => Error::Raised(message),
            other => Error::of(other),
        });
        Answers::new(call, refusal, Some(self.surroundings.clone()))
    }

    /// Starts a call that shares nothing with others, so that any number can be open at once, on any threads.
    ///
    /// One that does not fit the function's type is [`Error::Refused`]. In its answers and in the arguments of its host
    /// functions, an empty `String` is a [`Term::String`] wherever the recorded type says so.
    ///
    /// ```
    /// use tadka::{CallOptions, Program};
    ///
    /// let program = Program::compile("Echo.curry", "echo = getLine >>= putStr . reverse", &["echo"])?;
    /// let mut answers = program.call_with("echo", &[], &CallOptions::new().input("stressed").capture_output())?;
    /// answers.next().transpose()?;
    /// assert_eq!(answers.take_output(), b"desserts");
    /// # Ok::<(), tadka::Error>(())
    /// ```
    pub fn call_with(&self, name: &str, arguments: &[Term], options: &CallOptions) -> Result<Answers<'static>, Error> {
        let (machine_options, mut system) = options.prepare(self.limits);
        system.supply(self.functions.clone(), options.conversion);
        let mut call = self.library.call(machine_options, system, name, arguments);
        call.take_refusal().map_or_else(|| Ok(Answers::new(call, None, None)), |outcome| Err(Error::of(outcome)))
    }
}
