//! The names that this crate has promised, for things that other crates now define or have succeeded.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::ControlFlow,
};

pub use quoin_compose::{RealGlyph, RealMark, SpecialRole, special_kind};
pub use quoin_draw::{Drawing, Image, PixelRect};
use quoin_dvi::{Page, Paper};
pub use quoin_export::Exported;
use quoin_export::{OutputFormat, OutputOptions};
pub use quoin_figures::{FigureError, FigureKind, FigureSize, check_figure, measure_figure};
pub use quoin_scene::{
    Anchor, BundledFonts, FontFiles, Link, LinkRect, Navigation, OutlineEntry, PageBox, PageText, Problem, Program,
    Query, RealFont, RenderError, SearchIndex, Target, TextRect, View,
};

use crate::Renderer;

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
