//! What a profiled run has found.

use std::ops::AddAssign;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    pub instructions: u64,
    pub allocations: u64,
    pub choices: u64,
    /// See [`Stats::bulk_words`](crate::Stats::bulk_words).
    pub bulk_words: u64,
}

impl AddAssign for Cost {
    fn add_assign(&mut self, more: Cost) {
        self.instructions = self.instructions.saturating_add(more.instructions);
        self.allocations = self.allocations.saturating_add(more.allocations);
        self.choices = self.choices.saturating_add(more.choices);
        self.bulk_words = self.bulk_words.saturating_add(more.bulk_words);
    }
}

/// A top-level function of the user's. In a stripped artifact it is a compiled function, with a number for its name.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Function {
    /// This and the file are empty if the artifact does not say.
    pub module: String,
    pub name: String,
    pub file: String,
}

/// A line of a function, as one chain of calls has reached it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chain {
    /// An earlier row of [`Profile::chains`], with the line of the call.
    pub caller: Option<usize>,
    /// A row of [`Profile::functions`].
    pub function: usize,
    pub line: u32,
    /// Whether the function is also among its callers, whose totals then include this one.
    pub is_recursive: bool,
    /// Of the line itself, of the library code that it calls, and of the thunks that those make.
    pub own: Cost,
    /// With all the user's functions that it calls.
    pub total: Cost,
}

/// What a part of the live data is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Contents {
    /// By its number in the artifact.
    Constructor(u32),
    Thunk,
    Closure,
    Variable,
    Integer,
    Float,
    /// A vector, a text, a byte string or a table.
    Array,
    Reference,
    /// What is kept for backtracking.
    Note,
    Thread,
    Search,
    /// Waiting calls and choice points.
    Stack,
}

/// The live data of one kind that one line has made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Holding {
    /// A row of [`Profile::functions`], and a line.
    pub maker: Option<(usize, u32)>,
    pub contents: Contents,
    pub objects: u64,
    pub bytes: u64,
}

/// All that was live at one time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Census {
    /// The instructions that had run.
    pub time: u64,
    pub holdings: Vec<Holding>,
}

impl Census {
    pub fn bytes(&self) -> u64 {
        self.holdings.iter().map(|holding| holding.bytes).sum()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Profile {
    pub functions: Vec<Function>,
    pub chains: Vec<Chain>,
    /// What none of the user's functions asked for, such as printing an answer.
    pub outside: Cost,
    /// Whether there were so many chains that some have lost callers. Own costs are exact in any case.
    pub is_shortened: bool,
    /// Oldest first, if they were asked for.
    pub censuses: Vec<Census>,
}
