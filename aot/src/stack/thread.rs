//! A thread with a large stack, where a thread cannot have a second one.

use std::ops::Range;
use std::{hint, io, panic, ptr, thread};

/// A thread cannot ask where its stack ends. Its guard lies within this many bytes of where it would by the size.
const GUARD_BYTES: usize = 1 << 20;

/// Runs `work` on a stack of `bytes`, whose addresses it is given, if `spare` bytes more are still to be had.
pub fn run_on_stack<T: Send>(bytes: usize, spare: usize, work: impl FnOnce(Range<usize>) -> T + Send) -> io::Result<T> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(bytes + spare)?;
    drop(hint::black_box(probe));
    thread::scope(|scope| {
        let builder = thread::Builder::new().name("compiler".into()).stack_size(bytes);
        let compiler = builder.spawn_scoped(scope, || {
            let first_local = 0u8;
            let top = ptr::from_ref(&first_local).addr();
            work(top.saturating_sub(bytes + GUARD_BYTES)..top)
        })?;
        Ok(compiler.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}
