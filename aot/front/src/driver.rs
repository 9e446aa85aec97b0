//! The order of the work: load and check the modules, check the goal, and lower what it reaches.

use crate::entities::{ModuleId, ValueEntity, ValueId};
use crate::lower::Purpose;
use crate::modules::{Lookup, Mark, Modules, Reported, base, closest};
use crate::session::Session;
use crate::syntax::ast::{self, Ident};
use crate::syntax::{Span, Symbol, parse_goal};
use crate::tree::{self, Expr, Rule};
use crate::{Compiled, Diagnostic, Goal, Loader, Options, Property, Source, Survey, flat, lint, lower, tooling};
use std::collections::BTreeMap;
use tadka_core::Program;

const MOST_ERRORS: usize = 50;

/// The front end for one program after another. A module that several of them import is parsed and checked once.
pub struct Driver {
    pub(crate) session: Session,
    options: Options,
    /// Those about the main file.
    warnings: Vec<Diagnostic>,
    properties: Vec<Property>,
    survey: Survey,
}

impl Default for Driver {
    fn default() -> Driver {
        Driver {
            session: Session::new(),
            options: Options::default(),
            warnings: Vec::new(),
            properties: Vec::new(),
            survey: Survey::default(),
        }
    }
}

struct NoFiles;

impl Loader for NoFiles {
    fn load(&mut self, _module: &str) -> Result<Option<Source>, String> {
        Ok(None)
    }
}

impl Driver {
    /// Compiles a goal to Core. On failure, the diagnostics hold at least one error.
    pub fn compile(
        &mut self,
        goal: Goal,
        loader: &mut dyn Loader,
        options: &Options,
    ) -> Result<Compiled, Vec<Diagnostic>> {
        self.session.unload_since(Mark::default());
        let program = self.attempt(options, |driver| driver.compile_goal(goal, loader))?;
        let (properties, survey) = (std::mem::take(&mut self.properties), std::mem::take(&mut self.survey));
        Ok(Compiled { program, warnings: self.take_warnings(), properties, survey })
    }

    /// The errors in a file and its imports, or else the warnings about the file.
    pub fn check(&mut self, file: Source, loader: &mut dyn Loader, options: &Options) -> Vec<Diagnostic> {
        self.session.unload_since(Mark::default());
        self.attempt(options, |driver| driver.load(file, loader)).err().unwrap_or_else(|| self.take_warnings())
    }

    /// How many modules have been checked so far, those of the library among them.
    pub fn modules_checked(&self) -> usize {
        self.session.modules.len()
    }

    /// Does some work. If that fails, it gives the errors in the order of their places.
    pub(crate) fn attempt<T>(
        &mut self,
        options: &Options,
        work: impl FnOnce(&mut Driver) -> Result<T, Reported>,
    ) -> Result<T, Vec<Diagnostic>> {
        (self.options, self.session.room) = (options.clone(), options.room);
        self.session.preprocessing = options.preprocessing.clone();
        (self.warnings, self.properties, self.survey) = Default::default();
        let outcome = work(self);
        let errors = std::mem::take(&mut self.session.errors);
        outcome.map_err(|Reported| {
            let mut errors = self.session.in_order(errors);
            if errors.len() > MOST_ERRORS + 1 {
                let further = errors.drain(MOST_ERRORS..).count();
                errors.push(Diagnostic::plain(&format!("{further} more errors are not shown")));
            }
            errors
        })
    }

    pub(crate) fn take_warnings(&mut self) -> Vec<Diagnostic> {
        self.session.in_order(std::mem::take(&mut self.warnings))
    }

    /// Loads and checks a file of Curry or FlatCurry with its imports.
    fn load(&mut self, file: Source, loader: &mut dyn Loader) -> Result<ModuleId, Reported> {
        let session = &mut self.session;
        let (module, about_text) = Modules::new(session, loader)?.load_root(session, file)?;
        if session[module].flat.is_none() {
            self.warnings = lint::warnings(session, module, about_text, &self.options.warnings);
        }
        Ok(module)
    }

    /// The same for a source. With no file, it is an empty module.
    pub(crate) fn open(&mut self, file: Option<Source>, loader: &mut dyn Loader) -> Result<ModuleId, Reported> {
        let session = &mut self.session;
        match file {
            Some(file) if flat::is_flat(&file) => {
                let error = Diagnostic::plain(&format!("`{}` is FlatCurry, but this needs a source file", file.path));
                Err(session.report_all(vec![error]))
            }
            Some(file) => self.load(file, loader),
            None => Modules::new(session, loader)?.define(session, Symbol::new("Main"), ast::Module::default()),
        }
    }

