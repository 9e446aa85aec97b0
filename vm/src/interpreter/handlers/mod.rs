//! One handler for each instruction, and for each system frame.
//!
//! A handler holds the common case. The rest is a cold function of the same signature, or a call through `leave`, so
//! that every exit is a jump. CI checks that no function in this module has a `ret`: all that is not a handler must be
//! inlined always.
//!
//! `Rest` is what follows in a fused run. A handler that reaches the next instruction with no call or poll goes straight on.

#![allow(clippy::extra_unused_type_parameters, reason = "the table treats all handlers alike")]

/// Declares handlers that share one body: `name = |vm, pc, frame, bump| body;` for each.
macro_rules! family {
    (|$vm:ident, $pc:ident, $frame:ident, $bump:ident| $($name:ident => $body:expr;)*) => {$(
        pub(crate) extern "C-unwind" fn $name<Rest: Run>($vm: &mut Machine<'_>, $pc: Pc, $frame: Frame, $bump: Bump) -> Exit {
            $body
        }
    )*};
}

mod allocation;
mod arithmetic;
mod arrays;
mod branches;
mod calls;
mod counting;
mod evaluation;
mod moves;
#[cfg(feature = "profile")]
pub(super) mod profiled;

pub(crate) use {allocation::*, arithmetic::*, arrays::*, branches::*, calls::*, counting::*, evaluation::*, moves::*};

use super::slow_paths::{Number, SlowPath};
use super::{Run, dispatch, leave, proceed};
use crate::machine::{Exit, Machine};
use crate::memory::{Bump, Frame, Object, Pc, Value, Word};
use tadka_format::{List, Register, operands as op};

/// Registers whose values go to consecutive words.
trait Sources: Copy {
    fn count(self) -> usize;

    /// Copies the values to words that may overlap the registers.
    fn pass(self, vm: &mut Machine<'_>, from: Frame, to: Frame);

    /// Copies the values to words that do not.
    fn store(self, from: Frame, to: Frame);

    /// Copies the values to the words of a new object, from this index on.
    fn fill(self, from: Frame, object: Object, first: usize);
}

impl<const N: usize> Sources for [Register; N] {
    #[inline(always)]
    fn count(self) -> usize {
        N
    }

    #[inline(always)]
    fn pass(self, _: &mut Machine<'_>, from: Frame, to: Frame) {
        let mut values = [Word::from_bits(0); N];
        (0..N).for_each(|index| values[index] = from.raw(self[index]));
        (0..N).for_each(|index| to.set_word(index, values[index]));
    }

    #[inline(always)]
    fn store(self, from: Frame, to: Frame) {
        (0..N).for_each(|index| to.set_word(index, from.raw(self[index])));
    }

    #[inline(always)]
    fn fill(self, from: Frame, object: Object, first: usize) {
        (0..N).for_each(|index| object.set(first + index, from.raw(self[index])));
    }
}

impl Sources for List<Pc, Register> {
    #[inline(always)]
    fn count(self) -> usize {
        self.iter().len()
    }

    #[inline(always)]
    fn pass(self, vm: &mut Machine<'_>, from: Frame, to: Frame) {
        // See Note [The slack]: no frame and no list of arguments reaches this far.
        let aside = from.up(2 * vm.store.program.largest_frame + 1);
        self.store(from, aside);
        to.copy_from(aside, self.count());
    }

    #[inline(always)]
    fn store(self, from: Frame, to: Frame) {
        for (index, register) in self.iter().enumerate() {
            to.set_word(index, from.raw(register));
        }
    }

    #[inline(always)]
    fn fill(self, from: Frame, object: Object, first: usize) {
        for (index, register) in self.iter().enumerate() {
            object.set(first + index, from.raw(register));
        }
    }
}

#[cold]
extern "C-unwind" fn ill_typed(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    leave(vm, frame, bump, |vm| vm.ill_typed_at(pc))
}

/// Takes the slow path of the instruction at `pc`.
#[inline(never)]
extern "C-unwind" fn in_general<Instruction: SlowPath>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    leave(vm, frame, bump, |vm| Instruction::run(vm, pc))
}

/// The same for a path that most programs never take.
#[cold]
#[inline(never)]
extern "C-unwind" fn rarely<Instruction: SlowPath>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    leave(vm, frame, bump, |vm| Instruction::run(vm, pc))
}
