//! The dimensions of a font, and of its single characters and glyphs.

use quoin_persist::Persist;
use read_fonts::model::metrics::Metrics;
use read_fonts::model::name::GlyphName;
use read_fonts::types::{F48Dot16, Fixed, GlyphId};
use read_fonts::{TableProvider, tables::math::MathConstant};

use super::scale::{to_fixed, to_points};
use super::{NativeFont, face::Bounds};

/// The size of a box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Persist)]
pub struct Extents {
    /// To the right.
    pub width: i32,
    /// Above the baseline.
    pub height: i32,
    /// Below the baseline.
    pub depth: i32,
}

impl NativeFont {
    /// The height of every word, without `\XeTeXuseglyphmetrics`.
    pub fn ascent(&self) -> i32 {
        self.scale.length(self.face.line.0)
    }

    /// The depth of every word, without `\XeTeXuseglyphmetrics`.
    pub fn descent(&self) -> i32 {
        self.scale.length(self.face.line.1).saturating_neg()
    }

    /// Its `\fontdimen`s, from the first. The eighth is the height of capitals. A font for mathematics goes on with
    /// their number, and then the constants of its MATH table.
    pub fn parameters(&self) -> Vec<i32> {
        let space: i32 = self.shape(&[b' '.into()]).width.saturating_add(self.letter_space());
        let mut parameters: Vec<i32> =
            vec![self.slant(), space, space / 2, space / 3, self.x_height(), self.size, space / 3, self.cap_height()];
        if self.is_math() {
            parameters.push((parameters.len() + 1 + MathConstant::ALL.len()) as i32);
            parameters.extend(MathConstant::ALL.iter().map(|&constant: &MathConstant| self.math_constant(constant)));
        }
        parameters
    }

    fn metric_length(&self, units: F48Dot16) -> i32 {
        self.scale.length(units.to_f64().round() as i32)
    }

    fn slant(&self) -> i32 {
        let angle: Fixed = self.face.font.tables().post().map_or(Fixed::ZERO, |post| post.italic_angle());
        let own: i32 = to_fixed((-f64::from(angle.to_f64() as f32) * std::f64::consts::PI / 180.0).tan());
        to_fixed(to_points(own) * f64::from(self.features.extend) + f64::from(self.features.slant))
    }

    fn x_height(&self) -> i32 {
        self.letter_height(|metrics: &Metrics| metrics.x_height, 'x').unwrap_or_else(|| self.ascent() / 2)
    }

    fn cap_height(&self) -> i32 {
        self.letter_height(|metrics: &Metrics| metrics.cap_height, 'X').unwrap_or_else(|| self.ascent())
    }

    /// The height that the face states, or else that of a letter.
    fn letter_height(&self, stated: fn(&Metrics) -> Option<F48Dot16>, letter: char) -> Option<i32> {
        match stated(self.face.font.metrics()).map_or(0, |units: F48Dot16| self.metric_length(units)) {
            0 => Some(self.glyph_of(letter.into())).filter(|&id: &u16| id != 0).map(|id: u16| self.height_depth(id).0),
            height => Some(height),
        }
    }

    /// `\XeTeXcharglyph`. It is 0 for a character that the font lacks.
    pub fn glyph_of(&self, character: u32) -> u16 {
        let glyph: Option<GlyphId> =
            self.face.font.charmap().map_unicode(character).filter(|_| self.face.has_characters);
        glyph.filter(|_| char::from_u32(character).is_some()).map_or(0, |glyph: GlyphId| self.checked(glyph))
    }

    fn checked(&self, glyph: GlyphId) -> u16 {
        if glyph.to_u32() < self.face.font.num_glyphs() { glyph.to_u32() as u16 } else { 0 }
    }

    /// `\XeTeXcountglyphs`.
    pub fn glyph_count(&self) -> u16 {
        self.face.font.num_glyphs() as u16
    }

    /// `\XeTeXfirstfontchar` and `\XeTeXlastfontchar`.
    pub fn char_range(&self) -> (u32, u32) {
        let present = self
            .face
            .font
            .charmap()
            .unicodes()
            .filter(|it: &(u32, GlyphId)| self.face.has_characters && self.checked(it.1) != 0);
        let widen = |range: (u32, u32), next: (u32, u32)| (range.0.min(next.0), range.1.max(next.1));
        present.map(|(code, _): (u32, GlyphId)| (code, code)).reduce(widen).unwrap_or_default()
    }

