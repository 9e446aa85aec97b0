//! The compiler, set up for the package that a file lies in.

mod flags;

pub use flags::{CompilerFlags, WarningFlags, with_curry_path, with_plugins, without_warnings};

use crate::cache::{Cache, Runnable};
use crate::diagnostics::is_error;
use crate::installation::{self, DISTRIBUTION, Installation, System};
use crate::messages::{Failure, say};
use crate::package::{Package, Unusable, enclosing_folder};
use crate::preprocessors;
use crate::program_file::ProgramFile;
use crate::progress;
use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Once};
use tadka_aot::{Built, Diagnostic, Goal, Import, Options, Prompt, Source, Stage, Workspace};
use tadka_format::Artifact;

pub struct Compiler {
    workspace: Workspace,
    lacks_dependencies: bool,
    unusable_manifest: Option<Unusable>,
    /// One that the program will look for, and that may not be there yet.
    installation: Option<Installation>,
}

/// A compiler for each package, for a command that takes many files.
pub struct Compilers {
    options: Options,
    /// Whether programs are told that they run on PAKCS.
    pub as_pakcs: bool,
    by_package: HashMap<Option<OsString>, Compiler>,
}

impl Compilers {
    pub fn new(options: Options) -> Compilers {
        Compilers { options, as_pakcs: false, by_package: HashMap::new() }
    }

    /// Reads a source file, and gives the compiler for it.
    pub fn open(&mut self, path: &Path) -> Result<(Source, &mut Compiler), String> {
        let compiler = self.by_package.entry(enclosing_folder(path).map(OsString::from));
        let compiler = compiler.or_insert_with(|| Compiler::around(path, self.options.clone(), self.as_pakcs));
        Ok((ProgramFile::read_source_with(path, &mut |path| compiler.workspace.read(path))?, compiler))
    }
}

/// The installation whose front end writes what a package's own `flatcurry` reads.
pub fn installation_for(package: Option<&Package>, as_pakcs: bool) -> Result<Installation, Failure> {
    let has_flat_4 = package.is_some_and(Package::reads_flat_4);
    Installation::kept_for(System { is_pakcs: as_pakcs, has_flat_4 })
}

fn prints_rules(options: &Options) -> bool {
    options.optimization.trace || options.derivation.is_some()
}

impl Compiler {
    /// With no file, the package is the one around the working folder.
    pub fn new(file: Option<&Source>, options: Options) -> Compiler {
        Compiler::around(Path::new(file.map_or(".", |file| &file.path)), options, false)
    }

    /// The same for a program that is compiled through an installation.
    pub fn within(installation: &Installation, file: Option<&Source>, mut options: Options) -> Compiler {
        installation.provide(&mut options);
        Compiler::of(Package::around(Path::new(file.map_or(".", |file| &file.path))), options, None)
    }

    pub fn for_tool(package: &Package, options: Options, as_pakcs: bool) -> Result<Compiler, Failure> {
        let installation = installation_for(Some(package), as_pakcs)?;
        Ok(Compiler::of(Ok(Some(package.clone())), options, Some(installation)))
    }

    fn around(path: &Path, options: Options, as_pakcs: bool) -> Compiler {
        let package = Package::around(path);
        let usable = package.as_ref().ok().and_then(Option::as_ref);
        let needs_installation = as_pakcs || usable.is_some_and(Package::calls_front_end);
        let installation = needs_installation.then(|| installation_for(usable, as_pakcs).map_err(Failure::report).ok());
        Compiler::of(package, options, installation.flatten())
    }

    fn of(
        package: Result<Option<Package>, Unusable>,
        mut options: Options,
        installation: Option<Installation>,
    ) -> Compiler {
        let mut lacks_dependencies = false;
        if let Ok(Some(package)) = &package {
            lacks_dependencies = !package.provide(&mut options);
        }
        if let Some(installation) = &installation {
            installation.provide(&mut options);
        }
        let workspace = Workspace::new(options);
        Compiler { workspace, lacks_dependencies, unusable_manifest: package.err(), installation }
    }

    pub fn import_folders(&self) -> &[PathBuf] {
        &self.workspace.options().import_folders
    }

