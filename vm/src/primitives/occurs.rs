//! The occurs check, which also finds whether a term is in normal form, and marks it. See Note [Normal terms].

use super::unify::Finding;
use crate::logic::{Form, Level, Meter, Store, Visit};
use crate::memory::{Kind, Object, Sharing, Value};
use rustc_hash::FxHashMap;

/// A long check counts as a step for each so many constructors.
pub(crate) const VISITS_PER_STEP: usize = 64;
/// A longer path is not kept for the next check.
const KEPT_VISITS: usize = 1 << 12;

/// How deep the search for a ground term recurses.
const DEEPEST_GROUND: usize = 48;

/// The state of one check.
struct Check<'vm, 'run> {
    store: &'vm mut Store<'run>,
    variable: Option<Object>,
    /// The variable may be in an open term whose row is an earlier one.
    least_row: u32,
    visited: usize,
    /// The constructors with raw fields that have been walked. Their headers have no room for a mark.
    mixed: Option<FxHashMap<Object, (Form, Level)>>,
}

/// The value of a field, if no backtracking can change it and that is quick to see.
#[inline(always)]
fn permanent(field: Value) -> Option<Value> {
    let Some(cell) = field.as_cell() else { return Some(field) };
    cell.header().is(Kind::Done).then(|| cell.slot()).filter(|content| !content.is_cell())
}

#[inline(always)]
fn pass_on_meeting(variable: Object, other: Object) {
    if variable.header().is_met() {
        other.set_header(other.header().as_met());
    }
}

/// Looks for an unbound variable in an evaluated value, or in another variable, that it is about to be bound to.
#[inline(always)]
pub(super) fn occurs_check(store: &mut Store<'_>, meter: &mut Meter, variable: Object, term: Value) -> Finding {
    if let Some(other) = term.as_cell() {
        pass_on_meeting(variable, other);
    }
    match term.as_constructor().filter(|object| !object.header().is_ground()) {
        Some(object) => look_at(store, meter, variable, object),
        None => Finding::Agrees,
    }
}

/// Keeps the open marks true, before a met variable is bound with no check.
#[cold]
pub(crate) fn before_lazy_binding(store: &mut Store<'_>, meter: &mut Meter, variable: Object, value: Value) {
    if store.has_open_marks()
        && store.head_of(value).is_none_or(|term| occurs_check(store, meter, variable, term) != Finding::Agrees)
    {
        store.give_up_open_marks();
    }
}

/// The short way, for a term that is marked or whose fields need no walk. It marks nothing.
#[inline(never)]
fn look_at(store: &mut Store<'_>, meter: &mut Meter, variable: Object, term: Object) -> Finding {
    let (header, is_met) = (term.header(), variable.header().is_met());
    let is_known = |store: &Store<'_>, object: Object| {
        store.marked_form(object.header()).is_some_and(|(form, _)| form != Form::Open || !is_met)
    };
    if is_known(store, term) {
        return Finding::Agrees;
    }
    if !header.is(Kind::Constructor) {
        return look_into(store, meter, Some(variable), term);
    }
    for index in 0..header.short_size() {
        let Some(field) = store.head_of(term.get(index)) else { return Finding::Undecided };
        match (field.as_cell(), field.as_constructor()) {
            (Some(other), _) if other != variable => pass_on_meeting(variable, other),
            (None, None) => {}
            (None, Some(inner)) if is_known(store, inner) => {}
            _ => return look_into(store, meter, Some(variable), term),
        }
    }
    Finding::Agrees
}

/// Marks a term that is evaluated for good, and not very deep. It stops at the first sign of anything else.
fn mark_if_ground(term: Object, depth: usize) -> bool {
    let header = term.header();
    let is_ground = |field: Value| match field.as_constructor() {
        Some(inner) => inner.header().is_ground() || mark_if_ground(inner, depth - 1),
        None => field.as_other().is_none_or(|other| other.header().kind().sharing() == Sharing::Shared),
    };
    let holds = depth > 0
        && header.is(Kind::Constructor)
        && (0..header.short_size()).all(|index| permanent(term.get(index)).is_some_and(is_ground));
    if holds {
        term.set_header(header.as_ground());
    }
    holds
}

