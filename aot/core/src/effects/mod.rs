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
mod infer;

use crate::graph::CallGraph;
use crate::{Atom, Builtin, ConId, Effect, Expr, FunId, Primitive, Program, Var};
pub use infer::primitive_is_cheap;
use infer::{Inference, Mode};
use std::ops::{BitAnd, BitOr, BitOrAssign};
use std::rc::Rc;

/// A set of effects. In a summary, the bits above the lowest eight stand for the effects of parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u64);

impl Flags {
    pub const NONE: Flags = Flags(0);
    pub const CHOOSE: Flags = Flags(1);
    /// Makes, binds, inspects or waits for a free variable. Only such code can give an unbound one.
    pub const LOGIC: Flags = Flags(2);
    pub const IO: Flags = Flags(4);
    pub const FAIL: Flags = Flags(8);
    /// Raises an error, or does not end.
    pub const STOP: Flags = Flags(16);
    /// No effect, but marks a value that may point to others.
    pub const STRUCTURE: Flags = Flags(32);
    /// No effect, but marks work that is too much to do in vain.
    pub const HEAVY: Flags = Flags(64);
    pub const ALL: Flags = Flags(127);
    /// No effect, but marks a value with parts that the machine has put together, which no table of fields knows.
    const UNLISTED: Flags = Flags(128);
    const UNFIXED: Flags = Flags(Flags::CHOOSE.0 | Flags::LOGIC.0 | Flags::IO.0);

    pub fn has(self, any_of: Flags) -> bool {
        self.0 & any_of.0 != 0
    }

    /// Whether the result is the same each time, and nothing can tell how often it was computed.
    pub fn is_fixed(self) -> bool {
        !self.has(Flags::UNFIXED)
    }

    /// Whether it is fixed, and always ends with a value.
    pub fn is_total(self) -> bool {
        !self.has(Flags::UNFIXED | Flags::FAIL | Flags::STOP)
    }

    /// Whether it is total, and does no more work than it took to allocate the thunks that it evaluates.
    pub fn is_light(self) -> bool {
        self.is_total() && !self.has(Flags::HEAVY)
    }
}

impl BitOr for Flags {
    type Output = Flags;
    fn bitor(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}

impl BitOrAssign for Flags {
    fn bitor_assign(&mut self, other: Flags) {
        self.0 |= other.0;
    }
}

impl BitAnd for Flags {
    type Output = Flags;
    fn bitand(self, other: Flags) -> Flags {
        Flags(self.0 & other.0)
    }
}

/// The effects that using a value may have, which the literature calls latent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ValueEffects {
    /// Those of evaluating it to head normal form.
    pub head: Flags,
    /// Those of evaluating its parts, or of applying it.
    pub deep: Flags,
}

impl ValueEffects {
    pub const UNKNOWN: ValueEffects = ValueEffects { head: Flags::ALL, deep: Flags::ALL };

    pub fn all(self) -> Flags {
        self.head | self.deep
    }

    /// Adds the other's effects, and tells whether any was new.
    fn absorb(&mut self, other: ValueEffects) -> bool {
        let before = *self;
        self.head |= other.head;
        self.deep |= other.deep;
        *self != before
    }
}

/// What running an expression may do and give.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ExprEffects {
    pub effects: ValueEffects,
    /// Whether its own work, that of the thunks it makes included, is unbounded. Shared thunks do not count.
    pub is_costly: bool,
    pub may_return: bool,
}

impl ExprEffects {
    const UNKNOWN: ExprEffects = ExprEffects { effects: ValueEffects::UNKNOWN, is_costly: true, may_return: true };

    fn or(mut self, other: ExprEffects) -> ExprEffects {
        self.effects.absorb(other.effects);
        self.is_costly |= other.is_costly;
        self.may_return |= other.may_return;
        self
    }
}

#[derive(Clone, Copy)]
struct Row {
    held: ValueEffects,
    /// The value of the variable's `let` or `receive`, or the scrutinee of its case.
    source: ExprEffects,
}

impl Row {
    const UNKNOWN: Row = Row { held: ValueEffects::UNKNOWN, source: ExprEffects::UNKNOWN };
}

/// After this many sweeps, fields and unknown calls are taken to hold anything, so that the time stays linear.
const MOST_SWEEPS: usize = 16;

