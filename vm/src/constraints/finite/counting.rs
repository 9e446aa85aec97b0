//! How many items have one value.

use super::domains::{Domains, Slot};
use super::{Outcome, Propagator, Variable, View};
use crate::constraints::Solved;

pub(super) struct Count {
    total: Variable,
    /// Each variable with the value at which it counts. The undecided ones come first.
    items: Box<[(Variable, i64)]>,
    undecided: Slot,
    matched: Slot,
}

impl Count {
    pub fn new(total: Variable, value: i64, items: &[View], domains: &mut Domains) -> Count {
        Count {
            total,
            items: items.iter().map(|item| (item.variable, value - item.offset)).collect(),
            undecided: domains.new_slot(items.len() as i64),
            matched: domains.new_slot(0),
        }
    }
}

impl Propagator for Count {
    fn run(&mut self, domains: &mut Domains) -> Solved<Outcome> {
        let (mut undecided, mut matched) = (domains.read(self.undecided) as usize, domains.read(self.matched));
        for index in (0..undecided).rev() {
            let (variable, value) = self.items[index];
            let may_match = domains.contains(variable, value);
            if !may_match || domains.of(variable).is_fixed() {
                (undecided, matched) = (undecided - 1, matched + i64::from(may_match));
                self.items.swap(index, undecided);
            }
        }
        domains.write(self.undecided, undecided as i64);
        domains.write(self.matched, matched);
        let most = matched + undecided as i64;
        domains.restrict(self.total, matched, most)?;
        let (total, mut items) = (domains.of(self.total), self.items[..undecided].iter());
        if total.max == matched {
            items.try_for_each(|&(variable, value)| domains.remove(variable, value))?;
        } else if total.min == most {
            items.try_for_each(|&(variable, value)| domains.assign(variable, value))?;
        } else {
            // The total may be one of the items.
            return Ok(Outcome::Unsure);
        }
        Ok(Outcome::Entailed)
    }
}
