//! The part of unification that needs no evaluation. The library does the rest.

use super::terms::{is_raw, same_shape};
use crate::code::Pc;
use crate::heap::{Kind, Object};
use crate::machine::Machine;
use crate::notes::Chain;
use crate::value::Value;
use tadka_format::{Builtin, operands};

/// The most constructors that one call looks at. It ends the walk of a ring, and lets the machine poll.
const MOST_VISITED: usize = 1 << 12;
/// The walk recurses into each field but the last, and no deeper than this.
const DEEPEST: usize = 48;

/// How a look at a term or at a pair of them has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Finding {
    Agrees,
    Clashes,
    /// Something must be evaluated or woken first.
    Undecided,
}

impl Machine<'_> {
    /// Runs the primitive at `pc`, whose frame is at the top.
    #[inline(never)]
    pub fn unify_at(&mut self, pc: Pc) -> Pc {
        let (operands::Primitive { arguments, dst: [dst], next, .. }, frame) =
            (operands::Primitive::at(pc), self.search.stack.top);
        let operand = |index| arguments.get(index).map_or(Value::UNIT, |register| frame.get(register));
        self.remembered.budget = MOST_VISITED;
        if self.unify(operand(0), operand(1), DEEPEST) == Finding::Clashes {
            return self.fail_at(pc);
        }
        let mut pending = Value::NIL;
        while let Some(term) = self.passing.pop() {
            pending = self.heap.construct(Builtin::Cons, &[term, pending]);
        }
        frame.set(dst, pending);
        self.arm_poll();
        next
    }

    /// An evaluated value or an unbound variable of this search, if that is what a value stands for now.
    #[inline(always)]
    fn head_of(&mut self, value: Value) -> Option<Value> {
        let Some(cell) = value.as_cell() else { return Some(value) };
        match (cell.header().kind(), cell.slot()) {
            (Kind::Done, content) if !content.is_cell() => Some(content),
            (Kind::Thunk, _) if self.owns(cell) => None,
            (Kind::Variable, birth) if birth.is_small() && self.owns(cell) => Some(value),
            (Kind::Variable, notes) if self.owns(cell) && !self.search.stamps.any_merged => {
                let (stamps, mut chain) = (&self.search.stamps, Chain(notes));
                while chain.boxed().is_some() && chain.stamp().is_some_and(|stamp| !stamps.stands(stamp)) {
                    chain = chain.older();
                }
                match chain.content(Kind::ValueNote).zip(chain.stamp()) {
                    None => Some(value),
                    Some((content, stamp)) if !content.is_cell() => {
                        self.search.depend_on(stamp.level());
                        Some(content)
                    }
                    _ => Some(self.head_behind_notes(value)).filter(|&head| head != Machine::NO_HEAD),
                }
            }
            _ => Some(self.head_behind_notes(value)).filter(|&head| head != Machine::NO_HEAD),
        }
    }

    /// It is no value, so the result of the next function fits a register.
    const NO_HEAD: Value = Value::from_bits(0);

    #[inline(never)]
    fn head_behind_notes(&mut self, value: Value) -> Value {
        let head = self.follow(value);
        let is_known =
            |head: &Value| head.as_cell().is_none_or(|cell| cell.header().is(Kind::Variable) && self.owns(cell));
        head.filter(is_known).unwrap_or(Machine::NO_HEAD)
    }

    /// If it is undecided, it leaves the pairs that remain in `passing`, in order.
    fn unify(&mut self, mut left: Value, mut right: Value, depth: usize) -> Finding {
        while let Some((head, other_head)) = self.head_of(left).and_then(|head| Some((head, self.head_of(right)?))) {
            let Some((object, other)) = head.as_constructor().zip(other_head.as_constructor()) else {
                match self.unify_leaves(head, other_head, depth) {
                    Finding::Undecided => break,
                    finding => return finding,
                }
            };
            if object.header().id() != other.header().id() {
                return Finding::Clashes;
            }
            if self.remembered.budget == 0 || depth == 0 {
                break;
            }
            self.remembered.budget -= 1;
            let last = object.header().short_size() - 1;
            for index in 0..last {
                let (field, other_field) = (self.field(object, index), self.field(other, index));
                match self.unify(field, other_field, depth - 1) {
                    Finding::Agrees => {}
                    Finding::Clashes => return Finding::Clashes,
                    Finding::Undecided => return self.put_off_fields(object, other, index + 1),
                }
            }
            (left, right) = (self.field(object, last), self.field(other, last));
        }
        self.passing.extend_from_slice(&[left, right]);
        Finding::Undecided
    }

    #[inline(never)]
    fn put_off_fields(&mut self, object: Object, other: Object, first: usize) -> Finding {
        for index in first..object.header().short_size() {
            let pair = [self.field(object, index), self.field(other, index)];
            self.passing.extend(pair);
        }
        Finding::Undecided
    }

    /// Two heads, at most one of which has fields.
    #[inline(always)]
    fn unify_leaves(&mut self, left: Value, right: Value, depth: usize) -> Finding {
        match (left.as_cell(), right.as_cell()) {
            (Some(variable), _) => self.bind_checked(variable, right, depth),
            (_, Some(variable)) => self.bind_checked(variable, left, depth),
            _ if left == right || (left.as_other().is_some() && same_shape(left, right)) => Finding::Agrees,
            _ => Finding::Clashes,
        }
    }

    /// Binds a variable to a term that is in normal form and does not hold it.
    #[inline(never)]
    fn bind_checked(&mut self, variable: Object, term: Value, depth: usize) -> Finding {
        self.search.depend_on_top();
        let finding = term.as_constructor().map_or(Finding::Agrees, |object| self.look_for(variable, object, depth));
        if finding != Finding::Agrees || term == variable.as_cell() {
            return finding;
        }
        let notes = Chain::of(variable).alive(&mut self.search.stamps);
        if notes.boxed().is_some() {
            return Finding::Undecided;
        }
        self.assign(variable, notes, term);
        Finding::Agrees
    }

    /// The occurs check. A part that is not evaluated comes first, since evaluating it may bind the variable.
    fn look_for(&mut self, variable: Object, mut object: Object, depth: usize) -> Finding {
        let mut finding = Finding::Agrees;
        while self.remembered.budget > 0 && depth > 0 {
            self.remembered.budget -= 1;
            let mut waiting = None;
            for index in (0..object.header().short_size()).filter(|&index| !is_raw(object, index)) {
                let Some(field) = self.head_of(object.get(index)) else { return Finding::Undecided };
                let earlier = field.as_constructor().and_then(|inner| waiting.replace(inner));
                match earlier.map_or(Finding::Agrees, |inner| self.look_for(variable, inner, depth - 1)) {
                    Finding::Undecided => return Finding::Undecided,
                    Finding::Agrees if field != variable.as_cell() => {}
                    _ => finding = Finding::Clashes,
                }
            }
            let Some(last) = waiting else { return finding };
            object = last;
        }
        Finding::Undecided
    }
}
