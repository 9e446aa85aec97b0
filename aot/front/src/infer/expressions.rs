//! The types of expressions.

use super::mismatch::Reason;
use super::{Inference, Origin, Subject};
use crate::entities::Typing;
use crate::recording::Fact;
use crate::syntax::ast::Literal;
use crate::syntax::{Span, Symbol};
use crate::tree::{Body, Do, Expr, ExprKind, Notation, OverloadingId, Rule, Site, Statement, Typed};
use crate::types::{Matching, Mismatch, Node, Type};

impl Inference<'_> {
    pub(super) fn check(&mut self, expr: &mut Expr, expected: Type, reason: Reason) {
        let span = expr.span;
        match &mut expr.kind {
            ExprKind::Local(..) | ExprKind::Global(..) | ExprKind::Constructor(_) => {
                self.application(expr, &mut [], Notation::Prefix, span, expected, reason);
            }
            ExprKind::Apply(function, arguments, notation, result) => {
                *result = expected;
                self.application(function, arguments, *notation, span, expected, reason);
            }
            ExprKind::Literal(literal, site) => *site = self.literal(literal, span, expected, reason),
            ExprKind::Unknown(field) => self.want_data(expected, span, Origin::Unknown(*field)),
            ExprKind::RightSection(operator, operand) => self.right_section(operator, operand, span, expected, reason),
            ExprKind::List(elements) => {
                let element = self.element_type(span, expected, reason);
                self.look_at_list(span, elements, element);
                elements.iter_mut().for_each(|one| self.check(one, element, Reason::Element));
            }
            ExprKind::Typed(typed) => self.typed(typed, span, expected, reason),
            ExprKind::Lambda(rule) => self.lambda(rule, expected, reason),
            ExprKind::Let(groups, body) => {
                self.groups(groups);
                self.check(body, expected, reason);
            }
            ExprKind::If(parts) => {
                let ([condition, yes, no], later) = (&mut **parts, self.branch_reason(expected, reason));
                self.separately(|this| this.check(condition, this.bool(), Reason::Condition));
                self.check(yes, expected, reason);
                self.check(no, expected, later);
            }
            ExprKind::Case { scrutinee, alternatives, .. } => {
                let subject = self.infer(scrutinee);
                if matches!(
                    alternatives[0].body,
                    Body::Plain(Expr { kind: ExprKind::Apply(_, _, Notation::Update, _), .. })
                ) {
                    alternatives.iter_mut().for_each(|rule| self.rule(rule, &[subject], subject, Reason::Other));
                    return self.expect(span, subject, expected, reason);
                }
                let reason = self.branch_reason(expected, reason);
                alternatives.iter_mut().for_each(|rule| self.rule(rule, &[subject], expected, reason));
            }
            ExprKind::Do(block) => self.do_block(block, span, expected, reason),
            ExprKind::Comprehension(element, statements, result) => {
                *result = expected;
                let ty = self.element_type(span, expected, reason);
                match &mut statements[..] {
                    [Statement::Expr(only)] => self.check(only, self.bool(), Reason::OnlyQualifier(element.span)),
                    all => all.iter_mut().for_each(|statement| self.qualifier(statement)),
                }
                self.check(element, ty, Reason::Element);
            }
            ExprKind::Error => self.is_damaged = true,
            ExprKind::Dictionary(_) | ExprKind::AreStructural(_) => unreachable!("FlatCurry is not inferred"),
        }
    }

    fn infer(&mut self, expr: &mut Expr) -> Type {
        let ty = self.fresh();
        self.check(expr, ty, Reason::Other);
        ty
    }

    /// If nothing else is expected of them, the branches must agree with each other.
    fn branch_reason(&self, expected: Type, reason: Reason) -> Reason {
        if matches!(self.session.types.node(expected), Node::Variable(_)) { Reason::Branch } else { reason }
    }

    /// The type of what is applied. A constructor takes the arguments of its type from `result` if it can.
    fn head(&mut self, function: &mut Expr, argument_count: usize, result: Type) -> Type {
        let span = function.span;
        let ty = match &mut function.kind {
            ExprKind::Local(local, site) => {
                let (name, typing) = (self.session[*local].name, self.session[*local].typing.clone());
                let ty = self.use_of(name, typing, span, site);
                let overloading = self.session[*local].overloading;
                if overloading != OverloadingId::default() {
                    self.session[overloading].uses.push(*site);
                }
                ty
            }
            ExprKind::Global(value, site) => {
                // The signature may be what is wrong with an imported function. See Note [One mistake, one error].
                let home = self.session[*value].module;
                let is_suspect = self.session[home].is_faulty
                    && home != self.module
                    && self.session.faulty_definitions.contains(value);
                let typing = if is_suspect { Typing::Unknown } else { self.session.typing_of(*value) };
                self.use_of(self.session[*value].name, typing, span, site)
            }
            ExprKind::Constructor(id) => {
                let hint = if self.session[*id].arity == argument_count { result } else { Type::STAR };
                let (fields, result) = self.constructor_types(*id, hint);
                self.session.types.functions(&fields, result)
            }
            _ => return self.infer(function),
        };
        self.session.record(Fact::Type(span, ty));
        ty
    }

    fn use_of(&mut self, name: Symbol, typing: Typing, span: Span, site: &mut Site) -> Type {
        let (ty, dictionaries) = match typing {
            Typing::Monomorphic(ty) => (ty, Site::default()),
            Typing::Recursive(ty, site) => (ty, site),
            Typing::Polymorphic(scheme) => self.instantiate(&scheme, span, Origin::Use(name)),
            Typing::Unknown | Typing::Written(_) => {
                self.is_damaged = true;
                (self.fresh(), Site::default())
            }
        };
        *site = dictionaries;
        ty
    }

    fn application(
        &mut self,
        function: &mut Expr,
        arguments: &mut [Expr],
        notation: Notation,
        span: Span,
        expected: Type,
        reason: Reason,
    ) {
        let ty = self.head(function, arguments.len(), expected);
        self.look_at_call(function, ty, arguments, notation);
        if let (Notation::Minus, [operand]) = (notation, &*arguments) {
            self.look_at_negation(span, operand.span, expected);
        }
        let (parameters, result) = self.split_parameters(ty, arguments.len());
        if parameters.len() < arguments.len() {
            self.report_too_many_arguments(function, ty, parameters.len(), arguments);
            for argument in arguments {
                self.infer(argument);
            }
            return;
        }
        let swapped = self.swapped_arguments(function, arguments, &parameters).filter(|_| notation == Notation::Prefix);
        let first_span = arguments.first().map_or(span, |first| first.span);
        for (index, (argument, parameter)) in arguments.iter_mut().zip(parameters).enumerate() {
            if (notation, index) == (Notation::Infix, 1) {
                self.look_at_subtraction(function, first_span, parameter, argument);
            }
            match &swapped {
                Some(([_, second], _)) if index == *second => {
                    self.infer(argument);
                }
                Some(([first, _], advice)) if index == *first => {
                    let (found, reason) = (self.infer(argument), self.argument_reason(function, index, notation));
                    let mismatch = Mismatch::Differ(found, parameter);
                    self.report(self.mismatch(argument.span, mismatch, found, parameter, reason).help(advice));
                }
                _ => self.check(argument, parameter, self.argument_reason(function, index, notation)),
            }
        }
        if let Err(mismatch) = self.session.types.unify(result, expected) {
            let advice = self.advice_on_call(function, arguments.len(), notation, result, expected);
            self.report_clash(
                self.mismatch(span, mismatch, result, expected, reason).advise(advice),
                result,
                expected,
                reason,
            );
        }
    }

    fn literal(&mut self, literal: &Literal, span: Span, expected: Type, reason: Reason) -> Site {
        let plain = self.plain_type(literal);
        let class = match literal {
            Literal::Int(_) => self.session.known().num,
            Literal::Float(_) => self.session.known().fractional,
            Literal::Char(_) | Literal::String(_) => {
                self.expect(span, plain, expected, reason);
                return Site::default();
            }
        };
        if self.session.types.compare(plain, expected) == Matching::Surely {
            return Site::default();
        }
        let evidence = self.want_class(class, expected, span, Origin::Number);
        self.session.add(vec![evidence])
    }

    fn right_section(&mut self, operator: &mut Expr, operand: &mut Expr, span: Span, expected: Type, reason: Reason) {
        let ty = self.head(operator, 2, Type::STAR);
        let (parameters, result) = self.split_parameters(ty, 2);
        let [left, right] = parameters[..] else {
            let (found, wanted) = (ty, self.fresh_many(3));
            let wanted = self.session.types.functions(&wanted[..2], wanted[2]);
            return self.expect(operator.span, found, wanted, Reason::Other);
        };
        self.check(operand, right, self.argument_reason(operator, 1, Notation::Infix));
        let found = self.session.types.function(left, result);
        self.expect(span, found, expected, reason);
    }

    fn typed(&mut self, typed: &mut Typed, span: Span, expected: Type, reason: Reason) {
        if typed.scheme.variables.is_empty() && typed.scheme.context.is_empty() {
            self.check(&mut typed.expr, typed.scheme.body, Reason::Annotation);
        } else {
            typed.overloading = self.new_overloading(&typed.scheme.context);
            self.check_against(Subject::Expression, &typed.scheme, typed.overloading, |this, ty, _| {
                this.check(&mut typed.expr, ty, Reason::Annotation);
            });
        }
        let found;
        (found, typed.site) = self.instantiate(&typed.scheme, span, Origin::Annotation);
        if typed.overloading != OverloadingId::default() {
            self.session[typed.overloading].uses.push(typed.site);
        }
        self.expect(span, found, expected, reason);
    }

    fn lambda(&mut self, rule: &mut Rule, expected: Type, reason: Reason) {
        let arity = rule.patterns.len();
        let (parameters, result) = self.split_parameters(expected, arity);
        if parameters.len() == arity {
            return self.rule(rule, &parameters, result, Reason::LambdaResult);
        }
        let (parameters, result) = (self.fresh_many(arity), self.fresh());
        self.rule(rule, &parameters, result, Reason::LambdaResult);
        let found = self.session.types.functions(&parameters, result);
        self.expect(rule.span, found, expected, reason);
    }

    fn do_block(&mut self, block: &mut Do, span: Span, expected: Type, reason: Reason) {
        let (monad, result) = (self.fresh(), self.fresh());
        let whole = self.session.types.apply(monad, &[result]);
        let mismatch = self.session.types.unify(whole, expected).err();
        let mut dictionaries = vec![self.want_class(self.session.known().monad, monad, span, Origin::Do)];
        for statement in &mut block.statements {
            let value = self.fresh();
            let action = self.session.types.apply(monad, &[value]);
            self.separately(|this| match statement {
                Statement::Bind(pattern, source) => {
                    this.check(source, action, Reason::Statement);
                    this.pattern(pattern, value);
                    if dictionaries.len() == 1 && this.session.is_refutable(pattern) {
                        let class = this.session.known().monad_fail;
                        dictionaries.push(this.want_class(class, monad, pattern.span, Origin::RefutablePattern));
                    }
                }
                Statement::Let(groups) => this.groups(groups),
                Statement::Expr(source) => this.check(source, action, Reason::Statement),
            });
        }
        self.check(&mut block.last, whole, Reason::LastStatement);
        block.site = self.session.add(dictionaries);
        if let Some(mismatch) = mismatch {
            self.report_clash(self.mismatch(span, mismatch, whole, expected, reason), whole, expected, reason);
        }
    }

    fn qualifier(&mut self, statement: &mut Statement) {
        match statement {
            Statement::Bind(pattern, source) => {
                let element = self.fresh();
                let list = self.session.types.list(element);
                self.check(source, list, Reason::Generator);
                self.pattern(pattern, element);
            }
            Statement::Let(groups) => self.groups(groups),
            Statement::Expr(condition) => self.check(condition, self.bool(), Reason::Condition),
        }
    }
}
