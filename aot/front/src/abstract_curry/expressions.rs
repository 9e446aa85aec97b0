//! Expressions and statements. What has no constructor of its own is a call of the Prelude.

use super::Writer;
use crate::resolve::{Grouped, Grouping};
use crate::shown::Printer;
use crate::syntax::Symbol;
use crate::syntax::ast::{Alternative, Expr, ExprKind, Field, Name, Statement};

impl Writer<'_> {
    /// Applies `head` to one argument after another.
    pub(super) fn applications<T>(
        &mut self,
        constructor: &str,
        head: impl FnOnce(&mut Self),
        arguments: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        let arguments = arguments.into_iter();
        let opened = Vec::from_iter((0..arguments.len()).map(|_| self.shown.open(constructor)));
        head(self);
        for (argument, opened) in arguments.zip(opened.into_iter().rev()) {
            write(self, argument);
            self.shown.close(opened);
        }
    }

    fn prelude_symbol(&mut self, name: &str) {
        self.term("CSymbol", |this| this.qualified_name("Prelude", name));
    }

    fn call<'e>(&mut self, function: &str, arguments: impl IntoIterator<Item = &'e Expr, IntoIter: ExactSizeIterator>) {
        self.applications("CApply", |this| this.prelude_symbol(function), arguments, Self::expr);
    }

    fn name(&mut self, name: Name) {
        match self.local(name).and_then(|local| local.number) {
            Some(number) => self.term("CVar", |this| this.numbered(number, name.symbol.as_str())),
            None => self.term("CSymbol", |this| this.value_name(name)),
        }
    }

    pub(super) fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Name(name) => self.name(*name),
            ExprKind::AnonymousFree => self.term("CSymbol", |this| this.qualified_name("", "_")),
            ExprKind::Literal(literal) => self.term("CLit", |this| this.literal(literal)),
            ExprKind::Apply(function, arguments) => {
                self.applications("CApply", |this| this.expr(function), arguments, Self::expr);
            }
            ExprKind::Infix(chain) => {
                let grouped = self.group(chain);
                self.grouped(grouped);
            }
            ExprKind::Parenthesized(inner) => self.expr(inner),
            ExprKind::LeftSection(operand, operator) => {
                self.applications("CApply", |this| this.name(*operator), [&**operand], Self::expr);
            }
            ExprKind::RightSection(operator, operand) => self.term("CApply", |this| {
                this.applications("CApply", |this| this.prelude_symbol("flip"), [*operator], Self::name);
                this.expr(operand);
            }),
            ExprKind::Tuple(components) => self.call(Symbol::tuple(components.len()).as_str(), components),
            ExprKind::List(elements) => self.list_expression(elements),
            ExprKind::Range { from, then, to } => match (then.as_deref(), to.as_deref()) {
                (None, None) => self.call("enumFrom", [&**from]),
                (Some(then), None) => self.call("enumFromThen", [from, then]),
                (None, Some(to)) => self.call("enumFromTo", [from, to]),
                (Some(then), Some(to)) => self.call("enumFromThenTo", [from, then, to]),
            },
            ExprKind::Comprehension(element, statements) => self.scoped_term("CListComp", |this| {
                let statements = this.ahead(|this| this.list(statements, Self::statement));
                this.expr(element);
                this.shown.constant(&statements);
            }),
            ExprKind::Record(subject, fields) => self.record_expression(subject, fields),
            ExprKind::Typed(inner, signature) => self.term("CTyped", |this| {
                this.expr(inner);
                this.signature(Some(signature));
            }),
            ExprKind::Lambda(patterns, body) => self.scoped_term("CLambda", |this| {
                this.bind(patterns);
                this.list(patterns, Self::pattern);
                this.expr(body);
            }),
            ExprKind::Let(declarations, body) => self.scoped_term("CLetDecl", |this| {
                let block = this.open_block(declarations);
                this.block(block);
                this.expr(body);
            }),
            ExprKind::If(condition, yes, no) => self.call("ifThenElse", [&**condition, yes, no]),
            ExprKind::Case { flexible, scrutinee, alternatives } => self.term("CCase", |this| {
                this.shown.constant(if *flexible { "CFlex" } else { "CRigid" });
                this.expr(scrutinee);
                this.list(alternatives, Self::alternative);
            }),
            ExprKind::Do(statements, last) => self.scoped_term("CDoExpr", |this| {
                this.list(statements.iter().map(Some).chain([None]), |this, statement| match statement {
                    Some(statement) => this.statement(statement),
                    None => this.term("CSExpr", |this| this.expr(last)),
                });
            }),
        }
    }

    pub(super) fn scoped_term(&mut self, constructor: &str, fields: impl FnOnce(&mut Self)) {
        self.scoped(|this| this.term(constructor, fields));
    }

    fn grouped(&mut self, grouped: Grouped<'_, Expr>) {
        match grouped {
            Grouped::Operand(expr) => self.expr(expr),
            Grouped::Binary(left, operator, right) => {
                self.applications("CApply", |this| this.name(operator.name), [*left, *right], Self::grouped);
            }
            Grouped::Minus(_, operand) => {
                self.applications("CApply", |this| this.prelude_symbol("negate"), [*operand], Self::grouped);
            }
        }
    }

    fn list_expression(&mut self, elements: &[Expr]) {
        let mut opened = Vec::new();
        for element in elements {
            opened.push(self.shown.open("CApply"));
            self.call(":", [element]);
        }
        self.prelude_symbol("[]");
        opened.into_iter().rev().for_each(|opened| self.shown.close(opened));
    }

    fn record_expression(&mut self, subject: &Expr, fields: &[Field<Expr>]) {
        match subject.kind {
            ExprKind::Name(name) if self.local(name).is_none() && self.is_constructor(name) => {
                self.term("CRecConstr", |this| this.record(name, fields, Self::expr));
            }
            _ => self.term("CRecUpdate", |this| {
                this.expr(subject);
                this.list(fields, |this, Field { label, value }| {
                    let module = this.entity(*label).map_or(this.module, |it| this.session.origin_of_value(it).0);
                    this.pair(|this| this.name_in(module, label.symbol), |this| this.expr(value));
                });
            }),
        }
    }

    fn alternative(&mut self, Alternative { pattern, right }: &Alternative) {
        self.scoped(|this| {
            this.bind([pattern]);
            this.pair(|this| this.pattern(pattern), |this| this.right_side(right));
        });
    }

    /// Leaves the names that it binds in scope.
    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Expr(expr) => self.term("CSExpr", |this| this.expr(expr)),
            Statement::Let(declarations) => self.term("CSLet", |this| {
                let block = this.open_block(declarations);
                this.block(block);
            }),
            Statement::Bind(pattern, expr) => self.term("CSPat", |this| {
                let expr = this.ahead(|this| this.expr(expr));
                this.bind([pattern]);
                this.pattern(pattern);
                this.shown.constant(&format!("({expr})"));
            }),
        }
    }
}
