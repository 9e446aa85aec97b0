//! Loading modules, each after its imports.

pub mod base;
mod checking;
mod exports;
mod files;
mod foreign;
mod imports;
mod loaded;
mod missing;
mod other_prelude;
mod reuse;
mod scope;
mod suggest;

pub use files::{Doubts, Files};
pub use foreign::is_foreign_syntax;
pub use loaded::{Loaded, Mark};
pub use reuse::Consulted;
pub use scope::{Imported, Interface, Lookup, Namespace, Scope};
pub use suggest::{closest, closest_name, exported_names, library_exporters};

use crate::entities::ModuleId;
use crate::session::Session;
use crate::syntax::ast::{self, Ident};
use crate::syntax::{Span, Symbol};
use crate::{Code, Diagnostic, Loader, Source, flat};
use files::{File, Text};
use loaded::Request;
use rustc_hash::FxHashSet;
use std::path::Path;
use std::sync::Arc;

/// Each module is loaded inside the one that imports it.
const LONGEST_CHAIN_OF_IMPORTS: usize = 100_000;

/// Says that the session's errors explain why something could not be done.
#[derive(Clone, Copy, Debug)]
pub struct Reported;

/// Loads modules into a session.
pub struct Modules<'l> {
    loader: &'l mut dyn Loader,
    /// The program's modules that wait for their imports, each for the next.
    waiting: Vec<Symbol>,
    is_waiting: FxHashSet<Symbol>,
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

    /// Checks the first module of the session.
    pub fn define_prelude(&mut self, mut prelude: ast::Module, is_library: bool) -> Result<ModuleId, Reported> {
        if let Some(import) = prelude.imports.first() {
            return Err(self.report_all(vec![Diagnostic::error(import.module.span, "the Prelude can import nothing")]));
        }
        prelude.pragmas.extensions.no_implicit_prelude = true;
        let module = self.check_module(Symbol::new("Prelude"), prelude, is_library, &[]);
        self.sound(module)
    }

    /// Fails for a module that has errors, which were reported when it was loaded.
    fn sound(&self, module: ModuleId) -> Result<ModuleId, Reported> {
        if self[module].is_faulty { Err(Reported) } else { Ok(module) }
    }
}

