//! Definitions, references and renaming.

use std::collections::BTreeMap;

use lsp_server::{ErrorCode, ResponseError};
use quoin_live::language::{self, Citation, DocumentIndex, Mention, Project, RenameError, Role};
use serde_json::{Value, json};

use super::{
    locations::{self, with_project},
    subject::{Subject, mention_at},
};
use crate::lsp::{
    position::{Location, Range},
    request::{Reply, RequestContext, error},
};

pub(super) fn definition(request: &RequestContext, subject: Subject, _: Range) -> Option<Value> {
    let found: Vec<Location> = match subject {
        Subject::Command(facts) => in_editor(request, facts.definition.clone()),
        Subject::Mention(Mention { role: Role::File(role), name, .. }, index) => {
            vec![locations::of_file(request, &index.find_file(*role, name)?)]
        }
        Subject::Mention(mention, index) => {
            in_editor(request, with_project(request, index, |project: &Project| declarations(project, mention)))
        }
    };
    (!found.is_empty()).then(|| json!(found))
}

fn declarations(project: &Project, mention: &Mention) -> Vec<language::Location> {
    match mention.role {
        Role::Label | Role::Reference => project.locations(Role::Label, &mention.name),
        Role::Citation | Role::BibItem => {
            Vec::from_iter(project.citations().remove(&mention.name).map(|it: Citation| it.location))
        }
        _ => Vec::new(),
    }
}

fn in_editor(request: &RequestContext, all: impl IntoIterator<Item = language::Location>) -> Vec<Location> {
    all.into_iter().filter_map(|location: language::Location| locations::in_editor(request, &location)).collect()
}

pub(super) fn references(request: &RequestContext, index: &DocumentIndex) -> Result<Reply, ResponseError> {
    let Some(mention) = mention_at(request, index)? else { return Ok(Reply::Now(Value::Null)) };
    let role: Role = match mention.role {
        Role::Label => Role::Reference,
        Role::BibItem => Role::Citation,
        role => role,
    };
    let has_declaration: bool = request.params["context"]["includeDeclaration"] == true;
    let found = with_project(request, index, |project: &Project| {
        let first: Vec<language::Location> = if has_declaration { declarations(project, &mention) } else { Vec::new() };
        first.into_iter().chain(project.locations(role, &mention.name))
    });
    Ok(Reply::Now(json!(in_editor(request, found))))
}

fn label_at(request: &RequestContext, index: &DocumentIndex) -> Result<Mention, ResponseError> {
    let is_label = |mention: &Mention| matches!(mention.role, Role::Label | Role::Reference);
    mention_at(request, index)?
        .filter(is_label)
        .ok_or_else(|| error(ErrorCode::RequestFailed, "only a label can be renamed"))
}

fn refusal(reason: RenameError) -> ResponseError {
    error(ErrorCode::RequestFailed, reason.to_string())
}

pub(super) fn prepare_rename(request: &RequestContext, index: &DocumentIndex) -> Result<Reply, ResponseError> {
    let Mention { name, bytes, .. }: Mention = label_at(request, index)?;
    if with_project(request, index, |project: &Project| project.locations(Role::Label, &name).is_empty()) {
        return Err(refusal(RenameError::NotOwn(name)));
    }
    Ok(Reply::Now(json!({ "range": request.buffer.range(bytes), "placeholder": name })))
}

pub(super) fn rename(request: &RequestContext, index: &DocumentIndex) -> Result<Reply, ResponseError> {
    let (new, old): (String, String) = (request.param("newName")?, label_at(request, index)?.name);
    let mut changes: BTreeMap<String, Vec<Value>> = BTreeMap::new();
    for (place, text) in with_project(request, index, |it: &Project| it.rename_label(&old, &new)).map_err(refusal)? {
        if let Some(Location { uri, range }) = locations::in_editor(request, &place) {
            changes.entry(uri).or_default().push(json!({ "range": range, "newText": text }));
        }
    }
    if request.capabilities["workspace"]["workspaceEdit"]["documentChanges"] != true {
        return Ok(Reply::Now(json!({ "changes": changes })));
    }
    let versioned = |(uri, edits): (&String, &Vec<Value>)| json!({ "textDocument": { "uri": uri, "version": locations::version_of(request, uri) }, "edits": edits });
    Ok(Reply::Now(json!({ "documentChanges": changes.iter().map(versioned).collect::<Vec<Value>>() })))
}
