//! Conditional compilation, for `{-# LANGUAGE CPP #-}`.

use super::{Span, lines_with_spans, push_blank};
use crate::{Code, Diagnostic};
use rustc_hash::FxHashMap;

/// The version of PAKCS whose language and libraries Tadka follows.
const PAKCS_VERSION: u64 = 310;

/// What is defined before the first line of each file.
#[derive(Debug)]
pub struct Macros {
    /// A later one replaces an earlier one of the same name.
    pub definitions: Vec<(String, u64)>,
    /// Whether a file needs no pragma to have its conditions obeyed.
    pub is_for_all_files: bool,
}

impl Default for Macros {
    /// Tadka's own.
    fn default() -> Macros {
        let part = |number: &str| number.parse::<u64>().unwrap_or(0);
        let version = 100 * part(env!("CARGO_PKG_VERSION_MAJOR")) + part(env!("CARGO_PKG_VERSION_MINOR"));
        let definitions = vec![("__PAKCS__".into(), PAKCS_VERSION), ("__TADKA__".into(), version)];
        Macros { definitions, is_for_all_files: false }
    }
}

struct Section {
    opening: Span,
    /// Whether the lines of the current branch are kept.
    active: bool,
    /// Whether no later branch can be kept.
    settled: bool,
    after_else: bool,
}

struct Preprocessor<'a> {
    definitions: FxHashMap<&'a str, u64>,
    sections: Vec<Section>,
}

/// The text with its directives and dropped lines blanked, so that the rest keeps its offsets.
pub fn select_lines(text: &str, base: u32, macros: &Macros) -> Result<String, Diagnostic> {
    let definitions = macros.definitions.iter().map(|(name, value)| (name.as_str(), *value)).collect();
    let mut preprocessor = Preprocessor { definitions, sections: Vec::new() };
    let mut kept = String::with_capacity(text.len());
    for (line, span) in lines_with_spans(text, base) {
        let is_directive = match line.trim_start().strip_prefix('#') {
            Some(directive) => {
                preprocessor.obey(directive, span).map_err(|fault| Diagnostic::new(Code::Conditional, span, fault))?
            }
            None => false,
        };
        if is_directive || !preprocessor.is_active() {
            push_blank(&mut kept, line);
        } else {
            kept.push_str(line);
        }
    }
    match preprocessor.sections.last() {
        Some(section) => Err(Diagnostic::new(Code::Conditional, section.opening, "this condition has no `#endif`")),
        None => Ok(kept),
    }
}

/// The word that a text starts with, and the rest. Both are trimmed.
fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim();
    let (word, rest) =
        text.split_at(text.find(|next: char| !next.is_alphanumeric() && next != '_').unwrap_or(text.len()));
    (word, rest.trim_start())
}

fn name(text: &str) -> Result<&str, &'static str> {
    match split_word(text) {
        (word, "") if !word.is_empty() => Ok(word),
        _ => Err("this directive needs exactly one name"),
    }
}

impl<'a> Preprocessor<'a> {
    fn is_active(&self) -> bool {
        self.sections.last().is_none_or(|section| section.active)
    }

    /// Carries out a line that starts with `#`, and says whether it was a directive.
    fn obey(&mut self, line: &'a str, span: Span) -> Result<bool, &'static str> {
        let (directive, rest) = split_word(line.split("--").next().unwrap_or(line));
        match directive {
            "if" | "ifdef" | "ifndef" => {
                let holds = match directive {
                    "if" => self.holds(rest)?,
                    _ => self.definitions.contains_key(name(rest)?) == (directive == "ifdef"),
                };
                let (active, settled) = (holds && self.is_active(), holds || !self.is_active());
                self.sections.push(Section { opening: span, active, settled, after_else: false });
            }
            "elif" | "else" => {
                let holds = directive == "else" || self.holds(rest)?;
                let section = self.sections.last_mut().ok_or("no `#if` comes before this")?;
                if section.after_else {
                    return Err("this condition has had its `#else` already");
                }
                section.active = holds && !section.settled;
                section.settled |= holds;
                section.after_else = directive == "else";
            }
            "endif" => {
                self.sections.pop().ok_or("no `#if` comes before this")?;
            }
            "define" | "undef" if !self.is_active() => {}
            "define" => {
                let (word, value) = split_word(rest);
                let value = value.parse().map_err(|_| "`#define` needs a name and a whole number")?;
                self.definitions.insert(name(word)?, value);
            }
            "undef" => {
                self.definitions.remove(name(rest)?);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn holds(&self, condition: &str) -> Result<bool, &'static str> {
        const FORMS: &str = "a condition must be `defined(NAME)`, `!defined(NAME)` or a comparison like `NAME >= 3`";
        let negated = condition.strip_prefix('!');
        let (word, rest) = split_word(negated.unwrap_or(condition));
        if word == "defined" {
            let inside = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).ok_or(FORMS)?;
            return Ok(self.definitions.contains_key(name(inside)?) == negated.is_none());
        }
        let digits = rest.trim_start_matches(['=', '!', '<', '>']);
        let bound: u64 = digits.trim().parse().ok().filter(|_| negated.is_none() && !word.is_empty()).ok_or(FORMS)?;
        let value = self.definitions.get(word).copied().unwrap_or(0);
        Ok(match &rest[..rest.len() - digits.len()] {
            "==" => value == bound,
            "!=" | "/=" => value != bound,
            "<" => value < bound,
            "<=" => value <= bound,
            ">" => value > bound,
            ">=" => value >= bound,
            _ => return Err(FORMS),
        })
    }
}
