//! From the frames of a stack to the calls of the source.

use super::Location;
use super::mentions::Mentions;
use super::ways::{Start, Step, Ways};
use crate::Artifact;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// What a stack shows of one frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Waiting {
    /// It is in the instruction around this offset.
    Code(usize),
    /// It waits for the value of a thunk of this function.
    Thunk(u32),
    /// The frame above was not started by the one below.
    Gap,
}

/// One of the calls that led somewhere.
#[derive(Clone, Copy, Debug)]
pub struct Caller<'info> {
    /// Its line is 0 if it may have been one of several.
    pub location: Location<'info>,
    /// Whether it did not call the one before, but needed a value or applied a closure.
    pub is_indirect: bool,
}

/// By the function that a frame is in, and its start.
type KnownSteps = HashMap<(u32, Start), Arc<[Step]>>;

/// What is found out when a message first needs it.
#[derive(Debug, Default)]
pub(crate) struct CallGraph {
    mentions: OnceLock<Mentions>,
    steps: Mutex<KnownSteps>,
}

impl Artifact {
    /// The calls of the source that a stack stands for, newest first: with those that were inlined, and those that have left no
    /// frame, as far as the code tells. Nothing is done for the later ones until they are asked for.
    pub fn callers<'info>(&'info self, stack: &[Waiting]) -> impl Iterator<Item = Caller<'info>> {
        let has_places = !self.debug_info().places.is_empty();
        (0..stack.len()).filter(move |_| has_places).flat_map(move |index| {
            let offset = match stack[index] {
                Waiting::Code(offset) => Some(offset),
                Waiting::Thunk(function) if index == 0 => self.mentions().start_of(function),
                Waiting::Thunk(_) | Waiting::Gap => None,
            };
            offset.into_iter().flat_map(move |offset| {
                let is_called = index > 0 && matches!(stack[index - 1], Waiting::Code(_));
                let is_indirect = index > 0 && !(is_called && self.mentions().callee_at(offset).is_some());
                let own = self.places().chain(offset).enumerate();
                let below = if stack[index] == Waiting::Code(offset) { &stack[index + 1..] } else { stack };
                own.map(move |(depth, location)| Caller { location, is_indirect: is_indirect && depth == 0 })
                    .chain(std::iter::once_with(move || self.lost_callers(offset, below)).flatten())
            })
        })
    }

    fn mentions(&self) -> &Mentions {
        self.call_graph.mentions.get_or_init(|| Mentions::new(&self.tables()))
    }

    /// The calls between the code at an offset and the frames below its own.
    fn lost_callers(&self, offset: usize, below: &[Waiting]) -> Vec<Caller<'_>> {
        let start = match below.first() {
            Some(&Waiting::Code(call)) => self.mentions().callee_at(call).map_or(Start::Closure, Start::Call),
            Some(&Waiting::Thunk(function)) => Start::Thunk(function),
            Some(Waiting::Gap) | None => Start::Unknown,
        };
        let is_waiting = |location: &Location<'_>| {
            let offsets = below.iter().filter_map(|frame| if let Waiting::Code(it) = frame { Some(*it) } else { None });
            offsets.flat_map(|offset| self.places().chain(offset)).any(|other| other.is_in_function_of(location))
        };
        let (mut callers, mut outermost) = (Vec::new(), self.places().chain(offset).last());
        for step in self.certain_steps(self.mentions().function_at(offset), start).iter() {
            // The stack knows best what led to a function that is on it.
            if !step.is_in_frame && outermost.is_some_and(|location| !location.library && is_waiting(&location)) {
                break;
            }
            let chain = self.common_chain(&step.offsets);
            outermost = chain.last().copied();
            callers.extend(chain.into_iter().map(|location| Caller { location, is_indirect: false }));
        }
        callers
    }

    fn certain_steps(&self, function: u32, start: Start) -> Arc<[Step]> {
        let ways = Ways { mentions: self.mentions(), places: self.places(), entry: self.names().entry, start };
        let mut known = self.call_graph.steps.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry((function, start)).or_insert_with(|| ways.certain_steps(function).into()).clone()
    }

    /// The outer calls that the chains of some instructions share.
    fn common_chain(&self, offsets: &[usize]) -> Vec<Location<'_>> {
        let mut chains = offsets.iter().map(|&offset| Vec::from_iter(self.places().chain(offset)));
        let mut common = chains.next().unwrap_or_default();
        for chain in chains {
            let pairs = common.iter_mut().rev().zip(chain.iter().rev());
            let shared = pairs.take_while(|(kept, other)| kept.is_in_function_of(other)).map(|(kept, other)| {
                kept.line = if kept.line == other.line { kept.line } else { 0 };
            });
            let shared = shared.count();
            common.drain(..common.len() - shared);
        }
        common
    }
}
