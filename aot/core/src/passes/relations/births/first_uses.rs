//! The steps that give an unborn variable its value, so that it need not be made: unification and narrowing.

use super::{Births, Waiting, take_wanted};
use crate::engine::{Pass, Rule};
use crate::passes::builder::{binding, head_of, is_constant, join, wrap};
use crate::passes::relations::matching::{self, Setting};
use crate::passes::relations::terms::Term;
use crate::passes::relations::{Unification, after_success};
use crate::{Alt, Atom, Builtin, Case, Expr, Pattern, Primitive, Rep, Var};
use std::ops::Range;

/// Before: `free y in let t = S(y) in force _ = unify(x, t) in e`
/// After:  `join k(y) = e in`, and then: if `x` is `S(a)`, `jump k(a)`; if it is unbound, bind it to `S(b)` and `jump k(b)`
///
/// See Note [The long way]. `y` must have had no use before.
const MATCH: Rule = Rule(Pass::Unify, "match");

/// Before: `free x in fcase x of { A -> a; S(y) -> b }`
/// After:  `choice (let x = A in a) or (free y in let x = S(y) in b)`
///
/// Not if `x` has had a use, such as `force _ = f(x)`, which may have bound it.
const GUESS: Rule = Rule(Pass::Unify, "guess");

/// With more patterns, the machine's table is smaller and as fast.
const MOST_GUESSES: usize = 16;
/// The most constructors that a thread may build before its unification.
const MOST_SPARKED: usize = 16;

