//! Reading the cells of the searches that enclose the running one.

use super::{CONSTANTS, Mode, Reason};
use crate::code::Own;
use crate::control::Control;
use crate::heap::{Header, Kind, Object};
use crate::machine::Machine;
use crate::notes::Chain;
use crate::stack::Frame;
use crate::stamps::Stamp;
use crate::value::Value;

impl Machine<'_> {
    #[inline(always)]
    pub fn owns(&self, cell: Object) -> bool {
        cell.header().extra() == self.search.number
    }

    /// The live notes of an outside cell or reference.
    pub fn outside_notes(&mut self, cell: Object) -> Chain {
        let stamps = self.searches.stamps(cell.header().extra()).filter(|_| !cell.header().is(Kind::Thunk));
        stamps.map_or(Chain::EMPTY, |stamps| Chain::of(cell).alive(stamps))
    }

    /// Raises the basis of the search just inside `owner` to one of the owner's stamps, or else to its newest.
    pub fn rely_on(&mut self, owner: u32, stamp: Option<Stamp>) {
        let searches = &mut self.searches;
        let Some(stamp) = stamp.or_else(|| Some(searches.stamps(owner)?.top)) else { return };
        let depth = searches.records[owner as usize].depth;
        if let Some(&[_, inside]) = searches.chain.get(depth..depth + 2).filter(|pair| pair[0] == owner) {
            let basis = &mut searches.records[inside as usize].basis;
            *basis = if stamp.level() > basis.level() { stamp } else { *basis };
        }
    }

    /// What stands for an outside cell: a copy that a search on the chain has made, or else its value.
    #[inline(never)]
    pub fn outside_content(&mut self, cell: Object) -> Option<Value> {
        let mut tables = self.searches.copying.iter().map(|&number| &self.searches.records[number as usize].copies);
        if let Some(&copy) = tables.find_map(|copies| copies.get(&cell.as_cell())) {
            return Some(copy);
        }
        let notes = self.outside_notes(cell);
        notes.content(Kind::ValueNote).inspect(|_| self.rely_on(cell.header().extra(), notes.stamp()))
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
    fn is_unentered(cell: Object, notes: Chain) -> bool {
        let header = cell.header();
        matches!(header.kind(), Kind::Thunk | Kind::Noted)
            && notes == Chain::EMPTY
            && header.id() != Header::NO_FUNCTION
    }

    /// An unentered thunk of this search with the function and the captures of another.
    pub(super) fn copy_thunk(&mut self, thunk: Object, owner: u32) -> Object {
        let header = thunk.header();
        let copy = self.heap.allocate(Header::new(Kind::Thunk, owner, header.short_size(), header.id()));
        Frame::within(copy, 0).copy_from(Frame::within(thunk, 0), header.short_size());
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
            Some(cell) if Machine::is_unentered(cell, self.outside_notes(cell)) => self.private_copy(cell),
            _ => end,
        }
    }

    /// Evaluates an unfinished cell of another search.
    #[inline(never)]
    pub fn evaluate_outside(&mut self, cell: Object) -> Control {
        let (owner, notes, mode) = (cell.header().extra(), self.outside_notes(cell), self.searches.running().mode);
        let encloses = self.searches.chain.get(self.searches.records[owner as usize].depth) == Some(&owner);
        match notes.content(Kind::FailureNote) {
            Some(failure) if owner == CONSTANTS || mode.copies() => {
                self.rely_on(owner, notes.stamp());
                if failure == Value::UNIT { Control::Fail } else { self.raise(failure, None) }
            }
            _ if owner == CONSTANTS => self.evaluate_constant(cell),
            _ if !encloses || mode == Mode::Constant => self.fault("a value was used outside its search", None),
            _ if cell.header().is(Kind::Variable) => {
                self.rely_on(owner, None);
                Control::Give(cell.as_cell())
            }
            _ if mode.copies() && Machine::is_unentered(cell, notes) => {
                let copy = self.private_copy(cell);
                self.remember_copy(cell.as_cell(), copy);
                Control::Evaluate(copy)
            }
            _ => self.ask(Reason::NeedsValue, cell),
        }
    }

    /// Only its own search may bind a variable. This one waits for that, and then evaluates the variable again.
    #[cold]
    pub fn await_outside(&mut self, variable: Object) -> Control {
        match self.searches.running().mode {
            Mode::Rewriting => Control::Fail,
            Mode::Constant | Mode::Main => self.fault("a variable was used outside its search", None),
            _ => self.ask(Reason::NeedsBinding, variable),
        }
    }

    /// Binds the other way round if it can. Otherwise it waits, and gives `False`, so that the caller compares the two.
    #[cold]
    pub fn bind_outside(&mut self, variable: Object, value: Value) -> Control {
        if let Some(own) = self.unbound(value).filter(|&other| self.owns(other)) {
            return self.bind(own, variable.as_cell(), Value::TRUE);
        }
        self.search.stack.push(Own::Caller, [Value::FALSE]);
        self.await_outside(variable)
    }
}
