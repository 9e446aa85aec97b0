//! What the machine knows of the tiers above it: a table of handlers, and perhaps a compiler.

use super::Machine;
use crate::memory::{Bump, Frame, Pc, SystemFrame, Value};
#[cfg(native_tier)]
use crate::memory::{ReturnWord, Table};

/// Why a handler returned. The details are in the machine.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(usize)]
pub(crate) enum Exit {
    Halted,
    Continue,
}

/// Runs the instruction at a position, in this frame, with this first free word of the nursery.
pub(crate) type Handler = for<'vm, 'run> extern "C-unwind" fn(&'vm mut Machine<'run>, Pc, Frame, Bump) -> Exit;

/// Turns hot bytecode into code with an opcode of its own.
pub(crate) trait Compiler {
    /// The steps that the interpreter takes before it first reports, if a slice of the meter would be too many.
    fn first_slice(&self) -> Option<i64>;

    /// The machine is about to run.
    fn start(&mut self, machine: &mut Machine<'_>);

    /// The machine has ended, and another may take its tiers over.
    fn finish(&mut self, machine: &Machine<'_>);

    /// The interpreter is in this function. Gives the steps until it should report again.
    fn sample(&mut self, machine: &mut Machine<'_>, function: u32) -> Option<i64>;

    /// The interpreter has met a long integer in this function. Gives how many more it should meet before it reports again.
    fn sample_long(&mut self, machine: &mut Machine<'_>, function: u32) -> u32;

    /// A frozen frame can run again and again with no call of its function, so a collection reports those that wait.
    fn sample_stack(&mut self, machine: &mut Machine<'_>);

    /// The compiled head of the loop whose bytecode starts here.
    fn loop_head(&self, head: Pc) -> Option<Pc>;

    fn compiled_functions(&self) -> u64;
}

#[repr(C)]
pub(crate) struct Tiers {
    #[cfg(native_tier)]
    pub native: NativeState,
    /// By opcode. The table lies inside the machine, so that finding it costs no instruction.
    pub handlers: [Handler; 256],
    /// Where the loop goes on, in a build whose handlers cannot jump to each other.
    pub next_pc: Pc,
    /// The function whose call is polling.
    pub entering: u32,
    /// The operations on long integers until the compiler hears of one.
    until_long_sample: u32,
    compiler: Option<Box<dyn Compiler>>,
}

/// What generated code reads and writes, besides the machine's other parts.
#[cfg(native_tier)]
pub(crate) struct NativeState {
    /// Runs generated code from a position, in the frame at the top of the stack, until it needs the interpreter.
    pub trampoline: Option<for<'vm, 'run> extern "C" fn(&'vm mut Machine<'run>, Pc) -> Pc>,
    /// The addresses at which functions are entered.
    pub entries: Table<usize>,
    pub update_word: ReturnWord,
    pub barrier_word: ReturnWord,
    pub apply_word: ReturnWord,
    pub caller_word: ReturnWord,
    /// For what it has no registers for. It keeps none of that beyond one instruction.
    pub scratch: [u64; 5],
}

impl Tiers {
    pub fn new(handlers: [Handler; 256], compiler: Option<Box<dyn Compiler>>) -> Tiers {
        Tiers {
            #[cfg(native_tier)]
            native: NativeState {
                trampoline: None,
                entries: Table::new(Vec::new()),
                update_word: SystemFrame::Update.word(),
                barrier_word: SystemFrame::Barrier.word(),
                apply_word: SystemFrame::Apply.word(),
                caller_word: SystemFrame::Caller.word(),
                scratch: [0; 5],
            },
            handlers,
            next_pc: SystemFrame::Bottom.pc(),
            entering: 0,
            until_long_sample: 1,
            compiler,
        }
    }

    pub(super) fn first_slice(&self) -> Option<i64> {
        self.compiler.as_ref()?.first_slice()
    }

    pub fn compiled_functions(&self) -> u64 {
        self.compiler.as_ref().map_or(0, |compiler| compiler.compiled_functions())
    }

    /// Where a loop goes on: in generated code if it has been compiled.
    pub(super) fn loop_head(&self, head: Pc) -> Pc {
        self.compiler.as_ref().and_then(|compiler| compiler.loop_head(head)).unwrap_or(head)
    }
}

impl Machine<'_> {
    /// Runs instructions from `pc`, in the frame at the top of the stack, until the machine halts.
    pub(super) fn execute(&mut self, pc: Pc) {
        self.tiers.next_pc = pc;
        let mut exit = Exit::Continue;
        while exit == Exit::Continue {
            let pc = self.tiers.next_pc;
            let (frame, bump) = (self.store.search.stack.top, self.store.heap.nursery.next);
            exit = self.tiers.handlers[usize::from(pc.opcode())](self, pc, frame, bump);
        }
    }

    /// Runs generated code from `pc`, until it needs the interpreter.
    #[cfg(native_tier)]
    #[inline(never)]
    pub fn run_native(&mut self, pc: Pc) -> Pc {
        match self.tiers.native.trampoline {
            Some(trampoline) => trampoline(self, pc),
            None => self.ill_typed_at(pc),
        }
    }

    /// Counts an operation on long integers, by the instruction at `pc`.
    #[inline(always)]
    pub(super) fn count_long(&mut self, pc: Pc, lhs: Value, rhs: Value) {
        self.tiers.until_long_sample -= 1;
        if self.tiers.until_long_sample == 0 {
            self.sample_long(pc, lhs, rhs);
        }
    }

    /// A run that counts has no compiler, and hears of every operation instead.
    #[cold]
    fn sample_long(&mut self, pc: Pc, lhs: Value, rhs: Value) {
        if self.instructions.is_some() {
            self.tiers.until_long_sample = 1;
            return self.count_arithmetic(lhs, rhs);
        }
        let function = self.store.program.function_at(pc);
        let interval = self.with_compiler(|compiler, machine| compiler.sample_long(machine, function));
        self.tiers.until_long_sample = interval.unwrap_or(u32::MAX);
    }

    /// Lends the machine to its compiler, if it has one.
    #[inline(always)]
    pub(super) fn with_compiler<T>(&mut self, work: impl FnOnce(&mut dyn Compiler, &mut Self) -> T) -> Option<T> {
        let mut compiler = self.tiers.compiler.take()?;
        let result = work(&mut *compiler, self);
        self.tiers.compiler = Some(compiler);
        Some(result)
    }
}
