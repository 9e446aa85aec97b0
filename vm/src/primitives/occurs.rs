//! The occurs check, which also finds whether a term is in normal form.
//!
//! # Note [Ground terms]
//! A constructor is marked as ground once a check has found that all its fields, and theirs, are evaluated for good. No later
//! check enters it. Without the mark, a parser that binds a variable to the rest of its input at each token would take n² steps.

use super::unify::{DEEPEST, Finding};
use crate::logic::{Meter, Store};
use crate::memory::{Kind, Object, Value};

/// The most constructors that one check looks at. It ends the walk of a ring.
const MOST_VISITED: usize = 1 << 20;
/// A long check counts as a step for each so many constructors.
const VISITS_PER_STEP: usize = 64;

/// The value of a field, if no backtracking can change it and that is quick to see.
#[inline(always)]
fn permanent(field: Value) -> Option<Value> {
    let Some(cell) = field.as_cell() else { return Some(field) };
    cell.header().is(Kind::Done).then(|| cell.slot()).filter(|content| !content.is_cell())
}

#[inline(always)]
fn unmarked(value: Value) -> Option<Object> {
    value.as_constructor().filter(|object| !object.header().is_ground())
}

/// Marks a ground constructor, and the chain of those below it that are not marked yet.
fn mark(first: Object) {
    let mut next = Some(first);
    while let Some(object) = next {
        object.set_header(object.header().as_ground());
        next =
            (0..object.header().short_size()).rev().find_map(|index| permanent(object.get(index)).and_then(unmarked));
    }
}

#[inline(always)]
pub(super) fn occurs_check(store: &mut Store<'_>, meter: &mut Meter, variable: Object, term: Object) -> Finding {
    let mut budget = MOST_VISITED;
    let finding = look_for(store, &mut budget, variable, term, DEEPEST);
    let visited = MOST_VISITED - budget;
    if visited >= VISITS_PER_STEP {
        meter.charge(visited / VISITS_PER_STEP);
    }
    finding
}

/// A part that is not evaluated comes first, since evaluating it may bind the variable.
#[inline(never)]
fn look_for(store: &mut Store<'_>, budget: &mut usize, variable: Object, mut object: Object, depth: usize) -> Finding {
    // All from `ground_from` on is ground, if the rest turns out to be.
    let (mut finding, mut ground_from) = (Finding::Agrees, object);
    while *budget > 0 && depth > 0 {
        *budget -= 1;
        let (is_plain, mut waiting) = (object.header().is(Kind::Constructor), None);
        let mut is_ground = is_plain;
        for index in (0..object.header().short_size()).filter(|&index| is_plain || !object.header().is_raw(index)) {
            let field = permanent(object.get(index)).or_else(|| {
                is_ground = false;
                store.head_of(object.get(index))
            });
            let Some(field) = field else { return Finding::Undecided };
            if field == variable.as_cell() {
                finding = Finding::Clashes;
            } else if let Some(earlier) = unmarked(field).and_then(|inner| waiting.replace(inner)) {
                match look_for(store, budget, variable, earlier, depth - 1) {
                    Finding::Undecided => return Finding::Undecided,
                    Finding::Clashes => finding = Finding::Clashes,
                    Finding::Agrees => {}
                }
                is_ground &= earlier.header().is_ground();
            }
        }
        let Some(last) = waiting else {
            if is_ground {
                mark(ground_from);
            }
            return finding;
        };
        (object, ground_from) = (last, if is_ground { ground_from } else { last });
    }
    Finding::Undecided
}
