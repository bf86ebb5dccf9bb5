//! One page, cut loose from its file.
//!
//! A page can be drawn by itself, although its colours and named objects may come from earlier pages: it holds what
//! those left behind. `quoin-specials` works that out, and nothing here reads a special. A page's commands are shared
//! and never change, so to put it after another page costs a few pointers.

use std::{
    fmt,
    hash::{BuildHasher, Hash, Hasher},
    ops::Range,
    sync::{Arc, OnceLock},
};

use foldhash::quality::FixedState;
use quoin_fonts::Tfm;
use quoin_specials::{CarriedState, InheritedSpecials, SpecialsSummary};

use crate::{
    FontDef, Mark, Units, XdvMark,
    command::{Command, Decoder},
    marks,
};

/// A valid page with the fonts it uses. Cloning it copies a pointer.
///
/// Pages are equal when their counters and their [content](Page::content_hash) are.
#[derive(Clone)]
pub struct Page(Arc<SharedPage>);

struct SharedPage {
    commands: Arc<Commands>,
    /// The part of the commands whose marks count: all, unless this is a definition that a later page inherits.
    shown: Range<usize>,
    /// Where running begins, to know the positions and the font in that part.
    start: usize,
    received: Option<Arc<CarriedState<Page>>>,
    left: OnceLock<Option<Arc<CarriedState<Page>>>>,
    inherited: OnceLock<Inherited>,
    hash: OnceLock<u64>,
}

/// What a page is by itself, whatever comes before it.
struct Commands {
    counts: [i32; 10],
    units: Units,
    is_xdv: bool,
    /// Between `bop` and `eop`.
    body: Box<[u8]>,
    font_numbers: Vec<i32>,
    fonts: Vec<Arc<FontDef>>,
    /// Stands for the contents of its figures.
    stamp: u64,
    carried_figures: Vec<CarriedFigure>,
    summary: OnceLock<Arc<SpecialsSummary>>,
    hash: OnceLock<u64>,
}

/// A figure file that is not on disk, since the document has written it itself.
#[derive(Clone)]
pub struct CarriedFigure {
    /// As the special has it.
    pub name: String,
    pub bytes: Arc<[u8]>,
    /// Equal for equal bytes.
    pub stamp: u64,
}

impl Commands {
    fn summary(&self) -> &Arc<SpecialsSummary> {
        self.summary.get_or_init(|| Arc::new(SpecialsSummary::of(self.specials())))
    }

    fn specials(&self) -> impl Iterator<Item = (Range<usize>, &[u8])> {
        let mut decoder = Decoder::new(&self.body, 0).of_xdv(self.is_xdv);
        std::iter::from_fn(move || {
            loop {
                let start = decoder.offset;
                if let Command::Special(bytes) = decoder.command().ok()? {
                    return Some((start..decoder.offset, bytes));
                }
            }
        })
    }
}

impl Page {
    /// `fonts` holds each font that `body` selects, with its number.
    pub(crate) fn new(counts: [i32; 10], units: Units, body: &[u8], fonts: Vec<(i32, Arc<FontDef>)>) -> Page {
        Page::of_format(false, counts, units, body, fonts)
    }

    /// As [`Page::new`], for a page of either DVI or XDV.
    pub(crate) fn of_format(
        is_xdv: bool,
        counts: [i32; 10],
        units: Units,
        body: &[u8],
        mut fonts: Vec<(i32, Arc<FontDef>)>,
    ) -> Page {
        fonts.sort_by_key(|&(number, _)| number);
        let (font_numbers, fonts) = fonts.into_iter().unzip();
        let (stamp, carried_figures, summary, hash) = Default::default();
        let commands = Commands {
            counts,
            units,
            is_xdv,
            body: body.into(),
            font_numbers,
            fonts,
            stamp,
            carried_figures,
            summary,
            hash,
        };
        Page::showing(Arc::new(commands), 0, 0..body.len(), None)
    }

    /// A page with nothing on it.
    pub fn blank(counts: [i32; 10], units: Units) -> Page {
        Page::new(counts, units, &[], Vec::new())
    }

    /// For a page that is known to have none. It saves a search through the commands.
    pub(crate) fn note_no_specials(&self) {
        self.0.commands.summary.get_or_init(Arc::default);
    }

    fn excerpt(commands: &Arc<Commands>, shown: Range<usize>, needs_positions: bool) -> Page {
        Page::showing(commands.clone(), if needs_positions { 0 } else { shown.start }, shown, None)
    }

