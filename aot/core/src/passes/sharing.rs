//! Computes fixed work once: repeated calls, calls with constant arguments, and top-level constants.
//!
//! Sharing a result keeps it alive, so a call is shared only if its result points to nothing else.

use super::float_out::float_out;
use super::shareable::{may_share, numbers};
use crate::effects::{Effects, Flags};
use crate::engine::{Engine, Pass, Rule};
use crate::ir::loops;
use crate::workspace::Workspace;
use crate::{Atom, Expr, FunId, Function, Program, Rep, Returns, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Before: `force a = f(x) in ... force b = f(x) in body`, and likewise for `let`
/// After:  `force a = f(x) in ... force b = a in body`
///
/// Only if the call is fixed: `let a = coin() in let b = coin() in Pair(a, b)` has four answers, and would keep two.
const REPEATED_CALL: Rule = Rule(Pass::Cse, "call");

/// Before: `g(x) = force a = f(30) in body`, where the call is fixed and costly
/// After:  `c() = f(30)` and `g(x) = force a = c() in body`
const CONSTANT_CALL: Rule = Rule(Pass::FloatOut, "constant-call");

/// Keeps the value of a fixed function of no parameters, unless it is called only once in a run.
const CACHE: Rule = Rule(Pass::FloatOut, "cache");

struct Sharer<'s> {
    program: &'s mut Program,
    engine: &'s mut Engine,
    effects: &'s Effects,
    host: FunId,
    runs_once: bool,
    numbers: FxHashSet<Var>,
    computed: FxHashMap<(FunId, Vec<Atom>), Var>,
}

pub fn share_calls(work: &mut Workspace) {
    work.analyze();
    for (host, runs_once) in work.program.function_ids().zip(called_once(work)) {
        work.rewrite(host, |program, engine, effects| {
            let mut body = program[host].body.take();
            let (numbers, runs_once) = (numbers(&body), runs_once || program[host].params.is_empty());
            Sharer { program, engine, effects, host, runs_once, numbers, computed: FxHashMap::default() }
                .expr(&mut body);
            program[host].body = body;
        });
    }
    float_out(work);
}

impl Sharer<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        let (var, value) = match expr {
            Expr::Let(var, value, _) => (*var, &mut **value),
            Expr::Case(case) => (case.binder, &mut case.scrutinee),
            _ => {
                expr.for_each_child_mut(|child| self.expr(child));
                return;
            }
        };
        let key = self.share(var, value);
        self.computed.extend(key.clone().map(|key| (key, var)));
        let mut is_value = key.is_some();
        expr.for_each_child_mut(|child| {
            if !std::mem::take(&mut is_value) {
                self.expr(child);
            }
        });
        if let Some(key) = key {
            self.computed.remove(&key);
        }
    }

    /// Gives the call that `var` now holds, if later code may use it.
    fn share(&mut self, var: Var, value: &mut Expr) -> Option<(FunId, Vec<Atom>)> {
        let Expr::Call(callee, arguments, place) = value else { return None };
        let (source, key) = (self.effects.source(var), (*callee, arguments.clone()));
        if !may_share(var, &self.program[self.host], &self.numbers, self.effects) {
            return None;
        }
        if let Some(&earlier) = self.computed.get(&key) {
            if self.engine.fire(REPEATED_CALL) {
                *value = Expr::var(earlier);
            }
            return None;
        }
        let is_constant = !arguments.is_empty() && arguments.iter().all(|argument| argument.var().is_none());
        if is_constant
            && source.is_costly
            && !self.runs_once
            && !source.effects.head.has(Flags::FAIL)
            && self.program[*callee].returns.fits(&Returns::One(Rep::Any))
            && self.engine.fire(CONSTANT_CALL)
        {
            let (place, returns) = (*place, self.program[*callee].returns.clone());
            let host = &self.program[self.host];
            let name = format!("{}.constant", host.name).into();
            let constant = Function {
                name,
                params: Vec::new(),
                returns,
                body: value.take(),
                role: host.role,
                cached: true,
                surroundings: host.surroundings,
                place,
            };
            *value = Expr::Call(self.program.add_function(constant), Vec::new(), place);
        }
        Some(key)
    }
}

/// Which functions are entered at most once in each branch of a run.
pub fn called_once(work: &mut Workspace) -> Vec<bool> {
    let mut entries = vec![0_usize; work.program.functions.len()];
    entries[work.program.entry.function.index()] = 1;
    for group in work.outlines.graph().groups.iter().rev() {
        for &caller in group {
            let (body, outline) = (&work.program[caller].body, &work.outlines[caller]);
            // Each mention counts twice, but for a call that is made once.
            outline.mentions.iter().for_each(|callee| entries[callee.index()] += 2);
            entries[caller.index()] += 2 * usize::from(outline.mentions_itself);
            if entries[caller.index()] <= 1 && group.len() == 1 && !outline.has_lambda && loops(body).is_empty() {
                body.walk(&mut |expr| {
                    if let Expr::Call(callee, ..) = expr {
                        entries[callee.index()] -= 1;
                    }
                });
            }
        }
    }
    entries.into_iter().map(|count| count <= 1).collect()
}

pub fn cache_constants(work: &mut Workspace) {
    work.refresh();
    for (id, runs_once) in work.program.function_ids().zip(called_once(work)) {
        work.rewrite(id, |program, engine, effects| {
            let function = &mut program[id];
            function.cached |= function.params.is_empty()
                && !function.cached
                && !runs_once
                && !matches!(function.body, Expr::Atom(_))
                && function.returns.fits(&Returns::One(Rep::Any))
                && effects.of_constant(id).effects.all().is_fixed()
                && effects.may_return(id)
                && engine.fire(CACHE);
        });
    }
}
