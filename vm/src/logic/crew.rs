//! The threads that take over the large inner searches of an `IO` action, and what they are told of each.
//!
//! # Note [Workers only find answers]
//! The action runs once, on one machine. When one of its searches has run for a while, that machine posts a copy of the goal,
//! and from then on takes the answers from a board, in order. A worker that meets anything else, such as an error, an effect
//! or a choice outside the search, refuses its piece. The action's machine then starts the search again, and skips the answers
//! that it has had. So what a program does never depends on the workers.

use super::Mode;
use super::order::{Board, Delivery, Share};
use crate::memory::Parcel;
use parking_lot::{Condvar, Mutex};
use std::sync::Arc;

/// The steps between two reports of a worker take about a millisecond.
const STINT: u64 = 1 << 17;
/// A search is worth posting once it has run for this many stints.
const LEAST_STINTS: u64 = 8;

/// A search for the workers.
pub(crate) struct Task {
    pub goal: Parcel,
    pub mode: Mode,
    pub share: Share,
    pub board: Arc<Board>,
}

struct Posting {
    task: Option<Arc<Task>>,
    /// How many tasks there have been.
    count: u64,
    /// The steps that a search takes before it is posted. They double while that does not pay.
    threshold: u64,
    is_dismissed: bool,
}

pub(crate) struct Crew {
    posting: Mutex<Posting>,
    has_changed: Condvar,
    pub stint: u64,
}

impl Crew {
    /// Under stress even a small search is posted and taken apart.
    pub fn new(is_stressed: bool) -> Crew {
        let stint = if is_stressed { STINT >> 9 } else { STINT };
        let posting = Posting { task: None, count: 0, threshold: LEAST_STINTS * stint, is_dismissed: false };
        Crew { posting: Mutex::new(posting), has_changed: Condvar::new(), stint }
    }

    pub fn threshold(&self) -> u64 {
        self.posting.lock().threshold
    }

    /// Takes the workers off any earlier task.
    pub fn post(self: &Arc<Crew>, task: Task) -> Posted {
        let (board, mut posting) = (task.board.clone(), self.posting.lock());
        if let Some(earlier) = posting.task.replace(Arc::new(task)) {
            earlier.board.close();
        }
        posting.count += 1;
        self.has_changed.notify_all();
        Posted { crew: self.clone(), board, answers: Vec::new().into_iter(), taken: 0 }
    }

    /// Waits for a task that is newer than the `seen` ones, unless the run is over.
    pub fn next_task(&self, seen: &mut u64) -> Option<Arc<Task>> {
        let mut posting = self.posting.lock();
        while posting.count == *seen && !posting.is_dismissed {
            self.has_changed.wait(&mut posting);
        }
        *seen = posting.count;
        posting.task.clone()
    }

    pub fn dismiss(&self) {
        let mut posting = self.posting.lock();
        if let Some(task) = posting.task.take() {
            task.board.close();
        }
        posting.is_dismissed = true;
        self.has_changed.notify_all();
    }
}

/// A search that the workers have, as the action's machine sees it.
pub(crate) struct Posted {
    crew: Arc<Crew>,
    board: Arc<Board>,
    answers: std::vec::IntoIter<Parcel>,
    /// How many answers have been taken.
    pub taken: i64,
}

impl Posted {
    /// The next answer, or why there is none.
    pub fn next(&mut self) -> Result<Parcel, Delivery> {
        loop {
            if let Some(answer) = self.answers.next() {
                self.taken += 1;
                return Ok(answer);
            }
            match self.board.ask() {
                Delivery::Answers(answers) => self.answers = answers.into_iter(),
                other => return Err(other),
            }
        }
    }

    /// Takes the workers off it, and gives their steps.
    pub fn withdraw(self) -> u64 {
        self.board.close()
    }
}

impl Drop for Posted {
    fn drop(&mut self) {
        let (steps, mut posting) = (self.board.close(), self.crew.posting.lock());
        let has_paid = steps / 8 >= posting.threshold;
        posting.threshold = if has_paid { LEAST_STINTS * self.crew.stint } else { posting.threshold.saturating_mul(2) };
    }
}

/// What the action's machine keeps of a search that it may post.
#[derive(Default)]
pub(crate) struct Candidate {
    /// Its steps under a choice point, and those that it must take besides the crew's threshold before it is posted.
    pub steps: u64,
    pub delay: u64,
    /// It has done something that must not happen twice.
    pub has_effects: bool,
    pub posted: Option<Posted>,
}