impl<'l> Modules<'l> {
    /// Loads the Prelude, unless the session has it.
    pub fn new(session: &mut Session, loader: &'l mut dyn Loader) -> Result<Modules<'l>, Reported> {
        if session.modules.is_empty() {
            let prelude = base::parse_prelude(&mut session.sources).map_err(|errors| session.report_all(errors))?;
            session.define_prelude(prelude, true)?;
        }
        Ok(Modules { loader, waiting: Vec::new(), is_waiting: FxHashSet::default() })
    }

    /// Loads and checks the file that a program starts from. Gives the doubts about its text too.
    pub fn load_root(&mut self, session: &mut Session, source: Source) -> Result<(ModuleId, Doubts), Reported> {
        let (module, doubts) = self.load_root_with_errors(session, Arc::new(source))?;
        Ok((session.sound(module)?, doubts))
    }

    /// The same, but the module may be faulty.
    pub fn load_root_with_errors(
        &mut self,
        session: &mut Session,
        source: Arc<Source>,
    ) -> Result<(ModuleId, Doubts), Reported> {
        let stem = Symbol::new(&Path::new(&source.path).file_stem().unwrap_or_default().to_string_lossy());
        if let Some(name) = source.is_library_copy().then(|| source.name_in_header()).flatten() {
            let name = Ident { symbol: Symbol::new(&name), span: Span::NONE };
            return Ok((self.load_library(session, name)?, Doubts::default()));
        }
        let file = session.open(source)?;
        let module = self.load_file(session, file.name.map_or(stem, |name| name.symbol), &file)?;
        Ok((module, file.doubts.clone()))
    }

    /// Loads the imports of a module that has no file, and checks it.
    pub fn define(&mut self, session: &mut Session, name: Symbol, ast: ast::Module) -> Result<ModuleId, Reported> {
        let ast = files::with_prelude(ast);
        let imported: Vec<_> = ast.imports.iter().map(|import| self.load(session, import.module).ok()).collect();
        let module = session.check_module(name, ast, false, &imported);
        session.sound(module)
    }

    fn load_file(&mut self, session: &mut Session, name: Symbol, file: &File) -> Result<ModuleId, Reported> {
        let imported: Vec<_> = if file.is_library() {
            file.imports.iter().map(|&import| self.load_library(session, import).ok()).collect()
        } else {
            self.load_imports(session, name, file)?
        };
        session.check_once(file, name, &imported, |session| match file.text(session)? {
            Text::Curry(ast) => Ok(session.check_module(name, *ast, file.is_library(), &imported)),
            Text::Flat(program) => flat::define(session, self, program),
        })
    }

    /// A source goes on after an import that fails, and FlatCurry does not.
    fn load_imports(
        &mut self,
        session: &mut Session,
        name: Symbol,
        file: &File,
    ) -> Result<Vec<Option<ModuleId>>, Reported> {
        self.waiting.push(name);
        let is_first = self.is_waiting.insert(name);
        // Only the compiler writes an import of an internal module: in FlatCurry, or with no place.
        let is_internal =
            |import: Ident| (file.is_flat() || import.span == Span::NONE) && base::is_internal(import.symbol.as_str());
        let load = |&import: &Ident| {
            let result =
                if is_internal(import) { self.load_library(session, import) } else { self.load(session, import) };
            if file.is_flat() { result.and_then(|module| session.sound(module)).map(Some) } else { Ok(result.ok()) }
        };
        let imported = file.imports.iter().map(load).collect();
        self.waiting.pop();
        if is_first {
            self.is_waiting.remove(&name);
        }
        imported
    }

    /// The module may be faulty.
    pub fn load(&mut self, session: &mut Session, name: Ident) -> Result<ModuleId, Reported> {
        if name.symbol == "Prelude" {
            return Ok(ModuleId::PRELUDE);
        }
        if let Some(known) = session.loaded.result(Request::Own(name.symbol)) {
            return known;
        }
        let limit = session.room.limit(LONGEST_CHAIN_OF_IMPORTS);
        if self.waiting.len() > limit {
            let error =
                Diagnostic::new(Code::Limit, name.span, format!("imports are nested more than {limit} deep here"));
            return Err(session.report_all(vec![session.room.explain(error)]));
        }
        let result = match self.loader.share(name.symbol.as_str()) {
            Ok(None) if base::is_internal(name.symbol.as_str()) => {
                Err(session.report_all(vec![missing::missing_module(name)]))
            }
            Ok(None) => return self.load_library(session, name),
            Ok(Some(source)) if flat::is_flat(&source) && base::is_standard(name.symbol) => {
                return self.load_library(session, name);
            }
            Ok(Some(_)) if self.is_waiting.contains(&name.symbol) => {
                return Err(session.report_all(vec![self.cycle(name)]));
            }
            Ok(Some(source)) => self.load_own(session, name, source),
            Err(reason) => Err(session.report_all(vec![Diagnostic::new(Code::Import, name.span, reason)])),
        };
        session.loaded.record(Request::Own(name.symbol), result);
        result
    }

    /// A module that has been loaded or is in the base library.
    pub fn find(&mut self, session: &mut Session, name: Symbol) -> Option<ModuleId> {
        let loaded = &session.loaded;
        match loaded.result(Request::Own(name)).or_else(|| loaded.result(Request::Library(name))) {
            Some(known) => known.and_then(|module| session.sound(module)).ok(),
            None if name == "Prelude" => Some(ModuleId::PRELUDE),
            None if base::has_module(name) => self.load_library(session, Ident { symbol: name, span: Span::NONE }).ok(),
            None => None,
        }
    }

    fn load_own(&mut self, session: &mut Session, name: Ident, source: Arc<Source>) -> Result<ModuleId, Reported> {
        let file = session.open(source)?;
        match file.name {
            Some(header) if file.is_flat() => self.load_file(session, header.symbol, &file),
            Some(header) if header.symbol != name.symbol => {
                let message = format!("the file for the module `{}` holds the module `{}`", name.symbol, header.symbol);
                let error = Diagnostic::new(Code::Import, name.span, message)
                    .also(header.span, "the name in the file's header");
                Err(session.report_all(vec![error]))
            }
            _ => self.load_file(session, name.symbol, &file),
        }
    }

    pub fn load_library(&mut self, session: &mut Session, name: Ident) -> Result<ModuleId, Reported> {
        if name.symbol == "Prelude" {
            return Ok(ModuleId::PRELUDE);
        }
        if let Some(known) = session.loaded.result(Request::Library(name.symbol)) {
            return known;
        }
        let result = match session.open_library(name.symbol) {
            Some(opened) => {
                opened.and_then(|file| self.load_file(session, name.symbol, &file)).and_then(|id| session.sound(id))
            }
            None => Err(session.report_all(vec![missing::missing_module(name)])),
        };
        session.loaded.record(Request::Library(name.symbol), result);
        result
    }

    fn cycle(&self, name: Ident) -> Diagnostic {
        let members = self.waiting.iter().skip_while(|&&module| module != name.symbol).skip(1).chain([&name.symbol]);
        let chain: Vec<String> = members.map(|module| format!("`{module}`")).collect();
        Diagnostic::new(Code::ImportCycle, name.span, format!("the module `{}` imports itself", name.symbol))
            .label("this import closes the cycle")
            .note(format!("`{}` imports {}", name.symbol, chain.join(", which imports ")))
            .help("move what the modules share into one that imports none of them")
    }
}
