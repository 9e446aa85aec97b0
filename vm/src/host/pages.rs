//! Blocks of memory for heaps and stacks.

use std::mem::MaybeUninit;

/// Gives a block of so many words, unless there is no room. Its pages should cost nothing until they are touched.
pub type PageSource = fn(usize) -> Option<Pages>;

/// Owns a run of words, which never moves.
pub struct Pages {
    start: usize,
    words: usize,
    _owner: Owner,
}

#[expect(dead_code, reason = "it is kept only to be dropped")]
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
        Pages { start: block.as_mut_ptr().expose_provenance(), words, _owner: Owner::Allocated(block) }
    }

    pub(super) fn mapped(mut mapping: memmap2::MmapMut) -> Pages {
        let (start, words) = (mapping.as_mut_ptr().expose_provenance(), mapping.len() / size_of::<u64>());
        Pages { start, words, _owner: Owner::Mapped(mapping) }
    }

    pub(crate) fn start(&self) -> usize {
        self.start
    }

    pub(crate) fn words(&self) -> usize {
        self.words
    }
}
