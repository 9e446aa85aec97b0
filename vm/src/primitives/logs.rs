//! Logs of terms, with which a functional pattern tells its own variables from those of its subject.
//!
//! A log is a reference that holds a list, or `()` once it is closed. See Note [Variables that turn up twice] in
//! `Prelude/Patterns.curry`.

use crate::logic::{Chain, Meter, Store};
use crate::memory::{Kind, Object, Value};
use rustc_hash::FxHashSet;
use tadka_format::Builtin;

const CLOSED: Value = Value::UNIT;
/// A walk counts as a step for each so many objects.
const VISITS_PER_STEP: usize = 16;

pub(super) fn open(store: &mut Store<'_>) -> Value {
    store.new_reference(Value::NIL)
}

pub(super) fn add(store: &mut Store<'_>, log: Value, term: Value) -> Option<Value> {
    let log = log.as_kind(Kind::Reference)?;
    if !store.owns(log) {
        return Some(Value::UNIT);
    }
    let terms = store.content_of(log);
    if terms != CLOSED {
        let more = store.heap.construct(Builtin::Cons, &[term, terms]);
        store.write_reference(log, more);
    } else if let Some(stamp) = Chain::of(log).alive(&mut store.search.stamps).stamp() {
        // Not the top level, or all that uses a matched value would be evaluated again in each later branch.
        store.search.depend_on(stamp.level());
    }
    Some(Value::UNIT)
}

/// The log keeps only the cells of its terms, so no later call walks their constructors again.
pub(super) fn contains(store: &mut Store<'_>, meter: &mut Meter, log: Value, variable: Value) -> Option<Value> {
    let log = own_log(store, log)?;
    let terms = store.content_of(log);
    store.search.depend_on_top();
    let Some(variable) = store.unbound(variable).filter(|_| terms.is_pointer()) else { return Some(Value::FALSE) };
    let cells = unfinished_cells(store, meter, terms);
    let rest = store.heap.list(cells.iter().copied());
    store.write_reference(log, rest);
    Some(Value::bool(cells.contains(&variable.as_cell())))
}

pub(super) fn close(store: &mut Store<'_>, log: Value) -> Option<Value> {
    let log = own_log(store, log)?;
    store.write_reference(log, CLOSED);
    Some(Value::TRUE)
}

fn own_log(store: &Store<'_>, log: Value) -> Option<Object> {
    log.as_kind(Kind::Reference).filter(|&log| store.owns(log))
}

/// The unbound variables and the thunks at which the evaluated part of a term ends, each once.
fn unfinished_cells(store: &mut Store<'_>, meter: &mut Meter, term: Value) -> Vec<Value> {
    let (mut cells, mut pending, mut visited) = (Vec::new(), vec![term], FxHashSet::default());
    while let Some(part) = pending.pop() {
        let Some(part) = store.follow(part).filter(|&part| part.is_pointer() && visited.insert(part)) else {
            continue;
        };
        if part.is_cell() {
            cells.push(part);
        } else if let Some(object) = part.as_constructor().filter(|object| !object.header().is_ground()) {
            let fields = (0..object.header().short_size()).filter(|&index| !object.header().is_raw(index));
            pending.extend(fields.map(|index| object.get(index)));
        }
    }
    if visited.len() >= VISITS_PER_STEP {
        meter.charge(visited.len() / VISITS_PER_STEP);
    }
    cells
}
