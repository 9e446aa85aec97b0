//! Deforestation: a recursive consumer and the producer of its argument become one function.
//!
//! In the fused function each constructor that the producer would build stands under the consumer's `case`, so the
//! simplifier removes it. The producer's delayed call for the tail then meets the consumer's recursive call, which is
//! the same pair again, and becomes a call of the fused function. This needs no `build` in the library, and so works
//! for left folds, for comprehensions and for the user's own types. A fused function that does not come back to its
//! pair has only unrolled one step, and is not used.
//!
//! Everything is still evaluated in the same order and as often, so no effect matters. A producer's call only meets a
//! consumer where floating inwards could bring it, which is never past a choice.

mod build;
mod driver;
mod prefix;
mod roles;

pub use driver::Driver;
pub use roles::is_first_step;

use crate::engine::{Pass, Rule};
use crate::{Expr, FunId, Function, Place, Program, Var};
use roles::{LARGEST_PART, Use, is_cheap_force, is_producer, is_straight, use_of};
use rustc_hash::FxHashMap;

/// Before: `let xs = produce(a) in consume(xs, b)`, where that is the only use of `xs`
/// After:  `fused(a, b)`
const PAIR: Rule = Rule(Pass::Fuse, "pair");

/// Before: `let ys = rest(a) in append(xs, ys)`, where all that `append` does with `ys` is to end with it or apply it
/// After:  `fused(a, xs)`, which calls `rest(a)` at that point
///
/// Then no list is an argument any more, so the whole of a nested comprehension is a producer. And a monadic action
/// meets the state that it is applied to.
const ENDING: Rule = Rule(Pass::Fuse, "ending");

const MOST_PARAMETERS: usize = 24;
/// How many of the original functions one fused function may be made of.
const LONGEST_PIPELINE: usize = 12;
/// How much code may come of one place in the program. Each producer that a producer calls needs a fused function too.
/// If that is not enough, none of them is used.
const LARGEST_GROWTH: usize = 300;
/// How many bindings may stand between the producer and the consumer.
const FARTHEST: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    consumer: FunId,
    /// The consumer's parameter.
    index: usize,
    producer: FunId,
}

#[derive(Default)]
pub struct Fusions {
    /// `None` for a pair that was tried in vain.
    fused: FxHashMap<Key, Option<FunId>>,
    /// The key of each fused function that is in use, and how many functions it is made of.
    origins: FxHashMap<FunId, (Key, usize)>,
    /// How many fused functions are being made inside each other.
    depth: usize,
    /// The keys that have been tried since the outermost was begun, and how much code they have made.
    tried: Vec<Key>,
    spent: usize,
}

impl Fusions {
    /// Whether a fused function is being made.
    pub fn is_under_way(&self) -> bool {
        self.depth > 0
    }
}

/// What fusion has left in a host for the simplifier.
#[derive(Default)]
pub struct Outcome {
    /// Whether a constructor has come to stand before its consumer.
    pub has_work: bool,
    /// The fused functions that the host now calls.
    pub called: Vec<FunId>,
}

pub fn fuse(driver: &mut impl Driver, host: FunId) -> Outcome {
    let mut outcome = Outcome::default();
    if !driver.engine().is_enabled(Pass::Fuse) {
        return outcome;
    }
    let mut body = driver.program_mut()[host].body.take();
    let uses = body.count_uses();
    if prefix::take_first_steps(&mut body, host, &uses, driver) {
        driver.program_mut()[host].body = body;
        return Outcome { has_work: true, ..outcome };
    }
    let mut has_site = false;
    for_each_site(&mut body, &uses, &mut |_, call, index| {
        has_site |=
            matches!(*call, Expr::Call(consumer, ..) if consumer == host || use_of(consumer, index, driver).is_some());
        false
    });
    // The host may be a part itself, so its old body stays in place while the new one is made.
    if has_site {
        driver.program_mut()[host].body = body.clone();
        for_each_site(&mut body, &uses, &mut |value, call, index| {
            combine(value, call, index, &mut outcome, driver).is_some()
        });
    }
    driver.program_mut()[host].body = body;
    outcome
}

/// Visits each `let` whose only use is an argument of the next call, with that call and the argument's position.
/// The `let` is dropped if the visit says so.
fn for_each_site(
    expr: &mut Expr,
    uses: &FxHashMap<Var, usize>,
    visit: &mut impl FnMut(&mut Expr, &mut Expr, usize) -> bool,
) {
    expr.for_each_child_mut(|child| for_each_site(child, uses, visit));
    if let Expr::Let(var, value, body) = expr
        && uses.get(var) == Some(&1)
        && !value.is_allocation()
        && let Some(call) = first_call(body, FARTHEST)
        && let Expr::Call(_, arguments, _) = call
        && let Some(index) = arguments.iter().position(|argument| argument.var() == Some(*var))
        && visit(value, call, index)
    {
        *expr = body.take();
    }
}

/// The call that an expression makes before it does anything but allocate and compute.
fn first_call(expr: &mut Expr, distance: usize) -> Option<&mut Expr> {
    let inner = match expr {
        Expr::Call(..) => return Some(expr),
        Expr::Let(.., body) => body,
        Expr::Case(case) => match is_cheap_force(case) {
            true => case.default.as_mut()?,
            false => &mut case.scrutinee,
        },
        _ => return None,
    };
    first_call(inner, distance.checked_sub(1)?)
}

