//! Class declarations.

use super::signatures::TypeReader;
use super::values::only_rules;
use crate::entities::{
    Class, ClassId, Definition, Dependency, Entity, ModuleId, TypeEntity, TypeId, Typing, Value, ValueEntity, ValueId,
    ValueRole,
};
use crate::modules::closest;
use crate::session::Session;
use crate::syntax::ast::{self, Declaration, Ident};
use crate::types::{Node, Predicate, Type};
use crate::{Code, Diagnostic};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use tadka_core::graph;

impl Session {
    pub(super) fn name_class(&mut self, module: ModuleId, class: &ast::Class) -> ClassId {
        let (extensions, earlier) = (self[module].pragmas.extensions, self.errors.len());
        if class.parameters.len() != 1 && !extensions.multi_parameter_classes && !extensions.functional_dependencies {
            let error = Diagnostic::new(Code::Extension, class.span, "a class needs exactly one type variable");
            self.report(error.needs_extension("MultiParamTypeClasses"));
        }
        if let Some(first) = class.dependencies.first().filter(|_| !extensions.functional_dependencies) {
            let error = Diagnostic::new(Code::Extension, first.span, "functional dependencies are not turned on");
            self.report(error.needs_extension("FunctionalDependencies"));
        }
        let mut positions = |names: &[Ident]| names.iter().filter_map(|&name| self.position(class, name)).collect();
        let dependencies = class.dependencies.iter();
        let dependencies = dependencies.map(|one| Dependency { from: positions(&one.from), to: positions(&one.to) });
        let row = Class {
            name: class.name.symbol,
            module,
            span: class.name.span,
            dependencies: dependencies.collect(),
            parameters: self.distinct_parameters(&class.parameters),
            kinds: class.parameters.iter().map(|_| self.types.variable(0)).collect(),
            superclasses: Rc::new([]),
            height: 0,
            methods: Vec::new(),
            defaults: Vec::new(),
            instances: FxHashMap::default(),
        };
        let id = self.add(row);
        self.name_type(module, class.name, TypeEntity::Class(id));
        for (index, &name) in signatures(class).flat_map(|(names, _)| names).enumerate() {
            let method = self.add(Value::new(name, module, ValueRole::Method(id, index), Definition::None));
            self[id].methods.push(method);
            self.name_value(module, name, ValueEntity::Value(method));
        }
        if self.errors.len() > earlier {
            self.doubt_type(module, TypeEntity::Class(id));
        }
        id
    }

    fn position(&mut self, class: &ast::Class, variable: Ident) -> Option<usize> {
        let position = class.parameters.iter().position(|parameter| parameter.symbol == variable.symbol);
        if position.is_none() {
            let message = format!("`{}` is no type variable of `{}`", variable.symbol, class.name.symbol);
            self.report(Diagnostic::new(Code::UnknownType, variable.span, message));
        }
        position
    }

    /// Reads the classes of a module, which settles their kinds and those of its types.
    pub(super) fn read_classes(&mut self, module: ModuleId, classes: Vec<(ClassId, ast::Class)>, types: &[TypeId]) {
        let ids: Vec<ClassId> = classes.iter().map(|&(id, _)| id).collect();
        for &(id, ref class) in &classes {
            if self.doubting_on_error(module, TypeEntity::Class(id), |session| session.read_superclasses(id, class)) {
                self[id].superclasses = Rc::new([]);
            }
        }
        self.order_classes(&ids);
        for (id, class) in classes {
            self.doubting_on_error(module, TypeEntity::Class(id), |session| session.read_methods(id, class));
            if self.doubtful.contains(&Entity::Type(TypeEntity::Class(id))) {
                for method in self[id].methods.clone() {
                    self[method].typing = Typing::Unknown;
                }
            }
        }
        let class_kinds = ids.iter().flat_map(|&id| self[id].kinds.iter().copied());
        let kinds: Vec<Type> = types.iter().map(|&id| self[id].kind).chain(class_kinds).collect();
        for unknown in self.types.leaves(&kinds) {
            self.types.unify(unknown, Type::STAR).expect("an unknown kind can be any");
        }
    }

