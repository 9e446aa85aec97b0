//! Checking the rest of a program that has an error.
//!
//! # Note [Gaps]
//! A declaration with a syntax error is skipped, an import may find no module, and a type may name one that does not exist.
//! The rest of the module is checked all the same, and so are its importers. But in
//!
//! ```text
//! data Colour = Red | | Green
//! favourite = Red
//! ```
//!
//! the second line is not to blame. So a module notes its *gaps*: the names and instances that it may have been meant to
//! have. An entity whose own declaration has an error is *doubtful*, and is used as little as one that is missing. An error
//! that a gap can explain is reported like any other, so that the definition gets no type and nothing is lowered. It is
//! marked as a *follow-on* error, and the user never sees it.

use crate::entities::{Entity, ModuleId, TypeEntity, ValueEntity};
use crate::session::Session;
use crate::syntax::ast::{self, Gaps, ImportList, Members, Name, Qualifier};
use crate::syntax::{Span, Symbol};
use crate::types::Predicate;
use crate::{Code, Diagnostic};

impl Gaps {
    /// Notes that an import may have been meant to bring more than it does.
    pub fn add_import(&mut self, import: &ast::Import) {
        let (ImportList::Only(listed) | ImportList::Hiding(listed)) = &import.list else {
            return self.add_qualifiers(import);
        };
        self.names.extend(listed.iter().map(|entity| entity.name.symbol));
        let has_members = listed.iter().any(|entity| !matches!(entity.members, Members::None));
        if has_members || matches!(import.list, ImportList::Hiding(_)) {
            self.add_qualifiers(import);
        }
    }

    fn add_qualifiers(&mut self, import: &ast::Import) {
        self.qualifiers.push(Qualifier::Module(import.alias.unwrap_or(import.module).symbol));
        self.qualifiers.extend((!import.qualified).then_some(Qualifier::None));
    }

    /// Whether a place lies in text that was not understood.
    pub fn covers(&self, span: Span) -> bool {
        self.spans.iter().any(|gap| gap.touches(span.start))
    }
}

/// The error that stands in for the meaning of a name.
pub fn unusable(name: Name) -> Diagnostic {
    Diagnostic::new(Code::UnknownName, name.span, format!("an error keeps `{name}` from being used")).follow_on_if(true)
}

impl Session {
    pub fn gaps(&mut self, module: ModuleId) -> &mut Gaps {
        self[module].gaps.get_or_insert_default()
    }

    fn has_gap(&self, module: ModuleId, test: impl FnOnce(&Gaps) -> bool) -> bool {
        self[module].gaps.as_deref().is_some_and(test)
    }

    /// Whether a gap can explain that a name is missing.
    pub fn may_be_lost(&self, module: ModuleId, name: Name) -> bool {
        self.has_gap(module, |gaps| {
            let is_any = gaps.has_any_name || (gaps.has_any_constructor && name.symbol.looks_like_constructor());
            is_any || gaps.names.contains(&name.symbol) || gaps.qualifiers.contains(&name.qualifier)
        })
    }

    /// Whether it can explain that a name is ambiguous, or that a declaration about it has no subject.
    pub fn is_named_in_gap(&self, module: ModuleId, name: Symbol) -> bool {
        self.has_gap(module, |gaps| gaps.names.contains(&name))
    }

    pub fn is_defined_in_gap(&self, module: ModuleId, name: Symbol) -> bool {
        self.has_gap(module, |gaps| gaps.defined.contains(&name))
    }

    /// Whether what a name has been found to mean is doubtful, or may have been meant to be hidden.
    pub fn is_unusable(&self, module: ModuleId, name: Name, entity: Entity) -> bool {
        self.has_gap(module, |gaps| {
            let (owner, _) = match entity {
                Entity::Value(entity) => self.origin_of_value(entity),
                Entity::Type(entity) => self.origin_of_type(entity),
            };
            let may_be_hidden = owner != module && name.qualifier == Qualifier::None;
            self.doubtful.contains(&entity) || (may_be_hidden && gaps.defined.contains(&name.symbol))
        })
    }

    /// Whether a gap can explain that there is no instance.
    pub fn may_lack_instance(&self, module: ModuleId, predicate: &Predicate) -> bool {
        self.has_gap(module, |gaps| {
            let types = predicate.arguments.iter().filter_map(|&ty| self.types.head_constructor(ty));
            types.map(|id| self[id].name).chain([self[predicate.class].name]).any(|name| gaps.instances.contains(&name))
        })
    }

    pub fn doubt_value(&mut self, module: ModuleId, entity: ValueEntity) {
        self.gaps(module);
        self.doubtful.insert(Entity::Value(entity));
    }

    /// Its constructors, fields or methods become doubtful too.
    pub fn doubt_type(&mut self, module: ModuleId, entity: TypeEntity) {
        let name = self.name_of_type(entity);
        self.gaps(module).instances.insert(name);
        self.doubtful.insert(Entity::Type(entity));
        let members = self.members(entity);
        self.doubtful.extend(members.into_iter().map(|(_, member)| Entity::Value(member)));
    }

    /// Does some work on a declaration, which becomes doubtful if that reports an error. Tells whether it has.
    pub fn doubting_on_error(&mut self, module: ModuleId, entity: TypeEntity, work: impl FnOnce(&mut Session)) -> bool {
        let earlier = self.errors.len();
        work(self);
        let has_error = self.errors.len() > earlier;
        if has_error {
            self.doubt_type(module, entity);
        }
        has_error
    }
}
