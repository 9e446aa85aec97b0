//! The heap: a nursery, two survivor spaces, an old space, and a space for large blocks.
//!
//! Instructions allocate by bumping a pointer, and collect when it passes the limit. The machine's own allocations
//! never collect, so no primitive has to protect the values in its hands: past the limit they use a reserve and then
//! spill into blocks of their own, and the next poll collects.
//!
//! **Invariant:** an old object that points to a young one is in `remembered` or in `settled`.

use super::space::SMALL_BLOCK;
use super::{Bump, Header, Kind, LargeSpace, Object, OutOfMemory, Space, Table, Tag, Value, WORD, Word};
use crate::host::{PageSource, Pages};
use tadka_format::Builtin;

pub(crate) const CONS_WORDS: usize = 3;
/// The fewest and the most words between two collections.
pub(crate) const LEAST_NURSERY: usize = 1 << 17;
pub(crate) const MOST_NURSERY: usize = 1 << 21;
/// Holds the largest object that an instruction makes, and what the machine allocates between the limit and a poll.
const RESERVE: usize = 1 << 13;
const YOUNG_SPACE: usize = MOST_NURSERY + RESERVE;
/// The old space may grow to this many words before any major collection.
pub(crate) const LEAST_OLD: usize = 1 << 19;
const LEAST_SPILL: usize = SMALL_BLOCK / 2;
/// A loop that writes to old objects and allocates nothing must still collect.
const MOST_REMEMBERED: usize = 1 << 18;

pub(crate) struct Heap {
    pub nursery: Space,
    /// An allocation in the nursery that ends past this must collect first.
    pub limit: Bump,
    pub old: Space,
    /// The objects that have survived one collection.
    pub survivors: Space,
    /// Empty, but during a collection.
    pub next_survivors: Space,
    pub remembered: Vec<Object>,
    old_pages: Pages,
    /// Young objects that did not fit the nursery. They are promoted at their first survival.
    spills: Vec<(Space, Pages)>,
    young_pages: [Pages; 3],
    /// A small old space that a major collection has emptied. Its pages need not be asked for again.
    spare: Option<Pages>,
    pub page_source: PageSource,
    /// The addresses of some of the `remembered`, each at a place that its address gives. A search writes to the same few
    /// old cells in every branch. It is empty until the first collection, before which no object is old.
    pub recent: Table<usize>,
    /// Old thunks that generated code has finished, on their way to `remembered`. It fills the table from the end.
    pub settled: Table<Value>,
    pub settled_room: usize,
    pub large: LargeSpace,
}

/// An old space that is not the heap's: the next one, or the last.
pub(crate) struct OldSpace {
    pub space: Space,
    pages: Pages,
}

impl Heap {
    pub const RECENT: usize = 512;
    pub const RECENT_SHIFT: u32 = 4;
    const SETTLED: usize = 512;

    pub fn new(page_source: PageSource) -> Result<Heap, OutOfMemory> {
        let young = || Space::block(YOUNG_SPACE, page_source);
        let (young_pages, old_pages) = ([young()?, young()?, young()?], Space::block(LEAST_OLD, page_source)?);
        let [nursery, survivors, next_survivors] = young_pages.each_ref().map(Space::over);
        Ok(Heap {
            nursery,
            limit: nursery.offset(LEAST_NURSERY),
            old: Space::over(&old_pages),
            survivors,
            next_survivors,
            remembered: Vec::new(),
            old_pages,
            spills: Vec::new(),
            young_pages,
            spare: None,
            page_source,
            recent: Table::new(Vec::new()),
            settled: Table::new(Vec::new()),
            settled_room: 0,
            large: LargeSpace::default(),
        })
    }

    /// The heap with no object, if it has never been collected and has used its nursery alone.
    pub fn emptied(mut self) -> Option<Heap> {
        self.nursery.clear();
        self.allow(LEAST_NURSERY);
        (self.recent.is_empty() && self.spills.is_empty() && self.large.words == 0).then_some(self)
    }

    /// Lets the empty nursery take this many words.
    pub fn allow(&mut self, words: usize) {
        self.limit = self.nursery.offset(words.min(MOST_NURSERY));
    }

    /// An empty old space of at least so many words, and of the `wanted` ones if they can be had.
    pub fn next_old_space(&mut self, words: usize, wanted: usize) -> Result<OldSpace, OutOfMemory> {
        let pages = match self.spare.take().filter(|spare| Space::over(spare).capacity() >= wanted) {
            Some(spare) => spare,
            None => {
                Space::block(wanted, self.page_source).or_else(|OutOfMemory| Space::block(words, self.page_source))?
            }
        };
        Ok(OldSpace { space: Space::over(&pages), pages })
    }