pub struct Effects {
    graph: Rc<CallGraph>,
    /// The effects that anything in the program has.
    possible: Flags,
    /// Whether a choice point or a handler can tell a failure from an error.
    sees_failure: bool,
    has_inner_searches: bool,
    may_adopt_thunk: bool,
    summaries: Vec<Option<ExprEffects>>,
    params: Vec<Vec<ValueEffects>>,
    fields: Vec<Vec<ValueEffects>>,
    /// All that is passed to unknown functions.
    applied: ValueEffects,
    rows: Vec<Row>,
}

impl Effects {
    /// Knows nothing, and so allows only what is always sound.
    pub fn unknown(program: &Program) -> Effects {
        Effects { may_adopt_thunk: adoption::may_adopt_thunk(program), ..Effects::blank(program) }
    }

    fn blank(program: &Program) -> Effects {
        Effects {
            graph: Rc::new(CallGraph::new(program)),
            possible: Flags::ALL,
            sees_failure: true,
            has_inner_searches: true,
            may_adopt_thunk: false,
            summaries: Vec::new(),
            params: Vec::new(),
            fields: program.constructors.iter().map(|con| vec![ValueEffects::UNKNOWN; con.fields.len()]).collect(),
            applied: ValueEffects::UNKNOWN,
            rows: Vec::new(),
        }
    }

    /// See Note [Two passes over the program]. No variable may be bound in two functions.
    pub fn analyze(program: &Program) -> Effects {
        let mut effects = Effects::blank(program);
        effects.survey(program);
        effects.summaries = vec![Some(ExprEffects::default()); program.functions.len()];
        effects.graph.clone().solve(|function| effects.summarize(program, function));

        effects.params = program.functions.iter().map(|row| vec![ValueEffects::default(); row.params.len()]).collect();
        let callers_first: Vec<FunId> = effects.graph.groups.iter().flatten().rev().copied().collect();
        let mut is_stale = vec![true; program.functions.len()];
        for sweep in 0.. {
            let mut tables_changed = false;
            let mut pending: Vec<FunId> = callers_first.iter().rev().copied().collect();
            while let Some(function) = pending.pop() {
                if std::mem::take(&mut is_stale[function.index()]) {
                    let mut inference = Inference::new(&mut effects, program, function, Mode::Collect);
                    inference.run();
                    tables_changed |= inference.tables_changed;
                    for callee in inference.changed_callees {
                        if !std::mem::replace(&mut is_stale[callee.index()], true) {
                            pending.push(callee);
                        }
                    }
                }
            }
            if !tables_changed {
                break;
            }
            if sweep == MOST_SWEEPS {
                effects.fields.iter_mut().for_each(|fields| fields.fill(ValueEffects::UNKNOWN));
                effects.applied = ValueEffects::UNKNOWN;
            }
            is_stale.fill(true);
        }
        effects
    }

    /// Finds which effects occur at all, and what the machine itself puts into fields.
    fn survey(&mut self, program: &Program) {
        self.possible = Flags::IO | Flags::FAIL | Flags::STOP | Flags::STRUCTURE | Flags::HEAVY;
        self.has_inner_searches = false;
        let (mut catches, mut is_reflective, mut reads_references) = (false, false, false);
        for function in &program.functions {
            function.body.walk(&mut |expr| match expr {
                Expr::Choice(..) => self.possible |= Flags::CHOOSE,
                Expr::Free(..) => self.possible = Flags::ALL,
                Expr::Primitive(primitive, ..) => {
                    catches |= primitive.effect() == Effect::Catches;
                    reads_references |= primitive.effect() == Effect::ReadsReference;
                    is_reflective |= primitive.effect().builds_anything();
                    self.has_inner_searches |= *primitive == Primitive::NewSearch;
                }
                _ => {}
            });
        }
        self.may_adopt_thunk = self.has_inner_searches && adoption::may_adopt_thunk(program);
        if is_reflective {
            self.possible = Flags::ALL;
        } else {
            let plain = ValueEffects { head: Flags::NONE, deep: Flags::STRUCTURE };
            self.fields.iter_mut().for_each(|fields| fields.fill(plain));
            self.applied = plain;
        }
        if reads_references {
            self.fields[ConId::from(Builtin::Done).index()].fill(ValueEffects::UNKNOWN);
        }
        self.sees_failure = catches || self.possible.has(Flags::CHOOSE);
    }

