//! Occurrence analysis: how often each binder is used, and whether its value may move to its use. It drops dead code
//! on the way, so that what dead code mentions does not count.
//!
//! # Note [What follows a choice is like a lambda]
//! In `let w = walk(n) in force _ = anyOf(xs) in w` the thunk `w` is evaluated once for all branches. Moved to its use,
//! it would run in each. The same goes for a move into a thunk that may choose, since such a thunk runs again after
//! backtracking. So costly work never crosses a possible choice. Cheap work may, and takes along all that was moved
//! into it, which is why a `let`'s body is analysed before its value.

use super::fold::cannot_wait;
use crate::effects::{Effects, keep_thunk, primitive_is_cheap};
use crate::engine::{Engine, Pass, Rule};
use crate::ir::is_applied_next;
use crate::selectors::{Anchor, Obstacles, may_take_long, obstacles};
use crate::{Atom, Case, Expr, FunId, Label, Program, Rep, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Before: `let x = e in body`, where `body` does not mention `x`
/// After:  `body`
const DEAD_LET: Rule = Rule(Pass::DeadCode, "let");
const DEAD_FREE: Rule = Rule(Pass::DeadCode, "free");
const DEAD_JOIN: Rule = Rule(Pass::DeadCode, "join");

/// The same for a case with one branch that neither evaluates anything nor can fail.
const DEAD_CASE: Rule = Rule(Pass::DeadCode, "case");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occurrence {
    Dead,
    /// Used once, and its definition may take the place of that use.
    Movable,
    /// A join point whose target is so small that it may take the place of each jump.
    Copyable,
    Shared,
}

/// How many obstacles of each kind lie between the start of the function and a point in it.
#[derive(Clone, Copy, Default)]
struct Depth {
    /// Lambdas, loops, and code that will be copied.
    repeats: u32,
    /// See Note [What follows a choice is like a lambda].
    choices: u32,
    /// Branches of choices.
    forks: u32,
    /// Thunks and lambdas, and those together with evaluations. See Note [Lazy pairs].
    delays: u32,
    waits: u32,
}

impl Depth {
    fn delayed(self) -> Depth {
        Depth { delays: self.delays + 1, waits: self.waits + 1, ..self }
    }
}

#[derive(Clone, Copy, Default)]
struct Uses {
    count: u32,
    is_operand: bool,
    deepest: Depth,
}

impl Uses {
    fn add(&mut self, depth: Depth, is_operand: bool) {
        self.count += 1;
        self.is_operand |= is_operand;
        self.deepest.repeats = self.deepest.repeats.max(depth.repeats);
        self.deepest.choices = self.deepest.choices.max(depth.choices);
        self.deepest.forks = self.deepest.forks.max(depth.forks);
        self.deepest.delays = self.deepest.delays.max(depth.delays);
        self.deepest.waits = self.deepest.waits.max(depth.waits);
    }
}

/// A binder that has not been analysed counts as shared.
#[derive(Default)]
pub struct Occurrences {
    vars: Vec<Occurrence>,
    labels: FxHashMap<Label, Occurrence>,
    /// The uses seen so far of each variable whose scope is being walked.
    uses: Vec<Uses>,
}

impl Occurrences {
    pub fn of(&self, var: Var) -> Occurrence {
        self.vars.get(var.index()).copied().unwrap_or(Occurrence::Shared)
    }

    pub fn of_label(&self, label: Label) -> Occurrence {
        self.labels.get(&label).copied().unwrap_or(Occurrence::Shared)
    }

    pub fn clear(&mut self) {
        self.vars.clear();
        self.labels.clear();
        self.uses.clear();
    }

    /// Tells whether it has found something for the simplifier to do.
    pub fn analyze(&mut self, program: &mut Program, function: FunId, effects: &Effects, engine: &mut Engine) -> bool {
        self.vars.resize(program.variables.count(), Occurrence::Shared);
        self.uses.resize(program.variables.count(), Uses::default());
        let (mut body, pins_thunks) = (program[function].body.take(), effects.pins_thunks(&program[function]));
        let Obstacles { loops, anchors } = obstacles(&body, &program.variables, effects);
        let labels = FxHashMap::default();
        let mut counter =
            Counter { table: self, program, effects, engine, pins_thunks, loops, anchors, labels, has_work: false };
        counter.expr(&mut body, Depth::default());
        let has_work = counter.has_work;
        program[function].body = body;
        has_work
    }
}

/// Whether all that the case does is to name a cheap result, or the fields of a value.
pub fn only_names(case: &Case, program: &Program, is_evaluated: impl Fn(&Atom) -> bool) -> bool {
    let is_cheap = match &case.scrutinee {
        Expr::Primitive(primitive, operands, _) => primitive_is_cheap(*primitive, operands),
        Expr::Atom(atom) => is_evaluated(atom),
        _ => false,
    };
    is_cheap && case.branches().count() == 1 && program.is_exhaustive(case)
}

/// Whether the target of a join point costs no more than a jump to it: an end, or the step of a loop.
fn is_tiny(target: &Expr) -> bool {
    match target {
        Expr::Case(case) if let (Expr::Primitive(primitive, operands, _), []) = (&case.scrutinee, &case.alts[..]) => {
            primitive_is_cheap(*primitive, operands) && matches!(case.default, Some(Expr::Jump(..)))
        }
        _ => target.is_leaf() && !matches!(target, Expr::Call(..)),
    }
}

struct Counter<'c> {
    table: &'c mut Occurrences,
    program: &'c mut Program,
    effects: &'c Effects,
    engine: &'c mut Engine,
    pins_thunks: bool,
    loops: FxHashSet<Label>,
    anchors: FxHashMap<Var, Anchor>,
    labels: FxHashMap<Label, Uses>,
    has_work: bool,
}

