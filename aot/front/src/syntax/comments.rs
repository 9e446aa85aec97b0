//! Documentation comments, and the declarations that they belong to. The parser drops comments, so this reads the tokens again.

use super::lexer::comments;
use super::token::Kind;
use super::{SourceFile, Span, Tokenized};

#[derive(Clone, Copy, PartialEq)]
enum Marker {
    /// `---`, which each further line repeats.
    Dashes,
    /// `-- |`
    Bar,
    /// `-- ^`, or `---` after code on its line.
    Caret,
}

/// A documentation comment, with the lines that continue it.
struct Comment {
    marker: Marker,
    lines: Vec<String>,
    /// Whether a blank line lies between it and the next token.
    is_detached: bool,
    /// Whether a rule of dashes follows it.
    is_underlined: bool,
}

impl Comment {
    /// The first line follows the marker, and the others lose the indentation that they share.
    fn text(&self) -> String {
        let indentation = |line: &String| line.len() - line.trim_start_matches(' ').len();
        let first = usize::from(self.marker != Marker::Dashes);
        let shared = self.lines.iter().skip(first).filter(|line| !line.is_empty()).map(indentation).min().unwrap_or(0);
        // The text after `-- | ` sets the margin, so that a block of code can follow one line.
        let shared = if self.marker == Marker::Bar && shared > 4 && self.lines.get(1).is_some_and(String::is_empty) {
            1
        } else {
            shared
        };
        let lines = self.lines.iter().enumerate();
        let lines =
            lines.map(|(at, line)| if at < first { line.trim_start() } else { line.get(shared..).unwrap_or("") });
        Vec::from_iter(lines).join("\n").trim_matches('\n').into()
    }
}

fn marked(text: &str) -> Option<(Marker, &str)> {
    let text = text.strip_prefix(' ').unwrap_or(text);
    let bar = text.strip_prefix('|').map(|rest| (Marker::Bar, rest));
    bar.or_else(|| text.strip_prefix('^').map(|rest| (Marker::Caret, rest)))
}

fn cleaned(line: &str) -> String {
    line.trim_end().replace('\t', "    ").replace(char::is_control, "")
}

/// Those in a text that has only comments and blanks.
fn comments_in(gap: &str, follows_code: bool) -> Vec<Comment> {
    let mut found: Vec<Comment> = Vec::new();
    let (mut is_open, mut is_after_code, mut end) = (false, follows_code, 0);
    let mut ranges = comments(gap);
    loop {
        let range = ranges.next().unwrap_or(gap.len()..gap.len());
        let line_breaks = gap[end..range.start].matches('\n').count();
        is_after_code &= line_breaks == 0;
        if let (2.., Some(last)) = (line_breaks, found.last_mut()) {
            (last.is_detached, is_open) = (true, false);
        }
        if range.is_empty() {
            return found;
        }
        end = range.end;
        let line = &gap[range];
        let new = |marker, lines| Comment { marker, lines, is_detached: false, is_underlined: false };
        if let Some(block) = line.strip_prefix("{-") {
            let inside = block.strip_suffix("-}").and_then(marked);
            found.extend(inside.map(|(marker, text)| new(marker, text.lines().map(cleaned).collect())));
            is_open = false;
            continue;
        }
        let text = line.trim_start_matches('-');
        let dashes = line.len() - text.len();
        let open = found.last_mut().filter(|_| is_open);
        if dashes > 3 {
            if let Some(last) = open {
                last.is_underlined = true;
            }
            continue;
        }
        let open = open.filter(|last| !last.is_underlined).map(|last| (last.marker, &mut last.lines));
        match (open, marked(text), dashes) {
            (Some((Marker::Dashes, lines)), _, 3) | (Some((Marker::Bar, lines)), None, _) => lines.push(cleaned(text)),
            (Some((Marker::Caret, lines)), None, 2) => lines.push(cleaned(text)),
            (Some((Marker::Bar, lines)), Some((Marker::Bar, text)), _) => lines.push(cleaned(text)),
            (_, Some((marker, text)), _) => {
                found.push(new(marker, vec![cleaned(text)]));
                is_open = true;
            }
            (_, None, 3) => {
                found.push(new(if is_after_code { Marker::Caret } else { Marker::Dashes }, vec![cleaned(text)]));
                is_open = true;
            }
            _ => {}
        }
    }
}

/// The documentation of one file. Each question gives an empty text if there is none.
pub struct Comments {
    file: Tokenized,
}

impl Comments {
    pub fn of(file: &SourceFile) -> Comments {
        Comments { file: Tokenized::of(file) }
    }

    fn word(&self, token: usize) -> &str {
        self.file.text(self.file.tokens[token].span)
    }

    fn follows(&self, token: usize, kinds: &[Kind]) -> bool {
        token > 0 && kinds.contains(&self.file.tokens[token - 1].kind)
    }

    fn gap_before(&self, token: usize) -> Vec<Comment> {
        if token >= self.file.tokens.len() {
            return Vec::new();
        }
        comments_in(self.file.text(self.file.gap_before(token)), token > 0)
    }

    /// A comment that stands apart is no declaration's if it heads the file, or is underlined as the title of a section.
    fn leading(&self, token: usize) -> Option<String> {
        let last = self.gap_before(token).pop().filter(|last| last.marker != Marker::Caret)?;
        (!(last.is_detached && (token == 0 || last.is_underlined))).then(|| last.text())
    }

    fn trailing(&self, next_token: usize) -> Option<String> {
        self.gap_before(next_token).iter().find(|comment| comment.marker == Marker::Caret).map(Comment::text)
    }

