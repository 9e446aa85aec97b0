//! Each rule has a file, `rules/PASS/RULE.core`, that shows it both firing and holding back.
//!
//! A file names the passes that run, gives a program, and ends with what they make of it. The functions whose names
//! begin with `fires` or `holds` are the roots. `TADKA_BLESS=1 cargo test -p tadka-core` rewrites the expected code.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use tadka_core::{Options, PASSES, Program, check, optimize};

const EXPECT: &str = "-- expect:\n";

/// What every file may use.
const COMMON: &str = "
data U = A | B | C | S any | P any any;
data Pair = Pair any any;
coin() = choice A or B
walk(list) = fcase list of { A -> A; P(_, rest) -> walk(rest) }
";

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).expect("the folder exists").map(|entry| entry.expect("it can be read").path());
    let mut files: Vec<_> =
        paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect();
    files.sort();
    files
}

fn rule_files() -> Vec<(String, PathBuf)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/rules");
    let name = |path: &Path| {
        let relative = path.strip_prefix(&folder).expect("it is inside").with_extension("");
        relative.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
    };
    files_under(&folder).into_iter().map(|path| (name(&path), path)).collect()
}

fn with_roots(source: &str) -> Program {
    let roots = source.lines().filter(|line| line.starts_with("fires") || line.starts_with("holds"));
    let roots: Vec<&str> = roots.filter_map(|line| line.split('(').next()).collect();
    let text = format!(
        "{COMMON}data Roots = Roots{};\n{source}\nmain() = Roots({})",
        " any".repeat(roots.len()),
        roots.join(", ")
    );
    let program = text.parse().unwrap_or_else(|error| panic!("{error}, in\n{text}"));
    check(&program).unwrap_or_else(|error| panic!("{error}, in\n{text}"));
    program
}

/// The program without its roots, and without the common part as far as that is unchanged.
fn own_part(program: &Program) -> String {
    let common = format!("{COMMON}main() = A").parse::<Program>().expect("it parses").to_string();
    let text = program.to_string();
    let (types, functions) = text.split_once("entry main\n\n").expect("the entry follows the types");
    let types = types.lines().filter(|line| !common.contains(line) && !line.starts_with("data Roots"));
    let functions = functions.split("\n\n").map(str::trim_end);
    let functions = functions.filter(|function| !common.contains(function) && !function.starts_with("main("));
    types.chain(functions).map(|item| format!("{item}\n")).collect()
}

#[test]
fn rules_make_the_expected_code() {
    let mut faults = Vec::new();
    for (rule, path) in rule_files() {
        let text = fs::read_to_string(&path).expect("the file can be read");
        let (source, expected) = text.split_once(EXPECT).unwrap_or((&text, ""));
        let passes = source.lines().find_map(|line| line.strip_prefix("-- passes: ")).expect("the passes are named");
        let is_disabled = |pass: &&&str| **pass != "shake" && !passes.split(' ').any(|named| named == **pass);
        let disabled = PASSES.iter().filter(is_disabled).map(|pass| pass.to_string()).collect();
        let mut program = with_roots(source);
        let counts = optimize(&mut program, &Options { disabled, check: true, ..Options::default() });
        let actual = own_part(&program);
        if !counts.contains_key(&rule) {
            faults.push(format!("{rule} does not fire, but these do: {counts:?}"));
        }
        if std::env::var_os("TADKA_BLESS").is_some() {
            fs::write(&path, format!("{source}{EXPECT}{actual}")).expect("the file can be written");
        } else if actual != expected {
            faults.push(format!("{rule} gives\n{actual}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_rule_has_a_file() {
    let squeeze = |name: &str| name.replace('-', "").to_lowercase();
    let tested: BTreeSet<String> = rule_files().iter().map(|(rule, _)| squeeze(rule)).collect();
    let mut declared = BTreeSet::new();
    for path in files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src")) {
        let text = fs::read_to_string(path).expect("the source can be read");
        let rules = text.lines().filter_map(|line| line.split_once("= Rule(Pass::")?.1.strip_suffix("\");"));
        declared.extend(rules.map(|rule| squeeze(&rule.replace(", \"", "/"))));
    }
    assert_eq!(declared, tested);
}
