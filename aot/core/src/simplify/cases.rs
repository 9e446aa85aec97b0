//! Rules for `case`.

use super::continuation::{Continuation, Head, Next};
use super::occurrence::{Occurrence, only_names};
use super::{Fact, Frame, Simplifier, hole};
use crate::effects::may_speculate;
use crate::engine::{Pass, Rule};
use crate::{Alt, Atom, Builtin, Case, ConId, Expr, Literal, Pattern, Place, Rep, Var};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::borrow::Cow;

/// Before: `case S(a) of { S(x) -> body }`, or the same on a variable that is known to be `S(a)`
/// After:  `body[x := a]`
const KNOWN: Rule = Rule(Pass::CaseCancel, "known");

/// Before: `let s = case t of { P(_, y) -> y } in case t of { P(a, b) -> ... s ... }`
/// After:  the same with `b` where `s` is evaluated
const SELECTED: Rule = Rule(Pass::CaseCancel, "selected");

/// Before: `force y = x in body`, where `x` is evaluated
/// After:  `body[y := x]`
///
/// `force y = e` alone does not make `y` evaluated: it may be an unbound variable, and be bound to a thunk later.
const EVALUATED: Rule = Rule(Pass::CaseCancel, "evaluated");

/// Drops a default that no value can reach, or names the one constructor that can.
const DEFAULT: Rule = Rule(Pass::CaseCancel, "default");

/// Drops a branch that only fails. A flexible alternative stays, since its binding runs the threads that wait.
const FAILING: Rule = Rule(Pass::CaseCancel, "failing-branch");

/// Before: `case e as x! of { A -> a; _ -> case x of { B -> b } }`
/// After:  `case e as x! of { A -> a; B -> b }`
const MERGE: Rule = Rule(Pass::CaseOfCase, "merge");

/// Before: `force x = e in x`, or `receive (a, b) = e in fields(a, b)`
/// After:  `e`
const TAIL: Rule = Rule(Pass::CaseCancel, "tail");

/// The default has no pattern.
type Branch<'a> = (Option<Cow<'a, Pattern>>, &'a Expr);

