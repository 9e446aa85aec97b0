//! Finds the work that no two branches could share.
//!
//! A thunk that makes a variable, binds one or chooses depends on the newest choice point, and runs again in each branch.

use super::{Unification, conjuncts};
use crate::graph::CallGraph;
use crate::ir::loops;
use crate::{Atom, Effect, Expr, FunId, Label, Program, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// How much a run of an expression may do, and still end with no dependency on its branch.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shareable {
    Nothing,
    Little,
    Much,
}

pub struct Survey<'s> {
    program: &'s Program,
    graph: &'s CallGraph,
    functions: &'s [Shareable],
    host: FunId,
    loops: FxHashSet<Label>,
    pub variables: FxHashSet<Var>,
    /// The value of each `let`.
    pub thunks: FxHashMap<Var, Shareable>,
}

/// By function.
pub fn of_functions(program: &Program, graph: &CallGraph) -> Vec<Shareable> {
    let mut functions = vec![Shareable::Nothing; program.functions.len()];
    graph.solve(|function| {
        let found = Survey::run(program, graph, &functions, function).0.max(functions[function.index()]);
        std::mem::replace(&mut functions[function.index()], found) != found
    });
    functions
}

impl<'s> Survey<'s> {
    pub fn run(
        program: &'s Program,
        graph: &'s CallGraph,
        functions: &'s [Shareable],
        host: FunId,
    ) -> (Shareable, Survey<'s>) {
        let (body, variables, thunks) = (&program[host].body, FxHashSet::default(), FxHashMap::default());
        let mut survey = Survey { program, graph, functions, host, loops: loops(body), variables, thunks };
        (survey.expr(body), survey)
    }

    fn evaluation(&self, atom: &Atom) -> Shareable {
        match atom.var() {
            Some(var) if self.variables.contains(&var) => Shareable::Nothing,
            var => var.and_then(|var| self.thunks.get(&var).copied()).unwrap_or(Shareable::Little),
        }
    }

    /// A function that is handed a new variable is taken to look at it.
    fn call(&self, callee: FunId, arguments: &[Atom]) -> Shareable {
        let is_variable = |argument: &Atom| argument.var().is_some_and(|var| self.variables.contains(&var));
        match self.functions[callee.index()] {
            _ if arguments.iter().any(is_variable) => Shareable::Nothing,
            Shareable::Little if self.graph.is_recursive(self.host, callee) => Shareable::Much,
            Shareable::Nothing => Shareable::Nothing,
            own => arguments.iter().map(|argument| self.evaluation(argument)).fold(own, Shareable::max),
        }
    }

    fn expr(&mut self, mut expr: &Expr) -> Shareable {
        let mut delayed = Shareable::Nothing;
        while let Expr::Let(var, value, body) = expr {
            let value = if value.is_allocation() { Shareable::Little } else { self.expr(value) };
            self.thunks.insert(*var, value);
            (expr, delayed) = (body, delayed.max(value));
        }
        match self.without_lets(expr) {
            Shareable::Nothing => Shareable::Nothing,
            rest => rest.max(delayed),
        }
    }

    fn without_lets(&mut self, expr: &Expr) -> Shareable {
        if let Expr::Free(var, _) = expr {
            self.variables.insert(*var);
        }
        let (mut first, mut most) = (None, Shareable::Nothing);
        expr.for_each_child(|child| {
            let found = self.expr(child);
            if matches!(expr, Expr::Case(_)) && first.is_none() { first = Some(found) } else { most = most.max(found) }
        });
        match expr {
            Expr::Free(..) | Expr::Choice(..) | Expr::Fail(_) => Shareable::Nothing,
            Expr::Call(..) if Unification::of(expr, self.program).is_some() => Shareable::Nothing,
            Expr::Call(..) if let Some([left, right]) = conjuncts(expr, self.program) => Some(self.evaluation(left))
                .filter(|&first| first != Shareable::Little)
                .unwrap_or(self.evaluation(right)),
            Expr::Call(callee, arguments, _) => self.call(*callee, arguments),
            Expr::Atom(atom) => self.evaluation(atom),
            Expr::Case(_) => first.filter(|&first| first != Shareable::Little).unwrap_or(most),
            Expr::Join(_) => most,
            Expr::Jump(label, _) if !self.loops.contains(label) => Shareable::Nothing,
            Expr::Con(..) | Expr::Partial(..) | Expr::Lambda(..) | Expr::Fields(_) => Shareable::Little,
            Expr::Primitive(primitive, operands, _) => match primitive.effect() {
                Effect::Evaluates => self.evaluation(&operands[0]),
                Effect::Cheap | Effect::Raises | Effect::Throws => Shareable::Little,
                _ => Shareable::Much,
            },
            Expr::Jump(..) | Expr::Apply(..) | Expr::Let(..) | Expr::LetRec(..) | Expr::Receive(..) => Shareable::Much,
        }
    }
}
