//! When to collect, and which kind of collection to make. Only counts of words decide, so a run can be repeated exactly.
//!
//! # Note [Dead elders]
//! A minor collection takes every old object to be alive. A dead one that has been written to keeps its young value alive,
//! and if that is a stream, all of the stream. So where a minor collection has copied more than the last major one did,
//! the next few are major.
//!
//! # Note [Early promotion]
//! While a program builds lasting data, all that survives once survives again, and aging only copies it twice. So then only
//! the newest part of the nursery ages. The tail of a stream is in that part, which also shows when the data stop lasting.

use super::limits::{FEW_WORDS, HeapLimit};
use crate::host::{Host, Stop};
use crate::memory::{Heap, LEAST_NURSERY, LEAST_OLD, MOST_NURSERY, OutOfMemory};

/// After a major collection, the old space may grow by the words that survived, and by as many again up to this number.
const EXTRA_GROWTH: usize = 1 << 20;
/// The words that are mapped for an old space, so that it need never move. They cost nothing until they are touched.
const RESERVATION: usize = if cfg!(all(unix, target_pointer_width = "64")) { 1 << 29 } else { 8 * LEAST_OLD };
/// While data last, only this part of the nursery ages, and the nursery has no more than these words.
const AGING_PART: usize = 8;
const LASTING_NURSERY: usize = 1 << 19;
/// The nursery doubles if more than this part of it survives, and halves if less than the second part does.
const CROWDED: usize = 16;
const SPARSE: usize = 256;
/// What a major collection costs besides its copying, in words copied.
const MAJOR_OVERHEAD: usize = 1 << 13;
/// How many major collections may follow one costly minor collection.
const MOST_IN_A_ROW: usize = 16;

/// What one collection has done, in words.
pub(super) struct Work {
    pub major: bool,
    pub allocated: usize,
    /// Of the allocated words.
    pub survived: usize,
    /// The words that had survived once, and those of them that did again.
    pub of_age: usize,
    pub aged: usize,
    /// All that it copied, and for a major collection the stacks too.
    pub cost: usize,
}

pub(crate) struct Policy {
    /// The words of old space at which the next collection is a major one.
    threshold: usize,
    /// The words between two collections.
    nursery: usize,
    /// Found on first need, since asking the system takes time.
    limit: Option<HeapLimit>,
    /// See Note [Early promotion].
    promotes_early: bool,
    /// In stress mode, the state of the generator that decides when and how to collect next.
    stress: Option<u64>,
    pub major_requested: bool,
    /// The cost of the last collection of each kind, and how many major ones have come since the minor one.
    minor_cost: usize,
    major_cost: usize,
    majors_in_a_row: usize,
    jobs: usize,
}

impl Policy {
    /// The policy for one of so many jobs, whose heaps may take `max_heap` bytes in all.
    pub fn new(max_heap: Option<u64>, jobs: usize, is_stressed: bool) -> Policy {
        Policy {
            threshold: LEAST_OLD,
            nursery: LEAST_NURSERY,
            limit: max_heap.map(|bytes| HeapLimit::share(bytes, jobs)),
            promotes_early: false,
            stress: is_stressed.then_some(1),
            major_requested: false,
            minor_cost: 0,
            major_cost: 0,
            majors_in_a_row: 0,
            jobs,
        }
    }

    fn limit(&mut self, host: &dyn Host) -> HeapLimit {
        *self.limit.get_or_insert_with(|| HeapLimit::by_default(self.jobs, host))
    }

    /// The most words of anything that is made in one piece, or outside the heap.
    pub fn most_words(&mut self, host: &dyn Host) -> usize {
        self.limit(host).piece
    }

    /// The most words of one result. The nursery comes on top of the heap's limit, so what fits there is never refused.
    pub fn most_result_words(&mut self, host: &dyn Host) -> usize {
        self.most_words(host).max(MOST_NURSERY)
    }

    /// Makes room for a primitive's result. The primitive cannot collect, so the next poll would find the excess too late.
    #[inline]
    pub fn admit_result(&mut self, words: usize, heap: &mut Heap, host: &dyn Host) -> Result<(), Stop> {
        if words <= FEW_WORDS {
            return Ok(());
        }
        if words > self.most_result_words(host) {
            return Err(Stop::TooLarge);
        }
        heap.reserve(words).map_err(|OutOfMemory| Stop::TooLarge)
    }

    /// The same for a block, which is never copied. So it may be larger if the heap has room for it as it is.
    pub fn admit_block(&mut self, words: usize, heap: &Heap, host: &dyn Host) -> Result<(), OutOfMemory> {
        let fits = words <= FEW_WORDS || words <= self.most_words(host) || heap.used() + words <= self.limit(host).old;
        if fits { Ok(()) } else { Err(OutOfMemory) }
    }

