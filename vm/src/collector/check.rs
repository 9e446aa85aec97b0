//! The heap check of stress mode. A fault here is a fault of the machine, so it panics.

use crate::logic::Store;
use crate::memory::{Card, Header, Object, ReturnWord, Space, SystemFrame, Value, WORD, scan};
use rustc_hash::FxHashSet;

/// Which words of a space start an object.
struct Starts {
    space: Space,
    starts: Vec<bool>,
}

impl Starts {
    fn of(space: Space) -> Starts {
        let mut found = Starts { space, starts: vec![false; space.used()] };
        for object in space.objects() {
            let header = object.header();
            assert!(object.forwarded().is_none() && !header.has(Header::NOW | Header::LATER), "a header is stale");
            let index = found.index(object);
            found.starts[index] = true;
        }
        found
    }

    fn index(&self, object: Object) -> usize {
        object.address().wrapping_sub(self.space.start) / WORD
    }

    fn has(&self, object: Object) -> bool {
        self.starts.get(self.index(object)) == Some(&true)
    }
}

/// Checks, just after a collection, that every pointer leads to an object of its tag, that old objects which point to
/// young ones are remembered or have their cards marked, and that frames marked clean point to none.
pub(super) fn heap(store: &Store<'_>, live: &[usize]) {
    let (heap, stack, tables) = (&store.heap, &store.search.stack, &store.program.tables);
    let (old, young) = (Starts::of(heap.old), Starts::of(heap.survivors));
    let large: FxHashSet<Object> = heap.large.blocks().collect();
    let check = |value: Value, may_be_young: bool| {
        let Some(object) = value.as_object() else { return };
        let is_old = old.has(object) || large.contains(&object);
        assert!(is_old || young.has(object), "{value:?} points to no object");
        assert!(may_be_young || is_old, "the next minor collection would miss {value:?}");
        assert_eq!(object.tagged(object.header().kind().tag()), value, "a pointer has the wrong tag");
    };
    let remembered: FxHashSet<Object> = heap.remembered.iter().copied().collect();
    for object in heap.old.objects().chain(heap.survivors.objects()) {
        let may_be_young = !heap.is_old(object) || remembered.contains(&object);
        scan::in_object(tables, object, |words, index| check(words.value(index), may_be_young));
    }
    for &block in &large {
        assert!(block.header().is_large() && !block.header().has(Header::NOW | Header::LATER), "a header is stale");
        for card in Card::covering(block, 0..block.header().size()) {
            card.words().for_each(|index| check(block.get(index), card.is_marked()));
        }
    }
    store.roots.values.iter().chain([&store.search.ready]).for_each(|&value| check(value, true));
    live.iter().for_each(|&register| check(stack.top.value(register), true));
    let records = store.searches.records.iter().filter(|record| record.in_use);
    for record in records.clone() {
        record.values().chain(record.search.as_ref().map(|search| search.ready)).for_each(|value| check(value, true));
    }
    for stack in records.filter_map(|record| Some(&record.search.as_ref()?.stack)).chain([stack]) {
        let (mut above, mut clean) = (stack.top, false);
        while !above.return_word().is(SystemFrame::Bottom) {
            clean |= above.return_word().has(ReturnWord::CLEAN);
            above = scan::in_frame(tables, above, |frame, register| check(frame.value(register), !clean));
        }
        assert_eq!(stack.height_of(above), 1, "the frames do not end at the bottom of the stack");
    }
}
