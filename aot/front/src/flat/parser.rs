//! Reading a `.fcy` file, which is one term in the syntax of Haskell's `show`.

use super::syntax::{DataType, Expr, Function, Name, Pattern, Program, Type};
use crate::syntax::ast::{Ident, Literal};
use crate::syntax::{SourceFile, Span, Symbol, literals};
use crate::{Diagnostic, Room};

/// A string in code is a chain of `:`, so terms nest far deeper than source does.
const NESTING_LIMIT: usize = 100_000;

type Parsed<T> = Result<T, Diagnostic>;

struct Parser<'t> {
    text: &'t str,
    position: usize,
    start: u32,
    depth: usize,
    room: Room,
    sorts_dictionaries: bool,
}

pub fn parse(file: &SourceFile, room: Room) -> Parsed<Program> {
    let mut parser = Parser::after_comments(file, room)?;
    let program = parser.program()?;
    if parser.rest().is_empty() { Ok(program) } else { Err(parser.expected("the end of the file")) }
}

/// The name of the module. The rest is not read.
pub fn name_in_header(file: &SourceFile) -> Option<String> {
    let mut parser = Parser::after_comments(file, Room::default()).ok()?;
    let name = parser.term("`Prog`", |this, word| (word == "Prog").then(|| this.string()).transpose()).ok()?;
    Some(name.symbol.as_str().to_owned())
}

impl<'t> Parser<'t> {
    fn after_comments(file: &'t SourceFile, room: Room) -> Parsed<Parser<'t>> {
        let mut parser =
            Parser { text: file.text(), position: 0, start: file.start(), depth: 0, room, sorts_dictionaries: false };
        while parser.rest().starts_with("{-") {
            parser.position += parser.rest().find("-}").ok_or_else(|| parser.expected("the end of this comment"))? + 2;
        }
        Ok(parser)
    }

    /// The text from the next token on.
    fn rest(&mut self) -> &'t str {
        let rest = self.text[self.position..].trim_start();
        self.position = self.text.len() - rest.len();
        rest
    }

    fn span_from(&self, first: usize) -> Span {
        Span { start: self.start + first as u32, end: self.start + self.position as u32 }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        Diagnostic::error(self.span_from(self.position), format!("this is not FlatCurry: expected {what}"))
    }

