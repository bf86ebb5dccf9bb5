//! The project's `latexmkrc`, as a run depends on it and reports on it.

use std::path::Path;

use quoin_boxes::{DiagnosticKind, FileId, Span};
use quoin_project::latexmkrc::{Latexmkrc, NAMES};

use crate::{Diagnostic, Kind, Source, Sources, host::RunHost};

/// Reads the one of a document, and has the host watch it and the places where one may come to be.
pub(crate) fn read_and_watch(root: &Path, host: &mut dyn RunHost) -> Option<Latexmkrc> {
    NAMES.iter().for_each(|name: &&str| _ = host.read(&root.with_file_name(name)));
    let found: Latexmkrc = Latexmkrc::of_document(root)?;
    _ = host.read(found.path());
    Some(found)
}

/// If there is one, the file is added to `sources`.
pub(crate) fn notice(latexmkrc: &Latexmkrc, sources: &mut Sources) -> Option<Diagnostic> {
    let (line, message): (usize, String) = latexmkrc.notice()?;
    let id: FileId =
        sources.add(Source::new(latexmkrc.name(), Some(latexmkrc.path().into()), latexmkrc.text().clone()));
    let span: Span = sources.get(id).map(|it: &Source| it.span(id, it.line_range(line).start)).unwrap_or_default();
    Some(Diagnostic::resolve(
        Kind::Latexmkrc,
        quoin_boxes::Diagnostic::new(DiagnosticKind::Message, message, span),
        sources,
    ))
}
