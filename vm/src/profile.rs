//! What each source function cost, counted instruction by instruction in the interpreter.
//!
//! Work belongs to the function whose source it came from, even where that has been inlined.

use crate::code::Pc;
use crate::heap::Bump;
use crate::machine::Machine;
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

pub(crate) struct Profiler {
    /// By the offset of the instruction.
    costs: Vec<Cost>,
    stacks: FxHashMap<Vec<usize>, u64>,
    /// The instruction that ran last, and the totals of allocations and choices that have been charged.
    last: usize,
    charged: Cost,
    /// How far the nursery has been counted, and the objects up to there.
    seen: Option<(Bump, u64)>,
}

impl Profiler {
    pub fn new(artifact: &Artifact) -> Profiler {
        let (stacks, last, charged, seen) = Default::default();
        Profiler { costs: vec![Cost::default(); artifact.tables().code.len() + 1], stacks, last, charged, seen }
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
}

impl Machine<'_> {
    /// Counts the instruction at `pc`, whose frame is at the top, and charges the one before with what it has made.
    #[inline(never)]
    pub fn profile_at(&mut self, pc: Pc) {
        let (Some(mut profiler), Some(offset)) = (self.profiler.take(), pc.offset_in(&self.program.tables)) else {
            return;
        };
        let (mut at, mut objects) = profiler.seen.unwrap_or((self.heap.nursery.offset(0), 0));
        while at < self.heap.nursery.next {
            (at, objects) = (at.after(at.object().header().size()), objects + 1);
        }
        profiler.seen = Some((at, objects));
        let choices = self.searches.choice_points(false) + self.search.stamps.pushed();
        profiler.charge(self.stats.allocations.unwrap_or(0) + objects, choices);
        profiler.last = offset;
        profiler.costs[offset].instructions += 1;
        if self.stats.instructions.is_some_and(|count| count % SAMPLE_INTERVAL == 1) {
            let stack = self.trace(Some(pc)).into_iter().filter_map(|pc| pc.offset_in(&self.program.tables));
            *profiler.stacks.entry(stack.collect()).or_default() += SAMPLE_INTERVAL;
        }
        self.profiler = Some(profiler);
    }

    /// The statistics must be final.
    pub fn finish_profile(&mut self) -> Option<Profile> {
        let (mut profiler, mut profile) = (self.profiler.take()?, Profile::default());
        profiler.charge(self.stats.allocations.unwrap_or(0), self.stats.choice_points);
        let (artifact, mut names) = (self.program.artifact, FxHashMap::default());
        let locator = artifact.debug_info().locator();
        let mut name = |offset: usize| -> String {
            let compiled = || artifact.function_name(self.program.function_at(Pc::entry(&self.program.tables, offset)));
            names
                .entry(offset)
                .or_insert_with(|| locator(offset).map_or_else(compiled, |place| place.function.into()))
                .clone()
        };
        for (offset, cost) in profiler.costs.iter().enumerate().filter(|(_, cost)| **cost != Cost::default()) {
            let total = profile.functions.entry(name(offset)).or_default();
            total.instructions += cost.instructions;
            total.allocations += cost.allocations;
            total.choices += cost.choices;
        }
        for (offsets, count) in profiler.stacks {
            let mut stack: Vec<String> = offsets.into_iter().rev().map(&mut name).collect();
            stack.dedup();
            *profile.stacks.entry(stack).or_default() += count;
        }
        Some(profile)
    }
}
