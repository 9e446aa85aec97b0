//! From text to tokens.

use super::ast::Literal;
use super::literals::{self, Scanned};
use super::symbol::{Interner, is_operator_byte};
use super::token::{Kind, Token, TokenValue};
use super::{MOST_ERRORS, Span};
use crate::{Code, Diagnostic};
use std::ops::Range;

/// Stands in the text for the `>` of a literate file, and takes up no column. Decoding leaves no other in the text.
pub const ZERO_WIDTH: u8 = b'\r';

const TAB_WIDTH: u32 = 8;

pub struct Lexed {
    /// The last is [`Kind::EndOfFile`].
    pub tokens: Vec<Token>,
    pub literals: Vec<Literal>,
    pub errors: Vec<Diagnostic>,
}

/// Splits a text whose first byte has the offset `base`. The gaps are left out: whole lines, in order, each gap from a
/// token on.
pub fn lex(text: &str, base: u32, gaps: &[Range<usize>]) -> Lexed {
    let mut lexer = Lexer::new(text, base);
    lexer.output.tokens.reserve(text.len() / 4 + 1);
    lexer.run(gaps);
    lexer.output
}

/// The name after `module`, if a text starts so. The rest is not read.
pub fn name_in_header(text: &str) -> Option<&str> {
    let mut lexer = Lexer::new(text, 0);
    let mut next = || {
        lexer.skip_blanks();
        let start = lexer.position;
        (start < text.len()).then(|| (lexer.token().0, &text[start..lexer.position]))
    };
    match (next()?, next()?) {
        ((Kind::Module, _), (Kind::Identifier | Kind::QualifiedIdentifier, name)) => Some(name),
        _ => None,
    }
}

struct Lexer<'a> {
    text: &'a str,
    base: u32,
    position: usize,
    /// A position on the current line, whose column is `column`.
    measured: usize,
    column: u32,
    /// Whether the current line has had no token yet.
    fresh_line: bool,
    interner: Interner,
    output: Lexed,
}

