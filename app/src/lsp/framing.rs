//! Cuts the input into messages.
//!
//! The reader of `lsp-server` gives up at the first fault. This one reports it, and goes on at the next
//! `Content-Length`, wherever in a line that stands: after a wrong length, the rest of a body comes before it.

use std::io::{BufRead, Read};

use lsp_server::{ErrorCode, Message};
use serde_json::Value;

const LENGTH_HEADER: &str = "content-length:";
/// A larger length is a mistake, and to wait for so many bytes would swallow all later messages.
const MOST_BODY_BYTES: u64 = 1 << 28;
const MOST_LINE_BYTES: u64 = 1 << 20;

/// Input that is no message.
#[derive(Debug)]
pub(super) struct Malformed {
    /// Null unless it can be told.
    pub id: Value,
    pub code: ErrorCode,
    pub reason: String,
}

impl Malformed {
    fn unparsed(reason: impl Into<String>) -> Malformed {
        Malformed { id: Value::Null, code: ErrorCode::ParseError, reason: reason.into() }
    }
}

/// `None` at the end of the input.
pub(super) fn read_message(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let length: u64 = match read_header(input)? {
        Ok(length) => length,
        Err(fault) => return Some(Err(fault)),
    };
    let mut body: Vec<u8> = Vec::with_capacity(length.min(MOST_LINE_BYTES) as usize);
    let count: usize = input.take(length).read_to_end(&mut body).ok()?;
    (count as u64 == length).then(|| parse(&String::from_utf8_lossy(&body)))
}

/// The length of the body that follows.
fn read_header(input: &mut impl BufRead) -> Option<Result<u64, Malformed>> {
    let (mut length, mut has_begun): (Option<String>, bool) = (None, false);
    loop {
        let mut line: Vec<u8> = Vec::new();
        input.take(MOST_LINE_BYTES).read_until(b'\n', &mut line).ok().filter(|&count: &usize| count > 0)?;
        let line: String = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() && has_begun {
            break;
        }
        has_begun |= !line.is_empty();
        length = line.rsplit_once(LENGTH_HEADER).map(|(_, value)| value.trim().to_owned()).or(length);
    }
    let Some(length) = length else { return Some(Err(Malformed::unparsed("the header has no Content-Length"))) };
    let parsed: Option<u64> = length.parse().ok().filter(|&bytes: &u64| bytes <= MOST_BODY_BYTES);
    Some(parsed.ok_or_else(|| Malformed::unparsed(format!("`{length:.40}` is no possible Content-Length"))))
}

fn parse(body: &str) -> Result<Message, Malformed> {
    let mut value: Value =
        serde_json::from_str(body).map_err(|error| Malformed::unparsed(format!("the message is no JSON: {error}")))?;
    let id: Option<Value> = value.get("id").cloned();
    // The parameters may hold a whole file, which is moved and not copied.
    let params: Value = value.get_mut("params").map(Value::take).unwrap_or_default();
    let message: serde_json::Result<Message> = match (value.get("method"), &id) {
        (Some(_), Some(_)) => serde_json::from_value(value).map(|it| lsp_server::Request { params, ..it }.into()),
        (Some(_), None) => serde_json::from_value(value).map(|it| lsp_server::Notification { params, ..it }.into()),
        (None, _) => serde_json::from_value(value).map(Message::Response),
    };
    message.map_err(|_| Malformed {
        id: id.filter(|id: &Value| id.is_number() || id.is_string()).unwrap_or_default(),
        code: ErrorCode::InvalidRequest,
        reason: "the message is no request, notification or response of JSON-RPC".into(),
    })
}
