//! A functional benchmark costs the same when a choice, a search or a host stands beside it, and little more under `catch`.

mod harness;

use harness::{Scratch, repository};
use std::fs;

const IMPORTS: &str = "import Control.Search.SetFunctions\nimport System.Environment\n";

/// The name and the small size of each program of the kind `functional`, but for the one that has two answers.
fn functional_programs() -> Vec<(String, String)> {
    let cases = fs::read_to_string(repository("benches/cases.toml")).unwrap();
    let tables = cases
        .split("\n[")
        .skip(1)
        .filter(|table| table.contains("kind = \"functional\"") && !table.starts_with("FibNondet"));
    let between =
        |text: &str, start, end| text.split_once(start).unwrap().1.split_once(end).unwrap().0.replace('_', "");
    tables.map(|table| (table.split_once(']').unwrap().0.into(), between(table, "small = { size = ", ","))).collect()
}

/// The program's instructions and allocations. `main` runs `action` unless it has arguments, and then `unused`.
fn cost(source: &str, action: &str, unused: &str, flags: &[&str]) -> [u64; 2] {
    let (pragmas, rest): (Vec<&str>, Vec<&str>) =
        source.split_inclusive('\n').partition(|line| line.starts_with("{-#"));
    let definitions = String::from_iter(rest.into_iter().filter(|line| !line.starts_with("main")));
    let main =
        format!("main :: IO ()\nmain = getArgs >>= \\words -> if null words then {action} else print ({unused})\n");
    let scratch = Scratch::new();
    scratch.write("Main.curry", format!("{}{IMPORTS}{definitions}{main}", pragmas.concat()));
    scratch.tadka(&[&["build", "Main.curry", "-o", "main.tdk"], flags].concat()).success();
    let ending = scratch.tadka(&["run", "--count", "main.tdk"]);
    ending.success();
    ["instructions", "allocations"].map(|name| ending.figure(name))
}

/// `limit` gives the largest rise in instructions and in allocations for a program, in percent.
fn compare(wrap: fn(&str) -> String, unused: &str, flags: &[&str], limit: fn(&str) -> [u64; 2]) {
    // Reading a request or setting a handler costs this much, whatever the program.
    const FIXED: [u64; 2] = [100, 20];
    let (programs, mut faults) = (functional_programs(), Vec::new());
    assert!(programs.len() > 20);
    for (name, size) in programs {
        let source = fs::read_to_string(repository(&format!("benches/programs/{name}.curry"))).unwrap();
        let action = format!("{} (bench {size})", if source.contains("main :: IO") { "id" } else { "print" });
        let (alone, beside) =
            (cost(&source, &action, "length words", &[]), cost(&source, &wrap(&action), unused, flags));
        if (0..2).any(|figure| beside[figure] > alone[figure] * (100 + limit(&name)[figure]) / 100 + FIXED[figure]) {
            faults.push(format!("{name}: {alone:?} alone, and then {beside:?}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn an_unused_choice_costs_nothing() {
    compare(str::to_string, "length words ? 0", &[], |_| [2, 2]);
}

#[test]
fn an_unused_set_function_costs_nothing() {
    compare(str::to_string, "sortValues (set1 (? 0) (length words))", &[], |_| [2, 2]);
}

#[test]
fn an_unused_variable_costs_nothing() {
    compare(str::to_string, "let n free in n =:= length words &> n", &[], |_| [2, 2]);
}

#[test]
fn a_host_costs_nothing() {
    compare(str::to_string, "length words", &["--export", "main"], |_| [2, 2]);
}

#[test]
fn a_handler_costs_little() {
    // This has a left fold whose steps may loop and whose list may fail. A handler could tell which came first, so each step
    // stays a thunk.
    let limit = |name: &str| if name == "Fingers" { [10, 25] } else { [10, 10] };
    compare(|action| format!("catch ({action}) print"), "length words", &[], limit);
}
