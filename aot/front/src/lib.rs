//! The front end: from Curry source to Core.
//!
//! It does no I/O of its own. Sources arrive through a [`Loader`], and the base library is built in.

mod derive;
mod diagnostic;
mod syntax;

pub use diagnostic::{Diagnostic, Severity};
use tadka_core::Program;

/// The contents of a source file.
#[derive(Clone, Debug)]
pub struct Source {
    /// The path that messages show. One that ends in `.lcurry` marks a literate file.
    pub path: String,
    pub bytes: Vec<u8>,
}

/// Finds the modules that a program imports.
pub trait Loader {
    /// The source of a module such as `Data.Map`, or `None` if there is none, or why it cannot be read.
    /// The base library serves a module that the loader lacks. The loader is never asked for `Prelude`.
    fn load(&mut self, module: &str) -> Result<Option<Source>, String>;
}

/// What to compile.
#[derive(Clone, Debug)]
pub enum Goal {
    /// A top-level function of a file, usually `main`.
    Function { file: Source, name: String },
    /// An expression, perhaps with `where x, y free`. All of the file's top level and imports are in scope.
    Expression { file: Option<Source>, text: String },
}

/// Settings that hold for every module.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Warning switches without their `-W`, such as `none` or `no-overlapping`. A module's own pragma comes after them.
    pub warnings: Vec<String>,
}

/// The result of [`compile`].
#[derive(Debug)]
pub struct Compiled {
    /// Only what the entry reaches.
    pub program: Program,
    /// Warnings about the goal's own file.
    pub warnings: Vec<Diagnostic>,
}

/// Compiles a goal to Core. On failure, the diagnostics hold at least one error.
pub fn compile(_goal: Goal, _loader: &mut dyn Loader, _options: &Options) -> Result<Compiled, Vec<Diagnostic>> {
    Err(vec![Diagnostic::plain("this build cannot compile Curry")])
}

/// The errors in a file and its imports, and the warnings about the file.
pub fn check(_file: Source, _loader: &mut dyn Loader, _options: &Options) -> Vec<Diagnostic> {
    vec![Diagnostic::plain("this build cannot check Curry")]
}

/// The errors in the whole base library, which other calls check only as far as they use it.
pub fn check_base() -> Vec<Diagnostic> {
    vec![Diagnostic::plain("this build cannot check Curry")]
}
