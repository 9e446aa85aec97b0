//! From the bytes of a file to its syntax tree.

pub mod ast;
mod source_map;
mod symbol;

pub use source_map::{SourceFile, SourceMap, Span};
pub use symbol::Symbol;

use crate::{Diagnostic, Source};

/// The deepest that expressions, patterns, types and blocks may nest.
pub const NESTING_LIMIT: u32 = 1000;

/// Decodes and parses a file, and adds it to the map. On failure there is at least one error.
pub fn parse_module(_sources: &mut SourceMap, _file: Source) -> Result<ast::Module, Vec<Diagnostic>> {
    Err(vec![Diagnostic::plain("this build cannot parse Curry")])
}

/// Parses a file of the base library, without copying it.
pub fn parse_built_in(
    _sources: &mut SourceMap,
    _path: &str,
    _text: &'static str,
) -> Result<ast::Module, Vec<Diagnostic>> {
    Err(vec![Diagnostic::plain("this build cannot parse Curry")])
}

/// Parses an expression with an optional `where`.
pub fn parse_goal(_sources: &mut SourceMap, _text: &str) -> Result<ast::Goal, Vec<Diagnostic>> {
    Err(vec![Diagnostic::plain("this build cannot parse Curry")])
}
