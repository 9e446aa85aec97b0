//! Paths: a branch's left and right turns from the root, and the shard that it falls to.
//!
//! The choices met along a path do not depend on what other branches have evaluated. So a path names the same branch in
//! every thread and on every computer that runs the same artifact.

use std::cell::Cell;
use std::sync::Arc;

thread_local! {
    static LIVE_TURNS: Cell<usize> = const { Cell::new(0) };
}

/// The turns that this thread has made and not dropped. It means nothing where threads steal paths from each other.
pub(super) fn live_turns() -> usize {
    LIVE_TURNS.get()
}

/// Paths share their beginnings.
#[derive(Clone, Default)]
pub(crate) struct Path(Option<Arc<Turn>>);

struct Turn {
    before: Path,
    right: bool,
    length: usize,
    lefts: u32,
    hash: u64,
    /// Whether the path lies in a subtree that one shard has to itself.
    assigned: bool,
}

/// A long path must not be dropped by recursion.
impl Drop for Turn {
    fn drop(&mut self) {
        LIVE_TURNS.set(LIVE_TURNS.get().saturating_sub(1));
        let mut next = self.before.0.take();
        while let Some(mut turn) = next.and_then(Arc::into_inner) {
            next = turn.before.0.take();
        }
    }
}

/// The part of a search that one machine does.
///
/// All parts walk the top of the tree. Below that, each left turn leads into a subtree that one part has to itself. Right
/// turns stay shared, since the alternatives of `anyOf` and of narrowing hang from one long chain of them.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub index: u64,
    pub count: u64,
    /// The length of the paths that all parts walk.
    pub top: usize,
}

impl Share {
    pub const WHOLE: Share = Share { index: 0, count: 1, top: 0 };
    /// Beyond this length even right turns are shared no longer, since a shared path takes memory.
    pub const LONGEST: usize = 100_000;

    /// A top with at least a hundred subtrees for each of this many parts, if the tree has them.
    pub fn top_for(parts: u64) -> usize {
        parts.next_power_of_two().ilog2() as usize + 7
    }

    /// Whether an answer at the end of this path is this part's to give.
    pub fn has(self, path: &Path) -> bool {
        path.0.as_ref().map_or(0, |turn| turn.hash % self.count) == self.index
    }

    /// Whether these turns from the root stay out of the subtrees of other parts.
    pub fn reaches(self, mut turns: impl Iterator<Item = bool>) -> bool {
        turns.try_fold(Path::default(), |path, right| path.then(right, self)).is_some()
    }

    /// Whether nothing below this path belongs to another part.
    pub fn has_all_of(self, path: &Path) -> bool {
        self.count == 1 || path.0.as_ref().is_some_and(|turn| turn.assigned)
    }
}

impl Path {
    pub fn length(&self) -> usize {
        self.0.as_ref().map_or(0, |turn| turn.length)
    }

    /// How many of its turns go left.
    pub fn lefts(&self) -> usize {
        self.0.as_ref().map_or(0, |turn| turn.lefts as usize)
    }

    /// The last turn, and the path before it.
    pub fn last(&self) -> Option<(bool, &Path)> {
        self.0.as_ref().map(|turn| (turn.right, &turn.before))
    }

    /// Whether the two are one object. Equal paths that were made apart are not.
    pub fn is(&self, other: &Path) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    /// The path with one more turn, unless that leads into another part's subtree.
    pub fn then(&self, right: bool, share: Share) -> Option<Path> {
        let (length, inherited) = (self.length() + 1, self.0.as_ref().filter(|turn| turn.assigned));
        let hash = inherited.map_or_else(|| mix(self.0.as_ref().map_or(0, |turn| turn.hash), right), |turn| turn.hash);
        let assigned = inherited.is_some() || length > if right { Share::LONGEST } else { share.top };
        let lefts = (self.lefts() as u32).saturating_add(u32::from(!right));
        LIVE_TURNS.set(LIVE_TURNS.get() + 1);
        let path = Path(Some(Arc::new(Turn { before: self.clone(), right, length, lefts, hash, assigned })));
        (!assigned || share.has(&path)).then_some(path)
    }
}

/// Shards on different computers must agree on this, so it is spelled out.
fn mix(hash: u64, right: bool) -> u64 {
    let mut mixed = hash.wrapping_add(if right { 0x6a09_e667_f3bc_c909 } else { 0xbb67_ae85_84ca_a73b });
    for _ in 0..2 {
        mixed = (mixed ^ mixed >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    mixed ^ mixed >> 29
}
