//! Turns a page's characters into glyphs of real fonts. Each font's files are loaded once, whatever its sizes.

mod dvi_font;
mod load;
mod map;
mod native;
mod packet;
mod shared;

use std::{collections::BTreeSet, sync::Arc};

pub use dvi_font::{DviFont, DviFontKind};
pub use map::FontMapChoice;
pub use native::ShapedWord;
pub use packet::{Packet, PacketPart};
use quoin_dvi::{FontDef, Mark, Page, Rule, Special, XdvMark};
use quoin_scene::{FontFiles, Problem, RealFont};
use rustc_hash::{FxHashMap, FxHashSet};

/// Something on a page, after virtual fonts are expanded. Lengths are as in [`Mark`].
#[derive(Clone, Copy, Debug)]
pub enum RealMark<'a> {
    Glyph(RealGlyph<'a>),
    Rule(Rule),
    Special(Special<'a>),
}

/// A [`RealMark`], or what only a page of XDV has.
pub enum ExpandedMark<'a> {
    Real(RealMark<'a>),
    Word(ShapedWord),
    /// As [`XdvMark::Depth`].
    Depth(usize),
    /// As [`XdvMark::Space`]: where it begins, and its width.
    Space([i32; 2], i32),
    /// Follows each special of an XDV page, which may have left a figure to be measured.
    Files(&'a dyn FontFiles),
}

/// A glyph that its font has, placed by the left end of its baseline.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RealGlyph<'a> {
    pub h: i32,
    pub v: i32,
    pub font: &'a Arc<RealFont>,
    /// The font's em, in DVI units.
    pub size: i32,
    pub code: u8,
}

pub fn scene_rule(Rule { h, v, width, height }: Rule) -> quoin_scene::Rule {
    quoin_scene::Rule { corner: [h, v], width, height }
}

pub struct FontCache {
    loader: load::FontLoader,
    /// By area and name.
    loaded: FxHashMap<(String, String), Arc<DviFont>>,
    native: native::NativeFonts,
}

impl FontCache {
    pub fn new(files: Box<dyn FontFiles>) -> FontCache {
        FontCache { loader: load::FontLoader::new(files), loaded: FxHashMap::default(), native: Default::default() }
    }

    pub fn files(&self) -> &dyn FontFiles {
        &*self.loader.files
    }

    pub fn clear(&mut self) {
        self.loader.forget();
        self.native = Default::default();
        self.loaded.clear();
    }

    /// For the fonts that are asked for from now on. An unchanged choice costs only a comparison.
    pub fn set_map(&mut self, choice: FontMapChoice<'_>) {
        if self.loader.maps.choose(choice) {
            self.loaded.clear();
        }
    }

    pub fn get(&mut self, font: &FontDef) -> Arc<DviFont> {
        if let Some(style) = &font.native {
            return self.native.get(font, style, &*self.loader.files);
        }
        let entry = self.loaded.entry((font.area.clone(), font.name.clone()));
        entry.or_insert_with(|| Arc::new(self.loader.load(font))).clone()
    }

    /// In the order of [`Page::fonts`].
    pub fn of_page(&mut self, page: &Page) -> Vec<Arc<DviFont>> {
        page.fonts().iter().map(|font| self.get(font)).collect()
    }

    /// Shows each mark of the page to `visit`, in order, and returns each problem once.
    pub fn expand(&mut self, page: &Page, mut visit: impl FnMut(ExpandedMark<'_>)) -> Vec<Problem> {
        let faces = self.of_page(page);
        let mut flawed = BTreeSet::new();
        for mark in page.xdv_marks(|font| faces[font].metrics()) {
            match mark {
                XdvMark::Dvi(Mark::Glyph(glyph)) => {
                    let mut visit = |mark: RealMark<'_>| visit(ExpandedMark::Real(mark));
                    let (face, size) = (&faces[glyph.font], page.fonts()[glyph.font].size);
                    let is_whole = u8::try_from(glyph.code)
                        .is_ok_and(|code| self.expand_char(face, code, [glyph.h, glyph.v], size, &mut visit));
                    if !is_whole {
                        flawed.insert((glyph.font, glyph.code));
                    }
                }
                XdvMark::Dvi(Mark::Rule(rule)) => visit(ExpandedMark::Real(RealMark::Rule(rule))),
                XdvMark::Dvi(Mark::Special(special)) => {
                    visit(ExpandedMark::Real(RealMark::Special(special)));
                    if page.is_xdv() {
                        visit(ExpandedMark::Files(self.files()));
                    }
                }
                XdvMark::Word(word) => {
                    let shaped: Option<ShapedWord> =
                        ShapedWord::new(&word, &page.fonts()[word.font], &faces[word.font], &mut flawed);
                    shaped.into_iter().for_each(|word: ShapedWord| visit(ExpandedMark::Word(word)));
                }
                XdvMark::Space { h, v, width } => visit(ExpandedMark::Space([h, v], width)),
                XdvMark::Depth(depth) => visit(ExpandedMark::Depth(depth)),
                _ => {}
            }
        }
        let mut problems: Vec<_> =
            faces.iter().zip(page.fonts()).flat_map(|(face, font)| face.problems(font)).collect();
        problems.extend(flawed.into_iter().flat_map(|(font, code)| self.char_problems(&faces[font], code)));
        let mut seen = FxHashSet::default();
        problems.retain(|problem| seen.insert(problem.clone()));
        problems
    }

    /// Returns whether the character has no problem of its own.
    #[inline]
    pub fn expand_char(
        &mut self,
        face: &DviFont,
        code: u8,
        [h, v]: [i32; 2],
        size: i32,
        visit: &mut impl FnMut(RealMark<'_>),
    ) -> bool {
        match &face.kind {
            DviFontKind::Real(font) if font.glyph(code.into()).is_none() => return false,
            DviFontKind::Real(font) => visit(RealMark::Glyph(RealGlyph { h, v, font, size, code })),
            DviFontKind::Virtual { packets, .. } => {
                let packet = packets[usize::from(code)].get_or_init(|| Packet::new(self, face, code));
                packet.parts.iter().for_each(|part| visit(part.placed([h, v], size)));
                return packet.problems.is_empty();
            }
        }
        true
    }

    /// `None` in a real font.
    pub fn packet<'a>(&mut self, face: &'a DviFont, code: u8) -> Option<&'a Packet> {
        let DviFontKind::Virtual { packets, .. } = &face.kind else { return None };
        Some(packets[usize::from(code)].get_or_init(|| Packet::new(self, face, code)))
    }

    pub fn char_problems(&mut self, face: &DviFont, code: u32) -> Vec<Problem> {
        match u8::try_from(code).ok().and_then(|code| self.packet(face, code)) {
            Some(packet) => packet.problems.clone(),
            None => vec![Problem::NoGlyph { font: face.name.clone(), code }],
        }
    }
}
