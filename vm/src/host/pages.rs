//! Blocks of memory for heaps and stacks.

use std::mem::MaybeUninit;
use std::ops::Range;

/// Gives a block of so many words, unless there is no room. Its pages should cost nothing until they are touched.
pub type PageSource = fn(usize) -> Option<Pages>;

/// Owns a run of words, which never moves.
pub struct Pages {
    start: usize,
    words: usize,
    owner: Owner,
}

#[allow(dead_code, reason = "it is kept to be dropped")]
enum Owner {
    Mapped(memmap2::MmapMut),
    Allocated(Vec<MaybeUninit<u64>>),
}

impl Pages {
    /// A block from Rust's allocator, unless that has no room. It is a [`PageSource`] for any host.
    pub fn allocate(words: usize) -> Option<Pages> {
        let mut block = Vec::new();
        block.try_reserve_exact(words).ok()?;
        Some(Pages::in_vector(block, words))
    }

    /// A block that cannot be done without. The allocator deals with a lack of memory as it does for any other.
    pub(crate) fn small(words: usize) -> Pages {
        Pages::in_vector(Vec::with_capacity(words), words)
    }

    fn in_vector(mut block: Vec<MaybeUninit<u64>>, words: usize) -> Pages {
        Pages { start: block.as_mut_ptr().expose_provenance(), words, owner: Owner::Allocated(block) }
    }

    pub(super) fn mapped(mut mapping: memmap2::MmapMut) -> Pages {
        let (start, words) = (mapping.as_mut_ptr().expose_provenance(), mapping.len() / size_of::<u64>());
        Pages { start, words, owner: Owner::Mapped(mapping) }
    }

    /// Lets the system have the memory of these words back, if it can take it. They may then hold anything.
    pub(crate) fn give_back(&mut self, words: Range<usize>) {
        match &self.owner {
            #[cfg(unix)]
            Owner::Mapped(mapping) => {
                const WORD: usize = size_of::<u64>();
                // A multiple of every size of page, so that no other word shares a page with these, and no huge page is split.
                const PIECE: usize = 1 << 21;
                let start = (self.start + words.start * WORD).next_multiple_of(PIECE) - self.start;
                let end = ((self.start + words.end.min(self.words) * WORD) / PIECE * PIECE).saturating_sub(self.start);
                if start < end {
                    // SAFETY: the range is inside the mapping, and no reference points into that.
                    let _ = unsafe {
                        mapping.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, start, end - start)
                    };
                }
            }
            _ => _ = words,
        }
    }

    pub(crate) fn start(&self) -> usize {
        self.start
    }

    pub(crate) fn words(&self) -> usize {
        self.words
    }
}
