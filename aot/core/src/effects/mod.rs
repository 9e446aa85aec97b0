//! The effect analysis: what evaluating each variable and each scrutinee may do.
//!
//! # Note [Two passes over the program]
//! The first pass gives each function a summary in terms of its parameters: `map` does whatever its arguments do, and
//! may loop. A call has the effects of the summary on *its own* arguments, so one `?` does not reach the other callers.
//! The second pass collects, for each parameter and each constructor field, all that it is ever given. That decides
//! what may be done inside a function. A field taken out of a value has only the effects that both the value and the
//! field may have, so the elements of a permutation are fixed although its spine chooses.
//!
//! The facts hold for the program that was analysed, and for what inlining and specialization make of it. A pass that
//! changes a function's parameters must analyse again.

mod adoption;
mod descent;
mod flags;
mod infer;
mod solve;
mod surroundings;

pub use adoption::keep_thunk;
pub use descent::{Descent, descents};
pub use flags::{ExprEffects, Flags, ValueEffects};
pub use infer::primitive_is_cheap;
pub use solve::Precision;
pub use surroundings::{Site, find_sites};

use crate::graph::CallGraph;
use crate::outline::Revision;
use crate::{Atom, FunId, Function, Primitive, Program, Surroundings, Var};
use infer::{Inference, Mode};
use rustc_hash::FxHashSet;
use std::rc::Rc;

#[derive(Clone, Copy)]
struct Row {
    held: ValueEffects,
    /// The value of the variable's `let` or `receive`, or the scrutinee of its case.
    source: ExprEffects,
}

impl Row {
    const UNKNOWN: Row = Row { held: ValueEffects::UNKNOWN, source: ExprEffects::UNKNOWN };
}

/// Which bodies of a function the facts belong to.
#[derive(Clone, Copy, Default)]
struct Bodies {
    analysed: Revision,
    /// The newest that they hold for. It may be what the simplifier has made of the other.
    covered: Revision,
}

pub struct Effects {
    graph: Rc<CallGraph>,
    /// The effects that anything in the program has.
    possible: Flags,
    has_inner_searches: bool,
    /// Whether the program has an inner search that may adopt a thunk. Once that is ruled out, it stays so.
    may_adopt_thunk: bool,
    /// What a value from a reference or a global may do.
    kept: Flags,
    /// What a free variable, and all that it is ever bound to, may do.
    unbound: ValueEffects,
    bodies: Vec<Bodies>,
    /// The functions whose calls of themselves are known to end. See Note [Recursion that ends].
    ending: FxHashSet<FunId>,
    summaries: Vec<Option<ExprEffects>>,
    params: Vec<Vec<ValueEffects>>,
    fields: Vec<Vec<ValueEffects>>,
    /// All that is passed to unknown functions.
    applied: ValueEffects,
    rows: Vec<Row>,
}

impl Default for Effects {
    /// Knows nothing, and so allows only what is always sound.
    fn default() -> Effects {
        Effects {
            graph: Rc::default(),
            possible: Flags::ALL,
            has_inner_searches: true,
            may_adopt_thunk: true,
            kept: Flags::ALL.without(Flags::LOGICAL),
            unbound: ValueEffects::ANYTHING,
            bodies: Vec::new(),
            ending: FxHashSet::default(),
            summaries: Vec::new(),
            params: Vec::new(),
            fields: Vec::new(),
            applied: ValueEffects::UNKNOWN,
            rows: Vec::new(),
        }
    }
}

impl Effects {
    /// Drops all that is known by the number of a function or a variable. The next analysis starts from nothing, and so
    /// gains from all that the passes have removed.
    pub fn forget(&mut self) {
        let mut rows = std::mem::take(&mut self.rows);
        rows.clear();
        *self = Effects { may_adopt_thunk: self.may_adopt_thunk, kept: self.kept, rows, ..Effects::default() };
    }

    /// In terms of the function's parameters.
    pub fn summary(&self, function: FunId) -> ExprEffects {
        self.summaries.get(function.index()).copied().flatten().unwrap_or(ExprEffects::UNKNOWN)
    }

    /// Takes in a function that was made from analysed ones, given what its parameters may hold.
    pub fn adopt(&mut self, program: &Program, function: FunId, params: Vec<ValueEffects>) {
        if self.summaries.is_empty() {
            return;
        }
        self.summaries.resize(program.functions.len(), None);
        self.params.resize(program.functions.len(), Vec::new());
        self.params[function.index()] = params;
        self.summaries[function.index()] = Some(ExprEffects::default());
        let mut is_recursive = false;
        program[function].body.for_each_function(|callee| is_recursive |= callee == function);
        while self.summarize(program, function) && is_recursive {}
    }

    /// Brings the facts about a function's variables up to date with its body.
    pub fn annotate(&mut self, program: &Program, function: FunId) {
        if !self.summaries.is_empty() {
            Inference::new(self, program, function, Mode::Annotate).run();
        }
    }

