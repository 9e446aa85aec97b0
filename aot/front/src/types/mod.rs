//! Types and kinds, as nodes of one graph.
//!
//! A function type is `(->)` applied twice, and a kind is a type over `*`. Nodes are shared, so a type can be
//! exponentially larger than its graph: every walk remembers where it has been.

mod print;
mod unify;

pub use print::TypePrinter;
pub use unify::{Matching, Mismatch};

use crate::entities::{ClassId, TypeId};
use crate::session::in_memory_of;
use crate::syntax::{Span, Symbol};
use rustc_hash::FxHashMap;
use std::cell::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(u32);

impl Type {
    pub const ARROW: Type = Type(0);
    pub const LIST: Type = Type(1);
    pub const STAR: Type = Type(2);
}

/// How many generalizable bindings stand around a place. A variable of a deeper level is unknown to the surroundings.
pub type Level = u32;

#[derive(Clone, Copy, Debug)]
pub enum Node {
    /// A type that is not known yet.
    Variable(Level),
    /// A variable that has become known.
    Link(Type),
    /// A variable of a signature, while the definition is checked against it.
    Rigid(Symbol, Level),
    /// A variable of a [`Scheme`], by its position.
    Generic(u32),
    Constructor(TypeId),
    Apply(Type, Type),
    /// A synonym with its arguments, kept for messages. Both sides mention the same variables.
    Alias {
        shown: Type,
        expansion: Type,
    },
}

#[derive(Clone, Debug)]
pub struct Predicate {
    pub class: ClassId,
    pub arguments: Vec<Type>,
}

/// `forall variables. context => body`
#[derive(Clone, Debug)]
pub struct Scheme {
    pub variables: Vec<Symbol>,
    /// In the order of the dictionary arguments.
    pub context: Vec<Predicate>,
    pub body: Type,
    /// The signature, if there is one.
    pub span: Span,
}

#[derive(Clone, Copy)]
struct Row {
    node: Node,
    /// Whether a variable or a rigid variable was inside when the node was made.
    is_open: bool,
    has_generics: bool,
    /// Whether this is a variable that can only be one of the types of number patterns.
    is_number: bool,
    /// The last walk that came here.
    visit: u32,
}

pub struct Types {
    /// Following a chain of links shortens it, which changes no type.
    rows: Vec<Cell<Row>>,
    visit: u32,
    /// `Int` and `Float`, once they are declared.
    pub numbers: Vec<TypeId>,
}

impl Default for Types {
    fn default() -> Types {
        let mut types = Types { rows: Vec::with_capacity(4096), visit: 0, numbers: Vec::new() };
        for id in [TypeId::ARROW, TypeId::LIST, TypeId::STAR] {
            types.add(Node::Constructor(id));
        }
        types
    }
}

impl Types {
    pub fn add(&mut self, node: Node) -> Type {
        let (is_open, has_generics) = match node {
            Node::Variable(_) | Node::Rigid(..) | Node::Link(_) => (true, false),
            Node::Generic(_) => (false, true),
            Node::Constructor(_) => (false, false),
            Node::Apply(left, right) | Node::Alias { shown: left, expansion: right } => {
                let (left, right) = (self.row(self.follow(left)), self.row(self.follow(right)));
                (left.is_open || right.is_open, left.has_generics || right.has_generics)
            }
        };
        self.rows.push(Cell::new(Row { node, is_open, has_generics, is_number: false, visit: 0 }));
        Type(self.rows.len() as u32 - 1)
    }

    fn row(&self, ty: Type) -> Row {
        self.rows[ty.0 as usize].get()
    }

    fn set(&self, ty: Type, node: Node) {
        self.rows[ty.0 as usize].set(Row { node, ..self.row(ty) });
    }

