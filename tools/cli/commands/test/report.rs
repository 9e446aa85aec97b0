//! The report of `test`: text as the verdicts come, or one JSON object at the end.

use super::coverage::Coverage;
use super::trial::{Random, Verdict};
use crate::messages::{Failure, Status, print, say};
use clap::ValueEnum;
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

/// A property, or a suite as a whole.
pub struct Subject<'a> {
    pub name: &'a str,
    pub place: Option<(&'a Path, u32)>,
}

pub struct Report {
    format: Format,
    passed: usize,
    failed: usize,
    left_out: usize,
    has_refused_file: bool,
    /// Those with which random tests were run. Each suite can have its own.
    seeds: BTreeSet<u32>,
    properties: Vec<Value>,
    errors: Vec<Value>,
    warnings: Vec<Value>,
    pub coverage: Option<Coverage>,
}

impl Subject<'_> {
    fn to_text(&self) -> String {
        self.place.map_or(self.name.into(), |(path, line)| format!("{} ({}:{line})", self.name, path.display()))
    }

    fn to_json(&self) -> Value {
        let (file, line) = self.place.map(|(path, line)| (path.to_string_lossy(), line)).unzip();
        json!({ "name": self.name, "file": file, "line": line })
    }
}

/// The lines under the name of a property.
fn details(verdict: &Verdict) -> String {
    let mut lines = Vec::new();
    if verdict.holds {
        let random = verdict.random.as_ref().map_or(String::new(), |Random { tests, is_cut_short, .. }| {
            // How many were made in the time differs from run to run.
            if *is_cut_short {
                ", and random ones until they took too long".into()
            } else {
                format!(", and {tests} random")
            }
        });
        lines.extend(verdict.summary.iter().map(|summary| format!("{summary}{random}")));
        lines.extend(verdict.labels.iter().map(|(count, label)| format!("{count} {label}")));
    } else {
        lines.extend((!verdict.arguments.is_empty()).then(|| format!("arguments: {}", verdict.arguments.join(", "))));
        lines.extend(verdict.reasons.iter().cloned());
        lines.extend(verdict.random.iter().map(|Random { seed, is_shrunk, .. }| {
            format!(
                "found at random with `--seed {seed}`, and {}",
                if *is_shrunk { "shrunk" } else { "perhaps not the smallest" }
            )
        }));
    }
    let own: String = lines.iter().map(|line| format!("{line}\n")).collect();
    format!("{}{own}{}", verdict.output, verdict.errors)
}

fn to_json(subject: &Subject, status: &str, verdict: &Verdict) -> Value {
    let mut object = subject.to_json();
    object["status"] = json!(status);
    object["tests"] = json!(verdict.tests);
    object["random"] = json!(verdict.random.as_ref().map(|random| {
        json!({ "seed": random.seed, "tests": random.tests, "cut_short": random.is_cut_short, "shrunk": random.is_shrunk })
    }));
    object["labels"] = verdict.labels.iter().map(|(count, label)| json!({ "label": label, "tests": count })).collect();
    object["arguments"] = json!(verdict.arguments);
    object["reasons"] = json!(verdict.reasons);
    object["stdout"] = json!(verdict.output);
    object["stderr"] = json!(verdict.errors);
    object
}

impl Report {
    pub fn new(format: Format, wants_coverage: bool) -> Report {
        Report {
            format,
            passed: 0,
            failed: 0,
            left_out: 0,
            has_refused_file: false,
            seeds: BTreeSet::new(),
            properties: Vec::new(),
            errors: Vec::new(),
            warnings: Vec::new(),
            coverage: wants_coverage.then(Coverage::default),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.passed + self.failed + self.left_out == 0
    }

    pub fn record(&mut self, subject: &Subject, verdict: &Verdict) -> Result<Status, Failure> {
        *(if verdict.holds { &mut self.passed } else { &mut self.failed }) += 1;
        self.seeds.extend(verdict.random.as_ref().map(|random| random.seed));
        if self.format == Format::Json {
            self.properties.push(to_json(subject, if verdict.holds { "passed" } else { "failed" }, verdict));
            return Ok(Status::Success);
        }
        let head = format!("{:6} {}", if verdict.holds { "ok" } else { "FAILED" }, subject.to_text());
        print(&match details(verdict).lines().collect::<Vec<_>>()[..] {
            [summary] if verdict.holds => format!("{head}: {summary}"),
            ref lines => lines.iter().fold(head, |text, line| format!("{text}\n         {line}")),
        })
    }

    pub fn leave_out(&mut self, subject: &Subject, switch: &str) {
        self.left_out += 1;
        say(&format!("note: `{switch}` leaves out {}", subject.to_text()));
        self.properties.push(to_json(subject, "skipped", &Verdict::failure(format!("`{switch}` leaves it out"))));
    }

    pub fn warn(&mut self, file: Option<&Path>, line: Option<u32>, message: &str) {
        say(&format!("warning: {message}"));
        self.warnings.push(json!({ "file": file.map(Path::to_string_lossy), "line": line, "message": message }));
    }

    /// Counts a file that could not be tested, or a fault of the whole command, as a failure.
    pub fn fail(&mut self, file: Option<&Path>, failure: Failure) {
        self.failed += 1;
        self.errors.push(json!({ "file": file.map(Path::to_string_lossy), "message": without_color(&failure.text) }));
        self.has_refused_file |= failure.report() == Status::Refused;
    }

    pub fn finish(self) -> Result<Status, Failure> {
        let Report { passed, failed, .. } = self;
        if self.format == Format::Json {
            let whole = json!({
                "passed": passed, "failed": failed, "skipped": self.left_out, "properties": self.properties,
                "errors": self.errors, "warnings": self.warnings, "coverage": self.coverage.as_ref().map(Coverage::to_json),
            });
            print(&whole.to_string())?;
        } else {
            let mut lines = Vec::from_iter(self.coverage.as_ref().map(Coverage::to_text));
            lines.extend(self.seeds.iter().map(|seed| format!("random inputs from `--seed {seed}`")));
            lines.push(format!("{passed} passed, {failed} failed"));
            print(&lines.join("\n"))?;
        }
        Ok(match failed {
            _ if self.has_refused_file => Status::Refused,
            0 => Status::Success,
            _ => Status::Error,
        })
    }
}

/// Messages have colour when standard error is a terminal, wherever the report goes.
fn without_color(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let first = parts.next().unwrap_or_default();
    parts.fold(first.into(), |plain: String, part| plain + part.split_once('m').map_or(part, |(_, rest)| rest))
}