    fn showing(
        commands: Arc<Commands>,
        start: usize,
        shown: Range<usize>,
        received: Option<Arc<CarriedState<Page>>>,
    ) -> Page {
        let (left, inherited, hash) = Default::default();
        Page(Arc::new(SharedPage { commands, shown, start, received, left, inherited, hash }))
    }

    /// This page as it is after `previous`, which must itself have been made to follow the pages before it. What it
    /// inherited from any other page is forgotten.
    #[must_use]
    pub fn following(&self, previous: &Page) -> Page {
        let SharedPage { commands, received, left, .. } = &*previous.0;
        let excerpt = |shown: Range<usize>, needs_positions: bool| Page::excerpt(commands, shown, needs_positions);
        self.receiving(left.get_or_init(|| CarriedState::after(received.as_ref(), commands.summary(), excerpt)))
    }

    /// The same page with another [content hash](Page::content_hash) for each `stamp`, which stands for the figure files
    /// that it includes. A page starts with 0.
    #[must_use]
    pub fn stamped(&self, stamp: u64) -> Page {
        self.carrying(Vec::new(), stamp)
    }

    /// As [`Page::stamped`], with figures that are drawn in place of any files of their names.
    #[must_use]
    pub fn carrying(&self, carried_figures: Vec<CarriedFigure>, stamp: u64) -> Page {
        let SharedPage { commands: old, shown, start, received, .. } = &*self.0;
        let (body, font_numbers, fonts) = (old.body.clone(), old.font_numbers.clone(), old.fonts.clone());
        let (summary, hash) = Default::default();
        let commands = Commands { body, font_numbers, fonts, stamp, carried_figures, summary, hash, ..**old };
        Page::showing(Arc::new(commands), *start, shown.clone(), received.clone())
    }

    /// Those that it has been [given](Page::carrying).
    pub fn carried_figures(&self) -> &[CarriedFigure] {
        &self.0.commands.carried_figures
    }

    fn receiving(&self, state: &Option<Arc<CarriedState<Page>>>) -> Page {
        if state.as_ref().map(Arc::as_ptr) == self.0.received.as_ref().map(Arc::as_ptr) {
            return self.clone();
        }
        Page::showing(self.0.commands.clone(), self.0.start, self.0.shown.clone(), state.clone())
    }

    /// What it needs from the pages that it [follows](Page::following).
    pub fn inherited(&self) -> &Inherited {
        let needed = |state: &Arc<CarriedState<Page>>| {
            let InheritedSpecials { definitions, settings, open_link, font_maps, paper } =
                state.needed_by(self.0.commands.summary());
            let (font_maps, paper) = if self.is_xdv() { (font_maps, paper) } else { Default::default() };
            Inherited { definitions, settings, open_link, font_maps, paper }
        };
        self.0.inherited.get_or_init(|| self.0.received.as_ref().map(needed).unwrap_or_default())
    }

    /// Those of virtual characters do not count.
    pub fn has_specials(&self) -> bool {
        self.0.commands.summary().has_specials()
    }

    /// `\count0` to `\count9` when the page was shipped.
    pub fn counts(&self) -> [i32; 10] {
        self.0.commands.counts
    }

    pub fn units(&self) -> Units {
        self.0.commands.units
    }

    /// Whether XeTeX wrote it. Its specials then mean what they mean to xdvipdfmx.
    pub fn is_xdv(&self) -> bool {
        self.0.commands.is_xdv
    }

    /// The fonts that this page uses. [`Glyph::font`](crate::Glyph::font) is an index into them.
    #[inline]
    pub fn fonts(&self) -> &[Arc<FontDef>] {
        &self.0.commands.fonts
    }

