//! Values as a program that embeds the machine sees them.

use std::collections::HashMap;
use std::sync::Arc;

/// Terms are converted, compared and dropped by recursion, so they must not be nested deeper than this.
pub const DEEPEST: usize = 1000;

/// Converts the parts of a term, each with its index, until one fails.
///
/// In a build with no optimization, an iterator's adapters would take a thread's whole stack before [`DEEPEST`].
pub fn map_parts<Part, Made, Fault>(
    parts: &[Part],
    mut convert: impl FnMut(usize, &Part) -> Result<Made, Fault>,
) -> Result<Vec<Made>, Fault> {
    let mut made = Vec::with_capacity(parts.len());
    for (index, part) in parts.iter().enumerate() {
        made.push(convert(index, part)?);
    }
    Ok(made)
}

/// A Curry value in normal form.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Term {
    Int(i64),
    /// The decimal digits of an integer that `Int` cannot hold, after a minus if it is negative.
    BigInt(String),
    Float(f64),
    Char(char),
    Bool(bool),
    /// A list of characters. A value has no type, so an empty one comes out as an empty `List`.
    String(String),
    List(Vec<Term>),
    /// With no parts, `()`.
    Tuple(Vec<Term>),
    /// Any other constructor, with its fields. Where two modules declare the name, it may be given as `Module.Name`.
    Constructor(String, Vec<Term>),
    /// An unbound variable. Within one answer, or the arguments of one call, equal numbers are the same variable.
    Variable(usize),
    /// A function or an `IORef`. It cannot be given to a program.
    Opaque,
}

impl Term {
    /// A few words that name it in a message.
    #[doc(hidden)]
    pub fn description(&self) -> String {
        const LONGEST: usize = 40;
        match self {
            Term::Int(number) => format!("the integer {number}"),
            Term::BigInt(digits) if digits.len() <= LONGEST => format!("the integer {digits}"),
            Term::BigInt(_) => "a long integer".into(),
            Term::Float(float) => format!("the float {float:?}"),
            Term::Char(character) => format!("the character {character:?}"),
            Term::Bool(truth) => if *truth { "`True`" } else { "`False`" }.into(),
            Term::String(text) if text.len() <= LONGEST => format!("the string {text:?}"),
            Term::String(_) => "a string".into(),
            Term::List(_) => "a list".into(),
            Term::Tuple(parts) if parts.is_empty() => "`()`".into(),
            Term::Tuple(parts) => format!("a tuple of {}", parts.len()),
            Term::Constructor(name, _) => format!("the constructor `{name}`"),
            Term::Variable(_) => "a free variable".into(),
            Term::Opaque => "a function or an `IORef`".into(),
        }
    }
}

/// What the types that an artifact records do to a host's terms, besides checking them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Conversion {
    /// Nothing, so an empty string comes out as an empty [`Term::List`].
    #[default]
    Plain,
    /// An empty list comes out as a [`Term::String`] where that is its type.
    Typed,
    /// The same. An integer may also stand for a `Float`, a string of one character for a `Char`, and a list and a tuple
    /// for each other.
    Loose,
}

/// A Rust function for an `external` declaration. Its error is raised as an `IOError`.
pub type HostFunction = Box<dyn FnMut(&[Term]) -> Result<Term, String> + Send>;

/// Such functions by name, which several threads may call at once.
pub type HostFunctions = Arc<HashMap<String, Arc<dyn Fn(&[Term]) -> Result<Term, String> + Send + Sync>>>;

macro_rules! conversions {
    ($($source:ty => $variant:ident,)*) => {$(
        impl From<$source> for Term {
            fn from(value: $source) -> Term {
                Term::$variant(value.into())
            }
        }
    )*};
}

conversions! {
    i32 => Int,
    i64 => Int,
    f64 => Float,
    char => Char,
    bool => Bool,
    &str => String,
    String => String,
}

impl<Item: Into<Term>> From<Vec<Item>> for Term {
    fn from(items: Vec<Item>) -> Term {
        Term::List(items.into_iter().map(Into::into).collect())
    }
}
