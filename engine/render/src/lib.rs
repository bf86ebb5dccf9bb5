//! Draws DVI pages, and reads their text.
//!
//! ```
//! # fn draw(page: &quoin_dvi::Page) -> Result<Vec<u8>, quoin_render::RenderError> {
//! use quoin_render::{BundledFonts, Renderer};
//!
//! let mut renderer = Renderer::new(BundledFonts);
//! let drawing = renderer.draw(page, page.paper().unwrap_or_default(), 144.0)?;
//! for problem in &drawing.problems {
//!     eprintln!("{problem}");
//! }
//! drawing.image.to_png()
//! # }
//! ```

mod canvas;
mod error;
mod export;
mod figures;
mod fonts;
mod geometry;
mod glyphs;
mod image;
mod layers;
mod pdf;
mod png;
mod postscript;
mod renderer;
mod rules;
mod scene;
mod sheet;
mod svg;
mod text;
mod vector;

pub use crate::image::Image;
pub use error::{Problem, RenderError};
pub use export::{ExportFormat, ExportOptions, Exported};
pub use figures::{FigureError, FigureKind, FigureSize, check_figure, measure_figure};
pub use fonts::{BundledFonts, FontFiles, Program, RealFont, RealGlyph, RealMark};
pub use geometry::PixelRect;
pub use renderer::{Drawing, Renderer};
pub use scene::{Anchor, Link, LinkRect, Navigation, OutlineEntry, PageBox, SpecialRole, Target, View, special_kind};
pub use text::{PageText, Query, SearchIndex, TextRect};