    pub fn check(&mut self, file: Source) -> Vec<Diagnostic> {
        let diagnostics = self.workspace.check(file);
        self.advise(diagnostics)
    }

    /// Does some work with the options, such as a prompt's.
    pub fn with_options<T>(&self, work: impl FnOnce(&Options) -> Result<T, Vec<Diagnostic>>) -> Result<T, Failure> {
        work(self.workspace.options()).map_err(|errors| self.advise(errors).into())
    }

    pub fn build(&mut self, goal: Goal) -> Result<Built, Failure> {
        let (built, _) = self.compile(goal)?;
        self.warn();
        self.install();
        Ok(built)
    }

    pub fn dump(&self, goal: Goal, stage: Stage) -> Result<String, Failure> {
        self.with_options(|options| tadka_aot::dump(goal, stage, options))
    }

    /// Compiles a goal to be run at once, unless the cache has it.
    pub fn runnable(&mut self, goal: Goal, cache: Option<&Cache>) -> Result<Runnable, Failure> {
        let slot = cache.map(|cache| cache.slot(&goal, self.workspace.options()));
        let mut imports_distribution = false;
        let find = |modules: Vec<String>| {
            imports_distribution = modules.iter().any(|module| module == DISTRIBUTION);
            self.workspace.find(goal.file().cloned(), modules).ok()
        };
        let runnable = match slot.as_ref().and_then(|slot| slot.read(find)) {
            Some(cached) => cached,
            None => {
                let (Built { artifact, properties, survey, .. }, imports) = self.compile(goal)?;
                imports_distribution = imports.iter().any(|import| import.module == DISTRIBUTION);
                let runnable = Runnable { artifact, properties, survey };
                if let Some(slot) = slot.filter(|_| !preprocessors::has_run()) {
                    slot.write(&runnable, &imports);
                }
                runnable
            }
        };
        self.warn();
        self.install();
        if imports_distribution {
            installation::appear_for(&runnable.artifact);
        }
        Ok(runnable)
    }

    /// The same as an artifact. The compiler's memory is given back before the program runs.
    pub fn load(mut self, goal: Goal, cache: Option<&Cache>) -> Result<Artifact, Failure> {
        Ok(tadka::internal::load_built(self.runnable(goal, cache)?.artifact)?)
    }

    pub fn load_at_prompt(&self, prompt: &mut Prompt, expression: &str) -> Result<Artifact, Failure> {
        let bytes = self.build_at_prompt(prompt, expression)?;
        installation::appear_for(&bytes);
        Ok(tadka::internal::load_built(bytes)?)
    }

    pub fn build_at_prompt(&self, prompt: &mut Prompt, expression: &str) -> Result<Vec<u8>, Failure> {
        let bytes = self.with_options(|options| {
            progress::showing(prints_rules(options), |steps| prompt.build(expression.into(), options, steps))
        })?;
        self.warn();
        self.install();
        Ok(bytes)
    }

    fn compile(&mut self, goal: Goal) -> Result<(Built, Vec<Arc<Import>>), Failure> {
        let prints_rules = prints_rules(self.workspace.options());
        let outcome = progress::showing(prints_rules, |steps| self.workspace.build(goal, steps));
        outcome.map_err(|errors| self.advise(errors).into())
    }

    /// The program may never use its installation, so it runs without one too.
    fn install(&self) {
        if let Some(Err(failure)) = self.installation.as_ref().map(Installation::write) {
            say(&format!("warning: the program has no installation\n{}", failure.text));
        }
    }

    /// Says, once for all files and entries, that a program was compiled without its package.
    fn warn(&self) {
        static WARNING: Once = Once::new();
        if let Some(Unusable { reason, is_foreign: false }) = &self.unusable_manifest {
            WARNING.call_once(|| say(&format!("warning: the package is left out: {reason}")));
        }
    }

    fn advise(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let help = match &self.unusable_manifest {
            Some(Unusable { reason, .. }) => format!("the package is left out: {reason}"),
            None if self.lacks_dependencies => {
                "the package's dependencies are not all installed; `tadka install` brings them".into()
            }
            None => return diagnostics,
        };
        if let Some(error) = diagnostics.iter_mut().find(|diagnostic| is_error(diagnostic)) {
            *error = error.clone().help(help);
        }
        diagnostics
    }
}
