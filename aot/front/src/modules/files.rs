//! The files that a session has parsed, each with what came of checking it.

use super::reuse::Check;
use super::{Reported, base};
use crate::session::Session;
use crate::syntax::ast::{self, Ident, ImportList};
use crate::syntax::{Span, Symbol, parse_with_errors};
use crate::{Diagnostic, Source, flat};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

#[derive(Default)]
pub struct Files {
    /// By their paths.
    own: FxHashMap<String, (Arc<Source>, Opened)>,
    library: FxHashMap<Symbol, Opened>,
}

type Opened = Result<Rc<File>, Vec<Diagnostic>>;

enum Origin {
    Own(Arc<Source>),
    Library(Symbol),
}

pub(super) enum Text {
    Curry(Box<ast::Module>),
    Flat(flat::Program),
}

/// What is worth a warning in the text of a file.
#[derive(Clone, Default)]
pub struct Doubts {
    pub encoding: Vec<Diagnostic>,
    pub lookalikes: Vec<Diagnostic>,
}

pub struct File {
    origin: Origin,
    /// The name in its header.
    pub(super) name: Option<Ident>,
    pub(super) imports: Vec<Ident>,
    pub doubts: Doubts,
    /// Checking uses this up.
    text: Cell<Option<Text>>,
    pub(super) checks: RefCell<Vec<Check>>,
}

/// Writes out the import of the Prelude, if the module implies it.
pub(super) fn with_prelude(mut ast: ast::Module) -> ast::Module {
    if !ast.pragmas.extensions.no_implicit_prelude && ast.imports.iter().all(|one| one.module.symbol != "Prelude") {
        let module = Ident { symbol: Symbol::new("Prelude"), span: Span::NONE };
        let list = ImportList::All;
        ast.imports.insert(0, ast::Import { module, qualified: false, alias: None, list, span: Span::NONE });
    }
    ast
}

/// Imports what the supplied definitions of a module's `external` functions call, which they know as `Internal`.
fn with_support(mut ast: ast::Module) -> ast::Module {
    let support = ast.name.and_then(|name| base::support_of_externals(name.symbol.as_str()));
    let has_externals = || ast.declarations.iter().any(|one| matches!(one, ast::Declaration::External(_)));
    if let Some(support) = support.filter(|_| has_externals()) {
        let [module, alias] = [support, "Internal"].map(|name| Ident { symbol: Symbol::new(name), span: Span::NONE });
        let (alias, list) = (Some(alias), ImportList::All);
        ast.imports.push(ast::Import { module, qualified: true, alias, list, span: Span::NONE });
    }
    ast
}

impl Origin {
    fn parse(&self, session: &mut Session) -> Result<Text, Vec<Diagnostic>> {
        let ast = match self {
            Origin::Own(source) if flat::is_flat(source) => {
                return flat::parse(session, Source::clone(source)).map(Text::Flat);
            }
            Origin::Own(source) => parse_with_errors(&mut session.sources, Source::clone(source)).map(with_support),
            Origin::Library(name) => {
                base::parse_module(&mut session.sources, name.as_str()).expect("the library was asked if it has this")
            }
        };
        Ok(Text::Curry(Box::new(with_prelude(ast?))))
    }

    fn open(self, session: &mut Session) -> Opened {
        let mut text = self.parse(session)?;
        let (name, imports, doubts) = match &mut text {
            Text::Curry(ast) => {
                let doubts = Doubts { encoding: std::mem::take(&mut ast.warnings), lookalikes: ast.lookalikes.clone() };
                (ast.name, ast.imports.iter().map(|import| import.module).collect(), doubts)
            }
            Text::Flat(program) => (Some(program.name), program.imports.clone(), Doubts::default()),
        };
        Ok(Rc::new(File { origin: self, name, imports, doubts, text: Some(text).into(), checks: RefCell::default() }))
    }
}

impl File {
    pub(super) fn is_library(&self) -> bool {
        matches!(self.origin, Origin::Library(_))
    }

    pub(super) fn is_flat(&self) -> bool {
        matches!(&self.origin, Origin::Own(source) if flat::is_flat(source))
    }

    /// The syntax tree. A second check has the file parsed again.
    pub(super) fn text(&self, session: &mut Session) -> Result<Text, Reported> {
        self.text.take().map_or_else(|| self.origin.parse(session).map_err(|errors| session.report_all(errors)), Ok)
    }
}

impl Session {
    /// Parses a file of the program, unless it has been with the same path and contents.
    pub fn open(&mut self, source: Arc<Source>) -> Result<Rc<File>, Reported> {
        let source = self.preprocessed(source)?;
        self.loaded.files.push(source.clone());
        let opened = match self.files.own.get_mut(&source.path) {
            Some((known, opened)) if Arc::ptr_eq(known, &source) || known.bytes == source.bytes => {
                *known = source;
                opened.clone()
            }
            _ => {
                let opened = Origin::Own(source.clone()).open(self);
                self.files.own.insert(source.path.clone(), (source, opened.clone()));
                opened
            }
        };
        opened.map_err(|errors| self.report_all(errors))
    }

    /// The same for a module of the base library, if there is one of this name.
    pub(super) fn open_library(&mut self, name: Symbol) -> Option<Result<Rc<File>, Reported>> {
        if !self.files.library.contains_key(&name) {
            let opened = base::has_module(name).then(|| Origin::Library(name).open(self))?;
            self.files.library.insert(name, opened);
        }
        Some(self.files.library[&name].clone().map_err(|errors| self.report_all(errors)))
    }
}
