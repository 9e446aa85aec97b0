//! The profiler. It charges each instruction to a *context*: the chain of the user's calls that asked for it.
//!
//! A call runs in its caller's context, also if it is a tail call, and a thunk in the one that made it. The user's lines that an
//! instruction comes from extend that context. So the library, which adds none, counts for whoever called it.
//!
//! The stack and the heap are just as in a run that only counts, so the totals are the same. All else lies beside them:
//!
//! - An *activation* is a compiled function in one context. It has a cell for each byte of its code, in which an instruction finds its
//!   own context from its second run on.
//! - A frame waits at a [`Relay`], which restores its activation. Nothing else leads from one frame to another that has started.
//! - The machine's own entries of functions all come to [`Machine::enter_profiled`].
//! - [`Origins`] has the context of each object.

mod budget;
mod census;
mod contexts;
mod guests;
mod memo;
mod origins;
mod results;
mod sources;
mod steps;

pub use results::{Census, Chain, Contents, Cost, Function, Holding, Profile};

use crate::memory::{Bump, Frame, Heap, Kind, Object, Pc, Program, Relay, ReturnWord};
use budget::{Budget, Spent};
use census::Censuses;
use contexts::{Context, Contexts, ROOT};
use guests::{Guest, GuestCode};
use memo::Memo;
use origins::Origins;
use rustc_hash::FxHashMap;
use sources::Sources;
use std::ops::Range;
use std::rc::Rc;

/// The cells of an instruction, by their distance from its first. No instruction is too short for those that it uses.
const CONTEXT: usize = 1;
/// For a call: the function that it last started, the origin of that closure, and the first cell of the activation.
const LAST_START: Range<usize> = 2..5;
const RELAY: usize = 5;

/// The first cell counts down the runs that have been charged in advance, to this. It is 0 until the instruction has been learnt.
/// A count in the context itself would be a store to an address that is known late, which holds up the loads after it.
const USED_UP: u32 = 1;

/// What the profiler does before an instruction, as a set of the next three.
pub(crate) type Needs = u8;
pub(crate) const COUNT: Needs = 1;
pub(crate) const ITS_CONTEXT: Needs = 2;
/// It marks the first free word of the nursery with that context.
pub(crate) const MARK: Needs = 4;

/// What an activation is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Purpose {
    function: u32,
    /// The context of its call.
    caller: Context,
    guest: Option<Guest>,
}

pub(crate) struct Profiler {
    /// With the address of an instruction of the running activation, it adds up to the index of its cell.
    activation: usize,
    /// Each activation has its row of `purposes`, and then a cell for each byte.
    cells: Vec<u32>,
    /// The first cell of each instruction that has been learnt, with its context.
    counting: Vec<(u32, Context)>,
    /// That of the last instruction which needed one.
    context: Context,
    contexts: Contexts,
    origins: Origins,
    relays: Vec<Rc<Relay>>,
    /// The first cell of each activation, by its context and function.
    activations: Memo,
    /// With the cells of each.
    purposes: Vec<(Purpose, Range<usize>)>,
    /// The first cell of each activation with a guest. See Note [Guests].
    variants: FxHashMap<Purpose, u32>,
    /// The cell of a test in the activation that it goes on in, by the origin of its object and its cell in the present one.
    tests: Memo,
    guest_code: GuestCode,
    /// The context in which a closure runs, by those of its applier and its maker.
    applications: Memo,
    /// The context of an instruction, by that of its activation and the row of its lines.
    extensions: Memo,
    sources: Sources,
    budget: Budget,
    /// How many times an instruction has been learnt.
    learnt: u64,
    /// The function that the machine is about to enter for a call, and the context of that call.
    expected: Option<(u32, Context)>,
    /// The frames of arguments that wait for their functions, with the context of each application. The newest is last.
    waiting_arguments: Vec<(Range<Frame>, Context)>,
    /// The search that ran last and its choice points, as far as they have been charged; and the same by the number of each record.
    charged_choices: (u32, u64),
    charged_by_search: Vec<u64>,
    /// The activation that made each point at which a scheduler has turned, by its record and level.
    turns: FxHashMap<(u32, usize), usize>,
    censuses: Option<Censuses>,
}

/// The context of the call that waits at a return word, unless that is a system frame's.
#[inline(always)]
fn context_of_call(word: ReturnWord) -> Option<Context> {
    // SAFETY: a machine with a profiler has no compiler.
    unsafe { Relay::at(word.pc()) }.map(|relay| relay.context)
}

impl Profiler {
    fn new(heap: &Heap, takes_censuses: bool) -> Profiler {
        let budget = Budget::default();
        Profiler {
            activation: 0,
            cells: Vec::new(),
            counting: Vec::new(),
            context: ROOT,
            contexts: Contexts::new(budget.detail()),
            origins: Origins::new(heap, takes_censuses),
            relays: Vec::new(),
            activations: Memo::new(),
            purposes: Vec::new(),
            variants: FxHashMap::default(),
            tests: Memo::new(),
            guest_code: GuestCode::default(),
            applications: Memo::new(),
            extensions: Memo::new(),
            sources: Sources::new(),
            budget,
            learnt: 0,
            expected: None,
            waiting_arguments: Vec::new(),
            charged_choices: (0, 0),
            charged_by_search: Vec::new(),
            turns: FxHashMap::default(),
            censuses: takes_censuses.then(Censuses::default),
        }
    }

