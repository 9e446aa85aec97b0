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
    loops_and_lets(expr, |_, _| {})
}

/// The same walk also visits each `let` with its value.
pub fn loops_and_lets(expr: &Expr, visit_let: impl FnMut(Var, &Expr)) -> FxHashSet<Label> {
    let mut finder = LoopFinder { open: FxHashSet::default(), found: FxHashSet::default(), visit_let };
    finder.expr(expr);
    finder.found
}

struct LoopFinder<Visit> {
    /// The join points whose targets are being walked.
    open: FxHashSet<Label>,
    found: FxHashSet<Label>,
    visit_let: Visit,
}

impl<Visit: FnMut(Var, &Expr)> LoopFinder<Visit> {
    fn expr(&mut self, mut expr: &Expr) {
        while let Expr::Let(var, value, body) = expr {
            (self.visit_let)(*var, value);
            self.expr(value);
            expr = body;
        }
        match expr {
            Expr::Join(join) => {
                self.open.insert(join.label);
                self.expr(&join.target);
                self.open.remove(&join.label);
                self.expr(&join.body);
            }
            Expr::Jump(label, _) if self.open.contains(label) => {
                self.found.insert(*label);
            }
            _ => expr.for_each_child(|child| self.expr(child)),
        }
    }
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
