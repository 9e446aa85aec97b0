//! Rules for `let`.

use super::occurrence::Occurrence;
use super::{Fact, Frame, Meaning, Operation, Simplifier, hole};
use crate::effects::{keep_thunk, may_speculate};
use crate::engine::{Pass, Rule};
use crate::ir::Selection;
use crate::{Atom, ConId, Expr, Place, Rep, Var};
use std::rc::Rc;

/// Before: `let x = e in ... x ...`, where that is the only use of `x` and evaluates it
/// After:  `... e ...`
///
/// With two uses one choice would become two. See also Note [What follows a choice is like a lambda] and
/// Note [Lazy pairs].
const MOVE: Rule = Rule(Pass::Inline, "let");

/// Before: `let x = y in body`
/// After:  `body[x := y]`
const ALIAS: Rule = Rule(Pass::Inline, "alias");

/// Before: `let x = (let y = e in S(y)) in body`
/// After:  `let y = e in let x = S(y) in body`
const EXPOSE: Rule = Rule(Pass::FloatLocal, "let-from-let");

/// Before: `let x = %addInt(a, b) in body`
/// After:  `force x! = %addInt(a, b) in body`
///
/// The operands are evaluated already, so this cannot choose, fail or wait.
const SPECULATE: Rule = Rule(Pass::Strictness, "cheap");

/// Before: `case x as b! of { S(y) -> S(y) }`
/// After:  `case x as b! of { S(y) -> b }`
const REUSE: Rule = Rule(Pass::CaseCancel, "reuse");

fn makes_thunk(wrapper: &Expr) -> bool {
    matches!(wrapper, Expr::LetRec(..)) || matches!(wrapper, Expr::Let(_, value, _) if !value.is_allocation())
}