impl<'a> Lexer<'a> {
    fn new(text: &'a str, base: u32) -> Lexer<'a> {
        let output = Lexed { tokens: Vec::new(), literals: Vec::new(), errors: Vec::new() };
        Lexer { text, base, position: 0, measured: 0, column: 1, fresh_line: true, interner: Interner::open(), output }
    }

    fn run(&mut self, mut gaps: &[Range<usize>]) {
        let mut previous = Kind::EndOfFile;
        loop {
            self.skip_blanks();
            let start = self.position;
            if start == self.text.len() || self.output.errors.len() > MOST_ERRORS {
                break;
            }
            if let Some(gap) = gaps.first().filter(|gap| gap.start == start) {
                self.position = gap.end;
                self.measured = gap.end;
                gaps = &gaps[1..];
                continue;
            }
            let starts_line = std::mem::take(&mut self.fresh_line);
            let column = if starts_line || previous.opens_block() { self.measure_column() } else { 0 };
            let (kind, value) = self.token();
            let reach = match kind {
                _ if !starts_line => u32::MAX,
                Kind::Where | Kind::Then | Kind::Else => column + 1,
                _ => column,
            };
            self.output.tokens.push(Token { kind, span: self.span(start, self.position), column, reach, value });
            previous = kind;
        }
        let end = self.output.tokens.last().map_or(self.base, |last| last.span.end);
        let span = Span { start: end, end };
        self.output.tokens.push(Token { kind: Kind::EndOfFile, span, column: 0, reach: 0, value: TokenValue::None });
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span { start: self.base + start as u32, end: self.base + end as u32 }
    }

    /// The byte at a position, or 0 past the end.
    fn byte(&self, position: usize) -> u8 {
        self.text.as_bytes().get(position).copied().unwrap_or(0)
    }

    fn character(&self, position: usize) -> char {
        self.text[position..].chars().next().unwrap_or('\0')
    }

    fn measure_column(&mut self) -> u32 {
        for &byte in &self.text.as_bytes()[self.measured..self.position] {
            self.column = match byte {
                b'\n' => 1,
                b'\t' => ((self.column - 1) / TAB_WIDTH * TAB_WIDTH + 1 + TAB_WIDTH).min(i32::MAX as u32),
                ZERO_WIDTH | 0x80..=0xbf => self.column,
                _ => self.column + 1,
            };
        }
        self.measured = self.position;
        self.column
    }

    fn skip_blanks(&mut self) {
        loop {
            match self.byte(self.position) {
                b' ' | b'\t' | ZERO_WIDTH | 0x0b | 0x0c => self.position += 1,
                b'\n' => {
                    self.position += 1;
                    self.measured = self.position;
                    self.column = 1;
                    self.fresh_line = true;
                }
                b'-' if self.byte(self.position + 1) == b'-' => {
                    let rest = &self.text[self.position..];
                    self.position += rest.find('\n').unwrap_or(rest.len());
                }
                b'{' if self.byte(self.position + 1) == b'-' => self.skip_block_comment(),
                0x80.. if self.character(self.position).is_whitespace() => {
                    self.position += self.character(self.position).len_utf8();
                }
                _ => return,
            }
        }
    }

    fn skip_block_comment(&mut self) {
        let start = self.position;
        let length = block_comment_length(&self.text[start..]);
        self.position = length.map_or(self.text.len(), |length| start + length);
        self.fresh_line |= self.text[start..self.position].contains('\n');
        if length.is_none() {
            let span = self.span(start, start + 2);
            let error =
                Diagnostic::new(Code::Syntax, span, "this comment is never closed").label("no `-}` matches this");
            self.output.errors.push(error.note("comments nest, so each `{-` inside needs a `-}` of its own"));
            let value = TokenValue::None;
            self.output.tokens.push(Token { kind: Kind::Invalid, span, column: 0, reach: u32::MAX, value });
        }
    }

    fn token(&mut self) -> (Kind, TokenValue) {
        let rest = &self.text[self.position..];
        let kind = match self.byte(self.position) {
            b'a'..=b'z' | b'A'..=b'Z' => return self.name(),
            b'(' => Kind::OpenParenthesis,
            b')' => Kind::CloseParenthesis,
            b'[' => Kind::OpenBracket,
            b']' => Kind::CloseBracket,
            b'{' => Kind::OpenBrace,
            b'}' => Kind::CloseBrace,
            b',' => Kind::Comma,
            b';' => Kind::Semicolon,
            b'`' => Kind::Backquote,
            b'_' => Kind::Underscore,
            b'0'..=b'9' => return self.literal(literals::number(rest)),
            b'"' => return self.literal(literals::string(rest)),
            b'\'' => return self.literal(literals::character(rest)),
            byte if is_operator_byte(byte) => return self.operator(),
            _ if self.character(self.position).is_alphabetic() => return self.name(),
            _ => return self.stray_character(),
        };
        self.position += 1;
        (kind, TokenValue::None)
    }

    fn word_end(&self, mut position: usize) -> usize {
        loop {
            match self.byte(position) {
                b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'\'' => position += 1,
                0x80.. => match self.character(position) {
                    accent @ '\u{300}'..='\u{36f}' => position += accent.len_utf8(),
                    letter if letter.is_alphanumeric() => position += letter.len_utf8(),
                    _ => return position,
                },
                _ => return position,
            }
        }
    }

    fn operator_end(&self, position: usize) -> usize {
        position + self.text.as_bytes()[position..].iter().take_while(|&&byte| is_operator_byte(byte)).count()
    }

    /// Ends the token at `end`, with the name that starts at `start`.
    fn named(&mut self, kind: Kind, start: usize, end: usize) -> (Kind, TokenValue) {
        self.position = end;
        (kind, TokenValue::Symbol(self.interner.intern(&self.text[start..end])))
    }

    fn name(&mut self) -> (Kind, TokenValue) {
        let bytes = self.text.as_bytes();
        let (mut kind, mut start, mut end) = (Kind::Identifier, self.position, self.word_end(self.position));
        if let Some(keyword) = Kind::keyword(&bytes[start..end]) {
            self.position = end;
            return (keyword, TokenValue::None);
        }
        while self.byte(end) == b'.' {
            let next = end + 1;
            if self.character(next).is_alphabetic() && Kind::keyword(&bytes[next..self.word_end(next)]).is_none() {
                kind = Kind::QualifiedIdentifier;
                start = next;
                end = self.word_end(next);
            } else if self.is_qualified_operator(start, next) {
                return self.named(Kind::QualifiedOperator, next, self.operator_end(next));
            } else {
                break;
            }
        }
        self.named(kind, start, end)
    }

    /// Whether the operator after `word.` takes the word as its qualifier. In `[x..y]` and `[A..]` it does not.
    fn is_qualified_operator(&self, word: usize, start: usize) -> bool {
        let end = self.operator_end(start);
        match &self.text.as_bytes()[start..end] {
            [] => false,
            [b'.', ..] if self.character(word).is_lowercase() => false,
            b"." => !self.character(end).is_alphanumeric() && self.byte(end) != b']',
            operator => Kind::reserved_operator(operator).is_none(),
        }
    }

    fn operator(&mut self) -> (Kind, TokenValue) {
        let (start, end) = (self.position, self.operator_end(self.position));
        let operator = &self.text.as_bytes()[start..end];
        if let Some(reserved) = Kind::reserved_operator(operator) {
            self.position = end;
            return (reserved, TokenValue::None);
        }
        let kind = match operator {
            b"-" => Kind::Minus,
            b":" => Kind::Colon,
            _ => Kind::Operator,
        };
        self.named(kind, start, end)
    }

    fn literal(&mut self, scanned: Scanned) -> (Kind, TokenValue) {
        let start = self.position;
        self.position += scanned.length;
        match scanned.result {
            Ok(literal) => {
                self.output.literals.push(literal);
                (Kind::Literal, TokenValue::Literal(self.output.literals.len() as u32 - 1))
            }
            Err(fault) => {
                let span = self.span(start + fault.range.start, start + fault.range.end);
                self.output.errors.push(Diagnostic::new(Code::Syntax, span, fault.message).help(fault.help));
                (Kind::Invalid, TokenValue::None)
            }
        }
    }

    fn stray_character(&mut self) -> (Kind, TokenValue) {
        let (start, character) = (self.position, self.character(self.position));
        self.position += character.len_utf8();
        let message = format!("the character U+{:04X} cannot stand outside a string or a comment", character as u32);
        let error = Diagnostic::new(Code::Syntax, self.span(start, self.position), message);
        let plain = match character {
            '“' | '”' | '„' => "\"",
            '‘' | '’' | '´' => "'",
            '–' | '−' => "-",
            '—' => "--",
            '→' => "->",
            '←' => "<-",
            '⇒' => "=>",
            '∷' => "::",
            '…' => "..",
            '≤' => "<=",
            '≥' => ">=",
            '≠' => "/=",
            '×' => "*",
            '∘' => ".",
            _ => "",
        };
        let cured =
            |error: Diagnostic| error.help(format!("write `{plain}`")).caused_by(format!("in place of {plain}"));
        self.output.errors.push(if plain.is_empty() { error } else { cured(error) });
        (Kind::Invalid, TokenValue::None)
    }
}

/// Where the comments lie in the text between two tokens. None ends in a blank, and one that is never closed takes the rest.
pub fn comments(gap: &str) -> impl Iterator<Item = Range<usize>> {
    let mut position = 0;
    std::iter::from_fn(move || {
        let start = position + gap[position..].find(['-', '{'])?;
        let rest = &gap[start..];
        let length = if rest.starts_with('{') { block_comment_length(rest) } else { rest.find('\n') };
        position = start + rest[..length.unwrap_or(rest.len())].trim_end().len();
        Some(start..position)
    })
}

/// The length of the comment that a text starts with, if it is closed.
pub fn block_comment_length(text: &str) -> Option<usize> {
    let (mut position, mut depth) = (0, 0);
    loop {
        match text.as_bytes().get(position..position + 2)? {
            b"{-" => (position, depth) = (position + 2, depth + 1),
            b"-}" if depth == 1 => return Some(position + 2),
            b"-}" => (position, depth) = (position + 2, depth - 1),
            _ => position += 1,
        }
    }
}
