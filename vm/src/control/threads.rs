//! Threads: they take turns on one stack, and move to the heap when they wait.
//!
//! A thread's frames lie above a caller frame, which holds what the thread interrupted. A waiting thread's frames never
//! change, so each branch can wake it. A binding runs its threads at once, as PAKCS does. A finished thunk only makes
//! them ready: running them at once would let an alias, made by the optimizer or the collector, change the order of
//! answers.

use super::Control;
use crate::code::{Own, Pc, ReturnWord};
use crate::heap::{Header, Kind, Object};
use crate::machine::Machine;
use crate::notes::Chain;
use crate::search::Alternative;
use crate::stack::Frame;
use crate::value::Value;
use tadka_format::Builtin;

/// The words of a thread before its frames: its place in the queue, and the cell that it waits for.
pub(crate) const THREAD_FRAMES: usize = 2;

/// The items of a list that the machine made.
fn items(list: Value) -> impl Iterator<Item = Value> {
    std::iter::successors(list.as_cons(), |(_, tail)| tail.as_cons()).map(|(head, _)| head)
}

impl Machine<'_> {
    /// The list of the threads that wait for an unfinished cell, newest first.
    #[inline(always)]
    pub fn waiters(&mut self, cell: Object) -> Value {
        if cell.header().is(Kind::Done) || Chain::of(cell).boxed().is_none() {
            return Value::NIL;
        }
        Chain::of(cell).alive(&mut self.search.stamps).content(Kind::WaitersNote).unwrap_or(Value::NIL)
    }

    /// Evaluates a value in a new thread, above the frame that waits at the top.
    #[inline(never)]
    pub fn spark(&mut self, value: Value) -> Pc {
        self.search.stack.push(Own::Caller, [Value::UNIT]);
        self.drive(Control::Evaluate(value))
    }

    /// Moves the running thread to the heap until the cell is bound or finished, or for ever if there is no cell.
    #[inline(never)]
    pub(super) fn wait(&mut self, cell: Option<Object>) -> Control {
        let is_base = |word: ReturnWord| matches!(word.own(), Some(Own::Caller | Own::Resume | Own::Stuck));
        let size = |word: ReturnWord| if word.is(Own::End) { 0 } else { usize::from(word.pc().site().size) };
        let frames = self.search.stack.top.continuation().take_while(|&(word, _)| !is_base(word));
        let (count, words) =
            frames.fold((0, THREAD_FRAMES), |(count, words), (word, _)| (count + 1, words + size(word)));
        self.note_wait(count, cell.is_some_and(|cell| cell.header().is(Kind::Variable)));
        let thread = self.heap.allocate(Header::new(Kind::Thread, 0, words, 0));
        let mut above = Frame::within(thread, words);
        while let Some((word, frame)) = Some(self.search.stack.peek()).filter(|&(word, _)| !is_base(word)) {
            if !word.is(Own::End) {
                above.set_return_word(word.unmarked());
                above = above.down(size(word));
                above.copy_from(frame, size(word) - 1);
            }
            self.search.stack.pop(frame);
        }
        self.threads_started += 1;
        thread.set(0, Value::small(self.threads_started));
        thread.set(1, cell.map_or(Value::UNIT, Object::as_cell));
        if let Some(cell) = cell {
            let earlier = self.waiters(cell);
            let waiters = self.heap.construct(Builtin::Cons, &[thread.tagged(Value::OTHER_TAG), earlier]);
            self.write_note(cell, Kind::WaitersNote, waiters, self.search.stamps.level());
        }
        self.switch()
    }

    /// Runs the ready thread that has waited longest, or else goes on with the newest caller.
    ///
    /// Every switch depends on the top level. Otherwise a point made by one thread could freeze another's update frame,
    /// which would then run twice. It also means that a thunk with waiting threads never finishes with no dependency.
    pub(super) fn switch(&mut self) -> Control {
        self.search.depend_on_top();
        match self.search.ready.as_cons() {
            Some((thread, others)) => {
                self.search.ready = others;
                self.resume_thread(thread)
            }
            None => Control::Give(Value::UNIT),
        }
    }

    pub(super) fn resume_thread(&mut self, thread: Value) -> Control {
        let Some(thread) = thread.as_kind(Kind::Thread) else { return Control::Fail };
        let words = thread.header().size() - THREAD_FRAMES;
        if let Err(halt) = self.make_room(words + Own::End.size()) {
            return halt;
        }
        let stack = &mut self.search.stack;
        stack.push(Own::End, []);
        stack.top.copy_from(Frame::within(thread, THREAD_FRAMES), words);
        stack.top = stack.top.up(words);
        Control::Evaluate(thread.get(1))
    }

    /// Runs these threads, oldest first, and then gives `result`.
    #[inline(never)]
    pub(super) fn wake(&mut self, waiters: Value, result: Value) -> Control {
        if let Err(halt) = self.make_room((items(waiters).count() + 1) * Own::Resume.size()) {
            return halt;
        }
        self.search.stack.push(Own::Caller, [result]);
        items(waiters).for_each(|thread| self.search.stack.push(Own::Resume, [thread]));
        Control::Give(Value::UNIT)
    }

    #[cold]
    pub(super) fn make_ready(&mut self, waiters: Value) {
        let place = |thread: Value| thread.as_other().and_then(|thread| thread.get(0).as_small());
        let mut front: Vec<Value> = items(waiters).collect();
        let (newest, mut rest) = (front.first().copied().and_then(place), self.search.ready);
        while let Some((thread, others)) = rest.as_cons().filter(|&(thread, _)| place(thread) < newest) {
            front.push(thread);
            rest = others;
        }
        front.sort_by_key(|&thread| place(thread));
        self.search.ready =
            front.into_iter().rfold(rest, |tail, head| self.heap.construct(Builtin::Cons, &[head, tail]));
    }

    /// Every thread waits, so the branch ends.
    #[cold]
    pub(super) fn stuck(&mut self) -> Control {
        let ends = &mut self.dead_ends;
        let (record, message) = match std::mem::take(&mut ends.waits_for_variable) {
            true => (&mut ends.suspended, "the action is suspended: it waits for a variable that nothing binds"),
            false => (&mut ends.looped, "a value depends on itself"),
        };
        self.search.depend_on_top();
        if self.search.alternatives().next() == Some(Alternative::Handler) {
            return self.fault(message, None);
        }
        *record = Some(ends.wait.clone());
        Control::Fail
    }
}
