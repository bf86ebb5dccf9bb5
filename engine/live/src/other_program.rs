//! The notice that a document is typeset by another program than it names.

use quoin_boxes::{DiagnosticKind, FileId, Span};

use crate::{Choice, Diagnostic, Kind, Reason, Source, Sources};

/// There is none if the run has shown that the document needs Lua, since that error says more.
pub(crate) fn notice(choice: &Choice, diagnostics: &[Diagnostic], sources: &Sources) -> Option<Diagnostic> {
    let has_failed: bool = diagnostics.iter().any(|it: &Diagnostic| it.kind == Kind::WrongEngine);
    (choice.reason == Reason::InPlaceOfLuaTex && !has_failed).then_some(())?;
    let message: String = format!(
        "This document is meant for LuaTeX, which Quoin does not have. It is typeset as {} does, so its lines may break \
         otherwise",
        choice.command()
    );
    let report: quoin_boxes::Diagnostic =
        quoin_boxes::Diagnostic::new(DiagnosticKind::Message, message, naming(sources).unwrap_or_default());
    Some(Diagnostic::resolve(Kind::OtherProgram, report, sources))
}

/// The comment of the root file that names LuaTeX. If a `latexmkrc` does that, it is the root file's start.
fn naming(sources: &Sources) -> Option<Span> {
    const HEAD_LINES: usize = 20;
    let (id, root): (FileId, &Source) = sources.iter().find(|(_, source)| source.path.is_some())?;
    let names_it = |line: &[u8]| {
        line.starts_with(b"%") && line.windows(3).any(|letters: &[u8]| letters.eq_ignore_ascii_case(b"lua"))
    };
    let mut lines = (1..=HEAD_LINES).map(|number: usize| root.line_range(number));
    Some(root.span(id, lines.find(|line| names_it(&root.bytes[line.clone()])).map_or(0, |line| line.start)))
}
