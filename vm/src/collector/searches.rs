//! Forwards what inner searches hold. One that is not running counts as a part of the object that stands for it.

use super::copy::Copier;
use crate::memory::{Object, Tag};

impl Copier<'_, '_> {
    /// The searches that enclose the running one are roots, as is the running one's table of copies.
    pub fn running_searches(&mut self) {
        let mut clean = if self.plan.major { 0 } else { self.searches.clean };
        let depths = clean..self.searches.chain.len();
        for depth in depths {
            let number = self.searches.chain[depth];
            let (handle, is_young) = self.root(self.searches.records[number as usize].handle);
            self.searches.records[number as usize].handle = handle;
            let holds_young = self.scan_search(number) || is_young;
            clean += usize::from(clean == depth && !holds_young && depth + 1 < self.searches.chain.len());
        }
        self.searches.clean = clean;
    }

    /// Tells whether the search of a handle, which is where it will stay, still holds a young object.
    pub fn scan_handle(&mut self, handle: Object) -> bool {
        let Some(number) = self.searches.record_of(handle) else { return false };
        self.searches.records[number as usize].handle = handle.tagged(Tag::Other);
        self.scan_search(number)
    }

    fn scan_search(&mut self, number: u32) -> bool {
        let record = &mut self.searches.records[number as usize];
        if record.scanned.0 == self.plan.number {
            return record.scanned.1;
        }
        let constraints = record.network.as_ref().map(|network| network.root);
        let held = record.search.as_ref().map(|search| (search.stack.top, search.ready));
        let (mut copies, mut keys) = (std::mem::take(&mut record.copies), std::mem::take(&mut record.young_copies));
        if self.plan.major {
            keys = copies.keys().copied().collect();
        }
        keys.retain_mut(|key| {
            let Some(copy) = copies.remove(key) else { return false };
            let ((original, is_young), (copy, copy_is_young)) = (self.root(*key), self.root(copy));
            copies.entry(original).or_insert(copy);
            *key = original;
            is_young || copy_is_young
        });
        let held = held.map(|(top, ready)| (self.stack(top, &[]), self.root(ready)));
        let constraints = constraints.map(|root| self.root(root));
        let record = &mut self.searches.records[number as usize];
        let mut is_young = !keys.is_empty();
        if let (Some(network), Some((root, root_is_young))) = (&mut record.network, constraints) {
            network.root = root;
            is_young |= root_is_young;
        }
        if let (Some(search), Some((stack_is_young, (ready, ready_is_young)))) = (&mut record.search, held) {
            search.ready = ready;
            is_young |= stack_is_young || ready_is_young;
        }
        (record.copies, record.young_copies, record.scanned) = (copies, keys, (self.plan.number, is_young));
        is_young
    }
}
