//! Equality that becomes unification, where only one truth value can lead to an answer.
//!
//! That is sound only for an equality that compares by structure. In polymorphic code the dictionary says whether it does.

use super::calls::Operand;
use super::dictionaries::Dictionary;
use super::functions::Callee;
use super::{Lowering, Required, Step, truth};
use crate::entities::{ClassId, ValueId};
use crate::tree::{self, Body, ExprKind, PatternKind, Rule};
use tadka_core::{Atom, Expr, Place};

impl Lowering<'_> {
    /// The base library means what it says.
    pub(super) fn require(&self, value: bool) -> Required {
        (!self.current.is_library).then_some(value)
    }

    pub(super) fn is_failed(&self, expr: &tree::Expr) -> bool {
        matches!(expr.kind, ExprKind::Global(id, _) if self.specials.get(&id) == Some(&super::Special::Failed))
    }

    pub(super) fn is_catch_all_failure(&self, alternative: &Rule) -> bool {
        !self.is_demanding(&alternative.patterns[0])
            && matches!(&alternative.body, Body::Plain(body) if self.is_failed(body))
    }

    /// What is required of a condition, given which of its branches are literally `failed`.
    pub(super) fn required_by_branches(&self, yes_fails: bool, no_fails: bool) -> Required {
        self.require(no_fails).filter(|_| yes_fails != no_fails)
    }

    /// What the alternatives of a case require of its scrutinee.
    pub(super) fn required_by_alternatives(&self, alternatives: &[Rule], flexible: bool) -> Required {
        let (boolean, mut succeeds) = (self.session.known().bool, [None; 2]);
        for (position, rule) in alternatives.iter().enumerate() {
            let values = match rule.patterns[0].kind {
                PatternKind::Constructor(id, _) if self.session[id].owner == boolean => {
                    self.session[id].index..self.session[id].index + 1
                }
                PatternKind::Wildcard | PatternKind::Variable(_) if position > 0 && !flexible => 0..2,
                _ => return None,
            };
            let may_succeed = !matches!(&rule.body, Body::Plain(body) if self.is_failed(body));
            for gives in &mut succeeds[values] {
                *gives = Some(gives.map_or(may_succeed, |earlier| earlier || (flexible && may_succeed)));
            }
        }
        self.required_by_branches(succeeds[1] != Some(true), succeeds[0] != Some(true))
    }

    /// A call of `==` that must be `True`, or of `/=` that must be `False`.
    pub(super) fn comparison(
        &mut self,
        method: ValueId,
        dictionary: Dictionary,
        operands: Vec<Operand<'_>>,
        required: bool,
        place: Place,
        steps: &mut Vec<Step>,
    ) -> Expr {
        match self.structural_test(self.session.known().eq, std::slice::from_ref(&dictionary)) {
            Expr::Atom(Atom::Con(known)) if known == truth(true) => {
                self.unification(&dictionary, operands, required, place, steps)
            }
            Expr::Atom(_) => self.method(method, &[dictionary], operands, place, steps),
            test => {
                let shared: Vec<Atom> = operands.into_iter().map(|operand| self.operand(operand, steps)).collect();
                let operands = || shared.iter().cloned().map(Operand::Atom).collect();
                let unify = self.block(|this, steps| this.unification(&dictionary, operands(), required, place, steps));
                let compare = self.block(|this, steps| this.method(method, &[dictionary], operands(), place, steps));
                self.branch(test, unify, compare, place)
            }
        }
    }

    /// Gives `result` if the operands unify.
    pub(super) fn unification(
        &mut self,
        dictionary: &Dictionary,
        operands: Vec<Operand<'_>>,
        result: bool,
        place: Place,
        steps: &mut Vec<Step>,
    ) -> Expr {
        let unify = self.call_prelude(self.unifier(dictionary), operands, place, steps);
        if result { unify } else { self.branch(unify, Expr::Atom(Atom::Con(truth(false))), Expr::Fail(place), place) }
    }

    /// The function of the Prelude that unifies terms of the dictionary's type.
    fn unifier(&self, dictionary: &Dictionary) -> &'static str {
        let (session, known) = (&*self.session, self.session.known());
        let Dictionary::Instance(id, _) = dictionary else { return "constrEq" };
        match session[*id].head.arguments.first().and_then(|&ty| session.types.head_constructor(ty)) {
            Some(ty) if ty == known.int => "unifyInts",
            Some(ty) if ty == known.char || session[ty].is_enumeration => "unifyConstants",
            _ => "constrEq",
        }
    }

    /// Code that tells whether some dictionaries of a class all compare by structure. It is a constant if that is known now.
    pub(super) fn structural_test(&mut self, class: ClassId, dictionaries: &[Dictionary]) -> Expr {
        let constant = |value| Expr::Atom(Atom::Con(truth(value)));
        let (mut pending, mut unknown) = (Vec::from_iter(dictionaries.iter().map(|one| (class, one))), Vec::new());
        while let Some((class, part)) = pending.pop() {
            match part {
                Dictionary::Instance(id, context) if self.session.is_structural(*id, &mut self.structural) => {
                    pending.extend(self.session[*id].context.iter().map(|needed| needed.class).zip(context.iter()));
                }
                Dictionary::Instance(..) => return constant(false),
                _ if unknown.contains(&(class, part)) => {}
                _ => unknown.push((class, part)),
            }
        }
        let mut test = None;
        for (class, part) in unknown {
            let (flag, part) = (Callee::IsStructural(class), std::slice::from_ref(part));
            let own = self.block(|this, steps| this.call(flag, part, Vec::new(), Place::NONE, steps));
            test = Some(match test {
                Some(rest) => self.branch(own, rest, constant(false), Place::NONE),
                None => own,
            });
        }
        test.unwrap_or(constant(true))
    }
}
