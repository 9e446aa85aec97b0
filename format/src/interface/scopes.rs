//! Walks down a type as one walks down a value of it.
//!
//! No type is ever copied: the type of a field is its node, together with what the parameters of its declaration stand
//! for. So higher kinds and nested data types need nothing special.

use super::{Declaration, Interface, Node, NodeId, Sort};
use crate::MAX_ARITY;

/// The work of finding one head. Newtypes can unfold for ever, as in `Fix Identity`.
const MOST_STEPS: usize = 2 * MAX_ARITY;

/// A run of [`Scopes::arguments`].
#[derive(Clone, Copy, Debug, Default)]
struct Scope {
    start: usize,
    length: usize,
}

/// A type, with what its variables stand for.
#[derive(Clone, Copy, Debug)]
pub struct Scoped {
    node: NodeId,
    scope: Scope,
}

impl Scoped {
    /// A type of a signature.
    pub fn outermost(node: NodeId) -> Scoped {
        Scoped { node, scope: Scope::default() }
    }
}

/// A type constructor that has all its arguments.
#[derive(Clone, Copy, Debug)]
pub struct Head<'types> {
    pub declaration: &'types Declaration,
    scope: Scope,
}

impl Head<'_> {
    /// The type of a field of one of its constructors.
    pub fn field(&self, node: NodeId) -> Scoped {
        Scoped { node, scope: self.scope }
    }
}

/// The arguments of the type constructors on the way down.
pub struct Scopes<'types> {
    pub(super) interface: &'types Interface,
    arguments: Vec<Scoped>,
}

impl<'types> Scopes<'types> {
    pub fn new(interface: &'types Interface) -> Scopes<'types> {
        Scopes { interface, arguments: Vec::new() }
    }

    pub fn height(&self) -> usize {
        self.arguments.len()
    }

    /// Forgets the heads that were found since it had this height. Those and their parts must not be used again.
    pub fn return_to(&mut self, height: usize) {
        self.arguments.truncate(height);
    }

    pub fn arguments(&self, head: &Head<'_>) -> &[Scoped] {
        &self.arguments[head.scope.start..][..head.scope.length]
    }

    /// What is applied in a type, and the arguments from the last to the first. Each node on the way takes a step.
    pub(super) fn spine(&self, mut ty: Scoped, steps: &mut usize) -> (Node, Vec<Scoped>) {
        let mut arguments = Vec::new();
        while *steps > 0 {
            *steps -= 1;
            ty = self.looked_up(ty);
            match self.interface.nodes[ty.node as usize] {
                Node::Apply(function, argument) => {
                    arguments.push(self.looked_up(Scoped { node: argument, ..ty }));
                    ty.node = function;
                }
                head => return (head, arguments),
            }
        }
        (Node::Unknown, Vec::new())
    }

    /// What a parameter stands for. That was looked up when it was stored, so it is no parameter itself.
    fn looked_up(&self, ty: Scoped) -> Scoped {
        match self.interface.nodes[ty.node as usize] {
            Node::Variable(position) if (position as usize) < ty.scope.length => {
                self.arguments[ty.scope.start + position as usize]
            }
            _ => ty,
        }
    }

    /// The head of a type, past the newtypes, which `passed` is told of. There is none if any value may have the type.
    pub fn head(&mut self, mut ty: Scoped, mut passed: impl FnMut(&'types Declaration)) -> Option<Head<'types>> {
        let mut steps = MOST_STEPS;
        loop {
            let (Node::Declared(number), arguments) = self.spine(ty, &mut steps) else { return None };
            let declaration = &self.interface.declarations[number as usize];
            if declaration.parameters as usize != arguments.len() || declaration.sort == Sort::Foreign {
                return None;
            }
            let head = Head { declaration, scope: Scope { start: self.arguments.len(), length: arguments.len() } };
            self.arguments.extend(arguments.into_iter().rev());
            if declaration.sort != Sort::Newtype {
                return Some(head);
            }
            passed(declaration);
            ty = head.field(declaration.constructors[0].fields[0]);
        }
    }
}
