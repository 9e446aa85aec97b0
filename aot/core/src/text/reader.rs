//! A cursor over tokens, with the parts of the grammar that Core and MIL have in common.

use super::ParseError;
use super::lex::{Token, tokens};
use crate::{Literal, Program, Rep, Returns};

pub type Parsed<T> = Result<T, ParseError>;

pub struct Reader {
    tokens: Vec<(Token, usize)>,
    /// The number of the next token.
    pub at: usize,
}

impl Reader {
    pub fn new(text: &str) -> Parsed<Reader> {
        Ok(Reader { tokens: tokens(text)?, at: 0 })
    }

    pub fn peek(&self, ahead: usize) -> &Token {
        self.tokens.get(self.at + ahead).map_or(&Token::End, |(token, _)| token)
    }

    pub fn line(&self) -> usize {
        self.tokens[self.at.min(self.tokens.len() - 1)].1
    }

    pub fn expected<T>(&self, what: &str) -> Parsed<T> {
        let found = match self.peek(0) {
            Token::Name(name) => format!("`{name}`"),
            Token::Word(word) => format!("`{word}`"),
            Token::Literal(literal) => super::literal(literal),
            Token::End => "the end".into(),
        };
        Err(ParseError { line: self.line(), message: format!("expected {what}, found {found}") })
    }

    pub fn is_at(&self, ahead: usize, word: &str) -> bool {
        matches!(self.peek(ahead), Token::Word(found) if *found == word)
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let found = self.is_at(0, word);
        self.at += usize::from(found);
        found
    }

    pub fn word(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { self.expected(&format!("`{word}`")) }
    }

    pub fn name(&mut self) -> Parsed<String> {
        let Token::Name(name) = self.peek(0).clone() else { return self.expected("a name") };
        self.at += 1;
        Ok(name)
    }

    pub fn literal(&mut self) -> Option<Literal> {
        let Token::Literal(literal) = self.peek(0).clone() else { return None };
        self.at += 1;
        Some(literal)
    }

    pub fn count(&mut self) -> Parsed<usize> {
        let Token::Literal(Literal::Int(count)) = self.peek(0) else { return self.expected("a count") };
        let Ok(count) = u16::try_from(count) else { return self.expected("a count") };
        self.at += 1;
        Ok(count.into())
    }

    /// The mark after a binder.
    pub fn mark(&mut self) -> Rep {
        [("!", Rep::Evaluated), ("#", Rep::Float)]
            .into_iter()
            .find(|(mark, _)| self.eat(mark))
            .map_or(Rep::Any, |it| it.1)
    }

    fn rep(&mut self) -> Parsed<Rep> {
        let is_named = |rep: &Rep| matches!(self.peek(0), Token::Name(name) if *name == rep.to_string());
        let Some(rep) = [Rep::Any, Rep::Evaluated, Rep::Float].into_iter().find(is_named) else {
            return self.expected("`any`, `evaluated` or `float`");
        };
        self.at += 1;
        Ok(rep)
    }

    /// What a function gives, which is one result of any kind unless an arrow follows.
    pub fn returns(&mut self) -> Parsed<Returns> {
        if !self.eat("->") {
            return Ok(Returns::One(Rep::Any));
        }
        if !self.eat("(") {
            return self.rep().map(Returns::One);
        }
        let mut reps = vec![self.rep()?];
        while self.eat(",") {
            reps.push(self.rep()?);
        }
        self.word(")").map(|()| Returns::Fields(reps))
    }

    /// Adds a type to the program, if a declaration comes next.
    pub fn data(&mut self, program: &mut Program) -> Parsed<bool> {
        let is_dictionary = self.eat("dictionary");
        if !is_dictionary && !self.eat("data") {
            return Ok(false);
        }
        let (name, mut rows) = (self.name()?, Vec::new());
        self.word("=")?;
        while rows.is_empty() || self.eat("|") {
            let (name, mut fields) = (self.name()?, Vec::new());
            while matches!(self.peek(0), Token::Name(_)) {
                fields.push(self.rep()?);
            }
            rows.push((name, fields));
        }
        self.word(";")?;
        let owner = program.add_type(name.into(), is_dictionary, rows.iter().map(|(name, _)| ((**name).into(), 0)));
        for (con, (_, fields)) in program[owner].constructors.clone().into_iter().zip(rows) {
            program[con].fields = fields;
        }
        Ok(true)
    }
}
