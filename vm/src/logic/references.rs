//! References: an `IORef` has notes as a cell does, so backtracking undoes what was written.

use super::{Chain, Level, Store};
use crate::memory::{Kind, Object, Value};

impl Store<'_> {
    /// Nothing that outlives the present level can reach the reference. So its first content is a note of that level,
    /// which the next write replaces.
    pub fn new_reference(&mut self, content: Value) -> Value {
        self.search.depend_on_top();
        let words = match self.search.dependency {
            Level::TRUNK => [Chain::EMPTY.0, content],
            _ => {
                let note = [self.search.stamps.top.to_value(), content, Chain::EMPTY.0];
                [self.heap.make(Kind::ValueNote, 0, 0, &note), Value::UNIT]
            }
        };
        self.heap.make(Kind::Reference, self.search.number, 0, &words)
    }

    pub fn content_of(&mut self, reference: Object) -> Value {
        let notes = if self.owns(reference) {
            Chain::of(reference).alive(&mut self.search.stamps)
        } else {
            self.rely_on(reference.header().extra(), None);
            self.outside_notes(reference)
        };
        notes.content(Kind::ValueNote).unwrap_or(reference.get(1))
    }

    /// The reference is one of the running search.
    pub fn write_reference(&mut self, reference: Object, content: Value) {
        self.search.depend_on_top();
        if self.search.dependency == Level::TRUNK {
            reference.set(0, Chain::EMPTY.0);
            reference.set(1, content);
            self.heap.write_barrier(reference);
        } else {
            self.write_note(reference, Kind::ValueNote, content, self.search.dependency);
        }
    }
}
