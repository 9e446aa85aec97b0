//! Notes: the state of a cell, one note for each level at which it changed.
//!
//! A chain of notes is a word, newest first: a box, a bare stamp, or `()` for none. In a thunk a bare stamp says that
//! it is busy. A dead note counts as absent, so backtracking undoes nothing, and the dead ones are always the newest.
//!
//! # Note [A variable's birth]
//! In a variable, the bare stamp is that of the level at which it was made. Making it raised the dependency level, so
//! nothing that outlives that level can reach it. A binding at the same level may therefore be permanent.
//!
//! # Note [A cut hides notes]
//! When a `catch` succeeds, its notes join the level below, and hide those that are there. They are dropped, or a loop
//! that writes a reference under a `catch` would keep every value that it ever wrote.

use super::{Level, Stamp, Stamps};
use crate::memory::{Heap, Kind, Object, Tag, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Chain(pub Value);

impl Chain {
    pub const EMPTY: Chain = Chain(Value::UNIT);
    pub const STAMP: usize = 0;
    pub const CONTENT: usize = 1;
    pub const OLDER: usize = 2;

    #[inline(always)]
    pub fn of(cell: Object) -> Chain {
        Chain(cell.slot())
    }

    #[inline(always)]
    pub fn boxed(self) -> Option<Object> {
        self.0.as_other()
    }

    /// The stamp of the newest note.
    #[inline(always)]
    pub fn stamp(self) -> Option<Stamp> {
        match self.boxed() {
            Some(note) => Some(Stamp::from_value(note.get(Chain::STAMP))),
            None => self.0.is_small().then_some(Stamp::from_value(self.0)),
        }
    }

    /// The content of the newest note, if it is of this kind.
    #[inline(always)]
    pub fn content(self, kind: Kind) -> Option<Value> {
        self.boxed().filter(|note| note.header().kind() == kind).map(|note| note.get(Chain::CONTENT))
    }

    #[inline(always)]
    pub fn older(self) -> Chain {
        self.boxed().map_or(Chain::EMPTY, |note| Chain(note.get(Chain::OLDER)))
    }

    /// The same chain with another stamp on its newest note.
    #[inline(always)]
    pub fn restamped(self, stamp: Stamp) -> Chain {
        let Some(note) = self.boxed() else { return Chain(stamp.to_value()) };
        note.set(Chain::STAMP, stamp.to_value());
        self
    }

    /// The same chain, whose notes are all alive, with the stamps that [`Stamps::renumber`] will give their levels.
    /// It keeps one note for each level. See Note [A cut hides notes].
    pub fn renumbered(self, stamps: &mut Stamps) -> Chain {
        let mut renumbered = |chain: Chain| match chain.stamp().and_then(|stamp| stamps.resolve(stamp)) {
            Some(stamp) => chain.restamped(stamp.renumbered()),
            None => Chain::EMPTY,
        };
        let newest = renumbered(self);
        let mut at = newest;
        while let Some(note) = at.boxed() {
            at = renumbered(at.older());
            while at.boxed().is_some() && at.stamp() == Chain(note.tagged(Tag::Other)).stamp() {
                at = renumbered(at.older());
            }
            note.set(Chain::OLDER, at.0);
        }
        newest
    }

    /// Drops the dead notes, and those at `level` or above. The newest that is left has a standing stamp.
    #[inline(always)]
    pub fn below(mut self, level: Level, stamps: &mut Stamps) -> Chain {
        while let Some(stamp) = self.stamp() {
            match stamps.resolve(stamp) {
                Some(standing) if standing.level() < level => {
                    return if standing == stamp { self } else { self.merged_into(standing, stamps) };
                }
                _ => self = self.older(),
            }
        }
        self
    }

    /// The same chain once a cut has given its newest note this stamp. See Note [A cut hides notes].
    #[cold]
    fn merged_into(self, heir: Stamp, stamps: &mut Stamps) -> Chain {
        let mut older = self.older();
        while older.boxed().is_some() && older.stamp().and_then(|stamp| stamps.resolve(stamp)) == Some(heir) {
            older = older.older();
        }
        if let Some(note) = self.boxed() {
            // An older note was made earlier, so this needs no write barrier.
            note.set(Chain::OLDER, older.0);
        }
        self.restamped(heir)
    }

    #[inline(always)]
    pub fn alive(self, stamps: &mut Stamps) -> Chain {
        self.below(Level(usize::MAX), stamps)
    }

    /// Gives a thunk, a variable or a reference a note at `level`, in place of any at that level or above.
    #[inline(always)]
    pub(super) fn write(cell: Object, kind: Kind, content: Value, level: Level, stamps: &mut Stamps, heap: &mut Heap) {
        let (newest, older) = (Chain::of(cell), Chain::of(cell).below(level, stamps));
        let words = [stamps.of(level).to_value(), content, older.0];
        // A note belongs to one cell, so the box of one that is dropped can serve again.
        match newest.boxed().filter(|_| newest != older) {
            Some(note) => {
                note.set_kind(kind);
                for (index, word) in words.into_iter().enumerate() {
                    note.set(index, word);
                }
                heap.write_barrier(note);
            }
            None => {
                cell.set(0, heap.make(kind, 0, 0, &words));
                heap.write_barrier(cell);
            }
        }
    }
}
