//! A file as tokens and comments, for what the syntax tree does not hold. It serves for text with errors too.

use super::lexer::{comments, lex};
use super::token::{Kind, Token};
use super::{SourceFile, Span, code_and_pragmas};
use std::ops::Range;

pub struct Tokenized {
    /// The file's text with all that is not code blanked.
    code: String,
    base: u32,
    /// The last is [`Kind::EndOfFile`].
    pub tokens: Vec<Token>,
}

impl Tokenized {
    pub fn of(file: &SourceFile) -> Tokenized {
        let code = code_and_pragmas(file).map(|(code, _)| code.into_owned()).unwrap_or_default();
        Tokenized { tokens: lex(&code, file.start(), &[]).tokens, base: file.start(), code }
    }

    pub fn text(&self, span: Span) -> &str {
        self.code.get((span.start - self.base) as usize..(span.end - self.base) as usize).unwrap_or("")
    }

    /// The first token that starts at an offset or later, or else the last.
    pub fn token_at(&self, offset: u32) -> usize {
        self.tokens.partition_point(|token| token.span.start < offset).min(self.tokens.len() - 1)
    }

    /// The blanks and comments before a token.
    pub fn gap_before(&self, token: usize) -> Span {
        let start = token.checked_sub(1).map_or(self.base, |previous| self.tokens[previous].span.end);
        let is_last = self.tokens[token].kind == Kind::EndOfFile;
        Span { start, end: if is_last { self.base + self.code.len() as u32 } else { self.tokens[token].span.start } }
    }

    /// Whether a cursor is in code, and not in a comment or a literal.
    pub fn is_in_code(&self, offset: u32) -> bool {
        let next = self.token_at(offset);
        let gap = self.gap_before(next);
        let Some(at) = offset.checked_sub(gap.start).filter(|&at| at > 0).map(|at| at as usize) else {
            return next == 0 || !matches!(self.tokens[next - 1].kind, Kind::Literal | Kind::Invalid);
        };
        let text = self.text(gap);
        let holds = |comment: Range<usize>| match text[comment.start..].starts_with("--") {
            true => comment.start < at && text.get(comment.start..at).is_some_and(|before| !before.contains('\n')),
            false => comment.start < at && at < comment.end,
        };
        !comments(text).any(holds)
    }

    /// The tokens of the top-level item that a token is a part of.
    pub fn item_around(&self, token: usize) -> Range<usize> {
        let margin =
            self.tokens.iter().filter(|token| token.starts_line() && token.column > 0).map(|token| token.column).min();
        let starts_item = |&at: &usize| Some(self.tokens[at].reach) == margin && !self.tokens[at].kind.is_closer();
        let last = self.tokens.len() - 1;
        (0..=token).rev().find(starts_item).unwrap_or(0)..(token + 1..last).find(starts_item).unwrap_or(last)
    }

    /// Whether a token starts a declaration, an alternative or a statement, and does not go on from the line before.
    pub fn starts_block_item(&self, token: usize) -> bool {
        let column = self.tokens[token].column;
        let outer = (0..=token).rev().filter(|&at| (1..=column).contains(&self.tokens[at].column));
        let mut aligned = outer.take_while(|&at| self.tokens[at].column == column);
        column > 0 && aligned.any(|at| at == 0 || self.tokens[at - 1].kind.opens_block())
    }
}
