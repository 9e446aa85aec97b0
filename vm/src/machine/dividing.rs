//! How the machine of an `IO` action divides its searches: among shards, and among workers. See Note [Workers only find answers].
//!
//! Only *outermost* searches are divided: those that run inside no other, but for that of a constant.

use super::inner::{ONLY_FIRST, Reason};
use super::{Control, Halt, Machine, Outcome, Role};
use crate::host::Stop;
use crate::logic::order::{Board, Delivery, Scheduler, Share};
use crate::logic::{Candidate, Crew, Mode, Packer, Request, Task};
use crate::memory::{Object, OutOfMemory, Tag, Value};
use std::sync::Arc;

/// A goal may have a word for each so many steps that its search has taken, so that copying it costs about as much as those at most.
const STEPS_PER_WORD: u64 = 8;

pub(crate) struct Division {
    crew: Option<Arc<Crew>>,
    shard: Option<Share>,
    /// The row of the roots with the handle of the last search that was sharded, and how many have been.
    sharded: Option<(usize, usize)>,
    counted: u64,
}

impl Division {
    pub fn new(crew: Option<Arc<Crew>>, shard: Option<Share>) -> Division {
        Division { crew, shard, sharded: None, counted: 0 }
    }

    /// What the user should know of a run that has ended well.
    pub(super) fn warning(&self) -> Option<String> {
        match self.shard.map(|_| self.sharded.map_or(0, |(_, count)| count))? {
            0 => Some("`--shard` found no search to divide, so each part does all the work".into()),
            1 => None,
            count => Some(format!(
                "`--shard` has divided {count} searches; the parts add up only if none depends on the answers of another"
            )),
        }
    }
}

