//! The caller's own stack, on WebAssembly, which has no other.
//!
//! The engine chooses how deep calls may go, and does not tell. Going deeper is a trap, which the module's host can
//! catch. So no limit of the compiler is lowered, and a program that fits is compiled as on any other system.

use std::io;
use std::ops::Range;

/// Runs `work`. The stack has no guard page, so `work` is given no addresses.
pub fn run_on_stack<T>(_bytes: usize, _spare: usize, work: impl FnOnce(Range<usize>) -> T) -> io::Result<T> {
    Ok(work(0..0))
}
