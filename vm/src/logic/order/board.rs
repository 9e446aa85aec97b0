//! What the threads share that work on one inner search: its pieces from left to right, each with the answers found there.
//!
//! **Invariant:** the first piece that is not finished has a worker, or is the next that one takes. So the answers come in the
//! order of a depth-first search, whatever loops further to the right.

use super::path::Path;
use crate::memory::Parcel;
use crossbeam::utils::Backoff;
use parking_lot::{Condvar, Mutex, MutexGuard};
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The workers pause once answers of this many words wait, or once they have taken so many steps since any was asked for.
const MOST_WORDS: usize = 1 << 21;
const MOST_STEPS_UNASKED: u64 = 1 << 24;
/// How long the asking thread waits before it looks at its limits.
const PATIENCE: Duration = Duration::from_millis(20);

enum State {
    Open(Path),
    /// By the worker with this number.
    Taken(usize),
    Finished,
    /// Its worker met something that only the asking thread may do.
    Refused,
}

struct Piece {
    state: State,
    answers: Vec<Parcel>,
}

/// The steps of all workers, and those of them that went into replaying and into work that was dropped.
#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    pub steps: u64,
    pub replayed: u64,
    pub wasted: u64,
}

struct Pieces {
    pieces: VecDeque<Piece>,
    effort: Effort,
    words: usize,
    /// The steps at which answers were last asked for, or `None` while they are being waited for.
    asked_at: Option<u64>,
    is_closed: bool,
}

pub(crate) struct Board {
    pieces: Mutex<Pieces>,
    /// Whether no piece is open.
    is_bare: AtomicBool,
    for_workers: Condvar,
    for_asker: Condvar,
}

/// What the asking thread gets.
pub(crate) enum Delivery {
    Answers(Vec<Parcel>),
    NotYet,
    End,
    /// It must find the further answers itself.
    Refused,
}

/// What a worker hands in.
#[derive(Default)]
pub(super) struct Report {
    pub answers: Vec<Parcel>,
    /// Paths that it gives up, from right to left. They lie to the right of those that it keeps.
    pub offered: Vec<Path>,
    pub effort: Effort,
}

impl Pieces {
    fn position(&self, worker: usize) -> Option<usize> {
        self.pieces.iter().position(|piece| matches!(piece.state, State::Taken(taker) if taker == worker))
    }

    /// The first open piece, unless a refused one makes it useless.
    fn first_open(&self) -> Option<usize> {
        let mut useful = self.pieces.iter().take_while(|piece| !matches!(piece.state, State::Refused));
        useful.position(|piece| matches!(piece.state, State::Open(_)))
    }

    fn has_news(&self) -> bool {
        self.pieces
            .front()
            .is_none_or(|piece| !piece.answers.is_empty() || matches!(piece.state, State::Finished | State::Refused))
    }

    fn must_pause(&self, worker: usize) -> bool {
        match self.asked_at {
            _ if self.is_closed => false,
            Some(steps) => self.words > MOST_WORDS || self.effort.steps - steps > MOST_STEPS_UNASKED,
            None => self.words > MOST_WORDS && self.position(worker) != Some(0),
        }
    }
}

impl Board {
    /// The whole search is one open piece.
    pub fn new() -> Board {
        let whole = Piece { state: State::Open(Path::default()), answers: Vec::new() };
        let pieces =
            Pieces { pieces: [whole].into(), effort: Effort::default(), words: 0, asked_at: None, is_closed: false };
        Board {
            pieces: Mutex::new(pieces),
            is_bare: AtomicBool::new(false),
            for_workers: Condvar::new(),
            for_asker: Condvar::new(),
        }
    }

    /// The next answers in order. It waits for them only for a short time.
    pub fn ask(&self) -> Delivery {
        let mut shared = self.pieces.lock();
        shared.asked_at = None;
        self.for_workers.notify_all();
        while !shared.is_closed {
            let Some(first) = shared.pieces.front_mut() else { return Delivery::End };
            match first.state {
                _ if !first.answers.is_empty() => {
                    let answers = std::mem::take(&mut first.answers);
                    shared.words -= answers.iter().map(Parcel::words).sum::<usize>();
                    shared.asked_at = Some(shared.effort.steps);
                    return Delivery::Answers(answers);
                }
                State::Finished => {
                    shared.pieces.pop_front();
                    self.for_workers.notify_all();
                }
                State::Refused => break,
                State::Open(_) | State::Taken(_) => {
                    if self.for_asker.wait_for(&mut shared, PATIENCE).timed_out() {
                        return Delivery::NotYet;
                    }
                }
            }
        }
        Delivery::Refused
    }

