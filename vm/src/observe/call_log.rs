//! The calls of the present branch of each search. Their values stay in the heap until the branch ends, and are shown then.
//!
//! A program reports a call with its arguments, and then the thunk for its result. A report makes the thunks around it
//! depend on the newest choice, so backtracking undoes just the calls that were reported since that choice.
//!
//! The cells of an inner search mean nothing once it has left its branch. So at each of its answers, its calls become text
//! and join those of the search around it.

use super::calls::{self, Branch, CallId, Excerpt, Kin, MOST_CALLS, TracedCall};
use super::sketch::{Functions, Sketcher, WIDTH};
use super::{CallUse, Ending, Recording, Report, ending, points};
use crate::logic::{Alternative, MAIN, Store};
use crate::machine::{Event, Machine};
use crate::memory::{Pc, Shape, Value};
use crate::primitives::{self, Operands};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The most characters of a value in a branch that is kept, and about the most for all its calls together.
const WIDEST: usize = 2000;
const KEPT_TEXT: usize = 20_000_000;

enum State {
    /// This row of the roots has a list of the result and the arguments.
    InHeap {
        row: usize,
        function: Rc<Excerpt>,
        is_action: bool,
        kin: Kin,
    },
    Shown(Box<TracedCall>),
}

struct Entry {
    state: State,
    /// The position of the innermost call that had no result yet when this one began.
    waiting: Option<usize>,
    is_printed: bool,
}

/// How a log stood at a choice point.
#[derive(Clone, Copy, Default)]
struct Mark {
    entries: usize,
    rules: usize,
    running: Option<usize>,
}

/// The log of one search.
#[derive(Default)]
struct Log {
    entries: Vec<Entry>,
    rules: Vec<(CallId, Rc<Excerpt>)>,
    /// The innermost call with no result is this one, or one that waits for it.
    running: Option<usize>,
    /// One for each point, and perhaps more.
    marks: Vec<Mark>,
}

impl Log {
    fn has_result(&self, store: &mut Store<'_>, position: usize) -> bool {
        let State::InHeap { row, .. } = self.entries[position].state else { return true };
        let result = store.roots.get(row).as_cons().and_then(|(result, _)| store.follow(result));
        result.is_some_and(|result| result.shape() != Shape::Unevaluated)
    }

    fn innermost_running(&mut self, store: &mut Store<'_>) -> Option<usize> {
        while let Some(position) = self.running.filter(|&position| self.has_result(store, position)) {
            self.running = self.entries[position].waiting;
        }
        self.running
    }

    fn mark(&mut self, store: &mut Store<'_>, point: usize) {
        let running = self.innermost_running(store);
        let mark = Mark { entries: self.entries.len(), rules: self.rules.len(), running };
        self.marks.resize(point, mark);
        self.marks.push(mark);
    }

    /// The calls that going back to a mark takes away, unless they have been printed, and those that lose their results.
    fn undone_by(&self, store: &mut Store<'_>, mark: Mark) -> Vec<usize> {
        let waiting = std::iter::successors(mark.running, |&position| self.entries[position].waiting);
        let mut positions = Vec::from_iter(waiting.take_while(|&position| self.has_result(store, position)));
        positions.reverse();
        positions.extend((mark.entries..self.entries.len()).filter(|&position| !self.entries[position].is_printed));
        positions
    }
}

#[derive(Default)]
pub(super) struct CallLog {
    /// By the number of the search.
    logs: FxHashMap<u32, Log>,
    /// By the address of the instruction that reports them.
    excerpts: FxHashMap<usize, Rc<Excerpt>>,
    functions: Functions,
    spare_rows: Vec<usize>,
    serial: i64,
    is_partial: bool,
    /// The calls and the rules of the furthest dead end.
    most_progress: Option<usize>,
}

impl CallLog {
    pub fn observe(&mut self, machine: &mut Machine<'_>, event: Event<'_>, recording: &mut Recording) -> Value {
        let (search, point) = (machine.store.searches.running_number(), points(machine));
        let (log, store) = (self.logs.entry(search).or_default(), &mut machine.store);
        match event {
            Event::Report(pc, operands) => return self.report(machine, pc, operands, recording.calls),
            Event::Start => self.clear(store, search),
            Event::Choice(_) | Event::Catch | Event::Narrowing(0) => log.mark(store, point),
            Event::Turn(_) => log.marks.resize(point + 1, log.marks.last().copied().unwrap_or_default()),
            Event::RightBranch(_) | Event::Narrowing(_) | Event::Replay | Event::Handler => {
                log.marks.truncate(point + 1);
                let mark = log.marks.last().copied().unwrap_or_default();
                self.return_to(store, search, mark);
            }
            _ => {}
        }
        if let Some(ending) = ending(event) {
            self.end_branch(machine, event, ending, recording);
        }
        Value::UNIT
    }

    fn log(&mut self, search: u32) -> &mut Log {
        self.logs.entry(search).or_default()
    }

