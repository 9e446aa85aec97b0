//! Compiling and checking several files with one set of options.

use crate::sources::{Files, Import};
use crate::stack::Kept;
use crate::{Built, Diagnostic, Goal, Options, Source, Steps, front_options, is_mil, parse_mil};
use std::path::Path;
use std::sync::Arc;
use tadka_front::Driver;

/// Reads each file once. It checks a module once, however many of the files to check or test import it.
pub struct Workspace {
    options: Arc<Options>,
    kept: Kept<(Files, Driver)>,
}

impl Workspace {
    pub fn new(options: Options) -> Workspace {
        Workspace { options: Arc::new(options), kept: Kept::default() }
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// [`crate::read_source`], for a file that another may import.
    pub fn read(&mut self, path: &Path) -> Result<Source, String> {
        let owned = path.to_owned();
        // Without a stack nothing is kept, and the first attempt to compile says why.
        self.kept.with(move |(files, _), _| Ok(files.read_source(&owned))).unwrap_or_else(|_| crate::read_source(path))
    }

    /// The errors in a file and its imports, and the warnings about the file.
    pub fn check(&mut self, file: Source) -> Vec<Diagnostic> {
        if is_mil(&file) {
            return parse_mil(&file).err().unwrap_or_default();
        }
        let options = self.options.clone();
        let checked = self.kept.with(move |(files, driver), room| {
            let mut search_path = files.search_path(Some(&file), &options);
            Ok(driver.check(file, &mut search_path, &front_options(&options, room)))
        });
        checked.unwrap_or_else(|errors| errors)
    }

    /// [`crate::build`], which tells of its progress. It also gives all that was looked for in the search path.
    pub fn build(&mut self, goal: Goal, steps: Steps) -> Result<(Built, Vec<Arc<Import>>), Vec<Diagnostic>> {
        let options = self.options.clone();
        self.kept.with(move |(files, driver), room| {
            let mut search_path = files.search_path(goal.file(), &options);
            // Only tests come in numbers. For any other goal, the front end gives its memory back before the optimizer runs.
            let driver = matches!(goal, Goal::Properties { .. }).then_some(driver);
            let built = crate::build_with(goal, driver, &mut search_path, &options, room, &steps)?;
            Ok((built, search_path.take_imports()))
        })
    }

    /// What a program that starts from this file would find for each of these modules.
    pub fn find(&mut self, file: Option<Source>, modules: Vec<String>) -> Result<Vec<Arc<Import>>, Vec<Diagnostic>> {
        let options = self.options.clone();
        self.kept.with(move |(files, _), _| {
            let mut search_path = files.search_path(file.as_ref(), &options);
            Ok(modules.iter().map(|module| search_path.find(module)).collect())
        })
    }
}
