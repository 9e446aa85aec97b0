//! The part of unification that needs no evaluation. The library does the rest.

use super::terms::same_shape;
use crate::code::Pc;
use crate::heap::{Header, Kind, Object};
use crate::machine::Machine;
use crate::notes::Chain;
use crate::stamps::{Level, Stamp};
use crate::value::Value;
use tadka_format::{Builtin, operands};

/// The most pairs of constructors that one call looks at. It ends the walk of a ring, and lets the machine poll.
const MOST_PAIRS: usize = 1 << 12;
/// A walk recurses into each field but the last, and no deeper than this.
pub(super) const DEEPEST: usize = 48;
/// A longer chain of aliases is left to [`Machine::follow`], which shortens it.
const MOST_HOPS: usize = 4;

/// How a look at a term or at a pair of them has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Finding {
    Agrees,
    Clashes,
    /// Something must be evaluated or woken first.
    Undecided,
}

/// The state of one unification.
struct Walk {
    budget: usize,
    /// The list of the terms that are put off, two by two, and its last cell.
    pending: Value,
    last: Option<Object>,
}

impl Machine<'_> {
    /// Runs the primitive at `pc`, whose frame is at the top.
    #[inline(never)]
    pub fn unify_at(&mut self, pc: Pc) -> Pc {
        let (operands::Primitive { arguments, dst: [dst], next, .. }, frame) =
            (operands::Primitive::at(pc), self.search.stack.top);
        let operand = |index| arguments.get(index).map_or(Value::UNIT, |register| frame.get(register));
        let Some(pending) = self.unify(operand(0), operand(1)) else { return self.fail_at(pc) };
        frame.set(dst, pending);
        next
    }

    /// Gives the list of the terms that are left to unify, or `None` on a clash.
    #[inline(always)]
    pub fn unify(&mut self, left: Value, right: Value) -> Option<Value> {
        let mut walk = Walk { budget: MOST_PAIRS, pending: Value::NIL, last: None };
        let finding = match self.unify_heads(left, right) {
            Ok(Finding::Undecided) => self.put_off(&mut walk, left, right),
            Ok(finding) => finding,
            Err((object, other)) => self.unify_fields(&mut walk, object, other, DEEPEST),
        };
        self.arm_poll();
        (finding != Finding::Clashes).then_some(walk.pending)
    }

    /// An evaluated value or an unbound variable of this search, if that is what a value stands for now.
    #[inline(always)]
    pub(super) fn head_of(&mut self, start: Value) -> Option<Value> {
        let (mut value, mut hops) = (start, MOST_HOPS);
        while let Some(cell) = value.as_cell() {
            let (header, notes) = (cell.header(), Chain::of(cell));
            let state = header.low().wrapping_sub(self.search.fresh_thunk as u32).wrapping_add(Kind::Thunk as u32);
            let is_variable = state == Kind::Variable as u32;
            value = match notes.boxed() {
                _ if header.is(Kind::Done) && hops > 0 => notes.0,
                None if is_variable => return Some(value),
                Some(note) if (is_variable || state == Kind::Noted as u32) && hops > 0 => {
                    let stamp = Stamp::from_value(note.get(Chain::STAMP));
                    match self.search.stamps.stands(stamp) {
                        true if note.header().is(Kind::ValueNote) => self.search.depend_on(stamp.level()),
                        false if is_variable && self.is_last_box(note) => return Some(value),
                        _ => return self.head_in_general(start),
                    }
                    note.get(Chain::CONTENT)
                }
                _ if state == Kind::Thunk as u32 => return None,
                _ => return self.head_in_general(start),
            };
            hops -= 1;
        }
        Some(value)
    }

    /// Whether a variable is unbound, with no thread waiting, if this note of it does not stand.
    #[inline(always)]
    fn is_last_box(&self, note: Object) -> bool {
        note.get(Chain::OLDER).as_other().is_none() && !self.search.stamps.any_merged
    }

    #[cold]
    #[inline(never)]
    fn head_in_general(&mut self, value: Value) -> Option<Value> {
        let head = self.follow(value);
        head.filter(|head| head.as_cell().is_none_or(|cell| cell.header().is(Kind::Variable) && self.owns(cell)))
    }

    /// Unifies two terms, unless both have fields and the same constructor.
    #[inline(always)]
    fn unify_heads(&mut self, left: Value, right: Value) -> Result<Finding, (Object, Object)> {
        let Some(left) = self.head_of(left) else { return Ok(Finding::Undecided) };
        let Some(right) = self.head_of(right) else { return Ok(Finding::Undecided) };
        if left.is_cell() || right.is_cell() {
            let (variable, term) = if left.is_cell() { (left, right) } else { (right, left) };
            return Ok(self.bind_checked(Object::at(variable.bits() as usize), term));
        }
        let agrees = match left.as_constructor().zip(right.as_constructor()) {
            Some((object, other)) if object == other && object.header().is_ground() => true,
            Some((object, other)) if object.header().id() == other.header().id() => return Err((object, other)),
            Some(_) => false,
            None => left == right || (left.as_other().is_some() && same_shape(left, right)),
        };
        Ok(if agrees { Finding::Agrees } else { Finding::Clashes })
    }

    /// Unifies the fields of two objects with the same constructor. If that is undecided, it puts off the pairs that remain.
    fn unify_fields(&mut self, walk: &mut Walk, mut object: Object, mut other: Object, depth: usize) -> Finding {
        let mut index = 0;
        loop {
            let count = object.header().short_size();
            let (left, right) = self.pair_of_fields(object, other, index);
            index += 1;
            let finding = match self.unify_heads(left, right) {
                Ok(Finding::Undecided) => self.put_off(walk, left, right),
                Ok(finding) => finding,
                Err(_) if walk.budget == 0 || depth == 0 => self.put_off(walk, left, right),
                Err(inner) => {
                    walk.budget -= 1;
                    if index == count {
                        ((object, other), index) = (inner, 0);
                        continue;
                    }
                    self.unify_fields(walk, inner.0, inner.1, depth - 1)
                }
            };
            if finding == Finding::Undecided {
                for index in index..count {
                    let (left, right) = self.pair_of_fields(object, other, index);
                    self.put_off(walk, left, right);
                }
            }
            if finding != Finding::Agrees || index == count {
                return finding;
            }
        }
    }

    #[inline(always)]
    fn pair_of_fields(&mut self, object: Object, other: Object, index: usize) -> (Value, Value) {
        if object.header().is(Kind::Constructor) {
            return (object.get(index), other.get(index));
        }
        std::hint::cold_path();
        (self.field(object, index), self.field(other, index))
    }

    #[inline(never)]
    fn put_off(&mut self, walk: &mut Walk, left: Value, right: Value) -> Finding {
        let second = self.heap.construct(Builtin::Cons, &[right, Value::NIL]);
        let first = self.heap.construct(Builtin::Cons, &[left, second]);
        match std::mem::replace(&mut walk.last, second.as_constructor()) {
            Some(last) => last.set(1, first),
            None => walk.pending = first,
        }
        Finding::Undecided
    }

    /// Binds a variable to a term that is in normal form and does not hold it.
    #[inline(always)]
    fn bind_checked(&mut self, variable: Object, term: Value) -> Finding {
        self.search.depend_on_top();
        if let Some(object) = term.as_constructor().filter(|object| !object.header().is_ground()) {
            match self.occurs_check(variable, object) {
                Finding::Agrees => {}
                finding => return finding,
            }
        } else if term == variable.as_cell() {
            return Finding::Agrees;
        }
        // What `Machine::assign` does, for a variable with at most one box.
        let (notes, top) = (Chain::of(variable), self.search.stamps.top);
        let birth = match notes.boxed() {
            None => notes.0,
            Some(note) if self.is_last_box(note) && note.header().is(Kind::ValueNote) => note.get(Chain::OLDER),
            Some(_) => return self.bind_in_general(variable, term),
        };
        if birth == top.to_value() || self.search.dep == Level::TRUNK {
            self.heap.settle(variable, term);
            return Finding::Agrees;
        }
        let note = notes.boxed().unwrap_or_else(|| {
            let note = self.heap.allocate(Header::new(Kind::ValueNote, 0, 3, 0));
            note.set(Chain::OLDER, birth);
            variable.set(0, note.tagged(Value::OTHER_TAG));
            self.heap.note_write(variable);
            note
        });
        note.set(Chain::STAMP, top.to_value());
        note.set(Chain::CONTENT, term);
        self.heap.note_write(note);
        self.stats.conditional_writes += 1;
        Finding::Agrees
    }

    #[cold]
    #[inline(never)]
    fn bind_in_general(&mut self, variable: Object, term: Value) -> Finding {
        let notes = Chain::of(variable).alive(&mut self.search.stamps);
        if notes.boxed().is_some() {
            return Finding::Undecided;
        }
        self.assign(variable, notes, term);
        Finding::Agrees
    }
}
