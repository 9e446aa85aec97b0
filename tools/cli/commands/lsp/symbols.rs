//! What a file, or the whole workspace, declares.

#![expect(deprecated, reason = "a symbol cannot be built without its field `deprecated`")]

use super::{Answer, Server};
use crate::source_files::sources_in;
use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, SymbolInformation, SymbolKind, WorkspaceSymbolParams,
    WorkspaceSymbolResponse,
};
use std::collections::BTreeSet;
use std::path::PathBuf;
use tadka_aot::analysis::{Declared, Kind};

const MOST_SYMBOLS: usize = 1000;

fn symbol_kind(kind: Kind) -> SymbolKind {
    match kind {
        Kind::Module => SymbolKind::MODULE,
        Kind::Type => SymbolKind::STRUCT,
        Kind::Class => SymbolKind::INTERFACE,
        Kind::Instance => SymbolKind::OBJECT,
        Kind::Constructor => SymbolKind::CONSTRUCTOR,
        Kind::Field => SymbolKind::FIELD,
        Kind::Method => SymbolKind::METHOD,
        Kind::Function => SymbolKind::FUNCTION,
        Kind::Variable | Kind::Keyword => SymbolKind::VARIABLE,
    }
}

/// Whether a name has the letters of a query in their order, in any case.
fn fits(name: &str, query: &str) -> bool {
    let mut letters = name.chars();
    query.chars().all(|wanted| letters.any(|letter| letter.to_lowercase().eq(wanted.to_lowercase())))
}

impl Server {
    pub(super) fn document_symbols(&mut self, params: DocumentSymbolParams) -> Answer<Option<DocumentSymbolResponse>> {
        let outline = self.editor.outline(&self.documents.path(&params.text_document.uri));
        Ok(Some(match self.client.nested_symbols {
            true => DocumentSymbolResponse::Nested(self.nested(&outline)),
            false => DocumentSymbolResponse::Flat(self.flat(&outline, None)),
        }))
    }

    /// The closest to the query come first.
    pub(super) fn workspace_symbols(
        &mut self,
        params: WorkspaceSymbolParams,
    ) -> Answer<Option<WorkspaceSymbolResponse>> {
        self.editor.refresh();
        let mut files = BTreeSet::from_iter(self.projects.workspace.iter().flat_map(|folder| sources_in(folder)));
        for open in Vec::<PathBuf>::from_iter(self.documents.0.keys().cloned()) {
            if !files.contains(&open) {
                files.extend(self.files_around(&open));
            }
        }
        let mut symbols = Vec::new();
        for file in files {
            let outline = if self.inbox.is_cancelled() { break } else { self.editor.outline(&file) };
            symbols.extend(self.flat(&outline, None).into_iter().filter(|symbol| fits(&symbol.name, &params.query)));
        }
        symbols.sort_by_key(|symbol| (!symbol.name.contains(&params.query), symbol.name.len()));
        symbols.truncate(MOST_SYMBOLS);
        Ok(Some(WorkspaceSymbolResponse::Flat(symbols)))
    }

    fn nested(&self, outline: &[Declared]) -> Vec<DocumentSymbol> {
        let symbol = |declared: &Declared| DocumentSymbol {
            name: declared.name.clone(),
            detail: declared.detail.clone(),
            kind: symbol_kind(declared.kind),
            range: self.documents.range(&declared.place),
            selection_range: self.documents.range(&declared.name_place),
            children: (!declared.members.is_empty()).then(|| self.nested(&declared.members)),
            tags: None,
            deprecated: None,
        };
        outline.iter().map(symbol).collect()
    }

    fn flat(&self, outline: &[Declared], container: Option<&str>) -> Vec<SymbolInformation> {
        let mut symbols = Vec::new();
        for declared in outline {
            symbols.extend(self.documents.location(&declared.name_place).map(|location| SymbolInformation {
                name: declared.name.clone(),
                kind: symbol_kind(declared.kind),
                location,
                container_name: container.map(String::from),
                tags: None,
                deprecated: None,
            }));
            symbols.extend(self.flat(&declared.members, Some(&declared.name)));
        }
        symbols
    }
}
