//! Keeping the layout when names change their lengths.
//!
//! In `f = do a` the column of the block depends on the length of `f`, so the further lines of the block must move with it.

use crate::syntax::{Kind, Span, Tokenized};

/// The changes of indentation that must go with some changes of names, which are in the order of the text.
pub fn realign(tokenized: &Tokenized, renamed: &[(Span, String)]) -> Vec<(Span, String)> {
    let width = |text: &str| text.chars().count() as isize;
    let (mut renamed, mut changes) = (renamed.iter().peekable(), Vec::new());
    // Those that start inside a line, each with its column and how far it moves.
    let mut blocks: Vec<(u32, isize)> = Vec::new();
    let mut shift = 0;
    for (at, token) in tokenized.tokens.iter().enumerate() {
        while let Some((span, new)) = renamed.next_if(|(span, _)| span.end <= token.span.start) {
            shift += width(new) - width(tokenized.text(*span));
        }
        if token.starts_line() {
            while blocks.pop_if(|&mut (column, _)| column > token.column).is_some() {}
            shift = blocks.last().map_or(0, |&(_, shift)| shift);
            changes.extend(moved(tokenized, tokenized.gap_before(at), shift));
        } else if token.column > 0 && token.kind != Kind::OpenBrace {
            blocks.push((token.column, shift));
        }
    }
    changes
}

/// Adds spaces to the end of a gap, or takes them away if it has that many.
fn moved(tokenized: &Tokenized, gap: Span, shift: isize) -> Option<(Span, String)> {
    let (text, count) = (tokenized.text(gap), shift.unsigned_abs());
    let last = |length: usize| Span { start: gap.end - length as u32, end: gap.end };
    match shift {
        0 => None,
        ..0 => text.ends_with(&" ".repeat(count)).then(|| (last(count), String::new())),
        _ => {
            text.ends_with([' ', '\t']).then(|| (last(1), format!("{}{}", tokenized.text(last(1)), " ".repeat(count))))
        }
    }
}
