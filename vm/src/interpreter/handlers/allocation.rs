//! Making heap objects. An instruction that finds the nursery full collects, and starts again.

use super::*;
use crate::memory::{Header, Kind, Tag};
use tadka_format::Live;

/// Makes an object of `skipped` words that are left unset and then the values of `words`, and puts it in `dst`.
macro_rules! allocate {
    ($vm:ident, $pc:ident, $frame:ident, $bump:ident; $instruction:ident { $id:ident, $words:ident },
        $skipped:literal, $tag:ident, $low:expr) => {{
        let op::$instruction { dst, $id, $words, live, next } = op::$instruction::at($pc);
        let size = $skipped + $words.count();
        let after = $bump.after(size);
        if after > $vm.store.heap.limit {
            return collect_and_retry($vm, $pc, $frame, $bump, live, size);
        }
        let header = Header::with_low($low, size, $id);
        // SAFETY: the object ends within the limit of the nursery.
        let object = unsafe { $bump.place(header) };
        $words.fill($frame, object, $skipped);
        $frame.set(dst, object.tagged(Tag::$tag));
        proceed::<Rest>($vm, next, $frame, after)
    }};
}

#[inline(always)]
fn collect_and_retry(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump, live: Live, size: usize) -> Exit {
    (vm.store.search.stack.top, vm.store.heap.nursery.next) = (frame, bump);
    collect(vm, pc, live, size)
}

/// The frame and the bump pointer are in the machine. Windows passes only four arguments in registers, and a fifth loses the jump.
#[cold]
#[inline(never)]
extern "C-unwind" fn collect(vm: &mut Machine<'_>, pc: Pc, live: Live, size: usize) -> Exit {
    let pc = vm.collect_at(pc, live, size);
    dispatch(vm, pc, vm.store.search.stack.top, vm.store.heap.nursery.next)
}

macro_rules! constructors {
    ($($name:ident $instruction:ident;)*) => { family! { |vm, pc, frame, bump| $($name => allocate!(
        vm, pc, frame, bump; $instruction { constructor, fields }, 0, Constructor, Header::low_for(Kind::Constructor, 0)
    );)* } };
}

constructors! {
    construct1 Construct1;
    construct2 Construct2;
    construct3 Construct3;
}

pub(crate) extern "C-unwind" fn construct_many<Rest: Run>(
    vm: &mut Machine<'_>,
    pc: Pc,
    frame: Frame,
    bump: Bump,
) -> Exit {
    allocate!(vm, pc, frame, bump; ConstructMany { constructor, fields }, 0, Constructor, {
        let raw = vm.store.program.raw_fields(constructor);
        Header::low_for(if raw == 0 { Kind::Constructor } else { Kind::MixedConstructor }, raw)
    })
}

macro_rules! closures {
    ($($name:ident $instruction:ident;)*) => { family! { |vm, pc, frame, bump| $($name => allocate!(
        vm, pc, frame, bump; $instruction { function, captures }, 0, Other,
        Header::low_for(Kind::Closure, (vm.store.program.arity(function) - captures.count()) as u32)
    );)* } };
}

closures! {
    closure1 Closure1;
    closure2 Closure2;
    closure_many ClosureMany;
}

macro_rules! thunks {
    ($($name:ident $instruction:ident;)*) => { family! { |vm, pc, frame, bump| $($name => allocate!(
        vm, pc, frame, bump; $instruction { function, captures }, 1, Cell, vm.store.search.fresh_thunk as u32
    );)* } };
}

thunks! {
    thunk1 Thunk1;
    thunk2 Thunk2;
    thunk3 Thunk3;
    thunk_many ThunkMany;
}

pub(crate) extern "C-unwind" fn box_float<Rest: Run>(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    let op::BoxFloat { dst, src, live, next } = op::BoxFloat::at(pc);
    let after = bump.after(1);
    if after > vm.store.heap.limit {
        return collect_and_retry(vm, pc, frame, bump, live, 1);
    }
    // SAFETY: the box ends within the limit of the nursery.
    let boxed = unsafe { bump.place(Header::new(Kind::Float, 0, 1, 0)) };
    boxed.set(0, frame.raw(src));
    frame.set(dst, boxed.tagged(Tag::Other));
    proceed::<Rest>(vm, next, frame, after)
}

family! { |vm, pc, frame, bump|
    free => leave(vm, frame, bump, |vm| vm.free_at(pc));
    hole => leave(vm, frame, bump, |vm| vm.hole_at(pc));
    fill => leave(vm, frame, bump, |vm| vm.fill_at(pc));
}
