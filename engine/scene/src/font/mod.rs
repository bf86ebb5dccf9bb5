//! The fonts that a scene's glyphs come from: their outlines, their metrics, and what each glyph says.

mod glyph;
mod likely;
mod names;
mod native;
mod opentype;
mod real;
mod texts;

pub use glyph::{GlyphId, GlyphMetrics, GlyphOutline, GlyphTable};
pub use likely::LikelyEncoding;
pub(crate) use names::spacing_accent;
pub use names::{combining, glyph_text};
pub use native::{NativeFace, NativeFont};
pub use opentype::{GlyphSelection, OpenTypeProgram};
pub use real::{GlyphSource, Program, RealFont};
pub use texts::GlyphTexts;
