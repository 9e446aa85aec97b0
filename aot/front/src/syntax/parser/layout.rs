//! Blocks, with braces or by indentation. See Note [Layout in the parser].

use super::{Parsed, Parser, Reported, Shape};
use crate::syntax::ast::Module;
use crate::syntax::token::Kind;
use crate::syntax::{MOST_ERRORS, Span};

/// A block that ended, kept to explain an error at the token that ended it.
#[derive(Clone, Copy)]
pub struct ClosedBlock {
    pub position: usize,
    pub column: u32,
    pub first_token: Span,
}

impl Parser<'_> {
    /// The items of the block after `where`, `let`, `do` or `of`.
    pub(super) fn block<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        let mut push = |parser: &mut Self| item(parser).map(|parsed| items.push(parsed));
        if self.token().kind == Kind::OpenBrace {
            self.braced_block(&mut push)?;
        } else {
            self.indented_block(&mut push)?;
        }
        Ok(items)
    }

    fn item(&mut self, item: &mut dyn FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let start = self.position;
        item(self).map(|()| self.note_extent(Shape::Item, start))
    }

    fn braced_block(&mut self, item: &mut dyn FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let (opener, outer) = (self.advance(), std::mem::take(&mut self.indent));
        loop {
            while self.eat(Kind::Semicolon) {}
            if matches!(self.peek(), Kind::CloseBrace | Kind::EndOfItem) {
                break;
            }
            self.item(item)?;
            if self.peek() != Kind::Semicolon {
                break;
            }
        }
        self.close(Kind::CloseBrace, opener)?;
        self.indent = outer;
        Ok(())
    }

    fn indented_block(&mut self, item: &mut dyn FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let (first, start, outer) = (*self.token(), self.position, self.indent);
        if first.column <= outer {
            return Ok(());
        }
        self.indent = first.column;
        while self.start_item() && !ends_block(self.token().kind) {
            self.item(item)?;
            if !matches!(self.peek(), Kind::Semicolon | Kind::EndOfItem) {
                break;
            }
        }
        self.note_extent(Shape::Block, start);
        self.closed = Some(ClosedBlock { position: self.position, column: first.column, first_token: first.span });
        self.indent = outer;
        self.item_start = usize::MAX;
        Ok(())
    }

    /// Moves past semicolons, and says whether the next token is still in the block.
    fn start_item(&mut self) -> bool {
        while self.token().reach >= self.indent && self.token().kind == Kind::Semicolon {
            self.advance();
        }
        self.item_start = self.position;
        self.token().reach >= self.indent
    }

    /// The items of a module. An error in one skips to the next. It fails if the rest cannot be trusted.
    pub(super) fn top_level_block(&mut self, module: &mut Module) -> Parsed<()> {
        if self.token().kind == Kind::OpenBrace {
            return self.braced_block(&mut |parser| parser.top_level_item(module));
        }
        let (first, block_start) = (*self.token(), self.position);
        let (mut column, mut previous, mut outcome) = (first.column, None, Ok(()));
        while self.token().kind != Kind::EndOfFile {
            if self.errors.len() >= MOST_ERRORS {
                return Err(Reported);
            }
            self.indent = column;
            self.depth = 0;
            if !self.start_item() && self.token().kind != Kind::EndOfFile {
                outcome = Err(self.left_of_top_level(first.span));
                column = self.token().reach;
                continue;
            }
            if self.token().kind == Kind::EndOfFile {
                break;
            }
            let start = self.start_of_item(module);
            let result = self.item(&mut |parser| parser.top_level_item(module)).and_then(|()| match self.peek() {
                Kind::Semicolon | Kind::EndOfItem => Ok(()),
                _ => Err(self.left_over()),
            });
            if result.is_err() {
                self.skip_item(module, column, start, previous)?;
            }
            previous = result.is_ok().then_some(start);
        }
        self.note_extent(Shape::Block, block_start);
        outcome
    }
}

/// Whether a token can start no item, and so belongs to whatever holds the block.
fn ends_block(kind: Kind) -> bool {
    use Kind::*;
    matches!(
        kind,
        CloseParenthesis
            | CloseBracket
            | CloseBrace
            | Comma
            | In
            | Of
            | Then
            | Else
            | Where
            | Operator
            | QualifiedOperator
            | Colon
            | Backquote
            | DoubleColon
            | Bar
    )
}
