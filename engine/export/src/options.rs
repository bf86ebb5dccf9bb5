//! What every format is given, and what it gives back.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::ControlFlow,
};

use quoin_figures::FigureCache;
use quoin_scene::{Problem, RenderError, SceneSource};

/// Is told after each page how many are done. To break gives [`RenderError::Cancelled`].
pub type ExportProgress<'a> = &'a mut dyn FnMut(usize) -> ControlFlow<()>;

/// What to write, apart from the pages themselves. Start from the default.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OutputOptions {
    /// The pages to write, counted from 1, or `None` for all. They keep the document's order.
    pub pages: Option<BTreeSet<usize>>,
    /// When the file was made, as PDF spells it: `D:20010909014640Z`. Nothing else depends on the clock.
    pub date: Option<String>,
    /// For a document that gives itself no title.
    pub title: Option<String>,
    /// Where SVG links find the pages, by their numbers: paths from the folder of the file that is written.
    pub page_files: BTreeMap<usize, String>,
    /// For PDF and SVG: writes only this part of the first page that is chosen, without links. Left, top, width and
    /// height, in TeX points from the paper's top left corner.
    pub region_pt: Option<[f64; 4]>,
}

/// A whole file, and what is missing from it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exported {
    pub bytes: Vec<u8>,
    /// Each once.
    pub problems: Vec<Problem>,
}

/// One export, as a format's writer sees it.
pub struct ExportTask<'a> {
    /// The whole document, since links and the outline reach across it.
    pub scenes: &'a mut dyn SceneSource,
    /// Those of the pages to write, in rising order. There is at least one.
    pub indices: &'a [usize],
    pub figures: &'a mut FigureCache,
    pub options: &'a OutputOptions,
    pub progress: ExportProgress<'a>,
}

impl ExportTask<'_> {
    /// To be called after each page, with the number of those that are done.
    pub fn report(&mut self, done: usize) -> Result<(), RenderError> {
        if (self.progress)(done).is_break() { Err(RenderError::Cancelled) } else { Ok(()) }
    }
}
