//! What only the engine knows of a text: definitions, hovers, completions, the outline, references and renaming.
//!
//! A command is asked about at its place in the snapshot. All else is worked out here, from the buffers as they are and
//! the snapshot's index. Only a completion cannot wait for a long run, and is then answered from memory.

mod completion;
mod hover;
mod index;
mod locations;
mod markup;
mod navigation;
mod outline;
mod subject;
mod waiting;

use lsp_server::ResponseError;
use serde_json::{Value, json};

use self::index::with_index;
pub(super) use self::waiting::{StandIn, follow_change};
use super::request::{Reply, RequestContext};

/// The requests that [`respond`] gets.
pub(super) const METHODS: [&str; 7] = [
    "textDocument/definition",
    "textDocument/hover",
    COMPLETION,
    "textDocument/documentSymbol",
    "textDocument/references",
    "textDocument/prepareRename",
    "textDocument/rename",
];
const COMPLETION: &str = "textDocument/completion";

/// The fields that these add to the server's capabilities.
pub(super) fn capabilities() -> Value {
    json!({
        "definitionProvider": true,
        "hoverProvider": true,
        "completionProvider": { "triggerCharacters": ["\\", "{", "[", ",", "/"] },
        "documentSymbolProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
    })
}

/// It runs while the server is locked, so the next key waits for it.
pub(super) fn respond(request: &RequestContext) -> Result<Reply, ResponseError> {
    if request.method == "textDocument/documentSymbol" {
        return with_index(request, outline::respond);
    }
    request.offset()?;
    match request.method {
        "textDocument/definition" => subject::respond(request, navigation::definition),
        "textDocument/hover" => subject::respond(request, hover::of),
        "textDocument/references" => with_index(request, navigation::references),
        "textDocument/prepareRename" => with_index(request, navigation::prepare_rename),
        "textDocument/rename" => with_index(request, navigation::rename),
        _ => completion::respond(request),
    }
}
