//! Quoin's built-in formats, hyphenation patterns, examples and icon.

mod files;

pub use files::file;

/// A short plain TeX document that shows what Quoin does. It needs only bundled files.
pub const TOUR: &str = include_str!("../examples/tour.tex");

/// A short LaTeX article with one overfull box. It needs an installed LaTeX.
pub const LATEX_EXAMPLE: &str = include_str!("../examples/article.tex");

/// The application's icon, 256 pixels square.
pub const ICON_PNG: &[u8] = include_bytes!("../icon.png");

/// The dump of the built-in plain format.
pub fn plain_format() -> &'static [u8] {
    include_bytes!(concat!(env!("OUT_DIR"), "/tex.fmt"))
}
