//! Going on after a syntax error, and telling from the skipped tokens what they may have declared. See Note [Gaps].

use super::{Parsed, Parser, Reported};
use crate::syntax::ast::{Declaration, Gaps, LeftSide, Module, Rule};
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Span, Symbol};

/// How far the parser was when a top-level item began.
#[derive(Clone, Copy)]
pub struct ItemStart {
    token: usize,
    errors: usize,
    lookalikes: usize,
    imports: usize,
    declarations: usize,
}

impl Parser<'_> {
    pub(super) fn start_of_item(&self, module: &Module) -> ItemStart {
        let (errors, lookalikes) = (self.errors.len(), self.lookalikes.len());
        ItemStart {
            token: self.position,
            errors,
            lookalikes,
            imports: module.imports.len(),
            declarations: module.declarations.len(),
        }
    }

    /// Marks the whole text as not understood, so that only its syntax errors are reported.
    #[cold]
    pub(super) fn give_up(&mut self) {
        let gaps = self.gaps.get_or_insert_default();
        gaps.spans.push(Span { start: self.base, end: self.base + self.text.len() as u32 });
        gaps.has_any_name = true;
    }

    /// Moves past the header's `where`, or else to the next line that could start a declaration.
    #[cold]
    pub(super) fn skip_header(&mut self, module: &mut Module) {
        let (rest, margin) = (&self.tokens[self.position..], self.tokens[0].column);
        let ends_search =
            |token: &Token| token.kind == Kind::Where || starts_declaration(token.kind) || is_definer(token);
        let after_where = rest.iter().position(ends_search).filter(|&at| rest[at].kind == Kind::Where).map(|at| at + 1);
        let next_line = || rest.iter().position(|token| token.reach <= margin && !token.kind.is_closer());
        let (skipped, has_where) = (after_where.or_else(next_line).unwrap_or(0), after_where.is_some());
        let has_lost_body = !has_where && rest[..skipped].iter().any(ends_search);
        self.position += skipped;
        module.exports = Some(Vec::new());
        self.gaps.get_or_insert_default();
        if has_lost_body {
            self.give_up();
        }
    }

    /// Moves past an item that has an error, and looks for a better message. It fails if the rest is not worth reading.
    #[cold]
    pub(super) fn skip_item(
        &mut self,
        module: &mut Module,
        column: u32,
        start: ItemStart,
        previous: Option<ItemStart>,
    ) -> Parsed<()> {
        let stop = self.position;
        while self.position == start.token || self.token().reach > column || self.token().kind.is_closer() {
            self.advance();
        }
        let item = start.token..self.position;
        if let Some(error) = self.foreign_text(item.clone(), stop) {
            self.errors.retain(|earlier| earlier.span().start < self.tokens[start.token].span.start);
            self.errors.push(error);
            return Err(Reported);
        }
        let better = self.top_level_habit(item.clone(), stop);
        let better = better.or_else(|| self.lookalikes.get(start.lookalikes).cloned());
        if let Some(better) = better.or_else(|| self.habit(item.clone(), stop))
            && let Some(error) = self.errors[start.errors..].last_mut()
        {
            *error = better;
        }
        if self.source(self.tokens[item.end - 1].span) == "{-" {
            return Err(Reported);
        }
        module.imports.truncate(start.imports);
        let start = previous.filter(|previous| self.may_continue(previous.token, item.start)).unwrap_or(start);

        let parsed = module.declarations.split_off(start.declarations).into_iter();
        module.declarations.extend(parsed.filter(is_harmless));
        let tokens = &self.tokens[start.token..item.end];
        let gaps = self.gaps.get_or_insert_default();
        gaps.has_any_name |= module.declarations.is_empty() && !tokens.iter().any(is_definer);
        note_skipped(gaps, tokens);
        Ok(())
    }

    /// Whether the skipped item looks like a part of the one before it that is not indented.
    fn may_continue(&self, previous: usize, start: usize) -> bool {
        let (earlier, tokens) = (&self.tokens[previous..start], &self.tokens[start..self.position]);
        let before = self.tokens[start - 1].span;
        let is_apart = self.source(Span { start: before.end, end: tokens[0].span.start }).matches('\n').count() > 1;
        let has_lines = tokens[1..].iter().any(Token::starts_line);
        match tokens[0].kind {
            Kind::Identifier | Kind::OpenParenthesis if is_apart => {
                has_lines && matches!(earlier[0].kind, Kind::Class | Kind::Instance)
            }
            Kind::Identifier | Kind::OpenParenthesis => {
                !tokens.iter().any(is_definer) || (has_lines && earlier.iter().any(|token| token.kind.opens_block()))
            }
            kind => !starts_declaration(kind),
        }
    }
}

