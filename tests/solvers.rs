//! `--jobs` and `--shard` on an `IO` action that reads a problem and searches.
//!
//! With `--gc-stress` even a small search goes to the workers, and they take it apart into many pieces.

mod harness;

use harness::{Ending, Scratch, finish, repository};

struct Solver(Scratch);

impl Solver {
    fn new() -> Solver {
        let (scratch, source) = (Scratch::new(), repository("tests/solvers/Solver.curry"));
        let imports = repository("tests/externals");
        scratch
            .tadka(&["build", "-I", imports.to_str().unwrap(), source.to_str().unwrap(), "-o", "solver.tdk"])
            .success();
        Solver(scratch)
    }

    fn run(&self, flags: &[&str], arguments: &[&str], size: u32) -> Ending {
        let command = self.0.command(&[&["run", "solver.tdk"], flags, &["--"], arguments].concat());
        finish(command, format!("{size}\n").as_bytes())
    }

    #[track_caller]
    fn assert_same(&self, flags: &[&str], arguments: &[&str], size: u32) {
        let [alone, divided] = [&[], flags].map(|flags| self.run(flags, arguments, size));
        assert!(alone.output.lines().count() > 2, "{arguments:?}: {alone:?}");
        let parts = |ending: Ending| (ending.code, ending.errors, ending.output);
        assert_eq!(parts(divided), parts(alone), "{arguments:?} with {flags:?}");
    }

    /// What the parts print between their first line and their last, sorted.
    fn answers_of_parts(&self, parts: u32, flags: &[&str], action: &str) -> Vec<String> {
        let mut answers = Vec::new();
        for part in 1..=parts {
            let ending = self.run(&[&["--shard", &format!("{part}/{parts}")], flags].concat(), &[action], 8);
            let own = ending.success().strip_prefix("reading\n").and_then(|rest| rest.strip_suffix("done\n")).unwrap();
            assert!(!own.is_empty(), "part {part} of `{action}` has nothing");
            answers.extend(own.lines().map(String::from));
        }
        answers.sort();
        answers
    }
}

#[test]
fn jobs_give_the_same_answers_in_the_same_order() {
    let solver = Solver::new();
    for action in ["set", "all", "one", "tree", "several", "records", "nested", "lazy", "zipped", "checked"] {
        solver.assert_same(&["--jobs", "3", "--gc-stress"], &[action], 8);
    }
    for tier in ["auto", "off", "always"] {
        solver.assert_same(&["--jobs", "2", "--native", tier], &["set"], 10);
    }
}

#[test]
fn what_a_worker_may_not_do_happens_once_and_in_its_place() {
    let solver = Solver::new();
    for action in ["caught", "raised", "traced", "printing", "argument", "failing", "closures", "stored"] {
        solver.assert_same(&["--jobs", "3", "--gc-stress"], &[action], 8);
    }
}

/// The file has several chunks, which `allValues` reads inside the search.
#[test]
fn the_workers_do_the_search_on_a_file_that_is_read_lazily() {
    let solver = Solver::new();
    solver.0.write("size", format!("{}12\n", " ".repeat(10_000)));
    for action in ["own-set", "own-all"] {
        let [alone, divided] = ["1", "2"].map(|jobs| solver.run(&["--jobs", jobs], &[action, "size"], 0));
        assert_eq!(divided.success(), alone.success());
        let [alone, divided] = [alone, divided].map(|ending| ending.errors.trim().parse::<u64>().unwrap());
        assert!(divided < alone / 4, "`{action}`: the action's own machine collects {divided} times of {alone}");
    }
}

#[test]
fn limits_end_a_run_that_waits_for_its_workers() {
    let solver = Solver::new();
    for limit in [["--max-steps", "5000000"], ["--timeout", "0.3"]] {
        let ending = solver.run(&[&["--jobs", "2"], &limit[..]].concat(), &["endless"], 8);
        assert_eq!((ending.code, ending.output.as_str()), (Some(4), "reading\n"), "{ending:?}");
    }
}

#[test]
fn the_shards_together_give_each_answer_once() {
    let solver = Solver::new();
    for action in ["set", "all", "tree", "nested", "several"] {
        let whole = solver.answers_of_parts(1, &[], action);
        assert_eq!(solver.answers_of_parts(3, &[], action), whole, "{action}");
        assert_eq!(solver.answers_of_parts(2, &["--jobs", "2", "--gc-stress"], action), whole, "{action}");
    }
    let (first, found) = (solver.answers_of_parts(1, &[], "one"), solver.answers_of_parts(3, &[], "one"));
    assert!(first[0].starts_with("Just") && found.contains(&first[0]), "{first:?} and {found:?}");
}

#[test]
fn a_shard_says_where_its_part_may_not_add_up() {
    let solver = Solver::new();
    let run = |action| solver.run(&["--shard", "1/2"], &[action], 8);
    assert_eq!(run("set").errors, "");
    assert!(run("none").errors.contains("warning: `--shard` found no search to divide"));
    assert!(run("several").errors.contains("warning: `--shard` has divided 2 searches"));
    let refused = run("checked");
    assert!(refused.code == Some(3) && refused.errors.contains("while another is unfinished"), "{refused:?}");
}
