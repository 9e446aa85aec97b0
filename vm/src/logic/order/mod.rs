//! Search orders other than plain depth first. A scheduler says which turn to take at each choice, and which path to go to
//! when a branch ends.
//!
//! A scheduled turn keeps its choice point, even a right turn. To go to another path, the machine backtracks to where the
//! two part and replays the rest, so what does not depend on the turns in between is not computed again.

mod agenda;
mod path;
mod team;

pub(crate) use path::Share;
pub(crate) use team::{Member, Team};

use agenda::Agenda;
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

pub(crate) struct Scheduler<'run> {
    /// Each beginning of the present path, shortest first. Each has a choice point, the lowest on the stack.
    taken: Vec<Path>,
    /// The beginnings of the wanted path that are still to be taken, longest first.
    replay: Vec<Path>,
    /// How many of `taken` the wanted path keeps.
    kept: usize,
    share: Share,
    /// `None` for a tree, whose user says where to go.
    agenda: Option<Agenda<'run>>,
}

impl<'run> Scheduler<'run> {
    const WHOLE: Share = Share { index: 0, count: 1, top: 0 };

    pub fn new(strategy: Strategy, share: Share, member: Option<Member<'run>>) -> Scheduler<'run> {
        Scheduler { share, agenda: Some(Agenda::new(strategy, member)), ..Scheduler::for_tree() }
    }

    pub fn for_tree() -> Scheduler<'run> {
        Scheduler { taken: Vec::new(), replay: Vec::new(), kept: 0, share: Scheduler::WHOLE, agenda: None }
    }

    /// About how many words the paths that wait take outside the heap.
    pub fn words(&self) -> usize {
        const WORDS_PER_PATH: usize = 4;
        const WORDS_PER_TURN: usize = 8;
        match self.agenda.as_ref().map_or(0, Agenda::queued) {
            0 => 0,
            queued => WORDS_PER_PATH * queued + WORDS_PER_TURN * path::live_turns(),
        }
    }

    fn here(&self) -> Path {
        self.taken.last().cloned().unwrap_or_default()
    }

    pub fn decide(&mut self) -> Decision {
        let (decision, path) = match self.replay.pop() {
            Some(path) => (if matches!(path.last(), Some((true, _))) { Decision::Right } else { Decision::Left }, path),
            None => {
                let (here, share) = (self.here(), self.share);
                let decided = self.agenda.as_mut().map(|agenda| agenda.decide(&here, share));
                decided.unwrap_or((Decision::Stop, Path::default()))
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

    /// Heads for the next path of the agenda. Tells whether there is one.
    pub fn next_branch(&mut self, steps: u64) -> bool {
        let share = self.share;
        let Some(path) = self.agenda.as_mut().and_then(|agenda| agenda.next(share, steps)) else { return false };
        self.head_for(path);
        true
    }

    /// Heads for a node of a tree, given its turns from the root, unless it is `on_its_way` there. Tells whether it must
    /// backtrack for that.
    pub fn aim(&mut self, turns: impl Iterator<Item = bool>, on_its_way: bool) -> bool {
        let mut known = self.taken.iter().chain(self.replay.iter().rev());
        let (mut path, mut is_known) = (Path::default(), true);
        for right in turns {
            let same = known.next().filter(|known| is_known && known.last().is_some_and(|(turn, _)| turn == right));
            is_known = same.is_some();
            path = same.cloned().or_else(|| path.then(right, Scheduler::WHOLE)).unwrap_or_default();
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
        self.share.has(&here) && self.agenda.as_ref().is_none_or(|agenda| agenda.is_new(&here))
    }

    /// Puts the present branch aside if it has had its share of steps. Tells whether it did.
    pub fn preempt(&mut self, steps: u64) -> bool {
        let (path, is_replaying) = (self.replay.first().cloned().unwrap_or(self.here()), !self.replay.is_empty());
        self.agenda.as_mut().is_some_and(|agenda| agenda.preempt(path, is_replaying, steps))
    }
}
