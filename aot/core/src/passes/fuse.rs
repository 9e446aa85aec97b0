//! Deforestation: a recursive consumer and the producer of its argument become one function.
//!
//! In the fused function each constructor that the producer would build stands under the consumer's `case`, so the
//! simplifier removes it. The producer's delayed call for the tail then meets the consumer's recursive call, which is
//! the same pair again, and becomes a call of the fused function. This needs no `build` in the library, and so works
//! for left folds, for comprehensions and for the user's own types.
//!
//! Everything is still evaluated in the same order and as often, so no effect matters. A producer's call only meets a
//! consumer where floating inwards could bring it, which is never past a choice.

use crate::effects::primitive_is_cheap;
use crate::engine::{Pass, Rule};
use crate::rename::{copy_function, instantiate};
use crate::simplify::Round;
use crate::{Atom, Case, Expr, FunId, Function, Program, Rep, Role, Var};
use rustc_hash::FxHashMap;

/// Before: `let xs = produce(a) in consume(xs, b)`, where that is the only use of `xs`
/// After:  `fused(a, b)`
const PAIR: Rule = Rule(Pass::Fuse, "pair");

/// Before: `let ys = rest(a) in append(xs, ys)`, where all that `append` does with `ys` is to end with it
/// After:  `fused(a, xs)`, which ends with `rest(a)`
///
/// Then no list is an argument any more, so the whole of a nested comprehension is a producer.
const ENDING: Rule = Rule(Pass::Fuse, "ending");

/// Through how many functions an ending may be handed on.
const LONGEST_RELAY: usize = 4;
const LARGEST_PART: usize = 200;
const MOST_CONSTRUCTORS: usize = 3;
const MOST_PARAMETERS: usize = 24;
/// How many of the original functions one fused function may be made of.
const LONGEST_PIPELINE: usize = 12;
/// How many bindings may stand between the producer and the consumer.
const FARTHEST: usize = 8;

/// A consumer, one of its parameters, and a producer.
type Key = (FunId, usize, FunId);

#[derive(Default)]
pub struct Fusions {
    fused: FxHashMap<Key, FunId>,
    lengths: FxHashMap<FunId, usize>,
}

pub fn fuse(round: &mut Round, host: FunId) {
    if !round.engine.is_enabled(Pass::Fuse) {
        return;
    }
    let mut body = round.program[host].body.take();
    let mut uses: FxHashMap<Var, usize> = FxHashMap::default();
    body.walk(&mut |expr| {
        expr.for_each_atom(|atom| atom.var().into_iter().for_each(|var| *uses.entry(var).or_default() += 1))
    });
    visit(&mut body, &uses, round);
    round.program[host].body = body;
}

fn visit(expr: &mut Expr, uses: &FxHashMap<Var, usize>, round: &mut Round) {
    expr.for_each_child_mut(|child| visit(child, uses, round));
    if let Expr::Let(var, value, body) = expr
        && uses.get(var) == Some(&1)
        && let Some(call) = first_call(body, FARTHEST)
        && combine(*var, value, call, round).is_some()
    {
        *expr = body.take();
    }
}

fn is_cheap_force(case: &Case) -> bool {
    case.alts.is_empty()
        && matches!(&case.scrutinee, Expr::Primitive(primitive, operands, _) if primitive_is_cheap(*primitive, operands))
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

/// Whether an expression only allocates and computes on the way to its tail.
fn is_straight(expr: &Expr) -> bool {
    match expr {
        Expr::Let(.., body) => is_straight(body),
        Expr::Case(case) => is_cheap_force(case) && case.default.as_ref().is_some_and(is_straight),
        _ => expr.is_leaf(),
    }
}

fn is_part(function: FunId, round: &Round) -> bool {
    let row = &round.program[function];
    round.is_done(function)
        && matches!(row.role, Role::Plain { .. })
        && !row.params.is_empty()
        && row.body.is_within(LARGEST_PART)
}

fn is_producer(function: FunId, round: &Round) -> bool {
    let (mut constants, mut cells) = (0, 0);
    is_part(function, round) && {
        round.program[function].body.for_each_tail(&mut |tail| match tail {
            Expr::Con(..) => cells += 1,
            Expr::Atom(Atom::Con(_)) => constants += 1,
            _ => {}
        });
        constants + cells > 0 && cells <= MOST_CONSTRUCTORS && constants <= 2 * MOST_CONSTRUCTORS
    }
}

/// The branches that lead to the case on `list`. What comes before must be fit to run twice, and must not choose.
fn path_to_match(expr: &Expr, list: Var, round: &Round) -> Option<Vec<usize>> {
    let Expr::Case(case) = expr else { return None };
    if case.scrutinee == Expr::var(list) {
        return (!case.alts.is_empty()).then(Vec::new);
    }
    let is_repeatable = match &case.scrutinee {
        Expr::Atom(_) => !round.effects().may_choose(case.binder),
        Expr::Primitive(primitive, operands, _) => primitive_is_cheap(*primitive, operands),
        _ => false,
    };
    let mut paths = case.branches().enumerate().filter(|_| is_repeatable);
    paths.find_map(|(index, branch)| Some([vec![index], path_to_match(branch, list, round)?].concat()))
}

fn follow<'e>(expr: &'e mut Expr, path: &[usize]) -> Option<&'e mut Expr> {
    match (expr, path) {
        (expr, []) => Some(expr),
        (Expr::Case(case), [first, rest @ ..]) => follow(case.branches_mut().nth(*first)?, rest),
        _ => None,
    }
}

