//! The headings of a buffer, as the protocol's symbols.

use std::{iter::Peekable, slice};

use lsp_server::ResponseError;
use quoin_live::language::{DocumentIndex, Heading, Project};
use serde_json::{Value, json};

use super::locations::with_project;
use crate::lsp::{
    buffer::OpenBuffer,
    request::{Reply, RequestContext},
};

/// The protocol's number for a module. It has none for a section.
const SYMBOL_KIND: u8 = 2;

pub(super) fn respond(request: &RequestContext, index: &DocumentIndex) -> Result<Reply, ResponseError> {
    let buffer: &OpenBuffer = request.buffer;
    let headings: Vec<Heading> = with_project(request, index, |project: &Project| project.outline(&buffer.path));
    if request.capabilities["textDocument"]["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true {
        return Ok(Reply::Now(nested(&mut headings.iter().peekable(), usize::MAX, buffer).into()));
    }
    let flat = |heading: &Heading| {
        let location: Value = json!({ "uri": buffer.uri, "range": buffer.range(heading.bytes.start..heading.end) });
        json!({ "name": name(heading), "kind": SYMBOL_KIND, "location": location })
    };
    Ok(Reply::Now(headings.iter().map(flat).collect()))
}

/// Takes those that lie before `end`. Each level ends before the next of its own, so this goes only a few deep.
fn nested(headings: &mut Peekable<slice::Iter<Heading>>, end: usize, buffer: &OpenBuffer) -> Vec<Value> {
    let mut symbols: Vec<Value> = Vec::new();
    while let Some(heading) = headings.next_if(|next: &&Heading| next.end <= end && next.bytes.start < end) {
        let page: String = heading.page.iter().map(|page: &String| format!(", page {page}")).collect();
        symbols.push(json!({
            "name": name(heading),
            "detail": format!("{}{page}", heading.kind),
            "kind": SYMBOL_KIND,
            "range": buffer.range(heading.bytes.start..heading.end),
            "selectionRange": buffer.range(heading.bytes.clone()),
            "children": nested(headings, heading.end, buffer),
        }));
    }
    symbols
}

/// Editors refuse an empty one.
fn name(heading: &Heading) -> String {
    let title: &str = if heading.title.is_empty() { heading.kind } else { &heading.title };
    heading.number.iter().map(|number: &String| format!("{number} ")).chain([title.to_owned()]).collect()
}
