//! Evaluating, entering and updating thunks, and the primitives that run code.

use super::calls::{enter, return_to_caller};
use super::*;
use crate::logic::CellState;
use crate::memory::{Kind, ReturnWord, SystemFrame, Tag, Update};

/// The value of a cell that has finished in the usual way: with an evaluated value in its slot or in its newest note.
#[inline(always)]
pub(super) fn plain_result(vm: &mut Machine<'_>, cell: Object) -> Option<Value> {
    match vm.store.peek(cell) {
        CellState::Evaluated(value) => Some(value),
        CellState::Alias(_) | CellState::Unbound | CellState::Fresh | CellState::Unknown => None,
    }
}

pub(crate) extern "C-unwind" fn eval<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Eval { src, site, next } = op::Eval::at(pc);
    let value = frame.get(src);
    if value.is_cell() {
        return eval_cell::<Rest>(vm, pc, frame, bump);
    }
    frame.set(site.dst, value);
    proceed::<Rest>(vm, next, frame, bump)
}

#[inline(never)]
extern "C-unwind" fn eval_cell<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Eval { src, site, next } = op::Eval::at(pc);
    // SAFETY: `eval` comes here only with a cell.
    let cell = unsafe { frame.get(src).assume_tagged(Tag::Cell) };
    let header = cell.header();
    if !vm.store.search.has_made(header, Kind::Thunk) {
        return eval_entered::<Rest>(vm, pc, frame, bump);
    }
    let above = frame.suspend(site.size.into(), ReturnWord::new(next));
    let callee = vm.store.start_thunk(cell, header, above);
    enter(vm, header.id(), pc, callee, bump)
}

#[inline(never)]
extern "C-unwind" fn eval_entered<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Eval { src, site, next } = op::Eval::at(pc);
    // SAFETY: `eval` comes here only with a cell.
    let cell = unsafe { frame.get(src).assume_tagged(Tag::Cell) };
    let Some(value) = plain_result(vm, cell) else {
        return eval_in_general(vm, pc, frame, bump);
    };
    frame.set(site.dst, value);
    proceed::<Rest>(vm, next, frame, bump)
}

#[inline(never)]
extern "C-unwind" fn eval_in_general(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Eval { src, site, next } = op::Eval::at(pc);
    let value = frame.get(src);
    leave(vm, frame.suspend(site.size.into(), ReturnWord::new(next)), bump, |vm| vm.drive_evaluation(value))
}

pub(crate) extern "C-unwind" fn tail_eval<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let value = frame.get(op::TailEval::at(pc).src);
    if value.is_cell() {
        return tail_eval_cell(vm, pc, frame, bump);
    }
    return_to_caller(vm, value, frame, bump)
}

#[inline(never)]
extern "C-unwind" fn tail_eval_cell(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    // SAFETY: `tail_eval` comes here only with a cell.
    let cell = unsafe { frame.get(op::TailEval::at(pc).src).assume_tagged(Tag::Cell) };
    let header = cell.header();
    if vm.store.search.has_made(header, Kind::Thunk) {
        // Under a system frame, the thunk may have to take over an update.
        if !frame.return_word().is_system() {
            let callee = vm.store.start_thunk(cell, header, frame);
            return enter(vm, header.id(), pc, callee, bump);
        }
    } else if let Some(value) = plain_result(vm, cell) {
        return return_to_caller(vm, value, frame, bump);
    }
    tail_eval_in_general(vm, pc, frame, bump)
}

#[inline(never)]
extern "C-unwind" fn tail_eval_in_general(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let value = frame.get(op::TailEval::at(pc).src);
    leave(vm, frame, bump, |vm| vm.drive_evaluation(value))
}

/// An evaluated value has come back to an update frame.
pub(crate) extern "C-unwind" fn update(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let value = frame.value(SystemFrame::Update.size());
    if !vm.store.try_finish(Update(frame), value) {
        return system_frame(vm, pc, frame, bump);
    }
    return_to_caller(vm, value, frame, bump)
}

pub(crate) extern "C-unwind" fn settle<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Settle { thunk, value, next } = op::Settle::at(pc);
    match frame.get(thunk).as_cell() {
        Some(thunk) if vm.store.search.has_made(thunk.header(), Kind::Thunk) && !vm.store.heap.is_old(thunk) => {
            thunk.set_kind(Kind::Done);
            thunk.set(0, frame.get(value));
            proceed::<Rest>(vm, next, frame, bump)
        }
        _ => in_general::<op::Settle<Pc>>(vm, pc, frame, bump),
    }
}

pub(crate) extern "C-unwind" fn spark<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Spark { src, site, next } = op::Spark::at(pc);
    let value = frame.get(src);
    leave(vm, frame.suspend(site.size.into(), ReturnWord::new(next)), bump, |vm| vm.spark(value))
}

pub(crate) extern "C-unwind" fn bind<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Bind { variable, value, site, next } = op::Bind::at(pc);
    let (variable, value) = (frame.get(variable), frame.get(value));
    leave(vm, frame.suspend(site.size.into(), ReturnWord::new(next)), bump, |vm| vm.bind_at(pc, variable, value))
}

pub(crate) extern "C-unwind" fn catch<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Catch { action, handler, site, next } = op::Catch::at(pc);
    let (action, handler) = (frame.get(action), frame.get(handler));
    leave(vm, frame.suspend(site.size.into(), ReturnWord::new(next)), bump, |vm| vm.catch(action, handler))
}

pub(crate) extern "C-unwind" fn advance<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Advance { search, wanted, site, next } = op::Advance::at(pc);
    let (search, wanted) = (frame.get(search), frame.get(wanted));
    leave(vm, frame.suspend(site.size.into(), ReturnWord::new(next)), bump, |vm| vm.advance_at(pc, search, wanted))
}
