//! Spaces: runs of words that are filled from the start.

use super::{Header, Object};
use memmap2::{MmapMut, MmapOptions};
use std::mem::MaybeUninit;

pub(crate) const WORD: usize = size_of::<u64>();

/// The system refused more memory, or a limit on it was reached.
#[derive(Debug)]
pub(crate) struct OutOfMemory;

/// Owns a run of words. A large one is mapped, so its pages cost nothing until they are touched.
pub(crate) struct Memory {
    start: usize,
    words: usize,
    _owner: Result<MmapMut, Vec<MaybeUninit<u64>>>,
}

impl Memory {
    /// The most words that come from the allocator.
    pub const SMALL: usize = 1 << 16;
    /// The first bytes of a mapping get small pages, so that a short run touches little memory.
    const SMALL_PAGES: usize = 1 << 18;

    pub fn new(words: usize) -> Result<Memory, OutOfMemory> {
        if words <= Memory::SMALL {
            return Ok(Memory::allocated(words));
        }
        let bytes = words.checked_mul(WORD).ok_or(OutOfMemory)?;
        let mut mapping = MmapOptions::new().len(bytes).no_reserve_swap().map_anon().map_err(|_| OutOfMemory)?;
        crate::platform::prefer_huge_pages(&mapping, Memory::SMALL_PAGES..bytes);
        Ok(Memory { start: mapping.as_mut_ptr().expose_provenance(), words, _owner: Ok(mapping) })
    }

    /// A block from the allocator, which deals with a lack of memory as it does for any other.
    pub fn allocated(words: usize) -> Memory {
        let mut block = Vec::<MaybeUninit<u64>>::with_capacity(words);
        Memory { start: block.as_mut_ptr().expose_provenance(), words, _owner: Err(block) }
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn words(&self) -> usize {
        self.words
    }

    /// An empty space over `words` words from word `first` on.
    pub fn space(&self, first: usize, words: usize) -> Space {
        assert!(first + words <= self.words);
        let start = self.start + first * WORD;
        Space { start, next: Bump(start), bytes: words * WORD }
    }
}

/// The address of the first free word of a space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(crate) struct Bump(usize);

impl Bump {
    /// The first free word after an object with this many words after its header.
    #[inline(always)]
    pub fn after(self, size: usize) -> Bump {
        Bump(self.0 + (size + 1) * WORD)
    }

    /// Starts an object here. The caller has compared [`Bump::after`] with the end of the space.
    #[inline(always)]
    pub fn place(self, header: Header) -> Object {
        let object = Object::at(self.0);
        object.set_header(header);
        object
    }

    /// The object that was placed here.
    #[inline(always)]
    pub fn object(self) -> Object {
        Object::at(self.0)
    }
}

/// A part of some [`Memory`], which must outlive it.
#[derive(Clone, Copy)]
pub(crate) struct Space {
    pub start: usize,
    pub bytes: usize,
    pub next: Bump,
}

impl Space {
    #[inline(always)]
    pub fn contains(&self, address: usize) -> bool {
        address.wrapping_sub(self.start) < self.bytes
    }

    /// The place this many words from the start.
    pub fn offset(&self, words: usize) -> Bump {
        Bump(self.start + words * WORD)
    }

    pub fn used(&self) -> usize {
        (self.next.0 - self.start) / WORD
    }

    pub fn clear(&mut self) {
        self.next = Bump(self.start);
    }

    /// Starts an object, if there is room for it.
    #[inline(always)]
    pub fn try_place(&mut self, header: Header) -> Option<Object> {
        let (here, after) = (self.next, self.next.after(header.size()));
        (after.0 - self.start <= self.bytes).then(|| {
            self.next = after;
            here.place(header)
        })
    }

    /// The objects, oldest first. None of them may have been forwarded.
    pub fn objects(&self) -> impl Iterator<Item = Object> + use<> {
        let (mut at, end) = (self.offset(0), self.next);
        std::iter::from_fn(move || {
            let object = (at < end).then(|| at.object())?;
            at = at.after(object.header().size());
            Some(object)
        })
    }

    /// Overwrites what the space holds, so that a pointer which was left behind cannot seem to work.
    pub fn poison(&self) {
        for word in 0..self.used() {
            self.offset(word).place(Header::forwarding(crate::value::Value::from_bits(0xdead_0000_0000_0000)));
        }
    }
}
