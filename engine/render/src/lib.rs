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

mod error;
mod fonts;
mod geometry;
mod glyphs;
mod image;
mod renderer;
mod rules;
mod text;

pub use crate::image::Image;
pub use error::{Problem, RenderError};
pub use fonts::{BundledFonts, FontFiles, Program, RealFont, RealGlyph, RealMark};
pub use geometry::PixelRect;
pub use renderer::{Drawing, Renderer};
pub use text::{PageText, Query, SearchIndex, TextRect};
