//! Reading the cells of the searches that enclose the running one.

use super::{CONSTANTS, Chain, Mode, Stamp, Store};
use crate::memory::{Header, Kind, Object, Value};

/// What the running search finds in an unfinished cell of another.
pub(crate) enum Outside {
    /// A failure that counts here too: `()`, or an error.
    Failed(Value),
    /// See Note [Constants belong to no search].
    Constant,
    /// It belongs to no search that encloses this one.
    Escaped,
    Unbound,
    /// The running search's own copy of the thunk.
    Copy(Value),
    /// Only its own search can evaluate it.
    NeedsValue,
}

impl Store<'_> {
    /// The live notes of an outside cell or reference.
    pub(super) fn outside_notes(&mut self, cell: Object) -> Chain {
        let stamps = self.searches.stamps(cell.header().extra()).filter(|_| !cell.header().is(Kind::Thunk));
        stamps.map_or(Chain::EMPTY, |stamps| Chain::of(cell).alive(stamps))
    }

    /// Raises the outer stamp of the search just inside `owner` to one of the owner's stamps, or else to its newest.
    pub(super) fn rely_on(&mut self, owner: u32, stamp: Option<Stamp>) {
        let searches = &mut self.searches;
        let Some(stamp) = stamp.or_else(|| Some(searches.stamps(owner)?.top)) else { return };
        let depth = searches.records[owner as usize].depth;
        if let Some(&[_, inside]) = searches.chain.get(depth..depth + 2).filter(|pair| pair[0] == owner) {
            let outer_stamp = &mut searches.records[inside as usize].outer_stamp;
            *outer_stamp = if stamp.level() > outer_stamp.level() { stamp } else { *outer_stamp };
        }
    }

    /// What stands for an outside cell: a copy that a search on the chain has made, or else its value.
    #[inline(never)]
    pub(super) fn outside_content(&mut self, cell: Object) -> Option<Value> {
        let mut tables = self.searches.copying.iter().map(|&number| &self.searches.records[number as usize].copies);
        if let Some(&copy) = tables.find_map(|copies| copies.get(&cell.as_cell())) {
            return Some(copy);
        }
        let notes = self.outside_notes(cell);
        let content = notes.content(Kind::ValueNote)?;
        self.rely_on(cell.header().extra(), notes.stamp());
        Some(content)
    }

    pub(super) fn remember_copy(&mut self, original: Value, copy: Value) {
        let (number, record) = (self.searches.running_number(), self.searches.running());
        record.copies.insert(original, copy);
        record.young_copies.push(original);
        if record.copies.len() == 1 {
            self.searches.copying.push(number);
        }
    }

    /// Whether a cell, with these live notes, is a thunk that can be entered.
    pub(super) fn is_unentered(cell: Object, notes: Chain) -> bool {
        let header = cell.header();
        matches!(header.kind(), Kind::Thunk | Kind::Entered)
            && notes == Chain::EMPTY
            && header.id() != Header::NO_FUNCTION
    }

    /// An unentered thunk of this search with the function and the captures of another.
    pub(super) fn copy_thunk(&mut self, thunk: Object, owner: u32) -> Object {
        let header = thunk.header();
        let copy = self.heap.copy(thunk, Header::new(Kind::Thunk, owner, header.short_size(), header.id()));
        copy.set(0, Chain::EMPTY.0);
        copy
    }

    /// The copy holds only while the original is unentered, which any new choice outside may change.
    fn private_copy(&mut self, thunk: Object) -> Value {
        let parent = self.searches.running().parent;
        self.rely_on(thunk.header().extra(), None);
        self.rely_on(parent, None);
        self.copy_thunk(thunk, self.search.number).as_cell()
    }

    /// The value, or the running search's own copy of it if it is an unentered thunk from outside.
    pub fn adopt(&mut self, value: Value) -> Value {
        let end = self.follow(value).unwrap_or(value);
        match end.as_cell().filter(|&cell| !self.owns(cell) && cell.header().extra() != CONSTANTS) {
            Some(cell) if Store::is_unentered(cell, self.outside_notes(cell)) => self.private_copy(cell),
            _ => end,
        }
    }

    /// Reads an unfinished cell of another search.
    pub fn outside(&mut self, cell: Object) -> Outside {
        let (owner, notes, mode) = (cell.header().extra(), self.outside_notes(cell), self.searches.running().mode);
        let encloses = self.searches.chain.get(self.searches.records[owner as usize].depth) == Some(&owner);
        match notes.content(Kind::FailureNote) {
            Some(failure) if owner == CONSTANTS || mode.copies() => {
                self.rely_on(owner, notes.stamp());
                Outside::Failed(failure)
            }
            _ if owner == CONSTANTS => Outside::Constant,
            _ if !encloses || mode == Mode::Constant => Outside::Escaped,
            _ if cell.header().is(Kind::Variable) => {
                self.rely_on(owner, None);
                Outside::Unbound
            }
            _ if mode.copies() && Store::is_unentered(cell, notes) => {
                let copy = self.private_copy(cell);
                self.remember_copy(cell.as_cell(), copy);
                Outside::Copy(copy)
            }
            _ => Outside::NeedsValue,
        }
    }
}
