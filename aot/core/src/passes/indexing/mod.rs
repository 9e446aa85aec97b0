//! Avoids the choice points whose other branches are sure to fail.
//!
//! # Note [Looking ahead]
//! A branch may be left out if it would fail before it did anything that outlasts it. So the tests here evaluate nothing:
//! where a value is still a thunk, or a variable that threads wait for, the branch counts as alive. What they find therefore
//! depends on what other branches have evaluated. A search order names a branch by its turns, so it gets all the choices.

mod chains;
mod keys;
mod narrowing;
mod operands;
mod probes;
mod writing;

use super::builder::Builder;
use crate::effects::{Effects, Flags};
use crate::engine::{Engine, Pass};
use crate::workspace::Workspace;
use crate::{Atom, Expr, FunId, Surroundings, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Probes may bring a function up to this size. A much larger one would be left to the interpreter.
const LARGEST_PROBED: usize = 3000;

struct Indexer<'i> {
    builder: Builder<'i>,
    engine: &'i mut Engine,
    effects: &'i Effects,
    /// How many more expressions the probes of this function may have.
    room: usize,
    /// The variables that it passes to functions with a choice.
    arguments: FxHashSet<Var>,
    /// How often it uses each variable, before any rewrite.
    uses: FxHashMap<Var, usize>,
}

pub fn index_choices(work: &mut Workspace) {
    if !work.engine.is_enabled(Pass::Index) || !work.outlines.iter().any(|(_, it)| it.has_choice || it.has_free) {
        return;
    }
    work.refresh();
    let may_narrow = work.effects.possible().has(Flags::LOGIC);
    for host in work.program.function_ids() {
        let (outline, surroundings) = (&work.outlines[host], work.effects.surroundings(&work.program[host]));
        if outline.has_choice || (may_narrow && surroundings.has(Surroundings::LOGICAL)) {
            let room = LARGEST_PROBED.saturating_sub(outline.size).min(100 + 2 * outline.size);
            let arguments = arguments_of_choices(work, host);
            work.effects.annotate(work.program, host);
            work.rewrite(host, |program, engine, effects| {
                let (mut body, place) = (program[host].body.take(), program[host].place);
                let (builder, uses) = (Builder { program, place }, body.count_uses());
                Indexer { builder, engine, effects, room, arguments, uses }.expr(&mut body);
                program[host].body = body;
            });
        }
    }
}

fn arguments_of_choices(work: &Workspace, host: FunId) -> FxHashSet<Var> {
    let mut found = FxHashSet::default();
    work.program[host].body.walk(&mut |expr| match expr {
        Expr::Call(callee, arguments, _) if work.outlines[*callee].has_choice => {
            found.extend(arguments.iter().filter_map(Atom::var))
        }
        Expr::Jump(_, arguments) if work.outlines[host].has_choice => {
            found.extend(arguments.iter().filter_map(Atom::var))
        }
        _ => {}
    });
    found
}

fn alternatives<'e>(expr: &'e mut Expr, found: &mut Vec<&'e mut Expr>) {
    match expr {
        Expr::Choice(left, right, _) => {
            alternatives(left, found);
            alternatives(right, found);
        }
        _ => found.push(expr),
    }
}

impl Indexer<'_> {
    /// The code for a choice is planned before its branches are rewritten, while their first tests are still plain.
    fn expr(&mut self, mut expr: &mut Expr) {
        while matches!(expr, Expr::Let(var, ..) if !self.arguments.contains(var)) {
            let Expr::Let(_, value, body) = expr else { return };
            self.expr(value);
            expr = body;
        }
        match expr {
            Expr::Choice(.., place) => {
                self.builder.place = *place;
                let mut branches = Vec::new();
                alternatives(expr, &mut branches);
                let dispatch = self.plan_choice(&branches.iter().map(|branch| &**branch).collect::<Vec<_>>());
                branches.into_iter().for_each(|branch| self.expr(branch));
                if let Some(dispatch) = dispatch {
                    self.install(dispatch, expr);
                }
            }
            Expr::Case(case) => {
                self.builder.place = case.place;
                if let Some(nest) = self.plan_writing(case) {
                    return self.write_at_once(nest, expr);
                }
                let table = self.plan_narrowing(case);
                expr.for_each_child_mut(|child| self.expr(child));
                if let Some(table) = table {
                    self.narrow_by(table, expr);
                }
            }
            _ => {
                expr.for_each_child_mut(|child| self.expr(child));
                self.compute_early(expr);
            }
        }
    }
}
