//! A shipped page.

pub(crate) mod pdf;

use std::sync::Arc;

use quoin_persist::Persist;

use self::pdf::PdfPage;
use crate::{BoxNode, Font, FontId, Scaled};

/// `\year`, `\month`, `\day` and `\time`, which a document may set to anything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Persist)]
pub struct DateTime {
    pub year: i32,
    pub month: i32,
    pub day: i32,
    /// Since midnight.
    pub minutes: i32,
}

#[derive(Clone, Debug, PartialEq, Persist)]
pub struct PageFont {
    pub metrics: Arc<Font>,
    /// The control sequence that `\showbox` names the font by, without its escape character.
    pub identifier: Arc<[u8]>,
}

#[derive(Clone, Debug, Default, PartialEq, Persist)]
#[non_exhaustive]
pub struct Page {
    /// Its top left corner lies one inch, plus the offsets, from the paper's.
    pub root: Arc<BoxNode>,
    /// `\count0` to `\count9`.
    pub counts: [i32; 10],
    pub h_offset: Scaled,
    pub v_offset: Scaled,
    /// 1000 for none.
    pub magnification: i32,
    /// A live document may keep a page from an earlier day, unless it is the first of a DVI file.
    pub date: DateTime,
    /// Every font loaded so far, indexed by [`FontId`].
    pub fonts: Arc<[PageFont]>,
    /// Present if it was shipped in PDF mode. The offsets then include `\pdfhorigin` and `\pdfvorigin`.
    pub pdf: Option<Arc<PdfPage>>,
    /// Present if XeTeX shipped it.
    pub xdv: Option<XdvPage>,
}

/// What a page of XeTeX's has beside its boxes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Persist)]
#[non_exhaustive]
pub struct XdvPage {
    /// `\pdfpagewidth` and `\pdfpageheight`. Unless both are above zero, the page has the driver's paper.
    pub width: Scaled,
    pub height: Scaled,
}

impl XdvPage {
    /// The special that the page begins with.
    pub fn paper_special(self) -> String {
        match self.width > Scaled::ZERO && self.height > Scaled::ZERO {
            true => format!("pdf:pagesize width {}pt height {}pt", self.width, self.height),
            false => "pdf:pagesize default".into(),
        }
    }
}

impl Page {
    #[inline]
    pub fn font(&self, id: FontId) -> Option<&PageFont> {
        self.fonts.get(usize::from(id.0))
    }
}
