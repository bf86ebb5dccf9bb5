//! A shipped page, with what has been worked out from it. Passes that ship the same boxes share it.

use std::{
    cell::{OnceCell, RefCell},
    sync::Arc,
};

use quoin_boxes::pdf::{MapLine, PdfDocument};
use quoin_compose::{ObjectLookup, PdfModePage, ShippedBoxes};
use quoin_dvi::{PageTooLarge, PreparedPage};
use quoin_persist::{Damaged, Decoder, Encoder, Persist};
use rustc_hash::FxHashMap;

use crate::{
    figures::ShownPage,
    tree::{self, ReportedBoxes},
};

pub(crate) struct ShippedPage {
    pub content: PageContent,
    pub reported_boxes: OnceCell<ReportedBoxes>,
    /// Those of other boxes that have been asked for, by path.
    rects: RefCell<FxHashMap<Vec<u32>, Option<[f64; 4]>>>,
}

pub(crate) enum PageContent {
    Dvi(PreparedPage, ShownPage),
    /// Its DVI is in the file already. If it [is shed](super::shedding), its boxes are empty.
    Written {
        boxes: quoin_boxes::Page,
        is_shed: bool,
        shown: ShownPage,
    },
    Pdf(PdfContent),
}

pub(crate) struct PdfContent {
    boxes: ShippedBoxes,
    /// As it was last shown.
    latest: RefCell<Option<PdfModePage>>,
}

impl ShippedPage {
    pub fn new(boxes: &quoin_boxes::Page) -> Result<ShippedPage, PageTooLarge> {
        let content: PageContent = match ShippedBoxes::new(boxes) {
            Some(boxes) => PageContent::Pdf(PdfContent { boxes, latest: RefCell::default() }),
            None => PreparedPage::new(boxes).map(|it: PreparedPage| {
                let shown: ShownPage = ShownPage::new(it.drawable());
                PageContent::Dvi(it, shown)
            })?,
        };
        Ok(ShippedPage::of(content))
    }

    pub fn of(content: PageContent) -> ShippedPage {
        ShippedPage { content, reported_boxes: OnceCell::new(), rects: RefCell::default() }
    }

    /// Where a box is drawn. A finding would otherwise cost a walk through its page at each save.
    pub fn rect_of(&self, path: &[u32]) -> Option<[f64; 4]> {
        *self.rects.borrow_mut().entry(path.into()).or_insert_with(|| tree::rect_of(self.boxes(), path))
    }

    pub fn boxes(&self) -> &quoin_boxes::Page {
        match &self.content {
            PageContent::Dvi(prepared, _) => prepared.boxes(),
            PageContent::Written { boxes, .. } => boxes,
            PageContent::Pdf(content) => content.boxes.boxes(),
        }
    }

    /// `None` in PDF mode.
    pub fn shown(&self) -> Option<&ShownPage> {
        match &self.content {
            PageContent::Dvi(_, shown) | PageContent::Written { shown, .. } => Some(shown),
            PageContent::Pdf(_) => None,
        }
    }

    /// Its DVI, unless that has been written.
    pub fn prepared(&self) -> Option<&PreparedPage> {
        if let PageContent::Dvi(prepared, _) = &self.content { Some(prepared) } else { None }
    }

    /// Of its DVI commands, or in PDF mode of its literals.
    pub fn byte_count(&self) -> usize {
        match self.prepared() {
            Some(prepared) => prepared.byte_count(),
            None => self.boxes().pdf.as_ref().map_or(0, |pdf| pdf.operators.len()),
        }
    }
}

impl Persist for ShippedPage {
    fn write(&self, out: &mut Encoder) {
        out.put(self.boxes());
    }

    fn read(input: &mut Decoder) -> Result<ShippedPage, Damaged> {
        ShippedPage::new(&input.get()?).map_err(|_| Damaged)
    }
}

impl PdfContent {
    /// It is the same value as last time unless an object that it uses has changed.
    pub fn show(&self, lookup: ObjectLookup, map_lines: &Arc<Vec<MapLine>>) -> PdfModePage {
        let page: PdfModePage = self.boxes.bind(lookup, map_lines, self.latest.borrow().as_ref());
        self.latest.replace(Some(page.clone()));
        page
    }

    pub fn show_in(&self, document: &Arc<PdfDocument>) -> PdfModePage {
        self.show(&|number| PdfModePage::object_of(document, number), &document.map_lines)
    }
}
