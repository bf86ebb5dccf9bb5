//! What shipping a page or a form in PDF mode has settled, beyond its boxes.
//!
//! Colour stacks and running links carry state from page to page, and only the engine has that. It resolves them here,
//! so that a page needs nothing from those before it.

use std::ops::Range;
use std::sync::Arc;

use quoin_persist::Persist;

use crate::node::pdf::{Extent, Fit, LiteralMode, ObjectNumber, PdfAction, PlaceName};
use crate::scaled::Point;
use crate::{Scaled, TokenText};

/// The part of a [`Page`](crate::Page) that DVI mode does not have. Lengths are before magnification.
#[derive(Clone, Debug, Default, PartialEq, Persist)]
#[non_exhaustive]
pub struct PdfPage {
    pub width: Scaled,
    pub height: Scaled,
    /// The bottom left corner of the paper. In a form it is that of the box.
    pub corner: Point,
    /// `\pdfpageattr`, or a form's `attr`.
    pub attributes: Vec<u8>,
    /// `\pdfpageresources`, or a form's `resources`.
    pub resources: Vec<u8>,
    /// What is in force from earlier pages.
    pub opening_marks: Vec<PageMarkKind>,
    /// One for each special and each whatsit that [makes one](crate::pdf::PdfWhatsit::makes_mark), in the order in which
    /// they are drawn. A box in leaders counts each time that it is repeated.
    pub marks: Vec<PageMark>,
    /// The texts of all literals, one after another.
    pub operators: Vec<u8>,
    /// Links and other annotations. A link has one for each line that it is on.
    pub annotations: Vec<PageAnnotation>,
    pub destinations: Vec<PageDestination>,
    pub beads: Vec<PageBead>,
    /// Whether `\pdfinterwordspaceon` also puts a space where the baseline changes, as pdfTeX 1.40.24 does.
    pub has_spaces_between_lines: bool,
}

/// Something on a page that is neither a character nor a rule.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct PageMark {
    /// The left end of its baseline.
    pub at: Point,
    pub kind: PageMarkKind,
}

/// What a whatsit comes to.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Persist)]
pub enum PageMarkKind {
    /// These bytes of [`PdfPage::operators`].
    Literal(LiteralMode, Range<usize>),
    Form(ObjectNumber, Extent),
    Image(ObjectNumber, Extent),
    /// Whether the spaces between the words that follow are characters.
    InterwordSpaces(bool),
    FakeSpace,
    Nothing,
}

/// A rectangle, measured rightwards and upwards from [`PdfPage::corner`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Persist)]
pub struct Area {
    pub left: Scaled,
    pub bottom: Scaled,
    pub right: Scaled,
    pub top: Scaled,
}

/// An annotation with its place.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct PageAnnotation {
    /// The further lines of a link have none.
    pub number: Option<ObjectNumber>,
    pub area: Area,
    /// The inside of its dictionary.
    pub entries: Box<[u8]>,
    /// Only a link has one.
    pub action: Option<Arc<PdfAction>>,
}

/// A destination with its place.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Persist)]
pub struct PageDestination {
    pub name: PlaceName,
    pub structure: Option<ObjectNumber>,
    pub fit: Fit,
    pub area: Area,
}

/// One piece of an article thread.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct PageBead {
    pub thread: PlaceName,
    pub attributes: Option<TokenText>,
    pub area: Area,
}
