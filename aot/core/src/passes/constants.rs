//! Finds the parameters that are given the same constant at every call.

use crate::engine::{Engine, Pass, Rule};
use crate::graph::Successors;
use crate::workspace::Workspace;
use crate::{Atom, Expr, FunId, Function, Program, Rep, Role, Variables};

/// Before: `f(x) = body`, where every call is `f(3)`, or passes on a parameter that is always 3, or its value
/// After:  `f(_) = let x = 3 in body`
const CONSTANT_ARGUMENT: Rule = Rule(Pass::Specialize, "constant-argument");

#[derive(Clone, PartialEq)]
enum Given {
    Nothing,
    Constant(Atom),
    Anything,
}

impl Given {
    /// Tells whether that changed anything.
    fn add(&mut self, other: &Given) -> bool {
        let joined = match (&*self, other) {
            (_, Given::Nothing) => return false,
            (Given::Nothing, _) => other.clone(),
            _ if self == other => return false,
            _ => Given::Anything,
        };
        std::mem::replace(self, joined.clone()) != joined
    }
}

pub fn propagate_constants(work: &mut Workspace) {
    let given = find_constants(work.program);
    for id in work.program.function_ids() {
        if matches!(work.program[id].role, Role::Instance | Role::Selector) {
            continue;
        }
        work.rewrite(id, |Program { functions, variables, .. }, engine, _| {
            bind_constants(&mut functions[id.index()], &given, variables, engine);
        });
    }
}

/// By variable.
fn find_constants(program: &Program) -> Vec<Given> {
    let (mut given, mut edges) = (vec![Given::Anything; program.variables.count()], Vec::new());
    program
        .functions
        .iter()
        .flat_map(|function| &function.params)
        .for_each(|param| given[param.index()] = Given::Nothing);
    let mut renamings = Vec::new();
    let mut pass = |callee: FunId, arguments: &[Atom]| {
        for (index, param) in program[callee].params.iter().enumerate() {
            match arguments.get(index) {
                Some(Atom::Var(var)) => edges.push((var.index(), param.index())),
                Some(constant) => {
                    given[param.index()].add(&Given::Constant(constant.clone()));
                }
                None => given[param.index()] = Given::Anything,
            }
        }
    };
    for function in &program.functions {
        function.body.walk(&mut |expr| {
            if let Expr::Call(callee, arguments, _) | Expr::Partial(callee, arguments, _) = expr {
                pass(*callee, arguments);
            }
            if let Expr::Case(case) = expr
                && let Expr::Atom(Atom::Var(scrutinee)) = case.scrutinee
            {
                renamings.push((scrutinee.index(), case.binder.index()));
            }
            expr.for_each_atom(|atom| {
                if let Atom::Function(callee) = atom {
                    pass(*callee, &[]);
                }
            });
        });
    }
    renamings.iter().for_each(|&(_, binder)| given[binder] = Given::Nothing);
    edges.append(&mut renamings);
    let mut pending: Vec<usize> = edges.iter().map(|&(from, _)| from).collect();
    pending.sort_unstable();
    pending.dedup();
    let successors = Successors::new(given.len(), edges.into_iter());
    while let Some(node) = pending.pop() {
        let value = given[node].clone();
        pending.extend(successors.of(node).filter(|&to| given[to].add(&value)));
    }
    given
}

fn bind_constants(function: &mut Function, given: &[Given], variables: &mut Variables, engine: &mut Engine) {
    for param in &mut function.params {
        let Given::Constant(constant) = &given[param.index()] else { continue };
        let mut is_used = false;
        function.body.walk(&mut |expr| expr.for_each_atom(|atom| is_used |= atom.var() == Some(*param)));
        if is_used && engine.fire(CONSTANT_ARGUMENT) {
            let (rep, value, body) = (variables.rep(*param), Expr::Atom(constant.clone()), function.body.take());
            let var = std::mem::replace(param, variables.like(*param, rep));
            function.body = match rep {
                Rep::Float => Expr::force(var, value, body, function.place),
                _ => Expr::Let(var, Box::new(value), Box::new(body)),
            };
        }
    }
}
