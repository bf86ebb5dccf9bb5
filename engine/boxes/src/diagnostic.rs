//! What the engine has to say about a document, as values.

use std::sync::Arc;

use crate::{BoxNode, PageFont, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Warning,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum DiagnosticKind {
    Error,
    OverfullHbox,
    UnderfullHbox,
    TightHbox,
    LooseHbox,
    OverfullVbox,
    UnderfullVbox,
    TightVbox,
    LooseVbox,
    MissingCharacter,
}

impl DiagnosticKind {
    /// The `kind` of a JSON event.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::OverfullHbox => "overfull-hbox",
            Self::UnderfullHbox => "underfull-hbox",
            Self::TightHbox => "tight-hbox",
            Self::LooseHbox => "loose-hbox",
            Self::OverfullVbox => "overfull-vbox",
            Self::UnderfullVbox => "underfull-vbox",
            Self::TightVbox => "tight-vbox",
            Self::LooseVbox => "loose-vbox",
            Self::MissingCharacter => "missing-character",
        }
    }

    pub fn severity(self) -> Severity {
        if self == Self::Error { Severity::Error } else { Severity::Warning }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    pub kind: DiagnosticKind,
    /// TeX's wording, without the line numbers, which the spans give.
    pub message: String,
    /// Where the offending token, or the box's paragraph or alignment, begins.
    pub span: Span,
    /// Where the engine had read to.
    pub end: Span,
    /// TeX's help text, and for a missing file the places that were searched.
    pub help: Vec<String>,
    /// The macros and other token lists that were being read, innermost first: each is what had been read, with its
    /// label, and what was still to come.
    pub trace: Vec<(String, String)>,
    /// The box as it was packed. Its [`id`](BoxNode::id) finds it again on a shipped page.
    pub subject: Option<Arc<BoxNode>>,
    /// The fonts of `subject`.
    pub fonts: Arc<[PageFont]>,
    /// The bytes of the log that say the same.
    pub log: std::ops::Range<usize>,
}

impl Diagnostic {
    pub fn new(kind: DiagnosticKind, message: String, span: Span) -> Self {
        let (help, trace, fonts) = (Vec::new(), Vec::new(), Arc::default());
        Self { kind, message, span, end: span, help, trace, subject: None, fonts, log: 0..0 }
    }
}
