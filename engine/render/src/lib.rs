//! Draws and exports pages, and reads their text. [`PageRenderer`] takes those of either mode, and [`Renderer`] DVI.
//!
//! This crate only joins others. `quoin-compose` makes a scene of a page, `quoin-draw` turns that into pixels, and
//! `quoin-export` writes it to a file.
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

mod released;
mod renderer;
mod shared_files;

pub use quoin_compose::PageSource;
pub use quoin_export::{OutputFormat, OutputOptions};
pub use released::*;
pub use renderer::PageRenderer;
