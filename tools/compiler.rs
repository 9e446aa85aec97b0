//! The compiler, set up for the package that a file lies in.

use crate::messages::{Failure, is_error, say};
use crate::package::{Package, Unusable};
use std::path::Path;
use std::sync::Once;
use tadka_aot::{Built, Diagnostic, Goal, Options, Prompt, Query, Source, Stage};
use tadka_format::Artifact;

pub struct Compiler {
    options: Options,
    lacks_dependencies: bool,
    unusable_manifest: Option<Unusable>,
}

impl Compiler {
    /// With no file, the package is the one around the working folder.
    pub fn new(file: Option<&Source>, mut options: Options) -> Compiler {
        let package = Package::around(Path::new(file.map_or(".", |file| &file.path)));
        let lacks_dependencies = matches!(&package, Ok(Some(package)) if !package.provide(&mut options));
        Compiler { options, lacks_dependencies, unusable_manifest: package.err() }
    }

    pub fn check(&self, file: Source) -> Vec<Diagnostic> {
        self.advise(tadka_aot::check(file, &self.options))
    }

    pub fn ask(&self, prompt: Prompt, query: &Query) -> Result<Vec<String>, Failure> {
        tadka_aot::ask(prompt, query, &self.options).map_err(|errors| self.advise(errors).into())
    }

    pub fn build(&self, goal: Goal) -> Result<Built, Failure> {
        tadka_aot::build(goal, &self.options).inspect(|_| self.warn()).map_err(|errors| self.advise(errors).into())
    }

    pub fn dump(&self, goal: Goal, stage: Stage) -> Result<String, Failure> {
        tadka_aot::dump(goal, stage, &self.without_warnings()).map_err(|errors| self.advise(errors).into())
    }

    /// Compiles a goal to be run at once.
    pub fn load(&self, goal: Goal) -> Result<Artifact, Failure> {
        let built = tadka_aot::build(goal, &self.without_warnings()).map_err(|errors| self.advise(errors))?;
        self.warn();
        Artifact::from_bytes(built.artifact)
            .map_err(|reason| Failure::refused(format!("Tadka made code that its own verifier refuses: {reason}")))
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
