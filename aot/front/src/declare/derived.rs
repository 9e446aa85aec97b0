//! Derived instances: those that a `deriving` clause asks for, and the `Data` instance of every type that can have one.

use super::InstanceLookup;
use crate::entities::{ClassId, Instance, InstanceId, ModuleId, Shape, TypeId, ValueId, ValueRole};
use crate::session::Session;
use crate::syntax::ast::{self, Fixity, Ident};
use crate::syntax::{Span, Symbol};
use crate::types::{Node, Predicate, Type, TypePrinter};
use crate::{Code, Diagnostic, derive};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;
use tadka_core::graph;

/// Instances can be written so that looking for one never ends.
const MOST_STEPS_PER_FIELD: usize = 10_000;

/// What the fields of a type ask of a derived instance.
#[derive(Default)]
struct Needs {
    /// Predicates on the type's parameters, by their positions.
    context: BTreeSet<(Vec<u32>, ClassId)>,
    instances: Vec<InstanceId>,
}

impl Session {
    pub(super) fn derive_instances(&mut self, module: ModuleId, types: &[TypeId]) {
        let edges: Vec<Vec<usize>> = types.iter().map(|&id| self.types_in_fields(id, types)).collect();
        for component in graph::sorted_components(&edges) {
            let mut instances = Vec::new();
            for &index in &component {
                self.add_derived_instances(module, types[index], &mut instances);
            }
            self.infer_contexts(instances);
        }
    }

    fn field_types(&self, id: TypeId) -> Vec<Type> {
        self[id].constructors.iter().flat_map(|&constructor| self[constructor].fields.iter().copied()).collect()
    }

    /// The positions in `among` of the types that occur in the fields of one.
    fn types_in_fields(&self, id: TypeId, among: &[TypeId]) -> Vec<usize> {
        let (mut pending, mut seen, mut found) = (self.field_types(id), FxHashSet::default(), Vec::new());
        while let Some(ty) = pending.pop() {
            match self.types.node(ty) {
                Node::Constructor(id) => found.extend(among.binary_search(&id)),
                Node::Apply(function, argument) if seen.insert(self.types.resolve(ty)) => {
                    pending.extend([function, argument]);
                }
                _ => {}
            }
        }
        found
    }

    fn add_derived_instances(&mut self, module: ModuleId, id: TypeId, instances: &mut Vec<InstanceId>) {
        let Shape::Data(data) = self[id].shape.clone() else { return };
        let (mut classes, earlier) = (Vec::new(), self.errors.len());
        for &name in &data.deriving {
            let Ok(class) = self.find_class(module, name) else { continue };
            let checked = match self.derivable(class) {
                Some(derive::Class::Data) => {
                    Err(Diagnostic::new(Code::Deriving, name.span, "`Data` cannot be derived by hand")
                        .note("each type that holds no function and no action has an instance already"))
                }
                Some(derivable) => derive::check_shape(derivable, &data),
                None => Err(Diagnostic::new(Code::Deriving, name.span, format!("`{name}` cannot be derived"))
                    .note("only `Eq`, `Ord`, `Enum`, `Bounded`, `Show` and `Read` can")
                    .help(format!("leave it out, and write the instance: `instance {name} ... where`"))),
            };
            match checked {
                Ok(()) => classes.push((class, name.span)),
                Err(error) => self.report(error),
            }
        }
        if self.errors.len() > earlier {
            self.gaps(module).instances.insert(data.name.symbol);
        }
        classes.sort_by_key(|&(class, _)| self[class].height);
        let extensions = self[module].pragmas.extensions;
        let is_implicit =
            module == ModuleId::PRELUDE || !(extensions.no_data_deriving || extensions.no_implicit_prelude);
        let class = self.known().data;
        if is_implicit && data.kind != ast::DataKind::External && !self[class].instances.contains_key(&Some(id)) {
            classes.push((class, data.name.span));
        }
        instances.extend(classes.into_iter().filter_map(|(class, span)| self.add_derived_instance(class, id, span)));
    }

    fn derivable(&self, class: ClassId) -> Option<derive::Class> {
        derive::Class::named(self[class].name.as_str()).filter(|_| self[class].module == ModuleId::PRELUDE)
    }

    fn add_derived_instance(&mut self, class: ClassId, id: TypeId, span: Span) -> Option<InstanceId> {
        let variables = self[id].parameters.clone();
        let parameters = self.types.generics(0..variables.len());
        let head = Rc::new(Predicate { class, arguments: vec![self.types.apply(self[id].ty, &parameters)] });
        let (module, context, derived_for) = (self[id].module, Rc::from([]), Some(id));
        self.add_instance(Instance {
            module,
            span,
            variables,
            context,
            head,
            derived_for,
            methods: None,
            superclasses: None,
        })
    }

