//! Writes out a loop over a short list whose cells are known, as in `all valid [x, y]` or `lookup key table`.
//!
//! The simplifier then removes the cells, and sees the items. It comes after fusion, so a whole pipeline is one loop.

use super::sharing::called_once;
use crate::effects::{Descent, Effects, Flags, descents};
use crate::engine::{Engine, Pass, Rule};
use crate::rename::instantiate;
use crate::workspace::Workspace;
use crate::{Atom, Builtin, Expr, FunId, Function, Literal, Places, Program, Rep, Role, Var, Variables};
use rustc_hash::FxHashMap;

/// Before: `let rest = ':'(y, '[]') in let list = ':'(x, rest) in walk(list)`, where `walk` goes on with the tail
/// After:  the same with the body of `walk`, once for each cell and once for the end
///
/// The list may also be a constant that only builds its cells, or a string that a small loop searches.
const KNOWN_LIST: Rule = Rule(Pass::Fuse, "known-list");

/// The most expressions that one call becomes.
const LARGEST_UNROLLED: usize = 200;
const LARGEST_CONSTANT: usize = 64;
/// A string costs nothing to build, so only a loop as small as that of `elem` gains.
const LARGEST_STRING_LOOP: usize = 12;
/// The program may grow by this many expressions, and by one for each `GROWTH_SHARE` that it has.
const GROWTH: usize = 2000;
const GROWTH_SHARE: usize = 256;

/// A function that takes some of its arguments apart, step by step.
struct Walker {
    params: Vec<usize>,
    size: usize,
    /// How many calls of its own it has, and whether they all end it.
    calls: usize,
    is_loop: bool,
}

impl Walker {
    fn of(program: &Program, id: FunId, effects: &Effects) -> Option<Walker> {
        let function = &program[id];
        if !matches!(function.role, Role::Plain { .. }) || effects.summary(id).effects.head.has(Flags::ACT) {
            return None;
        }
        let structural = descents(function, id).into_iter().filter(|&(_, descent)| descent == Descent::Structural);
        let (mut calls, mut last_calls) = (0, 0);
        function.body.for_each_function(|callee| calls += usize::from(callee == id));
        let is_own = |tail: &Expr| matches!(tail, Expr::Call(callee, ..) if *callee == id);
        function.body.for_each_tail(&mut |tail| last_calls += usize::from(is_own(tail)));
        let params = structural.map(|(param, _)| param).collect();
        Some(Walker { params, size: function.body.size(), calls, is_loop: calls == last_calls })
    }

    /// The size of its code for a list of this length, if that is small enough.
    fn unrolled_size(&self, length: usize) -> Option<usize> {
        let more = |later: usize, _| Some(self.size + self.calls * later).filter(|&size| size <= LARGEST_UNROLLED);
        (0..=length).try_fold(0, more)
    }
}

/// A list that a function has bound to a variable.
#[derive(Clone, Copy)]
struct List {
    length: usize,
    /// The constant that gives it, if the function does not build it.
    constant: Option<FunId>,
}

struct Unroller {
    walkers: Vec<Option<Walker>>,
    allowance: usize,
}

pub fn unroll_known_lists(work: &mut Workspace) {
    if !work.engine.is_enabled(Pass::Fuse) {
        return;
    }
    let walker = |id: FunId| work.outlines[id].mentions_itself.then(|| Walker::of(work.program, id, &work.effects))?;
    let size: usize = work.outlines.iter().map(|(_, outline)| outline.size).sum();
    let mut unroller = Unroller {
        walkers: work.program.function_ids().map(walker).collect(),
        allowance: GROWTH + size / GROWTH_SHARE,
    };
    for (host, runs_once) in work.program.function_ids().zip(called_once(work)) {
        let calls_walker =
            work.outlines[host].calls.iter().any(|&it| it != host && unroller.walkers[it.index()].is_some());
        if calls_walker && !runs_once && !work.program[host].params.is_empty() {
            work.rewrite(host, |program, engine, _| unroller.function(program, host, engine));
        }
    }
}

/// The length of the list that an atom is known to be.
fn length_of(atom: &Atom, lists: &FxHashMap<Var, List>) -> Option<usize> {
    match atom {
        Atom::Con(con) if *con == Builtin::Nil.into() => Some(0),
        _ => lists.get(&atom.var()?).filter(|list| list.constant.is_none()).map(|list| list.length),
    }
}

