//! Makes each free variable as late as it can, and compiles the unifications that it meets on the way.
//!
//! A variable that is made after a choice point is bound with no note, and one that first occurs in a unification need not
//! be made at all. The bindings that mention it wait with it. As in `float_in`, expressions are numbered in the order of the
//! text, and only so many bindings wait at once.

mod first_uses;

use super::terms::Definitions;
use crate::effects::Effects;
use crate::engine::{Engine, Pass, Rule};
use crate::ir::loops;
use crate::passes::builder::{binding, free, wrap};
use crate::rename::Renamer;
use crate::{Atom, Expr, FunId, Label, Program, Rep, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// Before: `free x in choice f(x) or g(x)`
/// After:  `choice (free x in f(x)) or (free x in g(x))`
///
/// A thunk that mentions it is not copied, and does not pass a choice if it is costly.
const DELAY: Rule = Rule(Pass::Unify, "delay");

const MOST_WAITING: usize = 96;
/// The most parts of terms that are compiled in one function. A larger one would be left to the interpreter.
const MOST_PARTS: usize = 400;

#[derive(Clone)]
struct Waiting {
    var: Var,
    /// `None` for a free variable.
    value: Option<Expr>,
    /// The older waiting bindings that it mentions.
    needs: Vec<Var>,
    /// The join points that take it as a further parameter.
    labels: Vec<Label>,
}

impl Waiting {
    fn is_thunk(&self) -> bool {
        self.value.as_ref().is_some_and(|value| !matches!(value, Expr::Con(..) | Expr::Atom(_)))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Var(Var),
    Label(Label),
}

struct Births<'b> {
    program: &'b mut Program,
    engine: &'b mut Engine,
    effects: &'b Effects,
    loops: FxHashSet<Label>,
    /// For each expression, the number after its last part.
    ends: Vec<usize>,
    uses: FxHashMap<Name, Vec<usize>>,
    definitions: Definitions,
    thunks: FxHashSet<Var>,
    further_params: FxHashMap<Label, Vec<Var>>,
    copies_left: usize,
    parts_left: usize,
}

/// The function must have been annotated with its effects.
pub fn delay_births(program: &mut Program, host: FunId, engine: &mut Engine, effects: &Effects) {
    let (mut body, fired) = (program[host].body.take(), engine.fired());
    let mut births = Births {
        program,
        engine,
        effects,
        loops: loops(&body),
        ends: Vec::new(),
        uses: FxHashMap::default(),
        definitions: Definitions::default(),
        thunks: FxHashSet::default(),
        further_params: FxHashMap::default(),
        copies_left: 64 + 2 * body.size(),
        parts_left: MOST_PARTS,
    };
    births.number(&body);
    births.sink(&mut body, 0, Vec::new());
    if engine.fired() != fired {
        Renamer::new(None, &mut program.variables).expr(&mut body);
    }
    program[host].body = body;
}

/// Takes out the bindings that are wanted, and those that they need.
fn take_wanted(waiting: &mut Vec<Waiting>, is_wanted: impl Fn(&Waiting) -> bool) -> Vec<Waiting> {
    let mut taken: Vec<Waiting> = Vec::new();
    for index in (0..waiting.len()).rev() {
        if is_wanted(&waiting[index]) || is_needed(&waiting[index], &taken) {
            taken.insert(0, waiting.remove(index));
        }
    }
    taken
}

fn is_needed(binding: &Waiting, others: &[Waiting]) -> bool {
    others.iter().any(|other| other.needs.contains(&binding.var))
}

impl Births<'_> {
    fn number(&mut self, expr: &Expr) {
        let position = self.ends.len();
        self.ends.push(0);
        let mut note = |name| self.uses.entry(name).or_default().push(position);
        expr.for_each_atom(|atom| atom.var().into_iter().for_each(|var| note(Name::Var(var))));
        if let Expr::Jump(label, _) = expr {
            note(Name::Label(*label));
        }
        expr.for_each_child(|child| self.number(child));
        self.ends[position] = self.ends.len();
    }

    fn is_used(&self, binding: &Waiting, extent: &Range<usize>) -> bool {
        let names = binding.labels.iter().copied().map(Name::Label).chain([Name::Var(binding.var)]);
        names.filter_map(|name| self.uses.get(&name)).any(|uses| {
            uses.get(uses.partition_point(|&position| position < extent.start)).is_some_and(|it| extent.contains(it))
        })
    }

    /// The extents of the children of the expression at a position.
    fn parts(&self, position: usize) -> Vec<Range<usize>> {
        let next = |&start: &usize| self.ends.get(start).copied();
        let starts = std::iter::successors(Some(position + 1), next).take_while(|&start| start < self.ends[position]);
        starts.map(|start| start..self.ends[start]).collect()
    }

    fn sink(&mut self, expr: &mut Expr, mut position: usize, mut waiting: Vec<Waiting>) {
        let mut placed = Vec::new();
        while !self.first_use(expr, position, &mut waiting, &mut placed) {
            let Some(binding) = self.pick_up(expr, &mut position, &waiting) else {
                placed.extend(self.distribute(expr, position, waiting));
                break;
            };
            let waits = !binding.needs.is_empty() || (binding.value.is_none() && self.engine.fire(DELAY));
            if waits {
                waiting.push(binding)
            } else {
                placed.push(binding)
            }
            if waiting.len() > MOST_WAITING {
                placed.push(waiting.remove(0));
            }
        }
        let forms = placed.into_iter().map(|Waiting { var, value, .. }| value.map_or(free(var), |it| binding(var, it)));
        *expr = wrap(forms, expr.take());
    }

    /// Takes a binding off the front of an expression. Evaluating an unborn variable only gives it another name.
    fn pick_up(&mut self, expr: &mut Expr, position: &mut usize, waiting: &[Waiting]) -> Option<Waiting> {
        let is_unborn = |var| waiting.iter().any(|binding| binding.var == var && binding.value.is_none());
        let (var, mut value, body) = match expr {
            Expr::Free(var, body) => (*var, None, body.take()),
            Expr::Let(var, value, body) => (*var, Some(value.take()), body.take()),
            Expr::Case(case)
                if let (Expr::Atom(Atom::Var(var)), []) = (&case.scrutinee, &case.alts[..])
                    && is_unborn(*var)
                    && self.program.variables.rep(case.binder) == Rep::Any =>
            {
                (case.binder, Some(case.scrutinee.clone()), case.default.take()?)
            }
            _ => return None,
        };
        (*expr, *position) = (body, *position + 1);
        let mut needs = Vec::new();
        if let Some(value) = &mut value {
            let extent = *position..self.ends[*position];
            needs.extend(waiting.iter().filter(|older| self.is_used(older, &extent)).map(|older| older.var));
            if matches!(value, Expr::Con(..) | Expr::Atom(_)) {
                self.definitions.insert(var, value.clone());
            } else if !value.is_allocation() {
                self.thunks.insert(var);
            }
            self.sink(value, std::mem::replace(position, extent.end), Vec::new());
        }
        Some(Waiting { var, value, needs, labels: Vec::new() })
    }

    /// Hands the bindings on to the parts of an expression, and gives those that must stand before it.
    fn distribute(&mut self, expr: &mut Expr, position: usize, waiting: Vec<Waiting>) -> Vec<Waiting> {
        let (parts, whole) = (self.parts(position), position..self.ends[position]);
        let (mut shares, mut staying) = (vec![Vec::new(); parts.len()], Vec::new());
        for mut binding in waiting.into_iter().rev() {
            let is_user = |&part: &usize| self.is_used(&binding, &parts[part]) || is_needed(&binding, &shares[part]);
            let mut users: Vec<usize> = (0..parts.len()).filter(is_user).collect();
            if is_needed(&binding, &staying) || !self.may_enter(expr, &binding, &users) {
                if !users.is_empty() || is_needed(&binding, &staying) || self.is_used(&binding, &whole) {
                    staying.insert(0, binding);
                }
                continue;
            }
            self.copies_left -= users.len() - 1;
            if let (Expr::Join(join), None, [0, 1]) = (&mut *expr, &binding.value, &users[..]) {
                join.params.push(binding.var);
                self.further_params.entry(join.label).or_default().push(binding.var);
                binding.labels.push(join.label);
                users.remove(0);
            }
            users.into_iter().for_each(|part| shares[part].insert(0, binding.clone()));
        }
        if let Expr::Jump(label, arguments) = expr {
            arguments.extend(self.further_params.get(label).into_iter().flatten().copied().map(Atom::Var));
        }
        let mut shares = parts.into_iter().zip(shares);
        expr.for_each_child_mut(|child| {
            if let Some((part, share)) = shares.next() {
                self.sink(child, part.start, share);
            }
        });
        staying
    }

    fn may_enter(&self, expr: &Expr, binding: &Waiting, users: &[usize]) -> bool {
        let Some(&first) = users.first() else { return false };
        let is_costly = binding.is_thunk() && self.effects.source(binding.var).is_costly;
        let most_users = if binding.is_thunk() { 1 } else { 1 + self.copies_left };
        users.len() <= most_users
            && match expr {
                Expr::Case(case) => first > 0 && !(is_costly && self.effects.may_choose(case.binder)),
                Expr::Join(join) => first > 0 || !(is_costly || self.loops.contains(&join.label)),
                _ => matches!(expr, Expr::Choice(..)),
            }
    }
}
