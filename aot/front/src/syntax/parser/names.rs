//! Names and operators.

use super::{Parsed, Parser};
use crate::syntax::Symbol;
use crate::syntax::ast::{Ident, Name, Qualifier};
use crate::syntax::token::{Kind, TokenValue};
use crate::{Code, Diagnostic};

impl Parser<'_> {
    /// Takes the next token, which must be a name of some kind.
    fn take_name(&mut self, description: &str) -> Parsed<Name> {
        let token = *self.token();
        let TokenValue::Symbol(symbol) = token.value else { return Err(self.expected(description)) };
        let qualifier = match token.kind {
            Kind::Colon => Qualifier::Prelude,
            Kind::QualifiedOperator if symbol == ":" => Qualifier::Prelude,
            Kind::QualifiedIdentifier | Kind::QualifiedOperator => {
                let text = self.source(token.span);
                Qualifier::Module(Symbol::new(&text[..text.len() - symbol.as_str().len() - 1]))
            }
            _ => Qualifier::None,
        };
        Ok(Name { qualifier, symbol, span: self.advance() })
    }

    /// `name` or `Module.name`
    pub(super) fn word(&mut self, description: &str) -> Parsed<Name> {
        match self.peek() {
            Kind::Identifier | Kind::QualifiedIdentifier => self.take_name(description),
            _ => Err(self.expected(description)),
        }
    }

    /// `name`
    pub(super) fn identifier(&mut self, description: &str) -> Parsed<Ident> {
        let name = self.word(description)?;
        self.unqualified(name)
    }

    /// Takes a word that is a keyword in one place only.
    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.source(self.token().span) == word && self.eat(Kind::Identifier)
    }

    pub(super) fn unqualified(&mut self, name: Name) -> Parsed<Ident> {
        name.unqualified().ok_or_else(|| {
            let fault = if name.qualifier == Qualifier::Prelude { "is built in" } else { "is qualified" };
            self.report(Diagnostic::new(
                Code::Syntax,
                name.span,
                format!("`{name}` {fault}, so it cannot be declared here"),
            ))
        })
    }

    /// How many tokens a word or an operator in parentheses takes, if one comes at this distance.
    pub(super) fn name_length_at(&self, distance: usize) -> Option<usize> {
        match self.peek_at(distance) {
            Kind::Identifier | Kind::QualifiedIdentifier => Some(1),
            Kind::OpenParenthesis if self.peek_at(distance + 1).is_symbolic() => {
                (self.peek_at(distance + 2) == Kind::CloseParenthesis).then_some(3)
            }
            _ => None,
        }
    }

    /// A word, or an operator in parentheses.
    pub(super) fn name(&mut self, description: &str) -> Parsed<Name> {
        if self.name_length_at(0) != Some(3) {
            return self.word(description);
        }
        let opener = self.advance();
        let name = self.take_name(description)?;
        Ok(Name { span: opener.to(self.advance()), ..name })
    }

    /// A word or an operator in parentheses, with no qualifier.
    pub(super) fn declared_name(&mut self, description: &str) -> Parsed<Ident> {
        let name = self.name(description)?;
        self.unqualified(name)
    }

    /// How many tokens an operator takes, if one comes next.
    pub(super) fn operator_length(&self) -> Option<usize> {
        match self.peek() {
            Kind::Backquote => Some(3),
            kind => kind.is_symbolic().then_some(1),
        }
    }

    /// An operator, or a word in backquotes.
    pub(super) fn operator(&mut self) -> Parsed<Name> {
        if self.peek().is_symbolic() {
            return self.take_name("an operator");
        }
        let start = self.token().span;
        self.expect(Kind::Backquote, "an operator")?;
        let name = self.word("a name between the backquotes")?;
        self.expect(Kind::Backquote, "a closing backquote")?;
        Ok(Name { span: self.since(start), ..name })
    }

    /// Whether `(,)` or a longer one comes next.
    pub(super) fn at_tuple_constructor(&self) -> bool {
        self.peek() == Kind::OpenParenthesis && self.peek_at(1) == Kind::Comma
    }

    pub(super) fn tuple_constructor(&mut self) -> Parsed<Name> {
        let (opener, mut fields) = (self.advance(), 1);
        while self.eat(Kind::Comma) {
            fields += 1;
        }
        self.close(Kind::CloseParenthesis, opener)?;
        Ok(Name { qualifier: Qualifier::Prelude, symbol: Symbol::tuple(fields), span: self.since(opener) })
    }
}
