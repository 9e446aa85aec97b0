//! Items that all differ. It takes the value of each fixed one from the others, and looks no further.

use super::domains::{Domains, Slot};
use super::{Outcome, Propagator, View};
use crate::constraints::Solved;

pub(super) struct Different {
    /// The open ones come first. Backtracking restores their number alone, since the order means nothing.
    items: Box<[View]>,
    open: Slot,
}

impl Different {
    pub fn new(items: &[View], domains: &mut Domains) -> Different {
        Different { items: items.into(), open: domains.new_slot(items.len() as i64) }
    }
}

impl Propagator for Different {
    fn run(&mut self, domains: &mut Domains) -> Solved<Outcome> {
        let mut open = &mut self.items[..domains.read(self.open) as usize];
        while let Some(index) = open.iter().position(|item| domains.of(item.variable).is_fixed()) {
            let (value, last) = (domains.of(open[index].variable).min + open[index].offset, open.len() - 1);
            open.swap(index, last);
            open = &mut open[..last];
            for item in open.iter() {
                domains.remove(item.variable, value - item.offset)?;
            }
        }
        domains.write(self.open, open.len() as i64);
        Ok(if open.len() <= 1 { Outcome::Entailed } else { Outcome::Settled })
    }

    fn separates(&self, one: View, other: View) -> bool {
        let mut shifts =
            self.items.iter().filter(|item| item.variable == one.variable).map(|item| item.offset - one.offset);
        shifts.any(|shift| self.items.contains(&View { offset: other.offset + shift, ..other }))
    }
}
