//! Evaluating and finishing thunks.
//!
//! **Invariant:** a thunk that finishes below the top level had no effect under the newer choice points, and none of
//! them froze its update frame. So it would give the same result in each of their branches, and is entered once.

use super::Control;
use crate::code::Own;
use crate::heap::{Header, Kind, Object};
use crate::machine::Machine;
use crate::notes::Chain;
use crate::stack::Frame;
use crate::stamps::{Level, Stamp};
use crate::value::Value;

/// A value, or a failure with `()` or the error that was raised.
pub(crate) type Finish = Result<Value, Value>;

impl Machine<'_> {
    /// The value in a cell's newest note, with its stamp, if the cell has finished.
    #[inline(always)]
    fn finished(&mut self, cell: Object) -> Option<(Value, Stamp)> {
        let header = cell.header();
        if header.is(Kind::Done) {
            return Some((cell.slot(), Stamp::FOREVER));
        }
        if !self.owns(cell) {
            return Some((self.outside_content(cell)?, Stamp::FOREVER));
        }
        if !header.is(Kind::Noted) && !header.is(Kind::Variable) {
            return None;
        }
        let chain = Chain::of(cell).alive(&mut self.search.stamps);
        chain.content(Kind::ValueNote).zip(chain.stamp())
    }

    /// The end of a chain of finished cells, or `None` if it is a ring.
    ///
    /// Reading shortens the chain, or `anyOf` under an open choice would take n² steps. But an alias never skips a
    /// newer note: `let x = A ? B; y = id x in (y, y) ? (y, y)` would give `(A, A)` three times.
    #[inline(always)]
    pub fn follow(&mut self, value: Value) -> Option<Value> {
        let Some((cell, (content, stamp))) = value.as_cell().and_then(|cell| Some((cell, self.finished(cell)?))) else {
            return Some(value);
        };
        self.search.depend_on(stamp.level());
        if content.is_cell() { self.follow_aliases(cell, stamp.level(), content) } else { Some(content) }
    }

    fn follow_aliases(&mut self, mut holder: Object, mut held_at: Level, mut value: Value) -> Option<Value> {
        let (mut landmark, mut steps) = (holder.as_cell(), 0_usize);
        while let Some((cell, (content, stamp))) = value.as_cell().and_then(|cell| Some((cell, self.finished(cell)?))) {
            if value == landmark {
                return None;
            }
            steps += 1;
            if steps.is_power_of_two() {
                landmark = value;
            }
            self.search.depend_on(stamp.level());
            if stamp.level() <= held_at && self.owns(holder) {
                let note = Chain::of(holder).boxed().filter(|_| !holder.header().is(Kind::Done));
                let (object, index) = note.map_or((holder, 0), |note| (note, Chain::CONTENT));
                object.set(index, content);
                self.heap.note_write(object);
            } else {
                (holder, held_at) = (cell, stamp.level());
            }
            value = content;
        }
        Some(value)
    }

    #[inline(always)]
    pub(super) fn evaluate(&mut self, value: Value) -> Control {
        let Some(end) = self.follow(value) else { return self.wait(None) };
        let Some(cell) = end.as_cell() else { return Control::Give(end) };
        match cell.header().kind() {
            _ if !self.owns(cell) => self.evaluate_outside(cell),
            Kind::Thunk => self.enter_thunk(cell),
            Kind::Variable => {
                // In `let v free; t = seq v B in t ? (v =:<= failed &> t)`, `t` holds only while `v` is unbound.
                self.search.depend_on_top();
                Control::Give(end)
            }
            Kind::Noted => {
                let chain = Chain::of(cell).alive(&mut self.search.stamps);
                match (chain.stamp(), chain.content(Kind::FailureNote)) {
                    (None, _) if cell.header().id() != Header::NO_FUNCTION => self.enter_thunk(cell),
                    (Some(stamp), Some(failure)) => {
                        self.search.depend_on(stamp.level());
                        if failure == Value::UNIT { Control::Fail } else { self.raise(failure, None) }
                    }
                    _ => self.wait(Some(cell)),
                }
            }
            _ => self.fault("a recursive binding was used before it had its value", None),
        }
    }

    #[inline(always)]
    fn enter_thunk(&mut self, thunk: Object) -> Control {
        // The hand-over: a thunk whose last act is to evaluate another becomes its alias and gives up its frame.
        // Otherwise `f (S m) = let t = f m in t` would take n frames.
        let (word, frame) = self.search.stack.peek();
        if word.is(Own::Update) && self.waiters(Object::at(frame.word(0).bits() as usize)) == Value::NIL {
            self.search.stack.pop(frame);
            self.finish(frame, Ok(thunk.as_cell()));
        }
        let header = thunk.header();
        self.search.stack.top = self.start_thunk(thunk, header, self.search.stack.top);
        self.enter(header.id())
    }

    /// Marks a thunk busy, pushes its update frame at `above`, and gives the frame with its captures.
    #[inline(always)]
    pub fn start_thunk(&mut self, thunk: Object, header: Header, above: Frame) -> Frame {
        let frame = above.push(Own::Update, [thunk.as_cell(), self.search.dep.to_word()]);
        self.search.dep = Level::NONE;
        thunk.set_kind(Kind::Noted);
        thunk.set(0, self.search.stamps.top.to_value());
        frame.copy_from(Frame::within(thunk, 1), header.short_size() - 1);
        frame
    }

    /// Gives the thunk of an update frame its result, and makes the threads that wait for it ready.
    #[inline(always)]
    pub(super) fn finish(&mut self, update: Frame, result: Finish) {
        let (thunk, saved) = (Object::at(update.word(0).bits() as usize), Level::from_word(update.word(1)));
        let (waiters, top) = (self.waiters(thunk), self.search.stamps.level());
        debug_assert!(update > self.search.stack.newest_barrier || self.search.dep >= top, "see the invariant");
        // A thread can outlast the level that it saved, if a `catch` cuts that.
        let level = self.search.dep.min(top);
        match result {
            Ok(value) if level <= Level::TRUNK => self.heap.settle(thunk, value),
            Ok(value) => self.write_note(thunk, Kind::ValueNote, value, level),
            Err(failure) => self.write_note(thunk, Kind::FailureNote, failure, level.max(Level::TRUNK)),
        }
        self.search.dep = level.max(saved);
        if waiters != Value::NIL {
            self.make_ready(waiters);
        }
    }

    #[inline(always)]
    pub fn write_note(&mut self, cell: Object, kind: Kind, content: Value, level: Level) {
        self.stats.conditional_writes += u64::from(level > Level::TRUNK);
        Chain::write(cell, kind, content, level, &mut self.search.stamps, &mut self.heap);
    }
}
