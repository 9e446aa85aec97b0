//! Reading Core's text form. Data types come before their use, and functions in any order.

use super::ParseError;
use super::lex::{Token, tokens};
use crate::{
    Alt, Atom, Case, ConId, Expr, FunId, Function, Join, Label, Literal, Pattern, Place, Primitive, Program, Rep,
    Returns, Role, Var,
};
use rustc_hash::FxHashMap;
use std::str::FromStr;

type Parsed<T> = Result<T, ParseError>;

struct Parser {
    tokens: Vec<(Token, usize)>,
    at: usize,
    program: Program,
    /// Functions are numbered as they are first mentioned, and put in the order of their definitions at the end.
    mentioned: Vec<(String, usize)>,
    scope: Vec<(String, Var)>,
    labels: Vec<(String, Label)>,
}

impl FromStr for Program {
    type Err = ParseError;

    /// Parses what [`Display`](std::fmt::Display) prints. Without an `entry` line the entry is `main`.
    fn from_str(text: &str) -> Parsed<Program> {
        let (program, mentioned, scope, labels) = Default::default();
        Parser { tokens: tokens(text)?, at: 0, program, mentioned, scope, labels }.program()
    }
}

impl Parser {
    fn peek(&self, ahead: usize) -> &Token {
        self.tokens.get(self.at + ahead).map_or(&Token::End, |(token, _)| token)
    }

    fn line(&self) -> usize {
        self.tokens[self.at.min(self.tokens.len() - 1)].1
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        Err(ParseError { line: self.line(), message: format!("expected {what}, found {:?}", self.peek(0)) })
    }

    fn eat(&mut self, word: &'static str) -> bool {
        let found = *self.peek(0) == Token::Word(word);
        self.at += usize::from(found);
        found
    }

    fn word(&mut self, word: &'static str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { self.expected(&format!("`{word}`")) }
    }

    fn name(&mut self) -> Parsed<String> {
        let Token::Name(name) = self.peek(0).clone() else { return self.expected("a name") };
        self.at += 1;
        Ok(name)
    }

