//! The fonts that a scene's glyphs come from: their outlines, their metrics, and what each glyph says.

mod glyph;
mod likely;
mod names;
mod real;

pub use glyph::{GlyphId, GlyphMetrics, GlyphOutline, GlyphTable};
pub use likely::LikelyEncoding;
pub(crate) use names::combining;
pub use real::{GlyphSource, Program, RealFont};
