//! What the caller may choose about a document.

use crate::{Paper, Program};

/// The default lets the document decide.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Overrides the format that the document asks for.
    pub format: Option<String>,
    /// Overrides both. A program that [writes PDF](Program::writes_pdf) gives pages of PDF mode.
    pub program: Option<Program>,
    /// If neither is given, the program is the one that the document is [written for](quoin_project::choice), which
    /// for LaTeX is usually pdflatex. Without this it is one that writes DVI.
    pub chooses_program: bool,
    /// For a document that names no paper of its own.
    pub paper: Option<Paper>,
    /// Looks at the files at intervals, for file systems that send no events.
    pub poll: bool,
    /// For [`build`](crate::build). The engine then stops with an error at the place that it has come to. If it is a
    /// helper program that takes the time, the build fails with [`TimedOut`](crate::Error::TimedOut).
    pub timeout: Option<std::time::Duration>,
    /// The diagnostics end with [findings](crate::Kind::Finding): flaws of the pages that TeX does not warn of.
    pub reports_findings: bool,
    /// For [`build`](crate::build). It fills in [`Diagnostic::cures`](crate::Diagnostic::cures) by typesetting with
    /// each.
    pub tries_cures: bool,
    /// For [`build`](crate::build). To save memory, a DVI page keeps its [`boxes`](crate::Page::boxes) only if a
    /// diagnostic may be about them.
    pub sheds_box_trees: bool,
    /// For a [`Document`](crate::Document). It keeps its pages and checkpoints in the user's cache folder, and starts
    /// from those when it is opened again.
    pub resumes: bool,
    /// The user lets the document run any command, with `\write18` or a pipe.
    pub allows_commands: bool,
    /// For a [`Document`](crate::Document). It sends [`Event::Erred`](crate::Event::Erred).
    pub announces_errors: bool,
}
