//! Full laziness for lists: one that is the same in each turn of a loop is made once, as far as it is short.
//!
//! # Note [Sharing a prefix]
//! In `[x * y | x <- xs, y <- primes n]`, sharing `primes n` would keep all of it, where each turn needed one cell at a time.
//! So only its first cells are shared, and only if the items have a bounded size. A turn that needs more makes the list
//! again, and skips those cells. A loop thus keeps a bounded amount, and a long list costs little more
//! than it did before.
//!
//! This runs before inlining, while a pipeline is still one `let` and the body of a loop is still a function.

mod prefix;

use super::float_out::{hand_down, on_parameters, static_sources};
use super::lift::free_vars;
use super::sharing::called_once;
use crate::effects::{Effects, Flags};
use crate::engine::{Engine, Pass, Rule};
use crate::graph::reachable;
use crate::rename::{Renamer, instantiate};
use crate::workspace::Workspace;
use crate::{Atom, Expr, FunId, Function, Place, Program, Rep, Returns, Role, Surroundings, Var};
use prefix::Prefixes;
use rustc_hash::{FxHashMap, FxHashSet};

/// Before: `f(x) = let ys* = g(30) in h(x, ys)`
/// After:  `c() = prefix(g(30))` and `f(x) = let ys = replay(c(), g(30)) in h(x, ys)`
///
/// Like the next two, only if the list is fixed, or one choice would serve all turns.
const CONSTANT_LIST: Rule = Rule(Pass::FloatOut, "constant-list");

/// Before: `f(a, x) = let ys* = g(a) in ... f(a, y) ...`
/// After:  `f(a, x) = let t = prefix(g(a)) in f'(a, x, t)`, where `f'` has `replay(t, g(a))` for `ys`
const INVARIANT_LIST: Rule = Rule(Pass::FloatOut, "invariant-list");

/// Before: `let step = partial f(a) in loop(step)`, where `f(a, x) = let ys* = g(a) in body`
/// After:  `let t = prefix(g(a)) in let step = partial f'(t, a) in loop(step)`, with the same `f'`
const CAPTURED_LIST: Rule = Rule(Pass::FloatOut, "captured-list");

/// The code of a shared list is there twice, and the function around it may be.
const LARGEST_LIST: usize = 40;
const LARGEST_HOST: usize = 1000;
const MOST_LISTS: usize = 3;

/// A copy of a function that takes some shared lists first, and for each the code that makes it from the captured values.
#[derive(Clone)]
struct Closure {
    function: FunId,
    makers: Vec<Function>,
}

struct Sharer {
    prefixes: Prefixes,
    /// Whether each function can reach one that may work long for one cell. Any other list is cheaper to make than to keep.
    is_slow: Vec<bool>,
    /// Whether each variable is handed to a recursive function, and has not been dealt with.
    is_looped_over: Vec<bool>,
    /// By the function, and the number of its arguments that are given.
    closures: FxHashMap<(FunId, usize), Option<Closure>>,
}

pub fn share_lists(work: &mut Workspace) {
    if work.engine.is_enabled(Pass::FloatOut) && work.program.function_ids().any(|id| has_flat_list(work.program, id)) {
        work.refresh();
        let (mut sharer, runs_once) = (Sharer::new(work), called_once(work));
        // Callees come first, so that a list moves out of a whole nest of loops.
        for &host in work.outlines.graph().groups.iter().flatten() {
            let (runs_once, outline) = (runs_once[host.index()], &work.outlines[host]);
            let (has_closure, is_recursive) = (outline.has_closure, outline.mentions_itself);
            work.rewrite(host, |program, engine, effects| {
                if has_closure {
                    sharer.out_of_closures(program, host, effects, engine);
                }
                if !(runs_once || program[host].params.is_empty()) {
                    sharer.out_of_function(program, host, effects, engine);
                }
                if is_recursive {
                    sharer.out_of_recursion(program, host, effects, engine);
                }
            });
        }
    }
    work.program.variables.forget_flat_lists();
}

fn has_flat_list(program: &Program, function: FunId) -> bool {
    let mut found = false;
    let body = &program[function].body;
    body.walk(&mut |expr| found |= matches!(expr, Expr::Let(var, ..) if program.variables.is_flat_list(*var)));
    found
}

