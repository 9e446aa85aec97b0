//! Which propagators watch each variable, and which of them are due to run.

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

#[derive(Clone, Copy)]
struct Watch {
    propagator: u32,
    events: Events,
    cost: Cost,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    variables: usize,
    propagators: usize,
    watched: usize,
    retired: usize,
}

#[derive(Default)]
pub(super) struct Agenda {
    watches: Vec<Vec<Watch>>,
    states: Vec<State>,
    queues: [VecDeque<u32>; 2],
    /// The variable of each watch and the retired propagators, oldest first.
    watched: Vec<Variable>,
    retired: Vec<u32>,
}

impl Agenda {
    pub fn mark(&self) -> Mark {
        Mark {
            variables: self.watches.len(),
            propagators: self.states.len(),
            watched: self.watched.len(),
            retired: self.retired.len(),
        }
    }

    pub fn undo(&mut self, mark: Mark) {
        while let Some(propagator) = self.next() {
            self.rest(propagator);
        }
        for propagator in self.retired.drain(mark.retired..) {
            self.states[propagator as usize] = State::Idle;
        }
        for variable in self.watched.drain(mark.watched..) {
            self.watches[variable.index()].pop();
        }
        self.watches.truncate(mark.variables);
        self.states.truncate(mark.propagators);
    }

    pub fn add_variable(&mut self) {
        self.watches.push(Vec::new());
    }

    /// Gives the next number to a propagator, which is then due.
    pub fn add_propagator(&mut self, cost: Cost, watched: &[(Variable, Events)]) {
        let propagator = self.states.len() as u32;
        self.states.push(State::Due);
        self.repeat(propagator, cost);
        for &(variable, events) in watched {
            self.watches[variable.index()].push(Watch { propagator, events, cost });
            self.watched.push(variable);
        }
    }

    #[inline(always)]
    pub fn wake(&mut self, variable: Variable, events: Events) {
        for watch in self.watches[variable.index()].iter().filter(|watch| watch.events.0 & events.0 != 0) {
            let state = &mut self.states[watch.propagator as usize];
            if *state == State::Idle {
                *state = State::Due;
                self.queues[watch.cost as usize].push_back(watch.propagator);
            }
        }
    }

    /// The propagator to run. Its own changes do not wake it, and the caller must say what becomes of it.
    #[inline(always)]
    pub fn next(&mut self) -> Option<u32> {
        self.queues[Cost::Quick as usize].pop_front().or_else(|| self.queues[Cost::Slow as usize].pop_front())
    }

    #[inline(always)]
    pub fn rest(&mut self, propagator: u32) {
        self.states[propagator as usize] = State::Idle;
    }

    #[inline(always)]
    pub fn repeat(&mut self, propagator: u32, cost: Cost) {
        self.queues[cost as usize].push_back(propagator);
    }

    #[inline(always)]
    pub fn retire(&mut self, propagator: u32) {
        self.states[propagator as usize] = State::Retired;
        self.retired.push(propagator);
    }

    /// The propagators of a variable that have not retired.
    pub fn watchers(&self, variable: Variable) -> impl Iterator<Item = u32> {
        let propagators = self.watches[variable.index()].iter().map(|watch| watch.propagator);
        propagators.filter(|&propagator| self.states[propagator as usize] != State::Retired)
    }
}
