//! Compiles functional patterns.
//!
//! The library's `matchFunctional` evaluates a pattern into a term and walks that beside the subject. This pass gives each
//! function that a pattern calls a *matcher*: a copy that takes the subject too, and tests it where the original would build
//! a constructor. The copy is made for the shape of the call: its constructors, literals and wildcards, and the calls among
//! its arguments. The pass runs first, while the calls of the library are still as the front end wrote them.

mod building;
mod linear;
mod terms;
mod testing;

use crate::engine::{Engine, Pass, Rule};
use crate::outline::Outlines;
use crate::workspace::Workspace;
use crate::{
    Atom, Builtin, ConId, Expr, FunId, Function, Place, Primitive, Program, Rep, Returns, Role, Var, Variables,
};
use linear::{Usage, for_each_callee};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use terms::Shape;
use testing::Writer;

/// Before: `let p = f(x) in matchDistinct(p, t)`, where `f(x) = choice x or (let y = f(x) in S(y))`
/// After:  `f$match(x, t)`, where
///         `f$match(x, t) = choice matchPart([], x, t) or fcase t of { S(u) -> f$match(x, u) }`
///
/// If a variable may turn up twice, the match opens a log and passes that in place of `[]`.
/// Only for a part of the pattern that has no other use: `let p = coin() in match(P(p, p), t)` makes one choice.
const MATCHER: Rule = Rule(Pass::Fuse, "matcher");

/// How many expressions one pattern may write, with its matchers, before they are no longer made for shapes.
const ALLOWANCE: usize = 1000;
/// How often the shape of a function's call may grow on the way to a matcher, as that of an accumulator does.
const MOST_GROWTH: usize = 2;

const NO_LOGS: Atom = Atom::Con(ConId(Builtin::Nil as u32));

/// The call that a matcher is made for.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    function: FunId,
    shapes: Vec<Shape>,
    has_log: bool,
}

impl Key {
    fn size(&self) -> usize {
        self.shapes.iter().map(Shape::size).sum()
    }
}

struct Matchers<'p> {
    functions: &'p [Function],
    outlines: &'p Outlines,
    variables: &'p mut Variables,
    /// The library's `matchPart`.
    part_match: FunId,
    /// By function, whether it can reach a choice or a free variable.
    is_logical: Vec<bool>,
    usages: FxHashMap<FunId, Rc<Usage>>,
    numbers: FxHashMap<Key, FunId>,
    /// The key of each matcher, and the matcher that first called it.
    ordered: Vec<(Key, Option<FunId>)>,
    written: Vec<Function>,
    allowance: usize,
}

/// A pattern as it was written, taken out of its function.
struct Written {
    pattern: Expr,
    subject: Atom,
    has_log: bool,
    place: Place,
}

/// Finds the patterns of a function.
struct Finder<'f> {
    /// The library's `matchFunctional` and `matchDistinct`. A program with exports has two copies of each.
    any_matches: Vec<FunId>,
    distinct_matches: Vec<FunId>,
    /// These two by function. See Note [Adopted thunks] for the second.
    may_repeat: Vec<bool>,
    may_adopt: Vec<bool>,
    engine: &'f mut Engine,
    uses: FxHashMap<Var, usize>,
    found: Vec<Written>,
}

pub fn compile_patterns(work: &mut Workspace) {
    let Workspace { program, engine, outlines, .. } = work;
    let find = |name: &str| Vec::from_iter(program.function_ids().filter(|&id| &*program[id].name == name));
    let any_matches = find("Prelude.matchFunctional");
    let (Some(&any_match), Some(&part_match)) = (any_matches.first(), find("Prelude.matchPart").first()) else {
        return;
    };
    let mut finder = Finder {
        any_matches,
        distinct_matches: find("Prelude.matchDistinct"),
        may_repeat: linear::may_repeat(&program.functions),
        may_adopt: outlines.reaching(|outline| outline.has(Primitive::Adopt)),
        engine,
        uses: FxHashMap::default(),
        found: Vec::new(),
    };
    let mut hosts = Vec::new();
    for (id, outline) in outlines.iter() {
        if outline.calls.iter().any(|&callee| finder.is_match(callee)) {
            finder.engine.subject = program[id].name.clone();
            let mut body = program[id].body.clone();
            finder.uses = body.count_uses();
            finder.patterns_in(&mut body);
            hosts.push((id, body));
        }
    }
    let Program { functions, variables, .. } = &mut **program;
    let mut matchers = Matchers {
        functions,
        outlines,
        variables,
        part_match,
        is_logical: outlines.reaching(|outline| outline.has_choice || outline.has_free),
        usages: FxHashMap::default(),
        numbers: FxHashMap::default(),
        ordered: Vec::new(),
        written: Vec::new(),
        allowance: 0,
    };
    let mut tests = Vec::from_iter(finder.found.iter().map(|written| matchers.compile(written)));
    let written = matchers.written;
    program.functions.extend(written);
    for (id, mut body) in hosts {
        body.walk_mut(&mut |expr| {
            if let Some(number) = Finder::number_in(expr, any_match) {
                *expr = tests[number].take();
            }
        });
        work.program[id].body = body;
        work.changed(id);
    }
}

