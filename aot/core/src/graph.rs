//! Recursive groups of functions and of bindings, and facts that spread along edges.

use crate::FunId;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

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
pub fn reachable(nodes: usize, edges: Vec<(usize, usize)>, mut seeds: Vec<usize>) -> Vec<bool> {
    let successors = Successors::new(nodes, edges.into_iter());
    let mut is_reached = vec![false; nodes];
    while let Some(node) = seeds.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            seeds.extend(successors.of(node));
        }
    }
    is_reached
}

/// The edges that leave each node, as linked lists in one table.
pub struct Successors {
    first_edges: Vec<u32>,
    /// The target of each edge, and the next edge from the same node.
    edges: Vec<(u32, u32)>,
}

impl Successors {
    const END: u32 = u32::MAX;

    pub fn new(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> Successors {
        let mut first_edges = vec![Successors::END; nodes];
        let link =
            |((from, to), edge): ((usize, usize), u32)| (to as u32, std::mem::replace(&mut first_edges[from], edge));
        let edges = edges.zip(0..).map(link).collect();
        Successors { first_edges, edges }
    }

    pub fn of(&self, node: usize) -> impl Iterator<Item = usize> {
        let edge = |number: u32| self.edges.get(number as usize);
        std::iter::successors(edge(self.first_edges[node]), move |&&(_, next)| edge(next)).map(|&(to, _)| to as usize)
    }
}

/// Which functions mention which.
#[derive(Default)]
pub struct CallGraph {
    /// The recursive groups, callees first.
    pub groups: Vec<Vec<FunId>>,
    group_of: Vec<usize>,
    callers: Vec<Vec<FunId>>,
}

impl CallGraph {
    /// Takes what each function mentions.
    pub fn new(mentions: impl Iterator<Item = impl Iterator<Item = FunId>>) -> CallGraph {
        let mut edges: Vec<Vec<usize>> = mentions.map(|callees| callees.map(FunId::index).collect()).collect();
        let mut callers = vec![Vec::new(); edges.len()];
        for (caller, callees) in (0..).map(FunId).zip(&mut edges) {
            callees.retain(|&callee| {
                let is_first = callers[callee].last() != Some(&caller);
                callers[callee].extend(is_first.then_some(caller));
                is_first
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

    /// Whether a function lies on a cycle. Of one that is newer than the graph, that is not known.
    pub fn is_cyclic(&self, function: FunId) -> bool {
        let callers = self.callers.get(function.index());
        callers.is_some_and(|callers| {
            self.groups[self.group_of[function.index()]].len() > 1 || callers.contains(&function)
        })
    }

    /// The functions that mention this one.
    pub fn callers(&self, function: FunId) -> &[FunId] {
        &self.callers[function.index()]
    }

    /// Visits every function, callees first. When a visit reports a change, the callers in its group are visited again.
    pub fn solve(&self, mut visit: impl FnMut(FunId) -> bool) {
        self.groups.iter().for_each(|group| self.solve_group(group, &mut visit));
    }

    /// The same for one group.
    pub fn solve_group(&self, group: &[FunId], mut visit: impl FnMut(FunId) -> bool) {
        if let &[function] = group {
            while visit(function) && self.is_cyclic(function) {}
            return;
        }
        let mut queue: VecDeque<FunId> = group.iter().copied().collect();
        let mut queued: FxHashSet<FunId> = group.iter().copied().collect();
        while let Some(function) = queue.pop_front() {
            queued.remove(&function);
            if visit(function) {
                let callers = self.callers(function).iter().copied();
                queue.extend(callers.filter(|&caller| self.is_recursive(caller, function) && queued.insert(caller)));
            }
        }
    }
}
