//! Before a major collection with open choice points, finds the notes and captures that no branch can need.
//!
//! Age does not show that captures are dead: in `let c = A ? B; b = (let t = id c in S t) in seq c b`, `t` is newer
//! than the point, survives it, and runs again. So reachability decides:
//!
//! 1. Mark *now* from the running thread and the ready ones. At a cell with a live note, follow the notes alone.
//! 2. Mark *later* from each point, newest first. At a cell first reached from level k, follow the captures and the
//!    notes below k. If the cell is not *now*, drop its other notes. Without this,
//!    `let c = A ? B in walk (stream c n)` keeps its whole stream.
//! 3. The copy drops the captures of a cell that has a note, and is *now* but not *later*.

use crate::logic::{Chain, Level, Searches, Stamps, Store, handle};
use crate::memory::{Barrier, Frame, Header, Kind, SystemFrame, Value, scan};
use tadka_format::Tables;

struct Marker<'heap, 'run> {
    tables: Tables<'run>,
    stamps: &'heap mut Stamps,
    searches: &'heap Searches<'run>,
    /// The number of the running search, and how many enclose it.
    running: (u32, usize),
    work: Vec<Value>,
}

pub(super) fn mark(store: &mut Store<'_>, live: &[usize]) {
    let (search, tables) = (&mut store.search, store.program.tables);
    let stack = &search.stack;
    let (searches, running) = (&store.searches, (search.number, store.searches.chain.len() - 1));
    let mut marker = Marker { tables, stamps: &mut search.stamps, searches, running, work: vec![search.ready] };
    marker.add_search(searches.running_number());
    marker.work.extend(live.iter().map(|&register| stack.top.value(register)));
    marker.work.extend(store.roots.values.iter());
    for (word, frame) in stack.top.continuation() {
        marker.add_frame(frame.up(word.pc().site().size.into()));
        marker.drain(None);
    }

    // The continuations of two points share their older frames, which the newer point marks for both.
    let mut visited = vec![false; stack.height() + 1];
    marker.work.extend(store.roots.values.iter());
    marker.add_search(searches.running_number());
    for (Barrier(barrier), level) in stack.barriers().zip((0..=marker.stamps.level().0).rev()) {
        let level = Some(Level(level));
        marker.work.extend([barrier.value(Barrier::HELD), barrier.value(Barrier::READY)]);
        marker.drain(level);
        for (word, frame) in barrier.continuation() {
            if std::mem::replace(&mut visited[stack.height_of(frame)], true) {
                break;
            }
            marker.add_frame(frame.up(word.pc().site().size.into()));
            marker.drain(level);
        }
    }
}

impl Marker<'_, '_> {
    fn add_frame(&mut self, above: Frame) {
        scan::in_frame(&self.tables, above, |frame, register| self.work.push(frame.value(register)));
    }

    /// Adds a search's copies, and all of its stack unless it is running.
    fn add_search(&mut self, number: u32) {
        let record = &self.searches.records[number as usize];
        self.work.extend(record.values());
        let Some(search) = &record.search else { return };
        self.work.push(search.ready);
        let mut above = search.stack.top;
        while !above.return_word().is(SystemFrame::Bottom) {
            self.add_frame(above);
            above = above.below();
        }
    }

    /// Marks all that the work reaches: *later* from the point of this level, or else *now*.
    fn drain(&mut self, point: Option<Level>) {
        let mark = if point.is_some() { Header::LATER } else { Header::NOW };
        while let Some(value) = self.work.pop() {
            let Some(object) = value.as_object().filter(|object| !object.header().has(mark)) else { continue };
            let header = object.header();
            object.set_header(header.marked(mark));
            let rest = (1..header.size()).map(|index| object.get(index));
            match header.kind() {
                Kind::Thunk => self.work.extend(rest),
                Kind::Done | Kind::Hole => self.work.push(object.slot()),
                // The cells of an enclosing search lead to none of this one's. Those of an inner one keep all they have.
                Kind::Entered | Kind::Variable | Kind::Reference if header.extra() != self.running.0 => {
                    if self.searches.records[header.extra() as usize].depth > self.running.1 {
                        self.work.extend(rest.chain([object.slot()]));
                    }
                }
                Kind::Search => {
                    self.work.push(object.get(handle::GOAL));
                    if let Some(number) = self.searches.record_of(object) {
                        self.add_search(number);
                    }
                }
                kind @ (Kind::Entered | Kind::Variable | Kind::Reference) => {
                    let visible = Chain::of(object).below(point.unwrap_or(Level(usize::MAX)), self.stamps);
                    if point.is_none() || !header.has(Header::NOW) {
                        object.set(0, visible.0);
                    }
                    self.work.push(visible.0);
                    if kind == Kind::Reference || point.is_some() || visible == Chain::EMPTY {
                        self.work.extend(rest);
                    }
                }
                Kind::Array => {
                    self.work.extend((0..header.size()).map(|index| object.get(index)).filter(|item| item.is_pointer()))
                }
                Kind::Constructor
                | Kind::Slice
                | Kind::LazySlice
                | Kind::Buffer
                | Kind::Bookmark
                | Kind::MixedConstructor
                | Kind::Closure
                | Kind::ValueNote
                | Kind::FailureNote
                | Kind::WaitersNote
                | Kind::Float
                | Kind::Positive
                | Kind::Negative
                | Kind::Bytes
                | Kind::Thread => {
                    scan::in_object(&self.tables, object, |words, index| self.work.push(words.value(index)))
                }
            }
        }
    }
}
