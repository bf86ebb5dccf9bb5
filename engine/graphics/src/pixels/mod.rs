//! What in a picture is pixels, or becomes pixels in the same way for every output.

mod bitmap;
mod mask;
mod mesh;
mod repeat;
mod shading;
mod texture;

pub use bitmap::Bitmap;
pub use mask::MaskRule;
pub use repeat::anchored_near;
pub use shading::Shading;
pub use texture::{MAX_BITMAP_PIXELS, Texture, image_paint};
