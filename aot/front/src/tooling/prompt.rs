//! The scope at the prompt. Each entry is a module that sees all that the one before it sees, and may hide it.

use crate::entities::ModuleId;
use crate::modules::{Imported, Interface, Modules, Reported};
use crate::session::Session;
use crate::syntax::ast::{self, Declaration};
use crate::syntax::{SourceMap, Symbol, parse_goal, parse_module};
use crate::{Diagnostic, Source};
use std::rc::Rc;

/// What is in scope at a prompt.
#[derive(Clone, Debug, Default)]
pub struct Prompt {
    /// All of its top level and imports are in scope.
    pub file: Option<Source>,
    /// The imports and declarations that were entered, oldest first.
    pub entries: Vec<String>,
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
}

/// What a text is, and whether its only fault is that it ends. One with a fault is what it could have been for longer.
pub fn classify(text: &str) -> (Input, bool) {
    let reach = |errors: Vec<Diagnostic>| errors[0].span();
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

/// Defines the entries on top of a module, and gives the last.
pub fn enter(
    session: &mut Session,
    modules: &mut Modules,
    file: ModuleId,
    entries: &[String],
) -> Result<ModuleId, Reported> {
    entries.iter().try_fold(file, |outer, entry| {
        let entry = parse_entry(&mut session.sources, entry).map_err(|errors| session.report_all(errors))?;
        let mut imports = Vec::new();
        if !entry.imports.is_empty() {
            let mut only_imports = ast::Module { imports: entry.imports, ..ast::Module::default() };
            only_imports.pragmas.extensions.no_implicit_prelude = true;
            let importer = modules.define_own(session, Symbol::new("<prompt>"), only_imports)?;
            imports = std::mem::take(&mut session[importer].scope.imports);
        }
        extend(session, outer, imports, entry.declarations)
    })
}

/// Defines a module that sees all that `outer` sees, and further imports.
pub(super) fn extend(
    session: &mut Session,
    outer: ModuleId,
    mut imports: Vec<Imported>,
    declarations: Vec<Declaration>,
) -> Result<ModuleId, Reported> {
    let (own, scope) = (&session[outer].scope.own, &session[outer].scope);
    for import in &scope.imports {
        let names = &import.names;
        let is_hidden = own.values.keys().any(|name| names.values.contains_key(name))
            || own.types.keys().any(|name| names.types.contains_key(name));
        if is_hidden {
            let mut rest = Interface::clone(names);
            rest.values.retain(|name, _| !own.values.contains_key(name));
            rest.types.retain(|name, _| !own.types.contains_key(name));
            imports.push(Imported { names: Rc::new(rest), ..*import });
        }
        if !is_hidden || import.qualifier != "Prompt" {
            imports.push(Imported {
                names: names.clone(),
                only_qualified: import.only_qualified || is_hidden,
                ..*import
            });
        }
    }
    imports.push(Imported { module: outer, qualifier: session[outer].name, only_qualified: false, names: own.clone() });
    super::define(session, session[outer].pragmas.clone(), imports, declarations)
}
