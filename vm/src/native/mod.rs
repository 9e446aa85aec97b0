//! The native tier: compiles hot bytecode to machine code that shares the interpreter's frames, heap and choice points.
//!
//! A native return address has a site before it, as one in bytecode has, and its first byte is an opcode whose handler
//! crosses over. So the interpreter and the machine's rules treat both tiers alike.
//!
//! The interpreter counts its steps, and now and then reports the function that it is in. A function that is reported
//! often is compiled, together with those that it reaches.

mod assembler;
mod batch;
mod cache;
mod flow;
mod helpers;
mod layout;
mod listing;
mod lower;
mod registers;
mod stubs;

pub(crate) use cache::CodeCache;
pub(crate) use listing::listing;

use crate::Native;
use crate::code::{Own, Pc, ReturnWord};
use crate::machine::Machine;
use crate::meter::SLICE;
use crate::search::Alternative;
use crate::stack::Barrier;
use crate::table::Table;
use batch::Style;
use lower::Resumption;
use rustc_hash::FxHashMap;

/// The bytes of bytecode in one batch. It bounds the pause, and keeps AArch64's conditional jumps within reach.
const BATCH_BYTES: usize = 1 << 13;
/// A run that has made no more choices than this is taken for a functional one.
const FEW_CHOICES: u64 = 8;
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
}

/// What generated code has no registers for. It keeps none of it beyond one instruction.
#[derive(Default)]
struct Scratch {
    hops: i64,
    spare_word: u64,
    unified_left: u64,
    unified_right: u64,
    unified_pairs: i64,
}

/// What one machine knows of the native tier.
pub(crate) struct Tier {
    /// Generated code reads the table of entries and the return words.
    entries: Table<usize>,
    update_word: ReturnWord,
    barrier_word: ReturnWord,
    apply_word: ReturnWord,
    caller_word: ReturnWord,
    scratch: Scratch,
    trampoline: usize,
    schedule: Option<Schedule>,
    samples: Vec<u8>,
    /// The native head of each loop, by its bytecode.
    loops: FxHashMap<Pc, Pc>,
    /// By the offset of each return address in bytecode.
    resumptions: FxHashMap<usize, Resumption>,
}

impl Tier {
    pub fn new(mode: Native) -> Tier {
        let auto = Schedule { warm_up: 250_000, interval: 61, threshold: 8, batch_bytes: BATCH_BYTES, gathers: true };
        let schedule = match mode {
            Native::Off => None,
            Native::Auto => Some(auto),
            Native::Always => Some(Schedule { warm_up: 0, interval: 1, threshold: 1, gathers: false, ..auto }),
            Native::Mixed => Some(Schedule { warm_up: 3, interval: 5, threshold: 2, batch_bytes: 1, gathers: false }),
        };
        let [update_word, barrier_word, apply_word, caller_word] =
            [Own::Update, Own::Barrier, Own::Apply, Own::Caller].map(Own::word);
        let (scratch, trampoline, samples, loops, resumptions) = Default::default();
        Tier {
            entries: Table::new(Vec::new()),
            update_word,
            barrier_word,
            apply_word,
            caller_word,
            scratch,
            trampoline,
            schedule,
            samples,
            loops,
            resumptions,
        }
    }

    /// The steps that the interpreter takes before it first reports, if a slice of the meter would be too many.
    pub fn warm_up(&self) -> Option<i64> {
        self.schedule.map(|schedule| schedule.warm_up as i64).filter(|&steps| steps < SLICE)
    }

    /// The native head of the loop whose bytecode starts here, or else the bytecode.
    pub fn loop_head(&self, head: Pc) -> Pc {
        self.loops.get(&head).copied().unwrap_or(head)
    }
}

