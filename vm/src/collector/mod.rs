//! The collector: generational, with aging. It copies the young objects and a small old space, and compacts a large one.
//!
//! An object is promoted at its second survival. Promoting at the first would take the tail of a stream, and through
//! the remembered set the tail would drag every later cell after it. A major collection keeps that rule too. For the one
//! exception, see Note [Early promotion].

mod check;
mod compact;
mod constants;
mod copy;
mod large;
mod limits;
mod policy;
mod searches;
mod trim;

pub(crate) use limits::{FEW_WORDS, StackLimit};
pub(crate) use policy::Policy;

use crate::host::Host;
use crate::logic::Store;
use crate::memory::{Bitmap, Heap, OldSpace, OutOfMemory, Pc, Space, WORD};
use constants::LiveCode;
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
        self.allocated_bytes += ((heap.nursery.used() + heap.spilled() + heap.large.uncounted_words) * WORD) as u64;
        if let Some(allocations) = &mut self.allocations {
            *allocations += (heap.new_objects().count() + heap.large.uncounted_blocks) as u64;
        }
    }
}

/// Follows the objects that a collection moves.
pub(crate) trait Tracker {
    /// The young objects are about to be copied, and those of the old space too if it has been replaced.
    fn before_copying(&mut self, heap: &Heap, former_old: Option<Space>);

    /// Each original still leads to its copy, in the old space or among the next survivors.
    fn after_copying(&mut self, heap: &Heap);

    /// The live words of the old space are about to slide together.
    fn before_sliding(&mut self, live: &Bitmap);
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
        mut tracker: Option<&mut (dyn Tracker + 'static)>,
    ) -> Result<(), OutOfMemory> {
        let started = host.clock()();
        self.figures.count_new_objects(&store.heap);
        let (allocated, of_age) = (store.heap.nursery.used(), store.heap.survivors.used());
        let aging = self.policy.aging(allocated);
        let most_old = store.heap.old.used() + of_age + store.heap.spilled() + allocated - aging;
        let major = self.policy.wants_major(most_old + store.heap.large.recent_words)
            || store.search.stamps.want_renumbering(store.heap.old.used())
            || store.searches.is_crowded();
        let (remembered, cards) = (store.heap.take_remembered(), store.heap.large.take_cards());
        let former_old = if major { self.prepare_major(store, most_old, live, host)? } else { None };
        if let Some(tracker) = &mut tracker {
            tracker.before_copying(&store.heap, former_old.as_ref().map(|former| former.space));
        }

        let (old_before, had_large_constants) = (store.heap.old.used(), store.roots.has_large_constants);
        let (in_place, trimmed) = (major && former_old.is_none(), major && store.search.has_points());
        let plan = Plan { number: self.figures.collections() + 1, major, in_place, aging, trimmed };
        let (top, ready) = (store.search.stack.top, store.search.ready);
        let mut copier = Copier::new(&store.heap, &store.program, &mut store.search, &mut store.searches, plan);
        copier.live_code = (major && had_large_constants).then(|| LiveCode::new(store.program.tables));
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
            cards.into_iter().for_each(|card| copier.scan_card(card));
        }
        let (marked, aged) = copier.finish(&mut store.heap);
        store.search.ready = ready;
        if major {
            store.heap.large.sweep();
        }
        if let Some(tracker) = &mut tracker {
            tracker.after_copying(&store.heap);
        }
        store.searches.sweep(plan.number, major, &store.heap);
        let filled = store.heap.old;
        let promoted = if former_old.is_some() { aged } else { filled.used() - old_before };
        let gaps = if in_place { compact::old_space(store, marked, live, tracker.as_deref_mut()) } else { 0 };
        self.release_spaces(&mut store.heap, former_old, filled);
        store.marks.after_collection(&store.heap, major);

        let heap = &mut store.heap;
        self.figures.promoted_bytes += (promoted * WORD) as u64;
        let (survived, stack_words) = (heap.survivors.used() + promoted - aged, store.search.stack.height());
        let cost = if major { heap.used() + store.searches.words + stack_words } else { survived + aged };
        self.policy.learn(Work { major, allocated, survived, of_age, aged, cost });
        self.policy.open_nursery(heap, stack_words);
        self.figures.minor_collections += u64::from(!major);
        let outcome = if major { self.after_major(store, gaps, host) } else { Ok(()) };
        if in_place {
            store.heap.shrink_old_space(self.policy.threshold(), filled.used());
            if let Some(words) = self.policy.lasting_nursery() {
                store.heap.shrink_young_spaces(words);
            }
        }
        let pause = host.clock()().saturating_sub(started);
        self.figures.max_pause_us = self.figures.max_pause_us.max(pause.as_micros() as u64);
        if self.policy.is_stressed() {
            check::heap(store, live);
        }
        if outcome.is_err() && store.roots.has_large_constants && !had_large_constants {
            // Only the next major collection asks which of them are needed.
            self.policy.major_requested = true;
            return self.collect(store, position, live, host, tracker);
        }
        outcome
    }

    /// Unless the old space is to be collected in place, gives the heap an empty one and returns the former. Either has room
    /// for the `most_old` words that can survive, and for their growth.
    fn prepare_major(
        &mut self,
        store: &mut Store<'_>,
        most_old: usize,
        live: &[usize],
        host: &dyn Host,
    ) -> Result<Option<OldSpace>, OutOfMemory> {
        let words = self.policy.threshold_for(most_old, store.search.stack.height() + store.heap.large.words);
        let next = match self.policy.wants_in_place(store.heap.old.used()) && words <= store.heap.old.capacity() {
            true => None,
            false => Some(store.heap.next_old_space(words, self.policy.reservation(words, host))?),
        };
        store.drop_stale_pieces();
        if store.search.has_points() {
            trim::mark(store, live);
        }
        Ok(next.map(|next| store.heap.replace_old_space(next)))
    }

    /// Under stress the emptied spaces are spoiled or dropped, so that a pointer which was left behind cannot seem to work.
    /// `filled` is the old space as it was before any compaction.
    fn release_spaces(&self, heap: &mut Heap, former_old: Option<OldSpace>, filled: Space) {
        if self.policy.is_stressed() {
            heap.nursery.poison(0);
            heap.survivors.poison(0);
            filled.poison(heap.old.used());
        } else if let Some(former) = former_old {
            heap.retire(former);
        }
        heap.flip_young_spaces();
    }

    fn after_major(&mut self, store: &mut Store<'_>, gaps: usize, host: &dyn Host) -> Result<(), OutOfMemory> {
        let live = store.heap.used() - gaps + store.searches.words;
        store.searches.renumber(&mut store.search.stamps);
        self.figures.major_collections += 1;
        self.figures.max_live_bytes = self.figures.max_live_bytes.max((live * WORD) as u64);
        self.policy.admit(&store.heap, live, store.search.stack.height(), host)
    }
}
