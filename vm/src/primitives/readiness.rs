//! What compiled unification asks of a term before it takes a short way. A `false` only sends it the long way.

use super::occurs::{look_into, occurs_check};
use super::unify::Finding;
use crate::logic::{Meter, Store};
use crate::memory::{Kind, Object, Value};

/// A deeper term is left to the occurs check, which needs no native stack.
const DEEPEST: usize = 32;

pub(super) fn is_normal(store: &mut Store<'_>, meter: &mut Meter, value: Value) -> bool {
    let Some(head) = store.ready_head(value) else { return false };
    let Some(term) = head.as_constructor() else { return true };
    if !store.marks.any_lazy_binding && has_no_thunks(store, term, DEEPEST) {
        return true;
    }
    store.search.depend_on_top();
    store.marked_form(term.header()).is_some() || look_into(store, meter, None, term) == Finding::Agrees
}

/// Marks the term if so. It stops at a mark of the occurs check, which says more. See Note [Terms with no thunks].
fn has_no_thunks(store: &Store<'_>, term: Object, depth: usize) -> bool {
    let header = term.header();
    if header.is_ground() || header.has_no_thunks() {
        return true;
    }
    if depth == 0 || !header.is(Kind::Constructor) || store.marked_form(header).is_some() {
        return false;
    }
    let is_plain = (0..header.short_size()).all(|index| {
        let field = term.get(index);
        let field = field.as_cell().filter(|cell| cell.header().is(Kind::Done)).map_or(field, |cell| cell.slot());
        match field.as_cell() {
            Some(cell) => cell.header().is(Kind::Variable),
            None => field.as_constructor().is_none_or(|inner| has_no_thunks(store, inner, depth - 1)),
        }
    });
    if is_plain {
        term.set_header(header.with_no_thunks());
    }
    is_plain
}

/// The unbound variable of the running search that a value is, unless a marked term may hold it.
#[inline(always)]
fn unmet_variable(store: &mut Store<'_>, value: Value) -> Option<Object> {
    store.head_of(value).filter(|&head| head == value)?.as_cell().filter(|variable| !variable.header().is_met())
}

/// `assign` makes the whole check itself for anything but an unmet variable.
pub(super) fn may_assign(store: &mut Store<'_>, meter: &mut Meter, variable: Value, part: Value) -> bool {
    let Some(unmet) = unmet_variable(store, variable) else { return true };
    store
        .head_of(part)
        .is_some_and(|part| part != variable && occurs_check(store, meter, unmet, part) == Finding::Agrees)
}

/// The short way of `assign`. Tells whether it has bound the variable.
#[inline(always)]
pub(crate) fn try_assign(store: &mut Store<'_>, variable: Value, term: Value) -> bool {
    store.search.depend_on_top();
    !term.is_cell() && unmet_variable(store, variable).is_some_and(|variable| store.try_bind(variable, term))
}
