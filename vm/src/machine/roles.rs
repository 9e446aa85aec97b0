//! What a machine does besides running its program, where an `IO` action's searches are divided.

use super::dividing::Division;
use super::working::Work;
use super::{Control, Machine};
use crate::host::Stop;
use crate::memory::{Value, Word};
use crate::primitives::{Operands, already_read};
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

    /// Runs a primitive. A worker has no effects, and a search that has had one stays with the action's machine. Lazy reading
    /// gives the same each time, so it is none. But a worker has only what had been read when it got its goal.
    #[inline(never)]
    pub(super) fn run_in_role(&mut self, primitive: Primitive, operands: Operands) -> Result<Word, Stop> {
        let is_worker = self.work_in_hand().is_some();
        match primitive {
            Primitive::IsDivided => return Ok(Value::bool(!is_worker).into()),
            Primitive::ReadOn if is_worker => {
                return already_read(operands.value(0)).map(Word::from).ok_or(Stop::Cancelled);
            }
            Primitive::ReadOn => {}
            _ if !has_effect(primitive) => {}
            _ if is_worker => return Err(Stop::Cancelled),
            _ => self.candidate().into_iter().for_each(|candidate| candidate.has_effects = true),
        }
        self.context().run(primitive, operands)
    }
}
