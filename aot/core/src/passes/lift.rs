//! Lambda lifting.
//!
//! A lifted lambda is a partial application, which costs what its closure did, and nothing once it is only called.
//! So every lambda is lifted, first of all, and the other passes need only be good at top-level functions.

use crate::engine::{Engine, Pass, Rule};
use crate::lets::split_groups;
use crate::rename::Renamer;
use crate::workspace::Workspace;
use crate::{Atom, Expr, FunId, Function, Place, Program, Rep, Var};
use std::collections::BTreeSet;

/// Before: `\(x) -> body`
/// After:  `partial f(free)`, where `f(free, x) = body`
const LAMBDA: Rule = Rule(Pass::Lift, "lambda");

/// The same for local functions that mention each other. Each takes the free variables of all.
const RECURSIVE: Rule = Rule(Pass::Lift, "recursive");

/// Beyond this many, the functions of a group take only their own free variables, and hold each other as closures.
const MOST_SHARED_VARIABLES: usize = 32;

/// Before: `letrec g = partial f(g)`, which is what becomes of `fix`
/// After:  `letrec g = \(x) -> f(g, x)`, which is then lifted
const FIXED_POINT: Rule = Rule(Pass::Lift, "fixed-point");

struct Lifter<'p> {
    program: &'p mut Program,
    engine: &'p mut Engine,
    host: FunId,
}

pub fn lift(work: &mut Workspace) {
    for host in work.program.function_ids() {
        if work.outlines[host].has_lambda || work.outlines[host].has_letrec {
            work.rewrite(host, |program, engine, _| {
                let mut body = program[host].body.take();
                split_groups(&mut body, engine);
                Lifter { program, engine, host }.expr(&mut body, None);
                program[host].body = body;
            });
        }
    }
}

pub(super) fn free_vars<'e>(exprs: impl IntoIterator<Item = &'e Expr>) -> BTreeSet<Var> {
    let (mut used, mut bound) = (BTreeSet::new(), Vec::new());
    for expr in exprs {
        expr.walk(&mut |expr| {
            expr.for_each_atom(|atom| used.extend(atom.var()));
            expr.for_each_binder(|var| bound.push(var));
        });
    }
    for var in &bound {
        used.remove(var);
    }
    used
}

fn closure(function: FunId, captured: &BTreeSet<Var>) -> Expr {
    Expr::partial(function, captured.iter().copied().map(Atom::Var).collect(), Place::NONE)
}

impl Lifter<'_> {
    /// `name` is the variable that the expression is bound to.
    fn expr(&mut self, expr: &mut Expr, name: Option<Var>) {
        match expr {
            Expr::Let(var, value, body) => {
                self.expr(value, Some(*var));
                self.expr(body, None);
            }
            Expr::LetRec(bindings, body) => {
                for (var, value) in bindings.iter_mut() {
                    self.open_fixed_point(*var, value);
                    match value {
                        Expr::Lambda(_, body) => self.expr(body, None),
                        _ => self.expr(value, None),
                    }
                }
                self.group(bindings);
                self.expr(body, None);
            }
            Expr::Lambda(_, body) => {
                self.expr(body, None);
                if self.engine.fire(LAMBDA) {
                    let captured = free_vars([&*expr]);
                    let function = self.declare(name);
                    self.define(function, &captured, expr, &[]);
                }
            }
            _ => expr.for_each_child_mut(|child| self.expr(child, None)),
        }
    }

    fn open_fixed_point(&mut self, var: Var, value: &mut Expr) {
        if let Expr::Partial(function, arguments, _) = value
            && arguments.contains(&Atom::Var(var))
            && self.engine.fire(FIXED_POINT)
        {
            let missing = self.program[*function].params[arguments.len()..].to_vec();
            let params: Vec<Var> =
                missing.into_iter().map(|param| self.program.variables.like(param, Rep::Any)).collect();
            arguments.extend(params.iter().copied().map(Atom::Var));
            let call = Expr::Call(*function, std::mem::take(arguments), self.program[self.host].place);
            *value = Expr::Lambda(params, Box::new(call));
        }
    }

    fn group(&mut self, bindings: &mut [(Var, Expr)]) {
        let mut lambdas: Vec<_> = bindings.iter_mut().filter(|(_, value)| matches!(value, Expr::Lambda(..))).collect();
        if lambdas.is_empty() || !self.engine.fire(RECURSIVE) {
            return;
        }
        let mut captured = free_vars(lambdas.iter().map(|(_, value)| value));
        for (var, _) in &lambdas {
            captured.remove(var);
        }
        if lambdas.len() > 1 && captured.len() > MOST_SHARED_VARIABLES {
            let group = BTreeSet::from_iter(lambdas.iter().map(|(var, _)| *var));
            for (var, lambda) in lambdas {
                let (function, captured) = (self.declare(Some(*var)), free_vars([&*lambda]));
                self.define(function, &captured, lambda, &[]);
                let siblings = captured.iter().enumerate().filter(|(_, var)| group.contains(var));
                siblings.for_each(|(position, _)| self.accept_hole(function, position));
            }
            return;
        }
        let siblings = Vec::from_iter(lambdas.iter().map(|(var, _)| (*var, self.declare(Some(*var)))));
        let mut by_var = siblings.clone();
        by_var.sort_unstable();
        for ((_, value), (_, function)) in lambdas.iter_mut().zip(siblings) {
            self.define(function, &captured, value, &by_var);
        }
    }

    /// Lets a parameter take a closure of its own group, which is only a hole while the group is being built.
    fn accept_hole(&mut self, function: FunId, position: usize) {
        let Program { functions, variables, .. } = &mut *self.program;
        let Function { params, body, place, .. } = &mut functions[function.index()];
        let (value, hole) = (params[position], variables.like(params[position], Rep::Any));
        params[position] = hole;
        *body = Expr::force(value, Expr::var(hole), body.take(), *place);
    }

    fn declare(&mut self, name: Option<Var>) -> FunId {
        let host = &self.program[self.host];
        let name = name.map_or("lambda", |var| self.program.variables.name(var));
        let (name, body) = (format!("{}.{name}", host.name), Expr::Fail(host.place));
        self.program.add_function(Function::plain(&name, Vec::new(), body, host.surroundings, host.place))
    }

    /// Makes `lambda` the body of `function`, and leaves a closure in its place. `siblings` is sorted.
    fn define(&mut self, function: FunId, captured: &BTreeSet<Var>, lambda: &mut Expr, siblings: &[(Var, FunId)]) {
        let mentioned = if siblings.is_empty() { BTreeSet::new() } else { free_vars([&*lambda]) };
        let Expr::Lambda(params, mut body) = std::mem::replace(lambda, closure(function, captured)) else { return };
        for var in mentioned {
            if let Ok(index) = siblings.binary_search_by_key(&var, |&(sibling, _)| sibling) {
                body = Box::new(Expr::Let(var, Box::new(closure(siblings[index].1, captured)), body));
            }
        }
        let row = &mut self.program.functions[function.index()];
        row.params = captured.iter().copied().chain(params).collect();
        row.body = *body;
        Renamer::new(None, &mut self.program.variables).function(row);
    }
}
