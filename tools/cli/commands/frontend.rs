//! `frontend`: the command line of Curry's official front end, through which its tools get a program's FlatCurry and AbstractCurry.

use crate::diagnostics::{MessageFormat, show};
use crate::installation::Outputs;
use crate::messages::{Failure, Status};
use crate::preprocessors::{self, PreprocessorFlags};
use crate::source_files::{is_named_like_source, module_file};
use clap::Args;
use std::path::{Path, PathBuf};
use tadka_aot::{AbstractForm, FlatForm, Loaded, Macros, Options, Root, Target};

/// The first version of PAKCS whose FlatCurry has the types of local variables.
const FIRST_WITH_VERSION_5: u64 = 310;

#[derive(Args)]
#[command(args_override_self = true)]
pub struct Frontend {
    /// Modules, by their names or their files
    #[arg(value_name = "MODULE", required = true)]
    modules: Vec<String>,
    /// Write FlatCurry, as .fcy, and the interface, as .icurry
    #[arg(long)]
    flat: bool,
    /// Write typed FlatCurry, as .tfcy
    #[arg(long)]
    typed_flat: bool,
    /// Write FlatCurry with a type at each node, as .afcy and .tafcy
    #[arg(long)]
    type_annotated_flat: bool,
    /// Write AbstractCurry with inferred types, as .acy
    #[arg(long)]
    acy: bool,
    /// Write AbstractCurry with the types that are written, as .uacy
    #[arg(long)]
    uacy: bool,
    /// The version of the package `flatcurry` that is to read the .fcy [default: 5, or 4 with -D__PAKCS__ below 310]
    #[arg(long, value_name = "VERSION", value_parser = clap::value_parser!(u8).range(4..=5))]
    flat_version: Option<u8>,
    /// Look for modules in these folders, after the working one
    #[arg(short = 'i', long = "import-dir", visible_alias = "lib-dir", short_alias = 'P', value_name = "DIR[:DIR...]")]
    import_folders: Vec<String>,
    /// Write into this folder, below the root of each module
    #[arg(short, long = "output-dir", value_name = "DIR", default_value = ".curry")]
    output: PathBuf,
    /// Write each file again, even if it is newer than its sources
    #[arg(short, long)]
    force: bool,
    /// Define a macro for conditional compilation
    #[arg(short = 'D', value_name = "NAME=NUMBER", value_parser = definition)]
    definitions: Vec<(String, u64)>,
    /// Obey `#if` also in modules that lack the pragma for it
    #[arg(long)]
    cpp: bool,
    /// Switch warnings off: `-Wnone` for all, `-Wno-NAME` for one kind
    #[arg(short = 'W', value_name = "SWITCH")]
    warnings: Vec<String>,
    /// The same as -Wnone
    #[arg(long)]
    no_warn: bool,
    /// The same as -Wno-overlapping
    #[arg(long)]
    no_overlap_warn: bool,
    #[command(flatten)]
    preprocessors: PreprocessorFlags,
    #[command(flatten)]
    _implied: Implied,
    #[command(flatten)]
    refused: Refused,
}

/// What Tadka does, or leaves, without being asked.
#[derive(Args)]
struct Implied {
    #[arg(short, long, alias = "no-verb", hide = true)]
    quiet: bool,
    #[arg(short, long, hide = true)]
    verbosity: Option<u8>,
    #[arg(short, long, hide = true)]
    extended: bool,
    #[arg(short = 'O', hide = true)]
    optimizations: Vec<String>,
}

#[derive(Args)]
struct Refused {
    #[arg(long, hide = true)]
    ast: bool,
    #[arg(long, hide = true)]
    short_ast: bool,
    #[arg(long, hide = true)]
    comments: bool,
    #[arg(long, hide = true)]
    tokens: bool,
    #[arg(long, hide = true)]
    parse_only: bool,
    #[arg(long, hide = true)]
    html: bool,
}

impl Refused {
    fn first(&self) -> Option<&'static str> {
        let flags = [
            (self.ast, "--ast"),
            (self.short_ast, "--short-ast"),
            (self.comments, "--comments"),
            (self.tokens, "--tokens"),
            (self.parse_only, "--parse-only"),
            (self.html, "--html"),
        ];
        flags.into_iter().find_map(|(is_given, flag)| is_given.then_some(flag))
    }
}