/// The same for the cell that an expression builds.
fn length_built(value: &Expr, lists: &FxHashMap<Var, List>) -> Option<usize> {
    let Expr::Con(con, fields) = value else { return None };
    (*con == Builtin::Cons.into()).then(|| Some(length_of(&fields[1], lists)? + 1))?
}

/// The same for a small constant that does nothing but allocate.
fn length_of_constant(function: &Function) -> Option<usize> {
    let (mut lists, mut rest) =
        (FxHashMap::default(), Some(&function.body).filter(|it| it.is_within(LARGEST_CONSTANT))?);
    while let Expr::Let(var, value, body) = rest {
        lists.extend(length_built(value, &lists).map(|length| (*var, List { length, constant: None })));
        rest = value.is_allocation().then_some(body)?;
    }
    length_built(rest, &lists)
}

/// Puts the body of a function in place of its calls, so many levels deep.
fn expand(
    expr: &mut Expr,
    id: FunId,
    function: &Function,
    levels: usize,
    variables: &mut Variables,
    places: &mut Places,
) {
    match expr {
        Expr::Call(callee, arguments, place) if *callee == id && levels > 0 => {
            *expr = instantiate(function, arguments, variables).inlined_at(*place, places);
            expr.for_each_child_mut(|child| expand(child, id, function, levels - 1, variables, places));
        }
        _ => expr.for_each_child_mut(|child| expand(child, id, function, levels, variables, places)),
    }
}

impl Unroller {
    fn function(&mut self, program: &mut Program, host: FunId, engine: &mut Engine) {
        let (mut body, fired) = (program[host].body.take(), engine.fired());
        self.expr(&mut body, host, &mut FxHashMap::default(), program, engine);
        program[host].body = body;
        if engine.fired() != fired {
            self.walkers[host.index()] = None;
        }
    }

    fn expr(
        &mut self,
        expr: &mut Expr,
        host: FunId,
        lists: &mut FxHashMap<Var, List>,
        program: &mut Program,
        engine: &mut Engine,
    ) {
        match expr {
            Expr::Let(var, value, _) => {
                let list = match **value {
                    Expr::Call(constant, ref arguments, _) if arguments.is_empty() => {
                        length_of_constant(&program[constant]).map(|length| List { length, constant: Some(constant) })
                    }
                    _ => length_built(value, lists).map(|length| List { length, constant: None }),
                };
                lists.extend(list.map(|list| (*var, list)));
            }
            Expr::Call(callee, ..) if *callee != host => return self.call(expr, lists, program, engine).unwrap_or(()),
            _ => {}
        }
        expr.for_each_child_mut(|child| self.expr(child, host, lists, program, engine));
    }

    fn call(
        &mut self,
        call: &mut Expr,
        lists: &FxHashMap<Var, List>,
        program: &mut Program,
        engine: &mut Engine,
    ) -> Option<()> {
        let Expr::Call(callee, arguments, _) = call else { return None };
        let (callee, walker) = (*callee, self.walkers[callee.index()].as_ref()?);
        let known = |&param: &usize| match &arguments[param] {
            Atom::Literal(Literal::String(text)) if walker.is_loop && walker.size <= LARGEST_STRING_LOOP => {
                Some((param, List { length: text.len(), constant: None }))
            }
            argument => Some((param, *lists.get(&argument.var()?)?)),
        };
        let (param, List { length, constant }) = walker.params.iter().find_map(known)?;
        let left = self.allowance.checked_sub(walker.unrolled_size(length)?)?;
        engine.fire(KNOWN_LIST).then(|| self.allowance = left)?;
        let Program { functions, variables, places, .. } = program;
        let copy = constant.map(|constant| {
            let list = variables.fresh("list".into(), Rep::Any);
            arguments[param] = Atom::Var(list);
            (list, instantiate(&functions[constant.index()], &[], variables))
        });
        expand(call, callee, &functions[callee.index()], length + 1, variables, places);
        if let Some((list, cells)) = copy {
            *call = Expr::Let(list, Box::new(cells), Box::new(call.take()));
        }
        Some(())
    }
}
