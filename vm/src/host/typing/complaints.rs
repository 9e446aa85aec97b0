//! The words for a term that does not fit its type.

use crate::host::{DEEPEST, Term};
use tadka_format::interface::{Constructor, Declaration, Interface, Signature};

/// A message names at most so many steps of a place, and so many alternatives.
const MOST_NAMED: usize = 8;

/// From a term to one of its parts.
pub(super) enum Step<'types> {
    Item(usize),
    Component(usize),
    Field(&'types Constructor, usize),
}

pub(super) struct Misfit {
    complaint: String,
    /// From the inside out.
    place: Vec<String>,
}

/// Names in backquotes, with commas between them.
#[inline(never)]
fn listed<'name>(names: impl Iterator<Item = &'name String>) -> String {
    let mut names = Vec::from_iter(names.take(MOST_NAMED + 1).map(|name| format!("`{name}`")));
    if let Some(excess) = names.get_mut(MOST_NAMED) {
        *excess = "…".into();
    }
    names.join(", ")
}

pub(super) fn no_export(interface: &Interface, name: &str) -> String {
    let others = listed(interface.exports.iter().map(|export| &export.name));
    let hint = if others.is_empty() { String::new() } else { format!("; it has {others}") };
    format!("the artifact exports no function `{name}`{hint}")
}

pub(super) fn wrong_count(interface: &Interface, signature: &Signature, given: usize) -> String {
    let (name, count, ty) = (&signature.name, signature.parameters.len(), interface.show_type(signature));
    format!(
        "`{name}` takes {count} argument{}, but was given {given}; its type is `{ty}`",
        if count == 1 { "" } else { "s" }
    )
}

impl Misfit {
    fn new(complaint: String) -> Misfit {
        Misfit { complaint, place: Vec::new() }
    }

    /// `inner` is what the expected type stands for, if that is a newtype.
    pub fn unexpected(expected: &str, inner: Option<&Declaration>, found: &Term) -> Misfit {
        let inner = inner.map_or(String::new(), |inner| format!(", a newtype of `{}`", inner.name));
        Misfit::new(format!("expected `{expected}`{inner}, found {}", found.description()))
    }

    pub fn unknown(declaration: &Declaration, name: &str) -> Misfit {
        let known = listed(declaration.constructors.iter().map(|constructor| &constructor.name));
        Misfit::new(format!("the type `{}` has no constructor `{name}`; it has {known}", declaration.name))
    }

    pub fn wrong_field_count(constructor: &Constructor, given: usize) -> Misfit {
        let (name, count) = (&constructor.name, constructor.fields.len());
        Misfit::new(format!("the constructor `{name}` has {count} fields, but {given} were given"))
    }

    pub fn variable_of_two_types(number: usize, first: &Declaration, second: &Declaration) -> Misfit {
        Misfit::new(format!("variable {number} has the type `{}` here, and `{}` before", second.name, first.name))
    }

    pub fn no_integer(digits: &str) -> Misfit {
        Misfit::new(format!("`{digits}` is not an integer"))
    }

    pub fn opaque() -> Misfit {
        Misfit::new("a function or an `IORef` cannot be given to a program".into())
    }

    pub fn too_deep() -> Misfit {
        Misfit::new(format!("it is nested more than {DEEPEST} deep"))
    }

    #[cold]
    pub fn within(mut self, step: Step<'_>) -> Misfit {
        self.place.push(match step {
            Step::Item(index) => format!("item {}", index + 1),
            Step::Component(index) => format!("component {}", index + 1),
            Step::Field(constructor, index) => match constructor.labels.get(index) {
                Some(label) => format!("field `{label}` of `{}`", constructor.name),
                None => format!("field {} of `{}`", index + 1, constructor.name),
            },
        });
        self
    }

    /// The whole message about a subject such as "argument 1 of `f`".
    pub fn message(self, subject: &str) -> String {
        format!("{subject} has the wrong type{}: {}", place_in_term(self.place), self.complaint)
    }
}

/// The words for a place, such as " in item 2 in component 1", from its steps from the inside out.
pub fn place_in_term(mut steps: Vec<String>) -> String {
    if steps.len() > MOST_NAMED {
        steps.splice(MOST_NAMED / 2..steps.len() - MOST_NAMED / 2, ["…".into()]);
    }
    steps.iter().flat_map(|step| [" in ", step]).collect()
}
