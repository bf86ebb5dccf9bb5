//! What the handler of a request about a buffer is given, and what it gives back.
//!
//! A handler never waits. If it needs the typesetter, it returns [`Reply::Ask`] or [`Reply::AfterRun`], and the server
//! keeps the request. When a run ends meanwhile, the handler is called again from the start, with the new snapshot.
//! The server itself answers a kept request that is cancelled, or whose place in its buffer is gone.

use std::sync::Arc;

use lsp_server::{ErrorCode, ResponseError};
use quoin_live::{Answer, Question, Snapshot};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{
    buffer::OpenBuffer,
    memory::Memory,
    places::Places,
    position::{Encoding, Position},
};

/// A request, with all that is known of the buffer that its `textDocument` names.
pub(super) struct RequestContext<'a> {
    pub method: &'a str,
    pub params: &'a Value,
    /// The client's, from `initialize`.
    pub capabilities: &'a Value,
    pub encoding: Encoding,
    pub buffer: &'a OpenBuffer,
    /// All that are open.
    pub buffers: &'a [OpenBuffer],
    /// The root file of the buffer's document, if it belongs to one.
    pub root: Option<&'a std::path::Path>,
    /// Of that document's last run. `None` before the first has ended, and after one that failed.
    pub snapshot: Option<&'a Arc<Snapshot>>,
    /// A newer snapshot is on its way. Even without that, a buffer in which a brace is open is ahead of the snapshot.
    pub is_running: bool,
    /// What that document has told before.
    pub memory: Option<&'a Memory>,
}

/// Is shown each answer about the snapshot, and returns `None` for one that it is not waiting for.
pub(super) type OnAnswer = Box<dyn FnMut(&Answer, &RequestContext) -> Option<Reply> + Send>;

pub(super) enum Reply {
    Now(Value),
    Error(ResponseError),
    /// Asks the document about the snapshot. With no snapshot this is [`Reply::AfterRun`].
    Ask(Question, OnAnswer),
    /// The handler is called again when the run has ended. With no run on its way, the result is null.
    AfterRun,
}

impl<'a> RequestContext<'a> {
    /// One of the parameters.
    pub fn param<T: DeserializeOwned>(&self, name: &str) -> Result<T, ResponseError> {
        param(self.params, name)
    }

    /// The buffer's offset for the parameter `position`.
    pub fn offset(&self) -> Result<usize, ResponseError> {
        self.buffer.offset(self.param::<Position>("position")?).map_err(invalid_params)
    }

    /// Leads from the buffers to the snapshot's sources, and back.
    pub fn places(&self) -> Option<Places<'a>> {
        Some(Places { sources: &self.snapshot?.sources, buffers: self.buffers, encoding: self.encoding })
    }
}

/// A field of an object of parameters.
pub(super) fn param<T: DeserializeOwned>(params: &Value, name: &str) -> Result<T, ResponseError> {
    T::deserialize(&params[name]).map_err(|fault: serde_json::Error| invalid_params(format!("`{name}`: {fault}")))
}

pub(super) fn invalid_params(message: impl Into<String>) -> ResponseError {
    error(ErrorCode::InvalidParams, message)
}

pub(super) fn error(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}
