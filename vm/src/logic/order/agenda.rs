//! The paths that are still to be searched, for the strategies that go depth first as far as they can.

use super::path::{Path, Share};
use super::{Decision, Member, Strategy};
use std::collections::VecDeque;

/// The steps that fair search first gives a branch.
const FIRST_BUDGET: u64 = 1 << 13;

pub(super) struct Agenda<'run> {
    strategy: Strategy,
    /// Right turns that wait for the present branch to end, newest last.
    stack: Vec<Path>,
    /// Takes the place of `stack` when threads share a depth-first search.
    member: Option<Member<'run>>,
    /// Paths that wait their turn, each with its budget of steps.
    queue: VecDeque<(Path, u64)>,
    deepening: Deepening,
    /// Fair search: the present budget, the step at which it ends, and whether the branch has met a new choice.
    budget: u64,
    deadline: u64,
    has_advanced: bool,
    /// The step at which it left the queue, until it meets its first new choice.
    replaying_since: Option<u64>,
}

/// The state of iterative deepening. A round gives the answers on paths from `shortest` to `longest` turns.
struct Deepening {
    shortest: usize,
    longest: usize,
    was_cut_off: bool,
    /// The choices of this round and of the one before.
    choices: (u64, u64),
}

impl Deepening {
    /// Each round should cost a few times the one before, so the step grows on a narrow tree and shrinks on a wide one.
    fn deepen(&mut self) {
        let ((now, before), step) = (self.choices, self.longest + 1 - self.shortest);
        let step = match now / before.max(1) {
            0..2 => 2 * step,
            2..8 => step,
            _ => step.div_ceil(2),
        };
        *self = Deepening {
            shortest: self.longest + 1,
            longest: self.longest + step,
            was_cut_off: false,
            choices: (0, now),
        };
    }
}

impl<'run> Agenda<'run> {
    pub fn new(strategy: Strategy, member: Option<Member<'run>>) -> Agenda<'run> {
        let deepening = Deepening { shortest: 0, longest: 3, was_cut_off: false, choices: (0, 0) };
        let (stack, queue, budget) = (Vec::new(), VecDeque::new(), FIRST_BUDGET);
        Agenda {
            strategy,
            stack,
            member,
            queue,
            deepening,
            budget,
            deadline: budget,
            has_advanced: false,
            replaying_since: None,
        }
    }

    /// Decides at a choice that is met for the first time, and gives the path that it then is on.
    pub fn decide(&mut self, here: &Path, share: Share, steps: u64) -> (Decision, Path) {
        let splits = || here.length() < Share::LONGEST && self.member.as_ref().is_some_and(Member::wants_more);
        if self.strategy == Strategy::DepthFirst && share.has_all_of(here) && !splits() {
            return (Decision::Plain, Path::default());
        }
        // A branch gets at least as many new steps as its replay took, or long chains would spend all on replaying.
        if let Some(replayed) = self.replaying_since.take().map(|since| steps.saturating_sub(since)) {
            (self.budget, self.deadline) = (self.budget.max(2 * replayed), self.deadline.max(steps + replayed));
        }
        self.has_advanced = true;
        self.deepening.choices.0 += 1;
        if self.strategy == Strategy::IterativeDeepening && here.length() >= self.deepening.longest {
            self.deepening.was_cut_off = true;
            return (Decision::Stop, Path::default());
        }
        match (here.then(false, share), here.then(true, share)) {
            (Some(left), right) => {
                match &self.member {
                    Some(member) => {
                        if let Some(right) = right {
                            member.offer(right);
                        }
                    }
                    None => self.stack.extend(right),
                }
                (Decision::Left, left)
            }
            (None, Some(right)) => (Decision::Right, right),
            (None, None) => (Decision::Stop, Path::default()),
        }
    }

    /// The path to go to now that a branch has ended, after so many steps in all.
    pub fn next(&mut self, share: Share, steps: u64) -> Option<Path> {
        if let Some(member) = &mut self.member {
            return member.next();
        }
        if self.stack.is_empty() && self.deepening.was_cut_off {
            self.deepening.deepen();
            self.stack.extend([true, false].into_iter().filter_map(|right| Path::default().then(right, share)));
        }
        if self.strategy == Strategy::Fair && steps >= self.deadline {
            self.queue_stack();
        }
        (self.has_advanced, self.replaying_since) = (false, None);
        self.stack.pop().or_else(|| {
            let (path, budget) = self.queue.pop_front()?;
            (self.budget, self.deadline, self.replaying_since) = (budget, steps.saturating_add(budget), Some(steps));
            Some(path)
        })
    }

    pub fn queued(&self) -> usize {
        self.queue.len()
    }

    fn queue_stack(&mut self) {
        self.queue.extend(self.stack.drain(..).map(|path| (path, self.budget)));
    }

    pub fn is_new(&self, path: &Path) -> bool {
        path.length() >= self.deepening.shortest
    }

    /// Queues a branch whose budget is spent, if any other waits. One that met no new choice gets twice as much next time.
    pub fn preempt(&mut self, path: Path, is_replaying: bool, steps: u64) -> bool {
        if self.strategy != Strategy::Fair || steps < self.deadline || (self.stack.is_empty() && self.queue.is_empty())
        {
            return false;
        }
        self.queue_stack();
        let factor = if self.has_advanced && !is_replaying { 1 } else { 2 };
        self.queue.push_back((path, self.budget.saturating_mul(factor)));
        true
    }
}
