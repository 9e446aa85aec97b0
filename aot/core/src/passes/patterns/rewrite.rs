//! Turns the code that builds a pattern into code that tests a subject, with the steps of `matchFunctional` in their order.

use super::{MOST_CONSTRUCTORS, Matchers, Shape};
use crate::{Alt, Atom, Builtin, Case, ConId, Expr, FunId, Pattern, Place, Primitive, Rep, Var};
use rustc_hash::FxHashMap;

/// How many bindings may come between a pattern's `let` and its match.
const MOST_BETWEEN: usize = 4;

/// Works on the body of one function.
pub(super) struct Rewriter<'m, 'p> {
    matchers: &'m mut Matchers<'p>,
    uses: FxHashMap<Var, usize>,
    built: FxHashMap<Var, (ConId, Vec<Atom>)>,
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
    Own(Expr),
    /// A constructor that has other uses too.
    Shared(ConId, Vec<Atom>),
    Unknown(Atom),
}

fn truth(value: bool) -> Expr {
    Expr::Atom(Atom::Con(if value { Builtin::True } else { Builtin::False }.into()))
}

impl<'m, 'p> Rewriter<'m, 'p> {
    pub fn new(matchers: &'m mut Matchers<'p>, body: &Expr) -> Self {
        let (uses, mut built) = (body.count_uses(), FxHashMap::default());
        body.walk(&mut |expr| {
            if let Expr::Let(var, value, _) = expr
                && let Expr::Con(constructor, fields) = &**value
            {
                built.insert(*var, (*constructor, fields.clone()));
            }
        });
        Rewriter { matchers, uses, built, place: Place::NONE }
    }

    /// Rewrites each match of a pattern that is bound just before it, if `may` allows.
    pub fn patterns_in(&mut self, body: &mut Expr, may: &mut dyn FnMut() -> bool) {
        body.walk_mut(&mut |expr| {
            while let Expr::Let(var, pattern, rest) = expr
                && self.uses.get(var) == Some(&1)
                && let Some((call, subject, place)) = self.match_of(*var, rest)
                && may()
            {
                self.place = place;
                *call = self.against(pattern.take(), &subject);
                *expr = rest.take();
            }
        });
    }

