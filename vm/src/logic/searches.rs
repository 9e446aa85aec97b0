//! Inner searches: set functions, `allValues` and search trees.
//!
//! Each search has its own stack, choice points and stamps, and a number that its cells carry. **Only that search writes
//! to them.** It reads the cells of the searches that enclose it, and its *outer stamp* is the newest of its parent's stamps
//! that it has relied on. Answers leave as copies. A search whose outer stamp is dead starts again.
//!
//! # Note [Constants belong to no search]
//! A cached constant outlives the search that first needs it, and its failure must be that of whoever uses it: in
//! `none = failed; isEmpty (set1 (const none) ())` the set is empty. So in a program with inner searches the cells of
//! constants carry [`CONSTANTS`], and each is evaluated in a short search of its own. A constant makes no choice, so all
//! their notes are permanent.

use super::order::Scheduler;
use super::{Candidate, Network, Search, Stamp, Stamps};
use crate::host::PageSource;
use crate::memory::{Heap, Object, OutOfMemory, Value};
use rustc_hash::FxHashMap;

/// The number of the outermost search.
pub(crate) const MAIN: u32 = 0;
/// See Note [Constants belong to no search].
pub(crate) const CONSTANTS: u32 = 1;

/// The words of the heap object that stands for an inner search.
pub(crate) mod handle {
    pub const GOAL: usize = 0;
    pub const MODE: usize = 1;
    /// The number of its record, or 0 while it has none.
    pub const RECORD: usize = 2;
}

/// How a search treats the unfinished cells of those that enclose it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// It asks its parent to evaluate them.
    Set,
    /// It runs its own copy of a thunk, and asks for the rest.
    Copying,
    /// The same, but a branch that needs a variable fails.
    Rewriting,
    /// It copies, and goes to the node of its tree that it is asked for.
    Tree,
    /// It evaluates one cell of a constant.
    Constant,
    Main,
}

impl Mode {
    pub const NUMBERED: [Mode; 4] = [Mode::Set, Mode::Copying, Mode::Rewriting, Mode::Tree];

    pub(super) fn copies(self) -> bool {
        matches!(self, Mode::Copying | Mode::Rewriting | Mode::Tree)
    }
}

/// What a search that is not running does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Next {
    Start,
    /// Evaluates the outside cell that it asked for, which its top frame holds.
    Retry,
    /// Leaves the branch that it is in.
    Backtrack,
}

pub(crate) struct Record<'run> {
    /// `None` while it runs.
    pub search: Option<Box<Search>>,
    /// `()` for a search that no object stands for. The collector keeps it up to date, but not alive.
    pub handle: Value,
    pub scheduler: Option<Box<Scheduler<'run>>>,
    pub candidate: Option<Box<Candidate>>,
    /// Its constraints, once it has posted any.
    pub network: Option<Box<Network>>,
    /// Its own copy of each outside cell that it has run.
    pub copies: FxHashMap<Value, Value>,
    /// The keys of `copies` that, or whose values, may be young.
    pub young_copies: Vec<Value>,
    /// The collection that last reached it, and whether it then held a young object.
    pub scanned: (u64, bool),
    pub in_use: bool,
    pub mode: Mode,
    pub next: Next,
    pub(super) parent: u32,
    /// How many searches enclose it, and the words of their stacks.
    pub depth: usize,
    pub words_below: usize,
    /// Its share of [`Searches::words`].
    pub(super) words: usize,
    pub outer_stamp: Stamp,
    /// How many answers it has found, and the index of the one that is wanted.
    pub found: i64,
    pub wanted: i64,
    is_listed: bool,
}

/// All searches, by number.
pub(crate) struct Searches<'run> {
    pub records: Vec<Record<'run>>,
    /// The running search and those that enclose it, outermost first.
    pub chain: Vec<u32>,
    /// Those of the chain that have made copies.
    pub(super) copying: Vec<u32>,
    unused: Vec<u32>,
    /// The records whose handles may be young.
    young: Vec<u32>,
    /// How many searches at the start of the chain hold no young object, so that a minor collection passes them by.
    pub clean: usize,
    /// The words that the inner searches and all constraints take outside the heap, and how many make the next collection a major one.
    pub words: usize,
    crowded: usize,
    /// The choice points of searches that have ended, and of all before their stamps were last renumbered.
    pub past_choice_points: u64,
}

