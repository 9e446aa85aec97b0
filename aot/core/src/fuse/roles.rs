//! Which functions produce, and what a function does with a parameter.

use super::Driver;
use crate::effects::{may_speculate, primitive_is_cheap};
use crate::{Atom, Case, Expr, FunId, Function, Rep, Role, Var};

pub const LARGEST_PART: usize = 150;
const MOST_CONSTRUCTORS: usize = 3;
/// Through how many functions an ending may be handed on.
const LONGEST_RELAY: usize = 4;

pub enum Use {
    /// Takes it apart at the end of this path of branches, and goes on with a field of it.
    Consumes(Vec<usize>),
    /// Uses it at most once: to end with it, to apply it, or to have it consumed.
    Ends,
}

pub fn use_of(function: FunId, index: usize, driver: &impl Driver) -> Option<Use> {
    if !is_lazy_part(function, index, driver) {
        return None;
    }
    let ends = || is_ending(function, index, &mut Vec::new(), driver).then_some(Use::Ends);
    consumes(function, index, driver).map(Use::Consumes).or_else(ends)
}

pub fn is_cheap_force(case: &Case) -> bool {
    case.alts.is_empty()
        && matches!(&case.scrutinee, Expr::Primitive(primitive, operands, _) if primitive_is_cheap(*primitive, operands))
}

/// Whether an expression only allocates and computes on the way to its tail.
pub fn is_straight(expr: &Expr) -> bool {
    match expr {
        Expr::Let(.., body) => is_straight(body),
        Expr::Case(case) if let Expr::Primitive(primitive, operands, _) = &case.scrutinee => {
            case.alts.is_empty()
                && may_speculate(*primitive, operands)
                && case.default.as_ref().is_some_and(is_straight)
        }
        _ => expr.is_leaf(),
    }
}

fn is_part(function: FunId, driver: &impl Driver) -> bool {
    let row = &driver.program()[function];
    driver.is_visited(function)
        && matches!(row.role, Role::Plain { .. })
        && !row.params.is_empty()
        && row.body.is_within(LARGEST_PART)
}

fn is_lazy_part(function: FunId, index: usize, driver: &impl Driver) -> bool {
    driver.program().variables.rep(driver.program()[function].params[index]) == Rep::Any && is_part(function, driver)
}

pub fn is_producer(function: FunId, driver: &impl Driver) -> bool {
    let (mut constants, mut cells, mut calls) = (0, 0, 0);
    driver.is_done(function) && is_part(function, driver) && !feeds_itself(function, driver) && {
        driver.program()[function].body.for_each_tail(&mut |tail| match tail {
            Expr::Con(..) => cells += 1,
            Expr::Atom(Atom::Con(_)) => constants += 1,
            Expr::Call(callee, ..) if *callee != function => calls += 1,
            _ => {}
        });
        constants + cells + calls > 0 && cells <= MOST_CONSTRUCTORS && constants <= 2 * MOST_CONSTRUCTORS
    }
}

/// Whether the result of a recursive call is an argument. Fusing that would add one more consumer at each step.
fn feeds_itself(function: FunId, driver: &impl Driver) -> bool {
    let (mut results, mut found) = (Vec::new(), false);
    driver.program()[function].body.walk(&mut |expr| match expr {
        Expr::Let(var, value, _) => value.for_each_function(|callee| {
            if driver.may_call_back(function, callee) {
                results.push(*var);
            }
        }),
        Expr::Call(_, arguments, _) => {
            found |= arguments.iter().filter_map(Atom::var).any(|var| results.contains(&var))
        }
        _ => {}
    });
    found
}

/// Whether a function takes the first step of a consumer, and leaves the rest to a loop. Inlining it would hide the
/// list from fusion.
pub fn is_first_step(function: &Function, is_loop: impl Fn(FunId) -> bool) -> bool {
    let Expr::Case(case) = &function.body else { return false };
    let mut found = false;
    for alt in &case.alts {
        alt.body.for_each_tail(&mut |tail| {
            if let Expr::Call(callee, arguments, _) = tail {
                found |= is_loop(*callee)
                    && arguments.iter().filter_map(Atom::var).any(|it| alt.pattern.vars().contains(&it));
            }
        });
    }
    found && function.params.iter().any(|&param| case.scrutinee == Expr::var(param))
}

