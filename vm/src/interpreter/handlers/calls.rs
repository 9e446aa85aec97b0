//! Calls of known and unknown functions, and returns.

use super::*;
use crate::memory::{Header, Kind, ReturnWord, SystemFrame};
use tadka_format::Site;

/// Starts a function whose arguments are in `frame`.
#[inline(always)]
pub(super) fn enter(vm: &mut Machine<'_>, function: u32, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    vm.meter.fuel -= 1;
    if vm.meter.fuel < 0 || frame.address() > vm.poll_limit {
        vm.tiers.entering = function;
        return poll_at_entry(vm, pc, frame, bump);
    }
    dispatch(vm, vm.store.program.entry(function), frame, bump)
}

#[cold]
extern "C-unwind" fn poll_at_entry(vm: &mut Machine<'_>, _: Pc, frame: Frame, bump: Bump) -> Exit {
    leave(vm, frame, bump, |vm| vm.drive_entry(vm.tiers.entering))
}

pub(crate) extern "C-unwind" fn unverified(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    leave(vm, frame, bump, |vm| vm.verify_at(pc))
}

#[cfg(native_tier)]
pub(crate) extern "C-unwind" fn native(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    leave(vm, frame, bump, |vm| vm.run_native(pc))
}

/// Gives a word to the frame below `frame`. If that is a system frame, the word must be an evaluated value.
#[inline(always)]
pub(super) fn return_to_caller(vm: &mut Machine<'_>, result: impl Into<Word>, frame: Frame, bump: Bump) -> Exit {
    let pc = frame.return_word().pc();
    let Site { size, dst, .. } = pc.site();
    let caller = frame.down(size.into());
    caller.set(dst, result);
    dispatch(vm, pc, caller, bump)
}

macro_rules! calls {
    ($($call:ident $Call:ident, $tail_call:ident $TailCall:ident;)*) => { family! { |vm, pc, frame, bump| $(
        $call => {
            let op::$Call { function, arguments, site, next } = op::$Call::at(pc);
            let callee = frame.up(site.size.into());
            arguments.pass(vm, frame, callee);
            callee.set_return_word(ReturnWord::new(next));
            enter(vm, function, pc, callee, bump)
        };
        $tail_call => {
            let op::$TailCall { function, arguments, .. } = op::$TailCall::at(pc);
            arguments.pass(vm, frame, frame);
            enter(vm, function, pc, frame, bump)
        };
    )* } };
}

calls! {
    call0 Call0, tail_call0 TailCall0;
    call1 Call1, tail_call1 TailCall1;
    call2 Call2, tail_call2 TailCall2;
    call3 Call3, tail_call3 TailCall3;
    call4 Call4, tail_call4 TailCall4;
    call_many CallMany, tail_call_many TailCallMany;
}

/// The value itself, or that of a cell which has it for ever.
#[inline(always)]
pub(super) fn settled(value: Value) -> Value {
    match value.as_cell() {
        Some(cell) if cell.header().is(Kind::Done) => cell.slot(),
        _ => value,
    }
}

/// Puts the arguments of a closure that lacks just these into `callee`, and gives its function.
#[inline(always)]
pub(super) fn saturate(
    vm: &mut Machine<'_>,
    function: Value,
    arguments: impl Sources,
    frame: Frame,
    callee: Frame,
) -> Option<u32> {
    let closure = settled(function).as_other()?;
    let header = closure.header();
    (header.low() == Header::low_for(Kind::Closure, arguments.count() as u32)).then(|| {
        arguments.pass(vm, frame, callee.up(header.short_size()));
        callee.load(closure, header, 0);
        header.id()
    })
}

macro_rules! applications {
    ($($apply:ident $Apply:ident, $tail_apply:ident $TailApply:ident;)*) => { family! { |vm, pc, frame, bump| $(
        $apply => {
            let op::$Apply { function, arguments, site, next } = op::$Apply::at(pc);
            let callee = frame.up(site.size.into());
            let Some(function) = saturate(vm, frame.get(function), arguments, frame, callee) else {
                return in_general::<op::$Apply<Pc>>(vm, pc, frame, bump);
            };
            callee.set_return_word(ReturnWord::new(next));
            enter(vm, function, pc, callee, bump)
        };
        $tail_apply => {
            let op::$TailApply { function, arguments, .. } = op::$TailApply::at(pc);
            match saturate(vm, frame.get(function), arguments, frame, frame) {
                Some(function) => enter(vm, function, pc, frame, bump),
                None => in_general::<op::$TailApply<Pc>>(vm, pc, frame, bump),
            }
        };
    )* } };
}

applications! {
    apply1 Apply1, tail_apply1 TailApply1;
    apply2 Apply2, tail_apply2 TailApply2;
    apply3 Apply3, tail_apply3 TailApply3;
    apply_many ApplyMany, tail_apply_many TailApplyMany;
}

/// A function has come back to the frame that holds its next argument.
pub(crate) extern "C-unwind" fn apply_waiting(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    match saturate(vm, frame.value(SystemFrame::Apply.size()), [Register(0)], frame, frame) {
        Some(function) => enter(vm, function, pc, frame, bump),
        None => system_frame(vm, pc, frame, bump),
    }
}

family! { |vm, pc, frame, bump|
    return_value => return_to_caller(vm, frame.get(op::Return::at(pc).src), frame, bump);
    return_immediate => return_to_caller(vm, Word::immediate(op::ReturnImmediate::at(pc).value), frame, bump);
    return_float => return_to_caller(vm, frame.raw(op::ReturnFloat::at(pc).src), frame, bump);
}

pub(crate) extern "C-unwind" fn return_fields<Rest: Run>(
    vm: &mut Machine<'_>,
    pc: Pc,
    frame: Frame,
    bump: Bump,
) -> Exit {
    op::ReturnFields::at(pc).fields.store(frame, vm.returned_fields.start);
    return_to_caller(vm, Value::UNIT, frame, bump)
}

pub(crate) extern "C-unwind" fn receive<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Receive { fields, next } = op::Receive::at(pc);
    let returned = vm.returned_fields.start;
    for (index, register) in fields.iter().enumerate() {
        frame.set(register, returned.word(index));
    }
    proceed::<Rest>(vm, next, frame, bump)
}

/// A word has come back to a frozen frame, which goes on as a copy.
pub(crate) extern "C-unwind" fn barrier(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let (result, stack) = (frame.word(SystemFrame::Barrier.size()), &mut vm.store.search.stack);
    stack.top = frame.up(SystemFrame::Barrier.size());
    let (word, frozen) = stack.peek();
    if word.is_system() {
        return system_frame(vm, pc, frame, bump);
    }
    let (site, copy) = (word.pc().site(), stack.top);
    stack.resume(frozen, site.size.into());
    copy.set(site.dst, result);
    dispatch(vm, word.pc(), copy, bump)
}

/// A word has come back to a system frame.
#[inline(never)]
pub(crate) extern "C-unwind" fn system_frame(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let above = frame.up(pc.site().size.into());
    // SAFETY: verified code has returned it.
    leave(vm, above, bump, |vm| unsafe { vm.drive_word(above.word(0)) })
}
