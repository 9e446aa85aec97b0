//! Free lists for the small blocks of Rust's heap, of which the compiler makes and drops tens of millions.
//!
//! Blocks have no header, and lie on huge pages, which makes the optimizer a tenth faster than on the system's allocator.
//! The allocators that do as well are written in C, and Tadka builds for each system with Rust alone.
//!
//! Each thread has a list for each size. A list that has grown by a *batch* is set aside, and the one before it goes to a depot
//! that all threads draw on. So a thread that only frees holds two batches of a size at most. No memory goes back to the system.

use crossbeam::utils::Backoff;
use memmap2::MmapMut;
use std::alloc::Layout;
use std::cell::{Cell, UnsafeCell};
use std::mem::ManuallyDrop;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, Ordering};

const LARGEST: usize = 512;
const STEP: usize = 8;
const SIZES: usize = LARGEST / STEP + 1;
const MOST_ALIGNMENT: usize = 16;
const BATCH_BYTES: usize = 2048;
/// Each chunk that batches are cut from is as large as all before it, within these bounds.
const FIRST_CHUNK: usize = 64 << 10;
const LARGEST_CHUNK: usize = 8 << 20;

/// A block that is on a list.
struct Free {
    next: *mut Free,
    /// In the first block of a list in the depot, the next such list.
    next_list: *mut Free,
}

/// The size of a small block. It is a multiple of the block's alignment, and has room for a [`Free`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Size(usize);

impl Size {
    #[inline(always)]
    pub fn of(layout: Layout) -> Option<Size> {
        let is_small = layout.size() <= LARGEST && layout.align() <= MOST_ALIGNMENT;
        is_small.then(|| {
            let spare_bits = (layout.align() - 1) | (STEP - 1);
            Size((layout.size().max(size_of::<Free>()) + spare_bits) & !spare_bits)
        })
    }

    fn index(self) -> usize {
        self.0 / STEP
    }

    fn blocks_in_batch(self) -> usize {
        BATCH_BYTES / self.0
    }
}

struct List {
    first: Cell<*mut Free>,
    /// How many more blocks it takes before it is set aside.
    room: Cell<usize>,
    set_aside: Cell<*mut Free>,
}

/// Gives the lists of a thread to the depot when the thread ends.
struct Bequest;

thread_local! {
    static LISTS: [List; SIZES] = const {
        [const { List { first: Cell::new(null_mut()), room: Cell::new(0), set_aside: Cell::new(null_mut()) } }; SIZES]
    };
    static BEQUEST: Bequest = const { Bequest };
}

impl Drop for Bequest {
    fn drop(&mut self) {
        for size in (0..=LARGEST).step_by(STEP).map(Size) {
            with_list(size, |list| {
                with_depot(|depot| [&list.first, &list.set_aside].map(|it| depot.put(size, it.replace(null_mut()))))
            });
        }
    }
}

#[inline(always)]
fn with_list<T>(size: Size, work: impl FnOnce(&List) -> T) -> T {
    LISTS.with(|lists| work(&lists[size.index()]))
}

/// A block, or null if the system has no more memory.
#[inline(always)]
pub fn take(size: Size) -> *mut u8 {
    with_list(size, |list| {
        let mut block = list.first.get();
        if block.is_null() {
            block = refill(list, size);
        }
        // SAFETY: a block on a list holds a `Free`, and belongs to that list alone.
        list.first.set(unsafe { block.as_ref() }.map_or(null_mut(), |free| free.next));
        list.room.set(list.room.get() + 1);
        block.cast()
    })
}

/// # Safety
/// The block must have come from [`take`] with this size, and must not be used again.
#[inline(always)]
pub unsafe fn give_back(block: *mut u8, size: Size) {
    with_list(size, |list| {
        if list.room.get() == 0 {
            set_aside(list, size);
        }
        let block = block.cast::<Free>();
        // SAFETY: the caller has given the block up, and every size has room for a `Free`.
        unsafe { (*block).next = list.first.replace(block) };
        list.room.set(list.room.get() - 1);
    });
}

#[cold]
fn refill(list: &List, size: Size) -> *mut Free {
    _ = BEQUEST.try_with(|_| ());
    list.room.set(0);
    let set_aside = list.set_aside.replace(null_mut());
    if set_aside.is_null() { with_depot(|depot| depot.get(size)) } else { set_aside }
}

#[cold]
fn set_aside(list: &List, size: Size) {
    _ = BEQUEST.try_with(|_| ());
    list.room.set(size.blocks_in_batch());
    let older = list.set_aside.replace(list.first.replace(null_mut()));
    with_depot(|depot| depot.put(size, older));
}

struct Depot {
    lists: [*mut Free; SIZES],
    /// The part of the newest chunk that has not been cut into batches.
    uncut: *mut u8,
    uncut_bytes: usize,
    chunk_bytes: usize,
}

