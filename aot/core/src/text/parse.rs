//! Reading Core's text form. Data types come before their use, and functions in any order.

use super::{ParseError, Parsed, Reader, Token};
use crate::Surroundings;
use crate::{
    Alt, Atom, Case, ConId, Expr, FunId, Function, Join, Label, Pattern, Place, Primitive, Program, Rep, Role, Var,
};
use rustc_hash::FxHashMap;
use std::str::FromStr;

struct Parser {
    input: Reader,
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
        Parser {
            input: Reader::new(text)?,
            program: Program::default(),
            mentioned: Vec::new(),
            scope: Vec::new(),
            labels: Vec::new(),
        }
        .program()
    }
}

impl Parser {
    fn separated<T>(
        &mut self,
        separator: &'static str,
        end: &'static str,
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.input.eat(end) {
            if !items.is_empty() {
                self.input.word(separator)?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.input.word("(")?;
        self.separated(",", ")", item)
    }

    fn program(mut self) -> Parsed<Program> {
        let mut entry = "main".to_string();
        while *self.input.peek(0) != Token::End {
            if self.input.eat("entry") {
                entry = self.input.name()?;
            } else if !self.input.data(&mut self.program)? {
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

    fn function(&mut self) -> Parsed<()> {
        let cached = self.input.eat("cached");
        let role = if self.input.eat("instance") {
            Role::Instance
        } else if self.input.eat("selector") {
            Role::Selector
        } else if self.input.eat("opaque") {
            Role::Opaque
        } else if self.input.eat("input") {
            Role::Input
        } else if self.input.eat("overloaded") {
            Role::Plain { dictionaries: self.input.count()? }
        } else {
            Role::Plain { dictionaries: 0 }
        };
        self.scope.clear();
        let (name, params) = (self.input.name()?.into(), self.list(Self::binder)?);
        let returns = self.input.returns()?;
        self.input.word("=")?;
        let body = self.expr()?;
        let (surroundings, place) = (Surroundings::UNKNOWN, Place::NONE);
        self.program.add_function(Function { name, params, returns, body, role, cached, surroundings, place });
        Ok(())
    }

    fn mention(&mut self, name: String) -> FunId {
        self.mentioned.push((name, self.input.line()));
        FunId(self.mentioned.len() as u32 - 1)
    }

    fn constructor(&self, name: &str) -> Option<ConId> {
        self.program.constructors.iter().position(|con| &*con.name == name).map(|index| ConId(index as u32))
    }

    /// Reads a binder, and brings it into scope.
    fn binder(&mut self) -> Parsed<Var> {
        let name = if self.input.eat("_") { String::new() } else { self.input.name()? };
        let var = self.program.variables.fresh((*name).into(), self.input.mark());
        if self.input.eat("*") {
            self.program.variables.mark_flat_list(var);
        }
        self.scope.push((name, var));
        Ok(var)
    }

    fn atom(&mut self) -> Parsed<Atom> {
        if let Some(literal) = self.input.literal() {
            return Ok(Atom::Literal(literal));
        }
        let name = self.input.name()?;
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
        self.input.word("=")?;
        let value = self.expr()?;
        self.input.word("in")?;
        self.scope.extend(hidden);
        Ok((bound, Box::new(value), Box::new(self.expr()?)))
    }

    fn form(&mut self) -> Parsed<Expr> {
        let Token::Word(word) = *self.input.peek(0) else {
            if *self.input.peek(1) != Token::Word("(") {
                return self.atom().map(Expr::Atom);
            }
            let name = self.input.name()?;
            return Ok(match self.constructor(&name) {
                Some(con) => Expr::Con(con, self.atoms()?),
                None => Expr::Call(self.mention(name), self.atoms()?, Place::NONE),
            });
        };
        self.input.at += 1;
        Ok(match word {
            "(" => self.before(")", Self::expr)?,
            "fail" => Expr::Fail(Place::NONE),
            "fields" => Expr::Fields(self.atoms()?),
            "apply" => Expr::Apply(self.atom()?, self.atoms()?, Place::NONE),
            "partial" => Expr::Partial(self.input.name().map(|name| self.mention(name))?, self.atoms()?, Place::NONE),
            "%" => match Primitive::from_name(&self.input.name()?) {
                Some(primitive) => Expr::Primitive(primitive, self.atoms()?, Place::NONE),
                None => return self.input.expected("a primitive before this"),
            },
            "\\" => Expr::Lambda(self.before("->", |this| this.list(Self::binder))?, Box::new(self.expr()?)),
            "free" => Expr::Free(self.before("in", Self::binder)?, Box::new(self.expr()?)),
            "choice" => Expr::choice(self.before("or", Self::expr)?, self.expr()?, Place::NONE),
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
                let (outer, label, name) = (self.scope.len(), self.program.variables.fresh_label(), self.input.name()?);
                self.labels.push((name, label));
                let params = self.before("=", |this| this.list(Self::binder))?;
                let target = self.before("in", Self::expr)?;
                self.scope.truncate(outer);
                Expr::Join(Box::new(Join { label, params, target, body: self.expr()? }))
            }
            "jump" => {
                let name = self.input.name()?;
                let Some(&(_, label)) = self.labels.iter().rfind(|(bound, _)| *bound == name) else {
                    return self.input.expected("a label before this");
                };
                Expr::Jump(label, self.atoms()?)
            }
            _ => {
                self.input.at -= 1;
                return self.input.expected("an expression");
            }
        })
    }

    /// Reads an item, and then the word that must follow it.
    fn before<T>(&mut self, word: &str, item: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let read = item(self)?;
        self.input.word(word)?;
        Ok(read)
    }

    /// Reads the bindings twice, the first time only to learn their names.
    fn recursive(&mut self) -> Parsed<Expr> {
        let (start, mentioned) = (self.input.at, self.mentioned.len());
        let vars = self.separated(";", "in", |this| {
            let var = this.before("=", Self::binder)?;
            this.expr()?;
            Ok(var)
        })?;
        self.input.at = start;
        self.mentioned.truncate(mentioned);
        let values = self.separated(";", "in", |this| {
            this.binder()?;
            this.scope.pop();
            this.input.word("=")?;
            this.expr()
        })?;
        Ok(Expr::LetRec(vars.into_iter().zip(values).collect(), Box::new(self.expr()?)))
    }

    fn case(&mut self, flexible: bool) -> Parsed<Expr> {
        let scrutinee = self.expr()?;
        let binder =
            if self.input.eat("as") { self.binder()? } else { self.program.variables.fresh("".into(), Rep::Evaluated) };
        self.input.word("of")?;
        self.input.word("{")?;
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
        let pattern = match if self.input.eat("_") { None } else { Some(self.atom()?) } {
            None => None,
            Some(Atom::Literal(literal)) => Some(Pattern::Literal(literal)),
            Some(Atom::Con(con)) if self.program[con].fields.is_empty() => Some(Pattern::Con(con, Vec::new())),
            Some(Atom::Con(con)) => Some(Pattern::Con(con, self.list(Self::binder)?)),
            Some(_) => return self.input.expected("a pattern before this"),
        };
        self.input.word("->")?;
        let body = self.expr()?;
        self.scope.truncate(outer);
        Ok((pattern, body))
    }
}