fn looped_over(work: &Workspace) -> Vec<bool> {
    let (program, mut edges, mut params) = (&*work.program, Vec::new(), Vec::new());
    for id in program.function_ids() {
        params.extend(
            program[id].params.iter().filter(|_| work.effects.graph().is_cyclic(id)).map(|param| param.index()),
        );
        program[id].body.walk(&mut |expr| {
            if let Expr::Call(callee, arguments, _) | Expr::Partial(callee, arguments, _) = expr {
                let pairs = program[*callee].params.iter().zip(arguments);
                edges.extend(pairs.filter_map(|(param, argument)| Some((param.index(), argument.var()?.index()))));
            }
        });
    }
    reachable(program.variables.count(), edges, params)
}

impl Sharer {
    fn new(work: &Workspace) -> Sharer {
        let outlines = work.outlines.iter();
        let edges = outlines.flat_map(|(id, outline)| outline.mentions.iter().map(move |it| (it.index(), id.index())));
        let loops = work.program.function_ids().filter(|&id| work.effects.summary(id).effects.head.has(Flags::LOOP));
        Sharer {
            prefixes: Prefixes::default(),
            is_slow: reachable(work.program.functions.len(), edges.collect(), loops.map(FunId::index).collect()),
            is_looped_over: looped_over(work),
            closures: FxHashMap::default(),
        }
    }

    /// The lists of a function that need only the `invariant` variables, and that meet some other value. If they meet none,
    /// the later passes share what is computed from them instead.
    fn candidates(
        &self,
        program: &Program,
        host: FunId,
        invariant: &FxHashMap<Var, Var>,
        effects: &Effects,
    ) -> Vec<Var> {
        let function = &program[host];
        if !(matches!(function.role, Role::Plain { .. })
            && function.body.is_within(LARGEST_HOST)
            && has_flat_list(program, host))
        {
            return Vec::new();
        }
        let is_searched = effects.surroundings(function).has(Surroundings::SEARCHED);
        let is_worth_sharing = |var: Var, value: &Expr| {
            let (flags, mut is_slow) = (effects.source(var).effects.all(), false);
            value.for_each_function(|callee| is_slow |= self.is_slow.get(callee.index()) == Some(&true));
            is_slow && flags.is_fixed() && !(is_searched && flags.has(Flags::FAIL))
        };
        let (mut steady, mut lists) = (FxHashSet::from_iter(invariant.keys().copied()), Vec::new());
        function.body.walk(&mut |expr| {
            let Expr::Let(var, value, _) = expr else { return };
            let Some(needed) = value.is_within(LARGEST_LIST).then(|| free_vars([&**value])) else { return };
            if needed.iter().all(|it| steady.contains(it)) {
                steady.insert(*var);
            }
            if program.variables.is_flat_list(*var)
                && needed.iter().all(|it| invariant.contains_key(it))
                && (self.prefixes.is_prefix(value) || is_worth_sharing(*var, value))
            {
                lists.push(*var);
            }
        });
        let mut mixed = FxHashSet::default();
        function.body.walk(&mut |expr| {
            let mut operands = Vec::new();
            expr.for_each_atom(|atom| operands.extend(atom.var()));
            if !operands.iter().all(|operand| steady.contains(operand)) {
                mixed.extend(operands);
            }
        });
        lists.into_iter().filter(|list| mixed.contains(list)).take(MOST_LISTS).collect()
    }

    /// Makes the lists of a body read new variables, and gives each of those with the code that must bind it outside.
    fn detach(
        &mut self,
        program: &mut Program,
        body: &mut Expr,
        lists: &[Var],
        invariant: &FxHashMap<Var, Var>,
    ) -> Vec<(Var, Expr)> {
        let mut detached = Vec::new();
        body.walk_mut(&mut |expr| {
            let Expr::Let(var, value, _) = expr else { return };
            if !lists.contains(var) {
                return;
            }
            let shared = program.variables.like(*var, Rep::Any);
            program.variables.mark_flat_list(shared);
            let (needed, place) = (Vec::from_iter(free_vars([&**value])), Place::NONE);
            let mut outside = on_parameters((**value).clone(), needed, invariant, place);
            Renamer::new(None, &mut program.variables).expr(&mut outside);
            if self.prefixes.is_prefix(value) {
                **value = Expr::var(shared);
            } else {
                outside = self.prefixes.prefix(outside, program);
                **value = self.prefixes.replay(shared, value.take(), program);
            }
            detached.push((shared, outside));
        });
        detached
    }