fn definition(text: &str) -> Result<(String, u64), &'static str> {
    let parts = text.split_once('=').and_then(|(name, number)| Some((name.into(), number.parse().ok()?)));
    parts.ok_or("write a name, `=` and a whole number")
}

impl Frontend {
    fn targets(&self) -> Vec<Target> {
        let pakcs = self.definitions.iter().rfind(|(name, _)| name == "__PAKCS__").map(|&(_, version)| version);
        let is_older =
            self.flat_version.map_or(pakcs.is_some_and(|it| it < FIRST_WITH_VERSION_5), |version| version == 4);
        let targets = [
            (self.flat, Target::Flat(if is_older { FlatForm::Version4 } else { FlatForm::Version5 })),
            (self.typed_flat, Target::Flat(FlatForm::Typed)),
            (self.type_annotated_flat, Target::Flat(FlatForm::Annotated)),
            (self.flat || self.acy, Target::Interface),
            (self.acy, Target::Abstract(AbstractForm::Typed)),
            (self.uacy, Target::Abstract(AbstractForm::Untyped)),
        ];
        targets.into_iter().filter_map(|(is_wanted, target)| is_wanted.then_some(target)).collect()
    }

    fn folders(&self) -> Vec<PathBuf> {
        [PathBuf::new()].into_iter().chain(self.import_folders.iter().flat_map(std::env::split_paths)).collect()
    }

    /// A module that is built in has files only if a folder has a copy of its source, as an installation's `lib` does.
    fn stale_targets(&self, outputs: &mut Outputs, Loaded { name, file, imports }: Loaded<'_>) -> Vec<Target> {
        let source = file.map(Path::to_owned).or_else(|| module_file(&self.folders(), name));
        outputs.note(name, source.as_deref(), imports);
        let is_forced = self.force || (file.is_some() && preprocessors::has_run());
        let is_stale = |&target: &Target| {
            is_forced || extensions(target).iter().any(|extension| outputs.current(name, extension).is_none())
        };
        self.targets().into_iter().filter(|_| source.is_some()).filter(is_stale).collect()
    }
}

/// The endings of a target's files, which all have the same text.
fn extensions(target: Target) -> &'static [&'static str] {
    match target {
        // Tools of the time of `flatcurry` 4 read a module's imports and types from the second.
        Target::Flat(FlatForm::Version4) => &["fcy", "fint"],
        Target::Flat(FlatForm::Version5) => &["fcy"],
        Target::Flat(FlatForm::Typed) => &["tfcy"],
        // `flatcurry-type-annotated` has read the first since its version 3.4.
        Target::Flat(FlatForm::Annotated) => &["afcy", "tafcy"],
        Target::Abstract(AbstractForm::Typed) => &["acy"],
        Target::Abstract(AbstractForm::Untyped) => &["uacy"],
        Target::Interface => &["icurry"],
    }
}

pub fn frontend(command: Frontend) -> Result<Status, Failure> {
    if let Some(flag) = command.refused.first() {
        return Err(Failure::usage(format!(
            "`{flag}` is not supported: Tadka does not write the official front end's syntax trees"
        )));
    }
    let switches = [(command.no_warn, "none"), (command.no_overlap_warn, "no-overlapping")];
    let switches = switches.into_iter().filter(|&(is_given, _)| is_given).map(|(_, switch)| switch.to_string());
    let warnings = command.warnings.iter().cloned().chain(switches).collect();
    let preprocessors = command.preprocessors.allowed();
    let options = Options { import_folders: command.folders(), warnings, preprocessors, ..Options::default() };
    for module in &command.modules {
        let is_file = is_named_like_source(Path::new(module));
        let path = if is_file { Some(module.into()) } else { module_file(&options.import_folders, module) };
        let root = match path {
            Some(path) => Root::File(tadka_aot::read_source(&path).map_err(Failure::refused)?),
            None => Root::Library(module.clone()),
        };
        let mut outputs = Outputs::below(command.output.clone());
        let macros = Macros { definitions: command.definitions.clone(), is_for_all_files: command.cpp };
        let translation =
            tadka_aot::translate(root, macros, &options, &mut |loaded| command.stale_targets(&mut outputs, loaded))?;
        show(&translation.warnings, MessageFormat::Human);
        for translated in translation.modules {
            for (target, text) in translated.texts {
                for extension in extensions(target) {
                    outputs.write(&translated.module, extension, &text)?;
                }
            }
        }
    }
    Ok(Status::Success)
}
