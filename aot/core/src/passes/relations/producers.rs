//! Joins a recursive function with the unification of its result, so that the result is compared but never built.

use super::Unification;
use super::terms::Definitions;
use crate::engine::{Engine, Pass, Rule};
use crate::outline::Outlines;
use crate::passes::builder::{Builder, binding, join, jump, wrap};
use crate::rename::{Renamer, copy_function};
use crate::workspace::Workspace;
use crate::{Alt, Atom, Builtin, ConId, Expr, FunId, Function, Primitive, Program, Rep, Returns, Role, Var};
use rustc_hash::FxHashMap;

/// Before: `let r = f(x) in unify(r, t)`, where `f(x) = fcase x of { S(y) -> let r = f(y) in S(r) }`
/// After:  `f$unify(x, t)`, which goes on with `f$unify(y, u)` if `t` is `S(u)`, and builds the term if `t` is unbound
///
/// Only for a recursion in the last field, since each other pair has a thread of its own. See Note [The long way].
const PRODUCER: Rule = Rule(Pass::Unify, "producer");

const LARGEST_PRODUCER: usize = 100;

/// What a copy is made for.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    producer: FunId,
    side: usize,
    unifier: FunId,
    built: Option<BuiltArgument>,
}

/// An argument that the recursion passes on unchanged, like the `[x]` of `xs ++ [x]`. The copy takes its variables.
#[derive(Clone, PartialEq, Eq, Hash)]
struct BuiltArgument {
    position: usize,
    con: ConId,
    /// `None` for a variable.
    fields: Vec<Option<Atom>>,
}

/// One side of a unification, and the name of the other.
pub struct Site<'s> {
    pub unification: &'s Unification,
    pub side: usize,
    pub other: Var,
    pub definitions: &'s Definitions,
}

pub struct Producers {
    /// For each, the positions of the parameters that it passes on unchanged.
    known: FxHashMap<FunId, Vec<usize>>,
    copies: FxHashMap<Key, FunId>,
    /// The copies that have no body yet.
    pending: Vec<(FunId, Key, Unification)>,
}

fn unchanged_params(function: &Function, id: FunId) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..function.params.len()).collect();
    function.body.walk(&mut |expr| {
        if let Expr::Call(callee, arguments, _) = expr
            && *callee == id
        {
            positions.retain(|&position| arguments[position].var() == Some(function.params[position]));
        }
    });
    positions
}

/// The position of the `let`, in a chain that ends in a constructor, whose thunk is the last field alone and recurses.
fn recursive_field(chain: &Expr, producer: FunId) -> Option<usize> {
    let (mut lets, mut end) = (Vec::new(), chain);
    while let Expr::Let(var, value, body) = end {
        lets.push((*var, value));
        end = body;
    }
    let Expr::Con(_, fields) = end else { return None };
    let last = fields.last()?.var()?;
    let position = lets.iter().position(|&(var, _)| var == last)?;
    let mut recurses = false;
    lets[position]
        .1
        .for_each_tail(&mut |tail| recurses |= matches!(tail, Expr::Call(callee, ..) if *callee == producer));
    (recurses && chain.count_uses()[&last] == 1).then_some(position)
}

impl Producers {
    pub fn new(program: &Program, outlines: &Outlines) -> Producers {
        let producers = outlines.iter().filter(|&(id, outline)| {
            let (function, mut found) = (&program[id], false);
            let is_plain = matches!(function.role, Role::Plain { .. }) && function.returns == Returns::One(Rep::Any);
            if is_plain && outline.mentions_itself && outline.size <= LARGEST_PRODUCER {
                function.body.walk(&mut |expr| found |= recursive_field(expr, id).is_some());
            }
            found
        });
        let known = producers.map(|(id, _)| (id, unchanged_params(&program[id], id))).collect();
        Producers { known, copies: FxHashMap::default(), pending: Vec::new() }
    }

    /// The code for a unification whose one side is `value`, if that calls a producer.
    pub fn call(&mut self, value: &Expr, site: Site, program: &mut Program, engine: &mut Engine) -> Option<Expr> {
        let Expr::Call(producer, arguments, place) = value else { return None };
        let unchanged = self.known.get(producer).filter(|_| engine.fire(PRODUCER))?;
        let (mut passed, mut built) = (arguments.clone(), None);
        let definition = |&position: &usize| Some((position, site.definitions.get(&arguments[position].var()?)?));
        if let Some((position, Expr::Con(con, fields))) = unchanged.iter().find_map(definition) {
            passed.remove(position);
            passed.extend(fields.iter().filter(|field| field.var().is_some()).cloned());
            let fields = fields.iter().map(|field| field.var().is_none().then(|| field.clone())).collect();
            built = Some(BuiltArgument { position, con: *con, fields });
        }
        passed.push(Atom::Var(site.other));
        let key = Key { producer: *producer, side: site.side, unifier: site.unification.unifier, built };
        let copy = *self.copies.entry(key.clone()).or_insert_with(|| {
            let copy = program.add_function(Function { body: Expr::Fail(*place), ..program[*producer].clone() });
            self.pending.push((copy, key, site.unification.clone()));
            copy
        });
        Some(Expr::Call(copy, passed, *place))
    }