/// The long way. With no variable it only finds whether the term is in normal form.
#[inline(never)]
pub(super) fn look_into(store: &mut Store<'_>, meter: &mut Meter, variable: Option<Object>, term: Object) -> Finding {
    if mark_if_ground(term, DEEPEST_GROUND) {
        return Finding::Agrees;
    }
    let least_row =
        if variable.is_some_and(|variable| variable.header().is_met()) { store.marks.next_row() } else { 0 };
    let mut check = Check { store, variable, least_row, visited: 0, mixed: None };
    let (finding, visited) = (check.walk(term).unwrap_or(Finding::Undecided), check.visited);
    store.search.depend_on_top();
    store.marks.path.clear();
    if visited >= VISITS_PER_STEP {
        meter.charge(visited / VISITS_PER_STEP);
        store.marks.path.shrink_to(KEPT_VISITS);
    }
    finding
}

impl Check<'_, '_> {
    /// What a term rests on, if there is no need to enter it.
    #[inline(always)]
    fn known(&self, object: Object) -> Option<(Form, Level)> {
        let header = object.header();
        if !header.is(Kind::Constructor) {
            return self.mixed.as_ref()?.get(&object).copied();
        }
        self.store.marked_form(header).filter(|&(form, _)| form != Form::Open || header.extra() >= self.least_row)
    }

    /// `None` at a part that is not evaluated, even after the variable, since evaluating it may bind that.
    #[inline(always)]
    fn walk(&mut self, term: Object) -> Option<Finding> {
        let (mut visit, mut finding) = (Visit::of(term), Finding::Agrees);
        loop {
            let (header, index) = (visit.object.header(), usize::from(visit.index));
            if index == header.short_size() {
                let result = self.finish(visit)?;
                let Some(outer) = self.store.marks.path.pop() else { return Some(finding) };
                visit = outer;
                visit.rest_on(result);
                continue;
            }
            visit.index += 1;
            if header.is_raw(index) {
                continue;
            }
            let field = permanent(visit.object.get(index)).or_else(|| {
                self.store.search.dependency = Level::NONE;
                let head = self.store.head_of(visit.object.get(index));
                visit.rest_on((Form::Closed, self.store.search.dependency));
                head
            })?;
            if let Some(variable) = field.as_cell() {
                variable.set_header(variable.header().as_met());
                visit.form = Form::Open;
                finding = if Some(variable) == self.variable { Finding::Clashes } else { finding };
            } else if let Some(inner) = field.as_constructor() {
                match self.known(inner) {
                    Some(result) => visit.rest_on(result),
                    None => self.enter(&mut visit, inner)?,
                }
            } else if field.as_other().is_some_and(|other| other.header().kind().sharing() != Sharing::Shared) {
                visit.form = visit.form.max(Form::Closed);
            }
        }
    }

    /// `None` in a ring, where the path repeats itself, so that its end soon meets its middle.
    #[inline(always)]
    fn enter(&mut self, visit: &mut Visit, inner: Object) -> Option<()> {
        self.visited += 1;
        let path = &mut self.store.marks.path;
        path.try_reserve(1).ok()?;
        path.push(std::mem::replace(visit, Visit::of(inner)));
        (path[(path.len() - 1) / 2].object != inner).then_some(())
    }

    #[inline(always)]
    fn finish(&mut self, visit: Visit) -> Option<(Form, Level)> {
        let (form, level) = visit.result();
        if visit.object.header().is(Kind::Constructor) {
            self.store.mark(visit.object, form, level, self.least_row)?;
        } else if self.visited >= VISITS_PER_STEP {
            self.mixed.get_or_insert_default().insert(visit.object, (form, level));
        }
        Some((form, level))
    }
}
