//! Items that all differ, by Régin's matching: it leaves no value that is in no solution.
//!
//! Each item is matched with a value of its own. It can take another's value only if that one can move on: to a free value, or
//! round a cycle. An item with as many values as there are open items can always move, so it stays out of the matching.
//!
//! A [`super::different::Different`] runs first and takes the values of the fixed items, so only the open ones matter here.

use super::domains::Domains;
use super::{Outcome, Propagator, View};
use crate::constraints::{Setback, Solved};
use rustc_hash::FxHashMap;
use std::ops::Range;

const NONE: usize = usize::MAX;

/// An item with few values.
struct Node {
    item: usize,
    /// Where the numbers of its values lie among the edges.
    edges: Range<usize>,
    matched: usize,
    /// In the search for a free value: the node whose search this is, and the one that wants this one's value.
    seeker: usize,
    wanted_by: usize,
    /// In the search for cycles: its place in the order of visits, the lowest that it reaches, and the root of its component.
    visit: usize,
    lowest: usize,
    component: usize,
    reaches_free_value: bool,
}

#[derive(Default)]
pub(super) struct Matching {
    items: Box<[View]>,
    /// The value that each item was last matched with, which is likely to do again.
    hints: Box<[i64]>,
    nodes: Vec<Node>,
    edges: Vec<usize>,
    numbers: FxHashMap<i64, usize>,
    /// By number, each value and the node that has it.
    values: Vec<(i64, usize)>,
    pending: Vec<usize>,
    path: Vec<(usize, Range<usize>)>,
}

impl Matching {
    pub fn new(items: &[View]) -> Matching {
        Matching { items: items.into(), hints: vec![0; items.len()].into(), ..Matching::default() }
    }

    fn build_graph(&mut self, domains: &Domains, open: u64) {
        self.nodes.clear();
        self.edges.clear();
        self.numbers.clear();
        self.values.clear();
        for (item, view) in self.items.iter().enumerate() {
            if !(2..open).contains(&domains.of(view.variable).size()) {
                continue;
            }
            let (first, mut matched) = (self.edges.len(), NONE);
            for value in domains.runs(view.variable).flat_map(|run| run.min + view.offset..=run.max + view.offset) {
                let number = *self.numbers.entry(value).or_insert_with(|| {
                    self.values.push((value, NONE));
                    self.values.len() - 1
                });
                self.edges.push(number);
                if value == self.hints[item] && self.values[number].1 == NONE {
                    (matched, self.values[number].1) = (number, self.nodes.len());
                }
            }
            self.nodes.push(Node {
                item,
                edges: first..self.edges.len(),
                matched,
                seeker: NONE,
                wanted_by: NONE,
                visit: NONE,
                lowest: NONE,
                component: NONE,
                reaches_free_value: false,
            });
        }
    }

    /// Gives a node a value, breadth first, by moving others on.
    fn augment(&mut self, seeker: usize) -> Solved {
        self.pending.clear();
        self.pending.push(seeker);
        let mut next = 0;
        while let Some(&node) = self.pending.get(next) {
            next += 1;
            for &number in &self.edges[self.nodes[node].edges.clone()] {
                let holder = self.values[number].1;
                if holder == NONE {
                    let (mut taker, mut taken) = (node, number);
                    while taken != NONE {
                        self.values[taken].1 = taker;
                        taken = std::mem::replace(&mut self.nodes[taker].matched, taken);
                        taker = self.nodes[taker].wanted_by;
                    }
                    return Ok(());
                }
                if self.nodes[holder].seeker != seeker {
                    (self.nodes[holder].seeker, self.nodes[holder].wanted_by) = (seeker, node);
                    self.pending.push(holder);
                }
            }
        }
        Err(Setback::Failure)
    }

    /// Tarjan's components, where a node leads to the holders of its values. A component's root tells of a free value for all of it.
    fn find_components(&mut self) {
        self.pending.clear();
        let mut visits = 0;
        for root in 0..self.nodes.len() {
            if self.nodes[root].visit == NONE {
                self.enter(root, &mut visits);
            }
            while let Some((node, edges)) = self.path.last_mut() {
                let node = *node;
                match edges.next().map(|edge| self.values[self.edges[edge]].1) {
                    Some(NONE) => self.nodes[node].reaches_free_value = true,
                    Some(holder) if self.nodes[holder].visit == NONE => self.enter(holder, &mut visits),
                    Some(holder) => self.learn(node, holder),
                    None => self.leave(node),
                }
            }
        }
    }

    fn enter(&mut self, node: usize, visits: &mut usize) {
        (self.nodes[node].visit, self.nodes[node].lowest) = (*visits, *visits);
        *visits += 1;
        self.pending.push(node);
        self.path.push((node, self.nodes[node].edges.clone()));
    }

    fn learn(&mut self, node: usize, successor: usize) {
        let Node { lowest, component, reaches_free_value, .. } = self.nodes[successor];
        let node = &mut self.nodes[node];
        node.reaches_free_value |= reaches_free_value;
        if component == NONE {
            node.lowest = node.lowest.min(lowest);
        }
    }

    fn leave(&mut self, node: usize) {
        self.path.pop();
        let Node { visit, lowest, reaches_free_value, .. } = self.nodes[node];
        while lowest == visit && self.nodes[node].component == NONE {
            let Some(member) = self.pending.pop() else { break };
            (self.nodes[member].component, self.nodes[member].reaches_free_value) = (node, reaches_free_value);
        }
        if let Some(&(parent, _)) = self.path.last() {
            self.learn(parent, node);
        }
    }

    fn prune(&self, domains: &mut Domains) -> Solved {
        let mut nodes = self.nodes.iter().peekable();
        for (item, view) in self.items.iter().enumerate() {
            if let Some(node) = nodes.next_if(|node| node.item == item) {
                for &(value, holder) in self.edges[node.edges.clone()].iter().map(|&number| &self.values[number]) {
                    let is_stuck = |holder: &Node| !holder.reaches_free_value && holder.component != node.component;
                    if self.nodes.get(holder).is_some_and(is_stuck) {
                        domains.remove(view.variable, value - view.offset)?;
                    }
                }
            } else if !domains.of(view.variable).is_fixed() {
                for holder in self.nodes.iter().filter(|holder| !holder.reaches_free_value) {
                    domains.remove(view.variable, self.values[holder.matched].0 - view.offset)?;
                }
            }
        }
        Ok(())
    }
}

impl Propagator for Matching {
    fn run(&mut self, domains: &mut Domains) -> Solved<Outcome> {
        let open = self.items.iter().filter(|item| !domains.of(item.variable).is_fixed()).count();
        if open <= 2 {
            // The other propagator does all that is left.
            return Ok(Outcome::Entailed);
        }
        self.build_graph(domains, open as u64);
        for node in 0..self.nodes.len() {
            if self.nodes[node].matched == NONE {
                self.augment(node)?;
            }
        }
        for node in &self.nodes {
            self.hints[node.item] = self.values[node.matched].0;
        }
        self.find_components();
        self.prune(domains)?;
        Ok(Outcome::Settled)
    }
}