/// The branches that lead to the case on `list`. What comes before must be fit to run twice, and must not choose.
fn path_to_match(expr: &Expr, list: Var, driver: &impl Driver) -> Option<Vec<usize>> {
    let Expr::Case(case) = expr else { return None };
    if case.scrutinee == Expr::var(list) {
        return (!case.alts.is_empty()).then(Vec::new);
    }
    let is_repeatable = match &case.scrutinee {
        Expr::Atom(_) => !driver.effects().may_choose(case.binder),
        Expr::Primitive(primitive, operands, _) => primitive_is_cheap(*primitive, operands),
        _ => false,
    };
    let mut paths = case.branches().enumerate().filter(|_| is_repeatable);
    paths.find_map(|(index, branch)| Some([vec![index], path_to_match(branch, list, driver)?].concat()))
}

fn consumes(function: FunId, index: usize, driver: &impl Driver) -> Option<Vec<usize>> {
    let row = &driver.program()[function];
    let list = row.params[index];
    let path = path_to_match(&row.body, list, driver)?;
    let (mut fields, mut goes_on) = (Vec::new(), false);
    row.body.walk(&mut |expr| match expr {
        Expr::Case(case) if case.scrutinee == Expr::var(list) => {
            fields.extend(case.alts.iter().flat_map(|alt| alt.pattern.vars()))
        }
        // The call that comes back to the consumer may be in another function of its group.
        Expr::Call(callee, arguments, _) if driver.may_call_back(function, *callee) => {
            let arguments = if *callee == function { &arguments[index..=index] } else { &arguments[..] };
            goes_on |= arguments.iter().filter_map(Atom::var).any(|var| fields.contains(&&var))
        }
        _ => {}
    });
    (goes_on || driver.is_first_step(function)).then_some(path)
}

/// Whether each use of a parameter ends the function, applies it, or hands it to a consumer or to another parameter of
/// this kind. It must not go into a thunk that is an argument, as an accumulator does, or the copies would never end.
fn is_ending(function: FunId, index: usize, assumed: &mut Vec<(FunId, usize)>, driver: &impl Driver) -> bool {
    if assumed.contains(&(function, index)) {
        return true;
    }
    assumed.push((function, index));
    if assumed.len() > LONGEST_RELAY || !is_lazy_part(function, index, driver) {
        return false;
    }
    let row = &driver.program()[function];
    let param = Atom::Var(row.params[index]);
    let (mut uses, mut endings, mut relays) = (0, 0, Vec::new());
    let (mut holders, mut accumulates) = (Vec::new(), false);
    row.body.for_each_tail(&mut |tail| endings += usize::from(matches!(tail, Expr::Atom(atom) if *atom == param)));
    row.body.walk(&mut |expr| {
        expr.for_each_atom(|atom| uses += usize::from(*atom == param));
        match expr {
            Expr::Apply(head, ..) => endings += usize::from(*head == param),
            Expr::Let(var, value, _) if !value.is_allocation() && most_uses(value, &param) > 0 => {
                holders.push(Atom::Var(*var))
            }
            Expr::Call(callee, arguments, _) => {
                accumulates |= arguments.iter().any(|argument| holders.contains(argument));
                relays.extend(arguments.iter().position(|argument| *argument == param).map(|index| (*callee, index)))
            }
            _ => {}
        }
    });
    let mut goes_on = |(callee, index)| {
        (is_lazy_part(callee, index, driver) && consumes(callee, index, driver).is_some())
            || is_ending(callee, index, assumed, driver)
    };
    uses > 0
        && !accumulates
        && uses == endings + relays.len()
        && most_uses(&row.body, &param) == 1
        && relays.into_iter().all(&mut goes_on)
}

/// The most uses of an atom on one path, where a jump is taken to end its path.
fn most_uses(expr: &Expr, wanted: &Atom) -> usize {
    match expr {
        Expr::Case(case) => {
            let longest = case.branches().map(|branch| most_uses(branch, wanted)).max();
            most_uses(&case.scrutinee, wanted) + longest.unwrap_or(0)
        }
        Expr::Join(join) => most_uses(&join.target, wanted).max(most_uses(&join.body, wanted)),
        _ => {
            let mut uses = 0;
            expr.for_each_atom(|atom| uses += usize::from(atom == wanted));
            expr.for_each_child(|child| uses += most_uses(child, wanted));
            uses
        }
    }
}
