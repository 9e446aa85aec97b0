//! The interpreter. Its dispatch is threaded: each handler ends by jumping to the next through a table.
//!
//! The hot state travels in argument registers. Where the build cannot be trusted to turn the calls into jumps (see
//! `build.rs`), each handler stores the state and returns to a loop instead.

mod handlers;
mod slow_paths;

use crate::machine::{Exit, Handler, Machine};
use crate::memory::{Bump, Frame, Pc, SystemFrame, UNVERIFIED_OPCODE};
use tadka_format::Opcode;

/// A run of instructions that is known when Tadka is built.
pub(crate) trait Run {
    /// Carries out the whole run. `None` for the empty one, `()`.
    const HANDLER: Option<Handler>;
}

impl Run for () {
    const HANDLER: Option<Handler> = None;
}

macro_rules! runs {
    ($($(#[doc = $doc:literal])* $code:literal $name:ident $handler:ident $form:ident { $($operands:tt)* }
        since $since:literal;)*) => {
        /// For each instruction, the run that starts with it.
        mod starting {
            $(
                pub struct $name<Rest>(Rest);

                impl<Rest: super::Run> super::Run for $name<Rest> {
                    const HANDLER: Option<super::Handler> = Some(super::handlers::$handler::<Rest>);
                }
            )*
        }
    };
}

tadka_format::with_instructions!(runs);

macro_rules! run {
    () => { () };
    ($first:ident $($rest:ident)*) => { starting::$first<run!($($rest)*)> };
}

macro_rules! plain_handlers {
    ($($(#[doc = $doc:literal])* $code:literal $name:ident $handler:ident $form:ident { $($operands:tt)* }
        since $since:literal;)*) => {
        [$(($code, <run!($name)>::HANDLER.unwrap())),*]
    };
}

macro_rules! fused_handlers {
    ($($code:literal [$($part:ident)+] since $since:literal;)*) => {
        [$(($code, <run!($($part)+)>::HANDLER.unwrap())),*]
    };
}

// It comes after the macros, which it uses for a table of its own.
#[cfg(feature = "profile")]
mod profiling;
#[cfg(feature = "profile")]
pub(crate) use profiling::profiling_handlers;

const fn fill(table: &mut [Handler; 256], mut rows: &[(usize, Handler)]) {
    while let [(opcode, handler), rest @ ..] = rows {
        (table[*opcode], rows) = (*handler, rest);
    }
}

static HANDLERS: [Handler; 256] = {
    let mut table: [Handler; 256] = [halt; 256];
    fill(&mut table, &tadka_format::with_instructions!(plain_handlers));
    fill(&mut table, &tadka_format::with_fused_instructions!(fused_handlers));
    table[SystemFrame::Update.opcode() as usize] = handlers::update;
    table[SystemFrame::Barrier.opcode() as usize] = handlers::barrier;
    table[SystemFrame::Apply.opcode() as usize] = handlers::apply_waiting;
    table[UNVERIFIED_OPCODE as usize] = handlers::unverified;
    #[cfg(native_tier)]
    {
        table[crate::memory::NATIVE_OPCODE as usize] = handlers::native;
    }
    let mut opcode = SystemFrame::Caller.opcode();
    while opcode < SystemFrame::Bottom.opcode() {
        table[opcode as usize] = handlers::system_frame;
        opcode += 1;
    }
    table
};

/// The handler for each opcode.
pub(crate) fn handlers(counting: bool) -> [Handler; 256] {
    let mut table = HANDLERS;
    if counting {
        table[..usize::from(SystemFrame::Update.opcode())].fill(handlers::count);
        table[Opcode::Primitive as usize] = handlers::count_primitive;
        for opcode in [Opcode::IfEqual, Opcode::IfUnequal, Opcode::IfLess, Opcode::IfAtMost] {
            table[opcode as usize] = handlers::count_comparison;
        }
    }
    table
}

extern "C-unwind" fn halt(vm: &mut Machine<'_>, _: Pc, frame: Frame, bump: Bump) -> Exit {
    (vm.store.search.stack.top, vm.store.heap.nursery.next) = (frame, bump);
    // If every handler were known to give the same result, the optimizer would drop it, and lose the jumps.
    if vm.halt.is_some() { Exit::Halted } else { Exit::Continue }
}

/// Goes on at `pc`. It must be the last thing that a handler does.
#[inline(always)]
fn dispatch(vm: &mut Machine<'_>, pc: Pc, frame: Frame, bump: Bump) -> Exit {
    // Where a panic aborts, Rust guards each call of a handler against unwinding, which keeps it from being a jump.
    #[cfg(all(sibling_calls, any(panic = "unwind", target_family = "wasm")))]
    return vm.tiers.handlers[usize::from(pc.opcode())](vm, pc, frame, bump);
    #[cfg(not(all(sibling_calls, any(panic = "unwind", target_family = "wasm"))))]
    {
        (vm.tiers.next_pc, vm.store.search.stack.top, vm.store.heap.nursery.next) = (pc, frame, bump);
        Exit::Continue
    }
}

/// Goes on at the next instruction, which the verifier has found to start `Rest` unless that is empty.
#[inline(always)]
fn proceed<Rest: Run>(vm: &mut Machine<'_>, next: Pc, frame: Frame, bump: Bump) -> Exit {
    match Rest::HANDLER {
        Some(handler) => handler(vm, next, frame, bump),
        None => dispatch(vm, next, frame, bump),
    }
}

/// Hands the state to the machine for a step that no handler takes itself, and goes on where that says.
///
/// `step` must do no more than call one function that is never inlined, with words, or the jump after it is lost.
#[inline(always)]
fn leave<'run>(vm: &mut Machine<'run>, top: Frame, bump: Bump, step: impl FnOnce(&mut Machine<'run>) -> Pc) -> Exit {
    (vm.store.search.stack.top, vm.store.heap.nursery.next) = (top, bump);
    let pc = step(vm);
    dispatch(vm, pc, vm.store.search.stack.top, vm.store.heap.nursery.next)
}
