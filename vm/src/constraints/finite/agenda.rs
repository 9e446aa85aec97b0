//! Which propagators watch each variable, and which of them are due to run.
//!
//! A propagator over many variables is also told which of them have changed, so that it need not read them all.

use super::domains::{Interval, Variable};
use std::collections::VecDeque;
use std::ops::BitOr;

/// A set of the ways in which a domain can shrink.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Events(u8);

impl Events {
    pub const NONE: Events = Events(0);
    pub const MIN: Events = Events(1);
    pub const MAX: Events = Events(2);
    pub const BOUNDS: Events = Events(3);
    pub const FIXED: Events = Events(4);
    /// Any loss of a value.
    pub const VALUES: Events = Events(8);
    pub const ALL: Events = Events(15);

    #[inline(always)]
    pub fn between(former: Interval, now: Interval) -> Events {
        let provided = |condition: bool, Events(event): Events| Events(u8::from(condition) * event);
        provided(former.min != now.min, Events::MIN)
            | provided(former.max != now.max, Events::MAX)
            | provided(now.min == now.max, Events::FIXED)
            | Events::VALUES
    }
}

impl BitOr for Events {
    type Output = Events;

    #[inline(always)]
    fn bitor(self, other: Events) -> Events {
        Events(self.0 | other.0)
    }
}

/// A slow propagator runs only when no quick one is due.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cost {
    Quick,
    Slow,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Idle,
    /// It is in a queue, or it is running.
    Due,
    /// Its constraint holds whatever values are left.
    Retired,
}

/// What wakes a propagator.
#[derive(Clone, Copy)]
pub(super) enum Interest {
    Events(Events),
    /// The same, and it is told this place among its operands.
    Reports(Events, usize),
    /// It is told the place when the variable loses this value, or has no other left.
    Value(i64, usize),
}

const NO_PLACE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Watch {
    propagator: u32,
    place: u32,
    events: Events,
    cost: Cost,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    variables: usize,
    propagators: usize,
    watched: usize,
    watched_values: usize,
    retired: usize,
}

#[derive(Default)]
pub(super) struct Agenda {
    watches: Vec<Vec<Watch>>,
    /// By variable, in the order of their values.
    value_watches: Vec<Vec<(i64, Watch)>>,
    due: Due,
    /// The propagator that runs.
    running: u32,
    /// The variable of each watch, the same with its position for those of values, and the retired propagators, oldest first.
    watched: Vec<Variable>,
    watched_values: Vec<(Variable, usize)>,
    retired: Vec<u32>,
}

#[derive(Default)]
struct Due {
    states: Vec<State>,
    queues: [VecDeque<u32>; 2],
    /// By propagator, the places that it has yet to be told of. One may come twice, or with no need.
    reports: Vec<Vec<u32>>,
}

impl Due {
    #[inline(always)]
    fn wake(&mut self, watch: &Watch) {
        let state = &mut self.states[watch.propagator as usize];
        if watch.place != NO_PLACE && *state != State::Retired {
            self.reports[watch.propagator as usize].push(watch.place);
        }
        if *state == State::Idle {
            *state = State::Due;
            self.queues[watch.cost as usize].push_back(watch.propagator);
        }
    }
}

impl Agenda {
    pub fn mark(&self) -> Mark {
        Mark {
            variables: self.watches.len(),
            propagators: self.due.states.len(),
            watched: self.watched.len(),
            watched_values: self.watched_values.len(),
            retired: self.retired.len(),
        }
    }

    pub fn undo(&mut self, mark: Mark) {
        while let Some(propagator) = self.next() {
            self.rest(propagator);
        }
        for propagator in self.retired.drain(mark.retired..) {
            self.due.states[propagator as usize] = State::Idle;
        }
        for variable in self.watched.drain(mark.watched..) {
            self.watches[variable.index()].pop();
        }
        for (variable, position) in self.watched_values.drain(mark.watched_values..).rev() {
            self.value_watches[variable.index()].remove(position);
        }
        self.watches.truncate(mark.variables);
        self.value_watches.truncate(mark.variables);
        self.due.reports.truncate(mark.propagators);
        self.due.states.truncate(mark.propagators);
    }