impl Machine<'_> {
    fn choice_points(&self) -> u64 {
        self.searches.past_choice_points + self.search.stamps.pushed()
    }

    /// A rough measure of the run so far, in steps. Choices and notes take no step, but as long as several.
    fn work(&self) -> u64 {
        self.meter.steps()
            + 8 * (self.choice_points() + self.stats.conditional_writes)
            + self.stats.allocated_bytes / 64
    }

    /// Notes that the interpreter is in a function. Gives the steps until it should report again.
    pub fn sample(&mut self, function: u32) -> Option<i64> {
        let schedule =
            self.tier.schedule.filter(|schedule| !self.tier.samples.is_empty() || self.work() >= schedule.warm_up)?;
        self.tier.samples.resize(self.program.tables.function_count(), 0);
        let samples = self.tier.samples.get_mut(function as usize)?;
        *samples = samples.saturating_add(1);
        if *samples == schedule.threshold {
            let (searches, mut wanted) = (self.choice_points() > FEW_CHOICES, vec![function]);
            if schedule.gathers {
                wanted.extend((0..).zip(&self.tier.samples).filter(|&(_, &count)| count >= WARM).map(|(warm, _)| warm));
            }
            if schedule.gathers && searches {
                wanted.extend(self.move_waiting_frames(FRAMES_AFTER_COLLECTING));
            }
            self.compile(&wanted, schedule.batch_bytes, searches);
            self.move_waiting_frames(FRAMES_AFTER_COMPILING);
        }
        Some(schedule.interval)
    }

    /// A frozen frame can run again and again with no call of its function, so a collection samples those that wait.
    pub fn sample_stack(&mut self) {
        if self.stats.native_functions > 0 {
            let mut functions = self.move_waiting_frames(FRAMES_AFTER_COLLECTING);
            functions.sort_unstable();
            functions.dedup();
            functions.into_iter().for_each(|function| _ = self.sample(function));
        }
    }

    /// Makes the newest frames that wait in bytecode return to native code. Gives the functions that have none.
    fn move_waiting_frames(&mut self, count: usize) -> Vec<u32> {
        let (mut above, mut interpreted, mut is_turn) = (self.search.stack.top, Vec::new(), false);
        for _ in 0..count {
            let (word, frame) = (above.return_word(), above.below());
            if word.is(Own::Bottom) {
                break;
            }
            // A director finds the choice of its turn by the return address.
            if let Some(offset) = word.pc().offset_in(&self.program.tables).filter(|_| !is_turn) {
                match self.tier.resumptions.get(&offset) {
                    Some(to) if to.small.iter().all(|&register| frame.word(register).is_small()) => {
                        above.set_return_word(word.moved_to(Pc::at(to.native)));
                    }
                    _ => interpreted.push(self.program.function_at(word.pc())),
                }
            }
            is_turn = word.is(Own::Barrier) && Alternative::of(Barrier(frame)) == Alternative::Turn;
            above = frame;
        }
        interpreted
    }

    pub fn compile_everything(&mut self) {
        self.compile(&Vec::from_iter(0..self.program.tables.function_count() as u32), BATCH_BYTES, true);
    }

    fn compile(&mut self, wanted: &[u32], bytes: usize, searches: bool) {
        // Generated code may never come back to count its steps.
        crate::process::expect_delay();
        let metered = self.shared.is_metered || (searches && self.shared.progress.is_wanted());
        let style = Style { bytes, metered, searches };
        let (cache, known) = (&self.shared.cache, self.stats.native_functions as usize);
        let (news, functions) =
            (cache.compile(self.program.artifact, wanted, style, known), self.program.tables.function_count());
        // With no news, another thread may have made the runtime since this one synchronized.
        if let Some(runtime) = cache.runtime().filter(|_| known == 0 && !news.is_empty()) {
            (self.tier.entries, self.tier.trampoline) =
                (Table::new(runtime.fresh_entries(functions)), runtime.trampoline);
        }
        for compiled in news {
            for (entry, address) in compiled.entries {
                self.tier.entries[entry.index(compiled.function, functions)] = address;
            }
            self.stats.native_functions += 1;
            self.program.redirect(compiled.function, Pc::at(compiled.start));
            self.tier.resumptions.extend(compiled.resumptions.into_iter().map(|it| (it.bytecode, it)));
            let heads = compiled.loops.into_iter();
            self.tier.loops.extend(heads.map(|(offset, head)| (Pc::entry(&self.program.tables, offset), Pc::at(head))));
        }
    }

    /// Runs native code from `pc`, in the frame at the top of the stack, until it needs the interpreter.
    #[inline(never)]
    pub fn run_native(&mut self, pc: Pc) -> Pc {
        type Trampoline<'run> = extern "C" fn(&mut Machine<'run>, Pc) -> Pc;
        // SAFETY: only the cache's code has the native opcode, and this machine learned of the trampoline before it
        // learned of any such code. That code does what the handlers would for the verified bytecode that it came from.
        let trampoline = unsafe {
            std::mem::transmute::<*const u8, Trampoline<'_>>(std::ptr::with_exposed_provenance(self.tier.trampoline))
        };
        trampoline(self, pc)
    }
}