impl<'a> Simplifier<'a, '_> {
    pub(super) fn name_allocation(&mut self, result: Expr) -> Expr {
        if result.is_allocation() { Expr::Atom(self.allocate(None, result, false)) } else { result }
    }

    /// The constructor or literal that an output atom is, with its fields. Floats are left to the machine to compare.
    pub(super) fn known_head(&self, atom: &Atom) -> Option<(Head, Vec<Atom>)> {
        match (atom, self.fact(atom)) {
            (_, Some(Fact::Con(con, fields))) => Some((Head::Con(*con), self.resolve_all(fields))),
            (Atom::Con(con), _) => Some((Head::Con(*con), Vec::new())),
            (Atom::Literal(literal @ (Literal::Int(_) | Literal::Char(_))), _) => {
                Some((Head::Literal(literal.clone()), Vec::new()))
            }
            (Atom::Literal(Literal::String(text)), _) => {
                let (&first, rest) = text.split_first()?;
                let rest = if rest.is_empty() {
                    Atom::Con(Builtin::Nil.into())
                } else {
                    Atom::Literal(Literal::String(rest.into()))
                };
                Some((Head::Con(Builtin::Cons.into()), vec![Atom::Literal(Literal::Char(first)), rest]))
            }
            _ => None,
        }
    }

    /// The field that an output atom selects, if its record is known by now.
    pub(super) fn known_selection(&mut self, atom: &Atom) -> Option<Atom> {
        let Some(&Fact::Selects(selection)) = self.fact(atom) else { return None };
        let (head, mut fields) = self.known_head(&self.resolve(&Atom::Var(selection.record)))?;
        (head == Head::Con(selection.con) && self.engine.fire(SELECTED)).then(|| fields.swap_remove(selection.field))
    }

    pub(super) fn case(&mut self, scrutinee: Expr, case: &'a Case, frame: Frame, next: Next<'a>) -> Expr {
        let scrutinee = self.name_allocation(scrutinee);
        let Expr::Atom(value) = &scrutinee else { return self.unknown_case(scrutinee, case, frame, next) };
        let branch = if case.alts.is_empty() && self.is_evaluated(value) && self.engine.fire(EVALUATED) {
            case.default.as_ref()
        } else if let Some((head, fields)) = self.known_head(value)
            && self.is_evaluated(value)
            && self.engine.fire(KNOWN)
        {
            let alt = case.alts.iter().find(|alt| Head::of(&alt.pattern) == head);
            if let Some(alt) = alt {
                self.define_all(frame, alt.pattern.vars(), &fields);
            }
            alt.map(|alt| &alt.body).or(case.default.as_ref())
        } else {
            return self.unknown_case(scrutinee, case, frame, next);
        };
        self.define(frame, case.binder, value.clone());
        match branch {
            Some(branch) => self.expr(branch, frame, next),
            None => Expr::Fail(self.place(frame, case.place)),
        }
    }

    fn unknown_case(&mut self, scrutinee: Expr, case: &'a Case, frame: Frame, mut next: Next<'a>) -> Expr {
        let is_evaluated = self.gives_evaluated(&scrutinee);
        let rep = match self.variables.rep(case.binder) {
            Rep::Any if is_evaluated => Rep::Evaluated,
            rep => rep,
        };
        self.redeclare(case.binder, rep);
        let binder = self.variables.like(case.binder, rep);
        let flexible = case.flexible && !is_evaluated;
        let (alts, place) = (Vec::with_capacity(case.alts.len()), self.place(frame, case.place));
        let mut output = Box::new(Case { scrutinee, binder, flexible, alts, default: None, place });
        let branches = self.branches(case, flexible);
        if branches.iter().filter(|(_, body)| !matches!(body, Expr::Fail(_))).count() > 1 {
            next = self.share(next);
        }
        if let [(pattern, body)] = &branches[..] {
            let pattern = self.open_branch(&output, pattern.as_deref(), case, frame);
            add_branch(&mut output, pattern, *hole());
            let is_bounded = !matches!(&output.scrutinee, Expr::Primitive(primitive, operands, _) if !may_speculate(*primitive, operands));
            let may_run_early = is_bounded && only_names(&output, self.program, |atom| self.is_evaluated(atom));
            self.emit(Expr::Case(output), may_run_early);
            return self.expr(body, frame, next);
        }
        if matches!(*next, Continuation::Bind) {
            next = self.returning.clone();
        }
        for (pattern, body) in &branches {
            let mark = self.mark();
            let pattern = self.open_branch(&output, pattern.as_deref(), case, frame);
            let body = self.expr(body, frame, next.clone());
            add_branch(&mut output, pattern, self.close(mark, body));
        }
        self.tidy(output)
    }

    /// The branches that can be taken, with input patterns.
    fn branches(&mut self, case: &'a Case, flexible: bool) -> SmallVec<[Branch<'a>; 4]> {
        let mut branches: SmallVec<_> =
            case.alts.iter().map(|alt| (Some(Cow::Borrowed(&alt.pattern)), &alt.body)).collect();
        let Some(default) = &case.default else { return branches };
        let mut pattern = None;
        if let Some(Pattern::Con(first, _)) = case.alts.first().map(|alt| &alt.pattern) {
            let family = &self.program[self.program[*first].owner].constructors;
            if family.len() == case.alts.len() && self.engine.fire(DEFAULT) {
                return branches;
            }
            if family.len() == case.alts.len() + 1
                && !flexible
                && !matches!(default, Expr::Fail(_))
                && self.engine.fire(DEFAULT)
            {
                let named: FxHashSet<ConId> = case.alts.iter().filter_map(|alt| alt.pattern.constructor()).collect();
                pattern = family.iter().find(|con| !named.contains(con)).map(|&con| {
                    Pattern::Con(
                        con,
                        self.program[con].fields.iter().map(|&rep| self.variables.fresh("t".into(), rep)).collect(),
                    )
                });
            }
        }
        branches.push((pattern.map(Cow::Owned), default));
        branches
    }

    /// Learns all that holds in a branch, and gives its output pattern.
    fn open_branch(&mut self, output: &Case, pattern: Option<&Pattern>, case: &Case, frame: Frame) -> Option<Pattern> {
        let subject = match output.scrutinee {
            Expr::Atom(Atom::Var(var)) if self.variables.rep(var) != Rep::Any => {
                if self.knowledge.memory.occurrences.of(case.binder) != Occurrence::Dead {
                    self.leftovers.has_tidied.set(true);
                }
                var
            }
            Expr::Atom(Atom::Var(var)) => {
                self.learn(var, Fact::Same(Atom::Var(output.binder)));
                if self.knowledge.stage.reuses_boxes() {
                    self.sources.insert(output.binder, self.sources.get(&var).copied().unwrap_or(var));
                }
                output.binder
            }
            _ => {
                self.learn_result(output.binder, &output.scrutinee);
                output.binder
            }
        };
        self.define(frame, case.binder, Atom::Var(subject));
        Some(match pattern? {
            Pattern::Con(con, vars) if vars.is_empty() => {
                self.learn(subject, Fact::Same(Atom::Con(*con)));
                self.learn_comparison(&output.scrutinee, *con);
                Pattern::Con(*con, Vec::new())
            }
            Pattern::Con(con, vars) => {
                let vars = self.rename_all(frame, vars);
                self.learn_construction(subject, *con, vars.iter().copied().map(Atom::Var).collect());
                Pattern::Con(*con, vars)
            }
            Pattern::Literal(literal) => {
                if !matches!(literal, Literal::Float(_)) {
                    self.learn(subject, Fact::Same(Atom::Literal(literal.clone())));
                }
                Pattern::Literal(literal.clone())
            }
        })
    }

    /// Gives pending output its body.
    pub(super) fn plug(&mut self, mut wrapper: Expr, body: Expr) -> Expr {
        match wrapper {
            Expr::Case(mut case) => {
                let mut body = Some(body);
                case.branches_mut().for_each(|branch| *branch = body.take().unwrap_or_else(|| *hole()));
                return self.tidy(case);
            }
            Expr::Receive(vars, value, _)
                if matches!(&body, Expr::Fields(fields) if *fields == Atom::from_vars(&vars))
                    && self.engine.fire(TAIL) =>
            {
                return *value;
            }
            Expr::Let(.., ref mut slot)
            | Expr::LetRec(_, ref mut slot)
            | Expr::Free(_, ref mut slot)
            | Expr::Receive(.., ref mut slot) => **slot = body,
            Expr::Join(ref mut join) => join.body = body,
            _ => unreachable!("only binding forms are pending"),
        }
        wrapper
    }

    /// The rules that need the branches to be simplified first.
    fn tidy(&mut self, mut case: Box<Case>) -> Expr {
        if case.alts.is_empty()
            && matches!(case.default, Some(Expr::Atom(Atom::Var(result))) if result == case.binder)
            && (self.variables.rep(case.binder) == Rep::Any || self.gives_evaluated(&case.scrutinee))
            && self.engine.fire(TAIL)
        {
            return case.scrutinee;
        }
        let subject = match case.scrutinee {
            Expr::Atom(Atom::Var(var)) if self.variables.rep(var) != Rep::Any => var,
            _ => case.binder,
        };
        if let Some(Expr::Case(inner)) = &mut case.default
            && matches!(inner.scrutinee, Expr::Atom(Atom::Var(var)) if var == subject)
            && !case.flexible
            && self.engine.fire(MERGE)
        {
            self.merge(case.binder, &mut case.alts, inner);
            case.binder = inner.binder;
            case.flexible = inner.flexible;
            case.place = inner.place;
            case.default = inner.default.take();
        }
        self.drop_failures(&mut case);
        Expr::Case(case)
    }

    /// Leaves the merged case's binder in `inner`. Inside the inner case only one of the two binders is mentioned.
    fn merge(&mut self, outer_binder: Var, alts: &mut Vec<Alt>, inner: &mut Case) {
        if self.variables.rep(outer_binder) != Rep::Any {
            inner.binder = outer_binder;
        }
        let key = |pattern: &Pattern| match Head::of(pattern) {
            Head::Con(con) => Atom::Con(con),
            Head::Literal(literal) => Atom::Literal(literal),
        };
        let earlier: FxHashSet<Atom> = alts.iter().map(|alt| key(&alt.pattern)).collect();
        alts.extend(inner.alts.drain(..).filter(|alt| !earlier.contains(&key(&alt.pattern))));
    }

    fn drop_failures(&mut self, case: &mut Case) {
        let mut last_place = Place::NONE;
        if let Some(Expr::Fail(place)) = case.default
            && self.engine.fire(FAILING)
        {
            case.default = None;
            last_place = place;
        }
        if case.default.is_none() && !case.flexible {
            case.alts.retain(|alt| match alt.body {
                Expr::Fail(place) if self.engine.fire(FAILING) => {
                    last_place = place;
                    false
                }
                _ => true,
            });
        }
        if last_place != Place::NONE {
            case.place = last_place;
        }
    }
}

fn add_branch(case: &mut Case, pattern: Option<Pattern>, body: Expr) {
    match pattern {
        Some(pattern) => case.alts.push(Alt { pattern, body }),
        None => case.default = Some(body),
    }
}