    fn return_to(&mut self, store: &mut Store<'_>, search: u32, mark: Mark) {
        let log = self.logs.entry(search).or_default();
        for entry in log.entries.drain(mark.entries..) {
            if let State::InHeap { row, .. } = entry.state {
                store.roots.set(row, Value::UNIT);
                self.spare_rows.push(row);
            }
        }
        log.rules.truncate(mark.rules);
        log.running = mark.running;
    }

    fn clear(&mut self, store: &mut Store<'_>, search: u32) {
        self.return_to(store, search, Mark::default());
        self.log(search).marks.fill(Mark::default());
    }

    fn report(&mut self, machine: &mut Machine<'_>, pc: Pc, operands: Operands, purpose: CallUse) -> Value {
        let (search, store) = (machine.store.searches.running_number(), &mut machine.store);
        let Some((first, rest)) = operands.value(2).as_cons() else { return Value::UNIT };
        let describe = || Rc::new(Excerpt::parse(&primitives::text(store, operands.value(1)).unwrap_or_default()));
        let excerpt = self.excerpts.entry(pc.address()).or_insert_with(describe).clone();
        let id = first.as_small().map(CallId);
        match Report::of(operands) {
            Some(kind @ (Report::Call | Report::CallOfAction)) if self.make_room(machine, search, purpose) => {
                let parent = id.unwrap_or_else(|| self.running_call(&mut machine.store));
                return Value::small(
                    self.begin_call(machine, pc, excerpt, kind == Report::CallOfAction, parent, rest).0,
                );
            }
            Some(Report::Result) => {
                if let Some(&State::InHeap { row, kin, .. }) = self.log(search).entries.last().map(|last| &last.state)
                    && Some(kin.id) == id
                {
                    let arguments = machine.store.roots.get(row).items().skip(1);
                    let values = Vec::from_iter(rest.items().chain(arguments));
                    let values = machine.store.heap.list(values.into_iter());
                    machine.store.roots.set(row, values);
                }
            }
            Some(Report::Rule) => self.log(search).rules.extend(id.map(|id| (id, excerpt))),
            _ => {}
        }
        Value::UNIT
    }

    /// Whether the log can take another call. A trace prints and drops the ones that it has.
    fn make_room(&mut self, machine: &mut Machine<'_>, search: u32, purpose: CallUse) -> bool {
        if self.log(search).entries.len() < MOST_CALLS {
            return true;
        }
        if purpose == CallUse::Print {
            let calls = self.show_all(machine, search, Ending::Stop, WIDTH);
            let heading = format!("-- calls so far, since a branch holds at most {MOST_CALLS} at a time");
            calls::print(&heading, calls, machine.host);
            self.clear(&mut machine.store, search);
        }
        self.is_partial = true;
        purpose == CallUse::Print
    }

    /// A method that is taken from a dictionary is not told of its caller, so it goes under the call that needs it.
    fn running_call(&mut self, store: &mut Store<'_>) -> CallId {
        let log = self.log(store.searches.running_number());
        match log.innermost_running(store).map(|position| &log.entries[position].state) {
            Some(State::InHeap { kin, .. }) => kin.id,
            _ => CallId::GOAL,
        }
    }

    /// `values` has the call in which the function was defined, and then the arguments.
    fn begin_call(
        &mut self,
        machine: &mut Machine<'_>,
        pc: Pc,
        function: Rc<Excerpt>,
        is_action: bool,
        parent: CallId,
        values: Value,
    ) -> CallId {
        let store = &mut machine.store;
        self.serial += 1;
        let scope = values.items().next().and_then(Value::as_small).map_or(CallId::GOAL, CallId);
        let kin = Kin { id: parent.child(self.serial), parent, scope };
        let arity = values.items().skip(1).count();
        self.functions.entry(store.program.function_at(pc)).or_insert_with(|| (function.clone(), arity));
        let row = self.spare_rows.pop().unwrap_or_else(|| store.roots.push(Value::UNIT));
        store.roots.set(row, values);
        let log = self.log(store.searches.running_number());
        let waiting = log.innermost_running(store);
        log.running = Some(log.entries.len());
        log.entries.push(Entry { state: State::InHeap { row, function, is_action, kin }, waiting, is_printed: false });
        kin.id
    }

    fn show_all(&mut self, machine: &mut Machine<'_>, search: u32, ending: Ending, width: usize) -> Vec<TracedCall> {
        let positions = Vec::from_iter(0..self.log(search).entries.len());
        self.show(machine, search, &positions, ending, width)
    }

    fn show(
        &mut self,
        machine: &mut Machine<'_>,
        search: u32,
        positions: &[usize],
        ending: Ending,
        width: usize,
    ) -> Vec<TracedCall> {
        let log = self.logs.entry(search).or_default();
        let rules = FxHashMap::from_iter(log.rules.iter().map(|(id, rule)| (*id, rule)));
        let mut sketcher = Sketcher::new(machine, &self.functions, ending, width);
        let show = |&position: &usize| {
            let entry = &mut log.entries[position];
            entry.is_printed = true;
            match &entry.state {
                State::Shown(call) => (**call).clone(),
                State::InHeap { row, function, is_action, kin } => {
                    let rule = rules.get(&kin.id).map(|&rule| rule.clone());
                    TracedCall { rule, ..sketcher.call(function, *row, *is_action, *kin) }
                }
            }
        };
        positions.iter().map(show).collect()
    }

