//! A recursive-descent parser. After an error it goes on at the next top-level declaration.
//!
//! # Note [Layout in the parser]
//! No braces or semicolons are inserted. The parser knows the column of the innermost block, and sees a token that
//! starts a line at or left of it as [`Kind::EndOfItem`]. Every rule of the grammar stops there, and the block then
//! starts its next item or ends. A block also ends at any token that its item cannot take, as in `let x = 1 in x`.
//! `where`, `then` and `else` reach one column further, so they may line up with the item that they continue.

mod declarations;
mod expressions;
mod extents;
mod habits;
mod layout;
mod lookalikes;
mod messages;
mod modules;
mod names;
mod patterns;
mod recovery;
mod types;

pub use extents::{Extent, Shape, parse_extents};

use super::ast::{Gaps, Goal, Literal, Module};
use super::lexer;
use super::token::{Kind, Token, TokenValue};
use super::{MOST_ERRORS, NESTING_LIMIT, Span};
use crate::{Code, Diagnostic};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;
use std::ops::Range;

/// The error is in the parser's list.
struct Reported;

type Parsed<T> = Result<T, Reported>;

/// The tree with its errors. What is `deferred` is left out, as [`lexer::lex`] says.
pub fn parse_module(text: &str, base: u32, deferred: &[Range<usize>]) -> Module {
    let mut parser = Parser::new(text, base, deferred);
    let module = parser.module();
    Module { gaps: parser.gaps.take(), errors: parser.into_errors(), ..module }
}

pub fn parse_goal(text: &str, base: u32) -> Result<Goal, Vec<Diagnostic>> {
    run(text, base, |parser| {
        let goal = parser.expression().and_then(|body| Ok(Goal { body, locals: parser.where_clause()? }));
        let (stop, end) = (parser.position, parser.tokens.len() - 1);
        if (goal.is_err() || stop < end)
            && end > 0
            && parser.token().kind != Kind::Invalid
            && let Some(error) = parser.habit(0..end, stop)
        {
            parser.errors = vec![error];
            return Err(Reported);
        }
        goal
    })
}

fn run<'a, T>(text: &'a str, base: u32, rule: impl FnOnce(&mut Parser<'a>) -> Parsed<T>) -> Result<T, Vec<Diagnostic>> {
    let mut parser = Parser::new(text, base, &[]);
    let result = rule(&mut parser).and_then(|tree| parser.end_of_file().map(|()| tree));
    let errors = parser.into_errors();
    result.ok().filter(|_| errors.is_empty()).ok_or(errors)
}

struct Parser<'a> {
    text: &'a str,
    base: u32,
    tokens: Vec<Token>,
    literals: Vec<Literal>,
    errors: Vec<Diagnostic>,
    /// The index of the next token. It never passes the end of the file.
    position: usize,
    /// The column of the innermost block, or 0 inside braces.
    indent: u32,
    /// The index of the first token of the current item, which stands in the block's column without ending the item.
    item_start: usize,
    depth: u32,
    /// The outermost block that ended at the latest token at which any did.
    closed: Option<layout::ClosedBlock>,
    lookalikes: Vec<Diagnostic>,
    /// The operators that have a signature in the text, once that has been asked.
    signed_operators: OnceCell<FxHashSet<&'a str>>,
    /// Only if they are wanted.
    extents: Option<Vec<Extent>>,
    gaps: Option<Box<Gaps>>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, base: u32, deferred: &[Range<usize>]) -> Parser<'a> {
        let lexer::Lexed { tokens, literals, errors } = lexer::lex(text, base, deferred);
        Parser {
            text,
            base,
            tokens,
            literals,
            errors,
            position: 0,
            indent: 0,
            item_start: 0,
            depth: 0,
            closed: None,
            lookalikes: Vec::new(),
            signed_operators: OnceCell::new(),
            extents: None,
            gaps: None,
        }
    }

    fn into_errors(mut self) -> Vec<Diagnostic> {
        self.errors.sort_by_key(|error| error.span().start);
        self.errors.truncate(MOST_ERRORS);
        self.errors
    }

    fn end_of_file(&mut self) -> Parsed<()> {
        if self.token().kind == Kind::EndOfFile { Ok(()) } else { Err(self.left_over()) }
    }

    /// The next token, whatever the layout.
    fn token(&self) -> &Token {
        &self.tokens[self.position]
    }

    fn peek(&self) -> Kind {
        self.peek_at(0)
    }

    fn peek_at(&self, distance: usize) -> Kind {
        match self.tokens.get(self.position + distance) {
            Some(token) if token.reach > self.indent => token.kind,
            Some(token) if self.position + distance == self.item_start => token.kind,
            _ => Kind::EndOfItem,
        }
    }

    fn advance(&mut self) -> Span {
        let span = self.token().span;
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        span
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek() == kind;
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, kind: Kind, description: &str) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(description)) }
    }

    /// The span from an earlier one to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position.saturating_sub(1)].span)
    }

    fn source(&self, span: Span) -> &'a str {
        &self.text[(span.start - self.base) as usize..(span.end - self.base) as usize]
    }

    fn next_literal(&self) -> Option<&Literal> {
        match self.token().value {
            TokenValue::Literal(index) if self.peek() == Kind::Literal => Some(&self.literals[index as usize]),
            _ => None,
        }
    }

    fn literal(&mut self) -> Parsed<Literal> {
        let literal = self.next_literal().cloned().ok_or_else(|| self.expected("a literal"))?;
        self.advance();
        Ok(literal)
    }

    /// Counts one more level of the tree. Whoever recovers from an error resets the count.
    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth <= NESTING_LIMIT {
            return Ok(());
        }
        let message = format!("this is nested more than {NESTING_LIMIT} levels deep");
        Err(self.report(
            Diagnostic::new(Code::Limit, self.token().span, message)
                .help("move inner parts to definitions of their own"),
        ))
    }

    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.descend()?;
        let result = rule(self)?;
        self.depth -= 1;
        Ok(result)
    }

    /// One or more items with a separator between them.
    fn separated<T>(&mut self, separator: Kind, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Takes the opening bracket that comes next, any number of items between commas, and the closing bracket.
    fn bracketed<T>(&mut self, closer: Kind, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let (opener, indent) = (self.advance(), self.indent);
        if closer == Kind::CloseBrace {
            self.indent = 0;
        }
        let items = if self.peek() == closer { Vec::new() } else { self.separated(Kind::Comma, item)? };
        self.close(closer, opener)?;
        self.indent = indent;
        Ok(items)
    }

    fn close(&mut self, closer: Kind, opener: Span) -> Parsed<()> {
        if self.eat(closer) { Ok(()) } else { Err(self.unclosed(closer, opener)) }
    }
}
