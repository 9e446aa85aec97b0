//! A waiting thread: its place in the queue, the cell that it waits for, and its frames, which never change.

use super::{Frame, Header, Heap, Kind, Object, Tag, Value};
use std::ops::Range;

#[derive(Clone, Copy)]
pub(crate) struct Thread(Object);

impl Thread {
    const PLACE: usize = 0;
    const AWAITED: usize = 1;
    /// The words before the frames.
    pub(super) const FRAMES: usize = 2;

    /// A thread with room for so many words of frames, which the caller must fill before the next poll.
    pub fn new(heap: &mut Heap, place: i64, awaited: Value, words: usize) -> Thread {
        let object = heap.allocate(Header::new(Kind::Thread, 0, Thread::FRAMES + words, 0));
        object.set(Thread::PLACE, Value::small(place));
        object.set(Thread::AWAITED, awaited);
        Thread(object)
    }

    #[inline(always)]
    pub fn of(object: Object) -> Option<Thread> {
        (object.header().kind() == Kind::Thread).then_some(Thread(object))
    }

    pub fn value(self) -> Value {
        self.0.tagged(Tag::Other)
    }

    /// A thread that started to wait earlier has a lower place.
    pub fn place(self) -> Option<i64> {
        self.0.get(Thread::PLACE).as_small()
    }

    /// The cell that it evaluates when it goes on.
    pub fn awaited(self) -> Value {
        self.0.get(Thread::AWAITED)
    }

    /// How many words its frames have.
    pub fn words(self) -> usize {
        self.0.header().size() - Thread::FRAMES
    }

    /// From the start of its oldest frame to the place above its newest.
    pub fn frames(self) -> Range<Frame> {
        let oldest = self.0.words().up(Thread::FRAMES);
        oldest..oldest.up(self.words())
    }
}
