//! A second stack for the caller's thread.
//!
//! A new thread would also get a new arena from glibc's allocator, which takes 128 MiB of address space to set up.
//! Without it, each allocation takes a page.

use corosensei::stack::{DefaultStack, Stack};
use std::io;
use std::ops::Range;

/// Runs `work` on a stack of `bytes`, whose addresses it is given, if `spare` bytes more are still to be had.
pub fn run_on_stack<T>(bytes: usize, spare: usize, work: impl FnOnce(Range<usize>) -> T) -> io::Result<T> {
    let stack = DefaultStack::new(bytes)?;
    DefaultStack::new(spare)?;
    let addresses = stack.limit().get()..stack.base().get();
    Ok(corosensei::on_stack(stack, || work(addresses)))
}
