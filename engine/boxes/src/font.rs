//! A font's metrics at one size.

mod changes;

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use quoin_fonts::{CharTag, LigKernStep, Recipe, Tfm, TfmError};
use quoin_persist::{Damaged, Decoder, Encoder, Persist};
use quoin_shaping::NativeFont;

pub use self::changes::FontChanges;
use crate::Scaled;

/// A font's place in the order of loading. Its number in DVI is one less.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Persist)]
pub struct FontId(pub u16);

impl FontId {
    /// `\nullfont`, which has no characters.
    pub const NULL: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
pub struct Glyph {
    pub width: Scaled,
    pub height: Scaled,
    pub depth: Scaled,
    pub italic: Scaled,
    pub tag: CharTag,
}

/// What a font puts between, or in place of, two neighbouring characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LigKern {
    Kern(Scaled),
    Ligature(LigatureRule),
}

/// Puts `code` between the two characters, drops those not kept, then passes over `advance` of what remains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LigatureRule {
    pub code: u8,
    pub keeps_left: bool,
    pub keeps_right: bool,
    pub advance: u8,
}

#[derive(Clone, Debug)]
pub struct Font {
    area: Box<[u8]>,
    name: Box<[u8]>,
    size: Scaled,
    file: Arc<[u8]>,
    tfm: Option<Tfm>,
    /// Such a font has no TFM file, and so none of the characters that one would give it.
    native: Option<Arc<NativeFont>>,
    glyphs: Box<[Option<Glyph>; 256]>,
    changes: FontChanges,
    /// For each left character that has been asked about.
    pairs: Box<[OnceLock<Box<Row>>; 256]>,
}

/// One character's ligatures and kerns. Most pairs have none, which this tells from a few cache lines.
#[derive(Clone, Debug)]
struct Row {
    /// For each right character, an index into `instructions` that may lie past its end.
    places: [u8; 256],
    instructions: Vec<LigKern>,
}

impl PartialEq for Font {
    fn eq(&self, other: &Self) -> bool {
        (&self.area, &self.name, self.size) == (&other.area, &other.name, other.size)
            && (Arc::ptr_eq(&self.file, &other.file) || self.file == other.file)
            && self.changes == other.changes
            && self.native == other.native
    }
}

impl Persist for Font {
    fn write(&self, out: &mut Encoder) {
        out.put(&self.native);
        if self.native.is_some() {
            return;
        }
        [&self.area, &self.name].into_iter().for_each(|text| out.put(text));
        out.put(&self.size);
        out.put(&self.file);
        out.put(&self.changes);
    }

    fn read(input: &mut Decoder) -> Result<Font, Damaged> {
        if let Some(native) = input.get()? {
            return Ok(Font::from_native(native));
        }
        let (area, name, size, file): (Vec<u8>, Vec<u8>, Scaled, Arc<[u8]>) =
            (input.get()?, input.get()?, input.get()?, input.get()?);
        let font: Font = match file.is_empty() {
            true => Font::null().renamed(&area, &name),
            false => Font::load(&area, &name, file, |_| size).map_err(|_| Damaged)?,
        };
        let changes: FontChanges = input.get()?;
        Ok(if changes == font.changes { font } else { font.changed(changes) })
    }
}

impl Font {
    /// Reads a TFM file. `size` gets the design size, and gives the size to use, which must be below 2048 pt.
    pub fn load(
        area: &[u8],
        name: &[u8],
        file: Arc<[u8]>,
        size: impl FnOnce(Scaled) -> Scaled,
    ) -> Result<Self, TfmError> {
        let tfm = Tfm::parse(&file)?;
        let size = size(Scaled(tfm.design_size()));
        let glyphs = Box::new(std::array::from_fn(|code| {
            tfm.char(code as u8).map(|found| Glyph {
                width: Scaled(found.width.scale(size.0)),
                height: Scaled(found.height.scale(size.0)),
                depth: Scaled(found.depth.scale(size.0)),
                italic: Scaled(found.italic.scale(size.0)),
                tag: found.tag,
            })
        }));
        let changes = FontChanges::default();
        Ok(Self {
            area: area.into(),
            name: name.into(),
            size,
            file,
            tfm: Some(tfm),
            native: None,
            glyphs,
            changes,
            pairs: no_pairs(),
        })
    }

