//! Starting, entering and leaving inner searches.

use super::order::Scheduler;
use super::{CONSTANTS, Mode, Next, Store, handle};
use crate::memory::{Kind, Object, OutOfMemory, Tag, Value};

/// What a search counts as against the limits, besides its frames.
pub(crate) const WORDS_PER_SEARCH: usize = 256;

/// What is asked of an inner search.
pub(crate) enum Request {
    /// The answer with this index.
    Answer(i64),
    /// The node of a tree that these turns lead to, `True` for right, the last first.
    Node(Vec<Value>),
}

impl<'run> Store<'run> {
    pub fn new_search(&mut self, mode: Value, goal: Value) -> Value {
        self.heap.make(Kind::Search, self.search.number, 0, &[goal, mode, Value::small(0)])
    }

    /// The running search's own handle for the goal of this one, and its mode.
    pub fn own_handle(&mut self, search: Value) -> Option<(Object, Mode)> {
        let mut object = search.as_kind(Kind::Search)?;
        if !self.owns(object) {
            if !self.searches.running().copies.contains_key(&search) {
                let own = self.new_search(object.get(handle::MODE), object.get(handle::GOAL));
                self.remember_copy(search, own);
            }
            object = self.searches.running().copies.get(&search)?.as_kind(Kind::Search)?;
        }
        let mode = usize::try_from(object.get(handle::MODE).as_small()?).ok()?;
        Some((object, *Mode::NUMBERED.get(mode)?))
    }

    /// Ends the search of a handle if it has gone past what is asked for, or has relied on what no longer holds.
    /// Gives `None` if it is the running search or encloses it.
    pub fn end_if_stale(&mut self, object: Object, request: &Request) -> Option<()> {
        let Some(number) = self.searches.record_of(object) else { return Some(()) };
        let record = &mut self.searches.records[number as usize];
        record.search.as_ref()?;
        let is_past = match request {
            Request::Answer(index) => record.found > *index.max(&0),
            Request::Node(turns) => turns.is_empty() && record.next == Next::Backtrack,
        };
        match self.search.stamps.resolve(record.outer_stamp) {
            Some(standing) if !is_past => record.outer_stamp = standing,
            _ => self.end_search(number),
        }
        Some(())
    }

    /// Gives the number of a new search, for a handle or for a constant.
    pub fn start_search(&mut self, object: Option<Object>, mode: Mode) -> Result<u32, OutOfMemory> {
        let number = self.searches.acquire(self.program.largest_frame, &mut self.heap)?;
        let record = &mut self.searches.records[number as usize];
        record.mode = mode;
        if let Some(object) = object {
            object.set(handle::RECORD, Value::small(number.into()));
            record.handle = object.tagged(Tag::Other);
        }
        match (mode, &mut record.search) {
            (Mode::Constant, Some(search)) => search.reset(CONSTANTS),
            (Mode::Tree, _) => self.schedule(number, Scheduler::for_tree()),
            _ => {}
        }
        Ok(number)
    }

    /// Gives a scheduler to a search that is at its start.
    pub fn schedule(&mut self, number: u32, scheduler: Scheduler<'run>) {
        let record = &mut self.searches.records[number as usize];
        record.scheduler = Some(Box::new(scheduler));
        if let Some(search) = &mut record.search {
            search.is_scheduled = true;
        }
    }

    /// Takes a search that is not running back to its start. From now on it holds only while the running one's newest
    /// stamp does.
    pub fn restart_search(&mut self, number: u32) {
        self.searches.empty(number);
        let record = &mut self.searches.records[number as usize];
        (record.next, record.outer_stamp, record.found) = (Next::Start, self.search.stamps.top, 0);
    }

    pub fn end_search(&mut self, number: u32) {
        if let Some(object) = self.searches.records[number as usize].handle.as_other() {
            object.set(handle::RECORD, Value::small(0));
        }
        self.searches.release(number);
    }

    /// Makes another search the running one.
    #[inline(always)]
    fn swap_search(&mut self, from: u32, to: u32) {
        let records = &mut self.searches.records;
        if let Some(mut search) = records[to as usize].search.take() {
            std::mem::swap(&mut self.search, &mut search);
            records[from as usize].search = Some(search);
        }
    }

    /// The words that the running search and those around it count as.
    pub fn words_of_searches(&mut self) -> usize {
        self.searches.running().words_below + self.search.stack.height() + WORDS_PER_SEARCH
    }

    /// Runs a search inside the running one.
    pub fn enter_search(&mut self, number: u32) {
        let (parent, depth) = (self.searches.running_number(), self.searches.chain.len());
        let words_below = self.words_of_searches();
        let record = &mut self.searches.records[number as usize];
        (record.parent, record.depth, record.words_below) = (parent, depth, words_below);
        if !record.copies.is_empty() {
            self.searches.copying.push(number);
        }
        self.searches.chain.push(number);
        self.swap_search(parent, number);
    }

    /// Goes back to the parent, which now depends on the outer stamp.
    pub fn leave_search(&mut self, is_over: bool) {
        let (number, record) = (self.searches.running_number(), self.searches.running());
        let (parent, outer_stamp, object) = (record.parent, record.outer_stamp, record.handle.as_other());
        let words = self.search.stack.height() + WORDS_PER_SEARCH;
        let grown = words.saturating_sub(self.searches.running().words);
        self.searches.running().words += grown;
        self.searches.words += grown;
        if !is_over && self.searches.is_crowded() {
            self.heap.request_collection();
        }
        self.searches.chain.pop();
        self.searches.clean = self.searches.clean.min(self.searches.chain.len() - 1);
        self.searches.copying.pop_if(|last| *last == number);
        self.swap_search(number, parent);
        self.search.depend_on(outer_stamp.level());
        match object.filter(|_| !is_over) {
            Some(object) => self.heap.write_barrier(object),
            None => self.end_search(number),
        }
    }

    /// Whether the running search or one that encloses it has a handler for errors.
    pub fn has_handler(&self) -> bool {
        self.searches.enclosing().chain([&self.search]).any(|search| search.has_handler())
    }

    /// Ends the inner searches that have no handler for an error. Gives the error as the search that has one may hold it.
    pub fn pass_error_out(&mut self, mut error: Value) -> Value {
        while self.searches.is_inner() && !self.search.has_handler() {
            error = self.export(error).0;
            if self.searches.running().mode == Mode::Constant {
                self.store_failure(error);
            }
            self.leave_search(true);
        }
        error
    }
}
