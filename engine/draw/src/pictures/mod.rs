//! Paints the pictures of drawings and figures.

mod painter;
mod tiling;

pub use painter::paint_picture;
