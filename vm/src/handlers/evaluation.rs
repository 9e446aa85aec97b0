//! Evaluating, entering and updating thunks, and the primitives that run code.

use super::calls::{enter, return_to_caller};
use super::*;
use crate::code::{Own, ReturnWord};
use crate::heap::{Kind, Object};
use crate::notes::Chain;
use crate::stamps::Level;

/// The value of a cell that has finished in the usual way: with an evaluated value in its slot or in its newest note.
#[inline(always)]
fn plain_result(vm: &mut Machine<'_>, cell: Object) -> Option<Value> {
    let (header, chain) = (cell.header(), Chain::of(cell));
    if header.is(Kind::Done) {
        return Some(chain.0).filter(|value| !value.is_cell());
    }
    if header.extra() != vm.search.number || header.is(Kind::Thunk) {
        return None;
    }
    let (value, stamp) = chain.content(Kind::ValueNote).zip(chain.stamp())?;
    (!value.is_cell() && vm.search.stamps.stands(stamp)).then(|| {
        vm.search.depend_on(stamp.level());
        value
    })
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
    let cell = Object::at(frame.get(src).bits() as usize);
    let header = cell.header();
    if header.low() != vm.search.fresh_thunk as u32 {
        return eval_noted::<Rest>(vm, pc, frame, bump);
    }
    let above = frame.suspend(site.size.into(), ReturnWord::new(next));
    let callee = vm.start_thunk(cell, header, above);
    enter(vm, header.id(), pc, callee, bump)
}

#[inline(never)]
extern "C-unwind" fn eval_noted<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Eval { src, site, next } = op::Eval::at(pc);
    let cell = Object::at(frame.get(src).bits() as usize);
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
    let cell = Object::at(frame.get(op::TailEval::at(pc).src).bits() as usize);
    let header = cell.header();
    if header.low() == vm.search.fresh_thunk as u32 {
        // Under a frame of the machine's own, the thunk may have to take over an update.
        if !frame.return_word().is_own() {
            let callee = vm.start_thunk(cell, header, frame);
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

/// An evaluated value has come back to an update frame. With no dependency, no thread can be waiting for the thunk.
pub(crate) extern "C-unwind" fn update(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let (thunk, value) = (Object::at(frame.word(0).bits() as usize), frame.word(Own::Update.size()));
    if vm.search.dep != Level::NONE || vm.heap.is_old(thunk) {
        return own_frame(vm, pc, frame, bump);
    }
    thunk.set_kind(Kind::Done);
    thunk.set(0, value);
    vm.search.dep = Level::from_word(frame.word(1));
    return_to_caller(vm, value, frame, bump)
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
