//! What pdfTeX's commands remember. No group restores it, and no dump holds it.

use std::rc::Rc;
use std::time::Duration;

use quoin_boxes::FontId;

use super::random::Random;
use crate::regex::Groups;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RegexMatch {
    pub(crate) subject: Vec<u8>,
    pub(crate) groups: Groups,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct PdfState {
    /// Seeded on first use, so that runs which draw no numbers have equal states.
    pub(crate) random: Option<Rc<Random>>,
    /// What [`crate::Host::elapsed`] gave at the last `\pdfresettimer`.
    pub(crate) timer_start: Duration,
    pub(crate) last_match: Option<Rc<RegexMatch>>,
    pub(crate) objects: PdfObjects,
}

/// The things that have been given a number.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct PdfObjects {
    pub(crate) numbered: Vec<PdfObject>,
    pub(crate) color_stacks: i32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PdfObject {
    Page(i32),
    Font(FontId),
    OpenAction,
    /// Where that action leads, unless to a page.
    Destination,
}

impl PdfObjects {
    pub(crate) fn number(&mut self, object: PdfObject) -> i32 {
        let index = self.numbered.iter().position(|&known| known == object).unwrap_or_else(|| {
            self.numbered.push(object);
            self.numbered.len() - 1
        });
        index as i32 + 1
    }
}
