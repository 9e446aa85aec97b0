//! `lsp`. One thread answers the messages in their order, and checks the open files whenever none is waiting.

mod capabilities;
mod documents;
mod editing;
mod inbox;
mod markdown;
mod navigation;
mod projects;
mod publishing;
mod symbols;
mod uri;

use crate::compiler::{WarningFlags, with_curry_path};
use crate::messages::{Failure, Status};
use capabilities::Client;
use clap::Args;
use documents::Documents;
use inbox::{Inbox, send};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request;
use projects::Projects;
use publishing::Published;
use serde_json::Value;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use tadka_aot::{Editor, Options};

#[derive(Args)]
pub struct Lsp {
    /// Look for imports here, after the program's own folder and before CURRYPATH
    #[arg(short = 'I', value_name = "DIR")]
    import_folders: Vec<PathBuf>,
    #[command(flatten)]
    warnings: WarningFlags,
    /// Some clients always pass this
    #[arg(long, hide = true)]
    stdio: bool,
}

/// Why a request gets no result.
struct Refusal(ErrorCode, String);

impl From<String> for Refusal {
    fn from(reason: String) -> Refusal {
        Refusal(ErrorCode::RequestFailed, reason)
    }
}

type Answer<T> = Result<T, Refusal>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

struct Server {
    phase: Phase,
    client: Client,
    inbox: Inbox,
    editor: Editor,
    documents: Documents,
    projects: Projects,
    published: Published,
    /// Whether something has changed since the editor was last refreshed.
    is_stale: bool,
    /// Whether something has changed since the diagnostics were last published.
    owes_diagnostics: bool,
}

pub fn lsp(command: Lsp) -> Result<Status, Failure> {
    let import_folders = with_curry_path(command.import_folders).into_iter();
    let import_folders = import_folders.map(|folder| folder.canonicalize().unwrap_or(folder)).collect();
    let options = Options { import_folders, warnings: command.warnings.switches, ..Options::default() };
    let serve = |editor| {
        let mut server = Server {
            phase: Phase::Starting,
            client: Client::default(),
            inbox: Inbox::open(),
            editor,
            documents: Documents::default(),
            projects: Projects::new(options),
            published: Published::default(),
            is_stale: false,
            owes_diagnostics: false,
        };
        server.serve();
        if server.phase == Phase::ShutDown { Status::Success } else { Status::Error }
    };
    Ok(tadka_aot::with_editor(serve)?)
}

impl Server {
    /// Returns at `exit`, or at the end of the input.
    fn serve(&mut self) {
        loop {
            if self.inbox.is_empty() {
                self.guarded(Server::publish);
            }
            match self.inbox.next() {
                Some(Message::Request(request)) => self.reply(request),
                Some(Message::Notification(message)) if message.method == notification::Exit::METHOD => return,
                Some(Message::Notification(message)) if self.phase == Phase::Running => {
                    _ = self.guarded(|server| server.notice(message))
                }
                Some(_) => {}
                None => return,
            }
        }
    }

