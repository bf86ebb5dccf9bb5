//! What a run in PDF mode keeps until its end, and the file that is made of it.

use std::{fs, io, ops::ControlFlow, path::PathBuf};

use anyhow::{Context, Result};
use quoin_boxes::{Page, pdf::PdfDocument};
use quoin_dvi::Writer;
use quoin_live::{Fonts, PageSource, Paper};
use quoin_render::{Exported, OutputFormat, OutputOptions, PageRenderer, Problem};
use quoin_tex::{PdfLedger, Timestamp};

/// The file is written only when it is complete, so a viewer never sees a part of it.
#[derive(Default)]
pub struct PdfFile {
    pub ledger: PdfLedger,
    /// From when the first page is shipped until the file is written.
    pub path: Option<PathBuf>,
    pub pages: Vec<Page>,
    /// XeTeX's pages are here instead.
    pub xdv: Writer,
}

#[derive(Default)]
pub struct WrittenPdf {
    pub byte_count: u64,
    /// Those that were read to embed the fonts.
    pub font_files: Vec<PathBuf>,
    pub problems: Vec<Problem>,
}

impl PdfFile {
    /// In draft mode nothing is written.
    pub fn write(&mut self, date: Timestamp, magnification: i32) -> Result<WrittenPdf> {
        let document: PdfDocument = self.ledger.document();
        let Some(path) = self.path.take().filter(|_| !document.settings.is_draft) else {
            return Ok(WrittenPdf::default());
        };
        let (pages, paper): (Vec<PageSource>, Paper) = match &std::mem::take(&mut self.xdv).finish(magnification)[..] {
            [] => (quoin_live::bind_pages(&std::mem::take(&mut self.pages), document), Paper::default()),
            xdv => (
                quoin_dvi::Document::read(xdv).pages.into_iter().map(PageSource::from).collect(),
                quoin_live::xdv_paper(),
            ),
        };
        // Fonts are looked for from the working folder, as the document's other files are.
        let (fonts, mut options): (Fonts, OutputOptions) = (Fonts::in_working_folder(), OutputOptions::default());
        options.date = Some(date.to_pdf_date());
        let failure = || format!("cannot write {}", path.display());
        let Exported { bytes, problems, .. } = PageRenderer::new(fonts.clone())
            .export(OutputFormat::Pdf, &pages, paper, &options, &mut |_| ControlFlow::Continue(()))
            .with_context(failure)?;
        let real: PathBuf = fs::canonicalize(&path).unwrap_or_else(|_| path.clone());
        quoin_store::write_output(&real, &bytes).with_context(failure)?;
        Ok(WrittenPdf { byte_count: bytes.len() as u64, font_files: fonts.files_read(), problems })
    }

    /// As pdfTeX does when it dies after its first page, removes the file of an earlier run.
    pub fn abandon(&mut self) -> Result<()> {
        let Some(path) = self.path.take() else { return Ok(()) };
        match fs::remove_file(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            result => result.with_context(|| format!("cannot remove {}", path.display())),
        }
    }
}
