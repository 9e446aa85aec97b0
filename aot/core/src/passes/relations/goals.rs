//! Finds the goals of a conjunction, and the sides of a unification, that can run in place and not as thunks.

use super::moving::{Fate, Mover};
use super::producers::Producers;
use super::sharing::{self, Shareable, Survey};
use super::tables::Tables;
use super::{Unification, conjuncts, has_relations, unifies};
use crate::effects::{Effects, Flags};
use crate::engine::{Engine, Pass, Rule};
use crate::ir::{Selection, loops};
use crate::workspace::Workspace;
use crate::{Atom, Expr, Label, Program, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Before: `let g = q(x) in fcase p(x) of { True -> g }`, where `q` is sure to make or bind a variable, or to choose
/// After:  `fcase p(x) of { True -> q(x) }`, or with a join point for `g` if several branches end in it
///
/// Not for `let g = walk(n)`, which serves all the branches of `p`.
const GOAL: Rule = Rule(Pass::Unify, "goal");

/// Before: `let t = f(y) in unify(x, t)`
/// After:  `force a = x in force b = f(y) in unify(a, b)`, and likewise for the sides of `&`
///
/// As for any `let`, not if `f` is costly, could be shared, and would then follow a choice.
const SIDE: Rule = Rule(Pass::Unify, "side");

/// The sides of `&` may stay thunks, and each captures the variables of all that are moved into it.
const DEEPEST_CONJUNCT: usize = 32;

/// Where an expression stands.
#[derive(Clone, Copy, Default)]
struct Position {
    /// The thunks, lambdas and loops around it.
    nesting: usize,
    /// The scrutinees and sides around it.
    operands: usize,
    /// The possible choices before it.
    choices: usize,
}

/// The uses of a variable that evaluate it, and the deepest of their positions.
#[derive(Clone, Copy, Default)]
struct Usage {
    count: usize,
    position: Position,
    is_side: bool,
}

struct Planner<'p> {
    program: &'p Program,
    effects: &'p Effects,
    engine: &'p mut Engine,
    survey: Survey<'p>,
    loops: FxHashSet<Label>,
    counts: FxHashMap<Var, usize>,
    uses: FxHashMap<Var, Usage>,
    fates: FxHashMap<Var, Fate>,
}

pub fn move_goals(work: &mut Workspace) {
    if !has_relations(work) {
        return;
    }
    work.refresh();
    let graph = work.outlines.graph();
    let functions = sharing::of_functions(work.program, &graph);
    let mut tables = Tables::new(work.program, &work.outlines, |id| graph.is_cyclic(id));
    let mut producers = Producers::new(work.program, &work.outlines);
    let is_host = |&id: &_| work.effects.summary(id).effects.all().has(Flags::LOGICAL) || unifies(work, id);
    let mut plans = Vec::new();
    for host in work.program.function_ids().filter(is_host).collect::<Vec<_>>() {
        let Workspace { program, engine, effects, .. } = work;
        effects.annotate(program, host);
        engine.subject = program[host].name.clone();
        let (body, survey) = (&program[host].body, Survey::run(program, &graph, &functions, host).1);
        let (loops, counts, uses, fates) = (loops(body), body.count_uses(), Default::default(), Default::default());
        let mut planner = Planner { program, effects, engine, survey, loops, counts, uses, fates };
        planner.expr(body, Position::default());
        plans.push((host, planner.fates, planner.survey.variables));
    }
    for (host, fates, variables) in plans.into_iter().filter(|(_, fates, _)| !fates.is_empty()) {
        let Workspace { program, engine, .. } = work;
        Mover::new(program, engine, host, (fates, variables), &mut tables, &mut producers).run();
        work.changed(host);
    }
    producers.finish(work);
}

impl Planner<'_> {
    fn note(&mut self, atom: &Atom, here: Position, is_side: bool) {
        let Some(var) = atom.var() else { return };
        let Usage { count, position, .. } = self.uses.get(&var).copied().unwrap_or_default();
        let position = Position {
            nesting: position.nesting.max(here.nesting),
            operands: position.operands.max(here.operands),
            choices: position.choices.max(here.choices),
        };
        self.uses.insert(var, Usage { count: count + 1, position, is_side });
    }

    fn expr(&mut self, mut expr: &Expr, position: Position) {
        let inside = Position { nesting: position.nesting + 1, ..position };
        let after = |may_choose: bool| Position { choices: position.choices + usize::from(may_choose), ..position };
        let operand = |position: Position| Position { operands: position.operands + 1, ..position };
        let mut lets = Vec::new();
        while let Expr::Let(var, value, body) = expr {
            lets.push((*var, value));
            expr = body;
        }
        let conjuncts = conjuncts(expr, self.program).filter(|_| position.operands < DEEPEST_CONJUNCT).cloned();
        let sides = Unification::of(expr, self.program).map(|it| it.operands).or(conjuncts);
        match expr {
            Expr::Atom(atom) => self.note(atom, position, false),
            _ if let Some([left, right]) = &sides => {
                let may_choose =
                    |var| self.effects.of_var(var).has(Flags::LOGICAL) && !self.survey.variables.contains(&var);
                let second = after(left.var().is_some_and(may_choose));
                self.note(left, operand(position), true);
                self.note(right, operand(second), true);
            }
            Expr::Case(case) => {
                self.expr(&case.scrutinee, operand(position));
                let position = after(self.effects.may_choose(case.binder));
                case.branches().for_each(|branch| self.expr(branch, position));
            }
            Expr::Join(join) => {
                self.expr(&join.body, position);
                self.expr(&join.target, if self.loops.contains(&join.label) { inside } else { after(true) });
            }
            Expr::Free(..) | Expr::Choice(..) => expr.for_each_child(|child| self.expr(child, position)),
            _ => expr.for_each_child(|child| self.expr(child, inside)),
        }
        for (var, value) in lets.into_iter().rev() {
            let usage = self.uses.remove(&var).filter(|&usage| self.may_move(var, value, position, usage));
            match usage.filter(|usage| self.engine.fire(if usage.is_side { SIDE } else { GOAL })) {
                Some(Usage { count, position, .. }) => {
                    self.fates.insert(var, if count == 1 { Fate::Moved } else { Fate::Joined });
                    self.expr(value, Position { choices: position.choices + usize::from(count > 1), ..position });
                }
                None => self.expr(value, inside),
            }
        }
    }

    fn may_move(&self, var: Var, value: &Expr, definition: Position, usage: Usage) -> bool {
        let is_thunk = !value.is_allocation() && !matches!(value, Expr::Atom(_)) && Selection::of(value).is_none();
        let is_unshareable =
            self.effects.may_choose(var) && self.survey.thunks.get(&var).is_some_and(|&work| work < Shareable::Much);
        let loses_nothing = !self.effects.source(var).is_costly || usage.position.choices == definition.choices;
        is_thunk
            && self.counts.get(&var) == Some(&usage.count)
            && usage.position.nesting == definition.nesting
            && (usage.count == 1 || usage.position.operands == definition.operands)
            && (is_unshareable || (usage.is_side && loses_nothing))
    }
}
