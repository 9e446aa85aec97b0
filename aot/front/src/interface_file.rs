//! Writes a module's interface, in the syntax of the official front end's `.icurry` files.
//!
//! It has what the module exports and the instances that it declares. A type or a class that these mention, and that is not
//! exported, has a `hiding` declaration. Synonyms are expanded, and each name from another module is qualified.

use crate::entities::{
    ClassId, ConstructorId, InstanceId, ModuleId, Shape, Synonym, TypeEntity, TypeId, ValueEntity, ValueId, ValueRole,
};
use crate::modules::Interface;
use crate::session::Session;
use crate::syntax::Symbol;
use crate::syntax::ast::Fixity;
use crate::types::{Node, Predicate, Scheme, Type};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Top,
    LeftOfArrow,
    Argument,
}

struct Writer<'s> {
    session: &'s mut Session,
    module: ModuleId,
    exports: Rc<Interface>,
    imports: BTreeSet<&'static str>,
    /// The types and classes that are declared, or wait in `hidden` for it.
    known: FxHashSet<TypeEntity>,
    hidden: Vec<TypeEntity>,
}

/// The interface of a module that has been checked from its source.
pub fn write(session: &mut Session, module: ModuleId) -> String {
    let exports = session[module].exports.clone();
    let (mut types, mut values) = (Vec::from_iter(exports.types.clone()), Vec::from_iter(exports.values.clone()));
    types.sort_by_key(|(name, _)| name.as_str());
    values.sort_by_key(|(name, _)| name.as_str());
    let known = exports.types.values().copied().collect();
    let mut writer = Writer { session, module, exports, imports: BTreeSet::new(), known, hidden: Vec::new() };
    let mut declarations = Vec::from_iter(values.iter().filter_map(|&(name, entity)| writer.fixity(name, entity)));
    declarations.extend(types.into_iter().map(|(_, entity)| match entity {
        TypeEntity::Type(id) => writer.type_declaration(id),
        TypeEntity::Class(id) => writer.class(id),
    }));
    declarations.extend(values.into_iter().filter_map(|(_, entity)| writer.function(entity)));
    declarations.extend(own_instances(writer.session, module).into_iter().map(|id| writer.instance(id)));
    while let Some(entity) = writer.hidden.pop() {
        declarations.push(match entity {
            TypeEntity::Type(id) => format!("hiding data {}", writer.type_head(id)),
            TypeEntity::Class(id) => format!("hiding class {}", writer.class_head(id)),
        });
    }
    let imports = String::from_iter(writer.imports.iter().map(|name| format!("import {name};\n")));
    format!("interface {} where {{\n{imports}{}\n}}", writer.session[module].name, declarations.join(";\n"))
}

/// Among the rows that a module has added are instances of `Data` that were given up, and those of tuples.
fn own_instances(session: &Session, module: ModuleId) -> Vec<InstanceId> {
    let is_own = |&id: &InstanceId| {
        let head = &session[id].head;
        session[id].module == module && session.instances_at(head.class, session.key_of(head)).any(|other| other == id)
    };
    session[module].declared.instances().filter(is_own).collect()
}

fn prefix_form(name: Symbol, text: impl std::fmt::Display) -> String {
    if name.is_operator() { format!("({text})") } else { text.to_string() }
}

fn variables(positions: impl IntoIterator<Item = usize>) -> String {
    positions.into_iter().map(|position| format!(" {}", Scheme::variable_name(position))).collect()
}

fn braces(items: &[String]) -> String {
    format!("{{\n  {}\n}}", items.join(";\n  "))
}