impl Machine<'_> {
    fn division(&mut self) -> Option<&mut Division> {
        match self.role.as_deref_mut()? {
            Role::Divider(division) => Some(division),
            Role::Worker(_) => None,
        }
    }

    /// The part of a search that this run does, if it is the sharded one.
    fn share_of(&mut self, handle: Object) -> Option<Share> {
        let (share, (row, _)) = self.division().and_then(|division| division.shard.zip(division.sharded))?;
        (self.store.roots.get(row) == handle.tagged(Tag::Other)).then_some(share)
    }

    /// Comes before a search is asked for something. Gives what comes next if it is not to run here.
    #[inline(never)]
    pub(super) fn divide(&mut self, handle: Object, mode: Mode, request: &Request) -> Option<Control> {
        let is_sharded = self.division()?.shard.is_some();
        if self.store.searches.outermost().is_some() {
            return None;
        }
        // Default rules and `DET` ask in this way, and each shard needs their true answer.
        let is_rule = mode == Mode::Set && matches!(request, Request::Answer(ONLY_FIRST));
        if is_sharded && !is_rule && self.share_of(handle).is_none() && !self.shard(handle) {
            let message = "`--shard` cannot divide a search that starts while another is unfinished, \
                since each part has only some of the answers of that one";
            return Some(
                self.stop(Halt::Ended(Outcome::Refused(format!("{message}{}", self.whereabouts(&self.trace(None)))))),
            );
        }
        let share = self.share_of(handle);
        if let (Some(share), Request::Node(turns)) = (share, request)
            && !share.reaches(turns.iter().rev().map(|&turn| turn == Value::TRUE))
        {
            return Some(self.reply(Reason::NoAnswer, Value::UNIT));
        }
        match (self.store.searches.record_of(handle), request) {
            (Some(number), &Request::Answer(index)) => self.ask_workers(number, index),
            (Some(_), Request::Node(_)) => None,
            (None, _) => {
                let share = share?;
                let Ok(number) = self.store.start_search(Some(handle), mode) else {
                    return Some(self.obey(Stop::HEAP_LIMIT, None));
                };
                self.store.schedule(number, Scheduler::for_shard(share, mode == Mode::Tree));
                None
            }
        }
    }

    /// Makes a search the sharded one, unless the last has not ended.
    fn shard(&mut self, handle: Object) -> bool {
        let Some(Role::Divider(division)) = self.role.as_deref_mut() else { return false };
        let (roots, searches) = (&mut self.store.roots, &self.store.searches);
        let (row, count) = division.sharded.unwrap_or_else(|| (roots.push(Value::UNIT), 0));
        if roots.get(row).as_other().is_some_and(|last| searches.record_of(last).is_some()) {
            return false;
        }
        roots.set(row, handle.tagged(Tag::Other));
        division.sharded = Some((row, count + 1));
        true
    }

    /// Waits for an answer of a search, if the workers have it and can give that.
    fn ask_workers(&mut self, number: u32, wanted: i64) -> Option<Control> {
        let record = &mut self.store.searches.records[number as usize];
        let (level, candidate) = (record.outer_stamp.level(), record.candidate.as_deref_mut()?);
        let (index, posted) = (wanted.max(0), candidate.posted.as_mut()?);
        let is_past = posted.taken > index;
        let answer = loop {
            match if is_past { Err(Delivery::Refused) } else { posted.next() } {
                Ok(answer) if posted.taken > index => break Some(answer),
                Ok(_) => {}
                Err(Delivery::End) => break None,
                Err(Delivery::NotYet) => {
                    if let Err(stop) = self.meter.heed_requests_to_stop(self.host) {
                        return Some(self.obey(stop, None));
                    }
                }
                Err(Delivery::Refused | Delivery::Answers(_)) => {
                    // The search must get well past that place here before it is posted again.
                    let steps = candidate.posted.take()?.withdraw();
                    (candidate.delay, candidate.steps) = (2 * candidate.steps.max(steps), 0);
                    return None;
                }
            }
        };
        self.store.search.depend_on(level);
        if answer.is_none() || wanted == ONLY_FIRST {
            self.store.end_search(number);
        }
        Some(match answer.map(|answer| self.store.unpack(&answer)) {
            Some(Ok(answer)) => self.reply(Reason::Answer, answer),
            Some(Err(OutOfMemory)) => self.obey(Stop::HEAP_LIMIT, None),
            None => self.reply(Reason::NoAnswer, Value::UNIT),
        })
    }

    /// What is kept of the outermost search, if one is running and there are workers.
    pub(super) fn candidate(&mut self) -> Option<&mut Candidate> {
        self.division()?.crew.as_ref()?;
        let number = self.store.searches.outermost()?;
        Some(self.store.searches.records[number as usize].candidate.get_or_insert_default())
    }

    /// Counts the steps since the last poll for the outermost search, and hands it to the workers once it has had enough.
    /// Gives what comes next if it did.
    pub(super) fn post_if_due(&mut self) -> Option<Control> {
        let (now, division) = (self.meter.steps(), self.division()?);
        let (steps, crew) = (now - std::mem::replace(&mut division.counted, now), division.crew.clone()?);
        let is_sharded = division.shard.is_some();
        let number = self.store.searches.outermost()?;
        let record = &self.store.searches.records[number as usize];
        let (handle, mode, depth) = (record.handle.as_other()?, record.mode, record.depth);
        let has_points = record.search.as_deref().unwrap_or(&self.store.search).has_points();
        let (share, can_abandon) = (self.share_of(handle), self.store.searches.can_be_abandoned_from(depth));

        let candidate = self.candidate()?;
        // Each worker repeats what comes before the first choice, so the rest must be worth that.
        *(if has_points { &mut candidate.steps } else { &mut candidate.delay }) += steps;
        let is_fit = can_abandon && mode != Mode::Tree && !candidate.has_effects && share.is_some() == is_sharded;
        if !is_fit || candidate.steps < candidate.delay.saturating_add(crew.threshold()) {
            return None;
        }
        candidate.delay = 2 * candidate.steps;
        let most_words = usize::try_from(candidate.steps / STEPS_PER_WORD).unwrap_or(usize::MAX);
        let goal = Packer::goal(&mut self.store, handle, most_words)?;

        while self.store.searches.running_number() != number {
            self.store.leave_search(true);
        }
        self.store.leave_search(false);
        self.store.restart_search(number);
        if let Some(share) = share {
            self.store.schedule(number, Scheduler::for_shard(share, false));
        }
        let candidate = self.store.searches.records[number as usize].candidate.get_or_insert_default();
        let task = Task { goal, mode, share: share.unwrap_or(Share::WHOLE), board: Arc::new(Board::new()) };
        candidate.posted = Some(crew.post(task));
        // The library evaluates this, and asks again.
        Some(self.reply(Reason::NeedsValue, Value::UNIT))
    }
}
