//! What waits for a result, and how it is shared among branches through join points.

use super::occurrence::Occurrence;
use super::{Frame, Simplifier, Target, hole};
use crate::engine::{Pass, Rule};
use crate::{Alt, Atom, Case, ConId, Expr, Join, Label, Literal, Pattern, Place, Rep, Var};
use std::rc::Rc;

/// Before: `case (case a of { A -> x; B -> y }) of alts`
/// After:  `join j() = ... in case a of { A -> case x of jumps; B -> case y of jumps }`, and likewise for a choice
const PUSH: Rule = Rule(Pass::CaseOfCase, "push");

/// Before: `case (let x = e in body) of alts`
/// After:  `let x = e in case body of alts`
const FLOAT: Rule = Rule(Pass::FloatLocal, "let-from-scrutinee");

/// Before: `case raise(e) of alts`
/// After:  `raise(e)`
const NO_RETURN: Rule = Rule(Pass::CaseOfCase, "no-return");

/// Before: `choice fail or e`, or the other way round
/// After:  `e`
const ONE_SIDED: Rule = Rule(Pass::Prune, "failing-choice");

/// Before: `join j(x) = e in ... jump j(a) ...`, where that is the only jump or `e` is tiny
/// After:  `... e[x := a] ...`
const INLINE_JOIN: Rule = Rule(Pass::Inline, "join");

/// Before: `receive (a, b) = fields(x, y) in body`
/// After:  `body[a := x, b := y]`
const KNOWN_FIELDS: Rule = Rule(Pass::CaseCancel, "fields");

/// A case with more alternatives than this is reached through one more join point, and is not copied.
const WIDEST_COPIED_SWITCH: usize = 3;

pub(super) type Next<'a> = Rc<Continuation<'a>>;

pub(super) enum Continuation<'a> {
    Return,
    /// As `Return`, but the result may be about to get a name, so it is left as it is.
    Bind,
    Apply {
        arguments: Vec<Atom>,
        place: Place,
        frame: Frame,
        next: Next<'a>,
    },
    Case {
        case: &'a Case,
        frame: Frame,
        next: Next<'a>,
    },
    Receive {
        vars: &'a [Var],
        body: &'a Expr,
        frame: Frame,
        next: Next<'a>,
    },
    /// A case whose branches are join points.
    Switch(Switch),
    /// A `receive` whose body is a join point with these parameters.
    Deliver(Label, Vec<Var>),
}

pub(super) struct Switch {
    /// A model for the binder of each copy.
    binder: Var,
    flexible: bool,
    place: Place,
    exits: Vec<Exit>,
    /// A join point that takes the value and does the whole case.
    shared: Option<(Label, Rep)>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Head {
    Con(ConId),
    Literal(Literal),
}

impl Head {
    pub fn of(pattern: &Pattern) -> Head {
        match pattern {
            Pattern::Con(con, _) => Head::Con(*con),
            Pattern::Literal(literal) => Head::Literal(literal.clone()),
        }
    }
}

struct Exit {
    /// With models for its variables. The default has none.
    pattern: Option<Pattern>,
    label: Label,
    /// Which of the binder and the fields the join point takes.
    is_passed: Vec<bool>,
}

impl Exit {
    fn jump(&self, value: Atom, fields: &[Atom]) -> Expr {
        let all = [value].into_iter().chain(fields.iter().cloned());
        Expr::Jump(self.label, all.zip(&self.is_passed).filter(|(_, passed)| **passed).map(|(atom, _)| atom).collect())
    }
}

impl<'a> Simplifier<'a, '_> {
    /// Simplifies an expression that no jump leaves, and that has come to stand under `next`.
    pub(super) fn enter(&mut self, expr: &'a Expr, frame: Frame, next: Next<'a>) -> Expr {
        let rule = match expr {
            _ if matches!(*next, Continuation::Return | Continuation::Bind) => None,
            Expr::Let(..) | Expr::LetRec(..) | Expr::Free(..) | Expr::Receive(..) => Some(FLOAT),
            Expr::Case(case) if case.alts.is_empty() => Some(FLOAT),
            Expr::Case(_) | Expr::Choice(..) | Expr::Join(_) => Some(PUSH),
            _ => None,
        };
        if rule.is_none_or(|rule| self.engine.fire(rule)) {
            return self.expr(expr, frame, next);
        }
        let whole = self.block(|this| this.expr(expr, frame, this.returning.clone()));
        self.give(whole, next)
    }

