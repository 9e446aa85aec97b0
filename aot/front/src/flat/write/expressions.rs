//! Expressions, in the forms that the official front end gives them.

use super::Writer;
use super::globals::{Dictionaries, Entity};
use super::term::{Expr, ExprKind, Label, Pattern};
use super::types::Variables;
use crate::entities::ConstructorId;
use crate::matching::value_of;
use crate::syntax::ast::Literal;
use crate::tree::{self, Do, Evidence, PatternKind, Rule, Site, Statement};

impl Writer<'_> {
    pub(super) fn expr(&mut self, expr: &tree::Expr) -> Expr {
        use tree::ExprKind as Source;
        match &expr.kind {
            Source::Local(local, site) => Expr::from(self.locals[local]).applied(self.dictionaries_at(*site)),
            Source::Global(id, site) => self.overloaded(*id, &self.session[*site].clone()),
            Source::Constructor(id) => self.call(Entity::Constructor(*id), []),
            Source::Literal(literal, site) => self.literal(literal, *site),
            Source::Unknown(_) => {
                let var = self.fresh();
                Expr::from(var).with_free(vec![var])
            }
            Source::Apply(function, arguments, ..) => {
                let function = self.expr(function);
                function.applied(Vec::from_iter(arguments.iter().map(|argument| self.expr(argument))))
            }
            Source::RightSection(operator, operand) => {
                let arguments = [self.expr(operator), self.expr(operand)];
                self.call_prelude("flip", arguments)
            }
            Source::List(elements) => {
                let (elements, end) = (Vec::from_iter(elements.iter().map(|element| self.expr(element))), self.nil());
                elements.into_iter().rfold(end, |rest, element| self.cons(element, rest))
            }
            Source::Typed(typed) => {
                if typed.site != Site::default() {
                    self.dictionaries.insert(typed.overloading, Dictionaries::Given(typed.site));
                }
                let ty = self.types.convert(self.session, typed.scheme.body, &mut Variables::default());
                ExprKind::Typed(self.expr(&typed.expr).into(), ty).into()
            }
            Source::Lambda(rule) => {
                let parameters = self.fresh_variables(rule.patterns.len());
                let body = self.rules(&parameters, std::slice::from_ref(rule), true);
                Expr::lambda(Label::of(&**rule), parameters, body)
            }
            Source::Let(groups, body) => self.with_groups(groups, &mut |this| this.expr(body)),
            Source::If(parts) => {
                let [condition, yes, no] = parts.each_ref().map(|part| self.expr(part));
                self.branch(condition, yes, no)
            }
            Source::Case { flexible, scrutinee, alternatives } => self.case(*flexible, scrutinee, alternatives),
            Source::Do(block) => self.statements(block, &block.statements),
            Source::Comprehension(element, statements, _) => self.comprehension(element, statements),
            Source::Dictionary(_) | Source::AreStructural(_) | Source::Error => {
                unreachable!("only a source that has been checked is written")
            }
        }
    }

    fn nil(&mut self) -> Expr {
        self.call(Entity::Constructor(ConstructorId::NIL), [])
    }

    fn cons(&mut self, first: Expr, rest: Expr) -> Expr {
        self.call(Entity::Constructor(ConstructorId::CONS), [first, rest])
    }

    pub(super) fn text(&mut self, text: &str) -> Expr {
        ExprKind::Literal(tadka_core::Literal::String(text.chars().map(u32::from).collect())).into()
    }

    pub(super) fn failed(&mut self) -> Expr {
        self.call_prelude("failed", [])
    }

    /// A rigid `if`.
    pub(super) fn branch(&mut self, condition: Expr, yes: Expr, no: Expr) -> Expr {
        let mut pattern = |name| {
            let entity = self.in_prelude(name);
            Pattern::Constructor(self.global(entity), Vec::new())
        };
        Expr::case(false, condition, vec![(pattern("True"), yes), (pattern("False"), no)])
    }

    fn literal(&mut self, literal: &Literal, site: Site) -> Expr {
        let (evidence, known) = (self.session[site].clone(), self.session.known());
        let plain = |is_float| Expr::from(ExprKind::Literal(value_of(literal, is_float)));
        let ty = match evidence.first().map(|&first| self.evidence(first)) {
            None => return plain(false),
            Some(Evidence::Instance(id, _)) => self.session.key_of(&self.session[id].head),
            Some(_) => None,
        };
        if ty == Some(known.int) || ty == Some(known.float) {
            return plain(ty == Some(known.float));
        }
        let method = if matches!(literal, Literal::Int(_)) { "fromInt" } else { "fromFloat" };
        self.overloaded(self.session.prelude_value(method), &evidence).applied([plain(false)])
    }

    fn case(&mut self, flexible: bool, scrutinee: &tree::Expr, alternatives: &[Rule]) -> Expr {
        let scrutinee = self.expr(scrutinee);
        if let ExprKind::Variable(var) = scrutinee.kind
            && !self.local_functions.contains(&var)
        {
            return self.rules(&[var], alternatives, flexible);
        }
        let subject = self.fresh();
        let mut body = self.rules(&[subject], alternatives, flexible);
        let is_used_once = body.count_uses(subject) == 1;
        match &mut body.kind {
            ExprKind::Case { scrutinee: first, .. }
                if is_used_once && matches!(first.kind, ExprKind::Variable(var) if var == subject) =>
            {
                **first = scrutinee;
                body
            }
            _ => body.with_bindings(vec![(subject, scrutinee)]),
        }
    }

    fn statements(&mut self, block: &Do, statements: &[Statement]) -> Expr {
        let Some((first, rest)) = statements.split_first() else { return self.expr(&block.last) };
        let evidence = self.session[block.site].clone();
        let (method, source, next) = match first {
            Statement::Let(groups) => return self.with_groups(groups, &mut |this| this.statements(block, rest)),
            Statement::Expr(source) => (">>", self.expr(source), self.statements(block, rest)),
            Statement::Bind(pattern, source) => {
                let (source, result) = (self.expr(source), self.fresh());
                let body = self.match_or_else(result, pattern, &mut |this, is_match| {
                    if is_match {
                        return this.statements(block, rest);
                    }
                    let text = this.text("Pattern match failed!");
                    this.overloaded(this.session.prelude_value("fail"), &evidence[1..]).applied([text])
                });
                (">>=", source, Expr::lambda(Label::of(first), vec![result], body))
            }
        };
        self.overloaded(self.session.prelude_value(method), &evidence[..1]).applied([source, next])
    }

    fn comprehension(&mut self, element: &tree::Expr, statements: &[Statement]) -> Expr {
        let Some((first, rest)) = statements.split_first() else {
            let (element, end) = (self.expr(element), self.nil());
            return self.cons(element, end);
        };
        let (pattern, source) = match first {
            Statement::Let(groups) => return self.with_groups(groups, &mut |this| this.comprehension(element, rest)),
            Statement::Expr(condition) => {
                let (condition, elements, none) = (self.expr(condition), self.comprehension(element, rest), self.nil());
                return self.branch(condition, elements, none);
            }
            Statement::Bind(pattern, source) => (pattern, self.expr(source)),
        };
        let item = self.fresh();
        if let PatternKind::Variable(local) = pattern.kind {
            self.locals.insert(local, item);
            let (walk, body) = match element.kind {
                tree::ExprKind::Local(same, _) if same == local && rest.is_empty() => return source,
                _ if rest.is_empty() => ("map", self.expr(element)),
                _ => ("concatMap", self.comprehension(element, rest)),
            };
            return self.call_prelude(walk, [Expr::lambda(Label::of(first), vec![item], body), source]);
        }
        let later = self.fresh();
        let body = self.match_or_else(item, pattern, &mut |this, is_match| match is_match {
            false => later.into(),
            true if rest.is_empty() => {
                let element = this.expr(element);
                this.cons(element, later.into())
            }
            true => {
                let elements = this.comprehension(element, rest);
                this.call_prelude("++", [elements, later.into()])
            }
        });
        let arguments = [Expr::lambda(Label::of(first), vec![item, later], body), self.nil(), source];
        self.call_prelude("foldr", arguments)
    }
}

impl Expr {
    fn count_uses(&mut self, var: super::term::Var) -> usize {
        match self.kind {
            ExprKind::Variable(own) | ExprKind::DataOf(own) => usize::from(own == var),
            _ => self.parts_mut().into_iter().map(|part| part.count_uses(var)).sum(),
        }
    }
}
