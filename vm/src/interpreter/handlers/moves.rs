//! Moves, loads, jumps and choice.

use super::*;
use crate::memory::Roots;
use crate::primitives::constants::cache_row;

#[inline(always)]
fn move_all<const N: usize>(frame: Frame, dst: [Register; N], src: [Register; N]) {
    let mut values = [Word::from_bits(0); N];
    (0..N).for_each(|index| values[index] = frame.raw(src[index]));
    (0..N).for_each(|index| frame.set(dst[index], values[index]));
}

macro_rules! moves {
    ($($name:ident $instruction:ident;)*) => { family! { |vm, pc, frame, bump| $($name => {
        let op::$instruction { dst, src, next } = op::$instruction::at(pc);
        move_all(frame, dst, src);
        proceed::<Rest>(vm, next, frame, bump)
    };)* } };
}

moves! {
    move_one Move;
    move_two Move2;
    move_three Move3;
}

pub(crate) extern "C-unwind" fn load_immediate<Rest: Run>(
    vm: &mut Machine<'_>,
    pc: Pc,
    frame: Frame,
    bump: Bump,
) -> Exit {
    let op::LoadImmediate { dst, value, next } = op::LoadImmediate::at(pc);
    frame.set(dst, Word::immediate(value));
    proceed::<Rest>(vm, next, frame, bump)
}

pub(crate) extern "C-unwind" fn load_float<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::LoadFloat { dst, bits, next } = op::LoadFloat::at(pc);
    frame.set(dst, Word::from_bits(bits));
    proceed::<Rest>(vm, next, frame, bump)
}

pub(crate) extern "C-unwind" fn load_constant<Rest: Run>(
    vm: &mut Machine<'_>,
    pc: Pc,
    frame: Frame,
    bump: Bump,
) -> Exit {
    let op::LoadConstant { dst, constant, next } = op::LoadConstant::at(pc);
    let value = vm.store.roots.get(constant as usize);
    if value == Roots::UNSET {
        return rarely::<op::LoadConstant<Pc>>(vm, pc, frame, bump);
    }
    frame.set(dst, value);
    proceed::<Rest>(vm, next, frame, bump)
}

pub(crate) extern "C-unwind" fn load_cached<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::LoadCached { dst, function, next } = op::LoadCached::at(pc);
    let value = vm.store.roots.get(cache_row(&vm.store, function));
    if value == Roots::UNSET {
        return rarely::<op::LoadCached<Pc>>(vm, pc, frame, bump);
    }
    frame.set(dst, value);
    proceed::<Rest>(vm, next, frame, bump)
}

pub(crate) extern "C-unwind" fn jump_back<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    vm.meter.fuel -= 1;
    if vm.meter.fuel < 0 || frame.address() > vm.poll_limit {
        return poll_in_loop(vm, pc, frame, bump);
    }
    dispatch(vm, pc.jump(op::Loop::at(pc).target), frame, bump)
}

#[cold]
extern "C-unwind" fn poll_in_loop(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    leave(vm, frame, bump, |vm| vm.poll_in_loop(pc))
}

family! { |vm, pc, frame, bump|
    jump => dispatch(vm, pc.jump(op::Jump::at(pc).target), frame, bump);
    choice => leave(vm, frame, bump, |vm| vm.choose(pc));
    fail => leave(vm, frame, bump, |vm| vm.fail_at(pc));
    primitive => leave(vm, frame, bump, |vm| vm.primitive_at(pc));
}
