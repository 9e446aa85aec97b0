//! Moves the frames of a thread to the heap and back.
//!
//! # Note [Threads move in pieces]
//! In the heap a thread is a chain of short pieces, each of which starts with a frame that holds the piece before. Only the
//! newest piece comes back to the stack, and the next when a result reaches that frame. Otherwise `foldr (+) 0 xs` would take
//! n² steps where it waits for each element.
//!
//! Frozen frames stay on the stack too, where each branch would copy them again. So the return word above a frozen piece is
//! marked, and the piece serves for as long as the mark is there. See Note [Marks on return words].

use super::Store;
use crate::memory::{Frame, ReturnWord, Roots, SystemFrame, Thread, Value};
use rustc_hash::FxHashMap;

/// A piece ends above the first frame of the program that comes after this many words.
const PIECE_WORDS: usize = 32;

/// The pieces that were made of frozen frames, by the number of their search and the height of their mark.
#[derive(Default)]
pub(super) struct FrozenPieces(FxHashMap<(u32, usize), FrozenPiece>);

#[derive(Clone, Copy)]
struct FrozenPiece {
    /// The row of the roots that has it.
    row: usize,
    /// The height at which its thread starts.
    base: usize,
}

/// Whether the running thread's frames end above the one with this return word.
fn is_base(word: ReturnWord) -> bool {
    matches!(word.system_frame(), Some(SystemFrame::Caller | SystemFrame::Resume | SystemFrame::Stuck))
}

/// The words that a frame takes in a piece.
fn saved_size(word: ReturnWord) -> usize {
    if word.is(SystemFrame::End) { 0 } else { word.pc().site().size.into() }
}

/// How many of the frames below `top` go into one piece, their words, and whether the thread has more.
fn measure_piece(top: Frame) -> (usize, usize, bool) {
    let (mut count, mut words) = (0, 0);
    for (word, _) in top.continuation().take_while(|&(word, _)| !is_base(word)) {
        let is_full = match word.system_frame() {
            None => words >= PIECE_WORDS || (words > 0 && word.has(ReturnWord::SAVED)),
            Some(SystemFrame::Rest | SystemFrame::End) => false,
            Some(_) => words >= 2 * PIECE_WORDS,
        };
        if is_full {
            return (count, words, true);
        }
        (count, words) = (count + 1, words + saved_size(word));
    }
    (count, words, false)
}

impl Store<'_> {
    /// How many frames the running thread has, if they are few.
    pub fn frames_of_short_thread(&self) -> Option<usize> {
        let mut frames = self.search.stack.top.continuation().take_while(|&(word, _)| !is_base(word));
        frames.try_fold(0, |count, (word, _)| (count < PIECE_WORDS && !word.is(SystemFrame::Rest)).then_some(count + 1))
    }

    /// Pops all frames of the running thread, and gives its newest piece.
    pub(super) fn save_thread(&mut self, awaited: Value) -> Thread {
        let (thread, link) = self.save_piece(awaited);
        if let Some(link) = link {
            self.save_older_pieces(link);
        }
        thread
    }

    /// Pops the newest frames into a piece. If the thread has more, it also gives the place for the frame that holds them.
    #[inline(always)]
    fn save_piece(&mut self, awaited: Value) -> (Thread, Option<Frame>) {
        let (count, words, has_more) = measure_piece(self.search.stack.top);
        let words = words + if has_more { SystemFrame::Rest.size() } else { 0 };
        let piece = Thread::new(&mut self.heap, self.waits, awaited, words);
        let mut above = piece.frames().end;
        for _ in 0..count {
            let (word, frame) = self.search.stack.peek();
            if !word.is(SystemFrame::End) {
                above.set_return_word(word.unmarked());
                above = above.down(saved_size(word));
                above.copy_from(frame, saved_size(word) - 1);
            }
            self.search.stack.pop(frame);
        }
        (piece, has_more.then_some(piece.frames().start))
    }

    #[inline(never)]
    fn save_older_pieces(&mut self, first_link: Frame) {
        let (number, mut link, mut frozen) = (self.searches.running_number(), Some(first_link), Vec::new());
        while let Some(rest) = link {
            let above = self.search.stack.above_newest();
            let (word, height) = (above.return_word(), self.search.stack.height_of(above));
            let known = self.frozen_pieces.0.get(&(number, height)).filter(|_| word.has(ReturnWord::SAVED));
            if let Some(&FrozenPiece { row, base }) = known.filter(|known| self.roots.get(known.row) != Roots::UNSET) {
                rest.push(SystemFrame::Rest, [self.roots.get(row).into()]);
                self.search.stack.pop_to(base);
                break;
            }
            let is_frozen = above != self.search.stack.top;
            let (piece, next) = self.save_piece(Value::UNIT);
            if is_frozen && !word.is_system() {
                above.set_return_word(word.marked(ReturnWord::SAVED));
                frozen.push((height, piece.value()));
            }
            rest.push(SystemFrame::Rest, [piece.value().into()]);
            link = next;
        }
        let base = self.search.stack.height_of(self.search.stack.above_newest());
        for (height, piece) in frozen {
            let known = self.frozen_pieces.0.get(&(number, height));
            let row = known.map_or_else(|| self.roots.push(Roots::UNSET), |known| known.row);
            self.roots.set(row, piece);
            self.frozen_pieces.0.insert((number, height), FrozenPiece { row, base });
        }
    }

    /// Lets go of the pieces whose frozen frames have run since.
    pub fn drop_stale_pieces(&mut self) {
        for (&(number, height), piece) in &self.frozen_pieces.0 {
            let stack = &self.searches.records[number as usize].search.as_deref().unwrap_or(&self.search).stack;
            if height > stack.height() || !stack.at(height).return_word().has(ReturnWord::SAVED) {
                self.roots.values[piece.row] = Roots::UNSET;
            }
        }
    }

    /// Copies a piece to the stack, which has room for it.
    pub fn restore_piece(&mut self, piece: Thread) {
        let stack = &mut self.search.stack;
        stack.top.copy_from(piece.frames().start, piece.words());
        stack.top = stack.top.up(piece.words());
    }
}
