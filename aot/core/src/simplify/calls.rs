//! Rules for calls and applications.
//!
//! # Note [Inlining stops]
//! Each cycle of functions has a loop breaker, which is never inlined. Recursion can also hide in data, as in
//! `omega(x) = apply x(x)`, so the depth of inlining is limited too, and all copies are paid for from a budget that is
//! linear in the size of the source.
//!
//! A copy of a recursive function may call the original and not itself. Inlining it takes one step of the recursion, and
//! can lay bare a call that asks for the same copy again. So a function takes only a few such steps of one original.

use super::continuation::{Continuation, Next};
use super::{Fact, Frame, Simplifier, Stage, hole};
use crate::engine::{Pass, Rule};
use crate::{Atom, Builtin, Expr, FunId, Function, Place, Primitive, Rep, Returns, Role, Var};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// Before: `f(a)`, where `f` is small, or is not much larger and something is known about the call
/// After:  the body of `f`, with `a` for its parameter
///
/// Arguments are atoms, so no choice is split.
const SMALL: Rule = Rule(Pass::Inline, "small");

/// The same for a function with only one use.
const SINGLE_USE: Rule = Rule(Pass::Inline, "single-use");

/// Before: `apply (\(x) -> body)(a)`
/// After:  `body[x := a]`
const BETA: Rule = Rule(Pass::Inline, "beta");

/// Before: `let g = partial f(a) in apply g(b)`
/// After:  `f(a, b)`
const KNOWN_FUNCTION: Rule = Rule(Pass::Inline, "partial");

/// Before: `force g! = apply f(a) in apply g(b)`
/// After:  `apply f(a, b)`
const MERGE_APPLICATIONS: Rule = Rule(Pass::FloatLocal, "merge-applications");

/// Before: `method(instance)`
/// After:  the instance's code for that method
///
/// A dictionary is built anew for each selection, so a method with no arguments chooses anew.
const METHOD: Rule = Rule(Pass::Specialize, "method");

const DEEPEST_NEST: usize = 2;
const DEEPEST_INLINING: u32 = 64;
/// Up to this depth, tiny functions are inlined even into a function that has grown enough.
const SHALLOW: u32 = 3;

/// The sizes up to which a function is inlined: for free, anywhere, at a promising call, and at its only call.
/// The last is bounded since the code is simplified again in each caller, all along a chain of calls.
const TINY: usize = 3;
pub(super) const ALWAYS: usize = 16;
pub(super) const PROMISING: usize = 48;
pub(super) const ONLY_CALL: usize = 300;

