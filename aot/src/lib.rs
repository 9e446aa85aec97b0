//! The compiler's pipeline: files in, artifact out.

#![forbid(unsafe_code)]

mod derivation;
mod documentation;
mod editor;
mod prompt;
mod sources;
mod stack;
mod translation;
mod workspace;

pub use documentation::document;
pub use editor::{Editor, with_editor};
pub use prompt::{Entry, Prompt};
pub use sources::{Import, ReadFile, read_source};
pub use stack::{STACK_OVERFLOW, stack_in_use};
pub use tadka_core::{Options as Optimization, PASSES};
pub use tadka_front::analysis;
pub use tadka_front::documentation as reference;
pub use tadka_front::library_copies;
pub use tadka_front::{AbstractForm, FlatForm, Macros, PreprocessorCall, Preprocessors, Root, Target};
pub use tadka_front::{Branch, Diagnostic, Goal, Input, Kept, Property, Query, Severity, Source, Survey, Trace};
pub use tadka_front::{Code, Edit, Fix, Place, Position};
pub use translation::{Loaded, translate};
pub use workspace::Workspace;

use sources::{Files, SearchPath};
use stack::on_large_stack;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use tadka_format::{Artifact, LoadError};
use tadka_front::{Compiled, Driver, Preprocessing, Room};

/// How to compile.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Where to look for imports after the program's own folder.
    pub import_folders: Vec<PathBuf>,
    /// The names and texts of modules that have no file. A file of the same name comes first.
    pub generated_modules: Vec<(String, String)>,
    /// Gives the files of imports, on a host that has no file system.
    pub read_file: Option<ReadFile>,
    /// Runs the programs that modules name with `--pgmF`. With none, such a module is an error.
    pub preprocessors: Option<Arc<dyn Preprocessors>>,
    /// Warning switches without their `-W`.
    pub warnings: Vec<String>,
    pub optimization: Optimization,
    /// Whether to leave function names and source places out of the artifact.
    pub strip: bool,
    /// What the program is to report while it runs. A traced program is not optimized.
    pub trace: Option<Trace>,
    /// If there are any, the only functions that are traced.
    pub traced: Vec<String>,
    /// Whether each branch of a choice in the user's code tells an observer what it is.
    pub labels_branches: bool,
    /// The `external` operations that a plugin will supply when the program runs.
    pub externals: Vec<String>,
    /// The function whose rewrites are shown on standard error, each with the code before and after.
    pub derivation: Option<String>,
}

/// A form of the program that has a text for readers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// As the front end leaves it.
    Core,
    OptimizedCore,
    Mil,
    Bytecode,
}

/// A part of a build, after the front end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    OptimizingCore,
    OptimizingMil,
    Emitting,
}

/// Where to tell of each step as it begins, if anywhere.
#[derive(Default)]
pub struct Steps(pub Option<Sender<Step>>);

impl Steps {
    fn begin(&self, step: Step) {
        if let Some(watcher) = &self.0 {
            _ = watcher.send(step);
        }
    }
}

/// The result of [`build`].
#[derive(Debug)]
pub struct Built {
    pub artifact: Vec<u8>,
    pub warnings: Vec<Diagnostic>,
    /// Those that [`Goal::Properties`] found.
    pub properties: Vec<Property>,
    pub survey: Survey,
}

impl Built {
    /// Verifies all of the artifact. Loading leaves most functions until their first call, which is too late for a
    /// file that will be kept.
    pub fn verify(&self) -> Result<(), Vec<Diagnostic>> {
        Artifact::from_bytes(self.artifact.clone()).and_then(|artifact| artifact.verify_all()).map_err(miscompiled)
    }
}

/// Compiles a goal to the bytes of an artifact. On failure, the diagnostics hold at least one error.
pub fn build(goal: Goal, options: &Options) -> Result<Built, Vec<Diagnostic>> {
    on_large_stack(|room| {
        let mut files = Files::default();
        let mut search_path = files.search_path(goal.file(), options);
        build_with(goal, None, &mut search_path, options, room, &Steps::default())
    })
}

/// What a text at the prompt is, and whether its only fault is that it ends.
pub fn classify(text: &str) -> (Input, bool) {
    on_large_stack(|_| Ok(tadka_front::classify(text))).unwrap_or((Input::Expression, false))
}

/// The text of a goal at one stage.
pub fn dump(goal: Goal, stage: Stage, options: &Options) -> Result<String, Vec<Diagnostic>> {
    on_large_stack(|room| {
        let (mut files, steps) = (Files::default(), &Steps::default());
        let search_path = &mut files.search_path(goal.file(), options);
        Ok(match stage {
            Stage::Core => to_core(goal, None, search_path, options, room)?.program.to_string(),
            Stage::OptimizedCore => {
                let mut program = to_core(goal, None, search_path, options, room)?.program;
                derivation::show_core(&program, &options.optimization, options.derivation.as_deref())?;
                tadka_core::optimize(&mut program, &options.optimization);
                program.to_string()
            }
            Stage::Mil => to_mil(goal, None, search_path, options, room, steps)?.0.to_string(),
            Stage::Bytecode => {
                let bytes = build_with(goal, None, search_path, options, room, steps)?.artifact;
                tadka_format::disassemble(&Artifact::from_bytes(bytes).map_err(miscompiled)?)
            }
        })
    })
}

