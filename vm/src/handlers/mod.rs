//! One handler for each instruction, and for each frame of the machine's own.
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
mod branches;
mod calls;
mod evaluation;
mod moves;

pub(crate) use {allocation::*, arithmetic::*, branches::*, calls::*, evaluation::*, moves::*};

use crate::code::Pc;
use crate::dispatch::{Exit, Run, dispatch, leave, proceed};
use crate::heap::Bump;
use crate::machine::Machine;
use crate::stack::Frame;
use crate::value::Value;
use tadka_format::{List, Register, operands as op};

/// Registers whose values go to consecutive words.
trait Sources: Copy {
    fn count(self) -> usize;

    /// Copies the values to words that may overlap the registers.
    fn pass(self, vm: &mut Machine<'_>, from: Frame, to: Frame);

    /// Copies the values to words that do not.
    fn store(self, from: Frame, to: Frame);
}

impl<const N: usize> Sources for [Register; N] {
    #[inline(always)]
    fn count(self) -> usize {
        N
    }

    #[inline(always)]
    fn pass(self, _: &mut Machine<'_>, from: Frame, to: Frame) {
        let mut values = [Value::UNIT; N];
        (0..N).for_each(|index| values[index] = from.get(self[index]));
        (0..N).for_each(|index| to.set_word(index, values[index]));
    }

    #[inline(always)]
    fn store(self, from: Frame, to: Frame) {
        (0..N).for_each(|index| to.set_word(index, from.get(self[index])));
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
        let aside = from.up(2 * vm.program.largest_frame + 1);
        self.store(from, aside);
        to.copy_from(aside, self.count());
    }

    #[inline(always)]
    fn store(self, from: Frame, to: Frame) {
        for (index, register) in self.iter().enumerate() {
            to.set_word(index, from.get(register));
        }
    }
}

#[cold]
extern "C-unwind" fn ill_typed(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    leave(vm, frame, bump, |vm| vm.ill_typed_at(pc))
}

/// An operand of arithmetic: a register, or an integer in the instruction.
trait Number: Copy {
    fn value(self, frame: Frame) -> Value;
}

impl Number for Register {
    #[inline(always)]
    fn value(self, frame: Frame) -> Value {
        frame.get(self)
    }
}

impl Number for i32 {
    #[inline(always)]
    fn value(self, _: Frame) -> Value {
        Value::small(self.into())
    }
}
