//! The collector: generational, copying, with aging.
//!
//! An object is promoted at its second survival. Promoting at the first would take the tail of a stream, and through
//! the remembered set the tail would drag every later cell after it. A major collection keeps that rule too.

mod check;
mod copy;
mod searches;
mod trim;
mod words;

use crate::Options;
use crate::heap::{Heap, LEAST_OLD, Memory, OutOfMemory, WORD};
use crate::machine::Machine;
use copy::{Copier, Plan};
use std::time::Instant;

/// After a major collection, the old space may grow to this many times the words that survived.
const GROWTH: usize = 3;

/// What decides when to collect, and how.
pub(crate) struct Policy {
    /// The words of old space at which the next collection is a major one.
    threshold: usize,
    /// The most words that may survive a major collection. Found on first need, since asking the system takes time.
    most_words: Option<usize>,
    /// In stress mode, the state of the generator that decides when and how to collect next.
    stress: Option<u64>,
    pub major_requested: bool,
    jobs: usize,
    /// The choice points that the progress line has been told of.
    reported_branches: u64,
}

impl Policy {
    const UNKNOWN_MEMORY: u64 = 8 << 30;

    pub fn new(options: &Options) -> Policy {
        let (jobs, stress) = (options.jobs.max(1), options.stress.then_some(1));
        let most_words = options.max_heap.map(|bytes| Policy::share(bytes, jobs));
        Policy { threshold: LEAST_OLD, most_words, stress, major_requested: false, jobs, reported_branches: 0 }
    }

    /// What may be live in one job, if these bytes hold the heaps of all and their copies.
    fn share(bytes: u64, jobs: usize) -> usize {
        usize::try_from(bytes / 2).unwrap_or(usize::MAX) / WORD / jobs
    }

    pub fn most_words(&mut self) -> usize {
        let half_of_memory = || crate::platform::memory_size().unwrap_or(Policy::UNKNOWN_MEMORY) / 2;
        *self.most_words.get_or_insert_with(|| Policy::share(half_of_memory(), self.jobs))
    }

    fn draw(&mut self) -> Option<usize> {
        let state = self.stress.as_mut()?;
        *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        Some((*state >> 33) as usize)
    }

    /// Sets the limit of an empty nursery. Under stress the gaps grow with the data, since each check reads all of it.
    pub fn open_nursery(&mut self, heap: &mut Heap, stack_words: usize) {
        let data = heap.used() + stack_words;
        heap.allow(self.draw().map_or(usize::MAX, |drawn| 1 + drawn % (32 + data / 2)));
    }
}

impl Machine<'_> {
    /// Collects. `live` are the registers of the top frame that hold values.
    pub(crate) fn collect(&mut self, live: &[usize]) -> Result<(), OutOfMemory> {
        let started = Instant::now();
        self.count_new_objects();
        self.profiler.iter_mut().for_each(|profiler| profiler.forget_nursery());
        let promotable = self.heap.survivors.used() + self.heap.spilled();
        let drawn = self.policy.draw();
        let major = std::mem::take(&mut self.policy.major_requested)
            || self.heap.old.used() + promotable > self.policy.threshold
            || self.search.stamps.want_renumbering(self.heap.old.used())
            || self.searches.is_crowded()
            || drawn.is_some_and(|drawn| drawn % 4 == 0);
        let remembered = self.heap.take_remembered();
        let old_memory = if major { Some(self.replace_old_space(promotable, live)?) } else { None };

        let old_before = self.heap.old.used();
        let trimmed = major && self.search.has_points();
        let number = self.stats.minor_collections + self.stats.major_collections + 1;
        let (top, ready) = (self.search.stack.top, self.search.ready);
        let plan = Plan { number, major, trimmed };
        let mut copier = Copier::new(&self.heap, &self.program, &mut self.search, &mut self.searches, plan);
        copier.stack(top, live);
        let ready = copier.forward(ready);
        copier.running_searches();
        self.roots.update(major, |value| copier.root(value));
        if !major {
            remembered.into_iter().for_each(|object| copier.scan_old(object));
        }
        let promoted = copier.finish(&mut self.heap);

        self.search.ready = ready;
        self.searches.sweep(number, major, &self.heap);

        let heap = &mut self.heap;
        if drawn.is_some() {
            heap.nursery.poison();
            heap.survivors.poison();
        }
        std::mem::swap(&mut heap.survivors, &mut heap.next_survivors);
        heap.next_survivors.clear();
        heap.nursery.clear();
        heap.spills.clear();
        drop(old_memory);
        debug_assert!(major || heap.old.used() - old_before == promoted);
        self.stats.promoted_bytes += (promoted * WORD) as u64;
        self.policy.open_nursery(heap, self.search.stack.height());
        self.stats.minor_collections += u64::from(!major);
        let outcome = if major { self.after_major() } else { Ok(()) };
        self.stats.max_pause_us = self.stats.max_pause_us.max(started.elapsed().as_micros() as u64);
        if self.shared.progress.is_wanted() {
            let branches = self.searches.choice_points(false) + self.search.stamps.pushed();
            self.shared.progress.count_branches(branches.saturating_sub(self.policy.reported_branches));
            self.policy.reported_branches = self.policy.reported_branches.max(branches);
        }
        if drawn.is_some() {
            check::heap(self, live);
        }
        outcome
    }

    /// Gives the heap an empty old space with room for all that can survive and then grow. Returns the former one.
    fn replace_old_space(&mut self, promotable: usize, live: &[usize]) -> Result<Memory, OutOfMemory> {
        let most_survivors = self.heap.old.used() + promotable;
        let words = self.threshold_for(most_survivors).max(most_survivors);
        let memory = Memory::new(words)?;
        if self.search.has_points() {
            trim::mark(self, live);
        }
        self.heap.old = memory.space(0, words);
        Ok(std::mem::replace(&mut self.heap.old_memory, memory))
    }

    /// A major collection scans the stack too, so a deep one makes them rarer.
    fn threshold_for(&self, survivors: usize) -> usize {
        let least = if self.policy.stress.is_some() { 1 << 10 } else { LEAST_OLD };
        (GROWTH * survivors + self.search.stack.height()).max(least)
    }

    fn after_major(&mut self) -> Result<(), OutOfMemory> {
        let live = self.heap.used() + self.searches.words;
        self.searches.renumber(&mut self.search.stamps);
        self.stats.major_collections += 1;
        self.stats.max_live_bytes = self.stats.max_live_bytes.max((live * WORD) as u64);
        self.policy.threshold = self.threshold_for(self.heap.old.used());
        if self.policy.threshold.max(live) > LEAST_OLD || self.policy.most_words.is_some() {
            let most = self.policy.most_words();
            if live > most - most / 8 {
                return Err(OutOfMemory);
            }
            self.policy.threshold = self.policy.threshold.min(most.max(LEAST_OLD));
        }
        debug_assert!(self.policy.threshold <= self.heap.old.capacity());
        Ok(())
    }

    /// Adds the objects made since the last collection to the statistics.
    pub(crate) fn count_new_objects(&mut self) {
        self.stats.allocated_bytes += ((self.heap.nursery.used() + self.heap.spilled()) * WORD) as u64;
        if let Some(allocations) = &mut self.stats.allocations {
            *allocations += self.heap.new_objects().count() as u64;
        }
    }
}
