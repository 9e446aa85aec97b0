//! The part of unification that needs no evaluation. The library does the rest.

use super::terms::{is_raw, same_shape};
use crate::heap::{Kind, Object};
use crate::machine::Machine;
use crate::value::Value;
use tadka_format::Builtin;

/// The most constructors that one call looks at. It ends the walk of a ring, and lets the machine poll.
const MOST_VISITED: usize = 1 << 12;

/// How a look at a term or at a pair of them has ended.
#[derive(PartialEq, Eq)]
enum Finding {
    Agrees,
    Clashes,
    /// Something must be evaluated or woken first.
    Undecided,
}

impl Machine<'_> {
    /// The list of what is left to unify, or `None` if the two cannot be unified.
    #[inline(never)]
    pub(super) fn unify(&mut self, mut left: Value, mut right: Value) -> Option<Value> {
        let (mut pending, mut budget) = (std::mem::take(&mut self.passing), MOST_VISITED);
        let finding = loop {
            match self.unify_heads(left, right, &mut pending, &mut budget) {
                Finding::Agrees => {}
                finding => break finding,
            }
            let (Some(next_left), Some(next_right)) = (pending.pop(), pending.pop()) else { break Finding::Agrees };
            (left, right) = (next_left, next_right);
        };
        let mut list = Value::NIL;
        if finding == Finding::Undecided {
            for &term in pending.iter().chain(&[right, left]) {
                list = self.heap.construct(Builtin::Cons, &[term, list]);
            }
        }
        pending.clear();
        self.passing = pending;
        (finding != Finding::Clashes).then_some(list)
    }

    /// An evaluated value or an unbound variable of this search, if that is what a value stands for now.
    #[inline(always)]
    fn head_of(&mut self, value: Value) -> Option<Value> {
        let head = self.follow(value)?;
        head.as_cell().is_none_or(|cell| cell.header().is(Kind::Variable) && self.owns(cell)).then_some(head)
    }

    /// Leaves the pairs of fields on `pending`, the first on top.
    #[inline(always)]
    fn unify_heads(&mut self, left: Value, right: Value, pending: &mut Vec<Value>, budget: &mut usize) -> Finding {
        let Some((left, right)) = self.head_of(left).and_then(|left| Some((left, self.head_of(right)?))) else {
            return Finding::Undecided;
        };
        match (left.as_constructor(), right.as_constructor()) {
            (Some(left), Some(right)) if left.header().id() != right.header().id() => Finding::Clashes,
            (Some(_), Some(_)) if *budget == 0 => Finding::Undecided,
            (Some(left), Some(right)) => {
                *budget -= 1;
                for index in (0..left.header().short_size()).rev() {
                    pending.extend([self.field(right, index), self.field(left, index)]);
                }
                Finding::Agrees
            }
            _ => match (left.as_cell(), right.as_cell()) {
                (Some(variable), _) => self.bind_checked(variable, right, pending, budget),
                (_, Some(variable)) => self.bind_checked(variable, left, pending, budget),
                _ if left == right || same_shape(left, right) => Finding::Agrees,
                _ => Finding::Clashes,
            },
        }
    }

    /// Binds a variable to a term that is in normal form and does not hold it. `stack` is left as it was found.
    #[inline(always)]
    fn bind_checked(&mut self, variable: Object, term: Value, stack: &mut Vec<Value>, budget: &mut usize) -> Finding {
        self.search.depend_on_top();
        if term == variable.as_cell() {
            return Finding::Agrees;
        }
        let (base, mut finding, mut next) = (stack.len(), Finding::Agrees, term.as_constructor());
        while let Some(object) = next.filter(|_| finding != Finding::Undecided) {
            *budget = budget.saturating_sub(1);
            for index in (0..object.header().short_size()).filter(|&index| !is_raw(object, index)) {
                match self.head_of(object.get(index)).filter(|_| *budget > 0) {
                    None => finding = Finding::Undecided,
                    Some(field) if field == variable.as_cell() && finding == Finding::Agrees => {
                        finding = Finding::Clashes
                    }
                    Some(field) => stack.extend(field.as_constructor().map(|_| field)),
                }
            }
            next = if stack.len() > base { stack.pop().and_then(Value::as_constructor) } else { None };
        }
        stack.truncate(base);
        if finding == Finding::Agrees {
            if self.waiters(variable) != Value::NIL {
                return Finding::Undecided;
            }
            self.assign(variable, term);
        }
        finding
    }
}