    /// The call that an expression starts with, with its subject, if it matches this pattern.
    fn match_of<'e>(&self, pattern: Var, mut expr: &'e mut Expr) -> Option<(&'e mut Expr, Atom, Place)> {
        for _ in 0..=MOST_BETWEEN {
            expr = match expr {
                Expr::Let(_, _, body) | Expr::Free(_, body) => body,
                Expr::Case(case) => &mut case.scrutinee,
                Expr::Call(callee, operands, place) if *callee == self.matchers.matching => {
                    let (subject, place) = (operands[1].clone(), *place);
                    return (operands[0].var() == Some(pattern)).then_some((expr, subject, place));
                }
                _ => break,
            };
        }
        None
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
        Expr::Let(pattern, Box::new(expr), Box::new(self.library(self.matchers.matching, Atom::Var(pattern), subject)))
    }

    fn library(&self, function: FunId, pattern: Atom, subject: &Atom) -> Expr {
        Expr::Call(function, vec![pattern, subject.clone()], self.place)
    }

    /// A call of nothing but constants stays as it is, since its value may be kept from one match to the next.
    fn call(&mut self, function: FunId, operands: &[Atom], subject: &Atom) -> Option<Expr> {
        operands.iter().find_map(Atom::var)?;
        let (matcher, mut arguments) = [MOST_CONSTRUCTORS, 0].into_iter().find_map(|mut budget| {
            let mut unknown = Vec::new();
            let shapes = operands.iter().map(|operand| self.shape(operand, &mut budget, &mut unknown)).collect();
            Some((self.matchers.matcher(function, shapes)?, unknown))
        })?;
        arguments.push(subject.clone());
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
                value => value.map_or(Part::Wildcard, Part::Own),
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
            Part::Wildcard => truth(true),
            Part::Own(Expr::Con(constructor, fields)) => self.constructor(constructor, &fields, subject, bindings),
            Part::Own(expr) => self.against(expr, subject),
            Part::Shared(constructor, fields) => self.constructor(constructor, &fields, subject, &mut Vec::new()),
            Part::Unknown(atom) => self.library(self.matchers.matching, atom, subject),
        }
    }

    /// What `matchFields` does. So a variable that its left neighbour's match has bound is unified with its subject.
    fn constructor(&mut self, constructor: ConId, fields: &[Atom], subject: &Atom, bindings: &mut Bindings) -> Expr {
        let (place, parts) = (self.place, Vec::from_iter(fields.iter().map(|field| self.part(field, bindings))));
        let subjects: Vec<Var> = fields.iter().map(|_| self.matchers.variable("field", Rep::Any)).collect();
        let is_unbound = |atom: &Atom| Expr::Primitive(Primitive::SameVariable, vec![atom.clone(); 2], place);
        let (mut steps, mut was_unbound, mut parts) = (Vec::new(), None, parts.into_iter().peekable());
        for field in subjects.iter().copied().map(Atom::Var) {
            let Some(part) = parts.next() else { break };
            let mut repeated = None;
            if let (Some(was_unbound), Part::Unknown(atom)) = (was_unbound.take(), &part) {
                let is_bound = self.either(is_unbound(atom), truth(false), truth(true));
                let test = self.either(Expr::var(was_unbound), is_bound, truth(false));
                repeated = Some((self.step(&mut steps, test, Rep::Evaluated), atom.clone()));
            }
            if let Some(Part::Unknown(next @ Atom::Var(_))) = parts.peek() {
                let test = match &repeated {
                    Some((is_repeated, _)) => self.either(Expr::var(*is_repeated), truth(false), is_unbound(next)),
                    None => is_unbound(next),
                };
                was_unbound = Some(self.step(&mut steps, test, Rep::Evaluated));
            }
            self.place = place;
            let mut test = self.part_against(part, &field, bindings);
            if let Some((is_repeated, atom)) = repeated {
                test = self.either(Expr::var(is_repeated), self.library(self.matchers.unification, atom, &field), test);
            }
            if test != truth(true) {
                self.step(&mut steps, test, Rep::Any);
            }
        }
        let last = steps.pop_if(|(var, _)| self.matchers.program.variables.rep(*var) == Rep::Any);
        let last = last.map_or(truth(true), |(_, test)| test);
        let body = steps.into_iter().rfold(last, |rest, (var, test)| Expr::force(var, test, rest, place));
        let alts = vec![Alt { pattern: Pattern::Con(constructor, subjects), body }];
        let (scrutinee, binder) = (Expr::Atom(subject.clone()), self.matchers.variable("subject", Rep::Evaluated));
        Expr::Case(Box::new(Case { scrutinee, binder, flexible: true, alts, default: None, place }))
    }

    /// Adds something to be run in order, and names its result.
    fn step(&mut self, steps: &mut Vec<(Var, Expr)>, expr: Expr, rep: Rep) -> Var {
        let var = self.matchers.variable("t", rep);
        steps.push((var, expr));
        var
    }

    fn either(&mut self, scrutinee: Expr, yes: Expr, no: Expr) -> Expr {
        let alt = |(truth, body): (Builtin, Expr)| Alt { pattern: Pattern::Con(truth.into(), Vec::new()), body };
        let (alts, binder) =
            ([(Builtin::True, yes), (Builtin::False, no)].map(alt), self.matchers.variable("t", Rep::Evaluated));
        Expr::Case(Box::new(Case {
            scrutinee,
            binder,
            flexible: false,
            alts: alts.into(),
            default: None,
            place: self.place,
        }))
    }
}
