//! What the client and the server tell each other at the start.

use super::inbox::send;
use super::{Answer, Phase, Server, uri};
use lsp_server::Request;
use lsp_types::notification::{DidChangeWatchedFiles, Notification};
use lsp_types::request::{RegisterCapability, Request as _};
use lsp_types::{
    CodeActionProviderCapability, CompletionOptions, DidChangeWorkspaceFoldersParams, HoverProviderCapability,
    InitializeParams, InitializeResult, OneOf, RenameOptions, ServerCapabilities, ServerInfo, SignatureHelpOptions,
    TextDocumentSyncKind, TextDocumentSyncOptions, WorkspaceFoldersServerCapabilities, WorkspaceServerCapabilities,
};
use serde_json::{Value, json};

/// What the client can do.
#[derive(Default)]
pub struct Client {
    pub markdown_in_hover: bool,
    pub markdown_in_completions: bool,
    pub markdown_in_signatures: bool,
    pub offsets_in_signatures: bool,
    pub nested_symbols: bool,
    watches_files: bool,
}

impl Client {
    fn new(capabilities: &Value) -> Client {
        let has = |path: &str| capabilities.pointer(path) == Some(&Value::Bool(true));
        let has_markdown = |path: &str| {
            capabilities
                .pointer(path)
                .and_then(Value::as_array)
                .is_some_and(|formats| formats.contains(&json!("markdown")))
        };
        Client {
            markdown_in_hover: has_markdown("/textDocument/hover/contentFormat"),
            markdown_in_completions: has_markdown("/textDocument/completion/completionItem/documentationFormat"),
            markdown_in_signatures: has_markdown(
                "/textDocument/signatureHelp/signatureInformation/documentationFormat",
            ),
            offsets_in_signatures: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
        }
    }
}

fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(lsp_types::TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(HoverProviderCapability::Simple(true)),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(CodeActionProviderCapability::Simple(true)),
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        completion_provider: Some(CompletionOptions {
            resolve_provider: Some(true),
            trigger_characters: Some(vec![".".into()]),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: Some(vec![" ".into()]),
            ..Default::default()
        }),
        workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
        ..Default::default()
    }
}

impl Server {
    pub(super) fn initialize(&mut self, params: InitializeParams) -> Answer<InitializeResult> {
        #[expect(deprecated, reason = "a client with no workspace folders sends only this")]
        let root = params.root_uri;
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri).chain(root);
        self.projects.workspace = folders.filter_map(|folder| uri::to_path(&folder)?.canonicalize().ok()).collect();
        (self.client, self.phase) = (Client::new(&json!(params.capabilities)), Phase::Running);
        let info = ServerInfo { name: "tadka".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult { capabilities: capabilities(), server_info: Some(info) })
    }

    pub(super) fn change_folders(
        &mut self,
        DidChangeWorkspaceFoldersParams { event }: DidChangeWorkspaceFoldersParams,
    ) {
        let path = |folder: &lsp_types::WorkspaceFolder| uri::to_path(&folder.uri)?.canonicalize().ok();
        for removed in event.removed.iter().filter_map(path) {
            self.projects.workspace.remove(&removed);
        }
        self.projects.workspace.extend(event.added.iter().filter_map(path));
    }

    /// Without this, a change on disk shows at the next edit.
    pub(super) fn watch_files(&self) {
        if self.client.watches_files {
            let watchers =
                ["**/*.curry", "**/*.lcurry", "**/package.json"].map(|pattern| json!({ "globPattern": pattern }));
            let (method, options) = (DidChangeWatchedFiles::METHOD, json!({ "watchers": watchers }));
            let registration = json!({ "id": "files", "method": method, "registerOptions": options });
            send(Request::new(0.into(), RegisterCapability::METHOD.into(), json!({ "registrations": [registration] })));
        }
    }
}
