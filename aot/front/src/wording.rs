//! Phrases that many messages share.

use crate::Diagnostic;
use crate::diagnostic::Repair;

/// How to mend a fault, in words and perhaps as changes.
pub struct Advice {
    pub text: String,
    pub repairs: Vec<Repair>,
}

impl Advice {
    pub fn with(text: String, repairs: impl IntoIterator<Item = Repair>) -> Advice {
        Advice { text, repairs: repairs.into_iter().collect() }
    }
}

impl From<String> for Advice {
    fn from(text: String) -> Advice {
        Advice::with(text, [])
    }
}

/// `no arguments`, `1 argument`, `2 arguments`.
pub fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// `first` for 0.
pub fn ordinal(position: usize) -> String {
    const WORDS: [&str; 9] = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"];
    let number = position + 1;
    let suffix = match (number % 10, number % 100) {
        (_, 11..=13) | (0 | 4.., _) => "th",
        (1, _) => "st",
        (2, _) => "nd",
        (3, _) => "rd",
    };
    WORDS.get(position).map_or_else(|| format!("{number}{suffix}"), |word| word.to_string())
}

/// `line 4`, `lines 4, 7 and 9`. A long list is cut short.
pub fn lines(numbers: &[u32]) -> String {
    const MOST_LISTED: usize = 8;
    let mut listed: Vec<String> = numbers.iter().take(MOST_LISTED).map(u32::to_string).collect();
    if numbers.len() > MOST_LISTED {
        listed.push(format!("{} more", numbers.len() - MOST_LISTED));
    }
    let last = listed.pop().unwrap_or_default();
    if listed.is_empty() { format!("line {last}") } else { format!("lines {} and {last}", listed.join(", ")) }
}

impl Diagnostic {
    pub(crate) fn advise(self, advice: Option<impl Into<Advice>>) -> Diagnostic {
        match advice.map(Into::into) {
            Some(Advice { text, repairs }) => self.help(text).repaired_by(repairs),
            None => self,
        }
    }

    pub(crate) fn needs_extension(self, extension: &str) -> Diagnostic {
        self.help(format!("to allow this, begin the file with `{{-# LANGUAGE {extension} #-}}`"))
    }
}
