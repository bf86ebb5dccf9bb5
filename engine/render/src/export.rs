//! Pages as a file that other programs read.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::ControlFlow,
};

use quoin_dvi::{Page, Paper};

use crate::{Problem, RenderError, Renderer, pdf, postscript, svg};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExportFormat {
    Pdf,
    PostScript,
    /// A file holds one page: the first of those that are chosen.
    Svg,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ExportOptions {
    pub paper: Paper,
    /// The pages to write, counted from 1, or `None` for all. They keep the document's order.
    pub pages: Option<BTreeSet<usize>>,
    /// When the file was made, as PDF spells it: `D:20010909014640Z`. Nothing else depends on the clock.
    pub date: Option<String>,
    /// For a document that gives itself no title.
    pub title: Option<String>,
    /// Where SVG links find the pages, by their numbers: paths from the folder of the file that is written.
    pub page_files: BTreeMap<usize, String>,
}

impl ExportOptions {
    /// Indices into a document of `count` pages.
    pub(crate) fn indices(&self, count: usize) -> Vec<usize> {
        (0..count).filter(|index| self.pages.as_ref().is_none_or(|pages| pages.contains(&(index + 1)))).collect()
    }
}

/// A whole file, and what is missing from it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exported {
    pub bytes: Vec<u8>,
    /// Each once.
    pub problems: Vec<Problem>,
}

impl Renderer {
    /// `pages` is the whole document, since links and the outline reach across it. `progress` is told after each page
    /// how many are done, and can break off with [`RenderError::Cancelled`].
    pub fn export(
        &mut self,
        format: ExportFormat,
        pages: &[Page],
        options: &ExportOptions,
        progress: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> Result<Exported, RenderError> {
        if options.indices(pages.len()).is_empty() {
            return Err(RenderError::NoPages);
        }
        let mut exported = match format {
            ExportFormat::Pdf => pdf::export(self, pages, options, progress),
            ExportFormat::PostScript => postscript::export(self, pages, options, progress),
            ExportFormat::Svg => svg::export(self, pages, options, progress),
        }?;
        let mut seen = rustc_hash::FxHashSet::default();
        exported.problems.retain(|problem| seen.insert(problem.clone()));
        Ok(exported)
    }
}