    fn draw(&mut self) -> Option<usize> {
        let state = self.stress.as_mut()?;
        *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        Some((*state >> 33) as usize)
    }

    pub(super) fn is_stressed(&self) -> bool {
        self.stress.is_some()
    }

    /// Sets the limit of an empty nursery. Under stress the gaps grow with the data, since each check reads all of it.
    pub fn open_nursery(&mut self, heap: &mut Heap, stack_words: usize) {
        let data = heap.used() + stack_words;
        heap.allow(self.draw().map_or(self.nursery, |drawn| self.nursery.min(1 + drawn % (32 + data / 2))));
    }

    /// Whether the collection that starts now is a major one, given the words that the old space could have after it.
    pub(super) fn wants_major(&mut self, most_old: usize) -> bool {
        let is_drawn = self.draw().is_some_and(|drawn| drawn % 4 == 0);
        std::mem::take(&mut self.major_requested) || most_old > self.threshold || self.prefers_major() || is_drawn
    }

    /// Whether a major collection should leave an old space of so many words in place. Copying a small one is quicker.
    pub(super) fn wants_in_place(&mut self, old: usize) -> bool {
        self.draw().map_or(old > LEAST_OLD, |drawn| drawn % 4 != 0)
    }

    /// How many of the newest of the allocated words stay young in the collection that starts now.
    pub(super) fn aging(&mut self, allocated: usize) -> usize {
        if self.draw().map_or(self.promotes_early, |drawn| drawn % 8 == 0) { allocated / AGING_PART } else { allocated }
    }

    /// The words of the nursery, if data last, so that the young spaces need little more.
    pub(super) fn lasting_nursery(&self) -> Option<usize> {
        self.promotes_early.then_some(self.nursery)
    }

    pub(super) fn threshold(&self) -> usize {
        self.threshold
    }

    /// The words to map for an old space that needs these.
    pub(super) fn reservation(&self, words: usize, host: &dyn Host) -> usize {
        if self.is_stressed() {
            return 2 * words;
        }
        let ample =
            if host.address_limit().is_some() { 8 * LEAST_OLD } else { words.saturating_mul(4).max(RESERVATION) };
        ample.min(self.limit.map_or(usize::MAX, |limit| limit.old + limit.old / 4)).max(words)
    }

    /// See Note [Dead elders].
    fn prefers_major(&self) -> bool {
        self.major_cost + MAJOR_OVERHEAD < self.minor_cost && self.majors_in_a_row < MOST_IN_A_ROW
    }

    /// A major collection scans the stack and the large blocks too, so many such `other_words` make them rarer. The old space needs room for this many
    /// words, which keep to the limit where the survivors do.
    pub(super) fn threshold_for(&self, survivors: usize, other_words: usize) -> usize {
        let least = if self.is_stressed() { 1 << 10 } else { LEAST_OLD };
        let most = self.limit.map_or(usize::MAX, |limit| limit.old.max(survivors));
        (2 * survivors + survivors.min(EXTRA_GROWTH) + other_words).min(most).max(least)
    }

    /// Sets the next threshold after a major collection that left `live` words in all.
    pub(super) fn admit(
        &mut self,
        heap: &Heap,
        live: usize,
        stack_words: usize,
        host: &dyn Host,
    ) -> Result<(), OutOfMemory> {
        self.threshold = self.threshold_for(heap.old.used(), stack_words + heap.large.words);
        if self.threshold.max(live) > LEAST_OLD || self.limit.is_some() {
            let most = self.limit(host).old;
            if live > most - most / 8 {
                return Err(OutOfMemory);
            }
            self.threshold = self.threshold.min((most - heap.large.words).max(LEAST_OLD));
        }
        Ok(())
    }

    /// A small nursery stays in the cache, and a large one gives its objects more time to die.
    pub(super) fn learn(&mut self, work: Work) {
        // A major collection that stands in for a minor one must be as rare as that would be, for all that it copies.
        let survived = if work.major && self.prefers_major() { work.cost } else { work.survived };
        if work.major {
            (self.major_cost, self.majors_in_a_row) = (work.cost, self.majors_in_a_row + 1);
        } else {
            (self.minor_cost, self.majors_in_a_row) = (work.cost, 0);
        }
        let is_much = |words| words > work.allocated.max(self.nursery) / CROWDED;
        self.promotes_early = is_much(work.survived) && work.aged > work.of_age - work.of_age / 8;
        let wanted = match survived {
            survived if is_much(survived) => self.nursery * 2,
            survived if survived < work.allocated / SPARSE => self.nursery / 2,
            _ => self.nursery,
        };
        let room = self.limit.map_or(MOST_NURSERY, |limit| limit.piece / 16);
        let most = if self.promotes_early { LASTING_NURSERY } else { MOST_NURSERY };
        self.nursery = wanted.min(room).clamp(LEAST_NURSERY, most);
    }
}