    fn out_of_function(&mut self, program: &mut Program, host: FunId, effects: &Effects, engine: &mut Engine) {
        let none = FxHashMap::default();
        let lists = self.candidates(program, host, &none, effects);
        if lists.is_empty() || !engine.fire(CONSTANT_LIST) {
            return;
        }
        let mut body = program[host].body.take();
        for (shared, code) in self.detach(program, &mut body, &lists, &none) {
            let constant = Function {
                name: format!("{}.constant", program[host].name).into(),
                params: Vec::new(),
                returns: Returns::One(Rep::Any),
                body: code,
                role: Role::Plain { dictionaries: 0 },
                cached: true,
                ..program[host].clone()
            };
            let call = Expr::Call(program.add_function(constant), Vec::new(), program[host].place);
            body = Expr::Let(shared, Box::new(call), Box::new(body));
        }
        program[host].body = body;
    }

    fn out_of_recursion(&mut self, program: &mut Program, host: FunId, effects: &Effects, engine: &mut Engine) {
        if !has_flat_list(program, host) {
            return;
        }
        let invariant = static_sources(&program[host], host);
        let lists = self.candidates(program, host, &invariant, effects);
        if !invariant.is_empty() && !lists.is_empty() && engine.fire(INVARIANT_LIST) {
            let mut body = program[host].body.take();
            let detached = self.detach(program, &mut body, &lists, &invariant);
            program[host].body = body;
            hand_down(program, host, detached);
        }
    }

    fn out_of_closures(&mut self, program: &mut Program, host: FunId, effects: &Effects, engine: &mut Engine) {
        let mut body = program[host].body.take();
        body.walk_mut(&mut |expr| {
            if let Expr::Let(var, value, _) = expr
                && let Expr::Partial(function, captured, _) = &mut **value
                && *function != host
                && self.is_looped_over.get_mut(var.index()).is_some_and(std::mem::take)
                && let Some(closure) = self.closure(program, *function, captured.len(), effects)
                && engine.fire(CAPTURED_LIST)
            {
                let mut bindings = Vec::new();
                for maker in &closure.makers {
                    let shared = program.variables.fresh("shared".into(), Rep::Any);
                    program.variables.mark_flat_list(shared);
                    bindings.push((shared, instantiate(maker, captured, &mut program.variables)));
                }
                *function = closure.function;
                captured.splice(..0, bindings.iter().map(|&(shared, _)| Atom::Var(shared)));
                let bind = |body, (shared, code)| Expr::Let(shared, Box::new(code), Box::new(body));
                *expr = bindings.into_iter().fold(expr.take(), bind);
            }
        });
        program[host].body = body;
    }

    fn closure(&mut self, program: &mut Program, function: FunId, given: usize, effects: &Effects) -> Option<Closure> {
        if let Some(earlier) = self.closures.get(&(function, given)) {
            return earlier.clone();
        }
        let captured = program[function].params[..given].to_vec();
        let invariant = FxHashMap::from_iter(captured.iter().map(|&param| (param, param)));
        let lists = self.candidates(program, function, &invariant, effects);
        let closure = (!lists.is_empty()).then(|| {
            let mut copy = Function { role: Role::Plain { dictionaries: 0 }, ..program[function].clone() };
            let (shared, codes): (Vec<Var>, Vec<Expr>) =
                self.detach(program, &mut copy.body, &lists, &invariant).into_iter().unzip();
            let makers = codes.into_iter().map(|body| Function { params: captured.clone(), body, ..copy.clone() });
            let makers = makers.collect();
            copy.params.splice(..0, shared);
            Renamer::new(None, &mut program.variables).function(&mut copy);
            Closure { function: program.add_function(copy), makers }
        });
        self.closures.insert((function, given), closure.clone());
        closure
    }
}
