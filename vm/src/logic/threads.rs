//! Threads: they take turns on one stack, and move to the heap when they wait.
//!
//! A thread's frames lie above a caller frame, which holds what the thread interrupted. A waiting thread's frames never
//! change, so each branch can wake it.

use super::queues::{Ready, Waiters};
use super::{Chain, Store};
use crate::memory::{Kind, Object, Thread, Value};

impl Store<'_> {
    /// The threads that wait for an unfinished cell.
    #[inline(always)]
    pub(super) fn waiters(&mut self, cell: Object) -> Waiters {
        if cell.header().is(Kind::Done) || Chain::of(cell).boxed().is_none() {
            return Waiters::NONE;
        }
        Chain::of(cell).alive(&mut self.search.stamps).content(Kind::WaitersNote).map_or(Waiters::NONE, Waiters)
    }

    /// Moves the running thread to the heap until the cell is bound or finished, or for ever if there is no cell.
    pub fn suspend_thread(&mut self, cell: Option<Object>) {
        self.waits += 1;
        let thread = self.save_thread(cell.map_or(Value::UNIT, Object::as_cell));
        if let Some(cell) = cell {
            self.add_waiters(cell, Waiters(thread.value()));
        }
    }

    /// Lets these threads wait for an unfinished cell, after those that do already.
    pub fn add_waiters(&mut self, cell: Object, later: Waiters) {
        let earlier = self.waiters(cell);
        let waiters = match earlier.linked() {
            Some((link, threads)) => {
                self.searches.running().network.iter_mut().for_each(|network| network.is_awaited = true);
                Waiters::with_link(link, threads.then(later, &mut self.heap), &mut self.heap)
            }
            None => earlier.then(later, &mut self.heap),
        };
        self.set_waiters(cell, waiters);
    }

    #[inline(always)]
    pub(super) fn set_waiters(&mut self, cell: Object, waiters: Waiters) {
        self.write_note(cell, Kind::WaitersNote, waiters.0, self.search.stamps.level());
    }

    #[cold]
    pub(super) fn make_ready(&mut self, waiters: Waiters) {
        self.search.ready = Ready(self.search.ready).with(waiters, &mut self.heap).0;
    }

    /// Takes the ready thread that has waited longest.
    pub fn take_ready(&mut self) -> Option<Thread> {
        let (thread, others) = Ready(self.search.ready).split(&mut self.heap)?;
        self.search.ready = others.0;
        Some(thread)
    }
}
