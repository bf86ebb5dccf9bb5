//! What the MATH table tells, at the font's size. A font without one answers as if all its lists were empty.

use read_fonts::TableProvider;
use read_fonts::tables::math::{
    GlyphPartRecord, MathConstant, MathGlyphConstruction, MathGlyphInfo, MathGlyphVariantRecord, MathKernCorner,
    MathVariants, PartFlags, StretchAxis,
};
use read_fonts::types::UfWord;

use super::scale::to_points;
use super::{NativeFont, face::Bounds};

/// One of the sizes of a glyph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MathVariant {
    /// The glyph of that size.
    pub glyph: u16,
    /// Along the axis on which it grows.
    pub length: i32,
}

/// One of the pieces from which a glyph of any size is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MathPart {
    /// The piece's own glyph.
    pub glyph: u16,
    /// Along the axis on which the whole grows.
    pub length: i32,
    /// How much of it may overlap the piece before.
    pub start_connector: i32,
    /// How much of it may overlap the piece after.
    pub end_connector: i32,
    /// It may be repeated, or left out.
    pub is_extender: bool,
}

/// Where a script's baseline is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScriptPlace {
    /// A superscript's, by so much.
    Raised(i32),
    /// A subscript's, by so much.
    Lowered(i32),
}

impl NativeFont {
    /// Whether it has a MATH table.
    pub fn is_math(&self) -> bool {
        self.face.is_math
    }

    /// A length, or for some constants a percentage.
    pub fn math_constant(&self, constant: MathConstant) -> i32 {
        use MathConstant::{RadicalDegreeBottomRaisePercent, ScriptPercentScaleDown, ScriptScriptPercentScaleDown};
        let constants = self.face.font.tables().math().and_then(|table| table.math_constants());
        let value: i32 = constants.map_or(0, |constants| constants.constant(constant));
        match constant {
            ScriptPercentScaleDown | ScriptScriptPercentScaleDown | RadicalDegreeBottomRaisePercent => value,
            _ => self.scale.length(value),
        }
    }

    /// The italic correction that the table states for a glyph.
    pub fn math_italic(&self, glyph: u16) -> i32 {
        let stated = || self.glyph_info()?.math_italics_correction_info()?.ok()?.correction(glyph.into());
        stated().map_or(0, |units: i32| self.scale.length(units))
    }

    /// How far from a glyph's origin an accent is centred: where the table says, or else in the middle.
    pub fn accent_position(&self, glyph: u16) -> i32 {
        let stated = || self.glyph_info()?.math_top_accent_attachment()?.ok()?.attachment(glyph.into());
        self.scale.length(stated().unwrap_or_else(|| self.face.advance(glyph) / 2))
    }

    /// The sizes of a glyph, from the smallest.
    pub fn math_variants(&self, glyph: u16, axis: StretchAxis) -> impl Iterator<Item = MathVariant> {
        let records = self.construction(glyph, axis).map_or(&[][..], |it| it.math_glyph_variant_records());
        records.iter().map(|record: &MathGlyphVariantRecord| MathVariant {
            glyph: record.variant_glyph().to_u16(),
            length: self.unsigned_length(record.advance_measurement()),
        })
    }

    /// The pieces of a glyph, from the bottom or from the left. There are none if it cannot be assembled.
    pub fn math_parts(&self, glyph: u16, axis: StretchAxis) -> Vec<MathPart> {
        let records = || Some(self.construction(glyph, axis)?.glyph_assembly()?.ok()?.part_records());
        let part = |record: &GlyphPartRecord| MathPart {
            glyph: record.glyph_id().to_u16(),
            length: self.unsigned_length(record.full_advance()),
            start_connector: self.unsigned_length(record.start_connector_length()),
            end_connector: self.unsigned_length(record.end_connector_length()),
            is_extender: record.part_flags().contains(PartFlags::EXTENDER_FLAG),
        };
        records().unwrap_or_default().iter().map(part).collect()
    }

    /// How far two pieces must overlap.
    pub fn least_overlap(&self) -> i32 {
        self.variants_table().map_or(0, |table: MathVariants| self.unsigned_length(table.min_connector_overlap()))
    }

    /// The kern between a glyph and the first glyph of its script.
    ///
    /// Their corners are tried at the two heights between which they face each other, and the wider kern is taken.
    /// That choice is XeTeX's, as is each rounding.
    pub fn script_kern(&self, glyph: u16, script_font: &NativeFont, script_glyph: u16, place: ScriptPlace) -> i32 {
        use MathKernCorner::{BottomLeft, BottomRight, TopLeft, TopRight};
        let ((top, bottom), (script_top, script_bottom)): ((f32, f32), (f32, f32)) =
            (self.top_and_bottom(glyph), script_font.top_and_bottom(script_glyph));
        let units = |length: i32| self.scale.units(to_points(length) as f32) as f32;
        let (raise, edge, script_edge, corners): (f32, f32, f32, [MathKernCorner; 2]) = match place {
            ScriptPlace::Raised(by) => (units(by), top, script_bottom, [TopRight, BottomLeft]),
            ScriptPlace::Lowered(by) => (-units(by), bottom, script_top, [BottomRight, TopLeft]),
        };
        let ratio: f32 = script_font.scale.points_per_em / self.scale.points_per_em;
        let kern = |height: f32, script_height: f32| {
            let of_script: f32 = script_font.corner_kern(script_glyph, corners[1], script_height);
            (self.corner_kern(glyph, corners[0], height) + ratio * of_script) as i32
        };
        self.scale.length(kern(raise + ratio * script_edge, script_edge).max(kern(edge, (edge - raise) / ratio)))
    }

    /// In whole units, after a way through points that may lose one.
    fn top_and_bottom(&self, glyph: u16) -> (f32, f32) {
        let Bounds { top, bottom, .. }: Bounds = self.face.bounds(glyph);
        let rounded = |units: i32| self.scale.units(self.scale.points(units as f32)) as f32;
        (rounded(top), rounded(bottom))
    }

    /// In units. In HarfBuzz 6, a height on the border of two bands belongs to the lower.
    fn corner_kern(&self, glyph: u16, corner: MathKernCorner, height: f32) -> f32 {
        let bands = || self.glyph_info()?.math_kern_info()?.ok()?.kern(glyph.into(), corner);
        bands().and_then(|bands| bands.kerning((height as i32).saturating_sub(1))).unwrap_or(0) as f32
    }

    fn unsigned_length(&self, units: UfWord) -> i32 {
        self.scale.length(units.to_u16().into())
    }

    fn glyph_info(&self) -> Option<MathGlyphInfo<'_>> {
        self.face.font.tables().math().ok()?.math_glyph_info().ok()
    }

    fn variants_table(&self) -> Option<MathVariants<'_>> {
        self.face.font.tables().math().ok()?.math_variants().ok()
    }

    fn construction(&self, glyph: u16, axis: StretchAxis) -> Option<MathGlyphConstruction<'_>> {
        self.variants_table()?.glyph_construction(glyph.into(), axis)
    }
}
