//! What an instruction does when its handler's short way does not serve.

use crate::machine::Machine;
use crate::memory::{Element, Frame, Kind, Pc, Value};
use crate::primitives::{constants, integers};
use tadka_format::{Primitive, Register, operands as op};

pub(super) trait SlowPath {
    /// Runs the instruction at `pc`, whose frame is at the top, and gives the position to go on at. It is never inlined.
    fn run(vm: &mut Machine<'_>, pc: Pc) -> Pc;
}

macro_rules! slow_paths {
    (|$vm:ident, $pc:ident| $($instruction:ident $operands:tt => $body:expr;)*) => {$(
        impl SlowPath for op::$instruction<Pc> {
            #[inline(never)]
            fn run($vm: &mut Machine<'_>, $pc: Pc) -> Pc {
                let op::$instruction $operands = op::$instruction::at($pc);
                $body
            }
        }
    )*};
}

slow_paths! { |vm, pc|
    LoadConstant { dst, constant, next } => {
        let value = constants::constant(&mut vm.store, constant);
        vm.deliver(value, dst, next)
    };
    LoadCached { dst, function, next } => {
        let thunk = constants::cached_thunk(&mut vm.store, function);
        vm.deliver(thunk, dst, next)
    };
    Settle { thunk, value, next } => {
        let (frame, store) = (vm.store.search.stack.top, &mut vm.store);
        if let Some(thunk) = frame.get(thunk).as_cell().filter(|it| store.search.has_made(it.header(), Kind::Thunk)) {
            store.heap.settle(thunk, frame.get(value));
        }
        next
    };
    Subslice { dst, slice, from, to, next } => vm.deliver_from((pc, dst, next), |context, frame| {
        context.subslice(frame.get(slice), frame.get(from), frame.get(to))
    });
    WriteFloat { dst, buffer, index, item, next } => vm.deliver_from((pc, dst, next), |context, frame| {
        context.write_float(frame.get(buffer), frame.get(index), frame.raw(item).to_float())
    });
    ApplyMany { function, arguments, site, next } => vm.apply_registers(function, arguments.iter(), Some((site, next)));
    TailApplyMany { function, arguments, .. } => vm.apply_registers(function, arguments.iter(), None);
}

macro_rules! applications {
    ($($apply:ident, $tail_apply:ident;)*) => { slow_paths! { |vm, pc| $(
        $apply { function, arguments, site, next } => vm.apply_registers(function, arguments.into_iter(), Some((site, next)));
        $tail_apply { function, arguments, .. } => vm.apply_registers(function, arguments.into_iter(), None);
    )* } };
}

applications! {
    Apply1, TailApply1;
    Apply2, TailApply2;
    Apply3, TailApply3;
}

macro_rules! items {
    ($($element:ident: $item:ident, $read:ident $(, $write:ident)?;)*) => { slow_paths! { |vm, pc| $(
        $item { dst, slice, index, next } => vm.deliver_from((pc, dst, next), |context, frame| {
            context.item(frame.get(slice), frame.get(index), Element::$element)
        });
        $read { dst, buffer, index, next } => vm.deliver_from((pc, dst, next), |context, frame| {
            context.read_item(frame.get(buffer), frame.get(index), Element::$element)
        });
        $($write { dst, buffer, index, item, next } => vm.deliver_from((pc, dst, next), |context, frame| {
            context.write_item(frame.get(buffer), frame.get(index), frame.get(item), Element::$element)
        });)?
    )* } };
}

items! {
    Value: ItemValue, ReadValue, WriteValue;
    Int: ItemInt, ReadInt, WriteInt;
    Byte: ItemByte, ReadByte, WriteByte;
    Float: ItemFloat, ReadFloat;
}

/// An operand of arithmetic: a register, or an integer in the instruction.
pub(super) trait Number: Copy {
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

macro_rules! arithmetic {
    ($($instruction:ident $primitive:ident;)*) => { slow_paths! { |vm, pc| $($instruction { dst, lhs, rhs, next } => {
        let frame = vm.store.search.stack.top;
        vm.compute_at(pc, Primitive::$primitive, frame.get(lhs), rhs.value(frame), dst, next)
    };)* } };
}

arithmetic! {
    Add AddInt;
    Subtract SubInt;
    Multiply MulInt;
    Div DivInt;
    Mod ModInt;
    Quot QuotInt;
    Rem RemInt;
    AddInteger AddInt;
    MultiplyInteger MulInt;
    DivInteger DivInt;
    ModInteger ModInt;
}

macro_rules! comparisons {
    ($($instruction:ident { $rhs:ident } $test:ident;)*) => { slow_paths! { |vm, pc| $($instruction { lhs, $rhs, target, next } => {
        let frame = vm.store.search.stack.top;
        match integers::compare(frame.get(lhs), $rhs.value(frame)) {
            Ok(order) if order.$test() => pc.jump(target),
            Ok(_) => next,
            Err(stop) => vm.stop_at(stop, pc),
        }
    };)* } };
}

comparisons! {
    IfEqual { rhs } is_eq;
    IfUnequal { rhs } is_ne;
    IfLess { rhs } is_lt;
    IfAtMost { rhs } is_le;
    IfBelow { bound } is_lt;
    IfNotBelow { bound } is_ge;
}
