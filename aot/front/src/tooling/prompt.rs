//! The scope at the prompt. Each entry is a module that sees all that the one before it sees, and may hide it.
//!
//! An entry costs the same however many there are before it. So the newest holds the only list of imports, which it takes
//! from the one before, and whose last item has the names of all entries. An older entry needs none: all of it has been
//! checked but its derived methods, and those use only its own names and the Prelude's.

use crate::entities::ModuleId;
use crate::modules::{Imported, Interface, Modules, Reported};
use crate::session::Session;
use crate::syntax::ast::{self, Declaration};
use crate::syntax::{SourceMap, Symbol, parse_goal, parse_module};
use crate::{Diagnostic, Source};
use std::rc::Rc;

/// The loaded file, and the newest entry on top of it. They are the same until there is an entry.
#[derive(Clone, Copy)]
pub struct Entries {
    pub file: ModuleId,
    pub newest: ModuleId,
}

fn parse_entry(sources: &mut SourceMap, entry: &str) -> Result<ast::Module, Vec<Diagnostic>> {
    // `let` may stand before declarations. Blanks take its place, so that the layout stays.
    let declarations = entry.trim_start().strip_prefix("let").filter(|rest| rest.starts_with(char::is_whitespace));
    let text = declarations.map_or(entry.into(), |rest| format!("{}{rest}", " ".repeat(entry.len() - rest.len())));
    parse_module(sources, Source { path: "<prompt>".into(), bytes: text.into() })
}

/// What a text at the prompt is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// Only blanks and comments.
    Nothing,
    Expression,
    /// Imports or declarations.
    Definition,
    /// `pattern <- action`.
    Binding,
}

/// What a text is, and whether its only fault is that it ends. One with a fault is what it could have been for longer.
pub fn classify(text: &str) -> (Input, bool) {
    let reach = |errors: Vec<Diagnostic>| errors[0].span();
    if let Some((_, action)) = super::statement::split(text) {
        let fault = parse_goal(&mut SourceMap::default(), &action).err().map(reach);
        return (Input::Binding, fault.is_some_and(|fault| fault.start as usize > action.trim_end().len()));
    }
    let Err(as_expression) = parse_goal(&mut SourceMap::default(), text).map_err(reach) else {
        return (Input::Expression, false);
    };
    match parse_entry(&mut SourceMap::default(), text).map_err(reach) {
        Ok(entry) if entry.imports.is_empty() && entry.declarations.is_empty() => (Input::Nothing, false),
        Ok(_) => (Input::Definition, false),
        Err(as_entry) => {
            let (input, fault) = if as_entry > as_expression {
                (Input::Definition, as_entry)
            } else {
                (Input::Expression, as_expression)
            };
            // The text starts at offset 1.
            (input, fault.start as usize > text.trim_end().len())
        }
    }
}

impl Entries {
    /// Adds imports and declarations, unless they have an error. Gives what they bring into scope.
    pub fn enter(
        &mut self,
        session: &mut Session,
        modules: &mut Modules,
        entry: &str,
    ) -> Result<Vec<Imported>, Reported> {
        let entry = parse_entry(&mut session.sources, entry).map_err(|errors| session.report_all(errors))?;
        let mut added = Vec::new();
        if !entry.imports.is_empty() {
            let mut only_imports = ast::Module { imports: entry.imports, ..ast::Module::default() };
            only_imports.pragmas.extensions.no_implicit_prelude = true;
            let importer = modules.define(session, Symbol::new("<prompt>"), only_imports)?;
            added = std::mem::take(&mut session[importer].scope).imports.into_iter().flat_map(split).collect();
        }
        let module = self.attempt(session, &added, entry.declarations)?;
        Ok(self.adopt(session, module, added))
    }

    /// Makes a module that has been checked the newest entry. Gives what it and the further imports bring into scope.
    pub(super) fn adopt(&mut self, session: &mut Session, module: ModuleId, mut added: Vec<Imported>) -> Vec<Imported> {
        let mut imports = self.take_imports(session);
        if !added.is_empty() {
            imports = added.iter().cloned().chain(imports.into_iter().filter(|older| !covers(&added, older))).collect();
        }
        let own = session[module].scope.own.clone();
        hide(&mut imports, &own);
        let entered = Rc::make_mut(&mut imports.last_mut().expect("the last import has the entries").names);
        entered.values.extend(&own.values);
        entered.types.extend(&own.types);
        session[module].scope.imports = imports;
        self.newest = module;
        added.push(Imported { module, qualifier: session[module].name, only_qualified: false, names: own });
        added
    }

    /// Checks a module that sees further imports and all that is in scope. The scope stays as it is.
    pub(super) fn attempt(
        self,
        session: &mut Session,
        added: &[Imported],
        declarations: Vec<Declaration>,
    ) -> Result<ModuleId, Reported> {
        let imports = added.iter().cloned().chain(self.take_imports(session)).collect();
        let module = super::add_module(session, session[self.file].pragmas.clone(), imports);
        let outcome = super::define(session, module, declarations);
        let imports = std::mem::take(&mut session[module].scope.imports).split_off(added.len());
        if self.newest != self.file {
            session[self.newest].scope.imports = imports;
        }
        outcome.map(|()| module)
    }

    /// What the next entry sees. The file keeps its own list, since its supplied externals are checked late.
    fn take_imports(self, session: &mut Session) -> Vec<Imported> {
        if self.newest != self.file {
            return std::mem::take(&mut session[self.newest].scope.imports);
        }
        let (module, file) = (self.file, &session[self.file]);
        let mut imports: Vec<Imported> = file.scope.imports.iter().cloned().flat_map(split).collect();
        hide(&mut imports, &file.scope.own);
        let own = Imported { module, qualifier: file.name, only_qualified: false, names: file.scope.own.clone() };
        imports.extend(split(own));
        let module = super::add_module(session, Default::default(), Vec::new());
        imports.push(Imported { module, qualifier: session[module].name, only_qualified: false, names: Rc::default() });
        imports
    }
}

/// An import as one that loses the names that entries hide, and one that keeps them under their qualifier.
fn split(import: Imported) -> impl Iterator<Item = Imported> {
    let qualified = (!import.only_qualified && import.qualifier != super::NAME)
        .then(|| Imported { only_qualified: true, ..import.clone() });
    std::iter::once(import).chain(qualified)
}

/// Whether an older import brings nothing that one of the new ones does not.
fn covers(added: &[Imported], older: &Imported) -> bool {
    let Interface { values, types } = &*older.names;
    added.iter().any(|new| {
        (new.module, new.qualifier, new.only_qualified) == (older.module, older.qualifier, older.only_qualified)
            && values.keys().all(|name| new.names.values.contains_key(name))
            && types.keys().all(|name| new.names.types.contains_key(name))
    })
}

fn hide(imports: &mut [Imported], own: &Interface) {
    for import in imports.iter_mut().filter(|import| !import.only_qualified) {
        for name in own.values.keys() {
            if import.names.values.contains_key(name) {
                Rc::make_mut(&mut import.names).values.remove(name);
            }
        }
        for name in own.types.keys() {
            if import.names.types.contains_key(name) {
                Rc::make_mut(&mut import.names).types.remove(name);
            }
        }
    }
}