    pub fn null() -> Self {
        let (name, glyphs) = (b"nullfont".as_slice().into(), Box::new([None; 256]));
        let changes = FontChanges::default();
        Self {
            area: Box::default(),
            name,
            size: Scaled::ZERO,
            file: Arc::default(),
            tfm: None,
            native: None,
            glyphs,
            changes,
            pairs: no_pairs(),
        }
    }

    /// One of XeTeX's OpenType fonts. Its name has its features.
    pub fn from_native(native: Arc<NativeFont>) -> Self {
        Self {
            name: native.name().as_bytes().into(),
            size: Scaled(native.size()),
            native: Some(native),
            ..Self::null()
        }
    }

    /// `None` for a TFM font.
    #[inline]
    pub fn native(&self) -> Option<&NativeFont> {
        self.native.as_deref()
    }

    /// The folder part of the name that the document gave, usually empty.
    pub fn area(&self) -> &[u8] {
        &self.area
    }

    pub fn name(&self) -> &[u8] {
        &self.name
    }

    pub fn size(&self) -> Scaled {
        self.size
    }

    pub fn design_size(&self) -> Scaled {
        Scaled(self.tfm.as_ref().map(Tfm::design_size).or(self.native().map(NativeFont::design_size)).unwrap_or(0))
    }

    pub fn checksum(&self) -> u32 {
        self.tfm.as_ref().filter(|_| *self.area != *Self::COPY_AREA).map_or(0, Tfm::checksum)
    }

    /// The TFM file that the font was read from.
    pub fn file(&self) -> &Arc<[u8]> {
        &self.file
    }

    /// The first and last character code, with the first above the last in an empty font.
    pub fn char_range(&self) -> (u8, u8) {
        self.tfm.as_ref().map_or((1, 0), Tfm::char_range)
    }

    #[inline]
    pub fn glyph(&self, code: u8) -> Option<&Glyph> {
        self.glyphs[usize::from(code)].as_ref()
    }

    /// Zero for a character that the font lacks.
    #[inline]
    pub fn width(&self, code: u8) -> Scaled {
        self.glyph(code).map_or(Scaled::ZERO, |glyph| glyph.width)
    }

    /// The `\fontdimen` values in the file. The first, the slant, is a pure number and does not grow with the size.
    pub fn parameters(&self) -> Vec<Scaled> {
        if let Some(native) = self.native() {
            return native.parameters().into_iter().map(Scaled).collect();
        }
        let words = self.tfm.as_ref().map_or(&[][..], Tfm::parameters).iter().enumerate();
        words.map(|(index, word)| Scaled(if index == 0 { word.0 >> 4 } else { word.scale(self.size.0) })).collect()
    }

    pub fn recipe(&self, index: u8) -> Option<Recipe> {
        self.tfm.as_ref()?.recipes().get(usize::from(index)).copied()
    }

    /// The character that stands for a word's right end in the font's ligatures and kerns.
    #[inline]
    pub fn boundary_char(&self) -> Option<u8> {
        self.tfm.as_ref()?.boundary_char()
    }

    /// Whether a word's left end takes part in ligatures or kerns.
    #[inline]
    pub fn has_left_boundary(&self) -> bool {
        self.tfm.as_ref().is_some_and(|tfm| tfm.boundary_program().is_some())
    }

    /// The font's instruction for a pair. A `left` of `None` is the word's left end.
    #[inline]
    pub fn lig_kern(&self, left: Option<u8>, right: u8) -> Option<LigKern> {
        let Some(code) = left else { return self.run_program(None, right) };
        let row = self.pairs[usize::from(code)].get_or_init(|| self.pairs_of(code));
        row.instructions.get(usize::from(row.places[usize::from(right)])).copied()
    }

