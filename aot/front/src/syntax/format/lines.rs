//! A file as lines of code, comments and other text.

use crate::syntax::SourceFile;
use crate::syntax::lexer::{ZERO_WIDTH, comments};
use crate::syntax::token::{Kind, Token};
use std::ops::Range;

/// A token with the comments that follow it on its line.
pub struct Word<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub comments: Vec<&'a str>,
    /// The words of its line.
    pub line: Range<usize>,
    /// Whether an empty line, prose or a directive lies between it and the word before.
    pub is_after_gap: bool,
}

pub struct Line<'a> {
    pub content: Content<'a>,
    /// As the author wrote it, without the line break. It is empty for the rest of a line that has been divided.
    pub source: &'a str,
    /// Whether it starts with the `>` of a literate file.
    pub is_tracked: bool,
    /// The column in which its last comment was written.
    pub comment_column: Option<usize>,
}

pub enum Content<'a> {
    Empty,
    Code(Range<usize>),
    Comment(&'a str),
    /// Prose, a directive, or a line that a condition leaves out.
    Other,
}

impl<'a> Line<'a> {
    pub fn comment(&self) -> Option<&'a str> {
        if let Content::Comment(text) = self.content { Some(text) } else { None }
    }
}

/// A token, or with no kind a comment.
struct Piece {
    kind: Option<Kind>,
    bytes: Range<usize>,
}

fn pieces(code: &str, base: u32, tokens: &[Token]) -> Vec<Piece> {
    let (mut pieces, mut position) = (Vec::new(), 0);
    for token in tokens {
        let bytes = (token.span.start - base) as usize..(token.span.end - base) as usize;
        let gap_end = if token.kind == Kind::EndOfFile { code.len() } else { bytes.start };
        let in_gap = comments(&code[position..gap_end]);
        pieces.extend(in_gap.map(|bytes| Piece { kind: None, bytes: position + bytes.start..position + bytes.end }));
        position = bytes.end;
        pieces.extend((token.kind != Kind::EndOfFile).then_some(Piece { kind: Some(token.kind), bytes }));
    }
    pieces
}

/// `code` is the file's text with all that is not code blanked.
///
/// The column of a block must not depend on a comment. So a line is divided after a comment that starts it or has several lines.
pub fn split<'a>(
    file: &'a SourceFile,
    code: &str,
    tokens: &[Token],
    is_literate: bool,
) -> (Vec<Word<'a>>, Vec<Line<'a>>) {
    let text = file.text();
    let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |length| from + length);
    let mut pieces = pieces(code, file.start(), tokens).into_iter().peekable();
    let (mut words, mut lines) = (Vec::<Word<'_>>::new(), Vec::<Line<'_>>::new());
    let (mut start, mut is_after_gap) = (0, false);
    while start < text.len() {
        let (first, mut end, mut is_open) = (lines.len(), line_end(start), false);
        let is_tracked = code.as_bytes()[start] == ZERO_WIDTH;
        let line = |content| Line { content, source: "", is_tracked, comment_column: None };
        while let Some(Piece { kind, bytes }) = pieces.next_if(|piece| piece.bytes.start < end) {
            let written = &text[bytes.clone()];
            if bytes.end > end {
                end = line_end(bytes.end);
            }
            match (kind, words.last_mut().filter(|_| is_open)) {
                (Some(kind), _) => {
                    if !std::mem::replace(&mut is_open, true) {
                        lines.push(line(Content::Code(words.len()..words.len())));
                    }
                    let is_after_gap = std::mem::take(&mut is_after_gap);
                    words.push(Word { kind, text: written, comments: Vec::new(), line: 0..0, is_after_gap });
                }
                (None, Some(word)) => {
                    word.comments.push(written);
                    is_open = !written.contains('\n');
                }
                (None, None) => lines.push(line(Content::Comment(written))),
            }
            if let Some(line) = lines.last_mut() {
                line.comment_column = kind.is_none().then(|| bytes.start - start - usize::from(is_tracked));
                if let Content::Code(range) = &mut line.content {
                    range.end = words.len();
                }
            }
        }
        if lines.len() == first {
            let is_empty = !is_literate && text[start..end].trim().is_empty();
            lines.push(line(if is_empty { Content::Empty } else { Content::Other }));
            is_after_gap = true;
        }
        lines[first].source = &text[start..end];
        start = end + 1;
    }
    keep_empty_lines_of_other_text(&mut lines);
    for line in &lines {
        if let Content::Code(range) = &line.content {
            words[range.clone()].iter_mut().for_each(|word| word.line = range.clone());
        }
    }
    (words, lines)
}

fn keep_empty_lines_of_other_text(lines: &mut [Line<'_>]) {
    let filled = Vec::from_iter((0..lines.len()).filter(|&index| !matches!(lines[index].content, Content::Empty)));
    for pair in filled.windows(2) {
        if pair.iter().all(|&index| matches!(lines[index].content, Content::Other)) {
            lines[pair[0]..pair[1]].iter_mut().for_each(|line| line.content = Content::Other);
        }
    }
}
