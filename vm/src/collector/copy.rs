//! Copies what is reachable, breadth first, and tidies each cell on the way. A major collection in place marks the old
//! objects instead, depth first, and tidies them where they lie.
//!
//! Tidying drops dead notes, and the captures of a thunk that has a permanent note. It looks through permanent notes
//! only, for aliases and for selector thunks: in `let c = A ? B; b = S c in seq c b`, the field must stay `c`.
//!
//! # Note [Marks on return words]
//! A call writes its return word afresh. So while a word keeps a mark, no frame below it has run since the collection
//! that marked it. After two collections those frames hold only old objects, and a minor collection stops there.

use super::constants::LiveCode;
use super::large::LargeBlocks;
use crate::logic::{Buffer, Chain, Search, Searches, Stamp};
use crate::memory::{
    Bitmap, Cursor, Frame, Header, Heap, Kind, Object, Program, ReturnWord, Space, SystemFrame, Value, no_cell, scan,
};
use std::ops::Range;

/// How many aliases and selectors one pointer is followed through. The bound also ends a ring.
const MOST_HOPS: usize = 64;
/// How many selectors may wait for each other's records.
const MOST_NESTED_SELECTORS: usize = 8;
/// A return through a marked word is slower, so only one in this many is marked.
const FRAMES_PER_MARK: usize = 32;

/// What kind of collection is under way.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// Counted from 1.
    pub number: u64,
    pub major: bool,
    /// Whether a major collection leaves the old objects in their space.
    pub in_place: bool,
    /// How many of the nursery's newest words stay young. What survives of the others is promoted at once.
    pub aging: usize,
    /// Whether the running search's cells carry the marks of [`super::trim`].
    pub trimmed: bool,
}

pub(super) struct Copier<'heap, 'run> {
    aging: Range<usize>,
    pub survivors: Space,
    pub old: Space,
    /// The first object of each space that has not been scanned.
    young_scan: Cursor,
    old_scan: Cursor,
    /// Where the copies start, in the old space and among the survivors.
    pub first_copies: [Cursor; 2],
    former_survivors: Space,
    remembered: Vec<Object>,
    /// The old objects that a collection in place has reached, and those of them that it has not scanned.
    pub marked: Bitmap,
    unscanned: Vec<Object>,
    pub large: LargeBlocks,
    /// It is there while constants may be freed.
    pub live_code: Option<LiveCode<'run>>,
    pub program: &'heap Program<'run>,
    pub running: &'heap mut Search,
    pub searches: &'heap mut Searches<'run>,
    pub plan: Plan,
    /// The words that have survived for the second time.
    aged: usize,
}

/// Makes a reference's permanent note its content, which that note hides.
fn settle_reference(reference: Object) {
    let (mut holder, mut index) = (reference, 0);
    while let Some(note) = Chain(holder.get(index)).boxed() {
        if note.get(Chain::STAMP) == Stamp::FOREVER.to_value() {
            reference.set(1, note.get(Chain::CONTENT));
            return holder.set(index, Chain::EMPTY.0);
        }
        (holder, index) = (note, Chain::OLDER);
    }
}

impl<'heap, 'run> Copier<'heap, 'run> {
    pub fn new(
        heap: &Heap,
        program: &'heap Program<'run>,
        running: &'heap mut Search,
        searches: &'heap mut Searches<'run>,
        plan: Plan,
    ) -> Self {
        Copier {
            aging: heap.nursery.newest(plan.aging),
            survivors: heap.next_survivors,
            old: heap.old,
            young_scan: heap.next_survivors.first(),
            old_scan: heap.old.end(),
            first_copies: [heap.old.end(), heap.next_survivors.first()],
            former_survivors: heap.survivors,
            remembered: Vec::new(),
            marked: if plan.in_place { Bitmap::of(&heap.old) } else { Bitmap::none() },
            unscanned: Vec::new(),
            large: LargeBlocks::default(),
            live_code: None,
            program,
            running,
            searches,
            plan,
            aged: 0,
        }
    }

    /// Whether an object is known to be alive, and is not going to be copied.
    #[inline(always)]
    fn stays(&self, object: Object) -> bool {
        if self.old.contains(object.address()) {
            !self.marked.lacks(object)
        } else {
            self.survivors.contains(object.address())
        }
    }

    /// The value as it is after this collection, but for compaction.
    #[inline(always)]
    pub fn forward(&mut self, mut value: Value) -> Value {
        loop {
            let Some(object) = value.as_object() else { return value };
            if self.stays(object) {
                return value;
            }
            let header = object.header();
            if let Some(moved) = object.forwarded() {
                return moved;
            }
            if header.is(Kind::Done) && !object.slot().is_cell() {
                value = object.slot();
                continue;
            }
            if header.is(Kind::Thunk) && (header.short_size() != 2 || self.program.selector(header.id()).is_none()) {
                object.set(0, Chain::EMPTY.0);
            } else if !header.is(Kind::Constructor) && !header.is(Kind::Closure) {
                return self.forward_any(value, MOST_HOPS);
            }
            return self.copy(value, object, header, header.short_size());
        }
    }