impl<'a> Simplifier<'a, '_> {
    pub(super) fn binding(&mut self, frame: Frame, var: Var, value: &'a Expr) {
        if self.knowledge.memory.occurrences.of(var) == Occurrence::Movable && self.engine.fire(MOVE) {
            self.meanings.insert((frame.number, var), Meaning::Moved(value));
            return;
        }
        let mark = self.mark();
        let mut result = self.expr(value, frame, self.naming.clone());
        if self.pins_thunks && !matches!(value, Expr::Atom(_)) {
            keep_thunk(&mut result, self.variables);
        }
        let is_cheap =
            matches!(&result, Expr::Primitive(primitive, operands, _) if may_speculate(*primitive, operands));
        let is_value = result.is_allocation() || matches!(result, Expr::Atom(_));
        let stays_open = (is_cheap || is_value)
            && self.speculable_from <= mark.pending
            && !(self.pins_thunks && self.pending[mark.pending..].iter().any(makes_thunk))
            && match is_cheap || self.allocations_from > mark.pending {
                true => self.engine.fire(SPECULATE),
                false => self.pending.len() == mark.pending || self.engine.fire(EXPOSE),
            };
        let atom = match result {
            Expr::Atom(atom) if stays_open && self.engine.fire(ALIAS) => atom,
            Expr::Atom(ref atom) if stays_open => self.lazily(var, self.variables.rep_of(atom), result),
            Expr::Primitive(.., place) if stays_open => {
                let binder = self.variables.like(var, Rep::Evaluated);
                self.learn_result(binder, &result);
                self.emit(Expr::force(binder, result, *hole(), place), true);
                Atom::Var(binder)
            }
            _ if stays_open => self.allocate(Some(var), result, matches!(value, Expr::Partial(..))),
            _ => {
                let result = self.give(result, self.returning.clone());
                let thunk = self.close(mark, result);
                self.lazily(var, Rep::Any, thunk)
            }
        };
        self.define(frame, var, atom);
    }

    fn lazily(&mut self, var: Var, rep: Rep, value: Expr) -> Atom {
        self.redeclare(var, rep);
        let fresh = self.variables.like(var, rep);
        if self.variables.is_flat_list(var) {
            self.variables.mark_flat_list(fresh);
        }
        if let Some(selection) = Selection::of(&value) {
            self.learn(fresh, Fact::Selects(selection));
        }
        self.emit(Expr::Let(fresh, Box::new(value), hole()), true);
        Atom::Var(fresh)
    }

    /// Names a constructor, a partial application or a lambda. One that was in the input as it is has outlived a walk,
    /// so it is worth specializing.
    pub(super) fn allocate(&mut self, name: Option<Var>, value: Expr, is_lasting: bool) -> Atom {
        if let Some(earlier) = self.reuse(&value) {
            return earlier;
        }
        if let Some(var) = name {
            self.redeclare(var, Rep::Evaluated);
        }
        let name = name.map_or_else(|| "t".into(), |var| self.variables.name(var).clone());
        let var = self.variables.fresh(name, Rep::Evaluated);
        self.learn_value(var, &value);
        self.leftovers.has_work |= !is_lasting && self.may_specialize(&value);
        let value = if is_lasting { self.specialize_partial(value) } else { value };
        self.emit(Expr::Let(var, Box::new(value), hole()), true);
        Atom::Var(var)
    }

    /// A variable that holds this constructor already. Using it keeps the box alive, so this waits until unboxing is done.
    pub(super) fn reuse(&mut self, value: &Expr) -> Option<Atom> {
        let Expr::Con(con, fields) = value else { return None };
        if !self.knowledge.stage.reuses_boxes() {
            return None;
        }
        let earlier = self.available.get(&self.construction(*con, fields))?.clone();
        self.engine.fire(REUSE).then_some(earlier)
    }

    /// A field that has been evaluated since is still the same field.
    fn construction(&self, con: ConId, fields: &[Atom]) -> Operation {
        let first_name = |field: &Atom| {
            field.var().and_then(|var| self.sources.get(&var)).map_or(field.clone(), |&it| Atom::Var(it))
        };
        Operation::Con(con, fields.iter().map(first_name).collect())
    }

    pub(super) fn learn_construction(&mut self, var: Var, con: ConId, fields: Rc<[Atom]>) {
        if self.knowledge.stage.reuses_boxes() {
            self.offer(self.construction(con, &fields), Atom::Var(var));
        }
        self.learn(var, Fact::Con(con, fields));
    }

    pub(super) fn learn_value(&mut self, var: Var, value: &Expr) {
        match value {
            Expr::Con(con, fields) => self.learn_construction(var, *con, fields[..].into()),
            Expr::Partial(function, arguments, place) => {
                self.learn(var, Fact::Partial(*function, arguments[..].into(), *place))
            }
            Expr::Atom(Atom::Function(function)) => self.learn(var, Fact::Partial(*function, [].into(), Place::NONE)),
            _ => {}
        }
    }

    pub(super) fn recursive_bindings(&mut self, frame: Frame, bindings: &'a [(Var, Expr)]) {
        let vars: Vec<Var> = bindings.iter().map(|(var, _)| self.rename(frame, *var)).collect();
        for (&var, (_, value)) in vars.iter().zip(bindings) {
            if value.is_allocation() {
                self.redeclare(var, Rep::Evaluated);
                self.variables.set_rep(var, Rep::Evaluated);
            }
        }
        self.recursive_vars.extend(&vars);
        self.leftovers.has_letrec = true;
        let mut values: Vec<Option<Expr>> = Vec::new();
        for (&var, (_, value)) in vars.iter().zip(bindings) {
            let value = match value {
                Expr::Con(con, fields) => Some(Expr::Con(*con, self.operands(frame, fields))),
                Expr::Partial(function, arguments, place) => {
                    Some(Expr::Partial(*function, self.operands(frame, arguments), self.place(frame, *place)))
                }
                _ => None,
            };
            // Calling a function that holds itself would unroll it without end.
            let is_sibling_value =
                |atom: &Atom| atom.var().is_some_and(|it| self.recursive_vars.contains(&it)) && self.is_evaluated(atom);
            if !matches!(&value, Some(Expr::Partial(_, arguments, _)) if arguments.iter().any(is_sibling_value)) {
                value.iter().for_each(|value| self.learn_value(var, value));
            }
            values.push(value);
        }
        let rows = vars.into_iter().zip(values).zip(bindings).map(|((var, known), (_, value))| match known {
            Some(known) => (var, self.specialize_partial(known)),
            None => (var, self.block(|this| this.expr(value, frame, this.returning.clone()))),
        });
        let rows = rows.collect();
        self.emit(Expr::LetRec(rows, hole()), true);
    }
}
