//! The primitives that reach outside the heap.

use super::{Computed, Context, Operands, data, ill_typed};
use crate::host::{Datum, Stop};
use crate::logic::Chain;
use crate::memory::{CONS_WORDS, Kind, Sort, Value, WORD};
use tadka_format::{Builtin, Primitive};

/// A handle that writes a draft. See Note [Rewriting a file].
pub(super) struct Rewrite {
    handle: i64,
    /// The row of the roots with a reference that was set when the handle was opened. What undoes the one undoes the other.
    row: usize,
}

/// A line of up to so many bytes is too short to count as a step, or to matter to the heap's limit.
const SHORT_LINE: usize = 1024;

impl Context<'_, '_> {
    pub(super) fn byte_line(&mut self, operands: Operands) -> Computed {
        match operands.value(0).as_small().and_then(|handle| self.host.take_line(handle, SHORT_LINE)) {
            Some(line) => Ok(self.store.heap.slice_of_bytes(Sort::Bytes, line)?),
            None => self.call_system(Primitive::GetByteLine, operands),
        }
    }

    pub(super) fn call_system(&mut self, primitive: Primitive, operands: Operands) -> Computed {
        let operands = (0..operands.registers.iter().len())
            .map(|index| data::datum(self.store, operands.value(index)))
            .collect::<Result<Vec<_>, _>>()?;
        self.discard_undone_rewrites();
        // To ask for the limit takes time, so only the results that can be long have one.
        let most_cells = match primitive {
            Primitive::GetLine | Primitive::ListDirectory => {
                self.collector.policy.most_result_words(self.host) / CONS_WORDS
            }
            Primitive::GetBytes | Primitive::GetByteLine => {
                self.collector.policy.most_result_words(self.host).saturating_mul(WORD)
            }
            _ => usize::MAX,
        };
        let asked = if primitive == Primitive::GetBlock { Primitive::GetChunk } else { primitive };
        let result = self.host.call(asked, &operands, most_cells)?;
        if let (Primitive::OpenFile, &Datum::Int(handle)) = (primitive, &result)
            && self.host.is_draft(handle)
        {
            self.begin_rewrite(handle)?;
        }
        if primitive != Primitive::GetBlock {
            return self.value_of(&result);
        }
        let (block, has_more) = self.block_of(&result)?;
        Ok(self.store.heap.construct(Builtin::Pair, &[block, Value::bool(has_more)]))
    }

    /// A pair of the block of a chunk and its length, and whether any may follow.
    pub(super) fn block_of(&mut self, chunk: &Datum) -> Result<(Value, bool), Stop> {
        let Datum::Pair(text, more) = chunk else { return Err(ill_typed()) };
        let (Datum::Text(text), &Datum::Bool(more)) = (&**text, &**more) else { return Err(ill_typed()) };
        self.admit_result(text.len() / WORD + 2)?;
        let heap = &mut self.store.heap;
        let block = heap.bytes(text.as_bytes());
        Ok((heap.construct(Builtin::Pair, &[block, Value::small(text.len() as i64)]), more))
    }

    fn value_of(&mut self, result: &Datum) -> Computed {
        if let Datum::Bytes(bytes) = result {
            return self.slice_of_bytes(Sort::Bytes, bytes);
        }
        self.admit_result(data::most_words(result))?;
        data::value_of(&mut self.store.heap, result)
    }

    fn begin_rewrite(&mut self, handle: i64) -> Result<(), Stop> {
        let mut witness = Value::UNIT;
        if !self.store.searches.is_inner() {
            let dependency = self.store.search.dependency;
            witness =
                self.store.heap.make(Kind::Reference, self.store.search.number, 0, &[Chain::EMPTY.0, Value::FALSE]);
            self.store.write_reference(witness.as_kind(Kind::Reference).ok_or_else(ill_typed)?, Value::TRUE);
            self.store.search.dependency = dependency;
        }
        let rewrites = &mut self.state.rewrites;
        match rewrites.iter_mut().find(|rewrite| !self.host.is_draft(rewrite.handle)) {
            Some(finished) => {
                finished.handle = handle;
                self.store.roots.set(finished.row, witness);
            }
            None => rewrites.push(Rewrite { handle, row: self.store.roots.push(witness) }),
        }
        Ok(())
    }

    /// Drops the drafts that an error or a failure has left behind.
    pub(super) fn discard_undone_rewrites(&mut self) {
        for index in 0..self.state.rewrites.len() {
            let Rewrite { handle, row } = self.state.rewrites[index];
            let witness =
                self.store.roots.get(row).as_kind(Kind::Reference).filter(|_| !self.store.searches.is_inner());
            if witness.is_some_and(|witness| self.store.content_of(witness) == Value::FALSE) {
                self.host.discard(handle);
            }
        }
    }

    /// Commits the drafts that are still open if the program `has_succeeded`, and otherwise drops them.
    #[inline(never)]
    pub fn end_rewrites(&mut self, has_succeeded: bool) -> Result<(), Stop> {
        self.discard_undone_rewrites();
        let mut outcome = Ok(());
        for &Rewrite { handle, .. } in &self.state.rewrites {
            if has_succeeded {
                outcome = outcome.and(self.host.commit(handle));
            }
            self.host.discard(handle);
        }
        outcome
    }
}
