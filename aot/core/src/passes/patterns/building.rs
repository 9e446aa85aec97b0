//! Keeps the parts of a pattern as terms, and builds them only where the matcher cannot do without.

use super::terms::{Frame, Shape, Term};
use super::testing::Writer;
use crate::rename::Renamer;
use crate::{Atom, Expr, FunId, Rep, Var};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// A larger term is built. Each level of a constructor that is shared within itself would double the code.
const LARGEST_TERM: usize = 64;

/// What the new code does before an expression.
pub(super) enum Step {
    Let(Var, Expr),
    LetRec(Vec<(Var, Expr)>),
    Free(Var),
}

impl<'p> Writer<'_, 'p> {
    /// The expression that `write` gives, after the steps that it adds.
    pub fn block(&mut self, write: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let start = self.steps.len();
        let body = write(self);
        self.steps.drain(start..).rfold(body, |body, step| match step {
            Step::Let(var, value) => Expr::Let(var, Box::new(value), Box::new(body)),
            Step::LetRec(bindings) => Expr::LetRec(bindings, Box::new(body)),
            Step::Free(var) => Expr::Free(var, Box::new(body)),
        })
    }

    /// A variable with no term is one of the function that the pattern is written in.
    pub fn term(&self, atom: &Atom, frame: Frame) -> Term<'p> {
        let Some(var) = atom.var() else { return Term::Constant(atom.clone()) };
        self.terms.get(&(frame, var)).cloned().unwrap_or(Term::Held { atom: atom.clone(), is_open: true })
    }

    fn all_terms(&self, atoms: &[Atom], frame: Frame) -> Rc<[Term<'p>]> {
        atoms.iter().map(|atom| self.term(atom, frame)).collect()
    }

    pub fn bind(&mut self, var: Var, frame: Frame, term: Term<'p>) {
        let term = match () {
            _ if term.size() > LARGEST_TERM => self.held(&term),
            _ if self.frames[frame.0].repeated.contains(&var) => self.shared(&term),
            _ => term,
        };
        self.terms.insert((frame, var), term);
    }

    /// Gives a variable of the code a new one.
    pub fn rename(&mut self, var: Var, frame: Frame, is_open: bool) -> Var {
        let new = self.matchers.variables.like(var, self.matchers.variables.rep(var));
        self.terms.insert((frame, var), Term::Held { atom: Atom::Var(new), is_open });
        new
    }

    /// Takes in the bindings that an expression starts with, and gives the rest.
    pub fn after_bindings(&mut self, mut expr: &'p Expr, frame: Frame) -> &'p Expr {
        loop {
            self.matchers.spend(1);
            expr = match expr {
                Expr::Let(var, value, body) => {
                    let term = self.delayed(value, frame);
                    self.bind(*var, frame, term);
                    body
                }
                Expr::Free(var, body) => {
                    self.bind(*var, frame, Term::Wildcard);
                    body
                }
                Expr::LetRec(bindings, body) => {
                    let vars = Vec::from_iter(bindings.iter().map(|(var, _)| self.rename(*var, frame, true)));
                    let values = Vec::from_iter(bindings.iter().map(|(_, value)| self.copy(value, frame)));
                    self.steps.push(Step::LetRec(vars.into_iter().zip(values).collect()));
                    body
                }
                _ => return expr,
            };
        }
    }

    /// The term for an expression that is not run yet.
    pub fn delayed(&mut self, expr: &'p Expr, frame: Frame) -> Term<'p> {
        match self.after_bindings(expr, frame) {
            Expr::Atom(atom) => self.term(atom, frame),
            Expr::Con(con, fields) => Term::Built(*con, self.all_terms(fields, frame)),
            Expr::Call(callee, arguments, _) if self.is_pattern(*callee, arguments, frame) => {
                Term::Call(*callee, self.all_terms(arguments, frame))
            }
            code @ (Expr::Case(_) | Expr::Choice(..) | Expr::Join(_)) => Term::Code(code, frame),
            other => {
                let mut is_open = false;
                other.walk(&mut |expr| expr.for_each_atom(|atom| is_open |= self.term(atom, frame).is_open()));
                let value = self.copy(other, frame);
                Term::Held { atom: self.name(value), is_open }
            }
        }
    }

    /// A call that only computes with constants is no pattern. Its value may be kept from one match to the next.
    pub fn is_pattern(&mut self, callee: FunId, arguments: &[Atom], frame: Frame) -> bool {
        let is_open = arguments.iter().any(|argument| self.term(argument, frame).is_open());
        (is_open || self.matchers.makes_pattern(callee)) && self.matchers.usage(callee).is_some()
    }

    fn name(&mut self, value: Expr) -> Atom {
        let var = self.matchers.variable("part", if value.is_allocation() { Rep::Evaluated } else { Rep::Any });
        self.steps.push(Step::Let(var, value));
        Atom::Var(var)
    }

    /// Code that gives the value of a term.
    pub fn code(&mut self, term: &Term<'p>) -> Expr {
        self.matchers.spend(1);
        let parts = term.parts().iter().map(|part| self.build(part)).collect();
        match term {
            Term::Built(con, _) => Expr::Con(*con, parts),
            Term::Call(callee, _) => Expr::Call(*callee, parts, self.place),
            Term::Code(code, frame) => self.copy(code, *frame),
            Term::Constant(_) | Term::Held { .. } | Term::Wildcard => Expr::Atom(self.build(term)),
        }
    }

    pub fn build(&mut self, term: &Term<'p>) -> Atom {
        let value = match term {
            Term::Constant(atom) | Term::Held { atom, .. } => return atom.clone(),
            Term::Wildcard => {
                let var = self.matchers.variable("any", Rep::Any);
                self.steps.push(Step::Free(var));
                return Atom::Var(var);
            }
            Term::Built(..) => self.code(term),
            Term::Call(..) | Term::Code(..) => self.block(|this| this.code(term)),
        };
        self.name(value)
    }

    fn held(&mut self, term: &Term<'p>) -> Term<'p> {
        Term::Held { atom: self.build(term), is_open: term.is_open() }
    }

    /// The same term in a form that may be used many times.
    pub fn shared(&mut self, term: &Term<'p>) -> Term<'p> {
        match term {
            Term::Constant(_) | Term::Held { .. } => term.clone(),
            Term::Built(con, parts) => Term::Built(*con, parts.iter().map(|part| self.shared(part)).collect()),
            Term::Wildcard | Term::Call(..) | Term::Code(..) => self.held(term),
        }
    }

    /// A copy of code that jumps nowhere outside itself, with the terms that it needs built before it.
    pub fn copy(&mut self, code: &Expr, frame: Frame) -> Expr {
        let (mut seen, mut needed) = (FxHashSet::default(), Vec::new());
        code.walk(&mut |expr| {
            self.matchers.spend(1);
            expr.for_each_binder(|var| seen.extend([var]));
            expr.for_each_atom(|atom| needed.extend(atom.var().filter(|&var| seen.insert(var))));
        });
        let atoms = Vec::from_iter(needed.iter().map(|&var| self.build(&self.term(&Atom::Var(var), frame))));
        let (mut copy, mut renamer) = (code.clone(), Renamer::new(None, self.matchers.variables));
        needed.into_iter().zip(atoms).for_each(|(var, atom)| renamer.substitute(var, atom));
        renamer.expr(&mut copy);
        copy
    }

    /// The shape of a term. What that leaves out is added to the arguments.
    pub fn shape(&mut self, term: &Term<'p>, arguments: &mut Vec<Atom>) -> Shape {
        let parts = term.parts().iter().map(|part| self.shape(part, arguments)).collect();
        match term {
            Term::Constant(atom) => Shape::Constant(atom.clone()),
            Term::Wildcard => Shape::Wildcard,
            Term::Built(con, _) => Shape::Built(*con, parts),
            Term::Call(callee, _) => Shape::Call(*callee, parts),
            Term::Held { .. } | Term::Code(..) => {
                arguments.push(self.build(term));
                Shape::Parameter { is_open: term.is_open() }
            }
        }
    }
}
