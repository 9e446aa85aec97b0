//! The machine's state, and its polls.

use crate::code::{Own, Pc};
use crate::collector::Policy;
use crate::control::Control;
use crate::dispatch::{self, HandlerTable};
use crate::heap::{Heap, OutOfMemory};
use crate::inner::{MAIN, Searches};
use crate::messages::DeadEnds;
use crate::meter::Meter;
use crate::native::Tier;
use crate::primitives::Remembered;
use crate::profile::Profiler;
use crate::program::Program;
use crate::roots::Roots;
use crate::run::Shared;
use crate::search::Search;
use crate::stack::Scratch;
use crate::strategy::Director;
use crate::system::{Stop, System};
use crate::value::Value;
use crate::{Native, Outcome, Report, Stats, Term};
use std::sync::Arc;
use tadka_format::{Live, Rep, operands};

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

#[repr(C)]
pub(crate) struct Machine<'run> {
    /// A call or a loop whose frame starts above this address polls. It is the stack's limit, or 0 to ask for a poll.
    pub poll_limit: usize,
    pub meter: Meter,
    /// The search that is running.
    pub search: Search,
    pub heap: Heap,
    pub program: Program<'run>,
    pub tier: Tier,
    pub searches: Searches<'run>,
    pub shared: Arc<Shared<'run>>,
    pub profiler: Option<Box<Profiler>>,
    pub traces_choices: bool,
    /// In words, once it is known. See [`Machine::most_stack`].
    pub stack_limit: Option<usize>,
    has_started: bool,
    /// The instruction that is polling, for messages.
    pub polling_at: Option<Pc>,
    /// The constants, then the cached thunk of each function, then what primitives remember.
    pub roots: Roots,
    /// Arguments on their way from one frame to another. It is empty at each poll.
    pub passing: Vec<Value>,
    /// The fields that a function returns, until its caller takes them. Nothing polls in between.
    pub returned_fields: Scratch,
    /// The function whose call is polling.
    pub entering: u32,
    /// How many times a thread has started to wait. It orders the queue of ready threads.
    pub threads_started: i64,
    pub halt: Option<Halt>,
    pub policy: Policy,
    pub stats: Stats,
    pub dead_ends: DeadEnds,
    pub remembered: Remembered,
    pub system: &'run mut System,
    pub handlers: HandlerTable,
    /// Where the loop goes on, in a build whose handlers cannot jump to each other.
    pub next_pc: Pc,
}

impl<'run> Machine<'run> {
    pub fn new(
        shared: Arc<Shared<'run>>,
        director: Option<Box<Director<'run>>>,
        system: &'run mut System,
    ) -> Result<Box<Self>, OutOfMemory> {
        let (program, options) = (Program::new(shared.artifact), shared.options);
        let counts = options.count || options.profile;
        let native = if counts || options.trace_choices { Native::Off } else { options.native };
        let tier = Tier::new(native);
        let counted = counts.then_some(0);
        let (mut heap, mut policy) = (Heap::new()?, Policy::new(options));
        policy.open_nursery(&mut heap, 0);
        let mut machine = Box::new(Machine {
            poll_limit: 0,
            meter: Meter::new(&shared.steps, tier.warm_up()),
            search: Search { directed: director.is_some(), ..Search::new(MAIN, program.largest_frame)? },
            tier,
            searches: Searches::new(director)?,
            profiler: options.profile.then(|| Box::new(Profiler::new(shared.artifact))),
            traces_choices: options.trace_choices,
            shared,
            stack_limit: options.max_stack.map(crate::limits::words),
            has_started: false,
            polling_at: None,
            heap,
            roots: Roots::new(program.tables.constant_count() + program.tables.function_count()),
            program,
            passing: Vec::new(),
            returned_fields: Scratch::new(tadka_format::MAX_ARITY)?,
            entering: 0,
            threads_started: 0,
            halt: None,
            policy,
            stats: Stats { instructions: counted, allocations: counted, ..Stats::default() },
            dead_ends: DeadEnds::default(),
            remembered: Remembered::default(),
            system,
            handlers: HandlerTable::new(counts),
            next_pc: Own::Bottom.pc(),
        });
        if native == Native::Always {
            machine.compile_everything();
        }
        Ok(machine)
    }

    /// Runs the program to its first answer, or from one answer to the next.
    pub fn next_answer(&mut self) -> Halt {
        let control = match std::mem::replace(&mut self.has_started, true) {
            true => Control::Fail,
            false => Control::Enter(self.program.artifact.names().entry),
        };
        self.search.depend_on_top();
        let start = self.drive(control);
        dispatch::execute(self, start);
        let halt = self.halt.take().unwrap_or(Halt::Exhausted);
        if self.remembered.rewrites.is_empty() {
            return halt;
        }
        let ended = self.end_rewrites(matches!(halt, Halt::Answer(_) | Halt::Ended(Outcome::Exit(_))));
        ended.map_or_else(|stop| Halt::Ended(stop.into()), |()| halt)
    }

    pub fn report_on(mut self: Box<Self>, outcome: Outcome) -> Report {
        self.count_new_objects();
        self.stats.choice_points = self.searches.choice_points(true) + self.search.stamps.pushed();
        self.stats.steps = self.meter.steps();
        let warnings = if outcome == Outcome::Answered { self.warnings() } else { Vec::new() };
        Report { outcome, warnings, profile: self.finish_profile(), stats: self.stats }
    }

