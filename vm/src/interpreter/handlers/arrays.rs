//! The items of slices and buffers. An index out of range, a log to keep and a write barrier are the slow path's.

use super::*;
use crate::memory::{Element, Slice, Span};
use crate::primitives::slices;

#[inline(always)]
fn item(span: Option<Span>, index: Value) -> Option<Word> {
    span?.get(index.as_index()?)
}

macro_rules! items {
    ($($name:ident $instruction:ident $element:ident;)*) => { family! { |vm, pc, frame, bump| $($name => {
        let op::$instruction { dst, slice, index, next } = op::$instruction::at(pc);
        let Some(item) = item(Slice::span_of(frame.get(slice), Element::$element), frame.get(index)) else {
            return rarely::<op::$instruction<Pc>>(vm, pc, frame, bump);
        };
        frame.set(dst, item);
        proceed::<Rest>(vm, next, frame, bump)
    };)* } };
}

items! {
    item_value ItemValue Value;
    item_int ItemInt Int;
    item_byte ItemByte Byte;
    item_float ItemFloat Float;
}

macro_rules! reads {
    ($($name:ident $instruction:ident $element:ident;)*) => { family! { |vm, pc, frame, bump| $($name => {
        let op::$instruction { dst, buffer, index, next } = op::$instruction::at(pc);
        let Some(item) = item(vm.store.ready_span(frame.get(buffer), Element::$element, false), frame.get(index)) else {
            return in_general::<op::$instruction<Pc>>(vm, pc, frame, bump);
        };
        frame.set(dst, item);
        proceed::<Rest>(vm, next, frame, bump)
    };)* } };
}

reads! {
    read_value ReadValue Value;
    read_int ReadInt Int;
    read_byte ReadByte Byte;
    read_float ReadFloat Float;
}

/// Writes an item that needs no write barrier.
#[inline(always)]
fn write(vm: &mut Machine<'_>, frame: Frame, [buffer, index, item]: [Register; 3], element: Element) -> Option<()> {
    let is_plain = match element {
        Element::Value => !frame.get(item).is_pointer(),
        Element::Int | Element::Byte => frame.get(item).is_small(),
        Element::Float => true,
    };
    let span = vm.store.ready_span(frame.get(buffer), element, true).filter(|_| is_plain)?;
    span.set(frame.get(index).as_index()?, frame.raw(item))
}

macro_rules! writes {
    ($($name:ident $instruction:ident $element:ident;)*) => { family! { |vm, pc, frame, bump| $($name => {
        let op::$instruction { dst, buffer, index, item, next } = op::$instruction::at(pc);
        if write(vm, frame, [buffer, index, item], Element::$element).is_none() {
            return in_general::<op::$instruction<Pc>>(vm, pc, frame, bump);
        }
        frame.set(dst, Value::UNIT);
        proceed::<Rest>(vm, next, frame, bump)
    };)* } };
}

writes! {
    write_value WriteValue Value;
    write_int WriteInt Int;
    write_byte WriteByte Byte;
    write_float WriteFloat Float;
}

pub(crate) extern "C-unwind" fn length<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Length { dst, src, next } = op::Length::at(pc);
    let Some(length) = slices::length(frame.get(src)) else { return ill_typed(vm, pc, frame, bump) };
    frame.set(dst, length);
    proceed::<Rest>(vm, next, frame, bump)
}

pub(crate) extern "C-unwind" fn subslice<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::Subslice { dst, slice, from, to, next } = op::Subslice::at(pc);
    let after = bump.after(Slice::WORDS);
    let operands = (Slice::of(frame.get(slice)), frame.get(from).as_index(), frame.get(to).as_index());
    let ((Some(slice), Some(from), Some(to)), true) = (operands, after <= vm.store.heap.limit) else {
        return rarely::<op::Subslice<Pc>>(vm, pc, frame, bump);
    };
    // SAFETY: the object ends within the limit of the nursery.
    let object = unsafe { bump.place(slice.header()) };
    frame.set(dst, Slice::fill(object, slice.span().part(from..to)));
    proceed::<Rest>(vm, next, frame, after)
}
