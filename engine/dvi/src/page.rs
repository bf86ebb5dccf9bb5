//! One page, cut loose from its file.

use std::{
    fmt,
    hash::{BuildHasher, Hash, Hasher},
    sync::{Arc, OnceLock},
};

use foldhash::quality::FixedState;
use quoin_fonts::Tfm;

use crate::{Mark, Paper, marks};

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
    counts: [i32; 10],
    units: Units,
    /// The commands between `bop` and `eop`.
    body: Box<[u8]>,
    font_numbers: Vec<i32>,
    fonts: Vec<Arc<FontDef>>,
    hash: OnceLock<u64>,
}

impl Page {
    /// `fonts` holds each font that `body` selects, with its number.
    pub(crate) fn new(counts: [i32; 10], units: Units, body: &[u8], mut fonts: Vec<(i32, Arc<FontDef>)>) -> Page {
        fonts.sort_by_key(|&(number, _)| number);
        let (font_numbers, fonts) = fonts.into_iter().unzip();
        Page(Arc::new(Contents { counts, units, body: body.into(), font_numbers, fonts, hash: OnceLock::new() }))
    }

    /// `\count0` to `\count9` when the page was shipped.
    pub fn counts(&self) -> [i32; 10] {
        self.0.counts
    }

    pub fn units(&self) -> Units {
        self.0.units
    }

    /// The fonts that this page uses. [`Glyph::font`](crate::Glyph::font) is an index into them.
    pub fn fonts(&self) -> &[Arc<FontDef>] {
        &self.0.fonts
    }

    /// What is on the page, in order. `metrics` gives the TFM for an index into [`Page::fonts`]; without one,
    /// each character of that font is taken to be half an em wide.
    pub fn marks<'a, 'm>(&'a self, metrics: impl Fn(usize) -> Option<&'m Tfm>) -> impl Iterator<Item = Mark<'a>> {
        self.run(move |font, code| {
            let size = self.fonts()[font].size;
            // A code above 255 has the width of its low byte (TeX §585).
            metrics(font).map_or(size / 2, |tfm| tfm.char(code as u8).map_or(0, |char| char.width.scale(size)))
        })
    }

    /// The last `papersize` special on this page. The first page's holds for the whole document.
    pub fn paper(&self) -> Option<Paper> {
        let papers = self.marks(|_| None).filter_map(|mark| match mark {
            Mark::Special(special) => Paper::from_special(special.bytes),
            _ => None,
        });
        papers.last()
    }

    /// Equal for pages that draw the same from the same font files, wherever they are in their DVI files: counters,
    /// font numbers, font definitions and the spelling of moves do not count. Not stable between releases.
    pub fn content_hash(&self) -> u64 {
        *self.0.hash.get_or_init(|| self.hash_marks())
    }

    /// Real widths need TFM files. A pseudo-random width per character tells the same pages apart without them.
    fn hash_marks(&self) -> u64 {
        let fonts: Vec<u64> = self.fonts().iter().map(hash_of).collect();
        let mut hasher = FixedState::default().build_hasher();
        self.units().hash(&mut hasher);
        for mark in self.run(|font, code| hash_of((fonts[font], code)) as i32) {
            match mark {
                Mark::Glyph(glyph) => (fonts[glyph.font], glyph.code, glyph.h, glyph.v).hash(&mut hasher),
                other => other.hash(&mut hasher),
            }
        }
        hasher.finish()
    }

    fn run<W: Fn(usize, u32) -> i32>(&self, width_of: W) -> marks::Marks<'_, W> {
        marks::Marks::new(&self.0.body, &self.0.font_numbers, None, width_of)
    }
}

fn hash_of(value: impl Hash) -> u64 {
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
            .field("counts", &self.0.counts)
            .field("bytes", &self.0.body.len())
            .finish_non_exhaustive()
    }
}
