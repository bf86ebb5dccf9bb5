//! The names that this crate has promised, for things that other crates now define or have succeeded.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::ControlFlow,
};

pub use quoin_compose::{RealGlyph, RealMark, SpecialRole, special_kind};
pub use quoin_draw::{Drawing, Image, PixelRect};
use quoin_dvi::{Page, Paper};
pub use quoin_export::Exported;
use quoin_export::{ExportProgress, OutputFormat, OutputOptions};
pub use quoin_figures::{FigureError, FigureKind, FigureSize, check_figure, measure_figure};
pub use quoin_scene::{
    Anchor, BundledFonts, FontFiles, Link, LinkRect, Navigation, Object, OutlineEntry, PageBox, PageText, Problem,
    Program, Query, RealFont, RenderError, SearchIndex, Target, TextRect, View,
};

use crate::{PageRenderer, PageSource};

/// A [`PageRenderer`] for DVI pages.
pub struct Renderer(PageRenderer);

/// The formats of [`Renderer::export`]. It cannot grow, and [`OutputFormat`] can.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExportFormat {
    Pdf,
    PostScript,
    /// A file holds one page: the first of those that are chosen.
    Svg,
}

/// The paper, and the [`OutputOptions`] of the same names. It cannot grow, and they can.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ExportOptions {
    pub paper: Paper,
    pub pages: Option<BTreeSet<usize>>,
    pub date: Option<String>,
    pub title: Option<String>,
    pub page_files: BTreeMap<usize, String>,
}

impl Renderer {
    /// As [`PageRenderer::new`].
    pub fn new(files: impl FontFiles + 'static) -> Renderer {
        Renderer(PageRenderer::new(files))
    }

    /// As [`PageRenderer::forget_fonts`].
    pub fn forget_fonts(&mut self) {
        self.0.forget_fonts();
    }

    /// As [`PageRenderer::recycle`].
    pub fn recycle(&mut self, image: Image) {
        self.0.recycle(image);
    }

    /// As [`PageRenderer::draw`].
    pub fn draw(&mut self, page: &Page, paper: Paper, dpi: f64) -> Result<Drawing, RenderError> {
        self.0.draw(&page.clone().into(), paper, dpi)
    }

    /// Like [`Renderer::draw_part`], on the page's own paper or else the default.
    pub fn draw_rect(&mut self, page: &Page, rect: PixelRect, dpi: f64) -> Result<Drawing, RenderError> {
        self.draw_part(page, page.paper().unwrap_or_default(), rect, dpi)
    }

    /// As [`PageRenderer::draw_part`].
    pub fn draw_part(&mut self, page: &Page, paper: Paper, rect: PixelRect, dpi: f64) -> Result<Drawing, RenderError> {
        self.0.draw_part(&page.clone().into(), paper, rect, dpi)
    }

    /// Shows `visit` all that is on the page, in order, with virtual fonts expanded. Returns what is missing.
    pub fn marks(&mut self, page: &Page, visit: impl FnMut(RealMark<'_>)) -> Vec<Problem> {
        self.0.marks(page, visit)
    }

    /// As [`PageRenderer::navigation`].
    pub fn navigation(&mut self, page: &Page, paper: Paper) -> Navigation {
        self.0.navigation(&page.clone().into(), paper)
    }

    /// As [`PageRenderer::text`].
    pub fn text(&mut self, page: &Page) -> PageText {
        self.0.text(&page.clone().into())
    }

    /// As [`PageRenderer::export`].
    pub fn export_as(
        &mut self,
        format: OutputFormat,
        pages: &[Page],
        paper: Paper,
        options: &OutputOptions,
        progress: ExportProgress,
    ) -> Result<Exported, RenderError> {
        let pages: Vec<PageSource> = pages.iter().cloned().map(PageSource::from).collect();
        self.0.export(format, &pages, paper, options, progress)
    }

    /// Like [`Renderer::export_as`].
    pub fn export(
        &mut self,
        format: ExportFormat,
        pages: &[Page],
        options: &ExportOptions,
        progress: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> Result<Exported, RenderError> {
        let format: OutputFormat = match format {
            ExportFormat::Pdf => OutputFormat::Pdf,
            ExportFormat::PostScript => OutputFormat::PostScript,
            ExportFormat::Svg => OutputFormat::Svg,
        };
        let ExportOptions { paper, pages: chosen, date, title, page_files } = options.clone();
        let mut options: OutputOptions = OutputOptions::default();
        (options.pages, options.date, options.title, options.page_files) = (chosen, date, title, page_files);
        self.export_as(format, pages, paper, &options, progress)
    }
}
