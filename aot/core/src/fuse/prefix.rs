//! Lets a consumer reach a producer that has an element put before it, as in `scanl`, or one taken off, as by `tail`.

use super::Driver;
use super::roles::{Use, is_producer, is_straight, use_of};
use crate::engine::{Pass, Rule};
use crate::rename::instantiate;
use crate::{Atom, Expr, FunId, Program, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Before: `let rest = produce(a) in let xs = P(x, rest) in consume(xs)`, where neither has another use
/// After:  the same with the body of `consume`, which the simplifier turns into a pair
const PREFIX: Rule = Rule(Pass::Fuse, "prefix");

/// Before: `case produce(a) of alts`, where `produce` builds its first cell with no test, as `iterate` does
/// After:  the same with the body of `produce`
const FIRST_CELL: Rule = Rule(Pass::Fuse, "first-cell");

const LARGEST_STEP: usize = 48;

fn builds_at_once(body: &Expr) -> bool {
    let mut builds = body.is_within(LARGEST_STEP) && is_straight(body);
    if builds {
        body.for_each_tail(&mut |tail| builds = matches!(tail, Expr::Con(..)));
    }
    builds
}

/// `body` is that of `host`, which has none meanwhile. Tells whether it has changed.
pub fn take_first_steps(body: &mut Expr, host: FunId, uses: &FxHashMap<Var, usize>, driver: &mut impl Driver) -> bool {
    let (mut calls, mut prefixed, mut has_changed) = (FxHashMap::default(), FxHashSet::default(), false);
    body.walk_mut(&mut |expr| match expr {
        Expr::Let(var, value, _) if uses.get(var) == Some(&1) => match &**value {
            Expr::Call(callee, given, _) if *callee != host && !given.is_empty() => {
                calls.insert(*var, *callee);
            }
            Expr::Con(_, fields) => {
                let tail = fields.last().and_then(|tail| calls.get(&tail.var()?));
                if tail.is_some_and(|&producer| is_producer(producer, driver)) {
                    prefixed.insert(*var);
                }
            }
            _ => {}
        },
        Expr::Case(case) if !case.alts.is_empty() => {
            if let Expr::Call(producer, arguments, place) = &case.scrutinee
                && *producer != host
                && builds_at_once(&driver.program()[*producer].body)
                && is_producer(*producer, driver)
                && driver.afford(driver.program()[*producer].body.size())
                && driver.engine().fire(FIRST_CELL)
            {
                let Program { functions, variables, places, .. } = driver.program_mut();
                case.scrutinee =
                    instantiate(&functions[producer.index()], arguments, variables).inlined_at(*place, places);
                has_changed = true;
            }
        }
        Expr::Call(consumer, arguments, place) if *consumer != host => {
            let is_prefixed = |argument: &Atom| argument.var().is_some_and(|var| prefixed.remove(&var));
            if let Some(index) = arguments.iter().position(is_prefixed)
                && matches!(use_of(*consumer, index, driver), Some(Use::Consumes(_)))
                && driver.program()[*consumer].body.is_within(LARGEST_STEP)
                && driver.afford(driver.program()[*consumer].body.size())
                && driver.engine().fire(PREFIX)
            {
                let Program { functions, variables, places, .. } = driver.program_mut();
                *expr = instantiate(&functions[consumer.index()], arguments, variables).inlined_at(*place, places);
                has_changed = true;
            }
        }
        _ => {}
    });
    has_changed
}
