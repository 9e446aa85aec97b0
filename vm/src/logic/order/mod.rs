//! Search orders other than plain depth first. A scheduler says which turn to take at each choice, and which path to go to
//! when a branch ends.
//!
//! A scheduled turn keeps its choice point, even a right turn. To go to another path, the machine backtracks to where the
//! two part and replays the rest, so what does not depend on the turns in between is not computed again.

mod agenda;
mod board;
mod breadth;
mod hand;
mod path;
mod team;

pub(crate) use board::{Board, Delivery};
pub(crate) use hand::{Hand, Verdict};
pub(crate) use path::Share;
pub(crate) use team::{Member, Team};

use crate::memory::Parcel;
use agenda::Agenda;
use breadth::Breadth;
use path::Path;

/// The order in which the branches of the main search are explored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    #[default]
    DepthFirst,
    BreadthFirst,
    IterativeDeepening,
    /// Gives each branch its turn, even beside one that loops without choosing.
    Fair,
}

/// What to do at a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decision {
    Left,
    Right,
    /// Searches all that is below depth first, with no scheduler.
    Plain,
    /// Keeps the point, and leaves the branch.
    Stop,
}

/// What comes when a branch has ended.
pub(crate) enum Onward<Way> {
    Branch(Way),
    /// An answer that was found earlier is due.
    Answer(String),
    End,
}

/// Who says where to go.
enum Plan<'run> {
    /// The user of a tree.
    Tree,
    Agenda(Agenda<'run>),
    Breadth(Breadth),
    Worker(Hand),
}

pub(crate) struct Scheduler<'run> {
    /// Each beginning of the present path, shortest first. Each has a choice point, the lowest on the stack.
    taken: Vec<Path>,
    /// The beginnings of the wanted path that are still to be taken, longest first.
    replay: Vec<Path>,
    /// How many of `taken` the wanted path keeps.
    kept: usize,
    share: Share,
    plan: Plan<'run>,
}

impl<'run> Scheduler<'run> {
    pub fn new(strategy: Strategy, share: Share, member: Option<Member<'run>>) -> Scheduler<'run> {
        let plan = match strategy {
            Strategy::BreadthFirst => Plan::Breadth(Breadth::default()),
            _ => Plan::Agenda(Agenda::new(strategy, member)),
        };
        Scheduler { share, plan, ..Scheduler::for_tree() }
    }

    pub fn for_tree() -> Scheduler<'run> {
        Scheduler { taken: Vec::new(), replay: Vec::new(), kept: 0, share: Share::WHOLE, plan: Plan::Tree }
    }

