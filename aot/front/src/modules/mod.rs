//! Loading modules, each after its imports.

pub mod base;
mod exports;
mod imports;
mod scope;
mod suggest;

pub use scope::{Imported, Interface, Lookup, Scope};
pub use suggest::closest;

use crate::entities::{Module, ModuleId};
use crate::session::Session;
use crate::syntax::ast::{self, Ident, ImportList};
use crate::syntax::{Span, Symbol, parse_module};
use crate::{Diagnostic, Loader, Source, flat};
use rustc_hash::FxHashMap;
use std::path::Path;
use std::rc::Rc;

/// Each module is loaded inside the one that imports it.
const LONGEST_CHAIN_OF_IMPORTS: usize = 100_000;

/// Says that the session's errors explain why something could not be done.
#[derive(Clone, Copy, Debug)]
pub struct Reported;

/// The modules that have been asked for.
pub struct Modules<'l> {
    loader: &'l mut dyn Loader,
    own: FxHashMap<Symbol, Result<ModuleId, Reported>>,
    library: FxHashMap<Symbol, Result<ModuleId, Reported>>,
    /// The program's modules that wait for their imports, each for the next.
    waiting: Vec<Symbol>,
}

impl Session {
    pub fn report_all(&mut self, errors: Vec<Diagnostic>) -> Reported {
        self.errors.extend(errors);
        Reported
    }

    /// Fails if errors have been reported since there were `earlier` ones.
    pub fn no_errors_since(&self, earlier: usize) -> Result<(), Reported> {
        if self.errors.len() > earlier { Err(Reported) } else { Ok(()) }
    }
}

/// The name that a module has: the one in its header, or else its file's.
pub fn name_of(module: &ast::Module, path: &str) -> Symbol {
    let stem = || Symbol::new(&Path::new(path).file_stem().unwrap_or_default().to_string_lossy());
    module.name.map_or_else(stem, |name| name.symbol)
}

