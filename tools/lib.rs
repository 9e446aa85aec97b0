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
//! | Feature | Adds |
//! |---|---|
//! | `native` | the compiling of hot code to machine code |
//! | `compiler` | `Program::compile` |
//! | `cli` | the `tadka` command, and `compiler` |
//!
//! All three are on by default. With none, the crate loads artifacts and interprets them.
//!
//! This crate is the whole of Tadka's stable Rust interface. The `tadka-*` crates that it is built from are internal.

#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod internal;

pub use tadka_vm::Term;

use internal::Instance;
use std::fmt;
use std::path::Path;
use std::time::Duration;
use tadka_format::{Artifact, LoadError};
use tadka_vm::{Options, Outcome};

/// Why a program could not be loaded, or a call could not go on. Each text is a whole message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The source has errors, or the artifact cannot be read or does not pass the verifier.
    Refused(String),
    /// The program raised an error and did not catch it.
    Raised(String),
    Limit(String),
    /// The program called `exitWith`.
    Exit(i32),
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Refused(message) | Error::Raised(message) | Error::Limit(message) => out.write_str(message),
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
    /// Allows no files, processes or environment.
    pub sandbox: bool,
}

/// A verified program. It uses the process's standard streams.
pub struct Program(Instance);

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
        Ok(Program(Instance::new(artifact, Vec::new())))
    }

    pub fn set_limits(&mut self, limits: Limits) {
        let Limits { max_heap, max_stack, max_steps, timeout, sandbox } = limits;
        self.0.options = Options { max_heap, max_stack, max_steps, timeout, ..Options::default() };
        self.0.system.set_sandboxed(sandbox);
    }

    /// Supplies the program's `name external`. The function gets normal forms, and its error becomes an `IOError`.
    ///
    /// Unless the declared result is an `IO` action, it should have no effect, since when it runs is not fixed.
    /// If it panics, the call ends, and the panic goes on from [`Answers::next`].
    pub fn define(&mut self, name: &str, function: impl FnMut(&[Term]) -> Result<Term, String> + Send + 'static) {
        self.0.system.define(name, Box::new(function));
    }

    /// The answers of an exported function, depth first, each computed when it is asked for. An `IO` action is run.
    ///
    /// A call that does not fit the function's type gives one [`Error::Raised`]. An artifact of version 1 records no
    /// types, so there wrong arguments give an error, no answer or a wrong one.
    pub fn call(&mut self, name: &str, arguments: &[Term]) -> Answers<'_> {
        let has_exports = self.0.artifact.names().has_exports;
        Answers(self.0.call(name, arguments), has_exports)
    }
}

/// The answers of one call. An error is the last item.
pub struct Answers<'program>(tadka_vm::Answers<'program>, bool);

impl Iterator for Answers<'_> {
    type Item = Result<Term, Error>;

    fn next(&mut self) -> Option<Result<Term, Error>> {
        Some(self.0.next()?.map_err(|outcome| match outcome {
            Outcome::Limit(message) => Error::Limit(message),
            Outcome::Exit(code) => Error::Exit(code),
            Outcome::Refused(message) if self.1 => Error::Raised(message),
            Outcome::Refused(message) => Error::Refused(message),
            Outcome::Error(message) => Error::Raised(message),
            _ => Error::Raised("nothing reads standard output any more".into()),
        }))
    }
}
