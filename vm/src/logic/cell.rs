//! Reading and binding cells. Each has a short way for the usual cases, and a general one.
//!
//! Generated code has the same short ways, in `native/stubs`. What they assume of the kinds' numbers is asserted here.

use super::{Chain, Level, Stamp, Store, Waiters};
use crate::memory::{Header, Kind, Object, Tag, Value, no_cell};

const _: () = {
    let (thunk, entered, variable) = (Kind::Thunk as u8, Kind::Entered as u8, Kind::Variable as u8);
    assert!(thunk == 1, "subtracting the header of a fresh thunk leaves the kind of a search's own object, less one");
    assert!((entered ^ variable).is_power_of_two() && entered < variable, "one comparison finds both kinds with notes");
    assert!(Tag::Cell as u64 == 0, "a cell's address is its value");
};

/// A longer chain of aliases is left to [`Store::follow`], which shortens it.
const MOST_HOPS: usize = 4;

/// What a look at a cell and at its newest note shows.
#[derive(Clone, Copy)]
pub(crate) enum CellState {
    Evaluated(Value),
    /// It has finished with another cell.
    Alias(Value),
    /// A variable of the running search, with no thread waiting for it.
    Unbound,
    /// A thunk of the running search that has never been entered.
    Fresh,
    /// Only the general way can tell.
    Unknown,
}

impl CellState {
    #[inline(always)]
    fn holding(content: Value) -> CellState {
        if content.is_cell() { CellState::Alias(content) } else { CellState::Evaluated(content) }
    }
}

/// Why a cell of the running search has no value.
#[derive(Clone, Copy)]
pub(crate) enum Unfinished {
    /// A thunk that can be entered.
    Unentered,
    Unbound,
    /// A thunk that has failed, with `()` or the error that it raised.
    Failed(Value),
    /// A thunk that some thread is evaluating.
    Busy,
    /// A recursive binding that has no value yet.
    Hole,
}