    /// After a collection in place, gives back the spare space, and the old one's memory from `needed` up to `touched` words.
    pub fn shrink_old_space(&mut self, needed: usize, touched: usize) {
        self.spare = None;
        self.old_pages.give_back(needed.max(self.old.used())..touched);
    }

    /// Gives back the memory of the young spaces past what they hold, and past so many words of the nursery.
    pub fn shrink_young_spaces(&mut self, nursery: usize) {
        let spaces =
            [(self.nursery, nursery + RESERVE), (self.survivors, self.survivors.used()), (self.next_survivors, 0)];
        for (space, kept) in spaces {
            let pages = self.young_pages.iter_mut().filter(|pages| pages.start() == space.start);
            pages.for_each(|pages| pages.give_back(kept..YOUNG_SPACE));
        }
    }

    /// Gives the former old space, whose objects stay where they are until it is dropped or retired.
    pub fn replace_old_space(&mut self, next: OldSpace) -> OldSpace {
        let space = std::mem::replace(&mut self.old, next.space);
        OldSpace { space, pages: std::mem::replace(&mut self.old_pages, next.pages) }
    }

    /// Takes back a former old space.
    pub fn retire(&mut self, OldSpace { space, pages }: OldSpace) {
        self.spare = (space.used() <= LEAST_OLD).then_some(pages);
    }

    /// Empties the young spaces, once a collection has copied their survivors.
    pub fn flip_young_spaces(&mut self) {
        std::mem::swap(&mut self.survivors, &mut self.next_survivors);
        self.next_survivors.clear();
        self.nursery.clear();
        self.nursery.bytes = YOUNG_SPACE * WORD;
        self.spills.clear();
    }

    #[inline(always)]
    pub fn wants_collection(&self) -> bool {
        self.nursery.next >= self.limit
    }

    pub fn request_collection(&mut self) {
        self.allow(0);
    }

    /// Makes room for an object of this size in the nursery, which has just been emptied.
    pub fn admit(&mut self, size: usize) {
        self.limit = self.limit.max(self.nursery.next.after(size.min(RESERVE)));
    }

    pub fn spilled(&self) -> usize {
        self.spills.iter().map(|(space, _)| space.used()).sum()
    }

    /// The words of all objects, dead or alive.
    pub fn used(&self) -> usize {
        self.nursery.used() + self.spilled() + self.survivors.used() + self.old.used() + self.large.words
    }

    /// The objects made since the last collection.
    pub fn new_objects(&self) -> impl Iterator<Item = Object> {
        self.nursery.objects().chain(self.spilled_objects())
    }

    pub fn spilled_objects(&self) -> impl Iterator<Item = Object> {
        self.spills.iter().flat_map(|(space, _)| space.objects())
    }

    /// A new object, whose words the caller must set before the next poll.
    #[inline(always)]
    pub fn allocate(&mut self, header: Header) -> Object {
        self.nursery.try_place(header).unwrap_or_else(|| self.spill(header))
    }

    #[cold]
    #[inline(never)]
    fn spill(&mut self, header: Header) -> Object {
        self.request_collection();
        loop {
            if let Some(object) = self.spills.last_mut().and_then(|(space, _)| space.try_place(header)) {
                return object;
            }
            let pages = Space::needed_block((header.size() + 1).max(LEAST_SPILL), self.page_source);
            self.spills.push((Space::over(&pages), pages));
        }
    }

    /// Makes sure that objects of so many words in all can be made, without asking the host for more. Many words get a block
    /// of their own, which closes the nursery, so that they are copied once and touch no young space.
    pub fn reserve(&mut self, words: usize) -> Result<(), OutOfMemory> {
        let fits = |space: &Space| space.used() + words <= space.capacity();
        let has_room = self.spills.last().is_some_and(|(space, _)| fits(space));
        if has_room || (words <= LEAST_OLD && fits(&self.nursery)) {
            return Ok(());
        }
        let Ok(pages) = Space::block(words.max(LEAST_SPILL), self.page_source) else {
            return if fits(&self.nursery) { Ok(()) } else { Err(OutOfMemory) };
        };
        self.spills.push((Space::over(&pages), pages));
        self.nursery.bytes = self.nursery.used() * WORD;
        if words > MOST_NURSERY / 2 {
            self.shrink_young_spaces(self.nursery.used());
        }
        self.request_collection();
        Ok(())
    }

    /// A new object with these words.
    #[inline(always)]
    pub fn make(&mut self, kind: Kind, extra: u32, id: u32, words: &[Value]) -> Value {
        let object = self.allocate(Header::new(kind, extra, words.len(), id));
        for (index, &word) in words.iter().enumerate() {
            object.set(index, word);
        }
        object.tagged(kind.tag())
    }

