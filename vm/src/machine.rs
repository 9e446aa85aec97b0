//! The machine's state, and the loop that takes its answers.

use crate::code::{Own, Pc};
use crate::collector::Policy;
use crate::control::Control;
use crate::dispatch::{self, HandlerTable};
use crate::heap::{Heap, OutOfMemory, WORD};
use crate::messages::DeadEnds;
use crate::primitives::Remembered;
use crate::program::Program;
use crate::roots::Roots;
use crate::search::Search;
use crate::stack::Scratch;
use crate::system::{Stop, System};
use crate::value::Value;
use crate::{Options, Outcome, Report, Stats};
use tadka_format::Artifact;

/// The most words that a stack may hold.
pub(crate) const MOST_STACK: usize = (1 << 30) / WORD;

/// Why the handlers returned.
pub(crate) enum Halt {
    /// An answer, as it prints. An action's `()` is `None`.
    Answer(Option<String>),
    /// No choice point is left.
    Exhausted,
    Ended(Outcome),
}

#[repr(C)]
pub(crate) struct Machine<'run> {
    /// A call or a loop whose frame starts above this address polls. It is the stack's limit, or 0 to ask for a poll.
    pub poll_limit: usize,
    pub search: Search,
    pub heap: Heap,
    pub program: Program<'run>,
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
        artifact: &'run Artifact,
        options: &Options,
        system: &'run mut System,
    ) -> Result<Box<Self>, OutOfMemory> {
        let program = Program::new(artifact);
        let counted = options.count.then_some(0);
        let (mut heap, mut policy) = (Heap::new()?, Policy::new(options.stress));
        policy.open_nursery(&mut heap, 0);
        Ok(Box::new(Machine {
            poll_limit: 0,
            search: Search::new(0, program.largest_frame)?,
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
            handlers: HandlerTable::new(options.count),
            next_pc: Own::Bottom.pc(),
        }))
    }

    pub fn run(mut self: Box<Self>, first: Option<u64>) -> Report {
        let outcome = self.take_answers(first.unwrap_or(u64::MAX));
        let outcome = match (self.system.flush(), outcome) {
            (Err(stop), Outcome::Answered) => stop.into(),
            (_, outcome) => outcome,
        };
        self.count_new_objects();
        self.stats.choice_points += self.search.stamps.pushed();
        let warnings = if outcome == Outcome::Answered { self.warnings() } else { Vec::new() };
        Report { outcome, warnings, stats: self.stats }
    }

    fn take_answers(&mut self, wanted: u64) -> Outcome {
        let names = self.program.artifact.names();
        let (mut control, mut answers) = (Control::Enter(names.entry), 0);
        while answers < wanted {
            let start = self.drive(control);
            dispatch::execute(self, start);
            match self.halt.take() {
                Some(Halt::Answer(_)) if names.is_action && answers > 0 => {
                    return Outcome::Error("non-determinism in I/O actions occurred!".into());
                }
                Some(Halt::Answer(text)) => {
                    if let Some(Err(stop)) = text.map(|text| self.system.write_answer(&text)) {
                        return stop.into();
                    }
                }
                Some(Halt::Ended(outcome)) => return outcome,
                Some(Halt::Exhausted) | None if answers == 0 => return Outcome::NoAnswer(self.why_no_answer()),
                Some(Halt::Exhausted) | None => break,
            }
            answers += 1;
            self.search.depend_on_top();
            control = Control::Fail;
        }
        Outcome::Answered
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
        let grown = self.search.stack.make_room(words, self.program.largest_frame, MOST_STACK);
        grown.map_err(|OutOfMemory| self.reach_limit("stack"))
    }

    /// Grows the stack and collects, as needed. `live` are the registers of the top frame that hold values.
    pub fn poll(&mut self, live: &[usize]) -> Result<(), Control> {
        self.make_room(0)?;
        if self.heap.wants_collection() {
            self.collect(live).map_err(|OutOfMemory| self.reach_limit("heap"))?;
        }
        Ok(())
    }

    /// The first instruction of a function whose arguments are in the top frame, after a poll if one is due.
    #[inline(always)]
    pub fn enter(&mut self, function: u32) -> Control {
        if self.search.stack.top > self.search.stack.limit || self.heap.wants_collection() {
            return self.poll_and_enter(function);
        }
        Control::Run(self.program.entry(function))
    }

    #[cold]
    pub fn poll_and_enter(&mut self, function: u32) -> Control {
        let params = self.program.tables.function(function).into_iter().flat_map(|row| row.params.iter().enumerate());
        let live: Vec<usize> = params.filter(|&(_, rep)| rep != tadka_format::Rep::Float).map(|(at, _)| at).collect();
        self.poll(&live).err().unwrap_or(Control::Run(self.program.entry(function)))
    }

    /// Polls in the middle of a function, and goes on at `pc`, where an object of `size` words may then be made.
    #[inline(never)]
    pub fn poll_at(&mut self, pc: Pc, live: tadka_format::Live, size: Option<usize>) -> Pc {
        let mut registers = Vec::new();
        self.program.tables.each_live(live, |register| registers.push(register));
        if size.is_some() {
            self.heap.request_collection();
        }
        let control = self.poll(&registers).err().unwrap_or(Control::Run(pc));
        size.inspect(|&size| self.heap.admit(size));
        self.drive(control)
    }
}

impl From<Stop> for Outcome {
    fn from(stop: Stop) -> Outcome {
        match stop {
            Stop::Raise(message) => Outcome::Error(message),
            Stop::Exit(code) => Outcome::Exit(code),
            Stop::ClosedOutput => Outcome::ClosedOutput,
        }
    }
}
