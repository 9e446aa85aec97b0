//! `frontend`: the command line of Curry's official front end, through which its tools get a program's FlatCurry and AbstractCurry.

use crate::diagnostics::{MessageFormat, show};
use crate::messages::{Failure, Status};
use crate::preprocessors::{self, PreprocessorFlags};
use crate::replace;
use clap::Args;
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use tadka_aot::{AbstractForm, FlatForm, Loaded, Options, Root, Target};

/// The first version of PAKCS whose FlatCurry has the types of local variables.
const FIRST_WITH_VERSION_5: u32 = 310;

#[derive(Args)]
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
    /// Write FlatCurry with a type at each node, as .tafcy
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
    #[arg(short = 'D', value_name = "NAME=NUMBER")]
    definitions: Vec<String>,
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
    #[arg(short, long, alias = "no-verb", hide = true, overrides_with = "quiet")]
    quiet: bool,
    #[arg(short, long, hide = true)]
    verbosity: Option<u8>,
    #[arg(short, long, hide = true, overrides_with = "extended")]
    extended: bool,
    #[arg(long, hide = true, overrides_with = "cpp")]
    cpp: bool,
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

impl Frontend {
    fn targets(&self) -> Vec<Target> {
        let pakcs = self.definitions.iter().find_map(|it| it.strip_prefix("__PAKCS__=")?.parse::<u32>().ok());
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
}

fn extension(target: Target) -> &'static str {
    match target {
        Target::Flat(FlatForm::Version4 | FlatForm::Version5) => "fcy",
        Target::Flat(FlatForm::Typed) => "tfcy",
        Target::Flat(FlatForm::Annotated) => "tafcy",
        Target::Abstract(AbstractForm::Typed) => "acy",
        Target::Abstract(AbstractForm::Untyped) => "uacy",
        Target::Interface => "icurry",
    }
}

fn relative_path(module: &str) -> PathBuf {
    module.split('.').collect()
}

fn find_source(module: &str, folders: &[PathBuf]) -> Option<PathBuf> {
    let candidates =
        |folder: &PathBuf| ["curry", "lcurry"].map(|it| folder.join(relative_path(module)).with_extension(it));
    folders.iter().flat_map(candidates).find(|path| path.is_file())
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|metadata| metadata.modified()).ok()
}

/// Says which files of a module are out of date, and where they go.
struct Outputs<'a> {
    command: &'a Frontend,
    /// For each module, its files without their endings, and when the last of the sources that it depends on changed.
    known: HashMap<String, (Option<PathBuf>, Option<SystemTime>)>,
}

impl Outputs<'_> {
    /// A module that is built in has files only if a folder has a copy of its source, as an installation's `lib` does.
    fn stale_targets(&mut self, Loaded { name, file, imports }: Loaded<'_>) -> Vec<Target> {
        let source = file.map(Path::to_owned).or_else(|| find_source(name, &self.command.folders()));
        let changes = imports.iter().filter_map(|&import| self.known.get(import)?.1);
        let own_binary = std::env::current_exe().ok();
        let changed = changes.chain([&source, &own_binary].into_iter().flatten().filter_map(|it| modified(it))).max();
        let root = source.as_deref().map(|source| {
            let is_in_hierarchy = source.with_extension("").ends_with(relative_path(name));
            source.ancestors().nth(if is_in_hierarchy { name.split('.').count() } else { 1 }).unwrap_or(Path::new(""))
        });
        let stem = root.map(|root| root.join(&self.command.output).join(relative_path(name)));
        let is_forced = self.command.force || (file.is_some() && preprocessors::has_run());
        let is_stale = |&target: &Target| {
            stem.as_ref().is_some_and(|stem| is_forced || modified(&stem.with_extension(extension(target))) <= changed)
        };
        let targets = self.command.targets().into_iter().filter(is_stale).collect();
        self.known.insert(name.into(), (stem, changed));
        targets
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
        let is_file = module.ends_with(".curry") || module.ends_with(".lcurry");
        let path = if is_file { Some(module.into()) } else { find_source(module, &options.import_folders) };
        let root = match path.filter(|_| module != "Prelude") {
            Some(path) => Root::File(tadka_aot::read_source(&path).map_err(Failure::refused)?),
            None => Root::Library(module.clone()),
        };
        let mut outputs = Outputs { command: &command, known: HashMap::new() };
        let translation = tadka_aot::translate(root, &options, &mut |loaded| outputs.stale_targets(loaded))?;
        show(&translation.warnings, MessageFormat::Human);
        for translated in translation.modules {
            let Some((Some(stem), _)) = outputs.known.get(&translated.module) else { continue };
            for (target, text) in translated.texts {
                let path = stem.with_extension(extension(target));
                let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
                folder.and_then(|()| replace::file(&path, text.as_bytes())).map_err(Failure::cannot_write(&path))?;
                // Tools of the time of `flatcurry` 4 read a module's imports and types from this file.
                if matches!(target, Target::Flat(FlatForm::Version4)) {
                    let path = stem.with_extension("fint");
                    replace::file(&path, text.as_bytes()).map_err(Failure::cannot_write(&path))?;
                }
            }
        }
    }
    Ok(Status::Success)
}
