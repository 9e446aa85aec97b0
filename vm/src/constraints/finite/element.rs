//! The item of a list at an index that is a variable. It leaves no index and no result that is in no solution.

use super::domains::Domains;
use super::{Interval, Outcome, Propagator, Variable};
use crate::constraints::Solved;

pub(super) struct Element {
    index: Variable,
    result: Variable,
    items: Box<[Variable]>,
    /// Room for the values of the items that are still possible.
    offered: Vec<Interval>,
}

impl Element {
    pub fn new(index: Variable, result: Variable, items: &[Variable]) -> Element {
        Element { index, result, items: items.into(), offered: Vec::new() }
    }
}

impl Propagator for Element {
    fn run(&mut self, domains: &mut Domains) -> Solved<Outcome> {
        domains.restrict(self.index, 0, self.items.len() as i64 - 1)?;
        self.offered.clear();
        let bounds = domains.of(self.index).bounds();
        for position in bounds.min..=bounds.max {
            let item = self.items[position as usize];
            if !domains.contains(self.index, position) {
                continue;
            }
            if domains.share_a_value(item, self.result) {
                self.offered.extend(domains.runs(item));
            } else {
                domains.remove(self.index, position)?;
            }
        }
        self.offered.sort_unstable_by_key(|run| run.min);
        domains.keep_only(self.result, &self.offered)?;
        let index = domains.of(self.index);
        if index.is_fixed() {
            domains.keep_image(self.items[index.min as usize], self.result, false, 0)?;
        }
        Ok(Outcome::Unsure)
    }
}