    /// The same, with whether the value is still young.
    pub fn root(&mut self, value: Value) -> (Value, bool) {
        let moved = self.forward(value);
        (moved, self.survivors.contains(moved.bits() as usize))
    }

    #[inline(always)]
    fn copy(&mut self, value: Value, object: Object, header: Header, size: usize) -> Value {
        let space = if self.aging.contains(&object.address()) {
            &mut self.survivors
        } else if self.old.contains(object.address()) {
            if header != object.header() {
                object.set_header(header);
            }
            self.marked.mark(object, size);
            self.unscanned.push(object);
            return value;
        } else {
            if self.former_survivors.contains(object.address()) {
                self.aged += size + 1;
            }
            &mut self.old
        };
        // SAFETY: each space was given room for all that could come to it.
        let moved = value.moved_to(unsafe { space.add_foreign_copy(object, header, size) });
        object.forward_to(moved);
        moved
    }

    fn forward_any(&mut self, mut value: Value, mut hops: usize) -> Value {
        loop {
            let Some(object) = value.as_object() else { return value };
            if self.stays(object) {
                return value;
            }
            let mut header = object.header();
            if let Some(moved) = object.forwarded() {
                return moved;
            }
            if value.is_cell() {
                header = self.tidy(object, header);
                if header.kind() == Kind::Done && hops > 0 {
                    (value, hops) = (object.slot(), hops - 1);
                    continue;
                }
            } else if header.kind() == Kind::Reference {
                object.set(0, self.tidy_notes(Chain::of(object), header.extra()).0);
                if self.plan.major {
                    settle_reference(object);
                }
            } else if header.kind() == Kind::Buffer && self.plan.major {
                Buffer::forget_stamps(object);
            } else if header.is_large() {
                self.keep_large(object);
                return value;
            }
            return self.copy(value, object, header.unmarked(), header.size());
        }
    }

    /// The header that the copy of a cell gets.
    #[inline(always)]
    fn tidy(&mut self, cell: Object, header: Header) -> Header {
        let without_captures = |kind| Header::new(kind, header.extra(), 1, Header::NO_FUNCTION);
        match header.kind() {
            Kind::Thunk => {}
            kind @ (Kind::Entered | Kind::Variable) => {
                let chain = self.tidy_notes(Chain::of(cell), header.extra());
                cell.set(0, chain.0);
                let permanent = chain.stamp() == Some(Stamp::FOREVER);
                if let Some(value) = chain.content(Kind::ValueNote).filter(|_| permanent) {
                    return self.settle(cell, value);
                }
                if kind == Kind::Variable {
                    return header;
                }
                if chain != Chain::EMPTY {
                    let is_trimmed = self.plan.trimmed && header.extra() == self.running.number;
                    let unreachable_later = is_trimmed && header.has(Header::NOW) && !header.has(Header::LATER);
                    let once_for_all = permanent || chain.older().0 == Stamp::FOREVER.to_value();
                    return if once_for_all || unreachable_later { without_captures(kind) } else { header };
                }
                if header.id() == Header::NO_FUNCTION {
                    return header;
                }
            }
            kind @ (Kind::Done | Kind::Hole | no_cell!()) => return without_captures(kind),
        }
        cell.set(0, Chain::EMPTY.0);
        match self.select(cell, header, MOST_NESTED_SELECTORS) {
            Some(field) => self.settle(cell, field),
            None => header.with_kind(Kind::Thunk),
        }
    }

    fn settle(&mut self, cell: Object, value: Value) -> Header {
        let header = Header::new(Kind::Done, cell.header().extra(), 1, 0);
        cell.set_header(header);
        cell.set(0, value);
        header
    }

    /// Drops the dead notes of a cell of this search. A major collection also renumbers the stamps of the others.
    #[inline(always)]
    fn tidy_notes(&mut self, chain: Chain, owner: u32) -> Chain {
        let other = if owner == self.running.number { None } else { self.searches.stamps(owner) };
        let stamps = other.unwrap_or(&mut self.running.stamps);
        let moved = |chain: Chain| chain.boxed().and_then(|note| note.forwarded()).map_or(chain, Chain);
        let mut chain = moved(chain);
        while let Some(stamp) = chain.stamp() {
            match stamps.resolve(stamp) {
                Some(_) if self.plan.major => return chain.renumbered(stamps),
                Some(standing) => return chain.restamped(standing),
                None => chain = moved(chain.older()),
            }
        }
        chain
    }

    /// The field that a selector thunk would evaluate, if its record is there for good.
    #[inline(always)]
    fn select(&mut self, thunk: Object, header: Header, nesting: usize) -> Option<Value> {
        if header.short_size() != 2 {
            return None;
        }
        let selector = self.program.selector(header.id())?;
        let record = self.settled(thunk.get(1), nesting).as_constructor()?;
        (record.header().id() == selector.constructor).then(|| record.get(selector.field as usize))
    }

