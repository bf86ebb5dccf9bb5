//! The commands, environments, labels, keys and files that may follow what has been typed.

use std::{collections::HashSet, path::PathBuf, sync::Arc};

use lsp_server::ResponseError;
use quoin_live::{
    Answer, Question,
    language::{DocumentIndex, MeaningKind, Mention, PartialName, Project, Role, Vocabulary},
};
use serde_json::{Value, json};

use super::{
    hover::{citation_summary, label_summary},
    index::{last_index, with_index},
    locations::{self, with_project},
};
use crate::lsp::{
    position::Range,
    request::{Reply, RequestContext},
};

/// The editor asks again as the name grows.
const MOST_ITEMS: usize = 300;

/// The protocol's numbers.
#[derive(Clone, Copy)]
enum ItemKind {
    Function = 3,
    Variable = 6,
    Module = 9,
    Keyword = 14,
    File = 17,
    Reference = 18,
    Constant = 21,
}

/// What has been typed of a name, which an item replaces.
struct Typed {
    lowercase: String,
    text: String,
    range: Range,
}

pub(super) fn respond(request: &RequestContext) -> Result<Reply, ResponseError> {
    match partial_name(request, &last_index(request)) {
        Some(PartialName::Command(backslash) | PartialName::Environment(backslash, ..)) => Ok(ask(request, backslash)),
        None if request.is_running => Ok(Reply::Now(Value::Null)),
        // Even with no name, since a new index may show that a command of the user's own takes one.
        _ => with_index(request, |request: &RequestContext, index: &DocumentIndex| {
            Ok(Reply::Now(list(request, index, None, false).unwrap_or_default()))
        }),
    }
}

/// It is marked as incomplete, so the next key asks again.
pub(super) fn from_memory(request: &RequestContext) -> Option<Value> {
    let vocabulary: Option<Arc<Vocabulary>> = request.memory.and_then(|memory| memory.vocabulary.borrow().clone());
    list(request, &last_index(request), vocabulary.as_deref(), true)
}

fn partial_name(request: &RequestContext, index: &DocumentIndex) -> Option<PartialName> {
    index.partial_name(request.buffer.text().as_bytes(), request.offset().ok()?)
}

fn ask(request: &RequestContext, backslash: usize) -> Reply {
    if request.is_running {
        return Reply::AfterRun;
    }
    if request.snapshot.is_none() {
        return Reply::Now(from_memory(request).unwrap_or_default());
    }
    let asked: (PathBuf, usize) = (request.buffer.path.clone(), locations::in_snapshot(request, backslash));
    let question: Question = Question::Vocabulary(asked.0.clone(), asked.1);
    let on_answer = move |answer: &Answer, request: &RequestContext| match answer {
        Answer::Vocabulary { path, position, vocabulary, .. } if (path, *position) == (&asked.0, asked.1) => {
            request.memory.inspect(|memory| _ = memory.vocabulary.replace(Some(vocabulary.clone())));
            Some(Reply::Now(list(request, &last_index(request), Some(vocabulary), false).unwrap_or_default()))
        }
        _ => None,
    };
    Reply::Ask(question, Box::new(on_answer))
}

/// `None` if nothing is being typed that can be completed, or that takes a vocabulary and there is none.
fn list(request: &RequestContext, index: &DocumentIndex, words: Option<&Vocabulary>, is_old: bool) -> Option<Value> {
    let typed_from = |start: usize| {
        let end: usize = request.offset().ok()?;
        let text: String = request.buffer.text().get(start..end)?.to_owned();
        Some(Typed { lowercase: text.to_lowercase(), text, range: request.buffer.range(start..end) })
    };
    let mut items: Vec<Value> = match partial_name(request, index)? {
        PartialName::Command(backslash) => commands(words?, request.buffer.text(), &typed_from(backslash + 1)?),
        PartialName::Environment(_, start, open) => environments(words?, open, &typed_from(start)?),
        PartialName::Argument(mention) => arguments(request, index, &mention, &typed_from(mention.bytes.start)?),
        _ => return None,
    };
    items.iter_mut().enumerate().for_each(|(rank, item)| item["sortText"] = format!("{rank:03}").into());
    Some(json!({ "isIncomplete": is_old || items.len() == MOST_ITEMS, "items": items }))
}

