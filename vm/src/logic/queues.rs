//! Queues of threads. Many branches may share one, so what it holds never changes, and no operation walks all of it.

use crate::memory::{Heap, Kind, Object, Thread, Value};
use tadka_format::Builtin;

/// The threads that wait for one cell, in the order in which they will run: `[]`, a thread, or a pair of two such queues,
/// neither of them empty. A constrained variable has a pair of its link and such a queue. See Note [Links].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Waiters(pub Value);

impl Waiters {
    pub const NONE: Waiters = Waiters(Value::NIL);

    pub fn with_link(link: usize, threads: Waiters, heap: &mut Heap) -> Waiters {
        Waiters(heap.construct(Builtin::Pair, &[Value::small(link as i64), threads.0]))
    }

    /// The link and the threads of a constrained variable.
    #[inline(always)]
    pub fn linked(self) -> Option<(usize, Waiters)> {
        let pair = self.0.as_constructor()?;
        Some((pair.get(0).as_index()?, Waiters(pair.get(1))))
    }

    pub fn then(self, later: Waiters, heap: &mut Heap) -> Waiters {
        match self {
            Waiters::NONE => later,
            _ => Waiters(heap.construct(Builtin::Pair, &[self.0, later.0])),
        }
    }

    /// The first thread and the others. Pairs are turned in place until it is at the top, so no other branch digs for it again.
    pub fn split(self, heap: &mut Heap) -> Option<(Thread, Waiters)> {
        let Some(pair) = self.0.as_constructor() else { return Some((Thread::of(self.0.as_other()?)?, Waiters::NONE)) };
        while let Some(front) = pair.get(0).as_constructor() {
            pair.set(1, heap.construct(Builtin::Pair, &[front.get(1), pair.get(1)]));
            pair.set(0, front.get(0));
            heap.write_barrier(pair);
        }
        Some((Thread::of(pair.get(0).as_other()?)?, Waiters(pair.get(1))))
    }
}

/// The threads whose thunks have finished: `[]`, or a leftist heap of the waiters of those thunks, by their first places.
#[derive(Clone, Copy)]
pub(super) struct Ready(pub Value);

impl Ready {
    const PLACE: usize = 0;
    const WAITERS: usize = 1;
    /// The length of the path of right children, which is never longer than that through the left child.
    const RANK: usize = 2;
    const LEFT: usize = 3;
    const RIGHT: usize = 4;
    const EMPTY: Ready = Ready(Value::NIL);

    pub fn with(self, waiters: Waiters, heap: &mut Heap) -> Ready {
        let Some((first, _)) = waiters.split(heap) else { return self };
        Ready::node(first.place(), waiters.0, [Ready::EMPTY; 2], heap).merged(self, heap)
    }

    /// The thread that has waited longest, and the others.
    pub fn split(self, heap: &mut Heap) -> Option<(Thread, Ready)> {
        let root = self.0.as_constructor()?;
        let (thread, later) = Waiters(root.get(Ready::WAITERS)).split(heap)?;
        Some((thread, Ready(root.get(Ready::LEFT)).merged(Ready(root.get(Ready::RIGHT)), heap).with(later, heap)))
    }

    fn rank(self) -> i64 {
        self.0.as_constructor().and_then(|node| node.get(Ready::RANK).as_small()).unwrap_or(0)
    }

    fn node(place: Value, waiters: Value, [one, other]: [Ready; 2], heap: &mut Heap) -> Ready {
        let (left, right) = if one.rank() >= other.rank() { (one, other) } else { (other, one) };
        let words = [place, waiters, Value::small(right.rank() + 1), left.0, right.0];
        Ready(heap.make(Kind::Constructor, 0, Builtin::Unit as u32, &words))
    }

    /// It recurses only along the right paths, whose lengths are logarithms.
    fn merged(self, other: Ready, heap: &mut Heap) -> Ready {
        let Some(one) = self.0.as_constructor() else { return other };
        let Some(two) = other.0.as_constructor() else { return self };
        let place = |node: Object| node.get(Ready::PLACE).as_small();
        let (root, rest) = if place(one) < place(two) { (one, other) } else { (two, self) };
        let children = [Ready(root.get(Ready::LEFT)), Ready(root.get(Ready::RIGHT)).merged(rest, heap)];
        Ready::node(root.get(Ready::PLACE), root.get(Ready::WAITERS), children, heap)
    }
}
