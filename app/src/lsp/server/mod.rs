//! The server's state, and what each of the editor's messages does to it.

mod documents;
mod editing;
mod pending;
#[cfg(test)]
mod tests;
mod window;

use std::{
    collections::HashMap,
    ops::ControlFlow,
    panic::{self, AssertUnwindSafe},
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
    thread::{self, JoinHandle},
    time::Instant,
};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use editing::BufferState;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response, ResponseError};
use pending::PendingRequest;
use quoin_live::{Buffers, Settings};
use serde_json::{Value, json};
use window::{Cursor, CursorSign, SHOW_COMMAND};

use super::{
    buffer::OpenBuffer,
    client::{Client, MessageLevel},
    document::{Outlets, ServedDocument},
    finisher::Output,
    language,
    position::Encoding,
    request::{error, param},
};
use crate::editor_link::ToWindow;

const BUG: &str = "an internal error, which is a bug in Quoin";

/// What the command line has said.
pub struct Options {
    /// Is kept up to date with the first document that is opened.
    pub output: Option<PathBuf>,
    /// The settings for the document that has this root file.
    pub settings_for: Box<dyn Fn(&Path) -> Settings + Send>,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Uninitialized,
    Serving,
    ShutDown,
}

struct Server {
    /// For the threads that it starts.
    shared: Weak<Mutex<Server>>,
    stage: Stage,
    outlets: Outlets,
    /// The client's.
    capabilities: Value,
    shows_documents: bool,
    settings_for: Box<dyn Fn(&Path) -> Settings + Send>,
    buffers: Vec<OpenBuffer>,
    /// By URI, for each of `buffers`.
    states: HashMap<String, BufferState>,
    /// What the documents have been given. A buffer in which something is open is ahead of it.
    overlay: Buffers,
    documents: Vec<ServedDocument>,
    documents_opened: u64,
    pending: Vec<PendingRequest>,
    cursor: Option<Cursor>,
    /// The editor sends `quoin/cursor`, so its requests say nothing more about that.
    is_told_of_cursor: bool,
    /// The server's own requests that have no response yet.
    awaited: HashMap<RequestId, Sender<Response>>,
    requests_sent: i32,
    /// Has the timer look at the deadlines again.
    timer: Sender<()>,
}

/// The server, for any thread.
#[derive(Clone)]
pub(super) struct SharedServer(Arc<Mutex<Server>>);

impl SharedServer {
    pub fn start(client: Client, options: Options, window: Option<Sender<ToWindow>>) -> SharedServer {
        let (timer, reminders) = crossbeam_channel::bounded(1);
        let output: Option<Output> = options.output.map(Output::new);
        let outlets: Outlets =
            Outlets { client, published: Default::default(), output, encoding: Encoding::default(), window };
        let (capabilities, buffers, states, overlay, documents, documents_opened, pending) = Default::default();
        let server: SharedServer = SharedServer(Arc::new_cyclic(|shared: &Weak<Mutex<Server>>| {
            Mutex::new(Server {
                shared: shared.clone(),
                stage: Stage::Uninitialized,
                outlets,
                capabilities,
                shows_documents: false,
                settings_for: options.settings_for,
                buffers,
                states,
                overlay,
                documents,
                documents_opened,
                pending,
                cursor: None,
                is_told_of_cursor: false,
                awaited: HashMap::new(),
                requests_sent: 0,
                timer,
            })
        }));
        let timed: SharedServer = server.clone();
        thread::spawn(move || timed.keep_deadlines(&reminders));
        server
    }

    fn lock(&self) -> MutexGuard<'_, Server> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Breaks when the editor says `exit`.
    pub fn handle(&self, message: Message) -> ControlFlow<()> {
        let mut server: MutexGuard<Server> = self.lock();
        match message {
            Message::Notification(notification) if notification.method == "exit" => return ControlFlow::Break(()),
            Message::Notification(notification) => {
                if let Err(fault) = guarded(|| server.take_notification(&notification)) {
                    let text: String = format!("{} was not carried out: {}", notification.method, fault.message);
                    server.outlets.client.show(MessageLevel::Error, &text);
                }
            }
            Message::Request(request) => {
                let id: RequestId = request.id.clone();
                if let Some(result) = guarded(|| server.take_request(request)).transpose() {
                    server.outlets.client.respond(id, result);
                }
            }
            Message::Response(response) => _ = server.awaited.remove(&response.id).map(|it| it.send(response)),
        }
        ControlFlow::Continue(())
    }

    /// Closes the documents, and says whether the editor had asked for that.
    pub fn end(&self) -> bool {
        let mut server: MutexGuard<Server> = self.lock();
        let was_shut_down: bool = std::mem::replace(&mut server.stage, Stage::ShutDown) == Stage::ShutDown;
        let finishers: Vec<JoinHandle<()>> = server.documents.drain(..).map(ServedDocument::close).collect();
        drop(server);
        // Otherwise a draft of OUT, or a helper program, might be left behind.
        finishers.into_iter().for_each(|finisher: JoinHandle<()>| _ = finisher.join());
        was_shut_down
    }

