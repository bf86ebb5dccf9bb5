//! What becomes of a request while it waits: the text may change, and a completion cannot wait long.

use std::time::{Duration, Instant};

use serde::Deserialize as _;
use serde_json::{Value, json};

use super::{COMPLETION, METHODS, completion};
use crate::lsp::{
    position::{Encoding, Position, Range},
    request::RequestContext,
};

/// A list that comes later than this gets in the way of typing.
const COMPLETION_PATIENCE: Duration = Duration::from_millis(150);

/// A result by what earlier snapshots have told. It is sent if the text changes, or else when it is due.
pub struct StandIn {
    pub result: Value,
    /// `None` if it is worth nothing but that the editor asks again.
    pub due: Option<Instant>,
}

impl StandIn {
    /// `None` for a request that can wait.
    pub fn for_request(request: &RequestContext) -> Option<StandIn> {
        let known: Option<Value> = (request.method == COMPLETION).then(|| completion::from_memory(request))?;
        let has_items: bool = known.as_ref().is_some_and(|list: &Value| !list["items"][0].is_null());
        let result: Value = known.unwrap_or_else(|| json!({ "isIncomplete": true, "items": [] }));
        Some(StandIn { result, due: has_items.then(|| Instant::now() + COMPLETION_PATIENCE) })
    }
}

/// Makes a request's parameters fit a changed text. Says whether it can still be answered: its place may be gone.
pub fn follow_change(
    method: &str,
    params: &mut Value,
    (replaced, text): (Option<Range>, &str),
    encoding: Encoding,
) -> bool {
    if !METHODS.contains(&method) || method == COMPLETION {
        return false;
    }
    let Ok(position) = Position::deserialize(&params["position"]) else { return true };
    let Some(Range { start, end }) = replaced else { return false };
    if position < end {
        return position < start;
    }
    let text: String = text.replace("\r\n", "\n");
    let (lines, last): (usize, &str) =
        (text.matches(['\n', '\r']).count(), text.rsplit(['\n', '\r']).next().unwrap_or_default());
    let width: u32 = last.chars().map(|character: char| encoding.width(character)).sum();
    let column: u32 = if lines == 0 { start.character.saturating_add(width) } else { width };
    params["position"] = json!(Position {
        line: (position.line - end.line).saturating_add(start.line).saturating_add(lines as u32),
        character: match position.line == end.line {
            true => column.saturating_add(position.character - end.character),
            false => position.character,
        },
    });
    true
}
