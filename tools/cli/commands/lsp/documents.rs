//! The texts that are open in the client, and the client's way to name a place in one.

use super::{Server, uri};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, Location, Position, Range,
    TextDocumentPositionParams, TextEdit, Uri, WorkspaceEdit,
};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use tadka_aot::{Edit, Editor, Place};

const BYTE_ORDER_MARK: char = '\u{feff}';

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    /// As the client has it.
    text: String,
}

impl Document {
    /// With no byte-order mark, and with `\n` for each line break.
    pub fn plain_text(&self) -> String {
        self.text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&self.text).replace("\r\n", "\n").replace('\r', "\n")
    }

    /// A position past the end of its line or of the text stands for that end.
    fn offset(&self, position: Position) -> usize {
        let mut rest = self.text.as_str();
        for _ in 0..position.line {
            let Some(end) = rest.find(['\r', '\n']) else { return self.text.len() };
            rest = rest[end..].strip_prefix("\r\n").unwrap_or(&rest[end + 1..]);
        }
        let mut units = 0;
        let is_past = |character: char| {
            units += character.len_utf16();
            units > position.character as usize || matches!(character, '\r' | '\n')
        };
        self.text.len() - rest.len() + rest.find(is_past).unwrap_or(rest.len())
    }
}

/// By their identities.
#[derive(Default)]
pub struct Documents(pub BTreeMap<PathBuf, Document>);

impl Documents {
    /// A text that has no file gets a folder of its own, which does not exist.
    pub fn path(&self, uri: &Uri) -> PathBuf {
        let open = self.0.iter().find(|(_, document)| document.uri == *uri).map(|(path, _)| path.clone());
        open.or_else(|| uri::to_path(uri).map(|path| Editor::identity(&path))).unwrap_or_else(|| {
            let folder = format!(
                "unsaved {}",
                percent_encoding::utf8_percent_encode(uri.as_str(), percent_encoding::NON_ALPHANUMERIC)
            );
            Path::new(&folder).join(if uri.as_str().ends_with(".lcurry") { "Main.lcurry" } else { "Main.curry" })
        })
    }

    pub fn uri(&self, path: &Path) -> Option<Uri> {
        self.0.get(path).map(|document| document.uri.clone()).or_else(|| uri::from_path(path))
    }

    /// How many units of a line the compiler does not count.
    fn hidden_units(&self, path: &Path, line: u32) -> u32 {
        u32::from(line == 0 && self.0.get(path).is_some_and(|document| document.text.starts_with(BYTE_ORDER_MARK)))
    }

    pub fn position(&self, path: &Path, Position { line, character }: Position) -> tadka_aot::Position {
        tadka_aot::Position { line, column: character.saturating_sub(self.hidden_units(path, line)) }
    }

    pub fn cursor(&self, params: &TextDocumentPositionParams) -> (PathBuf, tadka_aot::Position) {
        let path = self.path(&params.text_document.uri);
        let position = self.position(&path, params.position);
        (path, position)
    }

    pub fn range(&self, place: &Place) -> Range {
        let position = |at: tadka_aot::Position| {
            Position::new(at.line, at.column + self.hidden_units(Path::new(&place.path), at.line))
        };
        Range::new(position(place.start), position(place.end))
    }

    pub fn location(&self, place: &Place) -> Option<Location> {
        Some(Location::new(self.uri(Path::new(&place.path))?, self.range(place)))
    }

    /// New lines end as those of the document do.
    pub fn text_edit(&self, edit: &Edit) -> TextEdit {
        let has_returns =
            self.0.get(Path::new(&edit.place.path)).is_some_and(|document| document.text.contains("\r\n"));
        TextEdit::new(
            self.range(&edit.place),
            if has_returns { edit.text.replace('\n', "\r\n") } else { edit.text.clone() },
        )
    }

    /// The edits to one file must follow each other.
    pub fn workspace_edit(&self, edits: &[Edit]) -> WorkspaceEdit {
        let of_file = |edits: &[Edit]| {
            Some((self.uri(Path::new(&edits[0].place.path))?, edits.iter().map(|edit| self.text_edit(edit)).collect()))
        };
        WorkspaceEdit::new(edits.chunk_by(|one, next| one.place.path == next.place.path).filter_map(of_file).collect())
    }
}

impl Server {
    pub(super) fn open(&mut self, DidOpenTextDocumentParams { text_document: item }: DidOpenTextDocumentParams) {
        let path = self.documents.path(&item.uri);
        self.documents.0.insert(path.clone(), Document { uri: item.uri, version: item.version, text: item.text });
        self.take_in(&path);
    }

    pub(super) fn change(&mut self, params: DidChangeTextDocumentParams) {
        let path = self.documents.path(&params.text_document.uri);
        let Some(document) = self.documents.0.get_mut(&path) else { return };
        document.version = params.text_document.version;
        for change in params.content_changes {
            let (start, end) = change
                .range
                .map_or((0, document.text.len()), |range| (document.offset(range.start), document.offset(range.end)));
            document.text.replace_range(start..end.max(start), &change.text);
        }
        self.take_in(&path);
    }

    pub(super) fn close(&mut self, params: DidCloseTextDocumentParams) {
        let path = self.documents.path(&params.text_document.uri);
        self.documents.0.remove(&path);
        self.take_in(&path);
    }

    fn take_in(&mut self, path: &Path) {
        self.editor.set_text(path, self.documents.0.get(path).map(Document::plain_text));
        self.published.edited.insert(path.into());
        self.has_changed();
    }
}
