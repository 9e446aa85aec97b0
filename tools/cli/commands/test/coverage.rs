//! The rules and guards that the tests of all files have reached.

use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::PathBuf;
use tadka_aot::Branch;

type Position = (u32, u32);

/// The rules by their files and positions. Files may spell the path of one module differently.
#[derive(Default)]
pub struct Coverage(BTreeMap<(PathBuf, Position), Rule>);

struct Rule {
    file: String,
    function: String,
    /// Whether each guard has been taken. A rule with no guards has the one key `None`.
    branches: BTreeMap<Option<Position>, bool>,
}

/// A rule that no test reached, or such a guard of another rule.
struct Gap<'a> {
    rule: &'a Rule,
    line: u32,
    kind: &'static str,
}

impl Rule {
    fn is_reached(&self) -> bool {
        self.branches.values().any(|&is_taken| is_taken)
    }
}

impl Coverage {
    /// Adds the branches of one runner, of which those at some positions were taken.
    pub fn add(&mut self, branches: &[Branch], reached: &[usize]) {
        let mut taken = vec![false; branches.len()];
        reached.iter().filter(|&&position| position < branches.len()).for_each(|&position| taken[position] = true);
        let mut paths = BTreeMap::new();
        for (Branch { file, function, rule, guard }, is_taken) in branches.iter().zip(taken) {
            // A module that Tadka supplies to a package has no file.
            let Some(path) = paths.entry(file).or_insert_with(|| std::fs::canonicalize(file).ok()) else { continue };
            let new = || Rule { file: file.clone(), function: function.clone(), branches: BTreeMap::new() };
            *self.0.entry((path.clone(), *rule)).or_insert_with(new).branches.entry(*guard).or_default() |= is_taken;
        }
    }

    fn gaps(&self) -> Vec<Gap<'_>> {
        let mut gaps = Vec::new();
        for (&(_, (line, _)), rule) in &self.0 {
            if rule.is_reached() {
                let guards = rule.branches.iter().filter_map(|(guard, is_taken)| guard.filter(|_| !is_taken));
                gaps.extend(guards.map(|(line, _)| Gap { rule, line, kind: "guard" }));
            } else {
                gaps.push(Gap { rule, line, kind: "rule" });
            }
        }
        gaps
    }

    fn reached(&self) -> usize {
        self.0.values().filter(|rule| rule.is_reached()).count()
    }

    pub fn to_text(&self) -> String {
        let line =
            |Gap { rule, line, kind }| format!("not reached: a {kind} of `{}` ({}:{line})\n", rule.function, rule.file);
        let gaps: String = self.gaps().into_iter().map(line).collect();
        format!("{gaps}rules reached: {} of {}", self.reached(), self.0.len())
    }

    pub fn to_json(&self) -> Value {
        let gap = |Gap { rule, line, kind }| json!({ "kind": kind, "function": rule.function, "file": rule.file, "line": line });
        json!({ "rules": self.0.len(), "reached": self.reached(), "unreached": Vec::from_iter(self.gaps().into_iter().map(gap)) })
    }
}
