//! The text form of Core, which `tadka dump` prints and the tests parse.
//!
//! A binder is marked `x!` if it is evaluated and `x#` if it is a raw float. A name that is no identifier stands in
//! backquotes. Places are left out. `docs/optimizer.md` has the grammar. The public items are what
//! the text form of MIL has in common with this one.

mod lex;
mod parse;
mod print;
mod reader;

pub use lex::Token;
pub use print::{Names, literal, mark, returns, write_types};
pub use reader::{Parsed, Reader};

/// A fault in the text of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    pub line: usize,
    pub message: String,
}

impl std::fmt::Display for ParseError {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for ParseError {}

const KEYWORDS: [&str; 26] = [
    "apply",
    "as",
    "cached",
    "case",
    "choice",
    "data",
    "dictionary",
    "entry",
    "fail",
    "fcase",
    "fields",
    "force",
    "free",
    "in",
    "instance",
    "join",
    "jump",
    "let",
    "letrec",
    "of",
    "or",
    "overloaded",
    "partial",
    "receive",
    "selector",
    "_",
];

fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

fn continues_name(character: char) -> bool {
    character.is_alphanumeric() || "_'.$".contains(character)
}
