//! Gets the index of a request's document.

use std::sync::Arc;

use lsp_server::ResponseError;
use quoin_live::{Answer, Question, Snapshot, language::DocumentIndex};

use crate::lsp::{
    memory::Memory,
    request::{Reply, RequestContext},
};

/// The newest that there is, however old.
pub(super) fn last_index(request: &RequestContext) -> Arc<DocumentIndex> {
    let known: Option<Arc<DocumentIndex>> = request.memory.and_then(|it| Some(it.index.borrow().as_ref()?.1.clone()));
    known.unwrap_or_else(|| Arc::new(DocumentIndex::before_run(request.root.unwrap_or(&request.buffer.path))))
}

/// Goes on once the index of the newest text is there. With no run to wait for, it goes on with what there is.
pub(super) fn with_index(
    request: &RequestContext,
    then: impl Fn(&RequestContext, &DocumentIndex) -> Result<Reply, ResponseError> + Send + 'static,
) -> Result<Reply, ResponseError> {
    if request.is_running {
        return Ok(Reply::AfterRun);
    }
    let is_known = |(memory, snapshot): (&Memory, &Arc<Snapshot>)| {
        memory.index.borrow().as_ref().is_some_and(|(of, _)| of.as_ptr() == Arc::as_ptr(snapshot))
    };
    if request.memory.zip(request.snapshot).is_none_or(is_known) {
        return then(request, &last_index(request));
    }
    let on_answer = move |answer: &Answer, request: &RequestContext| {
        let Answer::Index(index) = answer else { return None };
        if let (Some(index), Some(memory), Some(snapshot)) = (index, request.memory, request.snapshot) {
            memory.index.replace(Some((Arc::downgrade(snapshot), index.clone())));
        }
        Some(then(request, &last_index(request)).unwrap_or_else(Reply::Error))
    };
    Ok(Reply::Ask(Question::Index, Box::new(on_answer)))
}
