//! What fusion needs from the round of simplification that runs it.

use super::Fusions;
use crate::effects::Effects;
use crate::engine::Engine;
use crate::{FunId, Function, Program};

/// A fused function must be simplified before one can tell whether it is worth keeping. The simplifier does that
/// through this trait, and so fusion need not know it.
pub trait Driver {
    fn program(&self) -> &Program;

    fn program_mut(&mut self) -> &mut Program;

    fn engine(&mut self) -> &mut Engine;

    fn effects(&self) -> &Effects;

    fn fusions(&mut self) -> &mut Fusions;

    /// Whether a function has been simplified in this round.
    fn is_done(&self, function: FunId) -> bool;

    /// See [`super::is_first_step`].
    fn is_first_step(&self, function: FunId) -> bool;

    /// Whether the facts about a function's variables are up to date.
    fn is_visited(&self, function: FunId) -> bool;

    /// Whether a call may lead back to its caller. Of new functions only a direct way back is known.
    fn may_call_back(&self, caller: FunId, callee: FunId) -> bool;

    /// Simplifies a new function before anything mentions it.
    fn visit_now(&mut self, function: FunId);

    /// Pays for a copy of this size, if the budget allows it.
    fn afford(&mut self, size: usize) -> bool;

    /// Adds a function that was made from a consumer, given for each parameter the function and position that it comes from.
    fn add(&mut self, function: Function, consumer: FunId, origins: &[(FunId, usize)]) -> FunId;
}