    /// Hands finished output to what waits for it.
    pub(super) fn give(&mut self, result: Expr, next: Next<'a>) -> Expr {
        match &*next {
            Continuation::Bind => result,
            Continuation::Return => match self.reuse(&result) {
                Some(earlier) => Expr::Atom(earlier),
                None => self.specialize_partial(result),
            },
            Continuation::Apply { arguments, place, frame, next } => {
                self.apply(result, self.resolve_all(arguments), *place, *frame, next.clone())
            }
            Continuation::Case { case, frame, next } => self.case(result, case, *frame, next.clone()),
            Continuation::Switch(switch) => self.switch(result, switch),
            Continuation::Receive { vars, body, frame, next } => {
                match result {
                    Expr::Fields(fields) if self.engine.fire(KNOWN_FIELDS) => self.define_all(*frame, vars, &fields),
                    _ => {
                        let vars = self.rename_all(*frame, vars);
                        self.emit(Expr::Receive(vars, Box::new(result), hole()), false);
                    }
                }
                self.expr(body, *frame, next.clone())
            }
            Continuation::Deliver(label, models) => match result {
                Expr::Fields(fields) => Expr::Jump(*label, fields),
                _ => {
                    let vars = self.copies(models);
                    let jump = Expr::Jump(*label, Atom::from_vars(&vars));
                    Expr::Receive(vars, Box::new(result), Box::new(jump))
                }
            },
        }
    }

    /// The same for output that never gives a result. It may be of the wrong representation to stand alone.
    pub(super) fn give_up(&mut self, result: Expr, place: Place, next: Next<'a>) -> Expr {
        let is_settled = match &*next {
            Continuation::Return | Continuation::Bind => true,
            Continuation::Case { case, .. } => case.branches().count() == 0,
            _ => false,
        };
        if is_settled || !self.engine.fire(NO_RETURN) {
            return self.give(result, next);
        }
        let binder = self.variables.fresh("t".into(), Rep::Any);
        Expr::Case(Box::new(Case {
            scrutinee: result,
            binder,
            flexible: false,
            alts: Vec::new(),
            default: None,
            place,
        }))
    }

    fn copies(&mut self, models: &[Var]) -> Vec<Var> {
        models.iter().map(|&model| self.variables.like(model, self.variables.rep(model))).collect()
    }

    fn join_point(&mut self, params: Vec<Var>, target: Expr) -> Label {
        let label = self.variables.fresh_label();
        self.emit(Expr::Join(Box::new(Join { label, params, target, body: *hole() })), false);
        label
    }

