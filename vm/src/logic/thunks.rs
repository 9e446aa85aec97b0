//! Starting and finishing thunks.
//!
//! **Invariant:** a thunk that finishes below the top level had no effect under the newer choice points, and none of
//! them froze its update frame. So it would give the same result in each of their branches, and is entered once.

use super::{Level, Store, Waiters};
use crate::memory::{Frame, Header, Kind, Object, SystemFrame, Update, Value};

#[derive(Clone, Copy)]
enum Ending {
    Value(Value),
    /// With `()`, or with the error that was raised.
    Failure(Value),
}

impl Store<'_> {
    /// Marks a thunk busy, pushes its update frame at `above`, and gives the frame with its captures.
    #[inline(always)]
    pub fn start_thunk(&mut self, thunk: Object, header: Header, above: Frame) -> Frame {
        let frame = above.push(SystemFrame::Update, [thunk.as_cell().into(), self.search.dependency.to_word()]);
        self.search.dependency = Level::NONE;
        thunk.set_kind(Kind::Entered);
        thunk.set(0, self.search.stamps.top.to_value());
        frame.load(thunk, header, 1);
        frame
    }

    /// The hand-over: a thunk whose last act is to evaluate this one becomes its alias and gives up its frame.
    /// Otherwise `f (S m) = let t = f m in t` would take n frames.
    #[inline(always)]
    pub fn hand_over(&mut self, thunk: Object) {
        let (word, frame) = self.search.stack.peek();
        if word.is(SystemFrame::Update) && self.waiters(Update(frame).thunk()) == Waiters::NONE {
            self.search.stack.pop(frame);
            self.finish(Update(frame), thunk.as_cell());
        }
    }

    /// The short way to finish a thunk: it is young, and has no dependency, so no thread can be waiting for it. Tells whether
    /// that was so.
    #[inline(always)]
    pub fn try_finish(&mut self, update: Update, value: Value) -> bool {
        let thunk = update.thunk();
        if self.search.dependency != Level::NONE || self.heap.is_old(thunk) {
            return false;
        }
        thunk.set_kind(Kind::Done);
        thunk.set(0, value);
        self.search.dependency = Level::from_word(update.saved_level());
        true
    }

    /// Gives the thunk of an update frame its value, and makes the threads that wait for it ready.
    #[inline(always)]
    pub fn finish(&mut self, update: Update, value: Value) {
        self.end_thunk(update, Ending::Value(value));
    }

    #[inline(always)]
    fn end_thunk(&mut self, update: Update, ending: Ending) {
        let (thunk, saved) = (update.thunk(), Level::from_word(update.saved_level()));
        let (waiters, top) = (self.waiters(thunk), self.search.stamps.level());
        debug_assert!(
            update.0 > self.search.stack.newest_barrier || self.search.dependency >= top,
            "see the invariant"
        );
        // A thread can outlast the level that it saved, if a `catch` cuts that.
        let level = self.search.dependency.min(top);
        match ending {
            Ending::Value(value) if level <= Level::TRUNK => self.heap.settle(thunk, value),
            Ending::Value(value) => self.write_note(thunk, Kind::ValueNote, value, level),
            Ending::Failure(failure) => self.write_note(thunk, Kind::FailureNote, failure, level.max(Level::TRUNK)),
        }
        self.search.dependency = level.max(saved);
        if waiters != Waiters::NONE {
            self.make_ready(waiters);
        }
    }

    /// Stores a failure in the thunks that would meet it in every branch of the newest choice point.
    /// Otherwise n branches that share `seq (walk n) failed` would take n² steps.
    #[inline(always)]
    pub fn store_failure(&mut self, failure: Value) {
        while self.search.dependency < self.search.stamps.level() {
            let (word, frame) = self.search.stack.peek();
            if word.is(SystemFrame::Answer) || word.is(SystemFrame::Stuck) {
                break;
            }
            self.search.stack.pop(frame);
            if word.is(SystemFrame::Update) {
                self.end_thunk(Update(frame), Ending::Failure(failure));
            }
        }
    }
}
