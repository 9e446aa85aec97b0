//! Lets a relation fail where it would give `False` to a caller that needs `True`.

use super::{has_relations, is_true, unifies};
use crate::effects::Flags;
use crate::engine::{Engine, Pass, Rule};
use crate::passes::builder::{FALSE, TRUE, branch_for};
use crate::rename::copy_function;
use crate::workspace::Workspace;
use crate::{Case, Expr, FunId, Place, Program, Rep, Returns, Role};
use rustc_hash::FxHashMap;

/// Before: `fcase p(x) of { True -> e }`, where `p(x) = choice False or q(x)`
/// After:  `fcase p$true(x) of { True -> e }`, where `p$true(x) = choice fail or q$true(x)`
///
/// Not if the case has a use for `False`. A plain predicate is left alone, since code that cannot fail is easier to move.
const REQUIRE: Rule = Rule(Pass::Unify, "require");

/// Before: `fcase p(x) of { True -> True }`, where `p` gives nothing but `True`
/// After:  `p(x)`
const LAST_GOAL: Rule = Rule(Pass::Unify, "last-goal");

pub fn require_truth(work: &mut Workspace) {
    if !has_relations(work) {
        return;
    }
    work.refresh();
    let is_relation: Vec<bool> = (work.program.function_ids())
        .map(|id| work.effects.summary(id).effects.head.has(Flags::LOGICAL) || unifies(work, id))
        .collect();
    let mut gives_false = vec![false; is_relation.len()];
    work.outlines.graph().solve(|id| {
        let is_false = |tail: &Expr| match tail {
            Expr::Call(callee, ..) => gives_false[callee.index()],
            _ => *tail == Expr::Atom(FALSE),
        };
        let is_plain = matches!(work.program[id].role, Role::Plain { .. });
        let found = is_relation[id.index()] && is_plain && any_tail(&work.program[id].body, is_false);
        std::mem::replace(&mut gives_false[id.index()], found) != found
    });
    let originals = work.program.functions.len();
    let mut copier = Copier { gives_false, copies: FxHashMap::default(), pending: Vec::new() };
    let calls_relation = |id: &FunId| work.outlines[*id].calls.iter().any(|callee| is_relation[callee.index()]);
    let hosts: Vec<FunId> = work.program.function_ids().filter(calls_relation).collect();
    for &host in &hosts {
        work.rewrite(host, |program, engine, _| copier.function(program, engine, host, false));
    }
    while let Some(copy) = copier.pending.pop() {
        copier.function(work.program, &mut work.engine, copy, true);
        work.changed(copy);
    }
    let only_true = find_only_true(work);
    for host in hosts.into_iter().chain(work.program.function_ids().skip(originals)) {
        if work.program[host].returns == Returns::One(Rep::Any) {
            work.rewrite(host, |program, engine, _| make_tail_calls(&mut program[host].body, &only_true, engine));
        }
    }
}

fn any_tail(body: &Expr, mut holds: impl FnMut(&Expr) -> bool) -> bool {
    let mut found = false;
    body.for_each_tail(&mut |tail| found = found || holds(tail));
    found
}

fn needs_truth(case: &Case) -> bool {
    case.alts.iter().any(|alt| is_true(&alt.pattern))
        && branch_for(case, &FALSE).is_none_or(|branch| matches!(branch, Expr::Fail(_)))
}

struct Copier {
    /// By function: whether it is a relation that may give `False`.
    gives_false: Vec<bool>,
    copies: FxHashMap<FunId, FunId>,
    pending: Vec<FunId>,
}

impl Copier {
    fn function(&mut self, program: &mut Program, engine: &mut Engine, host: FunId, is_copy: bool) {
        // A function that calls itself may be copied meanwhile.
        let (mut body, place) = (program[host].body.clone(), program[host].place);
        if is_copy {
            self.require(&mut body, place, program, engine);
        }
        body.walk_mut(&mut |expr| {
            if let Expr::Case(case) = expr
                && needs_truth(case)
            {
                self.require(&mut case.scrutinee, case.place, program, engine);
            }
        });
        program[host].body = body;
    }

    fn require(&mut self, goal: &mut Expr, place: Place, program: &mut Program, engine: &mut Engine) {
        goal.for_each_tail_mut(&mut |tail| match tail {
            Expr::Atom(atom) if *atom == FALSE && engine.fire(REQUIRE) => *tail = Expr::Fail(place),
            Expr::Call(callee, ..) if self.gives_false.get(callee.index()) == Some(&true) && engine.fire(REQUIRE) => {
                *callee = self.copy_of(*callee, program);
            }
            _ => {}
        });
    }

    fn copy_of(&mut self, original: FunId, program: &mut Program) -> FunId {
        *self.copies.entry(original).or_insert_with(|| {
            let mut copy = copy_function(&program.functions[original.index()], &mut program.variables);
            copy.name = format!("{}$true", copy.name).into();
            let id = program.add_function(copy);
            self.pending.push(id);
            id
        })
    }
}

/// By function: whether it has no value but `True`.
fn find_only_true(work: &mut Workspace) -> Vec<bool> {
    work.outlines.extend(work.program);
    let mut only_true = vec![true; work.program.functions.len()];
    work.outlines.graph().solve(|id| {
        let is_other = |tail: &Expr| match tail {
            Expr::Call(callee, ..) => !only_true[callee.index()],
            Expr::Fail(_) | Expr::Jump(..) => false,
            _ => *tail != Expr::Atom(TRUE),
        };
        let found = work.program[id].role == Role::Opaque || !any_tail(&work.program[id].body, is_other);
        std::mem::replace(&mut only_true[id.index()], found) != found
    });
    only_true
}

fn make_tail_calls(body: &mut Expr, only_true: &[bool], engine: &mut Engine) {
    body.walk_mut(&mut |expr| {
        if let Expr::Case(case) = expr
            && matches!(case.scrutinee, Expr::Call(callee, ..) if only_true[callee.index()])
            && case.alts.iter().any(|alt| is_true(&alt.pattern) && alt.body == Expr::Atom(TRUE))
            && engine.fire(LAST_GOAL)
        {
            *expr = case.scrutinee.take();
        }
    });
}
