//! The compiler with its flags, set up for the package that a file lies in.

use crate::messages::{Failure, is_error, say};
use crate::package::{Package, Unusable};
use clap::builder::PossibleValuesParser;
use clap::{Args, value_parser};
use std::path::{Path, PathBuf};
use std::sync::Once;
use tadka_aot::{Built, Diagnostic, Goal, Options, Prompt, Query, Source, Stage};
use tadka_format::Artifact;

#[derive(Args)]
pub struct WarningFlags {
    /// Switch warnings off: `-Wnone` for all, `-Wno-NAME` for one kind
    #[arg(short = 'W', value_name = "SWITCH")]
    pub switches: Vec<String>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Compiling")]
pub struct CompilerFlags {
    /// No optimization (0), local rewrites (1), or everything (2)
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 2, overrides_with = "level")]
    #[arg(value_parser = value_parser!(u8).range(0..=2))]
    level: u8,
    /// Look for imports here, after the program's own folder and before CURRYPATH
    #[arg(short = 'I', value_name = "DIR")]
    import_folders: Vec<PathBuf>,
    /// Leave out an optimizer pass
    #[arg(long, value_name = "PASS", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(tadka_aot::PASSES.iter().copied()))]
    disable: Vec<String>,
    /// Print each rewrite on standard error
    #[arg(long)]
    trace_rules: bool,
    /// Stop optimizing after N rewrites
    #[arg(long, value_name = "N")]
    opt_fuel: Option<u64>,
    /// Run the Core checker after each pass
    #[arg(long, hide = true)]
    check_passes: bool,
}

impl CompilerFlags {
    pub fn options(self) -> tadka_aot::Options {
        let optimization = tadka_aot::Optimization {
            level: self.level,
            disabled: self.disable,
            trace: self.trace_rules,
            fuel: self.opt_fuel,
            check: self.check_passes,
        };
        let mut import_folders = self.import_folders;
        let setting = std::env::var_os("CURRYPATH").unwrap_or_default();
        import_folders.extend(std::env::split_paths(&setting).filter(|folder| !folder.as_os_str().is_empty()));
        tadka_aot::Options { optimization, import_folders, ..Default::default() }
    }
}

pub struct Compiler {
    options: Options,
    lacks_dependencies: bool,
    unusable_manifest: Option<Unusable>,
}

impl Compiler {
    /// With no file, the package is the one around the working folder.
    pub fn new(file: Option<&Source>, mut options: Options) -> Compiler {
        let package = Package::around(Path::new(file.map_or(".", |file| &file.path)));
        let mut lacks_dependencies = false;
        if let Ok(Some(package)) = &package {
            lacks_dependencies = !package.provide(&mut options);
        }
        Compiler { options, lacks_dependencies, unusable_manifest: package.err() }
    }

    pub fn check(&self, file: Source) -> Vec<Diagnostic> {
        self.advise(tadka_aot::check(file, &self.options))
    }

    pub fn ask(&self, prompt: Prompt, query: &Query) -> Result<Vec<String>, Failure> {
        tadka_aot::ask(prompt, query, &self.options).map_err(|errors| self.advise(errors).into())
    }

    pub fn build(&self, goal: Goal) -> Result<Built, Failure> {
        let built = tadka_aot::build(goal, &self.options).map_err(|errors| self.advise(errors))?;
        self.warn();
        Ok(built)
    }

    pub fn dump(&self, goal: Goal, stage: Stage) -> Result<String, Failure> {
        tadka_aot::dump(goal, stage, &self.without_warnings()).map_err(|errors| self.advise(errors).into())
    }

    /// Compiles a goal to be run at once.
    pub fn load(&self, goal: Goal) -> Result<Artifact, Failure> {
        let artifact =
            tadka::internal::compile(goal, &self.without_warnings()).map_err(|errors| self.advise(errors))?;
        self.warn();
        Ok(artifact)
    }

    fn without_warnings(&self) -> Options {
        Options { warnings: vec!["none".into()], ..self.options.clone() }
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
