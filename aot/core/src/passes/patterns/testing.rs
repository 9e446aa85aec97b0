//! Runs the code of a pattern on terms, and writes code that tests a subject with the steps of `matchPart` in their order.

use super::building::Step;
use super::linear::Usage;
use super::terms::{Frame, Shape, Term};
use super::{Key, Matchers, NO_LOGS};
use crate::{Alt, Atom, Builtin, Case, ConId, Expr, FunId, Join, Label, Pattern, Place, Rep, Var};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const MATCHED: Expr = Expr::Atom(Atom::Con(ConId(Builtin::True as u32)));

/// How often one function is opened, on one path, to find the constructor that a case asks for.
const MOST_UNFOLDINGS: usize = 3;

/// What is done with a value.
#[derive(Clone, Copy)]
enum Next<'n, 'p> {
    Match(&'n Atom),
    Case(&'p Case, Frame, &'n Next<'n, 'p>),
}

/// Writes the body of one matcher.
pub(super) struct Writer<'m, 'p> {
    pub matchers: &'m mut Matchers<'p>,
    pub frames: Vec<Rc<Usage>>,
    pub terms: FxHashMap<(Frame, Var), Term<'p>>,
    pub steps: Vec<Step>,
    labels: FxHashMap<(Frame, Label), Label>,
    unfolded: Vec<FunId>,
    /// The list of the match's log, if it has one.
    logs: Option<Atom>,
    /// The matcher that is being written.
    owner: Option<FunId>,
    pub place: Place,
}

fn has_join(expr: &Expr) -> bool {
    let mut found = false;
    expr.walk(&mut |expr| found |= matches!(expr, Expr::Join(_)));
    found
}

impl<'m, 'p> Writer<'m, 'p> {
    pub fn new(matchers: &'m mut Matchers<'p>, owner: Option<FunId>, logs: Option<Atom>, place: Place) -> Self {
        let (terms, labels) = (FxHashMap::default(), FxHashMap::default());
        Writer { matchers, frames: vec![], terms, steps: vec![], labels, unfolded: vec![], logs, owner, place }
    }

    /// Code that matches a pattern as it was written.
    pub fn written(&mut self, pattern: &'p Expr, usage: Usage, subject: &Atom) -> Expr {
        self.frames.push(Rc::new(usage));
        self.run(pattern, Frame(0), Next::Match(subject))
    }

