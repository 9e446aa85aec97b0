//! Moves the thunks that `goals` has picked.

use super::producers::{Producers, Site};
use super::tables::Tables;
use super::terms::Definitions;
use super::{Unification, conjunctions, conjuncts};
use crate::engine::Engine;
use crate::passes::builder::{Builder, binding, join, jump, wrap};
use crate::{Atom, Expr, FunId, Label, Program, Rep, Var};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// Its code takes the place of its only use.
    Moved,
    /// It becomes a join point.
    Joined,
}

pub struct Mover<'m> {
    program: &'m mut Program,
    engine: &'m mut Engine,
    host: FunId,
    fates: FxHashMap<Var, Fate>,
    /// The free variables that the function makes.
    variables: FxHashSet<Var>,
    tables: &'m mut Tables,
    producers: &'m mut Producers,
    values: FxHashMap<Var, Expr>,
    labels: FxHashMap<Var, Label>,
    definitions: Definitions,
}

impl<'m> Mover<'m> {
    pub fn new(
        program: &'m mut Program,
        engine: &'m mut Engine,
        host: FunId,
        (fates, variables): (FxHashMap<Var, Fate>, FxHashSet<Var>),
        tables: &'m mut Tables,
        producers: &'m mut Producers,
    ) -> Mover<'m> {
        let (values, labels, definitions) = Default::default();
        Mover { program, engine, host, fates, variables, tables, producers, values, labels, definitions }
    }

    pub fn run(mut self) {
        let mut body = self.program[self.host].body.take();
        self.engine.subject = self.program[self.host].name.clone();
        self.expr(&mut body);
        self.program[self.host].body = body;
    }

    fn expr(&mut self, expr: &mut Expr) {
        loop {
            *expr = match expr {
                Expr::Let(var, value, body) if self.fates.get(var) == Some(&Fate::Moved) => {
                    self.values.insert(*var, value.take());
                    body.take()
                }
                Expr::Let(var, value, body) if self.fates.contains_key(var) => {
                    let label = self.program.variables.fresh_label();
                    self.labels.insert(*var, label);
                    join(label, Vec::new(), value.take(), body.take())
                }
                Expr::Atom(Atom::Var(var)) if let Some(&label) = self.labels.get(var) => jump(label),
                Expr::Atom(Atom::Var(var)) if let Some(value) = self.values.remove(var) => value,
                _ => break,
            };
        }
        if let Expr::Let(var, value, _) = expr
            && matches!(**value, Expr::Con(..))
        {
            self.definitions.insert(*var, (**value).clone());
        }
        let has_moved =
            |sides: &[Atom; 2]| sides.iter().filter_map(Atom::var).any(|var| self.values.contains_key(&var));
        if let Some(unification) = Unification::of(expr, self.program).filter(|it| has_moved(&it.operands)) {
            let (mut sides, mut bindings) = (unification.operands.clone().map(|side| self.side(side)), Vec::new());
            for side in &mut sides {
                while let Expr::Let(_, _, body) | Expr::Free(_, body) = side {
                    let body = body.take();
                    bindings.push(std::mem::replace(side, body));
                }
            }
            *expr = wrap(bindings.into_iter(), self.unification(&unification, sides));
        } else if let Some(sides) = conjuncts(expr, self.program).filter(|sides| has_moved(sides)).cloned()
            && let Expr::Call(library, _, place) = *expr
        {
            let sides = sides.map(|side| self.side(side));
            *expr = conjunctions::expand(&mut Builder { program: self.program, place }, self.host, library, sides);
        } else {
            expr.for_each_child_mut(|child| self.expr(child));
        }
    }

    fn side(&mut self, operand: Atom) -> Expr {
        let mut side = Expr::Atom(operand);
        self.expr(&mut side);
        side
    }

    fn unification(&mut self, unification: &Unification, mut sides: [Expr; 2]) -> Expr {
        let names = [(); 2].map(|()| self.program.variables.fresh("side".into(), Rep::Any));
        for (own, other) in [(0, 1), (1, 0)] {
            let site = Site { unification, side: own, other: names[other], definitions: &self.definitions };
            if !matches!(sides[other], Expr::Atom(Atom::Var(var)) if self.variables.contains(&var))
                && let Some(call) = self.producers.call(&sides[own], site, self.program, self.engine)
            {
                return wrap([binding(names[other], sides[other].take())].into_iter(), call);
            }
        }
        sides.iter_mut().for_each(|side| self.tables.inline(side, self.program));
        let call = unification.call(names.map(Atom::Var));
        names.into_iter().zip(sides).rfold(call, |body, (name, side)| Expr::force(name, side, body, unification.place))
    }
}
