//! Work stealing: threads that share one depth-first search.
//!
//! Each thread offers its oldest few right turns on a deque, and searches what lies below them with no scheduler. How many
//! it offers follows the time that a piece of work takes, so that pieces are neither too small to pay nor too large to share.

use super::path::Path;
use crate::host::Clock;
use crossbeam::deque::{Steal, Stealer, Worker};
use crossbeam::utils::Backoff;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

const SMALL_PIECE: Duration = Duration::from_micros(100);
const LARGE_PIECE: Duration = Duration::from_millis(2);

pub(crate) struct Team {
    stealers: Vec<Stealer<Path>>,
    /// The paths that have been offered or started, and are not finished.
    unfinished: AtomicUsize,
    clock: Clock,
}

/// One thread's part in a team.
pub(crate) struct Member<'team> {
    team: &'team Team,
    stop: &'team AtomicBool,
    deque: Worker<Path>,
    /// When it started the path that it has, if it has one.
    working_since: Option<Duration>,
    most_offered: usize,
}

impl Team {
    pub fn new(size: usize, clock: Clock) -> (Team, Vec<Worker<Path>>) {
        let deques: Vec<_> = (0..size).map(|_| Worker::new_lifo()).collect();
        (
            Team { stealers: deques.iter().map(Worker::stealer).collect(), unfinished: AtomicUsize::new(1), clock },
            deques,
        )
    }

    /// Exactly one member `has_root`.
    pub fn member<'team>(&'team self, deque: Worker<Path>, has_root: bool, stop: &'team AtomicBool) -> Member<'team> {
        Member { team: self, stop, deque, working_since: has_root.then(self.clock), most_offered: 12 }
    }
}

impl Member<'_> {
    pub(super) fn wants_more(&self) -> bool {
        self.deque.len() < self.most_offered
    }

    pub(super) fn offer(&self, path: Path) {
        self.team.unfinished.fetch_add(1, Ordering::Relaxed);
        self.deque.push(path);
    }

    fn finish(&mut self) {
        let Some(took) = self.working_since.take().map(|since| (self.team.clock)().saturating_sub(since)) else {
            return;
        };
        self.team.unfinished.fetch_sub(1, Ordering::AcqRel);
        if took < SMALL_PIECE {
            self.most_offered = (self.most_offered - 1).max(1);
        } else if took > LARGE_PIECE {
            self.most_offered += 1 + (took.as_micros() / LARGE_PIECE.as_micros()).ilog2() as usize;
        }
    }

    /// Waits for another path, unless all are finished or the run is over.
    pub(super) fn next(&mut self) -> Option<Path> {
        self.finish();
        let backoff = Backoff::new();
        while self.team.unfinished.load(Ordering::Acquire) > 0 && !self.stop.load(Ordering::Relaxed) {
            let stolen = || self.team.stealers.iter().map(Stealer::steal).collect::<Steal<Path>>().success();
            if let Some(path) = self.deque.pop().or_else(stolen) {
                self.working_since = Some((self.team.clock)());
                return Some(path);
            }
            if backoff.is_completed() { std::thread::sleep(SMALL_PIECE) } else { backoff.snooze() }
        }
        None
    }
}

/// A search with no choice at all ends without asking for another path.
impl Drop for Member<'_> {
    fn drop(&mut self) {
        self.finish();
    }
}
