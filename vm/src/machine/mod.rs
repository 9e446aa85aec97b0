//! The machine: its parts, and all that happens between two instructions. The tiers run the instructions.

mod apply;
mod bulk;
mod choice;
mod constraints;
mod control;
mod dead_ends;
mod dividing;
mod errors;
mod inner;
mod instructions;
mod messages;
mod observer;
mod options;
mod output;
mod polls;
#[cfg(feature = "profile")]
pub(crate) mod profile;
mod progress;
mod roles;
mod stats;
mod threads;
mod tiers;
mod traces;
mod turns;
mod working;

pub(crate) use control::Control;
pub(crate) use dividing::Division;
pub(crate) use observer::{Event, Observer};
pub use options::{Native, Options, Outcome, Report};
#[cfg(feature = "profile")]
pub use profile::{Census, Chain, Contents, Cost, Function, Holding, Profile};
pub(crate) use progress::Progress;
pub(crate) use roles::Role;
pub use stats::Stats;
pub(crate) use tiers::{Compiler, Exit, Handler, Tiers};

use crate::collector::{Collector, Policy, StackLimit};
use crate::host::{Host, Term};
use crate::logic::order::Scheduler;
use crate::logic::{Allowance, Meter, SLICE, Store};
use crate::memory::{Foundation, OutOfMemory, Scratch, SystemFrame, Value};
use crate::primitives::{Context, PrimitiveState};
use dead_ends::DeadEnds;
use output::Output;
#[cfg(feature = "profile")]
use profile::Profiler;
use std::sync::Arc;
use tadka_format::Artifact;

pub(crate) enum Answer {
    /// As it prints. An action's `()` is `None`.
    Text(Option<String>),
    /// For a program that embeds the machine.
    Term(Term),
}

/// Why the handlers returned.
pub(crate) enum Halt {
    Answer(Answer),
    /// No choice point is left.
    Exhausted,
    Ended(Outcome),
}

/// What the machines of one run have in common.
#[derive(Clone)]
pub(crate) struct Shared<'run> {
    pub artifact: &'run Artifact,
    pub options: &'run Options,
    pub allowance: Arc<Allowance>,
    pub progress: Progress,
}

/// What the tiers use most comes first, where short offsets reach it.
#[repr(C)]
pub(crate) struct Machine<'run> {
    /// A call or a loop whose frame starts above this address polls. It is the stack's limit, or 0 to ask for a poll.
    pub poll_limit: usize,
    pub meter: Meter,
    pub store: Store<'run>,
    pub tiers: Tiers,
    /// The fields that a function returns, until its caller takes them. Nothing polls in between.
    pub returned_fields: Scratch,
    pub output: Output,
    pub collector: Collector,
    stack_limit: StackLimit,
    pub primitives: PrimitiveState,
    pub host: &'run mut dyn Host,
    pub progress: Progress,
    /// The bytecode instructions so far, if they are counted.
    pub instructions: Option<u64>,
    bulk_words: u64,
    traces_choices: bool,
    /// Whether it does that, or has an observer.
    is_observed: bool,
    observer: Option<Box<dyn Observer>>,
    dead_ends: DeadEnds,
    /// Arguments on their way from one frame to another. It is empty at each poll.
    passing: Vec<Value>,
    has_started: bool,
    pub role: Option<Box<Role>>,
    pub halt: Option<Halt>,
    #[cfg(feature = "profile")]
    profiler: Option<Profiler>,
}

