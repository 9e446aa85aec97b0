//! Requests about the name at the cursor.

use super::markdown::markup;
use super::{Answer, Server};
use crate::{installation, replace};
use lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentHighlightParams, Documentation, GotoDefinitionParams,
    GotoDefinitionResponse, Hover, HoverContents, HoverParams, Location, ParameterInformation, ParameterLabel,
    ReferenceParams, SignatureHelp, SignatureHelpParams, SignatureInformation,
};
use std::fs;
use std::path::{Path, PathBuf};
use tadka_aot::analysis::{Kind, Subject};
use tadka_aot::{Editor, Place};

/// Writes a module of the built-in library to a file, for the client to open.
fn library_file(relative: &str) -> Result<PathBuf, String> {
    let home = installation::home().map_err(|failure| failure.text)?;
    let path = home.join(concat!("library-", env!("CARGO_PKG_VERSION"))).join(relative);
    let copy = tadka_aot::library_copies().find(|&(name, _)| name == relative);
    let (_, text) = copy.ok_or_else(|| format!("the library has no `{relative}`"))?;
    if fs::read(&path).ok().as_deref() != Some(text.as_bytes()) {
        let written =
            path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| replace::file(&path, text.as_bytes()));
        written.map_err(|cause| format!("cannot write `{}`: {cause}", path.display()))?;
    }
    Ok(Editor::identity(&path))
}

impl Server {
    pub(super) fn hover(&mut self, params: HoverParams) -> Answer<Option<Hover>> {
        let (path, position) = self.documents.cursor(&params.text_document_position_params);
        Ok(self.ask(&path, |view| view.hover(position)).map(|(place, description)| Hover {
            contents: HoverContents::Markup(markup(
                &description.code,
                &description.text,
                self.client.markdown_in_hover,
            )),
            range: Some(self.documents.range(&place)),
        }))
    }

    pub(super) fn definition(&mut self, params: GotoDefinitionParams) -> Answer<Option<GotoDefinitionResponse>> {
        let (path, position) = self.documents.cursor(&params.text_document_position_params);
        let Some((_, subject)) = self.ask(&path, |view| view.subject_at(position)) else { return Ok(None) };
        Ok(self.location_of(&subject)?.map(GotoDefinitionResponse::Scalar))
    }

    fn location_of(&self, Subject { definition, is_library, .. }: &Subject) -> Answer<Option<Location>> {
        let path =
            if *is_library { library_file(&definition.path)?.display().to_string() } else { definition.path.clone() };
        Ok(self.documents.location(&Place { path, ..*definition }))
    }

    /// The files in which a subject that one file mentions can be mentioned.
    pub(super) fn files_for(&mut self, subject: &Subject, path: &Path) -> Vec<PathBuf> {
        if subject.kind == Kind::Variable {
            return vec![path.into()];
        }
        self.editor.refresh();
        self.files_around(path)
    }

    pub(super) fn references(&mut self, params: ReferenceParams) -> Answer<Option<Vec<Location>>> {
        let (path, position) = self.documents.cursor(&params.text_document_position);
        let Some((_, subject)) = self.ask(&path, |view| view.subject_at(position)) else { return Ok(None) };
        let mut files = self.files_for(&subject, &path);
        files.extend([path].into_iter().chain((!subject.is_library).then(|| subject.definition.path.clone().into())));
        files.sort();
        files.dedup();
        let mut mentions = Vec::new();
        for file in files {
            if !self.inbox.is_cancelled() && self.editor.may_mention(&file, &subject.name) {
                mentions.extend(self.ask(&file, |view| Some(view.mentions_of(&subject))).unwrap_or_default());
            }
        }
        mentions.retain(|mention| params.context.include_declaration || !mention.is_declaration);
        Ok(Some(mentions.iter().filter_map(|mention| self.documents.location(&mention.place)).collect()))
    }

    pub(super) fn highlights(&mut self, params: DocumentHighlightParams) -> Answer<Option<Vec<DocumentHighlight>>> {
        let (path, position) = self.documents.cursor(&params.text_document_position_params);
        let mentions = self.ask(&path, |view| view.subject_at(position).map(|(_, subject)| view.mentions_of(&subject)));
        let highlight = |mention: tadka_aot::analysis::Mention| DocumentHighlight {
            range: self.documents.range(&mention.place),
            kind: Some(if mention.is_declaration { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
        };
        Ok(mentions.map(|mentions| mentions.into_iter().map(highlight).collect()))
    }

    pub(super) fn signature_help(&mut self, params: SignatureHelpParams) -> Answer<Option<SignatureHelp>> {
        let (path, position) = self.documents.cursor(&params.text_document_position_params);
        let Some(call) = self.ask(&path, |view| view.call_at(position)) else { return Ok(None) };
        let parameter = |bytes: &std::ops::Range<usize>| {
            let label = match self.client.offsets_in_signatures {
                true => ParameterLabel::LabelOffsets(
                    [bytes.start, bytes.end].map(|end| call.signature[..end].encode_utf16().count() as u32),
                ),
                false => ParameterLabel::Simple(call.signature[bytes.clone()].into()),
            };
            ParameterInformation { label, documentation: None }
        };
        let comment = markup("", &call.comment, self.client.markdown_in_signatures);
        let signature = SignatureInformation {
            parameters: Some(call.parameters.iter().map(parameter).collect()),
            documentation: (!call.comment.is_empty()).then_some(Documentation::MarkupContent(comment)),
            label: call.signature,
            active_parameter: None,
        };
        Ok(Some(SignatureHelp {
            signatures: vec![signature],
            active_signature: Some(0),
            active_parameter: Some(call.argument as u32),
        }))
    }
}