/// If the function takes this parameter apart and goes on with a field of it, the path to that case.
fn consumes(function: FunId, index: usize, round: &Round) -> Option<Vec<usize>> {
    let row = &round.program[function];
    let list = row.params[index];
    let path = is_part(function, round).then(|| path_to_match(&row.body, list, round))??;
    let (mut fields, mut recurs) = (Vec::new(), false);
    row.body.walk(&mut |expr| match expr {
        Expr::Case(case) if case.scrutinee == Expr::var(list) => {
            fields.extend(case.alts.iter().flat_map(|alt| alt.pattern.vars()))
        }
        Expr::Call(callee, arguments, _) if *callee == function => {
            recurs |= arguments[index].var().is_some_and(|var| fields.contains(&&var))
        }
        _ => {}
    });
    (recurs && round.program.variables.rep(list) == Rep::Any).then_some(path)
}

/// `let list = value in call`, where `call` has the list at `index`.
fn consume(value: Expr, call: &Expr, index: usize, program: &mut Program) -> Expr {
    let (list, mut call) = (program.variables.fresh("list".into(), Rep::Any), call.clone());
    if let Expr::Call(_, arguments, _) = &mut call {
        arguments[index] = Atom::Var(list);
    }
    Expr::Let(list, Box::new(value), Box::new(call))
}

/// Replaces `call` by `value` with the call at each of its ends, if that fuses something.
fn combine(list: Var, value: &mut Expr, call: &mut Expr, round: &mut Round) -> Option<()> {
    let Expr::Call(consumer, arguments, place) = &*call else { return None };
    let index = arguments.iter().position(|argument| argument.var() == Some(list))?;
    let Some(path) = consumes(*consumer, index, round) else { return combine_ending(index, value, call, round) };
    if !value.is_within(LARGEST_PART) || !(path.is_empty() || is_straight(value)) {
        return None;
    }
    let mut fused = FxHashMap::default();
    value.for_each_tail(&mut |tail| {
        if let Expr::Call(producer, ..) = tail {
            fused.extend(
                fused_function(*consumer, index, &path, *producer, round).map(|function| (*producer, function)),
            );
        }
    });
    if fused.is_empty() || !round.engine.fire(PAIR) {
        return None;
    }
    value.for_each_tail_mut(&mut |tail| match tail {
        Expr::Jump(..) | Expr::Fail(_) => {}
        Expr::Call(producer, given, _) if fused.contains_key(producer) => {
            *tail = Expr::Call(fused[producer], [given, &arguments[..index], &arguments[index + 1..]].concat(), *place);
        }
        _ => *tail = consume(tail.take(), call, index, round.program),
    });
    *call = value.take();
    Some(())
}

/// Whether each use of a parameter ends the function, or hands it to another parameter of that kind.
fn is_ending(function: FunId, index: usize, assumed: &mut Vec<(FunId, usize)>, round: &Round) -> bool {
    if assumed.contains(&(function, index)) {
        return true;
    }
    assumed.push((function, index));
    let row = &round.program[function];
    if assumed.len() > LONGEST_RELAY
        || !is_part(function, round)
        || round.program.variables.rep(row.params[index]) != Rep::Any
    {
        return false;
    }
    let param = Atom::Var(row.params[index]);
    let (mut uses, mut endings, mut relays) = (0, 0, Vec::new());
    row.body.for_each_tail(&mut |tail| endings += usize::from(matches!(tail, Expr::Atom(atom) if *atom == param)));
    row.body.walk(&mut |expr| {
        expr.for_each_atom(|atom| uses += usize::from(*atom == param));
        if let Expr::Call(callee, arguments, _) = expr {
            relays.extend(arguments.iter().position(|argument| *argument == param).map(|index| (*callee, index)));
        }
    });
    uses > 0
        && uses == endings + relays.len()
        && most_uses(&row.body, &param) == 1
        && relays.into_iter().all(|(callee, index)| is_ending(callee, index, assumed, round))
}

/// The most uses of an atom on one path.
fn most_uses(expr: &Expr, wanted: &Atom) -> usize {
    if let Expr::Case(case) = expr {
        let longest = case.branches().map(|branch| most_uses(branch, wanted)).max();
        return most_uses(&case.scrutinee, wanted) + longest.unwrap_or(0);
    }
    let mut uses = 0;
    expr.for_each_atom(|atom| uses += usize::from(atom == wanted));
    expr.for_each_child(|child| uses += most_uses(child, wanted));
    uses
}