impl Typed {
    /// Those that have what was typed in them, and first those that begin with it. Otherwise the order stays.
    fn best<'a, T>(&self, all: impl Iterator<Item = (&'a str, T)>) -> impl Iterator<Item = (&'a str, T)> {
        let rank = |name: &str| match name.starts_with(&self.text) {
            true => Some(0),
            false => name.to_lowercase().find(&self.lowercase).map(|at: usize| if at == 0 { 1 } else { 2 }),
        };
        let mut ranked: Vec<(u8, (&str, T))> = all.filter_map(|it: (&str, T)| Some((rank(it.0)?, it))).collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        ranked.into_iter().map(|(_, named)| named).take(MOST_ITEMS)
    }

    fn item(&self, name: &str, kind: ItemKind, detail: Option<String>) -> Value {
        let mut item: Value =
            json!({ "label": name, "kind": kind as u8, "textEdit": { "range": self.range, "newText": name } });
        detail.into_iter().for_each(|detail: String| item["detail"] = detail.into());
        item
    }
}

/// Those that the text already uses come first, and otherwise the short ones.
fn commands(words: &Vocabulary, text: &str, typed: &Typed) -> Vec<Value> {
    let is_letter = |it: char| it.is_alphabetic() || u8::try_from(it).is_ok_and(|it| words.other_letters.contains(&it));
    let used: HashSet<&str> =
        text.split('\\').skip(1).filter_map(|rest: &str| rest.split(|it| !is_letter(it)).next()).collect();
    let mut all: Vec<(&str, MeaningKind)> = words.commands.iter().map(|(name, kind)| (name.as_str(), *kind)).collect();
    all.sort_by_cached_key(|(name, _)| (!used.contains(name), name.len()));
    let item = |(name, kind): (&str, MeaningKind)| {
        let (kind, detail): (ItemKind, &str) = match kind {
            MeaningKind::Macro => (ItemKind::Function, "macro"),
            MeaningKind::Variable => (ItemKind::Variable, "variable"),
            MeaningKind::Font => (ItemKind::Constant, "font"),
            MeaningKind::Constant => (ItemKind::Constant, "character or number"),
            _ => (ItemKind::Keyword, "primitive"),
        };
        typed.item(name, kind, Some(detail.into()))
    };
    typed.best(all.into_iter()).map(item).collect()
}

/// The one that is `open` comes first.
fn environments(words: &Vocabulary, open: Option<String>, typed: &Typed) -> Vec<Value> {
    let others = words.environments.iter().filter(|name: &&String| Some(*name) != open.as_ref());
    let all = open.iter().chain(others).map(|name: &String| (name.as_str(), ()));
    typed.best(all).map(|(name, ())| typed.item(name, ItemKind::Module, None)).collect()
}

fn arguments(request: &RequestContext, index: &DocumentIndex, mention: &Mention, typed: &Typed) -> Vec<Value> {
    match mention.role {
        Role::Reference => {
            let labels = with_project(request, index, |project: &Project| project.labels());
            let all = labels.iter().filter_map(|(name, label)| Some((mention.spelling(name)?, label)));
            let item = |(name, label)| {
                let parts: Vec<String> = label_summary(label).into_iter().chain(label.title.clone()).collect();
                typed.item(name, ItemKind::Reference, (!parts.is_empty()).then(|| parts.join(": ")))
            };
            typed.best(all).map(item).collect()
        }
        Role::Citation => {
            let works = with_project(request, index, |project: &Project| project.citations());
            let all = works.iter().filter_map(|(key, work)| Some((mention.spelling(key)?, work)));
            typed
                .best(all)
                .map(|(key, work)| typed.item(key, ItemKind::Reference, Some(citation_summary(work))))
                .collect()
        }
        Role::File(role) => {
            let names: Vec<String> = index.file_names(role);
            let all = names.iter().filter_map(|name: &String| Some((mention.spelling(name)?, ())));
            typed.best(all).map(|(name, ())| typed.item(name, ItemKind::File, None)).collect()
        }
        _ => Vec::new(),
    }
}
