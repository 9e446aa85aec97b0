//! What the process of a test has recorded. `Test.Prop.Journal` writes it.

use std::path::Path;

#[derive(Default)]
pub struct Journal {
    /// How many small tests have passed.
    pub tests: u32,
    /// Those in words, if all did.
    pub summary: Option<String>,
    /// Each label after the number of its tests.
    pub labels: Vec<(u32, String)>,
    /// Whether there are further inputs.
    pub has_more: bool,
    /// The number of the latest random input.
    pub input: Option<u32>,
    /// How many random tests have passed, if one did in this process.
    pub random_tests: Option<u32>,
    pub is_refuted: bool,
    /// Those of the latest test.
    pub arguments: Vec<String>,
    pub reasons: Vec<String>,
    /// The positions of the branches that were taken.
    pub reached: Vec<usize>,
}

impl Journal {
    /// A process that was stopped may have left half a line.
    pub fn read(path: &Path) -> std::io::Result<Journal> {
        let (mut journal, bytes) = (Journal::default(), std::fs::read(path)?);
        for line in bytes.split(|&byte| byte == b'\n') {
            if let Ok((key, text)) = serde_json::from_slice::<(String, String)>(line) {
                journal.add(&key, text);
            }
        }
        Ok(journal)
    }

    fn add(&mut self, key: &str, text: String) {
        if matches!(key, "input" | "refuted") {
            self.arguments.clear();
            self.reasons.clear();
        }
        match key {
            "tests" => self.tests = text.parse().unwrap_or_default(),
            "summary" => self.summary = Some(text),
            "label" => {
                let (count, label) = text.split_once(' ').unwrap_or_default();
                self.labels.push((count.parse().unwrap_or_default(), label.into()));
            }
            "more" => self.has_more = true,
            "input" => self.input = text.parse().ok(),
            "random" => self.random_tests = text.parse().ok(),
            "refuted" => self.is_refuted = true,
            "argument" => self.arguments.push(text),
            "reason" => self.reasons.push(text),
            "reached" => self.reached.extend(text.trim_start_matches('#').parse::<usize>()),
            _ => {}
        }
    }
}