    pub(super) fn add_built_in_data_instance(&mut self, id: TypeId) {
        let class = self.known().data;
        let instance = self.add_derived_instance(class, id, Span::NONE).expect("the type had no instance");
        let parameters = self.types.generics(0..self[id].parameters.len());
        self[instance].context = parameters.into_iter().map(|ty| Predicate { class, arguments: vec![ty] }).collect();
    }

    /// Widens the contexts of instances that may need each other until they suffice, and drops those that none can serve.
    fn infer_contexts(&mut self, instances: Vec<InstanceId>) {
        let mut users: FxHashMap<InstanceId, Vec<InstanceId>> = FxHashMap::default();
        let (mut pending, mut failed) = (BTreeSet::from_iter(instances), FxHashSet::default());
        while let Some(id) = pending.pop_first() {
            let has_changed = match self.needs(id) {
                Ok(needs) => {
                    needs.instances.iter().for_each(|&needed| users.entry(needed).or_default().push(id));
                    self.set_context(id, &needs)
                }
                Err(lacking) => failed.insert(id) && self.give_up(id, &lacking),
            };
            if has_changed {
                pending.extend(users.remove(&id).into_iter().flatten().filter(|user| !failed.contains(user)));
            }
        }
    }

    /// Tells whether the context has changed.
    fn set_context(&mut self, id: InstanceId, needs: &Needs) -> bool {
        let implied = |(positions, class): &(Vec<u32>, ClassId)| {
            let same = (positions.clone(), ClassId(0))..(positions.clone(), ClassId(u32::MAX));
            let implies = |&(_, other): &(_, ClassId)| other != *class && self.is_subclass(other, *class);
            positions.len() == 1 && needs.context.range(same).any(implies)
        };
        let least: Vec<_> = needs.context.iter().filter(|one| !implied(one)).collect();
        let has_changed = !self[id].context.iter().map(|predicate| predicate.class).eq(least.iter().map(|one| one.1));
        let predicate = |(positions, class): &(Vec<u32>, ClassId)| {
            let arguments = positions.iter().map(|&at| self.types.add(Node::Generic(at))).collect();
            Predicate { class: *class, arguments }
        };
        self[id].context = least.into_iter().map(predicate).collect();
        has_changed
    }

    /// Tells whether the instance is gone. One that was asked for stays, so that its error is the only one.
    fn give_up(&mut self, id: InstanceId, lacking: &Predicate) -> bool {
        let (class, subject) = (self[id].head.class, self[id].derived_for);
        let module = self[id].module;
        if self.may_lack_instance(module, lacking) {
            let name = subject.map(|subject| self[subject].name);
            self.gaps(module).instances.extend(name);
            return false;
        } else if class == self.known().data {
            self[class].instances.remove(&subject);
            return true;
        }
        let mut printer = TypePrinter::with_generics(self, &self[id].variables);
        let (head, needed) = (printer.predicate(&self[id].head), printer.predicate(lacking));
        let error = Diagnostic::new(Code::Deriving, self[id].span, format!("the instance `{head}` cannot be derived"));
        let error = error.label(format!("a field needs the instance `{needed}`"));
        let cause = format!("underived {:?}", lacking.arguments.first().map(|&ty| self.types.head(ty)));
        self.report(match self.advice_on_instance(lacking) {
            Some(advice) => error.help(advice).caused_by(cause),
            None => error,
        });
        false
    }

    /// How to get an instance that is missing.
    pub fn advice_on_instance(&self, predicate: &Predicate) -> Option<String> {
        let subject = &self[self.types.head_constructor(*predicate.arguments.first()?)?];
        let Shape::Data(data) = &subject.shape else { return None };
        let (class, name) = (self[predicate.class].name, subject.name);
        match self.derivable(predicate.class) {
            _ if self[subject.module].is_library => None,
            Some(derive::Class::Data) => None,
            Some(derivable) if derive::check_shape(derivable, data).is_ok() && data.deriving.is_empty() => {
                Some(format!("add `deriving {class}` to the declaration of `{name}`"))
            }
            Some(derivable) if derive::check_shape(derivable, data).is_ok() => {
                Some(format!("add `{class}` to the `deriving` clause of `{name}`"))
            }
            _ => None,
        }
    }

