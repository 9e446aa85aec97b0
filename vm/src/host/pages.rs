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
        const WORD: usize = size_of::<u64>();
        // A multiple of every size of page, so that no other word shares a page with these, and no huge page is split.
        const PIECE: usize = 1 << 21;
        let Owner::Mapped(mapping) = &mut self.owner else { return };
        let start = (self.start + words.start * WORD).next_multiple_of(PIECE) - self.start;
        let end = ((self.start + words.end.min(self.words) * WORD) / PIECE * PIECE).saturating_sub(self.start);
        if start < end {
            discard(mapping, start..end);
        }
    }

    pub(crate) fn start(&self) -> usize {
        self.start
    }

    pub(crate) fn words(&self) -> usize {
        self.words
    }
}

/// The bytes are whole pages of the mapping.
fn discard(mapping: &mut memmap2::MmapMut, bytes: Range<usize>) {
    cfg_select! {
        unix => {
            use memmap2::UncheckedAdvice;
            // Apple's systems keep the pages that are only said not to be needed.
            let advice = cfg_select! {
                target_vendor = "apple" => UncheckedAdvice::Free,
                _ => UncheckedAdvice::DontNeed,
            };
            // SAFETY: the range is inside the mapping, and no reference points into that.
            let _ = unsafe { mapping.unchecked_advise_range(advice, bytes.start, bytes.len()) };
        }
        windows => {
            use windows_sys::Win32::System::Memory::{MEM_RESET, PAGE_READWRITE, VirtualAlloc, VirtualUnlock};
            let start = mapping.as_mut_ptr().wrapping_add(bytes.start).cast();
            // SAFETY: the range is inside the mapping, and no reference points into that. It stays readable and writable.
            unsafe {
                VirtualAlloc(start, bytes.len(), MEM_RESET, PAGE_READWRITE);
                // Pages that are not locked leave the working set.
                VirtualUnlock(start, bytes.len());
            }
        }
        _ => {
            let _ = (mapping, bytes);
        }
    }
}
