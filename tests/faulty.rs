//! For each of ten faulty programs, a tool names the guilty function in its first screen.

mod harness;

use harness::{Scratch, finish, repository};

const SCREEN_LINES: usize = 24;

/// Runs a command on a copy of the program, and gives the first screen of what it prints.
fn screen(scratch: &Scratch, program: &str, command: &str, input: &str) -> Vec<String> {
    let file = format!("{program}.curry");
    scratch.write(&file, std::fs::read(repository(&format!("tests/faulty/{file}"))).unwrap());
    let words = Vec::from_iter(command.split(' ').chain([file.as_str()]));
    let ending = finish(scratch.command(&words), input.as_bytes());
    ending.errors.lines().chain(ending.output.lines()).take(SCREEN_LINES).map(String::from).collect()
}

/// The first line of the screen that has a place in the program.
fn first_place(program: &str, command: &str) -> String {
    let lines = screen(&Scratch::new(), program, command, "");
    let place = lines.iter().find(|line| line.contains(&format!("{program}.curry:")));
    place.unwrap_or_else(|| panic!("{lines:#?}")).trim().into()
}

#[test]
fn the_debugger_finds_a_wrong_rule() {
    let lines = screen(&Scratch::new(), "Median", "repl", ":debug main\nn\nn\ny\nn\n");
    let expected = [
        "Is the answer 9 right?",
        "Is sorted [2,9,4] = [2,9] right?",
        "Is insert 9 [4] = [4,9] right?",
        "Is insert 2 [4,9] = [2,9] right?",
        "The fault is in this rule of `insert`, at Median.curry:5:",
    ];
    assert_eq!(lines[..expected.len()], expected);
}

#[test]
fn the_trace_shows_a_wrong_result() {
    let lines = screen(&Scratch::new(), "Invoice", "run --trace calls", "");
    assert!(lines.iter().any(|line| line == "call:   discounted 200 = 20"), "{lines:#?}");
}

#[test]
fn a_run_with_no_answer_names_the_match_that_failed() {
    assert_eq!(first_place("Initials", "run"), "in `head`, needed by `initial` at Initials.curry:6");
    assert_eq!(first_place("Calculator", "run"), "in `apply` at Calculator.curry:6");
}

#[test]
fn a_suspended_run_names_the_function_that_waits() {
    assert_eq!(first_place("Legs", "run"), "in `*`, needed by `legs` at Legs.curry:4");
}

#[test]
fn a_full_stack_names_the_endless_recursion() {
    assert_eq!(first_place("Ancestors", "run --max-stack 8M"), "in `ancestor` at Ancestors.curry:10");
}

#[test]
fn the_search_tree_shows_the_choice_that_repeats_for_ever() {
    let scratch = Scratch::new();
    screen(&scratch, "Maze", "run --max-steps 20000 --search-tree tree.svg", "");
    let picture = scratch.text("tree.svg");
    assert!(picture.contains(">door, 1000 times<") && picture.contains(">Maze.curry:4<"), "{picture}");
}

#[test]
fn the_heap_profile_names_the_maker_of_a_leak() {
    for (program, place) in [("Tally", "Tally.curry:6 Tally.record"), ("Server", "Server.curry:8 Server.remember")] {
        let lines = screen(&Scratch::new(), program, "profile --heap --max-heap 8M", "");
        let top = lines.iter().skip_while(|line| !line.starts_with("live at peak")).nth(1);
        let words = Vec::from_iter(top.unwrap_or_else(|| panic!("{lines:#?}")).split_whitespace());
        assert!(words.join(" ").ends_with(place), "{lines:#?}");
    }
}

#[test]
fn the_profile_puts_the_hot_spot_first() {
    let row = first_place("Words", "profile");
    assert!(row.contains("Words.curry:7 ") && row.ends_with("Words.isRare"), "{row}");
}