    /// Stops the handlers.
    #[cold]
    pub fn stop(&mut self, halt: Halt) -> Control {
        self.halt = Some(halt);
        Control::Run(Own::Bottom.pc())
    }

    /// Brings `poll_limit` up to date, after anything that may have allocated or moved the stack.
    #[inline(always)]
    pub fn arm_poll(&mut self) {
        self.poll_limit = if self.heap.wants_collection() { 0 } else { self.search.stack.limit.address() };
    }

    /// Makes sure that a frame can start `words` above the top of the stack. The running frame moves with the stack.
    #[inline(always)]
    pub fn make_room(&mut self, words: usize) -> Result<(), Control> {
        let stack = &self.search.stack;
        if stack.top.up(words) <= stack.limit { Ok(()) } else { self.grow_stack(words) }
    }

    #[cold]
    fn grow_stack(&mut self, words: usize) -> Result<(), Control> {
        let (below, needed) = (self.searches.running().words_below, self.search.stack.height() + words);
        let most = self.most_stack(below + needed).saturating_sub(below);
        let stack_limit = self.stack_limit;
        let reservation = || crate::limits::stack_reservation(stack_limit).saturating_sub(below);
        let grown = self.search.stack.make_room(words, self.program.largest_frame, most, reservation);
        grown.map_err(|OutOfMemory| self.reach_limit("stack"))
    }

    /// Does what is due of counting steps, growing the stack and collecting, before the instruction at `at`.
    /// `live` calls its argument with each register of the top frame that holds a value. A branch that `has_ended`
    /// must not be put aside for later, or its answer would come again.
    #[inline(always)]
    fn poll(
        &mut self,
        at: Pc,
        has_ended: bool,
        live: impl FnOnce(&Self, &mut dyn FnMut(usize)),
    ) -> Result<(), Control> {
        self.polling_at = Some(at);
        if self.meter.is_empty() {
            self.tick(self.program.function_at(at))?;
            if self.shared.is_metered && !has_ended {
                self.preempt().inspect_err(|_| self.polling_at = None)?;
            }
        }
        self.make_room(0)?;
        if self.heap.wants_collection() {
            let mut registers = Vec::new();
            live(self, &mut |register| registers.push(register));
            self.collect(&registers).map_err(|OutOfMemory| self.reach_limit("heap"))?;
            self.sample_stack();
        }
        self.polling_at = None;
        Ok(())
    }

    /// The first instruction of a function whose arguments are in the top frame, after a poll if one is due.
    #[inline(always)]
    pub fn enter(&mut self, function: u32) -> Control {
        self.meter.fuel -= 1;
        if self.meter.fuel < 0 || self.search.stack.top > self.search.stack.limit || self.heap.wants_collection() {
            return self.poll_and_enter(function);
        }
        Control::Run(self.program.entry(function))
    }

    /// The same, once the step has been counted.
    #[cold]
    pub fn poll_and_enter(&mut self, function: u32) -> Control {
        let polled = self.poll(self.program.bytecode(function), false, |machine, visit| {
            let params =
                machine.program.tables.function(function).into_iter().flat_map(|row| row.params.iter().enumerate());
            params.filter(|&(_, rep)| rep != Rep::Float).for_each(|(register, _)| visit(register));
        });
        polled.err().unwrap_or(Control::Run(self.program.entry(function)))
    }

    fn poll_with(&mut self, at: Pc, live: Live) -> Result<(), Control> {
        self.poll(at, false, |machine, visit| machine.program.tables.each_live(live, visit).unwrap_or(()))
    }

    /// Polls for the `Loop` at `pc`, once the step has been counted. A loop that has been compiled goes on as that.
    #[inline(never)]
    pub fn poll_in_loop(&mut self, pc: Pc) -> Pc {
        let operands::Loop { target, live, .. } = operands::Loop::at(pc);
        let control =
            self.poll_with(pc, live).err().unwrap_or_else(|| Control::Run(self.tier.loop_head(pc.jump(target))));
        self.drive(control)
    }

    /// Polls in a branch that has failed, once the step has been counted. It counts for the newest choice's function.
    #[cold]
    #[inline(never)]
    pub fn poll_between_branches(&mut self) -> Result<(), Control> {
        let choice = self.search.stack.newest_barrier.return_word().pc();
        self.poll(choice.in_bytecode(&self.program.tables).jump(-1), true, |_, _| {})
    }

    /// Collects, so that the instruction at `pc` can make an object of `size` words when it starts again.
    #[inline(never)]
    pub fn collect_at(&mut self, pc: Pc, live: Live, size: usize) -> Pc {
        self.heap.request_collection();
        let control = self.poll_with(pc, live).err().unwrap_or(Control::Run(pc));
        self.heap.admit(size);
        self.drive(control)
    }

    /// Verifies the function that is being called for the first time, and starts it.
    #[inline(never)]
    pub fn verify_at(&mut self, pc: Pc) -> Pc {
        match self.program.verify(pc) {
            Ok(start) => start,
            Err(reason) => {
                let control = self.stop(Halt::Ended(Outcome::Refused(reason.to_string())));
                self.drive(control)
            }
        }
    }
}

impl From<Stop> for Outcome {
    fn from(stop: Stop) -> Outcome {
        match stop {
            Stop::Raise(message) => Outcome::Error(message),
            Stop::Exit(code) => Outcome::Exit(code),
            Stop::ClosedOutput => Outcome::ClosedOutput,
            Stop::HostPanic => Outcome::Error("an external function has panicked".into()),
            Stop::HeapLimit => Outcome::Limit("the heap has reached its limit".into()),
        }
    }
}