    fn width(&mut self, search: u32, purpose: CallUse) -> usize {
        let share = KEPT_TEXT / (1 + self.log(search).entries.len());
        if purpose == CallUse::Print { WIDTH } else { share.clamp(WIDTH, WIDEST) }
    }

    /// Adds the calls of the search at this depth to those of the one around it.
    fn hand_out(&mut self, machine: &mut Machine<'_>, depth: usize, ending: Ending, purpose: CallUse) {
        let (outer, inner) = (machine.store.searches.chain[depth - 1], machine.store.searches.chain[depth]);
        let (width, rules) = (self.width(inner, purpose), self.log(inner).rules.clone());
        for call in self.show_all(machine, inner, ending, width) {
            if self.make_room(machine, outer, purpose) {
                let state = State::Shown(Box::new(call));
                self.log(outer).entries.push(Entry { state, waiting: None, is_printed: false });
            }
        }
        if self.log(outer).entries.len() < MOST_CALLS {
            self.log(outer).rules.extend(rules);
        }
    }

    fn end_branch(&mut self, machine: &mut Machine<'_>, event: Event<'_>, ending: Ending, recording: &mut Recording) {
        let (depth, purpose) = (machine.store.searches.chain.len() - 1, recording.calls);
        match event {
            Event::InnerAnswer(_) => self.hand_out(machine, depth, ending, purpose),
            Event::Answer(answer) => self.deliver(machine, ending, answer, recording),
            Event::End(..) => {
                (1..=depth).rev().for_each(|depth| self.hand_out(machine, depth, ending, purpose));
                self.deliver(machine, ending, "", recording);
            }
            Event::Raise(..) if purpose == CallUse::Print => self.print_caught(machine),
            Event::Raise(..) => {}
            _ if purpose == CallUse::Print => {
                let (search, newest) = (machine.store.searches.running_number(), points(machine).checked_sub(1));
                self.print_dead_end(machine, search, newest, ending);
            }
            _ if depth == 0 => self.keep_dead_end(machine, ending, recording),
            _ => {}
        }
    }

    fn branch(&mut self, machine: &mut Machine<'_>, ending: Ending, answer: &str) -> Branch {
        let width = self.width(MAIN, CallUse::Keep);
        let mut calls = self.show_all(machine, MAIN, ending, width);
        calls::link(&mut calls);
        Branch { ending, answer: answer.into(), calls, is_partial: self.is_partial }
    }

    fn deliver(&mut self, machine: &mut Machine<'_>, ending: Ending, answer: &str, recording: &mut Recording) {
        if recording.calls == CallUse::Keep {
            return recording.branches.push(self.branch(machine, ending, answer));
        }
        let calls = self.show_all(machine, MAIN, ending, WIDTH);
        calls::print(heading(ending), calls, machine.host);
    }

    /// The error ends the inner searches that have no handler, and goes back to the newest one.
    fn print_caught(&mut self, machine: &mut Machine<'_>) {
        for depth in (0..machine.store.searches.chain.len()).rev() {
            let (store, number) = (&machine.store, machine.store.searches.chain[depth]);
            let search = store.searches.records[number as usize].search.as_deref().unwrap_or(&store.search);
            match search.alternatives().position(|alternative| alternative == Alternative::Handler) {
                Some(newer) => {
                    let point = search.alternatives().count().checked_sub(newer + 1);
                    return self.print_dead_end(machine, number, point, Ending::Error);
                }
                None if depth > 0 => self.hand_out(machine, depth, Ending::Error, CallUse::Print),
                None => {}
            }
        }
    }

    /// Prints what going back to a point undoes. An older call that is still running may yet have a result, so it waits.
    fn print_dead_end(&mut self, machine: &mut Machine<'_>, search: u32, point: Option<usize>, ending: Ending) {
        let log = self.log(search);
        let mark = point.and_then(|point| log.marks.get(point).copied()).unwrap_or_default();
        let positions = log.undone_by(&mut machine.store, mark);
        if !positions.is_empty() {
            let calls = self.show(machine, search, &positions, ending, WIDTH);
            calls::print(heading(ending), calls, machine.host);
        }
    }

    /// Showing each branch that is only a little further would take n² steps.
    fn keep_dead_end(&mut self, machine: &mut Machine<'_>, ending: Ending, recording: &mut Recording) {
        let progress = self.log(MAIN).entries.len() + self.log(MAIN).rules.len();
        if self.most_progress.is_none_or(|most| progress > most + most / 64) {
            self.most_progress = Some(progress);
            recording.furthest_dead_end = Some(self.branch(machine, ending, ""));
        }
    }
}

fn heading(ending: Ending) -> &'static str {
    match ending {
        Ending::Answer => "-- calls of an answer",
        Ending::Failure => "-- calls of a branch that failed",
        Ending::Suspension => "-- calls of a branch that is suspended",
        Ending::Error => "-- calls of a branch that raised an error",
        Ending::Stop => "-- calls when the run ended",
    }
}
