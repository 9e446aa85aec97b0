//! The native tier: compiles hot bytecode to machine code that shares the interpreter's frames, heap and choice points.
//!
//! A native return address has a site before it, as one in bytecode has, and its first byte is an opcode whose handler
//! crosses over. So the interpreter and the machine's rules treat both tiers alike.
//!
//! The interpreter counts its steps, and now and then reports the function that it is in. A function that is reported
//! often is compiled, together with those that it reaches.

mod assembler;
mod batch;
mod bounds;
mod cache;
mod code_pages;
mod flow;
mod helpers;
mod layout;
mod listing;
mod lower;
mod registers;
mod sites;
mod stubs;
mod template;

pub(crate) use cache::CodeCache;
pub(crate) use listing::listing;

use crate::logic::{Alternative, SLICE, Store};
use crate::machine::{Compiler, Machine, Native};
use crate::memory::{Barrier, Pc, SystemFrame, Table};
use assembler::{Assembler, MacroAssembler};
use batch::Style;
use lower::Resumption;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The bytes of bytecode in one batch. It bounds the pause, and keeps AArch64's conditional jumps within reach.
const BATCH_BYTES: usize = 1 << 13;
/// A run that has made no more choices than this is taken for a functional one.
const FEW_CHOICES: u64 = 8;
/// A run whose steps are this many for each choice has its calls and returns in pairs.
const STEPS_PER_RARE_CHOICE: u64 = 64;
/// The samples of a function that will soon be hot.
const WARM: u8 = 2;
/// How many of the newest frames are moved to native code.
const FRAMES_AFTER_COMPILING: usize = 1 << 12;
const FRAMES_AFTER_COLLECTING: usize = 1 << 8;

/// When to compile, and how much.
#[derive(Clone, Copy)]
struct Schedule {
    /// The work before the first sample, in steps. A run that is shorter pays nothing for the tier.
    warm_up: u64,
    /// The steps between samples. It is prime, so that it does not keep in time with a loop.
    interval: i64,
    /// The samples that make a function hot.
    threshold: u8,
    batch_bytes: usize,
    /// Whether a batch also takes the functions that will soon be hot, so that they share its stubs and jump to each other.
    gathers: bool,
    /// Whether batches take turns in how they call and return, so that a test meets each mixture.
    alternates: bool,
    /// The operations on long integers between two reports of one, and the reports that get a function code for them.
    long_interval: u32,
    long_threshold: u8,
}

/// What one machine knows of the native tier.
pub(crate) struct Tier {
    cache: Arc<CodeCache>,
    schedule: Schedule,
    compiles_everything: bool,
    /// Of the machines that have had this tier before.
    past_work: u64,
    /// By function. It is empty until the run has warmed up.
    samples: Vec<u8>,
    /// The reports of long integers, by function.
    long_samples: FxHashMap<u32, u8>,
    /// It is decided once, since a mixture would spoil the predictions. See Note [Landings].
    pairs_returns: Option<bool>,
    /// How many of the cache's functions this machine has learned of.
    known: usize,
    /// The native head of each loop, by its bytecode.
    loops: FxHashMap<Pc, Pc>,
    /// By the offset of each return address in bytecode.
    resumptions: FxHashMap<usize, Resumption>,
}

fn choice_points(store: &Store<'_>) -> u64 {
    store.searches.past_choice_points + store.search.stamps.pushed()
}

/// A rough measure of the run so far, in steps. Choices and notes take no step, but as long as several.
fn work(machine: &Machine<'_>) -> u64 {
    machine.meter.steps()
        + 8 * (choice_points(&machine.store) + machine.store.conditional_writes)
        + machine.collector.figures.allocated_bytes / 64
}

impl Compiler for Tier {
    fn first_slice(&self) -> Option<i64> {
        let is_warm = self.past_work > self.schedule.warm_up;
        let steps = if is_warm { self.schedule.interval } else { self.schedule.warm_up as i64 };
        (steps < SLICE).then_some(steps)
    }

    fn start(&mut self, machine: &mut Machine<'_>) {
        if self.compiles_everything {
            let functions = Vec::from_iter(0..machine.store.program.tables.function_count() as u32);
            self.compile(machine, &functions, true, false);
        }
    }

    fn finish(&mut self, machine: &Machine<'_>) {
        self.past_work += work(machine);
    }

    fn sample(&mut self, machine: &mut Machine<'_>, function: u32) -> Option<i64> {
        let schedule = self.schedule;
        if self.samples.is_empty() && self.past_work + work(machine) < schedule.warm_up {
            return None;
        }
        self.samples.resize(machine.store.program.tables.function_count(), 0);
        let samples = self.samples.get_mut(function as usize)?;
        *samples = samples.saturating_add(1);
        if *samples == schedule.threshold {
            let (searches, mut wanted) = (choice_points(&machine.store) > FEW_CHOICES, vec![function]);
            if schedule.gathers {
                wanted.extend((0..).zip(&self.samples).filter(|&(_, &count)| count >= WARM).map(|(warm, _)| warm));
            }
            if schedule.gathers && searches {
                wanted.extend(self.move_waiting_frames(&machine.store, FRAMES_AFTER_COLLECTING));
            }
            self.compile(machine, &wanted, searches, false);
            self.move_waiting_frames(&machine.store, FRAMES_AFTER_COMPILING);
        }
        Some(schedule.interval)
    }