    /// All that a parameter is ever given.
    pub fn param(&self, function: FunId, index: usize) -> ValueEffects {
        self.params.get(function.index()).and_then(|params| params.get(index)).copied().unwrap_or(ValueEffects::UNKNOWN)
    }

    /// All that an unknown function is ever given.
    pub fn applied(&self) -> ValueEffects {
        self.applied
    }

    /// The effects that anything in the program has.
    pub fn possible(&self) -> Flags {
        self.possible
    }

    /// What a value from a reference or a global may do.
    pub fn kept(&self) -> Flags {
        self.kept & self.possible
    }

    fn row(&self, var: Var) -> &Row {
        self.rows.get(var.index()).unwrap_or(&Row::UNKNOWN)
    }

    fn restrict(&self, outcome: ExprEffects) -> ExprEffects {
        ExprEffects { effects: outcome.effects.within(self.possible), ..outcome }
    }

    /// What using the variable may do.
    pub fn held(&self, var: Var) -> ValueEffects {
        self.row(var).held.within(self.possible)
    }

    /// What evaluating the variable may do.
    pub fn of_var(&self, var: Var) -> Flags {
        self.held(var).head
    }

    /// The value of a `let` or `receive`, or the scrutinee of a case, by the variable that it defines.
    pub fn source(&self, var: Var) -> ExprEffects {
        self.restrict(self.row(var).source)
    }

    /// Whether running the source of the variable may make a choice, or depend on one.
    pub fn may_choose(&self, var: Var) -> bool {
        self.source(var).effects.head.has(Flags::LOGICAL)
    }

    /// A call of a function with no parameters.
    pub fn of_constant(&self, function: FunId) -> ExprEffects {
        self.restrict(self.summary(function))
    }

    pub fn may_return(&self, function: FunId) -> bool {
        self.summary(function).may_return
    }

    /// The surroundings that code with these effects may give to the values that it is handed.
    pub fn surroundings_from(&self, flags: Flags) -> Surroundings {
        let flags = if flags.has(Flags::KEEPS) { self.possible } else { flags & self.possible };
        match (flags.has(Flags::LOGICAL), flags.has(Flags::HANDLES)) {
            (true, _) if self.has_inner_searches => Surroundings::UNKNOWN,
            (true, _) => Surroundings::LOGICAL | Surroundings::OBSERVED,
            (false, true) => Surroundings::OBSERVED,
            (false, false) => Surroundings::QUIET,
        }
    }

    /// Those that the function was found to have, as far as the program still has what makes them.
    pub fn surroundings(&self, function: &Function) -> Surroundings {
        function.surroundings & self.surroundings_from(self.possible)
    }

    /// Whether the function's thunks must stay inside or outside each other. See Note [Adopted thunks].
    pub fn pins_thunks(&self, function: &Function) -> bool {
        self.may_adopt_thunk && function.surroundings.has(Surroundings::SEARCHED)
    }

    pub fn graph(&self) -> &CallGraph {
        &self.graph
    }
}

/// Whether work with the effects `moved`, which is sure to follow work with the effects `crossed`, may go first.
///
/// # Note [Which effects commute]
/// Total work commutes with anything. Otherwise `moved` must be fixed, and must not overtake output or a binding.
/// Errors and loops may change places with each other. Where a choice point or a handler sees the difference, neither may
/// overtake a failure, since `(failed + loop) ? 1` has an answer, and a failure may not overtake an error. It may overtake a
/// loop: that only lets a run go on which would have had no end. In an inner search it may overtake no failure and no choice,
/// since one of the two may belong to the search outside.
///
/// The text of `readFile` is read ahead in blocks, so no program can rely on when that happens, or on when a fault of the
/// device is raised. Such reading counts as fixed here, and as a loop, since it may wait. So does a sealed search.
pub fn may_overtake(moved: Flags, crossed: Flags, surroundings: Surroundings) -> bool {
    let hides_failure = moved.has(Flags::RAISE | Flags::HANG) && crossed.has(Flags::FAIL);
    let hides_error = moved.has(Flags::FAIL) && crossed.has(Flags::RAISE);
    let may_change_sides = moved.has(Flags::FAIL) && crossed.has(Flags::FAIL | Flags::CHOOSE);
    moved.is_total()
        || (moved.is_timeless()
            && !(surroundings.has(Surroundings::SEARCHED) && may_change_sides)
            && !crossed.has(Flags::LOGIC | Flags::ACT)
            && !(surroundings.has(Surroundings::OBSERVED) && (hides_failure || hides_error)))
}

/// Whether a primitive may run although its result is not needed. A product of two variables may not: an unused chain
/// of squares would fill the memory.
pub fn may_speculate(primitive: Primitive, operands: &[Atom]) -> bool {
    primitive_is_cheap(primitive, operands)
        && (primitive != Primitive::MulInt || operands.iter().any(|operand| operand.var().is_none()))
}
