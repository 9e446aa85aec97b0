//! A search: a stack, the choice points on it, and the threads that are ready to run.

use crate::code::Own;
use crate::heap::{Header, Kind, OutOfMemory};
use crate::stack::{Barrier, Stack};
use crate::stamps::{Level, Stamps};
use crate::value::Value;

/// What backtracking into a choice point does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alternative {
    /// Goes on in the frame that made the choice.
    Resume,
    /// Binds the variable that the barrier holds to this pattern of the site below it.
    Narrow(u32),
    /// Applies the handler that the barrier holds.
    Handler,
    /// A choice at which a director has turned. The barrier holds a list of the frame's live values.
    Turn,
    /// The same for the choice between this pattern and those after it. The barrier holds the variable.
    NarrowingTurn(u32),
}

impl Alternative {
    #[inline(always)]
    pub const fn to_word(self) -> Value {
        Value::from_bits(match self {
            Alternative::Resume => 0,
            Alternative::Handler => 1,
            Alternative::Turn => 2,
            Alternative::Narrow(pattern) => 2 * pattern as u64 + 4,
            Alternative::NarrowingTurn(pattern) => 2 * pattern as u64 + 5,
        })
    }

    #[inline(always)]
    pub fn of(barrier: Barrier) -> Alternative {
        Alternative::from_word(barrier.0.word(Barrier::ALTERNATIVE))
    }

    #[inline(always)]
    pub fn from_word(word: Value) -> Alternative {
        match word.bits() {
            0 => Alternative::Resume,
            1 => Alternative::Handler,
            2 => Alternative::Turn,
            word if word % 2 == 0 => Alternative::Narrow((word / 2) as u32 - 2),
            word => Alternative::NarrowingTurn((word / 2) as u32 - 2),
        }
    }
}

pub(crate) struct Search {
    pub stack: Stack,
    /// The newest level that the running thunk depends on.
    pub dep: Level,
    pub stamps: Stamps,
    /// The low half of the header of a thunk that this search made and has not entered: its state and `number`.
    pub fresh_thunk: u64,
    /// Its cells carry this, and no other search writes to them.
    pub number: u32,
    /// Whether its director decides at the next choice.
    pub directed: bool,
    /// A list of the threads whose thunks have finished, longest waiting first.
    pub ready: Value,
}

impl Search {
    pub fn new(number: u32, largest_frame: usize) -> Result<Search, OutOfMemory> {
        let (stack, stamps) = (Stack::new(largest_frame)?, Stamps::new());
        let mut search =
            Search { stack, dep: Level::TRUNK, stamps, fresh_thunk: 0, number, directed: false, ready: Value::NIL };
        search.reset(number);
        Ok(search)
    }

    /// Empties the search, so that it can start on a goal.
    pub fn reset(&mut self, number: u32) {
        self.stack.clear();
        self.stack.push(Own::Stuck, []);
        self.stack.push(Own::Answer, [Value::UNIT]);
        self.stamps.clear();
        (self.number, self.fresh_thunk) = (number, Header::low_for(Kind::Thunk, number).into());
        (self.dep, self.directed, self.ready) = (Level::TRUNK, false, Value::NIL);
    }

    pub fn has_handler(&self) -> bool {
        self.alternatives().any(|alternative| alternative == Alternative::Handler)
    }

    /// Makes the running thunk depend on every choice so far.
    #[inline(always)]
    pub fn depend_on_top(&mut self) {
        self.dep = self.stamps.level();
    }

    #[inline(always)]
    pub fn depend_on(&mut self, level: Level) {
        if level > Level::TRUNK {
            self.dep = self.dep.max(level);
        }
    }

    /// Freezes the stack under a new choice point.
    #[inline(always)]
    pub fn push_point(&mut self, alternative: Alternative, held: Value) {
        self.stack.freeze(held, self.ready, alternative.to_word());
        self.stamps.push();
        self.depend_on_top();
    }

    /// Goes back to the newest choice point, thaws its frames, and gives what it held.
    #[inline(always)]
    pub fn pop_point(&mut self) -> Option<(Alternative, Value)> {
        let barrier = self.stack.thaw()?;
        self.ready = barrier.0.word(Barrier::READY);
        self.stamps.pop();
        self.depend_on_top();
        Some((Alternative::of(barrier), barrier.0.word(Barrier::HELD)))
    }

    #[inline(always)]
    pub fn has_points(&self) -> bool {
        self.stamps.level() > Level::TRUNK
    }

    /// What each choice point would do, newest first.
    pub fn alternatives(&self) -> impl Iterator<Item = Alternative> + use<> {
        self.stack.barriers().map(Alternative::of)
    }

    /// Drops the choice points from this level up and the frames above them, and keeps all that was done under them.
    pub fn cut(&mut self, level: Level) {
        for _ in level.0..=self.stamps.level().0 {
            self.stack.thaw();
        }
        self.stamps.cut(level);
        self.depend_on_top();
    }
}
