//! Which thread runs next.
//!
//! A binding runs its threads at once, as PAKCS does. A finished thunk only makes them ready: running them at once would let
//! an alias, made by the optimizer or the collector, change the order of answers.

use super::{Control, Machine};
use crate::logic::Alternative;
use crate::memory::{Kind, Object, Pc, SystemFrame, Thread, Value};

impl Machine<'_> {
    /// Evaluates a value in a new thread, above the frame that waits at the top.
    #[inline(never)]
    pub fn spark(&mut self, value: Value) -> Pc {
        self.store.search.stack.push(SystemFrame::Caller, [Value::UNIT.into()]);
        self.drive(Control::Evaluate(value))
    }

    /// Moves the running thread to the heap until the cell is bound or finished, or for ever if there is no cell.
    #[inline(never)]
    pub(super) fn wait(&mut self, cell: Option<Object>) -> Control {
        let (frames, words) = self.store.measure_thread();
        self.note_wait(frames, cell.is_some_and(|cell| cell.header().is(Kind::Variable)));
        self.store.suspend_thread(cell, words);
        self.switch()
    }

    /// Runs the ready thread that has waited longest, or else goes on with the newest caller.
    ///
    /// Every switch depends on the top level. Otherwise a point made by one thread could freeze another's update frame,
    /// which would then run twice. It also means that a thunk with waiting threads never finishes with no dependency.
    pub(super) fn switch(&mut self) -> Control {
        self.store.search.depend_on_top();
        match self.store.search.ready.as_cons() {
            Some((thread, others)) => {
                self.store.search.ready = others;
                self.resume_thread(thread)
            }
            None => Control::Give(Value::UNIT),
        }
    }

    pub(super) fn resume_thread(&mut self, thread: Value) -> Control {
        let Some(thread) = thread.as_other().and_then(Thread::of) else { return Control::Fail };
        if let Err(halt) = self.make_room(thread.words() + SystemFrame::End.size(), None) {
            return halt;
        }
        self.store.restore_thread(thread);
        Control::Evaluate(thread.awaited())
    }

    /// Runs these threads, oldest first, and then gives `result`.
    #[inline(never)]
    pub(super) fn wake(&mut self, waiters: Value, result: Value) -> Control {
        if let Err(halt) = self.make_room((waiters.items().count() + 1) * SystemFrame::Resume.size(), None) {
            return halt;
        }
        self.store.search.stack.push(SystemFrame::Caller, [result.into()]);
        for thread in waiters.items() {
            self.store.search.stack.push(SystemFrame::Resume, [thread.into()]);
        }
        Control::Give(Value::UNIT)
    }

    /// Every thread waits, so the branch ends.
    #[cold]
    pub(super) fn stuck(&mut self) -> Control {
        let ends = &mut self.dead_ends;
        let (record, message) = match std::mem::take(&mut ends.waits_for_variable) {
            true => (&mut ends.suspended, "the action is suspended: it waits for a variable that nothing binds"),
            false => (&mut ends.looped, "a value depends on itself"),
        };
        self.store.search.depend_on_top();
        if self.store.search.alternatives().next() == Some(Alternative::Handler) {
            return self.fault(message, None);
        }
        *record = Some(ends.wait.clone());
        Control::Fail
    }
}
