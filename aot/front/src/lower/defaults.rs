//! Default rules and `DET`, which are both an inner search through the rules. The arguments stay outside it.

use super::Lowering;
use super::bindings::RuleResult;
use super::calls::Operand;
use crate::tree::Function;
use tadka_core::{Atom, Expr, Place};

impl Lowering<'_> {
    /// The body of a function of these arguments.
    pub(super) fn function_body(&mut self, function: &Function, arguments: &[Atom], place: Place) -> Expr {
        let mut body = self.alternatives(arguments, &function.rules, true, RuleResult::Value(None), place);
        if let Some(default) = function.default.as_deref() {
            let applies = self.alternatives(arguments, &function.rules, true, RuleResult::Applies, place);
            let none_applies = self.search("hasNoValue", applies, place);
            let default =
                self.alternatives(arguments, std::slice::from_ref(default), true, RuleResult::Value(None), place);
            body = Expr::Choice(Box::new(body), Box::new(self.branch(none_applies, default, Expr::Fail(place), place)));
        }
        if function.is_deterministic { self.search("onlyFirstValue", body, place) } else { body }
    }

    fn search(&mut self, question: &str, goal: Expr, place: Place) -> Expr {
        self.block(|this, steps| {
            let goal = Expr::Lambda(this.temporaries(1), Box::new(goal));
            let goal = Operand::Atom(this.delay(goal, steps));
            this.call_prelude(question, vec![goal], place, steps)
        })
    }
}
