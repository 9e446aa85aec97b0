//! Type inference, which also finds the dictionary for each use of an overloaded name.
//!
//! Types are checked from the outside in, so a fault is found at the smallest part that has it. Predicates are
//! collected on the way, and solved where a definition is generalized or has been checked against its signature.

mod bindings;
mod complaints;
mod defaulting;
mod definitions;
mod expressions;
mod follow_on;
mod habits;
mod mismatch;
mod patterns;
mod retry;
mod solve;

use crate::entities::{ClassId, ModuleId, ValueId};
use crate::session::Session;
use crate::syntax::{Span, Symbol};
use crate::tree::{Evidence, EvidenceId, LocalId, Site};
use crate::types::{Level, Predicate, Scheme, Type};
use follow_on::Faults;
use solve::Givens;
use std::rc::Rc;

/// A predicate that still needs its dictionary.
struct Wanted {
    predicate: Predicate,
    evidence: EvidenceId,
    span: Span,
    origin: Origin,
    /// How many instances lie between this and the predicate that the program asked for.
    depth: u32,
}

/// What asks for a predicate.
#[derive(Clone, Copy)]
enum Origin {
    Use(Symbol),
    Annotation,
    Number,
    FreeVariable(LocalId),
    Unknown(Option<ValueId>),
    FunctionalPattern,
    RepeatedVariable(LocalId),
    Do,
    RefutablePattern,
    Superclass(ClassId),
}

/// What a signature belongs to.
#[derive(Clone, Copy)]
enum Subject {
    Function(Symbol),
    /// A method in a class or an instance.
    Method(Symbol),
    Instance,
    Expression,
}

/// A signature against which something is or was checked.
struct Signature {
    subject: Subject,
    scheme: Rc<Scheme>,
    /// What stands for each of its variables.
    rigid: Vec<Type>,
}

/// The state while one top-level definition, or one recursive group of them, is checked.
struct Inference<'s> {
    session: &'s mut Session,
    module: ModuleId,
    level: Level,
    wanted: Vec<Wanted>,
    givens: Givens,
    signatures: Vec<Signature>,
    faults: Faults,
    /// The error for the first shape that looks like a habit. See [`habits`].
    suspect: Option<crate::Diagnostic>,
    /// Whether an error may have left types unknown, so that an ambiguity is not worth a message.
    is_damaged: bool,
    /// In a goal, what an ambiguous instance of `Data` becomes. An ambiguous monad there is `IO`.
    default_data: Option<Type>,
}

/// How many predicates were waiting when a definition began.
#[derive(Clone, Copy)]
struct Mark(usize);

/// What waits for the end of a module, since any of its definitions may fix the type of an integer pattern.
#[derive(Default)]
pub struct Undecided {
    number_patterns: Vec<Type>,
    wanted: Vec<Wanted>,
}

impl<'s> Inference<'s> {
    fn new(session: &'s mut Session, module: ModuleId, is_damaged: bool) -> Inference<'s> {
        Inference {
            session,
            module,
            level: 0,
            wanted: Vec::new(),
            givens: Givens::default(),
            signatures: Vec::new(),
            faults: Faults::default(),
            suspect: None,
            is_damaged,
            default_data: None,
        }
    }

    /// For a definition, in which resolving has found errors or not.
    fn for_definition(session: &'s mut Session, module: ModuleId, has_errors: bool) -> Inference<'s> {
        Inference { faults: Faults::after_errors(has_errors), ..Inference::new(session, module, has_errors) }
    }

    fn fresh(&mut self) -> Type {
        self.session.types.variable(self.level)
    }

    fn fresh_many(&mut self, count: usize) -> Vec<Type> {
        (0..count).map(|_| self.fresh()).collect()
    }

    /// Goes one level deeper, for a definition.
    fn enter(&mut self) -> Mark {
        self.level += 1;
        Mark(self.wanted.len())
    }

    fn tick(&mut self) -> u32 {
        self.session.clock += 1;
        self.session.clock
    }

    fn want(&mut self, predicate: Predicate, span: Span, origin: Origin) -> EvidenceId {
        let evidence = self.session.add(Evidence::Missing);
        self.wanted.push(Wanted { predicate, evidence, span, origin, depth: 0 });
        evidence
    }

    fn want_class(&mut self, class: ClassId, ty: Type, span: Span, origin: Origin) -> EvidenceId {
        self.want(Predicate { class, arguments: vec![ty] }, span, origin)
    }

    fn want_data(&mut self, ty: Type, span: Span, origin: Origin) {
        self.want_class(self.session.known().data, ty, span, origin);
    }

    /// The type of one use of something polymorphic, and the dictionaries that it is given.
    fn instantiate(&mut self, scheme: &Scheme, span: Span, origin: Origin) -> (Type, Site) {
        let arguments = self.fresh_many(scheme.variables.len());
        let mut dictionaries = Vec::with_capacity(scheme.context.len());
        for predicate in &scheme.context {
            let predicate = self.session.types.instantiate_predicate(predicate, &arguments);
            dictionaries.push(self.want(predicate, span, origin));
        }
        let site = if dictionaries.is_empty() { Site::default() } else { self.session.add(dictionaries) };
        (self.session.types.instantiate(scheme.body, &arguments), site)
    }

    /// Makes a function type of `ty` if it can be one.
    fn split_function(&mut self, ty: Type) -> Option<(Type, Type)> {
        self.session.types.as_function(ty).or_else(|| {
            let (parameter, result) = (self.fresh(), self.fresh());
            let function = self.session.types.function(parameter, result);
            self.session.types.unify(ty, function).ok().map(|()| (parameter, result))
        })
    }

    /// As many parameters of a function type as it has, up to `count`, and what remains.
    fn split_parameters(&mut self, mut ty: Type, count: usize) -> (Vec<Type>, Type) {
        let mut parameters = Vec::with_capacity(count);
        while parameters.len() < count
            && let Some((parameter, result)) = self.split_function(ty)
        {
            parameters.push(parameter);
            ty = result;
        }
        (parameters, ty)
    }
}
