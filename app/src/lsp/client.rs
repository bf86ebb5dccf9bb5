//! The way to the editor. Any thread writes whole messages straight to it.

use std::{
    io::Write,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use lsp_server::{Message, Notification, RequestId, Response};
use quoin_live::{Buffer, Buffers};
use serde_json::{Value, json};

use super::framing::Malformed;

/// The protocol's `MessageType`.
#[derive(Clone, Copy)]
pub(super) enum MessageLevel {
    Error = 1,
    Warning = 2,
    Info = 3,
}

/// Writing to an editor that has gone is no error: the server ends with its input.
#[derive(Clone)]
pub(super) struct Client(Arc<Mutex<dyn Write + Send>>);

impl Client {
    pub fn new(output: impl Write + Send + 'static) -> Client {
        Client(Arc::new(Mutex::new(output)))
    }

    pub fn send(&self, message: impl Into<Message>) {
        let mut bytes: Vec<u8> = Vec::new();
        if message.into().write(&mut bytes).is_ok() {
            self.write(&bytes);
        }
    }

    pub fn notify(&self, method: &str, params: Value) {
        self.send(Notification { method: method.into(), params });
    }

    pub fn respond(&self, id: RequestId, response_result: Result<Value, lsp_server::ResponseError>) {
        self.send(Response { id, response_result });
    }

    /// For the user to see.
    pub fn show(&self, level: MessageLevel, text: &str) {
        self.notify("window/showMessage", json!({ "type": level as u8, "message": format!("Quoin: {text}") }));
    }

    /// Sends one of `quoin watch`'s events, with the document that it is about and the buffers that its run had.
    pub fn event(&self, mut event: Value, root_uri: &str, buffers: &Buffers) {
        event["root"] = root_uri.into();
        event["versions"] =
            Value::Object(buffers.iter().map(|it: &Buffer| (it.name.to_string(), it.version.into())).collect());
        self.notify("quoin/event", event);
    }

    /// A [`Response`] cannot have the null id that this may need.
    pub fn reject(&self, Malformed { id, code, reason }: Malformed) {
        let error: Value = json!({ "code": code as i32, "message": reason });
        let body: String = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    fn write(&self, bytes: &[u8]) {
        let mut output: MutexGuard<dyn Write + Send> = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        _ = output.write_all(bytes).and_then(|()| output.flush());
    }
}
