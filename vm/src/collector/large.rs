//! Keeps the large blocks that a collection reaches, and scans their cards.

use super::copy::Copier;
use crate::memory::{Card, LargeSpace, Object};

/// What a collection has found in the large space.
#[derive(Default)]
pub(super) struct LargeBlocks {
    unscanned: Vec<Object>,
    /// The words of those that a major collection has reached.
    pub words: usize,
    /// The cards that still point to young objects.
    pub marked_cards: Vec<Card>,
}

impl Copier<'_, '_> {
    pub fn keep_large(&mut self, block: Object) {
        if self.plan.major && LargeSpace::reach(block) {
            self.large.words += 1 + block.header().size();
            self.large.unscanned.push(block);
        }
    }

    /// Scans a block that has been reached, and tells whether there was one.
    pub fn scan_large_array(&mut self) -> bool {
        let Some(block) = self.large.unscanned.pop() else { return false };
        Card::covering(block, 0..block.header().size()).for_each(|card| self.scan_card(card));
        true
    }

    pub fn scan_card(&mut self, card: Card) {
        let (array, mut has_young) = (card.array(), false);
        for index in card.words().filter(|&index| array.get(index).is_pointer()) {
            let (moved, is_young) = self.root(array.get(index));
            array.set(index, moved);
            has_young |= is_young;
        }
        if has_young {
            card.set_marked(true);
            self.large.marked_cards.push(card);
        }
    }
}
