//! The constructors that the machine itself builds or inspects.
//!
//! A program's own constructors follow these, so there will never be more. The machine finds any other by its module and name.

/// A constructor that has the same number in every program. Its fields are all [`crate::Rep::Any`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    False,
    True,
    Unit,
    Nil,
    Cons,
    Pair,
    /// What an `IO` action gives once it has run. The box keeps the result unevaluated.
    Done,
    IoError,
    UserError,
    FailError,
    NondetError,
}

impl Builtin {
    /// All of them, in the order of their numbers.
    pub const ALL: [Builtin; 11] = [
        Builtin::False,
        Builtin::True,
        Builtin::Unit,
        Builtin::Nil,
        Builtin::Cons,
        Builtin::Pair,
        Builtin::Done,
        Builtin::IoError,
        Builtin::UserError,
        Builtin::FailError,
        Builtin::NondetError,
    ];

    /// The constructor's name in the Prelude.
    pub const fn name(self) -> &'static str {
        self.row().1
    }

    /// The name of the constructor's type in the Prelude.
    pub const fn type_name(self) -> &'static str {
        self.row().0
    }

    /// The number of fields.
    pub const fn arity(self) -> usize {
        self.row().2
    }

    const fn row(self) -> (&'static str, &'static str, usize) {
        match self {
            Builtin::False => ("Bool", "False", 0),
            Builtin::True => ("Bool", "True", 0),
            Builtin::Unit => ("()", "()", 0),
            Builtin::Nil => ("[]", "[]", 0),
            Builtin::Cons => ("[]", ":", 2),
            Builtin::Pair => ("(,)", "(,)", 2),
            Builtin::Done => ("Done", "Done", 1),
            Builtin::IoError => ("IOError", "IOError", 1),
            Builtin::UserError => ("IOError", "UserError", 1),
            Builtin::FailError => ("IOError", "FailError", 1),
            Builtin::NondetError => ("IOError", "NondetError", 1),
        }
    }
}
