//! What only the engine knows of a text: definitions, hovers, completions, the outline, references and renaming.

use lsp_server::ResponseError;
use serde_json::{Value, json};

use super::request::{Reply, RequestContext};

/// The requests that [`respond`] gets.
pub(super) const METHODS: [&str; 7] = [
    "textDocument/definition",
    "textDocument/hover",
    "textDocument/completion",
    "textDocument/documentSymbol",
    "textDocument/references",
    "textDocument/prepareRename",
    "textDocument/rename",
];

/// The fields that these add to the server's capabilities.
pub(super) fn capabilities() -> Value {
    json!({})
}

/// It runs while the server is locked, so the next key waits for it.
pub(super) fn respond(request: &RequestContext) -> Result<Reply, ResponseError> {
    if request.method != "textDocument/documentSymbol" {
        request.offset()?;
    }
    Ok(if request.root.is_some() && request.is_running { Reply::AfterRun } else { Reply::Now(Value::Null) })
}
