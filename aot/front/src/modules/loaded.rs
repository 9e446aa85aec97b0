//! The modules of the program at hand.
//!
//! A session can serve one program after another, and a prompt drops an entry that has an error. No row is ever removed,
//! so whatever searches the session, and does not follow an import, must pass over the modules that are not loaded.

use super::Reported;
use crate::entities::{InstanceId, Module, ModuleId};
use crate::session::Session;
use crate::syntax::Symbol;
use crate::syntax::ast::Pragmas;
use crate::wording;
use crate::{Diagnostic, Source};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// A program's module and the library's may have the same name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Request {
    Own(Symbol),
    Library(Symbol),
}

/// Each list is in the order of loading.
#[derive(Default)]
pub struct Loaded {
    /// All but the Prelude, which is always loaded.
    modules: Vec<ModuleId>,
    /// See Note [Checking a module once].
    pub(super) orphans: Vec<InstanceId>,
    pub(super) files: Vec<Arc<Source>>,
    requests: Vec<Request>,
    results: FxHashMap<Request, Result<ModuleId, Reported>>,
}

/// How much was loaded at some time. The default is nothing but the Prelude.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    modules: usize,
    orphans: usize,
    files: usize,
    requests: usize,
}

impl Loaded {
    pub fn mark(&self) -> Mark {
        let Loaded { modules, orphans, files, requests, .. } = self;
        Mark { modules: modules.len(), orphans: orphans.len(), files: files.len(), requests: requests.len() }
    }

    pub fn modules(&self) -> &[ModuleId] {
        &self.modules
    }

    pub fn has_file(&self, path: &str) -> bool {
        self.files.iter().any(|file| file.path == path)
    }

    pub(super) fn result(&self, request: Request) -> Option<Result<ModuleId, Reported>> {
        self.results.get(&request).copied()
    }

    pub(super) fn record(&mut self, request: Request, result: Result<ModuleId, Reported>) {
        self.requests.push(request);
        self.results.insert(request, result);
    }
}

impl Session {
    /// Adds a module that declares nothing yet.
    pub fn add_module(&mut self, name: Symbol, is_library: bool, pragmas: Pragmas, scope: super::Scope) -> ModuleId {
        let id = self.add(Module {
            name,
            is_library,
            is_loaded: self.modules.is_empty(),
            pragmas,
            scope,
            declared: Default::default(),
            exports: Rc::default(),
            contracts: Default::default(),
            default_types: None,
            flat: None,
            is_faulty: false,
            may_lack_exports: false,
            gaps: None,
            import_places: Default::default(),
        });
        self.load_again(id, &[]);
        id
    }

    pub(super) fn load_again(&mut self, module: ModuleId, orphans: &[InstanceId]) {
        if !std::mem::replace(&mut self[module].is_loaded, true) {
            self.loaded.modules.push(module);
            self.loaded.orphans.extend(orphans);
        }
    }

    /// Takes all that has been loaded since the mark out of the program.
    pub fn unload_since(&mut self, mark: Mark) {
        for module in self.loaded.modules.split_off(mark.modules) {
            self[module].is_loaded = false;
        }
        for request in self.loaded.requests.drain(mark.requests..) {
            self.loaded.results.remove(&request);
        }
        self.loaded.orphans.truncate(mark.orphans);
        self.loaded.files.truncate(mark.files);
    }

    /// Gives diagnostics their files, and keeps one for each place and each cause.
    pub fn in_order(&self, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let kept = self.one_for_each_cause(self.one_for_each_place(diagnostics));
        kept.into_iter().map(|diagnostic| diagnostic.locate(&self.sources)).collect()
    }

    /// Leaves out follow-on errors. Files come in the order in which they were opened.
    pub fn one_for_each_place(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        if !diagnostics.iter().all(Diagnostic::is_follow_on) {
            diagnostics.retain(|diagnostic| !diagnostic.is_follow_on());
        }
        if diagnostics.is_empty() {
            return diagnostics;
        }
        let paths = self.loaded.files.iter().map(|file| file.path.as_str());
        let ranks: FxHashMap<&str, usize> = paths.enumerate().rev().map(|(rank, path)| (path, rank)).collect();
        diagnostics.sort_by_cached_key(|diagnostic| {
            let file = self.sources.file(diagnostic.span());
            (file.map(|file| ranks.get(file.path()).copied().unwrap_or(usize::MAX)), diagnostic.span().start)
        });
        diagnostics.dedup_by_key(|diagnostic| diagnostic.span());
        diagnostics
    }

    /// Keeps the first in a file of those that have the same cause, and lets it name the lines of the others.
    fn one_for_each_cause(&self, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let mut kept: Vec<(Diagnostic, Vec<u32>)> = Vec::new();
        let mut positions = FxHashMap::default();
        for diagnostic in diagnostics {
            let (file, start) = (self.sources.file(diagnostic.span()), diagnostic.span().start);
            let key = file.zip(diagnostic.cause()).map(|(file, cause)| (file.start(), cause.to_owned()));
            let position = key.map_or(kept.len(), |key| *positions.entry(key).or_insert(kept.len()));
            let line = file.map_or(0, |file| file.line(start));
            match kept.get_mut(position) {
                Some((_, lines)) if lines.last() == Some(&line) => {}
                Some((_, lines)) => lines.push(line),
                None => kept.push((diagnostic, vec![line])),
            }
        }
        let with_lines = |(diagnostic, lines): (Diagnostic, Vec<u32>)| match &lines[1..] {
            [] => diagnostic,
            others => diagnostic.note(format!("the same goes for {}", wording::lines(others))),
        };
        kept.into_iter().map(with_lines).collect()
    }
}
