//! A table from pairs of numbers to numbers, with a cache in front that a handler can read in a few instructions.

use rustc_hash::FxHashMap;

const CACHE_BITS: u32 = 13;

/// The first number of a key is never 0.
pub(super) struct Memo {
    recent: Box<[(u64, u32); 1 << CACHE_BITS]>,
    all: FxHashMap<u64, u32>,
    /// The look-ups that have gone past the cache.
    pub misses: u64,
}

#[inline(always)]
fn key_and_row((first, second): (u32, u32)) -> (u64, usize) {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let key = u64::from(second) << u32::BITS | u64::from(first);
    (key, (key.wrapping_mul(GOLDEN_RATIO) >> (u64::BITS - CACHE_BITS)) as usize)
}

impl Memo {
    pub fn new() -> Memo {
        Memo { recent: Box::new([(0, 0); 1 << CACHE_BITS]), all: FxHashMap::default(), misses: 0 }
    }

    pub fn clear(&mut self) {
        self.recent.fill((0, 0));
        self.all.clear();
    }

    #[inline(always)]
    pub fn cached(&self, pair: (u32, u32)) -> Option<u32> {
        let (key, row) = key_and_row(pair);
        (self.recent[row].0 == key).then_some(self.recent[row].1)
    }

    pub fn get(&mut self, pair: (u32, u32)) -> Option<u32> {
        let (key, row) = key_and_row(pair);
        if self.recent[row].0 != key {
            self.misses += 1;
            self.recent[row] = (key, *self.all.get(&key)?);
        }
        Some(self.recent[row].1)
    }

    /// Gives the number back.
    pub fn insert(&mut self, pair: (u32, u32), number: u32) -> u32 {
        let (key, row) = key_and_row(pair);
        self.recent[row] = (key, number);
        self.all.insert(key, number);
        number
    }

    pub fn get_or_insert_with(&mut self, pair: (u32, u32), compute: impl FnOnce() -> u32) -> u32 {
        self.get(pair).unwrap_or_else(|| self.insert(pair, compute()))
    }
}
