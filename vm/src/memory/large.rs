//! The space for large blocks. Each has memory of its own, is old from the start, and is never copied.
//!
//! The bytes before the header of an array mark its *cards*, last to first. A minor collection scans only the marked ones.
//!
//! **Invariant:** a card that points to a young object is marked, and each marked card is listed once.

use super::space::block;
use super::{Header, Heap, Kind, Object, OutOfMemory, Value, WORD};
use crate::host::Pages;
use std::ops::Range;

/// The fewest words of a large block.
pub(super) const LEAST_LARGE: usize = 1 << 11;
/// So many words of new large blocks ask for a collection, as a full nursery does.
const MOST_UNCOUNTED: usize = 1 << 18;

/// The extra bits of a large block, and those of one that the major collection under way has reached.
const LARGE: u32 = 1;
const REACHED: u32 = 2;

impl Header {
    #[cfg(native_tier)]
    pub const LARGE_ARRAY: u32 = Header::low_for(Kind::Array, LARGE);

    #[inline(always)]
    pub fn is_large(self) -> bool {
        matches!(self.kind(), Kind::Array | Kind::Bytes) && self.extra() != 0
    }
}

/// A part of a large array.
#[derive(Clone, Copy)]
pub(crate) struct Card {
    array: Object,
    number: usize,
}

impl Card {
    /// It has 2 to this power of words.
    pub const SHIFT: u32 = 6;

    /// Those of a large block that hold these words. A raw block has none.
    pub fn covering(array: Object, words: Range<usize>) -> impl Iterator<Item = Card> {
        let has_any = array.header().is_large() && array.header().kind() == Kind::Array && !words.is_empty();
        let end = if has_any { words.end.min(array.header().size()).div_ceil(1 << Card::SHIFT) } else { 0 };
        (words.start >> Card::SHIFT..end).map(move |number| Card { array, number })
    }

    pub fn array(self) -> Object {
        self.array
    }

    pub fn words(self) -> Range<usize> {
        self.number << Card::SHIFT..((self.number + 1) << Card::SHIFT).min(self.array.header().size())
    }

    fn mark(self) -> *mut bool {
        std::ptr::with_exposed_provenance_mut(self.array.address() - 1 - self.number)
    }

    pub fn is_marked(self) -> bool {
        // SAFETY: a card is made only for a large array, before which each has a byte.
        unsafe { self.mark().read() }
    }

    pub fn set_marked(self, is_marked: bool) {
        // SAFETY: as in `is_marked`.
        unsafe { self.mark().write(is_marked) }
    }
}

#[derive(Default)]
pub(crate) struct LargeSpace {
    blocks: Vec<(Object, Pages)>,
    pub marked_cards: Vec<Card>,
    /// The words of all blocks, dead or alive.
    pub words: usize,
    /// Those that have been made since the last major collection, and since the last of any kind.
    pub recent_words: usize,
    pub uncounted_words: usize,
    pub uncounted_blocks: usize,
}

impl LargeSpace {
    pub fn blocks(&self) -> impl Iterator<Item = Object> {
        self.blocks.iter().map(|&(block, _)| block)
    }

    pub(super) fn note_writes(&mut self, array: Object, words: Range<usize>) {
        for card in Card::covering(array, words.clone()).filter(|card| !card.is_marked()) {
            let mut written = card.words().start.max(words.start)..card.words().end.min(words.end);
            if written.any(|index| array.get(index).is_pointer()) {
                card.set_marked(true);
                self.marked_cards.push(card);
            }
        }
    }

    /// Starts a collection. Gives the cards that were marked.
    pub fn take_cards(&mut self) -> Vec<Card> {
        (self.uncounted_words, self.uncounted_blocks) = (0, 0);
        self.marked_cards.iter().for_each(|card| card.set_marked(false));
        std::mem::take(&mut self.marked_cards)
    }

    /// Keeps a block through the major collection under way. Tells whether that is news.
    pub fn reach(block: Object) -> bool {
        let header = block.header();
        block.set_header(Header::new(header.kind(), REACHED, header.size(), 0));
        header.extra() != REACHED
    }

    /// Ends a major collection.
    pub fn sweep(&mut self) {
        self.blocks.retain(|(block, _)| block.header().extra() == REACHED);
        (self.words, self.recent_words) = (0, 0);
        for (block, _) in &self.blocks {
            block.set_header(Header::new(block.header().kind(), LARGE, block.header().size(), 0));
            self.words += 1 + block.header().size();
        }
    }
}

impl Heap {
    /// A block of at least one word, whose others the caller must set before the next poll.
    pub(super) fn allocate_large(&mut self, kind: Kind, size: usize) -> Result<Object, OutOfMemory> {
        if size > Heap::MOST_BLOCK {
            return Err(OutOfMemory);
        }
        let cards = if kind == Kind::Array { size.div_ceil(1 << Card::SHIFT) } else { 0 };
        let before = cards.div_ceil(WORD);
        let pages = block(size.checked_add(before + 1).ok_or(OutOfMemory)?, self.page_source)?;
        // SAFETY: the pages have room for the cards, the header and the words.
        let object = unsafe { Object::at(pages.start() + before * WORD) };
        object.set_header(Header::new(kind, LARGE, size, 0));
        object.set(size - 1, Value::UNIT);
        Card::covering(object, 0..size).for_each(|card| card.set_marked(false));
        let large = &mut self.large;
        large.blocks.push((object, pages));
        large.words += 1 + size;
        large.recent_words += 1 + size;
        large.uncounted_words += 1 + size;
        large.uncounted_blocks += 1;
        if large.uncounted_words > MOST_UNCOUNTED {
            self.request_collection();
        }
        Ok(object)
    }
}
