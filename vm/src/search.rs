//! A search: a stack, the choice points on it, and the threads that are ready to run.

use crate::code::Own;
use crate::heap::{Header, Kind, OutOfMemory};
use crate::stack::{Frame, Stack};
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
}

#[derive(Clone, Copy)]
pub(crate) struct Point {
    /// Where its barrier starts. The values of a point are in the barrier, so the collector finds them on the stack.
    pub height: usize,
    pub alternative: Alternative,
}

pub(crate) struct Search {
    pub stack: Stack,
    /// The newest level that the running thunk depends on.
    pub dep: Level,
    pub stamps: Stamps,
    /// The low half of the header of a thunk that this search made and has not entered: its state and its depth.
    pub fresh_thunk: u32,
    /// How many searches enclose this one. Its cells carry the number, and no other search writes to them.
    pub depth: u32,
    pub points: Vec<Point>,
    /// A list of the threads whose thunks have finished, longest waiting first.
    pub ready: Value,
}

impl Search {
    pub fn new(depth: u32, largest_frame: usize) -> Result<Search, OutOfMemory> {
        let mut stack = Stack::new(largest_frame)?;
        stack.push(Own::Stuck, []);
        stack.push(Own::Answer, [Value::UNIT]);
        Ok(Search {
            stack,
            dep: Level::TRUNK,
            stamps: Stamps::new(),
            fresh_thunk: Header::low_for(Kind::Thunk, depth),
            depth,
            points: Vec::new(),
            ready: Value::NIL,
        })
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
        self.points.push(Point { height: self.stack.height(), alternative });
        self.stack.freeze(held, self.ready);
        self.stamps.push();
        self.depend_on_top();
    }

    /// Goes back to the newest choice point, thaws its frames, and gives what it held.
    #[inline(always)]
    pub fn pop_point(&mut self) -> Option<(Alternative, Value)> {
        let point = self.points.pop()?;
        let barrier: Frame = self.stack.at(point.height);
        (self.stack.top, self.ready) = (barrier, barrier.word(1));
        self.stamps.pop();
        self.depend_on_top();
        Some((point.alternative, barrier.word(0)))
    }

    /// The choice point of a level above the trunk.
    pub fn point(&self, level: Level) -> Option<Point> {
        self.points.get(level.0.checked_sub(2)?).copied()
    }

    /// Drops the choice points from this level up and the frames above them, and keeps all that was done under them.
    pub fn cut(&mut self, level: Level) {
        self.stack.top = self.stack.at(self.points[level.0 - 2].height);
        self.points.truncate(level.0 - 2);
        self.stamps.cut(level);
        self.depend_on_top();
    }
}
