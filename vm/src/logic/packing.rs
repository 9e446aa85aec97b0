//! Copies of values that pass from one machine's heap to another's: the goal of a search, and its answers.

use super::{CONSTANTS, Chain, MAIN, Store, handle};
use crate::memory::{Header, Kind, Object, OutOfMemory, Parcel, Slice, Value};
use rustc_hash::FxHashMap;

/// After this many objects, an answer's shared ones are packed once. It costs a table, and ends the packing of a ring.
const SMALL_ANSWER: usize = 1 << 8;

/// What packing needs, and keeps for the next value.
#[derive(Default)]
pub(crate) struct Packer {
    parcel: Parcel,
    /// The objects that have a place in the parcel, in order, each with the header of its copy.
    objects: Vec<(Object, Header)>,
    places: FxHashMap<Object, usize>,
    /// The place of the next object.
    end: usize,
    /// A goal is seen as from outside the running search, and its thunks go with it. An answer is a normal form of that search.
    is_goal: bool,
    /// How many more words and aliases there may be. It ends a ring of aliases too.
    room: usize,
}

impl Packer {
    /// The goal of the running search or of one around it, unless it is larger than this or holds a reference. A cell that
    /// no other machine could evaluate becomes a hole, which is an error to evaluate.
    pub fn goal(store: &mut Store<'_>, search: Object, most_words: usize) -> Option<Parcel> {
        let mut packer = Packer { is_goal: true, room: most_words, ..Packer::default() };
        packer.pack(store, search.get(handle::GOAL))?;
        Some(packer.parcel)
    }

    /// An answer, unless it holds a reference, a thunk, a constrained variable or another search's variable.
    pub fn answer(&mut self, store: &mut Store<'_>, answer: Value, most_words: usize) -> Option<Parcel> {
        self.room = most_words;
        self.pack(store, answer)?;
        Some(self.parcel.clone())
    }

    fn pack(&mut self, store: &mut Store<'_>, value: Value) -> Option<()> {
        self.parcel.clear();
        self.objects.clear();
        self.places.clear();
        self.end = Parcel::FIRST_PLACE;
        self.add(store, value)?;
        let mut next = 0;
        while let Some(&(object, header)) = self.objects.get(next) {
            self.room = self.room.checked_sub(header.size() + 1)?;
            self.parcel.add_header(header).ok()?;
            for index in 0..header.size() {
                match header.kind() {
                    Kind::Constructor => self.add(store, object.get(index))?,
                    Kind::Thunk | Kind::Hole | Kind::Variable if index == 0 => self.parcel.add_word(Chain::EMPTY.0),
                    Kind::Search if index == handle::RECORD => self.parcel.add_word(Value::small(0)),
                    Kind::Float | Kind::Positive | Kind::Negative | Kind::Bytes => {
                        self.parcel.add_word(object.word(index))
                    }
                    _ if header.is_raw(index) => self.parcel.add_word(object.word(index)),
                    _ => self.add(store, object.get(index))?,
                }
            }
            next += 1;
        }
        Some(())
    }

    #[inline(always)]
    fn add(&mut self, store: &mut Store<'_>, value: Value) -> Option<()> {
        let mut value = if self.is_goal { self.follow_outside(store, value)? } else { store.follow(value)? };
        if let Some(slice) = Slice::of(value).filter(|slice| !slice.span().fills_its_block()) {
            // A word of a large text must not take all of that along.
            self.room = self.room.checked_sub(slice.span().words())?;
            let trimmed = store.heap.young_copy_of(slice.span());
            value = store.heap.slice(slice.sort(), trimmed);
        }
        let Some(object) = value.as_object() else {
            self.parcel.add_word(value);
            return Some(());
        };
        let (header, mut place) = (self.header_of_copy(store, object)?, self.end);
        if self.is_goal || value.is_cell() || self.objects.len() >= SMALL_ANSWER {
            place = *self.places.entry(object).or_insert(place);
        }
        if place == self.end {
            self.objects.push((object, header));
            self.end += 1 + header.size();
        }
        self.parcel.add_link(place, header);
        Some(())
    }

    /// The end of a chain of finished cells, whatever copies of them the running search has made.
    fn follow_outside(&mut self, store: &mut Store<'_>, mut value: Value) -> Option<Value> {
        while let Some(cell) = value.as_cell() {
            let is_done = cell.header().is(Kind::Done);
            let content = if is_done { Some(cell.slot()) } else { store.outside_notes(cell).content(Kind::ValueNote) };
            let Some(content) = content else { break };
            (value, self.room) = (content, self.room.checked_sub(1)?);
        }
        Some(value)
    }

    #[inline(always)]
    fn header_of_copy(&self, store: &mut Store<'_>, object: Object) -> Option<Header> {
        let (header, is_goal) = (object.header(), self.is_goal);
        let owner = if header.extra() == CONSTANTS { CONSTANTS } else { MAIN };
        match header.kind() {
            Kind::Constructor | Kind::MixedConstructor | Kind::Closure => Some(header.without_row()),
            Kind::Float | Kind::Positive | Kind::Negative | Kind::Slice | Kind::LazySlice => Some(header),
            // An answer's copy would read the file behind the back of the original.
            Kind::Bookmark => is_goal.then_some(header),
            kind @ (Kind::Bytes | Kind::Array) => Some(Header::new(kind, 0, header.size(), 0)),
            Kind::Buffer => None,
            Kind::Search if is_goal => Some(Header::new(Kind::Search, owner, header.size(), 0)),
            Kind::Variable if !is_goal && store.owns(object) && store.link_of(object).is_none() => {
                Some(Header::new(Kind::Variable, MAIN, 1, 0))
            }
            Kind::Thunk | Kind::Entered if is_goal && Store::is_unentered(object, store.outside_notes(object)) => {
                Some(Header::new(Kind::Thunk, owner, header.size(), header.id()))
            }
            Kind::Thunk | Kind::Entered | Kind::Variable | Kind::Hole | Kind::Done => {
                is_goal.then_some(Header::new(Kind::Hole, MAIN, 1, 0))
            }
            Kind::Search | Kind::Reference | Kind::ValueNote | Kind::FailureNote | Kind::WaitersNote | Kind::Thread => {
                None
            }
        }
    }
}

impl Store<'_> {
    /// The value of a parcel. Its variables are fresh ones of the running search.
    pub fn unpack(&mut self, parcel: &Parcel) -> Result<Value, OutOfMemory> {
        parcel.unpack(&self.program.tables, &mut self.heap, |variable| {
            self.search.depend_on_top();
            variable.set_header(Header::new(Kind::Variable, self.search.number, 1, 0));
        })
    }
}
