//! What the check of a module finds out about each place, for an editor. Nothing is recorded unless one asks.

use crate::entities::{Entity, ModuleId, TypeEntity, ValueEntity, ValueId};
use crate::session::Session;
use crate::syntax::Span;
use crate::tree::LocalId;
use crate::types::Type;
use rustc_hash::FxHashMap;

/// What a name in the source stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Referent {
    Global(Entity),
    Local(LocalId),
    Module(ModuleId),
}

impl From<ValueEntity> for Referent {
    fn from(entity: ValueEntity) -> Referent {
        Referent::Global(Entity::Value(entity))
    }
}

impl From<TypeEntity> for Referent {
    fn from(entity: TypeEntity) -> Referent {
        Referent::Global(Entity::Type(entity))
    }
}

impl From<ValueId> for Referent {
    fn from(id: ValueId) -> Referent {
        ValueEntity::Value(id).into()
    }
}

impl From<LocalId> for Referent {
    fn from(local: LocalId) -> Referent {
        Referent::Local(local)
    }
}

#[derive(Clone, Copy)]
pub enum Fact {
    Use(Span, Referent),
    /// The name in a definition, in one of its rules, or in its signature.
    Declaration(Span, Referent),
    /// The type of one use of a name.
    Type(Span, Type),
    /// The newest local that is in scope at a name.
    Scope(Span, Option<LocalId>),
    /// The one that was newest when this one came into scope.
    Outer(LocalId, Option<LocalId>),
    /// A variable that repeats an earlier one on the left side of a rule.
    Repeats(LocalId, LocalId),
}

#[derive(Default)]
pub struct Recording {
    /// Present while a module is checked whose facts are wanted.
    pub current: Option<Vec<Fact>>,
    /// Present if they are wanted of all modules but those of the library.
    pub finished: Option<FxHashMap<ModuleId, Vec<Fact>>>,
}

impl Recording {
    pub fn begin(&mut self, is_library: bool) {
        self.current = (self.finished.is_some() && !is_library).then(Vec::new);
    }

    pub fn finish(&mut self, module: ModuleId) {
        if let (Some(mut facts), Some(finished)) = (self.current.take(), &mut self.finished) {
            facts.shrink_to_fit();
            finished.insert(module, facts);
        }
    }

    pub fn is_on(&self) -> bool {
        self.current.is_some()
    }

    pub fn count(&self) -> usize {
        self.current.as_ref().map_or(0, Vec::len)
    }

    pub fn take_since(&mut self, count: usize) -> Vec<Fact> {
        self.current.as_mut().map(|facts| facts.split_off(count)).unwrap_or_default()
    }
}

impl Session {
    #[inline]
    pub fn record(&mut self, fact: Fact) {
        if let Some(facts) = &mut self.recording.current {
            facts.push(fact);
        }
    }

    #[inline]
    pub fn record_use(&mut self, span: Span, referent: impl Into<Referent>) {
        self.record(Fact::Use(span, referent.into()));
    }

    #[inline]
    pub fn record_declaration(&mut self, span: Span, referent: impl Into<Referent>) {
        self.record(Fact::Declaration(span, referent.into()));
    }
}
