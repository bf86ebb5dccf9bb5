//! The loaded fonts. Nothing about them is subject to grouping.

mod expansion;
mod native;

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use quoin_boxes::{Font, FontChanges, FontId, PageFont, Scaled};
use quoin_fonts::CharTag;
use quoin_persist::Persist;
use quoin_shaping::Mapping;

pub(crate) use self::expansion::Elasticity;
pub use self::expansion::{Expansion, ExpansionLimits};
pub use self::native::MissingChar;

/// The numbers of the `\fontdimen` parameters that every font has.
pub mod dimen {
    pub const SLANT: usize = 1;
    pub const SPACE: usize = 2;
    pub const SPACE_STRETCH: usize = 3;
    pub const SPACE_SHRINK: usize = 4;
    pub const X_HEIGHT: usize = 5;
    pub const QUAD: usize = 6;
    pub const EXTRA_SPACE: usize = 7;
    /// Only in a native font.
    pub const CAP_HEIGHT: usize = 8;
}

/// A font with all that a document can change about it.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct LoadedFont {
    pub metrics: Arc<Font>,
    /// `\fontdimen1` and onwards; at least seven.
    pub parameters: Vec<Scaled>,
    pub hyphen_char: i32,
    pub skew_char: i32,
    /// The name of the control sequence that last selected the font in a `\font` command.
    pub identifier: Arc<[u8]>,
    /// Those that differ from what every font starts with. Tags are kept in the metrics.
    pub codes: BTreeMap<(FontCode, u8), i32>,
    /// The same for XeTeX, which goes by glyph in a native font.
    pub glyph_codes: BTreeMap<(FontCode, u16), i32>,
    /// The `mapping` that XeTeX allows a TFM font.
    pub mapping: Option<Mapping>,
    /// Present after `\pdffontexpand`.
    pub expansion: Option<Rc<Expansion>>,
    /// The font that `\letterspacefont` made this one from. It was loaded earlier.
    pub original: Option<FontId>,
}

/// This lets `Rc` compare by address first.
impl Eq for LoadedFont {}

impl LoadedFont {
    /// With the parameters that its file gives.
    pub fn new(metrics: Font, hyphen_char: i32, skew_char: i32) -> Self {
        let mut parameters = metrics.parameters();
        parameters.resize(parameters.len().max(dimen::EXTRA_SPACE), Scaled::ZERO);
        let (identifier, codes) = (metrics.name().into(), BTreeMap::new());
        Self {
            metrics: Arc::new(metrics),
            parameters,
            hyphen_char,
            skew_char,
            identifier,
            codes,
            glyph_codes: BTreeMap::new(),
            mapping: None,
            expansion: None,
            original: None,
        }
    }

    /// `\fontdimen number`, counted from 1, or zero where the font has none.
    #[inline]
    pub fn parameter(&self, number: usize) -> Scaled {
        self.parameters.get(number.wrapping_sub(1)).copied().unwrap_or_default()
    }

    /// What `\lpcode` or one of its kind gives for a character.
    pub fn code(&self, which: FontCode, character: u8) -> i32 {
        match which {
            FontCode::Tag => self.metrics.glyph(character).map_or(-1, |glyph| match glyph.tag {
                CharTag::None => 0,
                CharTag::LigKern(_) => 1,
                CharTag::Larger(_) => 2,
                CharTag::Extensible(_) => 4,
            }),
            FontCode::NoLigatures => self.ligature_starters().next().is_none().into(),
            _ => self.codes.get(&(which, character)).copied().unwrap_or(initial_code(which)),
        }
    }

    /// The length that a code stands for, in thousandths of a quad.
    pub fn code_width(&self, which: FontCode, character: u8) -> Scaled {
        self.part_of_quad(self.code(which, character), 1000)
    }

    /// A fraction of the quad, with a denominator above zero. As in pdfTeX, a negative fraction is not rounded.
    #[inline]
    pub fn part_of_quad(&self, numerator: i32, denominator: i32) -> Scaled {
        let (quad, denominator): (i64, i64) = (self.parameter(dimen::QUAD).0.into(), denominator.into());
        let product: i64 = quad.abs() * i64::from(numerator);
        Scaled((quad.signum() * (product / denominator + i64::from(2 * (product % denominator) >= denominator))) as i32)
    }

