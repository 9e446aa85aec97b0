//! Frames. A frame is its registers. The word below them is its return word, whose site gives the size of the frame below.
//! See Note [What the accessors rest on].

use super::{Header, Object, ReturnWord, SystemFrame, Tag, Value, Word};
use crate::host::Pages;
use std::ptr;
use tadka_format::Register;

/// The address of register 0 of a frame, on a stack or in a waiting thread. See Note [The slack].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(crate) struct Frame(*mut u64);

impl Frame {
    pub(super) const NONE: Frame = Frame(ptr::null_mut());

    #[inline(always)]
    pub(super) fn at(start: *mut u64) -> Frame {
        Frame(start)
    }

    pub(super) fn start_of(pages: &Pages) -> Frame {
        Frame(ptr::with_exposed_provenance_mut(pages.start()))
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        self.0.addr()
    }

    #[inline(always)]
    pub fn word(self, index: usize) -> Word {
        // SAFETY: the verifier keeps each register inside its frame, and the slack keeps the frame inside the stack.
        Word::from_bits(unsafe { self.0.add(index).read() })
    }

    /// The same for a word that is a value.
    #[inline(always)]
    pub fn value(self, index: usize) -> Value {
        // SAFETY: the verifier, a live set or the layout of a system frame says that the word is a value.
        unsafe { self.word(index).assume_value() }
    }

    #[inline(always)]
    pub fn set_word(self, index: usize, word: impl Into<Word>) {
        // SAFETY: as in `word`.
        unsafe { self.0.add(index).write(word.into().bits()) }
    }

    /// The value in a register.
    #[inline(always)]
    pub fn get(self, register: Register) -> Value {
        self.value(register.0.into())
    }

    /// What a register holds, which may be a raw float.
    #[inline(always)]
    pub fn raw(self, register: Register) -> Word {
        self.word(register.0.into())
    }

    #[inline(always)]
    pub fn set(self, register: Register, word: impl Into<Word>) {
        self.set_word(register.0.into(), word);
    }

    /// Fills the first registers with the words of a closure or a thunk, from this index on. The caller has its header.
    #[inline(always)]
    pub fn load(self, object: Object, header: Header, first: usize) {
        self.copy_from(object.words().up(first), header.short_size() - first);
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
        ReturnWord(self.down(1).word(0).bits())
    }

    #[inline(always)]
    pub fn set_return_word(self, word: ReturnWord) {
        self.down(1).set_word(0, Word::from_bits(word.0));
    }

    /// Leaves this frame, of `size` words, waiting at `word`, and gives the frame above it.
    #[inline(always)]
    pub fn suspend(self, size: usize, word: ReturnWord) -> Frame {
        let above = self.up(size);
        above.set_return_word(word);
        above
    }

    /// Makes this a system frame, and gives the frame above it.
    #[inline(always)]
    pub fn push<const N: usize>(self, kind: SystemFrame, words: [Word; N]) -> Frame {
        debug_assert_eq!(N + 1, kind.size());
        for (index, word) in words.into_iter().enumerate() {
            self.set_word(index, word);
        }
        self.suspend(N + 1, kind.word())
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

    /// Copies so many words at once, whatever they hold.
    ///
    /// # Safety
    /// Each side lies inside one block, and nothing needs the words that are overwritten.
    #[inline(always)]
    pub(super) unsafe fn copy_block<const WORDS: usize>(self, source: Frame) {
        // SAFETY: the caller's promise.
        unsafe { ptr::copy(source.0, self.0, WORDS) }
    }

    #[inline(always)]
    pub(super) fn to_word(self) -> Word {
        Word::from_bits(self.0.expose_provenance() as u64)
    }

    #[inline(always)]
    pub(super) fn from_word(word: Word) -> Frame {
        Frame(ptr::with_exposed_provenance_mut(word.bits() as usize))
    }
}

/// The number itself, but the optimizer cannot tell.
#[inline(always)]
#[allow(unused_mut, reason = "only the assembly changes it")]
fn opaque(mut number: usize) -> usize {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: the assembly is a comment.
    unsafe {
        std::arch::asm!("/* {0} */", inout(reg) number, options(pure, nomem, nostack, preserves_flags));
    }
    number
}

/// The frame below a thunk that is being evaluated.
#[derive(Clone, Copy)]
pub(crate) struct Update(pub Frame);

impl Update {
    #[inline(always)]
    pub fn thunk(self) -> Object {
        // SAFETY: an update frame starts with a cell.
        unsafe { self.0.value(0).assume_tagged(Tag::Cell) }
    }

    /// The dependency level to go back to.
    #[inline(always)]
    pub fn saved_level(self) -> Word {
        self.0.word(1)
    }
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
    pub(super) fn under(above: Frame) -> Barrier {
        Barrier(above.down(SystemFrame::Barrier.size()))
    }

    #[inline(always)]
    fn link(self) -> Frame {
        Frame::from_word(self.0.word(Barrier::LINK))
    }
}

impl Frame {
    /// The place above the frame that this one returns to, which is a frozen one if a barrier comes between.
    #[inline(always)]
    pub(super) fn past_barrier(self) -> Frame {
        if self.return_word().is(SystemFrame::Barrier) { Barrier::under(self).link() } else { self }
    }

    /// The frames that this one will return through, newest first, each with its return word.
    pub fn continuation(mut self) -> impl Iterator<Item = (ReturnWord, Frame)> {
        std::iter::from_fn(move || {
            let above = self.past_barrier();
            self = above.below();
            Some((above.return_word(), self)).filter(|(word, _)| !word.is(SystemFrame::Bottom))
        })
    }
}

/// One frame that is on no stack.
pub(crate) struct Scratch {
    pub start: Frame,
    _pages: Pages,
}

impl Scratch {
    pub fn new(words: usize) -> Scratch {
        let pages = Pages::small(words);
        Scratch { start: Frame::start_of(&pages), _pages: pages }
    }
}