impl<'run> Record<'run> {
    fn new(search: Option<Search>, mode: Mode) -> Record<'run> {
        Record {
            search: search.map(Box::new),
            handle: Value::UNIT,
            scheduler: None,
            candidate: None,
            network: None,
            copies: FxHashMap::default(),
            young_copies: Vec::new(),
            scanned: (0, false),
            in_use: true,
            mode,
            next: Next::Start,
            parent: MAIN,
            depth: 0,
            words_below: 0,
            words: 0,
            outer_stamp: Stamp::FOREVER,
            found: 0,
            wanted: 0,
            is_listed: false,
        }
    }

    /// What it holds besides its search and its handle.
    pub fn values(&self) -> impl Iterator<Item = Value> {
        let copies = self.copies.iter().flat_map(|(&original, &copy)| [original, copy]);
        copies.chain(self.network.as_ref().map(|network| network.root))
    }
}

impl<'run> Searches<'run> {
    /// A collection comes before this many more searches have started, since those that are dropped hold memory.
    const MOST_YOUNG: usize = 256;
    const LEAST_CROWD: usize = 1 << 20;
    /// A cell's header has room for no higher number.
    const MOST: usize = 1 << 24;

    /// The main search is running.
    pub fn new(scheduler: Option<Box<Scheduler<'run>>>, source: PageSource) -> Result<Searches<'run>, OutOfMemory> {
        let main = Record { scheduler, ..Record::new(None, Mode::Main) };
        let records = vec![main, Record::new(Some(Search::new(CONSTANTS, 0, source)?), Mode::Constant)];
        Ok(Searches {
            records,
            chain: vec![MAIN],
            copying: Vec::new(),
            unused: Vec::new(),
            young: Vec::new(),
            clean: 0,
            words: 0,
            crowded: Searches::LEAST_CROWD,
            past_choice_points: 0,
        })
    }

    #[inline(always)]
    pub fn is_inner(&self) -> bool {
        self.chain.len() > 1
    }

    #[inline(always)]
    pub fn running_number(&self) -> u32 {
        self.chain.last().copied().unwrap_or(MAIN)
    }

    #[inline(always)]
    pub fn running(&mut self) -> &mut Record<'run> {
        let number = self.running_number();
        &mut self.records[number as usize]
    }

