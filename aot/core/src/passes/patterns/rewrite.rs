//! Turns the code that builds a pattern into code that tests a subject, with the steps of `matchPart` in their order.

use super::linear::for_each_callee;
use super::{MOST_CONSTRUCTORS, Matchers, NO_LOGS, Shape};
use crate::{Alt, Atom, Builtin, Case, ConId, Expr, FunId, Pattern, Place, Primitive, Rep, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many bindings may come between a pattern's `let` and its match.
const MOST_BETWEEN: usize = 4;

/// Works on the body of one function.
pub(super) struct Rewriter<'m, 'p> {
    matchers: &'m mut Matchers<'p>,
    uses: FxHashMap<Var, usize>,
    built: FxHashMap<Var, (ConId, Vec<Atom>)>,
    /// The `let`s whose values, or the parts of them, call a function that may repeat a variable.
    repeating: FxHashSet<Var>,
    /// What the library is given for the log of the match in hand.
    logs: Atom,
    /// Of the last call that was passed.
    place: Place,
}

/// The `let`s, with their values, and the free variables that come just before an expression.
type Bindings = Vec<(Var, Option<Expr>)>;

/// What an operand of a pattern stands for.
enum Part {
    /// A variable that occurs nowhere else.
    Wildcard,
    /// A value that has no other use, and whose `let` is gone.
    Unshared(Expr),
    /// A constructor that has other uses too.
    Shared(ConId, Vec<Atom>),
    Unknown(Atom),
}

const MATCHED: Expr = Expr::Atom(Atom::Con(ConId(Builtin::True as u32)));

impl<'m, 'p> Rewriter<'m, 'p> {
    pub fn new(matchers: &'m mut Matchers<'p>, body: &Expr, logs: Atom) -> Self {
        let (uses, mut built) = (body.count_uses(), FxHashMap::default());
        body.walk(&mut |expr| {
            if let Expr::Let(var, value, _) = expr
                && let Expr::Con(constructor, fields) = &**value
            {
                built.insert(*var, (*constructor, fields.clone()));
            }
        });
        Rewriter { matchers, uses, built, repeating: FxHashSet::default(), logs, place: Place::NONE }
    }

    /// Rewrites each match of a pattern that is bound just before it, if `may` allows.
    pub fn patterns_in(&mut self, body: &mut Expr, may: &mut dyn FnMut() -> bool) {
        body.walk_mut(&mut |expr| {
            while let Expr::Let(var, pattern, rest) = expr {
                if self.may_repeat(pattern) {
                    self.repeating.insert(*var);
                }
                let Some(call) = self.match_of(*var, rest).filter(|_| self.uses.get(var) == Some(&1) && may()) else {
                    break;
                };
                let Expr::Call(callee, operands, place) = call.take() else { unreachable!("a match is a call") };
                let is_linear = Some(callee) == self.matchers.distinct_match && !self.repeating.contains(var);
                self.place = place;
                self.logs = NO_LOGS;
                *call = match is_linear {
                    true => self.against(pattern.take(), &operands[1]),
                    false => self.with_log(pattern.take(), &operands[1]),
                };
                *expr = rest.take();
            }
        });
    }

    /// For the value of a `let` that is a part of a pattern as it was written.
    fn may_repeat(&self, value: &Expr) -> bool {
        let mut may_repeat = false;
        for_each_callee(value, |callee| may_repeat |= self.matchers.may_repeat.get(callee.index()) != Some(&false));
        value.walk(&mut |expr| {
            may_repeat |= matches!(expr, Expr::Apply(..));
            expr.for_each_atom(|atom| may_repeat |= atom.var().is_some_and(|var| self.repeating.contains(&var)));
        });
        may_repeat
    }

    /// The call that an expression starts with, if it matches this pattern.
    fn match_of<'e>(&self, pattern: Var, mut expr: &'e mut Expr) -> Option<&'e mut Expr> {
        for _ in 0..=MOST_BETWEEN {
            expr = match expr {
                Expr::Let(_, _, body) | Expr::Free(_, body) => body,
                Expr::Case(case) => &mut case.scrutinee,
                Expr::Call(callee, operands, _) if self.matchers.is_match(*callee) => {
                    return (operands[0].var() == Some(pattern)).then_some(expr);
                }
                _ => break,
            };
        }
        None
    }

    /// What `matchFunctional` does.
    fn with_log(&mut self, pattern: Expr, subject: &Atom) -> Expr {
        let [log, logs] = ["log", "logs"].map(|name| self.matchers.variable(name, Rep::Evaluated));
        let (place, matched) = (self.place, self.matchers.variable("t", Rep::Any));
        self.logs = Atom::Var(logs);
        let close = Expr::Primitive(Primitive::CloseLog, vec![Atom::Var(log)], place);
        let test = Expr::force(matched, self.against(pattern, subject), close, place);
        let list = Expr::Con(Builtin::Cons.into(), vec![Atom::Var(log), NO_LOGS]);
        let open = Expr::Primitive(Primitive::OpenLog, Vec::new(), place);
        Expr::force(log, open, Expr::Let(logs, Box::new(list), Box::new(test)), place)
    }

    /// Code that matches the value of an expression against a subject.
    pub fn against(&mut self, mut expr: Expr, subject: &Atom) -> Expr {
        let mut bindings = Bindings::new();
        let test = loop {
            expr = match expr {
                Expr::Let(var, value, body) => {
                    bindings.push((var, Some(*value)));
                    *body
                }
                Expr::Free(var, body) => {
                    bindings.push((var, None));
                    *body
                }
                last => break self.after_bindings(last, subject, &mut bindings),
            };
        };
        bindings.into_iter().rfold(test, |body, (var, value)| match value {
            Some(value) => Expr::Let(var, Box::new(value), Box::new(body)),
            None => Expr::Free(var, Box::new(body)),
        })
    }

    fn after_bindings(&mut self, mut expr: Expr, subject: &Atom, bindings: &mut Bindings) -> Expr {
        let mut tails: Vec<&mut Expr> = match &mut expr {
            Expr::Atom(atom) => {
                let part = self.part(atom, bindings);
                return self.part_against(part, subject, bindings);
            }
            Expr::Con(constructor, fields) => return self.constructor(*constructor, fields, subject, bindings),
            Expr::Call(function, operands, place) => {
                self.place = *place;
                return self.call(*function, operands, subject).unwrap_or_else(|| self.in_general(expr, subject));
            }
            Expr::Case(case) => case.branches_mut().collect(),
            Expr::Choice(first, second) => vec![first, second],
            Expr::Join(join) => vec![&mut join.target, &mut join.body],
            Expr::LetRec(_, body) => vec![body],
            Expr::Fail(_) | Expr::Jump(..) => Vec::new(),
            _ => return self.in_general(expr, subject),
        };
        tails.iter_mut().for_each(|tail| **tail = self.against(tail.take(), subject));
        expr
    }

    fn in_general(&mut self, expr: Expr, subject: &Atom) -> Expr {
        let pattern = self.matchers.variable("pattern", Rep::Any);
        Expr::Let(pattern, Box::new(expr), Box::new(self.in_library(Atom::Var(pattern), subject)))
    }

    fn in_library(&self, pattern: Atom, subject: &Atom) -> Expr {
        Expr::Call(self.matchers.part_match, vec![self.logs.clone(), pattern, subject.clone()], self.place)
    }

    /// A call of nothing but constants stays as it is, since its value may be kept from one match to the next.
    fn call(&mut self, function: FunId, operands: &[Atom], subject: &Atom) -> Option<Expr> {
        operands.iter().find_map(Atom::var)?;
        let (matcher, mut arguments) = [MOST_CONSTRUCTORS, 0].into_iter().find_map(|mut budget| {
            let mut unknown = Vec::new();
            let shapes = operands.iter().map(|operand| self.shape(operand, &mut budget, &mut unknown)).collect();
            Some((self.matchers.matcher(function, shapes)?, unknown))
        })?;
        arguments.extend([self.logs.clone(), subject.clone()]);
        Some(Expr::Call(matcher, arguments, self.place))
    }

    fn shape(&self, atom: &Atom, budget: &mut usize, unknown: &mut Vec<Atom>) -> Shape {
        let Some((constructor, fields)) = atom.var().and_then(|var| self.built.get(&var)).filter(|_| *budget > 0)
        else {
            unknown.push(atom.clone());
            return Shape::Unknown;
        };
        *budget -= 1;
        Shape::Built(*constructor, fields.iter().map(|field| self.shape(field, budget, unknown)).collect())
    }

    fn part(&self, atom: &Atom, bindings: &mut Bindings) -> Part {
        let var = match atom {
            Atom::Var(var) => var,
            Atom::Con(constructor) => return Part::Shared(*constructor, Vec::new()),
            _ => return Part::Unknown(atom.clone()),
        };
        let position = bindings.iter().rposition(|(bound, _)| bound == var).filter(|_| self.uses.get(var) == Some(&1));
        match (position, self.built.get(var)) {
            (Some(position), _) => match bindings.remove(position).1 {
                Some(Expr::Atom(alias)) => self.part(&alias, bindings),
                value => value.map_or(Part::Wildcard, Part::Unshared),
            },
            // Each level of a constructor that is shared within itself would double the code.
            (None, Some((constructor, fields))) if self.is_small(atom) => Part::Shared(*constructor, fields.clone()),
            _ => Part::Unknown(atom.clone()),
        }
    }

    fn is_small(&self, atom: &Atom) -> bool {
        let mut budget = MOST_CONSTRUCTORS + 1;
        self.shape(atom, &mut budget, &mut Vec::new());
        budget > 0
    }

    fn part_against(&mut self, part: Part, subject: &Atom, bindings: &mut Bindings) -> Expr {
        match part {
            Part::Wildcard => MATCHED,
            Part::Unshared(Expr::Con(constructor, fields)) => self.constructor(constructor, &fields, subject, bindings),
            Part::Unshared(expr) => self.against(expr, subject),
            Part::Shared(constructor, fields) => self.constructor(constructor, &fields, subject, &mut Vec::new()),
            Part::Unknown(atom) => self.in_library(atom, subject),
        }
    }

    /// What `matchFields` does.
    fn constructor(&mut self, constructor: ConId, fields: &[Atom], subject: &Atom, bindings: &mut Bindings) -> Expr {
        let (place, parts) = (self.place, Vec::from_iter(fields.iter().map(|field| self.part(field, bindings))));
        let subjects: Vec<Var> = fields.iter().map(|_| self.matchers.variable("field", Rep::Any)).collect();
        let mut tests = Vec::new();
        for (part, &field) in parts.into_iter().zip(&subjects) {
            self.place = place;
            tests.push(self.part_against(part, &Atom::Var(field), bindings));
        }
        let in_order = |rest, test| Expr::force(self.matchers.variable("t", Rep::Any), test, rest, place);
        let body = tests.into_iter().filter(|test| *test != MATCHED).rev().reduce(in_order).unwrap_or(MATCHED);
        let alts = vec![Alt { pattern: Pattern::Con(constructor, subjects), body }];
        let (scrutinee, binder) = (Expr::Atom(subject.clone()), self.matchers.variable("subject", Rep::Evaluated));
        Expr::Case(Box::new(Case { scrutinee, binder, flexible: true, alts, default: None, place }))
    }
}
