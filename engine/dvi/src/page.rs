//! One page, cut loose from its file.

use std::{
    fmt,
    hash::{BuildHasher, Hash, Hasher},
    ops::Range,
    sync::{Arc, OnceLock},
};

use foldhash::quality::FixedState;
use quoin_fonts::Tfm;

use crate::{
    Inherited, Mark, Paper,
    command::{Command, Decoder},
    inherit::Legacy,
    marks,
    summary::Summary,
};

/// The length of one DVI unit: `numerator / denominator` times 10^-7 m, magnified. All three are positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Units {
    pub numerator: i32,
    pub denominator: i32,
    /// In thousandths.
    pub magnification: i32,
}

impl Units {
    /// TeX's unit, the scaled point (TeX §587).
    pub fn scaled_points(magnification: i32) -> Units {
        Units { numerator: 25_400_000, denominator: 473_628_672, magnification }
    }

    /// The length of one unit on paper.
    pub fn inches(self) -> f64 {
        f64::from(self.numerator) / f64::from(self.denominator) / 254_000.0 * f64::from(self.magnification) / 1000.0
    }
}

/// A font at one size, as a DVI file defines it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct FontDef {
    /// The folder that the document named, usually empty.
    pub area: String,
    pub name: String,
    pub checksum: u32,
    /// In DVI units, like `design_size`.
    pub size: i32,
    pub design_size: i32,
}

/// A valid page with the fonts it uses. Cloning it copies a pointer.
///
/// Pages are equal when their counters and their [content](Page::content_hash) are.
#[derive(Clone)]
pub struct Page(Arc<Contents>);

struct Contents {
    commands: Arc<Commands>,
    /// The part of the commands whose marks count: all, unless this is a definition that a later page inherits.
    shown: Range<usize>,
    /// Where running begins, to know the positions and the font in that part.
    start: usize,
    received: Option<Arc<Legacy>>,
    left: OnceLock<Option<Arc<Legacy>>>,
    inherited: OnceLock<Inherited>,
    hash: OnceLock<u64>,
}

/// What a page is by itself, whatever comes before it.
pub(crate) struct Commands {
    counts: [i32; 10],
    units: Units,
    /// Between `bop` and `eop`.
    body: Box<[u8]>,
    font_numbers: Vec<i32>,
    fonts: Vec<Arc<FontDef>>,
    /// Stands for the contents of its figures.
    stamp: u64,
    summary: OnceLock<Box<Summary>>,
    hash: OnceLock<u64>,
}

impl Commands {
    pub fn summary(&self) -> &Summary {
        self.summary.get_or_init(|| Box::new(Summary::of(self.specials())))
    }

