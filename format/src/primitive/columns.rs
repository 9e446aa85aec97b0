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
    /// As `Pure`, on flat slices. Its result holds nothing that the program could evaluate.
    Scans,
    /// It may raise an error, and its result holds lazy values of its operands, or is one of them. It evaluates none.
    Holds,
    /// It may raise an error.
    Raises,
    /// It always raises one.
    Throws,
    /// It reads or changes the world, and may raise an error.
    Io,
    /// As `Io`, but it reaches only buffers, and neither keeps nor gives a lazy value.
    Mutates,
    /// As `Io`, and it keeps an operand in a reference, a buffer or a global.
    Keeps,
    /// It gives the content of a reference or a buffer, which may be any value that has been kept.
    ReadsReference,
    /// The same for a global, as a copy.
    ReadsGlobal,
    /// As `Io`, but its result comes from the embedding program, and may hold free variables.
    Imports,
    /// Nothing, but its result depends on how far its operands, or the search, have come.
    Inspects,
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
    /// It builds a constructor over new free variables.
    Builds,
    /// It constrains and binds free variables, and may fail or raise an error. A later binding runs its first operand.
    Constrains,
    /// It makes or runs an inner search, which can do whatever its goal does. Its result may hold copies of any value.
    Searches,
}

impl Effect {
    /// Whether other code of the program may run before the primitive returns, or it may return more than once.
    pub const fn may_run_code(self) -> bool {
        use Effect::*;
        match self {
            Evaluates | Selects | Catches | Unifies | Logic | Builds | Constrains | Searches => true,
            Cheap | Pure | Raises | Throws | Io | Keeps | ReadsReference | ReadsGlobal | Imports | Inspects => false,
            Scans | Holds | Mutates => false,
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
    Network,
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
            Access::Network => "network",
        }
    }
}
