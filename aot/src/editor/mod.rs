//! The front end for an editor: open texts, and questions about one file or several. No preprocessor runs.

mod buffers;
mod rename;

use crate::sources::{Searches, Store, own_folders};
use crate::stack::{Movable, on_large_stack};
use crate::{Diagnostic, Options, Source};
use buffers::Buffers;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tadka_front::analysis::{Analysis, Declared, View, outline};
use tadka_front::{Loader, Room};

/// Each path that it takes or gives is an [`Editor::identity`].
pub struct Editor {
    analysis: Analysis,
    buffers: Buffers,
    /// By the import folders. They hold until a file changes.
    searches: HashMap<Vec<PathBuf>, Searches>,
    room: Room,
}

/// Runs all of an editor's session on the compiler's stack.
pub fn with_editor<T: Movable>(work: impl FnOnce(Editor) -> T + Movable) -> Result<T, Vec<Diagnostic>> {
    on_large_stack(|room| {
        Ok(work(Editor { analysis: Analysis::default(), buffers: Buffers::default(), searches: HashMap::new(), room }))
    })
}

impl Editor {
    /// The one path for all ways to a file.
    pub fn identity(path: &Path) -> PathBuf {
        buffers::identity(path)
    }

    /// From now on the file has this text, or with none that on disk.
    pub fn set_text(&mut self, path: &Path, text: Option<String>) {
        self.replace(path, text.map(|text| Arc::new(Source { path: path.display().to_string(), bytes: text.into() })));
    }

    fn replace(&mut self, path: &Path, source: Option<Arc<Source>>) -> Option<Arc<Source>> {
        self.searches.clear();
        self.buffers.replace(path, source)
    }

    /// Looks at the disk again, and may give back the memory of earlier checks.
    pub fn refresh(&mut self) {
        self.searches.clear();
        self.buffers.refresh();
        self.analysis.sweep();
    }

    /// Forgets all that has been checked.
    pub fn reset(&mut self) {
        self.analysis = Analysis::default();
    }

    pub fn source(&mut self, path: &Path) -> Option<Arc<Source>> {
        self.buffers.read(path, None).as_ref().ok().cloned()
    }

    /// The folder from which other modules import a file by its name.
    pub fn root_of(&mut self, path: &Path) -> PathBuf {
        let parent = || path.parent().unwrap_or(path).into();
        self.source(path).map_or_else(parent, |source| own_folders(Some(&source)).remove(0))
    }

    /// Whether a file has a word in it, or could have in another encoding.
    pub fn may_mention(&mut self, path: &Path, word: &str) -> bool {
        self.source(path).is_some_and(|source| {
            str::from_utf8(&source.bytes).map_or(true, |text| text.contains(word) || text.contains('\0'))
        })
    }

    fn with_file<T>(
        &mut self,
        path: &Path,
        options: &Options,
        work: impl FnOnce(&mut Analysis, Arc<Source>, &mut dyn Loader, &tadka_front::Options) -> T,
    ) -> Option<T> {
        let source = self.source(path)?;
        let searches = self.searches.entry(options.import_folders.clone()).or_default();
        let mut loader = searches.path(&mut self.buffers, Some(&source), options);
        let settings =
            tadka_front::Options { warnings: options.warnings.clone(), room: self.room, ..Default::default() };
        Some(work(&mut self.analysis, source, &mut loader, &settings))
    }

    /// The errors in a file and its imports, or else the warnings about the file.
    pub fn diagnostics(&mut self, path: &Path, options: &Options) -> Vec<Diagnostic> {
        self.with_file(path, options, Analysis::diagnostics).unwrap_or_default()
    }

    /// The text of a file in the one style, unless it has a syntax error.
    pub fn formatted(&mut self, path: &Path) -> Option<String> {
        tadka_front::format(Arc::unwrap_or_clone(self.source(path)?)).ok()
    }

    pub fn outline(&mut self, path: &Path) -> Vec<Declared> {
        self.source(path).map(|source| outline(Arc::unwrap_or_clone(source))).unwrap_or_default()
    }

    /// Asks a question about a file, if it can be read.
    pub fn ask<T>(&mut self, path: &Path, options: &Options, question: impl FnOnce(&mut View<'_>) -> T) -> Option<T> {
        let ask = |analysis: &mut Analysis, source, loader: &mut dyn Loader, settings: &_| {
            Some(question(&mut analysis.view(source, loader, settings)?))
        };
        self.with_file(path, options, ask)?
    }
}
