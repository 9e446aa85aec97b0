//! What `bench --save` writes, and whether a run may be compared with it.
//!
//! The first release wrote only the totals and `functions`, by plain names and with rows for the library. Those members stay, as
//! sums over all benchmarks.

use super::functions::{OUTSIDE, sum};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::Path;
use tadka_vm::Cost;

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// It changes only if a reader of this one would misread a file.
const FORMAT: u64 = 2;
/// With fewer functions besides the entry, two runs may share none although one program is an edit of the other.
const FEWEST_TO_TELL: usize = 2;

/// Own costs, by qualified name.
pub type Costs = BTreeMap<String, Cost>;

/// What is measured. The program's text is no part of it, since that is what a gate is there to let change.
#[derive(Clone, PartialEq, Eq)]
pub struct Subject {
    pub program: String,
    pub entry: String,
    pub arguments: Vec<String>,
    /// Those that change the counts, unless they have their defaults.
    pub flags: Vec<String>,
}

impl Subject {
    pub fn name(&self) -> String {
        if self.entry == "main" { self.program.clone() } else { format!("{} --main {}", self.program, self.entry) }
    }
}

pub struct Measurement {
    pub subject: Subject,
    pub functions: Costs,
}

pub enum Baseline {
    /// Of one program, which it does not name. It has no bulk words, and charges functions in another way.
    FirstRelease(Costs),
    Named {
        version: String,
        measurements: Vec<Measurement>,
    },
}

pub fn cost_json(Cost { instructions, allocations, choices, bulk_words }: Cost) -> Value {
    json!({ "instructions": instructions, "allocations": allocations, "choices": choices, "bulk_words": bulk_words })
}

fn costs_json(functions: &Costs) -> Value {
    let mut json = cost_json(sum(functions.values().copied()));
    json["functions"] = functions.iter().map(|(name, &cost)| (name.clone(), cost_json(cost))).collect();
    json
}

pub fn to_json<'a>(measurements: impl IntoIterator<Item = &'a Measurement>) -> Value {
    let (mut all, mut benchmarks) = (Costs::new(), Vec::new());
    for Measurement { subject, functions } in measurements {
        functions.iter().for_each(|(name, &cost)| *all.entry(name.clone()).or_default() += cost);
        let mut json = costs_json(functions);
        (json["program"], json["entry"]) = (json!(subject.program), json!(subject.entry));
        (json["arguments"], json["flags"]) = (json!(subject.arguments), json!(subject.flags));
        benchmarks.push(json);
    }
    let mut json = costs_json(&all);
    (json["format"], json["version"], json["benchmarks"]) = (json!(FORMAT), json!(VERSION), json!(benchmarks));
    json
}

fn read_costs(json: &Value) -> Option<Costs> {
    let entry = |(name, cost): (&String, &Value)| {
        let [instructions, allocations, choices] =
            ["instructions", "allocations", "choices"].map(|it| cost[it].as_u64());
        let bulk_words = cost.get("bulk_words").map_or(Some(0), Value::as_u64)?;
        Some((
            name.clone(),
            Cost { instructions: instructions?, allocations: allocations?, choices: choices?, bulk_words },
        ))
    };
    json["functions"].as_object()?.iter().map(entry).collect()
}

fn read_measurement(json: &Value) -> Option<Measurement> {
    let text = |json: &Value| json.as_str().map(String::from);
    let words = |json: &Value| json.as_array()?.iter().map(text).collect::<Option<_>>();
    let (program, entry) = (text(&json["program"])?, text(&json["entry"])?);
    let subject = Subject { program, entry, arguments: words(&json["arguments"])?, flags: words(&json["flags"])? };
    Some(Measurement { subject, functions: read_costs(json)? })
}

fn quoted(words: &[String]) -> String {
    if words.is_empty() {
        "none".into()
    } else {
        Vec::from_iter(words.iter().map(|word| format!("`{word}`"))).join(" ")
    }
}

/// The names of the user's functions without their modules, but for the entry.
fn plain_names<'a>(functions: &'a Costs, entry: &str) -> Vec<&'a str> {
    let plain = |mut name: &'a str| {
        while let Some((_, rest)) = name.split_once('.').filter(|_| name.starts_with(char::is_uppercase)) {
            name = rest;
        }
        name
    };
    let is_own = |name: &&str| ![entry, OUTSIDE].contains(name) && !name.starts_with('#');
    functions.keys().map(|name| plain(name)).filter(is_own).collect()
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Baseline, String> {
        let bytes = tadka_aot::read_source(path)?.bytes;
        let json: Value =
            serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes)).unwrap_or_default();
        let named = || {
            let measurements = json["benchmarks"].as_array()?.iter().map(read_measurement).collect::<Option<_>>()?;
            Some(Baseline::Named { version: json["version"].as_str()?.into(), measurements })
        };
        let baseline = match json["format"].as_u64() {
            None => read_costs(&json).map(Baseline::FirstRelease),
            Some(..=FORMAT) => named(),
            Some(_) => return Err(format!("`{}` was written by a later release of Tadka", path.display())),
        };
        baseline.ok_or(format!("`{}` was not written by `tadka bench --save`", path.display()))
    }

    fn measurement(&self, subject: &Subject) -> Option<&Measurement> {
        let Baseline::Named { measurements, .. } = self else { return None };
        measurements.iter().find(|saved| saved.subject.name() == subject.name())
    }

    /// The costs to compare a run with. If the run `is_alone`, so that it cannot be mistaken, those of an only benchmark serve.
    pub fn costs(&self, subject: &Subject, is_alone: bool) -> Option<&Costs> {
        match self {
            Baseline::FirstRelease(costs) => Some(costs).filter(|_| is_alone),
            Baseline::Named { measurements, .. } => {
                let only = measurements.first().filter(|_| is_alone && measurements.len() == 1);
                self.measurement(subject).or(only).map(|saved| &saved.functions)
            }
        }
    }

    /// Why a run cannot be compared with this, as far as that is known before it starts. Each reason follows "the baseline".
    pub fn mismatches(&self, subject: &Subject, is_alone: bool) -> Vec<String> {
        let (version, measurements) = match self {
            Baseline::FirstRelease(_) if is_alone => return Vec::new(),
            Baseline::FirstRelease(_) => return vec!["is of one program, which it does not name".into()],
            Baseline::Named { version, measurements } => (version, measurements),
        };
        let (name, mut reasons) = (subject.name(), Vec::new());
        if version != VERSION {
            reasons.push(format!("is from version {version} of Tadka, and this is version {VERSION}"));
        }
        let Some(Measurement { subject: saved, .. }) = self.measurement(subject) else {
            let names = Vec::from_iter(measurements.iter().map(|saved| format!("`{}`", saved.subject.name())));
            reasons.push(format!("is of the program {}, and not of `{name}`", names.join(" and ")));
            return reasons;
        };
        for (what, before, now) in
            [("arguments", &saved.arguments, &subject.arguments), ("flags", &saved.flags, &subject.flags)]
        {
            if before != now {
                let [before, now] = [before, now].map(|words| quoted(words));
                reasons.push(format!("has other {what} for `{name}`: {before} there, and {now} here"));
            }
        }
        reasons
    }
}

/// Whether a run is of another program than these saved costs, though it may have the same name.
pub fn is_unrelated(run: &Measurement, saved: &Costs) -> bool {
    let [now, mut before] = [&run.functions, saved].map(|functions| plain_names(functions, &run.subject.entry));
    before.sort_unstable();
    now.len().min(before.len()) >= FEWEST_TO_TELL && now.iter().all(|name| before.binary_search(name).is_err())
}
