//! Copies an answer out of an inner search, so that none of the search's cells is left in it.

use super::handle;
use crate::heap::{Header, Kind, Object};
use crate::machine::Machine;
use crate::notes::Chain;
use crate::primitives::is_raw;
use crate::stack::Frame;
use crate::stamps::Stamp;
use crate::value::Value;
use rustc_hash::FxHashMap;

/// After this many objects, shared ones are copied once. It costs a table, and ends the copying of a ring.
const SMALL_ANSWER: usize = 1 << 12;

struct Exporter<'vm, 'run> {
    machine: &'vm mut Machine<'run>,
    /// The number that the parent's cells carry, and its newest stamp.
    parent: (u32, Stamp),
    /// Copies whose words, from some index on, are still the original's.
    unfinished: Vec<(Object, usize)>,
    copies: FxHashMap<Object, Value>,
    count: usize,
}

impl Machine<'_> {
    /// The answer as the parent may hold it. Its variables are fresh ones, and what a closure has not evaluated is
    /// left to the parent.
    pub(super) fn export(&mut self, answer: Value) -> Value {
        if !answer.is_pointer() {
            return answer;
        }
        let parent = self.searches.running().parent;
        let Some(search) = &self.searches.records[parent as usize].search else { return answer };
        let (parent, unfinished, copies) =
            ((search.number, search.stamps.top), Vec::with_capacity(16), FxHashMap::default());
        let mut exporter = Exporter { machine: self, parent, unfinished, copies, count: 0 };
        let copy = exporter.copy(answer);
        while let Some((object, first)) = exporter.unfinished.pop() {
            for index in first..object.header().size() {
                if !is_raw(object, index) {
                    object.set(index, exporter.copy(object.get(index)));
                }
            }
        }
        copy
    }
}

impl Exporter<'_, '_> {
    fn copy(&mut self, value: Value) -> Value {
        let Some(end) = self.machine.follow(value) else { return self.failure() };
        let Some(object) = end.as_object() else { return end };
        let kind = object.header().kind();
        let is_plain = matches!(kind, Kind::Constructor | Kind::MixedConstructor | Kind::Closure);
        let is_mutable = end.is_cell() || matches!(kind, Kind::Reference | Kind::Search);
        if !(is_plain || (is_mutable && self.machine.owns(object))) {
            return end;
        }
        self.count += 1;
        if is_plain && self.count < SMALL_ANSWER {
            return self.shallow(object, object.header(), 0);
        }
        if let Some(&copy) = self.copies.get(&object) {
            return copy;
        }
        let copy = if is_plain { self.shallow(object, object.header(), 0) } else { self.for_parent(object, kind) };
        self.copies.insert(object, copy);
        copy
    }

    fn shallow(&mut self, object: Object, header: Header, first: usize) -> Value {
        let copy = self.machine.heap.allocate(header);
        Frame::within(copy, 0).copy_from(Frame::within(object, 0), header.size());
        self.unfinished.push((copy, first));
        copy.tagged(header.kind().tag())
    }

    fn for_parent(&mut self, object: Object, kind: Kind) -> Value {
        let ((owner, top), machine) = (self.parent, &mut *self.machine);
        let (copy, first) = match kind {
            Kind::Variable => {
                // Making a variable is a dependency on every choice so far.
                let parent = machine.searches.running().parent;
                machine.rely_on(parent, None);
                return machine.heap.make(kind, owner, 0, &[top.to_value()]);
            }
            Kind::Reference => {
                let content = machine.content_of(object);
                (machine.heap.make(kind, owner, 0, &[Chain::EMPTY.0, content]), 1)
            }
            Kind::Search => {
                let words = [object.get(handle::GOAL), object.get(handle::MODE), Value::small(0)];
                (machine.heap.make(kind, owner, 0, &words), 0)
            }
            Kind::Thunk | Kind::Noted if object.header().id() != Header::NO_FUNCTION => {
                (machine.copy_thunk(object, owner).as_cell(), 1)
            }
            _ => return self.failure(),
        };
        self.unfinished.extend(copy.as_object().map(|copy| (copy, first)));
        copy
    }

    /// A thunk that has failed for good.
    fn failure(&mut self) -> Value {
        let heap = &mut self.machine.heap;
        let note = heap.make(Kind::FailureNote, 0, 0, &[Stamp::FOREVER.to_value(), Value::UNIT, Chain::EMPTY.0]);
        heap.make(Kind::Noted, self.parent.0, Header::NO_FUNCTION, &[note])
    }
}
