//! Narrows a variable only to the patterns that agree with a later argument. See Note [Looking ahead].

use super::Indexer;
use super::keys::{by_head, first_key};
use crate::effects::Flags;
use crate::engine::{Pass, Rule};
use crate::passes::builder::{head_of, join};
use crate::{Alt, Atom, Case, Expr, Primitive, Rep, Var};

/// Before: `fcase x of { A -> fcase y of { B -> a }; B -> fcase y of { C -> b }; ... }`
/// After:  the same, but if `x` is unbound and `y` is `B`, `x` is first bound to `A`, and so on
///
/// Not if `y` is a thunk, which may depend on `x`.
const NARROWING: Rule = Rule(Pass::Index, "narrowing");

/// With fewer, the test for a variable costs a loop over bound values more than it saves.
const LEAST_PATTERNS: usize = 3;

/// For each head of a later argument, the positions of the alternatives that admit it.
pub struct Table {
    later: Var,
    rows: Vec<(Atom, Vec<usize>)>,
}

impl Indexer<'_> {
    pub(super) fn plan_narrowing(&mut self, case: &Case) -> Option<Table> {
        let Expr::Atom(Atom::Var(subject)) = case.scrutinee else { return None };
        if !case.flexible || case.alts.len() < LEAST_PATTERNS || !self.effects.of_var(subject).has(Flags::LOGIC) {
            return None;
        }
        let (mut later, mut heads) = (None, Vec::new());
        for alt in &case.alts {
            if matches!(alt.body, Expr::Fail(_)) {
                heads.push(Some(Vec::new()));
                continue;
            }
            let key = first_key(&alt.body, &[], &self.builder.program.variables)
                .filter(|key| *later.get_or_insert(key.subject) == key.subject)?;
            if [subject, case.binder].iter().chain(alt.pattern.vars()).any(|&own| own == key.subject) {
                return None;
            }
            heads.push(Some(key.heads));
        }
        let table = Table { later: later?, rows: by_head(&heads) };
        let prunes =
            !table.rows.is_empty() && table.rows.iter().any(|(_, positions)| positions.len() < case.alts.len());
        (prunes && self.engine.fire(NARROWING)).then_some(table)
    }

    pub(super) fn narrow_by(&mut self, Table { later, rows }: Table, expr: &mut Expr) {
        let (Expr::Case(case), builder) = (&mut *expr, &mut self.builder) else { return };
        let [param, head, later_head] = ["subject", "head", "head"].map(|name| builder.variable(name, Rep::Any));
        let Expr::Atom(subject) = std::mem::replace(&mut case.scrutinee, Expr::var(param)) else { return };
        let (label, place) = (builder.label(), case.place);
        let go_on = |var| Expr::Jump(label, vec![Atom::Var(var)]);
        let arms = rows.into_iter().map(|(later_head, positions)| {
            let binder = builder.variable("t", Rep::Evaluated);
            let patterns =
                positions.into_iter().map(|position| builder.pattern(&head_of(&case.alts[position].pattern)));
            let alts = patterns.map(|pattern| Alt { pattern, body: go_on(binder) }).collect();
            let narrowing = Case { scrutinee: Expr::var(head), binder, flexible: true, alts, default: None, place };
            Alt { pattern: builder.pattern(&later_head), body: Expr::Case(Box::new(narrowing)) }
        });
        let arms = arms.collect();
        let by_later = builder.case(Expr::var(later_head), arms, None);
        let mut code = builder.if_unbound(Atom::Var(later), later_head, go_on(head), by_later);
        for (test, operand) in
            [(Primitive::IsReady, Some(later)), (Primitive::IsReady, Some(head)), (Primitive::MayPrune, None)]
        {
            code = builder.test(test, operand.map(Atom::Var).into_iter().collect(), code, go_on(head));
        }
        let code = builder.if_unbound(subject, head, code, go_on(head));
        *expr = join(label, vec![param], expr.take(), code);
    }
}
