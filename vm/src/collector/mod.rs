//! The collector: generational, copying, with aging.
//!
//! An object is promoted at its second survival. Promoting at the first would take the tail of a stream, and through
//! the remembered set the tail would drag every later cell after it. A major collection keeps that rule too.

mod check;
mod constants;
mod copy;
mod policy;
mod searches;
mod trim;
mod words;

pub(crate) use policy::Policy;

use crate::heap::{Memory, OutOfMemory, WORD};
use crate::machine::Machine;
use copy::{Copier, Plan};
use policy::Work;
use std::time::Instant;

impl Machine<'_> {
    /// Collects. `live` are the registers of the top frame that hold values.
    pub(crate) fn collect(&mut self, live: &[usize]) -> Result<(), OutOfMemory> {
        let started = Instant::now();
        self.count_new_objects();
        self.profiler.iter_mut().for_each(|profiler| profiler.forget_nursery());
        let promotable = self.heap.survivors.used() + self.heap.spilled();
        let allocated = self.heap.nursery.used();
        let major = self.policy.wants_major(self.heap.old.used() + promotable)
            || self.search.stamps.want_renumbering(self.heap.old.used())
            || self.searches.is_crowded();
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
        let had_large_constants = self.roots.has_large_constants;
        if major {
            copier.all_roots(&mut self.roots, self.polling_at);
        } else {
            self.roots.update(false, |value| copier.root(value));
            remembered.into_iter().for_each(|object| copier.scan_old(object));
        }
        let promoted = copier.finish(&mut self.heap);

        self.search.ready = ready;
        self.searches.sweep(number, major, &self.heap);

        let heap = &mut self.heap;
        if self.policy.is_stressed() {
            heap.nursery.poison();
            heap.survivors.poison();
        }
        std::mem::swap(&mut heap.survivors, &mut heap.next_survivors);
        heap.next_survivors.clear();
        heap.nursery.clear();
        heap.spills.clear();
        // Under stress it is dropped, so that a pointer which was left behind cannot seem to work.
        if let Some((memory, used)) = old_memory.filter(|_| !self.policy.is_stressed()) {
            heap.retire(memory, used);
        }
        debug_assert!(major || heap.old.used() - old_before == promoted);
        self.stats.promoted_bytes += (promoted * WORD) as u64;
        let (survived, stack_words) = (heap.survivors.used(), self.search.stack.height());
        let cost = if major { heap.used() + self.searches.words + stack_words } else { survived + promoted };
        self.policy.learn(Work { major, allocated, survived, cost });
        self.policy.open_nursery(heap, stack_words);
        self.stats.minor_collections += u64::from(!major);
        let outcome = if major { self.after_major() } else { Ok(()) };
        self.stats.max_pause_us = self.stats.max_pause_us.max(started.elapsed().as_micros() as u64);
        if self.policy.is_stressed() {
            check::heap(self, live);
        }
        if outcome.is_err() && self.roots.has_large_constants && !had_large_constants {
            // Only the next major collection asks which of them are needed.
            self.policy.major_requested = true;
            return self.collect(live);
        }
        outcome
    }

    /// Gives the heap an empty old space with room for all that can survive and then grow. Returns the former one, and
    /// how many of its words were used.
    fn replace_old_space(&mut self, promotable: usize, live: &[usize]) -> Result<(Memory, usize), OutOfMemory> {
        let used = self.heap.old.used();
        let words = self.policy.threshold_for(used + promotable, self.search.stack.height());
        let memory = self.heap.memory_for_old_space(words)?;
        if self.search.has_points() {
            trim::mark(self, live);
        }
        self.heap.old = memory.space(0, words);
        Ok((std::mem::replace(&mut self.heap.old_memory, memory), used))
    }

    fn after_major(&mut self) -> Result<(), OutOfMemory> {
        let live = self.heap.used() + self.searches.words;
        self.searches.renumber(&mut self.search.stamps);
        self.stats.major_collections += 1;
        self.stats.max_live_bytes = self.stats.max_live_bytes.max((live * WORD) as u64);
        self.policy.admit(self.heap.old.used(), live, self.search.stack.height())
    }

    /// Adds the objects made since the last collection to the statistics.
    pub(crate) fn count_new_objects(&mut self) {
        self.stats.allocated_bytes += ((self.heap.nursery.used() + self.heap.spilled()) * WORD) as u64;
        if let Some(allocations) = &mut self.stats.allocations {
            *allocations += self.heap.new_objects().count() as u64;
        }
    }
}