    #[inline(always)]
    pub fn construct(&mut self, constructor: Builtin, fields: &[Value]) -> Value {
        self.make(Kind::Constructor, 0, constructor as u32, fields)
    }

    #[inline(never)]
    pub fn float(&mut self, float: f64) -> Value {
        let boxed = self.allocate(Header::new(Kind::Float, 0, 1, 0));
        boxed.set(0, Word::from_float(float));
        boxed.tagged(Tag::Other)
    }

    pub fn bytes(&mut self, bytes: &[u8]) -> Value {
        let block = self.allocate(Header::new(Kind::Bytes, 0, bytes.len().div_ceil(WORD), 0));
        let (words, rest) = bytes.as_chunks();
        let last = (!rest.is_empty()).then(|| std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0)));
        for (index, &word) in words.iter().chain(&last).enumerate() {
            block.set(index, Word::from_bits(u64::from_ne_bytes(word)));
        }
        block.tagged(Tag::Other)
    }

    /// A new object with the words of another, under a header that counts no more of them.
    #[inline(always)]
    pub fn copy(&mut self, original: Object, header: Header) -> Object {
        let copy = self.allocate(header);
        copy.words().copy_from(original.words(), header.size().min(original.header().size()));
        copy
    }

    /// A constructor of `count` fields, each a new cell with this header and this word in its slot.
    #[inline(always)]
    pub fn construct_over_cells(&mut self, constructor: u32, count: usize, cell: Header, slot: Value) -> Value {
        debug_assert_eq!(cell.size(), 1);
        // One allocation, under a header of long size, holds the constructor and then its cells.
        let object = self.allocate(Header::new(Kind::FIRST_LONG, 0, 3 * count, 0));
        object.set_header(Header::new(Kind::Constructor, 0, count, constructor));
        for index in 0..count {
            // SAFETY: the two words of each cell lie inside that allocation.
            let field = unsafe { Object::at(object.address() + (1 + count + 2 * index) * WORD) };
            field.set_header(cell);
            field.set(0, slot);
            object.set(index, field.as_cell());
        }
        object.tagged(Tag::Constructor)
    }

    pub fn list(&mut self, items: impl DoubleEndedIterator<Item = Value>) -> Value {
        items.rfold(Value::NIL, |tail, head| self.construct(Builtin::Cons, &[head, tail]))
    }

    pub fn string(&mut self, text: &str) -> Value {
        self.list(text.chars().map(|character| Value::char(character.into())))
    }

    #[inline(always)]
    pub fn is_old(&self, object: Object) -> bool {
        self.old.contains(object.address())
    }

    /// The write barrier: call it when an object that is not new is given a pointer.
    #[inline(always)]
    pub fn write_barrier(&mut self, object: Object) {
        if self.is_old(object) && *self.recent_at(object) != object.address() {
            self.remember(object);
        }
    }

    #[inline(always)]
    fn recent_at(&mut self, object: Object) -> &mut usize {
        &mut self.recent[(object.address() >> Heap::RECENT_SHIFT) % Heap::RECENT]
    }

    /// Empties `remembered`, and gives each of its objects once.
    pub fn take_remembered(&mut self) -> Vec<Object> {
        self.remember_settled();
        let mut objects = std::mem::take(&mut self.remembered);
        objects.retain(|object| {
            let header = object.header();
            object.set_header(header.marked(Header::NOW));
            !header.has(Header::NOW)
        });
        objects.iter().for_each(|object| object.set_header(object.header().unmarked()));
        self.recent.grow(Heap::RECENT, 0);
        self.recent.fill(0);
        objects
    }

    fn remember_settled(&mut self) {
        self.remembered.extend(self.settled[self.settled_room..].iter().filter_map(|thunk| thunk.as_cell()));
        if self.settled.is_empty() {
            self.settled.grow(Heap::SETTLED, Value::UNIT);
        }
        self.settled_room = Heap::SETTLED;
    }

    #[inline(never)]
    fn remember(&mut self, object: Object) {
        if self.settled_room == 0 {
            self.remember_settled();
        }
        *self.recent_at(object) = object.address();
        self.remembered.push(object);
        if self.remembered.len() > MOST_REMEMBERED {
            self.request_collection();
        }
    }

    /// Gives a cell its value for ever.
    #[inline(always)]
    pub fn settle(&mut self, cell: Object, value: Value) {
        cell.set_kind(Kind::Done);
        cell.set(0, value);
        self.write_barrier(cell);
    }
}
