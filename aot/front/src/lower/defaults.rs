//! Default rules and `DET`, which are both a set function around the rules.

use super::bindings::Outcome;
use super::calls::Operand;
use super::functions::Callee;
use super::{Lowering, atoms, built_in};
use crate::entities::ValueEntity;
use crate::syntax::Symbol;
use crate::tree::Function;
use tadka_core::{Alt, Atom, Builtin, Expr, Pattern, Place, Rep};

impl Lowering<'_> {
    /// The body of a function of these arguments.
    pub(super) fn function_body(&mut self, function: &Function, arguments: &[Atom], place: Place) -> Expr {
        if !function.is_deterministic {
            return self.rules_or_default(function, arguments, place);
        }
        self.ask_set("selectValue", arguments, place, |this, inner| this.rules_or_default(function, inner, place))
    }

    fn rules_or_default(&mut self, function: &Function, arguments: &[Atom], place: Place) -> Expr {
        let ordinary = self.alternatives(arguments, &function.rules, true, Outcome::Value(None), place);
        let Some(default) = &function.default else { return ordinary };
        let none_applies = self.ask_set("isEmpty", arguments, place, |this, inner| {
            this.alternatives(inner, &function.rules, true, Outcome::Applies, place)
        });
        let default = self.alternatives(arguments, std::slice::from_ref(&**default), true, Outcome::Value(None), place);
        Expr::Choice(Box::new(ordinary), Box::new(self.branch(none_applies, default, Expr::Fail(place), place)))
    }

    /// `question (set1 (\(x, y) -> body) (a, b))`. One tuple serves any number of arguments.
    fn ask_set(
        &mut self,
        question: &str,
        arguments: &[Atom],
        place: Place,
        body: impl FnOnce(&mut Self, &[Atom]) -> Expr,
    ) -> Expr {
        let parameter = self.temporary(Rep::Any);
        let inside = if arguments.len() < 2 {
            body(self, &[Atom::Var(parameter)][..arguments.len()])
        } else {
            let (tuple, fields) = (self.session.tuple_constructor(arguments.len()), self.temporaries(arguments.len()));
            let alt = Alt { body: body(self, &atoms(&fields)), pattern: Pattern::Con(self.constructor(tuple), fields) };
            self.switch(Expr::Atom(Atom::Var(parameter)), false, vec![alt], None, place)
        };
        self.block(|this, steps| {
            let function = this.delay(Expr::Lambda(vec![parameter], Box::new(inside)), steps);
            let argument =
                if arguments.is_empty() { built_in(Builtin::Unit) } else { this.tuple(arguments.to_vec(), steps) };
            let set =
                this.call(this.set_function("set1"), &[], [function, argument].map(Operand::Atom).into(), place, steps);
            let set = Operand::Atom(this.delay(set, steps));
            this.call(this.set_function(question), &[], vec![set], place, steps)
        })
    }

    fn set_function(&self, name: &str) -> Callee {
        let module = self.session.set_functions.expect("a module with default rules loads the set functions");
        match self.session[module].exports.values.get(&Symbol::new(name)) {
            Some(&ValueEntity::Value(id)) => Callee::Value(id),
            _ => panic!("the module of set functions lacks {name}"),
        }
    }
}
