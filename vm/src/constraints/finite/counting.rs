//! How many items have one value.

use super::agenda::{Events, Interest};
use super::domains::{Domains, Slot};
use super::{Outcome, Propagator, Variable, View};
use crate::constraints::Solved;

pub(super) struct Count {
    total: Variable,
    /// Each variable with the value at which it counts.
    items: Box<[(Variable, i64)]>,
    /// The numbers of the items with the undecided ones first, and the position of each there.
    order: Box<[u32]>,
    positions: Box<[u32]>,
    undecided: Slot,
    matched: Slot,
}

impl Count {
    pub fn new(total: Variable, value: i64, items: &[View], domains: &mut Domains) -> Count {
        Count {
            total,
            items: items.iter().map(|item| (item.variable, value - item.offset)).collect(),
            order: (0..items.len() as u32).collect(),
            positions: (0..items.len() as u32).collect(),
            undecided: domains.new_slot(items.len() as i64),
            matched: domains.new_slot(0),
        }
    }

    pub fn interests(&self) -> Vec<(Variable, Interest)> {
        let items =
            self.items.iter().enumerate().map(|(place, &(variable, value))| (variable, Interest::Value(value, place)));
        items.chain([(self.total, Interest::Events(Events::BOUNDS))]).collect()
    }
}

impl Propagator for Count {
    fn run(&mut self, domains: &mut Domains) -> Solved<Outcome> {
        let (mut undecided, mut matched) = (domains.read(self.undecided) as usize, domains.read(self.matched));
        while let Some(item) = domains.agenda.next_report() {
            let ((variable, value), position) = (self.items[item], self.positions[item] as usize);
            let may_match = domains.contains(variable, value);
            if position < undecided && (!may_match || domains.of(variable).is_fixed()) {
                (undecided, matched) = (undecided - 1, matched + i64::from(may_match));
                self.positions.swap(item, self.order[undecided] as usize);
                self.order.swap(position, undecided);
            }
        }
        domains.write(self.undecided, undecided as i64);
        domains.write(self.matched, matched);
        let most = matched + undecided as i64;
        domains.restrict(self.total, matched, most)?;
        let (total, mut items) =
            (domains.of(self.total), self.order[..undecided].iter().map(|&item| &self.items[item as usize]));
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
