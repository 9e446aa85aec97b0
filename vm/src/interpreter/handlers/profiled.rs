//! The handlers of a profiled run. Those that are not defined here are the usual ones.
//!
//! Each does to the stack and the heap just what its namesake does, and goes through the table just as often.

pub(crate) use super::*;

use super::calls::{enter, saturate, settled};
use super::evaluation::plain_result;
use crate::interpreter::profiling::{Relayed, Step, Suspend};
use crate::interpreter::starting;
use crate::machine::profile::{MARK, Needs};
use crate::memory::{Kind, Relay, ReturnWord, Roots, SystemFrame};
use crate::primitives::constants::cache_row;
use tadka_format::Site;

/// Tells the profiler of the instruction at `pc`, and then runs `Inner`, which starts there.
#[inline(always)]
pub(crate) extern "C-unwind" fn step<Inner: Run, const NEEDS: Needs>(
    vm: &mut Machine<'_>,
    pc: Pc,
    frame: Frame,
    bump: Bump,
) -> Exit {
    if !vm.profiler().step(pc, NEEDS, bump) {
        return first_step::<Inner, NEEDS>(vm, pc, frame, bump);
    }
    proceed::<Inner>(vm, pc, frame, bump)
}

#[cold]
#[inline(never)]
extern "C-unwind" fn first_step<Inner: Run, const NEEDS: Needs>(
    vm: &mut Machine<'_>,
    pc: Pc,
    frame: Frame,
    bump: Bump,
) -> Exit {
    vm.learn_instruction(pc, NEEDS, bump);
    proceed::<Inner>(vm, pc, frame, bump)
}

/// A result has come back to a relay.
pub(crate) extern "C-unwind" fn resume(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    // SAFETY: a machine with a profiler has no compiler.
    let Some(relay) = (unsafe { Relay::at(pc) }) else { return ill_typed(vm, pc, frame, bump) };
    vm.profiler().resume(relay);
    if vm.has_new_choices() {
        return resume_after_choices(vm, relay.next, frame, bump);
    }
    dispatch(vm, relay.next, frame, bump)
}

#[inline(never)]
extern "C-unwind" fn resume_after_choices(vm: &mut Machine<'_>, next: Pc, frame: Frame, bump: Bump) -> Exit {
    vm.charge_new_choices();
    dispatch(vm, next, frame, bump)
}

pub(crate) extern "C-unwind" fn intercepted_entry(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    leave(vm, frame, bump, |vm| vm.enter_profiled(pc))
}

/// A step is about to be counted. The poll that ends a slice of them can take a census.
#[inline(always)]
fn before_step(vm: &mut Machine<'_>) {
    if vm.meter.fuel <= 0 {
        vm.look_for_census();
    }
}

/// Whether a function can start in a frame with no poll.
#[inline(always)]
fn is_clear(vm: &Machine<'_>, frame: Frame) -> bool {
    vm.meter.fuel > 0 && frame.address() <= vm.poll_limit
}

/// Starts the function whose activation the profiler has found.
#[inline(always)]
fn start(vm: &mut Machine<'_>, entry: Pc, frame: Frame, bump: Bump) -> Exit {
    vm.meter.fuel -= 1;
    dispatch(vm, entry, frame, bump)
}

/// Lets the machine start the function that the profiler expects.
#[inline(never)]
extern "C-unwind" fn start_in_general(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    before_step(vm);
    enter(vm, vm.tiers.entering, pc, frame, bump)
}

#[inline(always)]
fn leave_start(vm: &mut Machine<'_>, (function, context): (u32, u32), pc: Pc, frame: Frame, bump: Bump) -> Exit {
    vm.profiler().expect(function, context);
    vm.tiers.entering = function;
    start_in_general(vm, pc, frame, bump)
}

/// Starts a function for the call at `pc`, from a closure with this origin or else 0. Its arguments are in `frame`.
#[inline(always)]
fn call(vm: &mut Machine<'_>, (function, maker): (u32, u32), pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let (entry, is_clear) = (vm.store.program.bytecode(function), is_clear(vm, frame));
    if is_clear && vm.profiler().try_activate_again(pc, function, maker, entry) {
        return start(vm, entry, frame, bump);
    }
    let context = vm.profiler().cached_context_of_closure(maker).unwrap_or_else(|| vm.context_of_closure(maker));
    if is_clear && vm.profiler().try_activate_anew(pc, function, maker, context, entry) {
        return start(vm, entry, frame, bump);
    }
    leave_start(vm, (function, context), pc, frame, bump)
}

