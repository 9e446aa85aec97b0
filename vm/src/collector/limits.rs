//! The limits on memory, and those that hold where the user has set none.
//!
//! To ask the host for the size of its memory takes time, so a run asks only once it has grown.

use crate::host::Host;
use crate::memory::WORD;

const UNKNOWN_MEMORY: u64 = 8 << 30;
const MOST_DEFAULT_STACK: u64 = 1 << 30;
/// The addresses that the process needs for itself, and that each job needs for its young spaces.
const PROCESS_ADDRESSES: u64 = 32 << 20;
const JOB_ADDRESSES: u64 = 50 << 20;
/// A stack, a table or a result of this many words is not worth asking for.
pub(crate) const FEW_WORDS: usize = 1 << 16;
const MODEST_STACK_WORDS: usize = 1 << 20;

fn words(bytes: u64) -> usize {
    usize::try_from(bytes).unwrap_or(usize::MAX) / WORD
}

/// How large the heap of one job may grow, in words.
#[derive(Clone, Copy)]
pub(super) struct HeapLimit {
    pub old: usize,
    /// For what is made in one piece, which the collector then copies, or outside the heap.
    pub piece: usize,
}

impl HeapLimit {
    /// If these bytes hold the heaps of all jobs. A part is left for the collector's bitmap.
    pub fn share(bytes: u64, jobs: usize) -> HeapLimit {
        let share = words(bytes) / jobs;
        HeapLimit { old: share - share / 32, piece: share / 2 }
    }

    /// Memory is shared with other processes, but a limit on addresses is this one's own. Under that an old space cannot
    /// be mapped ahead, so it grows by moving, and needs room for its copy.
    pub fn by_default(jobs: usize, host: &dyn Host) -> HeapLimit {
        let of_memory = HeapLimit::share(host.memory_size().unwrap_or(UNKNOWN_MEMORY) / 2, jobs);
        let Some(limit) = host.address_limit() else { return of_memory };
        let addresses = limit.saturating_sub(PROCESS_ADDRESSES + JOB_ADDRESSES * jobs as u64).max(limit / 4);
        let half = HeapLimit::share(addresses, jobs).piece;
        HeapLimit { old: of_memory.old.min(half), piece: of_memory.piece.min(half) }
    }
}

/// The bytes for the stack of one job.
fn default_stack(memory: Option<u64>, addresses: Option<u64>, jobs: usize) -> u64 {
    let shares = [memory.map(|bytes| bytes / 3), addresses.map(|bytes| bytes / 2)];
    shares.into_iter().flatten().map(|bytes| bytes / jobs.max(1) as u64).fold(MOST_DEFAULT_STACK, u64::min)
}

/// How large the stacks of one job may grow.
pub(crate) struct StackLimit {
    /// In words, once it is known.
    words: Option<usize>,
    jobs: usize,
}

impl StackLimit {
    pub fn new(max_stack: Option<u64>, jobs: usize) -> StackLimit {
        StackLimit { words: max_stack.map(words), jobs }
    }

    /// The most words that the stacks of a search and of those around it may hold. It may be less than the limit, but only if it
    /// is more than what is `needed`.
    #[inline]
    pub fn most_words(&mut self, needed: usize, host: &dyn Host) -> usize {
        match self.words {
            Some(limit) => limit,
            None if needed < MODEST_STACK_WORDS => MODEST_STACK_WORDS,
            None => *self.words.insert(words(default_stack(host.memory_size(), host.address_limit(), self.jobs))),
        }
    }

    /// The words to map for a stack that has become large. They cost nothing until they are touched, unless addresses are scarce.
    pub fn reservation(&self, host: &dyn Host) -> usize {
        if host.address_limit().is_some() { 0 } else { self.words.unwrap_or(words(MOST_DEFAULT_STACK)) }
    }
}

#[cfg(test)]
mod tests {
    use super::default_stack;

    #[test]
    fn the_default_stack_shrinks_with_the_memory() {
        assert_eq!(default_stack(None, None, 1), 1 << 30);
        assert_eq!(default_stack(Some(16 << 30), None, 4), 1 << 30);
        assert_eq!(default_stack(Some(600 << 20), None, 1), 200 << 20);
        assert_eq!(default_stack(Some(600 << 20), None, 2), 100 << 20);
        assert_eq!(default_stack(Some(16 << 30), Some(300 << 20), 1), 150 << 20);
    }
}
