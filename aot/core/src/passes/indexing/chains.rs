//! Chooses among the branches of `a ? b ? c` that may succeed. See Note [Looking ahead].

use super::keys::{by_head, first_key};
use super::probes::probe;
use super::{Indexer, alternatives};
use crate::engine::{Pass, Rule};
use crate::passes::builder::{join, jump};
use crate::{Alt, Atom, Builtin, Expr, Label, Pattern, Primitive, Rep, Var};
use rustc_hash::FxHashMap;

/// Before: `choice (case %leInt(x, y) of { True -> a }) or (case %ltInt(y, x) of { True -> b })`
/// After:  a jump to the one branch whose test holds, and the choice only if both do
///
/// With many branches that test one variable, a single case on it finds those that are left.
/// Not where a test would evaluate: `choice A or fcase coin of { B -> B }` must not choose before its first answer.
const CHOICE: Rule = Rule(Pass::Index, "choice");

/// The most branches that are probed one by one.
const LONGEST_CHAIN: usize = 64;
/// A branch needs no choice point if the later ones are dead. They are probed if they are this few.
const MOST_AHEAD: usize = 3;
/// A case pays from this many keyed branches on. It is made for so many arguments, and may repeat so many others.
const LEAST_KEYED: usize = 3;
const MOST_SUBJECTS: usize = 2;
const MOST_UNKEYED: usize = 3;

/// Code that jumps to the branches, which have these labels.
pub struct Dispatch {
    labels: Vec<Label>,
    /// For the choice as it was written.
    plain: Label,
    code: Expr,
}

type Branch<'e> = (Label, &'e Expr);

fn has_no_test(mut branch: &Expr) -> bool {
    while let Expr::Let(.., body) = branch {
        branch = body;
    }
    branch.is_leaf()
}

/// Whether a branch fails only at the end of a list. Beside one that never fails, its probe would run for each item, and
/// save one choice point in all.
fn takes_next_item(branch: &Expr) -> bool {
    matches!(branch, Expr::Case(case) if matches!(
        &case.alts[..],
        [Alt { pattern: Pattern::Con(con, _), body }] if *con == Builtin::Cons.into() && has_no_test(body)
    ))
}

impl Indexer<'_> {
    pub(super) fn plan_choice(&mut self, branches: &[&Expr]) -> Option<Dispatch> {
        let branches: Vec<Branch> = branches.iter().map(|&branch| (self.builder.label(), branch)).collect();
        let plain = self.builder.label();
        let code = self.switch(&branches, &[], plain).or_else(|| self.chain(&branches))?;
        let labels = branches.into_iter().map(|(label, _)| label).collect();
        self.engine.fire(CHOICE).then_some(Dispatch { labels, plain, code })
    }

    pub(super) fn install(&mut self, Dispatch { labels, plain, code }: Dispatch, expr: &mut Expr) {
        let mut branches = Vec::new();
        alternatives(expr, &mut branches);
        let targets: Vec<Expr> =
            branches.into_iter().zip(&labels).map(|(branch, &label)| std::mem::replace(branch, jump(label))).collect();
        let code = self.builder.test(Primitive::MayPrune, Vec::new(), code, jump(plain));
        let code = join(plain, Vec::new(), expr.take(), code);
        *expr =
            labels.into_iter().zip(targets).fold(code, |body, (label, target)| join(label, Vec::new(), target, body));
    }

    /// A case on the variable that most branches test first, given that some others are unbound.
    fn switch(&mut self, branches: &[Branch], unbound: &[Var], plain: Label) -> Option<Expr> {
        let keys: Vec<_> =
            branches.iter().map(|(_, branch)| first_key(branch, unbound, &self.builder.program.variables)).collect();
        let mut counts = FxHashMap::<Var, usize>::default();
        keys.iter().flatten().for_each(|key| *counts.entry(key.subject).or_default() += 1);
        let (subject, count) = counts.into_iter().max_by_key(|&(subject, count)| (count, subject))?;
        if count < LEAST_KEYED || branches.len() - count > MOST_UNKEYED || unbound.len() == MOST_SUBJECTS {
            return None;
        }
        let rows: Vec<_> =
            keys.into_iter().map(|key| key.filter(|key| key.subject == subject).map(|key| key.heads)).collect();
        let mut among = |positions: Vec<usize>| {
            let chosen: Vec<Branch> = positions.into_iter().map(|position| branches[position]).collect();
            let jumps = chosen.iter().rev().map(|&(label, _)| jump(label));
            let place = self.builder.place;
            let plainly = jumps.reduce(|right, left| Expr::choice(left, right, place)).unwrap_or(Expr::Fail(place));
            self.chain(&chosen).unwrap_or(plainly)
        };
        let arms: Vec<(Atom, Expr)> =
            by_head(&rows).into_iter().map(|(head, positions)| (head, among(positions))).collect();
        let default = among((0..rows.len()).filter(|&position| rows[position].is_none()).collect());
        let alts = arms.into_iter().map(|(head, body)| Alt { pattern: self.builder.pattern(&head), body }).collect();
        let head = self.builder.variable("head", Rep::Any);
        let bound = self.builder.case(Expr::var(head), alts, Some(default));
        let unbound = self.switch(branches, &[unbound, &[subject]].concat(), plain).unwrap_or(jump(plain));
        let code = self.builder.if_unbound(Atom::Var(subject), head, unbound, bound);
        Some(self.builder.test(Primitive::IsReady, vec![Atom::Var(subject)], code, jump(plain)))
    }

    fn probe(&mut self, branch: &Expr, dead: Label, alive: Label) -> Option<Expr> {
        let code = (self.room > 0).then(|| probe(&mut self.builder, branch, dead, alive))??;
        self.room = self.room.saturating_sub(code.size());
        Some(code)
    }

    /// Code that jumps to `alive` unless all these branches are dead.
    fn probe_all(&mut self, branches: &[Branch], mut dead: Label, alive: Label) -> Option<Expr> {
        let mut probes = Vec::new();
        for (_, branch) in branches.iter().rev() {
            let (code, label) = (self.probe(branch, dead, alive)?, self.builder.label());
            probes.push((label, code));
            dead = label;
        }
        Some(probes.into_iter().rfold(jump(dead), |body, (label, code)| join(label, Vec::new(), code, body)))
    }

    /// Tries the branches in turn, each behind its probe. `None` if there is nothing to probe.
    fn chain(&mut self, branches: &[Branch]) -> Option<Expr> {
        let branches = Some(branches).filter(|branches| branches.len() <= LONGEST_CHAIN)?;
        let (mut later, mut points, mut has_probes) = (branches.last()?.0, Vec::new(), false);
        for (position, &(label, branch)) in branches.iter().enumerate().rev().skip(1) {
            let (mut start, others) = (self.builder.label(), &branches[position + 1..]);
            points.push((start, Expr::choice(jump(label), jump(later), self.builder.place)));
            let is_enumeration = matches!(others, [(_, rest)] if has_no_test(branch) && takes_next_item(rest));
            let ahead =
                (others.len() <= MOST_AHEAD && !is_enumeration).then(|| self.probe_all(others, label, start)).flatten();
            if let Some(code) = ahead {
                (start, has_probes) = (self.builder.label(), true);
                points.push((start, code));
            }
            if let Some(code) = self.probe(branch, later, start) {
                (start, has_probes) = (self.builder.label(), true);
                points.push((start, code));
            }
            later = start;
        }
        has_probes
            .then(|| points.into_iter().rfold(jump(later), |body, (label, code)| join(label, Vec::new(), code, body)))
    }
}
