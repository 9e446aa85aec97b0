//! Renaming across files. It is tried first, and refused unless every name still means what it did.

use super::Editor;
use crate::{Diagnostic, Edit, Options, Place, Severity, Source};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tadka_front::analysis::Renaming;

/// What some files mean, in a form that does not depend on their names or places.
struct Meaning {
    /// For each name of each file, the number of its definition, and whether it is declared there.
    names: Vec<Vec<(usize, bool)>>,
    errors: Vec<Vec<Diagnostic>>,
}

impl Editor {
    /// The edits to some files, or why there are none. It stops early once `is_cancelled`.
    pub fn rename(
        &mut self,
        renaming: &Renaming,
        files: &[PathBuf],
        options: &Options,
        is_cancelled: &mut dyn FnMut() -> bool,
    ) -> Result<Vec<Edit>, String> {
        let (mut edits, mut texts) = (Vec::new(), Vec::new());
        let before = self.meaning(files, options, is_cancelled);
        for path in files.iter().take(before.names.len()) {
            if !renaming.0.iter().any(|(subject, _)| self.may_mention(path, &subject.name)) {
                continue;
            }
            let unread = || format!("an error keeps {} from being read", path.display());
            let (own, text) = self.ask(path, options, |view| view.renamed(renaming)).ok_or_else(unread)??;
            texts.extend(
                (!own.is_empty()).then(|| (path, Source { path: path.display().to_string(), bytes: text.into() })),
            );
            edits.extend(own);
        }
        let originals =
            Vec::from_iter(texts.into_iter().map(|(path, source)| (path, self.replace(path, Some(Arc::new(source))))));
        let after = self.meaning(files, options, is_cancelled);
        for (path, original) in originals {
            self.replace(path, original);
        }
        let new = &renaming.0[0].1;
        for (index, path) in files.iter().enumerate() {
            let (Some(old), Some(errors)) = (before.errors.get(index), after.errors.get(index)) else {
                return Err("the renaming was cancelled".into());
            };
            if errors.len() > old.len() {
                let is_new = |error: &&Diagnostic| old.iter().all(|earlier| earlier.summary() != error.summary());
                let summary = errors.iter().find(is_new).unwrap_or(&errors[0]).summary();
                return Err(format!(
                    "with `{new}`, {} has an error: {}",
                    path.display(),
                    summary.lines().next().unwrap_or_default()
                ));
            } else if before.names[index] != after.names[index] {
                return Err(format!("`{new}` would hide another name in {}, or be hidden by one", path.display()));
            }
        }
        Ok(edits)
    }

    fn meaning(&mut self, files: &[PathBuf], options: &Options, is_cancelled: &mut dyn FnMut() -> bool) -> Meaning {
        let options = Options { warnings: vec!["none".into()], ..options.clone() };
        let (mut numbers, mut meaning) =
            (HashMap::<Option<Place>, usize>::new(), Meaning { names: Vec::new(), errors: Vec::new() });
        for path in files.iter().take_while(|_| !is_cancelled()) {
            let number = |(definition, is_declaration)| {
                let next = numbers.len();
                (*numbers.entry(definition).or_insert(next), is_declaration)
            };
            meaning
                .names
                .push(self.ask(path, &options, |view| view.meanings()).into_iter().flatten().map(number).collect());
            let is_here = |place: Place| Path::new(&place.path) == path;
            let mut errors = self.diagnostics(path, &options);
            errors.retain(|error| error.severity() == Severity::Error && error.place().is_some_and(is_here));
            meaning.errors.push(errors);
        }
        meaning
    }
}
