//! The text form of MIL, which `tadka dump --stage mil` prints and `tadka run X.mil` reads.
//!
//! Its tokens, marks and data declarations are those of Core. `docs/mil.md` has the grammar.

mod parse;
mod print;

pub use parse::parse;
