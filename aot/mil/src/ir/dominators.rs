//! Which blocks lie on every path to which others.

use super::{BlockId, Function};

/// The dominator tree of a compact function.
pub(crate) struct Dominators {
    /// For each block, its position in [`Dominators::preorder`], and how many blocks it dominates.
    spans: Vec<(u32, u32)>,
}

impl Dominators {
    /// The iteration of Cooper, Harvey and Kennedy. Blocks are numbered in reverse postorder, as it needs them.
    pub fn of(function: &Function) -> Dominators {
        const UNKNOWN: usize = usize::MAX;
        let (predecessors, count) = (function.predecessors(), function.blocks.len());
        let mut parents = vec![UNKNOWN; count];
        parents[0] = 0;
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for block in 1..count {
                let reached = predecessors[block].iter().map(|it| it.index()).filter(|&it| parents[it] != UNKNOWN);
                // The latest come first, so that a chain of them is climbed only once.
                let common = reached.rev().reduce(|mut left, mut right| {
                    while left != right {
                        if left > right { left = parents[left] } else { right = parents[right] }
                    }
                    left
                });
                let common = common.unwrap_or(0);
                has_changed |= std::mem::replace(&mut parents[block], common) != common;
            }
        }
        let mut spans = vec![(0, 1); count];
        for block in (1..count).rev() {
            spans[parents[block]].1 += spans[block].1;
        }
        let mut next_child = vec![1; count];
        for block in 1..count {
            spans[block].0 = next_child[parents[block]];
            next_child[parents[block]] += spans[block].1;
            next_child[block] = spans[block].0 + 1;
        }
        Dominators { spans }
    }

    /// Each block dominates itself.
    pub fn dominates(&self, upper: BlockId, lower: BlockId) -> bool {
        let (start, size) = self.spans[upper.index()];
        (start..start + size).contains(&self.spans[lower.index()].0)
    }

    /// The blocks, each followed by all those that it dominates.
    pub fn preorder(&self) -> Vec<BlockId> {
        let mut order = vec![BlockId::ENTRY; self.spans.len()];
        (0..).zip(&self.spans).for_each(|(block, &(position, _))| order[position as usize] = BlockId(block));
        order
    }
}
