//! The front end for a prompt. It checks each entry once, and forgets whatever else an input has loaded.

use crate::lower::Purpose;
use crate::modules::{Imported, Modules, Reported};
use crate::tooling::{self, Entries};
use crate::{Diagnostic, Driver, Kept, Loader, Options, Query, Source};
use tadka_core::Program;

/// A loaded file, and the imports and declarations that have been entered on top of it.
pub struct Prompt {
    driver: Driver,
    entries: Entries,
    /// What has come into scope since [`Prompt::new_names`].
    untold: Vec<Imported>,
}

impl Prompt {
    /// All of the file's top level and imports are in scope.
    pub fn open(file: Option<Source>, loader: &mut dyn Loader, options: &Options) -> Result<Prompt, Vec<Diagnostic>> {
        let mut driver = Driver::default();
        let module = driver.attempt(options, |driver| driver.open(file, loader))?;
        let (qualifier, scope) = (driver.session[module].name, &driver.session[module].scope);
        let own = Imported { module, qualifier, only_qualified: false, names: scope.own.clone() };
        let untold = scope.imports.iter().cloned().chain([own]).collect();
        Ok(Prompt { driver, entries: Entries { file: module, newest: module }, untold })
    }

    /// Adds imports and declarations, unless they have an error.
    pub fn enter(&mut self, entry: &str, loader: &mut dyn Loader, options: &Options) -> Result<(), Vec<Diagnostic>> {
        let mark = self.driver.session.loaded.mark();
        let entered = self.driver.attempt(options, |Driver { session, .. }| {
            let mut modules = Modules::new(session, loader)?;
            self.entries.enter(session, &mut modules, entry)
        });
        self.untold.extend(entered.inspect_err(|_| self.driver.session.unload_since(mark))?);
        Ok(())
    }

    /// Gives names to the value that an input has had. Warns of each part that cannot be kept.
    pub fn keep(&mut self, kept: &Kept, options: &Options) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
        let mark = self.driver.session.loaded.mark();
        let outcome =
            self.driver.attempt(options, |driver| tooling::keep(&mut driver.session, &mut self.entries, kept));
        let (added, warnings) = outcome.inspect_err(|_| self.driver.session.unload_since(mark))?;
        self.untold.extend(added);
        Ok(warnings)
    }

    pub fn ask(
        &mut self,
        query: &Query,
        loader: &mut dyn Loader,
        options: &Options,
    ) -> Result<Vec<String>, Vec<Diagnostic>> {
        self.in_passing(options, |Driver { session, .. }, entries| {
            let mut modules = Modules::new(session, loader)?;
            tooling::answer(session, &mut modules, entries, query)
        })
    }

    /// Compiles an expression, perhaps with `where x, y free`, and what it reaches.
    pub fn compile(&mut self, expression: &str, options: &Options) -> Result<Program, Vec<Diagnostic>> {
        self.in_passing(options, |driver, entries| driver.compile_expression(entries.newest, expression))
    }

    /// Compiles `pattern <- action` to a program whose answer has the values of the pattern's variables.
    pub fn compile_binding(&mut self, statement: &str, options: &Options) -> Result<Program, Vec<Diagnostic>> {
        self.in_passing(options, |driver, entries| {
            let goal = tooling::check_action(&mut driver.session, entries, statement)?;
            driver.lower(entries.newest, Purpose::Run { goal: &goal, is_action: true })
        })
    }

    /// The names that have come into scope since the last call. A name never leaves it.
    pub fn new_names(&mut self) -> Vec<String> {
        tooling::names(&std::mem::take(&mut self.untold))
    }

    /// See [`Driver::modules_checked`]. Each entry is a module.
    pub fn modules_checked(&self) -> usize {
        self.driver.modules_checked()
    }

    fn in_passing<T>(
        &mut self,
        options: &Options,
        work: impl FnOnce(&mut Driver, Entries) -> Result<T, Reported>,
    ) -> Result<T, Vec<Diagnostic>> {
        let mark = self.driver.session.loaded.mark();
        let outcome = self.driver.attempt(options, |driver| work(driver, self.entries));
        self.driver.session.unload_since(mark);
        outcome
    }
}
