//! Binds a variable to a whole nested pattern at once, as a fact about a string asks for.

use super::Indexer;
use crate::effects::Flags;
use crate::engine::{Pass, Rule};
use crate::passes::builder::{binding, free, head_of, is_constant, join, jump, wrap};
use crate::{Atom, Builtin, Case, Expr, Pattern, Primitive, Rep, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Before: `fcase x of { P(a, b) -> fcase a of { A -> fcase b of { S(c) -> ... e } } }`
/// After:  the same, but if `x` is unbound, one binding to `P(A, S(...))` and then `e`
///
/// Only for cases with one pattern each, which make no choice. Not if threads wait for `x`, since they see each step.
const WRITE: Rule = Rule(Pass::Index, "write");

/// Fewer bindings are as quick as the test for a variable and the building of the term.
const LEAST_CASES: usize = 4;

/// A run of cases: the pattern of each variable, outermost first.
pub struct Nest(Vec<(Var, Pattern)>);

impl Indexer<'_> {
    /// The variable that a case narrows to one pattern, that pattern, and what follows.
    fn only_pattern<'e>(&self, case: &'e Case) -> Option<(Var, &'e Pattern, &'e Expr)> {
        let (Expr::Atom(Atom::Var(subject)), [alt]) = (&case.scrutinee, &case.alts[..]) else { return None };
        let has_plain_fields = alt.pattern.vars().iter().all(|&it| self.builder.program.variables.rep(it) == Rep::Any);
        let is_plain = has_plain_fields && is_constant(&head_of(&alt.pattern)) && !self.uses.contains_key(&case.binder);
        (case.flexible && case.default.is_none() && is_plain).then_some((*subject, &alt.pattern, &alt.body))
    }

    pub(super) fn plan_writing(&mut self, case: &Case) -> Option<Nest> {
        let (subject, pattern, mut rest) = self.only_pattern(case)?;
        if !self.effects.of_var(subject).has(Flags::LOGIC) {
            return None;
        }
        let mut fields = FxHashSet::from_iter(pattern.vars());
        let mut nest = vec![(subject, pattern)];
        while let Expr::Case(case) = rest
            && let Some((field, pattern, body)) = self.only_pattern(case)
            && fields.contains(&field)
            && self.uses[&field] == 1
        {
            fields.extend(pattern.vars());
            nest.push((field, pattern));
            rest = body;
        }
        (nest.len() >= LEAST_CASES && self.engine.fire(WRITE))
            .then(|| Nest(nest.into_iter().map(|(var, pattern)| (var, pattern.clone())).collect()))
    }

    pub(super) fn write_at_once(&mut self, Nest(nest): Nest, expr: &mut Expr) {
        let (subject, head) = (nest[0].0, self.builder.variable("head", Rep::Any));
        let (matched, step_by_step) = (self.builder.label(), self.builder.label());
        let narrowed = FxHashSet::from_iter(nest.iter().map(|&(var, _)| var));
        let leaves =
            Vec::from_iter(nest.iter().flat_map(|(_, it)| it.vars()).filter(|it| !narrowed.contains(it)).copied());
        let params = Vec::from_iter(leaves.iter().copied().filter(|leaf| self.uses.contains_key(leaf)));

        // The code that follows keeps the leaves as its parameters, so each way there needs names of its own.
        let read = self.copies_of(&leaves);
        let mut last = &mut *expr;
        for _ in &nest {
            let Expr::Case(case) = last else { unreachable!("the nest has this many cases") };
            if case.scrutinee == Expr::var(subject) {
                case.scrutinee = Expr::var(head);
            }
            let alt = &mut case.alts[0];
            if let Pattern::Con(_, fields) = &mut alt.pattern {
                fields.iter_mut().for_each(|field| *field = read.get(field).copied().unwrap_or(*field));
            }
            last = &mut alt.body;
        }
        let go_on =
            |names: &FxHashMap<Var, Var>| Expr::Jump(matched, params.iter().map(|it| Atom::Var(names[it])).collect());
        let mut rest = std::mem::replace(last, go_on(&read));
        self.expr(&mut rest);

        let born = self.copies_of(&leaves);
        let mut bindings = Vec::from_iter(leaves.iter().map(|leaf| free(born[leaf])));
        let mut parts = FxHashMap::from_iter(born.iter().map(|(&leaf, &variable)| (leaf, Atom::Var(variable))));
        for (var, pattern) in nest.iter().rev() {
            let part = match pattern {
                Pattern::Con(con, fields) if !fields.is_empty() => {
                    let term = self.builder.variable("term", Rep::Evaluated);
                    bindings.push(binding(term, Expr::Con(*con, fields.iter().map(|it| parts[it].clone()).collect())));
                    Atom::Var(term)
                }
                _ => head_of(pattern),
            };
            parts.insert(*var, part);
        }
        let (operands, no_pairs) = (vec![Atom::Var(head), parts[&subject].clone()], Atom::Con(Builtin::Nil.into()));
        let assignment = self.builder.expect(Primitive::Assign, operands, &no_pairs, go_on(&born), jump(step_by_step));
        let written = wrap(bindings.into_iter(), assignment);
        let test = self.builder.test(Primitive::IsUnbound, vec![Atom::Var(head)], written, jump(step_by_step));
        let code = Expr::force(
            head,
            Expr::var(subject),
            join(step_by_step, Vec::new(), expr.take(), test),
            self.builder.place,
        );
        *expr = join(matched, params, rest, code);
    }

    fn copies_of(&mut self, vars: &[Var]) -> FxHashMap<Var, Var> {
        vars.iter().map(|&var| (var, self.builder.program.variables.like(var, Rep::Any))).collect()
    }
}
