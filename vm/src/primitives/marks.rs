//! The marks of normal forms, for the answers of inner searches. See Note [Normal terms].

use super::occurs::look_into;
use super::unify::Finding;
use crate::logic::{Form, Meter, Store};
use crate::memory::Value;

/// The running thunk comes to depend on what the mark does.
#[inline(always)]
pub(super) fn is_marked(store: &mut Store<'_>, value: Value) -> bool {
    let Some(term) = value.as_constructor() else { return true };
    match store.marked_form(term.header()) {
        Some((Form::Open, _)) => store.search.depend_on_top(),
        Some((_, level)) => store.search.depend_on(level),
        None => return false,
    }
    true
}

/// Tells whether the value is in normal form.
#[inline(never)]
pub(crate) fn mark_normal(store: &mut Store<'_>, meter: &mut Meter, value: Value) -> bool {
    let Some(term) = value.as_constructor().filter(|_| !is_marked(store, value)) else { return true };
    let dependency = store.search.dependency;
    if look_into(store, meter, None, term) == Finding::Undecided {
        store.search.dependency = dependency;
        return false;
    }
    store.search.dependency = dependency;
    // A constructor with raw fields has no room for a mark, so its user finds out for itself what it depends on.
    is_marked(store, value)
}
