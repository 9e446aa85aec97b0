//! The declarations of a module: what they name, and the types that they state.

mod classes;
mod data;
mod default_rules;
mod derived;
mod instances;
mod signatures;
mod values;

pub use default_rules::ordinary_name;
pub use instances::InstanceLookup;
pub use values::{defined_name, defined_twice, only_rules};

use crate::entities::{Entity, InstanceId, ModuleId, TypeEntity, TypeId, ValueEntity, ValueId};
use crate::modules::Reported;
use crate::session::Session;
use crate::syntax::ast::{Declaration, Fixity, Ident};
use crate::types::Type;
use crate::{Code, Diagnostic};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;

/// The rows that a module's declarations have added. Among the types may be tuples, which belong to the Prelude.
#[derive(Clone, Default)]
pub struct Declared {
    pub types: Range<u32>,
    pub values: Range<u32>,
    pub instances: Range<u32>,
}

impl Declared {
    pub fn types(&self) -> impl Iterator<Item = TypeId> + use<> {
        self.types.clone().map(TypeId)
    }

    pub fn values(&self) -> impl Iterator<Item = ValueId> + use<> {
        self.values.clone().map(ValueId)
    }

    pub fn instances(&self) -> impl Iterator<Item = InstanceId> + use<> {
        self.instances.clone().map(InstanceId)
    }
}

impl Session {
    /// Enters all declarations. The rules of functions and methods are left as they are written.
    pub fn declare(&mut self, module: ModuleId, declarations: Vec<Declaration>) -> Result<(), Reported> {
        let earlier = self.errors.len();
        let first_type = self.type_infos.len() as u32;
        let (first_value, first_instance) = (self.values.len() as u32, self.instances.len() as u32);
        let (mut types, mut classes, mut instances) = (Vec::new(), Vec::new(), Vec::new());
        let (mut fixities, mut defaults, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for declaration in declarations {
            match declaration {
                Declaration::Data(data) => types.push(self.name_data(module, Rc::from(data))),
                Declaration::Synonym(synonym) => types.push(self.name_synonym(module, Rc::from(synonym))),
                Declaration::Class(class) => classes.push((self.name_class(module, &class), *class)),
                Declaration::Instance(instance) => instances.push(*instance),
                Declaration::Fixity { fixity, operators } => fixities.push((fixity, operators)),
                Declaration::Default { types, span } => defaults.push((types, span)),
                other => values.push(other),
            }
        }
        self.name_functions(module, values);
        if self[module].pragmas.contracts.are_checked {
            self.declare_contracts(module, first_value);
        }
        self.declare_fixities(module, fixities);
        if module == ModuleId::PRELUDE {
            if self.has_other_prelude() {
                self.check_needed_names()?;
            }
            self.find_known();
        }
        let before_types = self.errors.len();
        for &id in &types {
            self.doubting_on_error(module, TypeEntity::Type(id), |session| session.read_type_declaration(id));
        }
        self.read_classes(module, classes, &types);
        if self.errors.len() > before_types {
            self.gaps(module).has_any_constructor = true;
        }
        types.retain(|&id| !self.doubtful.contains(&Entity::Type(TypeEntity::Type(id))));
        self.check_newtypes(&types);
        for instance in instances {
            self.declare_instance(module, instance);
        }
        self.derive_instances(module, &types);
        for (index, (types, span)) in defaults.iter().enumerate() {
            if index > 0 {
                self.report(Diagnostic::new(
                    Code::Duplicate,
                    *span,
                    "a module can have only one `default` declaration",
                ));
            }
            let types: Vec<Type> = types.iter().filter_map(|ty| self.read_default_type(module, ty)).collect();
            self[module].default_types = Some(types);
        }
        let (values, instances) = (self.values.len() as u32, self.instances.len() as u32);
        let types = first_type..self.type_infos.len() as u32;
        self[module].declared = Declared { types, values: first_value..values, instances: first_instance..instances };
        self.no_errors_since(earlier)
    }

    fn name_type(&mut self, module: ModuleId, name: Ident, entity: TypeEntity) {
        self.record_declaration(name.span, entity);
        let first = *Rc::make_mut(&mut self[module].scope.own).types.entry(name.symbol).or_insert(entity);
        if first != entity {
            self.report(defined_twice(name, self.origin_of_type(first).1));
            self.doubt_type(module, first);
            self.doubt_type(module, entity);
        }
    }

    pub fn name_value(&mut self, module: ModuleId, name: Ident, entity: ValueEntity) {
        self.record_declaration(name.span, entity);
        let first = *Rc::make_mut(&mut self[module].scope.own).values.entry(name.symbol).or_insert(entity);
        if first != entity {
            self.report(defined_twice(name, self.origin_of_value(first).1));
            self.doubt_value(module, first);
        }
    }

    fn declare_fixities(&mut self, module: ModuleId, fixities: Vec<(Fixity, Vec<Ident>)>) {
        // A fixity for a name that is not defined may have been meant for any operator that has none.
        let (mut seen, mut has_stray) = (FxHashMap::default(), false);
        for (fixity, operators) in fixities {
            for Ident { symbol, span } in operators {
                if let Some(first) = seen.insert(symbol, span) {
                    let error = Diagnostic::new(Code::Duplicate, span, format!("`{symbol}` has two fixities"));
                    self.report(error.also(first, "the first one"));
                    self.gaps(module).fixities.insert(symbol);
                }
                let operator = self[module].scope.own.values.get(&symbol).copied();
                if let Some(operator) = operator {
                    self.record_declaration(span, operator);
                }
                match operator {
                    Some(ValueEntity::Value(id)) => self[id].fixity = fixity,
                    Some(ValueEntity::Constructor(id)) => self[id].fixity = fixity,
                    None => {
                        let message = format!("`{symbol}` has a fixity, but this module does not define it");
                        let is_lost = self.is_named_in_gap(module, symbol);
                        self.report(Diagnostic::new(Code::Fixity, span, message).follow_on_if(is_lost));
                        has_stray |= !is_lost;
                    }
                }
            }
        }
        if self[module].gaps.is_some() || has_stray {
            let unknown = self.gaps(module).fixities.clone();
            for (&name, &entity) in &self[module].scope.own.clone().values {
                if unknown.contains(&name) || (has_stray && name.is_operator() && !seen.contains_key(&name)) {
                    self.doubt_value(module, entity);
                }
            }
        }
    }
}