    pub fn main_scheduler(&mut self) -> Option<&mut Scheduler<'run>> {
        self.records[MAIN as usize].scheduler.as_deref_mut()
    }

    /// The stamps of a search that is not running.
    #[inline(always)]
    pub fn stamps(&mut self, number: u32) -> Option<&mut Stamps> {
        Some(&mut self.records.get_mut(number as usize)?.search.as_mut()?.stamps)
    }

    /// A record whose search is at its start.
    pub(super) fn acquire(&mut self, largest_frame: usize, heap: &mut Heap) -> Result<u32, OutOfMemory> {
        if self.unused.is_empty() && self.records.len() < Searches::MOST {
            self.unused.push(self.records.len() as u32);
            self.records.push(Record::new(None, Mode::Set));
        }
        let number = self.unused.pop().ok_or(OutOfMemory)?;
        let record = &mut self.records[number as usize];
        if record.search.is_none() {
            record.search = Some(Box::new(Search::new(number, largest_frame, heap.page_source)?));
        }
        (record.in_use, record.next, record.outer_stamp, record.found) = (true, Next::Start, Stamp::FOREVER, 0);
        if !std::mem::replace(&mut record.is_listed, true) {
            self.young.push(number);
        }
        if self.young.len().is_multiple_of(Searches::MOST_YOUNG) && self.unused.is_empty() {
            heap.request_collection();
        }
        Ok(number)
    }

    /// Empties a search that is not running.
    #[inline(always)]
    pub(super) fn empty(&mut self, number: u32) {
        let record = &mut self.records[number as usize];
        if let Some(search) = &mut record.search {
            self.past_choice_points += search.stamps.pushed();
            search.reset(number);
        }
        if !record.copies.is_empty() {
            record.copies = FxHashMap::default();
            record.young_copies = Vec::new();
        }
        if record.network.is_some() {
            self.words -= record.network.take().map_or(0, |network| network.counted_words);
        }
        self.words -= std::mem::take(&mut record.words);
        record.scheduler = None;
    }

    /// Ends a search that is not running.
    pub(super) fn release(&mut self, number: u32) {
        self.empty(number);
        let record = &mut self.records[number as usize];
        if record.search.as_ref().is_some_and(|search| search.stack.is_large()) {
            record.search = None;
        }
        (record.in_use, record.handle, record.candidate) = (false, Value::UNIT, None);
        self.unused.push(number);
    }

    /// The record that a handle has, if it has one.
    pub fn record_of(&self, handle: Object) -> Option<u32> {
        handle.get(handle::RECORD).as_small().map(|number| number as u32).filter(|&number| number != MAIN)
    }

    /// The searches that enclose the running one, outermost first.
    pub fn enclosing(&self) -> impl DoubleEndedIterator<Item = &Search> {
        self.chain.iter().filter_map(|&number| self.records[number as usize].search.as_deref())
    }

    /// Whether the searches of the chain can be dropped from this depth on. One in the middle of a constant cannot, since the
    /// constant could never be taken up again.
    pub fn can_be_abandoned_from(&self, depth: usize) -> bool {
        self.chain[depth..].iter().all(|&number| self.records[number as usize].mode != Mode::Constant)
    }

    /// The first search of the chain that the program has started itself.
    pub fn outermost(&self) -> Option<u32> {
        self.chain[1..].iter().copied().find(|&number| self.records[number as usize].mode != Mode::Constant)
    }

    pub fn is_crowded(&self) -> bool {
        self.words > self.crowded
    }

    /// Ends the searches that a collection did not reach.
    pub fn sweep(&mut self, collection: u64, major: bool, heap: &Heap) {
        let mut young = std::mem::take(&mut self.young);
        if major {
            young = (CONSTANTS + 1..self.records.len() as u32).collect();
        }
        young.retain(|&number| {
            let record = &mut self.records[number as usize];
            let is_old = record.handle.as_other().is_some_and(|handle| heap.is_old(handle));
            let is_running = self.chain.get(record.depth) == Some(&number);
            let is_dead = record.scanned.0 != collection && !is_running && (major || !is_old);
            record.is_listed = record.in_use && !is_dead && !is_old && record.handle != Value::UNIT;
            let is_listed = record.is_listed;
            if record.in_use && is_dead {
                self.release(number);
            }
            is_listed
        });
        self.young = young;
        if major {
            self.crowded =
                2 * self.words + self.records[self.running_number() as usize].words_below + Searches::LEAST_CROWD;
        }
    }

    /// Starts the serials of all searches again, after a major collection.
    pub fn renumber(&mut self, running: &mut Stamps) {
        for number in 0..self.records.len() {
            let (parent, outer_stamp) = (self.records[number].parent, self.records[number].outer_stamp);
            let standing =
                self.stamps(parent).map_or_else(|| running.resolve(outer_stamp), |stamps| stamps.resolve(outer_stamp));
            self.records[number].outer_stamp = standing.map_or(Stamp::FALLEN, Stamp::renumbered);
        }
        let others = self.records.iter_mut().filter_map(|record| Some(&mut record.search.as_mut()?.stamps));
        for stamps in others.chain([running]) {
            self.past_choice_points += stamps.pushed();
            stamps.renumber();
        }
    }

    /// The choice points of the searches that have ended, and of the enclosing ones or else `all` that are not running.
    pub fn choice_points(&self, all: bool) -> u64 {
        let numbers = if all { Vec::from_iter(0..self.records.len() as u32) } else { self.chain.clone() };
        let searches = numbers.into_iter().filter_map(|number| self.records[number as usize].search.as_ref());
        self.past_choice_points + searches.map(|search| search.stamps.pushed()).sum::<u64>()
    }
}
