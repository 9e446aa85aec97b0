//! The first form of a fused function, from which the simplifier makes the rest.

use super::Key;
use crate::rename::{copy_function, instantiate};
use crate::{Atom, Expr, FunId, Function, Program, Rep, Role, Var};

/// Longer names are not made longer.
const LONGEST_NAME: usize = 60;

fn follow<'e>(expr: &'e mut Expr, path: &[usize]) -> Option<&'e mut Expr> {
    match (expr, path) {
        (expr, []) => Some(expr),
        (Expr::Case(case), [first, rest @ ..]) => follow(case.branches_mut().nth(*first)?, rest),
        _ => None,
    }
}

/// `let list = value in call`, where `call` has the list at `index`.
pub fn consume(value: Expr, call: &Expr, index: usize, program: &mut Program) -> Expr {
    let (list, mut call) = (program.variables.fresh("list".into(), Rep::Any), call.clone());
    if let Expr::Call(_, arguments, _) = &mut call {
        arguments[index] = Atom::Var(list);
    }
    Expr::Let(list, Box::new(value), Box::new(call))
}

/// The consumer, with the producer's body in place of the case on the list.
pub fn pair(key: Key, path: &[usize], program: &mut Program) -> Option<Function> {
    let mut fused = copy_function(&program.functions[key.consumer.index()], &mut program.variables);
    let mut source = copy_function(&program.functions[key.producer.index()], &mut program.variables);
    let again = Expr::Call(key.consumer, Atom::from_vars(&fused.params), fused.place);
    let list = fused.params.remove(key.index);
    let site = follow(&mut fused.body, path)?;
    let matcher = Function { params: vec![list], body: site.take(), ..source.clone() };
    source.body.for_each_tail_mut(&mut |tail| match tail {
        Expr::Jump(..) | Expr::Fail(_) => {}
        Expr::Con(..) | Expr::Atom(Atom::Con(_)) => {
            let cell = program.variables.fresh("cell".into(), Rep::Any);
            let body = instantiate(&matcher, &[Atom::Var(cell)], &mut program.variables);
            *tail = Expr::Let(cell, Box::new(tail.take()), Box::new(body));
        }
        _ => *tail = consume(tail.take(), &again, key.index, program),
    });
    *site = source.body;
    // The branches that leave before the case may still hand the whole list on.
    Some(with_producer(fused, list, key.producer, source.params, program))
}

/// The consumer as it is, but for making the producer's call itself.
pub fn ending(key: Key, program: &mut Program) -> Function {
    let Program { functions, variables, .. } = program;
    let mut fused = copy_function(&functions[key.consumer.index()], variables);
    let params =
        functions[key.producer.index()].params.iter().map(|&param| variables.like(param, variables.rep(param)));
    let (params, list) = (params.collect(), fused.params.remove(key.index));
    with_producer(fused, list, key.producer, params, program)
}

/// Makes the consumer take the producer's parameters, and bind the list itself.
fn with_producer(mut fused: Function, list: Var, producer: FunId, params: Vec<Var>, program: &Program) -> Function {
    let source = &program[producer];
    let whole = Expr::Call(producer, Atom::from_vars(&params), source.place);
    fused.body = Expr::Let(list, Box::new(whole), Box::new(fused.body));
    fused.params.splice(..0, params);
    let suffix = format!("${}", source.name.rsplit('.').next().unwrap_or_default());
    fused.name = format!("{}{}", fused.name, if fused.name.len() < LONGEST_NAME { &suffix } else { "" }).into();
    fused.surroundings |= source.surroundings;
    fused.role = Role::Plain { dictionaries: 0 };
    fused
}
