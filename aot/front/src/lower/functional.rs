//! Functional patterns in which no variable repeats. As far as they are made of constructors and `++`, they take their
//! subject apart directly, with no free variable. The answers and their order are those of `=:<=`.

use super::calls::Operand;
use super::{Lowering, Step, atoms};
use crate::entities::ConstructorId;
use crate::syntax::ast::Literal;
use crate::tree::{self, Conditions, ExprKind, LocalId};
use tadka_core::{self as core, Atom, Expr, Pattern, Place, Rep};

fn variables(pattern: &tree::Expr, found: &mut Vec<LocalId>) {
    match &pattern.kind {
        ExprKind::Local(local, _) => found.push(*local),
        ExprKind::Apply(_, parts, _) | ExprKind::List(parts) => parts.iter().for_each(|part| variables(part, found)),
        _ => {}
    }
}

/// A match whose whole pattern is a variable compares that with the ordinary variable of the same name.
fn is_comparison(pattern: &tree::Expr) -> bool {
    matches!(pattern.kind, ExprKind::Local(..))
}

pub(super) fn is_linear(conditions: &Conditions) -> bool {
    let mut found = Vec::new();
    let patterns = conditions.matches.iter().map(|(pattern, _)| pattern);
    patterns.filter(|pattern| !is_comparison(pattern)).for_each(|pattern| variables(pattern, &mut found));
    conditions.aliases.is_empty() && found.len() == conditions.unknowns.len()
}

impl Lowering<'_> {
    pub(super) fn linear_matches(&mut self, conditions: &Conditions, place: Place, steps: &mut Vec<Step>) {
        let mut just_bound = Vec::new();
        for (pattern, subject) in &conditions.matches {
            let subject = self.current.atoms[subject].clone();
            if let ExprKind::Local(local, _) = pattern.kind {
                // As in `matchFields`.
                let is_again = std::mem::take(&mut just_bound).contains(&local);
                let (name, first) =
                    (if is_again { "matchRepeated" } else { "matchFunctional" }, &self.current.atoms[&local]);
                self.check(name, [first.clone(), subject], place, steps);
            } else {
                just_bound.clear();
                variables(pattern, &mut just_bound);
                self.take_apart(pattern, subject, place, steps);
            }
        }
    }

    fn check(&mut self, name: &str, operands: [Atom; 2], place: Place, steps: &mut Vec<Step>) {
        let check = self.call_prelude(name, operands.map(Operand::Atom).into(), place, steps);
        self.force(check, Rep::Evaluated, place, steps);
    }

    fn take_apart(&mut self, pattern: &tree::Expr, subject: Atom, place: Place, steps: &mut Vec<Step>) {
        let (head, parts) = match &pattern.kind {
            ExprKind::Apply(head, parts, _) => (&head.kind, &parts[..]),
            alone => (alone, &[][..]),
        };
        match (head, parts) {
            (ExprKind::Unknown(_), _) => return,
            (ExprKind::Local(local, _), _) => return drop(self.current.atoms.insert(*local, subject)),
            (&ExprKind::Constructor(id), [inner]) if self.is_erased(id) => {
                return self.take_apart(inner, subject, place, steps);
            }
            (&ExprKind::Constructor(id), _) if self.session[id].arity == parts.len() => {
                let fields = self.open(id, Expr::Atom(subject), place, steps);
                return parts.iter().zip(fields).for_each(|(part, field)| self.take_apart(part, field, place, steps));
            }
            (ExprKind::List(_) | ExprKind::Literal(Literal::String(_), _), _) => {
                let end = self.after_prefix(pattern, &subject, place, steps).expect("it can be a prefix");
                return drop(self.open(ConstructorId::NIL, Expr::Atom(end), place, steps));
            }
            (&ExprKind::Global(id, _), [front, back]) if id == self.session.prelude_value("++") => {
                if let Some(rest) = self.after_prefix(front, &subject, place, steps) {
                    return self.take_apart(back, rest, place, steps);
                }
            }
            _ => {}
        }
        let mut unknowns = Vec::new();
        variables(pattern, &mut unknowns);
        steps.extend(unknowns.into_iter().map(|unknown| Step::Free(self.variable_for(unknown, Rep::Any))));
        let pattern = self.atom(pattern, None, steps);
        self.check("matchFunctional", [pattern, subject], place, steps);
    }

    /// Matches the start of a list, and gives the rest. For a pattern that it does not know, it does nothing.
    fn after_prefix(&mut self, prefix: &tree::Expr, list: &Atom, place: Place, steps: &mut Vec<Step>) -> Option<Atom> {
        let mut rest = list.clone();
        let mut next = |this: &mut Self, steps: &mut Vec<Step>| {
            let mut fields = this.open(ConstructorId::CONS, Expr::Atom(rest.clone()), place, steps);
            rest = fields.remove(1);
            fields.remove(0)
        };
        match &prefix.kind {
            ExprKind::List(elements) => elements.iter().for_each(|element| {
                let subject = next(self, steps);
                self.take_apart(element, subject, place, steps);
            }),
            ExprKind::Literal(Literal::String(text), _) => text.iter().for_each(|&code| {
                let (subject, binder) = (Expr::Atom(next(self, steps)), self.temporary(Rep::Evaluated));
                steps.push(Step::Match(binder, subject, Pattern::Literal(core::Literal::Char(code)), place));
            }),
            ExprKind::Unknown(_) | ExprKind::Local(..) => {
                let cuts = self.call_prelude("anyCut", vec![Operand::Atom(list.clone())], place, steps);
                let pair = self.session.tuple_constructor(2);
                let mut fields = self.open(pair, cuts, place, steps);
                rest = fields.remove(1);
                if let ExprKind::Local(local, _) = prefix.kind {
                    let operands = [fields.remove(0), list.clone()].map(Operand::Atom);
                    let front = self.call_prelude("take", operands.into(), place, steps);
                    steps.push(Step::Let(self.variable_for(local, Rep::Any), front));
                }
            }
            _ => return None,
        }
        Some(rest)
    }

    /// Requires a value to have this constructor, and gives its fields.
    fn open(&mut self, id: ConstructorId, value: Expr, place: Place, steps: &mut Vec<Step>) -> Vec<Atom> {
        let (binder, fields) = (self.temporary(Rep::Evaluated), self.temporaries(self.session[id].arity));
        steps.push(Step::Match(binder, value, Pattern::Con(self.constructor(id), fields.clone()), place));
        atoms(&fields)
    }
}
