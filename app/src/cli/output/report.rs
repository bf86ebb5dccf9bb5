//! What `build` and `watch` print: lines for people, or events on standard output.

use std::{
    fmt::Display,
    io::{self, Write},
    path::Path,
};

use quoin_live::{Cure, Diagnostic, Edit, Kind, Place, Severity, Snapshot, Sources};
use quoin_render::Problem;
use serde::Serialize;

use super::excerpt;
use crate::cli::console::complain;

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "lowercase")]
enum JsonEvent<'a> {
    Page { page: usize },
    Diagnostic(&'a JsonDiagnostic<'a>),
    Finding(&'a JsonDiagnostic<'a>),
    Failed { message: &'a str },
    Done { pages: usize, pages_typeset: usize, root_bytes: usize },
}

#[derive(Default, Serialize)]
struct JsonDiagnostic<'a> {
    severity: &'static str,
    kind: &'static str,
    message: &'a str,
    file: Option<&'a str>,
    line: Option<usize>,
    end_line: Option<usize>,
    column: Option<usize>,
    page: Option<usize>,
    rect: Option<[f64; 4]>,
    help: &'a [String],
    explanation: Option<&'a str>,
    remedies: Vec<JsonRemedy<'a>>,
    #[serde(skip)]
    is_finding: bool,
}

#[derive(Serialize)]
struct JsonRemedy<'a> {
    advice: &'a str,
    text: &'a str,
    edits: Vec<JsonEdit<'a>>,
}

#[derive(Serialize)]
struct JsonEdit<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    text: &'a str,
}

impl<'a> JsonRemedy<'a> {
    fn new(cure: &'a Cure, sources: &'a Sources) -> JsonRemedy<'a> {
        let edit = |edit: &'a Edit| {
            let [start, end] = [edit.bytes.start, edit.bytes.end].map(|at: usize| sources.place_of_byte(edit.file, at));
            let (start, end, file): (Place, Place, &str) = (start?, end?, &sources.get(edit.file)?.name);
            let (line, column, end_line, end_column) = (start.line, start.column, end.line, end.column);
            Some(JsonEdit { file, line, column, end_line, end_column, text: &edit.text })
        };
        JsonRemedy { advice: &cure.advice, text: &cure.text, edits: cure.edits.iter().filter_map(edit).collect() }
    }
}

pub struct Reporter<'a> {
    root: &'a Path,
    is_json: bool,
    has_errors: bool,
    is_stdout_closed: bool,
}

impl<'a> Reporter<'a> {
    pub fn new(root: &'a Path, is_json: bool) -> Self {
        Reporter { root, is_json, has_errors: false, is_stdout_closed: false }
    }

    pub fn has_errors(&self) -> bool {
        self.has_errors
    }

    /// Whether standard output has been found closed.
    pub fn is_stdout_closed(&self) -> bool {
        self.is_stdout_closed
    }

    /// A line that only people get.
    pub fn status(&mut self, line: impl Display) {
        if !self.is_json {
            self.say(line.to_string());
        }
    }

    pub fn page(&mut self, page: usize) {
        self.emit(&JsonEvent::Page { page });
    }

    pub fn failure(&mut self, message: &str) {
        complain(format_args!("quoin: {message}"));
        self.status("Waiting for the next save.");
        self.emit(&JsonEvent::Failed { message });
    }

    pub fn diagnostic(&mut self, diagnostic: &Diagnostic, sources: &Sources) {
        let place = diagnostic.place;
        // A paragraph may end in another file than it began in.
        let end =
            diagnostic.end.filter(|end| place.is_some_and(|place| place.file == end.file && place.line <= end.line));
        let report = diagnostic.report.as_ref();
        // A missing character is placed at its line of type, which is not a box of its own.
        let has_box = report.is_some_and(|report| report.subject.is_some());
        let entry = JsonDiagnostic {
            kind: diagnostic.kind.name(),
            message: &diagnostic.message,
            file: place.and_then(|place| sources.get(place.file)).map(|source| source.name.as_str()),
            line: place.map(|place| place.line),
            end_line: end.or(place).map(|end| end.line),
            column: place.map(|place| place.column),
            page: diagnostic.page.filter(|_| has_box),
            rect: diagnostic.rect_pt.filter(|_| has_box).map(|rect| rect.map(|points| (points * 1e5).round() / 1e5)),
            help: report.map_or(&[], |report| &report.help),
            explanation: report.and_then(|report| report.explanation.as_deref()),
            remedies: diagnostic.cures.iter().map(|cure: &Cure| JsonRemedy::new(cure, sources)).collect(),
            is_finding: diagnostic.kind.is_finding(),
            ..JsonDiagnostic::default()
        };
        self.print(diagnostic.severity(), entry);
        if !self.is_json {
            excerpt::render(diagnostic, end, sources).into_iter().for_each(complain);
        }
    }

    pub fn problem(&mut self, problem: &Problem) {
        let severity = if matches!(problem, Problem::NoMetrics { .. }) { Severity::Error } else { Severity::Warning };
        let kind = match problem {
            Problem::Figure { .. } => Kind::BadFigure.name(),
            Problem::UnknownSpecial { .. }
            | Problem::BadSpecial { .. }
            | Problem::DrawingTooComplex
            | Problem::DrawingUnreadable => Kind::UndrawnSpecial.name(),
            _ => "font",
        };
        self.print(severity, JsonDiagnostic { kind, message: &problem.to_string(), ..JsonDiagnostic::default() });
    }

    pub fn done(&mut self, snapshot: &Snapshot) {
        let (pages, pages_typeset) = (snapshot.pages.len(), snapshot.timings.pages_typeset);
        self.emit(&JsonEvent::Done { pages, pages_typeset, root_bytes: snapshot.root_bytes });
    }

    fn print(&mut self, severity: Severity, mut entry: JsonDiagnostic) {
        self.has_errors |= severity == Severity::Error;
        entry.severity = if severity == Severity::Error { "error" } else { "warning" };
        if self.is_json {
            return self.emit(&if entry.is_finding {
                JsonEvent::Finding(&entry)
            } else {
                JsonEvent::Diagnostic(&entry)
            });
        }
        // The path is from the working folder, where an editor that ran us will look for it.
        let place = match (entry.file, entry.line, entry.column) {
            (Some(file), Some(line), Some(column)) => {
                format!("{}:{line}:{column}", self.root.with_file_name(file).display())
            }
            _ => self.root.display().to_string(),
        };
        complain(format_args!(
            "{place}: {}: {}",
            if entry.is_finding { "note" } else { entry.severity },
            entry.message
        ));
    }

    fn emit(&mut self, event: &JsonEvent) {
        if self.is_json
            && let Ok(line) = serde_json::to_string(event)
        {
            self.say(line);
        }
    }

    fn say(&mut self, line: String) {
        self.is_stdout_closed |= io::stdout().write_all((line + "\n").as_bytes()).is_err();
    }
}
