//! Instance declarations, and the search for the instance that fits a predicate.

use super::signatures::TypeReader;
use crate::entities::{ClassId, Instance, InstanceId, ModuleId, Shape, TypeId, ValueRole};
use crate::session::Session;
use crate::syntax::ast::{self, TypeKind};
use crate::types::{Matching, Node, Predicate, Scheme, Type, TypePrinter};
use crate::{Code, Diagnostic};
use std::rc::Rc;

pub enum InstanceLookup {
    /// With what each of its variables stands for. A variable that only its context mentions stands for nothing yet.
    Found(InstanceId, Vec<Option<Type>>),
    /// One may fit once more is known of the types.
    Undecided,
    Missing,
    Overlap(InstanceId, InstanceId),
}

impl Session {
    pub(super) fn declare_instance(&mut self, module: ModuleId, written: ast::Instance) {
        let (class, count) = (written.head.class.symbol, self.instances.len());
        let subject = written.head.arguments.iter().find_map(|ty| match &ty.kind {
            TypeKind::Apply(head, _) if let TypeKind::Name(name) = head.kind => Some(name.symbol),
            TypeKind::Name(name) => Some(name.symbol),
            _ => None,
        });
        self.read_instance(module, written);
        if self.instances.len() == count {
            self.gaps(module).instances.extend(subject.into_iter().chain([class]));
        }
    }

    fn read_instance(&mut self, module: ModuleId, written: ast::Instance) {
        let earlier = self.errors.len();
        let mut reader = TypeReader::new(self, module);
        let head = reader.read_predicate(&written.head);
        let context = reader.read_context(&written.context);
        let variables = reader.variables;
        let Some(head) = head.filter(|_| self.errors.len() == earlier) else { return };
        let class = head.class;
        let (span, context, head) = (written.span, context.into(), Rc::new(head));
        let instance =
            Instance { module, span, variables, context, head, derived_for: None, methods: None, superclasses: None };
        if !self[module].is_library {
            self.check_instance_form(&instance, &written);
        }
        if self.errors.len() == earlier
            && let Some(id) = self.add_instance(instance)
        {
            let role = |index| ValueRole::InstanceMethod(id, index);
            self[id].methods = Some(self.define_methods(module, class, written.declarations, role).into());
        }
    }

    fn check_instance_form(&mut self, instance: &Instance, written: &ast::Instance) {
        if instance.head.class == self.known().data && instance.module != ModuleId::PRELUDE {
            let error = Diagnostic::new(Code::Instance, written.span, "a program cannot declare an instance of `Data`");
            return self.report(error.note("each type that holds no function and no action has one already"));
        }
        let is_flexible = self[instance.module].pragmas.extensions.flexible_instances;
        for (&ty, written) in instance.head.arguments.iter().zip(&written.head.arguments) {
            let arguments = self.types.arguments(ty);
            let is_simple = self.types.head_constructor(ty).is_some()
                && arguments.iter().all(|&argument| matches!(self.types.node(argument), Node::Generic(_)))
                && self.types.leaves(&arguments).len() == arguments.len();
            if !is_simple && !is_flexible {
                let message = "an instance must be for a type constructor applied to distinct type variables";
                let error = Diagnostic::new(Code::Instance, written.span, message);
                let unknown = self.types.leaves(&[ty]).into_iter().find_map(|leaf| match self.types.node(leaf) {
                    Node::Generic(position) => {
                        self.unknown_type(instance.module, instance.variables[position as usize])
                    }
                    _ => None,
                });
                return self.report(match unknown {
                    Some(note) => error.note(note),
                    None => error.needs_extension("FlexibleInstances"),
                });
            }
        }
        let determined = self.determined_variables(&instance.head.arguments, &instance.context);
        for (predicate, written) in instance.context.iter().zip(&written.context) {
            if self.types.leaves(&predicate.arguments).iter().any(|leaf| !determined.contains(leaf)) {
                let message = "this constraint is about a type variable that the instance does not mention";
                self.report(Diagnostic::new(Code::Instance, written.span, message));
            }
        }
        for dependency in self[instance.head.class].dependencies.clone().iter() {
            let determined = self.determined_variables(&instance.head.at(&dependency.from), &instance.context);
            if self.types.leaves(&instance.head.at(&dependency.to)).iter().any(|leaf| !determined.contains(leaf)) {
                let error = Diagnostic::new(
                    Code::Instance,
                    written.span,
                    "this instance breaks a functional dependency of its class",
                );
                return self.report(error.label("a type that must be determined has a variable of its own"));
            }
        }
    }

    /// Adds an instance, unless it clashes with another.
    pub(super) fn add_instance(&mut self, instance: Instance) -> Option<InstanceId> {
        let class = instance.head.class;
        let key = self.key_of(&instance.head);
        let covers = |general: &Instance, special: &Instance| {
            self.fit_instance(general, &special.head.arguments).0 == Matching::Surely
        };
        let twin = self
            .instances_at(class, key)
            .find(|&other| covers(&self[other], &instance) && covers(&instance, &self[other]));
        let fault = match twin {
            Some(other) => Some((other, "is declared twice")),
            None => self.rival_instance(&instance).map(|other| (other, "breaks a functional dependency of its class")),
        };
        if let Some((other, fault)) = fault {
            let head = TypePrinter::with_generics(self, &instance.variables).predicate(&instance.head);
            let error = Diagnostic::new(Code::Instance, instance.span, format!("the instance `{head}` {fault}"));
            let source = &self[self[other].module];
            self.report(if source.is_library {
                error.note(format!("the other instance is in `{}`", source.name))
            } else {
                error.also(self[other].span, "the other instance")
            });
            return None;
        }
        let id = self.add(instance);
        self[class].instances.entry(key).or_default().push(id);
        self.note_if_orphan(id);
        Some(id)
    }

