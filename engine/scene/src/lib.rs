//! A finished page, as plain data: the [`Scene`].
//!
//! `quoin-compose` makes scenes. `quoin-draw`, `quoin-export` and the text search in this crate read them, and do not
//! know whether the page was ever DVI.

mod bidi;
mod colour;
mod error;
mod files;
mod font;
mod ink;
mod model;
mod navigation;
mod object;
mod source;
mod sourced_ink;
mod structure;
mod text;
mod text_layer;
mod transform;
pub mod units;
mod word;

pub use colour::Colour;
pub use error::{Problem, RenderError};
pub use files::{BundledFonts, FontFiles};
pub use font::{
    GlyphId, GlyphMetrics, GlyphOutline, GlyphSelection, GlyphSource, GlyphTable, GlyphTexts, LikelyEncoding,
    NativeFace, NativeFont, OpenTypeProgram, Program, RealFont, combining, glyph_text,
};
pub use ink::{GlyphPainting, GlyphRun, Grid, Ink, InkSpace, PlacedGlyph, Rule, RunGlyph, Shape};
pub use model::{
    DrawingStep, FigureBytes, FigurePlacement, FigureUse, Form, Named, ObjectDefinition, PageBox, Scene, SceneObjects,
    ScenePart,
};
pub use navigation::{Anchor, Link, LinkRect, Navigation, OutlineEntry, Target, View};
pub use object::{Dictionary, Object, write_number};
pub use quoin_boxes::Paper;
pub use source::SceneSource;
pub use sourced_ink::SourcedInk;
pub use structure::{Annotation, PageStructure, PdfStructure};
pub use text::{PageText, Query, SearchIndex, TextPiece, TextRect, overprinted};
pub use text_layer::TextLayer;
pub use transform::Transform;
