//! Which number each new object gets.

use quoin_boxes::pdf::ObjectNumber;

/// As in pdfTeX.
pub(crate) const MOST_OBJECTS: u32 = 8_388_607;

/// Under [`ObjectNumbering::Stable`], the numbers of what is made after n pages begin at n times this.
const PAGE_STRIDE: i32 = 1000;
/// With at most 100,000 pages and [`MOST_OBJECTS`], each of these ranges ends before the next.
const FIRST_LINK: i32 = 200_000_000;
const FIRST_PAGE: i32 = 400_000_000;
const FIRST_IMAGE: i32 = 1_000_000_000;

/// How a [`PdfLedger`](super::PdfLedger) numbers objects. Documents keep those numbers in their macros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ObjectNumbering {
    /// One after another, as pdfTeX does.
    #[default]
    Consecutive,
    /// So that a new object changes no number on any other page: counting starts afresh with each page, links are
    /// counted apart, and a figure's number comes from its name.
    Stable,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Numbers {
    numbering: ObjectNumbering,
    pages: i32,
    last_object: i32,
    last_link: i32,
    pub(super) issued: u32,
}

impl Numbers {
    pub(super) fn new(numbering: ObjectNumbering) -> Numbers {
        Numbers { numbering, ..Numbers::default() }
    }

    pub(super) fn begin_page(&mut self) {
        self.pages += 1;
        if self.numbering == ObjectNumbering::Stable {
            let start: i32 = self.pages.saturating_mul(PAGE_STRIDE);
            (self.last_object, self.last_link) = (self.last_object.max(start), self.last_link.max(start));
        }
    }

    pub(super) fn object(&mut self) -> ObjectNumber {
        (self.last_object, self.issued) = (self.last_object + 1, self.issued + 1);
        self.last_object
    }

    pub(super) fn link(&mut self) -> ObjectNumber {
        if self.numbering == ObjectNumbering::Consecutive {
            return self.object();
        }
        (self.last_link, self.issued) = (self.last_link + 1, self.issued + 1);
        FIRST_LINK + self.last_link
    }

    /// For a page that has none yet.
    pub(super) fn page(&mut self, page: i32) -> ObjectNumber {
        match self.numbering {
            ObjectNumbering::Stable if page < FIRST_IMAGE - FIRST_PAGE => FIRST_PAGE + page,
            _ => self.object(),
        }
    }

    /// `is_free` tells whether a number is unused, or is that of the same figure.
    pub(super) fn image(&mut self, identity: u64, is_free: impl Fn(ObjectNumber) -> bool) -> ObjectNumber {
        if self.numbering == ObjectNumbering::Consecutive {
            return self.object();
        }
        self.issued += 1;
        let first: ObjectNumber = FIRST_IMAGE + (identity % FIRST_IMAGE as u64) as i32;
        (first..ObjectNumber::MAX).find(|&number: &ObjectNumber| is_free(number)).unwrap_or(first)
    }
}
