//! Writes a document's pages to files, for the command line and the window.

mod pages;
mod png;
mod target;

use std::ops::ControlFlow;

use anyhow::{Result, bail, ensure};
pub use pages::Pages;
use quoin_dvi::Writer;
use quoin_live::{Clock, Page, Snapshot};
use quoin_render::{OutputFormat, OutputOptions, PageRenderer, PageSource, Problem, RenderError};
pub use target::{Target, Type};

/// Is told after each page how many are done. To break gives [`RenderError::Cancelled`].
pub type Progress<'a> = &'a mut dyn FnMut(usize) -> ControlFlow<()>;

/// Writes the pages of these `numbers`, which count from 1. Returns what is missing from them.
pub fn write(
    renderer: &mut PageRenderer,
    snapshot: &Snapshot,
    target: &Target,
    numbers: &[usize],
    dpi: f64,
    progress: Progress,
) -> Result<Vec<Problem>> {
    target.check_room(numbers.len())?;
    if target.is_per_page() || target.file_type.holds_one_page() {
        Ok(each_once(write_each(renderer, snapshot, target, numbers, dpi, progress)?.iter().flatten()))
    } else {
        FileWriter::new(snapshot, target).write_file(renderer, numbers, progress)
    }
}

/// Gives each page a file of its own. Returns what is missing from each.
pub fn write_each(
    renderer: &mut PageRenderer,
    snapshot: &Snapshot,
    target: &Target,
    numbers: &[usize],
    dpi: f64,
    progress: Progress,
) -> Result<Vec<Vec<Problem>>> {
    if target.file_type == Type::Png {
        return png::write(renderer, snapshot, target, numbers, dpi, progress);
    }
    let writer = FileWriter::new(snapshot, target);
    let write = |(&number, done)| {
        let problems = writer.write_file(renderer, &[number], &mut |_| ControlFlow::Continue(()))?;
        go_on(progress(done)).map(|()| problems)
    };
    numbers.iter().zip(1..).map(write).collect()
}

pub fn each_once<'a>(problems: impl Iterator<Item = &'a Problem>) -> Vec<Problem> {
    let mut seen = std::collections::HashSet::new();
    problems.filter(|problem| seen.insert(*problem)).cloned().collect()
}

fn go_on(answer: ControlFlow<()>) -> Result<()> {
    if answer.is_break() { Err(RenderError::Cancelled.into()) } else { Ok(()) }
}

struct FileWriter<'a> {
    snapshot: &'a Snapshot,
    target: &'a Target,
    pages: Vec<PageSource>,
    date: String,
}

impl<'a> FileWriter<'a> {
    fn new(snapshot: &'a Snapshot, target: &'a Target) -> Self {
        let pages = snapshot.pages.iter().map(|page| page.source.clone()).collect();
        FileWriter { snapshot, target, pages, date: Clock::start().started().to_pdf_date() }
    }

    /// Nothing touches the disk until the file's bytes are complete.
    fn write_file(&self, renderer: &mut PageRenderer, numbers: &[usize], progress: Progress) -> Result<Vec<Problem>> {
        let Some(&first) = numbers.first() else { return Err(RenderError::NoPages.into()) };
        let format = match self.target.file_type {
            Type::Pdf => OutputFormat::Pdf,
            Type::PostScript => OutputFormat::PostScript,
            Type::Svg => OutputFormat::Svg,
            Type::Dvi => return write_dvi(self.snapshot, self.target, numbers).map(|()| Vec::new()),
            Type::Png => unreachable!("a PNG file is drawn, not exported"),
        };
        let mut options: OutputOptions = OutputOptions::default();
        options.pages = Some(numbers.iter().copied().collect());
        options.date = Some(self.date.clone());
        // A viewer shows a PDF file's title in place of its name, and `main` would be a poor one.
        options.title = self.target.job_name().filter(|_| format != OutputFormat::Pdf);
        options.page_files = self.target.page_files(first, self.pages.len());
        let exported = renderer.export(format, &self.pages, self.snapshot.paper, &options, progress)?;
        self.target.write(first, &exported.bytes)?;
        Ok(exported.problems)
    }
}

/// Needs no renderer, and for the whole document does no more than copy its bytes.
pub fn write_dvi(snapshot: &Snapshot, target: &Target, numbers: &[usize]) -> Result<()> {
    let Some(&first) = numbers.first() else { return Err(RenderError::NoPages.into()) };
    let is_pdf = |page: &Page| matches!(page.source, PageSource::Pdf(_));
    ensure!(!snapshot.pages.first().is_some_and(is_pdf), "pages that were typeset in PDF mode make no DVI file");
    let is_xdv = |page: &Page| matches!(&page.source, PageSource::Dvi(it) if it.is_xdv());
    ensure!(!snapshot.pages.first().is_some_and(is_xdv), "XeTeX's pages make no DVI file. Name a .pdf file with -o");
    if numbers.len() == snapshot.pages.len() {
        return target.write(first, &snapshot.dvi);
    }
    let (mut writer, mut magnification) = (Writer::default(), 1000);
    for number in numbers {
        let Some(page) = &snapshot.pages[number - 1].boxes else {
            bail!("pages of a DVI file can be picked for PDF, PostScript, SVG or PNG, but not for another DVI file");
        };
        let mut dated: quoin_boxes::Page = page.clone();
        dated.date = snapshot.pages[0].boxes.as_ref().unwrap_or(page).date;
        writer.write_page(&dated)?;
        magnification = page.magnification;
    }
    target.write(first, &writer.finish(magnification))
}