    fn specials(&self) -> impl Iterator<Item = (Range<usize>, &[u8])> {
        let mut decoder = Decoder::new(&self.body, 0);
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
    pub(crate) fn new(counts: [i32; 10], units: Units, body: &[u8], mut fonts: Vec<(i32, Arc<FontDef>)>) -> Page {
        fonts.sort_by_key(|&(number, _)| number);
        let (font_numbers, fonts) = fonts.into_iter().unzip();
        let (summary, hash) = Default::default();
        let commands = Commands { counts, units, body: body.into(), font_numbers, fonts, stamp: 0, summary, hash };
        Page::showing(Arc::new(commands), 0, 0..body.len(), None)
    }

    /// For a page that is known to have none. It saves a search through the commands.
    pub(crate) fn note_no_specials(&self) {
        self.0.commands.summary.get_or_init(Box::default);
    }

    pub(crate) fn excerpt(commands: &Arc<Commands>, shown: Range<usize>, needs_positions: bool) -> Page {
        Page::showing(commands.clone(), if needs_positions { 0 } else { shown.start }, shown, None)
    }

    fn showing(commands: Arc<Commands>, start: usize, shown: Range<usize>, received: Option<Arc<Legacy>>) -> Page {
        let (left, inherited, hash) = Default::default();
        Page(Arc::new(Contents { commands, shown, start, received, left, inherited, hash }))
    }

    /// This page as it is after `previous`, which must itself have been made to follow the pages before it. What it
    /// inherited from any other page is forgotten.
    #[must_use]
    pub fn following(&self, previous: &Page) -> Page {
        let Contents { commands, received, left, .. } = &*previous.0;
        self.receiving(left.get_or_init(|| Legacy::after(received.as_ref(), commands)))
    }

    /// The same page with another [content hash](Page::content_hash) for each `stamp`, which stands for the figure files
    /// that it includes. A page starts with 0.
    #[must_use]
    pub fn stamped(&self, stamp: u64) -> Page {
        let Contents { commands: old, shown, start, received, .. } = &*self.0;
        let (body, font_numbers, fonts) = (old.body.clone(), old.font_numbers.clone(), old.fonts.clone());
        let (summary, hash) = Default::default();
        let commands = Commands { body, font_numbers, fonts, stamp, summary, hash, ..**old };
        Page::showing(Arc::new(commands), *start, shown.clone(), received.clone())
    }

    fn receiving(&self, legacy: &Option<Arc<Legacy>>) -> Page {
        if legacy.as_ref().map(Arc::as_ptr) == self.0.received.as_ref().map(Arc::as_ptr) {
            return self.clone();
        }
        Page::showing(self.0.commands.clone(), self.0.start, self.0.shown.clone(), legacy.clone())
    }

    /// What it needs from the pages that it [follows](Page::following).
    pub fn inherited(&self) -> &Inherited {
        let needed = |legacy: &Arc<Legacy>| legacy.needed_by(self.0.commands.summary());
        self.0.inherited.get_or_init(|| self.0.received.as_ref().map(needed).unwrap_or_default())
    }

    /// Those of virtual characters do not count.
    pub fn has_specials(&self) -> bool {
        self.0.commands.summary().has_specials
    }

    /// `\count0` to `\count9` when the page was shipped.
    pub fn counts(&self) -> [i32; 10] {
        self.0.commands.counts
    }

    pub fn units(&self) -> Units {
        self.0.commands.units
    }

    /// The fonts that this page uses. [`Glyph::font`](crate::Glyph::font) is an index into them.
    #[inline]
    pub fn fonts(&self) -> &[Arc<FontDef>] {
        &self.0.commands.fonts
    }

    /// What is on the page, in order. `metrics` gives the TFM for an index into [`Page::fonts`]; without one,
    /// each character of that font is taken to be half an em wide.
    pub fn marks<'a, 'm>(&'a self, metrics: impl Fn(usize) -> Option<&'m Tfm>) -> impl Iterator<Item = Mark<'a>> {
        let fonts = self.fonts();
        self.run(move |font, code| {
            let size = fonts[font].size;
            // A code above 255 has the width of its low byte (TeX §585).
            metrics(font).map_or(size / 2, |tfm| tfm.char(code as u8).map_or(0, |char| char.width.scale(size)))
        })
    }

    /// What this page's `papersize`, `pdf:pagesize` and `landscape` specials say. The first page's holds for the whole
    /// document.
    pub fn paper(&self) -> Option<Paper> {
        Paper::from_specials(self.0.commands.specials().map(|(_, bytes)| bytes), Paper::default())
    }

    /// Like [`Page::paper`], with the paper for a page that gives no size. `landscape` turns that too.
    pub fn paper_or(&self, default: Paper) -> Paper {
        Paper::from_specials(self.0.commands.specials().map(|(_, bytes)| bytes), default).unwrap_or(default)
    }

    /// Equal for pages that draw the same from the same font files, wherever they are in their DVI files: counters,
    /// font numbers, font definitions and the spelling of moves do not count, but what is
    /// [inherited](Page::inherited) does. Not stable between releases.
    pub fn content_hash(&self) -> u64 {
        *self.0.hash.get_or_init(|| {
            let Contents { commands, shown, .. } = &*self.0;
            let is_whole = shown.len() == commands.body.len();
            let own = if is_whole { *commands.hash.get_or_init(|| self.hash_marks()) } else { self.hash_marks() };
            if self.inherited().is_empty() { own } else { hash_of((own, self.inherited())) }
        })
    }

    /// Real widths need TFM files. A pseudo-random width per character tells the same pages apart without them.
    fn hash_marks(&self) -> u64 {
        let fonts: Vec<u64> = self.fonts().iter().map(hash_of).collect();
        let mut hasher = FixedState::default().build_hasher();
        (self.units(), self.0.commands.stamp).hash(&mut hasher);
        for mark in self.run(|font, code| hash_of((fonts[font], code)) as i32) {
            match mark {
                Mark::Glyph(glyph) => (fonts[glyph.font], glyph.code, glyph.h, glyph.v).hash(&mut hasher),
                other => other.hash(&mut hasher),
            }
        }
        hasher.finish()
    }

    fn run<W: Fn(usize, u32) -> i32>(&self, width_of: W) -> marks::Marks<'_, W> {
        let Contents { commands, shown, start, .. } = &*self.0;
        let body = &commands.body[*start..shown.end];
        marks::Marks::new(body, &commands.font_numbers, None, width_of).skipping(shown.start - start)
    }
}

pub(crate) fn hash_of(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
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
