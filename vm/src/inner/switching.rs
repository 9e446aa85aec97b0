//! Starting, entering and leaving inner searches.

use super::{CONSTANTS, Mode, Next, handle};
use crate::code::{Own, Pc};
use crate::control::Control;
use crate::heap::{Kind, Object, OutOfMemory};
use crate::machine::Machine;
use crate::strategy::Director;
use crate::value::Value;
use tadka_format::Builtin;

/// Why an inner search has stopped. The numbers are those of the `advance` primitive.
#[derive(Clone, Copy)]
pub(crate) enum Reason {
    NoAnswer = 0,
    Answer = 1,
    Choice = 2,
    NeedsValue = 3,
    NeedsBinding = 4,
}

/// Asks for the first answer and no more.
const ONLY_FIRST: i64 = -1;
/// What a search counts as against the limits, besides its frames.
const WORDS_PER_SEARCH: usize = 256;
/// Fewer nested searches are not worth asking the system for the size of its memory.
const MANY_SEARCHES: usize = 1 << 10;

impl Machine<'_> {
    pub fn new_search(&mut self, mode: Value, goal: Value) -> Value {
        self.heap.make(Kind::Search, self.search.number, 0, &[goal, mode, Value::small(0)])
    }

    /// Runs the `Advance` at `pc`, whose frame waits.
    #[inline(never)]
    pub fn advance_at(&mut self, pc: Pc, search: Value, wanted: Value) -> Pc {
        let control = self
            .advance(search, wanted)
            .unwrap_or_else(|| self.fault("what was to be searched is no search", Some(pc)));
        self.drive(control)
    }

    fn advance(&mut self, search: Value, wanted: Value) -> Option<Control> {
        let mut object = search.as_kind(Kind::Search)?;
        if object.header().extra() != self.search.number {
            object = self.own_handle(object)?;
        }
        let mode = *Mode::NUMBERED.get(usize::try_from(object.get(handle::MODE).as_small()?).ok()?)?;
        let (index, turns) = match mode {
            Mode::Tree => (i64::MAX, self.items(wanted).ok()?),
            _ => (wanted.as_small()?, Vec::new()),
        };
        if let Some(number) = self.searches.record_of(object) {
            let record = &mut self.searches.records[number as usize];
            record.search.as_ref()?;
            let is_past = if mode == Mode::Tree {
                turns.is_empty() && record.next == Next::Backtrack
            } else {
                record.found > index.max(0)
            };
            match self.search.stamps.resolve(record.basis) {
                Some(basis) if !is_past => record.basis = basis,
                _ => self.end_search(number),
            }
        }
        let Ok(number) = self.searches.record_of(object).map_or_else(|| self.start_search(Some(object), mode), Ok)
        else {
            return Some(self.reach_limit("heap"));
        };
        if let Err(halt) = self.enter_search(number) {
            return Some(halt);
        }
        let record = self.searches.running();
        record.wanted = index;
        let turns = turns.iter().rev().map(|&turn| turn == Value::TRUE);
        let moves = record.director.as_mut().is_some_and(|director| director.aim(turns, record.next == Next::Retry));
        Some(match std::mem::replace(&mut record.next, Next::Backtrack) {
            Next::Start => self.apply(object.get(handle::GOAL), [Value::UNIT].into_iter()),
            _ if moves => self.change_branch(),
            Next::Retry => {
                let (_, frame) = self.search.stack.peek();
                self.search.stack.pop(frame);
                Control::Evaluate(frame.word(0))
            }
            Next::Backtrack => {
                self.search.depend_on_top();
                Control::Fail
            }
        })
    }

    /// The running search's own handle for the goal of one from outside.
    fn own_handle(&mut self, outside: Object) -> Option<Object> {
        let key = outside.tagged(Value::OTHER_TAG);
        if !self.searches.running().copies.contains_key(&key) {
            let own = self.new_search(outside.get(handle::MODE), outside.get(handle::GOAL));
            self.remember_copy(key, own);
        }
        self.searches.running().copies.get(&key)?.as_kind(Kind::Search)
    }

    fn start_search(&mut self, object: Option<Object>, mode: Mode) -> Result<u32, OutOfMemory> {
        let number = self.searches.acquire(self.program.largest_frame, &mut self.heap)?;
        let record = &mut self.searches.records[number as usize];
        record.mode = mode;
        if let Some(object) = object {
            object.set(handle::RECORD, Value::small(number.into()));
            record.handle = object.tagged(Value::OTHER_TAG);
        }
        match (mode, &mut record.search) {
            (Mode::Constant, Some(search)) => search.reset(CONSTANTS),
            (Mode::Tree, Some(search)) => {
                (search.directed, record.director) = (true, Some(Box::new(Director::for_tree())))
            }
            _ => {}
        }
        Ok(number)
    }

    fn end_search(&mut self, number: u32) {
        let object = self.searches.records[number as usize].handle.as_other();
        object.inspect(|object| object.set(handle::RECORD, Value::small(0)));
        self.searches.release(number);
    }

    /// Makes another search the running one.
    fn swap_search(&mut self, from: u32, to: u32) {
        let records = &mut self.searches.records;
        if let Some(search) = records[to as usize].search.take() {
            records[from as usize].search = Some(std::mem::replace(&mut self.search, search));
        }
    }

    fn enter_search(&mut self, number: u32) -> Result<(), Control> {
        let (parent, depth) = (self.searches.running_number(), self.searches.chain.len());
        let words_below = self.searches.running().words_below + self.search.stack.height() + WORDS_PER_SEARCH;
        if words_below > self.most_stack(words_below) {
            return Err(self.reach_limit("stack"));
        }
        // The collector does not copy the records, so they may take twice what live data may.
        if depth > MANY_SEARCHES && depth * WORDS_PER_SEARCH / 2 > self.policy.most_words() {
            return Err(self.reach_limit("heap"));
        }
        let record = &mut self.searches.records[number as usize];
        (record.parent, record.depth, record.words_below) = (parent, depth, words_below);
        if !record.copies.is_empty() {
            self.searches.copying.push(number);
        }
        self.searches.chain.push(number);
        self.swap_search(parent, number);
        Ok(())
    }

    /// Goes back to the parent, which now depends on the basis.
    fn leave_search(&mut self, is_over: bool) {
        let (number, record) = (self.searches.running_number(), self.searches.running());
        let (parent, basis, object) = (record.parent, record.basis, record.handle.as_other());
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
        self.search.depend_on(basis.level());
        match object.filter(|_| !is_over) {
            Some(object) => self.heap.note_write(object),
            None => self.end_search(number),
        }
    }

    pub fn report(&mut self, reason: Reason, payload: Value, is_over: bool) -> Control {
        self.leave_search(is_over);
        Control::Give(self.heap.construct(Builtin::Pair, &[Value::small(reason as i64), payload]))
    }

    /// Stops until the parent has evaluated an outside cell, or has seen it bound.
    pub(super) fn ask(&mut self, reason: Reason, cell: Object) -> Control {
        self.search.stack.push(Own::Caller, [cell.as_cell()]);
        self.searches.running().next = Next::Retry;
        self.report(reason, cell.as_cell(), false)
    }

    /// See Note [Constants belong to no search].
    pub(super) fn evaluate_constant(&mut self, cell: Object) -> Control {
        let Ok(number) = self.start_search(None, Mode::Constant) else { return self.reach_limit("heap") };
        self.enter_search(number).err().unwrap_or(Control::Evaluate(cell.as_cell()))
    }

    pub fn inner_answer(&mut self, answer: Value) -> Control {
        let record = self.searches.running();
        let (mode, wanted) = (record.mode, record.wanted);
        record.found += 1;
        if mode == Mode::Constant {
            self.leave_search(true);
            return Control::Give(answer);
        }
        if mode != Mode::Tree && record.found <= wanted {
            self.search.depend_on_top();
            return Control::Fail;
        }
        let copy = self.export(answer);
        self.report(Reason::Answer, copy, wanted == ONLY_FIRST)
    }

    /// The running inner search has no choice point left.
    pub fn inner_exhausted(&mut self) -> Control {
        if self.searches.running().mode != Mode::Constant {
            return self.report(Reason::NoAnswer, Value::UNIT, true);
        }
        self.store_failure(Value::UNIT);
        self.leave_search(true);
        Control::Fail
    }

    /// Whether the running search or one that encloses it has a handler for errors.
    pub fn has_handler(&self) -> bool {
        let enclosing =
            self.searches.chain.iter().filter_map(|&number| self.searches.records[number as usize].search.as_ref());
        enclosing.chain([&self.search]).any(|search| search.has_handler())
    }

    /// Ends the inner searches that have no handler for an error. Gives the error as the search that has one may hold it.
    pub fn pass_error_out(&mut self, mut error: Value) -> Value {
        while self.searches.is_inner() && !self.search.has_handler() {
            error = self.export(error);
            if self.searches.running().mode == Mode::Constant {
                self.store_failure(error);
            }
            self.leave_search(true);
        }
        error
    }

    /// A search in the middle of a constant cannot be abandoned, since the constant could never be taken up again.
    pub fn can_abandon_inner_searches(&self) -> bool {
        self.searches.chain.iter().all(|&number| self.searches.records[number as usize].mode != Mode::Constant)
    }

    pub fn abandon_inner_searches(&mut self) {
        while self.searches.is_inner() {
            self.leave_search(true);
        }
    }
}
