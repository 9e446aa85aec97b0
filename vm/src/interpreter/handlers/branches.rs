//! Tests, matches and loads of fields.

use super::*;
use crate::memory::{Header, Kind, Tag};

/// Each side has its own indirect jump, which is predicted better than a shared one after a conditional move.
#[inline(always)]
fn branch<Rest: Run>(vm: &mut Machine<'_>, taken: bool, target: Pc, next: Pc, frame: Frame, bump: Bump) -> Exit {
    if taken {
        std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
        return dispatch(vm, target, frame, bump);
    }
    proceed::<Rest>(vm, next, frame, bump)
}

#[inline(always)]
fn matching(value: Value, constructor: u32) -> Option<Object> {
    match value.as_constructor() {
        Some(object) if object.header().id() == constructor => Some(object),
        _ => None,
    }
}

pub(crate) extern "C-unwind" fn match_constructor<Rest: Run>(
    vm: &mut Machine<'_>,
    pc: Pc,
    frame: Frame,
    bump: Bump,
) -> Exit {
    let op::Match { src, constructor, otherwise, next } = op::Match::at(pc);
    branch::<Rest>(vm, matching(frame.get(src), constructor).is_none(), pc.jump(otherwise), next, frame, bump)
}

macro_rules! matches {
    ($($name:ident $instruction:ident;)*) => { family! { |vm, pc, frame, bump| $($name => {
        let op::$instruction { src, constructor, otherwise, fields, next } = op::$instruction::at(pc);
        let Some(object) = matching(frame.get(src), constructor) else {
            return dispatch(vm, pc.jump(otherwise), frame, bump);
        };
        (0..fields.len()).for_each(|index| frame.set(fields[index], object.word(index)));
        proceed::<Rest>(vm, next, frame, bump)
    };)* } };
}

matches! {
    match1 Match1;
    match2 Match2;
    match3 Match3;
}

pub(crate) extern "C-unwind" fn match_value<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::MatchValue { src, otherwise, dst, next } = op::MatchValue::at(pc);
    let mut value = frame.get(src);
    if let Some(cell) = value.as_cell() {
        if !cell.header().is(Kind::Done) || cell.slot().is_cell() {
            return dispatch(vm, pc.jump(otherwise), frame, bump);
        }
        value = cell.slot();
    }
    frame.set(dst, value);
    proceed::<Rest>(vm, next, frame, bump)
}

/// Loads the words of an object from `first` on.
#[inline(always)]
fn load(frame: Frame, registers: List<Pc, Register>, object: Object, first: usize) {
    for (index, register) in registers.iter().enumerate() {
        frame.set(register, object.word(first + index));
    }
}

pub(crate) extern "C-unwind" fn match_closure<Rest: Run>(
    vm: &mut Machine<'_>,
    pc: Pc,
    frame: Frame,
    bump: Bump,
) -> Exit {
    let op::MatchClosure { src, function, otherwise, captures, next } = op::MatchClosure::at(pc);
    match frame.get(src).as_kind(Kind::Closure) {
        Some(closure) if closure.header().id() == function && closure.header().short_size() == captures.count() => {
            load(frame, captures, closure, 0);
            proceed::<Rest>(vm, next, frame, bump)
        }
        _ => dispatch(vm, pc.jump(otherwise), frame, bump),
    }
}

pub(crate) extern "C-unwind" fn match_thunk<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::MatchThunk { src, function, otherwise, captures, next } = op::MatchThunk::at(pc);
    let expected = Header::with_low(vm.store.search.fresh_thunk as u32, 1 + captures.count(), function);
    match frame.get(src).as_cell() {
        Some(thunk) if thunk.header() == expected => {
            load(frame, captures, thunk, 1);
            proceed::<Rest>(vm, next, frame, bump)
        }
        _ => dispatch(vm, pc.jump(otherwise), frame, bump),
    }
}

