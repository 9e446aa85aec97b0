//! Requests whose answers change the text: completion, renaming, formatting and fixes.

use super::markdown::markup;
use super::{Answer, Server};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, CompletionItem, CompletionItemKind,
    CompletionList, CompletionParams, CompletionResponse, DocumentFormattingParams, Documentation,
    PrepareRenameResponse, RenameParams, TextDocumentPositionParams, TextEdit, WorkspaceEdit,
};
use serde_json::json;
use std::path::{Path, PathBuf};
use tadka_aot::analysis::{Completion, Kind, Subject};
use tadka_aot::{Code, Diagnostic, Edit, Fix, Place, Position};

fn completion_kind(kind: Kind) -> CompletionItemKind {
    match kind {
        Kind::Module => CompletionItemKind::MODULE,
        Kind::Type => CompletionItemKind::STRUCT,
        Kind::Class | Kind::Instance => CompletionItemKind::INTERFACE,
        Kind::Constructor => CompletionItemKind::CONSTRUCTOR,
        Kind::Field => CompletionItemKind::FIELD,
        Kind::Method => CompletionItemKind::METHOD,
        Kind::Function => CompletionItemKind::FUNCTION,
        Kind::Variable => CompletionItemKind::VARIABLE,
        Kind::Keyword => CompletionItemKind::KEYWORD,
    }
}

/// One edit for the lines from the first to the last that differ.
fn difference(path: &Path, old: &str, new: &str) -> Option<Edit> {
    let [old, new] = [old, new].map(|text| Vec::from_iter(text.split_inclusive('\n')));
    let before = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let after = old[before..].iter().rev().zip(new[before..].iter().rev()).take_while(|(old, new)| old == new).count();
    let end = match old[..old.len() - after].split_last() {
        Some((last, others)) if !last.ends_with('\n') => {
            Position { line: others.len() as u32, column: last.encode_utf16().count() as u32 }
        }
        _ => Position { line: (old.len() - after) as u32, column: 0 },
    };
    let place = Place { path: path.display().to_string(), start: Position { line: before as u32, column: 0 }, end };
    (old != new).then(|| Edit { place, text: new[before..new.len() - after].concat() })
}

impl Server {
    pub(super) fn completion(&mut self, params: CompletionParams) -> Answer<Option<CompletionResponse>> {
        let (path, position) = self.documents.cursor(&params.text_document_position);
        let (project, root) = (self.projects.of(&path), self.editor.root_of(&path));
        let modules = || project.modules(&root).into_iter().map(|(name, _)| name).collect();
        let Some(found) = self.ask(&path, |view| Some(view.completions(position, &modules))) else { return Ok(None) };
        let (range, cursor) = (self.documents.range(&found.place), json!(params.text_document_position));
        let item = |(rank, Completion { name, kind, ty }): (usize, Completion)| CompletionItem {
            kind: Some(completion_kind(kind)),
            detail: ty,
            sort_text: Some(format!("{rank:03}")),
            text_edit: Some(TextEdit::new(range, name.clone()).into()),
            data: Some(cursor.clone()),
            label: name,
            ..Default::default()
        };
        let items = found.items.into_iter().enumerate().map(item).collect();
        Ok(Some(CompletionList { is_incomplete: found.is_cut_short, items }.into()))
    }

    pub(super) fn resolve_completion(&mut self, item: CompletionItem) -> Answer<CompletionItem> {
        let Some(cursor) = item.data.clone().and_then(|data| serde_json::from_value(data).ok()) else {
            return Ok(item);
        };
        let (path, position) = self.documents.cursor(&cursor);
        let description = self
            .ask(&path, |view| view.describe_completion(position, &item.label))
            .filter(|found| !found.text.is_empty());
        let text = description.map(|found| markup("", &found.text, self.client.markdown_in_completions));
        Ok(CompletionItem { documentation: text.map(Documentation::MarkupContent), ..item })
    }

    /// The files that renaming a subject concerns, if it is the user's to rename.
    fn files_to_rename(&mut self, subject: &Subject, path: &Path) -> Result<Vec<PathBuf>, String> {
        let name = &subject.name;
        if subject.kind == Kind::Module {
            return Err("a module is renamed with its file, which the server does not do".into());
        } else if subject.is_library {
            return Err(format!("`{name}` belongs to the built-in library"));
        }
        let files = self.files_for(subject, path);
        match files.contains(&PathBuf::from(&subject.definition.path)) {
            true => Ok(files),
            false => Err(format!("`{name}` belongs to a dependency: {}", subject.definition.path)),
        }
    }

