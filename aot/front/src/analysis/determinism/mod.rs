//! Whether a call of a function may choose or fail.
//!
//! The answer is about the function itself. Its arguments, and the instances that its caller supplies, are taken to make no
//! choice, to hold no free variable and not to fail. An error and an endless loop are no failure.
//!
//! A function may do whatever any definition does that it can reach. So "cannot" is sure, and "may" is not. A method that is
//! taken from a dictionary parameter reaches its definition in each instance whose dictionary is passed on somewhere, as
//! in rapid type analysis.

mod summary;

use super::View;
use crate::contracts::written_name;
use crate::entities::{ClassId, Entity, InstanceId, ValueEntity, ValueId, ValueRole};
use crate::recording::Referent;
use crate::session::Session;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::rc::Rc;
use summary::Summary;

#[derive(Default)]
pub struct Summaries(FxHashMap<ValueId, Rc<Summary>>);

/// Visits the definitions that one function reaches, the nearest first. Each has the callee through which it was reached.
struct Search<'s> {
    session: &'s mut Session,
    pending: VecDeque<(ValueId, Option<ValueId>)>,
    seen: FxHashSet<ValueId>,
    seen_instances: FxHashSet<InstanceId>,
    instances: FxHashMap<ClassId, Vec<InstanceId>>,
    /// By their positions in their classes.
    methods: FxHashMap<ClassId, Vec<(usize, ValueId)>>,
    /// Whether something has been reached whose code is not known.
    is_incomplete: bool,
}

impl Search<'_> {
    fn reach(&mut self, id: ValueId, through: ValueId) {
        if !self.seen.insert(id) {
            return;
        }
        let ValueRole::Method(class, index) = self.session[id].role else {
            return self.pending.push_back((id, Some(through)));
        };
        self.methods.entry(class).or_default().push((index, through));
        for instance in self.instances.get(&class).cloned().unwrap_or_default() {
            self.reach_method(instance, index, through);
        }
    }

    fn reach_method(&mut self, instance: InstanceId, index: usize, through: ValueId) {
        self.is_incomplete |= self.session[self.session[instance].module].gaps.is_some();
        if let Some(definition) = summary::method_in(self.session, instance, index) {
            self.reach(definition, through);
        }
    }

    fn pass_on(&mut self, instance: InstanceId) {
        if !self.seen_instances.insert(instance) {
            return;
        }
        let class = self.session[instance].head.class;
        self.instances.entry(class).or_default().push(instance);
        for (index, through) in self.methods.get(&class).cloned().unwrap_or_default() {
            self.reach_method(instance, index, through);
        }
        let inherited = Summary::of_superclasses(self.session, instance);
        self.is_incomplete |= inherited.is_incomplete;
        inherited.instances.into_iter().for_each(|instance| self.pass_on(instance));
    }
}

impl View<'_> {
    /// Sentences about a top-level function or a field. They leave out what an error keeps from being known.
    pub(super) fn determinism_of(&mut self, referent: Referent) -> Option<String> {
        let Referent::Global(Entity::Value(ValueEntity::Value(root))) = referent else { return None };
        let (session, Summaries(summaries)) = (&mut self.analysis.session, &mut self.analysis.summaries);
        if matches!(session[root].role, ValueRole::Method(..)) {
            return None;
        }
        let mut search = Search {
            session,
            pending: VecDeque::from([(root, None)]),
            seen: FxHashSet::from_iter([root]),
            seen_instances: FxHashSet::default(),
            instances: FxHashMap::default(),
            methods: FxHashMap::default(),
            is_incomplete: false,
        };
        let (mut choice, mut failure) = (None, None);
        while let Some((id, through)) = search.pending.pop_front().filter(|_| choice.is_none() || failure.is_none()) {
            let summary = summaries.entry(id).or_insert_with(|| Rc::new(Summary::of(search.session, id))).clone();
            let reason = |cause: &str| match through {
                Some(callee) => format!(", through `{}`", written_name(search.session, callee)),
                None => format!(": {cause}"),
            };
            choice = choice.or_else(|| summary.choice.map(reason));
            failure = failure.or_else(|| summary.failure.map(reason));
            search.is_incomplete |= summary.is_incomplete;
            summary.callees.iter().for_each(|&callee| search.reach(callee, through.unwrap_or(callee)));
            summary.instances.iter().for_each(|&instance| search.pass_on(instance));
        }
        let sentence = |verb: &str, reason: Option<String>| match reason {
            Some(reason) => Some(format!("It may {verb}{reason}.")),
            None => (!search.is_incomplete).then(|| format!("It cannot {verb} by itself.")),
        };
        if choice.is_none() && failure.is_none() {
            return sentence("choose or fail", None);
        }
        Some(Vec::from_iter(sentence("choose", choice).into_iter().chain(sentence("fail", failure))).join(" "))
    }
}