    /// A fault of the compiler costs one answer, and not the user's session.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Server) -> T) -> Option<T> {
        catch_unwind(AssertUnwindSafe(|| work(self))).inspect_err(|_| self.editor.reset()).ok()
    }

    fn has_changed(&mut self) {
        (self.is_stale, self.owes_diagnostics) = (true, true);
    }

    fn refresh(&mut self) {
        if std::mem::take(&mut self.is_stale) {
            self.editor.refresh();
        }
    }

    fn reply(&mut self, request: Request) {
        let id = request.id.clone();

        let fault = || Err(Refusal(ErrorCode::InternalError, "this request met a fault of Tadka".into()));
        let answer = if self.inbox.is_cancelled() {
            Ok(Value::Null)
        } else {
            self.guarded(|server| server.answer(request)).unwrap_or_else(fault)
        };
        send(match answer {
            _ if self.inbox.is_cancelled() => refused(id, Refusal(ErrorCode::RequestCanceled, "cancelled".into())),
            Ok(result) => Response::new_ok(id, result),
            Err(refusal) => refused(id, refusal),
        });
    }

    fn answer(&mut self, Request { method, params, .. }: Request) -> Answer<Value> {
        use request::*;
        self.refresh();
        match (self.phase, method.as_str()) {
            (Phase::Starting, Initialize::METHOD) => self.on::<Initialize>(params, Server::initialize),
            (Phase::Starting, _) => {
                Err(Refusal(ErrorCode::ServerNotInitialized, "`initialize` must come first".into()))
            }
            (Phase::ShutDown, _) => Err(Refusal(ErrorCode::InvalidRequest, "the server has been shut down".into())),
            (_, Initialize::METHOD) => {
                Err(Refusal(ErrorCode::InvalidRequest, "the server has been initialized".into()))
            }
            (_, Shutdown::METHOD) => {
                self.guarded(Server::publish);
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, HoverRequest::METHOD) => self.on::<HoverRequest>(params, Server::hover),
            (_, GotoDefinition::METHOD) => self.on::<GotoDefinition>(params, Server::definition),
            (_, References::METHOD) => self.on::<References>(params, Server::references),
            (_, DocumentHighlightRequest::METHOD) => self.on::<DocumentHighlightRequest>(params, Server::highlights),
            (_, SignatureHelpRequest::METHOD) => self.on::<SignatureHelpRequest>(params, Server::signature_help),
            (_, DocumentSymbolRequest::METHOD) => self.on::<DocumentSymbolRequest>(params, Server::document_symbols),
            (_, WorkspaceSymbolRequest::METHOD) => self.on::<WorkspaceSymbolRequest>(params, Server::workspace_symbols),
            (_, Completion::METHOD) => self.on::<Completion>(params, Server::completion),
            (_, ResolveCompletionItem::METHOD) => self.on::<ResolveCompletionItem>(params, Server::resolve_completion),
            (_, PrepareRenameRequest::METHOD) => self.on::<PrepareRenameRequest>(params, Server::prepare_rename),
            (_, Rename::METHOD) => self.on::<Rename>(params, Server::rename),
            (_, Formatting::METHOD) => self.on::<Formatting>(params, Server::formatting),
            (_, CodeActionRequest::METHOD) => self.on::<CodeActionRequest>(params, Server::code_actions),
            _ => Err(Refusal(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    fn on<R: request::Request>(
        &mut self,
        params: Value,
        handler: fn(&mut Server, R::Params) -> Answer<R::Result>,
    ) -> Answer<Value> {
        let params =
            serde_json::from_value(params).map_err(|cause| Refusal(ErrorCode::InvalidParams, cause.to_string()))?;
        serde_json::to_value(handler(self, params)?)
            .map_err(|cause| Refusal(ErrorCode::InternalError, cause.to_string()))
    }

    fn notice(&mut self, Notification { method, params }: Notification) {
        use notification::*;
        match method.as_str() {
            Initialized::METHOD => self.watch_files(),
            DidOpenTextDocument::METHOD => self.upon::<DidOpenTextDocument>(params, Server::open),
            DidChangeTextDocument::METHOD => self.upon::<DidChangeTextDocument>(params, Server::change),
            DidCloseTextDocument::METHOD => self.upon::<DidCloseTextDocument>(params, Server::close),
            DidChangeWorkspaceFolders::METHOD => self.upon::<DidChangeWorkspaceFolders>(params, Server::change_folders),
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => self.has_changed(),
            _ => {}
        }
    }

    fn upon<N: notification::Notification>(&mut self, params: Value, handler: fn(&mut Server, N::Params)) {
        match serde_json::from_value(params) {
            Ok(params) => handler(self, params),
            Err(cause) => crate::messages::say(&format!("a `{}` cannot be read: {cause}", N::METHOD)),
        }
    }
}

fn refused(id: RequestId, Refusal(code, message): Refusal) -> Response {
    Response::new_err(id, code as i32, message)
}