    /// Writes the copies, once no function is being rewritten.
    pub fn finish(self, work: &mut Workspace) {
        for (copy, Key { producer, side, built, .. }, unification) in self.pending {
            let mut function = copy_function(&work.program.functions[producer.index()], &mut work.program.variables);
            let mut builder = Builder { program: work.program, place: unification.place };
            let (mut parts, dropped) = (Vec::new(), built.as_ref().map(|built| built.position));
            let rebuilding = built.map(|BuiltArgument { position, con, fields }| {
                let reps = builder.program[con].fields.clone();
                let mut part = |rep| {
                    parts.push(builder.variable("part", rep));
                    Atom::Var(parts[parts.len() - 1])
                };
                let fields = fields.into_iter().zip(reps).map(|(field, rep)| field.unwrap_or_else(|| part(rep)));
                binding(function.params.remove(position), Expr::Con(con, fields.collect()))
            });
            let other = builder.variable("other", Rep::Any);
            function.params.extend(parts.iter().chain([&other]));
            function.name = format!("{}$unify", function.name).into();
            let mut joiner = Joiner { builder, producer, copy, side, unification, dropped, parts };
            function.body = wrap(rebuilding.into_iter(), joiner.whole(function.body.take(), other));
            work.program[copy] = function;
            work.changed(copy);
        }
    }
}

struct Joiner<'p> {
    builder: Builder<'p>,
    producer: FunId,
    copy: FunId,
    side: usize,
    unification: Unification,
    /// The position of the built argument, and the parameters that stand for it.
    dropped: Option<usize>,
    parts: Vec<Var>,
}

impl Joiner<'_> {
    fn in_order(&self, own: Atom, other: Var) -> [Atom; 2] {
        if self.side == 0 { [own, Atom::Var(other)] } else { [Atom::Var(other), own] }
    }

    /// Unifies the result of an expression with a variable. The left side is evaluated first.
    fn whole(&mut self, mut expr: Expr, other: Var) -> Expr {
        self.against(&mut expr, other);
        if self.side == 0 {
            return expr;
        }
        Expr::force(self.builder.variable("head", Rep::Any), Expr::var(other), expr, self.builder.place)
    }

    fn against(&mut self, expr: &mut Expr, other: Var) {
        if let Some(position) = recursive_field(expr, self.producer) {
            let (mut bindings, mut end) = (Vec::new(), expr.take());
            while let Expr::Let(var, value, body) = end {
                bindings.push((var, *value));
                end = *body;
            }
            let Expr::Con(con, fields) = end else { unreachable!("the chain ends in a constructor") };
            let code = self.constructor(con, fields, bindings.remove(position), other);
            *expr = wrap(bindings.into_iter().map(|(var, value)| binding(var, value)), code);
            return;
        }
        match expr {
            Expr::Let(.., body) | Expr::LetRec(_, body) | Expr::Free(_, body) | Expr::Receive(.., body) => {
                self.against(body, other)
            }
            Expr::Case(case) => case.branches_mut().for_each(|branch| self.against(branch, other)),
            Expr::Choice(..) | Expr::Join(_) => expr.for_each_child_mut(|child| self.against(child, other)),
            Expr::Jump(..) | Expr::Fail(_) => {}
            Expr::Call(callee, arguments, _) if *callee == self.producer => {
                *callee = self.copy;
                if let Some(position) = self.dropped {
                    arguments.remove(position);
                }
                arguments.extend(self.parts.iter().copied().chain([other]).map(Atom::Var));
            }
            _ => *expr = self.plainly(expr.take(), other),
        }
    }

    fn plainly(&mut self, value: Expr, other: Var) -> Expr {
        let own = self.builder.variable("side", Rep::Any);
        Expr::force(own, value, self.unification.call(self.in_order(Atom::Var(own), other)), self.builder.place)
    }

    fn constructor(&mut self, con: ConId, fields: Vec<Atom>, (last, mut value): (Var, Expr), other: Var) -> Expr {
        let (long_way, head) = (self.builder.label(), self.builder.variable("head", Rep::Any));
        let built = self.plainly(Expr::Con(con, fields.clone()), other);
        let built = wrap([binding(last, value.clone())].into_iter(), built);
        Renamer::new(None, &mut self.builder.program.variables).expr(&mut value);
        let pattern = self.builder.pattern(&Atom::Con(con));
        let (&last_part, parts) = pattern.vars().split_last().expect("the constructor has a field");
        let body = fields.into_iter().zip(parts).rfold(self.whole(value, last_part), |rest, (field, &part)| {
            let (pair, none) = (self.in_order(field, part), Atom::Con(Builtin::Nil.into()));
            self.builder.expect(Primitive::Unify, pair.into(), &none, rest, jump(long_way))
        });
        let read = self.builder.case(Expr::var(head), vec![Alt { pattern, body }], None);
        join(long_way, Vec::new(), built, self.builder.if_unbound(Atom::Var(other), head, jump(long_way), read))
    }
}