    #[inline(always)]
    fn cell(&self, pc: Pc) -> usize {
        self.activation.wrapping_add(pc.address())
    }

    /// Goes on to the instruction at `pc`. Tells whether that could be done; if not, it must be learnt first.
    #[inline(always)]
    pub fn step(&mut self, pc: Pc, needs: Needs, next: Bump) -> bool {
        let cell = self.cell(pc);
        if self.cells[cell] <= USED_UP {
            return false;
        }
        self.cells[cell] -= u32::from(needs & COUNT != 0);
        if needs & (ITS_CONTEXT | MARK) != 0 {
            self.context = self.cells[cell + CONTEXT];
        }
        if needs & MARK != 0 {
            self.origins.mark(next, self.context);
        }
        true
    }

    /// That of the running activation, whose code begins at `entry`.
    fn purpose(&self, entry: Pc) -> Purpose {
        self.purposes[self.cells[self.cell(entry) - 1] as usize].0
    }

    /// Fills the cells of the instruction at `pc`.
    fn learn(&mut self, program: &Program<'_>, pc: Pc) {
        self.learnt += 1;
        let source = self.sources.of(program, pc);
        let (cell, Purpose { caller, guest, .. }) = (self.cell(pc), self.purpose(source.entry));
        let within = || self.contexts.within(caller, self.sources.lines(source.lines));
        let context = match guest.filter(|guest| self.guest_code.holds(program, guest.function, pc)) {
            Some(guest) => guest.context,
            None => self.extensions.get_or_insert_with((caller, source.lines), within),
        };
        self.contexts.costs[context as usize].instructions += u64::from(u32::MAX - USED_UP);
        if std::mem::replace(&mut self.cells[cell], u32::MAX) == 0 {
            self.counting.push((cell as u32, context));
        }
        if source.width > CONTEXT {
            self.cells[cell + CONTEXT] = context;
        }
        if let Some(offset) = source.returns_to {
            self.cells[cell + RELAY] = self.relays.len() as u32;
            self.relays.push(Rc::new(Relay::new(&program.tables, offset, self.activation, context)));
        }
    }

    /// The runs that each instruction has been charged for and has not made, with its context.
    fn advances(&self) -> impl Iterator<Item = (Context, u64)> {
        self.counting.iter().map(|&(cell, context)| (context, (self.cells[cell as usize] - USED_UP).into()))
    }

    fn instructions(&self) -> u64 {
        let charged: u64 = self.contexts.costs.iter().map(|cost| cost.instructions).sum();
        charged - self.advances().map(|(_, runs)| runs).sum::<u64>()
    }

    /// Makes the counts of the contexts exact, and forgets all instructions.
    fn settle(&mut self) {
        for (context, runs) in Vec::from_iter(self.advances()) {
            self.contexts.costs[context as usize].instructions -= runs;
        }
        self.counting.clear();
        self.purposes.iter().for_each(|(_, cells)| self.cells[cells.clone()].fill(0));
    }

    /// What stands for `next` as the return address of the instruction at `pc`, which has been learnt.
    #[inline(always)]
    pub fn return_address(&self, pc: Pc, next: Pc) -> Pc {
        let relay = &self.relays[self.cells[self.cell(pc) + RELAY] as usize];
        assert!(relay.next == next, "the activation is that of another function");
        // SAFETY: no relay is dropped before the profiler is, which is when the machine reports.
        unsafe { relay.pc() }
    }

    /// A result has come back to a relay.
    #[inline(always)]
    pub fn resume(&mut self, relay: &Relay) {
        (self.activation, self.context) = (relay.activation, relay.context);
    }

    #[inline(always)]
    pub fn context_of_thunk(&mut self, thunk: Object) -> Context {
        self.origins.marked(thunk).unwrap_or(self.context)
    }

    /// The context in which an object was made, or 0.
    #[inline(always)]
    pub fn origin(&mut self, object: Object) -> Context {
        self.origins.marked(object).unwrap_or(0)
    }

    /// For a closure with this origin that the running instruction applies, if that is quickly found.
    #[inline(always)]
    pub fn cached_context_of_closure(&mut self, maker: Context) -> Option<Context> {
        if maker == 0 || maker == self.context {
            Some(self.context)
        } else {
            self.applications.cached((self.context, maker))
        }
    }

    /// The same for any closure and applier.
    fn context_of_closure(&mut self, closure: Object, applier: Context) -> Context {
        let maker = self.origins.marked(closure).unwrap_or(applier);
        self.contexts.applied(applier, maker, &mut self.applications)
    }

