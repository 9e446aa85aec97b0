//! Lets a consumer reach a producer that has an element put before it, as in `scanl`.

use super::Driver;
use super::roles::{Use, is_producer, use_of};
use crate::engine::{Pass, Rule};
use crate::rename::instantiate;
use crate::{Atom, Expr, FunId, Program, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Before: `let rest = produce(a) in let xs = P(x, rest) in consume(xs)`, where neither has another use
/// After:  the same with the body of `consume`, which the simplifier turns into a pair
const PREFIX: Rule = Rule(Pass::Fuse, "prefix");

const LARGEST_STEP: usize = 48;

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
        Expr::Call(consumer, arguments, _) if *consumer != host => {
            let is_prefixed = |argument: &Atom| argument.var().is_some_and(|var| prefixed.remove(&var));
            if let Some(index) = arguments.iter().position(is_prefixed)
                && matches!(use_of(*consumer, index, driver), Some(Use::Consumes(_)))
                && driver.program()[*consumer].body.is_within(LARGEST_STEP)
                && driver.afford(driver.program()[*consumer].body.size())
                && driver.engine().fire(PREFIX)
            {
                let Program { functions, variables, .. } = driver.program_mut();
                *expr = instantiate(&functions[consumer.index()], arguments, variables);
                has_changed = true;
            }
        }
        _ => {}
    });
    has_changed
}
