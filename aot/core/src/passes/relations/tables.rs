//! Inlines the functions that list terms, as the clauses of an interpreted program are listed, where their result is unified.

use crate::outline::Outlines;
use crate::rename::instantiate;
use crate::{Expr, FunId, Program};
use rustc_hash::FxHashMap;

/// The sizes up to which such a function is inlined: at its only mention, and anywhere.
const ONLY_MENTION: usize = 2000;
const ANYWHERE: usize = 150;

pub struct Tables {
    sizes: FxHashMap<FunId, usize>,
    /// How much more code may be inlined.
    budget: usize,
}

impl Tables {
    pub fn new(program: &Program, outlines: &Outlines, is_recursive: impl Fn(FunId) -> bool) -> Tables {
        let mut mentions = vec![0; program.functions.len()];
        outlines.iter().flat_map(|(_, outline)| &outline.mentions).for_each(|callee| mentions[callee.index()] += 1);
        let tables = outlines.iter().filter(|&(id, outline)| {
            let is_small = outline.size <= if mentions[id.index()] == 1 { ONLY_MENTION } else { ANYWHERE };
            let mut gives_terms = false;
            if is_small && (outline.has_free || outline.has_choice) && !is_recursive(id) {
                program[id].body.for_each_tail(&mut |tail| gives_terms |= matches!(tail, Expr::Con(..)));
            }
            gives_terms
        });
        let sizes: FxHashMap<FunId, usize> = tables.map(|(id, outline)| (id, outline.size)).collect();
        Tables { budget: 3 * sizes.values().sum::<usize>(), sizes }
    }

    pub fn inline(&mut self, value: &mut Expr, program: &mut Program) {
        if let Expr::Call(callee, arguments, place) = value
            && let Some(left) = self.sizes.get(callee).and_then(|&size| self.budget.checked_sub(size))
        {
            self.budget = left;
            let body = instantiate(&program.functions[callee.index()], arguments, &mut program.variables);
            *value = body.inlined_at(*place, &mut program.places);
        }
    }
}