impl<'a> Simplifier<'a, '_> {
    fn frame_inside(&mut self, outer: Frame, call_site: Place, is_copy: bool) -> Frame {
        self.frames += 1;
        Frame { number: self.frames, depth: outer.depth + 1, is_copy: is_copy || outer.is_copy, call_site }
    }

    /// The function that an output atom is, with the arguments that it has.
    pub(super) fn known_function(&self, atom: &Atom) -> Option<(FunId, Vec<Atom>)> {
        match (atom, self.fact(atom)) {
            (Atom::Function(function), _) => Some((*function, Vec::new())),
            (_, Some(Fact::Partial(function, arguments, _))) => Some((*function, self.resolve_all(arguments))),
            _ => None,
        }
    }

    pub(super) fn lambda(&mut self, params: &'a [Var], body: &'a Expr, frame: Frame, next: Next<'a>) -> Expr {
        if let Continuation::Apply { arguments, place, frame: caller, next } = &*next
            && arguments.len() >= params.len()
            && self.engine.fire(BETA)
        {
            self.define_all(frame, params, arguments);
            return self.enter(body, frame, applying(&arguments[params.len()..], *place, *caller, next.clone()));
        }
        let params = self.rename_all(frame, params);
        let body = self.block(|this| this.expr(body, frame, this.returning.clone()));
        self.give(Expr::Lambda(params, Box::new(body)), next)
    }

    /// The place of the call that applying a known function makes: where the user gave it its first arguments, or else where
    /// the user's code applies it. An action is made at its statement, but applied far away.
    fn origin(&self, function: &Expr, application: Place) -> Place {
        let made_at = match function {
            Expr::Atom(atom) if let Some(Fact::Partial(.., place)) = self.fact(atom) => *place,
            _ => function.place().unwrap_or(Place::NONE),
        };
        self.places.own_part(if self.places.own_part(made_at) == Place::NONE { application } else { made_at })
    }

    pub(super) fn apply(
        &mut self,
        function_value: Expr,
        arguments: Vec<Atom>,
        place: Place,
        frame: Frame,
        next: Next<'a>,
    ) -> Expr {
        let known = match &function_value {
            Expr::Atom(atom) => self.known_function(atom),
            Expr::Partial(function, earlier, _) => Some((*function, earlier.clone())),
            _ => None,
        };
        if let Some((function, mut all)) = known
            && let Some(row) = self.program.functions.get(function.index())
            && self.engine.fire(KNOWN_FUNCTION)
        {
            all.extend(arguments);
            let origin = self.origin(&function_value, place);
            if all.len() < row.params.len() {
                return self.give(Expr::Partial(function, all, origin), next);
            }
            let next = applying(&all.split_off(row.params.len()), place, frame, next);
            // The partial application may have other uses, so this is not the function's only call.
            return self.call(function, all, origin, Frame { is_copy: true, ..frame }, next);
        }
        let function = match self.name_allocation(function_value) {
            Expr::Atom(atom) => atom,
            Expr::Apply(inner, earlier, _) if self.engine.fire(MERGE_APPLICATIONS) => {
                return self.give(Expr::Apply(inner, [earlier, arguments].concat(), place), next);
            }
            other => {
                let binder = self.variables.fresh("f".into(), Rep::Evaluated);
                self.emit(Expr::force(binder, other, *hole(), place), false);
                Atom::Var(binder)
            }
        };
        self.give(Expr::Apply(function, arguments, place), next)
    }

    pub(super) fn call(
        &mut self,
        function: FunId,
        arguments: Vec<Atom>,
        place: Place,
        frame: Frame,
        next: Next<'a>,
    ) -> Expr {
        let callee = &self.program[function];
        if frame.depth < DEEPEST_INLINING {
            if let Some((field, inside)) = self.select(function, &arguments, place, frame) {
                return match field {
                    Field::Value(value) => self.enter(value, inside, next),
                    Field::Atom(atom) => self.evaluate(atom, inside, next),
                };
            }
            if let Some(is_copy) = self.decide_inlining(function, &arguments, frame, &next) {
                let inside = self.frame_inside(frame, place, is_copy);
                self.define_all(inside, &callee.params, &arguments);
                return self.enter(&callee.body, inside, next);
            }
        } else {
            self.leftovers.has_work = true;
        }
        let may_return = self.knowledge.effects.may_return(function) || !callee.returns.fits(&Returns::One(Rep::Any));
        let (function, arguments, next) = self.specialize_call(function, arguments, next);
        let call = Expr::Call(function, arguments, place);
        if may_return { self.give(call, next) } else { self.give_up(call, place, next) }
    }

    fn known_instance(&self, atom: &Atom) -> Option<(FunId, Vec<Atom>)> {
        self.known_function(atom).filter(|(function, context)| {
            let row = self.program.functions.get(function.index());
            row.is_some_and(|row| row.role == Role::Instance && row.params.len() == context.len() + 1)
        })
    }

    /// If this is a selector on a known instance, makes just the bindings that its field needs, and gives the field.
    fn select(
        &mut self,
        selector: FunId,
        arguments: &[Atom],
        place: Place,
        frame: Frame,
    ) -> Option<(Field<'a>, Frame)> {
        let index = self.knowledge.functions[selector.index()].selected_field?;
        let (instance, mut context) = self.known_instance(arguments.first()?)?;
        let (mut lets, mut rest) = (Vec::new(), &self.program[instance].body);
        while let Expr::Let(var, value, body) = rest {
            lets.push((*var, &**value));
            rest = body;
        }
        let Expr::Con(_, fields) = rest else { return None };
        let atom = fields.get(index)?;
        let field = lets
            .iter()
            .find(|(var, _)| atom.var() == Some(*var))
            .map_or(Field::Atom(atom), |(_, value)| Field::Value(value));
        let (mut needed, mut size) = (FxHashSet::default(), 1);
        lets.reverse();
        lets.retain(|&(var, value)| {
            let is_needed = needed.contains(&var);
            if is_needed || atom.var() == Some(var) {
                size += value.size();
                value.walk(&mut |expr| expr.for_each_atom(|atom| needed.extend(atom.var())));
            }
            is_needed
        });
        if !(self.knowledge.memory.budget.inlining >= size && self.engine.fire(METHOD)) {
            return None;
        }
        self.knowledge.memory.budget.inlining -= size;
        let inside = self.frame_inside(frame, place, true);
        context.push(Atom::Con(Builtin::Unit.into()));
        self.define_all(inside, &self.program[instance].params, &context);
        lets.into_iter().rev().for_each(|(var, value)| self.binding(inside, var, value));
        Some((field, inside))
    }

    /// Whether a function applies an argument twice that is a nest of known functions. Inlining could then double the code at
    /// each level of the nest.
    fn would_multiply(&self, callee: &Function, arguments: &[Atom]) -> bool {
        callee.params.iter().zip(arguments).any(|(&param, argument)| {
            let applications = || {
                let mut count = 0;
                callee.body.walk(&mut |expr| {
                    count += usize::from(matches!(expr, Expr::Apply(head, ..) if head.var() == Some(param)))
                });
                count
            };
            self.is_nest(argument, DEEPEST_NEST) && applications() > 1
        })
    }

    /// Whether an output atom is a known function that holds another, and so on this many times.
    fn is_nest(&self, atom: &Atom, depth: usize) -> bool {
        let Some(Fact::Partial(_, held, _)) = self.fact(atom) else { return false };
        depth == 0 || held.iter().any(|inner| self.is_nest(inner, depth - 1))
    }

    /// Whether to inline, and if so whether the function lives on.
    fn decide_inlining(&mut self, function: FunId, arguments: &[Atom], frame: Frame, next: &Next<'a>) -> Option<bool> {
        let (callee, info, size) =
            (&self.program[function], self.knowledge.info(function), self.knowledge.size(function));
        let is_applied = matches!(**next, Continuation::Apply { .. });
        let is_only_call = info.uses == 1 && !frame.is_copy;
        let (rule, is_copy) = match callee.role {
            Role::Selector if self.known_instance(arguments.first()?).is_some() => (METHOD, true),
            Role::Instance if matches!(**next, Continuation::Case { .. }) && function != self.host => (METHOD, true),
            Role::Selector | Role::Instance | Role::HeldBack | Role::Opaque | Role::Input => return None,
            Role::Plain { .. } if !info.is_inlinable() || !self.knowledge.stage.inlines() || callee.cached => {
                return None;
            }
            Role::Plain { .. } => {
                // The entry runs once, and so does all its code until it is given loops.
                let is_entry = self.host == self.program.entry.function && self.knowledge.stage != Stage::Last;
                let effects = &self.knowledge.effects;
                let is_worth_keeping = arguments.is_empty()
                    && effects.of_constant(function).effects.all().is_fixed()
                    && !is_trivial(&callee.body)
                    && !is_applied
                    && !(is_only_call && is_entry);
                let is_informative = |atom: &Atom| {
                    atom.var().is_none() || matches!(self.fact(atom), Some(Fact::Con(..) | Fact::Partial(..)))
                };
                let is_examined = matches!(**next, Continuation::Switch(_) | Continuation::Receive { .. })
                    || matches!(**next, Continuation::Case { case, .. } if !case.alts.is_empty());
                let waits_for_fusion = info.is_first_step
                    && !self.knowledge.outlines[function].mentions.contains(&self.host)
                    && !arguments.iter().any(|atom| matches!(self.fact(atom), Some(Fact::Con(..))));
                let limit = match () {
                    _ if !effects.may_return(function) => 1,
                    _ if info.has_loop && !is_examined => ALWAYS,
                    _ if is_applied || is_examined || arguments.iter().any(is_informative) => PROMISING,
                    _ => ALWAYS,
                };
                match () {
                    _ if waits_for_fusion || (info.has_loop && is_cold(next)) => return None,
                    _ if is_worth_keeping => {
                        self.leftovers.shared_callees.extend((!is_only_call && is_entry).then_some(function));
                        return None;
                    }
                    _ if is_only_call && size <= ONLY_CALL => (SINGLE_USE, false),
                    _ if size > TINY && self.would_multiply(callee, arguments) => return None,
                    _ if size <= limit => (SMALL, true),
                    _ => {
                        self.leftovers.shared_callees.extend((!is_only_call).then_some(function));
                        return None;
                    }
                }
            }
        };
        let price = if is_copy { size } else { 0 };
        let does_io = info.does_io || self.knowledge.info(self.host).does_io;
        let io_price = if does_io && (size > ALWAYS || info.has_loop) { price } else { 0 };
        let lineage = &self.knowledge.memory.lineage;
        let unrolled = lineage.unrolled_by(callee).filter(|_| self.knowledge.stage.specializes());
        let is_allowed = unrolled.is_none_or(|original| lineage.allows_step(original, &self.program[self.host]))
            && price <= self.knowledge.memory.budget.inlining
            && io_price <= self.knowledge.memory.budget.for_io
            && (price <= *self.allowance || (price <= TINY && frame.depth < SHALLOW));
        if !(is_allowed && self.engine.fire(rule)) {
            return None;
        }
        if let Some(original) = unrolled.filter(|new| !self.unrolled.iter().any(|old| Rc::ptr_eq(old, new))) {
            self.unrolled.push(original.clone());
        }
        self.knowledge.memory.budget.inlining -= price;
        self.knowledge.memory.budget.for_io -= io_price;
        *self.allowance = self.allowance.saturating_sub(price);
        Some(is_copy)
    }
}

