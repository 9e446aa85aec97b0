//! Import declarations.

use super::scope::Imported;
use super::suggest::library_exporter;
use super::{Interface, Namespace, closest, foreign};
use crate::entities::{ModuleId, TypeEntity, ValueEntity};
use crate::session::Session;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Ident, ImportList, Members};
use crate::{Code, Diagnostic};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Advice for a name that is asked of the wrong module of the library.
fn advice_on_import(name: Symbol) -> Option<String> {
    let cure = foreign::cure(Namespace::Values, name).or(foreign::cure(Namespace::Types, name));
    cure.map(String::from).or_else(|| library_exporter(name).map(|source| format!("import it from `{source}`")))
}

impl Session {
    /// The base library sees all of the Prelude's top level.
    pub(super) fn import(&mut self, import: &ast::Import, module: ModuleId, by_library: bool) -> Imported {
        let sees_all = by_library && module == ModuleId::PRELUDE;
        let offered = Rc::clone(if sees_all { &self[module].scope.own } else { &self[module].exports });
        let names = match &import.list {
            ImportList::All => offered,
            ImportList::Only(entities) => Rc::new(self.select(module, &offered, entities, false)),
            ImportList::Hiding(entities) => {
                let hidden = self.select(module, &offered, entities, true);
                let mut names = Interface::clone(&offered);
                names.values.retain(|name, _| !hidden.values.contains_key(name));
                names.types.retain(|name, _| !hidden.types.contains_key(name));
                Rc::new(names)
            }
        };
        let qualifier = import.alias.unwrap_or(import.module).symbol;
        Imported { module, qualifier, only_qualified: import.qualified, names }
    }

    fn select(&mut self, module: ModuleId, offered: &Interface, entities: &[ast::Entity], hiding: bool) -> Interface {
        let mut selected = Interface::default();
        for ast::Entity { name, members } in entities {
            let ty = offered.types.get(&name.symbol).copied();
            let value = offered.values.get(&name.symbol).copied().filter(|_| matches!(members, Members::None));
            match (value, ty) {
                (Some(ValueEntity::Constructor(id)), None) if !hiding => {
                    let owner = self[self[id].owner].name;
                    let error =
                        Diagnostic::new(Code::Import, name.span, format!("`{name}` is a constructor of `{owner}`"));
                    self.report(error.help(format!("import it with its type: `{owner} ({name})` or `{owner} (..)`")));
                }
                (None, None) if hiding && self[module].is_library && advice_on_import(name.symbol).is_some() => {
                    let message = format!("`{}` does not export `{name}`", self[module].name);
                    let error = Diagnostic::new(Code::Import, name.span, message)
                        .help("in Curry it need not be hidden; leave it out");
                    self.report(error.caused_by("hidden in vain"));
                }
                (None, None) => self.report(self.not_exported(module, offered, *name)),
                (Some(ValueEntity::Constructor(_)), _) if !hiding => {}
                (Some(value), _) => {
                    self.record_use(name.span, value);
                    selected.values.insert(name.symbol, value);
                }
                (None, Some(_)) => {}
            }
            if let Some(ty) = ty {
                self.record_use(name.span, ty);
                selected.types.insert(name.symbol, ty);
                let mut available = self.members(ty);
                available.retain(|(name, entity)| offered.values.get(name) == Some(entity));
                selected.values.extend(self.chosen_members(name.symbol, ty, available, members));
            }
        }
        selected
    }

    /// The members that an item of an import or export list names, out of those that it may.
    pub(super) fn chosen_members(
        &mut self,
        name: Symbol,
        owner: TypeEntity,
        available: Vec<(Symbol, ValueEntity)>,
        members: &Members,
    ) -> Vec<(Symbol, ValueEntity)> {
        let listed = match members {
            Members::None => return Vec::new(),
            Members::All => return available,
            Members::Listed(listed) => listed,
        };
        let available: FxHashMap<Symbol, ValueEntity> = available.into_iter().collect();
        let mut chosen = Vec::new();
        for &Ident { symbol, span } in listed {
            if let Some(&entity) = available.get(&symbol) {
                self.record_use(span, entity);
                chosen.push((symbol, entity));
            } else if self.members(owner).iter().any(|&(member, _)| member == symbol) {
                self.report(Diagnostic::new(
                    Code::UnknownMember,
                    span,
                    format!("`{symbol}` is a private part of `{name}`"),
                ));
            } else {
                let sort = if matches!(owner, TypeEntity::Class(_)) { "method" } else { "constructor or field" };
                let error = Diagnostic::new(Code::UnknownMember, span, format!("`{name}` has no {sort} `{symbol}`"));
                self.report(error.did_you_mean(closest(symbol, available.keys().copied())));
            }
        }
        chosen
    }

    fn not_exported(&self, module: ModuleId, offered: &Interface, name: ast::Name) -> Diagnostic {
        let error =
            Diagnostic::new(Code::Import, name.span, format!("`{}` does not export `{name}`", self[module].name));
        let own = &self[module].scope.own;
        let private = own.values.get(&name.symbol).map(|&value| self.origin_of_value(value));
        match private.or_else(|| own.types.get(&name.symbol).map(|&ty| self.origin_of_type(ty))) {
            Some((_, span)) if !self[module].is_library => {
                error.also(span, "it is defined here, but is not in the module's export list")
            }
            _ if self[module].is_library
                && let Some(advice) = advice_on_import(name.symbol) =>
            {
                error.help(advice)
            }
            _ => error.did_you_mean(closest(name.symbol, offered.values.keys().chain(offered.types.keys()).copied())),
        }
    }
}