    fn sample_long(&mut self, machine: &mut Machine<'_>, function: u32) -> u32 {
        let samples = self.long_samples.entry(function).or_default();
        *samples = samples.saturating_add(1);
        if *samples == self.schedule.long_threshold {
            self.compile(machine, &[function], choice_points(&machine.store) > FEW_CHOICES, true);
        }
        self.schedule.long_interval
    }

    fn sample_stack(&mut self, machine: &mut Machine<'_>) {
        if self.known > 0 {
            let mut functions = self.move_waiting_frames(&machine.store, FRAMES_AFTER_COLLECTING);
            functions.sort_unstable();
            functions.dedup();
            for function in functions {
                self.sample(machine, function);
            }
        }
    }

    fn loop_head(&self, head: Pc) -> Option<Pc> {
        self.loops.get(&head).copied()
    }

    fn compiled_functions(&self) -> u64 {
        self.known as u64
    }
}

impl Tier {
    pub fn new(mode: Native, cache: Arc<CodeCache>) -> Option<Tier> {
        let auto = Schedule {
            warm_up: 250_000,
            interval: 61,
            threshold: 8,
            batch_bytes: BATCH_BYTES,
            gathers: true,
            alternates: false,
            long_interval: 251,
            long_threshold: 4,
        };
        let schedule = match mode {
            Native::Off => return None,
            Native::Auto => auto,
            Native::Always => {
                Schedule { warm_up: 0, interval: 1, threshold: 1, gathers: false, long_interval: 1, ..auto }
            }
            Native::Mixed => Schedule {
                warm_up: 3,
                interval: 5,
                threshold: 2,
                batch_bytes: 1,
                gathers: false,
                alternates: true,
                long_interval: 1,
                long_threshold: 1,
            },
        };
        Some(Tier {
            cache,
            schedule,
            compiles_everything: mode == Native::Always,
            past_work: 0,
            samples: Vec::new(),
            long_samples: FxHashMap::default(),
            pairs_returns: None,
            known: 0,
            loops: FxHashMap::default(),
            resumptions: FxHashMap::default(),
        })
    }

    /// Makes the newest frames that wait in bytecode return to native code. Gives the functions that have none.
    fn move_waiting_frames(&self, store: &Store<'_>, count: usize) -> Vec<u32> {
        let (mut above, mut interpreted, mut is_turn) = (store.search.stack.top, Vec::new(), false);
        for _ in 0..count {
            let (word, frame) = (above.return_word(), above.below());
            if word.is(SystemFrame::Bottom) {
                break;
            }
            // A scheduler finds the choice of its turn by the return address.
            if let Some(offset) = word.pc().offset_in(&store.program.tables).filter(|_| !is_turn) {
                match self.resumptions.get(&offset) {
                    Some(to) if to.suits(frame) => {
                        // SAFETY: a resumption is a return address in generated code.
                        above.set_return_word(word.moved_to(unsafe { Pc::at(to.native) }));
                    }
                    _ => interpreted.push(store.program.function_at(word.pc())),
                }
            }
            is_turn = word.is(SystemFrame::Barrier) && Alternative::of(Barrier(frame)) == Alternative::Turn;
            above = frame;
        }
        interpreted
    }

    fn compile(&mut self, machine: &mut Machine<'_>, wanted: &[u32], searches: bool, long: bool) {
        type Trampoline = for<'vm, 'run> extern "C" fn(&'vm mut Machine<'run>, Pc) -> Pc;
        // Generated code may never come back to count its steps.
        machine.host.expect_delay();
        let metered = machine.meter.allowance.is_metered || (searches && machine.progress.is_wanted());
        let are_choices_rare = STEPS_PER_RARE_CHOICE * choice_points(&machine.store) <= machine.meter.steps();
        let pairs_returns = match self.schedule.alternates {
            true => self.known.is_multiple_of(2),
            false => *self.pairs_returns.get_or_insert(are_choices_rare),
        } && !Assembler::has_shadow_stack();
        let style = Style { bytes: self.schedule.batch_bytes, metered, searches, pairs_returns, long };
        let (program, native) = (&mut machine.store.program, &mut machine.tiers.native);
        let news = self.cache.compile(program.artifact, wanted, style, self.known);
        let functions = program.tables.function_count();
        // With no news, another thread may have made the runtime since this one synchronized.
        if let Some(runtime) = self.cache.runtime().filter(|_| self.known == 0 && !news.is_empty()) {
            native.entries = Table::new(runtime.fresh_entries(functions));
            let address = std::ptr::with_exposed_provenance(runtime.trampoline);
            // SAFETY: the trampoline has this signature, and the cache lives as long as the machine does. The code that it
            // leads to does what the handlers would for the verified bytecode that it came from.
            native.trampoline = Some(unsafe { std::mem::transmute::<*const u8, Trampoline>(address) });
        }
        for compiled in news {
            for (entry, address) in compiled.entries {
                native.entries[entry.index(compiled.function, functions)] = address;
            }
            self.known += 1;
            // SAFETY: a function's start is made for the interpreter to go to.
            program.redirect(compiled.function, unsafe { Pc::at(compiled.start) });
            self.resumptions.extend(compiled.resumptions.into_iter().map(|it| (it.bytecode, it)));
            for (offset, head) in compiled.loops {
                // SAFETY: so is the head of a loop.
                self.loops.insert(Pc::entry(&program.tables, offset), unsafe { Pc::at(head) });
            }
        }
    }
}
