//! Functional patterns, as far as they are made of constructors and `++`. They take their subject apart directly, with no
//! free variable. The answers and their order are those of `=:<=`.

use super::calls::Operand;
use super::{Lowering, Step, atoms};
use crate::entities::ConstructorId;
use crate::syntax::ast::Literal;
use crate::tree::{self, Conditions, ExprKind, LocalId};
use rustc_hash::FxHashMap;
use tadka_core::{self as core, Atom, Expr, Pattern, Place, Rep};

/// What a pattern is, at its top.
enum Form<'t> {
    Wildcard,
    Variable(LocalId),
    Constructor(ConstructorId, &'t [tree::Expr]),
    /// A list that starts with a prefix, and goes on with the pattern or else ends.
    List(Prefix<'t>, Option<&'t tree::Expr>),
    /// Only running it can tell.
    Computed,
}

/// The left operand of `++`.
enum Prefix<'t> {
    Elements(&'t [tree::Expr]),
    Text(&'t [u32]),
    /// Any list, which a variable may name.
    Any(Option<LocalId>),
}

/// Where a variable occurs.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    /// It stands for a part of the subject.
    Part,
    Prefix,
    /// In a computed pattern, which may drop it, narrow it or repeat it.
    Computed,
}

/// The code for the patterns of one rule, in the making.
struct Matching<'s> {
    place: Place,
    steps: &'s mut Vec<Step>,
    /// The variables that have had their first match.
    matched: Vec<LocalId>,
}

fn variables(pattern: &tree::Expr, visit: &mut impl FnMut(LocalId)) {
    match &pattern.kind {
        ExprKind::Local(local, _) => visit(*local),
        ExprKind::Apply(_, parts, ..) | ExprKind::List(parts) => parts.iter().for_each(|part| variables(part, visit)),
        _ => {}
    }
}

fn prefix(pattern: &tree::Expr) -> Option<Prefix<'_>> {
    match &pattern.kind {
        ExprKind::List(elements) => Some(Prefix::Elements(elements)),
        ExprKind::Literal(Literal::String(text), _) => Some(Prefix::Text(text)),
        ExprKind::Unknown(_) => Some(Prefix::Any(None)),
        ExprKind::Local(local, _) => Some(Prefix::Any(Some(*local))),
        _ => None,
    }
}

