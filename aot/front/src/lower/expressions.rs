//! Expressions.

use super::bindings::RuleResult;
use super::calls::Operand;
use super::dictionaries::Dictionary;
use super::matching::Fallback;
use super::{Lowering, Required, Step, built_in, is_allocation, wrap};
use crate::syntax::ast::Literal;
use crate::tree::{self, Do, ExprKind, Rule, Site, Statement};
use tadka_core::{self as core, Atom, Builtin, Expr, Rep};

/// An argument that would take more allocations than this to build is built only if it is needed.
const MOST_EAGER_ALLOCATIONS: usize = 8;

pub(super) fn constant(literal: &Literal, is_float: bool) -> Atom {
    match literal {
        Literal::String(text) if text.is_empty() => built_in(Builtin::Nil),
        _ => Atom::Literal(crate::matching::value_of(literal, is_float)),
    }
}

impl Lowering<'_> {
    pub(super) fn expr(&mut self, expr: &tree::Expr, required: Required) -> Expr {
        self.block(|this, steps| this.value(expr, required, steps))
    }

    /// An atom for an argument. It evaluates nothing.
    pub(super) fn atom(&mut self, expr: &tree::Expr, required: Required, steps: &mut Vec<Step>) -> Atom {
        self.atom_within(MOST_EAGER_ALLOCATIONS, expr, required, steps)
    }

    /// The same for the field of a constructor, which is built along with it if it is itself a constructor.
    pub(super) fn field_atom(&mut self, expr: &tree::Expr, steps: &mut Vec<Step>) -> Atom {
        self.atom_within(usize::MAX, expr, None, steps)
    }

    fn atom_within(&mut self, budget: usize, expr: &tree::Expr, required: Required, steps: &mut Vec<Step>) -> Atom {
        let mark = steps.len();
        let mut value = self.value(expr, required, steps);
        if !(is_allocation(&value) || matches!(value, Expr::Atom(_))) || steps.len() - mark > budget {
            value = wrap(steps.split_off(mark), value);
        }
        let is_delayed = !matches!(value, Expr::Atom(_));
        let atom = self.delay(value, steps);
        if let Some(var) = atom.var().filter(|_| is_delayed) {
            self.mark_if_flat_list(var, expr);
        }
        atom
    }

    /// Lowers an expression to what remains of it after some steps, none of which evaluates anything.
    pub(super) fn value(&mut self, expr: &tree::Expr, required: Required, steps: &mut Vec<Step>) -> Expr {
        match &expr.kind {
            ExprKind::Local(..) | ExprKind::Global(..) | ExprKind::Constructor(_) | ExprKind::Apply(..) => {
                self.application(expr, Vec::new(), required, steps)
            }
            ExprKind::Literal(literal, site) => self.literal(literal, *site, expr, steps),
            ExprKind::Unknown(_) => {
                let var = self.temporary(Rep::Any);
                steps.push(Step::Free(var));
                Expr::Atom(Atom::Var(var))
            }
            ExprKind::RightSection(operator, operand) => self.right_section(operator, operand, steps),
            ExprKind::List(elements) => {
                elements.iter().rev().fold(Expr::Atom(built_in(Builtin::Nil)), |rest, element| {
                    let rest = self.delay(rest, steps);
                    Expr::Con(Builtin::Cons.into(), vec![self.field_atom(element, steps), rest])
                })
            }
            ExprKind::Typed(typed) => {
                if typed.site != Site::default() {
                    let dictionaries = self.dictionaries_at(typed.site);
                    self.constant_dictionaries.insert(typed.overloading, Some(dictionaries.into()));
                }
                self.value(&typed.expr, required, steps)
            }
            ExprKind::Lambda(rule) => self.lambda(rule),
            ExprKind::Let(groups, body) => self.block(|this, steps| {
                this.groups(groups, steps);
                this.value(body, required, steps)
            }),
            ExprKind::If(parts) => {
                let [condition, yes, no] = &**parts;
                let condition =
                    self.expr(condition, self.required_by_branches(self.is_failed(yes), self.is_failed(no)));
                let (yes, no, place) = (self.expr(yes, required), self.expr(no, required), self.place(expr.span));
                self.branch(condition, yes, no, place)
            }
            ExprKind::Case { flexible, scrutinee, alternatives } => {
                self.case(expr, *flexible, scrutinee, alternatives, required)
            }
            ExprKind::Do(block) => {
                let dictionaries = self.dictionaries_at(block.site);
                self.statements(block, &block.statements, &dictionaries)
            }
            ExprKind::Comprehension(element, statements, _) => {
                self.comprehension(element, statements, built_in(Builtin::Nil))
            }
            ExprKind::Dictionary(site) => {
                let dictionary = self.dictionaries_at(*site).remove(0);
                Expr::Atom(self.dictionary_atom(&dictionary, steps))
            }
            ExprKind::AreStructural(site) => {
                let dictionaries = self.dictionaries_at(*site);
                self.structural_test(self.session.known().eq, &dictionaries)
            }
            ExprKind::Error => unreachable!("a program with errors is not lowered"),
        }
    }

    fn literal(&mut self, literal: &Literal, site: Site, expr: &tree::Expr, steps: &mut Vec<Step>) -> Expr {
        let (dictionaries, known) = (self.dictionaries_at(site), self.session.known());
        let ty = match dictionaries.first() {
            None => return Expr::Atom(constant(literal, false)),
            Some(&Dictionary::Instance(id, _)) if self.session[self.session[id].module].is_library => {
                self.session.types.head_constructor(self.session[id].head.arguments[0])
            }
            Some(_) => None,
        };
        if ty == Some(known.int) || ty == Some(known.float) {
            return Expr::Atom(constant(literal, ty == Some(known.float)));
        }
        let method =
            self.session.prelude_value(if matches!(literal, Literal::Int(_)) { "fromInt" } else { "fromFloat" });
        let place = self.place(expr.span);
        self.method(method, &dictionaries, vec![Operand::Atom(constant(literal, false))], place, steps)
    }

    /// All calls of the section share the operand, and the operator too if it has to be evaluated.
    fn right_section(&mut self, operator: &tree::Expr, operand: &tree::Expr, steps: &mut Vec<Step>) -> Expr {
        let (left, right) = (self.temporary(Rep::Any), self.atom(operand, None, steps));
        let (operands, place) = (vec![Atom::Var(left), right], self.place(operator.span));
        let body = match self.value(operator, None, steps) {
            Expr::Atom(Atom::Function(_)) | Expr::Partial(..) | Expr::Lambda(..) => {
                let operands = operands.into_iter().map(Operand::Atom).collect();
                self.block(|this, steps| this.application(operator, operands, None, steps))
            }
            function => Expr::Apply(self.delay(function, steps), operands, place),
        };
        Expr::Lambda(vec![left], Box::new(body))
    }

    fn case(
        &mut self,
        whole: &tree::Expr,
        flexible: bool,
        scrutinee: &tree::Expr,
        rules: &[Rule],
        required: Required,
    ) -> Expr {
        let (scrutinee, place) =
            (self.expr(scrutinee, self.required_by_alternatives(rules, flexible)), self.place(whole.span));
        // A last alternative `_ -> failed` only spells out what a case does anyway.
        let rules = match rules {
            [earlier @ .., last] if !earlier.is_empty() && self.is_catch_all_failure(last) => earlier,
            all => all,
        };
        let gives = RuleResult::Value(required);
        if self.reports_cases() && !flexible {
            return self.block(|this, steps| {
                let subject = [this.delay(scrutinee, steps)];
                this.reporting_mismatch("case", &subject, place, |this, fallback| {
                    this.alternatives_or(&subject, rules, false, gives, fallback, place)
                })
            });
        }
        let demanding = if flexible { rules } else { &rules[..1] };
        let is_strict = demanding.iter().all(|rule| self.is_demanding(&rule.patterns[0]));
        let subject = match &scrutinee {
            Expr::Atom(atom) => return self.alternatives(std::slice::from_ref(atom), rules, flexible, gives, place),
            _ => self.temporary(if is_strict { Rep::Evaluated } else { Rep::Any }),
        };
        match self.alternatives(&[Atom::Var(subject)], rules, flexible, gives, place) {
            Expr::Case(mut case) if is_strict => {
                case.scrutinee = scrutinee;
                case.binder = subject;
                Expr::Case(case)
            }
            body if is_strict => wrap(vec![Step::Force(subject, scrutinee, place)], body),
            body => wrap(vec![Step::Let(subject, scrutinee)], body),
        }
    }

    /// The dictionaries are those of the block's site.
    fn statements(&mut self, block: &Do, statements: &[Statement], dictionaries: &[Dictionary]) -> Expr {
        let Some((first, rest)) = statements.split_first() else { return self.expr(&block.last, None) };
        let mut steps = Vec::new();
        let (method, source, next) = match first {
            Statement::Let(groups) => {
                self.groups(groups, &mut steps);
                return wrap(steps, self.statements(block, rest, dictionaries));
            }
            Statement::Expr(source) => (">>", source, self.statements(block, rest, dictionaries)),
            Statement::Bind(pattern, source) => {
                let (result, place) = (self.parameter_for(pattern), self.place(pattern.span));
                let mismatch = self.session.is_refutable(pattern).then(|| {
                    let (fail, text) =
                        (self.session.prelude_value("fail"), Operand::Atom(super::text("Pattern match failed!")));
                    self.block(|this, steps| this.method(fail, &dictionaries[1..], vec![text], place, steps))
                });
                let body = self
                    .match_or_else(pattern, result, mismatch, &mut |this| this.statements(block, rest, dictionaries));
                (">>=", source, Expr::Lambda(vec![result], Box::new(body)))
            }
        };
        let operands = vec![Operand::Expr(source, None), Operand::Atom(self.delay(next, &mut steps))];
        let (method, place) = (self.session.prelude_value(method), self.place(source.span));
        let call = self.method(method, &dictionaries[..1], operands, place, &mut steps);
        wrap(steps, call)
    }

    /// The elements of a comprehension, followed by `tail`.
    fn comprehension(&mut self, element: &tree::Expr, statements: &[Statement], tail: Atom) -> Expr {
        let mut steps = Vec::new();
        let value = match statements.split_first() {
            None => Expr::Con(Builtin::Cons.into(), vec![self.atom(element, None, &mut steps), tail]),
            Some((Statement::Let(groups), rest)) => {
                self.groups(groups, &mut steps);
                self.comprehension(element, rest, tail)
            }
            Some((Statement::Expr(condition), rest)) => {
                let (test, place) = (self.expr(condition, None), self.place(condition.span));
                let elements = self.comprehension(element, rest, tail.clone());
                self.branch(test, elements, Expr::Atom(tail), place)
            }
            Some((Statement::Bind(pattern, source), rest)) => {
                let (item, later) = (self.parameter_for(pattern), self.temporary(Rep::Any));
                let skip = self.session.is_refutable(pattern).then_some(Expr::Atom(Atom::Var(later)));
                let body = self.match_or_else(pattern, item, skip, &mut |this| {
                    this.comprehension(element, rest, Atom::Var(later))
                });
                let step = self.delay(Expr::Lambda(vec![item, later], Box::new(body)), &mut steps);
                let operands = vec![Operand::Atom(step), Operand::Atom(tail), Operand::Expr(source, None)];
                let place = self.place(source.span);
                self.call_prelude("foldr", operands, place, &mut steps)
            }
        };
        wrap(steps, value)
    }

    /// Matches rigidly. `mismatch` is what a value that does not match gives, if there can be one.
    fn match_or_else(
        &mut self,
        pattern: &tree::Pattern,
        subject: core::Var,
        mismatch: Option<Expr>,
        body: &mut dyn FnMut(&mut Self) -> Expr,
    ) -> Expr {
        let (place, label) =
            (self.place(pattern.span), mismatch.is_some().then(|| self.program.variables.fresh_label()));
        let fallback = label.map_or(Fallback::Fail(place), Fallback::Jump);
        let matched = self.first_match(
            &[Atom::Var(subject)],
            [std::slice::from_ref(pattern)],
            fallback,
            place,
            &mut |this, _, _| body(this),
        );
        match label.zip(mismatch) {
            Some((label, target)) => {
                Expr::Join(Box::new(core::Join { label, params: Vec::new(), target, body: matched }))
            }
            None => matched,
        }
    }
}