pub(crate) extern "C-unwind" fn switch<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Switch { src, first, targets, next } = op::Switch::at(pc);
    let number = frame.get(src).constructor_number();
    let target = number.and_then(|number| targets.get(number.wrapping_sub(first) as usize));
    dispatch(vm, target.map_or(next, |target| pc.jump(target)), frame, bump)
}

pub(crate) extern "C-unwind" fn field<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Field { src, index, dst: [dst], next } = op::Field::at(pc);
    // SAFETY: the verifier knows the constructor in `src`, and that it has this field.
    let object = unsafe { frame.get(src).assume_tagged(Tag::Constructor) };
    frame.set(dst, object.word(index.into()));
    proceed::<Rest>(vm, next, frame, bump)
}

pub(crate) extern "C-unwind" fn unpack<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Unpack { src, fields, next } = op::Unpack::at(pc);
    // SAFETY: the verifier knows the constructor in `src`, and that it has these fields.
    let object = unsafe { frame.get(src).assume_tagged(Tag::Constructor) };
    load(frame, fields, object, 0);
    proceed::<Rest>(vm, next, frame, bump)
}

/// Tests that need no check of the operands' types: on a wrong one they give a wrong answer and no more.
macro_rules! tests {
    ($($name:ident $instruction:ident { $($operand:ident),* } |$get:ident| $taken:expr;)*) => {
        family! { |vm, pc, frame, bump| $($name => {
            let op::$instruction { $($operand,)* target, next } = op::$instruction::at(pc);
            let $get = |register| frame.raw(register);
            branch::<Rest>(vm, $taken, pc.jump(target), next, frame, bump)
        };)* }
    };
}

tests! {
    if_is IfIs { src, value } |get| get(src) == Word::immediate(value);
    if_is_not IfIsNot { src, value } |get| get(src) != Word::immediate(value);
    if_cell IfCell { src } |get| get(src).has_tag(Tag::Cell);
    unless_cell UnlessCell { src } |get| !get(src).has_tag(Tag::Cell);
    if_char_unequal IfCharUnequal { lhs, rhs } |get| get(lhs) != get(rhs);
    if_char_less IfCharLess { lhs, rhs } |get| get(lhs).bits() < get(rhs).bits();
    if_char_at_most IfCharAtMost { lhs, rhs } |get| get(lhs).bits() <= get(rhs).bits();
    unless_float_equal UnlessFloatEqual { lhs, rhs } |get| get(lhs).to_float() != get(rhs).to_float();
    unless_float_less UnlessFloatLess { lhs, rhs } |get| !get(lhs).to_float().lt(&get(rhs).to_float());
    unless_float_at_most UnlessFloatAtMost { lhs, rhs } |get| !get(lhs).to_float().le(&get(rhs).to_float());
}

/// Tagging keeps the order of small integers, so they are compared as they are. A small one equals no other word.
macro_rules! integer_tests {
    ($($name:ident $instruction:ident { $rhs:ident } $test:tt $small:tt;)*) => { family! { |vm, pc, frame, bump| $($name => {
        let op::$instruction { lhs, $rhs, target, next } = op::$instruction::at(pc);
        let (lhs, rhs) = (frame.get(lhs), $rhs.value(frame));
        if !(lhs.is_small() $small rhs.is_small()) {
            return rarely::<op::$instruction<Pc>>(vm, pc, frame, bump);
        }
        branch::<Rest>(vm, (lhs.bits() as i64) $test (rhs.bits() as i64), pc.jump(target), next, frame, bump)
    };)* } };
}

integer_tests! {
    if_equal IfEqual { rhs } == ||;
    if_unequal IfUnequal { rhs } != ||;
    if_less IfLess { rhs } < &&;
    if_at_most IfAtMost { rhs } <= &&;
    if_below IfBelow { bound } < &&;
    if_not_below IfNotBelow { bound } >= &&;
}
