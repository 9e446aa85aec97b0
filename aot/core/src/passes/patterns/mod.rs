//! Compiles functional patterns.
//!
//! The library's `matchFunctional` evaluates a pattern into a term and walks that beside the subject. This pass gives each
//! function that a pattern calls a *matcher*: a copy that takes the subject too, and tests it where the original would build
//! a constructor. It runs first, while the calls of the library are still as the front end wrote them.

mod linear;
mod rewrite;

use crate::engine::{Pass, Rule};
use crate::rename::copy_function;
use crate::workspace::Workspace;
use crate::{Atom, Builtin, ConId, Expr, FunId, Function, Program, Rep, Returns, Role, Var};
use rewrite::Rewriter;
use rustc_hash::FxHashMap;

/// Before: `let p = f(x) in matchDistinct(p, t)`, where `f(x) = choice x or (let y = f(x) in S(y))`
/// After:  `f$match(x, [], t)`, where
///         `f$match(x, logs, t) = choice matchPart(logs, x, t) or fcase t of { S(u) -> f$match(x, logs, u) }`
///
/// If a variable may turn up twice, the match opens a log and passes that in place of `[]`.
/// Only for a part of the pattern that has no other use: `let p = coin() in match(P(p, p), t)` makes one choice.
const MATCHER: Rule = Rule(Pass::Fuse, "matcher");

/// The most constructors of its arguments that a matcher is made for, and the most matchers of one function.
const MOST_CONSTRUCTORS: usize = 12;
const MOST_COPIES: usize = 8;

const NO_LOGS: Atom = Atom::Con(ConId(Builtin::Nil as u32));

/// What is known of an argument.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    Unknown,
    Built(ConId, Vec<Shape>),
}

struct Matchers<'p> {
    program: &'p mut Program,
    /// The library's `matchFunctional`, `matchDistinct` and `matchPart`.
    any_match: FunId,
    distinct_match: Option<FunId>,
    part_match: FunId,
    /// By function.
    may_repeat: Vec<bool>,
    /// How many functions there were before this pass.
    originals: usize,
    made: FxHashMap<FunId, Vec<(Vec<Shape>, FunId)>>,
    /// The matchers whose bodies are still the original's.
    pending: Vec<FunId>,
}

pub fn compile_patterns(work: &mut Workspace) {
    let Workspace { program, engine, outlines, .. } = work;
    let find = |name: &str| program.function_ids().find(|&id| &*program[id].name == name);
    let (Some(any_match), Some(part_match)) = (find("Prelude.matchFunctional"), find("Prelude.matchPart")) else {
        return;
    };
    let mut matchers = Matchers {
        any_match,
        distinct_match: find("Prelude.matchDistinct"),
        part_match,
        may_repeat: linear::may_repeat(program),
        originals: program.functions.len(),
        made: FxHashMap::default(),
        pending: Vec::new(),
        program,
    };
    let has_pattern = |id: &FunId| outlines[*id].mentions.iter().any(|&callee| matchers.is_match(callee));
    let hosts: Vec<FunId> = matchers.program.function_ids().filter(has_pattern).collect();
    for &id in &hosts {
        engine.subject = matchers.program[id].name.clone();
        let mut body = matchers.program[id].body.clone();
        Rewriter::new(&mut matchers, &body, NO_LOGS).patterns_in(&mut body, &mut || engine.fire(MATCHER));
        matchers.program[id].body = body;
    }
    while let Some(id) = matchers.pending.pop() {
        let body = matchers.program[id].body.take();
        let [.., logs, subject] = matchers.program[id].params[..] else { unreachable!("a matcher has both") };
        let mut rewriter = Rewriter::new(&mut matchers, &body, Atom::Var(logs));
        matchers.program[id].body = rewriter.against(body, &Atom::Var(subject));
    }
    hosts.into_iter().for_each(|host| work.changed(host));
}

impl Matchers<'_> {
    fn is_match(&self, function: FunId) -> bool {
        function == self.any_match || Some(function) == self.distinct_match
    }

    fn variable(&mut self, name: &str, rep: Rep) -> Var {
        self.program.variables.fresh(name.into(), rep)
    }

    /// The matcher of a function for such arguments. It takes what the shapes leave unknown, the logs and the subject.
    fn matcher(&mut self, function: FunId, shapes: Vec<Shape>) -> Option<FunId> {
        let made = self.made.entry(function).or_default();
        if let Some(&(_, matcher)) = made.iter().find(|(known, _)| *known == shapes) {
            return Some(matcher);
        }
        let original = self.program.functions[..self.originals].get(function.index())?;
        let is_plain = matches!(original.role, Role::Plain { .. }) && original.returns == Returns::One(Rep::Any);
        if !is_plain || (made.len() >= MOST_COPIES && shapes.iter().any(|shape| *shape != Shape::Unknown)) {
            return None;
        }
        let mut copy = copy_function(original, &mut self.program.variables);
        for (param, shape) in std::mem::take(&mut copy.params).into_iter().zip(&shapes) {
            self.rebuild(param, shape, &mut copy);
        }
        copy.params.extend(["logs", "subject"].map(|name| self.variable(name, Rep::Any)));
        copy.name = format!("{}$match", copy.name).into();
        let matcher = self.program.add_function(copy);
        self.made.entry(function).or_default().push((shapes, matcher));
        self.pending.push(matcher);
        Some(matcher)
    }

    /// Makes a variable a parameter, or else builds it from new parameters.
    fn rebuild(&mut self, var: Var, shape: &Shape, function: &mut Function) {
        let Shape::Built(constructor, shapes) = shape else { return function.params.push(var) };
        let fields: Vec<Var> = shapes.iter().map(|_| self.variable("part", Rep::Any)).collect();
        let value = Expr::Con(*constructor, fields.iter().copied().map(Atom::Var).collect());
        function.body = Expr::Let(var, Box::new(value), Box::new(function.body.take()));
        fields.into_iter().zip(shapes).for_each(|(field, shape)| self.rebuild(field, shape, function));
    }
}
