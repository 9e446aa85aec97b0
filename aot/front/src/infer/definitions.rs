//! Checking top-level definitions: all of a program's own, and those of the base library when they are first needed.

use super::mismatch::Reason;
use super::{Inference, Origin, Subject};
use crate::declare::only_rules;
use crate::entities::{ClassId, Definition, InstanceId, ModuleId, Typing, ValueId, ValueRole};
use crate::resolve::{PatternVariables, Resolved};
use crate::session::Session;
use crate::syntax::{ast, parse_deferred};
use crate::tree::{Function, Goal, OverloadingId, Rule, Site};
use crate::types::{Scheme, Type};
use crate::{Code, Diagnostic};
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::rc::Rc;
use tadka_core::graph;

/// A definition that waits for inference.
struct Unchecked {
    id: ValueId,
    /// As written, for a second attempt.
    rules: Vec<ast::Rule>,
    resolved: Resolved,
    has_errors: bool,
}

/// A definition with type errors.
struct Faulty {
    id: ValueId,
    rules: Vec<ast::Rule>,
    mentions: Vec<ValueId>,
    is_signed: bool,
    /// The positions of its errors among the session's.
    errors: Range<usize>,
}

impl Session {
    /// Checks what cannot wait until it is used.
    pub fn check_definitions(&mut self, module: ModuleId) {
        let (is_library, declared) = (self[module].is_library, self[module].declared.clone());
        let (mut unchecked, earlier) = (Vec::new(), self.errors.len());
        for id in declared.values() {
            if !is_library && matches!(self[id].typing, Typing::Written(_)) {
                self.typing_of(id);
            }
            if self.lacks_signature(id) || (!is_library && self[id].role != ValueRole::Supplied) {
                unchecked.extend(self.resolve_definition(id));
            }
        }
        self.check_functional_patterns(&unchecked);
        let (inferred, signed): (Vec<_>, Vec<_>) = unchecked.into_iter().partition(|one| self.lacks_signature(one.id));
        let components = graph::sorted_components(&mentions_among(&inferred));
        let mut inferred: Vec<Option<Unchecked>> = inferred.into_iter().map(Some).collect();
        let mut faulty = Vec::new();
        for component in components {
            let group = component.into_iter().filter_map(|index| inferred[index].take()).collect();
            faulty.extend(self.infer_group(module, group));
        }
        for one in signed {
            faulty.extend(self.check_signed(one));
        }
        self.excuse_callers(module, faulty);
        self.decide_number_patterns(module);
        if !is_library {
            for id in declared.instances() {
                self.superclass_dictionaries(id);
            }
        }
        if self.errors.len() == earlier && !self[module].is_faulty {
            // The rules that check contracts have the places of the functions, but are not written there.
            let facts = self.recording.current.take();
            self.add_contracts(module);
            self.recording.current = facts;
        }
    }

    /// Checks all that has been left until it is used.
    pub fn check_everything(&mut self) {
        let classes = (0..self.classes.len() as u32).map(ClassId);
        for id in classes.flat_map(|class| self.instances_of(class)).collect::<Vec<_>>() {
            self.instance_methods(id);
            self.superclass_dictionaries(id);
        }
        for id in (0..self.values.len() as u32).map(ValueId) {
            self.typing_of(id);
            self.definition_of(id);
        }
    }

    fn lacks_signature(&self, id: ValueId) -> bool {
        self[id].role == ValueRole::Function && matches!(self[id].typing, Typing::Unknown)
    }

    fn resolve_definition(&mut self, id: ValueId) -> Option<Unchecked> {
        let rules = match &mut self[id].definition {
            Definition::Written(rules) => std::mem::take(rules),
            &mut Definition::Deferred(rules) => {
                only_rules(parse_deferred(&self.sources, rules).map_err(|errors| self.report_all(errors)).ok()?)
            }
            _ => return None,
        };
        let earlier = self.errors.len();
        let resolved = self.resolve_function(id, &rules, PatternVariables::Monomorphic);
        self[id].definition = Definition::Resolved { arity: resolved.function.arity() };
        let is_partial = self[id].role == ValueRole::Function && self.is_defined_in_gap(self[id].module, self[id].name);
        let has_errors = is_partial || self.errors.len() > earlier;
        if has_errors {
            self.faulty_definitions.insert(id);
        }
        Some(Unchecked { id, rules, resolved, has_errors })
    }

    /// A function in a pattern must not need the function that the pattern helps to define.
    fn check_functional_patterns(&mut self, definitions: &[Unchecked]) {
        if definitions.iter().all(|one| one.resolved.mentions_in_patterns.is_empty()) {
            return;
        }
        for component in graph::sorted_components(&mentions_among(definitions)) {
            for Unchecked { id, resolved, .. } in component.iter().map(|&index| &definitions[index]) {
                for &(used, span) in &resolved.mentions_in_patterns {
                    if component.binary_search_by_key(&used, |&index| definitions[index].id).is_ok() {
                        let (defined, used) = (self[*id].name, self[used].name);
                        let message =
                            format!("a pattern of `{defined}` cannot apply `{used}`, which needs `{defined}`");
                        self.report(Diagnostic::new(Code::Pattern, span, message));
                    }
                }
            }
        }
    }

