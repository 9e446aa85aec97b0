//! What one round of simplification leaves for the next.

use super::Stage;
use super::lineage::Lineage;
use super::occurrence::Occurrences;
use crate::outline::{Outlines, Revision};
use rustc_hash::FxHashMap;

/// How much more code all rounds together may copy. See Note [Inlining stops].
#[derive(Default)]
pub(super) struct Budget {
    pub inlining: usize,
    pub copying: usize,
}

/// Digests of what a function's callees had to offer. Equal ones may hide a rewrite, and no more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Offers {
    pub for_inlining: u64,
    pub for_copying: u64,
}

/// The state in which nothing more was found to do in a function.
#[derive(Clone, Copy)]
pub(super) struct Settled {
    pub stage: Stage,
    pub offers: Offers,
    /// Whether the effects and the occurrences have been forgotten since.
    pub is_forgotten: bool,
}

/// What a round must do with a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Due {
    Nothing,
    /// Analyse it and move its `let`s, and walk it only if that finds something.
    Review,
    Walk,
}

#[derive(Default)]
pub struct Memory {
    pub(super) budget: Budget,
    pub(super) lineage: Lineage,
    pub(super) occurrences: Occurrences,
    pub(super) settled: FxHashMap<Revision, Settled>,
}

impl Memory {
    pub fn new(outlines: &Outlines) -> Memory {
        let size: usize = outlines.iter().map(|(_, outline)| outline.size).sum();
        Memory { budget: Budget { inlining: 50_000 + 40 * size, copying: 20_000 + 8 * size }, ..Memory::default() }
    }

    /// The variables have new numbers.
    pub fn forget_variables(&mut self) {
        self.occurrences.clear();
        self.settled.values_mut().for_each(|settled| settled.is_forgotten = true);
    }

    pub(super) fn due(&self, revision: Revision, stage: Stage, offers: Offers) -> Due {
        let Some(settled) = self.settled.get(&revision) else { return Due::Walk };
        let has_new_rules = settled.stage != stage && (settled.stage == Stage::Dictionaries || stage == Stage::Last);
        let has_new_offers = settled.offers.for_inlining != offers.for_inlining
            || (stage.specializes() && settled.offers.for_copying != offers.for_copying);
        match () {
            _ if has_new_rules || has_new_offers => Due::Walk,
            _ if settled.is_forgotten || (stage == Stage::Fusion && settled.stage != stage) => Due::Review,
            _ => Due::Nothing,
        }
    }
}
