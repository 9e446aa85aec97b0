//! Expressions and statements.

use super::{Parsed, Parser, Shape};
use crate::syntax::Span;
use crate::syntax::ast::{Alternative, Declaration, Expr, ExprKind, InfixItem, Statement};
use crate::syntax::token::Kind;
use crate::{Code, Diagnostic};

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        let expr = self.infix_expression()?;
        self.annotated(expr)
    }

    fn annotated(&mut self, expr: Expr) -> Parsed<Expr> {
        if !self.eat(Kind::DoubleColon) {
            return Ok(expr);
        }
        let (start, ty) = (expr.span, self.qualified_type()?);
        Ok(Expr { kind: ExprKind::Typed(Box::new(expr), Box::new(ty)), span: self.since(start) })
    }

    fn boxed_expression(&mut self) -> Parsed<Box<Expr>> {
        self.expression().map(Box::new)
    }

    /// An expression with no type annotation.
    pub(super) fn infix_expression(&mut self) -> Parsed<Expr> {
        self.chain(false)
    }

    /// In parentheses, it stops before the operator of a left section.
    fn chain(&mut self, in_parentheses: bool) -> Parsed<Expr> {
        self.nested(|parser| {
            let (start, mut chain) = (parser.token().span, Vec::new());
            loop {
                if parser.peek() == Kind::Minus {
                    chain.push(InfixItem::Minus(parser.advance()));
                }
                let operand = parser.operand()?;
                let ends_section = |length| in_parentheses && parser.peek_at(length) == Kind::CloseParenthesis;
                let goes_on = parser.operator_length().is_some_and(|length| !ends_section(length));
                if !goes_on && chain.is_empty() {
                    return Ok(operand);
                }
                chain.push(InfixItem::Operand(operand));
                if !goes_on {
                    return Ok(Expr { kind: ExprKind::Infix(chain), span: parser.since(start) });
                }
                chain.push(InfixItem::Operator(parser.operator()?));
            }
        })
    }

    fn operand(&mut self) -> Parsed<Expr> {
        let (start, first) = (self.token().span, self.position);
        let kind = match self.peek() {
            Kind::Backslash => self.lambda()?,
            Kind::Let => {
                let declarations = self.let_block()?;
                self.let_body(start, declarations)?
            }
            Kind::If => self.conditional()?,
            Kind::Case | Kind::Fcase => self.case()?,
            Kind::Do => self.do_block()?,
            _ => {
                let function = self.atom()?;
                let mut arguments = Vec::new();
                while self.peek().starts_atom() {
                    arguments.push(self.atom()?);
                }
                if matches!(self.peek(), Kind::Backslash | Kind::Do | Kind::Case | Kind::If | Kind::Let) {
                    return Err(self.bare_argument());
                }
                if arguments.is_empty() {
                    return Ok(function);
                }
                return Ok(Expr { kind: ExprKind::Apply(Box::new(function), arguments), span: self.since(start) });
            }
        };
        self.note_extent(Shape::Keyword, first);
        Ok(Expr { kind, span: self.since(start) })
    }

    #[cold]
    fn bare_argument(&mut self) -> super::Reported {
        let token = self.token();
        let message = format!("an argument that starts with `{}` needs parentheses", self.source(token.span));
        let help = match token.starts_line() {
            true => "if this is meant to be a new statement, line it up with the one before",
            false => "put it in parentheses, or put `$` before it",
        };
        self.report(Diagnostic::new(Code::Syntax, token.span, message).help(help))
    }

    fn lambda(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let parameters = self.atomic_patterns()?;
        if parameters.is_empty() {
            return Err(self.expected("a parameter"));
        }
        self.expect(Kind::RightArrow, "`->`")?;
        Ok(ExprKind::Lambda(parameters, self.boxed_expression()?))
    }

    /// Takes the keyword that goes on with the construct at `start`.
    fn continue_with(&mut self, kind: Kind, description: &str, start: Span) -> Parsed<()> {
        if matches!(kind, Kind::Then | Kind::Else) && self.peek() == Kind::Semicolon && self.peek_at(1) == kind {
            self.advance();
        }
        if self.eat(kind) {
            return Ok(());
        }
        let error = self.expectation(description).also(start, format!("this needs its {description}"));
        let lacks_branch = kind == Kind::Else && self.peek() == Kind::EndOfItem;
        let advice = "an `if` has both branches; an action that does nothing is `return ()`";
        Err(self.report(error.advise(lacks_branch.then(|| advice.to_owned()))))
    }

    fn let_block(&mut self) -> Parsed<Vec<Declaration>> {
        self.advance();
        self.block(Self::local_declaration)
    }

    fn let_body(&mut self, start: Span, declarations: Vec<Declaration>) -> Parsed<ExprKind> {
        self.continue_with(Kind::In, "`in`", start)?;
        Ok(ExprKind::Let(declarations, self.boxed_expression()?))
    }

    fn conditional(&mut self) -> Parsed<ExprKind> {
        let start = self.advance();
        let condition = self.boxed_expression()?;
        self.continue_with(Kind::Then, "`then`", start)?;
        let consequent = self.boxed_expression()?;
        self.continue_with(Kind::Else, "`else`", start)?;
        Ok(ExprKind::If(condition, consequent, self.boxed_expression()?))
    }

    fn case(&mut self) -> Parsed<ExprKind> {
        let flexible = self.peek() == Kind::Fcase;
        let start = self.advance();
        let scrutinee = self.boxed_expression()?;
        self.continue_with(Kind::Of, "`of`", start)?;
        let alternatives = self.block(|parser| {
            Ok(Alternative { pattern: parser.pattern()?, right: parser.right_side(Kind::RightArrow)? })
        })?;
        if alternatives.is_empty() {
            return Err(self.expected("an alternative"));
        }
        Ok(ExprKind::Case { flexible, scrutinee, alternatives })
    }

    fn do_block(&mut self) -> Parsed<ExprKind> {
        let mut last_start = self.advance();
        let mut statements = self.block(|parser| {
            last_start = parser.token().span;
            parser.statement()
        })?;
        match statements.pop() {
            Some(Statement::Expr(last)) => Ok(ExprKind::Do(statements, Box::new(last))),
            Some(_) if matches!(self.peek(), Kind::Equals | Kind::LeftArrow) => Err(self.left_over()),
            Some(_) => {
                let error =
                    Diagnostic::new(Code::Syntax, self.since(last_start), "a `do` block must end with an expression");
                Err(self.report(error.help("add one, such as `return ()`, lined up with this statement")))
            }
            None => Err(self.expected("a statement")),
        }
    }

    fn statement(&mut self) -> Parsed<Statement> {
        let start = self.token().span;
        if self.peek() == Kind::Let {
            return self.nested(|parser| {
                let (first, declarations) = (parser.position, parser.let_block()?);
                let statement = match parser.peek() {
                    Kind::In => {
                        Statement::Expr(Expr { kind: parser.let_body(start, declarations)?, span: parser.since(start) })
                    }
                    _ => Statement::Let(declarations),
                };
                parser.note_extent(Shape::Keyword, first);
                Ok(statement)
            });
        }
        if !self.at_generator() {
            return self.expression().map(Statement::Expr);
        }
        let pattern = self.pattern()?;
        self.expect(Kind::LeftArrow, "`<-`")?;
        Ok(Statement::Bind(pattern, self.expression()?))
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let start = self.token().span;
        let kind = match self.peek() {
            Kind::Literal => ExprKind::Literal(self.literal()?),
            Kind::Underscore => {
                self.note_underscore();
                self.advance();
                ExprKind::AnonymousFree
            }
            Kind::OpenParenthesis if self.at_tuple_constructor() => ExprKind::Name(self.tuple_constructor()?),
            Kind::OpenParenthesis if self.name_length_at(0).is_none() => self.parenthesized()?,
            Kind::OpenBracket => self.list()?,
            _ => ExprKind::Name(self.name("an expression")?),
        };
        let (mut expr, depth) = (Expr { kind, span: self.since(start) }, self.depth);
        while self.peek() == Kind::OpenBrace {
            self.descend()?;
            let fields = self.fields(Self::expression)?;
            expr = Expr { kind: ExprKind::Record(Box::new(expr), fields), span: self.since(start) };
        }
        self.depth = depth;
        Ok(expr)
    }

    fn parenthesized(&mut self) -> Parsed<ExprKind> {
        let opener = self.advance();
        let kind = if self.peek() == Kind::CloseParenthesis {
            ExprKind::Tuple(Vec::new())
        } else if self.operator_length().is_some() && self.peek() != Kind::Minus {
            ExprKind::RightSection(self.operator()?, Box::new(self.infix_expression()?))
        } else {
            let first = self.chain(true)?;
            let first = self.annotated(first)?;
            if self.operator_length().is_some() {
                ExprKind::LeftSection(Box::new(first), self.operator()?)
            } else if self.peek() == Kind::Comma {
                ExprKind::Tuple(self.further_elements(vec![first])?)
            } else {
                ExprKind::Parenthesized(Box::new(first))
            }
        };
        self.close(Kind::CloseParenthesis, opener)?;
        Ok(kind)
    }

    fn further_elements(&mut self, mut elements: Vec<Expr>) -> Parsed<Vec<Expr>> {
        while self.eat(Kind::Comma) {
            elements.push(self.expression()?);
        }
        Ok(elements)
    }

    fn list(&mut self) -> Parsed<ExprKind> {
        let opener = self.advance();
        let mut elements = Vec::new();
        if self.peek() != Kind::CloseBracket {
            elements = self.separated(Kind::Comma, Self::expression)?;
        }
        let kind = if elements.len() == 1 && self.eat(Kind::Bar) {
            ExprKind::Comprehension(Box::new(elements.remove(0)), self.separated(Kind::Comma, Self::statement)?)
        } else if matches!(elements.len(), 1 | 2) && self.eat(Kind::DotDot) {
            let to = if self.peek() == Kind::CloseBracket { None } else { Some(self.boxed_expression()?) };
            ExprKind::Range { from: Box::new(elements.remove(0)), then: elements.pop().map(Box::new), to }
        } else {
            ExprKind::List(elements)
        };
        self.close(Kind::CloseBracket, opener)?;
        Ok(kind)
    }
}
