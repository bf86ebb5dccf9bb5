//! The loaded fonts. Nothing about them is subject to grouping.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use quoin_boxes::{Font, FontChanges, FontId, PageFont, Scaled};
use quoin_fonts::CharTag;

use crate::pdftex::FontCode;

/// The numbers of the `\fontdimen` parameters that every font has.
pub(crate) mod dimen {
    pub(crate) const SLANT: usize = 1;
    pub(crate) const SPACE: usize = 2;
    pub(crate) const SPACE_STRETCH: usize = 3;
    pub(crate) const SPACE_SHRINK: usize = 4;
    pub(crate) const X_HEIGHT: usize = 5;
    pub(crate) const QUAD: usize = 6;
    pub(crate) const EXTRA_SPACE: usize = 7;
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LoadedFont {
    pub(crate) metrics: Arc<Font>,
    /// `\fontdimen1` and onwards; at least seven.
    pub(crate) parameters: Vec<Scaled>,
    pub(crate) hyphen_char: i32,
    pub(crate) skew_char: i32,
    /// The name of the control sequence that last selected the font in a `\font` command.
    pub(crate) identifier: Arc<[u8]>,
    /// Those that differ from what every font starts with. Tags are kept in the metrics.
    pub(crate) codes: BTreeMap<(FontCode, u8), i32>,
}

/// This lets `Rc` compare by address first.
impl Eq for LoadedFont {}

impl LoadedFont {
    pub(crate) fn new(metrics: Font, hyphen_char: i32, skew_char: i32) -> Self {
        let mut parameters = metrics.parameters();
        parameters.resize(parameters.len().max(dimen::EXTRA_SPACE), Scaled::ZERO);
        let (identifier, codes) = (metrics.name().into(), BTreeMap::new());
        Self { metrics: Arc::new(metrics), parameters, hyphen_char, skew_char, identifier, codes }
    }

    /// `\fontdimen number`, counted from 1, or zero where the font has none.
    #[inline]
    pub(crate) fn parameter(&self, number: usize) -> Scaled {
        self.parameters.get(number.wrapping_sub(1)).copied().unwrap_or_default()
    }

    pub(crate) fn code(&self, which: FontCode, character: u8) -> i32 {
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

    /// The length that a code stands for, in thousandths of a quad. As in pdfTeX, a negative code is not rounded.
    pub(crate) fn code_width(&self, which: FontCode, character: u8) -> Scaled {
        let quad = i64::from(self.parameter(dimen::QUAD).0);
        let product = quad.abs() * i64::from(self.code(which, character));
        Scaled((quad.signum() * (product / 1000 + i64::from(product % 1000 >= 500))) as i32)
    }

    /// Values are brought into range. A tag can only be taken away, by the negative of a sum that includes it.
    pub(crate) fn set_code(&mut self, which: FontCode, character: u8, value: i32) {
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
    }

    fn ligature_starters(&self) -> impl Iterator<Item = u8> {
        (0..=255).filter(|&character| self.code(FontCode::Tag, character) == 1)
    }

    pub(crate) fn change_metrics(&mut self, change: impl FnOnce(&mut FontChanges)) {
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

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FontTable {
    fonts: Vec<Rc<LoadedFont>>,
}

impl crate::pack::Fonts for FontTable {
    #[inline]
    fn metrics(&self, id: FontId) -> &Font {
        &self.get(id).metrics
    }
}

impl FontTable {
    /// TeX Live's limit.
    pub(crate) const CAPACITY: usize = 9000;

    /// A table with only `\nullfont`.
    pub(crate) fn new() -> Self {
        Self { fonts: vec![Rc::new(LoadedFont::new(Font::null(), i32::from(b'-'), -1))] }
    }

    pub(crate) fn add(&mut self, font: LoadedFont) -> FontId {
        self.fonts.push(Rc::new(font));
        self.last()
    }

    pub(crate) fn last(&self) -> FontId {
        FontId((self.fonts.len() - 1) as u16)
    }

    #[inline]
    pub(crate) fn get(&self, id: FontId) -> &LoadedFont {
        &self.fonts[usize::from(id.0)]
    }

    pub(crate) fn get_mut(&mut self, id: FontId) -> &mut LoadedFont {
        Rc::make_mut(&mut self.fonts[usize::from(id.0)])
    }

    #[inline]
    pub(crate) fn metrics(&self, id: FontId) -> &Font {
        &self.get(id).metrics
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (FontId, &LoadedFont)> {
        self.fonts.iter().enumerate().map(|(index, font)| (FontId(index as u16), &**font))
    }

    /// The fonts as a page carries them. `previous` is reused if it is still true.
    pub(crate) fn for_page(&self, previous: &Arc<[PageFont]>) -> Arc<[PageFont]> {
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
