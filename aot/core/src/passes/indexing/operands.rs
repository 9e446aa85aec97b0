//! Computes a cheap argument of a choosing function at once if it can, since no probe looks into a thunk.

use super::Indexer;
use crate::effects::{Flags, may_speculate};
use crate::engine::{Pass, Rule};
use crate::passes::builder::{binding, join, jump, wrap};
use crate::rename::Renamer;
use crate::{Atom, Expr, Primitive, Rep, Var};

/// Before: `let m = force n! = x in %subInt(n, 1) in p(m)`, where `p` chooses and `x` may be a variable
/// After:  the same if `x` has no value yet, and else the difference is passed
///
/// Not for `%divInt(1, n)`, which may raise an error.
const OPERAND: Rule = Rule(Pass::Index, "operand");

const LARGEST_OPERAND: usize = 12;

impl Indexer<'_> {
    /// The variables that an expression evaluates, if it does nothing else but cheap arithmetic.
    fn inputs(&self, mut expr: &Expr) -> Option<Vec<Var>> {
        let is_cheap = |expr: &Expr| matches!(expr, Expr::Primitive(primitive, operands, _) if may_speculate(*primitive, operands));
        let (mut inputs, mut results) = (Vec::new(), Vec::new());
        while let Expr::Case(case) = expr {
            match case.scrutinee {
                Expr::Atom(Atom::Var(input)) if !results.contains(&input) => inputs.push(input),
                _ if is_cheap(&case.scrutinee) => {}
                _ => return None,
            }
            results.push(case.binder);
            expr = case.default.as_ref().filter(|_| case.alts.is_empty())?;
        }
        is_cheap(expr).then_some(inputs)
    }

    /// Rewrites a `let`, whose body is finished.
    pub(super) fn compute_early(&mut self, expr: &mut Expr) {
        let Expr::Let(var, value, body) = expr else { return };
        let Some(inputs) = value.is_within(LARGEST_OPERAND).then(|| self.inputs(value)).flatten() else { return };
        if !inputs.iter().any(|&input| self.effects.of_var(input).has(Flags::LOGIC)) || !self.engine.fire(OPERAND) {
            return;
        }
        let builder = &mut self.builder;
        let (rest, delay) = (builder.label(), builder.label());
        let [thunk, result] = [Rep::Any, Rep::Evaluated].map(|rep| builder.program.variables.like(*var, rep));
        let mut copy = (**value).clone();
        Renamer::new(None, &mut builder.program.variables).expr(&mut copy);
        let mut code = Expr::force(result, copy, Expr::Jump(rest, vec![Atom::Var(result)]), builder.place);
        for input in inputs.into_iter().rev().map(Atom::Var) {
            code = builder.test(Primitive::IsUnbound, vec![input.clone()], jump(delay), code);
            code = builder.test(Primitive::IsReady, vec![input], code, jump(delay));
        }
        let delayed = wrap([binding(thunk, value.take())].into_iter(), Expr::Jump(rest, vec![Atom::Var(thunk)]));
        *expr = join(rest, vec![*var], body.take(), join(delay, Vec::new(), delayed, code));
    }
}