    /// Sends the workers away, and gives the steps that they have taken.
    pub fn close(&self) -> u64 {
        let mut shared = self.pieces.lock();
        (shared.is_closed, shared.pieces) = (true, VecDeque::new());
        self.for_workers.notify_all();
        shared.effort.steps
    }

    pub(super) fn is_bare(&self) -> bool {
        self.is_bare.load(Ordering::Relaxed)
    }

    /// Adds a report to a worker's piece, which then is in this state.
    fn file(&self, worker: usize, report: Report, state: State) -> MutexGuard<'_, Pieces> {
        let mut shared = self.pieces.lock();
        shared.effort.steps += report.effort.steps;
        shared.effort.replayed += report.effort.replayed;
        shared.effort.wasted += report.effort.wasted;
        let Some(position) = shared.position(worker) else { return shared };
        shared.words += report.answers.iter().map(Parcel::words).sum::<usize>();
        shared.pieces[position].answers.extend(report.answers);
        shared.pieces[position].state = state;
        for path in report.offered {
            shared.pieces.insert(position + 1, Piece { state: State::Open(path), answers: Vec::new() });
            self.is_bare.store(false, Ordering::Relaxed);
            self.for_workers.notify_one();
        }
        // Finished neighbours become one, or those behind a slow piece would pile up.
        for position in [position + 1, position] {
            let is_finished = |at: usize| shared.pieces.get(at).is_some_and(|it| matches!(it.state, State::Finished));
            if position > 0 && is_finished(position - 1) && is_finished(position) {
                let answers = shared.pieces.remove(position).map(|piece| piece.answers);
                shared.pieces[position - 1].answers.extend(answers.unwrap_or_default());
            }
        }
        if shared.pieces.len() > 1
            && matches!(&shared.pieces[0], Piece { state: State::Finished, answers } if answers.is_empty())
        {
            shared.pieces.pop_front();
            if shared.words > MOST_WORDS {
                self.for_workers.notify_all();
            }
        }
        if shared.has_news() {
            self.for_asker.notify_one();
        }
        shared
    }

    /// Takes a report of a worker that keeps its piece, and holds the worker while it is too far ahead. Gives the effort of
    /// all, unless the board is closed.
    pub(super) fn report(&self, worker: usize, report: Report) -> Option<Effort> {
        let mut shared = self.file(worker, report, State::Taken(worker));
        while shared.must_pause(worker) {
            self.for_workers.wait(&mut shared);
        }
        (!shared.is_closed).then_some(shared.effort)
    }

    /// Finishes a worker's piece, if it has one, and waits for the first open one, unless the board is closed.
    pub(super) fn exchange(&self, worker: usize, report: Report) -> Option<Path> {
        let (mut shared, backoff) = (self.file(worker, report, State::Finished), Backoff::new());
        while !shared.is_closed {
            if let Some(position) = shared.first_open()
                && let State::Open(path) = std::mem::replace(&mut shared.pieces[position].state, State::Taken(worker))
            {
                self.is_bare.store(shared.first_open().is_none(), Ordering::Relaxed);
                while shared.must_pause(worker) {
                    self.for_workers.wait(&mut shared);
                }
                return Some(path);
            }
            if backoff.is_completed() {
                self.for_workers.wait(&mut shared);
            } else {
                MutexGuard::unlocked(&mut shared, || backoff.snooze());
            }
        }
        None
    }

    /// Gives a worker the whole search, if no other has come first.
    pub(super) fn take_whole(&self, worker: usize) -> bool {
        let mut shared = self.pieces.lock();
        let whole = shared.pieces.front_mut().filter(|it| matches!(&it.state, State::Open(path) if path.length() == 0));
        let Some(whole) = whole else { return false };
        whole.state = State::Taken(worker);
        self.is_bare.store(true, Ordering::Relaxed);
        true
    }

    /// A worker leaves. If it has a piece, that is refused.
    pub(super) fn leave(&self, worker: usize) {
        drop(self.file(worker, Report::default(), State::Refused));
    }
}
