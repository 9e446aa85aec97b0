//! What the names in FlatCurry stand for, those that the official front end generates among them.

use super::generated;
use super::syntax::Name;
use crate::entities::{
    ClassId, ConstructorId, Definition, InstanceId, ModuleId, Shape, TypeEntity, TypeId, Typing, Value, ValueEntity,
    ValueId, ValueRole,
};
use crate::modules::{Lookup, Modules};
use crate::session::Session;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Ident, Qualifier};
use crate::types::{Node, Predicate};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A function that FlatCurry can call.
#[derive(Clone)]
pub(super) enum Target {
    /// With the position in its context of each dictionary that the caller passes.
    Value(ValueId, Rc<[usize]>),
    Instance(InstanceId),
    Superclass(ClassId, usize),
    /// A method at an instance. It takes the dictionaries of the instance, and then the method's own.
    Method(ValueId, InstanceId),
    /// A default that the class does not have, with the method.
    NoDefault(ValueId),
}

pub(super) struct Linker<'a, 'l> {
    pub session: &'a mut Session,
    modules: &'a mut Modules<'l>,
    pub module: ModuleId,
    sorts_dictionaries: bool,
    targets: FxHashMap<(Symbol, Symbol), Target>,
    dictionaries: FxHashMap<ClassId, ConstructorId>,
}

impl<'a, 'l> Linker<'a, 'l> {
    pub fn new(
        session: &'a mut Session,
        modules: &'a mut Modules<'l>,
        module: ModuleId,
        sorts_dictionaries: bool,
    ) -> Self {
        Linker {
            session,
            modules,
            module,
            sorts_dictionaries,
            targets: FxHashMap::default(),
            dictionaries: FxHashMap::default(),
        }
    }

    pub fn module_named(&mut self, name: Symbol) -> Option<ModuleId> {
        if name == self.session[self.module].name { Some(self.module) } else { self.modules.find(self.session, name) }
    }

    /// The library may define a name in another module than the official one does, and export it from there.
    fn value(&mut self, module: Symbol, name: Symbol) -> Option<ValueEntity> {
        let module = self.module_named(module)?;
        let module = &self.session[module];
        module.scope.own.values.get(&name).or_else(|| module.exports.values.get(&name)).copied()
    }

    fn type_entity(&mut self, module: Symbol, name: Symbol) -> Option<TypeEntity> {
        let module = self.module_named(module)?;
        let module = &self.session[module];
        module.scope.own.types.get(&name).or_else(|| module.exports.types.get(&name)).copied()
    }

    fn class(&mut self, qualified: &str) -> Option<ClassId> {
        let (module, name) = qualified.rsplit_once('.')?;
        match self.type_entity(Symbol::new(module), Symbol::new(name))? {
            TypeEntity::Class(class) => Some(class),
            TypeEntity::Type(_) => None,
        }
    }

    fn ty(&mut self, qualified: &str) -> Option<TypeId> {
        let (module, name) = qualified.rsplit_once('.').unwrap_or(("Prelude", qualified));
        let name = Symbol::new(if name == "(->)" { "->" } else { name });
        let found = match self.session.lookup_type(ModuleId::PRELUDE, in_prelude(name)) {
            Lookup::Found(entity) if module == "Prelude" => entity,
            _ => self.type_entity(Symbol::new(module), name)?,
        };
        if let TypeEntity::Type(id) = found { Some(id) } else { None }
    }

    pub fn instance(&mut self, class: &str, ty: &str) -> Option<InstanceId> {
        let (class, ty) = (self.class(class)?, self.ty(ty)?);
        self.session.instance_for(class, ty)
    }

    fn method(&self, class: ClassId, name: &str) -> Option<(usize, ValueId)> {
        self.session[class].methods.iter().copied().enumerate().find(|&(_, method)| self.session[method].name == name)
    }

    pub fn context_of(&mut self, value: ValueId) -> Vec<Predicate> {
        match self.session.typing_of(value) {
            Typing::Polymorphic(scheme) => scheme.context.clone(),
            _ => Vec::new(),
        }
    }