/// It spins, since other locks may allocate.
struct Locked(AtomicBool, UnsafeCell<Depot>);

// SAFETY: only `with_depot` reaches the depot, under the lock, and its blocks belong to no thread.
unsafe impl Sync for Locked {}

fn with_depot<T>(work: impl FnOnce(&mut Depot) -> T) -> T {
    static DEPOT: Locked = Locked(
        AtomicBool::new(false),
        UnsafeCell::new(Depot { lists: [null_mut(); SIZES], uncut: null_mut(), uncut_bytes: 0, chunk_bytes: 0 }),
    );
    let (Locked(is_taken, depot), backoff) = (&DEPOT, Backoff::new());
    while is_taken.swap(true, Ordering::Acquire) {
        backoff.snooze();
    }
    // SAFETY: this thread has the lock.
    let result = work(unsafe { &mut *depot.get() });
    is_taken.store(false, Ordering::Release);
    result
}

impl Depot {
    fn put(&mut self, size: Size, list: *mut Free) {
        if !list.is_null() {
            // SAFETY: the list has been taken from its thread, and its first block has room for a `Free`.
            unsafe { (*list).next_list = std::mem::replace(&mut self.lists[size.index()], list) };
        }
    }

    fn get(&mut self, size: Size) -> *mut Free {
        let list = self.lists[size.index()];
        if list.is_null() {
            return self.cut_batch(size);
        }
        // SAFETY: `put` has written the field.
        self.lists[size.index()] = unsafe { (*list).next_list };
        list
    }

    fn cut_batch(&mut self, size: Size) -> *mut Free {
        if self.uncut_bytes == 0 && self.add_chunk().is_none() {
            return null_mut();
        }
        let start = self.uncut;
        (self.uncut, self.uncut_bytes) = (start.wrapping_add(BATCH_BYTES), self.uncut_bytes - BATCH_BYTES);
        (0..size.blocks_in_batch()).rfold(null_mut(), |next, position| {
            let block = start.wrapping_add(position * size.0).cast::<Free>();
            // SAFETY: the block lies inside the batch, which nothing else uses, at a multiple of its alignment.
            unsafe { block.write(Free { next, next_list: null_mut() }) };
            block
        })
    }

    fn add_chunk(&mut self) -> Option<()> {
        let bytes = self.chunk_bytes.clamp(FIRST_CHUNK, LARGEST_CHUNK);
        let mut chunk = ManuallyDrop::new(MmapMut::map_anon(bytes).ok()?);
        #[cfg(target_os = "linux")]
        if bytes == LARGEST_CHUNK {
            _ = chunk.advise(memmap2::Advice::HugePage);
        }
        (self.uncut, self.uncut_bytes, self.chunk_bytes) = (chunk.as_mut_ptr(), bytes, self.chunk_bytes + bytes);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;
    use std::{slice, thread};

    /// The size of the blocks that go between threads. No other test uses it, since all share the depot.
    const PASSED_ON: usize = 200;

    #[test]
    fn blocks_are_aligned_and_apart() {
        let layouts = (1..=LARGEST).flat_map(|size| [1, 8, 16].map(|to| Layout::from_size_align(size, to).unwrap()));
        let layouts = layouts.filter(|&layout| Size::of(layout) != Some(Size(PASSED_ON)));
        for _ in 0..3 {
            let blocks = Vec::from_iter(layouts.clone().zip((0..=u8::MAX).cycle()).map(|(layout, mark)| {
                let block = take(Size::of(layout).unwrap());
                assert!(block.addr().is_multiple_of(layout.align()));
                // SAFETY: the block has this size.
                unsafe { block.write_bytes(mark, layout.size()) };
                (block, layout, mark)
            }));
            for (block, layout, mark) in blocks {
                // SAFETY: the block has been filled, and is not used again.
                unsafe {
                    assert!(slice::from_raw_parts(block, layout.size()).iter().all(|&byte| byte == mark));
                    give_back(block, Size::of(layout).unwrap());
                }
            }
        }
    }

    #[test]
    fn blocks_that_other_threads_free_are_used_again() {
        let (size, mut seen) = (Size(PASSED_ON), BTreeSet::new());
        for _ in 0..100 {
            let blocks = Vec::from_iter((0..1000).map(|_| take(size).expose_provenance()));
            seen.extend(blocks.iter().copied());
            // SAFETY: each block came from `take`, and is not used again.
            let free = move |address| unsafe { give_back(std::ptr::with_exposed_provenance_mut(address), size) };
            thread::spawn(move || blocks.into_iter().for_each(free)).join().unwrap();
        }
        assert!(seen.len() <= 1000 + 2 * size.blocks_in_batch(), "{} blocks", seen.len());
    }
}