    fn keep_deadlines(&self, reminders: &Receiver<()>) {
        loop {
            let next: Option<Instant> = {
                let mut server: MutexGuard<Server> = self.lock();
                [server.release_overdue_buffers(), server.drop_overdue_requests()].into_iter().flatten().min()
            };
            let woken: Result<(), RecvTimeoutError> = match next {
                Some(deadline) => reminders.recv_deadline(deadline),
                None => reminders.recv().map_err(RecvTimeoutError::from),
            };
            if woken == Err(RecvTimeoutError::Disconnected) {
                return;
            }
        }
    }
}

/// A bug of ours costs one message, and not the editor's whole session.
fn guarded<T>(work: impl FnOnce() -> Result<T, ResponseError>) -> Result<T, ResponseError> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(error(ErrorCode::InternalError, BUG)))
}

impl Server {
    /// `None` if the response is sent elsewhere.
    fn take_request(&mut self, request: Request) -> Result<Option<Value>, ResponseError> {
        match (self.stage, request.method.as_str()) {
            (Stage::Uninitialized, "initialize") => self.initialize(&request.params).map(Some),
            (Stage::Uninitialized, _) => Err(error(ErrorCode::ServerNotInitialized, "`initialize` must come first")),
            (Stage::ShutDown, _) => Err(error(ErrorCode::InvalidRequest, "the server has been shut down")),
            (_, "initialize") => Err(error(ErrorCode::InvalidRequest, "the server is already initialized")),
            (_, "shutdown") => {
                self.refuse_pending(|_| true, ErrorCode::RequestCanceled, "the server has been shut down");
                self.stage = Stage::ShutDown;
                Ok(Some(Value::Null))
            }
            (_, "workspace/executeCommand") => self.execute_command(&request.params).map(Some),
            // It is offered only because editors send it when the cursor comes to rest.
            (_, "textDocument/documentHighlight") => self.guess_cursor(&request).map(|()| Some(Value::Null)),
            (_, method) if method == "textDocument/codeAction" || language::METHODS.contains(&method) => {
                if matches!(method, "textDocument/codeAction" | "textDocument/hover") {
                    self.guess_cursor(&request)?;
                }
                self.begin_request(request).map(|()| None)
            }
            (_, method) => Err(error(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    fn guess_cursor(&mut self, request: &Request) -> Result<(), ResponseError> {
        if self.is_told_of_cursor { Ok(()) } else { self.take_cursor(&request.params, CursorSign::Moved) }
    }

    fn take_notification(&mut self, Notification { method, params }: &Notification) -> Result<(), ResponseError> {
        match method.as_str() {
            _ if self.stage != Stage::Serving => Ok(()),
            "textDocument/didOpen" => self.open_buffer(params),
            "textDocument/didChange" => self.change_buffer(params),
            "textDocument/didSave" => self.save_buffer(params),
            "textDocument/didClose" => self.close_buffer(params),
            "quoin/cursor" => {
                self.is_told_of_cursor = true;
                // Editors hold changes back, so the cursor may be on a line that has not come yet.
                _ = self.take_cursor(params, CursorSign::Moved);
                Ok(())
            }
            "$/cancelRequest" => param(params, "id").map(|id: RequestId| {
                let is_meant = |pending: &PendingRequest| pending.request.id == id;
                self.refuse_pending(is_meant, ErrorCode::RequestCanceled, "the request was cancelled");
            }),
            _ => Ok(()),
        }
    }

    fn initialize(&mut self, params: &Value) -> Result<Value, ResponseError> {
        if !params.is_object() {
            return Err(error(ErrorCode::InvalidParams, "the parameters must be an object"));
        }
        (self.stage, self.capabilities) = (Stage::Serving, params["capabilities"].clone());
        // Helix obeys this request, but does not say so.
        self.shows_documents =
            self.capabilities["window"]["showDocument"]["support"] == true || params["clientInfo"]["name"] == "helix";
        self.outlets.encoding = Encoding::agreed_with(&self.capabilities);
        let mut capabilities: Value = language::capabilities();
        capabilities["positionEncoding"] = self.outlets.encoding.name().into();
        capabilities["textDocumentSync"] = json!({ "openClose": true, "change": 2, "save": { "includeText": false } });
        capabilities["codeActionProvider"] = json!({ "codeActionKinds": ["quickfix"] });
        capabilities["documentHighlightProvider"] = self.outlets.window.is_some().into();
        capabilities["executeCommandProvider"] = json!({ "commands": [SHOW_COMMAND] });
        let about: Value = json!({ "name": "quoin", "version": env!("CARGO_PKG_VERSION") });
        Ok(json!({ "capabilities": capabilities, "serverInfo": about }))
    }
}
