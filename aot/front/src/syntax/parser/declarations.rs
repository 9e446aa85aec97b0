//! Declarations.

use super::lookalikes::STRICT_FIELD;
use super::patterns::starts_atomic_pattern;
use super::types::split_application;
use super::{Parsed, Parser, Reported};
use crate::syntax::ast::{
    Associativity, Body, Class, Constructor, Data, DataKind, Declaration, Fixity, FunctionalDependency, Guarded, Ident,
    Instance, Literal, Name, RightSide, Rule, Synonym, Type, TypeKind,
};
use crate::syntax::token::Kind;
use crate::syntax::{NESTING_LIMIT, Symbol};
use crate::{Code, Diagnostic};

impl Parser<'_> {
    pub(super) fn top_level_declaration(&mut self) -> Parsed<Declaration> {
        let start = self.token().span;
        match self.peek() {
            Kind::Data => self.data(DataKind::Data),
            Kind::Newtype => self.data(DataKind::Newtype),
            Kind::External if self.peek_at(1) == Kind::Data => self.data(DataKind::External),
            Kind::Type => self.synonym(),
            Kind::Class => self.class(),
            Kind::Instance => self.instance(),
            Kind::Default if self.peek_at(1) == Kind::OpenParenthesis => {
                self.advance();
                let types = self.bracketed(Kind::CloseParenthesis, Self::full_type)?;
                Ok(Declaration::Default { types, span: self.since(start) })
            }
            _ => match self.local_declaration()? {
                Declaration::Free(_) => {
                    let error = Diagnostic::new(
                        Code::Syntax,
                        self.since(start),
                        "free variables cannot be declared at the top level",
                    );
                    Err(self.report(error.help("declare them in a `where` or a `let`")))
                }
                declaration => Ok(declaration),
            },
        }
    }

    pub(super) fn local_declaration(&mut self) -> Parsed<Declaration> {
        match self.peek() {
            Kind::Infixl => return self.fixity(Associativity::Left),
            Kind::Infixr => return self.fixity(Associativity::Right),
            Kind::Infix => return self.fixity(Associativity::None),
            kind if starts_atomic_pattern(kind) || kind == Kind::Minus => {}
            _ => return Err(self.expected("a declaration")),
        }
        if !self.at_list_of_names() {
            let start = self.token().span;
            let (left, right) = (self.left_side()?, self.right_side(Kind::Equals)?);
            return Ok(Declaration::Rule(Rule { left, right, span: self.since(start) }));
        }
        let names = self.separated(Kind::Comma, |parser| parser.declared_name("a name"))?;
        if self.eat(Kind::Free) {
            Ok(Declaration::Free(names))
        } else if self.eat(Kind::External) {
            Ok(Declaration::External(names))
        } else {
            self.expect(Kind::DoubleColon, "`::` or `free`")?;
            Ok(Declaration::Signature { names, ty: self.qualified_type()? })
        }
    }

    /// Whether a signature, or a declaration with `free` or `external`, comes next.
    fn at_list_of_names(&self) -> bool {
        self.name_length_at(0).is_some_and(|length| match self.peek_at(length) {
            Kind::Comma | Kind::DoubleColon => true,
            // In `f free = 1` the keyword is meant as a parameter.
            Kind::Free | Kind::External => {
                let next = self.peek_at(length + 1);
                next != Kind::Equals && !starts_atomic_pattern(next)
            }
            _ => false,
        })
    }

    fn fixity(&mut self, associativity: Associativity) -> Parsed<Declaration> {
        self.advance();
        let mut precedence = Fixity::DEFAULT.precedence;
        if let Some(literal) = self.next_literal() {
            precedence = match literal {
                Literal::Int(number) if let Ok(digit @ 0..=9) = u8::try_from(number) => digit,
                _ => return Err(self.expected("a precedence from 0 to 9")),
            };
            self.advance();
        }
        let operators = self.separated(Kind::Comma, |parser| {
            let operator = parser.operator()?;
            parser.unqualified(operator)
        })?;
        Ok(Declaration::Fixity { fixity: Fixity { associativity, precedence }, operators })
    }

    /// What follows the patterns of a rule, whose separator is `=`, or of an alternative, whose separator is `->`.
    pub(super) fn right_side(&mut self, separator: Kind) -> Parsed<RightSide> {
        let mut guards = Vec::new();
        while self.eat(Kind::Bar) {
            let guard = self.infix_expression()?;
            if !self.eat(separator) {
                return Err(self.missing_separator(separator, true));
            }
            guards.push(Guarded { guard, body: self.expression()? });
        }
        let body = if !guards.is_empty() {
            Body::Guarded(guards)
        } else if self.eat(separator) {
            Body::Plain(self.expression()?)
        } else {
            return Err(self.missing_separator(separator, false));
        };
        Ok(RightSide { body, locals: self.where_clause()? })
    }

    #[cold]
    fn missing_separator(&mut self, separator: Kind, after_guard: bool) -> Reported {
        let error = self.expectation(if separator == Kind::Equals { "`=`" } else { "`->`" });
        self.report(match self.peek() {
            Kind::Equals => error.help("an alternative of a `case` is written `pattern -> result`"),
            Kind::RightArrow => {
                error.help("a rule is written `name patterns = result`, and a signature `name :: type`")
            }
            Kind::Comma if after_guard => error.help("join conditions with `&&`"),
            Kind::LeftArrow if after_guard => error.help("Curry has no pattern guards; use `case`, or `=:=`"),
            Kind::LeftArrow => error.help("`<-` belongs in a `do` block, with the statements lined up"),
            Kind::DoubleColon if after_guard => error.help("put the expression and its type in parentheses"),
            _ => error,
        })
    }

    pub(super) fn where_clause(&mut self) -> Parsed<Vec<Declaration>> {
        if self.eat(Kind::Where) { self.nested(|parser| parser.block(Self::local_declaration)) } else { Ok(Vec::new()) }
    }

    /// The name of a declared type, and its parameters.
    fn type_head(&mut self) -> Parsed<(Ident, Vec<Ident>)> {
        let name = self.identifier("the name of the type")?;
        let mut parameters = Vec::new();
        loop {
            parameters.push(match self.peek() {
                Kind::Identifier => self.identifier("a type variable")?,
                Kind::Underscore => Ident { symbol: Symbol::new("_"), span: self.advance() },
                _ => return Ok((name, parameters)),
            });
        }
    }

    fn synonym(&mut self) -> Parsed<Declaration> {
        let start = self.advance();
        let (name, parameters) = self.type_head()?;
        self.expect(Kind::Equals, "`=`")?;
        let ty = self.full_type()?;
        Ok(Declaration::Synonym(Box::new(Synonym { name, parameters, ty, span: self.since(start) })))
    }

    fn data(&mut self, kind: DataKind) -> Parsed<Declaration> {
        let start = self.advance();
        if kind == DataKind::External {
            self.advance();
        }
        let (name, parameters) = self.type_head()?;
        let (mut constructors, mut deriving) = (Vec::new(), Vec::new());
        if kind != DataKind::External {
            if self.eat(Kind::Equals) {
                constructors = self.separated(Kind::Bar, Self::constructor)?;
            }
            deriving = self.deriving()?;
        }
        let span = self.since(start);
        if kind == DataKind::Newtype && !matches!(&constructors[..], [only] if only.fields.len() == 1) {
            let error =
                Diagnostic::new(Code::Syntax, span, "a `newtype` must have exactly one constructor, with one field");
            return Err(self.report(error.help("use `data` for any other type")));
        }
        Ok(Declaration::Data(Box::new(Data { kind, name, parameters, constructors, deriving, span })))
    }

    fn deriving(&mut self) -> Parsed<Vec<Name>> {
        let class = |parser: &mut Self| parser.word("a class");
        if !self.eat(Kind::Deriving) {
            Ok(Vec::new())
        } else if self.peek() == Kind::OpenParenthesis {
            self.bracketed(Kind::CloseParenthesis, class)
        } else {
            Ok(vec![class(self)?])
        }
    }

    fn constructor(&mut self) -> Parsed<Constructor> {
        let start = self.token().span;
        let (name, mut fields) = if self.name_length_at(0) == Some(3) {
            (self.name("a constructor")?, self.atomic_types()?)
        } else if self.peek().starts_atom() {
            let first = self.applied_type()?;
            if self.operator_length().is_some() {
                self.note_bang(&STRICT_FIELD);
                (self.operator()?, vec![first, self.applied_type()?])
            } else {
                let fault = || Diagnostic::new(Code::Syntax, start, "expected a constructor before this type");
                split_application(first).ok_or_else(|| self.report(fault()))?
            }
        } else {
            return Err(self.expected("a constructor"));
        };
        let (name, mut labels) = (self.unqualified(name)?, None);
        if fields.is_empty() && self.peek() == Kind::OpenBrace {
            let labelled = self.bracketed(Kind::CloseBrace, Self::labelled_fields)?.into_iter().flatten();
            let names;
            (names, fields) = labelled.unzip();
            labels = Some(names);
        }
        // Each field is a level of the constructor's type, and of its derived methods.
        if fields.len() > NESTING_LIMIT as usize {
            let message = format!("this constructor has more than {NESTING_LIMIT} fields");
            return Err(self.report(Diagnostic::new(Code::Syntax, name.span, message)));
        }
        Ok(Constructor { name, fields, labels, span: self.since(start) })
    }

    /// `a, b :: T`
    fn labelled_fields(&mut self) -> Parsed<Vec<(Ident, Type)>> {
        let labels = self.separated(Kind::Comma, |parser| parser.declared_name("the name of a field"))?;
        self.expect(Kind::DoubleColon, "`::`")?;
        let ty = self.full_type()?;
        Ok(labels.into_iter().map(|label| (label, ty.clone())).collect())
    }

    fn class(&mut self) -> Parsed<Declaration> {
        let start = self.advance();
        let (context, head) = self.with_context(Self::applied_type)?;
        let head = self.constraint(head)?;
        let name = self.unqualified(head.class)?;
        let parameter = |ty: Type| match ty.kind {
            TypeKind::Name(name) if let Some(variable) = name.unqualified() => Ok(variable),
            _ => Err(Diagnostic::new(Code::Syntax, ty.span, "a parameter of a class must be a type variable")),
        };
        let parameters: Result<_, _> = head.arguments.into_iter().map(parameter).collect();
        let parameters = parameters.map_err(|error| self.report(error))?;
        let dependencies =
            if self.eat(Kind::Bar) { self.separated(Kind::Comma, Self::dependency)? } else { Vec::new() };
        let span = self.since(start);
        let declarations = self.members("a class holds only signatures and rules", |declaration| {
            matches!(declaration, Declaration::Signature { .. } | Declaration::Rule(_))
        })?;
        Ok(Declaration::Class(Box::new(Class { context, name, parameters, dependencies, declarations, span })))
    }

    fn dependency(&mut self) -> Parsed<FunctionalDependency> {
        let variables = |parser: &mut Self| {
            let mut variables = Vec::new();
            while parser.peek() == Kind::Identifier {
                variables.push(parser.identifier("a type variable")?);
            }
            Ok(variables)
        };
        let (start, from) = (self.token().span, variables(self)?);
        self.expect(Kind::RightArrow, "`->`")?;
        Ok(FunctionalDependency { from, to: variables(self)?, span: self.since(start) })
    }

    fn instance(&mut self) -> Parsed<Declaration> {
        let start = self.advance();
        let (context, head) = self.with_context(Self::applied_type)?;
        let (head, span) = (self.constraint(head)?, self.since(start));
        let declarations =
            self.members("an instance holds only rules", |declaration| matches!(declaration, Declaration::Rule(_)))?;
        Ok(Declaration::Instance(Box::new(Instance { context, head, declarations, span })))
    }

    /// The body of a class or an instance.
    fn members(&mut self, message: &str, allowed: fn(&Declaration) -> bool) -> Parsed<Vec<Declaration>> {
        if !self.eat(Kind::Where) {
            return if self.peek() == Kind::Equals { Err(self.expected("`where`")) } else { Ok(Vec::new()) };
        }
        self.block(|parser| {
            let (start, declaration) = (parser.token().span, parser.local_declaration()?);
            if !allowed(&declaration) {
                let error = Diagnostic::new(Code::Syntax, parser.since(start), message);
                parser.errors.push(match declaration {
                    Declaration::Signature { .. } => {
                        error.help("leave the signature out: the class gives the method its type").caused_by(message)
                    }
                    _ => error,
                });
            }
            Ok(declaration)
        })
    }
}
