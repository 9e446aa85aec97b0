//! The stack of a search. It grows upward. Only its barriers hold addresses in it, so it can move.
//!
//! A frame is its registers. The word below them is its return word, whose site gives the size of the frame below.
//!
//! # Note [The slack]
//! A call compares only the start of the new frame with the limit. Above the limit there is room for the largest frame
//! of the program, the frame that it calls, a copy of the arguments, and a few frames of the machine's own.
//!
//! # Note [Frozen frames]
//! A choice point leaves the frames below it in place and pushes a barrier. The barrier's link is the place above the
//! newest frozen frame that has not been returned to. Popping a frame through the barrier only moves the link.

use crate::code::{Own, ReturnWord};
use crate::heap::{Memory, Object, OutOfMemory, WORD};
use crate::value::Value;
use std::ptr;
use tadka_format::Register;

/// The address of register 0 of a frame, on a stack or in a waiting thread. See Note [The slack].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(crate) struct Frame(*mut Value);

impl Frame {
    /// The words of an object from this index on, where they hold frames.
    pub fn within(object: Object, index: usize) -> Frame {
        Frame(ptr::with_exposed_provenance_mut(object.address() + (index + 1) * WORD))
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        self.0.addr()
    }

    #[inline(always)]
    pub fn word(self, index: usize) -> Value {
        // SAFETY: the verifier keeps each register inside its frame, and the slack keeps the frame inside the stack.
        unsafe { self.0.add(index).read() }
    }

    #[inline(always)]
    pub fn set_word(self, index: usize, value: Value) {
        // SAFETY: as in `word`.
        unsafe { self.0.add(index).write(value) }
    }

    #[inline(always)]
    pub fn get(self, register: Register) -> Value {
        self.word(register.0.into())
    }

    #[inline(always)]
    pub fn set(self, register: Register, value: Value) {
        self.set_word(register.0.into(), value);
    }

    #[inline(always)]
    pub fn up(self, words: usize) -> Frame {
        Frame(self.0.wrapping_add(words))
    }

    #[inline(always)]
    pub fn down(self, words: usize) -> Frame {
        Frame(self.0.wrapping_sub(words))
    }

    #[inline(always)]
    pub fn return_word(self) -> ReturnWord {
        ReturnWord::from_bits(self.down(1).word(0).bits())
    }

    #[inline(always)]
    pub fn set_return_word(self, word: ReturnWord) {
        self.down(1).set_word(0, Value::from_bits(word.bits()));
    }

    /// Leaves this frame, of `size` words, waiting at `word`, and gives the frame above it.
    #[inline(always)]
    pub fn suspend(self, size: usize, word: ReturnWord) -> Frame {
        let above = self.up(size);
        above.set_return_word(word);
        above
    }

    /// Makes this one of the machine's own frames, and gives the frame above it.
    #[inline(always)]
    pub fn push<const N: usize>(self, own: Own, words: [Value; N]) -> Frame {
        debug_assert_eq!(N + 1, own.size());
        words.into_iter().enumerate().for_each(|(index, word)| self.set_word(index, word));
        self.suspend(N + 1, own.word())
    }

    /// The frame that this one returns to.
    #[inline(always)]
    pub fn below(self) -> Frame {
        self.down(self.return_word().pc().site().size.into())
    }

    /// Copies words one at a time. Frames are short, so a call of `memcpy` or an unrolled loop would cost more.
    #[inline(always)]
    pub fn copy_from(self, source: Frame, words: usize) {
        let mut index = 0;
        while index < words {
            self.set_word(index, source.word(index));
            index = opaque(index + 1);
        }
    }

    #[inline(always)]
    fn to_word(self) -> Value {
        Value::from_bits(self.0.expose_provenance() as u64)
    }

    #[inline(always)]
    fn from_word(word: Value) -> Frame {
        Frame(ptr::with_exposed_provenance_mut(word.bits() as usize))
    }
}

/// The number itself, but the optimizer cannot tell.
#[inline(always)]
fn opaque(mut number: usize) -> usize {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: the assembly is a comment.
    unsafe {
        std::arch::asm!("/* {0} */", inout(reg) number, options(pure, nomem, nostack, preserves_flags));
    }
    number
}

/// The frame of a choice point. Its values are on the stack, so the collector needs to know nothing else of it.
#[derive(Clone, Copy)]
pub(crate) struct Barrier(pub Frame);

impl Barrier {
    /// What the alternative needs.
    pub const HELD: usize = 0;
    /// The threads that were ready.
    pub const READY: usize = 1;
    pub const LINK: usize = 2;
    /// The barrier of the choice point before, or 0.
    pub const PREVIOUS: usize = 3;
    pub const ALTERNATIVE: usize = 4;

    /// The barrier whose return word lies just below `above`.
    #[inline(always)]
    fn under(above: Frame) -> Barrier {
        Barrier(above.down(Own::Barrier.size()))
    }

    #[inline(always)]
    fn link(self) -> Frame {
        Frame::from_word(self.0.word(Barrier::LINK))
    }
}

impl Frame {
    /// The place above the frame that this one returns to, which is a frozen one if a barrier comes between.
    #[inline(always)]
    fn past_barrier(self) -> Frame {
        if self.return_word().is(Own::Barrier) { Barrier::under(self).link() } else { self }
    }

