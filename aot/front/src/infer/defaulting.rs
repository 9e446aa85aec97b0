//! Choosing types that the program leaves open.

use super::{Inference, Undecided, Wanted};
use crate::declare::InstanceLookup;
use crate::entities::{ClassId, ModuleId};
use crate::session::Session;
use crate::types::{Node, Predicate, Type};
use rustc_hash::{FxHashMap, FxHashSet};

impl Session {
    /// An integer pattern is an `Int`, unless something in its module has said or needs that it is a `Float`.
    pub(super) fn decide_number_patterns(&mut self, module: ModuleId) {
        let (Undecided { number_patterns, wanted }, known) = (std::mem::take(&mut self.undecided), self.known());
        let lacks_int = |predicate: &&Predicate| {
            let has = |key| self.instances_at(predicate.class, key).next().is_some();
            predicate.arguments.len() == 1 && !has(Some(known.int)) && !has(None)
        };
        let predicates = wanted.iter().map(|wanted| &wanted.predicate).filter(lacks_int);
        let floats: FxHashSet<Type> = predicates.map(|predicate| self.types.resolve(predicate.arguments[0])).collect();
        for ty in number_patterns {
            let chosen = if floats.contains(&self.types.resolve(ty)) { known.float } else { known.int };
            _ = self.types.unify(ty, self[chosen].ty);
        }
        let is_damaged = !self.errors.is_empty();
        let mut inference = Inference::new(self, module, is_damaged);
        for wanted in inference.simplify(wanted) {
            match inference.session.types.leaves(&wanted.predicate.arguments).first() {
                Some(_) if inference.is_damaged => inference.session.consulted.get_mut().has_withheld = true,
                Some(&unknown) => inference.report_ambiguity(&wanted, unknown),
                None => {}
            }
        }
    }
}

impl Inference<'_> {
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

        let candidates = if classes.iter().any(|&class| session.is_subclass(class, known.num)) {
            let numbers = || vec![session[known.int].ty, session[known.float].ty];
            session[self.module].default_types.clone().unwrap_or_else(numbers)
        } else if let Some(ty) = self.default_data.filter(|_| classes.contains(&known.data)) {
            vec![ty]
        } else if self.default_data.is_some() && classes.iter().any(|&class| session.is_subclass(class, known.monad)) {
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
