//! Censuses of the live data, by the line that made each object.
//!
//! A census follows a major collection, which has dropped what the machine no longer needs. It comes when the old space has grown
//! by a part, or the program has allocated or computed much more than is live. So its work is in proportion to the program's.

use super::context_of_call;
use super::contexts::{Context, Contexts, ROOT};
use super::origins::Origins;
use super::results::{Census, Contents, Holding};
use crate::logic::{Chain, Stamp, Store};
use crate::memory::{Bitmap, Heap, Kind, LEAST_NURSERY, Object, SystemFrame, Value, WORD, scan};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The old space may grow by this part, and by so many words more, between two censuses.
const GROWTH_PART: usize = 3;
const LEAST_GROWTH: usize = 1 << 13;
/// Between two others the program allocates this part of all that it has, and at least so many times what is live.
const RUN_PART: u64 = 100;
const TURNOVER: u64 = 8;
/// Or it takes the same part of its steps, and at least one for so many bytes that are live.
const BYTES_PER_STEP: u64 = 4;
/// At this many, the smaller of each two is dropped.
const MOST_CENSUSES: usize = 1 << 10;

#[derive(Default)]
pub(super) struct Censuses {
    pub taken: Vec<Census>,
    /// The lasting words, the allocated bytes and the steps at which the next is due.
    due_words: usize,
    due_bytes: u64,
    due_steps: u64,
}

fn lasting_words(heap: &Heap) -> usize {
    heap.old.used() + heap.survivors.used() + heap.large.words
}

impl Censuses {
    /// Whether one is due although no collection is.
    pub fn is_overdue(&self, steps: u64) -> bool {
        steps >= self.due_steps
    }

    pub fn is_due(&self, heap: &Heap, allocated_bytes: u64, steps: u64) -> bool {
        lasting_words(heap) >= self.due_words || allocated_bytes >= self.due_bytes || self.is_overdue(steps)
    }

    /// Makes the next collection come before the live data can have grown by much.
    pub fn hasten_collection(heap: &mut Heap, allocated_bytes: u64) {
        let part_of_run = usize::try_from(allocated_bytes / RUN_PART).unwrap_or(usize::MAX) / WORD;
        let words = (lasting_words(heap) / GROWTH_PART).max(part_of_run.min(LEAST_NURSERY)).max(LEAST_GROWTH);
        heap.limit = heap.limit.min(heap.nursery.next.after(words));
    }

    pub fn add(&mut self, census: Census, heap: &Heap, allocated_bytes: u64, steps: u64) {
        self.due_steps = steps + (census.bytes() / BYTES_PER_STEP).max(steps / RUN_PART);
        self.due_words = lasting_words(heap) + lasting_words(heap) / GROWTH_PART + LEAST_GROWTH;
        self.due_bytes = allocated_bytes + (TURNOVER * census.bytes()).max(allocated_bytes / RUN_PART);
        if self.taken.len() == MOST_CENSUSES {
            let larger = self.taken.chunks(2).filter_map(|pair| pair.iter().max_by_key(|census| census.bytes()));
            self.taken = larger.cloned().collect();
        }
        self.taken.push(census);
    }
}

/// A cell that has its value for ever has none: the collector looks through it.
fn contents(object: Object) -> Option<Contents> {
    Some(match object.header().kind() {
        Kind::Done => return None,
        Kind::Constructor | Kind::MixedConstructor => Contents::Constructor(object.header().id()),
        Kind::Thunk | Kind::Entered | Kind::Hole => Contents::Thunk,
        Kind::Closure => Contents::Closure,
        Kind::Variable => Contents::Variable,
        Kind::Positive | Kind::Negative => Contents::Integer,
        Kind::Float => Contents::Float,
        Kind::Slice | Kind::LazySlice | Kind::Buffer | Kind::Bytes | Kind::Array => Contents::Array,
        Kind::Reference | Kind::Bookmark => Contents::Reference,
        Kind::ValueNote | Kind::FailureNote | Kind::WaitersNote => Contents::Note,
        Kind::Thread => Contents::Thread,
        Kind::Search => Contents::Search,
    })
}

