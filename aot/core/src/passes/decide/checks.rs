//! Keeps the tree of a default rule to the arguments for which it gives the same answers in the same order.
//!
//! # Note [Calm arguments]
//! The rules have all their values before the default rule has any: `f (0 ? 1 ? 0)` gives `f 0` twice, and then `f 1`. And
//! `f failed 0` has a value if a later rule ignores the first argument. So what a tree evaluates must be *calm*: it does not
//! choose, gives no variable, and does not fail while other rules are left to try. Otherwise the call starts again in the
//! general form. That form chooses, which can disturb the arguments of other trees. So all trees start without it, and the
//! effects of the program are found again until no further tree needs it.
//!
//! Rules that only say `failed` have no values to put first. They are left out unless an argument may raise an error or write,
//! so that the default rule prunes a search as a constraint would.

use super::convert::{Converter, Version, join};
use crate::effects::{Effects, Flags};
use crate::{Atom, Effect, Expr, FunId, Label, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// A place in a tree. It is written `let alias = operand`, so that the analysis tells the effects of the operand.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    /// From here on the operand may be evaluated, and perhaps its parts.
    Use { forbidden: Flags, is_deep: bool },
    /// A rule applies, and others may. After its answers it is too late to start again.
    Overlap,
}

impl Mark {
    /// For an argument of rules that have no value, and are left out.
    pub fn skipped() -> Mark {
        Mark::Use { forbidden: Flags::RAISE | Flags::IO, is_deep: true }
    }

    pub fn of_scrutinee(scrutinee: &Expr, has_alternatives: bool) -> Vec<(Var, Mark)> {
        let forbidden = if has_alternatives { Flags::LOGICAL | Flags::FAIL } else { Flags::LOGICAL };
        let is_deep = match scrutinee {
            Expr::Primitive(primitive, ..) => primitive.effect() == Effect::Selects,
            _ => !matches!(scrutinee, Expr::Atom(_)),
        };
        let (mut seen, mut operands) = (FxHashSet::default(), Vec::new());
        scrutinee.walk(&mut |expr| {
            expr.for_each_binder(|var| seen.extend([var]));
            expr.for_each_atom(|atom| operands.extend(atom.var().filter(|&var| seen.insert(var))));
        });
        operands.into_iter().map(|operand| (operand, Mark::Use { forbidden, is_deep })).collect()
    }

    fn is_calm(self, alias: Var, effects: &Effects) -> bool {
        let (held, Mark::Use { forbidden, is_deep }) = (effects.held(alias), self) else { return true };
        !if is_deep { held.all() } else { held.head }.has(forbidden)
    }
}

/// The labels of the general form, and of its first half, in which all the rules run.
#[derive(Clone, Copy)]
pub(super) struct General {
    start: Label,
    rules: Label,
}

pub(super) struct Tree {
    pub function: FunId,
    pub rules: FunId,
    pub default: FunId,
    pub marks: FxHashMap<Var, Mark>,
    pub general: Option<General>,
}

impl Tree {
    pub fn lacks_general_form(&self, effects: &Effects) -> bool {
        self.general.is_none() && !self.marks.iter().all(|(&alias, mark)| mark.is_calm(alias, effects))
    }

    pub fn add_general_form(&mut self, converter: &mut Converter) {
        let [start, rules] = [(); 2].map(|()| converter.program.variables.fresh_label());
        let (function, place) = (self.function, converter.program[self.function].place);
        let mut own = Vec::from_iter(converter.program[function].params.iter().copied().map(Atom::Var));
        let default = Expr::Call(self.default, own.split_off(converter.program[self.rules].params.len()), place);
        let applies = converter.call(Version::Applies(self.rules), own.clone(), place);
        let otherwise = converter.branch(applies, Expr::Fail(place), default, place);
        let general = Expr::choice(Expr::Jump(rules, Vec::new()), otherwise, place);
        let tree = join(start, general, converter.program[function].body.take());
        converter.program[function].body = join(rules, converter.all_rules(self.rules, own, place), tree);
        self.general = Some(General { start, rules });
    }

    /// Turns each mark into what it needs.
    pub fn resolve_marks(&self, effects: &Effects, converter: &mut Converter) {
        let mut body = converter.program[self.function].body.take();
        body.walk_mut(&mut |expr| {
            while let Expr::Let(alias, _, rest) = expr
                && let Some(mark) = self.marks.get(alias)
            {
                *expr = match (self.general, mark) {
                    (Some(general), Mark::Overlap) => Expr::Jump(general.rules, Vec::new()),
                    (Some(general), _) if !mark.is_calm(*alias, effects) => Expr::Jump(general.start, Vec::new()),
                    _ => rest.take(),
                };
            }
        });
        converter.program[self.function].body = body;
    }
}
