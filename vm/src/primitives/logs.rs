//! Logs of terms, with which a functional pattern tells its own variables from those of its subject.
//!
//! A log is a reference that holds a list, or `()` once it is closed. See Note [Variables that turn up twice] in
//! `Prelude/Patterns.curry`.

use super::terms::is_raw;
use super::{Computed, ill_typed};
use crate::heap::{Kind, Object};
use crate::machine::Machine;
use crate::notes::Chain;
use crate::value::Value;
use rustc_hash::FxHashSet;
use tadka_format::Builtin;

const CLOSED: Value = Value::UNIT;
/// A walk counts as a step for each so many objects.
const VISITS_PER_STEP: usize = 16;

impl Machine<'_> {
    pub(super) fn open_log(&mut self) -> Value {
        self.new_reference(Value::NIL)
    }

    pub(super) fn log_term(&mut self, log: Value, term: Value) -> Computed {
        let log = log.as_kind(Kind::Reference).ok_or_else(ill_typed)?;
        if !self.owns(log) {
            return Ok(Value::UNIT);
        }
        let terms = self.content_of(log);
        if terms != CLOSED {
            let more = self.heap.construct(Builtin::Cons, &[term, terms]);
            self.write_reference(log, more);
        } else if let Some(stamp) = Chain::of(log).alive(&mut self.search.stamps).stamp() {
            // Not the top level, or all that uses a matched value would be evaluated again in each later branch.
            self.search.depend_on(stamp.level());
        }
        Ok(Value::UNIT)
    }

    /// The log keeps only the cells of its terms, so no later call walks their constructors again.
    pub(super) fn is_logged(&mut self, log: Value, variable: Value) -> Computed {
        let log = self.own_log(log)?;
        let terms = self.content_of(log);
        self.search.depend_on_top();
        let Some(variable) = self.unbound(variable).filter(|_| terms.is_pointer()) else { return Ok(Value::FALSE) };
        let cells = self.unfinished_cells(terms);
        let rest = self.heap.list(cells.iter().copied());
        self.write_reference(log, rest);
        Ok(Value::bool(cells.contains(&variable.as_cell())))
    }

    pub(super) fn close_log(&mut self, log: Value) -> Computed {
        let log = self.own_log(log)?;
        self.write_reference(log, CLOSED);
        Ok(Value::TRUE)
    }

    fn own_log(&self, log: Value) -> Result<Object, crate::system::Stop> {
        log.as_kind(Kind::Reference).filter(|&log| self.owns(log)).ok_or_else(ill_typed)
    }

    /// The unbound variables and the thunks at which the evaluated part of a term ends, each once.
    fn unfinished_cells(&mut self, term: Value) -> Vec<Value> {
        let (mut cells, mut pending, mut visited) = (Vec::new(), vec![term], FxHashSet::default());
        while let Some(part) = pending.pop() {
            let Some(part) = self.follow(part).filter(|&part| part.is_pointer() && visited.insert(part)) else {
                continue;
            };
            if part.is_cell() {
                cells.push(part);
            } else if let Some(object) = part.as_constructor().filter(|object| !object.header().is_ground()) {
                let fields = (0..object.header().short_size()).filter(|&index| !is_raw(object, index));
                pending.extend(fields.map(|index| object.get(index)));
            }
        }
        if visited.len() >= VISITS_PER_STEP {
            self.meter.charge(visited.len() / VISITS_PER_STEP);
        }
        cells
    }
}