    fn summarize(&mut self, program: &Program, function: FunId) -> bool {
        let before = self.summary(function);
        let after = before.or(Inference::new(self, program, function, Mode::Summarize).run());
        self.summaries[function.index()] = Some(after);
        after != before
    }

    fn summary(&self, function: FunId) -> ExprEffects {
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
        while self.summarize(program, function) {}
    }

    /// Brings the facts about a function's variables up to date with its body.
    pub fn annotate(&mut self, program: &Program, function: FunId) {
        Inference::new(self, program, function, Mode::Annotate).run();
    }

    /// All that a parameter is ever given.
    pub fn param(&self, function: FunId, index: usize) -> ValueEffects {
        self.params.get(function.index()).and_then(|params| params.get(index)).copied().unwrap_or(ValueEffects::UNKNOWN)
    }

    /// All that an unknown function is ever given.
    pub fn applied(&self) -> ValueEffects {
        self.applied
    }

    fn row(&self, var: Var) -> Row {
        self.rows.get(var.index()).copied().unwrap_or(Row::UNKNOWN)
    }

    fn restrict(&self, mut outcome: ExprEffects) -> ExprEffects {
        outcome.effects =
            ValueEffects { head: outcome.effects.head & self.possible, deep: outcome.effects.deep & self.possible };
        outcome
    }

    /// What evaluating the variable may do.
    pub fn of_var(&self, var: Var) -> Flags {
        self.row(var).held.head & self.possible
    }

    /// The value of a `let` or `receive`, or the scrutinee of a case, by the variable that it defines.
    pub fn source(&self, var: Var) -> ExprEffects {
        self.restrict(self.row(var).source)
    }

    /// Whether running the source of the variable may make a choice, or depend on one.
    pub fn may_choose(&self, var: Var) -> bool {
        self.source(var).effects.head.has(Flags::CHOOSE | Flags::LOGIC)
    }

    /// A call of a function with no parameters.
    pub fn of_constant(&self, function: FunId) -> ExprEffects {
        self.restrict(self.summary(function))
    }

    pub fn may_return(&self, function: FunId) -> bool {
        self.summary(function).may_return
    }

    /// Whether anything in the program chooses.
    pub fn has_choices(&self) -> bool {
        self.possible.has(Flags::CHOOSE)
    }

    /// Whether the program uses set functions, or any other encapsulated search.
    pub fn has_inner_searches(&self) -> bool {
        self.has_inner_searches
    }

    /// Whether thunks must stay inside or outside each other. See Note [Adopted thunks].
    pub fn pins_thunks(&self) -> bool {
        self.may_adopt_thunk
    }

    pub fn graph(&self) -> &CallGraph {
        &self.graph
    }

    /// Whether work with the effects `moved`, which is sure to follow work with the effects `crossed`, may go first.
    ///
    /// # Note [Which effects commute]
    /// Total work commutes with anything. Otherwise `moved` must be fixed, and must not overtake output or a binding.
    /// Errors and loops may change places with each other. Failure may not change places with either, where a choice
    /// point or a handler sees the difference: `(failed + loop) ? 1` has an answer.
    pub fn may_overtake(&self, moved: Flags, crossed: Flags) -> bool {
        let (moved, crossed) = (moved & self.possible, crossed & self.possible);
        let clash = |fails: Flags, stops: Flags| self.sees_failure && fails.has(Flags::FAIL) && stops.has(Flags::STOP);
        moved.is_total()
            || (moved.is_fixed()
                && !crossed.has(Flags::LOGIC | Flags::IO)
                && !clash(moved, crossed)
                && !clash(crossed, moved))
    }
}

/// Whether a primitive may run although its result is not needed. A product of two variables may not: an unused chain
/// of squares would fill the memory.
pub fn may_speculate(primitive: Primitive, operands: &[Atom]) -> bool {
    primitive_is_cheap(primitive, operands)
        && (primitive != Primitive::MulInt || operands.iter().any(|operand| operand.var().is_none()))
}
