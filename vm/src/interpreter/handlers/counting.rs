//! The handlers of a run that counts. Each counts its instruction, and goes on to the usual one.

use super::*;
use crate::interpreter::HANDLERS;

/// Whichever run starts at the position, counted.
struct Counted;

impl Run for Counted {
    const HANDLER: Option<crate::machine::Handler> = Some(count);
}

#[inline(always)]
fn count_instruction(vm: &mut Machine<'_>) {
    if let Some(instructions) = &mut vm.instructions {
        *instructions += 1;
    }
}

pub(crate) extern "C-unwind" fn count(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    count_instruction(vm);
    HANDLERS[usize::from(pc.opcode())](vm, pc, frame, bump)
}

pub(crate) extern "C-unwind" fn count_primitive(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    count_instruction(vm);
    leave(vm, frame, bump, |vm| vm.counted_primitive_at(pc))
}

pub(crate) extern "C-unwind" fn count_comparison(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    sized_comparison::<Counted>(vm, pc, frame, bump)
}

/// Runs `Inner`, which compares the integers in two registers, and counts their words if both are long.
#[inline(always)]
pub(super) fn sized_comparison<Inner: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::IfEqual { lhs, rhs, .. } = op::IfEqual::at(pc);
    let (lhs, rhs) = (frame.get(lhs), frame.get(rhs));
    if !lhs.is_small() && !rhs.is_small() {
        vm.count_comparison(lhs, rhs);
    }
    proceed::<Inner>(vm, pc, frame, bump)
}