    /// What is on the page, in order. `metrics` gives the TFM for an index into [`Page::fonts`]; without one,
    /// each character of that font is taken to be half an em wide. In a [native](FontDef::native) font, a
    /// glyph's code is its index.
    pub fn marks<'a, 'm>(&'a self, metrics: impl Fn(usize) -> Option<&'m Tfm>) -> impl Iterator<Item = Mark<'a>> {
        self.run(self.widths(metrics)).without_words()
    }

    /// As [`Page::marks`], but the glyphs of a native font stay together in their words.
    pub fn xdv_marks<'a, 'm>(
        &'a self,
        metrics: impl Fn(usize) -> Option<&'m Tfm>,
    ) -> impl Iterator<Item = XdvMark<'a>> {
        self.run(self.widths(metrics))
    }

    fn widths<'m>(&self, metrics: impl Fn(usize) -> Option<&'m Tfm>) -> impl Fn(usize, u32) -> i32 {
        let fonts = self.fonts();
        move |font: usize, code: u32| {
            let size = fonts[font].size;
            // A code above 255 has the width of its low byte (TeX §585).
            metrics(font).map_or(size / 2, |tfm| tfm.char(code as u8).map_or(0, |char| char.width.scale(size)))
        }
    }

    pub(crate) fn paper_specials(&self) -> impl Iterator<Item = &[u8]> {
        self.inherited().paper.iter().chain(self.0.commands.summary().papers()).map(|special: &Arc<[u8]>| &**special)
    }

    /// In XDV, the specials that change the font map: those of earlier pages, and then its own.
    pub fn font_map_specials(&self) -> impl Iterator<Item = &[u8]> {
        let own: &[Arc<[u8]>] = if self.is_xdv() { self.0.commands.summary().font_maps() } else { &[] };
        self.inherited().font_maps.iter().chain(own).map(|special: &Arc<[u8]>| &**special)
    }

    /// Equal for pages that draw the same from the same font files, wherever they are in their DVI files: counters,
    /// font numbers, font definitions and the spelling of moves do not count, but what is
    /// [inherited](Page::inherited) does. Not stable between releases.
    pub fn content_hash(&self) -> u64 {
        *self.0.hash.get_or_init(|| {
            let SharedPage { commands, shown, .. } = &*self.0;
            let is_whole = shown.len() == commands.body.len();
            let own = if is_whole { *commands.hash.get_or_init(|| self.hash_marks()) } else { self.hash_marks() };
            if self.inherited().is_empty() { own } else { hash_of((own, self.inherited())) }
        })
    }

    /// Real widths need TFM files. A pseudo-random width per character tells the same pages apart without them.
    fn hash_marks(&self) -> u64 {
        let fonts: Vec<u64> = self.fonts().iter().map(hash_of).collect();
        let mut hasher = FixedState::default().build_hasher();
        (self.units(), self.is_xdv(), self.0.commands.stamp).hash(&mut hasher);
        for mark in self.run(|font, code| hash_of((fonts[font], code)) as i32) {
            match mark {
                XdvMark::Dvi(Mark::Glyph(glyph)) => (fonts[glyph.font], glyph.code, glyph.h, glyph.v).hash(&mut hasher),
                XdvMark::Word(mut word) => (fonts[std::mem::take(&mut word.font)], word).hash(&mut hasher),
                // Whether an empty box is written depends on the page's place in its file.
                XdvMark::Depth(_) | XdvMark::Space { .. } => {}
                other => other.hash(&mut hasher),
            }
        }
        hasher.finish()
    }

    fn run<W: Fn(usize, u32) -> i32>(&self, width_of: W) -> marks::Marks<'_, W> {
        let SharedPage { commands, shown, start, .. } = &*self.0;
        let body: Decoder = Decoder::new(&commands.body[*start..shown.end], 0).of_xdv(commands.is_xdv);
        marks::Marks::new(body, &commands.font_numbers, None, width_of).skipping(shown.start - start)
    }
}

fn hash_of(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

/// What a page needs from those before it, as specials to be run before its own.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Inherited {
    /// The parts of earlier pages that define the objects and forms that it uses, in their order.
    pub definitions: Vec<Page>,
    /// The specials that set the colour stack and the background.
    pub settings: Vec<Arc<[u8]>>,
    /// The special that began the link which this page ends.
    pub open_link: Option<Arc<[u8]>>,
    /// Only XDV pages inherit these two.
    font_maps: Arc<[Arc<[u8]>]>,
    paper: Option<Arc<[u8]>>,
}

impl Inherited {
    fn is_empty(&self) -> bool {
        self.definitions.is_empty()
            && self.settings.is_empty()
            && self.open_link.is_none()
            && self.font_maps.is_empty()
            && self.paper.is_none()
    }
}

impl Hash for Inherited {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.definitions.iter().for_each(|definition| definition.content_hash().hash(hasher));
        (&self.settings, &self.open_link, &self.font_maps, &self.paper).hash(hasher);
    }
}

impl PartialEq for Page {
    fn eq(&self, other: &Page) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.counts() == other.counts() && self.content_hash() == other.content_hash()
    }
}

impl Eq for Page {}

impl fmt::Debug for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Page")
            .field("counts", &self.counts())
            .field("bytes", &self.0.shown.len())
            .finish_non_exhaustive()
    }
}
