//! PDF's graphics, for all that draws or exports a [`Scene`](quoin_scene::Scene).
//!
//! A scene's drawings are PDF operators. A [`DrawingWriter`] puts them in a PDF file, which is all that the PDF export
//! needs. For the screen, PostScript and SVG, `hayro` then runs that file, and what it paints is kept as a [`Picture`].
//! A PDF figure becomes a picture in the same way.

mod pdf;
mod picture;
mod pixels;
mod record;
mod tint;

pub use pdf::{
    ContentStream, DrawingWriter, Embedder, PdfFile, decimal_units, pdf_rect, real, write_compressed, write_entries,
};
pub use picture::{Brush, Compositing, Element, Graphic, Picture, Region, SoftMask, Tiling, UNIT_SQUARE, is_upright};
pub use pixels::{Bitmap, MAX_BITMAP_PIXELS, MaskRule, Shading, Texture, anchored_near, image_paint};
pub use record::{Budget, PictureError, PicturePurpose};
pub use tint::Tint;