impl Finder<'_> {
    fn is_match(&self, function: FunId) -> bool {
        self.any_matches.contains(&function) || self.distinct_matches.contains(&function)
    }

    /// A match that has been taken out leaves a call with its number as the only operand.
    fn number_in(expr: &Expr, any_match: FunId) -> Option<usize> {
        match expr {
            Expr::Call(callee, operands, _) if *callee == any_match => match &operands[..] {
                [Atom::Literal(crate::Literal::Int(number))] => usize::try_from(number).ok(),
                _ => None,
            },
            _ => None,
        }
    }

    fn patterns_in(&mut self, expr: &mut Expr) {
        let (mut bindings, mut rest) = (Vec::new(), expr.take());
        loop {
            rest = match rest {
                Expr::Let(var, value, body) => (bindings.push((var, Some(value))), *body).1,
                Expr::Free(var, body) => (bindings.push((var, None)), *body).1,
                _ => break,
            };
        }
        match &mut rest {
            Expr::Case(case) => self.take_out(&mut case.scrutinee, &mut bindings),
            call => self.take_out(call, &mut bindings),
        }
        rest.for_each_child_mut(|child| self.patterns_in(child));
        bindings.iter_mut().flat_map(|(_, value)| value).for_each(|value| self.patterns_in(value));
        *expr = bindings.into_iter().rfold(rest, bound);
    }

    /// If the expression is a match, moves the bindings that only its pattern uses into that.
    fn take_out(&mut self, call: &mut Expr, bindings: &mut Vec<Binding>) {
        let Expr::Call(callee, operands, place) = call else { return };
        let ([pattern, subject], true) = (&operands[..], self.is_match(*callee)) else { return };
        let (mut own, mut reached) = (FxHashSet::from_iter(pattern.var()), FxHashSet::from_iter(pattern.var()));
        let (mut has_log, mut may_adopt) = (!self.distinct_matches.contains(callee), false);
        for (var, value) in bindings.iter().rev() {
            if self.uses.get(var) != Some(&1) {
                own.remove(var);
            }
            let (Some(value), true) = (value, reached.contains(var)) else { continue };
            let is_own = own.contains(var);
            value.for_each_function(|function| may_adopt |= self.may_adopt[function.index()]);
            for_each_callee(value, |function| has_log |= self.may_repeat[function.index()]);
            value.walk(&mut |expr| {
                has_log |= matches!(expr, Expr::Apply(..));
                expr.for_each_atom(|atom| {
                    reached.extend(atom.var());
                    own.extend(atom.var().filter(|_| is_own));
                });
            });
        }
        let is_known = pattern.var().is_none() || bindings.iter().any(|(var, _)| own.contains(var));
        if is_known && !may_adopt && self.engine.fire(MATCHER) {
            let moved = Vec::from_iter(bindings.extract_if(.., |(var, _)| own.contains(var)));
            let pattern = moved.into_iter().rfold(Expr::Atom(pattern.clone()), bound);
            let number = Atom::Literal(crate::Literal::Int(self.found.len().into()));
            self.found.push(Written { pattern, subject: subject.clone(), has_log, place: *place });
            *call = Expr::Call(self.any_matches[0], vec![number], *place);
        }
    }
}

