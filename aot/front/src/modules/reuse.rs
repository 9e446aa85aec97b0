//! When the check of a module for one program holds for another.
//!
//! # Note [Checking a module once]
//! A check depends on more than a module's text and imports, since the module sees all that was loaded before it.
//!
//! - An *orphan* is an instance that can concern a module which does not import it, such as `instance Show (a -> b)`.
//!   If `Main` imports one module with that and then `B`, `B` may use it, and may not declare it again.
//! - The advice for an unknown name tells of a loaded module that exports it.
//! - Some messages are withheld once there are errors.
//!
//! So a check notes what it has consulted, and it holds wherever the same questions get the same answers.

use super::files::File;
use super::{Namespace, Reported};
use crate::Diagnostic;
use crate::entities::{ClassId, InstanceId, ModuleId, TypeId};
use crate::session::Session;
use crate::syntax::Symbol;
use rustc_hash::FxHashSet;

/// What the running check has asked about the loaded modules.
#[derive(Default)]
pub struct Consulted {
    /// Classes, each with the constructor at the head of its first type.
    pub instances: FxHashSet<(ClassId, Option<TypeId>)>,
    /// Names, each with the module that was said to export it.
    pub exporters: Vec<(Namespace, Symbol, Option<Symbol>)>,
    pub has_withheld: bool,
}

pub(super) struct Check {
    name: Symbol,
    /// One that failed is `None`.
    imports: Vec<Option<ModuleId>>,
    consulted: Consulted,
    /// The earlier orphans that could change the result.
    seen_orphans: Vec<InstanceId>,
    /// A module is added even if it has errors.
    added: Option<ModuleId>,
    own_orphans: Vec<InstanceId>,
    errors: Vec<Diagnostic>,
    result: Result<ModuleId, Reported>,
}

impl Session {
    /// Runs `check` on a file whose imports have been loaded, unless an earlier result holds.
    pub(super) fn check_once(
        &mut self,
        file: &File,
        name: Symbol,
        imports: &[Option<ModuleId>],
        check: impl FnOnce(&mut Session) -> Result<ModuleId, Reported>,
    ) -> Result<ModuleId, Reported> {
        let holds = |known: &&Check| known.name == name && known.imports == imports && self.answers_alike(known);
        if let Some(known) = file.checks.borrow().iter().rev().find(holds) {
            if let Some(module) = known.added {
                self.load_again(module, &known.own_orphans);
            }
            self.errors.extend_from_slice(&known.errors);
            return known.result;
        }
        let (next, errors, orphans) = (self.modules.len(), self.errors.len(), self.loaded.orphans.len());
        // Linking FlatCurry can load a module of the library in the middle of a check.
        let outer = self.consulted.take();
        let result = check(self);
        let consulted = self.consulted.replace(outer);
        if errors == 0 || !consulted.has_withheld {
            let added = (self.modules.len() > next).then_some(ModuleId(next as u32));
            let (earlier, later) = self.loaded.orphans.split_at(orphans);
            file.checks.borrow_mut().push(Check {
                name,
                imports: imports.to_vec(),
                seen_orphans: self.orphans_that_matter(earlier, &consulted),
                consulted,
                added,
                own_orphans: later.iter().copied().filter(|&id| Some(self[id].module) == added).collect(),
                errors: self.errors[errors..].to_vec(),
                result,
            });
        }
        result
    }

    fn answers_alike(&self, known: &Check) -> bool {
        let is_same = |&(namespace, name, exporter): &_| self.exporter_of(namespace, name) == exporter;
        known.seen_orphans == self.orphans_that_matter(&self.loaded.orphans, &known.consulted)
            && known.consulted.exporters.iter().all(is_same)
    }

    fn orphans_that_matter(&self, orphans: &[InstanceId], consulted: &Consulted) -> Vec<InstanceId> {
        let matters = |&id: &InstanceId| {
            let (class, key) = (self[id].head.class, self.key_of(&self[id].head));
            // These bear on other types than their own. Whether there is one for `Int` decides the type of a pattern.
            if key.is_none() || key == Some(self.known().int) || !self[class].dependencies.is_empty() {
                consulted.instances.iter().any(|&(other, _)| other == class)
            } else {
                consulted.instances.contains(&(class, key))
            }
        };
        let mut found: Vec<InstanceId> = orphans.iter().copied().filter(matters).collect();
        found.sort_unstable();
        found
    }

    /// To be called for each new instance.
    pub fn note_if_orphan(&mut self, id: InstanceId) {
        let (module, class) = (self[id].module, &self[self[id].head.class]);
        let owns_type = self.key_of(&self[id].head).is_some_and(|ty| self[ty].module == module);
        if class.module != module && !(owns_type && class.dependencies.is_empty()) {
            self.loaded.orphans.push(id);
        }
    }
}