    pub(super) fn prepare_rename(
        &mut self,
        params: TextDocumentPositionParams,
    ) -> Answer<Option<PrepareRenameResponse>> {
        let (path, position) = self.documents.cursor(&params);
        let Some((place, subject)) = self.ask(&path, |view| view.subject_at(position)) else { return Ok(None) };
        self.files_to_rename(&subject, &path)?;
        Ok(Some(PrepareRenameResponse::Range(self.documents.range(&place))))
    }

    pub(super) fn rename(&mut self, params: RenameParams) -> Answer<Option<WorkspaceEdit>> {
        let (path, position) = self.documents.cursor(&params.text_document_position);
        let no_name = || String::from("there is no name here that can be renamed");
        self.editor.refresh();
        let (_, subject) = self.ask(&path, |view| view.subject_at(position)).ok_or_else(no_name)?;
        let files = self.files_to_rename(&subject, &path)?;
        let renaming =
            self.ask(&path, |view| Some(view.renaming(position, &params.new_name))).ok_or_else(no_name)??;
        let edits = self
            .editor
            .rename(&renaming, &files, &self.projects.of(&path).options, &mut || self.inbox.is_cancelled())?;
        Ok(Some(self.documents.workspace_edit(&edits)))
    }

    /// A text with a syntax error stays as it is.
    pub(super) fn formatting(&mut self, params: DocumentFormattingParams) -> Answer<Option<Vec<TextEdit>>> {
        let path = self.documents.path(&params.text_document.uri);
        let texts = self.documents.0.get(&path).map(|document| document.plain_text()).zip(self.editor.formatted(&path));
        Ok(texts.map(|(old, new)| {
            Vec::from_iter(difference(&path, &old, &new).map(|edit| self.documents.text_edit(&edit)))
        }))
    }

    pub(super) fn code_actions(&mut self, params: CodeActionParams) -> Answer<Option<Vec<CodeActionOrCommand>>> {
        let path = self.documents.path(&params.text_document.uri);
        let [start, end] =
            [params.range.start, params.range.end].map(|position| self.documents.position(&path, position));
        let mut actions: Vec<CodeAction> = Vec::new();
        if params.context.only.is_some_and(|kinds| !kinds.contains(&CodeActionKind::QUICKFIX)) {
            return Ok(None);
        }
        let is_near = |place: &Place| {
            Path::new(&place.path) == path && place.start.line <= end.line && start.line <= place.end.line
        };
        let mut fixes = Vec::new();
        for diagnostic in self.diagnostics(&path).iter().filter(|one| one.place().as_ref().is_some_and(is_near)) {
            let found = diagnostic.fixes().into_iter().chain(self.import_fixes(&path, diagnostic));
            fixes.extend(found.map(|fix| (fix, Some(vec![self.convert(diagnostic)]))));
        }
        fixes.extend(self.ask(&path, |view| view.signature_fix(start)).map(|fix| (fix, None)));
        for (Fix { title, edits }, diagnostics) in fixes {
            if actions.iter().all(|action| action.title != title) {
                let edit = Some(self.documents.workspace_edit(&edits));
                actions.push(CodeAction {
                    title,
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics,
                    edit,
                    ..Default::default()
                });
            }
        }
        Ok(Some(actions.into_iter().map(CodeActionOrCommand::CodeAction).collect()))
    }

    /// The compiler knows only of the modules that the program imports already.
    fn import_fixes(&mut self, path: &Path, diagnostic: &Diagnostic) -> Vec<Fix> {
        let place =
            diagnostic.place().filter(|_| matches!(diagnostic.code(), Some(Code::UnknownName | Code::UnknownType)));
        let Some(place) = place else { return Vec::new() };
        let modules = self.projects.of(path).modules(&self.editor.root_of(path)).into_iter();
        let modules = Vec::from_iter(modules.filter_map(|(name, file)| Some((name, self.editor.source(&file)?))));
        // An operator may start with a parenthesis or a backquote.
        let inside = Position { column: place.start.column + 1, ..place.start };
        self.ask(path, |view| Some(view.import_fixes(inside, &modules))).unwrap_or_default()
    }
}
