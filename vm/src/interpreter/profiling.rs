//! The table of handlers for a profiled run. In each fused run, the profiler sees the first instruction, which counts, and those
//! that need their context.

use super::handlers::profiled as handlers;
use super::slow_paths::SlowPath;
use super::{HANDLERS, Run, fill};
use crate::machine::profile::{COUNT, ITS_CONTEXT, MARK, Needs};
use crate::machine::{Handler, Machine};
use crate::memory::{NATIVE_OPCODE, Pc, SystemFrame, UNVERIFIED_OPCODE};
use tadka_format::{Form, Opcode, OperandKind, operands as op};

/// `Inner`, after the profiler has done what its first instruction needs.
pub(super) struct Step<Inner, const NEEDS: Needs>(Inner);

impl<Inner: Run, const NEEDS: Needs> Run for Step<Inner, NEEDS> {
    const HANDLER: Option<Handler> = if NEEDS == 0 { Inner::HANDLER } else { Some(handlers::step::<Inner, NEEDS>) };
}

/// The part of `Eval` that needs its context.
pub(super) struct Suspend;

impl Run for Suspend {
    const HANDLER: Option<Handler> = Some(handlers::eval_waiting);
}

/// An application that returns to its relay.
pub(super) struct Relayed<Instruction>(Instruction);

macro_rules! relayed {
    ($($instruction:ident $registers:ident;)*) => {$(
        impl SlowPath for Relayed<op::$instruction<Pc>> {
            #[inline(never)]
            fn run(vm: &mut Machine<'_>, pc: Pc) -> Pc {
                let op::$instruction { function, arguments, site, next } = op::$instruction::at(pc);
                let relay = vm.profiler().return_address(pc, next);
                vm.apply_registers(function, arguments.$registers(), Some((site, relay)))
            }
        }
    )*};
}

relayed! {
    Apply1 into_iter;
    Apply2 into_iter;
    Apply3 into_iter;
    ApplyMany iter;
}

/// Besides being counted. An instruction needs a mark if it, or the machine on the way to the next, may make an object.
const fn needs(opcode: Opcode) -> Needs {
    match opcode {
        // `Eval` sees to that itself, and `Fail` is too short to have a cell for its context.
        Opcode::Eval | Opcode::Fail | Opcode::LoadImmediate | Opcode::MatchValue => 0,
        Opcode::IfEqual | Opcode::IfUnequal | Opcode::IfLess | Opcode::IfAtMost => ITS_CONTEXT,
        _ => match opcode.form() {
            Form::Move | Form::Jump | Form::Loop | Form::Receive | Form::Match | Form::Switch | Form::Field => 0,
            Form::Next if matches!(opcode.operands(), [.., OperandKind::Targets(_)]) => 0,
            Form::Call | Form::TailCall | Form::MatchClosure | Form::MatchThunk => ITS_CONTEXT,
            _ => MARK,
        },
    }
}

tadka_format::with_instructions!(runs);

macro_rules! later {
    () => { () };
    ($first:ident $($rest:ident)*) => { Step<starting::$first<later!($($rest)*)>, { needs(Opcode::$first) }> };
}

macro_rules! run {
    ($first:ident $($rest:ident)*) => { Step<starting::$first<later!($($rest)*)>, { COUNT | needs(Opcode::$first) }> };
}

pub(crate) fn profiling_handlers() -> [Handler; 256] {
    let mut table = HANDLERS;
    fill(&mut table, &tadka_format::with_instructions!(plain_handlers));
    fill(&mut table, &tadka_format::with_fused_instructions!(fused_handlers));
    table[usize::from(NATIVE_OPCODE)] = handlers::resume;
    table[usize::from(UNVERIFIED_OPCODE)] = handlers::intercepted_entry;
    table[usize::from(SystemFrame::Apply.opcode())] = handlers::apply_waiting;
    table
}
