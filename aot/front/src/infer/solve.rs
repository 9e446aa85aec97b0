//! Solving predicates by the context of a signature, by instances and by functional dependencies.

use super::{Inference, Mark, Wanted};
use crate::declare::InstanceLookup;
use crate::entities::{ClassId, Dependency, InstanceId};
use crate::session::Session;
use crate::tree::{Evidence, EvidenceId};
use crate::types::{Matching, Node, Predicate, Type, Types};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// Instances can be written so that looking for one never ends, in depth or in breadth.
const DEEPEST_SEARCH: u32 = 2_000;
const MOST_STEPS: usize = 100_000;

/// Predicates that have dictionaries, with all their superclasses.
#[derive(Default)]
pub(super) struct Givens {
    all: Vec<(Key, Predicate, EvidenceId)>,
    positions: FxHashMap<Key, Vec<usize>>,
}

/// A class, and the variable at the head of its first argument if there is one.
type Key = (ClassId, Option<Type>);

fn key(types: &Types, predicate: &Predicate) -> Key {
    let head = predicate.arguments.first().map(|&ty| types.head(ty));
    (predicate.class, head.filter(|&head| !matches!(types.node(head), Node::Constructor(_))))
}

impl Givens {
    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn truncate(&mut self, count: usize) {
        for (key, ..) in self.all.drain(count..) {
            self.positions.entry(key).or_default().pop();
        }
    }

    fn find(&self, types: &Types, predicate: &Predicate) -> Option<EvidenceId> {
        let mut candidates = self.positions.get(&key(types, predicate))?.iter().map(|&position| &self.all[position]);
        candidates.find(|(_, given, _)| types.all_equal(&given.arguments, &predicate.arguments)).map(|given| given.2)
    }

    pub fn add(&mut self, session: &mut Session, predicate: Predicate, evidence: EvidenceId) {
        if self.find(&session.types, &predicate).is_some() {
            return;
        }
        let key = key(&session.types, &predicate);
        self.positions.entry(key).or_default().push(self.all.len());
        self.all.push((key, predicate.clone(), evidence));
        for (index, superclass) in session[predicate.class].superclasses.clone().iter().enumerate() {
            let superclass = session.types.instantiate_predicate(superclass, &predicate.arguments);
            let evidence = session.add(Evidence::Superclass(predicate.class, index, evidence));
            self.add(session, superclass, evidence);
        }
    }
}

