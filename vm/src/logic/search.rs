//! A search: a stack, the choice points on it, and the threads that are ready to run.

use super::normal::Owners;
use super::{Level, Stamps};
use crate::host::PageSource;
use crate::memory::{Barrier, Header, Kind, OutOfMemory, Stack, SystemFrame, Value, Word};

/// What backtracking into a choice point does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alternative {
    /// Goes on in the frame that made the choice.
    Resume,
    /// Binds the variable that the barrier holds to this pattern of the site below it.
    Narrow(u32),
    /// Applies the handler that the barrier holds.
    Handler,
    /// A choice at which a scheduler has turned. The barrier holds a list of the frame's live values.
    Turn,
    /// The same for the choice between this pattern and those after it. The barrier holds the variable.
    NarrowingTurn(u32),
}

impl Alternative {
    #[inline(always)]
    pub const fn to_word(self) -> Word {
        Word::from_bits(match self {
            Alternative::Resume => 0,
            Alternative::Handler => 1,
            Alternative::Turn => 2,
            Alternative::Narrow(pattern) => 2 * pattern as u64 + 4,
            Alternative::NarrowingTurn(pattern) => 2 * pattern as u64 + 5,
        })
    }

    #[inline(always)]
    pub fn is_turn(self) -> bool {
        matches!(self, Alternative::Turn | Alternative::NarrowingTurn(_))
    }

    #[inline(always)]
    pub fn of(barrier: Barrier) -> Alternative {
        Alternative::from_word(barrier.0.word(Barrier::ALTERNATIVE))
    }

    #[inline(always)]
    pub fn from_word(word: Word) -> Alternative {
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
    pub dependency: Level,
    pub stamps: Stamps,
    /// The low half of the header of a thunk that this search made and has not entered: its state and `number`.
    pub fresh_thunk: u64,
    /// Its cells carry this, and no other search writes to them.
    pub number: u32,
    /// Whether its scheduler decides at the next choice.
    pub is_scheduled: bool,
    /// The threads whose thunks have finished, as a [`super::queues::Ready`].
    pub ready: Value,
    pub mark_owners: Owners,
}

impl Search {
    pub fn new(number: u32, largest_frame: usize, source: PageSource) -> Result<Search, OutOfMemory> {
        let mut search = Search {
            stack: Stack::new(largest_frame, source)?,
            dependency: Level::TRUNK,
            stamps: Stamps::new(),
            fresh_thunk: 0,
            number,
            is_scheduled: false,
            ready: Value::NIL,
            mark_owners: Owners::default(),
        };
        search.reset(number);
        Ok(search)
    }

    /// Empties the search, so that it can start on a goal.
    pub fn reset(&mut self, number: u32) {
        self.stack.clear();
        self.stack.push(SystemFrame::Stuck, []);
        self.stack.push(SystemFrame::Answer, [Value::UNIT.into()]);
        self.stamps.clear();
        self.mark_owners = Owners::default();
        (self.number, self.fresh_thunk) = (number, Header::low_for(Kind::Thunk, number).into());
        (self.dependency, self.is_scheduled, self.ready) = (Level::TRUNK, false, Value::NIL);
    }

    /// Whether a header is that of a cell of this kind that this search has made.
    #[inline(always)]
    pub fn has_made(&self, header: Header, kind: Kind) -> bool {
        header.low().wrapping_sub(self.fresh_thunk as u32) == kind as u32 - Kind::Thunk as u32
    }

    pub fn has_handler(&self) -> bool {
        self.alternatives().any(|alternative| alternative == Alternative::Handler)
    }

    /// Makes the running thunk depend on every choice so far.
    #[inline(always)]
    pub fn depend_on_top(&mut self) {
        self.dependency = self.stamps.level();
    }

    #[inline(always)]
    pub fn depend_on(&mut self, level: Level) {
        if level > Level::TRUNK {
            self.dependency = self.dependency.max(level);
        }
    }

    /// Freezes the stack under a new choice point.
    #[inline(always)]
    pub(super) fn push_point(&mut self, alternative: Alternative, held: Value) {
        self.stack.freeze(held, self.ready, alternative.to_word());
        self.stamps.push();
        self.depend_on_top();
    }

    /// Goes back to the newest choice point, thaws its frames, and gives what it held.
    #[inline(always)]
    pub fn pop_point(&mut self) -> Option<(Alternative, Value)> {
        let barrier = self.stack.thaw()?;
        self.ready = barrier.0.value(Barrier::READY);
        self.stamps.pop();
        self.depend_on_top();
        Some((Alternative::of(barrier), barrier.0.value(Barrier::HELD)))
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
