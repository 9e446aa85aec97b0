//! Where blocks and their like begin and end. The formatter needs that, and the tree does not keep it.

use super::{Parser, run};
use crate::Diagnostic;
use crate::syntax::token::Token;
use std::ops::Range;

/// Of two extents with the same tokens, the one with the earlier shape holds the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    /// The items of a block that has no braces.
    Block,
    /// A declaration, an alternative or a statement.
    Item,
    /// An expression or a statement that starts with `\`, `let`, `if`, `case`, `fcase` or `do`.
    Keyword,
    /// The parser records none of these, since the tokens show them.
    Brackets,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Extent {
    pub shape: Shape,
    pub tokens: Range<usize>,
}

/// The tokens of a module, and its extents in the order in which they end.
pub fn parse_extents(text: &str, base: u32) -> Result<(Vec<Token>, Vec<Extent>), Vec<Diagnostic>> {
    run(text, base, |parser| {
        parser.extents = Some(Vec::new());
        parser.module();
        Ok((parser.tokens.clone(), parser.extents.take().unwrap_or_default()))
    })
}

impl Parser<'_> {
    /// Records that something has ended which began at this token.
    pub(super) fn note_extent(&mut self, shape: Shape, start: usize) {
        if let Some(extents) = &mut self.extents {
            extents.push(Extent { shape, tokens: start..self.position });
        }
    }
}
