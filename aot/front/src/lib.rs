//! The front end: from Curry source to Core.
//!
//! It does no I/O of its own. Sources arrive through a [`Loader`], and the base library is built in.

#![forbid(unsafe_code)]

mod abstract_curry;
pub mod analysis;
mod contracts;
mod declare;
mod derive;
mod diagnostic;
pub mod documentation;
mod driver;
mod entities;
mod exports;
mod fixes;
mod flat;
mod gaps;
mod infer;
mod interface_file;
mod lint;
mod lower;
mod matching;
mod modules;
mod preprocessing;
mod prompt;
mod recording;
mod resolve;
mod room;
mod session;
mod shown;
mod syntax;
mod tooling;
mod translation;
mod tree;
mod types;
mod wording;

pub use abstract_curry::AbstractForm;
pub use diagnostic::{Code, Diagnostic, Edit, Fix, Severity};
pub use driver::Driver;
pub use flat::FlatForm;
pub use modules::base::copies as library_copies;
pub use modules::closest_name;
pub use preprocessing::{Preprocessing, PreprocessorCall, Preprocessors};
pub use prompt::Prompt;
pub use room::Room;
use std::sync::Arc;
pub use syntax::{Macros, Place, Position, format};
use tadka_core::Program;
pub use tooling::{Branch, Input, Kept, Property, Query, Survey, classify};
pub use translation::{Root, Target, Translated, Translation, translate};

/// The contents of a source file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Source {
    /// The path that messages show. One that ends in `.lcurry` marks a literate file.
    pub path: String,
    pub bytes: Vec<u8>,
}

impl Source {
    /// Whether this is one of the [`library_copies`], which stands for the module that is built in.
    pub fn is_library_copy(&self) -> bool {
        modules::base::is_copy(&self.bytes)
    }

    /// The name of its module, which is that of the file unless there is a header.
    pub fn module_name(&self) -> String {
        let stem = || std::path::Path::new(&self.path).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        self.name_in_header().unwrap_or_else(stem)
    }

    /// The name that the file gives to its module, if it gives one.
    pub fn name_in_header(&self) -> Option<String> {
        let file = syntax::add_text(&mut syntax::SourceMap::default(), self.clone()).ok()?;
        if flat::is_flat(self) { flat::name_in_header(&file) } else { syntax::name_in_header(&file) }
    }
}

/// Finds the modules that a program imports.
pub trait Loader {
    /// The source of a module such as `Data.Map`, or `None` if there is none, or why it cannot be read.
    /// The base library serves a module that the loader lacks. Only [`translate`] asks for `Prelude`.
    fn load(&mut self, module: &str) -> Result<Option<Source>, String>;

    /// The same, for a loader that keeps its sources. A [`Driver`] that has seen one then need not compare its bytes.
    fn share(&mut self, module: &str) -> Result<Option<Arc<Source>>, String> {
        Ok(self.load(module)?.map(Arc::new))
    }
}

/// What to compile.
#[derive(Clone, Debug, Hash)]
pub enum Goal {
    /// A top-level function of a file, usually `main`.
    Function { file: Source, name: String },
    /// An expression, perhaps with `where x, y free`. All of the file's top level and imports are in scope.
    Expression { file: Option<Source>, text: String },
    /// A program that tests one property of a file. See `Test.Prop.Runner`.
    Properties {
        file: Source,
        /// The type of the Prelude that a type variable stands for, where its constraints allow.
        default_type: String,
        /// Whether functions are compared only on total arguments and results.
        is_ground: bool,
        /// Whether the file's `DET` functions keep all the values of their rules.
        ignores_det: bool,
        /// Whether the program records which of the branches in its [`Survey`] it takes.
        marks_rules: bool,
    },
    /// A program that answers one call, from a program that embeds it, of one of these functions.
    /// That program also supplies the external functions that Tadka lacks.
    Exports { file: Source, names: Vec<String> },
}

impl Goal {
    pub fn file(&self) -> Option<&Source> {
        match self {
            Goal::Function { file, .. } | Goal::Properties { file, .. } | Goal::Exports { file, .. } => Some(file),
            Goal::Expression { file, .. } => file.as_ref(),
        }
    }
}

/// Settings that hold for every module.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Warning switches without their `-W`, such as `none` or `no-overlapping`. A module's own pragma comes after them.
    pub warnings: Vec<String>,
    pub trace: Option<Trace>,
    /// If there are any, the only functions that are traced.
    pub traced: Vec<String>,
    /// Whether each branch of a choice in the user's code tells an observer what it is.
    pub labels_branches: bool,
    /// The `external` operations that the host will supply, though the goal exports nothing.
    pub externals: Vec<String>,
    /// With none, a module that needs a preprocessor is an error.
    pub preprocessing: Option<Preprocessing>,
    pub room: Room,
}

/// What a program reports on standard error while it runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trace {
    /// Each call that matches no rule.
    Failures,
    /// Each call of the program's own functions, and those of them that match no rule.
    Calls,
    /// The same, but the calls go to an observer of the run, with their callers and their results.
    CallTree,
    /// Only those, with the source of each rule that applies.
    Rules,
}

/// The result of [`compile`].
#[derive(Debug)]
pub struct Compiled {
    /// Only what the entry reaches.
    pub program: Program,
    /// Warnings about the goal's own file.
    pub warnings: Vec<Diagnostic>,
    /// Those that [`Goal::Properties`] found.
    pub properties: Vec<Property>,
    pub survey: Survey,
}

/// [`Driver::compile`] for one program.
pub fn compile(goal: Goal, loader: &mut dyn Loader, options: &Options) -> Result<Compiled, Vec<Diagnostic>> {
    Driver::default().compile(goal, loader, options)
}

/// [`Driver::check`] for one file.
pub fn check(file: Source, loader: &mut dyn Loader, options: &Options) -> Vec<Diagnostic> {
    Driver::default().check(file, loader, options)
}

/// The errors in the whole base library, which other calls check only as far as they use it.
pub fn check_base() -> Vec<Diagnostic> {
    Driver::default().attempt(&Options::default(), Driver::check_base).err().unwrap_or_default()
}