    /// `\XeTeXglyphname`. It is empty for a glyph that has none.
    pub fn glyph_name(&self, glyph: u16) -> String {
        let name: Option<GlyphName> = self.face.font.glyph_name(glyph.into());
        name.filter(|name: &GlyphName| !name.is_synthesized()).map_or_else(String::new, |it| it.as_str().into())
    }

    /// `\XeTeXglyphindex`. It is 0 for an unknown name.
    pub fn glyph_named(&self, name: &str) -> u16 {
        self.face.font.glyph_by_name(name).map_or(0, |glyph: GlyphId| self.checked(glyph))
    }

    /// `\XeTeXglyphbounds`: for the edges 1 to 4, the left side bearing, height, right side bearing and depth.
    pub fn glyph_bounds(&self, glyph: u16, edge: i32) -> i32 {
        let (first, second): (i32, i32) = if edge & 1 == 1 { self.bearings(glyph) } else { self.height_depth(glyph) };
        if edge <= 2 { first } else { second }
    }

    /// `\fontcharwd`.
    pub fn char_width(&self, character: u32) -> i32 {
        to_fixed(self.features.extend * self.advance_in_points(self.glyph_of(character)))
    }

    /// `\fontcharht` and `\fontchardp`, with the font's own x-height, quad and height of capitals.
    pub fn char_height_depth(&self, character: u32) -> (i32, i32) {
        self.char_height_depth_with(character, self.x_height(), self.size, self.cap_height())
    }

    /// The same, with the present values of `\fontdimen` 5, 6 and 8. An edge that is within 4% of a quad of the
    /// baseline or of one of those heights counts as lying on it.
    pub fn char_height_depth_with(&self, character: u32, x_height: i32, quad: i32, cap_height: i32) -> (i32, i32) {
        let (height, depth): (i32, i32) = self.height_depth(self.glyph_of(character));
        let snap =
            |edge: i32, line: i32| if i64::from(edge.abs_diff(line)) <= (quad / 25).into() { line } else { edge };
        ([0, x_height, cap_height].into_iter().fold(height, snap), snap(depth, 0))
    }

    /// `\fontcharic`.
    pub fn char_italic(&self, character: u32) -> i32 {
        self.letter_space().saturating_sub(self.side_bearings(character).1.min(0))
    }

    /// The room to the left and to the right of a character's ink.
    pub fn side_bearings(&self, character: u32) -> (i32, i32) {
        self.bearings(self.glyph_of(character))
    }

    /// The size of the node that `\XeTeXglyph` makes. As in XeTeX, `extend` does not widen it.
    pub fn glyph_metrics(&self, glyph: u16, uses_glyph_metrics: bool) -> Extents {
        let (height, depth): (i32, i32) =
            if uses_glyph_metrics { self.height_depth(glyph) } else { (self.ascent(), self.descent()) };
        Extents { width: to_fixed(self.advance_in_points(glyph)), height, depth }
    }

    /// How far a glyph's ink reaches beyond its width, if it does.
    pub fn glyph_italic(&self, glyph: u16) -> i32 {
        let overhang: f32 = self.scale.points(self.face.bounds(glyph).right as f32) - self.advance_in_points(glyph);
        to_fixed(self.features.extend * overhang.max(0.0))
    }

    fn advance_in_points(&self, glyph: u16) -> f32 {
        self.scale.points(self.face.advance(glyph) as f32)
    }

    fn height_depth(&self, glyph: u16) -> (i32, i32) {
        let Bounds { top, bottom, .. }: Bounds = self.face.bounds(glyph);
        (self.scale.length(top), to_fixed(-self.scale.points(bottom as f32)))
    }

    fn bearings(&self, glyph: u16) -> (i32, i32) {
        let Bounds { left, right, .. }: Bounds = self.face.bounds(glyph);
        let extend: f32 = if self.features.extend == 0.0 { 1.0 } else { self.features.extend };
        let after: f32 = self.advance_in_points(glyph) - self.scale.points(right as f32);
        (to_fixed(self.scale.points(left as f32) * extend), to_fixed(after * extend))
    }
}
