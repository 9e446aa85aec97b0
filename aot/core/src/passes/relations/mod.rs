//! Compiles relations: functions that are written as in Prolog, with unification, conjunction and free variables.
//!
//! The passes run in the order of `goals`, `truth`, and then `hoist` and `births`, which has `matching` write the code.

mod births;
mod conjunctions;
mod goals;
mod hoist;
mod matching;
mod moving;
mod producers;
mod sharing;
mod tables;
mod terms;
mod truth;

pub use goals::move_goals;
pub use truth::require_truth;

use super::builder::TRUE;
use crate::engine::Pass;
use crate::workspace::Workspace;
use crate::{Atom, Case, Expr, FunId, Function, Pattern, Place, Program, Role};

/// The library's function for any type, and those for the types that have no fields.
const GENERAL_UNIFIER: &str = "Prelude.constrEq";
const FLAT_UNIFIERS: [&str; 2] = ["Prelude.unifyInts", "Prelude.unifyConstants"];

const CONJUNCTION: &str = "Prelude.&";

/// A call of a unifier.
#[derive(Clone)]
struct Unification {
    unifier: FunId,
    operands: [Atom; 2],
    place: Place,
}

impl Unification {
    fn of(expr: &Expr, program: &Program) -> Option<Unification> {
        match expr {
            Expr::Call(unifier, operands, place)
                if is_unifier(&program[*unifier])
                    && let [left, right] = &operands[..] =>
            {
                Some(Unification { unifier: *unifier, operands: [left.clone(), right.clone()], place: *place })
            }
            _ => None,
        }
    }

    /// The one that an expression is, or that it starts with as a case.
    fn at_start_of(expr: &Expr, program: &Program) -> Option<Unification> {
        Unification::of(if let Expr::Case(case) = expr { &case.scrutinee } else { expr }, program)
    }

    fn is_flat(&self, program: &Program) -> bool {
        *program[self.unifier].name != *GENERAL_UNIFIER
    }

    fn call(&self, operands: [Atom; 2]) -> Expr {
        Expr::Call(self.unifier, operands.into(), self.place)
    }
}

/// What is left of an expression that starts with a unification, once that has succeeded.
fn after_success(expr: Expr) -> Expr {
    let Expr::Case(case) = expr else { return Expr::Atom(TRUE) };
    let Case { binder, alts, default, place, .. } = *case;
    let taken = alts.into_iter().find(|alt| is_true(&alt.pattern)).map(|alt| alt.body).or(default);
    Expr::Let(binder, Box::new(Expr::Atom(TRUE)), Box::new(taken.unwrap_or(Expr::Fail(place))))
}

fn is_true(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Con(con, _) if Atom::Con(*con) == TRUE)
}

fn is_unifier(function: &Function) -> bool {
    function.role == Role::Opaque && *function.name != *CONJUNCTION
}

/// The operands of a call of `&`.
fn conjuncts<'e>(expr: &'e Expr, program: &Program) -> Option<&'e [Atom; 2]> {
    let Expr::Call(callee, operands, _) = expr else { return None };
    operands.as_array().filter(|_| program[*callee].role == Role::Opaque && !is_unifier(&program[*callee]))
}

/// Keeps the simplifier from inlining the unifiers and `&`, unless an earlier pass still does.
pub fn keep_calls(work: &mut Workspace) {
    let is_kept = |name: &str| name == GENERAL_UNIFIER || name == CONJUNCTION || FLAT_UNIFIERS.contains(&name);
    if work.engine.is_enabled(Pass::Unify) {
        let kept = work
            .program
            .functions
            .iter_mut()
            .filter(|function| function.role != Role::HeldBack && is_kept(&function.name));
        kept.for_each(|function| function.role = Role::Opaque);
    }
}

fn unifies(work: &Workspace, function: FunId) -> bool {
    work.outlines[function].calls.iter().any(|&callee| work.program[callee].role == Role::Opaque)
}

/// Whether these passes may have anything to do.
fn has_relations(work: &Workspace) -> bool {
    let is_logical = |id| work.outlines[id].has_free || work.outlines[id].has_choice || unifies(work, id);
    work.engine.is_enabled(Pass::Unify) && work.program.function_ids().any(is_logical)
}

/// Afterwards the general unifier serves only the rare cases, so it stays out of line.
pub fn compile_unifications(work: &mut Workspace) {
    let hosts: Vec<FunId> =
        work.program.function_ids().filter(|&id| work.outlines[id].has_free || unifies(work, id)).collect();
    if !hosts.is_empty() && work.engine.is_enabled(Pass::Unify) {
        work.refresh();
        for host in hosts {
            work.effects.annotate(work.program, host);
            work.rewrite(host, |program, engine, effects| {
                hoist::hoist_unifications(program, host, engine);
                births::delay_births(program, host, engine, effects);
            });
        }
    }
    for function in work.program.functions.iter_mut().filter(|function| function.role == Role::Opaque) {
        if *function.name != *GENERAL_UNIFIER {
            function.role = Role::Plain { dictionaries: 0 };
        }
    }
}