/// Leaves the frame of the instruction at `pc` waiting, and gives the frame above it.
#[inline(always)]
fn suspend(vm: &mut Machine<'_>, pc: Pc, frame: Frame, site: Site, next: Pc) -> Frame {
    frame.suspend(site.size.into(), ReturnWord::new(vm.profiler().return_address(pc, next)))
}

macro_rules! calls {
    ($($call:ident $Call:ident, $tail_call:ident $TailCall:ident;)*) => { family! { |vm, pc, frame, bump| $(
        $call => {
            let op::$Call { function, arguments, site, next } = op::$Call::at(pc);
            arguments.pass(vm, frame, frame.up(site.size.into()));
            let callee = suspend(vm, pc, frame, site, next);
            call(vm, (function, 0), pc, callee, bump)
        };
        $tail_call => {
            let op::$TailCall { function, arguments, .. } = op::$TailCall::at(pc);
            arguments.pass(vm, frame, frame);
            call(vm, (function, 0), pc, frame, bump)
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

/// [`saturate`], with the origin of the closure.
#[inline(always)]
fn saturate_with_origin(
    vm: &mut Machine<'_>,
    function: Value,
    arguments: impl Sources,
    frame: Frame,
    callee: Frame,
) -> Option<(u32, u32)> {
    let (closure, function) = (settled(function).as_other()?, saturate(vm, function, arguments, frame, callee)?);
    Some((function, vm.profiler().origin(closure)))
}

macro_rules! applications {
    ($($apply:ident $Apply:ident, $tail_apply:ident $TailApply:ident;)*) => { family! { |vm, pc, frame, bump| $(
        $apply => {
            let op::$Apply { function, arguments, site, next } = op::$Apply::at(pc);
            let callee = frame.up(site.size.into());
            let Some(started) = saturate_with_origin(vm, frame.get(function), arguments, frame, callee) else {
                vm.note_arguments(callee, arguments.count());
                return in_general::<Relayed<op::$Apply<Pc>>>(vm, pc, frame, bump);
            };
            suspend(vm, pc, frame, site, next);
            call(vm, started, pc, callee, bump)
        };
        $tail_apply => {
            let op::$TailApply { function, arguments, .. } = op::$TailApply::at(pc);
            let Some(started) = saturate_with_origin(vm, frame.get(function), arguments, frame, frame) else {
                vm.note_arguments(frame, arguments.count());
                return in_general::<op::$TailApply<Pc>>(vm, pc, frame, bump);
            };
            call(vm, started, pc, frame, bump)
        };
    )* } };
}

applications! {
    apply1 Apply1, tail_apply1 TailApply1;
    apply2 Apply2, tail_apply2 TailApply2;
    apply3 Apply3, tail_apply3 TailApply3;
    apply_many ApplyMany, tail_apply_many TailApplyMany;
}

pub(crate) extern "C-unwind" fn apply_waiting(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let (function, above) = (frame.value(SystemFrame::Apply.size()), frame.up(SystemFrame::Apply.size()));
    // The machine applies any other closure, and tells the profiler itself.
    if let Some(closure) = function.as_kind(Kind::Closure).filter(|closure| closure.header().extra() == 1) {
        vm.store.search.stack.top = above;
        vm.profile_application(closure);
    }
    super::apply_waiting(vm, pc, frame, bump)
}

pub(crate) extern "C-unwind" fn eval<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Eval { src, site, next } = op::Eval::at(pc);
    let mut value = frame.get(src);
    if let Some(cell) = value.as_cell() {
        let Some(result) = plain_result(vm, cell) else {
            return proceed::<Step<Suspend, MARK>>(vm, pc, frame, bump);
        };
        value = result;
    }
    frame.set(site.dst, value);
    proceed::<Rest>(vm, next, frame, bump)
}

/// The `Eval` at `pc` has to wait for its cell.
#[inline(never)]
pub(crate) extern "C-unwind" fn eval_waiting(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Eval { src, site, next } = op::Eval::at(pc);
    let Some(thunk) = frame.get(src).as_cell().filter(|cell| vm.store.search.has_made(cell.header(), Kind::Thunk))
    else {
        return eval_in_general(vm, pc, frame, bump);
    };
    let above = suspend(vm, pc, frame, site, next);
    let (header, context) = (thunk.header(), vm.profiler().context_of_thunk(thunk));
    let callee = vm.store.start_thunk(thunk, header, above);
    let entry = vm.store.program.bytecode(header.id());
    if is_clear(vm, callee) && vm.profiler().try_activate(header.id(), context, entry) {
        return start(vm, entry, callee, bump);
    }
    leave_start(vm, (header.id(), context), pc, callee, bump)
}

#[inline(never)]
extern "C-unwind" fn eval_in_general(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Eval { src, site, next } = op::Eval::at(pc);
    let (value, above) = (frame.get(src), suspend(vm, pc, frame, site, next));
    leave(vm, above, bump, |vm| vm.drive_evaluation(value))
}

macro_rules! waiting {
    (|$vm:ident, $pc:ident| $($name:ident $instruction:ident { $($operand:ident),* } => $step:expr;)*) => {
        family! { |$vm, $pc, frame, bump| $($name => {
            let op::$instruction { $($operand,)* site, next } = op::$instruction::at($pc);
            $(let $operand = frame.get($operand);)*
            let above = suspend($vm, $pc, frame, site, next);
            leave($vm, above, bump, |$vm| $step)
        };)* }
    };
}

waiting! { |vm, pc|
    spark Spark { src } => vm.spark(src);
    bind Bind { variable, value } => vm.bind_at(pc, variable, value);
    catch Catch { action, handler } => vm.catch(action, handler);
    advance Advance { search, wanted } => vm.advance_at(pc, search, wanted);
}

/// Runs `Inner`, which loads this row of the roots, and first makes its value if there is none.
#[inline(always)]
fn load_root<Inner: Run>(vm: &mut Machine<'_>, row: usize, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    if vm.store.roots.get(row) == Roots::UNSET {
        vm.profiler().mark_constant(bump);
    }
    proceed::<Inner>(vm, pc, frame, bump)
}

/// Runs `Inner`, the test at `pc`, which will find this thunk or closure if there is one.
#[inline(always)]
fn test<Inner: Run>(vm: &mut Machine<'_>, found: Option<Object>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    if let Some(object) = found.filter(|&object| !vm.profiler().try_admit_guest(object, pc)) {
        vm.admit_guest(object, pc);
    }
    proceed::<Inner>(vm, pc, frame, bump)
}

family! { |vm, pc, frame, bump|
    match_closure => {
        let op::MatchClosure { src, function, .. } = op::MatchClosure::at(pc);
        let found = frame.get(src).as_kind(Kind::Closure).filter(|closure| closure.header().id() == function);
        test::<starting::MatchClosure<Rest>>(vm, found, pc, frame, bump)
    };
    match_thunk => {
        let op::MatchThunk { src, function, .. } = op::MatchThunk::at(pc);
        let is_found = |cell: &Object| cell.header().is(Kind::Thunk) && cell.header().id() == function;
        test::<starting::MatchThunk<Rest>>(vm, frame.get(src).as_cell().filter(is_found), pc, frame, bump)
    };
    jump_back => {
        before_step(vm);
        proceed::<starting::Loop<Rest>>(vm, pc, frame, bump)
    };
    load_constant => {
        let row = op::LoadConstant::at(pc).constant as usize;
        load_root::<starting::LoadConstant<Rest>>(vm, row, pc, frame, bump)
    };
    load_cached => {
        let row = cache_row(&vm.store, op::LoadCached::at(pc).function);
        load_root::<starting::LoadCached<Rest>>(vm, row, pc, frame, bump)
    };
    if_equal => sized_comparison::<starting::IfEqual<Rest>>(vm, pc, frame, bump);
    if_unequal => sized_comparison::<starting::IfUnequal<Rest>>(vm, pc, frame, bump);
    if_less => sized_comparison::<starting::IfLess<Rest>>(vm, pc, frame, bump);
    if_at_most => sized_comparison::<starting::IfAtMost<Rest>>(vm, pc, frame, bump);
    choice => leave(vm, frame, bump, |vm| vm.choose_profiled(pc));
    primitive => leave(vm, frame, bump, |vm| vm.profiled_primitive_at(pc));
}
