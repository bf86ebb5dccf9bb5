//! A run's problems as the protocol's diagnostics, and the record of those that the editor has.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops,
    path::Path,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use quoin_boxes::FileId;
use quoin_live::{Buffer, Buffers, Culprit, Diagnostic, Place, Severity, Source, Sources};
use serde_json::{Value, json};

use super::{
    client::Client,
    places::{self, Places},
    position::{Encoding, Location, Position, Range},
    uri,
};
use crate::token::token_length;

/// Of one file. A runaway document has tens of thousands, which would stall the editor.
const MOST_PER_FILE: usize = 500;
const MOST_CULPRITS: usize = 8;
/// More than any command's name.
const LONGEST_TOKEN_BYTES: usize = 200;

/// Diagnostics by the URI of their file.
pub(super) type FileDiagnostics = BTreeMap<String, Vec<Value>>;

/// Turns places of a run into the editor's.
#[derive(Clone, Copy)]
pub(super) enum Locator<'a> {
    /// In the texts that the run had.
    AsRun(&'a Sources, &'a Buffers, Encoding),
    /// In the buffers as they are now.
    Now(Places<'a>),
}

impl Locator<'_> {
    fn sources(&self) -> &Sources {
        match self {
            Locator::AsRun(sources, ..) | Locator::Now(Places { sources, .. }) => sources,
        }
    }

    fn location(&self, file: FileId, bytes: ops::Range<usize>) -> Option<Location> {
        let (sources, buffers, encoding): (&Sources, &Buffers, Encoding) = match *self {
            Locator::AsRun(sources, buffers, encoding) => (sources, buffers, encoding),
            Locator::Now(places) => return places.location(file, bytes),
        };
        let path: &Path = sources.get(file)?.path.as_ref()?;
        let mut range: Range = places::range_in_source(sources, file, bytes, encoding)?;
        let buffer: Option<&Buffer> = buffers.of_file(path);
        if buffer.is_some_and(|buffer: &Buffer| buffer.bytes.starts_with("\u{feff}".as_bytes())) {
            let on_first_line = [&mut range.start, &mut range.end].into_iter().filter(|it| it.line == 0);
            on_first_line.for_each(|position: &mut Position| position.character += encoding.width('\u{feff}'));
        }
        Some(Location { uri: uri_of(path, buffer), range })
    }

    /// With the URI of its file. `None` if it has no place in a file.
    pub fn describe(&self, problem: &Diagnostic) -> Option<(String, Value)> {
        let (file, bytes): (FileId, ops::Range<usize>) = marked(problem, self.sources())?;
        let own: Location = self.location(file, bytes.clone())?;
        let mut diagnostic: Value = without_place(problem, "");
        diagnostic["range"] = json!(own.range);
        let related = |culprit: &Culprit| {
            let (other, part): (FileId, ops::Range<usize>) = culprit.source.clone()?;
            let is_marked: bool = other == file && bytes.start <= part.start && part.end <= bytes.end;
            let location: Location = self.location(other, part).filter(|_| !is_marked)?;
            Some(json!({ "location": location, "message": "The cause is here" }))
        };
        let related: Vec<Value> = problem.culprits.iter().take(MOST_CULPRITS).filter_map(related).collect();
        if !related.is_empty() {
            diagnostic["relatedInformation"] = related.into();
        }
        Some((own.uri, diagnostic))
    }

    /// Those with no place in a file go to the start of the root file.
    pub fn describe_all(&self, problems: &[Diagnostic], root_uri: &str) -> FileDiagnostics {
        let (mut by_uri, mut counts): (FileDiagnostics, BTreeMap<Option<u16>, usize>) = Default::default();
        let (errors, others): (Vec<&Diagnostic>, Vec<&Diagnostic>) =
            problems.iter().partition(|problem: &&Diagnostic| problem.severity() == Severity::Error);
        for problem in errors.into_iter().chain(others) {
            let count: &mut usize = counts.entry(problem.place.map(|place: Place| place.file.0)).or_default();
            *count += 1;
            if *count <= MOST_PER_FILE {
                let (uri, diagnostic): (String, Value) = self.describe(problem).unwrap_or_else(|| {
                    let place = |it: Place| Some(format!("{}:{}: ", self.sources().get(it.file)?.name, it.line));
                    (root_uri.into(), without_place(problem, &problem.place.and_then(place).unwrap_or_default()))
                });
                by_uri.entry(uri).or_default().push(diagnostic);
            }
        }
        by_uri
    }
}