    /// Drops the errors that only the signature of another faulty function causes. See Note [One mistake, one error].
    fn excuse_callers(&mut self, module: ModuleId, faulty: Vec<Faulty>) {
        let mut blamed: FxHashSet<ValueId> = faulty.iter().filter(|one| one.is_signed).map(|one| one.id).collect();
        for Faulty { id, rules, mut mentions, is_signed, errors } in faulty.into_iter().rev() {
            mentions.retain(|&other| other != id && blamed.contains(&other));
            if mentions.is_empty() {
                continue;
            }
            let typings = Vec::from_iter(mentions.iter().map(|&other| std::mem::take(&mut self[other].typing)));
            let is_excused = self.is_faultless(|session| {
                let resolved = session.resolve_function(id, &rules, PatternVariables::Monomorphic);
                let again = Unchecked { id, rules, resolved, has_errors: false };
                _ = if is_signed { session.check_signed(again) } else { session.infer_group(module, vec![again]) };
            });
            for (other, typing) in mentions.into_iter().zip(typings).rev() {
                self[other].typing = typing;
            }
            if is_excused {
                blamed.remove(&id);
                self.errors.drain(errors);
            }
        }
    }

    /// Gives the definition back if it is alone and has type errors.
    fn infer_group(&mut self, module: ModuleId, group: Vec<Unchecked>) -> Option<Faulty> {
        let earlier = self.errors.len();
        let has_errors = group.iter().any(|one| one.has_errors);
        let ids: Vec<ValueId> = group.iter().map(|one| one.id).collect();
        let (rules, resolved): (Vec<_>, Vec<_>) = group.into_iter().map(|one| (one.rules, one.resolved)).unzip();
        let infer = |session: &mut Session, mut resolved: Vec<Resolved>| {
            let mut inference = Inference::for_definition(session, module, has_errors);
            let names = ids.iter().map(|&id| inference.session[id].name);
            let functions = names.zip(resolved.iter_mut().map(|one| &mut one.function)).collect();
            inference.generalize(functions, |session, index, typing| session[ids[index]].typing = typing);
            (resolved, inference.is_damaged)
        };
        let infer_again = |session: &mut Session| {
            let resolve =
                |(&id, rules): (&ValueId, &Vec<_>)| session.resolve_function(id, rules, PatternVariables::Polymorphic);
            let resolved: Vec<Resolved> = ids.iter().zip(&rules).map(resolve).collect();
            resolved.iter().any(|one| one.has_polymorphic_patterns).then(|| infer(session, resolved))
        };
        let (resolved, is_damaged) = self.with_second_attempt(|session| infer(session, resolved), infer_again);
        let errors = earlier..self.errors.len();
        let faulty = <[_; 1]>::try_from(rules).ok().filter(|_| !errors.is_empty()).map(|[rules]| Faulty {
            id: ids[0],
            rules,
            mentions: resolved[0].mentions.clone(),
            is_signed: false,
            errors,
        });
        for (id, resolved) in ids.into_iter().zip(resolved) {
            self[id].definition = Definition::Checked(Rc::new(resolved.function));
            if is_damaged {
                self[id].typing = Typing::Unknown;
                self.faulty_definitions.insert(id);
            }
        }
        faulty
    }

    fn check_signed(&mut self, Unchecked { id, rules, resolved, has_errors }: Unchecked) -> Option<Faulty> {
        let earlier = self.errors.len();
        let function = match self.typing_of(id) {
            Typing::Polymorphic(scheme) => self.with_second_attempt(
                |session| session.check_function(id, &scheme, resolved.function, has_errors),
                |session| {
                    let resolved = session.resolve_function(id, &rules, PatternVariables::Polymorphic);
                    resolved
                        .has_polymorphic_patterns
                        .then(|| session.check_function(id, &scheme, resolved.function, has_errors))
                },
            ),
            _ => resolved.function,
        };
        self[id].definition = Definition::Checked(Rc::new(function));
        let errors = earlier..self.errors.len();
        self.faulty_definitions.extend((!errors.is_empty()).then_some(id));
        (!errors.is_empty()).then_some(Faulty { id, rules, mentions: resolved.mentions, is_signed: true, errors })
    }

    fn check_function(
        &mut self,
        id: ValueId,
        scheme: &Rc<Scheme>,
        mut function: Function,
        has_errors: bool,
    ) -> Function {
        let (name, module) = (self[id].name, self[id].module);
        let is_method = matches!(self[id].role, ValueRole::DefaultMethod(..) | ValueRole::InstanceMethod(..));
        let subject = if is_method { Subject::Method(name) } else { Subject::Function(name) };
        let mut inference = Inference::for_definition(self, module, has_errors);
        function.overloading = inference.new_overloading(&scheme.context);
        inference.check_against(subject, scheme, function.overloading, |this, ty, _| {
            this.function(name, &mut function, ty);
        });
        function
    }

