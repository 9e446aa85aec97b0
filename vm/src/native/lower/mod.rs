//! From verified bytecode to machine code, one function at a time, in one pass.
//!
//! # Note [Bailing out]
//! Generated code has the common case of each instruction. For any other it writes the live registers to the frame and
//! lets the interpreter run the instruction. The interpreter comes back at the next call, return or loop.

mod allocation;
mod arithmetic;
mod arrays;
mod bits;
mod branches;
mod calls;
mod choice;
mod comparisons;
mod entries;
mod evaluation;
mod guards;
mod inspection;
mod long;
mod loops;
mod marks;
mod moves;
mod primitives;
mod text;
mod unification;

pub(super) use entries::{Entries, Resumption};

use super::assembler::{Assembler, BUMP, Label, MAPPED, MacroAssembler, Operation, Reg, SCRATCH, Source};
use super::batch::Batch;
use super::flow::{Flow, Set, Step};
use super::registers::{Location, Registers, Slot, frame_word, shuffle, transfer};
use super::template::{Template, Test};
use rustc_hash::FxHashMap;
use tadka_format::Register;

const T0: Reg = SCRATCH[0];
const T1: Reg = SCRATCH[1];
const T2: Reg = SCRATCH[2];

type Deferred<'code> = Box<dyn FnOnce(&mut Lowering<'code>) + 'code>;

pub(super) struct Lowering<'code> {
    assembler: &'code mut Assembler,
    batch: &'code Batch<'code>,
    flow: &'code Flow,
    /// The index of the step in hand.
    at: usize,
    registers: Registers,
    /// Whether the code so far runs on into what comes next.
    reachable: bool,
    /// For each step, the forward jumps to it.
    edges: Vec<Vec<(Label, Registers)>>,
    /// The head of each loop, by its step.
    loops: Vec<(usize, Label, Registers)>,
    /// Code that goes after the function's main path.
    deferred: Vec<(Label, usize, Registers, Deferred<'code>)>,
    /// The step in hand's way out to the interpreter, and the places that it expects values in.
    bail: Option<(Label, usize, Registers)>,
    /// The steps that call the machine instead of bailing out. See Note [Long integers].
    detours: FxHashMap<usize, long::Detour>,
    /// Where a failure into the point of the last choice goes, if the next step is a choice that can use it again.
    offered_point: Option<Label>,
    /// The offsets of the sites, which are data among the code.
    sites: Vec<usize>,
    resumptions: Vec<Resumption>,
    /// Whether every path through the function has been followed, so that what is known of registers holds in both tiers.
    is_whole: bool,
    /// The size of the frames of a recursion that may be deep. See Note [Deep recursion].
    recursion: Option<usize>,
}

fn index(register: Register) -> usize {
    register.0.into()
}

