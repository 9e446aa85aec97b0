//! Export lists.

use super::{Interface, Lookup};
use crate::entities::{ModuleId, TypeEntity, ValueEntity};
use crate::session::Session;
use crate::syntax::ast::{self, Export, Ident, Members, Name, Qualifier};
use crate::syntax::{Span, Symbol};
use crate::{Code, Diagnostic};
use std::rc::Rc;

impl Session {
    pub(super) fn exports(&mut self, module: ModuleId, list: Option<&[Export]>) -> Rc<Interface> {
        let Some(list) = list else { return self[module].scope.own.clone() };
        let mut exports = Interface::default();
        for export in list {
            match export {
                Export::Entity(entity) => self.export_entity(module, entity, &mut exports),
                Export::Module(name) => self.export_module(module, *name, &mut exports),
            }
        }
        Rc::new(exports)
    }

    fn export_entity(&mut self, module: ModuleId, entity: &ast::Entity, exports: &mut Interface) {
        let ast::Entity { name, members } = entity;
        let value = if matches!(members, Members::None) { self.lookup_value(module, *name) } else { Lookup::Missing };
        let ty = self.lookup_type(module, *name);
        match (value, ty) {
            (Lookup::Found(value @ ValueEntity::Value(_)), _) => {
                self.record_use(name.span, value);
                self.export_value(name.symbol, value, name.span, exports)
            }
            (_, Lookup::Found(_) | Lookup::Ambiguous(..)) => {}
            (Lookup::Found(ValueEntity::Constructor(id)), _) if !self.may_be_lost(module, *name) => {
                let owner = self[self[id].owner].name;
                let error = Diagnostic::new(Code::Export, name.span, format!("`{name}` is a constructor of `{owner}`"));
                self.report(error.help(format!("export it with its type: `{owner} ({name})` or `{owner} (..)`")));
            }
            (Lookup::Ambiguous(first, second), _) => self.report(self.ambiguous_value(module, *name, [first, second])),
            (Lookup::Missing | Lookup::Found(_), _) => {
                let own = &self[module].scope.own;
                let similar = super::closest(name.symbol, own.values.keys().chain(own.types.keys()).copied());
                let message = format!("`{name}` is exported, but is neither defined nor imported");
                let error = Diagnostic::new(Code::Export, name.span, message).did_you_mean(similar);
                self.report(error.follow_on_if(self.may_be_lost(module, *name)));
            }
        }
        match ty {
            Lookup::Found(ty) => {
                self.record_use(name.span, ty);
                self.export_type(name.symbol, ty, name.span, exports);
                let mut available = if matches!(members, Members::None) { Vec::new() } else { self.members(ty) };
                available.retain(|&(name, entity)| self.is_visible(module, name, entity));
                for (member, entity) in self.chosen_members(name.symbol, ty, available, members) {
                    self.export_value(member, entity, name.span, exports);
                }
            }
            Lookup::Ambiguous(first, second) => self.report(self.ambiguous_type(module, *name, [first, second])),
            Lookup::Missing => {}
        }
    }

    /// Exports what is in scope both with this qualifier and with none.
    fn export_module(&mut self, module: ModuleId, qualifier: Ident, exports: &mut Interface) {
        let scope = &self[module].scope;
        let imports = scope.imports.iter().filter(|import| import.qualifier == qualifier.symbol);
        let own = (self[module].name == qualifier.symbol).then(|| scope.own.clone());
        let interfaces: Vec<Rc<Interface>> = imports.map(|import| import.names.clone()).chain(own).collect();
        if interfaces.is_empty() {
            let message = format!("the module `{}` is exported, but is not imported", qualifier.symbol);
            let member = Name { qualifier: Qualifier::Module(qualifier.symbol), ..qualifier.into() };
            let may_be_lost = self.may_be_lost(module, member) || self[module].import_places.has(qualifier.symbol);
            self.report(Diagnostic::new(Code::Export, qualifier.span, message).follow_on_if(may_be_lost));
        }
        let plain = |symbol| Name::from(Ident { symbol, span: qualifier.span });
        for interface in interfaces {
            for (&name, &entity) in &interface.values {
                if may_mean(self.lookup_value(module, plain(name)), entity) {
                    self.export_value(name, entity, qualifier.span, exports);
                }
            }
            for (&name, &entity) in &interface.types {
                if may_mean(self.lookup_type(module, plain(name)), entity) {
                    self.export_type(name, entity, qualifier.span, exports);
                }
            }
        }
    }

    fn export_value(&mut self, name: Symbol, entity: ValueEntity, span: Span, exports: &mut Interface) {
        if let Some(other) = exports.values.insert(name, entity).filter(|&other| other != entity) {
            self.report_clash(name, span, [other, entity].map(|entity| self.origin_of_value(entity).0));
        }
    }

    fn export_type(&mut self, name: Symbol, entity: TypeEntity, span: Span, exports: &mut Interface) {
        if let Some(other) = exports.types.insert(name, entity).filter(|&other| other != entity) {
            self.report_clash(name, span, [other, entity].map(|entity| self.origin_of_type(entity).0));
        }
    }

    fn report_clash(&mut self, name: Symbol, span: Span, modules: [ModuleId; 2]) {
        let [first, second] = modules.map(|module| self[module].name);
        let error = Diagnostic::new(Code::Export, span, format!("two things are exported under the name `{name}`"));
        self.report(error.label(format!("one is from `{first}` and one from `{second}`")));
    }
}

fn may_mean<E: PartialEq>(lookup: Lookup<E>, entity: E) -> bool {
    match lookup {
        Lookup::Found(found) => found == entity,
        Lookup::Ambiguous(first, second) => first == entity || second == entity,
        Lookup::Missing => false,
    }
}