/// The editor knows a file that it has open only by its own spelling.
pub(super) fn uri_of(path: &Path, buffer: Option<&Buffer>) -> String {
    buffer.map_or_else(|| uri::from_path(path), |buffer: &Buffer| buffer.name.to_string())
}

/// The text to underline: a warning's first culprit, or else the token at the problem's place.
pub(super) fn marked(problem: &Diagnostic, sources: &Sources) -> Option<(FileId, ops::Range<usize>)> {
    let place: Place = problem.place?;
    let source: &Source = sources.get(place.file)?;
    let start: usize = source.offset_of(place.line, place.column);
    let mut culprits = problem.culprits.iter().filter_map(|culprit: &Culprit| culprit.source.clone());
    let is_in_paragraph = |(file, bytes): &(FileId, ops::Range<usize>)| {
        let line: Option<usize> = sources.place_of_byte(*file, bytes.start).map(|it: Place| it.line);
        *file == place.file && line.is_some_and(|it| (place.line..=problem.end.unwrap_or(place).line).contains(&it))
    };
    if let Some(culprit) = culprits.find(is_in_paragraph).filter(|_| problem.severity() != Severity::Error) {
        return Some(culprit);
    }
    let rest: &[u8] = &source.bytes[start..source.bytes.len().min(start + LONGEST_TOKEN_BYTES)];
    let rest: &str = rest.utf8_chunks().next().map_or("", |it| it.valid().split(['\n', '\r']).next().unwrap_or(""));
    Some((place.file, start..start + token_length(rest)))
}

fn without_place(problem: &Diagnostic, prefix: &str) -> Value {
    let severity: u8 = match problem.severity() {
        Severity::Error => 1,
        _ if problem.kind.is_finding() => 4,
        _ => 2,
    };
    let cause: Option<&String> = problem.report.as_ref().and_then(|report| report.explanation.as_ref());
    let cause: String = cause.map(|cause: &String| format!("\n{cause}")).unwrap_or_default();
    at_start(severity, problem.kind.name(), &format!("{prefix}{}{cause}", problem.message))
}

/// A diagnostic at the start of a file.
pub(super) fn at_start(severity: u8, code: &str, message: &str) -> Value {
    json!({ "range": Range::default(), "severity": severity, "source": "quoin", "code": code, "message": message })
}

/// What the editor has been sent, by the id of each document. Two documents may share a file.
#[derive(Clone, Default)]
pub(super) struct Published(Arc<Mutex<BTreeMap<u64, FileDiagnostics>>>);

impl Published {
    /// Replaces a document's diagnostics. A list that has stayed the same is sent only if its file `is_edited`, since
    /// the editor has then moved its marks.
    pub fn replace(&self, document: u64, new: FileDiagnostics, is_edited: impl Fn(&str) -> bool, client: &Client) {
        let mut all: MutexGuard<BTreeMap<u64, FileDiagnostics>> = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let old: FileDiagnostics = all.remove(&document).unwrap_or_default();
        let is_due = |uri: &&String| old.get(*uri) != new.get(*uri) || is_edited(uri);
        let due: BTreeSet<String> = old.keys().chain(new.keys()).filter(is_due).cloned().collect();
        all.insert(document, new);
        for uri in due {
            let mut diagnostics: Vec<&Value> = Vec::new();
            for diagnostic in all.values().filter_map(|files: &FileDiagnostics| files.get(&uri)).flatten() {
                if !diagnostics.contains(&diagnostic) {
                    diagnostics.push(diagnostic);
                }
            }
            client.notify("textDocument/publishDiagnostics", json!({ "uri": uri, "diagnostics": diagnostics }));
        }
    }
}