/// A `let` with its value, or a free variable.
type Binding = (Var, Option<Box<Expr>>);

fn bound(body: Expr, (var, value): Binding) -> Expr {
    match value {
        Some(value) => Expr::Let(var, value, Box::new(body)),
        None => Expr::Free(var, Box::new(body)),
    }
}

impl<'p> Matchers<'p> {
    fn variable(&mut self, name: &str, rep: Rep) -> Var {
        self.variables.fresh(name.into(), rep)
    }

    fn spend(&mut self, size: usize) {
        self.allowance = self.allowance.saturating_sub(size);
    }

    fn is_spent(&self) -> bool {
        self.allowance == 0
    }

    /// `None` for a function that can have no matcher.
    fn usage(&mut self, id: FunId) -> Option<Rc<Usage>> {
        let (functions, function) = (self.functions, &self.functions[id.index()]);
        let is_plain = matches!(function.role, Role::Plain { .. }) && function.returns == Returns::One(Rep::Any);
        let usage = self.usages.entry(id).or_insert_with(|| Rc::new(Usage::of(&function.body, functions)));
        (is_plain && !usage.has_loop).then(|| usage.clone())
    }

    /// Whether a call on constants has wildcards or choices of its own, or else no work that would be worth keeping.
    fn makes_pattern(&self, function: FunId) -> bool {
        self.is_logical[function.index()] || self.outlines[function].calls.is_empty()
    }

    fn may_have(&self, key: &Key, caller: Option<FunId>) -> bool {
        let row = |id: FunId| &self.ordered[id.index() - self.functions.len()];
        let callers = std::iter::successors(caller.map(row), |(_, caller)| caller.map(row));
        let smaller = callers.filter(|(other, _)| other.function == key.function && other.size() < key.size());
        self.numbers.contains_key(key) || (!self.is_spent() && smaller.count() <= MOST_GROWTH)
    }

    /// It takes the parameters of the shapes, the logs if there are any, and the subject.
    fn matcher(&mut self, key: Key, caller: Option<FunId>) -> FunId {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.allowance = self.allowance.saturating_sub(self.outlines[key.function].size);
            self.ordered.push((key.clone(), caller));
            FunId((self.functions.len() + self.ordered.len() - 1) as u32)
        })
    }

    /// What `matchFunctional` does.
    fn compile(&mut self, written: &'p Written) -> Expr {
        let &Written { ref pattern, ref subject, has_log, place } = written;
        self.allowance = ALLOWANCE + pattern.size();
        let logs = has_log.then(|| self.variable("logs", Rep::Evaluated));
        let usage = Usage::of(pattern, self.functions);
        let test = Writer::new(self, None, logs.map(Atom::Var), place).written(pattern, usage, subject);
        while self.written.len() < self.ordered.len() {
            self.write_next();
        }
        let Some(logs) = logs else { return test };
        let (log, matched) = (self.variable("log", Rep::Evaluated), self.variable("t", Rep::Any));
        let close = Expr::Primitive(Primitive::CloseLog, vec![Atom::Var(log)], place);
        let list = Expr::Con(Builtin::Cons.into(), vec![Atom::Var(log), NO_LOGS]);
        let test = Expr::Let(logs, Box::new(list), Box::new(Expr::force(matched, test, close, place)));
        Expr::force(log, Expr::Primitive(Primitive::OpenLog, Vec::new(), place), test, place)
    }

    fn write_next(&mut self) {
        let id = FunId((self.functions.len() + self.written.len()) as u32);
        let Key { function, shapes, has_log } = self.ordered[self.written.len()].0.clone();
        let (original, mut params) = (&self.functions[function.index()], Vec::new());
        let mut parameter = |name: &str| {
            params.push(self.variable(name, Rep::Any));
            Atom::Var(params[params.len() - 1])
        };
        let arguments = Vec::from_iter(shapes.iter().map(|shape| shape.fill(&mut || parameter("part"))));
        let (logs, subject) = (has_log.then(|| parameter("logs")), parameter("subject"));
        let body = Writer::new(self, Some(id), logs, original.place).called(function, &arguments, &subject);
        let name = format!("{}$match", original.name);
        self.written.push(Function::plain(&name, params, body, crate::Surroundings::UNKNOWN, original.place));
    }
}
