//! What is known of a pattern while its matcher is written.

use crate::{Atom, Builtin, ConId, Expr, FunId, Literal, Pattern};
use std::rc::Rc;

/// A longer string is matched by the library.
const LONGEST_TEXT: usize = 64;

/// One run of the code of a function. Its variables stand for terms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Frame(pub usize);

/// A value that has not been built. All but atoms, and constructors of them, are used at most once in any run.
#[derive(Clone)]
pub(super) enum Term<'p> {
    Constant(Atom),
    /// A variable of the new code. It is *open* if it may hold a variable of the pattern.
    Held {
        atom: Atom,
        is_open: bool,
    },
    /// A free variable that occurs nowhere else.
    Wildcard,
    Built(ConId, Rc<[Term<'p>]>),
    Call(FunId, Rc<[Term<'p>]>),
    Code(&'p Expr, Frame),
}

/// A term without its variables: what a matcher is made for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Constant(Atom),
    Parameter { is_open: bool },
    Wildcard,
    Built(ConId, Vec<Shape>),
    Call(FunId, Vec<Shape>),
}

impl<'p> Term<'p> {
    pub fn parts(&self) -> &[Term<'p>] {
        match self {
            Term::Built(_, parts) | Term::Call(_, parts) => parts,
            _ => &[],
        }
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Term::size).sum::<usize>()
    }

    pub fn is_open(&self) -> bool {
        match self {
            Term::Constant(_) => false,
            Term::Held { is_open, .. } => *is_open,
            Term::Built(_, parts) => parts.iter().any(Term::is_open),
            Term::Wildcard | Term::Call(..) | Term::Code(..) => true,
        }
    }

    /// The pattern that takes just such a value, with no variables yet, and the fields.
    pub fn head(&self) -> Option<(Pattern, Rc<[Term<'p>]>)> {
        let constructor = |con: ConId| Pattern::Con(con, Vec::new());
        Some(match self {
            Term::Built(con, fields) => (constructor(*con), fields.clone()),
            Term::Constant(Atom::Con(con)) => (constructor(*con), Rc::default()),
            Term::Constant(Atom::Literal(literal @ (Literal::Int(_) | Literal::Char(_)))) => {
                (Pattern::Literal(literal.clone()), Rc::default())
            }
            Term::Constant(Atom::Literal(Literal::String(text))) if text.len() <= LONGEST_TEXT => {
                let rest = match &text[1..] {
                    [] => Atom::Con(Builtin::Nil.into()),
                    rest => Atom::Literal(Literal::String(rest.into())),
                };
                let fields = [Atom::Literal(Literal::Char(text[0])), rest].map(Term::Constant);
                (constructor(Builtin::Cons.into()), fields.into())
            }
            _ => return None,
        })
    }
}

impl Shape {
    pub fn size(&self) -> usize {
        match self {
            Shape::Built(_, parts) | Shape::Call(_, parts) => 1 + parts.iter().map(Shape::size).sum::<usize>(),
            _ => 1,
        }
    }

    /// The term with an atom from `parameter` for each parameter.
    pub fn fill<'p>(&self, parameter: &mut impl FnMut() -> Atom) -> Term<'p> {
        match self {
            Shape::Constant(atom) => Term::Constant(atom.clone()),
            &Shape::Parameter { is_open } => Term::Held { atom: parameter(), is_open },
            Shape::Wildcard => Term::Wildcard,
            Shape::Built(con, parts) => Term::Built(*con, parts.iter().map(|part| part.fill(parameter)).collect()),
            Shape::Call(callee, parts) => Term::Call(*callee, parts.iter().map(|part| part.fill(parameter)).collect()),
        }
    }
}
