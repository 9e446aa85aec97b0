//! Threads: they take turns on one stack, and move to the heap when they wait.
//!
//! A thread's frames lie above a caller frame, which holds what the thread interrupted. A waiting thread's frames never
//! change, so each branch can wake it.

use super::{Chain, Store};
use crate::memory::{Kind, Object, ReturnWord, SystemFrame, Thread, Value};
use tadka_format::Builtin;

/// Whether the running thread's frames end above the one with this return word.
fn is_base(word: ReturnWord) -> bool {
    matches!(word.system_frame(), Some(SystemFrame::Caller | SystemFrame::Resume | SystemFrame::Stuck))
}

/// The words that a frame takes in a waiting thread.
fn saved_size(word: ReturnWord) -> usize {
    if word.is(SystemFrame::End) { 0 } else { word.pc().site().size.into() }
}

impl Store<'_> {
    /// The list of the threads that wait for an unfinished cell, newest first.
    #[inline(always)]
    pub(super) fn waiters(&mut self, cell: Object) -> Value {
        if cell.header().is(Kind::Done) || Chain::of(cell).boxed().is_none() {
            return Value::NIL;
        }
        Chain::of(cell).alive(&mut self.search.stamps).content(Kind::WaitersNote).unwrap_or(Value::NIL)
    }

    /// How many frames the running thread has, and the words that they would take in the heap.
    pub fn measure_thread(&self) -> (usize, usize) {
        let frames = self.search.stack.top.continuation().take_while(|&(word, _)| !is_base(word));
        frames.fold((0, 0), |(count, words), (word, _)| (count + 1, words + saved_size(word)))
    }

    /// Moves the running thread, of so many words, to the heap until the cell is bound or finished, or for ever if there
    /// is no cell.
    pub fn suspend_thread(&mut self, cell: Option<Object>, words: usize) {
        self.waits += 1;
        let thread = Thread::new(&mut self.heap, self.waits, cell.map_or(Value::UNIT, Object::as_cell), words);
        let mut above = thread.frames().end;
        loop {
            let (word, frame) = self.search.stack.peek();
            if is_base(word) {
                break;
            }
            if !word.is(SystemFrame::End) {
                above.set_return_word(word.unmarked());
                above = above.down(saved_size(word));
                above.copy_from(frame, saved_size(word) - 1);
            }
            self.search.stack.pop(frame);
        }
        if let Some(cell) = cell {
            let earlier = self.waiters(cell);
            let waiters = self.heap.construct(Builtin::Cons, &[thread.value(), earlier]);
            self.write_note(cell, Kind::WaitersNote, waiters, self.search.stamps.level());
        }
    }

    /// Copies a waiting thread's frames to the stack, which has room for them and for their base.
    pub fn restore_thread(&mut self, thread: Thread) {
        let stack = &mut self.search.stack;
        stack.push(SystemFrame::End, []);
        stack.top.copy_from(thread.frames().start, thread.words());
        stack.top = stack.top.up(thread.words());
    }

    #[cold]
    pub(super) fn make_ready(&mut self, waiters: Value) {
        let place = |thread: Value| thread.as_other().and_then(Thread::of).and_then(Thread::place);
        let mut front: Vec<Value> = waiters.items().collect();
        let (newest, mut rest) = (front.first().copied().and_then(place), self.search.ready);
        while let Some((thread, others)) = rest.as_cons().filter(|&(thread, _)| place(thread) < newest) {
            front.push(thread);
            rest = others;
        }
        front.sort_by_key(|&thread| place(thread));
        self.search.ready =
            front.into_iter().rfold(rest, |tail, head| self.heap.construct(Builtin::Cons, &[head, tail]));
    }
}
