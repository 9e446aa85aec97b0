//! The top-level functions of Core: definitions, selectors and external operations.

use super::calls::Operand;
use super::{Current, Lowering, atoms};
use crate::contracts::written_name;
use crate::entities::{
    ClassId, Definition, InstanceId, ModuleId, TEST_RUNNER, TypeId, Typing, ValueEntity, ValueId, ValueRole,
};
use crate::modules::base::is_internal;
use crate::syntax::{Span, Symbol};
use crate::types::{Type, TypePrinter};
use crate::{Code, Diagnostic, Trace};
use tadka_core::{Alt, Atom, Expr, FunId, Function, Pattern, Place, Primitive, Rep, Returns, Role, Surroundings, Var};

/// What a function of Core is made from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Callee {
    Value(ValueId),
    Instance(InstanceId),
    /// The selector of a superclass, by its position.
    Superclass(ClassId, usize),
    /// The selector of the hidden field of `Eq` or `Ord`.
    IsStructural(ClassId),
    /// A method that has neither a rule in the instance nor a default.
    MissingMethod(InstanceId, usize),
}

impl Lowering<'_> {
    /// The function and the number of its parameters. Its body is lowered later.
    pub(super) fn declare(&mut self, callee: Callee) -> (FunId, usize) {
        if let Some(&known) = self.functions.get(&callee) {
            return known;
        }
        let (role, arity) = match callee {
            Callee::Value(id) => self.convention(id),
            Callee::Instance(id) => (Role::Instance, self.session[id].context.len() + 1),
            Callee::Superclass(..) | Callee::IsStructural(_) => (Role::Selector, 1),
            Callee::MissingMethod(..) => (Role::Plain { dictionaries: 0 }, 0),
        };
        let id = self.add_function(&self.name_of(callee), role);
        self.functions.insert(callee, (id, arity));
        self.queue.push_back(id);
        self.undefined.insert(id, callee);
        (id, arity)
    }

    pub(super) fn add_function(&mut self, name: &str, role: Role) -> FunId {
        let (returns, body, place) = (Returns::One(Rep::Any), Expr::Fail(Place::NONE), Place::NONE);
        self.program.add_function(Function {
            name: name.into(),
            params: vec![],
            returns,
            body,
            role,
            cached: false,
            surroundings: Surroundings::UNKNOWN,
            place,
        })
    }

    fn convention(&mut self, id: ValueId) -> (Role, usize) {
        if let Some(function) = self.session.definition_of(id) {
            let dictionaries = self.session[function.overloading].classes.len();
            let role = match &self.session[id] {
                value if value.role == ValueRole::FlatInstance => Role::Instance,
                value if value.module == ModuleId::PRELUDE && value.name == "textOnDemand" => Role::Input,
                _ => Role::Plain { dictionaries },
            };
            return (role, usize::from(self.takes_caller(id)) + dictionaries + function.arity());
        }
        let arity = match (self.session[id].role, self.specials.get(&id), self.primitive(id)) {
            (ValueRole::Method(..), ..) => return (Role::Selector, 1),
            (ValueRole::Field(_), ..) => 1,
            (_, Some(special), _) => special.arity(),
            (_, _, Some(primitive)) => primitive.params().len(),
            _ => self.host_signature(id).map_or(0, |(dictionaries, arity, _)| dictionaries + arity),
        };
        (Role::Plain { dictionaries: 0 }, arity)
    }

    /// The primitive that an external function of the base library stands for.
    pub(super) fn primitive(&self, id: ValueId) -> Option<Primitive> {
        let value = &self.session[id];
        let is_external = matches!(value.definition, Definition::External) && self.session[value.module].is_library;
        Primitive::from_name(value.name.as_str().strip_prefix("prim_").filter(|_| is_external)?)
    }

    fn name_of(&self, callee: Callee) -> String {
        let session = &*self.session;
        let class_name = |class: ClassId| format!("{}.{}", session[session[class].module].name, session[class].name);
        let instance_name = |id: InstanceId| {
            let (instance, head) = (&session[id], &session[id].head);
            let head_name = |&ty| session.types.head_constructor(ty).map_or("_", |id| session[id].name.as_str());
            let types: Vec<&str> = head.arguments.iter().map(head_name).collect();
            format!("{}.{}#{}", session[instance.module].name, session[head.class].name, types.join("#"))
        };
        match callee {
            Callee::Value(id) => match session[id].role {
                ValueRole::InstanceMethod(instance, _) => format!("{}#{}", instance_name(instance), session[id].name),
                ValueRole::DefaultMethod(class, _) => format!("{}#default#{}", class_name(class), session[id].name),
                _ => format!("{}.{}", session[session[id].module].name, session[id].name),
            },
            Callee::Instance(id) => instance_name(id),
            Callee::Superclass(class, index) => {
                format!("{}#super#{}", class_name(class), session[session[class].superclasses[index].class].name)
            }
            Callee::IsStructural(class) => format!("{}#isStructural", class_name(class)),
            Callee::MissingMethod(id, index) => {
                format!("{}#{}", instance_name(id), session[session[session[id].head.class].methods[index]].name)
            }
        }
    }

    pub(super) fn begin_goal(&mut self, module: ModuleId, span: Span) -> Place {
        self.begin("the goal", module, span, true)
    }

    fn begin(&mut self, name: &str, module: ModuleId, span: Span, is_helper: bool) -> Place {
        let (is_library, module) = (self.session[module].is_library, self.session[module].name.as_str().into());
        self.current = Current { name: name.into(), module, is_library, is_helper, ..Current::default() };
        self.place(span)
    }

    /// Lowers the bodies of all that has been declared, and of all that these reach.
    pub(super) fn define_declared(&mut self) {
        while let Some(id) = self.queue.pop_front() {
            self.define_now(id);
        }
    }

    pub(super) fn define_now(&mut self, id: FunId) {
        if let Some(callee) = self.undefined.remove(&id).filter(|_| self.session.errors.is_empty()) {
            self.define(callee);
        }
    }

    /// Whether a program cannot name a function: it is private to the library, or generated.
    pub(super) fn is_helper(&self, id: ValueId) -> bool {
        let (value, module) = (&self.session[id], &self.session[self.session[id].module]);
        let is_exported = module.exports.values.get(&value.name) == Some(&ValueEntity::Value(id));
        match value.role {
            _ if !module.is_library => module.name == TEST_RUNNER,
            ValueRole::InstanceMethod(..) | ValueRole::DefaultMethod(..) | ValueRole::Supplied => false,
            _ => !is_exported || is_internal(module.name.as_str()),
        }
    }

    /// The forms of a derived `read` count as its `readsPrec`.
    fn name_in_messages(&self, id: ValueId) -> Symbol {
        let is_hidden_reader = matches!(self.session[id].role, ValueRole::InstanceMethod(instance, _)
            if self.session[instance].head.class == self.session.known().read && self.session[id].name == "readerForms");
        if is_hidden_reader { Symbol::new("readsPrec") } else { written_name(self.session, id) }
    }

    fn define(&mut self, callee: Callee) {
        let session = &*self.session;
        let (name, module, span) = match callee {
            Callee::Value(id) => (self.name_in_messages(id), session[id].module, session[id].span),
            Callee::Instance(id) | Callee::MissingMethod(id, _) => {
                (session[session[id].head.class].name, session[id].module, session[id].span)
            }
            Callee::Superclass(class, _) => (session[class].name, session[class].module, session[class].span),
            Callee::IsStructural(class) => (session[class].name, ModuleId::PRELUDE, Span::NONE),
        };
        let is_helper = match callee {
            Callee::Value(value) => self.is_helper(value),
            _ => session[module].is_library,
        };
        let ((id, arity), place) = (self.functions[&callee], self.begin(name.as_str(), module, span, is_helper));
        let (params, body) = match callee {
            Callee::Value(value) => self.value_function(value, arity, place),
            Callee::Instance(instance) => self.instance_function(instance),
            Callee::Superclass(class, index) => self.selector(class, index),
            Callee::IsStructural(class) => self.selector(class, self.session.dictionary_size(class) - 1),
            Callee::MissingMethod(instance, index) => (Vec::new(), self.missing_method(instance, index, place)),
        };
        let function = &mut self.program[id];
        function.params = params;
        function.body = body;
        function.place = place;
        for &place in self.current.places.values() {
            self.program.places[place].overlaps = self.current.has_overlap;
        }
        if self.current.is_library {
            self.declare_stand_ins(&self.program[id].name.clone());
        }
    }

    fn value_function(&mut self, id: ValueId, arity: usize, place: Place) -> (Vec<Var>, Expr) {
        if let Some(function) = self.session.definition_of(id) {
            // Where contracts are checked, the call that is reported is that of the function with the rules.
            let name = (!self.session.checks_contracts(id)).then(|| written_name(self.session, id));
            if self.takes_caller(id) {
                return self.reported_function(&function, name, &self.session[id].typing.clone());
            }
            let is_written = self.is_written(id);
            let value = &self.session[id];
            let is_public = self.session[value.module].exports.values.get(&value.name) == Some(&ValueEntity::Value(id));
            let is_traced =
                if self.current.is_library { is_public && self.trace == Some(Trace::Failures) } else { is_written };
            return self.function(&function, name.filter(|_| is_traced));
        } else if let ValueRole::Method(class, index) = self.session[id].role {
            return self.selector(class, self.session[class].superclasses.len() + index);
        }
        let params = self.temporaries(arity);
        let body = if let ValueRole::Field(owner) = self.session[id].role {
            self.field(id, owner, Atom::Var(params[0]), place)
        } else if self.specials.contains_key(&id) || self.primitive(id).is_some() {
            let operands = atoms(&params).into_iter().map(Operand::Atom).collect();
            self.block(|this, steps| this.global(id, Vec::new(), operands, None, place, steps))
        } else if let Some((dictionaries, _, result)) = self.host_signature(id) {
            let is_action = self.session.types.head_constructor(result) == Some(self.session.known().io);
            self.host_functions.push(id);
            self.block(|this, steps| {
                let operands =
                    [super::text(this.session[id].name.as_str()), this.list(&atoms(&params[dictionaries..]), steps)];
                this.call_prelude(
                    if is_action { "hostAction" } else { "hostFunction" },
                    operands.map(Operand::Atom).into(),
                    place,
                    steps,
                )
            })
        } else {
            self.report_unavailable(id);
            Expr::Fail(place)
        };
        (params, body)
    }

    /// If the host supplies an external function: how many dictionaries and arguments it takes, and
    /// its result type.
    fn host_signature(&mut self, id: ValueId) -> Option<(usize, usize, Type)> {
        let Typing::Polymorphic(scheme) = self.session.typing_of(id) else { return None };
        let (parameters, result) = self.session.types.uncurry(scheme.body);
        let is_supplied = self.supplied.is_none_or(|names| {
            matches!(self.session[id].definition, Definition::External)
                && names.iter().any(|name| self.session[id].name == name.as_str())
        });
        is_supplied.then_some((scheme.context.len(), parameters.len(), result))
    }

    fn report_unavailable(&mut self, id: ValueId) {
        let value = &self.session[id];
        let message = match value.role {
            ValueRole::Unlinked => format!("there is no function `{}`", value.name),
            _ => {
                format!("the external operation `{}.{}` is not available", self.session[value.module].name, value.name)
            }
        };
        let error = Diagnostic::new(Code::External, value.span, message)
            .label("the program can reach it, and Tadka does not have it");
        self.session.report(error);
    }

    fn field(&mut self, label: ValueId, owner: TypeId, record: Atom, place: Place) -> Expr {
        if self.session[owner].is_newtype() {
            return Expr::Atom(record);
        }
        let mut alts = Vec::new();
        for id in self.session[owner].constructors.clone() {
            if let Some(position) = self.session[id].labels.iter().position(|&other| other == label) {
                let fields = self.temporaries(self.session[id].arity);
                let body = Expr::Atom(Atom::Var(fields[position]));
                alts.push(Alt { pattern: Pattern::Con(self.constructor(id), fields), body });
            }
        }
        self.switch(Expr::Atom(record), true, alts, None, place)
    }

    fn missing_method(&mut self, id: InstanceId, index: usize, place: Place) -> Expr {
        let (session, instance) = (&*self.session, &self.session[id]);
        let head = TypePrinter::with_generics(session, &instance.variables).predicate(&instance.head);
        let method = session[session[instance.head.class].methods[index]].name;
        let text = format!("the instance `{head}` does not define the method `{method}`");
        let text = Operand::Atom(super::text(&text));
        self.block(|this, steps| this.call_prelude("error", vec![text], place, steps))
    }
}