    /// The frames that this one will return through, newest first, each with its return word.
    pub fn continuation(mut self) -> impl Iterator<Item = (ReturnWord, Frame)> {
        std::iter::from_fn(move || {
            let above = self.past_barrier();
            self = above.below();
            Some((above.return_word(), self)).filter(|(word, _)| !word.is(Own::Bottom))
        })
    }
}

/// One frame that is on no stack.
pub(crate) struct Scratch {
    pub start: Frame,
    _memory: Memory,
}

impl Scratch {
    pub fn new(words: usize) -> Result<Scratch, OutOfMemory> {
        Memory::new(words)
            .map(|memory| Scratch { start: Frame(ptr::with_exposed_provenance_mut(memory.start())), _memory: memory })
    }
}

pub(crate) struct Stack {
    /// Outside the handlers: the running frame, or where the next one goes.
    pub top: Frame,
    /// A frame may start here or below.
    pub limit: Frame,
    /// The barrier of the newest choice point, or 0.
    pub newest_barrier: Frame,
    bottom: Frame,
    slack: usize,
    memory: Memory,
}

impl Stack {
    const FIRST_WORDS: usize = 64;

    /// An empty stack for a program whose largest frame or list of arguments has this many words.
    pub fn new(largest_frame: usize) -> Result<Stack, OutOfMemory> {
        let mut stack = Stack::with_room(Stack::FIRST_WORDS, 4 * largest_frame + 64)?;
        stack.clear();
        Ok(stack)
    }

    pub fn clear(&mut self) {
        (self.top, self.newest_barrier) = (self.bottom, Frame(ptr::null_mut()));
        self.push(Own::Bottom, []);
    }

    /// Whether it has grown so much that it should not be kept for another search.
    pub fn is_large(&self) -> bool {
        self.memory.words() > self.slack + 64 * Stack::FIRST_WORDS
    }

    fn with_room(words: usize, slack: usize) -> Result<Stack, OutOfMemory> {
        let memory = Memory::new(words + slack)?;
        let bottom = Frame(ptr::with_exposed_provenance_mut(memory.start()));
        Ok(Stack {
            top: bottom,
            limit: bottom.up(words),
            newest_barrier: Frame(ptr::null_mut()),
            bottom,
            slack,
            memory,
        })
    }

    /// Moves to a larger block if a frame could not start `words` above the top. `kept` words above the top move too.
    /// A large block has the words of the `reservation`, if they can be had, so that the stack need not move again.
    pub fn make_room(
        &mut self,
        words: usize,
        kept: usize,
        most_words: usize,
        reservation: impl FnOnce() -> usize,
    ) -> Result<(), OutOfMemory> {
        if self.top.up(words) <= self.limit {
            return Ok(());
        }
        let (height, needed) = (self.height(), self.height() + words);
        if needed > most_words {
            return Err(OutOfMemory);
        }
        if needed + self.slack <= self.memory.words() {
            self.set_limit(most_words);
            return Ok(());
        }
        let block = |words: usize| Stack::with_room(words.min(most_words), self.slack);
        let mut grown = match 4 * needed + self.slack {
            ..=Memory::SMALL => block(4 * needed)?,
            _ => Stack::with_room(reservation().max((2 * needed).min(most_words)), self.slack)
                .or_else(|_| block(2 * needed))?,
        };
        grown.set_limit(most_words);
        grown.bottom.copy_from(self.bottom, (height + kept).min(self.memory.words()));
        let moved = |frame: Frame| if frame.0.is_null() { frame } else { grown.bottom.up(self.height_of(frame)) };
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
        self.limit = self.bottom.up(most_words.min(self.memory.words() - self.slack));
    }

    #[inline(always)]
    pub fn height_of(&self, frame: Frame) -> usize {
        (frame.address() - self.bottom.address()) / WORD
    }

    #[inline(always)]
    pub fn height(&self) -> usize {
        self.height_of(self.top)
    }

    #[inline(always)]
    pub fn push<const N: usize>(&mut self, own: Own, words: [Value; N]) {
        self.top = self.top.push(own, words);
    }

    /// Pushes a barrier.
    #[inline(always)]
    pub fn freeze(&mut self, held: Value, ready: Value, alternative: Value) {
        let (link, previous) = (self.top.past_barrier(), std::mem::replace(&mut self.newest_barrier, self.top));
        self.push(Own::Barrier, [held, ready, link.to_word(), previous.to_word(), alternative]);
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
            let barrier = (!next.0.is_null()).then_some(Barrier(next))?;
            next = Frame::from_word(next.word(Barrier::PREVIOUS));
            Some(barrier)
        })
    }

    /// The return word of the newest waiting frame, frozen or not, and that frame.
    #[inline(always)]
    pub fn peek(&self) -> (ReturnWord, Frame) {
        let above = self.top.past_barrier();
        (above.return_word(), above.below())
    }

    /// Pops the frame that `peek` gave. Its words stay as they are until the next push.
    #[inline(always)]
    pub fn pop(&mut self, frame: Frame) {
        if self.top.return_word().is(Own::Barrier) {
            Barrier::under(self.top).0.set_word(Barrier::LINK, frame.past_barrier().to_word());
        } else {
            self.top = frame;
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
