//! Breadth-first search, in rounds that each go once from left to right over the branches that are open.
//!
//! # Note [Looking ahead]
//! A round must replay the way to each branch. If it took only one more turn there, two chains of n choices would take n²
//! steps. So where replaying costs much more than the new work, the next round goes twice as far below the depth that is due.
//! What it finds there waits until its own depth is due. A branch that is not due must not show: if it raises an error or
//! outruns the round's budget, it stays open.

use super::path::{Path, Share};
use super::{Decision, Onward};
use std::collections::VecDeque;

/// What a turn costs, in steps.
const TURN: u64 = 16;
/// The rounds look further once replaying costs this many times the new work.
const MOST_REPLAYING: u64 = 4;
const WORDS_PER_ANSWER: usize = 8;

enum Entry {
    Open(Path),
    /// An answer that is not due, with its depth.
    Found(Box<(usize, String)>),
}

/// The steps of a round.
#[derive(Default)]
struct Costs {
    replaying: u64,
    due: u64,
    ahead: u64,
}

#[derive(Default)]
pub(super) struct Breadth {
    /// From left to right, what this round has not come to, and then what it leaves for the next.
    entries: VecDeque<Entry>,
    unvisited: usize,
    /// Answers to give before the round starts.
    due: VecDeque<String>,
    /// No shorter path is open.
    depth: usize,
    /// How many turns further this round looks, and the steps that it may take there.
    reach: usize,
    budget: u64,
    costs: Costs,
    counted: u64,
    /// If the present branch is not due, how many answers it has found.
    found_ahead: Option<usize>,
    answer_words: usize,
}

fn words_of(answer: &str) -> usize {
    WORDS_PER_ANSWER + answer.len() / size_of::<u64>()
}

impl Breadth {
    /// Counts the steps up to a turn or to the end of a branch.
    pub fn count(&mut self, steps: u64, is_replaying: bool) {
        let cost = TURN + steps.saturating_sub(std::mem::replace(&mut self.counted, steps));
        match self.found_ahead {
            _ if is_replaying => self.costs.replaying += cost,
            Some(_) => self.costs.ahead += cost,
            None => self.costs.due += cost,
        }
    }

    fn reaches(&self, length: usize) -> bool {
        length <= self.depth || (length - self.depth <= self.reach && self.costs.ahead <= self.budget)
    }

    /// Decides at a choice that is met for the first time, and gives the path that it then is on.
    pub fn decide(&mut self, here: &Path, share: Share) -> (Decision, Path) {
        self.found_ahead = Some(0);
        match (here.then(false, share), here.then(true, share)) {
            (left, right) if !self.reaches(here.length() + 1) => {
                self.entries.extend(left.into_iter().chain(right).map(Entry::Open));
                (Decision::Stop, Path::default())
            }
            (Some(left), right) => {
                if let Some(right) = right {
                    self.entries.push_front(Entry::Open(right));
                    self.unvisited += 1;
                }
                (Decision::Left, left)
            }
            (None, Some(right)) => (Decision::Right, right),
            (None, None) => (Decision::Stop, Path::default()),
        }
    }

    /// What comes now that a branch has ended.
    pub fn next(&mut self) -> Onward<Path> {
        self.found_ahead = None;
        loop {
            if let Some(answer) = self.due.pop_front() {
                self.answer_words -= words_of(&answer);
                return Onward::Answer(answer);
            }
            if self.unvisited == 0 && !self.entries.is_empty() {
                self.start_round();
                continue;
            }
            let Some(entry) = self.entries.pop_front() else { return Onward::End };
            self.unvisited -= 1;
            match entry {
                Entry::Open(path) if self.reaches(path.length()) => {
                    self.found_ahead = (path.length() > self.depth).then_some(0);
                    return Onward::Branch(path);
                }
                Entry::Found(found) if found.0 <= self.depth => self.due.push_back(found.1),
                entry => {
                    self.costs.replaying += 1;
                    self.entries.push_back(entry);
                }
            }
        }
    }

    fn start_round(&mut self) {
        let Costs { replaying, due, ahead } = std::mem::take(&mut self.costs);
        let was_cut_short = ahead > self.budget;
        if was_cut_short || replaying < due + ahead {
            self.reach /= 2;
        } else if replaying > MOST_REPLAYING * (due + ahead) {
            self.reach = self.reach.saturating_mul(2) | 1;
        }
        self.budget = 2 * (replaying + due + if was_cut_short { 0 } else { ahead });

        let lengths = self.entries.iter().filter_map(|entry| match entry {
            Entry::Open(path) => Some(path.length()),
            Entry::Found(_) => None,
        });
        self.depth = lengths.min().unwrap_or(usize::MAX);
        let mut due = Vec::new();
        self.entries.retain_mut(|entry| match entry {
            Entry::Found(found) if found.0 < self.depth => {
                due.push(std::mem::take(&mut **found));
                false
            }
            Entry::Found(_) | Entry::Open(_) => true,
        });
        due.sort_by_key(|&(depth, _)| depth);
        self.due.extend(due.into_iter().map(|(_, answer)| answer));
        self.unvisited = self.entries.len();
    }

    /// Whether the present branch is not due.
    pub fn is_ahead(&self) -> bool {
        self.found_ahead.is_some()
    }

    pub fn is_over_budget(&self, steps: u64) -> bool {
        self.is_ahead() && self.costs.ahead + steps.saturating_sub(self.counted) > self.budget
    }

    /// Keeps an answer of the present branch, which is not due.
    pub fn keep(&mut self, depth: usize, answer: String) {
        self.answer_words += words_of(&answer);
        self.entries.push_back(Entry::Found(Box::new((depth, answer))));
        self.found_ahead = self.found_ahead.map(|count| count + 1);
    }

    /// Leaves the present branch, which is not due, as if it had never been entered.
    pub fn reopen(&mut self, path: Path) {
        for _ in 0..self.found_ahead.unwrap_or(0) {
            if let Some(Entry::Found(found)) = self.entries.pop_back() {
                self.answer_words -= words_of(&found.1);
            }
        }
        self.entries.push_back(Entry::Open(path));
    }

    /// How many entries wait, and the words of the answers among them.
    pub fn size(&self) -> (usize, usize) {
        (self.entries.len(), self.answer_words)
    }
}