    fn accept(&mut self, mark: char) -> bool {
        let is_next = self.rest().starts_with(mark);
        self.position += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, mark: char) -> Parsed<()> {
        if self.accept(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    fn parenthesized<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let open = std::iter::from_fn(|| self.accept('(').then_some(())).count();
        let value = inside(self)?;
        (0..open).try_for_each(|_| self.expect(')')).map(|()| value)
    }

    /// A constructor and its arguments. `arguments` gives `None` for a constructor that it does not know.
    fn term<T>(&mut self, what: &str, arguments: impl FnOnce(&mut Self, &str) -> Parsed<Option<T>>) -> Parsed<T> {
        self.depth += 1;
        let limit = self.room.limit(NESTING_LIMIT);
        if self.depth > limit {
            let message = format!("terms are nested more than {limit} deep here");
            return Err(self.room.explain(Diagnostic::error(self.span_from(self.position), message)));
        }
        let value = self.parenthesized(|this| {
            let (word, first) = (first_word(this.rest()), this.position);
            this.position += word.len();
            arguments(this, word)?.ok_or_else(|| {
                this.position = first;
                this.expected(what)
            })
        });
        self.depth -= 1;
        value
    }

    /// One of some constructors with no arguments, by its position.
    fn keyword(&mut self, words: &[&str]) -> Parsed<usize> {
        self.term(&format!("`{}`", words.join("` or `")), |_, word| Ok(words.iter().position(|&one| one == word)))
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect('[')?;
        let mut items = Vec::new();
        while !self.accept(']') {
            if !items.is_empty() {
                self.expect(',')?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn scalar(&mut self) -> Parsed<Literal> {
        self.parenthesized(|this| {
            let is_negative = this.accept('-');
            let scanned = match this.rest().bytes().next() {
                Some(b'0'..=b'9') => literals::number(this.rest()),
                Some(b'\'') if !is_negative => literals::character(this.rest()),
                Some(b'"') if !is_negative => literals::string(this.rest()),
                _ if let word @ ("Infinity" | "NaN") = first_word(this.rest()) => {
                    let value = if word == "NaN" { f64::NAN } else { f64::INFINITY };
                    literals::Scanned { length: word.len(), result: Ok(Literal::Float(value)) }
                }
                _ => return Err(this.expected("a literal")),
            };
            let literal = scanned.result.map_err(|_| this.expected("a well-formed literal"))?;
            this.position += scanned.length;
            Ok(match literal {
                Literal::Int(value) if is_negative => Literal::Int(-value),
                Literal::Float(value) if is_negative => Literal::Float(-value),
                other => other,
            })
        })
    }

    fn number(&mut self) -> Parsed<usize> {
        let Literal::Int(value) = self.scalar()? else { return Err(self.expected("a number")) };
        isize::try_from(value).map(|number| number as usize).map_err(|_| self.expected("a smaller number"))
    }

    fn string(&mut self) -> Parsed<Ident> {
        let (rest, first) = (self.rest(), self.position);
        let text: String = if rest.starts_with('[') {
            self.list(|this| Err(this.expected("`]`")) as Parsed<char>)?.into_iter().collect()
        } else if let Literal::String(codes) = self.scalar()? {
            codes.iter().map(|&code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
        } else {
            return Err(self.expected("a string"));
        };
        Ok(Ident { symbol: Symbol::new(&text), span: self.span_from(first) })
    }

    fn name(&mut self) -> Parsed<Name> {
        self.expect('(')?;
        let module = self.string()?.symbol;
        self.expect(',')?;
        let Ident { symbol: name, span } = self.string()?;
        self.expect(')')?;
        self.sorts_dictionaries |= name.as_str().starts_with("_inst#") && !name.as_str().ends_with('#');
        Ok(Name { module, name, span })
    }

    fn visibility(&mut self) -> Parsed<usize> {
        self.keyword(&["Public", "Private"])
    }

    fn program(&mut self) -> Parsed<Program> {
        self.term("`Prog`", |this, word| {
            if word != "Prog" {
                return Ok(None);
            }
            let (name, imports) = (this.string()?, this.list(Self::string)?);
            let (types, functions) = (this.list(Self::type_declaration)?, this.list(Self::function)?);
            this.list(Self::fixity)?;
            let types = types.into_iter().flatten().collect();
            Ok(Some(Program { name, imports, types, functions, sorts_dictionaries: this.sorts_dictionaries }))
        })
    }

    fn fixity(&mut self) -> Parsed<()> {
        self.term("`Op`", |this, word| {
            let mut rest = || Ok((this.name()?, this.keyword(&["InfixOp", "InfixlOp", "InfixrOp"])?, this.number()?));
            (word == "Op").then(|| rest().map(|_| ())).transpose()
        })
    }

    /// A synonym gives nothing.
    fn type_declaration(&mut self) -> Parsed<Option<DataType>> {
        self.term("a type declaration", |this, word| {
            if !matches!(word, "Type" | "TypeSyn" | "TypeNew") {
                return Ok(None);
            }
            let (name, ..) = (this.name()?, this.visibility()?, this.type_variables()?);
            Ok(Some(match word {
                "Type" => Some(DataType {
                    name,
                    is_newtype: false,
                    constructors: this.list(|this| this.constructor("Cons"))?,
                }),
                "TypeNew" => {
                    Some(DataType { name, is_newtype: true, constructors: vec![this.constructor("NewCons")?] })
                }
                _ => this.ty().map(|_| None)?,
            }))
        })
    }

    fn constructor(&mut self, keyword: &str) -> Parsed<(Name, usize)> {
        self.term("a constructor", |this, word| {
            Ok(Some(match word {
                "Cons" if word == keyword => {
                    let (name, _, _, fields) = (this.name()?, this.number()?, this.visibility()?, this.list(Self::ty)?);
                    (name, fields.len())
                }
                "NewCons" if word == keyword => {
                    let name = this.name()?;
                    this.visibility()?;
                    this.ty()?;
                    (name, 1)
                }
                _ => return Ok(None),
            }))
        })
    }

    fn type_variables(&mut self) -> Parsed<()> {
        self.list(|this| this.annotated_number(Self::kind)).map(|_| ())
    }

    /// `1`, or `(1, annotation)`.
    fn annotated_number<T>(&mut self, annotation: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<usize> {
        if !self.accept('(') {
            return self.number();
        }
        let number = self.number()?;
        self.expect(',')?;
        annotation(self)?;
        self.expect(')').map(|()| number)
    }

    fn kind(&mut self) -> Parsed<()> {
        self.term("a kind", |this, word| match word {
            "KStar" => Ok(Some(())),
            "KArrow" => this.kind().and_then(|()| this.kind()).map(Some),
            _ => Ok(None),
        })
    }

    fn ty(&mut self) -> Parsed<Type> {
        self.term("a type", |this, word| {
            Ok(Some(match word {
                "TVar" => Type::Variable(this.number()?),
                "FuncType" => Type::Function(Box::new(this.ty()?), Box::new(this.ty()?)),
                "TCons" => Type::Constructor(this.name()?, this.list(Self::ty)?),
                "ForallType" => this.type_variables().and_then(|()| this.ty())?,
                _ => return Ok(None),
            }))
        })
    }

    fn function(&mut self) -> Parsed<Function> {
        self.term("`Func`", |this, word| {
            if word != "Func" {
                return Ok(None);
            }
            let (name, _, _, ty) = (this.name()?, this.number()?, this.visibility()?, this.ty()?);
            let rule = this.term("`Rule` or `External`", |this, word| match word {
                "Rule" => Ok(Some(Some((this.list(Self::number)?, this.expr()?)))),
                "External" => this.string().map(|_| Some(None)),
                _ => Ok(None),
            })?;
            Ok(Some(Function { name, ty, rule }))
        })
    }

    fn expr(&mut self) -> Parsed<Expr> {
        self.term("an expression", |this, word| {
            Ok(Some(match word {
                "Var" => Expr::Variable(this.number()?),
                "Lit" => Expr::Literal(this.literal()?),
                "Comb" => this.combination()?,
                "Or" => Expr::Or(Box::new(this.expr()?), Box::new(this.expr()?)),
                "Typed" => {
                    let inner = this.expr()?;
                    this.ty()?;
                    inner
                }
                "Case" => Expr::Case {
                    flexible: this.keyword(&["Flex", "Rigid"])? == 0,
                    scrutinee: Box::new(this.expr()?),
                    branches: this.list(Self::branch)?,
                },
                "Let" => Expr::Let(this.list(Self::binding)?, Box::new(this.expr()?)),
                "Free" => Expr::Free(this.list(|this| this.annotated_number(Self::ty))?, Box::new(this.expr()?)),
                _ => return Ok(None),
            }))
        })
    }

    /// How many arguments are missing does not matter, since every call is read as a curried application.
    fn combination(&mut self) -> Parsed<Expr> {
        let is_call = self.term("a kind of call", |this, word| match word {
            "FuncCall" | "ConsCall" => Ok(Some(word == "FuncCall")),
            "FuncPartCall" | "ConsPartCall" => this.number().map(|_| Some(word == "FuncPartCall")),
            _ => Ok(None),
        })?;
        let (name, arguments) = (self.name()?, self.list(Self::expr)?);
        Ok(if is_call { Expr::Call(name, arguments) } else { Expr::Construct(name, arguments) })
    }

    fn binding(&mut self) -> Parsed<(usize, Expr)> {
        self.expect('(')?;
        let variable = self.number()?;
        self.expect(',')?;
        if matches!(
            first_word(self.rest().trim_start_matches(['(', ' '])),
            "TVar" | "FuncType" | "TCons" | "ForallType"
        ) {
            self.ty()?;
            self.expect(',')?;
        }
        let value = self.expr()?;
        self.expect(')').map(|()| (variable, value))
    }

    fn branch(&mut self) -> Parsed<(Pattern, Expr)> {
        self.term("`Branch`", |this, word| (word == "Branch").then(|| Ok((this.pattern()?, this.expr()?))).transpose())
    }

    fn pattern(&mut self) -> Parsed<Pattern> {
        self.term("a pattern", |this, word| match word {
            "Pattern" => Ok(Some(Pattern::Constructor(this.name()?, this.list(Self::number)?))),
            "LPattern" => Ok(Some(Pattern::Literal(this.literal()?))),
            _ => Ok(None),
        })
    }

    fn literal(&mut self) -> Parsed<Literal> {
        self.term("`Intc`, `Floatc` or `Charc` with its value", |this, word| {
            Ok(match (word, this.scalar()?) {
                ("Floatc", Literal::Int(value)) => Some(Literal::Float(value.to_f64().value())),
                ("Intc", value @ Literal::Int(_))
                | ("Floatc", value @ Literal::Float(_))
                | ("Charc", value @ Literal::Char(_)) => Some(value),
                _ => None,
            })
        })
    }
}

fn first_word(text: &str) -> &str {
    &text[..text.bytes().take_while(u8::is_ascii_alphabetic).count()]
}
