//! The cures of a run's problems, as code actions.

use std::collections::BTreeMap;

use lsp_server::ResponseError;
use quoin_live::{Answer, Cure, Diagnostic, Question, Snapshot, TriedCure};
use serde_json::{Value, json};

use super::{
    buffer::OpenBuffer,
    diagnostics::{self, Locator},
    places::Places,
    position::{Location, Range},
    request::{Reply, RequestContext, invalid_params},
};

/// Of those at one place. Each takes some typesetting.
const MOST_PROBLEMS: usize = 4;

/// Answers `textDocument/codeAction`, once the cures of the problems on the range's lines have been tried.
pub(super) fn respond(request: &RequestContext) -> Result<Reply, ResponseError> {
    let range: Range = request.param("range")?;
    request.buffer.offset(range.start).map_err(invalid_params)?;
    let only: Option<&Vec<Value>> = request.params["context"]["only"].as_array();
    if only.is_some_and(|kinds: &Vec<Value>| !kinds.is_empty() && !kinds.contains(&"quickfix".into())) {
        return Ok(Reply::Now(json!([])));
    }
    let (Some(snapshot), Some(places), false) = (request.snapshot, request.places(), request.is_running) else {
        return Ok(Reply::AfterRun);
    };
    let file: Option<quoin_boxes::FileId> = places.file_of(request.buffer);
    let is_here = |problem: &Diagnostic| {
        let marked = diagnostics::marked(problem, &snapshot.sources).filter(|(own, _)| Some(*own) == file);
        let own: Option<Location> = marked.and_then(|(file, bytes)| places.location(file, bytes));
        own.is_some_and(|own: Location| {
            own.range.start.line <= range.end.line && range.start.line <= own.range.end.line
        })
    };
    let here = (0..snapshot.diagnostics.len()).filter(|&index: &usize| is_here(&snapshot.diagnostics[index]));
    Ok(gather(here.take(MOST_PROBLEMS).collect(), Vec::new()))
}

/// Asks about each of `problems` in turn.
fn gather(mut problems: Vec<usize>, mut actions: Vec<Value>) -> Reply {
    let Some(&asked) = problems.first() else { return Reply::Now(actions.into()) };
    let on_answer = move |answer: &Answer, request: &RequestContext| {
        let Answer::Cures { problem, cures, is_final: true, .. } = answer else { return None };
        let snapshot: &Snapshot = request.snapshot.filter(|_| *problem == asked)?;
        for (rank, TriedCure { cure, .. }) in cures.iter().enumerate() {
            let Some(edit) = workspace_edit(cure, request.places()?, request.capabilities) else { continue };
            if actions.iter().all(|action: &Value| action["edit"] != edit) {
                let locator: Locator = Locator::Now(request.places()?);
                let cured: Option<Value> = locator.describe(&snapshot.diagnostics[asked]).map(|(_, it)| it);
                let (title, cured): (&str, Vec<Value>) = (cure.advice.trim_end_matches('.'), Vec::from_iter(cured));
                actions.push(json!({
                    "title": title, "kind": "quickfix", "isPreferred": rank == 0, "diagnostics": cured, "edit": edit,
                }));
            }
        }
        Some(gather(problems.split_off(1), std::mem::take(&mut actions)))
    };
    Reply::Ask(Question::Cures(asked), Box::new(on_answer))
}

/// `None` if the text that it changes is in no file, or has been changed since the run.
pub(super) fn workspace_edit(cure: &Cure, places: Places, capabilities: &Value) -> Option<Value> {
    let mut by_uri: BTreeMap<String, Vec<Value>> = BTreeMap::new();
    for edit in &cure.edits {
        let Location { uri, range } = places.location_to_edit(edit.file, edit.bytes.clone())?;
        by_uri.entry(uri).or_default().push(json!({ "range": range, "newText": edit.text }));
    }
    if by_uri.is_empty() {
        return None;
    }
    if capabilities["workspace"]["workspaceEdit"]["documentChanges"] != true {
        return Some(json!({ "changes": by_uri }));
    }
    // With the version, the editor refuses an edit that a key has overtaken.
    let versioned = |(uri, edits): (String, Vec<Value>)| {
        let version: Option<i64> = places.buffers.iter().find(|it: &&OpenBuffer| it.uri == uri).map(|it| it.version);
        json!({ "textDocument": { "uri": uri, "version": version }, "edits": edits })
    };
    Some(json!({ "documentChanges": by_uri.into_iter().map(versioned).collect::<Vec<Value>>() }))
}