impl<'code> Lowering<'code> {
    fn step(&self) -> &'code Step {
        &self.flow.steps[self.at]
    }

    fn body(&mut self) {
        for at in 0..self.flow.steps.len() {
            self.at = at;
            if self.arrive() {
                self.reachable = self.step().instruction.falls_through();
                self.instruction();
            }
        }
    }

    fn instruction(&mut self) {
        match Template::of(self.step().instruction.opcode) {
            Template::Move => self.move_registers(),
            Template::LoadNumber => self.load_number(),
            Template::LoadConstant | Template::LoadCached => self.load_root(),
            Template::Jump => self.jump(),
            Template::Loop => self.jump_back(),
            Template::Fail => self.fail(),
            Template::Choice => self.choice(),
            Template::Evaluate => self.evaluate(),
            Template::TailEvaluate => self.tail_evaluate(),
            Template::InMachine(service) => self.run_in_machine(service),
            Template::Call => self.call(),
            Template::Apply => self.apply(),
            Template::Receive => self.receive(),
            Template::Return(returned) => self.give(returned),
            Template::Allocate(allocation) => self.allocate(allocation),
            Template::Fill => self.fill(),
            Template::Match => self.match_constructor(),
            Template::Settle => self.settle(),
            Template::MatchValue => self.match_value(),
            Template::MatchClosure => self.match_closure(),
            Template::MatchThunk => self.match_thunk(),
            Template::Switch => self.switch(),
            Template::Field => self.field(),
            Template::Primitive => self.primitive(),
            Template::Test(Test::Integers(comparison)) => self.compare_integers(comparison),
            Template::Test(test) => self.test(test),
            Template::Integers(operation) => self.on_any_integers(operation, Lowering::integers),
            Template::IntegerAndNumber(operation) => self.on_any_integers(operation, Lowering::integer_and_number),
            Template::Floats(operation) => self.float_arithmetic(operation),
            Template::SquareRoot => self.square_root(),
            Template::UnboxFloat => self.unbox_float(),
            Template::Ord => self.ord(),
            Template::Length => self.length(),
            Template::Subslice => self.subslice(),
            Template::Item(element) => self.item(element),
            Template::Read(element) => self.read_item(element),
            Template::Write(element) => self.write_item(element),
        }
    }

    /// Brings all the paths that reach this step to one state. Tells whether there is any.
    fn arrive(&mut self) -> bool {
        let (mut edges, live) = (std::mem::take(&mut self.edges[self.at]), self.step().live);
        if !self.reachable {
            let Some((label, registers)) = edges.pop() else { return false };
            self.assembler.bind(label);
            self.registers = registers;
        }
        if !edges.is_empty() {
            let (mut merged, here) = (self.registers.clone(), self.assembler.label());
            for (_, registers) in &edges {
                merged.meet(registers, live);
            }
            self.conform(&merged, live);
            self.assembler.bind(here);
            for (label, registers) in edges {
                match registers.moves_to(&merged, live) {
                    moves if moves.is_empty() => self.assembler.bind(label),
                    moves => self.defer(label, move |this| {
                        shuffle(this.assembler, moves);
                        this.assembler.jump(here);
                    }),
                }
            }
        }
        if let Some(end) = self.step().loop_end {
            self.start_loop(end);
        }
        true
    }

    /// Moves the live values to where `goal` has them.
    #[inline(never)]
    fn conform(&mut self, goal: &Registers, live: Set) {
        shuffle(self.assembler, self.registers.moves_to(goal, live));
        self.registers.clone_from(goal);
    }

    /// A label that leads to a later step from the present state.
    #[inline(never)]
    fn edge(&mut self, target: usize) -> Label {
        let label = self.assembler.label();
        self.edges[target].push((label, self.registers.clone()));
        label
    }

    fn defer(&mut self, label: Label, code: impl FnOnce(&mut Lowering<'code>) + 'code) {
        self.deferred.push((label, self.at, self.registers.clone(), Box::new(code)));
    }

    /// A label that leads to code which is written later, from the present state.
    fn later(&mut self, code: impl FnOnce(&mut Lowering<'code>) + 'code) -> Label {
        let label = self.assembler.label();
        self.defer(label, code);
        label
    }

    fn write_deferred(&mut self) {
        while !self.deferred.is_empty() {
            for (label, at, registers, code) in std::mem::take(&mut self.deferred) {
                self.assembler.bind(label);
                (self.at, self.registers) = (at, registers);
                code(self);
            }
        }
    }

    /// The address of a step's bytecode.
    fn bytecode(&self, at: usize) -> i64 {
        (self.batch.tables.code.as_ptr().expose_provenance() + self.flow.steps[at].offset) as i64
    }

    /// See Note [Bailing out].
    fn bail_now(&mut self) {
        self.registers.spill(self.assembler, self.step().live);
        self.try_detour();
        if self.registers.reserved > 0 {
            self.assembler.compute(Operation::Subtract, BUMP, i64::from(self.registers.reserved));
        }
        self.assembler.set(T0, self.bytecode(self.at));
        self.assembler.jump(self.batch.stubs.exit);
        self.reachable = false;
    }

    /// Leaves this path of the function to the interpreter.
    fn give_up(&mut self) {
        self.is_whole = false;
        self.bail_now();
    }

    /// A label that bails out from the present state.
    fn bail(&mut self) -> Label {
        let now = &self.registers;
        let serves = |earlier: &Registers| {
            let same =
                |index: usize| earlier.slots[index].in_frame || earlier.slots[index].copy == now.slots[index].copy;
            earlier.reserved == now.reserved && self.step().live.iter().all(same)
        };
        if let Some((label, ..)) = self.bail.as_ref().filter(|(_, at, earlier)| *at == self.at && serves(earlier)) {
            return *label;
        }
        let label = self.later(Lowering::bail_now);
        self.bail = Some((label, self.at, self.registers.clone()));
        label
    }

    fn constant(&self, register: Register) -> Option<i64> {
        match self.registers.slots[index(register)].copy {
            Some(Location::Constant(bits)) => Some(bits),
            _ => None,
        }
    }

    /// A machine register that holds a frame register's word: its own if it has one, and otherwise `spare`.
    #[inline(never)]
    fn word(&mut self, register: Register, spare: Reg) -> Reg {
        let (from, slot) = (self.registers.location(index(register)), &mut self.registers.slots[index(register)]);
        let holder = match (from, MAPPED.get(index(register))) {
            (Location::Word(holder), _) => holder,
            (Location::Memory(_), Some(&own)) => {
                slot.copy = Some(Location::Word(own));
                own
            }
            _ => spare,
        };
        transfer(self.assembler, Location::Word(holder), from);
        holder
    }

    /// The same, but a constant stays one.
    fn operand(&mut self, register: Register, spare: Reg) -> Source {
        match self.constant(register).filter(|&bits| i32::try_from(bits).is_ok()) {
            Some(bits) => Source::Number(bits),
            None => Source::Reg(self.word(register, spare)),
        }
    }

    /// The machine register in which to compute a frame register's new word.
    fn target(&self, register: Register) -> Reg {
        MAPPED.get(index(register)).copied().unwrap_or(T0)
    }

    /// Gives a frame register the word that is at `from`.
    #[inline(never)]
    fn define(&mut self, register: Register, from: Location, raw: bool) {
        let slot = Slot::fresh(index(register), raw);
        transfer(self.assembler, slot.location(index(register)), from);
        self.registers.slots[index(register)] = slot;
    }

    /// Gives several frame registers their words at once, each from a place with what is known of it. Skips the dead.
    fn define_all(&mut self, sources: impl DoubleEndedIterator<Item = (Register, Location, Slot)>) {
        let (mut wanted, mut moves) = (self.flow.live_after(self.at), Vec::new());
        for (register, from, known) in sources.rev() {
            if !wanted.contains(index(register)) {
                continue;
            }
            wanted = wanted.without(Set::of_registers(&[register]));
            let slot = match from {
                Location::Constant(bits) => Slot::constant(bits, known.raw),
                _ => Slot { small: known.small, bounds: known.bounds, ..Slot::fresh(index(register), known.raw) },
            };
            if !matches!(from, Location::Constant(_)) {
                moves.push((slot.copy.unwrap_or(Location::Memory(frame_word(register.0))), from));
            }
            self.registers.slots[index(register)] = slot;
        }
        shuffle(self.assembler, moves);
    }
}
