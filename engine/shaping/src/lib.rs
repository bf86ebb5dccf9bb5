//! XeTeX's native fonts: what a font's name asks for, and how text in that font is mapped, shaped and measured.
//!
//! Lengths are scaled points, and equal XeTeX's to the last one. Text is UTF-16. Nothing here reads a file: the caller
//! finds the bytes that a [`FontRequest`] names, and hands them to [`NativeFont::load`].

mod font;
mod line_breaks;
mod mapping;
mod request;

pub use font::{
    Effects, Extents, FontError, FontSize, FoundFace, MathPart, MathVariant, NativeFont, OpticalSize, ScriptPlace,
    ShapedGlyph, ShapedText,
};
pub use line_breaks::line_breaks;
pub use mapping::{Mapping, MappingError};
pub use read_fonts::tables::math::{MathConstant, StretchAxis};
pub use request::{FontLocator, FontRequest, Variant};