/// Whether a constant has no work to keep. It may build a function, as `f . g` does.
fn is_trivial(expr: &Expr) -> bool {
    match expr {
        Expr::Let(_, value, body) => matches!(**value, Expr::Partial(..)) && is_trivial(body),
        _ => matches!(expr, Expr::Partial(..) | Expr::Atom(_) | Expr::Fail(_)),
    }
}

/// Whether all that follows is to raise an error.
fn is_cold(next: &Next) -> bool {
    let Continuation::Case { case, .. } = &**next else { return false };
    let mut rest = case.default.as_ref().filter(|_| case.alts.is_empty());
    if let Some(Expr::Let(.., body)) = rest {
        rest = Some(body);
    }
    if let Some(Expr::Case(inner)) = rest {
        rest = Some(&inner.scrutinee);
    }
    matches!(rest, Some(Expr::Primitive(Primitive::Raise, ..)))
}

/// One field of an instance.
enum Field<'a> {
    Value(&'a Expr),
    Atom(&'a Atom),
}

fn applying<'a>(arguments: &[Atom], place: Place, frame: Frame, next: Next<'a>) -> Next<'a> {
    if arguments.is_empty() {
        next
    } else {
        Rc::new(Continuation::Apply { arguments: arguments.to_vec(), place, frame, next })
    }
}