    /// Values are brought into range. A tag can only be taken away, by the negative of a sum that includes it.
    pub fn set_code(&mut self, which: FontCode, character: u8, value: i32) {
        let least = if which == FontCode::Expansion { 0 } else { -1000 };
        match (which, value.clamp(least, 1000)) {
            (FontCode::Tag, value) => {
                if self.code(which, character).max(0) & -value.clamp(-7, 0) != 0 {
                    self.change_metrics(|changes| changes.untagged.extend([character]));
                }
            }
            (FontCode::NoLigatures, _) => {
                let starters: Vec<u8> = self.ligature_starters().collect();
                self.change_metrics(|changes| changes.untagged.extend(starters));
            }
            (_, value) if value == initial_code(which) => _ = self.codes.remove(&(which, character)),
            (_, value) => _ = self.codes.insert((which, character), value),
        }
        if which == FontCode::Expansion
            && let Some(expansion) = &mut self.expansion
        {
            Rc::make_mut(expansion).set_factor(&self.metrics, character, value.clamp(least, 1000));
        }
    }

    fn ligature_starters(&self) -> impl Iterator<Item = u8> {
        (0..=255).filter(|&character| self.code(FontCode::Tag, character) == 1)
    }

    /// Alters the metrics themselves, as `\letterspacefont` and `\tagcode` do.
    pub fn change_metrics(&mut self, change: impl FnOnce(&mut FontChanges)) {
        let mut changes = self.metrics.changes().clone();
        change(&mut changes);
        if changes != *self.metrics.changes() {
            self.metrics = Arc::new(self.metrics.changed(changes));
        }
    }
}

fn initial_code(which: FontCode) -> i32 {
    if which == FontCode::Expansion { 1000 } else { 0 }
}

/// The fonts of a run, by number. Copies share each font until it is changed.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct FontTable {
    fonts: Vec<Rc<LoadedFont>>,
}

impl quoin_boxes::pack::Fonts for FontTable {
    #[inline]
    fn metrics(&self, id: FontId) -> &Font {
        &self.get(id).metrics
    }
}

impl Default for FontTable {
    fn default() -> Self {
        Self::new()
    }
}

impl FontTable {
    /// TeX Live's limit.
    pub const CAPACITY: usize = 9000;

    /// A table with only `\nullfont`.
    pub fn new() -> Self {
        Self { fonts: vec![Rc::new(LoadedFont::new(Font::null(), i32::from(b'-'), -1))] }
    }

    /// There must be room for it.
    pub fn add(&mut self, font: LoadedFont) -> FontId {
        self.fonts.push(Rc::new(font));
        self.last()
    }

    /// The font that was loaded last.
    pub fn last(&self) -> FontId {
        FontId((self.fonts.len() - 1) as u16)
    }

    /// The number must be that of a font in this table.
    #[inline]
    pub fn get(&self, id: FontId) -> &LoadedFont {
        &self.fonts[usize::from(id.0)]
    }

    /// Unshares the font.
    pub fn get_mut(&mut self, id: FontId) -> &mut LoadedFont {
        Rc::make_mut(&mut self.fonts[usize::from(id.0)])
    }

    /// The sizes of its characters.
    #[inline]
    pub fn metrics(&self, id: FontId) -> &Font {
        &self.get(id).metrics
    }

    /// In the order of loading, from `\nullfont` on.
    pub fn iter(&self) -> impl Iterator<Item = (FontId, &LoadedFont)> {
        self.fonts.iter().enumerate().map(|(index, font)| (FontId(index as u16), &**font))
    }

    /// The fonts as a page carries them. `previous` is reused if it is still true.
    pub fn for_page(&self, previous: &Arc<[PageFont]>) -> Arc<[PageFont]> {
        let same =
            |(a, b): (&Rc<LoadedFont>, &PageFont)| Arc::ptr_eq(&a.metrics, &b.metrics) && a.identifier == b.identifier;
        if previous.len() == self.fonts.len() && self.fonts.iter().zip(previous.iter()).all(same) {
            return previous.clone();
        }
        self.fonts
            .iter()
            .map(|font| PageFont { metrics: font.metrics.clone(), identifier: font.identifier.clone() })
            .collect()
    }

    /// Loads a bundled font at its design size.
    #[cfg(test)]
    pub(crate) fn add_bundled(&mut self, name: &str) -> FontId {
        let file = quoin_fonts::bundled(&format!("{name}.tfm")).unwrap();
        self.add(LoadedFont::new(Font::load(b"", name.as_bytes(), file.into(), |size| size).unwrap(), 45, -1))
    }
}

/// A number that a font has for each character. Lengths are in thousandths of the font's quad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Persist)]
pub enum FontCode {
    LeftProtrusion,
    RightProtrusion,
    Expansion,
    /// Added to a space that follows the character, like the next two.
    SpaceWidth,
    SpaceStretch,
    SpaceShrink,
    KernBefore,
    KernAfter,
    /// What the metrics attach to the character: 1 for ligatures and kerns, 2 for a larger size, 4 for pieces.
    Tag,
    /// Of the font as a whole.
    NoLigatures,
}