    fn separated<T>(
        &mut self,
        separator: &'static str,
        end: &'static str,
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(end) {
            if !items.is_empty() {
                self.word(separator)?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.word("(")?;
        self.separated(",", ")", item)
    }

    fn program(mut self) -> Parsed<Program> {
        let mut entry = "main".to_string();
        while *self.peek(0) != Token::End {
            if self.eat("entry") {
                entry = self.name()?;
            } else if self.eat("data") {
                self.data(false)?;
            } else if self.eat("dictionary") {
                self.data(true)?;
            } else {
                self.function()?;
            }
        }
        let entry = self.mention(entry);
        let defined: FxHashMap<_, _> = self.program.function_ids().map(|id| (&*self.program[id].name, id)).collect();
        let numbers = self.mentioned.iter().map(|(name, line)| {
            defined
                .get(&**name)
                .copied()
                .ok_or_else(|| ParseError { line: *line, message: format!("`{name}` is not defined") })
        });
        let numbers = numbers.collect::<Parsed<Vec<FunId>>>()?;
        for function in &mut self.program.functions {
            function.body.for_each_function_mut(|callee| *callee = numbers[callee.index()]);
        }
        self.program.entry.function = numbers[entry.index()];
        Ok(self.program)
    }

    fn rep(&mut self) -> Parsed<Rep> {
        let name = self.name()?;
        let rep = [Rep::Any, Rep::Evaluated, Rep::Float].into_iter().find(|rep| rep.to_string() == name);
        rep.map_or_else(|| self.expected("a representation"), Ok)
    }

    fn data(&mut self, is_dictionary: bool) -> Parsed<()> {
        let name = self.name()?;
        self.word("=")?;
        let rows = self.separated("|", ";", |this| {
            let (name, mut fields) = (this.name()?, Vec::new());
            while matches!(this.peek(0), Token::Name(_)) {
                fields.push(this.rep()?);
            }
            Ok((name, fields))
        })?;
        let owner =
            self.program.add_type(name.into(), is_dictionary, rows.iter().map(|(name, _)| ((**name).into(), 0)));
        for (con, (_, fields)) in self.program[owner].constructors.clone().into_iter().zip(rows) {
            self.program[con].fields = fields;
        }
        Ok(())
    }

    fn function(&mut self) -> Parsed<()> {
        let cached = self.eat("cached");
        let role = if self.eat("instance") {
            Role::Instance
        } else if self.eat("selector") {
            Role::Selector
        } else if self.eat("overloaded") {
            let Token::Literal(Literal::Int(count)) = self.peek(0) else { return self.expected("a count") };
            let Ok(dictionaries) = usize::try_from(count) else { return self.expected("a count") };
            self.at += 1;
            Role::Plain { dictionaries }
        } else {
            Role::Plain { dictionaries: 0 }
        };
        self.scope.clear();
        let (name, params) = (self.name()?.into(), self.list(Self::binder)?);
        let returns = match self.eat("->") {
            false => Returns::One(Rep::Any),
            true if *self.peek(0) == Token::Word("(") => Returns::Fields(self.list(Self::rep)?),
            true => Returns::One(self.rep()?),
        };
        self.word("=")?;
        let body = self.expr()?;
        self.program.add_function(Function { name, params, returns, body, role, cached, place: Place::NONE });
        Ok(())
    }

    fn mention(&mut self, name: String) -> FunId {
        self.mentioned.push((name, self.line()));
        FunId(self.mentioned.len() as u32 - 1)
    }

    fn constructor(&self, name: &str) -> Option<ConId> {
        self.program.constructors.iter().position(|con| &*con.name == name).map(|index| ConId(index as u32))
    }

    /// Reads a binder, and brings it into scope.
    fn binder(&mut self) -> Parsed<Var> {
        let name = if self.eat("_") { String::new() } else { self.name()? };
        let rep = [("!", Rep::Evaluated), ("#", Rep::Float)].into_iter().find(|(mark, _)| self.eat(mark));
        let var = self.program.variables.fresh((*name).into(), rep.map_or(Rep::Any, |(_, rep)| rep));
        self.scope.push((name, var));
        Ok(var)
    }

    fn atom(&mut self) -> Parsed<Atom> {
        if let Token::Literal(literal) = self.peek(0).clone() {
            self.at += 1;
            return Ok(Atom::Literal(literal));
        }
        let name = self.name()?;
        let var = self.scope.iter().rfind(|(bound, _)| *bound == name).map(|&(_, var)| Atom::Var(var));
        Ok(var.or(self.constructor(&name).map(Atom::Con)).unwrap_or_else(|| Atom::Function(self.mention(name))))
    }

    fn atoms(&mut self) -> Parsed<Vec<Atom>> {
        self.list(Self::atom)
    }

    fn expr(&mut self) -> Parsed<Expr> {
        let (vars, labels) = (self.scope.len(), self.labels.len());
        let expr = self.form()?;
        self.scope.truncate(vars);
        self.labels.truncate(labels);
        Ok(expr)
    }

    /// Reads `binders = value in body`, where only the body sees the binders.
    fn binding<T>(&mut self, binders: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<(T, Box<Expr>, Box<Expr>)> {
        let outer = self.scope.len();
        let bound = binders(self)?;
        let hidden = self.scope.split_off(outer);
        self.word("=")?;
        let value = self.expr()?;
        self.word("in")?;
        self.scope.extend(hidden);
        Ok((bound, Box::new(value), Box::new(self.expr()?)))
    }

    fn form(&mut self) -> Parsed<Expr> {
        let Token::Word(word) = *self.peek(0) else {
            if *self.peek(1) != Token::Word("(") {
                return self.atom().map(Expr::Atom);
            }
            let name = self.name()?;
            return Ok(match self.constructor(&name) {
                Some(con) => Expr::Con(con, self.atoms()?),
                None => Expr::Call(self.mention(name), self.atoms()?, Place::NONE),
            });
        };
        self.at += 1;
        Ok(match word {
            "(" => (self.expr()?, self.word(")")?).0,
            "fail" => Expr::Fail(Place::NONE),
            "fields" => Expr::Fields(self.atoms()?),
            "apply" => Expr::Apply(self.atom()?, self.atoms()?, Place::NONE),
            "partial" => Expr::Partial(self.name().map(|name| self.mention(name))?, self.atoms()?),
            "%" => match Primitive::from_name(&self.name()?) {
                Some(primitive) => Expr::Primitive(primitive, self.atoms()?, Place::NONE),
                None => return self.expected("a primitive before this"),
            },
            "\\" => Expr::Lambda((self.list(Self::binder)?, self.word("->")?).0, Box::new(self.expr()?)),
            "free" => Expr::Free((self.binder()?, self.word("in")?).0, Box::new(self.expr()?)),
            "choice" => Expr::Choice(Box::new((self.expr()?, self.word("or")?).0), Box::new(self.expr()?)),
            "let" => self.binding(Self::binder).map(|(var, value, body)| Expr::Let(var, value, body))?,
            "force" => {
                self.binding(Self::binder).map(|(var, value, body)| Expr::force(var, *value, *body, Place::NONE))?
            }
            "receive" => self
                .binding(|this| this.list(Self::binder))
                .map(|(vars, value, body)| Expr::Receive(vars, value, body))?,
            "letrec" => self.recursive()?,
            "case" | "fcase" => self.case(word == "fcase")?,
            "join" => {
                let (outer, label, name) = (self.scope.len(), self.program.variables.fresh_label(), self.name()?);
                self.labels.push((name, label));
                let params = (self.list(Self::binder)?, self.word("=")?).0;
                let target = (self.expr()?, self.word("in")?).0;
                self.scope.truncate(outer);
                Expr::Join(Box::new(Join { label, params, target, body: self.expr()? }))
            }
            "jump" => {
                let name = self.name()?;
                let Some(&(_, label)) = self.labels.iter().rfind(|(bound, _)| *bound == name) else {
                    return self.expected("a label before this");
                };
                Expr::Jump(label, self.atoms()?)
            }
            _ => {
                self.at -= 1;
                return self.expected("an expression");
            }
        })
    }

    /// Reads the bindings twice, the first time only to learn their names.
    fn recursive(&mut self) -> Parsed<Expr> {
        let (start, mentioned) = (self.at, self.mentioned.len());
        let vars = self.separated(";", "in", |this| Ok((this.binder()?, this.word("=")?, this.expr()?).0))?;
        self.at = start;
        self.mentioned.truncate(mentioned);
        let values = self.separated(";", "in", |this| {
            this.binder()?;
            this.scope.pop();
            this.word("=")?;
            this.expr()
        })?;
        Ok(Expr::LetRec(vars.into_iter().zip(values).collect(), Box::new(self.expr()?)))
    }

    fn case(&mut self, flexible: bool) -> Parsed<Expr> {
        let scrutinee = self.expr()?;
        let binder =
            if self.eat("as") { self.binder()? } else { self.program.variables.fresh("".into(), Rep::Evaluated) };
        self.word("of")?;
        self.word("{")?;
        let mut case = Case { scrutinee, binder, flexible, alts: Vec::new(), default: None, place: Place::NONE };
        for (pattern, body) in self.separated(";", "}", Self::branch)? {
            match pattern {
                Some(pattern) => case.alts.push(Alt { pattern, body }),
                None => case.default = Some(body),
            }
        }
        Ok(Expr::Case(Box::new(case)))
    }

    fn branch(&mut self) -> Parsed<(Option<Pattern>, Expr)> {
        let outer = self.scope.len();
        let pattern = match if self.eat("_") { None } else { Some(self.atom()?) } {
            None => None,
            Some(Atom::Literal(literal)) => Some(Pattern::Literal(literal)),
            Some(Atom::Con(con)) if self.program[con].fields.is_empty() => Some(Pattern::Con(con, Vec::new())),
            Some(Atom::Con(con)) => Some(Pattern::Con(con, self.list(Self::binder)?)),
            Some(_) => return self.expected("a pattern before this"),
        };
        self.word("->")?;
        let body = self.expr()?;
        self.scope.truncate(outer);
        Ok((pattern, body))
    }
}
