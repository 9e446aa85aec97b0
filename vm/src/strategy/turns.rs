//! Takes the turns that a director asks for.

use super::Decision;
use crate::code::{Own, Pc, ReturnWord};
use crate::control::Control;
use crate::heap::Object;
use crate::inner::Reason;
use crate::limits::FEW_WORDS;
use crate::machine::{Halt, Machine};
use crate::search::Alternative;
use crate::value::Value;
use tadka_format::{Opcode, operands};

impl Machine<'_> {
    fn decide(&mut self) -> Decision {
        let decision = self.searches.running().director.as_mut().map_or(Decision::Plain, |director| director.decide());
        self.search.directed = decision != Decision::Plain;
        decision
    }

    fn live_registers(&self, choice: Pc) -> Vec<usize> {
        let mut registers = Vec::new();
        self.program.tables.each_live(operands::Choice::at(choice).live, |register| registers.push(register));
        registers
    }

    /// Runs the `Choice` at `pc`, whose frame is at the top and has room above it. `None` if it is to be a plain one.
    ///
    /// The frozen frame keeps only what the right branch needs, so the point holds a list of all the live values.
    #[inline(never)]
    pub fn choose_directed(&mut self, pc: Pc) -> Option<Control> {
        let decision = Some(self.decide()).filter(|&decision| decision != Decision::Plain)?;
        let (operands::Choice { left, site, next, .. }, frame) = (operands::Choice::at(pc), self.search.stack.top);
        let values = self.live_registers(pc).into_iter().map(|register| frame.word(register));
        let held = self.heap.list(values);
        self.search.stack.top = frame.suspend(site.size.into(), ReturnWord::new(next));
        self.push_point(Alternative::Turn, held);
        if decision == Decision::Stop {
            return Some(self.leave_branch(Reason::Choice));
        }
        self.search.stack.resume(frame, site.size.into());
        Some(Control::Run(if decision == Decision::Left { pc.jump(left) } else { next }))
    }

    /// Takes the turns between the patterns from `index` on, the last of which is `last`. Gives the pattern to bind the
    /// variable to, and whether a plain choice point must be left for the next.
    #[inline(never)]
    pub fn narrow_directed(&mut self, variable: Object, index: u32, last: u32) -> Result<(u32, bool), Control> {
        for index in index..last {
            let decision = self.decide();
            if decision == Decision::Plain {
                return Ok((index, true));
            }
            self.push_point(Alternative::NarrowingTurn(index), variable.as_cell());
            self.make_room(Own::Barrier.size())?;
            match decision {
                Decision::Left => return Ok((index, false)),
                Decision::Stop => return Err(self.leave_branch(Reason::Choice)),
                _ => {}
            }
        }
        Ok((last, false))
    }

    /// A directed branch has come to its end, or to a choice at which it is not to go on.
    #[inline(never)]
    pub fn leave_branch(&mut self, reason: Reason) -> Control {
        if self.searches.is_inner() {
            return self.report(reason, Value::UNIT, false);
        }
        let (steps, words) = (self.meter.steps(), self.searches.running().director.as_ref().map_or(0, |it| it.words()));
        if words > FEW_WORDS && words > self.policy.most_words() {
            return self.reach_limit("heap");
        }
        match self.searches.running().director.as_mut().is_some_and(|director| director.next_branch(steps)) {
            true => self.change_branch(),
            false => self.stop(Halt::Exhausted),
        }
    }

    /// Backtracks to where the present path and the wanted one part, and meets that choice again.
    pub fn change_branch(&mut self) -> Control {
        let Some(director) = &mut self.searches.running().director else { return Control::Fail };
        let kept = director.kept;
        director.taken.truncate(kept);
        let mut parting = None;
        while self.search.stamps.level().0 > kept + 1 {
            parting = self.search.pop_point();
        }
        self.search.directed = true;
        match parting {
            Some((Alternative::Turn, held)) => {
                let above = self.search.stack.top;
                let choice = above.return_word().pc().jump(-(Opcode::Choice.least_width() as i32));
                self.search.stack.top = above.below();
                let values = std::iter::successors(held.as_cons(), |(_, rest)| rest.as_cons());
                for (register, (value, _)) in self.live_registers(choice).into_iter().zip(values) {
                    above.below().set_word(register, value);
                }
                Control::Run(choice)
            }
            Some((Alternative::NarrowingTurn(index), held)) => match self.unbound(held) {
                Some(variable) => self.narrow(variable, index),
                None => self.fault("a replayed branch has changed", None),
            },
            _ => self.fault("a replayed branch has changed", None),
        }
    }

    /// Leaves the present branch for later, if fair search says so.
    pub fn preempt(&mut self) -> Result<(), Control> {
        let steps = self.meter.steps();
        let is_due = self.can_abandon_inner_searches()
            && self.searches.records[0].director.as_mut().is_some_and(|director| director.preempt(steps));
        if !is_due {
            return Ok(());
        }
        self.abandon_inner_searches();
        Err(self.leave_branch(Reason::NoAnswer))
    }
}
