//! What there is to say about a document, placed in its sources and on its pages.

use std::sync::Arc;

use quoin_advice::{Culprit, Cure, Finding, FindingKind, ReportKind};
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
    /// A flaw that TeX does not warn of. These come only if [asked for](crate::Settings::reports_findings).
    Finding(FindingKind),
    /// All that has no effect in the project's `latexmkrc`.
    Latexmkrc,
    /// The document names LuaTeX, and is typeset as XeTeX does.
    OtherProgram,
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
            Kind::Finding(kind) => kind.name(),
            Kind::Latexmkrc => "latexmkrc",
            Kind::OtherProgram => "other-program",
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
            Kind::Unsettled | Kind::Unwatched | Kind::Finding(_) => Severity::Warning,
            Kind::Latexmkrc | Kind::OtherProgram => Severity::Warning,
        }
    }

    /// Whether it is a [`Kind::Finding`].
    pub fn is_finding(self) -> bool {
        matches!(self, Kind::Finding(_))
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
    /// What is to blame, in the sources and on its page.
    pub culprits: Vec<Culprit>,
    /// Edits that have been tried, best first. They are those of the report's remedies, unless the settings
    /// [ask for more](crate::Settings::tries_cures).
    pub cures: Vec<Cure>,
    /// What it takes to look into it again. `None` for what does not come from the engine or the pages.
    pub(crate) origin: Option<Origin>,
}

/// What a diagnostic was made from.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    /// With the path of the box that was reported, which may not be the one to show.
    Report(ReportKind, Option<Vec<u32>>),
    Finding(Arc<Finding>),
}

impl Diagnostic {
    pub(crate) fn new(kind: Kind, message: String) -> Diagnostic {
        let (place, end, page, rect_pt, path, report, culprits, cures, origin) = Default::default();
        Diagnostic { kind, message, place, end, page, rect_pt, path, report, culprits, cures, origin }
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
