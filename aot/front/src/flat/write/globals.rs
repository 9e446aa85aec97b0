//! The names, arities and types that the official front end gives to functions, constructors and the parts of classes.

use super::Writer;
use super::term::{Expr, Global, Name};
use super::types::{Type, Variables};
use crate::entities::{ClassId, ConstructorId, InstanceId, ModuleId, Typing, ValueEntity, ValueId, ValueRole};
use crate::modules::base::is_internal;
use crate::syntax::Symbol;
use crate::tree::{Evidence, EvidenceId, Site};
use crate::types::{self as source, Node, Predicate};
use std::rc::Rc;

/// The methods of `Read` that are not Tadka's own.
const METHODS_OF_READ: usize = 2;

/// What a function or a constructor of FlatCurry is made from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Entity {
    /// A function, a field or a method.
    Value(ValueId),
    Constructor(ConstructorId),
    /// The constructor of a class's dictionaries.
    Dictionary(ClassId),
    Instance(InstanceId),
    /// A method at an instance, by its position in the class.
    Implementation(InstanceId, usize),
    Default(ClassId, usize),
    Superclass(ClassId, usize),
}

/// What stands for the dictionaries that a definition takes.
#[derive(Clone)]
pub(super) enum Dictionaries {
    Parameters(Vec<super::term::Var>),
    Given(Site),
}

