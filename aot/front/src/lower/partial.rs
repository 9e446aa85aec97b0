//! Which functions of the library can fail or raise an error.
//!
//! A function as a value has no place. So `map head` is lowered as `map (\xs -> head xs)`, whose call a message can name.

use super::Lowering;
use super::functions::Callee;
use rustc_hash::FxHashSet;
use tadka_core::{Effect, Expr, FunId, Role};

impl Lowering<'_> {
    /// An action does not count. Its place is that of the statement which runs it.
    pub(super) fn is_partial_in_library(&mut self, callee: Callee) -> bool {
        let Callee::Value(value) = callee else { return false };
        if !self.session[self.session[value].module].is_library || self.is_helper(value) {
            return false;
        }
        let function = self.declare(callee).0;
        if let Some(&known) = self.partial.get(&function) {
            return known;
        }
        let interrupted = std::mem::take(&mut self.current);
        let is_partial = self.reaches_failure(function);
        self.current = interrupted;
        self.partial.insert(function, is_partial);
        is_partial
    }

    /// Follows the calls that need no dictionary, and lowers what they reach.
    fn reaches_failure(&mut self, start: FunId) -> bool {
        let (mut pending, mut seen, mut can_fail) = (vec![start], FxHashSet::from_iter([start]), false);
        while let Some(id) = pending.pop() {
            self.define_now(id);
            let (program, mut is_action) = (&self.program, false);
            program[id].body.walk(&mut |expr| match expr {
                Expr::Fail(_) => can_fail = true,
                Expr::Case(case) => can_fail |= !program.is_exhaustive(case),
                Expr::Primitive(primitive, ..) => {
                    can_fail |= matches!(primitive.effect(), Effect::Raises | Effect::Throws | Effect::Holds);
                    is_action |= matches!(primitive.effect(), Effect::Io | Effect::Mutates | Effect::Keeps);
                }
                _ => {}
            });
            if is_action {
                return false;
            }
            program[id].body.for_each_function(|callee| {
                pending.extend((program[callee].role != Role::Instance && seen.insert(callee)).then_some(callee));
            });
        }
        can_fail
    }
}
