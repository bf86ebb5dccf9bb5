//! Runs a document in the language of 1977. It cannot write files, so one pass is all it takes.

use std::{path::Path, rc::Rc, time::Duration};

use quoin_boxes::{Diagnostic, DiagnosticKind, Page, Severity};
use quoin_project::{LoadedFile, name_key};
use quoin_tex77::{File, Host};
use quoin_texmf::Kind;

use crate::{
    MemoryGauge, Sources, Usage, Verdict,
    figures::FigureReader,
    files::FileOrigin,
    job::JobSetup,
    timeline::{PassOutput, ShippedPage, SourceTable},
};

struct Tex77Host<'a, 'g> {
    reader: &'a mut FigureReader<'g>,
    source_table: SourceTable,
    opened: Vec<quoin_boxes::FileId>,
    pages: Vec<Rc<ShippedPage>>,
    reports: Vec<Diagnostic>,
    usage: Usage,
    gauge: MemoryGauge,
    is_cancelled: bool,
}

/// `None` means cancelled.
pub(crate) fn typeset(job: &JobSetup, reader: &mut FigureReader) -> Option<PassOutput> {
    let (source_table, opened, pages, reports, usage) = Default::default();
    let gauge = MemoryGauge::for_text(job.root.bytes.len());
    let mut pass = Tex77Host { reader, source_table, opened, pages, reports, usage, gauge, is_cancelled: false };
    let root = pass.open(job.root.clone());
    let outcome = quoin_tex77::typeset(&root, job.now, &mut pass);
    if pass.is_cancelled {
        return None;
    }
    let verdict = match pass.reports.iter().map(|report| report.kind.severity()).max() {
        _ if !outcome.is_complete => Verdict::Fatal,
        Some(Severity::Error) => Verdict::Errors,
        Some(Severity::Warning) => Verdict::Warnings,
        None => Verdict::Spotless,
    };
    let sources: Sources = pass.source_table.sources(pass.opened.into_iter());
    Some(PassOutput::of_pages(pass.pages, pass.reports, sources, outcome.log.into(), verdict, reader))
}

impl Tex77Host<'_, '_> {
    fn open(&mut self, file: LoadedFile) -> File {
        let id = self.source_table.number(&file, FileOrigin::Disk, &self.reader.disk.folder);
        self.opened.push(id);
        File { id, name: name_key(&file.name).to_string_lossy().into(), bytes: file.bytes }
    }
}

impl Host for Tex77Host<'_, '_> {
    fn source(&mut self, name: &str) -> Result<File, String> {
        self.usage.files_sought += 1;
        self.reader.disk.read(Path::new(name), Kind::Source, self.reader.host).map(|file| self.open(file))
    }

    fn font_metrics(&mut self, name: &str) -> Result<std::sync::Arc<[u8]>, String> {
        self.usage.files_sought += 1;
        self.reader.disk.read(Path::new(name), Kind::FontMetrics, self.reader.host).map(|file| file.bytes)
    }

    fn ship(&mut self, page: Page) {
        match ShippedPage::new(&page) {
            Ok(shipped) => {
                self.usage.dvi_bytes += shipped.byte_count() as u64;
                if let Some(shown) = shipped.shown() {
                    self.reader.host.shipped(self.pages.len() + 1, &shown.latest().into());
                }
                self.pages.push(Rc::new(shipped));
            }
            Err(error) => {
                self.usage.dvi_bytes += Usage::REFUSED_PAGE_BYTES;
                self.report(Diagnostic::new(DiagnosticKind::Error, error.to_string(), page.root.span));
            }
        }
    }

    fn report(&mut self, report: Diagnostic) {
        self.usage.diagnostics += 1;
        self.reports.push(report);
    }

    fn reason_to_stop(&mut self) -> Option<String> {
        let late = |timeout: Duration| format!("The run has taken the {timeout:?} that --timeout allows");
        let excess = self.usage.excess(&Usage::MOST_IN_MEMORY).or_else(|| self.gauge.excess());
        let excess = excess.map(|excess| format!("The document needs more than {excess}"));
        self.is_cancelled |= self.reader.host.is_cancelled();
        let cancellation = self.is_cancelled.then(|| "The run was cancelled".into());
        cancellation.or(excess).or_else(|| self.reader.host.elapsed_timeout().map(late))
    }
}
