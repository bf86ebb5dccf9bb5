//! Requests about a buffer, and those among them that wait for the typesetter. Each gets exactly one response.

use std::{
    mem,
    sync::{Arc, Weak},
    time::{Duration, Instant},
};

use lsp_server::{ErrorCode, Request, ResponseError};
use quoin_live::{Answer, Snapshot};
use serde_json::Value;

use super::{Server, guarded};
use crate::lsp::{
    buffer::OpenBuffer,
    cures,
    document::ServedDocument,
    language,
    request::{OnAnswer, Reply, RequestContext, error},
};

/// A document keeps eight questions, and the window may have asked some.
const MOST_QUESTIONS: usize = 6;
/// A run may never end, or be stopped in the window.
const LONGEST_WAIT: Duration = Duration::from_secs(120);

pub(super) struct PendingRequest {
    pub request: Request,
    /// Of its buffer.
    pub uri: String,
    deadline: Instant,
    /// With the snapshot that was asked about. `None` while it waits for a run to end.
    question: Option<(Weak<Snapshot>, OnAnswer)>,
}

impl Server {
    pub(super) fn begin_request(&mut self, request: Request) -> Result<(), ResponseError> {
        match self.buffer_named(&request.params)? {
            None => self.outlets.client.respond(request.id, Ok(Value::Null)),
            Some(index) => {
                let (uri, deadline): (String, Instant) =
                    (self.buffers[index].uri.clone(), Instant::now() + LONGEST_WAIT);
                self.attempt(PendingRequest { request, uri, deadline, question: None });
            }
        }
        Ok(())
    }

    fn context<'a>(&'a self, request: &'a Request, uri: &str) -> Option<RequestContext<'a>> {
        let served: Option<&ServedDocument> = self.document_of(uri);
        Some(RequestContext {
            method: &request.method,
            params: &request.params,
            capabilities: &self.capabilities,
            encoding: self.outlets.encoding,
            buffer: self.buffers.iter().find(|buffer: &&OpenBuffer| buffer.uri == uri)?,
            buffers: &self.buffers,
            root: served.map(ServedDocument::root),
            snapshot: served.and_then(|served: &ServedDocument| served.snapshot.as_ref()),
            is_running: served.is_some_and(|served: &ServedDocument| served.is_running(&self.overlay)),
        })
    }

    fn attempt(&mut self, pending: PendingRequest) {
        let reply: Result<Reply, ResponseError> = guarded(|| match self.context(&pending.request, &pending.uri) {
            Some(request) if request.method == "textDocument/codeAction" => cures::respond(&request),
            Some(request) => language::respond(&request),
            None => Ok(Reply::Now(Value::Null)),
        });
        self.carry_out(pending, reply);
    }

    fn carry_out(&mut self, mut pending: PendingRequest, reply: Result<Reply, ResponseError>) {
        let served: Option<&ServedDocument> = self.document_of(&pending.uri);
        let is_running: bool = served.is_some_and(|served: &ServedDocument| served.is_running(&self.overlay));
        let respond =
            |result: Result<Value, ResponseError>| self.outlets.client.respond(pending.request.id.clone(), result);
        pending.question = match (reply, served.and_then(|it: &ServedDocument| Some((it, it.snapshot.as_ref()?)))) {
            (Err(fault), _) => return respond(Err(fault)),
            (Ok(Reply::Now(result)), _) => return respond(Ok(result)),
            (Ok(Reply::Ask(question, on_answer)), Some((served, snapshot))) => {
                served.document.ask(snapshot, question);
                Some((Arc::downgrade(snapshot), on_answer))
            }
            (Ok(_), _) if is_running => None,
            (Ok(_), _) => return respond(Ok(Value::Null)),
        };
        self.pending.push(pending);
        _ = self.timer.try_send(());
        let mut asking = self.pending.iter().rev().filter(|it: &&PendingRequest| it.question.is_some());
        if let Some(oldest) = asking.nth(MOST_QUESTIONS).map(|it: &PendingRequest| it.request.id.clone()) {
            let is_oldest = |pending: &PendingRequest| pending.request.id == oldest;
            self.refuse_pending(is_oldest, ErrorCode::ContentModified, "newer requests have taken its place");
        }
    }

    /// Starts again on those of a document that has a new outcome, unless their question still stands.
    pub(super) fn retry_requests(&mut self, id: u64) {
        for pending in mem::take(&mut self.pending) {
            let served: Option<&ServedDocument> = self.document_of(&pending.uri);
            let latest: Option<*const Snapshot> = served.and_then(|it| it.snapshot.as_ref()).map(Arc::as_ptr);
            let still_stands: bool = pending.question.as_ref().is_some_and(|(about, _)| Some(about.as_ptr()) == latest);
            if still_stands || served.is_some_and(|served: &ServedDocument| served.id != id) {
                self.pending.push(pending);
            } else {
                self.attempt(pending);
            }
        }
    }

    pub(super) fn show_answer(&mut self, snapshot: &Weak<Snapshot>, answer: &Answer) {
        for mut pending in mem::take(&mut self.pending) {
            let on_answer = pending.question.as_mut().filter(|(about, _)| about.ptr_eq(snapshot));
            let context: Option<RequestContext> = self.context(&pending.request, &pending.uri);
            let reply = guarded(|| Ok(on_answer.zip(context).and_then(|((_, take), it)| take(answer, &it))));
            match reply.transpose() {
                Some(reply) => self.carry_out(pending, reply),
                None => self.pending.push(pending),
            }
        }
    }

    pub(super) fn refuse_pending(&mut self, is_meant: impl Fn(&PendingRequest) -> bool, code: ErrorCode, reason: &str) {
        for pending in self.pending.extract_if(.., |pending: &mut PendingRequest| is_meant(pending)) {
            self.outlets.client.respond(pending.request.id, Err(error(code, reason)));
        }
    }

    /// Returns when the next is due.
    pub(super) fn drop_overdue_requests(&mut self) -> Option<Instant> {
        let is_overdue = |pending: &PendingRequest| pending.deadline <= Instant::now();
        self.refuse_pending(is_overdue, ErrorCode::RequestFailed, "the document is still being typeset");
        self.pending.iter().map(|pending: &PendingRequest| pending.deadline).min()
    }
}