    /// The type of a value. It is unknown if it has an error.
    pub fn typing_of(&mut self, id: ValueId) -> Typing {
        let typing = match (&self[id].typing, self[id].role) {
            (Typing::Written(signature), _) => match self.read_signature(self[id].module, &signature.clone()) {
                Ok(scheme) => Typing::Polymorphic(Rc::new(scheme)),
                Err(_) => Typing::Unknown,
            },
            (Typing::Unknown, ValueRole::DefaultMethod(class, index)) => self.typing_of(self[class].methods[index]),
            (Typing::Unknown, ValueRole::InstanceMethod(instance, index)) => {
                match self.typing_of(self[self[instance].head.class].methods[index]) {
                    Typing::Polymorphic(method) => {
                        Typing::Polymorphic(Rc::new(self.scheme_in_instance(instance, &method)))
                    }
                    other => other,
                }
            }
            (known, _) => return known.clone(),
        };
        self[id].typing = typing.clone();
        typing
    }

    /// The type of a value, unless it has an error.
    pub fn scheme_of(&mut self, id: ValueId) -> Option<Rc<Scheme>> {
        if let Typing::Polymorphic(scheme) = self.typing_of(id) { Some(scheme) } else { None }
    }

    /// The rules of a value, if it has any, checked now unless they have been.
    pub fn definition_of(&mut self, id: ValueId) -> Option<Rc<Function>> {
        if let Some(unchecked) = self.resolve_definition(id) {
            self.check_signed(unchecked);
            self.decide_number_patterns(self[id].module);
        }
        match &self[id].definition {
            Definition::Checked(function) => Some(function.clone()),
            _ => None,
        }
    }

    /// The dictionaries of an instance's superclasses, and the parameters that stand for its context in them.
    pub fn superclass_dictionaries(&mut self, id: InstanceId) -> (OverloadingId, Site) {
        let instance = &self[id];
        if let Some(known) = instance.superclasses {
            return known;
        }
        let (head, span, module) = (instance.head.clone(), instance.span, instance.module);
        let (variables, context) = (instance.variables.clone(), instance.context.to_vec());
        let scheme = Rc::new(Scheme { variables, context, body: Type::STAR, span });
        let mut inference = Inference::new(self, module, false);
        let (overloading, mut dictionaries) = (inference.new_overloading(&scheme.context), Vec::new());
        inference.check_against(Subject::Instance, &scheme, overloading, |this, _, rigid| {
            let head = this.session.types.instantiate_predicate(&head, rigid);
            for superclass in this.session[head.class].superclasses.clone().iter() {
                let predicate = this.session.types.instantiate_predicate(superclass, &head.arguments);
                dictionaries.push(this.want(predicate, span, Origin::Superclass(head.class)));
            }
        });
        let site = self.add(dictionaries);
        *self[id].superclasses.insert((overloading, site))
    }

    /// Resolves and checks an expression to run, and tells whether it is an action.
    pub fn check_written_goal(&mut self, module: ModuleId, written: &ast::Goal) -> (Goal, bool) {
        let (goal, ty) = self.infer_written_goal(module, written);
        (goal, self.types.head_constructor(ty) == Some(self.known().io))
    }

    /// The same, but it gives the goal's type.
    pub fn infer_written_goal(&mut self, module: ModuleId, written: &ast::Goal) -> (Goal, Type) {
        let attempt = |session: &mut Session, variables| {
            let mut goal = session.resolve_goal(module, written, variables);
            let ty = session.check_closed(module, &mut goal.rule, session[session.known().bool].ty);
            (goal, ty)
        };
        self.with_second_attempt(
            |session| attempt(session, PatternVariables::Monomorphic),
            |session| Some(attempt(session, PatternVariables::Polymorphic)),
        )
    }

    /// Checks an expression to run, and tells whether it is an action.
    pub fn check_goal(&mut self, module: ModuleId, goal: &mut Goal) -> bool {
        let ty = self.check_closed(module, &mut goal.rule, self[self.known().bool].ty);
        self.types.head_constructor(ty) == Some(self.known().io)
    }

    /// The type at which a function is exported. Where it needs only `Data`, it takes terms of any type.
    pub fn check_export(&mut self, module: ModuleId, rule: &mut Rule) -> Type {
        self.check_closed(module, rule, self[self.any_term()].ty)
    }

    fn check_closed(&mut self, module: ModuleId, rule: &mut Rule, default_data: Type) -> Type {
        let is_damaged = !self.errors.is_empty();
        let mut inference =
            Inference { default_data: Some(default_data), ..Inference::for_definition(self, module, is_damaged) };
        let mark = inference.enter();
        let ty = inference.fresh();
        inference.rule(rule, &[], ty, Reason::Other);
        inference.leave(mark, &[]);
        self.decide_number_patterns(module);
        ty
    }
}

/// For each definition, the positions of those that it mentions. The definitions are in the order of their numbers.
fn mentions_among(definitions: &[Unchecked]) -> Vec<Vec<usize>> {
    let position = |id: &ValueId| definitions.binary_search_by_key(id, |one| one.id).ok();
    definitions.iter().map(|one| one.resolved.mentions.iter().filter_map(position).collect()).collect()
}
