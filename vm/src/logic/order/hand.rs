//! One worker's part in a search that a [`Board`] keeps in order.
//!
//! A worker takes turns near the top of its piece, and below a *cutoff* searches with no scheduler. The cutoff counts left
//! turns, since the alternatives of one choice hang from a chain of right ones. It falls while turns are much of the work, and
//! rises where a subtree below it proves large. Now and then the worker offers the turns that it has not taken and takes the
//! first open piece, so that all work where the next answer is to be found.

use super::Decision;
use super::board::{Board, Effort, Report};
use super::path::{Path, Share};
use crate::memory::Parcel;
use std::sync::Arc;

/// What a turn costs, in steps.
const TURN: u64 = 50;
/// The cutoff falls if this many choices in a row have fewer steps each.
const EPOCH: u64 = 128;
const LEAST_STEPS_PER_CHOICE: u64 = 12 * TURN;
const FIRST_CUTOFF: usize = 48;
/// A subtree below the cutoff is large once it has taken the steps of this many stints.
const LARGE: u64 = 4;

/// What a worker does after a poll.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    GoOn,
    /// It leaves the present branch, which the scheduler has put aside.
    Abandon,
    Leave,
}

/// A search below the cutoff that can still be dropped, since its answers have not been reported.
#[derive(Clone, Copy)]
struct Subtree {
    since: u64,
    earlier_answers: usize,
}

#[derive(Default)]
struct Epoch {
    since: u64,
    choices: u64,
    most_lefts: usize,
}

pub(crate) struct Hand {
    board: Arc<Board>,
    worker: usize,
    /// The steps between two reports.
    stint: u64,
    has_piece: bool,
    /// The right turns of its piece that it has not taken, newest last.
    stack: Vec<Path>,
    report: Report,
    reported_at: u64,
    counted: u64,
    /// Of all workers, at the last report.
    effort: Effort,
    is_closed: bool,
    cutoff: usize,
    epoch: Epoch,
    subtree: Option<Subtree>,
}

impl Hand {
    /// A worker that gets no piece now takes one at the first choice, so all do the work before that at the same time.
    pub fn new(board: Arc<Board>, worker: usize, stint: u64) -> Hand {
        Hand {
            has_piece: board.take_whole(worker),
            board,
            worker,
            stint,
            stack: Vec::new(),
            report: Report::default(),
            reported_at: 0,
            counted: 0,
            effort: Effort::default(),
            is_closed: false,
            cutoff: FIRST_CUTOFF,
            epoch: Epoch::default(),
            subtree: None,
        }
    }

    /// Counts the steps up to a turn, a poll or the end of a branch.
    pub(super) fn count(&mut self, steps: u64, is_replaying: bool) {
        let taken = steps.saturating_sub(std::mem::replace(&mut self.counted, steps));
        self.report.effort.steps += taken;
        if is_replaying {
            self.report.effort.replayed += taken + TURN;
        }
    }

    /// Decides at a choice that is met for the first time, and gives the path that it then is on.
    pub(super) fn decide(&mut self, here: &Path, share: Share) -> (Decision, Path) {
        if !self.has_piece || self.is_closed {
            return (Decision::Stop, Path::default());
        }
        let is_too_long = here.length() >= Share::LONGEST;
        if here.length() > 0 && share.has_all_of(here) && (here.lefts() >= self.cutoff || is_too_long) {
            let subtree = Subtree { since: self.counted, earlier_answers: self.report.answers.len() };
            self.subtree = (!is_too_long).then_some(subtree);
            return (Decision::Plain, Path::default());
        }
        self.count_choice(here.lefts());
        match (here.then(false, share), here.then(true, share)) {
            (Some(left), right) => {
                self.stack.extend(right);
                self.report_if_due(0);
                (Decision::Left, left)
            }
            (None, Some(right)) => (Decision::Right, right),
            (None, None) => (Decision::Stop, Path::default()),
        }
    }

    fn count_choice(&mut self, lefts: usize) {
        (self.epoch.choices, self.epoch.most_lefts) = (self.epoch.choices + 1, self.epoch.most_lefts.max(lefts));
        if self.epoch.choices == EPOCH {
            if self.counted - self.epoch.since < EPOCH * LEAST_STEPS_PER_CHOICE {
                self.cutoff = self.cutoff.min(self.epoch.most_lefts);
            }
            self.epoch = Epoch { since: self.counted, ..Epoch::default() };
        }
    }

    pub(super) fn keep(&mut self, answer: Parcel) {
        self.report.answers.push(answer);
    }

    /// The path to go to now that a branch has ended. It may have to wait for one.
    pub(super) fn next(&mut self) -> Option<Path> {
        if self.subtree.take().is_some_and(|subtree| self.counted - subtree.since > self.stint) {
            self.cutoff += 1;
        }
        if !self.stack.is_empty() {
            self.report_if_due(1);
        }
        if self.is_closed {
            return None;
        }
        self.stack.pop().or_else(|| {
            self.has_piece = true;
            self.board.exchange(self.worker, std::mem::take(&mut self.report))
        })
    }

    /// Reports after each stint, or if the board is bare and it has more turns than the `kept` that it needs itself.
    fn report_if_due(&mut self, kept: usize) {
        let is_due = self.counted - self.reported_at >= self.stint;
        let has_spare = self.stack.len() > kept && self.board.is_bare();
        if !is_due && !has_spare {
            return;
        }
        // Where it is dear to replay the way to another's pieces, each keeps to its own.
        let offers_all = is_due && self.effort.replayed <= self.effort.steps / 8;
        let offered = self.stack.drain(..if offers_all { self.stack.len() } else { has_spare.into() }).collect();
        let held =
            self.subtree.as_mut().map(|it| self.report.answers.split_off(std::mem::take(&mut it.earlier_answers)));
        let report =
            std::mem::replace(&mut self.report, Report { answers: held.unwrap_or_default(), ..Report::default() });
        if is_due {
            self.reported_at = self.counted;
        }
        match self.board.report(self.worker, Report { offered, ..report }) {
            Some(effort) => self.effort = effort,
            None => self.is_closed = true,
        }
    }

    /// Drops a subtree that has proved large, to take turns in it, unless too much work has been dropped already.
    pub(super) fn poll(&mut self, here: &Path, can_abandon: bool) -> Verdict {
        let (counted, patience) = (self.counted, (LARGE * self.stint).max(self.counted / 32));
        if let Some(subtree) = self.subtree.take_if(|subtree| counted - subtree.since > patience) {
            let wasted = counted - subtree.since;
            self.cutoff = self.cutoff.max(here.lefts() + 4 + here.lefts() / 4);
            if can_abandon && self.effort.wasted + wasted <= 8 * LARGE * self.stint + self.effort.steps / 4 {
                self.report.effort.wasted += wasted;
                self.report.answers.truncate(subtree.earlier_answers);
                self.stack.push(here.clone());
                self.epoch = Epoch { since: counted, ..Epoch::default() };
                return Verdict::Abandon;
            }
        }
        self.report_if_due(0);
        if self.is_closed { Verdict::Leave } else { Verdict::GoOn }
    }
}

impl Drop for Hand {
    fn drop(&mut self) {
        self.board.leave(self.worker);
    }
}
