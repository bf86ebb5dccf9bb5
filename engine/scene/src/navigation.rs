//! A page's links, the places that links lead to, and what it says about the whole document.
//!
//! Lengths are in big points, rightwards and upwards from the paper's bottom left corner.

use crate::Dictionary;

/// What a page holds for finding one's way in the document.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Navigation {
    pub links: Vec<Link>,
    /// Of several with one name, the document's first counts.
    pub anchors: Vec<Anchor>,
    /// The document's outline is that of all its pages, in order.
    pub outline: Vec<OutlineEntry>,
    /// Such as `("Title", "On Growth")`. A later entry replaces an earlier one.
    pub info: Vec<(String, String)>,
    /// Where the document asks to be opened.
    pub start: Option<Target>,
    /// How far a reader should turn the page clockwise: 0, 90, 180 or 270 degrees.
    pub rotation: u16,
    /// Harmless entries for the PDF catalog, such as `/PageMode` and `/PageLabels`, without references.
    pub catalog: Dictionary,
    /// Likewise for the page's dictionary, such as `/Rotate`, `/Trans` and `/CropBox`.
    pub page_entries: Dictionary,
}

/// An area that leads somewhere when it is clicked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// One for each line that it is on.
    pub rects: Vec<LinkRect>,
    pub target: Target,
    /// The annotation's `/Border`, `/C`, `/H` and the like, without references. Never its type, place or action.
    pub appearance: Dictionary,
}

impl Link {
    /// With no rectangles yet.
    pub fn new(target: Target, appearance: Dictionary) -> Link {
        Link { rects: Vec::new(), target, appearance }
    }
}

/// The part of a link that is on one line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LinkRect {
    pub left: f64,
    pub bottom: f64,
    pub right: f64,
    pub top: f64,
}

/// Where a link leads. There is no way to say "run this".
#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Anchor(String),
    /// The index counts from 0, and may be beyond the document.
    Page(usize, View),
    /// With any scheme but `javascript`, `vbscript` and `data`.
    Uri(String),
    /// Another PDF file, at an anchor or else a page.
    File {
        name: String,
        anchor: Option<String>,
        page: usize,
    },
    /// `NextPage`, `PrevPage`, `FirstPage`, `LastPage`, `GoBack`, `GoForward`, `GoToPage`, `Find` or `FullScreen`.
    Named(&'static str),
}

/// A named place on the page.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Anchor {
    pub name: String,
    pub view: View,
}

impl Anchor {
    /// A place that links reach as [`Target::Anchor`].
    pub fn new(name: String, view: View) -> Anchor {
        Anchor { name, view }
    }
}

/// The part of a page to show.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// PDF's name for the way to fit the page, such as `XYZ` or `FitH`.
    pub fit: &'static str,
    /// What follows that name in a destination. `None` is `null`.
    pub numbers: Vec<Option<f64>>,
}

impl View {
    /// `numbers` has as many items as `fit` takes.
    pub fn new(fit: &'static str, numbers: Vec<Option<f64>>) -> View {
        View { fit, numbers }
    }

    /// Its left edge, if it gives one.
    pub fn left(&self) -> Option<f64> {
        if matches!(self.fit, "XYZ" | "FitV" | "FitBV" | "FitR") { *self.numbers.first()? } else { None }
    }

    /// Its top edge, if it gives one.
    pub fn top(&self) -> Option<f64> {
        let index = match self.fit {
            "FitH" | "FitBH" => 0,
            "XYZ" => 1,
            "FitR" => 3,
            _ => return None,
        };
        *self.numbers.get(index)?
    }
}

/// A heading in the document's outline.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OutlineEntry {
    /// An entry belongs to the last one before it with a lower level. Levels may be skipped.
    pub level: i32,
    pub title: String,
    pub target: Option<Target>,
    /// Whether its children show at first.
    pub is_open: bool,
}

impl OutlineEntry {
    /// A bookmark.
    pub fn new(level: i32, title: String, target: Option<Target>, is_open: bool) -> OutlineEntry {
        OutlineEntry { level, title, target, is_open }
    }
}