impl Births<'_> {
    /// Rewrites an expression that starts with such a step, and all the rest of it. Tells whether it has.
    pub(super) fn first_use(
        &mut self,
        expr: &mut Expr,
        position: usize,
        waiting: &mut Vec<Waiting>,
        placed: &mut Vec<Waiting>,
    ) -> bool {
        let code = match expr {
            Expr::Let(..) => self.sparked_unification(expr, position, waiting, placed),
            Expr::Case(case) if matches!(case.scrutinee, Expr::Atom(_)) => self.guess(case, position, waiting),
            _ => self.unification(expr, position, waiting, placed),
        };
        code.map(|code| *expr = code).is_some()
    }

    fn share(&self, waiting: &[Waiting], extent: &Range<usize>) -> Vec<Waiting> {
        take_wanted(&mut waiting.to_vec(), |binding| self.is_used(binding, extent))
    }

    /// The sides of a unification, if it is to be compiled. The thunks in them can wait no longer.
    fn sides(
        &mut self,
        call: &Unification,
        is_sparked: bool,
        waiting: &mut Vec<Waiting>,
        placed: &mut Vec<Waiting>,
    ) -> Option<[Term; 2]> {
        let sides = call.operands.each_ref().map(|operand| Term::of(operand, &self.definitions));
        let mut leaves = Vec::new();
        sides.iter().for_each(|side| side.for_each_leaf(&mut |leaf| leaves.extend(leaf.unknown_variable())));
        if is_sparked && leaves.iter().any(|leaf| self.definitions.contains_key(leaf)) {
            return None;
        }
        placed.extend(take_wanted(waiting, |binding| binding.value.is_some() && leaves.contains(&binding.var)));
        let sides = sides.map(|side| side.with_unborn(&|var| waiting.iter().any(|binding| binding.var == var)));
        let is_comparison = call.is_flat(self.program) && sides.iter().all(|side| matches!(side, Term::Unknown(_)));
        let parts_left = self.parts_left.checked_sub(sides.iter().map(Term::parts).sum())?;
        ((is_sparked || !is_comparison) && self.engine.fire(MATCH)).then(|| {
            self.parts_left = parts_left;
            sides
        })
    }

    /// Divides the bindings that the code after a unification needs: into the variables that it gives a value, and the rest.
    fn after(&self, sides: &[Term; 2], waiting: &[Waiting], extent: &Range<usize>) -> (Vec<Var>, Vec<Waiting>) {
        let mut born = Vec::new();
        sides.iter().for_each(|side| side.add_unborn(&mut born));
        let (born, later): (Vec<_>, _) = self.share(waiting, extent).into_iter().partition(|it| born.contains(&it.var));
        (born.into_iter().map(|binding| binding.var).collect(), later)
    }

    fn unification(
        &mut self,
        expr: &mut Expr,
        position: usize,
        waiting: &mut Vec<Waiting>,
        placed: &mut Vec<Waiting>,
    ) -> Option<Expr> {
        let call = Unification::at_start_of(expr, self.program)?;
        let (sides, parts) = (self.sides(&call, false, waiting, placed)?, self.parts(position));
        let (variables, later) =
            self.after(&sides, waiting, &parts.get(1).map_or(0..0, |it| it.start..self.ends[position]));
        if let Expr::Case(case) = expr {
            for (branch, part) in case.branches_mut().zip(&parts[1..]) {
                self.sink(branch, part.start, self.share(&later, part));
            }
        }
        let label = self.program.variables.fresh_label();
        let setting = Setting { label, variables: &variables, sparked: None, thunks: &self.thunks };
        let code = matching::compile(self.program, &call, sides, setting);
        Some(join(label, variables, after_success(expr.take()), code))
    }

    /// For `let goal = unify(a, b) in force _ = %spark(goal) in e`.
    fn sparked_unification(
        &mut self,
        expr: &mut Expr,
        position: usize,
        waiting: &mut Vec<Waiting>,
        placed: &mut Vec<Waiting>,
    ) -> Option<Expr> {
        let Expr::Let(goal, value, body) = expr else { return None };
        let Expr::Case(case) = &mut **body else { return None };
        let is_sparked =
            matches!(&case.scrutinee, Expr::Primitive(Primitive::Spark, it, _) if it[0] == Atom::Var(*goal));
        let (rest, mut value) = (case.default.as_mut().filter(|_| is_sparked && case.alts.is_empty())?, &**value);
        for _ in 0..MOST_SPARKED {
            let Expr::Let(var, term, inner) = value else { break };
            self.definitions.insert(*var, matches!(**term, Expr::Con(..)).then(|| (**term).clone())?);
            value = inner;
        }
        let call = Unification::of(value, self.program)?;
        let sides = self.sides(&call, true, waiting, placed)?;
        let extent = self.parts(self.ends[position + 1]).pop().expect("the case has a branch");
        let (mut variables, later) = self.after(&sides, waiting, &extent);
        variables.push(*goal);
        self.sink(rest, extent.start, later);
        let label = self.program.variables.fresh_label();
        let setting = Setting { label, variables: &variables, sparked: Some(*goal), thunks: &self.thunks };
        let code = matching::compile(self.program, &call, sides, setting);
        let result = binding(case.binder, Expr::Atom(Atom::Con(Builtin::Unit.into())));
        Some(join(label, variables, wrap([result].into_iter(), rest.take()), code))
    }

    fn guess(&mut self, case: &mut Case, position: usize, waiting: &[Waiting]) -> Option<Expr> {
        let subject =
            waiting.iter().find(|binding| binding.value.is_none() && case.scrutinee == Expr::var(binding.var))?;
        let is_plain = |alt: &Alt| {
            is_constant(&head_of(&alt.pattern))
                && alt.pattern.vars().iter().all(|&var| self.program.variables.rep(var) == Rep::Any)
        };
        if !case.flexible || case.alts.len() > MOST_GUESSES || !case.alts.iter().all(is_plain) {
            return None;
        }
        let parts = self.parts(position);
        let shares: Vec<_> = parts[1..=case.alts.len()].iter().map(|part| self.share(waiting, part)).collect();
        let users = |binding: &Waiting| shares.iter().flatten().filter(|other| other.var == binding.var).count();
        let copies_left = self.copies_left.checked_sub(shares[1..].iter().map(Vec::len).sum())?;
        if waiting.iter().any(|binding| binding.is_thunk() && users(binding) > 1) || !self.engine.fire(GUESS) {
            return None;
        }
        self.copies_left = copies_left;
        for ((alt, part), share) in case.alts.iter_mut().zip(&parts[1..]).zip(shares) {
            let fields = alt.pattern.vars().to_vec();
            let value = match &alt.pattern {
                Pattern::Con(con, _) if !fields.is_empty() => Expr::Con(*con, Atom::from_vars(&fields)),
                pattern => Expr::Atom(head_of(pattern)),
            };
            self.definitions.extend([(case.binder, value.clone()), (subject.var, Expr::var(case.binder))]);
            let new = |var, value, needs| Waiting { var, value, needs, labels: Vec::new() };
            let mut bindings: Vec<Waiting> = fields.iter().map(|&field| new(field, None, Vec::new())).collect();
            bindings.push(new(case.binder, Some(value), fields));
            bindings.push(Waiting { value: Some(Expr::var(case.binder)), needs: vec![case.binder], ..subject.clone() });
            bindings.extend(share.into_iter().filter(|binding| binding.var != subject.var));
            self.sink(&mut alt.body, part.start, bindings);
        }
        self.definitions.remove(&subject.var);
        case.alts.drain(..).map(|alt| alt.body).rev().reduce(|right, left| Expr::choice(left, right, case.place))
    }
}
