//! What each row of the primitive table says of its operands, its effect and its access.

/// What kind of values a primitive takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operands {
    /// Only integers, characters and floats, so no operand points to another value.
    Numbers,
    /// Numbers, strings and lists of them, in ground normal form.
    Data,
    /// Any values at all.
    Values,
}

/// What running a primitive can do, besides giving its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing, and it is cheap enough to run before its result is known to be needed.
    Cheap,
    /// Nothing, but its work may be large, or it relies on a test or an evaluation that came before it.
    Pure,
    /// It may raise an error.
    Raises,
    /// It always raises one.
    Throws,
    /// It reads or changes the world, and may raise an error.
    Io,
    /// It gives the content of a reference, which may be any value that the program has made.
    ReadsReference,
    /// As `Io`, but its result comes from outside the running code, and may hold any constructor.
    Imports,
    /// It evaluates its operand, and no part of that.
    Evaluates,
    /// It evaluates a part of its operand.
    Selects,
    /// It applies its operands, under a handler for errors.
    Catches,
    /// It binds the variables of its operands, if they have any, and may fail.
    Unifies,
    /// It inspects or binds free variables. A binding runs the threads that waited for it.
    Logic,
    /// It can do anything, and make free variables and constructors that the program does not mention.
    Builds,
}

impl Effect {
    /// Whether the result may hold free variables and constructors that the program does not mention.
    pub const fn builds_anything(self) -> bool {
        use Effect::*;
        match self {
            Imports | Builds => true,
            Cheap | Pure | Raises | Throws | Io | ReadsReference | Evaluates | Selects | Catches | Unifies | Logic => {
                false
            }
        }
    }

    /// Whether other code of the program may run before the primitive returns, or it may return more than once.
    pub const fn may_run_code(self) -> bool {
        use Effect::*;
        match self {
            Evaluates | Selects | Catches | Unifies | Logic | Builds => true,
            Cheap | Pure | Raises | Throws | Io | ReadsReference | Imports => false,
        }
    }
}

/// What a primitive reaches outside the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Nothing: the machine runs it. The host runs all others.
    Machine,
    /// The arguments, the clocks, the standard streams and the handles that are open already.
    Harmless,
    Files,
    Environment,
    Processes,
}

impl Access {
    /// Whether a program in a sandbox may have it.
    pub const fn is_harmless(self) -> bool {
        matches!(self, Access::Machine | Access::Harmless)
    }

    /// As messages call it.
    pub const fn name(self) -> &'static str {
        match self {
            Access::Machine => "machine",
            Access::Harmless => "harmless",
            Access::Files => "files",
            Access::Environment => "environment",
            Access::Processes => "processes",
        }
    }
}
