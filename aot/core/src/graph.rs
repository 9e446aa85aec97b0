//! Recursive groups of functions and of bindings, and facts that spread along edges.

use crate::{FunId, Program};

/// The strongly connected components of the graph whose node `n` points to `edges[n]`. Each comes after those that it
/// points to, and lists its nodes in the order in which a depth-first search meets them.
pub fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const DONE: usize = usize::MAX;
    let mut lowest = vec![0; edges.len()];
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for root in 0..edges.len() {
        if lowest[root] != 0 {
            continue;
        }
        open.push(root);
        lowest[root] = open.len();
        let mut path = vec![(root, open.len(), edges[root].iter())];
        while let Some((node, height, successors)) = path.last_mut() {
            let node = *node;
            match successors.next() {
                Some(&next) if lowest[next] == 0 => {
                    open.push(next);
                    lowest[next] = open.len();
                    path.push((next, open.len(), edges[next].iter()));
                }
                Some(&next) => lowest[node] = lowest[node].min(lowest[next]),
                None => {
                    if lowest[node] == *height {
                        let members = open.split_off(*height - 1);
                        members.iter().for_each(|&member| lowest[member] = DONE);
                        found.push(members);
                    }
                    path.pop();
                    if let Some(&(parent, ..)) = path.last() {
                        lowest[parent] = lowest[parent].min(lowest[node]);
                    }
                }
            }
        }
    }
    found
}

/// The same, where each component lists its nodes in rising order.
pub fn sorted_components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut found = components(edges);
    for component in &mut found {
        component.sort_unstable();
    }
    found
}

/// Whether a component holds a cycle.
pub fn is_cyclic(component: &[usize], edges: &[Vec<usize>]) -> bool {
    component.len() > 1 || edges[component[0]].contains(&component[0])
}

/// Which nodes can be reached from the seeds.
pub fn reachable(nodes: usize, mut edges: Vec<(usize, usize)>, mut seeds: Vec<usize>) -> Vec<bool> {
    edges.sort_unstable();
    let mut is_reached = vec![false; nodes];
    while let Some(node) = seeds.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            let first = edges.partition_point(|&(from, _)| from < node);
            seeds.extend(edges[first..].iter().take_while(|&&(from, _)| from == node).map(|&(_, to)| to));
        }
    }
    is_reached
}

/// Which functions mention which.
pub struct CallGraph {
    /// The recursive groups, callees first.
    pub groups: Vec<Vec<FunId>>,
    group_of: Vec<usize>,
    callers: Vec<Vec<FunId>>,
}

impl CallGraph {
    pub fn new(program: &Program) -> CallGraph {
        let mut edges = vec![Vec::new(); program.functions.len()];
        let mut callers = vec![Vec::new(); edges.len()];
        for caller in program.function_ids() {
            program[caller].body.for_each_function(|callee| {
                if callers[callee.index()].last() != Some(&caller) {
                    callers[callee.index()].push(caller);
                    edges[caller.index()].push(callee.index());
                }
            });
        }
        let mut group_of = vec![0; edges.len()];
        let mut groups = Vec::new();
        for members in components(&edges) {
            members.iter().for_each(|&member| group_of[member] = groups.len());
            groups.push(members.iter().rev().map(|&member| FunId(member as u32)).collect());
        }
        CallGraph { groups, group_of, callers }
    }

    /// Whether a mention of `callee` in `caller` closes a cycle. A function that is newer than the graph stands alone.
    pub fn is_recursive(&self, caller: FunId, callee: FunId) -> bool {
        let group = |function: FunId| self.group_of.get(function.index());
        caller == callee || (group(caller).is_some() && group(caller) == group(callee))
    }

    /// Visits every function, callees first. When a visit reports a change, the callers in its group are visited again.
    pub fn solve(&self, mut visit: impl FnMut(FunId) -> bool) {
        let mut is_queued = vec![true; self.callers.len()];
        for group in &self.groups {
            let mut queue: std::collections::VecDeque<FunId> = group.iter().copied().collect();
            while let Some(function) = queue.pop_front() {
                is_queued[function.index()] = false;
                if visit(function) {
                    for &caller in &self.callers[function.index()] {
                        if !std::mem::replace(&mut is_queued[caller.index()], true) {
                            queue.push_back(caller);
                        }
                    }
                }
            }
        }
    }
}
