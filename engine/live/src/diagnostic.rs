//! What there is to say about a document, placed in its sources and on its pages.

use quoin_boxes::{DiagnosticKind, Severity};

use crate::{Place, Sources};

/// Who reports what.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The engine reported it.
    Tex(DiagnosticKind),
    /// A DVI file is cut short or corrupt.
    DamagedDvi,
    /// The files that the document writes and reads back were still changing after the last pass.
    Unsettled,
    /// Some files can be neither watched nor polled, so saves go unnoticed.
    Unwatched,
    /// From LaTeX's kernel.
    LatexError,
    LatexWarning,
    ClassError,
    ClassWarning,
    PackageError,
    PackageWarning,
    /// LaTeX took another font than the one asked for.
    FontWarning,
    UndefinedReference,
    UndefinedCitation,
    /// The document insists on PDF mode, XeTeX or LuaTeX.
    WrongEngine,
    /// From bibtex, biber or makeindex, or about a file that they need.
    ToolError,
    ToolWarning,
    /// One of those, or Ghostscript, is not installed.
    MissingTool,
    /// A figure is missing or damaged, and a placeholder is drawn.
    BadFigure,
    /// The first special of a kind that has no effect.
    UndrawnSpecial,
}

impl Kind {
    /// The `kind` of a JSON event.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Tex(kind) => kind.name(),
            Kind::DamagedDvi => "damaged-dvi",
            Kind::Unsettled => "unsettled",
            Kind::Unwatched => "unwatched",
            Kind::LatexError => "latex-error",
            Kind::LatexWarning => "latex-warning",
            Kind::ClassError => "class-error",
            Kind::ClassWarning => "class-warning",
            Kind::PackageError => "package-error",
            Kind::PackageWarning => "package-warning",
            Kind::FontWarning => "font-warning",
            Kind::UndefinedReference => "undefined-reference",
            Kind::UndefinedCitation => "undefined-citation",
            Kind::WrongEngine => "wrong-engine",
            Kind::ToolError => "tool-error",
            Kind::ToolWarning => "tool-warning",
            Kind::MissingTool => "missing-tool",
            Kind::BadFigure => "bad-figure",
            Kind::UndrawnSpecial => "undrawn-special",
        }
    }

    /// Whether this kind is an error or a warning.
    pub fn severity(self) -> Severity {
        match self {
            Kind::Tex(kind) => kind.severity(),
            Kind::DamagedDvi | Kind::WrongEngine | Kind::ToolError | Kind::BadFigure => Severity::Error,
            Kind::LatexError | Kind::ClassError | Kind::PackageError => Severity::Error,
            Kind::LatexWarning | Kind::ClassWarning | Kind::PackageWarning | Kind::FontWarning => Severity::Warning,
            Kind::UndefinedReference | Kind::UndefinedCitation => Severity::Warning,
            Kind::ToolWarning | Kind::MissingTool | Kind::UndrawnSpecial => Severity::Warning,
            Kind::Unsettled | Kind::Unwatched => Severity::Warning,
        }
    }
}

/// An error or a warning.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    pub kind: Kind,
    pub message: String,
    /// Where the offending token, or the box's paragraph or alignment, begins.
    pub place: Option<Place>,
    /// Where the engine had read to.
    pub end: Option<Place>,
    /// The page that its box or special was first shipped on, counted from 1.
    pub page: Option<usize>,
    /// That box's left, top, width and height plus depth, in TeX points from the paper's top left corner.
    pub rect_pt: Option<[f64; 4]>,
    /// That box's [path](crate::tree) in its page's tree. For a missing character, the box is the line that lacks it.
    pub path: Option<Vec<u32>>,
    /// The engine's own report, with its help, macro trace, box and part of the log.
    pub report: Option<quoin_boxes::Diagnostic>,
}

impl Diagnostic {
    pub(crate) fn new(kind: Kind, message: String) -> Diagnostic {
        Diagnostic { kind, message, place: None, end: None, page: None, rect_pt: None, path: None, report: None }
    }

    pub(crate) fn resolve(kind: Kind, report: quoin_boxes::Diagnostic, sources: &Sources) -> Diagnostic {
        let bare = Diagnostic::new(kind, report.message.clone());
        let place = sources.place(report.span.or(report.end));
        Diagnostic { place, end: sources.place(report.end.or(report.span)), report: Some(report), ..bare }
    }

    /// That of its kind.
    pub fn severity(&self) -> Severity {
        self.kind.severity()
    }
}
