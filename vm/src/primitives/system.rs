//! The primitives that reach outside the heap.

use super::Computed;
use crate::heap::Kind;
use crate::machine::Machine;
use crate::notes::Chain;
use crate::system::{Datum, Stop};
use crate::value::Value;
use tadka_format::Primitive;

/// A handle that writes a draft. See Note [Rewriting a file].
pub(crate) struct Rewrite {
    handle: i64,
    /// The row of the roots with a reference that was set when the handle was opened. What undoes the one undoes the other.
    row: usize,
}

impl Machine<'_> {
    pub(super) fn call_system(&mut self, primitive: Primitive, operands: &[Value]) -> Computed {
        let operands = operands.iter().map(|&operand| self.datum(operand)).collect::<Result<Vec<_>, _>>()?;
        self.discard_undone_rewrites();
        if matches!(primitive, Primitive::GetLine | Primitive::ListDirectory) {
            self.system.most_result_words = self.most_result_words();
        }
        let result = self.system.call(primitive, &operands)?;
        if let (Primitive::OpenFile, &Datum::Int(handle)) = (primitive, &result)
            && self.system.is_draft(handle)
        {
            self.begin_rewrite(handle)?;
        }
        self.admit_result(result.most_words())?;
        Ok(self.value_of(&result))
    }

    fn begin_rewrite(&mut self, handle: i64) -> Result<(), Stop> {
        let mut witness = Value::UNIT;
        if !self.searches.is_inner() {
            let dependency = self.search.dep;
            witness = self.heap.make(Kind::Reference, self.search.number, 0, &[Chain::EMPTY.0, Value::FALSE]);
            self.write_reference(witness.as_kind(Kind::Reference).ok_or_else(super::ill_typed)?, Value::TRUE);
            self.search.dep = dependency;
        }
        let rewrites = &mut self.remembered.rewrites;
        match rewrites.iter_mut().find(|rewrite| !self.system.is_draft(rewrite.handle)) {
            Some(finished) => {
                finished.handle = handle;
                self.roots.set(finished.row, witness);
            }
            None => rewrites.push(Rewrite { handle, row: self.roots.push(witness) }),
        }
        Ok(())
    }

    /// Drops the drafts that an error or a failure has left behind.
    fn discard_undone_rewrites(&mut self) {
        for index in 0..self.remembered.rewrites.len() {
            let Rewrite { handle, row } = self.remembered.rewrites[index];
            let witness = self.roots.get(row).as_kind(Kind::Reference).filter(|_| !self.searches.is_inner());
            if witness.is_some_and(|witness| self.content_of(witness) == Value::FALSE) {
                self.system.discard(handle);
            }
        }
    }

    /// Commits the drafts that are still open if the program `has_succeeded`, and otherwise drops them.
    #[inline(never)]
    pub fn end_rewrites(&mut self, has_succeeded: bool) -> Result<(), Stop> {
        self.discard_undone_rewrites();
        let mut outcome = Ok(());
        for &Rewrite { handle, .. } in &self.remembered.rewrites {
            if has_succeeded {
                outcome = outcome.and(self.system.commit(handle));
            }
            self.system.discard(handle);
        }
        outcome
    }
}