    pub fn constructor(&mut self, name: Name) -> Option<ConstructorId> {
        let entity = match self.session.lookup_value(ModuleId::PRELUDE, in_prelude(name.name)) {
            Lookup::Found(entity) if name.module == "Prelude" => Some(entity),
            _ => self.value(name.module, name.name),
        };
        if let Some(ValueEntity::Constructor(id)) = entity {
            return Some(id);
        }
        let class = self.class(&format!("{}.{}", name.module, name.name.as_str().strip_prefix("_Dict#")?))?;
        let session = &mut *self.session;
        Some(*self.dictionaries.entry(class).or_insert_with(|| {
            let (name, size) = (generated(name.name), session.dictionary_size(class));
            let ty = session.add_untyped_data(session[class].module, name, Shape::Dictionary(class), [(name, size)]);
            session[ty].constructors[0]
        }))
    }

    /// A function that cannot be found becomes an external one, which is an error only if the program can reach it.
    pub fn function(&mut self, name: Name) -> Target {
        if let Some(known) = self.targets.get(&(name.module, name.name)) {
            return known.clone();
        }
        let target = match self.value(name.module, name.name) {
            Some(ValueEntity::Value(id)) => Some(self.with_order(id)),
            _ => self.generated_function(name.name.as_str()),
        };
        let target = target.unwrap_or_else(|| {
            let ident = Ident { symbol: Symbol::new(&format!("{}.{}", name.module, name.name)), span: name.span };
            Target::Value(
                self.session.add(Value::new(ident, self.module, ValueRole::Unlinked, Definition::External)),
                Rc::from([]),
            )
        });
        self.targets.insert((name.module, name.name), target.clone());
        target
    }

    fn with_order(&mut self, id: ValueId) -> Target {
        let (context, session) = (self.context_of(id), &*self.session);
        let mut order: Vec<usize> = (0..context.len()).collect();
        if self.sorts_dictionaries {
            order.sort_by_key(|&position| {
                let Predicate { class, arguments } = &context[position];
                let variable = arguments.first().map(|&ty| session.types.node(session.types.head(ty)));
                let variable = if let Some(Node::Generic(index)) = variable { index } else { 0 };
                (variable, session[session[*class].module].name, session[*class].name)
            });
            // These had no context in the library that goes with the older form.
            let name = session[id].name.as_str();
            if session[session[id].module].name == "System.IO.Unsafe"
                && matches!(name, "isVar" | "isGround" | "identicalVar")
            {
                order.clear();
            }
        }
        Target::Value(id, order.into())
    }

    fn generated_function(&mut self, name: &str) -> Option<Target> {
        Some(match name.split('#').collect::<Vec<_>>()[..] {
            ["_inst", class, ty, ..] => Target::Instance(self.instance(class, ty)?),
            ["_impl", method, class, ty, ..] => {
                let instance = self.instance(class, ty)?;
                Target::Method(self.method(self.session[instance].head.class, method)?.1, instance)
            }
            ["_def", method, class, ..] => {
                let class = self.class(class)?;
                let (index, method) = self.method(class, method)?;
                self.session[class].defaults[index]
                    .map_or(Target::NoDefault(method), |default| self.with_order(default))
            }
            ["_super", class, superclass, ..] => {
                let (class, superclass) = (self.class(class)?, self.class(superclass)?);
                Target::Superclass(
                    class,
                    self.session[class].superclasses.iter().position(|one| one.class == superclass)?,
                )
            }
            _ => return None,
        })
    }

    /// The classes of the dictionaries that a target takes, in the order in which they are passed.
    pub fn classes_taken(&mut self, target: &Target) -> Vec<ClassId> {
        let classes = |context: &[Predicate]| context.iter().map(|predicate| predicate.class).collect::<Vec<_>>();
        match *target {
            Target::Value(id, ref order) => {
                let context = self.context_of(id);
                order.iter().map(|&position| context[position].class).collect()
            }
            Target::Instance(id) => classes(&self.session[id].context),
            Target::Superclass(class, _) => vec![class],
            Target::Method(method, id) => {
                [classes(&self.session[id].context), classes(&self.context_of(method)[1..])].concat()
            }
            Target::NoDefault(_) => Vec::new(),
        }
    }
}

fn in_prelude(symbol: Symbol) -> ast::Name {
    ast::Name { qualifier: Qualifier::Prelude, ..generated(symbol).into() }
}
