//! The spaces between the words of a line.

use super::groups::{Group, Groups};
use super::lines::Word;
use crate::syntax::symbol::is_operator_byte;
use crate::syntax::token::Kind;
use std::ops::Range;

pub struct Spacing<'a> {
    words: &'a [Word<'a>],
    /// How many spaces come before each word, unless it starts a line.
    pub before: Vec<usize>,
}

impl<'a> Spacing<'a> {
    pub fn new(words: &'a [Word<'a>], groups: &Groups) -> Spacing<'a> {
        let mut before = vec![0; words.len()];
        let (mut is_quoted, mut is_after_operand) = (false, false);
        for (index, pair) in words.windows(2).enumerate() {
            let (left, right) = (&pair[0], &pair[1]);
            is_quoted ^= left.kind == Kind::Backquote;
            let is_prefix = matches!(left.kind, Kind::Backslash | Kind::Tilde | Kind::At)
                || (left.kind == Kind::Minus && !is_after_operand);
            let has_space = match (left.kind, right.kind) {
                _ if !left.comments.is_empty() || would_join(left.text, right.text) => true,
                (opener, closer) if opener.is_opener() && closer.is_closer() => false,
                (_, Kind::Comma | Kind::Semicolon | Kind::At) => false,
                (Kind::OpenBrace, _) | (_, Kind::CloseBrace) => true,
                (opener, _) if opener.is_opener() => is_padded(words, groups.owner(index)),
                (_, closer) if closer.is_closer() => is_padded(words, groups.owner(index + 1)),
                _ => !is_prefix && !is_quoted,
            };
            before[index + 1] = has_space.into();
            is_after_operand = left.kind.is_closer()
                || matches!(left.kind, Kind::Identifier | Kind::QualifiedIdentifier | Kind::Literal | Kind::Underscore);
        }
        Spacing { words, before }
    }

    /// That of some words of one line, without the comments after the last.
    pub fn width(&self, range: Range<usize>) -> usize {
        let between = (range.start + 1..range.end).map(|word| {
            let comments = self.words[word - 1].comments.iter().map(|comment| 1 + comment.chars().count());
            self.before[word] + comments.sum::<usize>()
        });
        between.sum::<usize>() + self.words[range].iter().map(|word| word.text.chars().count()).sum::<usize>()
    }
}

/// Brackets that stand in one column with their commas, or with each other, have spaces inside.
fn is_padded(words: &[Word<'_>], brackets: &Group) -> bool {
    let closer = brackets.words.end - 1;
    brackets.is_stacked || words[closer].line.start == closer
}

/// Whether two tokens would be read as one.
fn would_join(left: &str, right: &str) -> bool {
    left.bytes().last().is_some_and(is_operator_byte) && right.bytes().next().is_some_and(is_operator_byte)
}
