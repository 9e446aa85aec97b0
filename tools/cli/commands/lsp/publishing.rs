//! The errors and warnings of the open files, and the errors in what those import.

use super::Server;
use super::inbox::send;
use lsp_server::Notification;
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString, PublishDiagnosticsParams, Uri,
};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use tadka_aot::{Code, Diagnostic, Severity};

const MOST_IN_A_FILE: usize = 200;

#[derive(Default)]
pub struct Published {
    /// What the client shows for each file.
    shown: BTreeMap<PathBuf, (Uri, Vec<lsp_types::Diagnostic>)>,
    /// The client hears of these even if nothing is new, so that it knows its version to have been checked.
    pub edited: BTreeSet<PathBuf>,
}

impl Server {
    pub(super) fn publish(&mut self) {
        if !std::mem::take(&mut self.owes_diagnostics) {
            return;
        }
        self.refresh();
        let mut found = BTreeMap::<PathBuf, Vec<_>>::new();
        for root in Vec::from_iter(self.documents.0.keys().cloned()) {
            found.entry(root.clone()).or_default();
            for diagnostic in self.diagnostics(&root) {
                let path = diagnostic.place().map_or(root.clone(), |place| place.path.into());
                let (converted, list) = (self.convert(&diagnostic), found.entry(path).or_default());
                if list.len() < MOST_IN_A_FILE && !list.contains(&converted) {
                    list.push(converted);
                }
            }
        }
        let with_uri = |(path, list): (PathBuf, _)| Some((path.clone(), (self.documents.uri(&path)?, list)));
        let shown: BTreeMap<_, _> = found.into_iter().filter_map(with_uri).collect();
        let before = std::mem::replace(&mut self.published, Published { shown, edited: BTreeSet::new() });
        let after = &self.published.shown;
        let publish = |path: &Path, uri: &Uri, list: &[_]| {
            let version = self.documents.0.get(path).map(|document| document.version);
            let params = PublishDiagnosticsParams::new(uri.clone(), list.to_vec(), version);
            send(Notification::new(PublishDiagnostics::METHOD.into(), params));
        };
        for (path, (uri, _)) in &before.shown {
            if after.get(path).is_none_or(|(now, _)| now != uri) {
                publish(path, uri, &[]);
            }
        }
        for (path, now) in after {
            if before.edited.contains(path) || before.shown.get(path) != Some(now) {
                publish(path, &now.0, &now.1);
            }
        }
    }

    pub(super) fn diagnostics(&mut self, path: &Path) -> Vec<Diagnostic> {
        let project = self.projects.of(path);
        let advised = |diagnostic: Diagnostic| match &project.obstacle {
            Some(obstacle) if diagnostic.code() == Some(Code::UnknownModule) => diagnostic.help(obstacle),
            _ => diagnostic,
        };
        self.editor.diagnostics(path, &project.options).into_iter().map(advised).collect()
    }

    pub(super) fn convert(&self, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
        let related = |(place, message)| {
            Some(DiagnosticRelatedInformation { location: self.documents.location(&place)?, message })
        };
        let related = Vec::from_iter(diagnostic.related().into_iter().filter_map(related));
        lsp_types::Diagnostic {
            range: diagnostic.place().map(|place| self.documents.range(&place)).unwrap_or_default(),
            severity: Some(if diagnostic.severity() == Severity::Error {
                DiagnosticSeverity::ERROR
            } else {
                DiagnosticSeverity::WARNING
            }),
            code: diagnostic.code().map(|code| NumberOrString::String(code.name().into())),
            source: Some("tadka".into()),
            message: diagnostic.summary(),
            related_information: (!related.is_empty()).then_some(related),
            tags: (diagnostic.code() == Some(Code::UnusedBindings)).then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        }
    }
}
