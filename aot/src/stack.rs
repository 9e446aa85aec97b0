//! The stack that the compiler runs on, since every stage recurses over the program.
//!
//! It is a second stack for the caller's thread. A new thread would also get a new arena from glibc's allocator, which
//! takes 128 MiB of address space to set up. Without it, each allocation takes a page.

use corosensei::stack::DefaultStack;
use tadka_front::{Diagnostic, Room};

/// The heap that must still fit beside a stack is three times its size, but no more than this.
const MOST_SPARE_BYTES: usize = 256 << 20;

/// Runs `work` on the largest stack that the limits of the process allow.
pub fn on_large_stack<T>(work: impl FnOnce(Room) -> Result<T, Vec<Diagnostic>>) -> Result<T, Vec<Diagnostic>> {
    let mut room = Room::MOST;
    loop {
        let spare = if room == Room::LEAST { 0 } else { MOST_SPARE_BYTES.min(3 * room.bytes()) };
        match (DefaultStack::new(room.bytes()).and_then(|stack| DefaultStack::new(spare).map(|_| stack)), room.halved())
        {
            (Ok(stack), _) => {
                #[cfg(unix)]
                let _watch = crate::overflow::Watch::new(&stack);
                return corosensei::on_stack(stack, || work(room));
            }
            (Err(_), Some(less)) => room = less,
            (Err(cause), None) => {
                let message = format!("cannot reserve {} MiB for the compiler's stack: {cause}", room.bytes() >> 20);
                return Err(vec![Diagnostic::plain(&message)]);
            }
        }
    }
}
