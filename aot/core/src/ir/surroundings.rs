//! What may go on around a function's code. `passes/separate.rs` finds it out.

use super::bit_set;

/// A set of facts about all the runs of a function, and of the thunks that it makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Surroundings(u8);

bit_set!(Surroundings);

impl Surroundings {
    /// As in a program with no choice, no free variable, no `catch` and no inner search.
    pub const QUIET: Surroundings = Surroundings(0);
    /// A choice point or a handler may tell its failure from an error.
    pub const OBSERVED: Surroundings = Surroundings(1);
    /// It may run in an inner search.
    pub const SEARCHED: Surroundings = Surroundings(2);
    /// It may choose or touch a free variable, or hold a value that does, or build one for code that does.
    pub const LOGICAL: Surroundings = Surroundings(4);
    pub const UNKNOWN: Surroundings = Surroundings(7);
}
