//! The kinds of rounds.

/// What a round does besides the small rewrites.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Specializes for dictionaries, callers first, so that methods that are never selected are never looked at.
    Dictionaries,
    /// Inlines, and specializes for functions.
    Functions,
    /// The same, and fuses.
    Fusion,
    /// Inlines, after a pass that changed calls.
    Cleanup,
    /// The same, once no more unboxing will follow.
    Last,
}

impl Stage {
    pub(super) fn inlines(self) -> bool {
        self != Stage::Dictionaries
    }

    pub(super) fn specializes(self) -> bool {
        !matches!(self, Stage::Cleanup | Stage::Last)
    }

    pub(super) fn reuses_boxes(self) -> bool {
        self == Stage::Last
    }

    /// How much code may be copied into a function of this size. Only the first rounds multiply it, since they inline the
    /// methods and the binds that all source is full of.
    pub(super) fn allowance(self, size: usize) -> usize {
        match self {
            Stage::Dictionaries | Stage::Functions => 1000 + 8 * size,
            _ => 1000 + size,
        }
    }

    /// How often one function is walked at most.
    pub(super) fn walks(self) -> usize {
        match self {
            Stage::Dictionaries => 2,
            Stage::Fusion => 16,
            _ => 6,
        }
    }
}