impl<'run> Machine<'run> {
    /// It is one of `jobs` machines that divide the limits on memory among them.
    pub fn new(
        Shared { options, allowance, progress, .. }: Shared<'run>,
        foundation: Foundation<'run>,
        tiers: Tiers,
        scheduler: Option<Box<Scheduler<'run>>>,
        jobs: usize,
        host: &'run mut dyn Host,
    ) -> Result<Box<Self>, OutOfMemory> {
        let mut store = Store::new(foundation, scheduler)?;
        let mut policy = Policy::new(options.max_heap, jobs, options.stress);
        policy.open_nursery(&mut store.heap, 0);
        let mut machine = Box::new(Machine {
            poll_limit: 0,
            meter: Meter::new(allowance, tiers.first_slice().unwrap_or(SLICE)),
            store,
            tiers,
            returned_fields: Scratch::new(tadka_format::MAX_ARITY),
            output: Output::default(),
            collector: Collector::new(policy, options.count),
            stack_limit: StackLimit::new(options.max_stack, jobs),
            primitives: PrimitiveState::default(),
            host,
            progress,
            instructions: options.count.then_some(0),
            bulk_words: 0,
            #[cfg(feature = "profile")]
            profiler: None,
            traces_choices: options.trace_choices,
            is_observed: options.trace_choices,
            observer: None,
            dead_ends: DeadEnds::default(),
            passing: Vec::new(),
            has_started: false,
            role: None,
            halt: None,
        });
        machine.with_compiler(|compiler, machine| compiler.start(machine));
        Ok(machine)
    }

    /// Runs the program to its first answer, or from one answer to the next.
    pub fn next_answer(&mut self) -> Halt {
        let entry = self.store.program.artifact.names().entry;
        let control = if self.has_started { Control::Fail } else { Control::Enter(entry) };
        self.dead_ends.has_answered = std::mem::replace(&mut self.has_started, true);
        self.store.search.depend_on_top();
        let start = self.drive(control);
        self.execute(start);
        let halt = self.halt.take().unwrap_or(Halt::Exhausted);
        if let (Some(_), Halt::Answer(Answer::Text(Some(text)))) = (self.instructions, &halt) {
            self.count_answer(text);
        }
        if !self.primitives.has_rewrites() {
            return halt;
        }
        let has_succeeded = matches!(halt, Halt::Answer(_) | Halt::Ended(Outcome::Exit(_)));
        match self.context().end_rewrites(has_succeeded) {
            Ok(()) => halt,
            Err(stop) => Halt::Ended(stop.into()),
        }
    }

    /// The parts that another run of the artifact can start from.
    pub fn dismantle(mut self: Box<Self>) -> Result<(Foundation<'run>, Tiers), OutOfMemory> {
        self.with_compiler(|compiler, machine| compiler.finish(machine));
        let Machine { store: Store { program, roots, heap, .. }, tiers, .. } = *self;
        Ok((Foundation::left_by(program, roots, heap)?, tiers))
    }

    pub fn report_on(mut self: Box<Self>, outcome: Outcome) -> Report {
        let figures = &mut self.collector.figures;
        figures.count_new_objects(&self.store.heap);
        let stats = Stats {
            allocated_bytes: figures.allocated_bytes,
            promoted_bytes: figures.promoted_bytes,
            max_live_bytes: figures.max_live_bytes,
            minor_collections: figures.minor_collections,
            major_collections: figures.major_collections,
            max_pause_us: figures.max_pause_us,
            choice_points: self.store.searches.choice_points(true) + self.store.search.stamps.pushed(),
            conditional_writes: self.store.conditional_writes,
            native_functions: self.tiers.compiled_functions(),
            steps: self.meter.steps(),
            instructions: self.instructions,
            allocations: figures.allocations,
            bulk_words: self.instructions.map(|_| self.bulk_words),
        };
        let warnings = if outcome == Outcome::Answered { self.warnings() } else { Vec::new() };
        #[cfg(feature = "profile")]
        let (profile, stats) = self.finish_profile(&outcome, stats);
        Report {
            outcome,
            warnings,
            #[cfg(feature = "profile")]
            profile,
            stats,
        }
    }

    /// The parts that primitives use.
    #[inline(always)]
    pub fn context(&mut self) -> Context<'_, 'run> {
        Context {
            store: &mut self.store,
            state: &mut self.primitives,
            meter: &mut self.meter,
            collector: &mut self.collector,
            host: self.host,
        }
    }

    /// Stops the handlers.
    #[cold]
    fn stop(&mut self, halt: Halt) -> Control {
        self.halt = Some(halt);
        Control::Run(SystemFrame::Bottom.pc())
    }
}
