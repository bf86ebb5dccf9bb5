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
        return Ok(Reply::Now(nested(&mut headings.iter().peekable(), None, buffer).into()));
    }
    let flat = |heading: &Heading| {
        let location: Value = json!({ "uri": buffer.uri, "range": buffer.range(heading.bytes.start..heading.end) });
        json!({ "name": name(heading), "kind": SYMBOL_KIND, "location": location })
    };
    Ok(Reply::Now(headings.iter().map(flat).collect()))
}

/// Takes those that belong to `outer`.
fn nested(headings: &mut Peekable<slice::Iter<Heading>>, outer: Option<&Heading>, buffer: &OpenBuffer) -> Vec<Value> {
    let mut symbols: Vec<Value> = Vec::new();
    let belongs =
        |next: &&Heading| outer.is_none_or(|outer: &Heading| next.level > outer.level && next.end <= outer.end);
    while let Some(heading) = headings.next_if(belongs) {
        let page: String = heading.page.iter().map(|page: &String| format!(", page {page}")).collect();
        symbols.push(json!({
            "name": name(heading),
            "detail": format!("{}{page}", heading.kind),
            "kind": SYMBOL_KIND,
            "range": buffer.range(heading.bytes.start..heading.end),
            "selectionRange": buffer.range(heading.bytes.clone()),
            "children": nested(headings, Some(heading), buffer),
        }));
    }
    symbols
}

/// Editors refuse an empty one.
fn name(heading: &Heading) -> String {
    let title: &str = if heading.title.is_empty() { heading.kind } else { &heading.title };
    heading.number.iter().map(|number: &String| format!("{number} ")).chain([title.to_owned()]).collect()
}
