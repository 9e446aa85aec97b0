//! The types of FlatCurry, in which dictionaries are plain arguments.

use super::term::Name;
use crate::entities::{ClassId, TypeId};
use crate::session::Session;
use crate::syntax::Symbol;
use crate::types::{self as source, Predicate, Scheme};
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(u32);

#[derive(Clone, PartialEq)]
pub enum Kind {
    Star,
    Arrow(Rc<Kind>, Rc<Kind>),
}

/// How many local functions stand around the place of a variable.
pub type Level = u32;

/// The level of a variable that each use of its function has anew.
const GENERIC: Level = Level::MAX;

#[derive(Clone)]
pub enum Node {
    Variable(Level),
    Link(Type),
    Constructor(Name, Kind),
    Apply(Type, Type),
}

#[derive(Default)]
pub struct Types {
    nodes: Vec<Node>,
    constructors: FxHashMap<Name, Type>,
    /// The type of the front end that each constructor stands for.
    origins: FxHashMap<Name, TypeId>,
}

/// The variables of one type of the front end, as they are met.
#[derive(Default)]
pub struct Variables {
    generic: FxHashMap<u32, Type>,
    /// Whether the type has others, which belong to its surroundings.
    pub is_open: bool,
}

impl Types {
    fn add(&mut self, node: Node) -> Type {
        self.nodes.push(node);
        Type(self.nodes.len() as u32 - 1)
    }

    pub fn variable(&mut self, level: Level) -> Type {
        self.add(Node::Variable(level))
    }

    pub fn resolve(&self, mut ty: Type) -> Type {
        while let Node::Link(next) = self.nodes[ty.0 as usize] {
            ty = next;
        }
        ty
    }

    pub fn node(&self, ty: Type) -> &Node {
        &self.nodes[self.resolve(ty).0 as usize]
    }

    /// What is applied, and to what.
    pub fn spine(&self, mut ty: Type) -> (Type, Vec<Type>) {
        let mut arguments = Vec::new();
        while let &Node::Apply(function, argument) = self.node(ty) {
            arguments.push(argument);
            ty = function;
        }
        arguments.reverse();
        (self.resolve(ty), arguments)
    }

    pub fn origin(&self, ty: Type) -> Option<TypeId> {
        if let Node::Constructor(name, _) = self.node(ty) { self.origins.get(name).copied() } else { None }
    }

    pub fn apply(&mut self, head: Type, arguments: impl IntoIterator<Item = Type>) -> Type {
        arguments.into_iter().fold(head, |function, argument| self.add(Node::Apply(function, argument)))
    }

    fn named(&mut self, name: Name, kind: impl FnOnce() -> Kind) -> Type {
        if let Some(&known) = self.constructors.get(&name) {
            return known;
        }
        let ty = self.add(Node::Constructor(name, kind()));
        self.constructors.insert(name, ty);
        ty
    }

    pub fn function(&mut self, parameter: Type, result: Type) -> Type {
        let arrow = self.named(Name::prelude("(->)"), || arrows([Kind::Star, Kind::Star], Kind::Star));
        self.apply(arrow, [parameter, result])
    }

    pub fn functions(&mut self, parameters: impl DoubleEndedIterator<Item = Type>, result: Type) -> Type {
        parameters.rev().fold(result, |result, parameter| self.function(parameter, result))
    }

    pub fn as_function(&self, ty: Type) -> Option<(Type, Type)> {
        let &Node::Apply(partial, result) = self.node(ty) else { return None };
        let &Node::Apply(arrow, parameter) = self.node(partial) else { return None };
        matches!(self.node(arrow), Node::Constructor(name, _) if name.name == "(->)").then_some((parameter, result))
    }

    pub fn constructor(&mut self, session: &Session, id: TypeId) -> Type {
        let name = Name::of_type(session, id);
        self.origins.insert(name, id);
        self.named(name, || kind_of(session, session[id].kind))
    }

    pub fn unit(&mut self) -> Type {
        self.named(Name::prelude("()"), || Kind::Star)
    }

    pub fn generic(&mut self, position: u32, variables: &mut Variables) -> Type {
        *variables.generic.entry(position).or_insert_with(|| self.variable(GENERIC))
    }

    pub fn convert(&mut self, session: &Session, ty: source::Type, variables: &mut Variables) -> Type {
        match session.types.node(ty) {
            source::Node::Constructor(id) => self.constructor(session, id),
            source::Node::Generic(position) => self.generic(position, variables),
            source::Node::Apply(function, argument) => {
                let [function, argument] = [function, argument].map(|part| self.convert(session, part, variables));
                self.add(Node::Apply(function, argument))
            }
            _ => {
                variables.is_open = true;
                self.variable(GENERIC)
            }
        }
    }

    /// The constructor of a class's dictionaries, as a type.
    pub fn class(&mut self, session: &Session, class: ClassId) -> Type {
        let kinds = session[class].kinds.iter().map(|&kind| kind_of(session, kind));
        self.named(Name::of_dictionary(session, class), || arrows(kinds, Kind::Star))
    }

    /// A dictionary is passed as a function of `()`, so that a method with no arguments chooses anew at each use.
    pub fn dictionary(&mut self, session: &Session, predicate: &Predicate, variables: &mut Variables) -> Type {
        let arguments = Vec::from_iter(predicate.arguments.iter().map(|&ty| self.convert(session, ty, variables)));
        let (class, unit) = (self.class(session, predicate.class), self.unit());
        let record = self.apply(class, arguments);
        self.function(unit, record)
    }