impl Lowering<'_> {
    fn form<'t>(&mut self, pattern: &'t tree::Expr) -> Form<'t> {
        let (head, parts) = match &pattern.kind {
            ExprKind::Apply(head, parts, ..) => (&head.kind, &parts[..]),
            alone => (alone, &[][..]),
        };
        match (head, parts) {
            (ExprKind::Unknown(_), _) => Form::Wildcard,
            (ExprKind::Local(local, _), _) => Form::Variable(*local),
            (&ExprKind::Constructor(id), [inner]) if self.is_erased(id) => self.form(inner),
            (&ExprKind::Constructor(id), _) if self.session[id].arity == parts.len() => Form::Constructor(id, parts),
            (&ExprKind::Global(id, _), [front, back]) if id == self.session.prelude_value("++") => {
                prefix(front).map_or(Form::Computed, |front| Form::List(front, Some(back)))
            }
            _ => prefix(pattern).map_or(Form::Computed, |whole| Form::List(whole, None)),
        }
    }

    /// Whether [`Lowering::direct_matches`] can do: a variable that is written twice must stand for two parts of the
    /// subject, of which the first may be a prefix.
    pub(super) fn is_direct(&mut self, conditions: &Conditions) -> bool {
        let mut occurrences = Vec::new();
        for (pattern, _) in &conditions.matches {
            self.find_occurrences(pattern, &mut occurrences);
        }
        let mut first_positions = FxHashMap::default();
        let is_fine = |(local, position): (LocalId, Position)| match first_positions.insert(local, position) {
            Some(earlier) => earlier != Position::Computed && position == Position::Part,
            None => true,
        };
        conditions.aliases.is_empty() && occurrences.into_iter().all(is_fine)
    }

    fn find_occurrences(&mut self, pattern: &tree::Expr, found: &mut Vec<(LocalId, Position)>) {
        match self.form(pattern) {
            Form::Wildcard => {}
            Form::Variable(local) => found.push((local, Position::Part)),
            Form::Constructor(_, parts) => parts.iter().for_each(|part| self.find_occurrences(part, found)),
            Form::List(front, back) => {
                match front {
                    Prefix::Elements(elements) => elements.iter().for_each(|it| self.find_occurrences(it, found)),
                    Prefix::Any(Some(local)) => found.push((local, Position::Prefix)),
                    Prefix::Text(_) | Prefix::Any(None) => {}
                }
                if let Some(back) = back {
                    self.find_occurrences(back, found);
                }
            }
            Form::Computed => variables(pattern, &mut |local| found.push((local, Position::Computed))),
        }
    }

    pub(super) fn direct_matches(&mut self, conditions: &Conditions, place: Place, steps: &mut Vec<Step>) {
        let mut matching = Matching { place, steps, matched: Vec::new() };
        for (pattern, subject) in &conditions.matches {
            self.take_apart(pattern, self.current.atoms[subject].clone(), &mut matching);
        }
    }

    fn check(&mut self, name: &str, operands: [Atom; 2], matching: &mut Matching<'_>) {
        let check = self.call_prelude(name, operands.map(Operand::Atom).into(), matching.place, matching.steps);
        self.force(check, Rep::Evaluated, matching.place, matching.steps);
    }

    fn take_apart(&mut self, pattern: &tree::Expr, subject: Atom, matching: &mut Matching<'_>) {
        match self.form(pattern) {
            Form::Wildcard => {}
            Form::Variable(local) if matching.matched.contains(&local) => {
                self.check("constrEq", [self.current.atoms[&local].clone(), subject], matching);
            }
            Form::Variable(local) => {
                matching.matched.push(local);
                self.current.atoms.insert(local, subject);
            }
            Form::Constructor(id, parts) => {
                let fields = self.open(id, Expr::Atom(subject), matching);
                parts.iter().zip(fields).for_each(|(part, field)| self.take_apart(part, field, matching));
            }
            Form::List(front, back) => {
                let rest = self.after_prefix(front, subject, matching);
                match back {
                    Some(back) => self.take_apart(back, rest, matching),
                    None => {
                        self.open(ConstructorId::NIL, Expr::Atom(rest), matching);
                    }
                }
            }
            Form::Computed => {
                variables(pattern, &mut |unknown| {
                    matching.steps.push(Step::Free(self.variable_for(unknown, Rep::Any)))
                });
                let pattern = self.atom(pattern, None, matching.steps);
                self.check("matchDistinct", [pattern, subject], matching);
            }
        }
    }

    /// Matches the start of a list, and gives the rest.
    fn after_prefix(&mut self, prefix: Prefix<'_>, list: Atom, matching: &mut Matching<'_>) -> Atom {
        let place = matching.place;
        match prefix {
            Prefix::Elements(elements) => elements.iter().fold(list, |list, element| {
                let [first, rest] = self.open_pair(ConstructorId::CONS, Expr::Atom(list), matching);
                self.take_apart(element, first, matching);
                rest
            }),
            Prefix::Text(text) => text.iter().fold(list, |list, &code| {
                let [first, rest] = self.open_pair(ConstructorId::CONS, Expr::Atom(list), matching);
                let (binder, character) = (self.temporary(Rep::Evaluated), Pattern::Literal(core::Literal::Char(code)));
                matching.steps.push(Step::Match(binder, Expr::Atom(first), character, place));
                rest
            }),
            Prefix::Any(name) => {
                let cuts = self.call_prelude("anyCut", vec![Operand::Atom(list.clone())], place, matching.steps);
                let pair = self.session.tuple_constructor(2);
                let [length, rest] = self.open_pair(pair, cuts, matching);
                if let Some(local) = name {
                    let operands = [length, list].map(Operand::Atom);
                    let front = self.call_prelude("take", operands.into(), place, matching.steps);
                    matching.steps.push(Step::Let(self.variable_for(local, Rep::Any), front));
                    matching.matched.push(local);
                }
                rest
            }
        }
    }

    /// Requires a value to have this constructor, and gives its fields.
    fn open(&mut self, id: ConstructorId, value: Expr, matching: &mut Matching<'_>) -> Vec<Atom> {
        let (binder, fields) = (self.temporary(Rep::Evaluated), self.temporaries(self.session[id].arity));
        let pattern = Pattern::Con(self.constructor(id), fields.clone());
        matching.steps.push(Step::Match(binder, value, pattern, matching.place));
        atoms(&fields)
    }

    fn open_pair(&mut self, id: ConstructorId, value: Expr, matching: &mut Matching<'_>) -> [Atom; 2] {
        self.open(id, value, matching).try_into().expect("the constructor has two fields")
    }
}
