//! Functions, rules and local bindings: generalization, and checking against a signature.

use super::mismatch::Reason;
use super::{Inference, Origin, Signature, Subject};
use crate::entities::Typing;
use crate::session::Session;
use crate::syntax::{Span, Symbol};
use crate::tree::{
    Binding, Body, Conditions, Evidence, Function, Group, LocalId, Overloading, OverloadingId, PatternKind, Rule,
};
use crate::types::{Node, Predicate, Scheme, Type};
use crate::{Code, Diagnostic};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use tadka_core::graph;

/// Each definition can double the size of a type, so a short program could fill all memory.
const MOST_NODES_IN_A_TYPE: usize = 100_000;

impl Inference<'_> {
    pub(super) fn new_overloading(&mut self, context: &[Predicate]) -> OverloadingId {
        if context.is_empty() {
            return OverloadingId::default();
        }
        self.session
            .add(Overloading { classes: context.iter().map(|one| one.class).collect(), ..Overloading::default() })
    }

    /// Runs `check` on the scheme's type, with rigid variables for the generic ones and with its context given.
    pub(super) fn check_against(
        &mut self,
        subject: Subject,
        scheme: &Rc<Scheme>,
        overloading: OverloadingId,
        check: impl FnOnce(&mut Self, Type, &[Type]),
    ) {
        let (mark, start, given) = (self.enter(), self.tick(), self.givens.count());
        let rigid = |&name: &Symbol| self.session.types.add(Node::Rigid(name, self.level));
        let rigid: Vec<Type> = scheme.variables.iter().map(rigid).collect();
        self.signatures.push(Signature { subject, scheme: scheme.clone(), rigid: rigid.clone() });
        for (index, predicate) in scheme.context.iter().enumerate() {
            let predicate = self.session.types.instantiate_predicate(predicate, &rigid);
            let evidence = self.session.add(Evidence::Parameter(overloading, index));
            self.givens.add(self.session, predicate, evidence);
        }
        let ty = self.session.types.instantiate(scheme.body, &rigid);
        check(self, ty, &rigid);
        self.leave(mark, &[]);
        self.givens.truncate(given);
        self.session[overloading].extent = start..self.tick();
    }

    /// Infers functions that may call each other. Each takes the dictionaries that any of them needs.
    /// `record` is told the type of each while they are inferred, and again afterwards.
    pub(super) fn generalize(
        &mut self,
        mut functions: Vec<(Symbol, &mut Function)>,
        mut record: impl FnMut(&mut Session, usize, Typing),
    ) {
        let (mark, start) = (self.enter(), self.tick());
        let (site, mut types) = (self.session.add(Vec::new()), Vec::new());
        for (index, (_, function)) in functions.iter().enumerate() {
            let (parameters, result) = (self.fresh_many(function.arity()), self.fresh());
            types.push(self.session.types.functions(&parameters, result));
            record(self.session, index, Typing::Recursive(types[index], site));
        }
        for ((name, function), &ty) in functions.iter_mut().zip(&types) {
            self.function(*name, function, ty);
        }
        let quantified = self.leave(mark, &types);
        let (context, dictionaries) = self.least_context(quantified);
        let overloading = self.new_overloading(&context);
        for (index, &evidence) in dictionaries.iter().enumerate() {
            self.session[evidence] = Evidence::Parameter(overloading, index);
        }
        self.session[site] = dictionaries;
        self.session[overloading].extent = start..self.tick();
        for (index, (name, function)) in functions.into_iter().enumerate() {
            function.overloading = overloading;
            let typing = self.quantify(types[index], &context).unwrap_or_else(|| {
                let error = Diagnostic::new(Code::Limit, function.span, format!("the type of `{name}` is too large"));
                self.report(self.session.room.explain(error));
                Typing::Unknown
            });
            record(self.session, index, typing);
        }
    }

    fn quantify(&mut self, ty: Type, context: &[Predicate]) -> Option<Typing> {
        let types = &mut self.session.types;
        let roots: Vec<Type> = [ty].into_iter().chain(context.iter().flat_map(|one| one.arguments.clone())).collect();
        let unknowns = types.variables_below(&roots, self.level);
        let variables = (0..unknowns.len()).map(|position| Symbol::new(&Scheme::variable_name(position))).collect();
        let generics = types.generics(0..unknowns.len());
        let mut copies: FxHashMap<Type, Type> = unknowns.into_iter().zip(generics).collect();
        let body = types.replace(ty, &mut copies);
        let mut replace = |predicate: &Predicate| {
            let arguments = predicate.arguments.iter().map(|&ty| types.replace(ty, &mut copies)).collect();
            Predicate { class: predicate.class, arguments }
        };
        let context = context.iter().map(&mut replace).collect();
        let scheme = Scheme { variables, context, body, span: Span::NONE };
        (copies.len() <= self.session.room.limit(MOST_NODES_IN_A_TYPE)).then(|| Typing::Polymorphic(Rc::new(scheme)))
    }

    pub(super) fn function(&mut self, name: Symbol, function: &mut Function, ty: Type) {
        let arity = function.arity();
        self.look_at_parameters(name.as_str(), ty, &function.rules[0].patterns);
        let (mut parameters, mut result) = self.split_parameters(ty, arity);
        if parameters.len() < arity {
            self.report_too_many_patterns(name, function, ty, parameters.len());
            parameters.extend(self.fresh_many(arity - parameters.len()));
            result = self.fresh();
        }
        for rule in function.rules.iter_mut().chain(function.default.as_deref_mut()) {
            self.separately(|this| this.rule(rule, &parameters, result, Reason::Result(name)));
        }
    }

    pub(super) fn rule(&mut self, rule: &mut Rule, parameters: &[Type], result: Type, reason: Reason) {
        for (pattern, &ty) in rule.patterns.iter_mut().zip(parameters) {
            self.pattern(pattern, ty);
        }
        if let Some(conditions) = &mut rule.conditions {
            self.conditions(conditions);
        }
        self.groups(&mut rule.locals);
        match &mut rule.body {
            Body::Plain(body) => self.check(body, result, reason),
            Body::Guarded(arms) => {
                for (guard, body) in arms {
                    self.check(guard, self.bool(), Reason::Guard);
                    self.check(body, result, reason);
                }
            }
        }
    }

    pub(super) fn bool(&self) -> Type {
        self.session[self.session.known().bool].ty
    }

    /// The type of a variable, which is a new unknown if it has none yet.
    pub(super) fn variable_type(&mut self, local: LocalId) -> Type {
        if let Typing::Monomorphic(ty) = self.session[local].typing {
            return ty;
        }
        let ty = self.fresh();
        self.session[local].typing = Typing::Monomorphic(ty);
        ty
    }

    fn conditions(&mut self, conditions: &mut Conditions) {
        for &unknown in &conditions.unknowns {
            let ty = self.variable_type(unknown);
            if !self.is_damaged {
                self.want_data(ty, self.session[unknown].span, Origin::FunctionalPattern);
            }
        }
        for (pattern, subject) in conditions.matches.iter_mut().chain(&mut conditions.aliases) {
            let ty = self.variable_type(*subject);
            self.check(pattern, ty, Reason::Pattern);
            if !self.is_damaged {
                self.want_data(ty, pattern.span, Origin::FunctionalPattern);
            }
        }
        for &(first, later) in &conditions.equalities {
            let (expected, found, span) =
                (self.variable_type(first), self.variable_type(later), self.session[later].span);
            self.expect(span, found, expected, Reason::Repeated(self.session[later].name));
            self.want_data(expected, span, Origin::RepeatedVariable(later));
        }
    }

    pub(super) fn groups(&mut self, groups: &mut [Group]) {
        groups.iter_mut().for_each(|group| self.group(group));
    }

    /// Variables are never generalized, so their types can be settled first, like those of functions with signatures.
    fn group(&mut self, group: &mut Group) {
        let types: Vec<Option<Type>> = group.bindings.iter_mut().map(|binding| self.introduce(binding)).collect();
        let is_inferred = |binding: &Binding| matches!(binding, Binding::Function(local, _) if matches!(self.session[*local].typing, Typing::Unknown));
        let is_inferred: Vec<bool> = group.bindings.iter().map(is_inferred).collect();
        let needs = |mentions: &Vec<usize>| mentions.iter().copied().filter(|&other| is_inferred[other]).collect();
        let components = graph::sorted_components(&group.mentions.iter().map(needs).collect::<Vec<_>>());
        let mut bindings: Vec<Option<&mut Binding>> = group.bindings.iter_mut().map(Some).collect();
        for component in components {
            let mut functions = Vec::new();
            for index in component {
                match (bindings[index].take(), types[index]) {
                    (Some(Binding::Function(local, function)), _) => match is_inferred[index] {
                        true => functions.push((*local, function)),
                        false => self.signed_local(*local, function),
                    },
                    (Some(Binding::Pattern(pattern, rule)), Some(ty)) => {
                        let reason = match pattern.kind {
                            PatternKind::Variable(local) => Reason::Value(self.session[local].name),
                            _ => Reason::Bound,
                        };
                        self.rule(rule, &[], ty, reason);
                    }
                    _ => {}
                }
            }
            if !functions.is_empty() {
                self.inferred_locals(functions);
            }
        }
    }

    /// Gives a binding's names what can be known before any right side is seen. Returns the type of a pattern.
    fn introduce(&mut self, binding: &mut Binding) -> Option<Type> {
        match binding {
            Binding::Pattern(pattern, _) => {
                let ty = self.fresh();
                self.pattern(pattern, ty);
                return Some(ty);
            }
            Binding::Free(local) => {
                let ty = self.variable_type(*local);
                self.want_data(ty, self.session[*local].span, Origin::FreeVariable(*local));
            }
            Binding::Function(local, function) => {
                if let Typing::Polymorphic(scheme) = self.session[*local].typing.clone() {
                    function.overloading = self.new_overloading(&scheme.context);
                    self.session[*local].overloading = function.overloading;
                }
            }
        }
        None
    }

    fn signed_local(&mut self, local: LocalId, function: &mut Function) {
        let name = self.session[local].name;
        if let Typing::Polymorphic(scheme) = self.session[local].typing.clone() {
            self.check_against(Subject::Function(name), &scheme, function.overloading, |this, ty, _| {
                this.function(name, function, ty);
            });
        }
    }

    fn inferred_locals(&mut self, mut functions: Vec<(LocalId, &mut Function)>) {
        let locals: Vec<LocalId> = functions.iter().map(|(local, _)| *local).collect();
        let named =
            functions.iter_mut().map(|(local, function)| (self.session[*local].name, &mut **function)).collect();
        self.generalize(named, |session, index, typing| session[locals[index]].typing = typing);
        for (local, function) in functions {
            self.session[local].overloading = function.overloading;
        }
    }
}
