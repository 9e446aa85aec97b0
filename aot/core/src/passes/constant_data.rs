//! Builds a constant term once, and not each time that its code runs.
//!
//! It comes last, since the simplifier can decide a case on a `let` but not on a call.

use super::sharing::called_once;
use crate::engine::{Engine, Pass, Rule};
use crate::ir::loops;
use crate::workspace::Workspace;
use crate::{Atom, Expr, FunId, Function, Program, Rep, Returns, Var};
use rustc_hash::FxHashMap;

/// Before: `f(x) = let a = S(A) in let b = S(a) in let c = S(b) in g(x, c)`
/// After:  `f(x) = force c = k() in g(x, c)`, where `k` keeps its value
const CONSTANT_DATA: Rule = Rule(Pass::FloatOut, "constant-data");

/// Fewer constructors are built as quickly as a kept value is fetched.
const LEAST_CONSTRUCTORS: usize = 3;

pub fn keep_constant_data(work: &mut Workspace) {
    for (host, runs_once) in work.program.function_ids().zip(called_once(work)) {
        let (function, outline) = (&work.program[host], &work.outlines[host]);
        let has_loop = || outline.has_join && !loops(&function.body).is_empty();
        if !outline.built.is_empty() && (!(runs_once || function.cached) || has_loop()) {
            work.rewrite(host, |program, engine, _| {
                let roots = roots(&program[host].body, engine);
                if !roots.is_empty() {
                    move_out(program, host, &roots);
                }
            });
        }
    }
}

/// For each constructor of a term that is to be kept, the variable of the whole term.
fn roots(body: &Expr, engine: &mut Engine) -> FxHashMap<Var, Var> {
    let uses = body.count_uses();
    let (mut constants, mut sizes, mut parents) = (Vec::new(), FxHashMap::default(), FxHashMap::default());
    body.walk(&mut |expr| {
        if let Expr::Let(var, value, _) = expr
            && let Expr::Con(_, fields) = &**value
            && let parts = fields.iter().filter_map(Atom::var)
            && parts.clone().all(|part| sizes.contains_key(&part) && uses[&part] == 1)
        {
            sizes.insert(*var, 1 + parts.clone().map(|part| sizes[&part]).sum::<usize>());
            parents.extend(parts.map(|part| (part, *var)));
            constants.push(*var);
        }
    });
    let mut roots = FxHashMap::default();
    for &var in constants.iter().rev() {
        let root = match parents.get(&var) {
            Some(parent) => roots.get(parent).copied(),
            None => (sizes[&var] >= LEAST_CONSTRUCTORS && engine.fire(CONSTANT_DATA)).then_some(var),
        };
        roots.extend(root.map(|root| (var, root)));
    }
    roots
}

fn move_out(program: &mut Program, host: FunId, roots: &FxHashMap<Var, Var>) {
    let (mut body, mut parts) = (program[host].body.take(), FxHashMap::<Var, Vec<(Var, Expr)>>::default());
    let Function { role, surroundings, place, .. } = program[host];
    let name = format!("{}.constant", program[host].name);
    body.walk_mut(&mut |expr| {
        while let Expr::Let(var, value, rest) = expr
            && let Some(&root) = roots.get(var)
        {
            if root != *var {
                parts.entry(root).or_default().push((*var, value.take()));
                *expr = rest.take();
                continue;
            }
            let bind = |body, (part, value)| Expr::Let(part, Box::new(value), Box::new(body));
            let body = parts.remove(&root).unwrap_or_default().into_iter().rfold(value.take(), bind);
            let (name, params, returns) = (name.as_str().into(), Vec::new(), Returns::One(Rep::Evaluated));
            let constant = Function { name, params, returns, body, role, cached: true, surroundings, place };
            let constant = program.add_function(constant);
            *expr = Expr::force(root, Expr::Call(constant, Vec::new(), place), rest.take(), place);
        }
    });
    program[host].body = body;
}