    fn class_reader(&mut self, id: ClassId) -> TypeReader<'_> {
        let Class { module, parameters, kinds, .. } = &self[id];
        let (module, parameters, kinds) = (*module, parameters.clone(), kinds.clone());
        TypeReader::with_parameters(self, module, &parameters, &kinds)
    }

    fn read_superclasses(&mut self, id: ClassId, class: &ast::Class) {
        let mut superclasses = self.class_reader(id).read_context(&class.context);
        superclasses.sort_by_key(|predicate| (self[self[predicate.class].module].name, self[predicate.class].name));
        self[id].superclasses = superclasses.into();
    }

    fn order_classes(&mut self, ids: &[ClassId]) {
        let own_superclasses = |&id: &ClassId| {
            self[id].superclasses.iter().filter_map(|predicate| ids.binary_search(&predicate.class).ok()).collect()
        };
        let edges: Vec<Vec<usize>> = ids.iter().map(own_superclasses).collect();
        for component in graph::sorted_components(&edges) {
            let id = ids[component[0]];
            if graph::is_cyclic(&component, &edges) {
                let message = format!("the class `{}` is its own superclass", self[id].name);
                self.report(Diagnostic::new(Code::Cycle, self[id].span, message));
                for id in component.iter().map(|&index| ids[index]) {
                    self[id].superclasses = Rc::new([]);
                    self.doubt_type(self[id].module, TypeEntity::Class(id));
                }
            }
            let heights = self[id].superclasses.iter().map(|predicate| self[predicate.class].height + 1);
            self[id].height = heights.max().unwrap_or(0);
        }
    }

    fn read_methods(&mut self, id: ClassId, class: ast::Class) {
        let mut methods = self[id].methods.clone().into_iter();
        for (names, signature) in signatures(&class) {
            let reader = self.class_reader(id);
            let own = Predicate { class: id, arguments: reader.parameters() };
            let scheme = Rc::new(reader.read_scheme(signature, vec![own]));
            for (predicate, written) in scheme.context[1..].iter().zip(&signature.context) {
                let is_parameter = |&ty: &Type| matches!(self.types.node(ty), Node::Generic(position) if (position as usize) < class.parameters.len());
                if !predicate.arguments.is_empty() && predicate.arguments.iter().all(is_parameter) {
                    let error = Diagnostic::new(
                        Code::Signature,
                        written.span,
                        "a method cannot constrain the variable of its class",
                    );
                    self.report(error.help("make this a superclass"));
                }
            }
            for method in methods.by_ref().take(names.len()) {
                self[method].typing = Typing::Polymorphic(scheme.clone());
            }
        }
        let module = self[id].module;
        let role = |index| ValueRole::DefaultMethod(id, index);
        self[id].defaults = self.define_methods(module, id, class.declarations, role);
    }

    /// Makes a value of each method that the body of a class or an instance defines.
    pub(super) fn define_methods(
        &mut self,
        module: ModuleId,
        class: ClassId,
        declarations: Vec<Declaration>,
        role: impl Fn(usize) -> ValueRole,
    ) -> Vec<Option<ValueId>> {
        let mut methods = vec![None; self[class].methods.len()];
        for (name, rules) in self.group_rules(module, only_rules(declarations)) {
            if let Some(&ValueEntity::Value(method)) = self[self[class].module].scope.own.values.get(&name.symbol)
                && let ValueRole::Method(owner, index) = self[method].role
                && owner == class
            {
                methods[index] = Some(self.add(Value::new(name, module, role(index), Definition::Written(rules))));
            } else {
                let message = format!("`{}` is no method of the class `{}`", name.symbol, self[class].name);
                let similar = closest(name.symbol, self[class].methods.iter().map(|&method| self[method].name));
                self.report(Diagnostic::new(Code::UnknownMember, name.span, message).did_you_mean(similar));
            }
        }
        methods
    }

    /// A dictionary holds the superclasses, the methods, and for `Eq` whether it compares by structure.
    pub fn dictionary_size(&self, class: ClassId) -> usize {
        self[class].superclasses.len() + self[class].methods.len() + usize::from(self.has_structural_flag(class))
    }

    /// Whether the class's dictionaries end with a hidden field that tells [`Session::is_structural`].
    pub fn has_structural_flag(&self, class: ClassId) -> bool {
        class == self.known().eq || class == self.known().ord
    }

    /// Whether `ancestor` is the class itself or is reached through superclasses.
    pub fn is_subclass(&self, class: ClassId, ancestor: ClassId) -> bool {
        let (mut pending, mut seen) = (vec![class], Vec::new());
        while let Some(class) = pending.pop() {
            if class == ancestor {
                return true;
            } else if self[class].height > self[ancestor].height && !seen.contains(&class) {
                seen.push(class);
                pending.extend(self[class].superclasses.iter().map(|predicate| predicate.class));
            }
        }
        false
    }
}

fn signatures(class: &ast::Class) -> impl Iterator<Item = (&Vec<Ident>, &ast::QualifiedType)> {
    class.declarations.iter().filter_map(|declaration| match declaration {
        Declaration::Signature { names, ty } => Some((names, ty)),
        _ => None,
    })
}
