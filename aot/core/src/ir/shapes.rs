//! Shapes of expressions that several passes look for.

use crate::{Atom, Case, ConId, Expr, Label, Pattern, Var};
use rustc_hash::FxHashSet;

/// How many bindings and cases [`is_applied_next`] looks past.
const FARTHEST_APPLICATION: usize = 16;

/// `case record of { con(.., x, ..) -> x }`.
#[derive(Clone, Copy)]
pub struct Selection {
    pub record: Var,
    pub con: ConId,
    pub field: usize,
    /// The `x`.
    pub result: Var,
}

impl Selection {
    pub fn of(expr: &Expr) -> Option<Selection> {
        let Expr::Case(case) = expr else { return None };
        let (Expr::Atom(Atom::Var(record)), [alt]) = (&case.scrutinee, &case.alts[..]) else { return None };
        let (Pattern::Con(con, fields), Expr::Atom(Atom::Var(result))) = (&alt.pattern, &alt.body) else { return None };
        let field = fields.iter().position(|field| field == result)?;
        Some(Selection { record: *record, con: *con, field, result: *result })
    }
}

/// The join points that jump to themselves.
pub fn loops(expr: &Expr) -> FxHashSet<Label> {
    fn visit(expr: &Expr, open: &mut FxHashSet<Label>, found: &mut FxHashSet<Label>) {
        match expr {
            Expr::Join(join) => {
                open.insert(join.label);
                visit(&join.target, open, found);
                open.remove(&join.label);
                visit(&join.body, open, found);
            }
            Expr::Jump(label, _) if open.contains(label) => {
                found.insert(*label);
            }
            _ => expr.for_each_child(|child| visit(child, open, found)),
        }
    }
    let mut found = FxHashSet::default();
    visit(expr, &mut FxHashSet::default(), &mut found);
    found
}

/// Whether the case is the first half of `force g = f(a) in apply g(b)`, with at most some `let`s in between.
pub fn is_applied_next(case: &Case) -> bool {
    let (Expr::Call(..) | Expr::Apply(..), [], Some(body)) = (&case.scrutinee, &case.alts[..], &case.default) else {
        return false;
    };
    let mut first = body;
    for _ in 0..FARTHEST_APPLICATION {
        first = match first {
            Expr::Let(.., inner) | Expr::Receive(_, inner, _) => inner,
            Expr::Case(inner) => &inner.scrutinee,
            _ => break,
        };
    }
    matches!(first, Expr::Apply(function, ..) if function.var() == Some(case.binder))
}
