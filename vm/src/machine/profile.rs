//! What each source function cost, counted instruction by instruction in the interpreter.
//!
//! Work belongs to the function whose source it came from, even where that has been inlined.

use super::{Machine, Stats};
use crate::memory::{Cursor, Pc, Program};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use tadka_format::Artifact;

/// The instructions between two samples of the stack. It is prime, so that it does not keep in time with a loop.
const SAMPLE_INTERVAL: u64 = 211;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    pub instructions: u64,
    pub allocations: u64,
    pub choices: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Profile {
    /// By the name of the source function.
    pub functions: BTreeMap<String, Cost>,
    /// The newest functions on the stack, outermost first, with about how many instructions ran there.
    pub stacks: BTreeMap<Vec<String>, u64>,
}

pub(super) struct Profiler {
    /// By the offset of the instruction.
    costs: Vec<Cost>,
    stacks: FxHashMap<Vec<usize>, u64>,
    /// The instruction that ran last, and the totals of allocations and choices that have been charged.
    last: usize,
    charged: Cost,
    /// How far the nursery has been counted, and the objects up to there.
    seen: Option<(Cursor, u64)>,
}

impl Profiler {
    pub fn new(artifact: &Artifact) -> Profiler {
        Profiler {
            costs: vec![Cost::default(); artifact.tables().code.len() + 1],
            stacks: FxHashMap::default(),
            last: 0,
            charged: Cost::default(),
            seen: None,
        }
    }

    /// The nursery is about to be emptied, and its objects are in the machine's total.
    pub fn forget_nursery(&mut self) {
        self.seen = None;
    }

    fn charge(&mut self, allocations: u64, choices: u64) {
        self.costs[self.last].allocations += allocations.saturating_sub(self.charged.allocations);
        self.costs[self.last].choices += choices.saturating_sub(self.charged.choices);
        self.charged.allocations = self.charged.allocations.max(allocations);
        self.charged.choices = self.charged.choices.max(choices);
    }

    /// The statistics must be final.
    pub fn finish(mut self, program: &Program<'_>, stats: &Stats) -> Profile {
        let mut profile = Profile::default();
        self.charge(stats.allocations.unwrap_or(0), stats.choice_points);
        let (artifact, mut names) = (program.artifact, FxHashMap::default());
        let mut name = |offset: usize| -> String {
            let compiled = || artifact.function_name(program.function_at(Pc::entry(&program.tables, offset)));
            names
                .entry(offset)
                .or_insert_with(|| {
                    artifact
                        .places()
                        .chain(offset)
                        .min_by_key(|place| place.library)
                        .map_or_else(compiled, |place| place.function.into())
                })
                .clone()
        };
        for (offset, cost) in self.costs.iter().enumerate().filter(|(_, cost)| **cost != Cost::default()) {
            let total = profile.functions.entry(name(offset)).or_default();
            total.instructions += cost.instructions;
            total.allocations += cost.allocations;
            total.choices += cost.choices;
        }
        for (offsets, count) in self.stacks {
            let mut stack: Vec<String> = offsets.into_iter().rev().map(&mut name).collect();
            stack.dedup();
            *profile.stacks.entry(stack).or_default() += count;
        }
        profile
    }
}

impl Machine<'_> {
    #[inline(always)]
    pub fn is_profiling(&self) -> bool {
        self.profiler.is_some()
    }

    /// Counts the instruction at `pc`, whose frame is at the top, and charges the one before with what it has made.
    #[inline(never)]
    pub fn profile_at(&mut self, pc: Pc) {
        let Some(offset) = pc.offset_in(&self.store.program.tables) else { return };
        let Some(mut profiler) = self.profiler.take() else { return };
        let nursery = &self.store.heap.nursery;
        let (mut cursor, mut objects) = profiler.seen.unwrap_or((nursery.first(), 0));
        while nursery.next_object(&mut cursor).is_some() {
            objects += 1;
        }
        profiler.seen = Some((cursor, objects));
        profiler.charge(self.collector.figures.allocations.unwrap_or(0) + objects, self.store.choice_points());
        profiler.last = offset;
        profiler.costs[offset].instructions += 1;
        if self.instructions.is_some_and(|count| count % SAMPLE_INTERVAL == 1) {
            let stack = self
                .trace(Some(pc))
                .into_iter()
                .filter_map(|frame| if let tadka_format::Waiting::Code(offset) = frame { Some(offset) } else { None });
            *profiler.stacks.entry(stack.collect()).or_default() += SAMPLE_INTERVAL;
        }
        self.profiler = Some(profiler);
    }
}