/// With no driver, one is made for this goal alone.
fn build_with(
    goal: Goal,
    driver: Option<&mut Driver>,
    search_path: &mut SearchPath,
    options: &Options,
    room: Room,
    steps: &Steps,
) -> Result<Built, Vec<Diagnostic>> {
    let (module, warnings, properties, survey) = to_mil(goal, driver, search_path, options, room, steps)?;
    Ok(Built { artifact: emit(module, options, steps)?, warnings, properties, survey })
}

fn front_options(options: &Options, room: Room) -> tadka_front::Options {
    tadka_front::Options {
        warnings: options.warnings.clone(),
        trace: options.trace,
        traced: options.traced.clone(),
        labels_branches: options.labels_branches,
        externals: options.externals.clone(),
        preprocessing: options
            .preprocessors
            .clone()
            .map(|preprocessors| Preprocessing { preprocessors, import_folders: options.import_folders.clone() }),
        room,
    }
}

fn to_core(
    goal: Goal,
    driver: Option<&mut Driver>,
    search_path: &mut SearchPath,
    options: &Options,
    room: Room,
) -> Result<Compiled, Vec<Diagnostic>> {
    if let Some(file) = goal.file().filter(|file| is_mil(file)) {
        return Err(refusal(format!("`{}` is MIL, but Curry is needed", file.path)));
    }
    driver.unwrap_or(&mut Driver::default()).compile(goal, search_path, &front_options(options, room))
}

fn is_mil(file: &Source) -> bool {
    file.path.ends_with(".mil")
}

fn parse_mil(file: &Source) -> Result<tadka_mil::Module, Vec<Diagnostic>> {
    let name = Path::new(&file.path).file_name().unwrap_or_default().to_string_lossy();
    tadka_mil::parse(&name, &String::from_utf8_lossy(&file.bytes))
        .map_err(|fault| refusal(format!("{}:{}: {}", file.path, fault.line, fault.message)))
}

/// The optimized MIL of a goal, the warnings, and what it has for tests.
type Lowered = (tadka_mil::Module, Vec<Diagnostic>, Vec<Property>, Survey);

fn to_mil(
    goal: Goal,
    driver: Option<&mut Driver>,
    search_path: &mut SearchPath,
    options: &Options,
    room: Room,
    steps: &Steps,
) -> Result<Lowered, Vec<Diagnostic>> {
    if let Goal::Function { file, .. } = &goal
        && is_mil(file)
    {
        let mut module = parse_mil(file)?;
        derivation::show_mil(&module, &options.optimization, options.derivation.as_deref())?;
        tadka_mil::optimize(&mut module, &mut tadka_core::Engine::new(&options.optimization));
        return Ok((module, Vec::new(), Vec::new(), Survey::default()));
    }
    let is_for_tests = matches!(goal, Goal::Properties { .. });
    let Compiled { program, warnings, properties, survey } = to_core(goal, driver, search_path, options, room)?;
    let mut options = options.clone();
    if is_for_tests && properties.is_empty() {
        // This runner is never run.
        options.optimization.level = 0;
    }
    let module = optimize(program, &options, steps)?;
    Ok((module, warnings, properties, survey))
}

fn optimize(
    mut program: tadka_core::Program,
    options: &Options,
    steps: &Steps,
) -> Result<tadka_mil::Module, Vec<Diagnostic>> {
    steps.begin(Step::OptimizingCore);
    let level = if options.trace.is_some() { 0 } else { options.optimization.level };
    let optimization = Optimization { level, ..options.optimization.clone() };
    derivation::show_all(&program, &optimization, options.derivation.as_deref())?;
    let mut engine = tadka_core::optimize(&mut program, &optimization);
    steps.begin(Step::OptimizingMil);
    let mut module = tadka_mil::lower(&program);
    drop(program);
    tadka_mil::optimize(&mut module, &mut engine);
    Ok(module)
}

fn emit(mut module: tadka_mil::Module, options: &Options, steps: &Steps) -> Result<Vec<u8>, Vec<Diagnostic>> {
    steps.begin(Step::Emitting);
    if !options.strip {
        tadka_mil::separate_call_sites(&mut module);
    }
    tadka_mil::emit(&module, options.strip).map_err(refusal)
}

fn refusal(reason: impl ToString) -> Vec<Diagnostic> {
    vec![Diagnostic::plain(&reason.to_string())]
}

fn miscompiled(reason: LoadError) -> Vec<Diagnostic> {
    let message = format!("by a fault of the compiler, Tadka made code that its own verifier refuses: {reason}");
    vec![Diagnostic::plain(&message).help("a lower `-O` level may avoid the fault")]
}

/// The text of a source in the one style, or its syntax errors.
pub fn format(source: Source) -> Result<String, Vec<Diagnostic>> {
    on_large_stack(|_| tadka_front::format(source))
}
