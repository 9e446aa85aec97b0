//! Which thread runs next.
//!
//! A binding runs its threads at once, as PAKCS does. A finished thunk only makes them ready: running them at once would let
//! an alias, made by the optimizer or the collector, change the order of answers.

use super::{Control, Event, Machine};
use crate::logic::{Alternative, Waiters};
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
        self.note_wait(cell.is_some_and(|cell| cell.header().is(Kind::Variable)));
        self.store.suspend_thread(cell);
        self.switch()
    }

    /// Runs the ready thread that has waited longest, or else goes on with the newest caller.
    ///
    /// Every switch depends on the top level. Otherwise a point made by one thread could freeze another's update frame,
    /// which would then run twice. It also means that a thunk with waiting threads never finishes with no dependency.
    pub(super) fn switch(&mut self) -> Control {
        self.store.search.depend_on_top();
        // Threads that wake each other may make no call, and so never poll.
        if self.store.search.ready != Value::NIL
            && self.store.heap.wants_collection()
            && let Err(halt) = self.collect(SystemFrame::End.pc(), &[])
        {
            return halt;
        }
        self.store.take_ready().map_or(Control::Give(Value::UNIT), |thread| self.resume_thread(thread))
    }

    /// Runs the first of these threads, above a frame that holds the others.
    pub(super) fn resume_first(&mut self, waiters: Waiters) -> Control {
        let Some((thread, others)) = waiters.split(&mut self.store.heap) else { return Control::Fail };
        if others != Waiters::NONE {
            self.store.search.stack.push(SystemFrame::Resume, [others.0.into()]);
        }
        self.resume_thread(thread)
    }

    fn resume_thread(&mut self, thread: Thread) -> Control {
        if let Err(halt) = self.make_room(thread.words() + SystemFrame::End.size(), None) {
            return halt;
        }
        self.store.search.stack.push(SystemFrame::End, []);
        self.store.restore_piece(thread);
        Control::Evaluate(thread.awaited())
    }

    /// Replaces the newest frame by the piece of the running thread that it holds.
    #[inline(never)]
    pub(super) fn restore_rest(&mut self) -> Result<(), Control> {
        let (word, frame) = self.store.search.stack.peek();
        let piece = Thread::held_by(word, frame).ok_or(Control::Fail)?;
        self.store.search.stack.pop(frame);
        self.make_room(piece.words(), None)?;
        self.store.restore_piece(piece);
        Ok(())
    }

    /// Runs the threads of a variable that has been bound to `value`, oldest first, and then gives `result`.
    ///
    /// If the value is another variable, each would only wait for that. Unless a ready thread would run in between, they move
    /// there at once. Otherwise n variables with a thread each would take n² steps to be made one.
    #[inline(never)]
    pub(super) fn wake(&mut self, waiters: Waiters, value: Value, result: Value) -> Control {
        if let Some(linked) = waiters.linked() {
            return self.wake_linked(linked, value, result);
        }
        let other = self.store.unbound(value).filter(|&other| self.store.owns(other));
        if let Some(other) = other.filter(|_| self.store.search.ready == Value::NIL) {
            self.store.add_waiters(other, waiters);
            self.dead_ends.waits_for_variable = true;
            return Control::Give(result);
        }
        self.store.search.stack.push(SystemFrame::Caller, [result.into()]);
        self.resume_first(waiters)
    }

    /// Every thread waits, so the branch ends.
    #[cold]
    pub(super) fn stuck(&mut self) -> Control {
        // The warning about a loop must come from the action's machine.
        if !self.dead_ends.waits_for_variable && self.work_in_hand().is_some() {
            return self.refuse_piece();
        }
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
        self.tell(Event::Suspension);
        Control::Fail
    }
}