    fn compile_goal(&mut self, goal: Goal, loader: &mut dyn Loader) -> Result<Program, Reported> {
        match goal {
            Goal::Function { file, name } => {
                let path = file.path.clone();
                let module = self.load(file, loader)?;
                let id = self.function_named(module, &name, &path)?;
                let (goal, is_action) = if self.session[module].flat.is_some() {
                    self.session.flat_goal(id)?
                } else {
                    let rule = Rule::plain(Vec::new(), Expr::global(id, self.session[id].span));
                    let mut goal = tree::Goal { rule, variables: Vec::new() };
                    let is_action = self.session.check_goal(module, &mut goal);
                    (goal, is_action)
                };
                self.lower(module, Purpose::Run { goal: &goal, is_action })
            }
            Goal::Expression { file, text } => {
                let module = self.open(file, loader)?;
                self.compile_expression(module, &text)
            }
            Goal::Exports { file, names } => {
                let path = file.path.clone();
                let module = self.open(Some(file), loader)?;
                let find = |name| self.function_named(module, name, &path).map(|id| (name, id));
                let exported: BTreeMap<_, _> = names.iter().map(String::as_str).map(find).collect::<Result<_, _>>()?;
                let exports =
                    Vec::from_iter(exported.into_iter().map(|(name, id)| self.session.export(module, name, id)));
                self.lower(module, Purpose::Exports(&exports))
            }
            Goal::Properties { file, default_type, is_ground, ignores_det, marks_rules } => {
                let mut loader = tooling::ForTests(loader);
                let module = self.open(Some(file), &mut loader)?;
                let mut modules = Modules::new(&mut self.session, &mut loader)?;
                let plan = tooling::Plan { default_type, is_ground };
                let branches = if marks_rules { tooling::branches(&self.session) } else { Vec::new() };
                let runner;
                (runner, self.properties) = tooling::define_runner(&mut self.session, &mut modules, module, &plan)?;
                let own = self.session[module].declared.values().filter(|_| ignores_det);
                let changed = tooling::set_deterministic(&mut self.session, own, false);
                self.session.marks = marks_rules.then(|| tooling::marks(&mut self.session, runner, &branches));
                self.survey = tooling::survey(&self.session, module, branches);
                let program = self.compile_expression(runner, "main");
                self.session.marks = None;
                tooling::set_deterministic(&mut self.session, changed.into_iter(), true);
                program
            }
        }
    }

    pub(crate) fn compile_expression(&mut self, module: ModuleId, text: &str) -> Result<Program, Reported> {
        let goal = parse_goal(&mut self.session.sources, text).map_err(|errors| self.session.report_all(errors))?;
        let (goal, is_action) = self.session.check_written_goal(module, &goal);
        self.lower(module, Purpose::Run { goal: &goal, is_action })
    }

    pub(crate) fn lower(&mut self, module: ModuleId, purpose: Purpose<'_>) -> Result<Program, Reported> {
        self.session.no_errors_since(0)?;
        let program = lower::lower(&mut self.session, module, purpose, &self.options);
        self.session.no_errors_since(0).map(|()| program)
    }

    fn function_named(&mut self, module: ModuleId, name: &str, path: &str) -> Result<ValueId, Reported> {
        let (session, symbol) = (&mut self.session, Symbol::new(name));
        if let Lookup::Found(ValueEntity::Value(id)) =
            session.lookup_value(module, Ident { symbol, span: Span::NONE }.into())
        {
            return Ok(id);
        }
        let similar = closest(symbol, session[module].scope.own.values.keys().copied());
        let error = Diagnostic::plain(&format!("`{path}` does not define `{name}`")).did_you_mean(similar);
        Err(session.report_all(vec![error]))
    }

    /// Checks every definition and instance of the base library.
    pub(crate) fn check_base(&mut self) -> Result<(), Reported> {
        let session = &mut self.session;
        let mut loader = NoFiles;
        let mut modules = Modules::new(session, &mut loader)?;
        for name in base::module_names() {
            _ = modules.load_library(session, Ident { symbol: Symbol::new(&name), span: Span::NONE });
        }
        session.no_errors_since(0)?;
        session.check_everything();
        session.no_errors_since(0)
    }
}
