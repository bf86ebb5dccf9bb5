//! Fonts that differ from their TFM file, as pdfTeX's primitives can make them.

use std::collections::BTreeSet;

use quoin_fonts::CharTag;
use quoin_persist::Persist;

use super::{Font, Glyph};
use crate::Scaled;

#[derive(Clone, Debug, Default, PartialEq, Eq, Persist)]
#[non_exhaustive]
pub struct FontChanges {
    /// Added to the width of every character.
    pub extra_width: Scaled,
    /// The characters that have lost their ligatures and kerns, their larger size or their pieces.
    pub untagged: BTreeSet<u8>,
    /// How far right of its reference point each glyph is drawn.
    pub glyph_shift: Scaled,
    /// The name of the font whose glyphs are drawn, where that is not the font's own.
    pub original_name: Option<Box<[u8]>>,
}

impl Font {
    /// The folder that pdfTeX puts a copy in, so that `\font` never takes it for the original. A copy has no checksum.
    pub const COPY_AREA: &[u8] = b"///...";

    pub fn changes(&self) -> &FontChanges {
        &self.changes
    }

    /// The name of the TFM file whose glyphs are drawn. For a letterspaced font or a copy, it is the original's.
    pub fn tfm_name(&self) -> &[u8] {
        self.changes.original_name.as_deref().unwrap_or(&self.name)
    }

    /// How far right of its reference point pdfTeX draws a letterspaced glyph. Font expansion does not change it.
    pub fn glyph_shift(&self) -> Scaled {
        self.changes.glyph_shift
    }

    /// The font with these changes in place of any that it had.
    pub fn changed(&self, changes: FontChanges) -> Self {
        let glyphs = Box::new(std::array::from_fn(|code| {
            let (glyph, original) = (self.glyphs[code]?, self.tfm.as_ref()?.char(code as u8)?);
            let tag = if changes.untagged.contains(&(code as u8)) { CharTag::None } else { original.tag };
            Some(Glyph { width: Scaled(original.width.scale(self.size.0)) + changes.extra_width, tag, ..glyph })
        }));
        Self { glyphs, changes, pairs: super::no_pairs(), ..self.clone() }
    }

    pub fn renamed(&self, area: &[u8], name: &[u8]) -> Self {
        Self { area: area.into(), name: name.into(), ..self.clone() }
    }
}