/// Replaces `call` by `value` with the call at each of its ends, if that fuses something.
fn combine(
    value: &mut Expr,
    call: &mut Expr,
    index: usize,
    outcome: &mut Outcome,
    driver: &mut impl Driver,
) -> Option<()> {
    let Expr::Call(consumer, arguments, place) = &*call else { return None };
    let (consumer, subject) = (*consumer, driver.engine().subject.clone());
    let kind = use_of(consumer, index, driver)?;
    let (rule, fits) = match &kind {
        Use::Consumes(path) => (PAIR, value.is_within(LARGEST_PART) && (path.is_empty() || is_straight(value))),
        Use::Ends => (ENDING, is_straight(value)),
    };
    let mut fused = FxHashMap::default();
    value.for_each_tail(&mut |tail| {
        if let Expr::Call(producer, given, _) = tail
            && fits
            && !given.is_empty()
        {
            let key = Key { consumer, index, producer: *producer };
            fused.extend(fused_function(key, &kind, driver).map(|function| (*producer, function)));
        }
    });
    driver.engine().subject = subject;
    if fused.is_empty() || !driver.engine().fire(rule) {
        return None;
    }
    value.for_each_tail_mut(&mut |tail| match tail {
        Expr::Jump(..) | Expr::Fail(_) => {}
        Expr::Call(producer, given, made_at) if fused.contains_key(producer) => {
            outcome.called.push(fused[producer]);
            let place = place_of_fused(driver.program(), (*producer, *made_at), (consumer, *place));
            *tail = Expr::Call(fused[producer], [given, &arguments[..index], &arguments[index + 1..]].concat(), place);
        }
        _ => {
            outcome.has_work = true;
            *tail = build::consume(tail.take(), call, index, driver.program_mut());
        }
    });
    *call = value.take();
    Some(())
}

/// The library's code in a fused function belongs to the place of the call. That is the producer's if only the producer is the
/// library's, or if both are and the producer's call lies deeper in the user's functions.
fn place_of_fused(program: &Program, producer: (FunId, Place), consumer: (FunId, Place)) -> Place {
    let places = &program.places;
    let is_library = |(function, _): (FunId, Place)| places[program[function].place].library;
    let depth = |(_, call): (FunId, Place)| {
        let chain = std::iter::successors(Some(places.own_part(call)), |&place| Some(places.caller(place)));
        chain.take_while(|&place| place != Place::NONE).count()
    };
    let is_producers = is_library(producer) && (!is_library(consumer) || depth(producer) > depth(consumer));
    if is_producers { producer.1 } else { consumer.1 }
}

fn fused_function(key: Key, kind: &Use, driver: &mut impl Driver) -> Option<FunId> {
    if let Some(&earlier) = driver.fusions().fused.get(&key) {
        return earlier;
    }
    let Use::Consumes(path) = kind else { return add(key, driver, |program| Some(build::ending(key, program))) };
    if !is_producer(key.producer, driver) {
        return None;
    }
    let fused = add(key, driver, |program| build::pair(key, path, program))?;
    let mut callees = Vec::new();
    driver.program()[fused].body.for_each_function(|callee| callees.push(callee));
    let keys = Vec::from_iter(callees.iter().filter_map(|callee| Some(driver.fusions().origins.get(callee)?.0)));
    // A consumer may be only the first step of the loop that is called.
    let comes_back = keys.iter().any(|other| {
        other.consumer == key.consumer
            || other.producer == key.producer
            || driver.may_call_back(other.consumer, key.consumer)
    });
    if !comes_back {
        driver.fusions().fused.insert(key, None);
        driver.fusions().origins.remove(&fused);
    }
    comes_back.then_some(fused)
}

/// Adds a fused function and simplifies it, if the limits allow it.
fn add(key: Key, driver: &mut impl Driver, build: impl FnOnce(&mut Program) -> Option<Function>) -> Option<FunId> {
    let parts = [key.producer, key.consumer];
    let length = parts.iter().map(|part| driver.fusions().origins.get(part).map_or(1, |&(_, length)| length)).sum();
    let [given, taken] = parts.map(|part| driver.program()[part].params.len());
    if driver.fusions().depth == 0 {
        driver.fusions().spent = 0;
        driver.fusions().tried.clear();
    }
    if driver.fusions().spent > LARGEST_GROWTH || length > LONGEST_PIPELINE || given + taken > MOST_PARAMETERS {
        return None;
    }
    let function = build(driver.program_mut())?;
    let size = function.body.size();
    if !driver.afford(size) {
        return None;
    }
    let params = (0..given).map(|index| (key.producer, index));
    let params = params.chain((0..taken).filter(|&index| index != key.index).map(|index| (key.consumer, index)));
    let fused = driver.add(function, key.consumer, &Vec::from_iter(params));
    let fusions = driver.fusions();
    fusions.fused.insert(key, Some(fused));
    fusions.origins.insert(fused, (key, length));
    fusions.tried.push(key);
    fusions.depth += 1;
    fusions.spent += size;
    driver.visit_now(fused);
    let growth = driver.program()[fused].body.size().saturating_sub(size);
    let fusions = driver.fusions();
    fusions.depth -= 1;
    fusions.spent += growth;
    if fusions.depth == 0 && fusions.spent > LARGEST_GROWTH {
        fusions.fused.extend(fusions.tried.drain(..).map(|key| (key, None)));
        return None;
    }
    Some(fused)
}
