//! Between terms and the Rust types that implement serde's traits.

mod from_term;
mod to_term;

use crate::{Error, Term};
use serde_core::{Deserialize, Serialize, de, ser};
use std::fmt;

/// The term for a Rust value.
///
/// | Rust | Curry |
/// |---|---|
/// | any integer, `f32` and `f64`, `char`, `bool`, a string | `Int`, `Float`, `Char`, `Bool`, `String` |
/// | a sequence, bytes | a list |
/// | `()`, a tuple, an array | a tuple |
/// | a map | a list of pairs |
/// | `None`, `Some(x)` | `Nothing`, `Just x` |
/// | a struct, a variant of an enum | the constructor of that name, with the fields in their order |
///
/// `#[serde(rename = "Name")]` gives a constructor's name, and `#[serde(transparent)]` leaves out a wrapper that Curry does not have.
pub fn to_term<T: Serialize + ?Sized>(value: &T) -> Result<Term, Error> {
    value.serialize(to_term::Serializer { depth: 0 }).map_err(|fault| fault.error("cannot make a term of the value"))
}

/// The Rust value for a term, by the table of [`to_term`]. A free variable or a function has none.
pub fn from_term<'term, T: Deserialize<'term>>(term: &'term Term) -> Result<T, Error> {
    T::deserialize(from_term::Deserializer(term)).map_err(|fault| fault.error("the term does not fit the Rust type"))
}

/// What is wrong, and where.
#[derive(Debug)]
struct Fault {
    complaint: String,
    /// From the inside out.
    place: Vec<String>,
}

/// The kind of term that a part belongs to.
#[derive(Clone, Copy)]
enum Whole<'name> {
    List,
    Tuple,
    /// Its name, and the labels of its fields if it has any.
    Constructor(&'name str, &'name [&'name str]),
}

impl Fault {
    fn new(complaint: impl fmt::Display) -> Fault {
        Fault { complaint: complaint.to_string(), place: Vec::new() }
    }

    fn within(mut self, whole: Whole<'_>, index: usize) -> Fault {
        self.place.push(match whole {
            Whole::List => format!("item {}", index + 1),
            Whole::Tuple => format!("component {}", index + 1),
            Whole::Constructor(name, labels) => match labels.get(index) {
                Some(label) => format!("field `{label}` of `{name}`"),
                None => format!("field {} of `{name}`", index + 1),
            },
        });
        self
    }

    fn error(self, subject: &str) -> Error {
        Error::Conversion(format!("{subject}{}: {}", tadka_vm::place_in_term(self.place), self.complaint))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.complaint)
    }
}

impl std::error::Error for Fault {}

impl ser::Error for Fault {
    fn custom<T: fmt::Display>(complaint: T) -> Fault {
        Fault::new(complaint)
    }
}

impl de::Error for Fault {
    fn custom<T: fmt::Display>(complaint: T) -> Fault {
        Fault::new(complaint)
    }

    fn invalid_type(found: de::Unexpected<'_>, expected: &dyn de::Expected) -> Fault {
        Fault::new(format!("expected {expected}, found {found}"))
    }

    fn invalid_value(found: de::Unexpected<'_>, expected: &dyn de::Expected) -> Fault {
        Fault::invalid_type(found, expected)
    }
}
