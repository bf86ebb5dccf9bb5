//! What the engine has to say about a document, as values.

use std::sync::Arc;

use quoin_persist::Persist;

use crate::{BoxNode, PageFont, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Warning,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Persist)]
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
    /// The `\beginL`, `\endL`, `\beginR` and `\endR` of a box do not pair up.
    UnbalancedDirections,
    /// `\write18`, or `\openin` from a pipe. Nothing was run.
    ShellEscape,
    /// Text that was printed, which the engine does not judge.
    Message,
    /// One of pdfTeX's warnings in PDF mode, such as that of a destination which is named twice.
    PdfWarning,
    /// The document ended inside a group.
    OpenGroup,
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
            Self::UnbalancedDirections => "unbalanced-directions",
            Self::ShellEscape => "shell-escape",
            Self::Message => "message",
            Self::PdfWarning => "pdf-warning",
            Self::OpenGroup => "open-group",
        }
    }

    pub fn severity(self) -> Severity {
        if self == Self::Error { Severity::Error } else { Severity::Warning }
    }
}

#[derive(Clone, Debug, PartialEq, Persist)]
#[non_exhaustive]
pub struct Diagnostic {
    pub kind: DiagnosticKind,
    /// TeX's wording, without the line numbers, which the spans give.
    pub message: String,
    /// Where the offending token, or the box's paragraph or alignment, begins.
    pub span: Span,
    /// Where the engine had read to.
    pub end: Span,
    /// The last token read in each open file, innermost first.
    pub open_files: Vec<Span>,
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
    /// Why a box is bad, in a sentence or two.
    pub explanation: Option<String>,
    /// Changes that were tried by breaking the paragraph again, and left it with no warning.
    pub remedies: Vec<Remedy>,
    /// For an unknown command or environment: its name, and then the defined names that are most like it.
    pub names: Vec<String>,
}

/// Text to put into the source.
#[derive(Clone, Debug, PartialEq, Persist)]
#[non_exhaustive]
pub struct Remedy {
    /// What to do, in a sentence.
    pub advice: String,
    /// What the user may want to copy, such as `manu\-script` or `\emergencystretch=2pt`.
    pub text: String,
    /// The exact change: each text goes in before its place, and nothing is taken out.
    pub insertions: Vec<(Span, String)>,
}

impl Remedy {
    pub fn new(advice: String, text: String, insertions: Vec<(Span, String)>) -> Self {
        Self { advice, text, insertions }
    }
}

impl Diagnostic {
    pub fn new(kind: DiagnosticKind, message: String, span: Span) -> Self {
        let (help, trace, fonts) = (Vec::new(), Vec::new(), Arc::default());
        let (explanation, remedies, names) = (None, Vec::new(), Vec::new());
        let (end, open_files, subject, log) = (span, Vec::new(), None, 0..0);
        Self { kind, message, span, end, open_files, help, trace, subject, fonts, log, explanation, remedies, names }
    }
}
