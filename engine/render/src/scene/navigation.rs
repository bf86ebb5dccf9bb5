//! A page's links, the places that links lead to, and what it says about the whole document.
//!
//! Lengths are in big points, rightwards and upwards from the paper's bottom left corner.

use super::Dictionary;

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
    pub(crate) catalog: Dictionary,
    /// Likewise for the page's dictionary, such as `/Rotate`, `/Trans` and `/CropBox`.
    pub(crate) page_entries: Dictionary,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// One for each line that it is on.
    pub rects: Vec<LinkRect>,
    pub target: Target,
    /// The annotation's `/Border`, `/C`, `/H` and the like, without references. Never its type, place or action.
    pub(crate) appearance: Dictionary,
}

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

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Anchor {
    pub name: String,
    pub view: View,
}

/// The part of a page to show.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    /// PDF's name for the way to fit the page, such as `XYZ` or `FitH`.
    pub(crate) fit: &'static str,
    /// What follows that name in a destination. `None` is `null`.
    pub(crate) numbers: Vec<Option<f64>>,
}

impl View {
    pub fn left(&self) -> Option<f64> {
        if matches!(self.fit, "XYZ" | "FitV" | "FitBV" | "FitR") { *self.numbers.first()? } else { None }
    }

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
