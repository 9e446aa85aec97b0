//! Texts, byte strings and vectors, which a host gives as strings and lists.

use super::{Checked, Checker};
use crate::host::Term;
use tadka_format::interface::{Head, Sort};

/// The constructor around the number of a sort of items and a string or a list of them. No program can declare it.
pub(crate) const PACKED: &str = "#packed";
/// The constructor of a vector of lazy items.
pub(crate) const VECTOR: &str = "Internal.Lazy.Vector";

/// What the items of a slice are to the user. The primitives take its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Items {
    Values,
    Ints,
    /// As their codes.
    Chars,
    /// As 0 and 1.
    Bools,
    Floats,
    Bytes,
    /// The bytes of UTF-8.
    Text,
}

fn is_byte(term: &Term) -> bool {
    matches!(term, Term::Int(0..=255))
}

impl Checker<'_> {
    /// `None` if the term is of another kind altogether.
    pub(super) fn packed(&mut self, term: &Term, head: &Head<'_>, depth: usize) -> Checked<Option<Term>> {
        let sort = head.declaration.sort;
        let is_vector = matches!(sort, Sort::Vector | Sort::UnboxedVector);
        let contents = match term {
            Term::String(_) if sort == Sort::Text || is_vector && self.takes_characters(head) => term.clone(),
            Term::List(items) if sort == Sort::Bytes && items.iter().all(is_byte) => term.clone(),
            Term::List(items) if is_vector => self.items(items, head, depth + 1)?,
            _ => return Ok(None),
        };
        let items = match sort {
            Sort::Text => Some(Items::Text),
            Sort::Bytes => Some(Items::Bytes),
            Sort::Vector => Some(Items::Values),
            _ => self.unboxed_items(head),
        };
        Ok(items.map(|items| Term::Constructor(PACKED.into(), vec![Term::Int(items as i64), contents])))
    }

    fn unboxed_items(&mut self, vector: &Head<'_>) -> Option<Items> {
        let item = self.scopes.arguments(vector)[0];
        match self.scopes.head(item, |_| {})?.declaration.sort {
            Sort::Int => Some(Items::Ints),
            Sort::Float => Some(Items::Floats),
            Sort::Char => Some(Items::Chars),
            Sort::Bool => Some(Items::Bools),
            _ => None,
        }
    }
}
