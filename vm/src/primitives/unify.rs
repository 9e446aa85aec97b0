//! The part of unification that needs no evaluation. The library does the rest.

use super::occurs::occurs_check;
use super::terms::{field, same_shape};
use crate::logic::{Meter, Store};
use crate::memory::{Heap, Kind, Object, Value};
use tadka_format::Builtin;

/// The most pairs of constructors that one call looks at. It ends the walk of a ring, and lets the machine poll.
pub(crate) const MOST_PAIRS: usize = 1 << 12;
const FEW_PAIRS: usize = 8;
/// A walk recurses into each field but the last, and no deeper than this.
const DEEPEST: usize = 48;

/// How a look at a term or at a pair of them has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Finding {
    Agrees,
    Clashes,
    /// Something must be evaluated or woken first.
    Undecided,
}

/// What comes of comparing the heads of two terms.
enum Heads {
    Decided(Finding),
    /// Both have fields, and the same constructor.
    Alike(Object, Object),
}

/// The state of one unification.
struct Walk<'vm> {
    meter: &'vm mut Meter,
    budget: usize,
    /// The list of the terms that are put off, two by two, and its last cell.
    pending: Value,
    last: Option<Object>,
}

/// Gives the list of the terms that are left to unify, or `None` on a clash.
#[inline(always)]
pub(crate) fn unify(store: &mut Store<'_>, meter: &mut Meter, left: Value, right: Value) -> Option<Value> {
    let heads = unify_heads(store, meter, left, right);
    let start = |meter| Walk { meter, budget: MOST_PAIRS, pending: Value::NIL, last: None };
    match heads {
        Heads::Decided(Finding::Agrees) => Some(Value::NIL),
        Heads::Decided(Finding::Clashes) => None,
        Heads::Decided(Finding::Undecided) => {
            let mut walk = start(meter);
            walk.put_off(&mut store.heap, left, right);
            Some(walk.pending)
        }
        Heads::Alike(object, other) => {
            let mut walk = start(meter);
            let finding = walk.unify_fields(store, object, other, DEEPEST);
            if walk.budget < MOST_PAIRS - FEW_PAIRS {
                walk.meter.has_unified_much = true;
            }
            (finding != Finding::Clashes).then_some(walk.pending)
        }
    }
}

#[inline(always)]
fn unify_heads(store: &mut Store<'_>, meter: &mut Meter, left: Value, right: Value) -> Heads {
    let Some(left) = store.head_of(left) else { return Heads::Decided(Finding::Undecided) };
    let Some(right) = store.head_of(right) else { return Heads::Decided(Finding::Undecided) };
    let (cell, term) = if left.is_cell() { (left, right) } else { (right, left) };
    if let Some(variable) = cell.as_cell() {
        return Heads::Decided(bind_checked(store, meter, variable, term));
    }
    let agrees = match left.as_constructor().zip(right.as_constructor()) {
        Some((object, other)) if object == other && object.header().is_ground() => true,
        Some((object, other)) if object == other && store.marked_form(object.header()).is_some() => {
            store.search.depend_on_top();
            true
        }
        Some((object, other)) if object.header().id() == other.header().id() => return Heads::Alike(object, other),
        Some(_) => false,
        None if left == right => true,
        None if left.as_other().is_some() => {
            meter.has_unified_much = true;
            same_shape(left, right)
        }
        None => false,
    };
    Heads::Decided(if agrees { Finding::Agrees } else { Finding::Clashes })
}

/// Binds a variable to a term that is in normal form and does not hold it.
#[inline(always)]
fn bind_checked(store: &mut Store<'_>, meter: &mut Meter, variable: Object, term: Value) -> Finding {
    store.search.depend_on_top();
    if term == variable.as_cell() {
        return Finding::Agrees;
    }
    match occurs_check(store, meter, variable, term) {
        Finding::Agrees if !store.try_bind(variable, term) => Finding::Undecided,
        finding => finding,
    }
}

#[inline(always)]
fn pair_of_fields(heap: &mut Heap, object: Object, other: Object, index: usize) -> (Value, Value) {
    if object.header().is(Kind::Constructor) {
        return (object.get(index), other.get(index));
    }
    std::hint::cold_path();
    (field(heap, object, index), field(heap, other, index))
}

impl Walk<'_> {
    /// Unifies the fields of two objects with the same constructor. If that is undecided, it puts off the pairs that remain.
    fn unify_fields(&mut self, store: &mut Store<'_>, mut object: Object, mut other: Object, depth: usize) -> Finding {
        let mut index = 0;
        loop {
            let count = object.header().short_size();
            let (left, right) = pair_of_fields(&mut store.heap, object, other, index);
            index += 1;
            let finding = match unify_heads(store, self.meter, left, right) {
                Heads::Decided(Finding::Undecided) => self.put_off(&mut store.heap, left, right),
                Heads::Decided(finding) => finding,
                Heads::Alike(..) if self.budget == 0 || depth == 0 => self.put_off(&mut store.heap, left, right),
                Heads::Alike(inner, other_inner) => {
                    self.budget -= 1;
                    if index == count {
                        (object, other, index) = (inner, other_inner, 0);
                        continue;
                    }
                    self.unify_fields(store, inner, other_inner, depth - 1)
                }
            };
            if finding == Finding::Undecided {
                for index in index..count {
                    let (left, right) = pair_of_fields(&mut store.heap, object, other, index);
                    self.put_off(&mut store.heap, left, right);
                }
            }
            if finding != Finding::Agrees || index == count {
                return finding;
            }
        }
    }

    #[inline(never)]
    fn put_off(&mut self, heap: &mut Heap, left: Value, right: Value) -> Finding {
        let second = heap.construct(Builtin::Cons, &[right, Value::NIL]);
        let first = heap.construct(Builtin::Cons, &[left, second]);
        match std::mem::replace(&mut self.last, second.as_constructor()) {
            Some(last) => last.set(1, first),
            None => self.pending = first,
        }
        Finding::Undecided
    }
}
