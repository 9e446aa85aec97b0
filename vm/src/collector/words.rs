//! Finds the words of objects and frames that hold values.

use crate::control::THREAD_FRAMES;
use crate::heap::{Kind, Object};
use crate::stack::Frame;
use tadka_format::{MAX_RAW_FIELDS, Tables};

/// Visits each value of the frame that `above` returns to, and gives that frame.
#[inline(always)]
pub(super) fn in_frame(tables: &Tables<'_>, above: Frame, mut visit: impl FnMut(Frame, usize)) -> Frame {
    let site = above.return_word().pc().site();
    let frame = above.down(site.size.into());
    tables.each_live(site.live, |register| visit(frame, register));
    frame
}

/// Visits each value of an object. The unused slot of a thunk is one only once the collector has moved it.
pub(super) fn in_object(tables: &Tables<'_>, object: Object, mut visit: impl FnMut(Frame, usize)) {
    let (header, words) = (object.header(), Frame::within(object, 0));
    match header.kind() {
        Kind::Float | Kind::Positive | Kind::Negative => {}
        Kind::MixedConstructor => {
            let is_value = |&index: &usize| index >= MAX_RAW_FIELDS || header.extra() >> index & 1 == 0;
            (0..header.size()).filter(is_value).for_each(|index| visit(words, index));
        }
        Kind::Thread => {
            (0..THREAD_FRAMES).for_each(|index| visit(words, index));
            let mut above = words.up(header.size());
            while above > words.up(THREAD_FRAMES) {
                above = in_frame(tables, above, &mut visit);
            }
        }
        _ => (0..header.size()).for_each(|index| visit(words, index)),
    }
}
