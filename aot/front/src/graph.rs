//! Strongly connected components.

/// The components of the graph whose node `n` points to `edges[n]`. Each comes after those that it points to, and lists
/// its nodes in rising order.
pub fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = usize::MAX;
    const FINISHED: usize = usize::MAX - 1;
    // For a node on `open`, the lowest position there that it is known to reach.
    let mut lowest = vec![UNSEEN; edges.len()];
    let mut open = Vec::new();
    let mut found = Vec::new();
    for root in 0..edges.len() {
        if lowest[root] != UNSEEN {
            continue;
        }
        let mut path = vec![(root, 0, 0)];
        lowest[root] = 0;
        open.push(root);
        while let Some((node, position, next_edge)) = path.last_mut() {
            let (node, position) = (*node, *position);
            match edges[node].get(*next_edge) {
                Some(&target) if lowest[target] == UNSEEN => {
                    lowest[target] = open.len();
                    path.push((target, open.len(), 0));
                    open.push(target);
                }
                Some(&target) => {
                    lowest[node] = lowest[node].min(lowest[target]);
                    *next_edge += 1;
                }
                None => {
                    path.pop();
                    if lowest[node] == position {
                        let mut component = open.split_off(position);
                        component.iter().for_each(|&member| lowest[member] = FINISHED);
                        component.sort_unstable();
                        found.push(component);
                    }
                }
            }
        }
    }
    found
}

/// Whether a component holds a cycle.
pub fn is_cyclic(component: &[usize], edges: &[Vec<usize>]) -> bool {
    component.len() > 1 || edges[component[0]].contains(&component[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_follow_what_they_point_to() {
        let edges = [vec![1], vec![2, 3], vec![1], vec![3], vec![0, 3]];
        let found = components(&edges);
        assert_eq!(found, [vec![3], vec![1, 2], vec![0], vec![4]]);
        assert_eq!(found.iter().map(|one| is_cyclic(one, &edges)).collect::<Vec<_>>(), [true, true, false, false]);
    }
}
