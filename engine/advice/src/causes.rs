//! Hands each kind of problem to the module that knows its causes.

use quoin_boxes::{Diagnostic as Report, DiagnosticKind};

use crate::{Adviser, BoxPlace, Diagnosis, ReportKind, accents, boxes, errors, latex::fonts, links, pages};

impl Adviser<'_> {
    /// `report` is as [`explain`](crate::explain) has left it.
    pub fn diagnose(&self, kind: ReportKind, report: &Report, place: Option<BoxPlace>) -> Diagnosis {
        let found: Option<Diagnosis> = match kind {
            _ if accents::is_about_mark(report) => accents::diagnose(self, report),
            ReportKind::Tex(DiagnosticKind::OverfullHbox) => boxes::too_wide(self, report, place),
            ReportKind::Tex(DiagnosticKind::UnderfullHbox) => boxes::too_loose(self, report, place),
            ReportKind::Tex(DiagnosticKind::OverfullVbox) => pages::too_tall(self, report, place),
            ReportKind::Tex(DiagnosticKind::UnderfullVbox) => pages::stretched_page(self, report),
            ReportKind::Tex(DiagnosticKind::PdfWarning) => links::diagnose(self, report),
            ReportKind::PackageError => fonts::diagnose(self, report),
            ReportKind::LatexWarning => pages::float_warning(self, report),
            ReportKind::Tex(DiagnosticKind::Error | DiagnosticKind::OpenGroup) | ReportKind::LatexError => {
                fonts::diagnose(self, report).or_else(|| errors::diagnose(self, report))
            }
            _ => None,
        };
        found.unwrap_or_default()
    }
}
