//! Choosing types that the program leaves open.

use super::{Inference, Mark, Wanted};
use crate::Diagnostic;
use crate::declare::InstanceLookup;
use crate::entities::{ClassId, ModuleId};
use crate::types::{Node, Predicate, Type, TypePrinter};
use rustc_hash::{FxHashMap, FxHashSet};

impl Inference<'_> {
    /// An integer pattern is an `Int`, unless something says that it is a `Float`.
    pub(super) fn settle_number_patterns(&mut self, mark: Mark) {
        let known = self.session.known();
        for (ty, span) in self.number_patterns.split_off(mark.number_patterns) {
            match self.session.types.node(ty) {
                Node::Constructor(id) if id == known.int || id == known.float => {}
                Node::Variable(level) if level <= self.level => self.number_patterns.push((ty, span)),
                Node::Variable(_) => _ = self.session.types.unify(ty, self.session[known.int].ty),
                node => {
                    let label =
                        format!("expected `{}`, found a number", TypePrinter::new(self.session, &[ty]).show(ty));
                    let error = Diagnostic::error(span, "this pattern has the wrong type").label(label);
                    self.report(match node {
                        Node::Rigid(..) => self.explain_rigid(error, ty).note(
                            "a number in a pattern is an `Int` or a `Float`; for other types use a guard with `==`",
                        ),
                        _ => error,
                    });
                }
            }
        }
    }

    /// Chooses types for the variables that nothing else can fix, and solves their predicates.
    pub(super) fn default(&mut self, ambiguous: Vec<Wanted>) {
        let mut classes: FxHashMap<Type, Vec<ClassId>> = FxHashMap::default();
        for Wanted { predicate, .. } in &ambiguous {
            if let [ty] = predicate.arguments[..]
                && matches!(self.session.types.node(ty), Node::Variable(_))
            {
                let known = classes.entry(self.session.types.resolve(ty)).or_default();
                if !known.contains(&predicate.class) {
                    known.push(predicate.class);
                }
            }
        }
        for (variable, classes) in classes {
            if let Some(ty) = self.default_for(&classes) {
                _ = self.session.types.unify(variable, ty);
            }
        }
        let mut reported = FxHashSet::default();
        let is_damaged = self.is_damaged;
        for wanted in self.simplify(ambiguous) {
            let unknowns = self.session.types.variables_below(&wanted.predicate.arguments, self.level);
            match unknowns.first() {
                None => self.wanted.push(wanted),
                Some(&unknown) if !is_damaged && reported.insert(unknown) => self.report_ambiguity(&wanted, unknown),
                Some(_) => {}
            }
        }
    }

    fn default_for(&mut self, classes: &[ClassId]) -> Option<Type> {
        let (session, known) = (&*self.session, self.session.known());
        if classes.iter().any(|&class| session[class].module != ModuleId::PRELUDE) {
            return None;
        }
        let candidates = if classes.iter().any(|&class| session.is_subclass(class, known.num)) {
            let numbers = || vec![session[known.int].ty, session[known.float].ty];
            session[self.module].default_types.clone().unwrap_or_else(numbers)
        } else if self.is_goal && classes.contains(&known.data) {
            vec![session[known.bool].ty]
        } else if self.is_goal && classes.iter().any(|&class| session.is_subclass(class, known.monad)) {
            vec![session[known.io].ty]
        } else {
            return None;
        };
        candidates.into_iter().find(|&ty| {
            classes.iter().all(|&class| {
                let predicate = Predicate { class, arguments: vec![ty] };
                matches!(self.session.find_instance(self.module, &predicate), InstanceLookup::Found(..))
            })
        })
    }
}