impl Writer<'_> {
    pub(super) fn global(&mut self, entity: Entity) -> Rc<Global> {
        if let Some(known) = self.globals.get(&entity) {
            return known.clone();
        }
        let is_constructor = matches!(entity, Entity::Constructor(_) | Entity::Dictionary(_));
        let ty = self.type_of(entity);
        let global =
            Rc::new(Global { name: self.name_of(entity), arity: self.arity_of(entity, ty), is_constructor, ty });
        let module = global.name.module;
        if module != self.session[self.module].name && !is_internal(module.as_str()) {
            self.program.imports.insert(module.as_str());
        }
        self.globals.insert(entity, global.clone());
        global
    }

    pub(super) fn call(&mut self, entity: Entity, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::call(self.global(entity), arguments)
    }

    /// Of a function or a constructor that needs no dictionary.
    pub(super) fn call_prelude(&mut self, name: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        let entity = self.in_prelude(name);
        self.call(entity, arguments)
    }

    pub(super) fn in_prelude(&self, name: &str) -> Entity {
        match self.session[ModuleId::PRELUDE].scope.own.values[&Symbol::new(name)] {
            ValueEntity::Value(id) => Entity::Value(id),
            ValueEntity::Constructor(id) => Entity::Constructor(id),
        }
    }

    pub(super) fn methods_of(&self, class: ClassId) -> Vec<ValueId> {
        let has_hidden_methods = class == self.session.known().read && !self.session.has_other_prelude();
        let count = if has_hidden_methods { METHODS_OF_READ } else { usize::MAX };
        self.session[class].methods.iter().copied().take(count).collect()
    }

    /// The rules of a method at an instance, or of a default, if there are any.
    pub(super) fn defining_value(&mut self, entity: Entity) -> Option<ValueId> {
        match entity {
            Entity::Value(id) => Some(id),
            Entity::Implementation(instance, index) => self.session.instance_methods(instance)[index],
            Entity::Default(class, index) => self.session[class].defaults[index],
            _ => None,
        }
    }

    fn arity_of(&mut self, entity: Entity, ty: Type) -> usize {
        if let Some(function) = self.defining_value(entity).and_then(|id| self.session.definition_of(id)) {
            return self.session[function.overloading].classes.len() + function.arity();
        }
        let parameters = std::iter::successors(self.types.as_function(ty), |&(_, rest)| self.types.as_function(rest));
        match entity {
            Entity::Value(id) if matches!(self.session[id].role, ValueRole::Method(..) | ValueRole::Field(_)) => 1,
            Entity::Value(_) => parameters.count(),
            Entity::Constructor(id) => self.session[id].arity,
            Entity::Dictionary(class) => self.session[class].superclasses.len() + self.methods_of(class).len(),
            Entity::Instance(id) => self.session[id].context.len() + 1,
            Entity::Implementation(id, _) => self.session[id].context.len(),
            Entity::Default(class, index) => self.scheme_of(self.session[class].methods[index]).context.len(),
            Entity::Superclass(..) => 1,
        }
    }

    fn name_of(&self, entity: Entity) -> Name {
        let session = &*self.session;
        let method = |class: ClassId, index: usize| session[session[class].methods[index]].name;
        let (module, name) = match entity {
            Entity::Value(id) => (session[id].module, session[id].name.to_string()),
            Entity::Constructor(id) => (session[session[id].owner].module, session[id].name.to_string()),
            Entity::Dictionary(class) => return Name::of_dictionary(session, class),
            Entity::Instance(id) => (session[id].module, format!("_inst#{}", self.spelled(&session[id].head))),
            Entity::Implementation(id, index) => {
                let head = &session[id].head;
                (session[id].module, format!("_impl#{}#{}", method(head.class, index), self.spelled(head)))
            }
            Entity::Default(class, index) => {
                (session[class].module, format!("_def#{}#{}", method(class, index), self.class_name(class)))
            }
            Entity::Superclass(class, index) => {
                let superclass = self.spelled(&session[class].superclasses[index]);
                (session[class].module, format!("_super#{}#{superclass}", self.class_name(class)))
            }
        };
        Name { module: session[module].name, name: Symbol::new(&name) }
    }

    fn class_name(&self, class: ClassId) -> String {
        format!("{}.{}", self.session[self.session[class].module].name, self.session[class].name)
    }

    /// A constraint as a part of a name, such as `Prelude.Show#(,)#0##1##`.
    fn spelled(&self, predicate: &Predicate) -> String {
        let mut text = self.class_name(predicate.class) + "#";
        predicate.arguments.iter().for_each(|&ty| self.spell(ty, &mut text));
        text
    }

    fn spell(&self, ty: source::Type, text: &mut String) {
        match self.session.types.node(ty) {
            Node::Apply(function, argument) => [function, argument].into_iter().for_each(|part| self.spell(part, text)),
            Node::Generic(position) => *text += &position.to_string(),
            Node::Constructor(id) => match Name::of_type(self.session, id) {
                Name { name, .. } if name.as_str().starts_with(['(', '[']) => *text += name.as_str(),
                Name { module, name } => *text += &format!("{module}.{name}"),
            },
            _ => {}
        }
        text.push('#');
    }

    fn scheme_of(&mut self, id: ValueId) -> Rc<source::Scheme> {
        let Typing::Polymorphic(scheme) = self.session.typing_of(id) else {
            unreachable!("the module has been checked")
        };
        scheme
    }

    /// The dictionary of a class at its own parameters.
    fn own_dictionary(&mut self, class: ClassId, variables: &mut Variables) -> Type {
        let arguments = self.session.types.generics(0..self.session[class].parameters.len());
        self.types.dictionary(self.session, &Predicate { class, arguments }, variables)
    }

    /// The types of the fields of a class's dictionaries. `variables` gets the parameters of the class.
    pub(super) fn dictionary_fields(&mut self, class: ClassId, variables: &mut Variables) -> Vec<Type> {
        let superclasses = self.session[class].superclasses.clone();
        let mut fields =
            Vec::from_iter(superclasses.iter().map(|one| self.types.dictionary(self.session, one, variables)));
        let own = self.own_dictionary(class, variables);
        for method in self.methods_of(class) {
            let scheme = self.scheme_of(method);
            let whole = self.types.scheme(self.session, &scheme, &mut Variables::default());
            let (dictionary, field) = self.types.as_function(whole).expect("a method takes its dictionary");
            self.types.unify(dictionary, own);
            fields.push(field);
        }
        fields
    }

    fn type_of(&mut self, entity: Entity) -> Type {
        let variables = &mut Variables::default();
        let scheme = match entity {
            Entity::Value(id) => self.scheme_of(id),
            Entity::Default(class, index) => self.scheme_of(self.session[class].methods[index]),
            Entity::Implementation(id, index) => {
                let method = self.scheme_of(self.session[self.session[id].head.class].methods[index]);
                Rc::new(self.session.scheme_in_instance(id, &method))
            }
            Entity::Constructor(id) => {
                let (session, types) = (&*self.session, &mut self.types);
                let fields = Vec::from_iter(session[id].fields.iter().map(|&ty| types.convert(session, ty, variables)));
                let result = types.convert(session, session[id].result, variables);
                return types.functions(fields.into_iter(), result);
            }
            Entity::Dictionary(class) => {
                let (fields, own) = (self.dictionary_fields(class, variables), self.own_dictionary(class, variables));
                let (_, record) = self.types.as_function(own).expect("a dictionary is a function");
                return self.types.functions(fields.into_iter(), record);
            }
            Entity::Instance(id) => {
                let dictionary = self.types.dictionary(self.session, &self.session[id].head, variables);
                return self.types.qualified(self.session, &self.session[id].context, dictionary, variables);
            }
            Entity::Superclass(class, index) => {
                let own = self.own_dictionary(class, variables);
                let superclass =
                    self.types.dictionary(self.session, &self.session[class].superclasses[index], variables);
                return self.types.function(own, superclass);
            }
        };
        self.types.scheme(self.session, &scheme, variables)
    }

    pub(super) fn dictionaries_at(&mut self, site: Site) -> Vec<Expr> {
        self.session[site].clone().into_iter().map(|evidence| self.dictionary(evidence)).collect()
    }

    /// Looks through the evidence that only stands for other evidence.
    pub(super) fn evidence(&self, id: EvidenceId) -> Evidence {
        match self.session[id] {
            Evidence::Same(other) => self.evidence(other),
            Evidence::Parameter(overloading, index)
                if let Some(&Dictionaries::Given(site)) = self.dictionaries.get(&overloading) =>
            {
                self.evidence(self.session[site][index])
            }
            ref other => other.clone(),
        }
    }

    fn dictionary(&mut self, id: EvidenceId) -> Expr {
        match self.evidence(id) {
            Evidence::Parameter(overloading, index)
                if let Some(Dictionaries::Parameters(parameters)) = self.dictionaries.get(&overloading) =>
            {
                parameters[index].into()
            }
            Evidence::Instance(instance, context) => {
                let context = Vec::from_iter(context.into_iter().map(|part| self.dictionary(part)));
                self.call(Entity::Instance(instance), context)
            }
            Evidence::Superclass(class, index, subclass) => {
                let subclass = self.dictionary(subclass);
                self.call(Entity::Superclass(class, index), [subclass])
            }
            _ => unreachable!("a source that has been checked has all its evidence"),
        }
    }

    /// A function with its dictionaries. A method at a known instance needs no selection.
    pub(super) fn overloaded(&mut self, id: ValueId, evidence: &[EvidenceId]) -> Expr {
        let (mut entity, mut evidence) = (Entity::Value(id), evidence.to_vec());
        if let ValueRole::Method(class, index) = self.session[id].role
            && index < self.methods_of(class).len()
            && let Evidence::Instance(instance, context) = self.evidence(evidence[0])
        {
            entity = Entity::Implementation(instance, index);
            evidence.splice(..1, context);
        }
        let dictionaries = Vec::from_iter(evidence.into_iter().map(|one| self.dictionary(one)));
        self.call(entity, dictionaries)
    }
}