    /// For one part of an inner search.
    pub fn for_shard(share: Share, is_tree: bool) -> Scheduler<'run> {
        if is_tree {
            Scheduler { share, ..Scheduler::for_tree() }
        } else {
            Scheduler::new(Strategy::DepthFirst, share, None)
        }
    }

    pub fn for_worker(share: Share, hand: Hand) -> Scheduler<'run> {
        Scheduler { share, plan: Plan::Worker(hand), ..Scheduler::for_tree() }
    }

    /// About how many words the paths that wait take outside the heap.
    pub fn words(&self) -> usize {
        const WORDS_PER_PATH: usize = 4;
        const WORDS_PER_TURN: usize = 8;
        let (queued, answer_words) = match &self.plan {
            Plan::Tree | Plan::Worker(_) => (0, 0),
            Plan::Agenda(agenda) => (agenda.queued(), 0),
            Plan::Breadth(breadth) => breadth.size(),
        };
        if queued == 0 { 0 } else { WORDS_PER_PATH * queued + WORDS_PER_TURN * path::live_turns() + answer_words }
    }

    fn here(&self) -> Path {
        self.taken.last().cloned().unwrap_or_default()
    }

    /// The path that the search is on, or is on its way to.
    fn wanted(&self) -> Path {
        self.replay.first().or(self.taken.last()).cloned().unwrap_or_default()
    }

    /// Tells the plan where the steps have gone since it was last told.
    fn count(&mut self, steps: u64) {
        match &mut self.plan {
            Plan::Breadth(breadth) => breadth.count(steps, !self.replay.is_empty()),
            Plan::Worker(hand) => hand.count(steps, !self.replay.is_empty()),
            Plan::Tree | Plan::Agenda(_) => {}
        }
    }

    /// Decides at a choice, after so many steps in all.
    pub fn decide(&mut self, steps: u64) -> Decision {
        self.count(steps);
        let (decision, path) = match self.replay.pop() {
            Some(path) => (if matches!(path.last(), Some((true, _))) { Decision::Right } else { Decision::Left }, path),
            None => {
                let (here, share) = (self.here(), self.share);
                match &mut self.plan {
                    Plan::Tree => (Decision::Stop, Path::default()),
                    Plan::Agenda(agenda) => agenda.decide(&here, share, steps),
                    Plan::Breadth(breadth) => breadth.decide(&here, share),
                    Plan::Worker(hand) => hand.decide(&here, share),
                }
            }
        };
        if decision != Decision::Plain {
            self.taken.push(path);
        }
        decision
    }

    /// Plans the way to a path that is not the root. The last turn that is kept is always taken again.
    fn head_for(&mut self, mut path: Path) {
        self.replay.clear();
        let is_taken = |path: &Path| self.taken.get(path.length().wrapping_sub(1)).is_some_and(|taken| taken.is(path));
        while let Some(before) = path.last().map(|(_, before)| before.clone()) {
            self.replay.push(std::mem::replace(&mut path, before));
            if path.length() < self.taken.len() && is_taken(&path) {
                break;
            }
        }
        self.kept = path.length();
    }

    /// Forgets the turns that the wanted path does not share with the present one, and tells how many are left.
    pub fn turn_back(&mut self) -> usize {
        self.taken.truncate(self.kept);
        self.kept
    }

    /// Heads for the next path of the plan, if that is what comes.
    pub fn next_branch(&mut self, steps: u64) -> Onward<()> {
        self.count(steps);
        let onward = match &mut self.plan {
            Plan::Tree => Onward::End,
            Plan::Agenda(agenda) => agenda.next(self.share, steps).map_or(Onward::End, Onward::Branch),
            Plan::Breadth(breadth) => breadth.next(),
            Plan::Worker(hand) => hand.next().map_or(Onward::End, Onward::Branch),
        };
        match onward {
            Onward::Branch(path) => {
                self.head_for(path);
                Onward::Branch(())
            }
            Onward::Answer(answer) => Onward::Answer(answer),
            Onward::End => Onward::End,
        }
    }

    /// Heads for a node of a tree, given its turns from the root, unless it is `on_its_way` there. Tells whether it must
    /// backtrack for that.
    pub fn aim(&mut self, turns: impl Iterator<Item = bool>, on_its_way: bool) -> bool {
        let mut known = self.taken.iter().chain(self.replay.iter().rev());
        let (mut path, mut is_known) = (Path::default(), true);
        for right in turns {
            let same = known.next().filter(|known| is_known && known.last().is_some_and(|(turn, _)| turn == right));
            is_known = same.is_some();
            path = same.cloned().or_else(|| path.then(right, self.share)).unwrap_or_default();
        }
        let stays = on_its_way && is_known && known.next().is_none();
        if !stays {
            self.head_for(path);
        }
        !stays && !self.taken.is_empty()
    }

    /// Whether the answer that the search has just found is for this machine to give, and has not been given before.
    pub fn owns_answer(&self) -> bool {
        let here = self.here();
        self.share.has(&here) && !matches!(&self.plan, Plan::Agenda(agenda) if !agenda.is_new(&here))
    }

    /// Whether the present branch runs before its time. See Note [Looking ahead].
    pub fn is_ahead(&self) -> bool {
        matches!(&self.plan, Plan::Breadth(breadth) if breadth.is_ahead())
    }

    /// Keeps an answer of a branch that is ahead, until it is due.
    pub fn keep(&mut self, answer: String) {
        if let Plan::Breadth(breadth) = &mut self.plan {
            breadth.keep(self.taken.len(), answer);
        }
    }

    /// Leaves a branch that is ahead for later.
    pub fn reopen(&mut self) {
        let path = self.wanted();
        if let Plan::Breadth(breadth) = &mut self.plan {
            breadth.reopen(path);
        }
    }

    /// Puts the present branch aside if it has had its share of steps. Tells whether it did.
    pub fn preempt(&mut self, steps: u64) -> bool {
        let (path, is_replaying) = (self.wanted(), !self.replay.is_empty());
        match &mut self.plan {
            Plan::Agenda(agenda) => agenda.preempt(path, is_replaying, steps),
            Plan::Breadth(breadth) if !is_replaying && breadth.is_over_budget(steps) => {
                breadth.reopen(path);
                true
            }
            Plan::Tree | Plan::Breadth(_) | Plan::Worker(_) => false,
        }
    }

    /// Keeps a worker's answer for the board.
    pub fn hand_in(&mut self, answer: Parcel) {
        if let Plan::Worker(hand) = &mut self.plan {
            hand.keep(answer);
        }
    }

    /// Lets a worker report, after so many steps in all.
    pub fn poll(&mut self, steps: u64, can_abandon: bool) -> Verdict {
        self.count(steps);
        let here = self.here();
        if let Plan::Worker(hand) = &mut self.plan { hand.poll(&here, can_abandon) } else { Verdict::GoOn }
    }
}