    pub fn in_memory_of(self, other: Types) -> Types {
        Types { rows: in_memory_of(self.rows, other.rows), ..self }
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    pub fn variable(&mut self, level: Level) -> Type {
        self.add(Node::Variable(level))
    }

    /// The type of an integer pattern: `Int` or `Float`, and the same at all uses of its function.
    pub fn number_variable(&mut self) -> Type {
        let variable = self.variable(0);
        self.rows[variable.0 as usize].get_mut().is_number = true;
        variable
    }

    pub fn generics(&mut self, positions: std::ops::Range<usize>) -> Vec<Type> {
        positions.map(|position| self.add(Node::Generic(position as u32))).collect()
    }

    pub fn apply(&mut self, head: Type, arguments: &[Type]) -> Type {
        arguments.iter().fold(head, |function, &argument| self.add(Node::Apply(function, argument)))
    }

    pub fn function(&mut self, parameter: Type, result: Type) -> Type {
        self.apply(Type::ARROW, &[parameter, result])
    }

    pub fn functions(&mut self, parameters: &[Type], result: Type) -> Type {
        parameters.iter().rev().fold(result, |result, &parameter| self.function(parameter, result))
    }

    pub fn list(&mut self, element: Type) -> Type {
        self.add(Node::Apply(Type::LIST, element))
    }

    /// Looks through links, but not through synonyms.
    fn follow(&self, mut ty: Type) -> Type {
        let mut end = ty;
        while let Node::Link(next) = self.row(end).node {
            end = next;
        }
        while let Node::Link(next) = self.row(ty).node
            && next != end
        {
            self.set(ty, Node::Link(end));
            ty = next;
        }
        end
    }

    /// Looks through links and synonyms.
    pub fn resolve(&self, mut ty: Type) -> Type {
        loop {
            match self.row(ty).node {
                Node::Link(_) => ty = self.follow(ty),
                Node::Alias { expansion, .. } => ty = expansion,
                _ => return ty,
            }
        }
    }

    /// The outermost node that is neither a link nor a synonym.
    pub fn node(&self, ty: Type) -> Node {
        self.row(self.resolve(ty)).node
    }

    pub fn is_synonym(&self, ty: Type) -> bool {
        matches!(self.row(self.follow(ty)).node, Node::Alias { .. })
    }

    /// What is applied in `ty`.
    pub fn head(&self, mut ty: Type) -> Type {
        while let Node::Apply(function, _) = self.node(ty) {
            ty = function;
        }
        self.resolve(ty)
    }

    pub fn head_constructor(&self, ty: Type) -> Option<TypeId> {
        match self.node(self.head(ty)) {
            Node::Constructor(id) => Some(id),
            _ => None,
        }
    }

    /// What the head is applied to.
    pub fn arguments(&self, mut ty: Type) -> Vec<Type> {
        let mut arguments = Vec::new();
        while let Node::Apply(function, argument) = self.node(ty) {
            arguments.push(argument);
            ty = function;
        }
        arguments.reverse();
        arguments
    }

    pub fn as_function(&self, ty: Type) -> Option<(Type, Type)> {
        let Node::Apply(partial, result) = self.node(ty) else { return None };
        let Node::Apply(arrow, parameter) = self.node(partial) else { return None };
        (self.resolve(arrow) == Type::ARROW).then_some((parameter, result))
    }

    pub fn as_list(&self, ty: Type) -> Option<Type> {
        let Node::Apply(list, element) = self.node(ty) else { return None };
        (self.resolve(list) == Type::LIST).then_some(element)
    }

    /// The parameters of a function type, and the result that is no function.
    pub fn uncurry(&self, mut ty: Type) -> (Vec<Type>, Type) {
        let mut parameters = Vec::new();
        while let Some((parameter, result)) = self.as_function(ty) {
            parameters.push(parameter);
            ty = result;
        }
        (parameters, ty)
    }

    /// The variables of all three sorts in some types, each once, from left to right.
    pub fn leaves(&mut self, roots: &[Type]) -> Vec<Type> {
        self.visit += 1;
        let mut leaves = Vec::new();
        let mut pending: Vec<Type> = roots.iter().rev().copied().collect();
        while let Some(ty) = pending.pop() {
            let ty = self.resolve(ty);
            let row = self.rows[ty.0 as usize].get_mut();
            if !(row.is_open || row.has_generics) || std::mem::replace(&mut row.visit, self.visit) == self.visit {
                continue;
            }
            match row.node {
                Node::Apply(function, argument) => pending.extend([argument, function]),
                _ => leaves.push(ty),
            }
        }
        leaves
    }

    /// The unknown types in some types that belong to a level deeper than `level`.
    pub fn variables_below(&mut self, roots: &[Type], level: Level) -> Vec<Type> {
        let mut leaves = self.leaves(roots);
        leaves.retain(|&leaf| matches!(self.node(leaf), Node::Variable(own) if own > level));
        leaves
    }

    /// The positions of the generic variables in some types.
    pub fn generic_positions(&mut self, roots: &[Type]) -> Vec<usize> {
        let leaves = self.leaves(roots);
        let position =
            |leaf| if let Node::Generic(position) = self.node(leaf) { Some(position as usize) } else { None };
        leaves.into_iter().filter_map(position).collect()
    }

    /// Replaces each generic variable.
    pub fn instantiate(&mut self, ty: Type, arguments: &[Type]) -> Type {
        self.instantiate_within(ty, arguments, 0, &mut FxHashMap::default())
    }

    fn instantiate_within(&mut self, ty: Type, by: &[Type], depth: u32, copies: &mut FxHashMap<Type, Type>) -> Type {
        /// Most types are small trees, for which a table of copies would be most of the work.
        const UNSHARED_DEPTH: u32 = 8;
        let row = self.row(ty);
        if !row.has_generics {
            return ty;
        }
        if let Some(&copy) = copies.get(&ty) {
            return copy;
        }
        let mut part = |part| self.instantiate_within(part, by, depth + 1, copies);
        let node = match row.node {
            Node::Generic(position) => return by[position as usize],
            Node::Apply(function, argument) => Node::Apply(part(function), part(argument)),
            Node::Alias { shown, expansion } => Node::Alias { shown: part(shown), expansion: part(expansion) },
            _ => return ty,
        };
        let copy = self.add(node);
        if depth > UNSHARED_DEPTH {
            copies.insert(ty, copy);
        }
        copy
    }

    pub fn instantiate_predicate(&mut self, predicate: &Predicate, arguments: &[Type]) -> Predicate {
        let arguments = predicate.arguments.iter().map(|&ty| self.instantiate(ty, arguments)).collect();
        Predicate { class: predicate.class, arguments }
    }

    /// A copy with some variables replaced. The table holds those at first, and gains each node that is copied.
    pub fn replace(&mut self, ty: Type, copies: &mut FxHashMap<Type, Type>) -> Type {
        let ty = self.follow(ty);
        if let Some(&copy) = copies.get(&ty) {
            return copy;
        }
        let row = self.row(ty);
        let node = match row.node {
            Node::Apply(function, argument) if row.is_open => {
                Node::Apply(self.replace(function, copies), self.replace(argument, copies))
            }
            Node::Alias { shown, expansion } if row.is_open => {
                Node::Alias { shown: self.replace(shown, copies), expansion: self.replace(expansion, copies) }
            }
            _ => return ty,
        };
        let copy = self.add(node);
        copies.insert(ty, copy);
        copy
    }
}
