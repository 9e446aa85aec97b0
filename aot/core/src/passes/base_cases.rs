//! Tests for a base case before the call.
//!
//! Where a function calls itself twice on one path, at least half of its calls only find a base case and return.

use super::sums::{addends, is_sum};
use crate::effects::primitive_is_cheap;
use crate::engine::{Engine, Pass, Rule};
use crate::rename::instantiate;
use crate::workspace::Workspace;
use crate::{Atom, Case, Expr, FunId, Function, Program};

/// Before: `size(t) = case t of { A -> 1; P(l, r) -> force a! = size(l) in force b! = size(r) in %addInt(a, b) }`
/// After:  the same, with `case l of { A -> 1; P(_, _) -> size(l) }` for `size(l)`, and likewise for `r`
///
/// Not for a function that calls itself once, as one on lists does. It would repeat a test at each step to save one call.
const BASE_CASE: Rule = Rule(Pass::Inline, "base-case");

/// The most expressions that the tests may add to one function.
const MOST_GROWTH: usize = 32;

pub fn test_base_cases(work: &mut Workspace) {
    for id in work.program.function_ids() {
        if work.outlines[id].mentions_itself && most_calls(&work.program[id].body, id) >= 2 {
            work.rewrite(id, |program, engine, _| add_tests(program, id, engine));
        }
    }
}

fn add_tests(program: &mut Program, id: FunId, engine: &mut Engine) {
    let (function, variables) = (&mut program.functions[id.index()], &mut program.variables);
    let Some(test) = first_test(function, id) else { return };
    // The call that becomes a loop starts with the test anyway.
    let (mut sites, is_sum) = (0, engine.is_enabled(Pass::Specialize) && is_sum(function, id));
    let is_site = &|case: &Case| {
        matches!(case.scrutinee, Expr::Call(callee, ..) if callee == id) && !(is_sum && addends(case, id).is_some())
    };
    for_each_site(&mut function.body, is_site, &mut |_| sites += 1);
    if (1..=MOST_GROWTH / test.body.size()).contains(&sites) && engine.fire(BASE_CASE) {
        for_each_site(&mut function.body, is_site, &mut |site| {
            if let Expr::Call(_, arguments, _) = site {
                *site = instantiate(&test, arguments, variables);
            }
        });
    }
}

/// The most calls of a function that one run of an expression makes, without those that it delays.
pub(super) fn most_calls(expr: &Expr, function: FunId) -> usize {
    match expr {
        Expr::Call(callee, ..) => usize::from(*callee == function),
        Expr::Case(case) => {
            let longest = case.branches().map(|branch| most_calls(branch, function)).max();
            most_calls(&case.scrutinee, function) + longest.unwrap_or(0)
        }
        Expr::Let(.., body) => most_calls(body, function),
        Expr::Join(join) => most_calls(&join.body, function) + most_calls(&join.target, function),
        _ => 0,
    }
}

/// Visits the scrutinee of each case that passes the test.
fn for_each_site(expr: &mut Expr, is_site: &impl Fn(&Case) -> bool, visit: &mut impl FnMut(&mut Expr)) {
    expr.for_each_child_mut(|child| for_each_site(child, is_site, visit));
    if let Expr::Case(case) = expr
        && is_site(case)
    {
        visit(&mut case.scrutinee);
    }
}

/// The function with a call of itself for all but its base cases, if it starts with a test that may run twice.
fn first_test(function: &Function, id: FunId) -> Option<Function> {
    let again = Expr::Call(id, Atom::from_vars(&function.params), function.place);
    let mut test = function.clone();
    let mut expr = &mut test.body;
    loop {
        let Expr::Case(case) = expr else { return None };
        match &case.scrutinee {
            Expr::Atom(_) => {}
            Expr::Primitive(primitive, operands, _) if primitive_is_cheap(*primitive, operands) => {}
            _ => return None,
        }
        if !case.alts.is_empty() {
            let others = case.branches_mut().filter(|branch| !matches!(branch, Expr::Atom(_)));
            let calls = others.map(|branch| *branch = again.clone()).count();
            return (calls == 1 && case.branches().count() > 1).then_some(test);
        }
        expr = case.default.as_mut()?;
    }
}
