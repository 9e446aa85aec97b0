//! The stack of a search. It grows upward. Only its barriers hold addresses in it, so it can move.
//!
//! # Note [The slack]
//! A call compares only the start of the new frame with the limit. Above the limit there is room for the largest frame
//! of the program, the frame that it calls, a copy of the arguments, and a few system frames.
//!
//! # Note [Frozen frames]
//! A choice point leaves the frames below it in place and pushes a barrier. The barrier's link is the place above the
//! newest frozen frame that has not been returned to. Popping a frame through the barrier only moves the link.

use super::space::{SMALL_BLOCK, block};
use super::{Barrier, Frame, OutOfMemory, ReturnWord, SystemFrame, Value, WORD, Word};
use crate::host::{PageSource, Pages};

pub(crate) struct Stack {
    /// Outside the handlers: the running frame, or where the next one goes.
    pub top: Frame,
    /// A frame may start here or below.
    pub limit: Frame,
    /// The barrier of the newest choice point, or 0.
    pub newest_barrier: Frame,
    /// A frame above this has [`Stack::DEEP_WORDS`] words of the stack below it.
    #[cfg_attr(not(native_tier), expect(dead_code, reason = "generated code reads it"))]
    pub deep: Frame,
    bottom: Frame,
    slack: usize,
    pages: Pages,
}

impl Stack {
    const FIRST_WORDS: usize = 64;
    pub const DEEP_WORDS: usize = 512;

    /// An empty stack for a program whose largest frame or list of arguments has this many words.
    pub fn new(largest_frame: usize, source: PageSource) -> Result<Stack, OutOfMemory> {
        let mut stack = Stack::with_room(Stack::FIRST_WORDS, 4 * largest_frame + 64, source)?;
        stack.clear();
        Ok(stack)
    }

    pub fn clear(&mut self) {
        (self.top, self.newest_barrier) = (self.bottom, Frame::NONE);
        self.push(SystemFrame::Bottom, []);
    }

    /// Whether it has grown so much that it should not be kept for another search.
    pub fn is_large(&self) -> bool {
        self.pages.words() > self.slack + 64 * Stack::FIRST_WORDS
    }

    fn with_room(words: usize, slack: usize, source: PageSource) -> Result<Stack, OutOfMemory> {
        let pages = block(words + slack, source)?;
        let bottom = Frame::start_of(&pages);
        let (limit, deep) = (bottom.up(words), bottom.up(Stack::DEEP_WORDS));
        Ok(Stack { top: bottom, limit, newest_barrier: Frame::NONE, deep, bottom, slack, pages })
    }

    /// Moves to a larger block if a frame could not start `words` above the top. `kept` words above the top move too.
    /// A large block has the words of the `reservation`, if they can be had, so that the stack need not move again.
    pub fn make_room(
        &mut self,
        words: usize,
        kept: usize,
        most_words: usize,
        reservation: impl FnOnce() -> usize,
        source: PageSource,
    ) -> Result<(), OutOfMemory> {
        if self.top.up(words) <= self.limit {
            return Ok(());
        }
        let (height, needed) = (self.height(), self.height() + words);
        if needed > most_words {
            return Err(OutOfMemory);
        }
        if needed + self.slack <= self.pages.words() {
            self.set_limit(most_words);
            return Ok(());
        }
        let at_most = |words: usize| Stack::with_room(words.min(most_words), self.slack, source);
        let mut grown = match 4 * needed + self.slack {
            ..=SMALL_BLOCK => at_most(4 * needed)?,
            _ => Stack::with_room(reservation().max((2 * needed).min(most_words)), self.slack, source)
                .or_else(|_| at_most(2 * needed))?,
        };
        grown.set_limit(most_words);
        grown.bottom.copy_from(self.bottom, (height + kept).min(self.pages.words()));
        let moved = |frame: Frame| if frame == Frame::NONE { frame } else { grown.bottom.up(self.height_of(frame)) };
        for Barrier(barrier) in self.barriers() {
            for index in [Barrier::LINK, Barrier::PREVIOUS] {
                moved(barrier).set_word(index, moved(Frame::from_word(barrier.word(index))).to_word());
            }
        }
        (grown.top, grown.newest_barrier) = (moved(self.top), moved(self.newest_barrier));
        *self = grown;
        Ok(())
    }

    fn set_limit(&mut self, most_words: usize) {
        self.limit = self.bottom.up(most_words.min(self.pages.words() - self.slack));
    }

    #[inline(always)]
    pub fn height_of(&self, frame: Frame) -> usize {
        (frame.address() - self.bottom.address()) / WORD
    }

    #[inline(always)]
    pub fn height(&self) -> usize {
        self.height_of(self.top)
    }

    /// The place at a height that the top has had.
    pub fn at(&self, height: usize) -> Frame {
        self.bottom.up(height)
    }

    #[inline(always)]
    pub fn push<const N: usize>(&mut self, kind: SystemFrame, words: [Word; N]) {
        self.top = self.top.push(kind, words);
    }

    /// Pushes a barrier.
    #[inline(always)]
    pub fn freeze(&mut self, held: Value, ready: Value, alternative: Word) {
        let (link, previous) = (self.top.past_barrier(), std::mem::replace(&mut self.newest_barrier, self.top));
        self.push(SystemFrame::Barrier, [held.into(), ready.into(), link.to_word(), previous.to_word(), alternative]);
    }

    /// Pops the newest barrier and all above it. Its words stay as they are until the next push.
    #[inline(always)]
    pub fn thaw(&mut self) -> Option<Barrier> {
        let barrier = self.barriers().next()?;
        (self.top, self.newest_barrier) = (barrier.0, Frame::from_word(barrier.0.word(Barrier::PREVIOUS)));
        Some(barrier)
    }

    /// The barriers, newest first.
    #[inline(always)]
    pub fn barriers(&self) -> impl Iterator<Item = Barrier> + use<> {
        let mut next = self.newest_barrier;
        std::iter::from_fn(move || {
            let barrier = (next != Frame::NONE).then_some(Barrier(next))?;
            next = Frame::from_word(next.word(Barrier::PREVIOUS));
            Some(barrier)
        })
    }

    /// The place above the newest waiting frame, frozen or not.
    #[inline(always)]
    pub fn above_newest(&self) -> Frame {
        self.top.past_barrier()
    }

    /// The return word of the newest waiting frame, frozen or not, and that frame.
    #[inline(always)]
    pub fn peek(&self) -> (ReturnWord, Frame) {
        let above = self.above_newest();
        (above.return_word(), above.below())
    }

    /// Pops the frame that `peek` gave. Its words stay as they are until the next push.
    #[inline(always)]
    pub fn pop(&mut self, frame: Frame) {
        if self.top.return_word().is(SystemFrame::Barrier) {
            Barrier::under(self.top).0.set_word(Barrier::LINK, frame.past_barrier().to_word());
        } else {
            self.top = frame;
        }
    }

    /// Pops frames until [`Stack::above_newest`] has this height, which it would come to.
    pub fn pop_to(&mut self, height: usize) {
        let above = self.at(height);
        if above > self.newest_barrier {
            self.top = above;
        } else {
            self.top = self.newest_barrier.up(SystemFrame::Barrier.size());
            self.newest_barrier.set_word(Barrier::LINK, above.to_word());
        }
    }

    /// Pops the frame that `peek` gave, of this size, and makes it the running one: in place, or as a copy if frozen.
    #[inline(always)]
    pub fn resume(&mut self, frame: Frame, size: usize) {
        self.pop(frame);
        if self.top != frame {
            self.top.copy_from(frame, size - 1);
        }
    }
}