    /// The constructor at the head of the first type.
    pub fn key_of(&self, predicate: &Predicate) -> Option<TypeId> {
        predicate.arguments.first().and_then(|&ty| self.types.head_constructor(ty))
    }

    /// The instances of a class that have this key.
    pub fn instances_at(&self, class: ClassId, key: Option<TypeId>) -> impl Iterator<Item = InstanceId> {
        self.consulted.borrow_mut().instances.insert((class, key));
        self.loaded_among(self[class].instances.get(&key))
    }

    fn loaded_among<'a>(
        &self,
        lists: impl IntoIterator<Item = &'a Vec<InstanceId>>,
    ) -> impl Iterator<Item = InstanceId> {
        lists.into_iter().flatten().copied().filter(|&id| self[self[id].module].is_loaded)
    }

    /// All instances of a class, in the order of their declarations.
    pub fn instances_of(&self, class: ClassId) -> Vec<InstanceId> {
        self.consulted.borrow_mut().instances.insert((class, None));
        let mut all: Vec<InstanceId> = self.loaded_among(self[class].instances.values()).collect();
        all.sort_unstable();
        all
    }

    /// An instance that determines other types from the same ones.
    fn rival_instance(&mut self, instance: &Instance) -> Option<InstanceId> {
        let class = instance.head.class;
        for dependency in self[class].dependencies.clone().iter() {
            for other in self.instances_of(class) {
                let heads = [
                    (&instance.head, instance.variables.len()),
                    (&self[other].head.clone(), self[other].variables.len()),
                ];
                let [new, old] = heads.map(|(head, count)| {
                    let unknowns: Vec<Type> = (0..count).map(|_| self.types.variable(0)).collect();
                    self.types.instantiate_predicate(head, &unknowns)
                });
                if dependency.from.iter().all(|&at| self.types.unify(new.arguments[at], old.arguments[at]).is_ok())
                    && !self.types.all_equal(&new.at(&dependency.to), &old.at(&dependency.to))
                {
                    return Some(other);
                }
            }
        }
        None
    }

    fn fit_instance(&self, instance: &Instance, arguments: &[Type]) -> (Matching, Vec<Option<Type>>) {
        let mut found = vec![None; instance.variables.len()];
        let fits =
            instance.head.arguments.iter().zip(arguments).map(|(&head, &ty)| self.types.fit(head, ty, &mut found));
        (fits.min().unwrap_or(Matching::Surely), found)
    }

    /// A module sees the instances of all that were loaded before it, and its own.
    pub fn find_instance(&mut self, module: ModuleId, predicate: &Predicate) -> InstanceLookup {
        let first = predicate.arguments.first().copied();
        let key = first.and_then(|ty| self.types.head_constructor(ty));
        if let Some(id) = key
            && predicate.class == self.known().data
            && matches!(self[id].shape, Shape::List | Shape::Tuple)
            && !self[predicate.class].instances.contains_key(&key)
        {
            self.add_built_in_data_instance(id);
        }
        let is_unknown = first.is_some_and(|ty| matches!(self.types.node(self.types.head(ty)), Node::Variable(_)));
        let mut result = if is_unknown { InstanceLookup::Undecided } else { InstanceLookup::Missing };
        let for_any_type = key.and_then(|_| self[predicate.class].instances.get(&None));
        let candidates = self.instances_at(predicate.class, key).chain(self.loaded_among(for_any_type));
        for id in candidates.filter(|&id| self[id].module <= module) {
            match (self.fit_instance(&self[id], &predicate.arguments), &result) {
                ((Matching::Surely, _), InstanceLookup::Found(first, _)) => return InstanceLookup::Overlap(*first, id),
                ((Matching::Surely, found), _) => result = InstanceLookup::Found(id, found),
                ((Matching::Perhaps, _), InstanceLookup::Missing) => result = InstanceLookup::Undecided,
                _ => {}
            }
        }
        result
    }

    /// The type of a method in an instance. It takes the dictionaries of the instance, and then those of the method.
    pub fn scheme_in_instance(&mut self, id: InstanceId, method: &Scheme) -> Scheme {
        let Instance { variables, context, head, span, .. } = &self[id];
        let (mut variables, mut context, mut arguments, span) =
            (variables.clone(), context.to_vec(), head.arguments.clone(), *span);
        let further = &method.variables[arguments.len()..];
        arguments.extend(self.types.generics(variables.len()..variables.len() + further.len()));
        variables.extend(further);
        context.extend(method.context[1..].iter().map(|own| self.types.instantiate_predicate(own, &arguments)));
        Scheme { variables, context, body: self.types.instantiate(method.body, &arguments), span }
    }

    pub(super) fn read_default_type(&mut self, module: ModuleId, written: &ast::Type) -> Option<Type> {
        let earlier = self.errors.len();
        let ty = TypeReader::with_parameters(self, module, &[], &[]).read(written, Type::STAR);
        self.no_errors_since(earlier).ok()?;
        let predicate = Predicate { class: self.known().num, arguments: vec![ty] };
        if !matches!(self.find_instance(module, &predicate), InstanceLookup::Found(..)) {
            let error = Diagnostic::new(Code::Declaration, written.span, "a default type must be an instance of `Num`");
            self.report(error.follow_on_if(self.may_lack_instance(module, &predicate)));
        }
        Some(ty)
    }
}
