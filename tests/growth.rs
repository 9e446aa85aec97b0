//! Ten times the size costs about ten times as much, by counts: threads, search orders, answers and the occurs check.

mod harness;

use harness::{Ending, Scratch, repository};

const THREADS: &str = "tests/searches/Threads.curry";
const ORDERS: &str = "tests/searches/Orders.curry";
const ANSWERS: &str = "tests/searches/SharedAnswers.curry";
const OCCURS: &str = "tests/library/Occurs.curry";

fn eval(file: &str, flags: &[&str], goal: &str) -> Ending {
    Scratch::new().tadka(&[&["eval", "--load", repository(file).to_str().unwrap(), goal], flags].concat())
}

/// A cost that grew with the square would be a hundred times as high.
#[track_caller]
fn assert_linear(file: &str, flags: &[&str], function: &str) {
    // A smaller search could end within the first turn of `fair`, and replay nothing.
    let size = if flags.contains(&"fair") { 10_000 } else { 3000 };
    let [small, large] = [size, 10 * size].map(|size| {
        let ending = eval(file, &[flags, &["--count"]].concat(), &format!("{function} {size}"));
        ending.success();
        ["instructions", "allocated_bytes"].map(|figure| ending.figure(figure))
    });
    assert!((0..2).all(|at| large[at] < 20 * small[at]), "`{function}` with {flags:?}: {small:?} grows to {large:?}");
}

#[test]
fn a_deep_thread_waits_at_no_more_cost_than_a_short_one() {
    for function in ["deep", "deepUnderChoices", "deepInSet", "frozen", "frozenApart"] {
        assert_linear(THREADS, &[], function);
    }
}

#[test]
fn many_threads_cost_the_same_each() {
    for function in ["wokenOften", "joined", "readyInTurn", "allReady"] {
        assert_linear(THREADS, &[], function);
    }
}

#[test]
fn a_narrow_tree_is_not_replayed_at_each_level() {
    for order in ["bfs", "ids", "fair"] {
        for function in ["chains", "combs", "widening", "narrowed"] {
            assert_linear(ORDERS, &["--search", order], function);
        }
    }
}

#[test]
fn an_answer_shares_what_came_from_outside() {
    for level in ["-O0", "-O2"] {
        for function in ["pushed", "pushedInSearch", "pushedInSet", "pushedUnderChoice", "droppedInSet"] {
            assert_linear(ANSWERS, &[level], function);
        }
    }
}

/// The library walks a tree breadth first by itself.
#[test]
fn looking_ahead_keeps_the_order_of_answers() {
    for goal in ["chains 300", "combs 200", "widening 200", "narrowed 300", "bits 9"] {
        let expected = eval(ORDERS, &[], &format!("anyOf (allValuesBFS (someSearchTree ({goal})))"));
        for flags in [&["--native", "off"][..], &["--native", "always"], &["--gc-stress"]] {
            assert_eq!(eval(ORDERS, &[&["--search", "bfs"], flags].concat(), goal).success(), expected.success());
        }
    }
}

#[test]
fn an_error_or_a_loop_that_lies_ahead_comes_in_its_turn() {
    let expected = eval(ORDERS, &["--search", "bfs"], "chains 500");
    let raised = eval(ORDERS, &["--search", "bfs"], "raising 500");
    assert!(raised.code == Some(1) && raised.errors.contains("too deep"), "{}", raised.errors);
    assert_eq!(raised.output, expected.success());
    let looped = eval(ORDERS, &["--search", "bfs", "--max-steps", "5000000"], "looping 500");
    assert_eq!((looped.code, looped.output.as_str()), (Some(4), expected.success()));
    eval(ORDERS, &["--search", "bfs", "--first", "1000"], "raising 500").success();
}

/// A long check counts as steps. Walking each rest of these terms would take six million, and each leaf of the others for ever.
#[test]
fn the_occurs_check_walks_no_term_twice() {
    let goals = ["closedTower 30000", "openList 30000", "closedShared 200", "openShared 200", "weighedShared 200"];
    for goal in goals.into_iter().chain(["clashShared 200"]) {
        for tier in ["off", "always"] {
            assert_eq!(eval(OCCURS, &["--native", tier, "--max-steps", "2000000"], goal).success(), "True\n", "{goal}");
        }
    }
}
