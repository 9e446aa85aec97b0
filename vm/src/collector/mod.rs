//! The collector: generational, copying, with aging.
//!
//! An object is promoted at its second survival. Promoting at the first would take the tail of a stream, and through
//! the remembered set the tail would drag every later cell after it. A major collection keeps that rule too.

mod check;
mod constants;
mod copy;
mod limits;
mod policy;
mod searches;
mod trim;

pub(crate) use limits::{FEW_WORDS, StackLimit};
pub(crate) use policy::Policy;

use crate::host::Host;
use crate::logic::Store;
use crate::memory::{Heap, OldSpace, OutOfMemory, Pc, WORD};
use copy::{Copier, Plan};
use policy::Work;

/// What the collector has seen and done.
#[derive(Default)]
pub(crate) struct Figures {
    pub allocated_bytes: u64,
    /// The objects, if they are counted.
    pub allocations: Option<u64>,
    pub promoted_bytes: u64,
    pub max_live_bytes: u64,
    pub minor_collections: u64,
    pub major_collections: u64,
    pub max_pause_us: u64,
}

impl Figures {
    pub fn collections(&self) -> u64 {
        self.minor_collections + self.major_collections
    }

    /// Adds the objects made since the last collection.
    pub fn count_new_objects(&mut self, heap: &Heap) {
        self.allocated_bytes += ((heap.nursery.used() + heap.spilled()) * WORD) as u64;
        if let Some(allocations) = &mut self.allocations {
            *allocations += heap.new_objects().count() as u64;
        }
    }
}

pub(crate) struct Collector {
    pub policy: Policy,
    pub figures: Figures,
}

impl Collector {
    pub fn new(policy: Policy, counts_objects: bool) -> Collector {
        Collector { policy, figures: Figures { allocations: counts_objects.then_some(0), ..Figures::default() } }
    }

    /// Collects. The top frame goes on at `position`, and `live` are its registers that hold values.
    pub fn collect(
        &mut self,
        store: &mut Store<'_>,
        position: Pc,
        live: &[usize],
        host: &dyn Host,
    ) -> Result<(), OutOfMemory> {
        let started = host.clock()();
        self.figures.count_new_objects(&store.heap);
        let promotable = store.heap.survivors.used() + store.heap.spilled();
        let allocated = store.heap.nursery.used();
        let major = self.policy.wants_major(store.heap.old.used() + promotable)
            || store.search.stamps.want_renumbering(store.heap.old.used())
            || store.searches.is_crowded();
        let remembered = store.heap.take_remembered();
        let former_old = if major { Some(self.replace_old_space(store, promotable, live)?) } else { None };

        let old_before = store.heap.old.used();
        let had_large_constants = store.roots.has_large_constants;
        let plan = Plan { number: self.figures.collections() + 1, major, trimmed: major && store.search.has_points() };
        let (top, ready) = (store.search.stack.top, store.search.ready);
        let mut copier = Copier::new(&store.heap, &store.program, &mut store.search, &mut store.searches, plan);
        copier.stack(top, live);
        let ready = copier.forward(ready);
        copier.running_searches();
        if major {
            copier.all_roots(&mut store.roots, position);
        } else {
            store.roots.update(false, |value| copier.root(value));
            for object in remembered {
                copier.scan_old(object);
            }
        }
        let promoted = copier.finish(&mut store.heap);
        store.search.ready = ready;
        store.searches.sweep(plan.number, major, &store.heap);
        self.release_spaces(&mut store.heap, former_old);
        store.marks.after_collection(&store.heap, major);

        let heap = &mut store.heap;
        debug_assert!(major || heap.old.used() - old_before == promoted);
        self.figures.promoted_bytes += (promoted * WORD) as u64;
        let (survived, stack_words) = (heap.survivors.used(), store.search.stack.height());
        let cost = if major { heap.used() + store.searches.words + stack_words } else { survived + promoted };
        self.policy.learn(Work { major, allocated, survived, cost });
        self.policy.open_nursery(heap, stack_words);
        self.figures.minor_collections += u64::from(!major);
        let outcome = if major { self.after_major(store, host) } else { Ok(()) };
        let pause = host.clock()().saturating_sub(started);
        self.figures.max_pause_us = self.figures.max_pause_us.max(pause.as_micros() as u64);
        if self.policy.is_stressed() {
            check::heap(store, live);
        }
        if outcome.is_err() && store.roots.has_large_constants && !had_large_constants {
            // Only the next major collection asks which of them are needed.
            self.policy.major_requested = true;
            return self.collect(store, position, live, host);
        }
        outcome
    }

    /// Gives the heap an empty old space with room for all that can survive and then grow. Returns the former one.
    fn replace_old_space(
        &self,
        store: &mut Store<'_>,
        promotable: usize,
        live: &[usize],
    ) -> Result<OldSpace, OutOfMemory> {
        let words = self.policy.threshold_for(store.heap.old.used() + promotable, store.search.stack.height());
        let next = store.heap.next_old_space(words)?;
        store.drop_stale_pieces();
        if store.search.has_points() {
            trim::mark(store, live);
        }
        Ok(store.heap.replace_old_space(next))
    }

    /// Under stress the emptied spaces are spoiled or dropped, so that a pointer which was left behind cannot seem to work.
    fn release_spaces(&self, heap: &mut Heap, former_old: Option<OldSpace>) {
        if self.policy.is_stressed() {
            heap.nursery.poison();
            heap.survivors.poison();
        } else if let Some(former) = former_old {
            heap.retire(former);
        }
        heap.flip_young_spaces();
    }

    fn after_major(&mut self, store: &mut Store<'_>, host: &dyn Host) -> Result<(), OutOfMemory> {
        let live = store.heap.used() + store.searches.words;
        store.searches.renumber(&mut store.search.stamps);
        self.figures.major_collections += 1;
        self.figures.max_live_bytes = self.figures.max_live_bytes.max((live * WORD) as u64);
        self.policy.admit(store.heap.old.used(), live, store.search.stack.height(), host)
    }
}
