//! A report once it is understood.

use quoin_boxes::{Diagnostic, DiagnosticKind, Severity};

/// A report with its kind.
#[derive(Clone, Debug)]
pub struct Explained {
    /// Who reports what.
    pub kind: ReportKind,
    /// With the message, help and spans that the user is to get.
    pub report: Diagnostic,
    /// A sentence that is to follow the message, if the cause is known and the message does not name it.
    pub cause: Option<&'static str>,
}

/// Who reports what.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReportKind {
    /// The engine itself.
    Tex(DiagnosticKind),
    /// An error of LaTeX's kernel.
    LatexError,
    /// A warning of the kernel that is none of the kinds below.
    LatexWarning,
    /// `\ClassError`.
    ClassError,
    /// `\ClassWarning`.
    ClassWarning,
    /// `\PackageError`.
    PackageError,
    /// `\PackageWarning`.
    PackageWarning,
    /// LaTeX took another font than the one asked for.
    FontWarning,
    /// A label that is never set.
    UndefinedReference,
    /// A key that the bibliography lacks.
    UndefinedCitation,
    /// The document insists on PDF mode, XeTeX or LuaTeX.
    WrongEngine,
}

impl ReportKind {
    pub(crate) fn severity(self) -> Severity {
        match self {
            Self::Tex(kind) => kind.severity(),
            Self::LatexError | Self::ClassError | Self::PackageError | Self::WrongEngine => Severity::Error,
            Self::LatexWarning | Self::ClassWarning | Self::PackageWarning | Self::FontWarning => Severity::Warning,
            Self::UndefinedReference | Self::UndefinedCitation => Severity::Warning,
        }
    }
}
