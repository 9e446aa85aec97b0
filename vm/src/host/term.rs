//! Values as a program that embeds the machine sees them.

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

/// A Rust function for an `external` declaration. Its error is raised as an `IOError`.
pub type HostFunction = Box<dyn FnMut(&[Term]) -> Result<Term, String> + Send>;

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
