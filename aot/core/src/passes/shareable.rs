//! Which results may be computed once and kept.

use crate::effects::{Effects, Flags, ValueEffects};
use crate::{Atom, Expr, Function, Surroundings, Var};
use rustc_hash::FxHashSet;
use tadka_format::Operands;

/// The variables that arithmetic shows to be numbers.
pub fn numbers(body: &Expr) -> FxHashSet<Var> {
    let mut numbers = FxHashSet::default();
    body.walk(&mut |expr| {
        if let Expr::Primitive(primitive, operands, _) = expr
            && primitive.operands() == Operands::Numbers
        {
            numbers.extend(operands.iter().filter_map(Atom::var));
        }
    });
    numbers
}

/// Whether one result of the call that defines `var` may stand for several.
///
/// A failure belongs to the search that made the thunk. So if the host may run in an inner search, the call must not fail.
pub fn may_share(var: Var, host: &Function, numbers: &FxHashSet<Var>, effects: &Effects) -> bool {
    let ValueEffects { head, deep } = effects.source(var).effects;
    let is_result_sound = numbers.contains(&var) || (!deep.has(Flags::STRUCTURE) && deep.is_fixed());
    let is_searched = effects.surroundings(host).has(Surroundings::SEARCHED);
    is_result_sound && head.is_fixed() && !(is_searched && head.has(Flags::FAIL))
}
