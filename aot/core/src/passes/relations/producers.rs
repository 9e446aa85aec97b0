//! Joins a recursive function with the unification of its result, so that the result is compared but never built.

use super::Unification;
use crate::engine::{Engine, Pass, Rule};
use crate::outline::Outlines;
use crate::passes::builder::{Builder, binding, join, jump, wrap};
use crate::rename::{Renamer, copy_function};
use crate::workspace::Workspace;
use crate::{Alt, Atom, Builtin, ConId, Expr, FunId, Function, Primitive, Program, Rep, Returns, Role, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Before: `let r = f(x) in unify(r, t)`, where `f(x) = fcase x of { S(y) -> let r = f(y) in S(r) }`
/// After:  `f$unify(x, t)`, which goes on with `f$unify(y, u)` if `t` is `S(u)`, and builds the term if `t` is unbound
///
/// Only for a recursion in the last field, since each other pair has a thread of its own. See Note [The long way].
const PRODUCER: Rule = Rule(Pass::Unify, "producer");

const LARGEST_PRODUCER: usize = 100;

/// A producer, the side that it stands on, and the unifier.
type Key = (FunId, usize, FunId);

pub struct Producers {
    known: FxHashSet<FunId>,
    copies: FxHashMap<Key, FunId>,
    /// The copies that have no body yet.
    pending: Vec<(FunId, Key, Unification)>,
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
        Producers { known: producers.map(|(id, _)| id).collect(), copies: FxHashMap::default(), pending: Vec::new() }
    }

    /// The code for a unification whose one side is `value`, and whose other has this name, if `value` calls a producer.
    pub fn call(
        &mut self,
        value: &Expr,
        (unification, side): (&Unification, usize),
        other: Var,
        program: &mut Program,
        engine: &mut Engine,
    ) -> Option<Expr> {
        let Expr::Call(producer, arguments, place) = value else { return None };
        if !self.known.contains(producer) || !engine.fire(PRODUCER) {
            return None;
        }
        let key = (*producer, side, unification.unifier);
        let copy = *self.copies.entry(key).or_insert_with(|| {
            let copy = program.add_function(Function { body: Expr::Fail(*place), ..program[*producer].clone() });
            self.pending.push((copy, key, unification.clone()));
            copy
        });
        Some(Expr::Call(copy, arguments.iter().cloned().chain([Atom::Var(other)]).collect(), *place))
    }

    /// Writes the copies, once no function is being rewritten.
    pub fn finish(self, work: &mut Workspace) {
        for (copy, (producer, side, _), unification) in self.pending {
            let mut function = copy_function(&work.program.functions[producer.index()], &mut work.program.variables);
            let mut builder = Builder { program: work.program, place: unification.place };
            let other = builder.variable("other", Rep::Any);
            function.params.push(other);
            function.name = format!("{}$unify", function.name).into();
            function.body = Joiner { builder, producer, copy, side, unification }.whole(function.body.take(), other);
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
                arguments.push(Atom::Var(other));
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
