//! The machine's rules: all that happens between two instructions when no handler has a short way.
//!
//! A step takes the machine from one [`Control`] to the next. The top of the stack is always the place above a waiting
//! frame, except in [`Control::Run`] and [`Control::Enter`], where it is the frame that runs.

use super::{Answer, Event, Halt, Machine};
use crate::logic::{Level, Unfinished, Waiters};
use crate::memory::{Object, Pc, SystemFrame, Update, Value, Word};
use crate::primitives::Unprintable;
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
                Control::Fail => self.fail(None),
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

    /// Returns a word to the newest frame, unless that is a system frame.
    #[inline(always)]
    fn return_to_code(&mut self, result: Word) -> Option<Pc> {
        let (word, frame) = self.store.search.stack.peek();
        if word.is_system() {
            return None;
        }
        let site = word.pc().site();
        self.store.search.stack.resume(frame, site.size.into());
        self.store.search.stack.top.set(site.dst, result);
        self.arm_poll();
        Some(word.pc())
    }

    /// Returns a value that is not an unbound variable.
    #[inline(always)]
    pub fn drive_return(&mut self, result: Value) -> Pc {
        // SAFETY: it is a value.
        unsafe { self.drive_word(result.into()) }
    }

    /// The same for any result.
    ///
    /// # Safety
    /// It is a value, unless the frame that waits is the program's and expects a raw float.
    #[inline(never)]
    pub unsafe fn drive_word(&mut self, result: Word) -> Pc {
        loop {
            if let Some(pc) = self.return_to_code(result) {
                return pc;
            }
            // SAFETY: it is called only where the system frame that waits stands for none of the program's.
            let value = || unsafe { result.assume_value() };
            let (word, frame) = self.store.search.stack.peek();
            if word.is(SystemFrame::Update) {
                self.store.search.stack.pop(frame);
                self.store.finish(Update(frame), value());
            } else if !word.is(SystemFrame::Rest) {
                return self.drive(Control::Give(value()));
            } else if let Err(halt) = self.restore_rest() {
                return self.drive(halt);
            }
        }
    }

    /// Gives an unbound variable of the running search to the newest frame.
    #[cfg(native_tier)]
    #[inline(never)]
    pub fn drive_variable(&mut self, variable: Value) -> Pc {
        let is_flexible = self.store.search.stack.peek().0.pc().site().demand.patterns().is_some();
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
                self.return_to_code(value.into()).unwrap_or_else(|| self.drive_return(value))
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
    fn evaluate(&mut self, value: Value) -> Control {
        let Some(end) = self.store.follow(value) else { return self.wait(None) };
        let Some(cell) = end.as_cell() else { return Control::Give(end) };
        if !self.store.owns(cell) {
            return self.evaluate_outside(cell);
        }
        match self.store.unfinished(cell) {
            Unfinished::Unentered => self.enter_thunk(cell),
            Unfinished::Unbound => Control::Give(end),
            Unfinished::Failed(failure) => {
                self.note_failed_thunk(cell);
                self.fail_again(failure)
            }
            Unfinished::Busy => self.wait(Some(cell)),
            Unfinished::Hole => self.fault("a recursive binding was used before it had its value", None),
        }
    }

    #[inline(always)]
    fn enter_thunk(&mut self, thunk: Object) -> Control {
        self.store.hand_over(thunk);
        let header = thunk.header();
        self.store.search.stack.top = self.store.start_thunk(thunk, header, self.store.search.stack.top);
        self.enter(header.id())
    }

    #[inline(always)]
    fn give(&mut self, value: Value) -> Control {
        let (word, frame) = self.store.search.stack.peek();
        let site = word.pc().site();
        if let Some(variable) = value.as_cell().filter(|_| site.demand != Demand::LAX) {
            return match site.demand.patterns() {
                _ if !self.store.owns(variable) => self.await_outside(variable),
                Some(_) => self.narrow(variable, 0),
                None => self.wait(Some(variable)),
            };
        }
        let Some(system_frame) = word.system_frame() else {
            self.store.search.stack.resume(frame, site.size.into());
            self.store.search.stack.top.set(site.dst, value);
            return Control::Run(word.pc());
        };
        match system_frame {
            SystemFrame::Answer => self.answer(frame.value(0), value),
            SystemFrame::Barrier | SystemFrame::Stuck | SystemFrame::Bottom => self.stuck(),
            SystemFrame::Apply => self.apply_to_frames(value),
            SystemFrame::Update => {
                self.store.search.stack.pop(frame);
                self.store.finish(Update(frame), value);
                Control::Give(value)
            }
            SystemFrame::Caller => {
                self.store.search.stack.pop(frame);
                Control::Give(frame.value(0))
            }
            SystemFrame::Resume => {
                self.store.search.stack.pop(frame);
                self.resume_first(Waiters(frame.value(0)))
            }
            SystemFrame::Rest => self.restore_rest().err().unwrap_or(Control::Give(value)),
            SystemFrame::Catch => {
                self.store.search.stack.pop(frame);
                self.leave_catch(Level::from_word(frame.word(0)), value)
            }
            SystemFrame::End => {
                self.store.search.stack.pop(frame);
                self.switch()
            }
        }
    }

    /// Stops with the answer, unless a late binding has left a part of it unevaluated.
    #[cold]
    fn answer(&mut self, held: Value, given: Value) -> Control {
        if self.store.searches.running().scheduler.as_ref().is_some_and(|scheduler| !scheduler.owns_answer()) {
            self.tell(Event::OthersAnswer);
            self.store.search.depend_on_top();
            return Control::Fail;
        }
        if self.store.searches.running().network.is_some()
            && let Some(control) = self.refuse_undecided()
        {
            return control;
        }
        if self.store.searches.is_inner() {
            self.tell(Event::InnerAnswer(given));
            return self.inner_answer(given);
        }
        if let Some(control) = self.serve(given) {
            return control;
        }
        let root = if held == Value::UNIT { given } else { held };
        if self.primitives.request.is_some()
            && !self.is_ahead()
            && let Some(term) = self.context().small_answer_term(root)
        {
            return self.stop(Halt::Answer(Answer::Term(term)));
        }
        let printed = self.context().print_answer(root);
        if self.is_observed
            && let Ok(text) = &printed
        {
            self.tell_observer(Event::Answer(text.as_deref().unwrap_or_default()));
        }
        match printed {
            Ok(_) if self.primitives.request.is_some() && self.is_ahead() => self.reopen_branch(),
            Ok(_) if self.primitives.request.is_some() => match self.context().answer_term(root) {
                Ok(term) => self.stop(Halt::Answer(Answer::Term(term))),
                Err(stop) => self.stop(Halt::Ended(stop.into())),
            },
            Ok(text) => match self.store.searches.main_scheduler().filter(|scheduler| scheduler.is_ahead()) {
                Some(scheduler) => {
                    scheduler.keep(text.unwrap_or_default());
                    self.store.search.depend_on_top();
                    Control::Fail
                }
                None => self.stop(Halt::Answer(Answer::Text(text))),
            },
            Err(Unprintable::Stopped(_)) if self.is_ahead() => self.reopen_branch(),
            Err(Unprintable::Stopped(stop)) => self.obey(stop, None),
            Err(Unprintable::Unevaluated(unevaluated)) => {
                let (_, frame) = self.store.search.stack.peek();
                self.store.search.stack.pop(frame);
                self.store.search.stack.push(SystemFrame::Answer, [root.into()]);
                Control::Evaluate(unevaluated)
            }
        }
    }
}