impl Store<'_> {
    #[inline(always)]
    pub fn owns(&self, cell: Object) -> bool {
        cell.header().extra() == self.search.number
    }

    /// The short way to read a cell. The running thunk comes to depend on the note that is used.
    #[inline(always)]
    pub fn peek(&mut self, cell: Object) -> CellState {
        let header = cell.header();
        if header.is(Kind::Done) {
            return CellState::holding(cell.slot());
        }
        let is_variable = self.search.has_made(header, Kind::Variable);
        if !is_variable && !self.search.has_made(header, Kind::Entered) {
            return if self.search.has_made(header, Kind::Thunk) { CellState::Fresh } else { CellState::Unknown };
        }
        let Some(note) = Chain::of(cell).boxed() else {
            return if is_variable { CellState::Unbound } else { CellState::Unknown };
        };
        let stamp = Stamp::from_value(note.get(Chain::STAMP));
        if !self.search.stamps.stands(stamp) {
            return if is_variable && self.is_last_box(note) { CellState::Unbound } else { CellState::Unknown };
        }
        if !note.header().is(Kind::ValueNote) {
            return CellState::Unknown;
        }
        self.search.depend_on(stamp.level());
        CellState::holding(note.get(Chain::CONTENT))
    }

    /// Whether a variable is unbound, with no thread waiting, if this note of it does not stand.
    #[inline(always)]
    fn is_last_box(&self, note: Object) -> bool {
        note.get(Chain::OLDER).as_other().is_none() && !self.search.stamps.any_merged
    }

    /// An evaluated value or an unbound variable of this search, if that is what a value stands for now.
    #[inline(always)]
    pub fn head_of(&mut self, start: Value) -> Option<Value> {
        let (mut value, mut hops) = (start, MOST_HOPS);
        while let Some(cell) = value.as_cell() {
            match self.peek(cell) {
                CellState::Evaluated(content) => return Some(content),
                CellState::Alias(content) if hops > 0 => (value, hops) = (content, hops - 1),
                CellState::Unbound => break,
                CellState::Fresh => return None,
                CellState::Alias(_) | CellState::Unknown => return self.head_in_general(start),
            }
        }
        Some(value)
    }

    /// The same, but not a variable that threads wait for.
    #[inline(always)]
    pub fn ready_head(&mut self, start: Value) -> Option<Value> {
        let head = self.head_of(start)?;
        let Some(variable) = head.as_cell() else { return Some(head) };
        self.search.depend_on_top();
        Chain::of(variable).alive(&mut self.search.stamps).boxed().is_none().then_some(head)
    }

    #[cold]
    #[inline(never)]
    fn head_in_general(&mut self, value: Value) -> Option<Value> {
        let head = self.follow(value);
        head.filter(|head| head.as_cell().is_none_or(|cell| cell.header().is(Kind::Variable) && self.owns(cell)))
    }

    /// The value in a cell's newest note, with its stamp, if the cell has finished.
    #[inline(always)]
    fn finished(&mut self, cell: Object) -> Option<(Value, Stamp)> {
        let header = cell.header();
        if header.is(Kind::Done) {
            return Some((cell.slot(), Stamp::FOREVER));
        }
        if !self.owns(cell) {
            return Some((self.outside_content(cell)?, Stamp::FOREVER));
        }
        if !header.is(Kind::Entered) && !header.is(Kind::Variable) {
            return None;
        }
        let chain = Chain::of(cell).alive(&mut self.search.stamps);
        chain.content(Kind::ValueNote).zip(chain.stamp())
    }

    /// The end of a chain of finished cells, or `None` if it is a ring.
    ///
    /// Reading shortens the chain, or `anyOf` under an open choice would take n² steps. But an alias never skips a
    /// newer note: `let x = A ? B; y = id x in (y, y) ? (y, y)` would give `(A, A)` three times.
    #[inline(always)]
    pub fn follow(&mut self, value: Value) -> Option<Value> {
        let Some((cell, (content, stamp))) = value.as_cell().and_then(|cell| Some((cell, self.finished(cell)?))) else {
            return Some(value);
        };
        self.search.depend_on(stamp.level());
        if content.is_cell() { self.follow_aliases(cell, stamp.level(), content) } else { Some(content) }
    }

    /// The cells on the way each skip one, so that reading all the cells of a chain does not take n² steps either.
    fn follow_aliases(&mut self, mut holder: Object, mut held_at: Level, mut value: Value) -> Option<Value> {
        let (mut landmark, mut steps, mut passed) = (holder.as_cell(), 0_usize, None);
        while let Some((cell, (content, stamp))) = value.as_cell().and_then(|cell| Some((cell, self.finished(cell)?))) {
            if value == landmark {
                return None;
            }
            steps += 1;
            if steps.is_power_of_two() {
                landmark = value;
            }
            self.search.depend_on(stamp.level());
            if let Some((passed, _)) = passed.take().filter(|&(passed, at)| stamp.level() <= at && self.owns(passed)) {
                self.redirect(passed, content);
            }
            if stamp.level() <= held_at && self.owns(holder) {
                self.redirect(holder, content);
                passed = Some((cell, stamp.level()));
            } else {
                (holder, held_at) = (cell, stamp.level());
            }
            value = content;
        }
        Some(value)
    }

    /// Replaces the alias with which a cell has finished by what that stands for.
    #[inline(always)]
    fn redirect(&mut self, cell: Object, content: Value) {
        let note = Chain::of(cell).boxed().filter(|_| !cell.header().is(Kind::Done));
        let (object, index) = note.map_or((cell, 0), |note| (note, Chain::CONTENT));
        object.set(index, content);
        self.heap.write_barrier(object);
    }

    /// The unbound variable that a value stands for now, if it does.
    #[inline(always)]
    pub fn unbound(&mut self, value: Value) -> Option<Object> {
        self.follow(value)?.as_cell().filter(|cell| cell.header().is(Kind::Variable))
    }

    /// The state of a cell of the running search at which [`Store::follow`] has ended.
    #[inline(always)]
    pub fn unfinished(&mut self, cell: Object) -> Unfinished {
        match cell.header().kind() {
            Kind::Thunk => Unfinished::Unentered,
            Kind::Variable => {
                // In `let v free; t = seq v B in t ? (v =:<= failed &> t)`, `t` holds only while `v` is unbound.
                self.search.depend_on_top();
                Unfinished::Unbound
            }
            Kind::Entered => {
                let chain = Chain::of(cell).alive(&mut self.search.stamps);
                match (chain.stamp(), chain.content(Kind::FailureNote)) {
                    (None, _) if cell.header().id() != Header::NO_FUNCTION => Unfinished::Unentered,
                    (Some(stamp), Some(failure)) => {
                        self.search.depend_on(stamp.level());
                        Unfinished::Failed(failure)
                    }
                    _ => Unfinished::Busy,
                }
            }
            Kind::Hole | Kind::Done | no_cell!() => Unfinished::Hole,
        }
    }

    /// See Note [A variable's birth].
    #[inline(always)]
    pub fn fresh_variable(&mut self) -> Value {
        self.search.depend_on_top();
        self.heap.make(Kind::Variable, self.search.number, 0, &[self.search.stamps.top.to_value()])
    }

    /// A constructor whose fields, which can all hold any value, are fresh variables. They must be met if it is for a
    /// variable that is. See Note [Normal terms].
    #[inline(always)]
    pub fn with_fresh_fields(&mut self, constructor: u32, are_met: bool) -> Value {
        let count = self.program.tables.constructor(constructor).map_or(0, |fields| fields.len());
        if count == 0 {
            return Value::nullary(constructor);
        }
        self.search.depend_on_top();
        let variable = Header::new(Kind::Variable, self.search.number, 1, are_met.into());
        self.heap.construct_over_cells(constructor, count, variable, self.search.stamps.top.to_value())
    }

    /// Binds an unbound variable of the running search. Gives the threads that wait for it.
    #[inline(always)]
    pub fn bind(&mut self, variable: Object, value: Value) -> Waiters {
        let notes = Chain::of(variable).alive(&mut self.search.stamps);
        let waiters = notes.content(Kind::WaitersNote).map_or(Waiters::NONE, Waiters);
        let top = self.search.stamps.top;
        if top.level() == Level::TRUNK || notes.0 == top.to_value() {
            self.heap.settle(variable, value);
        } else {
            self.write_note(variable, Kind::ValueNote, value, top.level());
        }
        self.search.depend_on_top();
        waiters
    }

    /// The short way to bind, for a caller that already depends on the top level. If threads wait for the variable, it
    /// does nothing and tells so.
    #[inline(always)]
    pub fn try_bind(&mut self, variable: Object, value: Value) -> bool {
        let (notes, top) = (Chain::of(variable), self.search.stamps.top);
        let birth = match notes.boxed() {
            None => notes.0,
            Some(note) if self.is_last_box(note) && note.header().is(Kind::ValueNote) => note.get(Chain::OLDER),
            Some(_) => return self.try_bind_in_general(variable, value),
        };
        if birth == top.to_value() || self.search.dependency == Level::TRUNK {
            self.heap.settle(variable, value);
            return true;
        }
        let note = notes.boxed().unwrap_or_else(|| {
            let note = self.heap.allocate(Header::new(Kind::ValueNote, 0, 3, 0));
            note.set(Chain::OLDER, birth);
            variable.set(0, note.tagged(Tag::Other));
            self.heap.write_barrier(variable);
            note
        });
        note.set(Chain::STAMP, top.to_value());
        note.set(Chain::CONTENT, value);
        self.heap.write_barrier(note);
        self.conditional_writes += 1;
        true
    }

    #[cold]
    #[inline(never)]
    fn try_bind_in_general(&mut self, variable: Object, value: Value) -> bool {
        let has_waiters = Chain::of(variable).alive(&mut self.search.stamps).boxed().is_some();
        if !has_waiters {
            self.bind(variable, value);
        }
        !has_waiters
    }

    #[inline(always)]
    pub(super) fn write_note(&mut self, cell: Object, kind: Kind, content: Value, level: Level) {
        self.conditional_writes += u64::from(level > Level::TRUNK);
        Chain::write(cell, kind, content, level, &mut self.search.stamps, &mut self.heap);
    }
}
