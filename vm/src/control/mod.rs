//! The machine's rules: all that happens between two instructions when no handler has a short way.
//!
//! A step takes the machine from one [`Control`] to the next. The top of the stack is always the place above a waiting
//! frame, except in [`Control::Run`] and [`Control::Enter`], where it is the frame that runs.

mod apply;
mod choice;
mod errors;
mod threads;
mod thunks;

pub(crate) use threads::THREAD_FRAMES;

use crate::answer::Unprintable;
use crate::code::{Own, Pc};
use crate::machine::{Answer, Halt, Machine};
use crate::stamps::Level;
use crate::value::Value;
use tadka_format::Demand;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Control {
    Evaluate(Value),
    /// Returns an evaluated value or an unbound variable to the newest frame.
    Give(Value),
    Fail,
    /// Starts a function whose arguments are in the top frame.
    Enter(u32),
    /// Goes back to the handlers.
    Run(Pc),
}

impl Machine<'_> {
    /// Takes steps until there is an instruction to run, in the frame at the top of the stack.
    #[inline(never)]
    pub fn drive(&mut self, mut control: Control) -> Pc {
        loop {
            control = match control {
                Control::Evaluate(value) => self.evaluate(value),
                Control::Give(value) => self.give(value),
                Control::Fail => self.fail(),
                Control::Enter(function) => self.enter(function),
                Control::Run(pc) => {
                    self.arm_poll();
                    return pc;
                }
            };
        }
    }

    /// [`Machine::drive`] from an evaluation. This and the next take only words, so a handler keeps its jump.
    #[inline(never)]
    pub fn drive_evaluation(&mut self, value: Value) -> Pc {
        let control = self.evaluate(value);
        self.drive_on(control)
    }

    /// Returns a word to the newest frame, unless that is one of the machine's own.
    #[inline(always)]
    fn return_to_code(&mut self, result: Value) -> Option<Pc> {
        let (word, frame) = Some(self.search.stack.peek()).filter(|(word, _)| !word.is_own())?;
        let site = word.pc().site();
        self.search.stack.resume(frame, site.size.into());
        self.search.stack.top.set(site.dst, result);
        self.arm_poll();
        Some(word.pc())
    }

    /// Returns a word that is not an unbound variable. It is a raw float only if the frame that waits expects one.
    #[inline(never)]
    pub fn drive_return(&mut self, result: Value) -> Pc {
        loop {
            if let Some(pc) = self.return_to_code(result) {
                return pc;
            }
            let (word, frame) = self.search.stack.peek();
            if !word.is(Own::Update) {
                return self.drive(Control::Give(result));
            }
            self.search.stack.pop(frame);
            self.finish(frame, Ok(result));
        }
    }

    /// Gives an unbound variable of the running search to the newest frame.
    #[cfg(native_tier)]
    #[inline(never)]
    pub fn drive_variable(&mut self, variable: Value) -> Pc {
        let is_flexible = self.search.stack.peek().0.pc().site().demand.patterns().is_some();
        let control = match variable.as_cell().filter(|_| is_flexible) {
            Some(variable) => self.narrow(variable, 0),
            None => Control::Give(variable),
        };
        self.drive_on(control)
    }

    /// [`Machine::drive`] with a short way for its usual cases.
    #[inline(always)]
    pub fn drive_on(&mut self, control: Control) -> Pc {
        match control {
            Control::Give(value) if !value.is_cell() => {
                self.return_to_code(value).unwrap_or_else(|| self.drive_return(value))
            }
            Control::Run(pc) => {
                self.arm_poll();
                pc
            }
            _ => self.drive(control),
        }
    }

    /// Polls, and starts the function whose arguments are in the top frame.
    #[inline(never)]
    pub fn drive_entry(&mut self, function: u32) -> Pc {
        let control = self.poll_and_enter(function);
        self.drive(control)
    }

    #[inline(always)]
    fn give(&mut self, value: Value) -> Control {
        let (word, frame) = self.search.stack.peek();
        let site = word.pc().site();
        if let Some(variable) = value.as_cell().filter(|_| site.demand != Demand::LAX) {
            return match site.demand.patterns() {
                _ if !self.owns(variable) => self.await_outside(variable),
                Some(_) => self.narrow(variable, 0),
                None => self.wait(Some(variable)),
            };
        }
        let Some(own) = word.own() else {
            self.search.stack.resume(frame, site.size.into());
            self.search.stack.top.set(site.dst, value);
            return Control::Run(word.pc());
        };
        match own {
            Own::Answer => return self.answer(frame.word(0), value),
            Own::Barrier | Own::Stuck | Own::Bottom => return self.stuck(),
            Own::Apply => return self.apply_to_frames(value),
            _ => self.search.stack.pop(frame),
        }
        match own {
            Own::Update => {
                self.finish(frame, Ok(value));
                Control::Give(value)
            }
            Own::Caller => Control::Give(frame.word(0)),
            Own::Resume => self.resume_thread(frame.word(0)),
            Own::Catch => self.leave_catch(Level::from_word(frame.word(0)), value),
            _ => self.switch(),
        }
    }

    /// Stops with the answer, unless a late binding has left a part of it unevaluated.
    #[cold]
    fn answer(&mut self, held: Value, given: Value) -> Control {
        if self.searches.is_inner() {
            return self.inner_answer(given);
        }
        if self.searches.running().director.as_ref().is_some_and(|director| !director.owns_answer()) {
            self.search.depend_on_top();
            return Control::Fail;
        }
        let root = if held == Value::UNIT { given } else { held };
        match self.print_answer(root) {
            Ok(_) if self.system.host.request.is_some() => match self.answer_term(root) {
                Ok(term) => self.stop(Halt::Answer(Answer::Term(term))),
                Err(stop) => self.stop(Halt::Ended(stop.into())),
            },
            Ok(text) => self.stop(Halt::Answer(Answer::Text(text))),
            Err(Unprintable::TooLong) => self.reach_limit("length of an answer"),
            Err(Unprintable::Halted(control)) => control,
            Err(Unprintable::Unevaluated(unevaluated)) => {
                let (_, frame) = self.search.stack.peek();
                self.search.stack.pop(frame);
                self.search.stack.push(Own::Answer, [root]);
                Control::Evaluate(unevaluated)
            }
        }
    }
}