impl Writer<'_> {
    fn qualified(&mut self, module: ModuleId, name: Symbol) -> String {
        if module == self.module {
            return name.to_string();
        }
        self.imports.insert(self.session[module].name.as_str());
        format!("{}.{name}", self.session[module].name)
    }

    fn mention(&mut self, entity: TypeEntity) -> String {
        let (module, name) = match entity {
            TypeEntity::Type(TypeId::ARROW) => return "(->)".into(),
            TypeEntity::Type(id) if matches!(self.session[id].shape, Shape::List | Shape::Tuple) => {
                return self.session[id].name.to_string();
            }
            TypeEntity::Type(id) => (self.session[id].module, self.session[id].name),
            TypeEntity::Class(id) => (self.session[id].module, self.session[id].name),
        };
        if self.known.insert(entity) {
            self.hidden.push(entity);
        }
        self.qualified(module, name)
    }

    fn ty(&mut self, ty: Type, position: Position) -> String {
        let enclosed = |text: String, from| if position >= from { format!("({text})") } else { text };
        let types = &self.session.types;
        if let Some((parameter, result)) = types.as_function(ty) {
            let text = format!("{} -> {}", self.ty(parameter, Position::LeftOfArrow), self.ty(result, Position::Top));
            return enclosed(text, Position::LeftOfArrow);
        }
        if let Some(element) = types.as_list(ty) {
            return format!("[{}]", self.ty(element, Position::Top));
        }
        let arguments = types.arguments(ty);
        let head = match types.node(types.head(ty)) {
            Node::Constructor(id) if self.session[id].tuple_size() == Some(arguments.len()) => {
                let components = Vec::from_iter(arguments.into_iter().map(|part| self.ty(part, Position::Top)));
                return format!("({})", components.join(", "));
            }
            Node::Constructor(id) => self.mention(TypeEntity::Type(id)),
            Node::Generic(position) => Scheme::variable_name(position as usize),
            _ => "_".into(),
        };
        if arguments.is_empty() { head } else { enclosed(self.applied(head, &arguments), Position::Argument) }
    }

    fn applied(&mut self, head: String, arguments: &[Type]) -> String {
        arguments.iter().fold(head, |text, &argument| text + " " + &self.ty(argument, Position::Argument))
    }

    fn predicate(&mut self, predicate: &Predicate) -> String {
        let class = self.mention(TypeEntity::Class(predicate.class));
        self.applied(class, &predicate.arguments)
    }

    fn context(&mut self, context: &[Predicate]) -> String {
        match &Vec::from_iter(context.iter().map(|predicate| self.predicate(predicate)))[..] {
            [] => String::new(),
            [one] => format!("{one} => "),
            several => format!("({}) => ", several.join(", ")),
        }
    }

    /// The type of a value, without the first `implied` predicates of its context.
    fn type_of(&mut self, id: ValueId, implied: usize) -> String {
        let scheme = self.session.scheme_of(id).expect("a module that has no errors has all its types");
        self.context(&scheme.context[implied..]) + &self.ty(scheme.body, Position::Top)
    }

    fn kind(&self, parameters: &[Type], result: &str) -> String {
        let parameter = |&kind: &Type| match &self.session.types.uncurry(kind).0[..] {
            [] => "* -> ".into(),
            inner => format!("({}) -> ", self.kind(inner, "*")),
        };
        parameters.iter().map(parameter).chain([result.into()]).collect()
    }

    /// A name with its variables. It has its kind too, unless that is the plain one for their number.
    fn head(&mut self, entity: TypeEntity, count: usize, kinds: &[Type], result: &str) -> String {
        let name = self.mention(entity);
        let is_plain = kinds.len() == count && kinds.iter().all(|&kind| self.session.types.as_function(kind).is_none());
        (if is_plain { name } else { format!("({name} :: {})", self.kind(kinds, result)) }) + &variables(0..count)
    }

    fn type_head(&mut self, id: TypeId) -> String {
        let (kinds, _) = self.session.types.uncurry(self.session[id].kind);
        self.head(TypeEntity::Type(id), self.session[id].parameters.len(), &kinds, "*")
    }

    fn class_head(&mut self, id: ClassId) -> String {
        let class = &self.session[id];
        let (superclasses, kinds) = (class.superclasses.clone(), class.kinds.clone());
        let side = |positions: &[usize]| variables(positions.iter().copied());
        let dependencies =
            Vec::from_iter(class.dependencies.iter().map(|one| format!("{} ->{}", side(&one.from), side(&one.to))));
        let head = self.context(&superclasses) + &self.head(TypeEntity::Class(id), kinds.len(), &kinds, "Constraint");
        if dependencies.is_empty() { head } else { format!("{head} |{}", dependencies.join(",")) }
    }

    fn fixity(&mut self, name: Symbol, entity: ValueEntity) -> Option<String> {
        let fixity = Some(self.session.fixity(entity)).filter(|&fixity| fixity != Fixity::DEFAULT)?;
        let keyword = fixity.associativity.keyword();
        let quote = if name.is_operator() { "" } else { "`" };
        let operator = self.qualified(self.session.origin_of_value(entity).0, name);
        Some(format!("{keyword} {} {quote}{operator}{quote}", fixity.precedence))
    }

    fn hidden_members(&self, entity: TypeEntity) -> Vec<Symbol> {
        let members = self.session.members(entity).into_iter();
        members.filter(|(name, member)| self.exports.values.get(name) != Some(member)).map(|(name, _)| name).collect()
    }

    fn hiding_pragma(&self, entity: TypeEntity) -> String {
        let names = Vec::from_iter(self.hidden_members(entity).into_iter().map(|name| prefix_form(name, name)));
        if names.is_empty() { String::new() } else { format!(" {{-# HIDING {} #-}}", names.join(", ")) }
    }

    fn type_declaration(&mut self, id: TypeId) -> String {
        let (entity, head) = (TypeEntity::Type(id), self.type_head(id));
        if let Shape::Synonym(Synonym::Expanded { body, .. }) = self.session[id].shape {
            return format!("type {head} = {}", self.ty(body, Position::Top));
        }
        if self.hidden_members(entity).len() == self.session.members(entity).len() {
            return format!("data {head}");
        }
        let keyword = if self.session[id].is_newtype() { "newtype" } else { "data" };
        let constructors = self.session[id].constructors.clone();
        let constructors = Vec::from_iter(constructors.into_iter().map(|id| self.constructor(id)));
        format!("{keyword} {head} = {}{}", constructors.join(" | "), self.hiding_pragma(entity))
    }

    fn constructor(&mut self, id: ConstructorId) -> String {
        let constructor = &self.session[id];
        let (name, fields, labels) = (constructor.name, constructor.fields.clone(), constructor.labels.clone());
        match *fields {
            _ if !labels.is_empty() => {
                let fields = Vec::from_iter(labels.into_iter().zip(&*fields).map(|(label, &ty)| {
                    let label = self.session[label].name;
                    format!("{} :: {}", prefix_form(label, label), self.ty(ty, Position::Top))
                }));
                format!("{} {{ {} }}", prefix_form(name, name), fields.join(", "))
            }
            [left, right] if name.is_operator() => {
                format!("{} {name} {}", self.ty(left, Position::Argument), self.ty(right, Position::Argument))
            }
            _ => self.applied(prefix_form(name, name), &fields),
        }
    }

    fn class(&mut self, id: ClassId) -> String {
        let (head, class) = (self.class_head(id), &self.session[id]);
        let methods = class.methods.clone().into_iter().zip(class.defaults.clone()).map(|(method, default)| {
            let arity = default.map_or(String::new(), |default| format!(" {}", self.arity(default)));
            let name = self.session[method].name;
            format!("{}{arity} :: {}", prefix_form(name, name), self.type_of(method, 1))
        });
        let methods = Vec::from_iter(methods);
        format!("class {head} {}{}", braces(&methods), self.hiding_pragma(TypeEntity::Class(id)))
    }

    /// A function with no rules takes all the arguments that its type shows.
    fn arity(&mut self, id: ValueId) -> usize {
        match self.session.definition_of(id) {
            Some(function) => function.arity(),
            None => self.session.scheme_of(id).map_or(0, |scheme| self.session.types.uncurry(scheme.body).0.len()),
        }
    }

    /// A field or a method is declared with its type or its class, if that is exported too.
    fn function(&mut self, entity: ValueEntity) -> Option<String> {
        let ValueEntity::Value(id) = entity else { return None };
        let (name, types) = (self.session[id].name, &self.exports.types);
        let (pragma, arity) = match self.session[id].role {
            ValueRole::Field(owner) if types.get(&self.session[owner].name) == Some(&TypeEntity::Type(owner)) => {
                return None;
            }
            ValueRole::Method(class, _) if types.get(&self.session[class].name) == Some(&TypeEntity::Class(class)) => {
                return None;
            }
            ValueRole::Field(_) => ("", 1),
            ValueRole::Method(..) => (" {-# METHOD a #-}", 0),
            _ => ("", self.arity(id)),
        };
        let name = prefix_form(name, self.qualified(self.session[id].module, name));
        Some(format!("{name}{pragma} {arity} :: {}", self.type_of(id, 0)))
    }

    fn instance(&mut self, id: InstanceId) -> String {
        let methods = self.session.instance_methods(id);
        let methods = Vec::from_iter(methods.iter().flatten().map(|&method| {
            let name = self.session[method].name;
            format!("{} {}", prefix_form(name, name), self.arity(method))
        }));
        let (context, head) = (self.session[id].context.clone(), self.session[id].head.clone());
        format!("instance {}{} {}", self.context(&context), self.predicate(&head), braces(&methods))
    }
}
