//! The runner for rule files. Each rule of a crate has one, `tests/rules/PASS/RULE.*`, that shows it both firing and
//! holding back.
//!
//! A file names the passes that run, gives a program, and ends with what they make of it. The functions whose names
//! begin with `fires` or `holds` are the roots. With `TADKA_BLESS=1` the expected code is rewritten, for review.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use tadka_core::{Options, PASSES, RuleCounts};

const EXPECT: &str = "-- expect:\n";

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

/// `rewrite` takes a program, its roots and the options, and gives the new code and the rules that fired.
pub fn check_expected_code(rewrite: impl Fn(&str, &[&str], &Options) -> (String, RuleCounts)) {
    let mut faults = Vec::new();
    for (rule, path) in rule_files() {
        let text = fs::read_to_string(&path).expect("the file can be read");
        let (source, expected) = text.split_once(EXPECT).unwrap_or((&text, ""));
        let passes = source.lines().find_map(|line| line.strip_prefix("-- passes: ")).expect("the passes are named");
        let is_disabled = |pass: &&&str| **pass != "shake" && !passes.split(' ').any(|named| named == **pass);
        let disabled = PASSES.iter().filter(is_disabled).map(|pass| pass.to_string()).collect();
        let names = source.lines().filter_map(|line| line.trim_start_matches("function ").split(['(', ' ']).next());
        let roots: Vec<&str> = names.filter(|name| name.starts_with("fires") || name.starts_with("holds")).collect();
        let (actual, counts) = rewrite(source, &roots, &Options { disabled, check: true, ..Options::default() });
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

/// A printed program without its `main`, and without what is as it was in `common`.
pub fn own_part(text: &str, common: &str) -> String {
    let (types, functions) = text.split_once("entry main\n\n").expect("the entry follows the types");
    let types = types.lines().filter(|line| !common.contains(line) && !line.starts_with("data Roots"));
    let functions = functions.split("\n\n").map(str::trim_end);
    let functions =
        functions.filter(|code| !common.contains(code) && !code.trim_start_matches("function ").starts_with("main"));
    types.chain(functions).map(|item| format!("{item}\n")).collect()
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
