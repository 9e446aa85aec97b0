//! Copies an answer out of an inner search, so that none of the search's unfinished cells and notes is left in it.
//!
//! A ground term is the same in every search, and is shared. A copy of nothing but data is marked as ground in its turn.

use super::{Buffer, Chain, Stamp, Store, handle};
use crate::memory::{Header, Kind, Object, Sharing, Slice, Sort, Span, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// After this many objects, shared ones are copied once. It costs a table, and ends the copying of a ring.
const SMALL_ANSWER: usize = 1 << 12;

struct Exporter<'vm, 'run> {
    store: &'vm mut Store<'run>,
    /// The number that the parent's cells carry, and its newest stamp.
    parent: (u32, Stamp),
    /// Copies whose words, from some index on, are still the original's.
    unfinished: SmallVec<[(Object, usize); 16]>,
    copies: FxHashMap<Object, Value>,
    count: usize,
    /// Whether to mark the copies as ground, and whether all that has been met allows that.
    marks: bool,
    is_ground: bool,
}

impl Store<'_> {
    /// The answer as the parent may hold it. Its variables are fresh ones, which the network lists if they are to be constrained, and what a closure has not evaluated is
    /// left to the parent.
    /// Also gives how many objects it took.
    pub fn export(&mut self, answer: Value) -> (Value, usize) {
        if !answer.is_pointer() || answer.as_constructor().is_some_and(|object| object.header().is_ground()) {
            return (answer, 0);
        }
        self.copy_for_parent(answer, true)
    }

    fn copy_for_parent(&mut self, answer: Value, marks: bool) -> (Value, usize) {
        let parent = self.searches.running().parent;
        let Some(search) = &self.searches.records[parent as usize].search else { return (answer, 0) };
        let parent = (search.number, search.stamps.top);
        let mut exporter = Exporter {
            store: self,
            parent,
            unfinished: SmallVec::new(),
            copies: FxHashMap::default(),
            count: 0,
            marks,
            is_ground: true,
        };
        let copy = exporter.copy(answer);
        while let Some((object, first)) = exporter.unfinished.pop().filter(|_| exporter.is_ground || !marks) {
            for index in first..object.header().size() {
                if !object.header().is_raw(index) {
                    object.set(index, exporter.copy(object.get(index)));
                }
            }
        }
        if marks && !exporter.is_ground { self.copy_for_parent(answer, false) } else { (copy, exporter.count) }
    }
}

impl Exporter<'_, '_> {
    fn copy(&mut self, value: Value) -> Value {
        let Some(end) = self.store.follow(value) else { return self.failure() };
        let Some(object) = end.as_object() else { return end };
        let sharing = object.header().kind().sharing();
        self.is_ground &= sharing == Sharing::Shared || end.as_constructor().is_some();
        match sharing {
            Sharing::Shared => return end,
            Sharing::Copied if object.header().is_ground() => return end,
            Sharing::Owned if !self.store.owns(object) => return end,
            Sharing::Owned | Sharing::Copied => self.count += 1,
        }
        if sharing == Sharing::Copied && self.count < SMALL_ANSWER && !object.header().is(Kind::LazySlice) {
            return self.shallow(object);
        }
        if let Some(&copy) = self.copies.get(&object) {
            return copy;
        }
        let copy = self.for_parent(object);
        self.copies.insert(object, copy);
        copy
    }

    fn shallow(&mut self, object: Object) -> Value {
        let header = object.header();
        let header = if self.marks && header.is(Kind::Constructor) { header.as_ground() } else { header.without_row() };
        let copy = self.store.heap.copy(object, header);
        self.unfinished.push((copy, 0));
        copy.tagged(object.header().kind().tag())
    }

    fn for_parent(&mut self, object: Object) -> Value {
        let ((owner, top), store, kind) = (self.parent, &mut *self.store, object.header().kind());
        let (copy, first) = match kind {
            Kind::Constructor | Kind::MixedConstructor | Kind::Closure => return self.shallow(object),
            Kind::Variable => {
                // Making a variable is a dependency on every choice so far.
                let parent = store.searches.running().parent;
                store.rely_on(parent, None);
                let copy = store.heap.make(kind, owner, 0, &[top.to_value()]);
                let linked = store.link_of(object).zip(copy.as_cell()).filter(|_| !self.marks);
                store.searches.running().network.iter_mut().for_each(|network| network.exported.extend(linked));
                return copy;
            }
            Kind::Reference => {
                let content = store.content_of(object);
                (store.heap.make(kind, owner, 0, &[Chain::EMPTY.0, content]), 1)
            }
            Kind::Search => {
                let words = [object.get(handle::GOAL), object.get(handle::MODE), Value::small(0)];
                (store.heap.make(kind, owner, 0, &words), 0)
            }
            Kind::LazySlice => return self.lazy_slice(object),
            Kind::Buffer => return self.buffer(object).unwrap_or_else(|| self.failure()),
            Kind::Thunk | Kind::Entered if object.header().id() != Header::NO_FUNCTION => {
                (store.copy_thunk(object, owner).as_cell(), 1)
            }
            Kind::Thunk | Kind::Entered | Kind::Done | Kind::Hole => return self.failure(),
            Kind::ValueNote
            | Kind::FailureNote
            | Kind::WaitersNote
            | Kind::Float
            | Kind::Positive
            | Kind::Negative
            | Kind::Bytes
            | Kind::Array
            | Kind::Slice
            | Kind::Bookmark
            | Kind::Thread => return object.tagged(kind.tag()),
        };
        self.unfinished.extend(copy.as_object().map(|copy| (copy, first)));
        copy
    }

    fn lazy_slice(&mut self, object: Object) -> Value {
        let original = object.tagged(Kind::LazySlice.tag());
        let Some(slice) = Slice::of(original) else { return original };
        let items = self.items(slice.span());
        self.store.heap.slice(Sort::Values, items)
    }

    /// Only `unsafePerformIO` makes one in an inner search.
    fn buffer(&mut self, object: Object) -> Option<Value> {
        let span = self.store.span_to_read(Buffer::of(object.tagged(Kind::Buffer.tag()))?).ok()?;
        let items = self.items(span);
        Some(self.store.new_buffer_for(self.parent.0, items))
    }

    fn items(&mut self, original: Span) -> Span {
        let copy = self.store.heap.young_copy_of(original);
        self.count += copy.words();
        self.unfinished.extend(copy.block().as_kind(Kind::Array).map(|block| (block, 0)));
        copy
    }

    /// A thunk that has failed for good.
    fn failure(&mut self) -> Value {
        self.is_ground = false;
        let heap = &mut self.store.heap;
        let note = heap.make(Kind::FailureNote, 0, 0, &[Stamp::FOREVER.to_value(), Value::UNIT, Chain::EMPTY.0]);
        heap.make(Kind::Entered, self.parent.0, Header::NO_FUNCTION, &[note])
    }
}
