//! Takes the turns that a scheduler asks for.

use super::inner::Reason;
use super::{Answer, Control, Event, Halt, Machine};
use crate::collector::FEW_WORDS;
use crate::host::Stop;
use crate::logic::order::{Decision, Onward};
use crate::logic::{Alternative, Mode};
use crate::memory::{Object, Pc, ReturnWord, SystemFrame, Value};
use tadka_format::{Opcode, operands};

impl Machine<'_> {
    fn decide(&mut self) -> Decision {
        let (steps, scheduler) = (self.meter.steps(), &mut self.store.searches.running().scheduler);
        let decision = scheduler.as_mut().map_or(Decision::Plain, |scheduler| scheduler.decide(steps));
        self.store.search.is_scheduled = decision != Decision::Plain;
        decision
    }

    fn live_registers(&self, choice: Pc) -> Vec<usize> {
        let mut registers = Vec::new();
        self.store.program.tables.each_live(operands::Choice::at(choice).live, |register| registers.push(register));
        registers
    }

    /// Runs the `Choice` at `pc`, whose frame is at the top and has room above it. `None` if it is to be a plain one.
    ///
    /// The frozen frame keeps only what the right branch needs, so the point holds a list of all the live values.
    #[inline(never)]
    pub(super) fn choose_scheduled(&mut self, pc: Pc) -> Option<Control> {
        let decision = self.decide();
        if decision == Decision::Plain {
            return None;
        }
        let (operands::Choice { left, site, next, .. }, frame) =
            (operands::Choice::at(pc), self.store.search.stack.top);
        let values = self.live_registers(pc).into_iter().map(|register| frame.value(register));
        let held = self.store.heap.list(values);
        self.store.search.stack.top = frame.suspend(site.size.into(), ReturnWord::new(next));
        self.store.push_point(Alternative::Turn, held);
        if decision == Decision::Stop {
            return Some(self.leave_branch(Reason::Choice));
        }
        self.store.search.stack.resume(frame, site.size.into());
        self.tell(Event::Turn((decision != Decision::Left).into()));
        Some(Control::Run(if decision == Decision::Left { pc.jump(left) } else { next }))
    }

    /// Takes the turns between the patterns from `index` on, the last of which is `last`. Gives the pattern to bind the
    /// variable to, and whether a plain choice point must be left for the next.
    #[inline(never)]
    pub(super) fn narrow_scheduled(&mut self, variable: Object, index: u32, last: u32) -> Result<(u32, bool), Control> {
        for index in index..last {
            let decision = self.decide();
            if decision == Decision::Plain {
                return Ok((index, true));
            }
            self.store.push_point(Alternative::NarrowingTurn(index), variable.as_cell());
            self.make_room(SystemFrame::Barrier.size(), None)?;
            match decision {
                Decision::Left => return Ok((index, false)),
                Decision::Stop => return Err(self.leave_branch(Reason::Choice)),
                Decision::Right | Decision::Plain => {}
            }
        }
        Ok((last, false))
    }

    /// A scheduled branch has come to its end, or to a choice at which it is not to go on.
    #[inline(never)]
    pub(super) fn leave_branch(&mut self, reason: Reason) -> Control {
        if self.store.searches.running().mode == Mode::Tree {
            return self.report(reason, Value::UNIT, false);
        }
        let (steps, words) =
            (self.meter.steps(), self.store.searches.running().scheduler.as_ref().map_or(0, |it| it.words()));
        if words > FEW_WORDS && words > self.collector.policy.most_words(self.host) {
            return self.obey(Stop::HEAP_LIMIT, None);
        }
        match self.store.searches.running().scheduler.as_mut().map(|scheduler| scheduler.next_branch(steps)) {
            Some(Onward::Branch(())) => self.change_branch(),
            Some(Onward::Answer(text)) => self.stop(Halt::Answer(Answer::Text(Some(text)))),
            _ if self.store.searches.is_inner() => self.report(Reason::NoAnswer, Value::UNIT, true),
            Some(Onward::End) | None => self.stop(Halt::Exhausted),
        }
    }

    /// Backtracks to where the present path and the wanted one part, and meets that choice again.
    pub(super) fn change_branch(&mut self) -> Control {
        let Some(scheduler) = &mut self.store.searches.running().scheduler else { return Control::Fail };
        let kept = scheduler.turn_back();
        let mut parting = None;
        while self.store.search.stamps.level().0 > kept + 1 {
            parting = self.store.search.pop_point();
        }
        self.store.search.is_scheduled = true;
        self.tell(Event::Replay);
        match parting {
            Some((Alternative::Turn, held)) => {
                let above = self.store.search.stack.top;
                let choice = above.return_word().pc().jump(-(Opcode::Choice.least_width() as i32));
                self.store.search.stack.top = above.below();
                for (register, value) in self.live_registers(choice).into_iter().zip(held.items()) {
                    above.below().set_word(register, value);
                }
                #[cfg(feature = "profile")]
                self.profile_replay();
                Control::Run(choice)
            }
            Some((Alternative::NarrowingTurn(index), held)) => match self.store.unbound(held) {
                Some(variable) => self.narrow(variable, index),
                None => self.fault("a replayed branch has changed", None),
            },
            _ => self.fault("a replayed branch has changed", None),
        }
    }

    /// Leaves the present branch for later, if the scheduler says so.
    pub(super) fn preempt(&mut self) -> Result<(), Control> {
        let steps = self.meter.steps();
        let is_due = self.store.searches.can_be_abandoned_from(0)
            && self.store.searches.main_scheduler().is_some_and(|scheduler| scheduler.preempt(steps));
        if is_due { Err(self.abandon_branch(0)) } else { Ok(()) }
    }

    /// Whether the present branch runs before its time, so that it must not end the run. See Note [Looking ahead].
    pub(super) fn is_ahead(&mut self) -> bool {
        self.store.searches.main_scheduler().is_some_and(|scheduler| scheduler.is_ahead())
    }

    /// Leaves a branch that is ahead for later.
    pub(super) fn reopen_branch(&mut self) -> Control {
        if let Some(scheduler) = self.store.searches.main_scheduler() {
            scheduler.reopen();
        }
        self.abandon_branch(0)
    }

    /// Drops the inner searches and the plain points of the branch of the search at this depth, and goes on with another.
    pub(super) fn abandon_branch(&mut self, depth: usize) -> Control {
        while self.store.searches.chain.len() > depth + 1 {
            self.store.leave_search(true);
        }
        while self.store.search.alternatives().next().is_some_and(|alternative| !alternative.is_turn()) {
            self.store.search.pop_point();
        }
        self.leave_branch(Reason::NoAnswer)
    }
}