    pub fn qualified(
        &mut self,
        session: &Session,
        context: &[Predicate],
        result: Type,
        variables: &mut Variables,
    ) -> Type {
        let dictionaries = Vec::from_iter(context.iter().map(|one| self.dictionary(session, one, variables)));
        self.functions(dictionaries.into_iter(), result)
    }

    pub fn scheme(&mut self, session: &Session, scheme: &Scheme, variables: &mut Variables) -> Type {
        let body = self.convert(session, scheme.body, variables);
        self.qualified(session, &scheme.context, body, variables)
    }

    /// A copy with new variables for the generic ones.
    pub fn instantiate(&mut self, ty: Type, level: Level) -> Type {
        self.copy(ty, level, &mut FxHashMap::default())
    }

    fn copy(&mut self, ty: Type, level: Level, copies: &mut FxHashMap<Type, Type>) -> Type {
        let ty = self.resolve(ty);
        if let Some(&known) = copies.get(&ty) {
            return known;
        }
        let copy = match *self.node(ty) {
            Node::Variable(GENERIC) => self.variable(level),
            Node::Apply(function, argument) => {
                let parts = [function, argument].map(|part| self.copy(part, level, copies));
                let is_same = parts == [function, argument].map(|part| self.resolve(part));
                if is_same { ty } else { self.add(Node::Apply(parts[0], parts[1])) }
            }
            _ => return ty,
        };
        copies.insert(ty, copy);
        copy
    }

    /// The variables of a type, each once, from left to right.
    pub fn variables(&self, ty: Type) -> Vec<Type> {
        let (mut pending, mut seen, mut found) = (vec![ty], rustc_hash::FxHashSet::default(), Vec::new());
        while let Some(ty) = pending.pop() {
            let ty = self.resolve(ty);
            match *self.node(ty) {
                Node::Variable(_) if seen.insert(ty) => found.push(ty),
                Node::Apply(function, argument) if seen.insert(ty) => pending.extend([argument, function]),
                _ => {}
            }
        }
        found
    }

    pub fn generalize(&mut self, ty: Type, level: Level) {
        for variable in self.variables(ty) {
            if let Node::Variable(own) = &mut self.nodes[variable.0 as usize]
                && *own > level
            {
                *own = GENERIC;
            }
        }
    }

    /// The program has been checked, so a clash can only come from polymorphism that FlatCurry cannot express, such as that of a
    /// function in a pattern. Both sides then stay as they are.
    pub fn unify(&mut self, left: Type, right: Type) {
        let (left, right) = (self.resolve(left), self.resolve(right));
        match (self.node(left), self.node(right)) {
            _ if left == right => {}
            (&Node::Variable(level), _) => self.bind(left, level, right),
            (_, &Node::Variable(level)) => self.bind(right, level, left),
            (&Node::Apply(function, argument), &Node::Apply(other_function, other_argument)) => {
                self.unify(function, other_function);
                self.unify(argument, other_argument);
            }
            _ => {}
        }
    }

    fn bind(&mut self, variable: Type, level: Level, ty: Type) {
        let inside = self.variables(ty);
        if inside.contains(&variable) {
            return;
        }
        for other in inside {
            if let Node::Variable(own) = &mut self.nodes[other.0 as usize] {
                *own = level.min(*own);
            }
        }
        self.nodes[variable.0 as usize] = Node::Link(ty);
    }

    /// Finds the kinds of the variables of a type that has this kind, from their first uses.
    pub fn find_kinds(&self, ty: Type, kind: &Kind, found: &mut FxHashMap<Type, Kind>) {
        let (head, arguments) = self.spine(ty);
        let whole = match self.node(head) {
            Node::Constructor(_, kind) => kind.clone(),
            _ => {
                let known = |&argument: &Type| found.get(&self.resolve(argument)).cloned().unwrap_or(Kind::Star);
                let guess = arrows(Vec::from_iter(arguments.iter().map(known)), kind.clone());
                found.entry(head).or_insert(guess).clone()
            }
        };
        let mut rest = &whole;
        for argument in arguments {
            let Kind::Arrow(parameter, result) = rest else { return };
            self.find_kinds(argument, parameter, found);
            rest = result;
        }
    }
}

fn arrows(parameters: impl IntoIterator<Item = Kind, IntoIter: DoubleEndedIterator>, result: Kind) -> Kind {
    parameters.into_iter().rfold(result, |result, parameter| Kind::Arrow(parameter.into(), result.into()))
}

pub fn kind_of(session: &Session, kind: source::Type) -> Kind {
    match session.types.as_function(kind) {
        Some((parameter, result)) => Kind::Arrow(kind_of(session, parameter).into(), kind_of(session, result).into()),
        None => Kind::Star,
    }
}

impl Name {
    pub fn of_type(session: &Session, id: TypeId) -> Name {
        let name = if id == TypeId::ARROW { Symbol::new("(->)") } else { session[id].name };
        Name { module: session[session[id].module].name, name }
    }

    pub fn of_dictionary(session: &Session, class: ClassId) -> Name {
        let name = Symbol::new(&format!("_Dict#{}", session[class].name));
        Name { module: session[session[class].module].name, name }
    }
}
