//! What is known of the sides of a unification.

use crate::passes::builder::is_constant;
use crate::{Atom, ConId, Expr, Var};
use rustc_hash::FxHashMap;

/// The most constructors of one side, since the code that builds its parts grows with their square.
const MOST_CONSTRUCTORS: usize = 16;

#[derive(Clone, PartialEq)]
pub enum Term {
    /// A constructor with no fields, an integer or a character.
    Constant(Atom),
    Built(ConId, Vec<Term>),
    /// A free variable that has not been made yet, so that nothing else can hold it.
    Unborn(Var),
    Unknown(Atom),
}

/// The value of each `let` that is a constructor or another name for a variable.
pub type Definitions = FxHashMap<Var, Expr>;

impl Term {
    /// Its variables are all unknown.
    pub fn of(atom: &Atom, definitions: &Definitions) -> Term {
        Term::within(atom, definitions, &mut { MOST_CONSTRUCTORS })
    }

    fn within(atom: &Atom, definitions: &Definitions, room: &mut usize) -> Term {
        match atom.var().and_then(|var| definitions.get(&var)) {
            Some(Expr::Atom(other)) => Term::within(other, definitions, room),
            Some(Expr::Con(con, fields)) if *room > 0 => {
                *room -= 1;
                Term::Built(*con, fields.iter().map(|field| Term::within(field, definitions, room)).collect())
            }
            _ if is_constant(atom) => Term::Constant(atom.clone()),
            _ => Term::Unknown(atom.clone()),
        }
    }

    /// Visits the parts that are not built, from left to right.
    pub fn for_each_leaf(&self, visit: &mut impl FnMut(&Term)) {
        match self {
            Term::Built(_, parts) => parts.iter().for_each(|part| part.for_each_leaf(visit)),
            leaf => visit(leaf),
        }
    }

    pub fn unknown_variable(&self) -> Option<Var> {
        if let Term::Unknown(atom) = self { atom.var() } else { None }
    }

    pub fn with_unborn(self, is_unborn: &impl Fn(Var) -> bool) -> Term {
        match self {
            Term::Built(con, parts) => {
                Term::Built(con, parts.into_iter().map(|part| part.with_unborn(is_unborn)).collect())
            }
            Term::Unknown(Atom::Var(var)) if is_unborn(var) => Term::Unborn(var),
            other => other,
        }
    }

    /// Adds its unborn variables to a list that has each once.
    pub fn add_unborn(&self, list: &mut Vec<Var>) {
        self.for_each_leaf(&mut |leaf| match leaf {
            Term::Unborn(var) if !list.contains(var) => list.push(*var),
            _ => {}
        });
    }

    /// How many fields it has in all.
    pub fn parts(&self) -> usize {
        if let Term::Built(_, parts) = self { parts.iter().map(|part| 1 + part.parts()).sum() } else { 0 }
    }
}
