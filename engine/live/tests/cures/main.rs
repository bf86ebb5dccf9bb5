//! Causes are named as the author wrote them, and each cure that is offered works when it is applied.
#![allow(clippy::unwrap_used)]

mod applying;
mod asking;
mod latex;
mod plain;
mod xetex;

use std::{fs, path::PathBuf};

use quoin_live::{AppliedCure, Diagnostic, Settings, Snapshot};

struct Project {
    _folder: tempfile::TempDir,
    root: PathBuf,
}

impl Project {
    fn new(text: impl AsRef<[u8]>) -> Project {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().join("main.tex");
        fs::write(&root, text).unwrap();
        Project { _folder: folder, root }
    }

    fn build(&self) -> Snapshot {
        let mut settings = Settings::default();
        (settings.chooses_program, settings.reports_findings, settings.tries_cures) = (true, true, true);
        quoin_live::build(&self.root, &settings).unwrap()
    }

    fn text(&self) -> String {
        fs::read_to_string(&self.root).unwrap()
    }
}

fn explanation(diagnostic: &Diagnostic) -> &str {
    diagnostic.report.as_ref().unwrap().explanation.as_deref().unwrap_or_default()
}

/// The first problem of this kind is on the line with `HERE` in a comment, and its explanation has `cause`. Its first
/// cure puts `cured` into the text. Each of its cures leaves fewer of the kind, and no more errors.
#[track_caller]
fn assert_cured(text: &str, kind: &str, cause: &str, cured: &str) {
    let project = Project::new(text);
    let before = project.build();
    let count =
        |snapshot: &Snapshot, kind: &str| snapshot.diagnostics.iter().filter(|it| it.kind.name() == kind).count();
    let found = before.diagnostics.iter().find(|it| it.kind.name() == kind).unwrap_or_else(|| panic!("{before:?}"));
    assert!(explanation(found).contains(cause), "{}", explanation(found));
    if let Some(line) = text.lines().position(|line| line.contains("%HERE")) {
        assert_eq!(found.place.unwrap().line, line + 1);
    }
    assert!(!found.cures.is_empty(), "no cure for {}", explanation(found));
    for (index, cure) in found.cures.iter().enumerate() {
        let applied = AppliedCure::apply(cure, &before.sources).unwrap();
        assert!(index > 0 || project.text().contains(cured), "{}", project.text());
        let after = project.build();
        assert!(count(&after, kind) < count(&before, kind), "{after:?} in\n{}", project.text());
        assert!(count(&after, "error") <= count(&before, "error"), "{after:?} in\n{}", project.text());
        applied.undo().unwrap();
    }
}

const PROSE: &str = "When the compositor had locked up the forme with his quoins he carried the whole manuscript\n\
    back to the reader, who went through every line of it again in search of a turned letter or a wrong fount, and\n\
    found rather more of both than anybody had expected.";
