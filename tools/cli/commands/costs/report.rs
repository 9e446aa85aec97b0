//! What `bench` prints: each run beside its baseline, as text, JSON or Markdown.

use super::baseline::{self, Costs, Measurement, cost_json};
use super::functions::{self, Row, sum, weight};
use super::table::{MOST_ROWS, Table};
use crate::escaping::{as_markdown, printable};
use serde_json::json;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use tadka_vm::Cost;

/// The figures that may not rise.
const GATED: [&str; 3] = ["instructions", "allocations", "bulk words"];
const COLUMNS: [&str; 6] = [GATED[0], "change", GATED[1], "change", GATED[2], "change"];

fn gated(cost: Cost) -> [u64; 3] {
    [cost.instructions, cost.allocations, cost.bulk_words]
}

/// What a baseline has for a run.
pub struct Earlier<'baseline> {
    pub functions: &'baseline Costs,
    /// Then only its totals of instructions and allocations can be compared.
    pub is_first_release: bool,
}

pub struct Comparison<'baseline> {
    pub run: Measurement,
    pub rows: Vec<Row>,
    pub earlier: Option<Earlier<'baseline>>,
    /// In percent.
    pub threshold: f64,
}

/// Each figure, and what `change` makes of it and the one before.
fn cells(before: [Option<u64>; 3], now: Cost, change: fn(u64, u64) -> String) -> impl Iterator<Item = String> {
    let pair =
        move |(before, now): (Option<u64>, u64)| [now.to_string(), before.map_or("-".into(), |it| change(it, now))];
    before.into_iter().zip(gated(now)).flat_map(pair)
}

fn difference(before: u64, now: u64) -> String {
    format!("{:+}", i128::from(now) - i128::from(before))
}

fn percentage(before: u64, now: u64) -> String {
    match before {
        0 => difference(before, now),
        _ => format!("{:+.1}%", 100.0 * (now as f64 / before as f64 - 1.0)),
    }
}

impl Comparison<'_> {
    fn total(&self) -> Cost {
        sum(self.run.functions.values().copied())
    }

    /// The gated totals of the baseline, as far as it has them.
    fn before(&self) -> [Option<u64>; 3] {
        let Some(earlier) = &self.earlier else { return [None; 3] };
        let [instructions, allocations, bulk_words] = gated(sum(earlier.functions.values().copied())).map(Some);
        [instructions, allocations, bulk_words.filter(|_| !earlier.is_first_release)]
    }

    /// A sentence for each figure that has risen by more than the threshold.
    pub fn regressions(&self) -> Vec<String> {
        let sentence = |((figure, before), now): ((&str, Option<u64>), u64)| {
            let before = before.filter(|&before| now as f64 > before as f64 * (1.0 + self.threshold / 100.0))?;
            Some(format!("{figure} rose from {before} to {now}, by more than {}%", self.threshold))
        };
        GATED.into_iter().zip(self.before()).zip(gated(self.total())).filter_map(sentence).collect()
    }

    /// With a baseline, the functions whose costs differ, the largest change first. Otherwise the dearest ones.
    fn table(&self) -> Table {
        let Some(earlier) = &self.earlier else { return functions::table(&self.rows) };
        let cost = |costs: &Costs, name: &String| costs.get(name).copied().unwrap_or_default();
        let names = earlier.functions.keys().chain(self.run.functions.keys()).filter(|_| !earlier.is_first_release);
        let row = |name| (name, cost(earlier.functions, name), cost(&self.run.functions, name));
        let mut rows = Vec::from_iter(BTreeSet::from_iter(names).into_iter().map(row));
        rows.retain(|&(_, before, now)| gated(before) != gated(now));
        rows.sort_by_key(|&(_, before, now)| Reverse(weight(before).abs_diff(weight(now))));
        let mut table = Table::new(&COLUMNS, &["function"]);
        for (name, before, now) in rows.into_iter().take(MOST_ROWS) {
            table.push(cells(gated(before).map(Some), now, difference).chain([name.clone()]));
        }
        table.push(cells(self.before(), self.total(), difference).chain(["total".into()]));
        table
    }
}

fn summary(comparisons: &[Comparison<'_>]) -> Table {
    if comparisons.iter().all(|comparison| comparison.earlier.is_none()) {
        let mut table = Table::new(&GATED, &["program"]);
        for comparison in comparisons {
            let figures = gated(comparison.total()).map(|figure| figure.to_string());
            table.push(figures.into_iter().chain([comparison.run.subject.name()]));
        }
        return table;
    }
    let mut table = Table::new(&COLUMNS, &["gate", "program"]);
    for comparison in comparisons {
        let verdict = match comparison.earlier {
            None => "new",
            Some(_) if comparison.regressions().is_empty() => "passed",
            Some(_) => "FAILED",
        };
        let words = [verdict.into(), comparison.run.subject.name()];
        table.push(cells(comparison.before(), comparison.total(), percentage).chain(words));
    }
    table
}

pub fn text(comparisons: &[Comparison<'_>]) -> String {
    if let [only] = comparisons {
        return only.table().text();
    }
    let part = |it: &Comparison<'_>| format!("{}:\n{}\n", printable(&it.run.subject.name()), it.table().text());
    comparisons.iter().map(part).chain([summary(comparisons).text()]).collect()
}

pub fn markdown(comparisons: &[Comparison<'_>]) -> String {
    let part =
        |it: &Comparison<'_>| format!("\n### {}\n\n{}", as_markdown(&it.run.subject.name()), it.table().markdown());
    [summary(comparisons).markdown()].into_iter().chain(comparisons.iter().map(part)).collect()
}

/// It is a baseline too.
pub fn json(comparisons: &[Comparison<'_>]) -> String {
    let mut json = baseline::to_json(comparisons.iter().map(|comparison| &comparison.run));
    json["passed"] = json!(comparisons.iter().all(|comparison| comparison.regressions().is_empty()));
    for (index, comparison) in comparisons.iter().enumerate() {
        let benchmark = &mut json["benchmarks"][index];
        benchmark["regressions"] = json!(comparison.regressions());
        benchmark["baseline"] = json!(comparison.earlier.as_ref().map(|earlier| {
            let mut totals = cost_json(sum(earlier.functions.values().copied()));
            totals["bulk_words"] = json!(comparison.before()[2]);
            totals
        }));
    }
    format!("{json:#}")
}