impl Inference<'_> {
    /// Leaves the level of a definition whose types are `types`, and solves what it asked for. What only concerns the
    /// surroundings goes on waiting. Gives the predicates that must become the definition's context.
    pub(super) fn leave(&mut self, mark: Mark, types: &[Type]) -> Vec<Wanted> {
        self.level -= 1;

        let own = self.wanted.split_off(mark.0);
        let residue = self.simplify(own);
        let residue = self.defer_outer(residue, self.level == 0 && !types.is_empty());

        let dependent = self.dependent_predicates(&residue);
        let determined = self.session.determined_variables(if residue.is_empty() { &[] } else { types }, &dependent);
        let (quantified, ambiguous): (Vec<Wanted>, Vec<Wanted>) = residue.into_iter().partition(|wanted| {
            let unknowns = self.session.types.variables_below(&wanted.predicate.arguments, self.level);
            unknowns.iter().all(|unknown| determined.contains(unknown))
        });
        self.default(ambiguous);
        if self.level == 0 {
            self.session.undecided.wanted.append(&mut self.wanted);
        }
        quantified
    }

    /// A top-level function with no signature keeps a predicate such as `Convert Char a`, for which a module that
    /// imports it may have the instance.
    fn defer_outer(&mut self, residue: Vec<Wanted>, is_inferred_at_top: bool) -> Vec<Wanted> {
        let dependent = self.dependent_predicates(&residue);
        if !dependent.is_empty() {
            // What the surroundings determine belongs to them too.
            let arguments: Vec<Type> = dependent.iter().flat_map(|predicate| predicate.arguments.clone()).collect();
            let mut outer = self.session.types.leaves(&arguments);
            let is_inner = |node| matches!(node, Node::Variable(level) | Node::Rigid(_, level) if level > self.level);
            outer.retain(|&leaf| !is_inner(self.session.types.node(leaf)));
            let dependent = if is_inferred_at_top && outer.is_empty() { &[][..] } else { &dependent };
            for leaf in self.session.determined_variables(&outer, dependent) {
                let lifted = self.fresh();
                _ = self.session.types.unify(lifted, leaf);
            }
        }
        let (outer, inner): (Vec<Wanted>, Vec<Wanted>) = residue
            .into_iter()
            .partition(|wanted| self.session.types.variables_below(&wanted.predicate.arguments, self.level).is_empty());
        self.wanted.extend(outer);
        inner
    }

    /// The predicates, and those of their superclasses, whose classes have functional dependencies.
    fn dependent_predicates(&mut self, residue: &[Wanted]) -> Vec<Predicate> {
        let mut closure = Givens::default();
        for wanted in residue.iter().filter(|wanted| wanted.predicate.arguments.len() > 1) {
            closure.add(self.session, wanted.predicate.clone(), wanted.evidence);
        }
        let predicates = closure.all.into_iter().map(|(_, predicate, _)| predicate);
        predicates.filter(|predicate| !self.session[predicate.class].dependencies.is_empty()).collect()
    }

    /// Solves what can be solved, reports what never can, and gives the rest.
    pub(super) fn simplify(&mut self, mut residue: Vec<Wanted>) -> Vec<Wanted> {
        loop {
            for wanted in std::mem::take(&mut residue) {
                self.reduce(wanted, &mut residue);
            }
            if !self.improve(&residue) {
                return residue;
            }
        }
    }

    fn reduce(&mut self, root: Wanted, residue: &mut Vec<Wanted>) {
        let (mut next, mut pending, mut steps) = (Some(root), Vec::new(), 0);
        while let Some(wanted) = next.take().or_else(|| pending.pop()) {
            if let Some(given) = self.givens.find(&self.session.types, &wanted.predicate) {
                self.session[wanted.evidence] = Evidence::Same(given);
                continue;
            }
            steps += 1;
            match self.session.find_instance(self.module, &wanted.predicate) {
                InstanceLookup::Found(..) if wanted.depth > DEEPEST_SEARCH || steps > MOST_STEPS => {
                    return self.report_endless_search(&wanted);
                }
                InstanceLookup::Found(instance, found) => self.use_instance(&wanted, instance, found, &mut pending),
                InstanceLookup::Overlap(first, second) => return self.report_overlap(&wanted, [first, second]),
                InstanceLookup::Missing if !self.may_yet_be_given(&wanted.predicate) => {
                    return self.report_missing_instance(&wanted);
                }
                InstanceLookup::Missing | InstanceLookup::Undecided => residue.push(wanted),
            }
        }
    }

    fn may_yet_be_given(&mut self, predicate: &Predicate) -> bool {
        let types = &mut self.session.types;
        let is_plain = matches!(predicate.arguments[..], [ty] if types.head_constructor(ty).is_some());
        !is_plain && !types.variables_below(&predicate.arguments, 0).is_empty()
    }

    fn use_instance(&mut self, wanted: &Wanted, id: InstanceId, found: Vec<Option<Type>>, pending: &mut Vec<Wanted>) {
        let (context, mut dictionaries) = (self.session[id].context.clone(), Vec::new());
        let arguments = self.complete(found);
        for predicate in context.iter() {
            let predicate = self.session.types.instantiate_predicate(predicate, &arguments);
            let evidence = self.session.add(Evidence::Missing);
            pending.push(Wanted { predicate, evidence, depth: wanted.depth + 1, ..*wanted });
            dictionaries.push(evidence);
        }
        self.session[wanted.evidence] = Evidence::Instance(id, dictionaries);
    }

    /// Fills the gaps with unknowns of the level that is being left.
    fn complete(&mut self, found: Vec<Option<Type>>) -> Vec<Type> {
        found.into_iter().map(|ty| ty.unwrap_or_else(|| self.session.types.variable(self.level + 1))).collect()
    }

    /// Learns types from functional dependencies, and tells whether it has learned any.
    fn improve(&mut self, residue: &[Wanted]) -> bool {
        let predicates = self.dependent_predicates(residue);
        let mut has_learned = false;
        for (index, predicate) in predicates.iter().enumerate() {
            for dependency in self.session[predicate.class].dependencies.clone().iter() {
                let from = predicate.at(&dependency.from);
                let mut others = self.givens.all.iter().map(|(_, given, _)| given).chain(&predicates[..index]);
                let agrees = |other: &&Predicate| {
                    other.class == predicate.class && self.session.types.all_equal(&from, &other.at(&dependency.from))
                };
                let known = others.find(agrees).map(|other| other.at(&dependency.to));
                let Some(known) = known.or_else(|| self.determined_by_instance(predicate, dependency)) else {
                    continue;
                };
                let own = predicate.at(&dependency.to);
                let unknowns = self.session.types.variables_below(&[&own[..], &known[..]].concat(), 0);
                if !self.session.types.all_equal(&own, &known) {
                    let agree =
                        own.iter().zip(&known).all(|(&own, &known)| self.session.types.unify(own, known).is_ok());
                    let is_bound = |&unknown: &Type| self.session.types.resolve(unknown) != unknown;
                    has_learned |= agree && unknowns.iter().any(is_bound);
                }
            }
        }
        has_learned
    }

    /// What the instance that fits the determining types makes of the others, unless they fit it already.
    fn determined_by_instance(&mut self, predicate: &Predicate, dependency: &Dependency) -> Option<Vec<Type>> {
        for id in self.session.instances_of(predicate.class) {
            let head = self.session[id].head.clone();
            let mut found = vec![None; self.session[id].variables.len()];
            let fits = |positions: &[usize], found: &mut [Option<Type>]| {
                let fit = |&at: &usize| self.session.types.fit(head.arguments[at], predicate.arguments[at], found);
                positions.iter().map(fit).all(|fit| fit == Matching::Surely)
            };
            if fits(&dependency.from, &mut found) && !fits(&dependency.to, &mut found.clone()) {
                let arguments = self.complete(found);
                return Some(self.session.types.instantiate_predicate(&head, &arguments).at(&dependency.to));
            }
        }
        None
    }

    /// The predicates that no other one implies, each with the evidence that is to become its parameter.
    pub(super) fn least_context(&mut self, mut quantified: Vec<Wanted>) -> (Vec<Predicate>, Vec<EvidenceId>) {
        quantified.sort_by_key(|wanted| Reverse(self.session[wanted.predicate.class].height));
        let (mut implied, mut context) = (Givens::default(), (Vec::new(), Vec::new()));
        for Wanted { predicate, evidence, .. } in quantified {
            if let Some(given) = implied.find(&self.session.types, &predicate) {
                self.session[evidence] = Evidence::Same(given);
            } else {
                implied.add(self.session, predicate.clone(), evidence);
                context.0.push(predicate);
                context.1.push(evidence);
            }
        }
        context
    }
}
