//! Expressions and statements.

use super::operators::{Grouped, Grouping, Operator};
use super::{Meaning, Resolver};
use crate::entities::ValueEntity;
use crate::syntax::Span;
use crate::syntax::ast::{self, Associativity, Literal, Name};
use crate::tree::{Do, Expr, ExprKind, Notation, Rule, Site, Statement, Typed};
use crate::types::Type;
use crate::{Code, Diagnostic};
use std::rc::Rc;

impl Resolver<'_> {
    pub(super) fn expr(&mut self, expr: &ast::Expr) -> Expr {
        let span = expr.span;
        let parts = match &expr.kind {
            ast::ExprKind::Infix(chain) => chain.len() / 2,
            ast::ExprKind::LeftSection(operand, _) | ast::ExprKind::RightSection(_, operand) => match &operand.kind {
                ast::ExprKind::Infix(chain) => chain.len() / 2,
                _ => 0,
            },
            ast::ExprKind::List(elements) => elements.len(),
            ast::ExprKind::Comprehension(_, statements) | ast::ExprKind::Do(statements, _) => statements.len(),
            ast::ExprKind::Case { alternatives, .. } => alternatives.len(),
            _ => 0,
        };
        let kind = match &expr.kind {
            _ if !self.admits(parts, span) => ExprKind::Error,
            ast::ExprKind::Name(name) => self.name(*name, true).kind,
            ast::ExprKind::AnonymousFree => {
                if self.extensions().no_anonymous_free_variables {
                    self.report(Diagnostic::new(Code::Extension, span, "`_` is no expression under `NoAnonFreeVars`"));
                }
                ExprKind::Unknown(None)
            }
            ast::ExprKind::Literal(literal) => ExprKind::Literal(literal.clone(), Site::default()),
            ast::ExprKind::Apply(function, arguments) => {
                let function = match function.kind {
                    ast::ExprKind::Name(name) => self.name(name, false),
                    _ => self.expr(function),
                };
                return Expr::apply(function, self.exprs(arguments), Notation::Prefix, span);
            }
            ast::ExprKind::Infix(chain) => {
                let earlier = self.session.errors.len();
                let grouped = self.group(chain);
                let is_well_formed = self.session.errors.len() == earlier;
                let whole = self.grouped(grouped);
                if is_well_formed { whole.kind } else { ExprKind::Error }
            }
            ast::ExprKind::Parenthesized(inner) => self.expr(inner).kind,
            ast::ExprKind::LeftSection(operand, name) => {
                let operand = self.section_operand(operand, Associativity::Left, *name);
                return Expr::apply(self.name(*name, false), vec![operand], Notation::Infix, span);
            }
            ast::ExprKind::RightSection(name, operand) => {
                let operand = self.section_operand(operand, Associativity::Right, *name);
                ExprKind::RightSection(Box::new(self.name(*name, false)), Box::new(operand))
            }
            ast::ExprKind::Tuple(components) => {
                let components = self.exprs(components);
                return self.tuple(components, span);
            }
            ast::ExprKind::List(elements) => ExprKind::List(self.exprs(elements)),
            ast::ExprKind::Range { from, then, to } => return self.range(from, then.as_deref(), to.as_deref(), span),
            ast::ExprKind::Comprehension(element, statements) => self.scoped(|this| {
                let statements = this.statements(statements);
                ExprKind::Comprehension(Box::new(this.expr(element)), statements, Type::STAR)
            }),
            ast::ExprKind::Record(subject, fields) => return self.record(subject, fields, span),
            ast::ExprKind::Typed(inner, signature) => self.typed(inner, signature),
            ast::ExprKind::Lambda(patterns, body) => self.scoped(|this| {
                let patterns = this.plain_patterns(patterns);
                ExprKind::Lambda(Box::new(Rule { span, ..Rule::plain(patterns, this.expr(body)) }))
            }),
            ast::ExprKind::Let(declarations, body) => self.scoped(|this| {
                let groups = this.local_declarations(declarations);
                ExprKind::Let(groups, Box::new(this.expr(body)))
            }),
            ast::ExprKind::If(condition, yes, no) => ExprKind::If(Box::new([condition, yes, no].map(|e| self.expr(e)))),
            ast::ExprKind::Case { flexible, scrutinee, alternatives } => ExprKind::Case {
                flexible: *flexible,
                scrutinee: Box::new(self.expr(scrutinee)),
                alternatives: alternatives.iter().map(|alternative| self.alternative(alternative)).collect(),
            },
            ast::ExprKind::Do(statements, last) if statements.is_empty() => self.expr(last).kind,
            ast::ExprKind::Do(statements, last) => self.scoped(|this| {
                let statements = this.statements(statements);
                ExprKind::Do(Box::new(Do { statements, last: this.expr(last), site: Site::default() }))
            }),
        };
        Expr { kind, span }
    }

    fn exprs(&mut self, exprs: &[ast::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn name(&mut self, name: Name, may_be_free: bool) -> Expr {
        let span = name.span;
        match self.meaning(name, may_be_free) {
            Some(Meaning::Local(local)) => Expr::local(local, span),
            Some(Meaning::Global(ValueEntity::Value(value))) => Expr::global(value, span),
            Some(Meaning::Global(ValueEntity::Constructor(id))) => Expr { kind: ExprKind::Constructor(id), span },
            None => Expr { kind: ExprKind::Error, span },
        }
    }

    pub(super) fn tuple(&mut self, components: Vec<Expr>, span: Span) -> Expr {
        let kind = ExprKind::Constructor(self.session.tuple_constructor(components.len()));
        Expr::apply(Expr { kind, span }, components, Notation::Tuple, span)
    }

    fn grouped(&mut self, grouped: Grouped<'_, ast::Expr>) -> Expr {
        match grouped {
            Grouped::Operand(operand) => self.expr(operand),
            Grouped::Binary(left, Operator { name, .. }, right) => {
                let (left, operator, right) = (self.grouped(*left), self.name(name, false), self.grouped(*right));
                let span = left.span.to(right.span);
                Expr::apply(operator, vec![left, right], Notation::Infix, span)
            }
            Grouped::Minus(minus, operand) => {
                let operand = self.grouped(*operand);
                self.negation(minus, operand)
            }
        }
    }

    fn negation(&mut self, minus: Span, operand: Expr) -> Expr {
        let span = minus.to(operand.span);
        let literal = match &operand.kind {
            ExprKind::Literal(Literal::Int(value), _) if self.extensions().negative_literals => Literal::Int(-value),
            ExprKind::Literal(Literal::Float(value), _) if self.extensions().negative_literals => {
                Literal::Float(-value)
            }
            _ => {
                let negate = Expr::global(self.session.prelude_value("negate"), minus);
                return Expr::apply(negate, vec![operand], Notation::Minus, span);
            }
        };
        Expr { kind: ExprKind::Literal(literal, Site::default()), span }
    }

    fn section_operand(&mut self, operand: &ast::Expr, side: Associativity, name: Name) -> Expr {
        let ast::ExprKind::Infix(chain) = &operand.kind else { return self.expr(operand) };
        let (grouped, operator) = (self.group(chain), self.operator(name));
        self.check_section(&grouped, side, operator);
        self.grouped(grouped)
    }

    fn range(&mut self, from: &ast::Expr, then: Option<&ast::Expr>, to: Option<&ast::Expr>, span: Span) -> Expr {
        let method = match (then, to) {
            (None, None) => "enumFrom",
            (Some(_), None) => "enumFromThen",
            (None, Some(_)) => "enumFromTo",
            (Some(_), Some(_)) => "enumFromThenTo",
        };
        let bounds = [Some(from), then, to].into_iter().flatten().map(|bound| self.expr(bound)).collect();
        Expr::apply(Expr::global(self.session.prelude_value(method), span), bounds, Notation::Range, span)
    }

    fn typed(&mut self, inner: &ast::Expr, signature: &ast::QualifiedType) -> ExprKind {
        let expr = self.expr(inner);
        let Ok(scheme) = self.session.read_signature(self.module, signature) else { return ExprKind::Error };
        ExprKind::Typed(Box::new(Typed {
            expr,
            scheme: Rc::new(scheme),
            overloading: Default::default(),
            site: Site::default(),
        }))
    }

    fn alternative(&mut self, alternative: &ast::Alternative) -> Rule {
        let rule = self.scoped(|this| {
            let patterns = this.plain_patterns(std::slice::from_ref(&alternative.pattern));
            this.right_side(patterns, &alternative.right, alternative.pattern.span)
        });
        self.note_where_of(&rule);
        rule
    }

    /// Leaves in scope what the statements bind.
    fn statements(&mut self, statements: &[ast::Statement]) -> Vec<Statement> {
        let statement = |statement: &ast::Statement| match statement {
            ast::Statement::Bind(pattern, source) => {
                let source = self.expr(source);
                Statement::Bind(self.plain_patterns(std::slice::from_ref(pattern)).remove(0), source)
            }
            ast::Statement::Let(declarations) => Statement::Let(self.local_declarations(declarations)),
            ast::Statement::Expr(expr) => Statement::Expr(self.expr(expr)),
        };
        statements.iter().map(statement).collect()
    }
}
