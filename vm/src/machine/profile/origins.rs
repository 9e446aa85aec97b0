//! The context in which each object was made, in tables beside the heap. The heap itself is as in any other run.
//!
//! An instruction that may allocate marks the first free word of the nursery. An object with no mark was made by the same
//! instruction as the one before it. Unless there is a census, only thunks and closures keep their origins past a collection.

use super::contexts::{Context, ROOT};
use crate::collector::Tracker;
use crate::memory::{Bitmap, Bump, Heap, Kind, Object, Space, WORD};
use rustc_hash::FxHashMap;

/// A context, or 0, for each word of a space.
#[derive(Default)]
struct Shadow {
    start: usize,
    contexts: Vec<Context>,
}

impl Shadow {
    #[inline(always)]
    fn at(&mut self, address: usize) -> Option<&mut Context> {
        self.contexts.get_mut(address.wrapping_sub(self.start) / WORD)
    }

    fn cover(&mut self, space: &Space) {
        self.start = space.start;
        self.contexts.resize(space.used(), 0);
    }
}

pub(super) struct Origins {
    nursery: Shadow,
    survivors: Shadow,
    old: Shadow,
    large: FxHashMap<Object, Context>,
    /// The words of the large space when `large` was last brought up to date.
    large_words: usize,
    /// The context of what does not fit the nursery: that of the last operation which could make so much.
    spiller: Context,
    keeps_all: bool,
    /// The objects that the collection under way may move.
    moving: Vec<(Object, Context)>,
    /// How many objects each context has made.
    pub allocations: Vec<u64>,
}

impl Origins {
    pub fn new(heap: &Heap, keeps_all: bool) -> Origins {
        Origins {
            nursery: Shadow { start: heap.nursery.start, contexts: vec![0; heap.nursery.capacity() + 1] },
            survivors: Shadow::default(),
            old: Shadow::default(),
            large: FxHashMap::default(),
            large_words: 0,
            spiller: ROOT,
            keeps_all,
            moving: Vec::new(),
            allocations: Vec::new(),
        }
    }

    /// What is made next has this origin.
    #[inline(always)]
    pub fn mark(&mut self, next: Bump, context: Context) {
        if let Some(origin) = self.nursery.at(next.address()) {
            *origin = context;
        }
    }

    /// The same for what does not fit the nursery.
    #[inline(always)]
    pub fn expect_spill(&mut self, heap: &Heap, context: Context) {
        if !heap.wants_collection() {
            self.spiller = context;
        }
    }

    /// The new blocks of the large space have this origin.
    #[inline(always)]
    pub fn mark_large(&mut self, heap: &Heap, context: Context) {
        if heap.large.words != self.large_words {
            self.large_words = heap.large.words;
            for block in heap.large.blocks().skip(self.large.len()) {
                self.large.insert(block, context);
                self.count(context);
            }
        }
    }

    /// For an object in one of the three spaces that has a mark of its own.
    #[inline(always)]
    pub fn marked(&mut self, object: Object) -> Option<Context> {
        let address = object.address();
        let origin = self.nursery.at(address).or_else(|| self.old.at(address)).or_else(|| self.survivors.at(address));
        origin.copied().filter(|&context| context != 0)
    }

    /// For any object, if all are kept and the new ones have been counted.
    #[inline(always)]
    pub fn of(&mut self, object: Object) -> Context {
        self.marked(object).or_else(|| self.large.get(&object).copied()).unwrap_or(self.spiller)
    }

    #[inline(always)]
    fn count(&mut self, context: Context) {
        if self.allocations.len() <= context as usize {
            self.allocations.resize(context as usize + 1, 0);
        }
        self.allocations[context as usize] += 1;
    }

    #[inline(always)]
    fn follow(&mut self, object: Object, context: Context) {
        if self.keeps_all || matches!(object.header().kind(), Kind::Thunk | Kind::Entered | Kind::Closure) {
            self.moving.push((object, context));
        }
    }

    /// Counts the objects that have been made since the last collection, and marks each.
    pub fn count_new_objects(&mut self, heap: &Heap) {
        self.mark_large(heap, self.spiller);
        let mut context = ROOT;
        for object in heap.nursery.objects() {
            if let Some(origin) = self.nursery.at(object.address()) {
                context = if *origin == 0 { context } else { *origin };
                *origin = context;
            }
            self.count(context);
            self.follow(object, context);
        }
        for object in heap.spilled_objects() {
            self.count(self.spiller);
            self.follow(object, self.spiller);
        }
    }
}

impl Tracker for Origins {
    fn before_copying(&mut self, heap: &Heap, former_old: Option<Space>) {
        self.count_new_objects(heap);
        for object in heap.survivors.objects().chain(former_old.iter().flat_map(Space::objects)) {
            if let Some(context) = self.marked(object) {
                self.follow(object, context);
            }
        }
        self.nursery.contexts[..=heap.nursery.used()].fill(0);
        self.survivors.contexts.clear();
        if former_old.is_some() {
            self.old.contexts.clear();
        }
    }

    fn after_copying(&mut self, heap: &Heap) {
        self.survivors.cover(&heap.next_survivors);
        self.old.cover(&heap.old);
        for (object, context) in self.moving.drain(..) {
            if let Some(copy) = object.forwarded().and_then(|copy| copy.as_object())
                && let Some(origin) = self.survivors.at(copy.address()).or_else(|| self.old.at(copy.address()))
            {
                *origin = context;
            }
        }
        if heap.large.words != self.large_words {
            self.large = heap.large.blocks().filter_map(|block| Some((block, *self.large.get(&block)?))).collect();
            self.large_words = heap.large.words;
        }
    }

    fn before_sliding(&mut self, live: &Bitmap) {
        let mut kept = 0;
        for run in live.runs() {
            self.old.contexts.copy_within(run.clone(), kept);
            kept += run.len();
        }
        self.old.contexts.truncate(kept);
    }
}
