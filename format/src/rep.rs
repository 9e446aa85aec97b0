//! Representations: what a register, a parameter, a field or a result may hold.

use std::fmt;

/// What a word may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Rep {
    /// Any value: evaluated, a thunk or a free variable.
    Any,
    /// A number, a character, a constructor or a function. Never a thunk and never a free variable.
    Evaluated,
    /// The bits of a double, with no box.
    Float,
}

impl Rep {
    /// Whether a word of this representation may stand where `wanted` is declared.
    pub fn fits(self, wanted: Rep) -> bool {
        self == wanted || (self == Rep::Evaluated && wanted == Rep::Any)
    }
}

impl fmt::Display for Rep {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Rep::Any => "any",
            Rep::Evaluated => "evaluated",
            Rep::Float => "float",
        })
    }
}

/// What a function gives back.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Returns {
    /// One result in head normal form. Under [`Rep::Any`] it may be an unbound variable, but it is never a thunk.
    One(Rep),
    /// The fields of a result that is never built. They are passed as they are, so [`Rep::Any`] includes thunks.
    Fields(Vec<Rep>),
}

impl Returns {
    /// Whether such a result may be handed on, by a tail call, to a caller that was promised `wanted`.
    pub fn fits(&self, wanted: &Returns) -> bool {
        match (self, wanted) {
            (Returns::One(given), Returns::One(wanted)) => given.fits(*wanted),
            (Returns::Fields(given), Returns::Fields(wanted)) => {
                given.len() == wanted.len() && given.iter().zip(wanted).all(|(given, wanted)| given.fits(*wanted))
            }
            _ => false,
        }
    }
}
