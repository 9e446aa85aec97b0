//! Writes one module as AbstractCurry: its syntax tree, with names and operators resolved.
//!
//! The module has been checked, so each name has one meaning. Variables are numbered as the official front end numbers them, from
//! 0 in each top-level declaration.

mod declarations;
mod expressions;
mod functions;
mod patterns;
mod types;

use crate::Diagnostic;
use crate::entities::{ModuleId, Typing, ValueEntity, ValueId};
use crate::modules::Lookup;
use crate::resolve::Grouping;
use crate::session::Session;
use crate::shown::{Printer, Shown};
use crate::syntax::ast::{self, Fixity, Name};
use crate::syntax::{Span, Symbol};
use crate::types::Scheme;
use rustc_hash::FxHashMap;
use std::rc::Rc;

const HEADER: &str = "{- AbstractCurry 3.0 -}";

/// Where the types of functions come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AbstractForm {
    /// From inference, with synonyms expanded.
    Typed,
    /// From signatures, as they are written. A function with none has the type `untyped`.
    Untyped,
}

/// A local name.
#[derive(Clone, Copy)]
struct Local {
    /// A function has none.
    number: Option<usize>,
    fixity: Fixity,
}

/// What is known inside one top-level declaration.
#[derive(Default)]
struct Surroundings {
    locals: FxHashMap<Symbol, Local>,
    /// What each name meant before it was brought into scope.
    hidden: Vec<(Symbol, Option<Local>)>,
    /// The number of each `_` in a pattern, by its place.
    wildcards: FxHashMap<u32, usize>,
    variable_count: usize,
    type_variables: FxHashMap<Symbol, usize>,
    type_variable_count: usize,
}

struct Writer<'s> {
    session: &'s mut Session,
    module: ModuleId,
    form: AbstractForm,
    shown: Shown,
    /// The module's functions and methods, by the places of their names.
    values: FxHashMap<u32, ValueId>,
    /// The types of local functions, likewise.
    local_schemes: FxHashMap<u32, Rc<Scheme>>,
    inside: Surroundings,
}

/// The text of a module that has been checked from this syntax tree.
pub fn write(session: &mut Session, module: ModuleId, syntax: &ast::Module, form: AbstractForm) -> String {
    let (mut values, mut local_schemes) = (FxHashMap::default(), FxHashMap::default());
    for id in session[module].declared.values() {
        values.entry(session[id].span.start).or_insert(id);
        if form == AbstractForm::Typed {
            session.definition_of(id);
        }
    }
    for local in &session.locals {
        if let Typing::Polymorphic(scheme) = &local.typing {
            local_schemes.insert(local.span.start, scheme.clone());
        }
    }
    let (shown, inside) = Default::default();
    let mut writer = Writer { session, module, form, shown, values, local_schemes, inside };
    writer.program(syntax);
    format!("{HEADER}\n{}\n", writer.shown.finish())
}

impl Printer for Writer<'_> {
    fn shown(&mut self) -> &mut Shown {
        &mut self.shown
    }
}

impl Grouping for Writer<'_> {
    fn fixity_of(&mut self, name: Name) -> Option<Fixity> {
        self.local(name).map(|local| local.fixity).or_else(|| self.entity(name).map(|it| self.session.fixity(it)))
    }

    fn refuse(&mut self, error: Diagnostic) {
        self.session.report(error);
    }
}

impl Writer<'_> {
    /// The text of a term that is numbered before the terms that are written before it.
    fn ahead(&mut self, write: impl FnOnce(&mut Self)) -> String {
        let outer = std::mem::take(&mut self.shown);
        write(self);
        std::mem::replace(&mut self.shown, outer).finish()
    }

    /// Forgets afterwards the names that `write` brings into scope. No type variable of the surroundings is known to it.
    fn scoped(&mut self, write: impl FnOnce(&mut Self)) {
        let (mark, type_variables) = (self.inside.hidden.len(), std::mem::take(&mut self.inside.type_variables));
        write(self);
        self.inside.type_variables = type_variables;
        for (name, earlier) in self.inside.hidden.drain(mark..).rev() {
            match earlier {
                Some(local) => self.inside.locals.insert(name, local),
                None => self.inside.locals.remove(&name),
            };
        }
    }

    fn bring_into_scope(&mut self, name: Symbol, number: Option<usize>) {
        let earlier = self.inside.locals.insert(name, Local { number, fixity: Fixity::DEFAULT });
        self.inside.hidden.push((name, earlier));
    }

    fn next_number(&mut self) -> usize {
        self.inside.variable_count += 1;
        self.inside.variable_count - 1
    }

    fn local(&self, name: Name) -> Option<Local> {
        self.inside.locals.get(&name.unqualified()?.symbol).copied()
    }

    fn entity(&mut self, name: Name) -> Option<ValueEntity> {
        match self.session.lookup_value(self.module, name) {
            Lookup::Found(entity) | Lookup::Ambiguous(entity, _) => Some(entity),
            Lookup::Missing => None,
        }
    }

    fn is_constructor(&mut self, name: Name) -> bool {
        self.session.is_constructor(self.module, name)
    }

    fn numbered(&mut self, number: usize, name: &str) {
        self.pair(|this| this.shown.count(number), |this| this.shown.string(name));
    }

    fn name_in(&mut self, module: ModuleId, name: Symbol) {
        self.qualified_name(self.session[module].name.as_str(), name.as_str());
    }

    /// A local name has the module "".
    fn value_name(&mut self, name: Name) {
        match self.entity(name).filter(|_| self.local(name).is_none()) {
            Some(entity) => self.name_in(self.session.origin_of_value(entity).0, name.symbol),
            None => self.qualified_name("", name.symbol.as_str()),
        }
    }

    fn scheme_at(&mut self, name: Span) -> Option<Rc<Scheme>> {
        match self.values.get(&name.start) {
            Some(&id) => self.session.scheme_of(id),
            None => self.local_schemes.get(&name.start).cloned(),
        }
    }
}
