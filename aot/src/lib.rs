//! The compiler's pipeline: files in, artifact out.

#![forbid(unsafe_code)]

mod sources;
mod stack;

pub use sources::read_source;
pub use stack::{STACK_OVERFLOW, stack_in_use};
pub use tadka_core::{Options as Optimization, PASSES};
pub use tadka_front::{Diagnostic, Goal, Input, Prompt, Property, Query, Severity, Source, Trace};

use sources::SearchPath;
use stack::on_large_stack;
use std::path::{Path, PathBuf};
use tadka_format::{Artifact, LoadError};
use tadka_front::Room;

/// How to compile.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Where to look for imports after the program's own folder.
    pub import_folders: Vec<PathBuf>,
    /// The names and texts of modules that have no file. A file of the same name comes first.
    pub generated_modules: Vec<(String, String)>,
    /// Warning switches without their `-W`.
    pub warnings: Vec<String>,
    pub optimization: Optimization,
    /// Whether to leave function names and source places out of the artifact.
    pub strip: bool,
    /// What the program is to report while it runs. A traced program is not optimized.
    pub trace: Option<Trace>,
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

/// The result of [`build`].
#[derive(Debug)]
pub struct Built {
    pub artifact: Vec<u8>,
    pub warnings: Vec<Diagnostic>,
    /// Those that [`Goal::Properties`] found.
    pub properties: Vec<Property>,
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
        let (module, warnings, properties) = to_mil(goal, options, room)?;
        Ok(Built { artifact: emit(&module, options)?, warnings, properties })
    })
}

/// The errors in a file and its imports, and the warnings about the file.
pub fn check(file: Source, options: &Options) -> Vec<Diagnostic> {
    if is_mil(&file) {
        return parse_mil(&file).err().unwrap_or_default();
    }
    let mut search_path = SearchPath::new(Some(&file), options);
    on_large_stack(|room| Ok(tadka_front::check(file, &mut search_path, &front_options(options, room))))
        .unwrap_or_else(|errors| errors)
}

/// Checks all that a prompt has in scope, and answers a question about it.
pub fn ask(prompt: Prompt, query: &Query, options: &Options) -> Result<Vec<String>, Vec<Diagnostic>> {
    let mut search_path = SearchPath::new(prompt.file.as_ref(), options);
    on_large_stack(|room| tadka_front::ask(prompt, query, &mut search_path, room))
}

/// What a text at the prompt is, and whether its only fault is that it ends.
pub fn classify(text: &str) -> (Input, bool) {
    on_large_stack(|_| Ok(tadka_front::classify(text))).unwrap_or((Input::Expression, false))
}

/// The text of a goal at one stage.
pub fn dump(goal: Goal, stage: Stage, options: &Options) -> Result<String, Vec<Diagnostic>> {
    on_large_stack(|room| {
        Ok(match stage {
            Stage::Core => to_core(goal, options, room)?.program.to_string(),
            Stage::OptimizedCore => {
                let mut program = to_core(goal, options, room)?.program;
                tadka_core::optimize(&mut program, &options.optimization);
                program.to_string()
            }
            Stage::Mil => to_mil(goal, options, room)?.0.to_string(),
            Stage::Bytecode => {
                let bytes = emit(&to_mil(goal, options, room)?.0, options)?;
                tadka_format::disassemble(&Artifact::from_bytes(bytes).map_err(miscompiled)?)
            }
        })
    })
}

fn front_options(options: &Options, room: Room) -> tadka_front::Options {
    tadka_front::Options { warnings: options.warnings.clone(), trace: options.trace, room }
}

fn to_core(goal: Goal, options: &Options, room: Room) -> Result<tadka_front::Compiled, Vec<Diagnostic>> {
    let file = goal.file();
    if let Some(file) = file.filter(|file| is_mil(file)) {
        return Err(refusal(format!("`{}` is MIL, but Curry is needed", file.path)));
    }
    let mut search_path = SearchPath::new(file, options);
    tadka_front::compile(goal, &mut search_path, &front_options(options, room))
}

fn is_mil(file: &Source) -> bool {
    file.path.ends_with(".mil")
}

fn parse_mil(file: &Source) -> Result<tadka_mil::Module, Vec<Diagnostic>> {
    let name = Path::new(&file.path).file_name().unwrap_or_default().to_string_lossy();
    tadka_mil::parse(&name, &String::from_utf8_lossy(&file.bytes))
        .map_err(|fault| refusal(format!("{}:{}: {}", file.path, fault.line, fault.message)))
}

/// The optimized MIL of a goal, the warnings, and the properties.
type Lowered = (tadka_mil::Module, Vec<Diagnostic>, Vec<Property>);

fn to_mil(goal: Goal, options: &Options, room: Room) -> Result<Lowered, Vec<Diagnostic>> {
    let (mut module, mut engine, warnings, properties) = match goal {
        Goal::Function { file, .. } if is_mil(&file) => {
            (parse_mil(&file)?, tadka_core::Engine::new(&options.optimization), Vec::new(), Vec::new())
        }
        _ => {
            let mut compiled = to_core(goal, options, room)?;
            let level = if options.trace.is_some() { 0 } else { options.optimization.level };
            let engine =
                tadka_core::optimize(&mut compiled.program, &Optimization { level, ..options.optimization.clone() });
            (tadka_mil::lower(&compiled.program), engine, compiled.warnings, compiled.properties)
        }
    };
    tadka_mil::optimize(&mut module, &mut engine);
    Ok((module, warnings, properties))
}

fn emit(module: &tadka_mil::Module, options: &Options) -> Result<Vec<u8>, Vec<Diagnostic>> {
    tadka_mil::emit(module, options.strip).map_err(refusal)
}

fn refusal(reason: impl ToString) -> Vec<Diagnostic> {
    vec![Diagnostic::plain(&reason.to_string())]
}

fn miscompiled(reason: LoadError) -> Vec<Diagnostic> {
    let message = format!("by a fault of the compiler, Tadka made code that its own verifier refuses: {reason}");
    vec![Diagnostic::plain(&message).help("a lower `-O` level may avoid the fault")]
}