    /// Code that matches a call.
    pub fn called(&mut self, function: FunId, arguments: &[Term<'p>], subject: &Atom) -> Expr {
        self.block(|this| this.enter(function, arguments, Next::Match(subject)))
    }

    fn enter(&mut self, function: FunId, arguments: &[Term<'p>], next: Next<'_, 'p>) -> Expr {
        let (callee, frame) = (&self.matchers.functions[function.index()], Frame(self.frames.len()));
        self.frames.push(self.matchers.usage(function).expect("only such a function is in a term"));
        callee.params.iter().zip(arguments).for_each(|(&param, term)| self.bind(param, frame, term.clone()));
        self.run(&callee.body, frame, next)
    }

    fn run(&mut self, expr: &'p Expr, frame: Frame, next: Next<'_, 'p>) -> Expr {
        self.block(|this| {
            let expr = this.after_bindings(expr, frame);
            // Each branch would get a copy of the case.
            if let Next::Case(case, outer, &next) = next
                && !expr.is_leaf()
                && (this.matchers.is_spent() || has_join(expr))
            {
                let scrutinee = this.block(|this| this.copy(expr, frame));
                return this.case_on_code(scrutinee, true, case, outer, next);
            }
            this.run_after_bindings(expr, frame, next)
        })
    }

    fn run_after_bindings(&mut self, expr: &'p Expr, frame: Frame, next: Next<'_, 'p>) -> Expr {
        match expr {
            Expr::Case(case) => self.run(&case.scrutinee, frame, Next::Case(case, frame, &next)),
            Expr::Choice(first, second, place) => {
                Expr::choice(self.run(first, frame, next), self.run(second, frame, next), *place)
            }
            Expr::Join(join) => {
                let label = self.matchers.variables.fresh_label();
                self.labels.insert((frame, join.label), label);
                let body = self.run(&join.body, frame, next);
                let params = join.params.iter().map(|&param| self.rename(param, frame, true)).collect();
                Expr::Join(Box::new(Join { label, params, target: self.run(&join.target, frame, next), body }))
            }
            Expr::Jump(label, arguments) => {
                let arguments = arguments.iter().map(|argument| self.build(&self.term(argument, frame))).collect();
                Expr::Jump(self.labels[&(frame, *label)], arguments)
            }
            Expr::Fail(_) => expr.clone(),
            _ => {
                let is_term = match expr {
                    Expr::Call(callee, arguments, _) => self.is_pattern(*callee, arguments, frame),
                    _ => matches!(expr, Expr::Atom(_) | Expr::Con(..)),
                };
                if let Next::Case(case, outer, &next) = next
                    && !is_term
                {
                    let scrutinee = self.copy(expr, frame);
                    return self.case_on_code(scrutinee, false, case, outer, next);
                }
                let term = self.delayed(expr, frame);
                self.give(term, next)
            }
        }
    }

    fn give(&mut self, term: Term<'p>, next: Next<'_, 'p>) -> Expr {
        match (term, next) {
            (Term::Code(code, frame), _) => self.run(code, frame, next),
            (term, Next::Match(subject)) => self.test(&term, subject),
            (term, Next::Case(case, frame, &next)) => self.case_on_term(term, case, frame, next),
        }
    }

    fn test(&mut self, term: &Term<'p>, subject: &Atom) -> Expr {
        match (term, term.head()) {
            (Term::Wildcard, _) => MATCHED,
            (Term::Call(function, arguments), _) => self.call_matcher(*function, arguments, subject),
            (_, Some((pattern, fields))) => self.test_fields(pattern, &fields, subject),
            _ => {
                let operands = vec![self.logs.clone().unwrap_or(NO_LOGS), self.build(term), subject.clone()];
                Expr::Call(self.matchers.part_match, operands, self.place)
            }
        }
    }

    /// What `matchFields` does.
    fn test_fields(&mut self, mut pattern: Pattern, fields: &[Term<'p>], subject: &Atom) -> Expr {
        let (place, mut tests) = (self.place, Vec::new());
        self.matchers.spend(1);
        for field in fields {
            let part = self.matchers.variable("field", Rep::Any);
            if let Pattern::Con(_, vars) = &mut pattern {
                vars.push(part);
            }
            tests.push(self.block(|this| this.give(field.clone(), Next::Match(&Atom::Var(part)))));
        }
        let in_order = |rest, test| Expr::force(self.matchers.variable("t", Rep::Any), test, rest, place);
        let body = tests.into_iter().filter(|test| *test != MATCHED).rev().reduce(in_order).unwrap_or(MATCHED);
        let (scrutinee, binder) = (Expr::Atom(subject.clone()), self.matchers.variable("subject", Rep::Evaluated));
        let alts = vec![Alt { pattern, body }];
        Expr::Case(Box::new(Case { scrutinee, binder, flexible: true, alts, default: None, place }))
    }

    fn call_matcher(&mut self, function: FunId, terms: &[Term<'p>], subject: &Atom) -> Expr {
        let (has_log, start, mut arguments) = (self.logs.is_some(), self.steps.len(), Vec::new());
        let shapes = terms.iter().map(|term| self.shape(term, &mut arguments)).collect();
        let mut key = Key { function, shapes, has_log };
        if !self.matchers.may_have(&key, self.owner) {
            self.steps.truncate(start);
            arguments = terms.iter().map(|term| self.build(term)).collect();
            key.shapes.fill(Shape::Parameter { is_open: true });
        }
        arguments.extend(self.logs.iter().chain([subject]).cloned());
        Expr::Call(self.matchers.matcher(key, self.owner), arguments, self.place)
    }

    fn case_on_term(&mut self, mut term: Term<'p>, case: &'p Case, frame: Frame, next: Next<'_, 'p>) -> Expr {
        let is_named = self.frames[frame.0].used.contains(&case.binder);
        if is_named && term.head().is_some() {
            term = self.shared(&term);
        }
        match (&term, term.head()) {
            (_, Some((head, fields))) => {
                let is_same = |alt: &&Alt| match (&alt.pattern, &head) {
                    (Pattern::Con(con, _), Pattern::Con(other, _)) => con == other,
                    (pattern, _) => *pattern == head,
                };
                self.terms.insert((frame, case.binder), term.clone());
                match (case.alts.iter().find(is_same), &case.default) {
                    (Some(alt), _) => self.alternative(alt, fields.iter().cloned(), frame, next),
                    (None, Some(default)) => self.run(default, frame, next),
                    (None, None) => Expr::Fail(case.place),
                }
            }
            (Term::Wildcard, _) if case.flexible && !is_named => {
                let wildcards = || std::iter::repeat(Term::Wildcard);
                let branches =
                    Vec::from_iter(case.alts.iter().map(|alt| self.alternative(alt, wildcards(), frame, next)));
                let choice = |second, first| Expr::choice(first, second, case.place);
                branches.into_iter().rev().reduce(choice).unwrap_or(Expr::Fail(case.place))
            }
            (Term::Call(function, arguments), _) if self.may_unfold(*function, case) => {
                self.unfolded.push(*function);
                let code = self.enter(*function, arguments, Next::Case(case, frame, &next));
                self.unfolded.pop();
                code
            }
            _ => {
                let scrutinee = self.code(&term);
                self.case_on_code(scrutinee, term.is_open(), case, frame, next)
            }
        }
    }

    fn may_unfold(&mut self, function: FunId, case: &Case) -> bool {
        case.alts.iter().any(|alt| !alt.pattern.vars().is_empty())
            && !self.matchers.is_spent()
            && self.unfolded.iter().filter(|&&other| other == function).count() < MOST_UNFOLDINGS
    }

    fn alternative(
        &mut self,
        alt: &'p Alt,
        fields: impl Iterator<Item = Term<'p>>,
        frame: Frame,
        next: Next<'_, 'p>,
    ) -> Expr {
        self.block(|this| {
            alt.pattern.vars().iter().zip(fields).for_each(|(&var, field)| this.bind(var, frame, field));
            this.run(&alt.body, frame, next)
        })
    }

    fn case_on_code(
        &mut self,
        scrutinee: Expr,
        is_open: bool,
        case: &'p Case,
        frame: Frame,
        next: Next<'_, 'p>,
    ) -> Expr {
        let binder = self.rename(case.binder, frame, is_open);
        let mut alts = Vec::new();
        for Alt { pattern, body } in &case.alts {
            let mut pattern = pattern.clone();
            if let Pattern::Con(_, vars) = &mut pattern {
                vars.iter_mut().for_each(|var| *var = self.rename(*var, frame, is_open));
            }
            alts.push(Alt { pattern, body: self.run(body, frame, next) });
        }
        let default = case.default.as_ref().map(|default| self.run(default, frame, next));
        Expr::Case(Box::new(Case { scrutinee, binder, alts, default, flexible: case.flexible, place: case.place }))
    }
}
