//! Moves each `let` as near to its uses as it can go.
//!
//! Expressions are numbered in the order of the text, so "is used inside" is a binary search. Only a bounded number
//! of bindings travel at once, which keeps the time linear.

use crate::effects::{Effects, primitive_is_cheap};
use crate::engine::{Engine, Pass, Rule};
use crate::ir::is_applied_next;
use crate::rename::Renamer;
use crate::selectors::{Anchor, Obstacles, may_take_long, obstacles};
use crate::{Atom, Expr, FunId, Label, Primitive, Program, Surroundings, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::ops::Range;

/// Before: `let x = e in case s of { A -> f(x); B -> b }`
/// After:  `case s of { A -> let x = e in f(x); B -> b }`, with a copy for each branch that needs one if `e` is small
///
/// Not into both sides of a choice. See also Note [What follows a choice is like a lambda].
const INTO_BRANCH: Rule = Rule(Pass::FloatIn, "branch");

/// Before: `let x = e in let y = f(x) in body`, where `body` does not mention `x`
/// After:  `let y = (let x = e in f(x)) in body`
///
/// Not a selector of a shared record. See Note [Lazy pairs].
const INTO_THUNK: Rule = Rule(Pass::FloatIn, "thunk");

const MOST_TRAVELLING: usize = 24;
const LARGEST_COPIED: usize = 8;
/// The same for a delayed call in a function that fusion is making. Each copy then meets its consumer.
const LARGEST_COPIED_TAIL: usize = 64;
const MOST_COPIES: usize = 6;
/// The body of a join point is searched for its paths only up to this size.
const LARGEST_SEARCHED: usize = 100;

/// A `let`, or the forcing of a cheap primitive, on its way down.
#[derive(Clone)]
struct Binding {
    var: Var,
    /// The binding form, with no body.
    form: Expr,
    /// The older travelling bindings that it mentions.
    needs: SmallVec<[Var; 4]>,
    is_costly: bool,
    /// Where the code of its value stood.
    value: Range<usize>,
}

impl Binding {
    fn is_lazy(&self) -> bool {
        matches!(self.form, Expr::Let(..))
    }
}

struct Sinker<'s> {
    effects: &'s Effects,
    engine: &'s mut Engine,
    is_fusing: bool,
    has_choices: bool,
    pins_thunks: bool,
    loops: FxHashSet<Label>,
    anchors: FxHashMap<Var, Anchor>,
    /// For each expression, the number after its last part.
    ends: Vec<usize>,
    /// Each mention of a variable with the number of its expression, sorted.
    uses: Vec<(Var, u32)>,
    has_copied: bool,
    has_revealed: bool,
}

/// Tells whether a binding has come under a case that says something about it. The function must have been annotated
/// with its effects.
pub fn float_in(
    program: &mut Program,
    function: FunId,
    size: usize,
    is_fusing: bool,
    effects: &Effects,
    engine: &mut Engine,
) -> bool {
    let has_choices = effects.surroundings(&program[function]).has(Surroundings::LOGICAL);
    let pins_thunks = effects.pins_thunks(&program[function]);
    let body = &mut program.functions[function.index()].body;
    let Obstacles { loops, anchors } = obstacles(body, &program.variables, effects);
    let mut sinker = Sinker {
        effects,
        engine,
        is_fusing,
        has_choices,
        pins_thunks,
        loops,
        anchors,
        ends: Vec::with_capacity(size),
        uses: Vec::with_capacity(size),
        has_copied: false,
        has_revealed: false,
    };
    sinker.number(body);
    sinker.uses.sort_unstable();
    sinker.sink(body, 0, Vec::new());
    if sinker.has_copied {
        Renamer::new(None, &mut program.variables).expr(body);
    }
    sinker.has_revealed
}

fn body_of(form: &mut Expr) -> Option<&mut Expr> {
    match form {
        Expr::Let(.., body) => Some(body),
        Expr::Case(case) if case.alts.is_empty() => match &case.scrutinee {
            // These would keep a whole structure alive.
            Expr::Primitive(Primitive::FieldCount | Primitive::SameShape | Primitive::Length, ..) => None,
            Expr::Primitive(primitive, operands, _) if primitive_is_cheap(*primitive, operands) => {
                case.default.as_mut()
            }
            _ => None,
        },
        _ => None,
    }
}

/// Whether a path mentions the variable, and then jumps to one of the labels.
fn jumps_after_use(expr: &Expr, var: Var, is_used: bool, labels: &mut Vec<Label>) -> bool {
    let mentions = |part: &Expr| {
        let mut found = false;
        part.walk(&mut |expr| expr.for_each_atom(|atom| found |= atom.var() == Some(var)));
        found
    };
    match expr {
        Expr::Jump(label, _) => (is_used || mentions(expr)) && labels.contains(label),
        Expr::Let(_, value, body) | Expr::Receive(_, value, body) => {
            jumps_after_use(body, var, is_used || mentions(value), labels)
        }
        Expr::Case(case) => {
            let is_used = is_used || mentions(&case.scrutinee);
            case.branches().any(|branch| jumps_after_use(branch, var, is_used, labels))
        }
        // What follows an inner join point is not followed, so a jump to it counts as one to the outer.
        Expr::Join(join) => {
            labels.push(join.label);
            [&join.target, &join.body].into_iter().any(|part| jumps_after_use(part, var, is_used, labels))
        }
        _ => !expr.is_leaf(),
    }
}

