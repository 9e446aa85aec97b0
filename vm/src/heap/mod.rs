//! The heap: a nursery, two survivor spaces and an old space.
//!
//! Instructions allocate by bumping a pointer, and collect when it passes the limit. The machine's own allocations
//! never collect, so no primitive has to protect the values in its hands: past the limit they use a reserve and then
//! spill into blocks of their own, and the next poll collects.
//!
//! **Invariant:** an old object that points to a young one is in `remembered`.

mod object;
mod space;

pub(crate) use object::{Header, Kind, Object};
pub(crate) use space::{Bump, Memory, OutOfMemory, Space, WORD};

use crate::value::Value;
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
/// The words of an old space that may serve again.
const SPARE: usize = 8 * LEAST_OLD;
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
    pub old_memory: Memory,
    /// Young objects that did not fit the nursery. They are promoted at their first survival.
    pub spills: Vec<(Space, Memory)>,
    _young_memory: [Memory; 3],
    /// A small old space that a major collection has emptied. Its pages need not be asked for again.
    spare: Option<Memory>,
    /// The addresses of some of the `remembered`, each at a place that its address gives. A search writes to the same few
    /// old cells in every branch.
    pub recent: [usize; Heap::RECENT],
}

impl Heap {
    pub const RECENT: usize = 512;
    pub const RECENT_SHIFT: u32 = 4;

    pub fn new() -> Result<Heap, OutOfMemory> {
        let young = [Memory::new(YOUNG_SPACE)?, Memory::new(YOUNG_SPACE)?, Memory::new(YOUNG_SPACE)?];
        let [nursery, survivors, next_survivors] = young.each_ref().map(|memory| memory.space(0, YOUNG_SPACE));
        let old_memory = Memory::new(LEAST_OLD)?;
        Ok(Heap {
            nursery,
            limit: nursery.offset(LEAST_NURSERY),
            old: old_memory.space(0, LEAST_OLD),
            survivors,
            next_survivors,
            remembered: Vec::new(),
            old_memory,
            spills: Vec::new(),
            _young_memory: young,
            spare: None,
            recent: [0; Heap::RECENT],
        })
    }

    /// Lets the empty nursery take this many words.
    pub fn allow(&mut self, words: usize) {
        self.limit = self.nursery.offset(words.min(MOST_NURSERY));
    }

    /// At least this many words.
    pub fn memory_for_old_space(&mut self, words: usize) -> Result<Memory, OutOfMemory> {
        let fresh = || Memory::new(if words < LEAST_OLD { words } else { words.max(SPARE) });
        self.spare.take().filter(|spare| spare.words() >= words).map_or_else(fresh, Ok)
    }

    /// Takes back the memory of an old space, of which so many words were used.
    pub fn retire(&mut self, memory: Memory, used: usize) {
        self.spare = (used <= LEAST_OLD && memory.words() == SPARE).then_some(memory);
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
        self.nursery.used() + self.spilled() + self.survivors.used() + self.old.used()
    }

    /// The objects made since the last collection.
    pub fn new_objects(&self) -> impl Iterator<Item = Object> {
        self.nursery.objects().chain(self.spills.iter().flat_map(|(space, _)| space.objects()))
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
            let words = (header.size() + 1).max(Memory::SMALL);
            let memory = Memory::new(words).unwrap_or_else(|OutOfMemory| Memory::allocated(words));
            self.spills.push((memory.space(0, words), memory));
        }
    }

    /// Makes sure that objects of so many words in all can be made, without asking the system for more.
    pub fn reserve(&mut self, words: usize) -> Result<(), OutOfMemory> {
        if self.nursery.used() + words > YOUNG_SPACE {
            let memory = Memory::new(words)?;
            self.spills.push((memory.space(0, words), memory));
            self.request_collection();
        }
        Ok(())
    }

    /// A new object with these words.
    #[inline(always)]
    pub fn make(&mut self, kind: Kind, extra: u32, id: u32, words: &[Value]) -> Value {
        let object = self.allocate(Header::new(kind, extra, words.len(), id));
        words.iter().enumerate().for_each(|(index, &word)| object.set(index, word));
        object.tagged(kind.tag())
    }

    #[inline(always)]
    pub fn construct(&mut self, constructor: Builtin, fields: &[Value]) -> Value {
        self.make(Kind::Constructor, 0, constructor as u32, fields)
    }

    #[inline(never)]
    pub fn float(&mut self, float: f64) -> Value {
        self.make(Kind::Float, 0, 0, &[Value::from_raw_float(float)])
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
    pub fn note_write(&mut self, object: Object) {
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
        let mut objects = std::mem::take(&mut self.remembered);
        objects.retain(|object| {
            let header = object.header();
            object.set_header(header.marked(Header::NOW));
            !header.has(Header::NOW)
        });
        objects.iter().for_each(|object| object.set_header(object.header().unmarked()));
        self.recent.fill(0);
        objects
    }

    #[inline(never)]
    fn remember(&mut self, object: Object) {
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
        self.note_write(cell);
    }
}
