//! What stands at a request's position: a command, which the engine is asked about, or a name in an argument.

use std::{path::PathBuf, sync::Arc};

use lsp_server::ResponseError;
use quoin_live::{
    Answer, Question,
    language::{CommandFacts, DocumentIndex, Mention, Project, command_start},
};
use serde_json::Value;

use super::{index::with_index, locations};
use crate::lsp::{
    position::{Position, Range},
    request::{Reply, RequestContext},
};

pub(super) enum Subject<'a> {
    /// Or an environment.
    Command(&'a CommandFacts),
    Mention(&'a Mention, &'a DocumentIndex),
}

/// Gives the result for a subject that has this range in the buffer.
type Handler = fn(&RequestContext, Subject, Range) -> Option<Value>;

pub(super) fn respond(request: &RequestContext, handler: Handler) -> Result<Reply, ResponseError> {
    let offset: usize = request.offset()?;
    if command_start(request.buffer.text().as_bytes(), offset).is_some() {
        return Ok(about_command(request, offset, handler));
    }
    with_index(request, move |request: &RequestContext, index: &DocumentIndex| {
        let Some(mention) = mention_at(request, index)? else { return Ok(about_command(request, offset, handler)) };
        let range: Range = request.buffer.range(mention.bytes.clone());
        Ok(Reply::Now(handler(request, Subject::Mention(&mention, index), range).unwrap_or_default()))
    })
}

pub(super) fn mention_at(request: &RequestContext, index: &DocumentIndex) -> Result<Option<Mention>, ResponseError> {
    Ok(Project::mention_at(index, request.buffer.text().as_bytes(), request.offset()?))
}

fn about_command(request: &RequestContext, offset: usize, handler: Handler) -> Reply {
    if request.is_running {
        return Reply::AfterRun;
    }
    let asked: (PathBuf, usize) = (request.buffer.path.clone(), locations::in_snapshot(request, offset));
    let question: Question = Question::Command(asked.0.clone(), asked.1);
    let on_answer = move |answer: &Answer, request: &RequestContext| match answer {
        Answer::Command { path, position, facts, .. } if (path, *position) == (&asked.0, asked.1) => {
            let result = |facts: &Arc<CommandFacts>| {
                handler(request, Subject::Command(facts), range_of(request, facts, offset)?)
            };
            Some(Reply::Now(facts.as_ref().and_then(result).unwrap_or_default()))
        }
        _ => None,
    };
    Reply::Ask(question, Box::new(on_answer))
}

/// `None` if the position is in text that the snapshot does not have yet.
fn range_of(request: &RequestContext, facts: &CommandFacts, offset: usize) -> Option<Range> {
    let range: Range = match request.places().and_then(|places| Some((places, places.file_of(request.buffer)?))) {
        Some((places, file)) => places.location_to_edit(file, facts.bytes.clone())?.range,
        None => request.buffer.range(facts.bytes.clone()),
    };
    let position: Position = request.buffer.position(offset);
    (range.start..=range.end).contains(&position).then_some(range)
}
