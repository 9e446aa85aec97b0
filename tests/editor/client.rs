//! A client of `tadka lsp`, for the tests and for `benches/editor.rs`.

#![allow(dead_code, reason = "the tests and the benchmark each use a part")]

use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

/// A server that says nothing for so long is taken to hang.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    server: Child,
    input: ChildStdin,
    output: Receiver<Value>,
    folder: PathBuf,
    /// The last id of a request, or version of a text.
    counter: i64,
    /// The newest for each URI.
    pub published: BTreeMap<String, Value>,
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&length| length > 0)?;
    }
    let length = header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
    let mut body = vec![0; length];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

pub fn framed(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

/// The position after a text.
pub fn end_of(text: &str) -> Value {
    let line = text.rsplit('\n').next().unwrap();
    json!({ "line": text.matches('\n').count(), "character": line.encode_utf16().count() })
}

impl Client {
    /// Starts a server and says nothing to it.
    pub fn spawn(mut command: Command, folder: &Path) -> Client {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut pipe, (sender, output)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut pipe)).try_for_each(|message| sender.send(message))
        });
        let (input, folder) = (server.stdin.take().unwrap(), folder.canonicalize().unwrap());
        Client { server, input, output, folder, counter: 0, published: BTreeMap::new() }
    }

    pub fn start(command: Command, folder: &Path) -> Client {
        let mut client = Client::spawn(command, folder);
        let capabilities = json!({ "textDocument": {
            "hover": { "contentFormat": ["markdown"] },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        }});
        client.request("initialize", json!({ "capabilities": capabilities, "rootUri": client.uri("") })).unwrap();
        client.notify("initialized", json!({}));
        client
    }

    pub fn process_id(&self) -> u32 {
        self.server.id()
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        match name.contains(':') {
            true => name.into(),
            false => format!("file://{}", self.folder.join(name).display()).replace(' ', "%20").replace('é', "%C3%A9"),
        }
    }

    pub fn name(&self, uri: &str) -> String {
        uri.strip_prefix(&self.uri("")).unwrap_or(uri).into()
    }

    pub fn write(&mut self, text: &str) {
        self.input.write_all(text.as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.write(&framed(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string()));
    }

    pub fn receive(&mut self) -> Value {
        let message = self.output.recv_timeout(PATIENCE).expect("the server goes on talking");
        if message["method"] == "textDocument/publishDiagnostics" {
            self.published.insert(message["params"]["uri"].as_str().unwrap().into(), message["params"].clone());
        }
        message
    }

    /// The result or the error.
    pub fn reply_to(&mut self, id: &Value) -> Result<Value, Value> {
        loop {
            let mut message = self.receive();
            if message.get("id") == Some(id) && message.get("method").is_none() {
                return message.get_mut("result").map(Value::take).ok_or_else(|| message["error"].take());
            }
        }
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        self.counter += 1;
        self.write(&framed(
            &json!({ "jsonrpc": "2.0", "id": self.counter, "method": method, "params": params }).to_string(),
        ));
        self.reply_to(&json!(self.counter))
    }

    /// A request about a text. It has the parameters that any of them needs.
    pub fn ask(&mut self, method: &str, name: &str, position: &Value) -> Result<Value, Value> {
        let has_context = !matches!(method, "completion" | "signatureHelp");
        let params = json!({
            "textDocument": { "uri": self.uri(name) },
            "position": position,
            "range": { "start": position, "end": position },
            "context": has_context.then(|| json!({ "includeDeclaration": true, "diagnostics": [] })),
            "options": { "tabSize": 2, "insertSpaces": true },
        });
        self.request(&format!("textDocument/{method}"), params)
    }

    pub fn rename(&mut self, name: &str, position: &Value, new: &str) -> Result<Value, Value> {
        self.request(
            "textDocument/rename",
            json!({ "textDocument": { "uri": self.uri(name) }, "position": position, "newName": new }),
        )
    }

    /// Gives the diagnostics of the text, as the next two do.
    pub fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.counter += 1;
        let document = json!({ "uri": self.uri(name), "languageId": "curry", "version": self.counter, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.checked(name)
    }

    pub fn change(&mut self, name: &str, changes: Value) -> Vec<Value> {
        self.counter += 1;
        let document = json!({ "uri": self.uri(name), "version": self.counter });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
        self.checked(name)
    }

    pub fn set_text(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.change(name, json!([{ "text": text }]))
    }

    pub fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    fn checked(&mut self, name: &str) -> Vec<Value> {
        while self.published.get(&self.uri(name)).is_none_or(|params| params["version"] != self.counter) {
            self.receive();
        }
        self.published[&self.uri(name)]["diagnostics"].as_array().unwrap().clone()
    }

    /// Says `exit`, and gives the exit code.
    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
