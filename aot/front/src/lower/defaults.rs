//! Default rules and `DET`, which are both an inner search through the rules. The arguments stay outside it.

use super::Lowering;
use super::bindings::RuleResult;
use super::calls::Operand;
use super::functions::Callee;
use crate::tree::{Body, Function, Rule};
use tadka_core::{Atom, Expr, Place};

/// What the optimizer calls in place of an inner search.
const STAND_INS: [&str; 5] = ["agree", "agreeInts", "settle", "normalizeEach", "hasNoValue"];

impl Lowering<'_> {
    /// The body of a function of these arguments.
    pub(super) fn function_body(&mut self, function: &Function, arguments: &[Atom], place: Place) -> Expr {
        let code = |this: &mut Self, rules: &[Rule], gives| this.alternatives(arguments, rules, true, gives, place);
        let body = match function.default.as_deref().map(std::slice::from_ref) {
            None => code(self, &function.rules, RuleResult::Value(None)),
            // In `| x /= y = failed | otherwise = e` the rule unifies, but the test whether it applies must compare.
            Some(default) if function.rules.iter().any(|rule| self.has_failing_arm(rule)) => {
                let values = code(self, &function.rules, RuleResult::Value(None));
                let applies = code(self, &function.rules, RuleResult::Applies);
                let none_applies = self.search("hasNoValue", [applies], place);
                let default = code(self, default, RuleResult::Value(None));
                Expr::choice(values, self.branch(none_applies, default, Expr::Fail(place), place), place)
            }
            Some(default) => {
                let rules = code(self, &function.rules, RuleResult::Delayed);
                let default = code(self, default, RuleResult::Value(None));
                self.search("withDefault", [rules, default], place)
            }
        };
        if function.is_deterministic { self.search("onlyFirstValue", [body], place) } else { body }
    }

    fn has_failing_arm(&self, rule: &Rule) -> bool {
        matches!(&rule.body, Body::Guarded(arms) if arms.iter().rev().skip(1).any(|(_, body)| self.is_failed(body)))
    }

    fn search<const COUNT: usize>(&mut self, question: &str, goals: [Expr; COUNT], place: Place) -> Expr {
        self.block(|this, steps| {
            let goals = goals.map(|goal| {
                let goal = Expr::Lambda(this.temporaries(1), Box::new(goal));
                Operand::Atom(this.delay(goal, steps))
            });
            this.call_prelude(question, goals.into(), place, steps)
        })
    }

    /// Follows the definition of each function of the library.
    pub(super) fn declare_stand_ins(&mut self, defined: &str) {
        if matches!(defined, "Prelude.hasNoValue" | "Prelude.onlyFirstValue" | "Control.Search.SetFunctions.valuesOf") {
            for name in STAND_INS {
                self.declare(Callee::Value(self.session.prelude_value(name)));
            }
        }
    }
}
