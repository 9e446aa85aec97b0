//! The order of the work: load and check the modules, check the goal, and lower what it reaches.

use crate::entities::{ModuleId, ValueEntity, ValueId};
use crate::lower::Purpose;
use crate::modules::{Lookup, Modules, Reported, base, closest, name_of};
use crate::session::Session;
use crate::syntax::ast::{self, Ident};
use crate::syntax::{Span, Symbol, parse_goal, parse_module};
use crate::tree::{self, Expr, Rule};
use crate::{Diagnostic, Goal, Loader, Options, Prompt, Property, Query, Source, Trace, flat, lint, lower, tooling};
use tadka_core::Program;

const MOST_ERRORS: usize = 50;

/// One call of the front end.
pub struct Driver {
    session: Session,
    /// Those about the main file.
    warnings: Vec<Diagnostic>,
    warning_switches: Vec<String>,
    trace: Option<Trace>,
    pub properties: Vec<Property>,
}

struct NoFiles;

impl Loader for NoFiles {
    fn load(&mut self, _module: &str) -> Result<Option<Source>, String> {
        Ok(None)
    }
}

impl Driver {
    pub fn new(options: &Options) -> Driver {
        Driver {
            session: Session::new(options.room),
            warnings: Vec::new(),
            warning_switches: options.warnings.clone(),
            trace: options.trace,
            properties: Vec::new(),
        }
    }

    /// Loads and checks a file with its imports. With no file, it is an empty module.
    pub fn load(&mut self, file: Option<Source>, loader: &mut dyn Loader) -> Result<ModuleId, Reported> {
        match file {
            Some(file) if flat::is_flat(&file) => {
                let mut modules = Modules::new(&mut self.session, loader)?;
                flat::define(&mut self.session, &mut modules, file)
            }
            _ => self.open(file, loader).map(|(_, module)| module),
        }
    }

    /// The same, for a caller that goes on to import more.
    fn open<'l>(
        &mut self,
        file: Option<Source>,
        loader: &'l mut dyn Loader,
    ) -> Result<(Modules<'l>, ModuleId), Reported> {
        let session = &mut self.session;
        let (name, mut module) = match file {
            Some(file) if flat::is_flat(&file) => {
                let error = Diagnostic::plain(&format!("`{}` is FlatCurry, but this needs a source file", file.path));
                return Err(session.report_all(vec![error]));
            }
            Some(file) => {
                let path = file.path.clone();
                let module = parse_module(&mut session.sources, file).map_err(|errors| session.report_all(errors))?;
                (name_of(&module, &path), module)
            }
            None => (Symbol::new("Main"), ast::Module::default()),
        };
        let about_text = std::mem::take(&mut module.warnings);
        let mut modules = Modules::new(session, loader)?;
        let module = modules.define_own(session, name, module)?;
        self.warnings = lint::warnings(session, module, about_text, &self.warning_switches);
        Ok((modules, module))
    }

    pub fn ask(&mut self, prompt: Prompt, query: &Query, loader: &mut dyn Loader) -> Result<Vec<String>, Reported> {
        let (mut modules, file) = self.open(prompt.file, loader)?;
        let module = tooling::enter(&mut self.session, &mut modules, file, &prompt.entries)?;
        tooling::answer(&mut self.session, &mut modules, [file, module], query)
    }

    pub fn compile(&mut self, goal: Goal, loader: &mut dyn Loader) -> Result<Program, Reported> {
        let (module, (goal, is_action)) = match goal {
            Goal::Function { file, name } => {
                let path = file.path.clone();
                let module = self.load(Some(file), loader)?;
                let id = self.function_named(module, &name, &path)?;
                if self.session[module].flat.is_some() {
                    let (goal, is_action) = self.session.flat_goal(id)?;
                    return self.lower(module, &goal, Purpose::to_run(is_action));
                }
                let rule = Rule::plain(Vec::new(), Expr::global(id, self.session[id].span));
                let mut goal = tree::Goal { rule, variables: Vec::new() };
                let is_action = self.session.check_goal(module, &mut goal);
                (module, (goal, is_action))
            }
            Goal::Expression { file, text } => {
                let (_, module) = self.open(file, loader)?;
                (module, self.expression_goal(module, &text)?)
            }
            Goal::AtPrompt { prompt, text } => {
                let (mut modules, file) = self.open(prompt.file, loader)?;
                let module = tooling::enter(&mut self.session, &mut modules, file, &prompt.entries)?;
                (module, self.expression_goal(module, &text)?)
            }
            Goal::Exports { file, names } => {
                let path = file.path.clone();
                let (_, module) = self.open(Some(file), loader)?;
                let find = |name| self.function_named(module, name, &path).map(|id| (name, id));
                let exported: Vec<_> = names.iter().map(String::as_str).map(find).collect::<Result<_, _>>()?;
                let goal = self.session.exporting_goal(module, &exported);
                self.session.no_errors_since(0)?;
                return self.lower(module, &goal, Purpose::Exports);
            }
            Goal::Properties { file, default_type, is_ground, ignores_det } => {
                let mut loader = tooling::ForTests(loader);
                let (mut modules, module) = self.open(Some(file), &mut loader)?;
                let plan = tooling::Plan { default_type, is_ground, ignores_det };
                let runner;
                (runner, self.properties) = tooling::define_runner(&mut self.session, &mut modules, module, &plan)?;
                (runner, self.expression_goal(runner, "main")?)
            }
        };
        self.session.no_errors_since(0)?;
        self.lower(module, &goal, Purpose::to_run(is_action))
    }

    fn lower(&mut self, module: ModuleId, goal: &tree::Goal, purpose: Purpose) -> Result<Program, Reported> {
        let program = lower::lower(&mut self.session, module, goal, purpose, self.trace);
        self.session.no_errors_since(0).map(|()| program)
    }

    /// The checked goal, and whether it is an action.
    fn expression_goal(&mut self, module: ModuleId, text: &str) -> Result<(tree::Goal, bool), Reported> {
        let goal = parse_goal(&mut self.session.sources, text).map_err(|errors| self.session.report_all(errors))?;
        Ok(self.session.check_written_goal(module, &goal))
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
    pub fn check_base(&mut self) -> Result<(), Reported> {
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

    /// The errors in the order of their places, and the warnings likewise.
    pub fn finish(self) -> (Vec<Diagnostic>, Vec<Diagnostic>) {
        let sources = &self.session.sources;
        let ordered = |mut diagnostics: Vec<Diagnostic>| {
            diagnostics.sort_by_key(|diagnostic| diagnostic.span().start);
            diagnostics.dedup_by_key(|diagnostic| diagnostic.span());
            diagnostics.into_iter().map(|diagnostic| diagnostic.locate(sources)).collect()
        };
        let (mut errors, warnings): (Vec<_>, _) = (ordered(self.session.errors), ordered(self.warnings));
        if errors.len() > MOST_ERRORS + 1 {
            let further = errors.drain(MOST_ERRORS..).count();
            errors.push(Diagnostic::plain(&format!("{further} more errors are not shown")));
        }
        (errors, warnings)
    }
}
