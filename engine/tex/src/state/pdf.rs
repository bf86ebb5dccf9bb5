//! What pdfTeX's commands remember. No group restores it, and no dump holds it.
//!
//! Only what comes back to its old value belongs here. What grows with the document is in the host's
//! [`PdfLedger`](crate::PdfLedger).

use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use quoin_boxes::pdf::{Extent, LiteralMode, ObjectNumber, PdfAction};
use quoin_boxes::{FontId, Scaled};
use quoin_persist::Persist;

use super::random::Random;
use crate::regex::Groups;

#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct RegexMatch {
    pub(crate) subject: Vec<u8>,
    pub(crate) groups: Groups,
}

#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub(crate) struct PdfState {
    /// Seeded on first use, so that runs which draw no numbers have equal states.
    pub(crate) random: Option<Rc<Random>>,
    /// What [`crate::Host::elapsed`] gave at the last `\pdfresettimer`.
    pub(crate) timer_start: Duration,
    pub(crate) last_match: Option<Rc<RegexMatch>>,
    /// Whether the output is PDF. The first page settles that.
    pub(crate) writes_pdf: Option<bool>,
    pub(crate) numbered: Vec<(PdfObject, ObjectNumber)>,
    /// `\pdfretval`.
    pub(crate) return_value: i32,
    pub(crate) has_open_action: bool,
    pub(crate) colour_stacks: ColourStacks,
    /// The same stacks again, which only forms use.
    pub(crate) form_colour_stacks: ColourStacks,
    /// Those whose `\pdfendlink` has not been shipped, outermost first.
    pub(crate) open_links: Vec<OpenLink>,
    /// `\pdfrunninglinkoff` is in force.
    pub(crate) holds_links: bool,
    pub(crate) has_interword_spaces: bool,
    /// How far below the paper's top the last `\pdfsnaprefpoint` was shipped.
    pub(crate) snap_origin: Scaled,
}

/// Something that a document can ask the number of, without having made it.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum PdfObject {
    Page(i32),
    Font(FontId),
    OpenAction,
    /// Where that action leads, unless to a page.
    Destination,
}

/// A link that goes on in each hbox which is as deep in its page as the one that it began in.
#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct OpenLink {
    pub(crate) depth: usize,
    pub(crate) extent: Extent,
    pub(crate) entries: Box<[u8]>,
    pub(crate) action: Arc<PdfAction>,
}

/// By their numbers.
#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct ColourStacks(pub(crate) Rc<Vec<ColourStack>>);

impl Default for ColourStacks {
    fn default() -> ColourStacks {
        ColourStacks(Rc::new(vec![ColourStack::new(ColourStack::BLACK, LiteralMode::Direct, true)]))
    }
}

impl Deref for ColourStacks {
    type Target = [ColourStack];

    fn deref(&self) -> &[ColourStack] {
        &self.0
    }
}

/// A stack of PDF operators, which need not be about colour.
#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct ColourStack {
    pub(crate) mode: LiteralMode,
    /// Whether each page begins with the current operators.
    pub(crate) opens_pages: bool,
    pub(crate) current: Rc<[u8]>,
    pub(crate) below: Vec<Rc<[u8]>>,
}

impl ColourStack {
    pub(crate) const BLACK: &[u8] = b"0 g 0 G";

    pub(crate) fn new(initial: &[u8], mode: LiteralMode, opens_pages: bool) -> ColourStack {
        ColourStack { mode, opens_pages, current: initial.into(), below: Vec::new() }
    }
}