    /// The font's kern for a pair, even if a ligature takes precedence over it. Zero if there is none.
    #[inline]
    pub fn kern(&self, left: u8, right: u8) -> Scaled {
        match self.lig_kern(Some(left), right) {
            None => Scaled::ZERO,
            Some(LigKern::Kern(width)) => width,
            Some(LigKern::Ligature(_)) => {
                let is_kern = |step: &&LigKernStep| step.next == right && step.skip <= 128 && step.op >= 128;
                let step: Option<&LigKernStep> = self.program(Some(left)).find(is_kern);
                step.and_then(|step: &LigKernStep| self.kern_of(step)).unwrap_or_default()
            }
        }
    }

    #[cold]
    fn pairs_of(&self, left: u8) -> Box<Row> {
        let rights: BTreeSet<u8> = self.program(Some(left)).map(|step| step.next).collect();
        let mut row = Box::new(Row { places: [u8::MAX; 256], instructions: Vec::new() });
        for right in rights {
            if let Some(instruction) = self.run_program(Some(left), right) {
                row.places[usize::from(right)] = row.instructions.len() as u8;
                row.instructions.push(instruction);
            }
        }
        row
    }

    fn run_program(&self, left: Option<u8>, right: u8) -> Option<LigKern> {
        let step = self.program(left).find(|step| step.next == right && step.skip <= 128)?;
        if step.op < 128 {
            return Some(LigKern::Ligature(LigatureRule::decode(step.op, step.remainder)));
        }
        self.kern_of(step).map(LigKern::Kern)
    }

    fn kern_of(&self, step: &LigKernStep) -> Option<Scaled> {
        let high: u8 = step.op.checked_sub(128)?;
        let kern = self.tfm.as_ref()?.kerns().get(256 * usize::from(high) + usize::from(step.remainder))?;
        Some(Scaled(kern.scale(self.size.0)))
    }

    fn program(&self, left: Option<u8>) -> impl Iterator<Item = &LigKernStep> {
        let start = match left.map(|code| self.glyph(code).map(|glyph| glyph.tag)) {
            None => self.tfm.as_ref().and_then(Tfm::boundary_program),
            Some(Some(CharTag::LigKern(start))) => Some(start),
            Some(_) => None,
        };
        let steps = self.tfm.as_ref().map_or(&[][..], Tfm::lig_kern);
        let next =
            |&at: &usize| steps.get(at).filter(|step| step.skip < 128).map(|step| at + usize::from(step.skip) + 1);
        std::iter::successors(start.map(usize::from), next).map_while(|at| steps.get(at))
    }
}

fn no_pairs<T>() -> Box<[OnceLock<T>; 256]> {
    Box::new([const { OnceLock::new() }; 256])
}

impl LigatureRule {
    /// TeX treats an operation that the format does not define as a plain ligature (TeX §1040).
    fn decode(op: u8, code: u8) -> Self {
        let op = if matches!(op, 1..=3 | 5..=7 | 11) { op } else { 0 };
        Self { code, keeps_left: op & 2 != 0, keeps_right: op & 1 != 0, advance: op >> 2 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_of_pairs_says_what_the_fonts_program_does() {
        for name in ["cmr10", "cmti10", "cmmi10"] {
            let file = quoin_fonts::bundled(&format!("{name}.tfm")).unwrap();
            let font = Font::load(b"", name.as_bytes(), file.into(), |size| size).unwrap();
            let pairs = (0..=255).flat_map(|left| (0..=255).map(move |right| (Some(left), right)));
            assert!(pairs.clone().any(|(left, right)| font.lig_kern(left, right).is_some()));
            assert!(pairs.into_iter().all(|(left, right)| font.lig_kern(left, right) == font.run_program(left, right)));
        }
    }
}
