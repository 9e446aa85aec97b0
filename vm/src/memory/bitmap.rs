//! Which words of a space are alive, and where they go when the space is compacted.

use super::{Header, Kind, Object, Space, Value, WORD};

const BLOCK: usize = u64::BITS as usize;

/// A bit for each word that a space had in use when the bitmap was made. All the words of a live object are marked.
pub(crate) struct Bitmap {
    start: usize,
    bytes: usize,
    /// There is a clear bit after the last word.
    blocks: Vec<u64>,
    /// How many words are marked.
    pub live: usize,
}

impl Bitmap {
    pub fn of(space: &Space) -> Bitmap {
        Bitmap { start: space.start, bytes: space.used() * WORD, blocks: vec![0; space.used() / BLOCK + 1], live: 0 }
    }

    /// One that covers no word.
    pub fn none() -> Bitmap {
        Bitmap { start: 0, bytes: 0, blocks: Vec::new(), live: 0 }
    }

    /// How many words it covers.
    pub fn words(&self) -> usize {
        self.bytes / WORD
    }

    /// Whether it covers an object, and has no mark for it.
    #[inline(always)]
    pub fn lacks(&self, object: Object) -> bool {
        let offset = object.address().wrapping_sub(self.start);
        offset < self.bytes && self.blocks[offset / WORD / BLOCK] >> (offset / WORD % BLOCK) & 1 == 0
    }

    /// Marks an object that it lacks, with so many words after the header.
    #[inline(always)]
    pub fn mark(&mut self, object: Object, size: usize) {
        let first = (object.address() - self.start) / WORD;
        if first % BLOCK + size < BLOCK {
            self.blocks[first / BLOCK] |= u64::MAX >> (BLOCK - 1 - size) << (first % BLOCK);
        } else {
            self.set(first, first + size + 1);
        }
        self.live += size + 1;
    }

    #[inline(never)]
    fn set(&mut self, mut word: usize, end: usize) {
        while word < end {
            let count = (end - word).min(BLOCK - word % BLOCK);
            self.blocks[word / BLOCK] |= u64::MAX >> (BLOCK - count) << (word % BLOCK);
            word += count;
        }
    }

    /// Covers the words that the space has gained since, as live ones.
    pub fn add_newer(&mut self, space: &Space) {
        self.blocks.resize(space.used() / BLOCK + 1, 0);
        self.set(self.words(), space.used());
        self.live += space.used() - self.words();
        self.bytes = space.used() * WORD;
    }

    /// The first word from this one on that is marked or not as `is_live` says, or else the end.
    #[inline(always)]
    fn next(&self, word: usize, is_live: bool) -> usize {
        let flip = if is_live { 0 } else { u64::MAX };
        let mut block = word / BLOCK;
        let mut bits = (self.blocks[block] ^ flip) & u64::MAX << (word % BLOCK);
        while bits == 0 {
            block += 1;
            let Some(&next) = self.blocks.get(block) else { return self.words() };
            bits = next ^ flip;
        }
        block * BLOCK + bits.trailing_zeros() as usize
    }

    /// The runs of marked words, lowest first.
    #[cfg(feature = "profile")]
    pub fn runs(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let run_from = |word| {
            Some(self.next(word, true))
                .filter(|&start| start < self.words())
                .map(|start| start..self.next(start, false))
        };
        std::iter::successors(run_from(0), move |run| run_from(run.end))
    }

    /// # Safety
    /// An object starts at this word, or is about to.
    #[inline(always)]
    unsafe fn object(&self, word: usize) -> Object {
        // SAFETY: the caller's promise.
        unsafe { Object::at(self.start + word * WORD) }
    }

    /// Covers the dead words with objects that hold no values, so that the space can be walked as it is.
    pub fn fill_gaps(&self) {
        let mut gap = self.next(0, false);
        while gap < self.words() {
            let end = self.next(gap, true).min(gap.saturating_add(u32::MAX as usize));
            // SAFETY: nothing alive lies in the gap.
            unsafe { self.object(gap) }.set_header(Header::new(Kind::Bytes, 0, end - gap - 1, 0));
            gap = self.next(end, false);
        }
    }
}

/// Where each live object goes when all slide down to close the gaps.
pub(crate) struct Slide {
    bitmap: Bitmap,
    /// For each block of the bitmap, the live words before it.
    before: Vec<usize>,
    /// The address of the first gap, and the bytes from there to the end. Nothing below it moves.
    first_gap: usize,
    moving_bytes: usize,
}

impl Slide {
    pub fn new(bitmap: Bitmap) -> Slide {
        let counts = bitmap.blocks.iter().map(|bits| bits.count_ones() as usize);
        let before = counts.scan(0, |total, count| Some(std::mem::replace(total, *total + count))).collect();
        let dense = bitmap.next(0, false) * WORD;
        Slide { before, first_gap: bitmap.start + dense, moving_bytes: bitmap.bytes - dense, bitmap }
    }

    /// The value as it is once [`Slide::compact`] has run. It must be asked once for each place, and not read before then.
    #[inline(always)]
    pub fn moved(&self, value: Value) -> Value {
        if (value.bits() as usize).wrapping_sub(self.first_gap) >= self.moving_bytes || !value.is_pointer() {
            return value;
        }
        let word = (value.bits() as usize - self.bitmap.start) / WORD;
        let below = self.bitmap.blocks[word / BLOCK] & !(u64::MAX << (word % BLOCK));
        let place = self.before[word / BLOCK] + below.count_ones() as usize;
        Value(value.bits() - ((word - place) * WORD) as u64)
    }

    /// Moves the live objects of the space that the bitmap covers, and shows each to `visit` at its new place.
    #[inline(always)]
    pub fn compact(&self, space: &mut Space, mut visit: impl FnMut(Object, Header)) {
        assert!(space.start == self.bitmap.start && space.used() == self.bitmap.words());
        space.clear();
        let mut word = self.bitmap.next(0, true);
        while word < self.bitmap.words() {
            // SAFETY: whole objects are marked, so one starts at the first live word after another.
            let object = unsafe { self.bitmap.object(word) };
            let (header, size) = (object.header(), object.header().size());
            // SAFETY: the copy starts no later than the object, and words are copied lowest first.
            visit(unsafe { space.add_copy(object, header, size) }, header);
            word = self.bitmap.next(word + size + 1, true);
        }
    }
}
