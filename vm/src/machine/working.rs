//! A worker's machine. See Note [Workers only find answers].
//!
//! Its main search holds the copy of the goal, and evaluates what the inner one asks for. However it halts, it refuses the
//! piece that it has.

use super::inner::Reason;
use super::{Control, Halt, Machine, Role};
use crate::logic::order::{Hand, Scheduler, Verdict};
use crate::logic::{Mode, Packer, Task};
use crate::memory::{Kind, Value};

/// The index of an answer that never comes, since the board takes them all.
const NO_ANSWER: i64 = i64::MAX;

pub(crate) struct Work {
    /// The row of the roots with the handle of the search, and the number of its record.
    row: usize,
    number: u32,
    /// Whether the main search is evaluating what the inner one has asked for.
    is_serving: bool,
    packer: Packer,
}

impl Machine<'_> {
    /// Searches until the board is closed, or something comes up that a worker may not do. The main search must have a
    /// scheduler that takes no turn.
    pub fn work(&mut self, task: &Task, hand: Hand) {
        let Ok(goal) = self.store.unpack(&task.goal) else { return };
        let mode = Mode::NUMBERED.iter().position(|&mode| mode == task.mode).unwrap_or(0);
        let handle = self.store.new_search(Value::small(mode as i64), goal);
        let Ok(number) = self.store.start_search(handle.as_kind(Kind::Search), task.mode) else { return };
        self.store.schedule(number, Scheduler::for_worker(task.share, hand));
        let work = Work { row: self.store.roots.push(handle), number, is_serving: true, packer: Packer::default() };
        self.role = Some(Box::new(Role::Worker(work)));
        let start = self.drive(Control::Give(Value::UNIT));
        self.execute(start);
        self.store.searches.records[number as usize].scheduler = None;
    }

    pub(super) fn work_in_hand(&mut self) -> Option<&mut Work> {
        match self.role.as_deref_mut()? {
            Role::Worker(work) => Some(work),
            Role::Divider(_) => None,
        }
    }

    #[cold]
    pub(super) fn refuse_piece(&mut self) -> Control {
        self.stop(Halt::Exhausted)
    }

    /// What a worker does when its main search is given a value: what the library does for any other inner search.
    pub(super) fn serve(&mut self, given: Value) -> Option<Control> {
        let work = self.work_in_hand()?;
        let (row, was_serving) = (work.row, work.is_serving);
        work.is_serving = !was_serving;
        let next = if was_serving {
            // A `catch` may have made choices unseen.
            let search = Some(self.store.roots.get(row)).filter(|_| self.store.search.is_scheduled);
            search.and_then(|search| self.advance(search, Value::small(NO_ANSWER)))
        } else {
            let reply = given.as_constructor().filter(|reply| reply.get(0) == Value::small(Reason::NeedsValue as i64));
            reply.map(|reply| Control::Evaluate(reply.get(1)))
        };
        Some(next.unwrap_or_else(|| self.refuse_piece()))
    }

    /// Keeps an answer for the board, if the running search is a worker's.
    pub(super) fn hand_in(&mut self, answer: Value) -> Option<Control> {
        let Some(Role::Worker(work)) = self.role.as_deref_mut() else { return None };
        if work.number != self.store.searches.running_number() {
            return None;
        }
        let most_words = self.collector.policy.most_words(self.host);
        let Some(parcel) = work.packer.answer(&mut self.store, answer, most_words) else {
            return Some(self.refuse_piece());
        };
        self.store.searches.running().scheduler.as_mut()?.hand_in(parcel);
        self.store.search.depend_on_top();
        Some(Control::Fail)
    }

    /// Lets a worker's scheduler report. Gives what comes next if the present branch is not to go on.
    pub(super) fn heed_board(&mut self) -> Option<Control> {
        let (steps, number) = (self.meter.steps(), self.work_in_hand()?.number);
        let searches = &mut self.store.searches;
        let can_abandon = searches.chain.get(1) == Some(&number) && searches.can_be_abandoned_from(1);
        match searches.records[number as usize].scheduler.as_mut()?.poll(steps, can_abandon) {
            Verdict::GoOn => None,
            Verdict::Abandon => Some(self.abandon_branch(1)),
            Verdict::Leave => Some(self.refuse_piece()),
        }
    }
}