/// Whether a thunk has one end, and that is a call.
fn is_delayed_call(value: &Expr) -> bool {
    let (mut ends, mut calls) = (0, 0);
    value.for_each_tail(&mut |tail| {
        ends += 1;
        calls += usize::from(matches!(tail, Expr::Call(..)));
    });
    ends == 1 && calls == 1
}

/// What the thunk of a `let` does first.
fn first_evaluated(form: &Expr) -> Option<&Expr> {
    let Expr::Let(_, value, _) = form else { return None };
    let mut first = &**value;
    for _ in 0..LARGEST_COPIED {
        first = match first {
            Expr::Let(.., body) => body,
            Expr::Case(case) => &case.scrutinee,
            _ => return Some(first),
        };
    }
    None
}

fn place(bindings: Vec<Binding>, expr: &mut Expr) {
    for Binding { mut form, .. } in bindings.into_iter().rev() {
        if let Some(body) = body_of(&mut form) {
            *body = expr.take();
        }
        *expr = form;
    }
}

impl Sinker<'_> {
    fn number(&mut self, expr: &Expr) {
        let position = self.ends.len();
        self.ends.push(0);
        expr.for_each_atom(|atom| {
            if let Some(var) = atom.var() {
                self.uses.push((var, position as u32));
            }
        });
        expr.for_each_child(|child| self.number(child));
        self.ends[position] = self.ends.len();
    }

    fn extent(&self, position: usize) -> Range<usize> {
        position..self.ends[position]
    }

    fn is_used(&self, var: Var, extent: &Range<usize>) -> bool {
        let first = self.uses.partition_point(|&mention| mention < (var, extent.start as u32));
        self.uses.get(first).is_some_and(|&mention| mention < (var, extent.end as u32))
    }

    fn sink(&mut self, expr: &mut Expr, mut position: usize, mut travelling: Vec<Binding>) {
        if expr.is_leaf() {
            return place(travelling, expr);
        }
        let mut placed = Vec::new();
        while let Some(body) = body_of(expr).map(Expr::take) {
            let binding = self.pick_up(std::mem::replace(expr, body), position, &mut travelling);
            travelling.push(binding);
            position = self.ends[position + 1];
            if travelling.len() > MOST_TRAVELLING {
                placed.push(travelling.remove(0));
            }
        }
        let mut next = position + 1;
        let mut shares = self.share_out(expr, position, &mut travelling).into_iter();
        expr.for_each_child_mut(|child| {
            self.sink(child, next, shares.next().unwrap_or_default());
            next = self.ends[next];
        });
        place(travelling, expr);
        place(placed, expr);
    }

    /// Takes the bindings that go on into the children of an expression, and gives those of each child.
    fn share_out(&mut self, expr: &Expr, position: usize, travelling: &mut Vec<Binding>) -> Vec<Vec<Binding>> {
        let mut shares: Vec<Vec<Binding>> = Vec::new();
        if travelling.is_empty() {
            return shares;
        }
        let starts = std::iter::successors(Some(position + 1), |&start| self.ends.get(start).copied());
        let parts: SmallVec<[Range<usize>; 4]> =
            starts.take_while(|&start| start < self.ends[position]).map(|start| self.extent(start)).collect();
        for index in (0..travelling.len()).rev() {
            let binding = &travelling[index];
            let is_needed_by = |others: &[Binding]| others.iter().any(|other| other.needs.contains(&binding.var));
            let is_user = |&part: &usize| {
                self.is_used(binding.var, &parts[part]) || shares.get(part).is_some_and(|share| is_needed_by(share))
            };
            let users: SmallVec<[usize; 4]> = (0..parts.len()).filter(is_user).collect();
            if !users.is_empty()
                && !is_needed_by(&travelling[index + 1..])
                && (self.may_enter(expr, binding, &users)
                    || (!shares.iter().any(|share| is_needed_by(share)) && self.may_split(expr, binding)))
                && self.engine.fire(INTO_BRANCH)
            {
                let binding = travelling.remove(index);
                if let Expr::Case(case) = expr {
                    self.has_revealed |=
                        matches!(case.scrutinee, Expr::Atom(Atom::Var(var)) if self.is_used(var, &binding.value));
                }
                self.has_copied |= users.len() > 1;
                shares.resize_with(parts.len(), Vec::new);
                users[1..].iter().for_each(|&part| shares[part].insert(0, binding.clone()));
                shares[users[0]].insert(0, binding);
            }
        }
        shares
    }

    fn may_copy(&self, binding: &Binding, copies: usize) -> bool {
        let is_tail = |value: &Expr| value.is_within(LARGEST_COPIED_TAIL) && is_delayed_call(value);
        binding.form.is_within(LARGEST_COPIED)
            || (self.is_fusing && copies == 2 && matches!(&binding.form, Expr::Let(_, value, _) if is_tail(value)))
    }

    /// Whether a binding may go into these children of an expression.
    fn may_enter(&self, expr: &Expr, binding: &Binding, users: &[usize]) -> bool {
        let is_in_place = self.anchors.get(&binding.var) == Some(&Anchor::InPlace);
        let may_follow = |source: Var| {
            (!binding.is_costly || !self.effects.may_choose(source))
                && (!is_in_place || !may_take_long(source, self.effects))
        };
        match expr {
            Expr::Case(case) => {
                let is_copyable = users.len() <= MOST_COPIES
                    && self.may_copy(binding, users.len())
                    && (binding.is_lazy() || users.len() < case.branches().count());
                // A thunk that begins by evaluating the scrutinee depends on its choices anyway.
                let depends =
                    matches!(case.scrutinee, Expr::Atom(_)) && first_evaluated(&binding.form) == Some(&case.scrutinee);
                users[0] > 0
                    && (depends || may_follow(case.binder))
                    && !is_applied_next(case)
                    && (users.len() == 1 || is_copyable)
            }
            Expr::Receive(vars, ..) => users == [1] && vars.first().is_some_and(|&first| may_follow(first)),
            Expr::LetRec(bindings, _) => users == [bindings.len()],
            Expr::Choice(..) | Expr::Free(..) => users.len() == 1,
            Expr::Join(join) => {
                let runs_once = || {
                    let is_plain = || join.body.is_within(LARGEST_SEARCHED) && !self.may_choose_in(&join.body);
                    !self.loops.contains(&join.label) && (!binding.is_costly || !self.has_choices || is_plain())
                };
                users == [1] || (users == [0] && !is_in_place && runs_once())
            }
            _ => false,
        }
    }

    /// Whether a thunk may go both into the target of a join point and into its body, since no path uses both copies.
    fn may_split(&self, expr: &Expr, binding: &Binding) -> bool {
        let Expr::Join(join) = expr else { return false };
        binding.is_lazy()
            && self.anchors.get(&binding.var) != Some(&Anchor::InPlace)
            && self.may_copy(binding, 2)
            && !self.loops.contains(&join.label)
            && join.body.is_within(LARGEST_SEARCHED)
            && !self.may_choose_in(&join.body)
            && !jumps_after_use(&join.body, binding.var, false, &mut vec![join.label])
    }

    /// Whether a choice may come between the start of an expression and one of its jumps.
    fn may_choose_in(&self, expr: &Expr) -> bool {
        let mut may_choose = false;
        expr.walk(&mut |expr| match expr {
            Expr::Choice(..) => may_choose = true,
            Expr::Case(case) => may_choose |= self.effects.may_choose(case.binder),
            Expr::Receive(vars, ..) => may_choose |= vars.iter().any(|&var| self.effects.may_choose(var)),
            _ => {}
        });
        may_choose
    }

    /// Starts a binding on its way, with the bindings that only it needs moved into it.
    fn pick_up(&mut self, mut form: Expr, position: usize, travelling: &mut Vec<Binding>) -> Binding {
        let (value, body) = (self.extent(position + 1), self.extent(self.ends[position + 1]));
        let mut needs: SmallVec<[Var; 4]> =
            travelling.iter().map(|binding| binding.var).filter(|&var| self.is_used(var, &value)).collect();
        let (var, mut is_costly) = match &form {
            Expr::Let(var, ..) => (*var, self.effects.source(*var).is_costly),
            Expr::Case(case) => (case.binder, false),
            _ => unreachable!("only these forms have a body to sink into"),
        };
        if let Expr::Let(_, thunk, _) = &mut form {
            let mut absorbed = Vec::new();
            for index in (0..travelling.len()).rev() {
                let binding = &travelling[index];
                let is_private = needs.contains(&binding.var)
                    && !self.is_used(binding.var, &body)
                    && !travelling[index..].iter().any(|later| later.needs.contains(&binding.var));
                let is_sound = binding.is_lazy()
                    && !self.pins_thunks
                    && !self.anchors.contains_key(&binding.var)
                    && (!binding.is_costly || !self.effects.may_choose(var));
                if is_private
                    && is_sound
                    && !thunk.is_allocation()
                    && !matches!(**thunk, Expr::Atom(_))
                    && self.engine.fire(INTO_THUNK)
                {
                    needs.extend_from_slice(&binding.needs);
                    is_costly |= binding.is_costly;
                    absorbed.insert(0, travelling.remove(index));
                }
            }
            self.sink(thunk, value.start, absorbed);
        }
        needs.sort_unstable();
        needs.dedup();
        Binding { var, form, needs, is_costly, value }
    }
}
