//! Sets of effects, and those of values and of expressions.

use crate::ir::bit_set;

/// A set of effects. In a summary, the bits from [`FIRST_SYMBOL`] on stand for the effects of parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u64);

const FIRST_SYMBOL: usize = 14;
/// Each parameter has two bits. The parameters from this one on share theirs.
const LAST_SYMBOL: usize = 24;

bit_set!(Flags);

impl Flags {
    pub const NONE: Flags = Flags(0);
    pub const CHOOSE: Flags = Flags(1);
    /// Makes, binds, inspects or waits for a free variable. Only such code can give an unbound one.
    pub const LOGIC: Flags = Flags(2);
    /// Reads or changes the world at a moment that the program can tell.
    pub const ACT: Flags = Flags(4);
    pub const FAIL: Flags = Flags(8);
    /// Raises an error.
    pub const RAISE: Flags = Flags(16);
    /// Goes round a loop, which may be long.
    pub const RECUR: Flags = Flags(32);
    /// No effect, but marks a value that may point to others.
    pub const STRUCTURE: Flags = Flags(64);
    /// No effect, but marks work that is too much to do in vain.
    pub const HEAVY: Flags = Flags(128);
    /// Marks I/O that runs its operands under a handler.
    pub const HANDLES: Flags = Flags(256);
    /// Marks I/O that keeps its operands, for any other code to use.
    pub const KEEPS: Flags = Flags(512);
    /// Draws on a file that is read on demand, or on a sealed search. Nothing can tell when. See Note [Which effects commute].
    pub const DRAW: Flags = Flags(1024);
    /// No effect, but marks a value that may hold a function.
    pub const FUNCTION: Flags = Flags(2048);
    /// Does not end.
    pub const HANG: Flags = Flags(4096);
    pub const ALL: Flags = Flags(8191);
    /// No effect, but marks a value with parts that the machine has put together, which no table of fields knows.
    pub(super) const UNLISTED: Flags = Flags(8192);

    /// The symbols too.
    pub(super) const EVERY_BIT: Flags = Flags(u64::MAX);

    pub const IO: Flags = Flags(Flags::ACT.0 | Flags::DRAW.0);
    pub const LOOP: Flags = Flags(Flags::RECUR.0 | Flags::HANG.0);
    pub const STOP: Flags = Flags(Flags::RAISE.0 | Flags::LOOP.0);
    /// What sets Curry apart from a functional language.
    pub const LOGICAL: Flags = Flags(Flags::CHOOSE.0 | Flags::LOGIC.0);
    const UNFIXED: Flags = Flags(Flags::LOGICAL.0 | Flags::IO.0);

    /// Those of a summary that do not stand for a parameter.
    pub fn own(self) -> Flags {
        self & (Flags::ALL | Flags::UNLISTED)
    }

    /// Whether the result is the same each time, and nothing can tell how often it was computed.
    pub fn is_fixed(self) -> bool {
        !self.has(Flags::UNFIXED)
    }

    /// Whether it is fixed but for drawing on a source, so that its result does not depend on when it is computed.
    pub fn is_timeless(self) -> bool {
        self.without(Flags::DRAW).is_fixed()
    }

    /// Whether it is fixed, and always ends with a value.
    pub fn is_total(self) -> bool {
        !self.has(Flags::UNFIXED | Flags::FAIL | Flags::STOP)
    }

    /// Whether it is total, and does no more work than it took to allocate the thunks that it evaluates.
    pub fn is_light(self) -> bool {
        self.is_total() && !self.has(Flags::HEAVY)
    }
}

/// The effects that using a value may have, which the literature calls latent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ValueEffects {
    /// Those of evaluating it to head normal form.
    pub head: Flags,
    /// Those of evaluating its parts, or of applying it.
    pub deep: Flags,
}

impl ValueEffects {
    pub const UNKNOWN: ValueEffects = ValueEffects { head: Flags::ALL, deep: Flags::ALL };

    /// The same, with parts that the machine has put together.
    pub(super) const ANYTHING: ValueEffects = {
        let all = Flags(Flags::ALL.0 | Flags::UNLISTED.0);
        ValueEffects { head: all, deep: all }
    };

    /// What stands for a parameter in a summary.
    pub fn symbol(index: usize) -> ValueEffects {
        let shift = FIRST_SYMBOL + 2 * index.min(LAST_SYMBOL);
        ValueEffects { head: Flags(1 << shift), deep: Flags(2 << shift) }
    }

    pub fn all(self) -> Flags {
        self.head | self.deep
    }

    /// Those that are among the possible ones.
    pub(super) fn within(self, possible: Flags) -> ValueEffects {
        ValueEffects { head: self.head & possible, deep: self.deep & possible }
    }

    /// Adds the other's effects, and tells whether any was new.
    pub(super) fn absorb(&mut self, other: ValueEffects) -> bool {
        let before = *self;
        self.head |= other.head;
        self.deep |= other.deep;
        *self != before
    }
}

/// What running an expression may do and give.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ExprEffects {
    pub effects: ValueEffects,
    /// Whether its own work, that of the thunks it makes included, is unbounded. Shared thunks do not count.
    pub is_costly: bool,
    pub may_return: bool,
}

impl ExprEffects {
    pub(super) const UNKNOWN: ExprEffects =
        ExprEffects { effects: ValueEffects::UNKNOWN, is_costly: true, may_return: true };

    pub(super) fn or(mut self, other: ExprEffects) -> ExprEffects {
        self.effects.absorb(other.effects);
        self.is_costly |= other.is_costly;
        self.may_return |= other.may_return;
        self
    }
}
