//! The declarations of a module: its types, and the functions that its classes, instances and fields become.

use super::Writer;
use super::cases::MOST_RIGHT_SIDES;
use super::globals::{Dictionaries, Entity};
use super::term::{Constructor, Expr, Function, Label, Name, Pattern, TypeBody, TypeDeclaration, Var};
use super::types::{Kind, Variables, kind_of};
use crate::Diagnostic;
use crate::entities::{
    ClassId, ConstructorId, InstanceId, ModuleId, Shape, TypeEntity, TypeId, ValueEntity, ValueId, ValueRole,
};
use crate::syntax::ast::Fixity;

/// The Prelude declares the tuples up to this size.
const LARGEST_TUPLE: usize = 15;

impl Writer<'_> {
    pub(super) fn declare_module(&mut self) {
        let module = self.module;
        if module == ModuleId::PRELUDE {
            self.make_built_in_types();
        }
        let session = &*self.session;
        let types =
            Vec::from_iter((0..session.type_infos.len() as u32).map(TypeId).filter(|&id| session[id].module == module));
        let classes =
            Vec::from_iter((0..session.classes.len() as u32).map(ClassId).filter(|&id| session[id].module == module));
        let instances = (0..session.instances.len() as u32).map(InstanceId).filter(|&id| session[id].module == module);
        let instances =
            Vec::from_iter(instances.filter(|&id| session.instances_of(session[id].head.class).contains(&id)));
        let is_written = |&id: &TypeId| id != TypeId::STAR && !matches!(session[id].shape, Shape::Synonym(_));
        let types = types.into_iter().filter(is_written).map(|id| (session[id].span.start, TypeEntity::Type(id)));
        let mut declared =
            Vec::from_iter(types.chain(classes.into_iter().map(|id| (session[id].span.start, TypeEntity::Class(id)))));
        declared.sort_by_key(|&(start, _)| start);
        for (_, entity) in declared {
            match entity {
                TypeEntity::Type(id) => self.declare_type(id),
                TypeEntity::Class(class) => self.declare_class(class),
            }
        }
        for id in instances {
            self.define(Entity::Instance(id), true);
            let count = self.methods_of(self.session[id].head.class).len();
            (0..count).for_each(|index| self.define(Entity::Implementation(id, index), true));
        }
        for id in self.session[module].declared.values() {
            if !matches!(self.session[id].role, ValueRole::InstanceMethod(..) | ValueRole::DefaultMethod(..)) {
                self.define(Entity::Value(id), self.is_exported(ValueEntity::Value(id)));
                self.declare_fixity(Entity::Value(id), self.session[id].fixity);
            }
        }
    }

    fn make_built_in_types(&mut self) {
        let tuples = Vec::from_iter((0..=LARGEST_TUPLE).filter(|&size| size != 1).map(|size| self.session.tuple(size)));
        for id in tuples.into_iter().chain([TypeId::LIST]) {
            self.session.instance_for(self.session.known().data, id);
        }
    }

    /// Other modules use what the Prelude does not export, and an analysis sees only the public part of an import.
    fn is_exported(&self, entity: ValueEntity) -> bool {
        let name = match entity {
            ValueEntity::Value(id) => self.session[id].name,
            ValueEntity::Constructor(id) => self.session[id].name,
        };
        self.module == ModuleId::PRELUDE || self.session[self.module].exports.values.get(&name) == Some(&entity)
    }

    fn declare_fixity(&mut self, entity: Entity, fixity: Fixity) {
        if fixity != Fixity::DEFAULT {
            let name = self.global(entity).name;
            self.program.operators.push((name, fixity));
        }
    }

    fn declare_type(&mut self, id: TypeId) {
        let (variables, info) = (&mut Variables::default(), &self.session[id]);
        let is_built_in = matches!(info.shape, Shape::Primitive | Shape::List | Shape::Tuple);
        let is_public = self.module == ModuleId::PRELUDE
            || is_built_in
            || self.session[self.module].exports.types.get(&info.name) == Some(&TypeEntity::Type(id));
        let (kinds, _) = self.session.types.uncurry(info.kind);
        let kinds = kinds.into_iter().take(info.parameters.len()).map(|kind| kind_of(self.session, kind));
        let parameters =
            (0..).zip(kinds).map(|(position, kind)| (self.types.generic(position, variables), kind)).collect();
        let mut constructors = Vec::new();
        for constructor in info.constructors.clone() {
            let session = &*self.session;
            let fields =
                session[constructor].fields.iter().map(|&ty| self.types.convert(session, ty, variables)).collect();
            let is_public = is_built_in || self.is_exported(ValueEntity::Constructor(constructor));
            constructors.push(Constructor {
                name: self.global(Entity::Constructor(constructor)).name,
                is_public,
                fields,
            });
            self.declare_fixity(Entity::Constructor(constructor), self.session[constructor].fixity);
        }
        let is_newtype = self.session[id].is_newtype();
        let body = if is_newtype { TypeBody::Newtype(constructors.remove(0)) } else { TypeBody::Data(constructors) };
        self.program.types.push(TypeDeclaration { name: Name::of_type(self.session, id), is_public, parameters, body });
    }

    fn declare_class(&mut self, class: ClassId) {
        let (name, variables) = (Name::of_dictionary(self.session, class), &mut Variables::default());
        let fields = self.dictionary_fields(class, variables);
        let kinds: Vec<Kind> = self.session[class].kinds.iter().map(|&kind| kind_of(self.session, kind)).collect();
        let parameters =
            (0..).zip(kinds).map(|(position, kind)| (self.types.generic(position, variables), kind)).collect();
        let body = TypeBody::Data(vec![Constructor { name, is_public: true, fields }]);
        self.program.types.push(TypeDeclaration { name, is_public: true, parameters, body });
        (0..self.methods_of(class).len()).for_each(|index| self.define(Entity::Default(class, index), true));
        (0..self.session[class].superclasses.len())
            .for_each(|index| self.define(Entity::Superclass(class, index), true));
    }

    fn define(&mut self, entity: Entity, is_public: bool) {
        self.right_sides = 0;
        let (global, value) = (self.global(entity), self.defining_value(entity));
        let written = value.and_then(|id| self.session.definition_of(id));
        // A derived method is checked only now, and another Prelude may lack what it calls.
        if !self.session.errors.is_empty() {
            return;
        }
        let mut rule = written.map(|function| self.function(&function)).or_else(|| self.generated_rule(entity));
        if let Some(id) = value.filter(|_| self.right_sides > MOST_RIGHT_SIDES) {
            let (name, span) = (self.session[id].name, self.session[id].span);
            let error = Diagnostic::error(
                span,
                format!("`{name}` would have more than {MOST_RIGHT_SIDES} branches in FlatCurry"),
            );
            self.session.report(
                error.note("FlatCurry repeats the later alternatives of a `case` wherever an earlier one can fail"),
            );
            return;
        }
        let ty = rule.as_mut().map_or(global.ty, |(parameters, body)| self.find_types(global.ty, parameters, body));
        let is_selector = matches!(entity, Entity::Value(id) if matches!(self.session[id].role, ValueRole::Method(..)));
        self.add_function(Function { name: global.name, arity: global.arity, is_public, ty, is_selector, rule });
    }

    /// `None` for an external function.
    fn generated_rule(&mut self, entity: Entity) -> Option<(Vec<Var>, Expr)> {
        let arity = self.global(entity).arity;
        let parameters = self.fresh_variables(arity);
        let body = match entity {
            Entity::Value(id) => match self.session[id].role {
                ValueRole::Field(owner) => self.field(id, owner, parameters[0]),
                ValueRole::Method(class, index) => {
                    self.selector(class, self.session[class].superclasses.len() + index, parameters[0])?
                }
                _ => return None,
            },
            Entity::Superclass(class, index) => self.selector(class, index, parameters[0])?,
            Entity::Instance(id) => self.instance(id, &parameters),
            Entity::Implementation(id, index) => {
                let own = self.call(Entity::Instance(id), parameters.iter().map(|&var| var.into()));
                self.call(Entity::Default(self.session[id].head.class, index), [own])
            }
            Entity::Default(class, index) => {
                let method = self.session[self.session[class].methods[index]].name;
                let text = self.text(&format!("No instance or default method for class operation {method}"));
                self.call_prelude("error", [text])
            }
            Entity::Constructor(_) | Entity::Dictionary(_) => return None,
        };
        Some((parameters, body))
    }

    fn field(&mut self, label: ValueId, owner: TypeId, record: Var) -> Expr {
        let constructors = self.session[owner].constructors.clone();
        let branch = |id: ConstructorId| {
            let fields = self.fresh_variables(self.session[id].arity);
            let position = self.session[id].labels.iter().position(|&other| other == label);
            let body = position.map_or_else(|| self.failed(), |position| fields[position].into());
            (position.is_none(), (Pattern::Constructor(self.global(Entity::Constructor(id)), fields), body))
        };
        let mut branches = Vec::from_iter(constructors.into_iter().map(branch));
        branches.sort_by_key(|(lacks_field, _)| *lacks_field);
        Expr::case(true, record.into(), branches.into_iter().map(|(_, branch)| branch).collect())
    }

    /// `None` for a field that FlatCurry's dictionaries do not have.
    fn selector(&mut self, class: ClassId, position: usize, dictionary: Var) -> Option<Expr> {
        let constructor = self.global(Entity::Dictionary(class));
        let (record, fields) = (self.fresh(), self.fresh_variables(constructor.arity));
        let field = Expr::from(*fields.get(position)?);
        let case = Expr::case(true, record.into(), vec![(Pattern::Constructor(constructor, fields), field)]);
        let opened = Expr::from(dictionary).applied([self.unit()]);
        Some(Expr::lambda(Label::Field(class, position), vec![record], case).applied([opened]))
    }

    fn instance(&mut self, id: InstanceId, parameters: &[Var]) -> Expr {
        let (class, (overloading, superclasses)) =
            (self.session[id].head.class, self.session.superclass_dictionaries(id));
        let (&unit, context) = parameters.split_last().expect("an instance takes `()`");
        self.dictionaries.insert(overloading, Dictionaries::Parameters(context.to_vec()));
        let mut fields = self.dictionaries_at(superclasses);
        for index in 0..self.methods_of(class).len() {
            fields.push(self.call(Entity::Implementation(id, index), context.iter().map(|&var| var.into())));
        }
        let constructor = self.session.tuple_constructor(0);
        let pattern = Pattern::Constructor(self.global(Entity::Constructor(constructor)), Vec::new());
        Expr::case(true, unit.into(), vec![(pattern, self.call(Entity::Dictionary(class), fields))])
    }
}
