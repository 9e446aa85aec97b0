//! The caller's own stack, on WebAssembly, which has no other.
//!
//! Its size is fixed when the program is linked. It is taken to be the least that the compiler needs.

use std::io;
use std::ops::Range;
use tadka_front::Room;

/// Runs `work` if `bytes` is no more than that. The stack has no guard page, so `work` is given no addresses.
pub fn run_on_stack<T>(bytes: usize, _spare: usize, work: impl FnOnce(Range<usize>) -> T) -> io::Result<T> {
    if bytes > Room::LEAST.bytes() {
        return Err(io::ErrorKind::OutOfMemory.into());
    }
    Ok(work(0..0))
}
