//! The functions that an inner search may run, in the form in which they are surveyed and converted.

use super::sites::{Goals, Library};
use crate::rename::instantiate;
use crate::{Atom, Expr, FunId, Function, Join, Place, Program, Rep, Var};
use rustc_hash::FxHashSet;

const LARGEST_GENERATOR: usize = 60;
/// A `let` moves past so many others and cases, of this size at most.
const FARTHEST_NEED: usize = 12;
const LARGEST_PASSED: usize = 30;

pub(super) struct Source {
    pub function: Function,
    pub goals: Goals,
    /// The variables that are used other than as the goal of a search.
    pub used: FxHashSet<Var>,
    /// If it is the rules of a function with a default rule, the variables that are needed to find out which applies.
    pub matched: FxHashSet<Var>,
}

impl Source {
    pub fn new(id: FunId, program: &mut Program, library: &Library) -> Source {
        let mut function = program[id].clone();
        let uses = function.body.count_uses();
        function.body.walk_mut(&mut |expr| {
            force_when_needed(expr, program);
            if let Expr::Case(case) = expr
                && let Some(goal) = library.goal_of_emptiness_test(case, &uses).cloned()
            {
                library.ask_for_no_value(case, goal);
            }
        });
        unfold_generators(&mut function.body, program);
        let goals = Goals::of(&function.body, program);
        let (mut used, mut matched) = (FxHashSet::default(), FxHashSet::default());
        function.body.walk(&mut |expr| {
            if goals.site(expr, library, program).is_none() {
                expr.for_each_atom(|atom| used.extend(atom.var()));
            }
        });
        find_matched(&function.body, &mut matched);
        Source { function, goals, used, matched }
    }
}

/// Runs a thunk where it is first needed, if that is sure to come. A jump can stand for the failure of a scrutinee, and
/// a join point for its choice.
fn force_when_needed(expr: &mut Expr, program: &Program) {
    let Expr::Let(var, value, body) = expr else { return };
    if program.variables.rep(*var) == Rep::Any
        && !value.is_allocation()
        && let Some((need, place)) = first_need(*var, body)
    {
        *need = Expr::force(*var, value.take(), need.take(), place);
        *expr = body.take();
        force_when_needed(expr, program);
    }
}

/// The case on a variable, if nothing before it mentions that or branches.
fn first_need(var: Var, mut expr: &mut Expr) -> Option<(&mut Expr, Place)> {
    let is_apart = |part: &Expr| part.is_within(LARGEST_PASSED) && !part.count_uses().contains_key(&var);
    for _ in 0..FARTHEST_NEED {
        if let Expr::Case(case) = expr
            && case.scrutinee == Expr::var(var)
        {
            let place = case.place;
            return Some((expr, place));
        }
        expr = match expr {
            Expr::Let(_, value, body) => Some(&mut **body).filter(|_| is_apart(value))?,
            Expr::Case(case) => match case.branches().count() == 1 && is_apart(&case.scrutinee) {
                true => case.branches_mut().next()?,
                false => return None,
            },
            _ => return None,
        };
    }
    None
}

fn is_result(tail: &Expr, generator: FunId) -> bool {
    !matches!(tail, Expr::Fail(_) | Expr::Jump(..)) && !matches!(tail, Expr::Call(callee, ..) if *callee == generator)
}

/// A *generator* chooses, and gives all its values in one place, as `anyOf` does.
fn is_generator(id: FunId, program: &Program) -> bool {
    let (body, mut results, mut chooses) = (&program[id].body, 0, false);
    if body.is_within(LARGEST_GENERATOR) {
        body.for_each_tail(&mut |tail| results += usize::from(is_result(tail, id)));
        body.walk(&mut |expr| chooses |= matches!(expr, Expr::Choice(..)));
    }
    chooses && results == 1
}

/// Turns a case on a generator into a loop with the case inside, so that a mismatch can go on with the next value.
fn unfold_generators(expr: &mut Expr, program: &mut Program) {
    expr.for_each_child_mut(|child| unfold_generators(child, program));
    let Expr::Case(case) = expr else { return };
    let Expr::Call(generator, arguments, place) = &case.scrutinee else { return };
    if !is_generator(*generator, program) {
        return;
    }
    let (generator, arguments) = (*generator, arguments.clone());
    let Program { functions, variables, places, .. } = program;
    let function = &functions[generator.index()];
    let params: Vec<Var> = function.params.iter().map(|&param| variables.like(param, variables.rep(param))).collect();
    let mut target = instantiate(function, &Vec::from_iter(params.iter().copied().map(Atom::Var)), variables)
        .inlined_at(*place, places);
    let label = variables.fresh_label();
    target.for_each_tail_mut(&mut |tail| match tail {
        Expr::Call(callee, arguments, _) if *callee == generator => {
            *tail = Expr::Jump(label, std::mem::take(arguments))
        }
        _ if is_result(tail, generator) => {
            let mut consumer = expr.take();
            if let Expr::Case(case) = &mut consumer {
                case.scrutinee = tail.take();
            }
            *tail = consumer;
        }
        _ => {}
    });
    *expr = Expr::Join(Box::new(Join { label, params, target, body: Expr::Jump(label, arguments) }));
}

fn find_matched(expr: &Expr, matched: &mut FxHashSet<Var>) {
    let add = |expr: &Expr, matched: &mut FxHashSet<Var>| {
        expr.walk(&mut |expr| expr.for_each_atom(|atom| matched.extend(atom.var())));
    };
    match expr {
        Expr::Let(var, value, body) => {
            find_matched(body, matched);
            if matched.contains(var) {
                add(value, matched);
            }
        }
        Expr::Case(case) => {
            case.branches().for_each(|branch| find_matched(branch, matched));
            add(&case.scrutinee, matched);
        }
        Expr::Choice(..) | Expr::Join(_) => expr.for_each_child(|child| find_matched(child, matched)),
        Expr::Partial(..) => {}
        _ => add(expr, matched),
    }
}
