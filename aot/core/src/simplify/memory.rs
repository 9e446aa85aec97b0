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
    /// How much of either may be larger copies in code that does input or output. Most of a large program can be such code, which
    /// would then grow several times over, and yet wait for the system as long as before.
    pub for_io: usize,
}

/// A digest of what a function's callees had to offer. Equal ones may hide a rewrite, and no more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Offers(pub u64);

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
    /// Move its `let`s and fuse, and walk it only if that finds something.
    Rearrange,
    /// The same, after analysing it.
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
        let budget = Budget { inlining: 50_000 + 8 * size, copying: 20_000 + 8 * size, for_io: 5_000 + size / 8 };
        Memory { budget, ..Memory::default() }
    }

    /// The variables have new numbers.
    pub fn forget_variables(&mut self) {
        self.occurrences.clear();
        self.settled.values_mut().for_each(|settled| settled.is_forgotten = true);
    }

    pub(super) fn due(&self, revision: Revision, may_rebuild: bool, stage: Stage, offers: Offers) -> Due {
        let Some(settled) = self.settled.get(&revision) else { return Due::Walk };
        let has_new_rules =
            settled.stage != stage && (settled.stage == Stage::Dictionaries || (stage.reuses_boxes() && may_rebuild));
        match () {
            _ if has_new_rules || settled.offers != offers => Due::Walk,
            _ if settled.is_forgotten => Due::Review,
            _ if stage == Stage::Fusion => Due::Rearrange,
            _ => Due::Nothing,
        }
    }
}