    /// Looks through moved objects, permanent values and selectors.
    fn settled(&mut self, mut value: Value, nesting: usize) -> Value {
        for _ in 0..MOST_HOPS {
            let Some(object) = value.as_object() else { break };
            let header = object.header();
            value = match object.forwarded() {
                Some(moved) => moved,
                None if header.kind() == Kind::Done => object.slot(),
                None if header.kind() == Kind::Thunk && nesting > 0 && !self.stays(object) => {
                    let Some(field) = self.select(object, header, nesting - 1) else { break };
                    self.settle(object, field);
                    field
                }
                None => break,
            };
        }
        value.as_object().and_then(Object::forwarded).unwrap_or(value)
    }

    /// Forwards the values of an object, and tells whether any is still young.
    #[inline(always)]
    fn scan(&mut self, object: Object, header: Header) -> bool {
        if !header.is_usual() {
            return self.scan_mixed(object);
        }
        let mut young = false;
        for index in 0..header.short_size() {
            let moved = self.forward(object.get(index));
            object.set(index, moved);
            young |= self.survivors.contains(moved.bits() as usize);
        }
        young
    }

    #[inline(never)]
    fn scan_mixed(&mut self, object: Object) -> bool {
        let mut young = false;
        scan::in_object(&self.program.tables, object, |words, index| {
            let (moved, is_young) = self.root(words.value(index));
            words.set_word(index, moved);
            young |= is_young;
        });
        young | (object.header().is(Kind::Search) && self.scan_handle(object))
    }

    #[inline(always)]
    pub fn scan_old(&mut self, object: Object) {
        if self.scan(object, object.header()) {
            self.remembered.push(object);
        }
    }

    /// Forwards the values of a stack, of whose top frame `live` hold values, and tells whether any of the
    /// others is still young. See Note [Marks on return words].
    pub fn stack(&mut self, top: Frame, live: &[usize]) -> bool {
        let (mut above, mut unmarked, mut clean, mut young) = (top, 0, false, false);
        for &register in live {
            above.set_word(register, self.forward(above.value(register)));
        }
        loop {
            let word = above.return_word();
            if word.is(SystemFrame::Bottom) || (word.has(ReturnWord::CLEAN) && !self.plan.major) {
                return young;
            }
            unmarked += 1;
            if word.has(ReturnWord::SEEN) {
                above.set_return_word(word.marked(ReturnWord::CLEAN));
                (unmarked, clean) = (0, true);
            } else if unmarked >= FRAMES_PER_MARK && !word.is_system() {
                above.set_return_word(word.marked(ReturnWord::SEEN));
                unmarked = 0;
            }
            above = scan::in_frame(&self.program.tables, above, |frame, register| {
                let value = frame.value(register);
                // An alias that has come of age can lead to a young value. A clean frame must then keep the alias.
                let (moved, is_young) = self.root(value);
                young |= is_young;
                frame.set_word(register, if clean && is_young { self.forward_any(value, 0) } else { moved });
            });
        }
    }

    /// Copies all that the values forwarded so far can reach.
    pub fn drain(&mut self) {
        self.drain_spaces();
        while self.scan_large_array() {
            self.drain_spaces();
        }
    }

    fn drain_spaces(&mut self) {
        let mut young_scan = self.young_scan;
        while self.survivors.has_more(young_scan) || self.old.has_more(self.old_scan) || !self.unscanned.is_empty() {
            if !self.unscanned.is_empty() {
                self.scan_marked();
            }
            while let Some(object) = self.survivors.next_object(&mut young_scan) {
                self.scan(object, object.header());
            }
            while let Some(object) = self.old.next_object(&mut self.old_scan) {
                self.scan_old(object);
            }
        }
        self.young_scan = young_scan;
    }

    /// Takes the fields last to first, so that the rest of a list waits for its head, and not every head for the rest.
    #[inline(never)]
    fn scan_marked(&mut self) {
        while let Some(object) = self.unscanned.pop() {
            let (header, mut young) = (object.header(), false);
            if let Some(code) = &mut self.live_code {
                code.reach_object(object, self.searches);
            }
            if header.is_usual() {
                for index in (0..header.short_size()).rev() {
                    let (value, moved) = (object.get(index), self.forward(object.get(index)));
                    // A line of the cache that is only read need not be written back.
                    if moved != value {
                        object.set(index, moved);
                    }
                    young |= self.survivors.contains(moved.bits() as usize);
                }
            } else {
                young = self.scan_mixed(object);
            }
            if young {
                self.remembered.push(object);
            }
        }
    }

    /// Copies all that is left, and hands the spaces back. Gives the marks, and the words that survived for the second time.
    pub fn finish(mut self, heap: &mut Heap) -> (Bitmap, usize) {
        self.drain();
        (heap.next_survivors, heap.old, heap.remembered) = (self.survivors, self.old, self.remembered);
        heap.large.marked_cards = self.large.marked_cards;
        (self.marked, self.aged)
    }
}