/// A walk over all that is reachable. It changes nothing.
struct Walk<'vm, 'run> {
    store: &'vm Store<'run>,
    origins: &'vm mut Origins,
    /// The objects that have been reached: in the three spaces, and elsewhere.
    reached: [Bitmap; 3],
    reached_elsewhere: FxHashSet<Object>,
    reached_searches: FxHashSet<u32>,
    unscanned: Vec<Object>,
    /// The number of objects, and of their words.
    sums: FxHashMap<(Context, Contents), (u64, u64)>,
}

impl Walk<'_, '_> {
    fn add(&mut self, context: Context, contents: Contents, words: usize) {
        let sum = self.sums.entry((context, contents)).or_default();
        *sum = (sum.0 + 1, sum.1 + words as u64);
    }

    #[inline(always)]
    fn reach(&mut self, value: Value) {
        let (Some(object), heap) = (value.as_object(), &self.store.heap) else { return };
        let is_new =
            match [&heap.old, &heap.survivors, &heap.nursery].iter().position(|it| it.contains(object.address())) {
                Some(space) if self.reached[space].lacks(object) => {
                    self.reached[space].mark(object, 0);
                    true
                }
                Some(_) => false,
                None => self.reached_elsewhere.insert(object),
            };
        if is_new {
            self.unscanned.push(object);
        }
    }

    /// The frames of a call count for the function that waits there, and so do the system frames above them.
    fn search(&mut self, number: u32) {
        if !self.reached_searches.insert(number) {
            return;
        }
        let (store, record) = (self.store, &self.store.searches.records[number as usize]);
        let search = record.search.as_deref().unwrap_or(&store.search);
        record.values().chain([search.ready, record.handle]).for_each(|value| self.reach(value));
        let (mut above, mut words) = (search.stack.top, 0);
        while !above.return_word().is(SystemFrame::Bottom) {
            let word = above.return_word();
            words += usize::from(word.pc().site().size);
            if let Some(context) = context_of_call(word) {
                self.add(context, Contents::Stack, std::mem::take(&mut words));
            }
            above = scan::in_frame(&store.program.tables, above, |frame, register| self.reach(frame.value(register)));
        }
        self.add(ROOT, Contents::Stack, words);
    }

    fn scan(&mut self, object: Object) {
        let (store, header) = (self.store, object.header());
        if let Some(contents) = contents(object) {
            let origin = self.origins.of(object);
            self.add(origin, contents, 1 + header.size());
        }
        match header.kind() {
            Kind::Thunk => (1..header.size()).for_each(|index| self.reach(object.get(index))),
            Kind::Done => self.reach(object.slot()),
            Kind::Entered if Chain::of(object).stamp() == Some(Stamp::FOREVER) => self.reach(object.slot()),
            _ => scan::in_object(&store.program.tables, object, |words, index| self.reach(words.value(index))),
        }
        if let Some(number) = header.is(Kind::Search).then(|| store.searches.record_of(object)).flatten() {
            self.search(number);
        }
    }
}

/// `live` are the registers of the top frame that hold values.
pub(super) fn take(store: &Store<'_>, live: &[usize], origins: &mut Origins, contexts: &Contexts) -> Vec<Holding> {
    let heap = &store.heap;
    let mut walk = Walk {
        store,
        origins,
        reached: [&heap.old, &heap.survivors, &heap.nursery].map(Bitmap::of),
        reached_elsewhere: FxHashSet::default(),
        reached_searches: FxHashSet::default(),
        unscanned: Vec::new(),
        sums: FxHashMap::default(),
    };
    live.iter().for_each(|&register| walk.reach(store.search.stack.top.value(register)));
    store.roots.values.iter().for_each(|&value| walk.reach(value));
    store.searches.chain.iter().for_each(|&number| walk.search(number));
    while let Some(object) = walk.unscanned.pop() {
        walk.scan(object);
    }
    let mut holdings = BTreeMap::new();
    for ((context, contents), (objects, words)) in walk.sums {
        let maker = contexts.line(context).map(|line| (line.function as usize, line.number));
        let holding = holdings.entry((maker, contents)).or_insert(Holding { maker, contents, objects: 0, bytes: 0 });
        holding.objects += objects;
        holding.bytes += words * WORD as u64;
    }
    holdings.into_values().collect()
}
