//! The stack that the compiler runs on, since every stage recurses over the program.

cfg_select! {
    // The targets that `corosensei` supports. `Cargo.toml` has the same list.
    any(
        all(windows, any(target_arch = "x86", target_arch = "x86_64")),
        all(unix, any(
            target_arch = "x86",
            target_arch = "x86_64",
            target_arch = "aarch64",
            target_arch = "riscv32",
            target_arch = "riscv64",
            target_arch = "loongarch64",
            all(target_arch = "arm", not(target_vendor = "apple")),
            all(target_arch = "powerpc64", target_abi = "elfv2"),
        )),
    ) => {
        mod kept;
        mod second_stack;
        use second_stack::run_on_stack;
    }
    target_family = "wasm" => {
        mod callers_stack;
        mod kept;
        use callers_stack::run_on_stack;
    }
    _ => {
        mod kept_by_thread;
        mod thread;
        use kept_by_thread as kept;
        use thread::run_on_stack;
    }
}

pub use kept::Kept;

pub use kept::Movable;
use std::cell::Cell;
use std::ops::Range;
use tadka_front::{Diagnostic, Room};

/// What to tell the user after a fault at an address in [`stack_in_use`].
///
/// The front end limits the depth of what it reads, but optimizing can make a program deeper. A stack that runs over
/// cannot be unwound, so the process must end.
pub const STACK_OVERFLOW: &str = "error: the program is too deep for the stack that the compiler could reserve\n  \
    = help: divide its longest definitions, use `-O0`, or let the process have more memory\n";

/// The heap that must still fit beside a stack is three times its size, but no more than this.
const MOST_SPARE_BYTES: usize = 256 << 20;

thread_local! {
    static IN_USE: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// The addresses of the stack on which this thread is compiling, with its guard page, or else an empty range.
///
/// Only the guard page can fault. A signal handler may call this to tell an overflow from any other fault.
pub fn stack_in_use() -> Range<usize> {
    let (start, end) = IN_USE.get();
    start..end
}

/// While this lives, [`stack_in_use`] gives its addresses.
struct InUse;

impl InUse {
    fn new(addresses: Range<usize>) -> InUse {
        IN_USE.set((addresses.start, addresses.end));
        InUse
    }
}

impl Drop for InUse {
    fn drop(&mut self) {
        IN_USE.set((0, 0));
    }
}

/// Runs `work` on the largest stack that the limits of the process allow.
pub fn on_large_stack<T: Movable>(
    work: impl FnOnce(Room) -> Result<T, Vec<Diagnostic>> + Movable,
) -> Result<T, Vec<Diagnostic>> {
    let (mut work, mut room) = (Some(work), Room::MOST);
    loop {
        let spare = if room == Room::LEAST { 0 } else { MOST_SPARE_BYTES.min(room.bytes().saturating_mul(3)) };
        let outcome = run_on_stack(room.bytes(), spare, |addresses| {
            let _in_use = InUse::new(addresses);
            work.take().expect("the loop ends once the work has run")(room)
        });
        match (outcome, room.halved()) {
            (Ok(result), _) => return result,
            (Err(_), Some(less)) => room = less,
            (Err(cause), None) => {
                let message = format!("cannot reserve {} MiB for the compiler's stack: {cause}", room.bytes() >> 20);
                return Err(vec![Diagnostic::plain(&message)]);
            }
        }
    }
}