impl<'l> Modules<'l> {
    /// Loads the Prelude.
    pub fn new(session: &mut Session, loader: &'l mut dyn Loader) -> Result<Modules<'l>, Reported> {
        let mut modules = Modules { loader, own: FxHashMap::default(), library: FxHashMap::default(), waiting: vec![] };
        let mut prelude = base::parse_prelude(&mut session.sources).map_err(|errors| session.report_all(errors))?;
        prelude.pragmas.extensions.no_implicit_prelude = true;
        let name = Symbol::new("Prelude");
        let id = modules.define(session, name, prelude, true)?;
        modules.library.insert(name, Ok(id));
        Ok(modules)
    }

    /// Loads the imports of one of the program's modules, and checks it.
    pub fn define_own(&mut self, session: &mut Session, name: Symbol, ast: ast::Module) -> Result<ModuleId, Reported> {
        self.waiting.push(name);
        let result = self.define(session, name, ast, false);
        self.waiting.pop();
        result
    }

    fn define(
        &mut self,
        session: &mut Session,
        name: Symbol,
        mut ast: ast::Module,
        is_library: bool,
    ) -> Result<ModuleId, Reported> {
        let earlier = session.errors.len();
        if !ast.pragmas.extensions.no_implicit_prelude && ast.imports.iter().all(|one| one.module.symbol != "Prelude") {
            let module = Ident { symbol: Symbol::new("Prelude"), span: Span::NONE };
            let list = ImportList::All;
            ast.imports.insert(0, ast::Import { module, qualified: false, alias: None, list, span: Span::NONE });
        }
        let imported: Vec<_> = ast.imports.iter().map(|import| self.load(session, import.module, is_library)).collect();
        let mut scope = Scope::default();
        for (import, module) in ast.imports.iter().zip(imported) {
            if session[module?].flat.is_some() {
                let message = format!("only FlatCurry can import `{}`, which has no source", import.module.symbol);
                session.report(Diagnostic::error(import.module.span, message));
            }
            scope.imports.push(session.import(import, module?, is_library));
        }
        session.no_errors_since(earlier)?;
        let pragmas = ast.pragmas;
        let id = session.add(Module {
            name,
            is_library,
            pragmas,
            scope,
            exports: Rc::default(),
            default_types: None,
            flat: None,
        });
        let declared = session.declare(id, ast.declarations);
        session[id].exports = session.exports(id, ast.exports.as_deref());
        session.check_definitions(id, declared?);
        session.no_errors_since(earlier).map(|()| id)
    }

    fn load(&mut self, session: &mut Session, name: Ident, for_library: bool) -> Result<ModuleId, Reported> {
        if for_library || name.symbol == "Prelude" {
            return self.load_library(session, name);
        }
        if let Some(&known) = self.own.get(&name.symbol) {
            return known;
        }
        let limit = session.room.limit(LONGEST_CHAIN_OF_IMPORTS);
        if self.waiting.len() > limit {
            let error = Diagnostic::error(name.span, format!("imports are nested more than {limit} deep here"));
            return Err(session.report_all(vec![session.room.explain(error)]));
        }
        let result = match self.loader.load(name.symbol.as_str()) {
            Ok(None) => return self.load_library(session, name),
            Ok(Some(source)) if flat::is_flat(&source) && base::has_module(name.symbol) => {
                return self.load_library(session, name);
            }
            Ok(Some(_)) if self.waiting.contains(&name.symbol) => {
                return Err(session.report_all(vec![self.cycle(name)]));
            }
            Ok(Some(source)) if flat::is_flat(&source) => flat::define(session, self, source),
            Ok(Some(source)) => self.load_own(session, name, source),
            Err(reason) => Err(session.report_all(vec![Diagnostic::error(name.span, reason)])),
        };
        self.own.insert(name.symbol, result);
        result
    }

    /// Loads the imports of a module of FlatCurry.
    pub fn load_for_flat(&mut self, session: &mut Session, name: Symbol, imports: &[Ident]) -> Result<(), Reported> {
        self.waiting.push(name);
        let result = imports.iter().try_for_each(|&import| self.load(session, import, false).map(|_| ()));
        self.waiting.pop();
        result
    }

    /// A module that has been loaded or is in the base library.
    pub fn find(&mut self, session: &mut Session, name: Symbol) -> Option<ModuleId> {
        match self.own.get(&name).or_else(|| self.library.get(&name)) {
            Some(known) => known.ok(),
            None if base::has_module(name) => self.load_library(session, Ident { symbol: name, span: Span::NONE }).ok(),
            None => None,
        }
    }

    fn load_own(&mut self, session: &mut Session, name: Ident, source: Source) -> Result<ModuleId, Reported> {
        let ast = parse_module(&mut session.sources, source).map_err(|errors| session.report_all(errors))?;
        if let Some(header) = ast.name.filter(|header| header.symbol != name.symbol) {
            let message = format!("the file for the module `{}` holds the module `{}`", name.symbol, header.symbol);
            let error = Diagnostic::error(name.span, message).also(header.span, "the name in the file's header");
            return Err(session.report_all(vec![error]));
        }
        self.define_own(session, name.symbol, ast)
    }

    pub fn load_library(&mut self, session: &mut Session, name: Ident) -> Result<ModuleId, Reported> {
        if let Some(&known) = self.library.get(&name.symbol) {
            return known;
        }
        let result = match base::parse_module(&mut session.sources, name.symbol.as_str()) {
            Some(Ok(ast)) => self.define(session, name.symbol, ast, true),
            Some(Err(errors)) => Err(session.report_all(errors)),
            None => Err(session.report_all(vec![suggest::missing_module(name)])),
        };
        self.library.insert(name.symbol, result);
        result
    }

    fn cycle(&self, name: Ident) -> Diagnostic {
        let members = self.waiting.iter().skip_while(|&&module| module != name.symbol).skip(1).chain([&name.symbol]);
        let chain: Vec<String> = members.map(|module| format!("`{module}`")).collect();
        Diagnostic::error(name.span, format!("the module `{}` imports itself", name.symbol))
            .label("this import closes the cycle")
            .note(format!("`{}` imports {}", name.symbol, chain.join(", which imports ")))
            .help("move what the modules share into one that imports none of them")
    }
}
