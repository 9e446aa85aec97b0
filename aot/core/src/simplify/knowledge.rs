//! What the simplifier knows beyond the function at hand.

use super::calls::{ONLY_CALL, PROMISING};
use super::interest::Interest;
use super::memory::Offers;
use super::specialize::{Copies, Key, Order};
use super::{Memory, Stage};
use crate::effects::Effects;
use crate::outline::Outlines;
use crate::{Atom, Digest, Expr, FunId, Function, Program, Role};
use rustc_hash::FxHashMap;
use std::hash::{Hash, Hasher};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Progress {
    #[default]
    Waiting,
    Open,
    Done,
}

/// What this round has found out about a function.
#[derive(Default)]
pub struct Info {
    pub progress: Progress,
    pub is_loop_breaker: bool,
    /// How often other live functions mention it.
    pub uses: usize,
    pub interest: Interest,
    /// See [`crate::fuse::is_first_step`].
    pub is_first_step: bool,
    pub has_loop: bool,
    /// Whether it can reach input or output with no help from its arguments.
    pub does_io: bool,
    /// Whether it can do that, or change a buffer or a reference.
    pub is_action: bool,
    /// For a selector.
    pub selected_field: Option<usize>,
}

impl Info {
    pub fn new(function: &Function) -> Info {
        let mut info = Info::default();
        if function.role == Role::Selector && function.params.len() == 1 {
            function.body.walk(&mut |expr| {
                if let Expr::Case(case) = expr
                    && let [alt] = &case.alts[..]
                    && let Expr::Atom(Atom::Var(selected)) = &alt.body
                {
                    info.selected_field = alt.pattern.vars().iter().position(|var| var == selected);
                }
            });
        }
        info
    }

    pub fn is_inlinable(&self) -> bool {
        self.progress == Progress::Done && !self.is_loop_breaker
    }
}

pub struct Knowledge<'k> {
    pub stage: Stage,
    pub memory: &'k mut Memory,
    pub effects: &'k mut Effects,
    pub outlines: &'k mut Outlines,
    pub functions: Vec<Info>,
    pub copies: FxHashMap<Key, Copies>,
    /// The copies that have a number, but are not in the program yet.
    pub orders: Vec<Order>,
}

impl Knowledge<'_> {
    pub fn info(&self, function: FunId) -> &Info {
        &self.functions[function.index()]
    }

    pub fn size(&self, function: FunId) -> usize {
        self.outlines[function].size
    }

    /// Adds or removes one use of each function. What a function mentions counts only while it is used itself.
    pub fn count_uses(&mut self, mut functions: Vec<FunId>, is_added: bool) {
        while let Some(function) = functions.pop() {
            let info = &mut self.functions[function.index()];
            info.uses = if is_added { info.uses + 1 } else { info.uses - 1 };
            if info.uses == usize::from(is_added) {
                functions.extend(&self.outlines[function].mentions);
            }
        }
    }

    /// Takes in a function's new body.
    pub fn measure(&mut self, program: &Program, function: FunId) {
        let old = self.outlines.update(program, function).mentions;
        if self.info(function).uses > 0 && self.outlines[function].mentions != old {
            self.count_uses(self.outlines[function].mentions.clone(), true);
            self.count_uses(old, false);
        }
    }

    /// Whether some call of the function could be inlined.
    pub fn may_inline(&self, program: &Program, function: FunId) -> bool {
        let info = self.info(function);
        info.is_inlinable()
            && self.size(function) <= if info.uses == 1 { ONLY_CALL } else { PROMISING }
            && matches!(program[function].role, Role::Plain { .. })
    }

    /// What the decisions of a walk over the host depend on in the functions that it calls.
    pub fn offers(&self, program: &Program, host: FunId) -> Offers {
        let mut digest = Digest::default();
        for &callee in &self.outlines[host].calls {
            let info = self.info(callee);
            let offer = (self.size(callee), info.uses == 1, info.is_first_step, info.has_loop);
            self.may_inline(program, callee).then_some(offer).hash(&mut digest);
            (&program[callee].returns, self.effects.may_return(callee)).hash(&mut digest);
        }
        Offers(digest.finish())
    }
}