    /// Fails with a predicate that no context can supply.
    fn needs(&mut self, id: InstanceId) -> Result<Needs, Predicate> {
        let Instance { module, head, derived_for, .. } = &self[id];
        let (module, head) = (*module, head.clone());
        let fields = derived_for.map_or_else(Vec::new, |subject| self.field_types(subject));
        let mut steps = MOST_STEPS_PER_FIELD * (fields.len() + 1);
        let mut pending: Vec<_> =
            fields.into_iter().map(|ty| Predicate { class: head.class, arguments: vec![ty] }).collect();
        for superclass in self[head.class].superclasses.clone().iter() {
            let predicate = self.types.instantiate_predicate(superclass, &head.arguments);
            if matches!(self.find_instance(module, &predicate), InstanceLookup::Found(..)) {
                pending.push(predicate);
            }
        }
        let (mut needs, mut seen) = (Needs::default(), FxHashSet::default());
        while let Some(predicate) = pending.pop() {
            let position = |&ty: &Type| if let Node::Generic(at) = self.types.node(ty) { Some(at) } else { None };
            if let Some(positions) = predicate.arguments.iter().map(position).collect() {
                needs.context.insert((positions, predicate.class));
                continue;
            } else if let [ty] = predicate.arguments[..]
                && !seen.insert((predicate.class, self.types.resolve(ty)))
            {
                continue;
            }
            let InstanceLookup::Found(instance, found) = self.find_instance(module, &predicate) else {
                return Err(predicate);
            };
            let Some(arguments) = found.into_iter().collect::<Option<Vec<Type>>>().filter(|_| steps > 0) else {
                return Err(predicate);
            };
            steps -= 1;
            needs.instances.push(instance);
            let context = self[instance].context.clone();
            pending.extend(context.iter().map(|inner| self.types.instantiate_predicate(inner, &arguments)));
        }
        Ok(needs)
    }

    /// Whether an instance of `Eq` or `Ord` compares by structure all the way down, provided that those of its context
    /// do. For `Ord`, the instance of `Eq` must do so too.
    pub fn is_structural(&mut self, id: InstanceId, known: &mut FxHashMap<InstanceId, bool>) -> bool {
        let (mut pending, mut seen) = (vec![id], FxHashSet::from_iter([id]));
        while let Some(instance) = pending.pop() {
            let needs = match known.get(&instance) {
                Some(true) => continue,
                None if self[instance].derived_for.is_some() => self.needs(instance).ok(),
                None if self[instance].module == ModuleId::PRELUDE => continue,
                _ => None,
            };
            let Some(needs) = needs else {
                known.insert(id, false);
                return false;
            };
            pending.extend(needs.instances.into_iter().filter(|&needed| seen.insert(needed)));
        }
        known.extend(seen.into_iter().map(|instance| (instance, true)));
        true
    }

    /// The definition of each method of the class in an instance, if it has one.
    pub fn instance_methods(&mut self, id: InstanceId) -> Rc<[Option<ValueId>]> {
        if let Some(methods) = &self[id].methods {
            return methods.clone();
        }
        let (class, module) = (self[id].head.class, self[id].module);
        let (Some(subject), Some(derivable)) = (self[id].derived_for, self.derivable(class)) else {
            unreachable!("a written instance has its methods from the start")
        };
        let fixities: FxHashMap<Symbol, Fixity> =
            self[subject].constructors.iter().map(|&one| (self[one].name, self[one].fixity)).collect();
        let fixity = |name| fixities.get(&name).copied().unwrap_or(Fixity::DEFAULT);
        let rules = derive::methods(derivable, &self.declaration_of(subject), &fixity, self.derives_portably);
        let rules = rules.expect("the shape of the type was checked with its declaration");
        let methods = self.define_methods(module, class, rules, |index| ValueRole::InstanceMethod(id, index));
        self[id].methods.insert(methods.into()).clone()
    }

    /// The declaration of a type. Lists and tuples get one that has the right constructors.
    fn declaration_of(&self, id: TypeId) -> Rc<ast::Data> {
        if let Shape::Data(data) = &self[id].shape {
            return data.clone();
        }
        let span = Span::NONE;
        let constructors = self[id].constructors.iter().map(|&one| ast::Constructor {
            name: Ident { symbol: self[one].name, span },
            fields: vec![ast::Type { kind: ast::TypeKind::Anonymous, span }; self[one].arity],
            labels: None,
            span,
        });
        let (name, constructors) = (Ident { symbol: self[id].name, span }, constructors.collect());
        Rc::new(ast::Data { kind: ast::DataKind::Data, name, parameters: vec![], constructors, deriving: vec![], span })
    }
}
