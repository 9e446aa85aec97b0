//! What a machine does besides running its program, where an `IO` action's searches are divided.

use super::dividing::Division;
use super::working::Work;
use super::{Control, Machine};
use crate::host::{Datum, Stop};
use crate::memory::{Value, Word};
use crate::primitives::Operands;
use std::sync::Arc;
use tadka_format::{Access, Primitive};

pub(crate) enum Role {
    /// It runs the action.
    Divider(Division),
    Worker(Work),
}

/// Whether a primitive reads or changes anything that a copy of a goal leaves behind.
fn has_effect(primitive: Primitive) -> bool {
    use Primitive::{
        CallHost, GroundRequest, HostRequest, MachineFigure, ReadGlobal, Trace, VariableNumber, WriteGlobal,
    };
    primitive.access() != Access::Machine
        || matches!(
            primitive,
            CallHost | GroundRequest | HostRequest | MachineFigure | ReadGlobal | Trace | VariableNumber | WriteGlobal
        )
}

impl Machine<'_> {
    /// Follows each slice of steps.
    #[cold]
    pub(super) fn play_role(&mut self) -> Result<(), Control> {
        self.heed_board().or_else(|| self.post_if_due()).map_or(Ok(()), Err)
    }

    /// Whether the machine, which has a role, is in a place where that has a say in effects.
    #[inline(always)]
    pub(super) fn heeds_effects(&self) -> bool {
        self.store.searches.is_inner() || matches!(self.role.as_deref(), Some(Role::Worker(_)))
    }

    /// Runs a primitive. A worker has no effects, and a search that has had one stays with the action's machine. But lazy
    /// reading is how most searches get their input, so that is recorded.
    #[inline(never)]
    pub(super) fn run_in_role(&mut self, primitive: Primitive, operands: Operands) -> Result<Word, Stop> {
        if primitive == Primitive::IsDivided {
            return Ok(Value::bool(matches!(self.role.as_deref(), Some(Role::Divider(_)))).into());
        }
        if !has_effect(primitive) {
            return self.context().run(primitive, operands);
        }
        let reads = matches!(primitive, Primitive::GetChunk | Primitive::GetBlock);
        let handle = reads.then(|| operands.value(0).as_small()).flatten();
        let is_inner = self.store.searches.is_inner();
        let chunk = if let Some(work) = self.work_in_hand() {
            handle.filter(|_| is_inner).and_then(|handle| work.reading.next(handle)).ok_or(Stop::Cancelled)?
        } else if let Some(handle) = handle.filter(|_| self.candidate().is_some()) {
            self.read_and_record(handle)?
        } else {
            if let Some(candidate) = self.candidate() {
                candidate.has_effects = true;
            }
            return self.context().run(primitive, operands);
        };
        Ok(self.context().result_of(primitive, &chunk)?.into())
    }

    fn read_and_record(&mut self, handle: i64) -> Result<Arc<Datum>, Stop> {
        if let Some(chunk) = self.candidate().and_then(|candidate| candidate.reading.next(handle)) {
            return Ok(chunk);
        }
        let chunk = self.host.call(Primitive::GetChunk, &[Datum::Int(handle)], usize::MAX).map(Arc::new);
        if let Some(candidate) = self.candidate() {
            candidate.has_effects |= !chunk.as_ref().is_ok_and(|chunk| candidate.reading.add(handle, chunk));
        }
        chunk
    }
}
