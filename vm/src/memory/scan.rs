//! Finds the words of objects and frames that hold values. Each is visited as a frame and an index in it.

use super::kinds::Contents;
use super::{Frame, Object, Thread};
use tadka_format::Tables;

/// Visits each value of the frame that `above` returns to, and gives that frame.
#[inline(always)]
pub(crate) fn in_frame(tables: &Tables<'_>, above: Frame, mut visit: impl FnMut(Frame, usize)) -> Frame {
    let site = above.return_word().pc().site();
    let frame = above.down(site.size.into());
    tables.each_live(site.live, |register| visit(frame, register));
    frame
}

/// Visits each value of an object. The unused slot of a thunk is one only once the collector has moved it.
pub(crate) fn in_object(tables: &Tables<'_>, object: Object, mut visit: impl FnMut(Frame, usize)) {
    let (header, words) = (object.header(), object.words());
    match header.kind().contents() {
        Contents::Values => (0..header.size()).for_each(|index| visit(words, index)),
        Contents::Masked => {
            (0..header.size()).filter(|&index| !header.marks_raw(index)).for_each(|index| visit(words, index));
        }
        Contents::Raw => {}
        Contents::Frames => {
            (0..Thread::FRAMES).for_each(|index| visit(words, index));
            let mut above = words.up(header.size());
            while above > words.up(Thread::FRAMES) {
                above = in_frame(tables, above, &mut visit);
            }
        }
    }
}
