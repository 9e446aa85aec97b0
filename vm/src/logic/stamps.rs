//! Stamps: which results still hold after backtracking.
//!
//! A result carries the stamp of the newest choice point that it depends on, and counts while that point stands.
//!
//! # Note [Stamps need serials]
//! A level is used again once its point is popped. By level alone, `let c = A ? B ? A; y = seq c c in seq c y`
//! would take the `y` of one branch for the `y` of the next.

use crate::memory::{Table, Value, Word};
use rustc_hash::FxHashMap;

/// How many choice points stand, plus one. As a dependency, 0 is none at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(crate) struct Level(pub usize);

impl Level {
    pub const NONE: Level = Level(0);
    pub const TRUNK: Level = Level(1);

    /// The level as a word of a frame.
    #[inline(always)]
    pub const fn to_word(self) -> Word {
        Word::from_bits(self.0 as u64)
    }

    #[inline(always)]
    pub const fn from_word(word: Word) -> Level {
        Level(word.bits() as usize)
    }
}

/// A serial number in the high half and a level in the low half. It is kept as a small integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Stamp(Value);

impl Stamp {
    pub const FOREVER: Stamp = Stamp::new(Level::TRUNK, 0);
    pub const FALLEN: Stamp = Stamp::new(Level::NONE, 0);
    pub const SERIAL_SHIFT: u32 = 32;

    #[inline(always)]
    const fn new(level: Level, serial: u64) -> Stamp {
        Stamp(Value::small_from_bits(serial << Stamp::SERIAL_SHIFT | (level.0 as u64) << 1))
    }

    #[inline(always)]
    const fn plus(self, bits: u64) -> Stamp {
        Stamp(Value::small_from_bits(self.0.bits() + bits))
    }

    #[inline(always)]
    pub const fn level(self) -> Level {
        Level((self.0.bits() as u32 >> 1) as usize)
    }

    #[inline(always)]
    pub const fn to_value(self) -> Value {
        self.0
    }

    #[inline(always)]
    pub const fn from_value(value: Value) -> Stamp {
        Stamp(value)
    }

    /// What [`Stamps::renumber`] makes of a stamp that stands.
    pub const fn renumbered(self) -> Stamp {
        Stamp::new(self.level(), 0)
    }
}

/// The stamps of one search's choice points.
pub(crate) struct Stamps {
    /// The stamp of the newest level.
    pub top: Stamp,
    pub level: Level,
    /// By level. It never shrinks, so it has a row for the level of every stamp that is still about.
    pub standing: Table<Stamp>,
    /// The newest serial, as the stamp that it would make at level 0.
    pub serial: Stamp,
    /// What became of each stamp that a cut removed.
    merged: FxHashMap<Stamp, Stamp>,
    /// Whether `merged` has any, so that a stamp which looks dead may not be.
    pub any_merged: bool,
}

impl Stamps {
    const FIRST_SERIAL: Stamp = Stamp::new(Level::NONE, 0);

    pub fn new() -> Stamps {
        Stamps {
            top: Stamp::FOREVER,
            level: Level::TRUNK,
            standing: Table::new(vec![Stamp::FOREVER; 2]),
            serial: Stamps::FIRST_SERIAL,
            merged: FxHashMap::default(),
            any_merged: false,
        }
    }

    /// Pops all levels, and starts the serials again.
    pub fn clear(&mut self) {
        while self.level > Level::TRUNK {
            self.pop();
        }
        self.serial = Stamps::FIRST_SERIAL;
        if std::mem::take(&mut self.any_merged) {
            self.merged.clear();
        }
    }

    #[inline(always)]
    pub fn level(&self) -> Level {
        self.level
    }

    /// How many levels have been pushed since the stamps were last renumbered.
    pub fn pushed(&self) -> u64 {
        self.serial.0.bits() >> Stamp::SERIAL_SHIFT
    }

    /// Whether half of the serials are used. A poll comes long before the rest are.
    #[inline(always)]
    pub fn are_running_out(&self) -> bool {
        (self.serial.0.bits() as i64) < 0
    }

    /// The stamp of a level that stands. No dependency counts as the trunk.
    #[inline(always)]
    pub fn of(&self, level: Level) -> Stamp {
        self.standing[level.0]
    }

    #[inline(always)]
    pub fn push(&mut self) {
        self.level.0 += 1;
        self.serial = self.serial.plus(1 << Stamp::SERIAL_SHIFT);
        self.top = self.serial.plus(2 * self.level.0 as u64);
        if self.level.0 == self.standing.len() {
            self.standing.grow(2 * self.level.0, Stamp::FALLEN);
        }
        self.standing[self.level.0] = self.top;
    }

    #[inline(always)]
    pub fn pop(&mut self) {
        self.standing[self.level.0] = Stamp::FALLEN;
        self.level.0 -= 1;
        self.top = self.standing[self.level.0];
    }

    /// Pops the levels from this one up. From now on their stamps mean that of the level below.
    pub fn cut(&mut self, level: Level) {
        let heir = self.standing[level.0 - 1];
        self.any_merged = true;
        while self.level() >= level {
            self.merged.insert(self.top, heir);
            self.pop();
        }
    }

    #[inline(always)]
    pub fn stands(&self, stamp: Stamp) -> bool {
        self.standing.get(stamp.level().0) == Some(&stamp)
    }

    /// The standing stamp that this one means, or `None` if it is dead.
    #[inline(always)]
    pub fn resolve(&mut self, stamp: Stamp) -> Option<Stamp> {
        match stamp {
            _ if self.stands(stamp) => Some(stamp),
            _ if !self.any_merged => None,
            _ => self.resolve_merged(stamp),
        }
    }

    #[inline(never)]
    fn resolve_merged(&mut self, stamp: Stamp) -> Option<Stamp> {
        let heir = std::iter::successors(Some(stamp), |stamp| self.merged.get(stamp).copied()).last()?;
        let mut link = stamp;
        while let Some(next) = self.merged.get_mut(&link) {
            link = std::mem::replace(next, heir);
        }
        self.stands(heir).then_some(heir)
    }

    /// Whether a major collection should renumber the stamps, given the words that it would have to copy.
    #[inline(always)]
    pub fn want_renumbering(&self, heap_words: usize) -> bool {
        self.are_running_out() || self.merged.len() > (1 << 14) + heap_words / 4
    }

    /// Starts the serials again. The collector has dropped every dead stamp and renumbered every other.
    pub fn renumber(&mut self) {
        self.standing[1..=self.level.0].iter_mut().for_each(|stamp| *stamp = stamp.renumbered());
        (self.top, self.serial, self.any_merged) = (self.top.renumbered(), Stamps::FIRST_SERIAL, false);
        self.merged.clear();
    }
}
