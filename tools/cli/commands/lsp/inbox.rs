//! The messages of the client. A thread reads ahead, so that a cancellation overtakes the requests that wait.

use lsp_server::{ErrorCode, Message, RequestId};
use lsp_types::notification::{Cancel, Notification};
use serde_json::json;
use std::collections::{HashSet, VecDeque};
use std::io::{self, BufRead, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

const LONGEST_MESSAGE: usize = 1 << 30;

pub struct Inbox {
    receiver: Receiver<Message>,
    waiting: VecDeque<Message>,
    /// The requests whose cancellations are waiting.
    cancelled: HashSet<RequestId>,
    current: Option<RequestId>,
}

/// If the client has gone, the end of the input tells of that.
pub fn send(message: impl Into<Message>) {
    _ = message.into().write(&mut io::stdout().lock());
}

/// `lsp_server` has no reply without an id.
fn send_parse_error(cause: &str) {
    let error = json!({ "code": ErrorCode::ParseError as i32, "message": String::from_iter(cause.chars().take(200)) });
    let body = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    let mut output = io::stdout().lock();
    _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| output.flush());
}

/// Whether the header that comes next announces more than there is room for.
fn is_too_long(input: &[u8]) -> bool {
    let lines = input.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii).take_while(|line| !line.is_empty());
    let mut values = lines.filter_map(|line| str::from_utf8(line).ok()?.split_once(": "));
    values.any(|(name, value)| {
        name.eq_ignore_ascii_case("Content-Length") && value.parse().is_ok_and(|length: usize| length > LONGEST_MESSAGE)
    })
}

fn read_all(sender: &Sender<Message>) {
    let mut input = io::stdin().lock();
    loop {
        if input.fill_buf().is_ok_and(is_too_long) {
            return send_parse_error("a message may have at most 1 GiB");
        }
        match Message::read(&mut input) {
            Ok(Some(message)) => _ = sender.send(message),
            Err(cause) if cause.kind() == io::ErrorKind::InvalidData => send_parse_error(&cause.to_string()),
            Ok(None) | Err(_) => return,
        }
    }
}

impl Inbox {
    pub fn open() -> Inbox {
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || read_all(&sender));
        Inbox { receiver, waiting: VecDeque::new(), cancelled: HashSet::new(), current: None }
    }

    fn catch_up(&mut self) {
        while let Ok(message) = self.receiver.try_recv() {
            self.cancelled.extend(cancelled_by(&message));
            self.waiting.push_back(message);
        }
    }

    pub fn is_empty(&mut self) -> bool {
        self.catch_up();
        self.waiting.is_empty()
    }

    /// Waits for a message. There is none after the end of the input.
    pub fn next(&mut self) -> Option<Message> {
        let message = self.waiting.pop_front().or_else(|| self.receiver.recv().ok())?;
        if let Some(id) = cancelled_by(&message) {
            self.cancelled.remove(&id);
        }
        self.current = if let Message::Request(request) = &message { Some(request.id.clone()) } else { None };
        Some(message)
    }

    /// Whether the client has given up on the request that is being answered.
    pub fn is_cancelled(&mut self) -> bool {
        self.catch_up();
        self.current.as_ref().is_some_and(|id| self.cancelled.contains(id))
    }
}

fn cancelled_by(message: &Message) -> Option<RequestId> {
    match message {
        Message::Notification(cancel) if cancel.method == Cancel::METHOD => {
            serde_json::from_value(cancel.params["id"].clone()).ok()
        }
        _ => None,
    }
}