    pub fn add_variable(&mut self) {
        self.watches.push(Vec::new());
        self.value_watches.push(Vec::new());
    }

    /// Gives the next number to a propagator, which is then due.
    pub fn add_propagator(&mut self, cost: Cost, interests: &[(Variable, Interest)]) {
        let propagator = self.due.states.len() as u32;
        self.due.states.push(State::Due);
        self.due.reports.push(Vec::new());
        self.repeat(propagator, cost);
        for &(variable, interest) in interests {
            let (events, place) = match interest {
                Interest::Events(events) => (events, NO_PLACE),
                Interest::Reports(events, place) => (events, place as u32),
                Interest::Value(_, place) => (Events::VALUES, place as u32),
            };
            let watch = Watch { propagator, place, events, cost };
            if let Interest::Value(value, _) = interest {
                let watches = &mut self.value_watches[variable.index()];
                let position = watches.partition_point(|&(earlier, _)| earlier <= value);
                watches.insert(position, (value, watch));
                self.watched_values.push((variable, position));
                self.due.wake(&watch);
            } else {
                self.watches[variable.index()].push(watch);
                self.watched.push(variable);
            }
        }
    }

    #[inline(always)]
    pub fn wake(&mut self, variable: Variable, events: Events) {
        for watch in self.watches[variable.index()].iter().filter(|watch| watch.events.0 & events.0 != 0) {
            self.due.wake(watch);
        }
    }

    #[inline(always)]
    pub fn watches_values(&self, variable: Variable) -> bool {
        !self.value_watches[variable.index()].is_empty()
    }

    /// Wakes those that watch one of these values of a variable.
    pub fn wake_values(&mut self, variable: Variable, values: Interval) {
        if values.min > values.max {
            return;
        }
        let watches = &self.value_watches[variable.index()];
        let later = &watches[watches.partition_point(|&(value, _)| value < values.min)..];
        later.iter().take_while(|&&(value, _)| value <= values.max).for_each(|(_, watch)| self.due.wake(watch));
    }

    /// The propagator to run. Its own changes do not wake it, and the caller must say what becomes of it.
    #[inline(always)]
    pub fn next(&mut self) -> Option<u32> {
        let [quick, slow] = &mut self.due.queues;
        self.running = quick.pop_front().or_else(|| slow.pop_front())?;
        Some(self.running)
    }

    /// The place of an operand of the running propagator that has changed.
    #[inline(always)]
    pub fn next_report(&mut self) -> Option<usize> {
        self.due.reports[self.running as usize].pop().map(|place| place as usize)
    }

    #[inline(always)]
    pub fn rest(&mut self, propagator: u32) {
        self.due.states[propagator as usize] = State::Idle;
        self.due.reports[propagator as usize].clear();
    }

    #[inline(always)]
    pub fn repeat(&mut self, propagator: u32, cost: Cost) {
        self.due.queues[cost as usize].push_back(propagator);
    }

    #[inline(always)]
    pub fn retire(&mut self, propagator: u32) {
        self.due.states[propagator as usize] = State::Retired;
        self.due.reports[propagator as usize].clear();
        self.retired.push(propagator);
    }

    /// The propagators of a variable that have not retired.
    pub fn watchers(&self, variable: Variable) -> impl Iterator<Item = u32> {
        let of_values = self.value_watches[variable.index()].iter().map(|(_, watch)| watch);
        let propagators = self.watches[variable.index()].iter().chain(of_values).map(|watch| watch.propagator);
        propagators.filter(|&propagator| self.due.states[propagator as usize] != State::Retired)
    }
}
