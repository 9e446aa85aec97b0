//! What the `tadka` command does to its whole process: it catches signals, sends buffered output from a second thread, and ends
//! in order when memory runs out. A program that embeds the machine uses none of this.

use super::platform::{self, Blocking, Signals};
use super::small_blocks::{self, Size};
use super::writer::Buffer;
use parking_lot::Mutex;
use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::io::{self, Write};
use std::ops::Range;
use std::sync::{Arc, OnceLock, Weak};
use std::time::{Duration, Instant};

cfg_select! {
    // Its own allocator unmaps a large block as soon as that is freed, which doubles the time of long arithmetic.
    target_env = "musl" => { use dlmalloc::GlobalDlmalloc as LargeBlocks; }
    _ => { use std::alloc::System as LargeBlocks; }
}

pub use super::memory::spare_address_space;
pub use super::platform::flag_interrupt;

/// How long text may stay in a buffer.
const FLUSH_INTERVAL: Duration = Duration::from_millis(100);
/// How long a process that must end waits for a slow reader of its output.
const PATIENCE: Duration = Duration::from_secs(1);
const WATCHER_STACK_BYTES: usize = 128 * 1024;
const EXIT_AT_LIMIT: i32 = 4;

static BUFFERS: Mutex<Vec<Weak<Buffer>>> = Mutex::new(Vec::new());
/// Set by [`watch_output`].
static ENDS_ON_INTERRUPT: OnceLock<bool> = OnceLock::new();
static SIGNALS: OnceLock<Option<Signals>> = OnceLock::new();
/// Held while the process ends, and while it must not.
static ENDING: Mutex<()> = Mutex::new(());

/// From now on, output is sent soon even while the program computes, and before the process dies of `SIGTERM`, `SIGHUP` or, if it
/// `ends_on_interrupt`, `SIGINT`. Where no thread can be started, signals keep their usual effect.
pub fn watch_output(ends_on_interrupt: bool) {
    ENDS_ON_INTERRUPT.get_or_init(|| ends_on_interrupt);
}

/// The run may take long from here on. A short one has nothing to lose, and does not pay for a thread.
#[inline]
pub(super) fn expect_delay() {
    let Some(&ends_on_interrupt) = ENDS_ON_INTERRUPT.get() else { return };
    SIGNALS.get_or_init(|| {
        std::thread::Builder::new().stack_size(WATCHER_STACK_BYTES).spawn(watch).ok()?;
        Signals::catch(ends_on_interrupt).ok()
    });
}

fn watch() {
    let Some(signals) = SIGNALS.wait() else { return };
    loop {
        signals.wait(FLUSH_INTERVAL);
        obey_signal();
        send_output(Duration::ZERO);
    }
}

/// Puts a buffer in the care of [`watch_output`], if that has been called.
#[inline]
pub(super) fn watch_buffer(buffer: &Arc<Buffer>) {
    if ENDS_ON_INTERRUPT.get().is_some() {
        let mut buffers = BUFFERS.lock();
        buffers.retain(|buffer| buffer.strong_count() > 0);
        buffers.push(Arc::downgrade(buffer));
    }
}

/// One pipe that is full must not keep the text of the others back, so all get a turn before any is waited for.
fn send_output(patience: Duration) {
    let start = Instant::now();
    let Some(buffers) = BUFFERS.try_lock_until(start + patience) else { return };
    for deadline in [start, start + patience] {
        buffers.iter().filter_map(Weak::upgrade).for_each(|buffer| buffer.send_by(deadline));
    }
}

/// If a signal has been caught, sends the output and dies of that signal.
pub fn obey_signal() {
    if let Some(signal) = SIGNALS.get().and_then(|signals| signals.as_ref()?.caught()) {
        let _ending = ENDING.lock();
        send_output(PATIENCE);
        Signals::die_of(signal);
    }
}

/// Does work that neither a signal nor the clock may cut short.
pub(super) fn without_ending<T>(work: impl FnOnce() -> T) -> T {
    let _ending = ENDING.lock();
    work()
}

/// Ends the process from outside the machine, with this line after its output.
pub fn end_at_limit(line: &str) -> ! {
    // The thread that has run out of memory may be the one that holds the lock.
    let _ending = if IS_OUT_OF_MEMORY.get() { ENDING.try_lock_for(PATIENCE) } else { Some(ENDING.lock()) };
    send_output(PATIENCE);
    let _ = Blocking(io::stderr()).write_all(line.as_bytes());
    std::process::exit(EXIT_AT_LIMIT)
}

/// From now on, running over the end of a stack of the caller's own ends the process with this message and exit code.
/// `stack` gives its addresses on the thread that asks, with its guard page, and is called in a signal handler.
pub fn exit_on_overflow(stack: fn() -> Range<usize>, message: &'static str, code: i32) {
    platform::exit_on_overflow(stack, message, code);
}

thread_local! {
    static IS_OUT_OF_MEMORY: Cell<bool> = const { Cell::new(false) };
}

/// The system's allocator, behind free lists for small blocks. Where there is no more memory, the process ends as at any other limit, and does not abort.
pub struct Allocator;

#[inline(always)]
fn or_end(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        run_out_of_memory();
    }
    block
}

#[cold]
fn run_out_of_memory() -> ! {
    const LINE: &str = "error: the memory has reached its limit\n";
    if !IS_OUT_OF_MEMORY.replace(true) {
        end_at_limit(LINE);
    }
    // Waiting for a lock can itself need memory.
    let _ = io::stderr().write_all(LINE.as_bytes());
    std::process::exit(EXIT_AT_LIMIT)
}

// SAFETY: a layout decides for good whether its block is a small one or the system's, and each of those fits the layout.
// Where there is no block, the process ends without unwinding.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_end(match Size::of(layout) {
            Some(size) => small_blocks::take(size),
            // SAFETY: the caller keeps the same contract.
            None => unsafe { LargeBlocks.alloc(layout) },
        })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`, which gives a block of the layout's size.
        unsafe {
            if Size::of(layout).is_none() {
                return or_end(LargeBlocks.alloc_zeroed(layout));
            }
            let block = self.alloc(layout);
            block.write_bytes(0, layout.size());
            block
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller has promised that the new layout is valid, and that the block has the old one.
        unsafe {
            let resized = Layout::from_size_align_unchecked(size, layout.align());
            if Size::of(layout).or(Size::of(resized)).is_none() {
                return or_end(LargeBlocks.realloc(block, layout, size));
            }
            let moved = self.alloc(resized);
            moved.copy_from_nonoverlapping(block, layout.size().min(size));
            self.dealloc(block, layout);
            moved
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block came from `alloc` with this layout, and the caller has given it up.
        unsafe {
            match Size::of(layout) {
                Some(size) => small_blocks::give_back(block, size),
                None => LargeBlocks.dealloc(block, layout),
            }
        }
    }
}