impl Counter<'_> {
    /// Records whether a variable whose scope has been walked is used.
    fn close(&mut self, var: Var) -> Uses {
        let uses = std::mem::take(&mut self.table.uses[var.index()]);
        self.table.vars[var.index()] = if uses.count == 0 { Occurrence::Dead } else { Occurrence::Shared };
        uses
    }

    fn after(&self, source: Var, depth: Depth) -> Depth {
        let choices = depth.choices + u32::from(self.effects.may_choose(source));
        Depth { choices, waits: depth.waits + u32::from(may_take_long(source, self.effects)), ..depth }
    }

    fn inside_thunk(&self, thunk: Var, depth: Depth) -> Depth {
        Depth { repeats: depth.repeats + u32::from(self.pins_thunks), ..self.after(thunk, depth.delayed()) }
    }

    fn is_held_back(&self, var: Var, definition: Depth, usage: Depth) -> bool {
        match self.anchors.get(&var) {
            Some(Anchor::OutsideThunks) => usage.delays != definition.delays,
            Some(Anchor::InPlace) => usage.waits != definition.waits,
            None => false,
        }
    }

    fn mention(&mut self, atom: &Atom, depth: Depth, is_operand: bool) {
        if let Atom::Var(var) = atom {
            self.table.uses[var.index()].add(depth, is_operand);
        }
    }

    fn expr(&mut self, expr: &mut Expr, depth: Depth) {
        let repeated = Depth { repeats: depth.repeats + 1, ..depth };
        match expr {
            Expr::Atom(atom) => self.mention(atom, depth, false),
            Expr::Apply(function, arguments, _) => {
                self.mention(function, depth, false);
                arguments.iter().for_each(|argument| self.mention(argument, depth, true));
            }
            Expr::Lambda(_, body) => self.expr(body, repeated.delayed()),
            Expr::Let(var, value, body) => {
                self.expr(body, depth);
                let uses = self.close(*var);
                if uses.count == 0 && self.engine.fire(DEAD_LET) {
                    *expr = body.take();
                    return;
                }
                let is_movable = uses.count == 1
                    && !uses.is_operand
                    && (uses.deepest.repeats == depth.repeats || matches!(**value, Expr::Lambda(..)))
                    && (uses.deepest.choices == depth.choices || !self.effects.source(*var).is_costly)
                    && !self.is_held_back(*var, depth, uses.deepest);
                if let Expr::Atom(alias) = &**value {
                    self.has_work = true;
                    self.mention(alias, depth, true);
                } else if is_movable {
                    self.has_work = true;
                    self.table.vars[var.index()] = Occurrence::Movable;
                    self.expr(value, uses.deepest);
                } else {
                    self.expr(value, self.inside_thunk(*var, depth));
                    if self.pins_thunks {
                        keep_thunk(value, &mut self.program.variables);
                    }
                    self.has_work |= matches!(**value, Expr::Atom(_));
                }
            }
            Expr::LetRec(bindings, body) => {
                self.expr(body, depth);
                bindings.iter_mut().for_each(|(var, value)| self.expr(value, self.inside_thunk(*var, depth)));
            }
            Expr::Free(var, body) => {
                self.expr(body, depth);
                if self.close(*var).count == 0 && self.engine.fire(DEAD_FREE) {
                    *expr = body.take();
                }
            }
            Expr::Case(case) => {
                let inside = self.after(case.binder, depth);
                case.branches_mut().for_each(|branch| self.expr(branch, inside));
                let fields = case.alts.iter().flat_map(|alt| alt.pattern.vars());
                let uses: u32 = fields.chain([&case.binder]).map(|&var| self.close(var).count).sum();
                if uses == 1 && is_applied_next(case) {
                    self.table.vars[case.binder.index()] = Occurrence::Movable;
                }
                let is_evaluated = |atom: &Atom| self.program.variables.rep_of(atom) != Rep::Any;
                if uses == 0 && only_names(case, self.program, is_evaluated) && self.engine.fire(DEAD_CASE) {
                    let branch = case.branches_mut().next().map(Expr::take);
                    if let Some(branch) = branch {
                        *expr = branch;
                    }
                    return;
                }
                self.expr(&mut case.scrutinee, depth);
            }
            Expr::Receive(vars, value, body) => {
                self.expr(body, vars.first().map_or(repeated, |&first| self.after(first, depth)));
                self.expr(value, depth);
            }
            Expr::Choice(..) => {
                expr.for_each_child_mut(|side| self.expr(side, Depth { forks: depth.forks + 1, ..depth }));
            }
            Expr::Join(join) => {
                self.expr(&mut join.body, depth);
                let Uses { count, deepest, .. } = self.labels.remove(&join.label).unwrap_or_default();
                if count == 0 && self.engine.fire(DEAD_JOIN) {
                    *expr = join.body.take();
                    return;
                }
                let is_tiny = is_tiny(&join.target);
                let (occurrence, inside) = if count == 0 || self.loops.contains(&join.label) {
                    (Occurrence::Shared, repeated)
                } else if count == 1 && deepest.repeats == depth.repeats {
                    (Occurrence::Movable, deepest)
                } else if is_tiny {
                    (Occurrence::Copyable, repeated)
                } else {
                    let choices = deepest.choices + u32::from(deepest.forks > depth.forks);
                    (Occurrence::Shared, Depth { choices, ..deepest })
                };
                self.has_work |= occurrence != Occurrence::Shared;
                self.table.labels.insert(join.label, occurrence);
                self.expr(&mut join.target, inside);
            }
            _ => {
                match expr {
                    Expr::Jump(label, _) => self.labels.entry(*label).or_default().add(depth, false),
                    Expr::Primitive(primitive, operands, _) => {
                        self.has_work |= cannot_wait(*primitive, operands, self.effects)
                    }
                    _ => {}
                }
                expr.for_each_atom(|atom| self.mention(atom, depth, true));
            }
        }
    }
}
