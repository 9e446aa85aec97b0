//! The stack of a search. It grows upward, and holds no address of itself, so it can move.
//!
//! A frame is its registers. The word below them is its return word, whose site gives the size of the frame below.
//!
//! # Note [The slack]
//! A call compares only the start of the new frame with the limit. Above the limit there is room for the largest frame
//! of the program, the frame that it calls, a copy of the arguments, and a few frames of the machine's own.
//!
//! # Note [Frozen frames]
//! A choice point leaves the frames below it in place and pushes a barrier. The barrier's link is the height above the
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

    /// Copies words one at a time. Frames are short, and a call of `memcpy` would cost more than it saves.
    #[inline(always)]
    pub fn copy_from(self, source: Frame, words: usize) {
        for index in 0..words {
            // SAFETY: as in `word`. The read is volatile to keep the loop as it is.
            self.set_word(index, unsafe { source.0.add(index).read_volatile() });
        }
    }
}

/// One frame that is on no stack.
pub(crate) struct Scratch(Memory);

impl Scratch {
    pub fn new(words: usize) -> Result<Scratch, OutOfMemory> {
        Memory::new(words).map(Scratch)
    }

    #[inline(always)]
    pub fn frame(&self) -> Frame {
        Frame(ptr::with_exposed_provenance_mut(self.0.start()))
    }
}

pub(crate) struct Stack {
    /// Outside the handlers: the running frame, or where the next one goes.
    pub top: Frame,
    /// A frame may start here or below.
    pub limit: Frame,
    bottom: Frame,
    slack: usize,
    memory: Memory,
}

impl Stack {
    const FIRST_WORDS: usize = 256;
    /// The index of the link in a barrier's frame.
    const LINK: usize = 2;

    /// An empty stack for a program whose largest frame or list of arguments has this many words.
    pub fn new(largest_frame: usize) -> Result<Stack, OutOfMemory> {
        let mut stack = Stack::with_room(Stack::FIRST_WORDS, 4 * largest_frame + 32)?;
        stack.push(Own::Bottom, []);
        Ok(stack)
    }

    fn with_room(words: usize, slack: usize) -> Result<Stack, OutOfMemory> {
        let memory = Memory::new(words + slack)?;
        let bottom = Frame(ptr::with_exposed_provenance_mut(memory.start()));
        Ok(Stack { top: bottom, limit: bottom.up(words), bottom, slack, memory })
    }

    /// Moves to a larger block if a frame could not start `words` above the top. `kept` words above the top move too.
    pub fn make_room(&mut self, words: usize, kept: usize, most_words: usize) -> Result<(), OutOfMemory> {
        if self.top.up(words) <= self.limit {
            return Ok(());
        }
        let (height, needed) = (self.height(), self.height() + words);
        if needed > most_words {
            return Err(OutOfMemory);
        }
        // A mapped block costs only what is touched, so the first one is as large as the stack may ever be.
        let doubled = (2 * needed).min(most_words);
        let mut grown = match 4 * needed + self.slack {
            ..=Memory::SMALL => Stack::with_room((4 * needed).min(most_words), self.slack)?,
            _ => Stack::with_room(most_words, self.slack).or_else(|_| Stack::with_room(doubled, self.slack))?,
        };
        grown.bottom.copy_from(self.bottom, (height + kept).min(self.memory.words()));
        grown.top = grown.at(height);
        *self = grown;
        Ok(())
    }

    #[inline(always)]
    pub fn at(&self, height: usize) -> Frame {
        self.bottom.up(height)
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

    /// Pushes a barrier that holds these two values.
    #[inline(always)]
    pub fn freeze(&mut self, held: Value, ready: Value) {
        let link = self.link_to(self.top);
        self.push(Own::Barrier, [held, ready, link]);
    }

    #[inline(always)]
    fn link_to(&self, frame: Frame) -> Value {
        if frame.return_word().is(Own::Barrier) {
            frame.down(Own::Barrier.size()).word(Stack::LINK)
        } else {
            Value::from_bits(self.height_of(frame) as u64)
        }
    }

    /// The place above the frame that `frame` returns to, which is a frozen one if a barrier comes between.
    #[inline(always)]
    pub fn past_barrier(&self, frame: Frame) -> Frame {
        if frame.return_word().is(Own::Barrier) { self.at(self.link_to(frame).bits() as usize) } else { frame }
    }

    /// The return word of the newest waiting frame, frozen or not, and that frame.
    #[inline(always)]
    pub fn peek(&self) -> (ReturnWord, Frame) {
        let above = self.past_barrier(self.top);
        (above.return_word(), above.below())
    }

    /// Pops the frame that `peek` gave. Its words stay as they are until the next push.
    #[inline(always)]
    pub fn pop(&mut self, frame: Frame) {
        if self.top.return_word().is(Own::Barrier) {
            self.top.down(Own::Barrier.size()).set_word(Stack::LINK, self.link_to(frame));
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

    /// The frames that `above` will return through, newest first, each with its return word.
    pub fn continuation(&self, mut above: Frame) -> impl Iterator<Item = (ReturnWord, Frame)> {
        std::iter::from_fn(move || {
            let real = self.past_barrier(above);
            above = real.below();
            Some((real.return_word(), above)).filter(|(word, _)| !word.is(Own::Bottom))
        })
    }
}