fn combine_ending(index: usize, value: &Expr, call: &mut Expr, round: &mut Round) -> Option<()> {
    let (Expr::Call(producer, given, _), Expr::Call(consumer, arguments, _)) = (value, call) else { return None };
    let key = (*consumer, index, *producer);
    if given.is_empty() || !is_ending(*consumer, index, &mut Vec::new(), round) {
        return None;
    }
    let fused = round.fusions.fused.get(&key).copied().or_else(|| {
        add(key, round, |program| {
            let mut fused = copy_function(&program.functions[consumer.index()], &mut program.variables);
            let params = program[*producer].params.clone();
            let params = params.into_iter().map(|param| program.variables.like(param, program.variables.rep(param)));
            let (params, list) = (params.collect(), fused.params.remove(index));
            Some(with_producer(fused, list, *producer, params, program))
        })
    })?;
    round.engine.fire(ENDING).then(|| {
        (*consumer, *arguments) = (fused, [given, &arguments[..index], &arguments[index + 1..]].concat());
    })
}

fn fused_function(consumer: FunId, index: usize, path: &[usize], producer: FunId, round: &mut Round) -> Option<FunId> {
    if let Some(&earlier) = round.fusions.fused.get(&(consumer, index, producer)) {
        return Some(earlier);
    }
    if !is_producer(producer, round) {
        return None;
    }
    add((consumer, index, producer), round, |program| build(consumer, index, path, producer, program))
}

/// Adds a fused function, if the limits allow it.
fn add(key: Key, round: &mut Round, build: impl FnOnce(&mut Program) -> Option<Function>) -> Option<FunId> {
    let (consumer, index, producer) = key;
    let parts = [producer, consumer];
    let length = parts.iter().map(|part| round.fusions.lengths.get(part).unwrap_or(&1)).sum();
    let params: usize = parts.iter().map(|&part| round.program[part].params.len()).sum();
    if length > LONGEST_PIPELINE || params > MOST_PARAMETERS {
        return None;
    }
    if !round.afford(parts.iter().map(|&part| round.program[part].body.size()).sum()) {
        return None;
    }
    let held = parts.into_iter().flat_map(|part| (0..round.program[part].params.len()).map(move |param| (part, param)));
    let held = held.enumerate().filter(|&(position, _)| position != round.program[producer].params.len() + index);
    let held = held.map(|(_, (part, param))| round.effects().param(part, param)).collect();
    let function = build(round.program)?;
    let fused = round.add(function, held);
    round.fusions.fused.insert(key, fused);
    round.fusions.lengths.insert(fused, length);
    Some(fused)
}

/// The consumer, with the producer's body in place of the case on the list.
fn build(consumer: FunId, index: usize, path: &[usize], producer: FunId, program: &mut Program) -> Option<Function> {
    let mut fused = copy_function(&program.functions[consumer.index()], &mut program.variables);
    let mut source = copy_function(&program.functions[producer.index()], &mut program.variables);
    let as_atoms = |vars: &[Var]| vars.iter().copied().map(Atom::Var).collect::<Vec<_>>();
    let again = Expr::Call(consumer, as_atoms(&fused.params), fused.place);
    let list = fused.params.remove(index);
    let site = follow(&mut fused.body, path)?;
    let matcher = Function { params: vec![list], body: site.take(), ..source.clone() };
    source.body.for_each_tail_mut(&mut |tail| match tail {
        Expr::Jump(..) | Expr::Fail(_) => {}
        Expr::Con(..) | Expr::Atom(Atom::Con(_)) => {
            let cell = program.variables.fresh("cell".into(), Rep::Any);
            let body = instantiate(&matcher, &[Atom::Var(cell)], &mut program.variables);
            *tail = Expr::Let(cell, Box::new(tail.take()), Box::new(body));
        }
        _ => *tail = consume(tail.take(), &again, index, program),
    });
    *site = source.body;
    // The branches that leave before the case may still hand the whole list on.
    Some(with_producer(fused, list, producer, source.params, program))
}

/// Makes the consumer take the producer's parameters, and bind the list itself.
fn with_producer(mut fused: Function, list: Var, producer: FunId, params: Vec<Var>, program: &Program) -> Function {
    let source = &program[producer];
    let whole = Expr::Call(producer, params.iter().copied().map(Atom::Var).collect(), source.place);
    fused.body = Expr::Let(list, Box::new(whole), Box::new(fused.body));
    fused.params.splice(..0, params);
    fused.name = format!("{}${}", fused.name, source.name.rsplit('.').next().unwrap_or_default()).into();
    fused.role = Role::Plain { dictionaries: 0 };
    fused
}
