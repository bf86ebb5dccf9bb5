//! The result of one finished run.

use std::{
    fmt, mem,
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use quoin_advice::Pagination;
use quoin_boxes::pdf::PdfDocument;
use quoin_compose::{PdfModePage, ShippedBoxes};

use crate::{Choice, Diagnostic, PageSource, Paper, Sources, Verdict};

/// A shipped page. Cloning it copies pointers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Page {
    /// What `quoin_render::PageRenderer` draws.
    pub source: PageSource,
    /// The same page for `quoin_render::Renderer`. In PDF mode it is blank.
    pub dvi: quoin_dvi::Page,
    /// The box tree that it was written from, or `None` for a page of a DVI file. It may be 10,000 boxes deep, so a
    /// recursive walk should use [`quoin_boxes::stack::descend`].
    pub boxes: Option<quoin_boxes::Page>,
}

impl Page {
    pub(crate) fn new(source: PageSource, boxes: Option<quoin_boxes::Page>) -> Page {
        Page { dvi: dvi_of(&source), source, boxes }
    }
}

pub(crate) fn dvi_of(source: &PageSource) -> quoin_dvi::Page {
    let magnification: i32 = (source.magnification() * 1000.0).round() as i32;
    match source {
        PageSource::Dvi(page) => page.clone(),
        _ => quoin_dvi::Page::blank(source.counts(), quoin_dvi::Units::scaled_points(magnification)),
    }
}

/// For a host of one's own: the pages that a run in PDF mode has shipped, ready to be drawn or exported.
pub fn bind_pages(shipped: &[quoin_boxes::Page], document: PdfDocument) -> Vec<PageSource> {
    let bind = |boxes: ShippedBoxes| boxes.bind(&|it| PdfModePage::object_of(&document, it), &document.map_lines, None);
    let mut pages: Vec<PdfModePage> = shipped.iter().filter_map(ShippedBoxes::new).map(bind).collect();
    let last: Option<PdfModePage> = pages.pop().map(|last: PdfModePage| last.ending(Arc::new(document)));
    pages.into_iter().chain(last).map(PageSource::Pdf).collect()
}

/// How long a run took, and how much it had to do.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Timings {
    /// When the save was noticed, or the run was asked for.
    pub started: Instant,
    /// From then until the run was done.
    pub total: Duration,
    /// How often the document was typeset before its references settled. 0 for a DVI file.
    pub passes: usize,
    /// Over all passes. The other pages were reused.
    pub pages_typeset: usize,
}

/// Everything about a document at one moment. Any thread may drop it.
#[non_exhaustive]
pub struct Snapshot {
    pub pages: Vec<Page>,
    /// The first page's `papersize` special, else that of the settings, else letter. In PDF mode it is the first
    /// page's, and each page [has its own](PageSource::paper).
    pub paper: Paper,
    /// With [`Verdict::Fatal`] the run died early, and `pages` may lack some or all of the document.
    pub verdict: Verdict,
    /// In the order in which they arose.
    pub diagnostics: Vec<Diagnostic>,
    /// TeX's log. It need not be UTF-8.
    pub log: Arc<[u8]>,
    pub sources: Sources,
    /// The DVI file, which is empty if no page was shipped, and in PDF mode.
    pub dvi: Arc<[u8]>,
    /// The size of the root file as it was read.
    pub root_bytes: usize,
    pub timings: Timings,
    /// Which program it was typeset as, and why. `None` for a DVI file, and for an empty one.
    pub choice: Option<Choice>,
    pub(crate) pagination: Pagination,
}

impl Drop for Snapshot {
    /// Freeing a book's pages takes longer than a frame, so another thread does it if one can be had.
    fn drop(&mut self) {
        let parts: (Vec<Page>, Vec<Diagnostic>, Pagination) =
            (mem::take(&mut self.pages), mem::take(&mut self.diagnostics), mem::take(&mut self.pagination));
        _ = thread::Builder::new().spawn(move || drop(parts));
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let messages: Vec<&str> = self.diagnostics.iter().map(|diagnostic| diagnostic.message.as_str()).collect();
        f.debug_struct("Snapshot")
            .field("pages", &self.pages.len())
            .field("verdict", &self.verdict)
            .field("diagnostics", &messages)
            .finish_non_exhaustive()
    }
}