/// Whether a declaration that may have been cut short can stay in the tree. Any other would mislead its users.
fn is_harmless(declaration: &Declaration) -> bool {
    match declaration {
        Declaration::Rule(Rule { left: LeftSide::Prefix { name, .. }, .. }) => !name.symbol.looks_like_constructor(),
        Declaration::Instance(_) => true,
        _ => false,
    }
}

fn is_definer(token: &Token) -> bool {
    matches!(token.kind, Kind::Equals | Kind::DoubleColon)
}

fn starts_declaration(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Import | Data | Newtype | Type | Class | Instance | Infix | Infixl | Infixr | Default | External)
}

fn symbols(tokens: &[Token]) -> impl Iterator<Item = Symbol> {
    tokens.iter().filter_map(Token::symbol)
}

fn note_skipped(gaps: &mut Gaps, tokens: &[Token]) {
    gaps.spans.push(tokens[0].span.to(tokens[tokens.len() - 1].span));
    gaps.names.extend(symbols(tokens));
    // A declaration that is indented by mistake is a part of the item before it.
    for declaration in tokens.chunk_by(|_, next| !starts_declaration(next.kind)) {
        let head = declaration.split(|token| token.kind == Kind::Where).next().unwrap_or_default();
        match declaration[0].kind {
            Kind::Import => gaps.has_any_name = true,
            Kind::Infix | Kind::Infixl | Kind::Infixr => gaps.fixities.extend(symbols(declaration)),
            Kind::Instance => gaps.instances.extend(symbols(head)),
            Kind::Data | Kind::Newtype | Kind::Type | Kind::Class => {
                gaps.defined.extend(declared_by_type(declaration));
                gaps.has_any_constructor = true;
            }
            _ if head.len() < declaration.len() && !head.iter().any(is_definer) => gaps.instances.extend(symbols(head)),
            _ => {}
        }
        let lines = declaration.chunk_by(|_, next| !next.starts_line()).enumerate();
        let margin = tokens[0].column;
        let may_define = |(index, line): &(usize, &[Token])| {
            line[0].column == margin || (line.iter().any(is_definer) && (*index > 0 || line[0].starts_line()))
        };
        if declaration[0].kind != Kind::Instance {
            gaps.defined.extend(lines.filter(may_define).flat_map(|(_, line)| defined_by_line(line)));
        }
    }
}

/// The name of a type or a class, and those of its constructors, fields and methods.
fn declared_by_type(tokens: &[Token]) -> impl Iterator<Item = Symbol> {
    let has_constructors = matches!(tokens[0].kind, Kind::Data | Kind::Newtype);
    let context_end =
        tokens.iter().take_while(|token| token.kind != Kind::Where).position(|token| token.kind == Kind::DoubleArrow);
    let members = tokens.windows(2).filter_map(move |pair| match (pair[0].kind, pair[1].kind) {
        (Kind::Equals | Kind::Bar, _) if has_constructors => pair[1].symbol(),
        (_, Kind::DoubleColon) => pair[0].symbol(),
        _ => None,
    });
    tokens.get(context_end.unwrap_or(0) + 1).and_then(Token::symbol).into_iter().chain(members)
}

/// The functions that a line would define, or give a signature.
fn defined_by_line(line: &[Token]) -> Vec<Symbol> {
    let end = line.iter().position(|token| is_definer(token) || token.kind == Kind::Bar).unwrap_or(line.len());
    if !line[0].kind.starts_atom() {
        return Vec::new();
    } else if line.get(end).is_some_and(|token| token.kind == Kind::DoubleColon) && line[1].kind != Kind::Identifier {
        return symbols(&line[..end]).collect();
    }
    let (mut names, mut depth) = (Vec::new(), 0);
    for (at, token) in line[..end].iter().enumerate() {
        depth += i32::from(token.kind.is_opener()) - i32::from(token.kind.is_closer());
        let is_operator =
            matches!(token.kind, Kind::Operator | Kind::Minus) && (depth == 0 || at == 1) && end < line.len();
        if at == 0 || is_operator || (depth == 0 && line[at - 1].kind == Kind::Backquote) {
            names.extend(token.symbol().filter(|name| !name.as_str().starts_with(char::is_uppercase)));
        }
    }
    names
}