    /// The comment before a constructor or a field, which may stand before its separator too.
    fn leading_member(&self, first: usize) -> Option<String> {
        let has_separator = self.follows(first, &[Kind::Equals, Kind::Bar, Kind::Comma, Kind::OpenBrace]);
        self.leading(first).or_else(|| has_separator.then(|| self.leading(first - 1))?)
    }

    pub fn of_module(&self) -> String {
        let has_header = matches!(self.word(0), "module" | "import");
        let comments = self.gap_before(0).into_iter().filter(|comment| has_header || comment.is_detached);
        paragraphs(comments.map(|comment| comment.text()))
    }

    /// For a type or a class.
    pub fn of_type(&self, name: Span) -> String {
        let is_keyword = |&token: &usize| matches!(self.word(token), "data" | "newtype" | "type" | "class");
        let keyword = (0..self.file.token_at(name.start)).rev().find(is_keyword).unwrap_or(0);
        let is_external =
            keyword > 0 && self.word(keyword - 1) == "external" && !self.file.tokens[keyword].starts_line();
        self.leading(keyword - usize::from(is_external)).unwrap_or_default()
    }

    pub fn of_constructor(&self, whole: Span) -> String {
        let (first, next) = (self.file.token_at(whole.start), self.file.token_at(whole.end));
        let before_fields = (first..next).find(|&token| self.file.tokens[token].kind == Kind::OpenBrace);
        let trailing = self.trailing(next).or_else(|| self.trailing(before_fields?));
        let after_bar = || (self.file.tokens[next].kind == Kind::Bar).then(|| self.trailing(next + 1))?;
        paragraphs(self.leading_member(first).into_iter().chain(trailing.or_else(after_bar)))
    }

    /// For a function with no signature, by its name in its first rule.
    pub fn of_rule(&self, name: Span) -> String {
        let first = (0..=self.file.token_at(name.start)).rev().find(|&token| self.file.tokens[token].starts_line());
        self.leading(first.unwrap_or(0)).unwrap_or_default()
    }

    /// Where the signature starts whose names or type hold this place.
    pub fn start_of_signature(&self, inside: Span) -> Span {
        self.file.tokens[self.signature(inside).0].span
    }

    /// The first token of a signature, and its `::`.
    fn signature(&self, inside: Span) -> (usize, usize) {
        let is_colons = |&token: &usize| self.file.tokens[token].kind == Kind::DoubleColon;
        let colons = (0..=self.file.token_at(inside.start)).rev().find(is_colons).unwrap_or(0);
        let mut first = self.name_before(colons);
        while self.follows(first, &[Kind::Comma]) && self.is_listed_name(self.name_before(first - 1)) {
            first = self.name_before(first - 1);
        }
        (first, colons)
    }

    /// The first token of the name, or the operator in parentheses, that would end before this token.
    fn name_before(&self, token: usize) -> usize {
        token.saturating_sub(if self.follows(token, &[Kind::CloseParenthesis]) { 3 } else { 1 })
    }

    /// Whether a name before a comma is one of a signature's, and not the end of the type of the field before.
    fn is_listed_name(&self, first: usize) -> bool {
        let token = &self.file.tokens[first];
        let is_operator = token.kind == Kind::OpenParenthesis && self.file.tokens[first + 1].kind.is_symbolic();
        let starts_item = self.follows(first, &[Kind::Comma, Kind::OpenBrace, Kind::Semicolon, Kind::Where])
            || (token.starts_line() && !self.follows(first, &[Kind::DoubleColon, Kind::RightArrow]));
        (token.kind == Kind::Identifier || is_operator) && starts_item
    }

    /// The place of the `::` after the name of a method or a field.
    pub fn colons_after(&self, name: Span) -> Span {
        let mut rest = self.file.tokens[self.file.token_at(name.start)..].iter();
        rest.find(|token| token.kind == Kind::DoubleColon).map_or(name, |token| token.span)
    }

    /// For a function, a method or a field, by a place at or after its `::`. Comments on its arguments become a list.
    pub fn of_signature(&self, inside: Span) -> String {
        let (first, colons) = self.signature(inside);
        let is_field = self.follows(first, &[Kind::OpenBrace, Kind::Comma]);
        let (mut notes, mut start, mut depth) = (Vec::new(), colons + 1, 0);
        for next in colons + 2..self.file.tokens.len() {
            let token = &self.file.tokens[next];
            depth += i32::from(self.follows(next, &[Kind::OpenParenthesis, Kind::OpenBracket]));
            depth -= i32::from(self.follows(next, &[Kind::CloseParenthesis, Kind::CloseBracket]));
            let is_comma = depth == 0 && token.kind == Kind::Comma;
            if let Some(note) = self.trailing(next).or_else(|| is_comma.then(|| self.trailing(next + 1))?) {
                let ty = self.file.text(self.file.tokens[start].span.to(self.file.tokens[next - 1].span));
                notes.push((Vec::from_iter(ty.split_whitespace()).join(" "), note));
                start = next;
            }
            if start == next && token.kind == Kind::RightArrow || token.kind == Kind::DoubleArrow {
                start = next + 1;
            }
            let is_outdented = !is_field && token.starts_line() && token.column <= self.file.tokens[first].column;
            if is_comma || is_outdented || matches!(token.kind, Kind::CloseBrace | Kind::Semicolon) {
                break;
            }
        }
        let notes = match &notes[..] {
            [(_, note)] if is_field || self.leading(first).is_none() => note.clone(),
            _ => notes.iter().map(|(ty, note)| format!("- `{ty}`: {}\n", note.replace('\n', " "))).collect(),
        };
        paragraphs(self.leading_member(first).into_iter().chain([notes.trim_end().into()]))
    }
}

fn paragraphs(texts: impl Iterator<Item = String>) -> String {
    Vec::from_iter(texts.filter(|text| !text.is_empty())).join("\n\n")
}
