//! Choice and logic variables: cells with their notes and stamps, choice points, threads, inner searches and search orders.

mod buffers;
mod cell;
mod crew;
mod export;
mod meter;
mod network;
mod normal;
mod notes;
pub(crate) mod order;
mod outside;
mod packing;
mod pieces;
mod queues;
mod references;
mod search;
mod searches;
mod stamps;
mod switching;
mod threads;
mod thunks;

pub(crate) use buffers::Buffer;
pub(crate) use cell::{CellState, Unfinished};
pub(crate) use crew::{Candidate, Crew, Task};
pub(crate) use meter::{Allowance, Meter, SLICE};
pub(crate) use network::{Network, Unknown};
#[cfg(native_tier)]
pub(crate) use normal::MarkRow;
pub(crate) use normal::{Form, Visit};
pub(crate) use notes::Chain;
pub use order::Strategy;
pub(crate) use outside::Outside;
pub(crate) use packing::Packer;
pub(crate) use queues::Waiters;
pub(crate) use search::{Alternative, Search};
pub(crate) use searches::{CONSTANTS, MAIN, Mode, Next, Searches, handle};
pub(crate) use stamps::{Level, Stamp, Stamps};
pub(crate) use switching::{Request, WORDS_PER_SEARCH};

use crate::memory::{Foundation, Heap, OutOfMemory, Program, Roots, Value};
use order::Scheduler;

/// The objects of a run, and the searches that say which of their notes hold.
#[repr(C)]
pub(crate) struct Store<'run> {
    /// The search that is running.
    pub search: Search,
    pub heap: Heap,
    pub program: Program<'run>,
    /// The constants, then the cached thunk of each function, then what primitives keep.
    pub roots: Roots,
    pub searches: Searches<'run>,
    /// Results and bindings that hold only while some choice point stands.
    pub conditional_writes: u64,
    pub marks: normal::Marks,
    /// How many times a thread has started to wait. It orders the queue of ready threads.
    waits: i64,
    frozen_pieces: pieces::FrozenPieces,
}

impl<'run> Store<'run> {
    pub fn new(
        Foundation { program, roots, heap }: Foundation<'run>,
        scheduler: Option<Box<Scheduler<'run>>>,
    ) -> Result<Store<'run>, OutOfMemory> {
        let page_source = heap.page_source;
        let main = Search::new(MAIN, program.largest_frame, page_source)?;
        Ok(Store {
            search: Search { is_scheduled: scheduler.is_some(), ..main },
            heap,
            roots,
            program,
            searches: Searches::new(scheduler, page_source)?,
            conditional_writes: 0,
            marks: normal::Marks::new(),
            waits: 0,
            frozen_pieces: Default::default(),
        })
    }

    /// Freezes the stack under a new choice point.
    #[inline(always)]
    pub fn push_point(&mut self, alternative: Alternative, held: Value) {
        self.search.push_point(alternative, held);
        if self.search.stamps.are_running_out() {
            self.heap.request_collection();
        }
    }

    /// The choice points so far, of the running search, of those around it and of those that have ended.
    pub fn choice_points(&self) -> u64 {
        self.searches.choice_points(false) + self.search.stamps.pushed()
    }
}
