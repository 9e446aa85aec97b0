//! The end of a major collection in place: closes the gaps between the marked objects of the old space.
//!
//! Unlike forwarding, moving a pointer twice would spoil it. So each place that holds a value is visited exactly once.

use super::Tracker;
use crate::logic::{Search, Store};
use crate::memory::{Bitmap, Header, Object, Slide, SystemFrame, scan};
use tadka_format::Tables;

/// The gaps stay while the live words are this many times as many. That saves a growing heap the second pass.
const LIVE_PER_GAP: usize = 16;

/// `live` are the registers of the top frame that hold values. Gives the words of the gaps that are left.
pub(super) fn old_space(
    store: &mut Store<'_>,
    mut bitmap: Bitmap,
    live: &[usize],
    tracker: Option<&mut (dyn Tracker + 'static)>,
) -> usize {
    bitmap.add_newer(&store.heap.old);
    let gaps = bitmap.words() - bitmap.live;
    if gaps <= bitmap.live / LIVE_PER_GAP {
        bitmap.fill_gaps();
        return gaps;
    }
    if let Some(tracker) = tracker {
        tracker.before_sliding(&bitmap);
    }
    let mover = Mover { tables: store.program.tables, slide: Slide::new(bitmap) };
    mover.heap(store);
    mover.roots(store, live);
    0
}

struct Mover<'run> {
    tables: Tables<'run>,
    slide: Slide,
}

impl Mover<'_> {
    fn heap(&self, store: &mut Store<'_>) {
        let heap = &mut store.heap;
        self.slide.compact(&mut heap.old, |object, header| self.object(object, header));
        heap.next_survivors
            .objects()
            .chain(heap.large.blocks())
            .for_each(|object| self.object(object, object.header()));
        for object in &mut heap.remembered {
            *object = self.slide.moved(object.as_cell()).as_cell().unwrap_or(*object);
        }
    }

    #[inline(always)]
    fn object(&self, object: Object, header: Header) {
        if header.is_usual() {
            (0..header.short_size()).for_each(|index| object.set(index, self.slide.moved(object.get(index))));
        } else {
            scan::in_object(&self.tables, object, |words, index| {
                words.set_word(index, self.slide.moved(words.value(index)));
            });
        }
    }

    fn roots(&self, store: &mut Store<'_>, live: &[usize]) {
        let (top, moved) = (store.search.stack.top, |value| self.slide.moved(value));
        live.iter().for_each(|&register| top.set_word(register, moved(top.value(register))));
        self.search(&mut store.search);
        store.roots.values.iter_mut().for_each(|value| *value = moved(*value));
        for record in store.searches.records.iter_mut().filter(|record| record.in_use) {
            record.handle = moved(record.handle);
            record.copies = record.copies.iter().map(|(&original, &copy)| (moved(original), moved(copy))).collect();
            record.network.iter_mut().for_each(|network| network.root = moved(network.root));
            record.young_copies.iter_mut().for_each(|key| *key = moved(*key));
            if let Some(search) = &mut record.search {
                self.search(search);
            }
        }
    }

    fn search(&self, search: &mut Search) {
        search.ready = self.slide.moved(search.ready);
        let mut above = search.stack.top;
        while !above.return_word().is(SystemFrame::Bottom) {
            above = scan::in_frame(&self.tables, above, |frame, register| {
                frame.set_word(register, self.slide.moved(frame.value(register)));
            });
        }
    }
}
