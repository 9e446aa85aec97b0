//! A waiting thread: its place in the queue, the cell that it waits for, and its newest frames, which never change.
//! The older pieces have the same layout. See Note [Threads move in pieces].

use super::{Frame, Header, Heap, Kind, Object, ReturnWord, SystemFrame, Tag, Value};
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

    /// The piece that a frame holds, given its return word, if it is a [`SystemFrame::Rest`].
    #[inline(always)]
    pub fn held_by(word: ReturnWord, frame: Frame) -> Option<Thread> {
        word.is(SystemFrame::Rest).then(|| Thread::of(frame.value(0).as_other()?))?
    }

    pub fn value(self) -> Value {
        self.0.tagged(Tag::Other)
    }

    /// A thread that started to wait earlier has a lower place.
    pub fn place(self) -> Value {
        self.0.get(Thread::PLACE)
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

    /// The return words of its frames and of those of the older pieces, newest first.
    pub fn return_words(self) -> impl Iterator<Item = ReturnWord> {
        let mut frames = self.frames();
        std::iter::from_fn(move || {
            let (word, frame) = (frames.end > frames.start).then(|| (frames.end.return_word(), frames.end.below()))?;
            frames = Thread::held_by(word, frame).map_or(frames.start..frame, Thread::frames);
            Some(word)
        })
    }
}