    /// Starts the activation of a function whose code begins at `entry`, if that is quickly found. Tells whether it was.
    #[inline(always)]
    pub fn try_activate(&mut self, function: u32, context: Context, entry: Pc) -> bool {
        let Some(first) = self.activations.cached((context, function)) else { return false };
        self.activation = (first as usize).wrapping_sub(entry.address());
        true
    }

    /// The same if the call at `pc` last started this function too, from a closure of this origin or from none.
    #[inline(always)]
    pub fn try_activate_again(&mut self, pc: Pc, function: u32, maker: Context, entry: Pc) -> bool {
        let cell = self.cell(pc);
        match self.cells[cell + LAST_START.start..cell + LAST_START.end] {
            [last_function, last_maker, first] if (last_function, last_maker) == (function, maker) && first != 0 => {
                self.activation = (first as usize).wrapping_sub(entry.address());
                true
            }
            _ => false,
        }
    }

    /// [`Profiler::try_activate`] for the call at `pc`, which remembers the activation.
    #[inline(always)]
    pub fn try_activate_anew(&mut self, pc: Pc, function: u32, maker: Context, context: Context, entry: Pc) -> bool {
        let Some(first) = self.activations.cached((context, function)) else { return false };
        let cell = self.cell(pc);
        self.cells[cell + LAST_START.start..cell + LAST_START.end].copy_from_slice(&[function, maker, first]);
        self.activation = (first as usize).wrapping_sub(entry.address());
        true
    }

    /// The machine is about to enter a function for a call in this context.
    #[inline(always)]
    pub fn expect(&mut self, function: u32, context: Context) {
        self.expected = Some((function, context));
    }

    /// Gives the first cell of a new activation.
    fn add_activation(&mut self, program: &Program<'_>, purpose: Purpose) -> u32 {
        self.cells.push(self.purposes.len() as u32);
        let first = self.cells.len();
        self.cells.resize(first + program.tables.function(purpose.function).map_or(0, |row| row.code.len()), 0);
        self.purposes.push((purpose, first..self.cells.len()));
        first as u32
    }

    /// If the budget asks for less detail, forgets all that was learnt with more. No instruction may be under way.
    fn keep_to_budget(&mut self, steps: u64) {
        let misses = self.activations.misses + self.applications.misses + self.tests.misses;
        let spent = Spent { steps, misses, learnt: self.learnt, cells: self.cells.len() as u64 };
        if self.budget.is_exceeded(spent, self.sources.count() as u64) {
            self.contexts.detail = self.budget.detail();
            self.settle();
            [&mut self.applications, &mut self.extensions, &mut self.tests].into_iter().for_each(Memo::clear);
        }
    }

    fn activate(&mut self, program: &Program<'_>, function: u32, caller: Context) {
        let first = self.activations.get((caller, function)).unwrap_or_else(|| {
            let first = self.add_activation(program, Purpose { function, caller, guest: None });
            self.activations.insert((caller, function), first)
        });
        self.activation = (first as usize).wrapping_sub(program.bytecode(function).address());
    }

    /// The test at `pc` has found its thunk or closure. Tells whether the activation to go on in was quickly found.
    #[inline(always)]
    pub fn try_admit_guest(&mut self, object: Object, pc: Pc) -> bool {
        let maker = self.origins.marked(object).unwrap_or(self.context);
        let Some(cell) = self.tests.cached((maker, self.cell(pc) as u32)) else { return false };
        self.activation = (cell as usize).wrapping_sub(pc.address());
        true
    }

    /// The same in any case.
    fn admit_guest(&mut self, program: &Program<'_>, object: Object, pc: Pc) {
        let (maker, function) = (self.origins.marked(object).unwrap_or(self.context), object.header().id());
        let (present, entry) = (self.cell(pc) as u32, self.sources.of(program, pc).entry);
        let cell = self.tests.get((maker, present)).unwrap_or_else(|| {
            if !self.guest_code.has_any(program, function) {
                return self.tests.insert((maker, present), present);
            }
            let is_closure = object.header().is(Kind::Closure);
            let context = if is_closure { self.context_of_closure(object, self.context) } else { maker };
            let purpose = Purpose { guest: Some(Guest { function, context }), ..self.purpose(entry) };
            let first = self.variants.get(&purpose).copied().unwrap_or_else(|| self.add_activation(program, purpose));
            self.variants.insert(purpose, first);
            self.tests.insert((maker, present), first + (pc.address() - entry.address()) as u32)
        });
        self.activation = (cell as usize).wrapping_sub(pc.address());
    }

    /// What the running instruction makes next is a constant.
    #[cold]
    #[inline(never)]
    pub fn mark_constant(&mut self, next: Bump) {
        let context = self.contexts.fenced(self.context);
        self.origins.mark(next, context);
    }

    pub(super) fn charge_bulk(&mut self, words: u64, heap: &Heap) {
        self.contexts.costs[self.context as usize].bulk_words += words;
        self.origins.expect_spill(heap, self.context);
    }
}