    /// Makes a continuation small enough to be used by many branches.
    pub(super) fn share(&mut self, waiting: Next<'a>) -> Next<'a> {
        Rc::new(match &*waiting {
            Continuation::Return | Continuation::Switch(_) | Continuation::Deliver(..) => return waiting,
            Continuation::Bind => Continuation::Return,
            Continuation::Apply { arguments, place, frame, next } => {
                let next = self.share(next.clone());
                Continuation::Apply { arguments: arguments.clone(), place: *place, frame: *frame, next }
            }
            Continuation::Receive { vars, body, frame, next } => {
                let (next, params) = (self.share(next.clone()), self.rename_all(*frame, vars));
                let target = self.block(|this| this.expr(body, *frame, next));
                Continuation::Deliver(self.join_point(params.clone(), target), params)
            }
            Continuation::Case { case, frame, next } => {
                let next = self.share(next.clone());
                Continuation::Switch(self.share_case(case, *frame, next))
            }
        })
    }

    fn share_case(&mut self, case: &'a Case, frame: Frame, next: Next<'a>) -> Switch {
        let mut exits = Vec::new();
        for (index, body) in case.branches().enumerate() {
            let pattern = case.alts.get(index).map(|alt| alt.pattern.clone());
            let vars = [&[case.binder][..], pattern.as_ref().map_or(&[][..], Pattern::vars)].concat();
            let mut is_passed: Vec<bool> =
                vars.iter().map(|&var| self.knowledge.memory.occurrences.of(var) != Occurrence::Dead).collect();
            if let Some(Pattern::Con(con, fields)) = &pattern
                && fields.is_empty()
            {
                self.define(frame, case.binder, Atom::Con(*con));
                is_passed[0] = false;
            }
            let passed: Vec<Var> =
                vars.iter().zip(&is_passed).filter(|(_, passed)| **passed).map(|(var, _)| *var).collect();
            let params = self.rename_all(frame, &passed);
            let target = self.block(|this| this.expr(body, frame, next.clone()));
            exits.push(Exit { pattern, label: self.join_point(params, target), is_passed });
        }
        let place = self.place(frame, case.place);
        let mut switch = Switch { binder: case.binder, flexible: case.flexible, place, exits, shared: None };
        if case.alts.len() > WIDEST_COPIED_SWITCH {
            let rep = if case.flexible { Rep::Any } else { Rep::Evaluated };
            let param = self.variables.like(case.binder, rep);
            let target = self.switch(Expr::var(param), &switch);
            switch.shared = Some((self.join_point(vec![param], target), rep));
        }
        switch
    }

    fn switch(&mut self, result: Expr, switch: &Switch) -> Expr {
        let result = self.name_allocation(result);
        let evaluated = match &result {
            Expr::Atom(value) if self.is_evaluated(value) => Some(value.clone()),
            _ => None,
        };
        if let Some(value) = &evaluated {
            let fallback = switch.exits.last().filter(|exit| exit.pattern.is_none());
            if let ([_], Some(exit)) = (&switch.exits[..], fallback) {
                return exit.jump(value.clone(), &[]);
            }
            if let Some((head, fields)) = self.known_head(value) {
                let matches = |exit: &&Exit| exit.pattern.as_ref().is_some_and(|pattern| Head::of(pattern) == head);
                let exit = switch.exits.iter().find(matches).or(fallback);
                return exit.map_or(Expr::Fail(switch.place), |exit| exit.jump(value.clone(), &fields));
            }
        }
        if let Some((label, rep)) = switch.shared {
            if let Some(value) = evaluated {
                return Expr::Jump(label, vec![value]);
            }
            let binder = self.variables.like(switch.binder, rep);
            return Expr::force(binder, result, Expr::Jump(label, vec![Atom::Var(binder)]), switch.place);
        }
        let binder = self.variables.like(switch.binder, self.variables.rep(switch.binder));
        let (flexible, place) = (switch.flexible && !self.gives_evaluated(&result), switch.place);
        let mut case = Case { scrutinee: result, binder, flexible, alts: Vec::new(), default: None, place };
        for exit in &switch.exits {
            let fields = self.copies(exit.pattern.as_ref().map_or(&[], Pattern::vars));
            let body = exit.jump(evaluated.clone().unwrap_or(Atom::Var(binder)), &Atom::from_vars(&fields));
            match &exit.pattern {
                Some(Pattern::Con(con, _)) => case.alts.push(Alt { pattern: Pattern::Con(*con, fields), body }),
                Some(literal) => case.alts.push(Alt { pattern: literal.clone(), body }),
                None => case.default = Some(body),
            }
        }
        Expr::Case(Box::new(case))
    }

    pub(super) fn choice(&mut self, [left, right]: [&'a Expr; 2], place: Place, frame: Frame, next: Next<'a>) -> Expr {
        if let (Expr::Fail(_), only) | (only, Expr::Fail(_)) = (left, right)
            && self.engine.fire(ONE_SIDED)
        {
            return self.expr(only, frame, next);
        }
        let next = self.share(next);
        let [left, right] = [left, right].map(|side| self.block(|this| this.expr(side, frame, next.clone())));
        Expr::choice(left, right, self.place(frame, place))
    }

    /// The continuation goes into the target and into the body, so a jump drops its own.
    pub(super) fn join(&mut self, join: &'a Join, frame: Frame, mut next: Next<'a>) -> Expr {
        let key = (frame.number, join.label);
        if self.knowledge.memory.occurrences.of_label(join.label) != Occurrence::Shared && self.engine.fire(INLINE_JOIN)
        {
            self.targets.insert(key, Target::Inlined(join));
        } else {
            next = self.share(next);
            let (label, params) = (self.variables.fresh_label(), self.rename_all(frame, &join.params));
            self.targets.insert(key, Target::Label(label));
            let target = self.block(|this| this.expr(&join.target, frame, next.clone()));
            self.emit(Expr::Join(Box::new(Join { label, params, target, body: *hole() })), false);
        }
        self.expr(&join.body, frame, next)
    }

    pub(super) fn jump(&mut self, label: Label, arguments: Vec<Atom>, frame: Frame, next: Next<'a>) -> Expr {
        match self.targets[&(frame.number, label)] {
            Target::Label(label) => Expr::Jump(label, arguments),
            Target::Inlined(join) => {
                self.define_all(frame, &join.params, &arguments);
                self.expr(&join.target, frame, next)
            }
        }
    }
}
