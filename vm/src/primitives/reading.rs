//! Reading a file lazily.
//!
//! # Note [Reading once]
//! `allValues` runs its own copy of a thunk, and a search may start again. If that thunk reads the next block of a file, each run
//! must get the same one. So the library names a place by a *bookmark*, which all copies share. The first to read there leaves
//! the block in it, with the next bookmark. Neither backtracking nor the end of a search undoes that.

use super::{Computed, Context, ill_typed};
use crate::host::Datum;
use crate::memory::{Heap, Kind, Value};
use tadka_format::{Builtin, Primitive};

pub(super) fn bookmark(heap: &mut Heap, handle: i64) -> Value {
    heap.make(Kind::Bookmark, 0, 0, &[Value::small(handle)])
}

/// What `readOn` has given for a bookmark, if it has been asked.
pub(crate) fn already_read(bookmark: Value) -> Option<Value> {
    bookmark.as_kind(Kind::Bookmark).map(|bookmark| bookmark.get(0)).filter(|content| !content.is_small())
}

impl Context<'_, '_> {
    pub(super) fn read_on(&mut self, place: Value) -> Computed {
        let object = place.as_kind(Kind::Bookmark).ok_or_else(ill_typed)?;
        let Some(handle) = object.get(0).as_small() else { return Ok(object.get(0)) };
        self.discard_undone_rewrites();
        let chunk = self.host.call(Primitive::GetChunk, &[Datum::Int(handle)], usize::MAX)?;
        let (block, has_more) = self.block_of(&chunk)?;
        let heap = &mut self.store.heap;
        let next = has_more.then(|| bookmark(heap, handle));
        let later = heap.list(next.into_iter());
        let result = heap.construct(Builtin::Pair, &[block, later]);
        object.set(0, result);
        heap.write_barrier(object);
        Ok(result)
    }
}
