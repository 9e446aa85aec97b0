//! Strongly connected components.

use tadka_core::graph::{components, is_cyclic, sorted_components};

#[test]
fn components_follow_what_they_point_to() {
    let edges = [vec![1], vec![2, 3], vec![1], vec![3], vec![0, 3]];
    let found = sorted_components(&edges);
    assert_eq!(found, [vec![3], vec![1, 2], vec![0], vec![4]]);
    assert_eq!(found.iter().map(|one| is_cyclic(one, &edges)).collect::<Vec<_>>(), [true, true, false, false]);
}

#[test]
fn members_come_in_the_order_of_the_search_unless_sorted() {
    let edges = [vec![2], vec![0], vec![1]];
    assert_eq!(components(&edges), [vec![0, 2, 1]]);
    assert_eq!(sorted_components(&edges), [vec![0, 1, 2]]);
}
