//! What the engine says to a [`PdfLedger`](super::PdfLedger), and what it hears back.

use std::sync::Arc;

use quoin_boxes::pdf::{DocumentEntry, Extent, FileSettings, MapLine, ObjectNumber, PdfObject, PdfWhatsit, PlaceName};
use quoin_boxes::{BoxNode, Page, Scaled, Span};
use quoin_persist::Persist;

/// For a host to pass to its ledger.
#[derive(Clone, Debug, Persist)]
pub struct PdfRequest(pub(crate) Request);

/// A stretch of running would do the same again if each of its requests got an equal answer.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct PdfAnswer(pub(crate) Answer);

#[derive(Clone, Debug, Persist)]
pub(crate) enum Request {
    /// Gives the number that it gets.
    Define(Definition),
    /// Gives a reserved number its object, and says whether it was reserved for such a one.
    Fill(ObjectNumber, Definition),
    /// Gives the [`Answer::Definition`], if there is one.
    Look(ObjectNumber),
    Latest(Latest),
    NewLink,
    /// The number of the object for the page with this number.
    PageObject(i32),
    /// Gives the [`Answer::Definition`] of a form, unless that has been shipped.
    UnshippedForm(ObjectNumber),
    ShippedForm(ObjectNumber, Arc<Page>),
    ShippedPage,
    /// Says whether a page has it.
    HasDestination(PlaceName),
    /// A page has it. Says whether that is new.
    PlaceDestination(PlaceName),
    /// A link here leads to it.
    WantDestination(PlaceName, Span),
    Add(DocumentEntry),
    AddMapLine(MapLine),
    /// Gives the [`Answer::Missing`] destinations.
    Finish(FileSettings),
}

#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) enum Answer {
    Nothing,
    Number(i32),
    Flag(bool),
    Definition(Definition),
    /// Each with the first link to it.
    Missing(Vec<(PlaceName, Span)>),
    /// No number is left.
    Full,
}

/// What the engine may need to know of an object again.
#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) enum Definition {
    ReservedObject,
    ReservedAnnotation,
    /// With the node that `\pdfrefobj` makes of it.
    Object(PdfObject, Arc<PdfWhatsit>),
    Annotation,
    Form(Arc<FormSource>),
    /// [`Request::Look`] leaves out the object, so that a new file of the same size changes no answer.
    Image(Option<PdfObject>, ImageFacts),
    /// Something that has a number and no more, such as a font.
    Other,
}

/// A form before it is shipped.
#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct FormSource {
    pub(crate) content: Arc<BoxNode>,
    pub(crate) attributes: Vec<u8>,
    pub(crate) resources: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) struct ImageFacts {
    /// A hash of the operands of its `\pdfximage`.
    pub(crate) identity: u64,
    pub(crate) extent: Extent,
    /// Left, bottom, right and top, for `\pdfximagebbox`.
    pub(crate) bounds: [Scaled; 4],
    pub(crate) page_count: i32,
    pub(crate) colour_depth: i32,
}

/// What `\pdflastobj` and its kin give.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Latest {
    Object,
    Form,
    Image,
    ImagePages,
    ImageColourDepth,
    Annotation,
    Link,
}

impl Latest {
    pub(super) const COUNT: usize = Latest::Link as usize + 1;
}
