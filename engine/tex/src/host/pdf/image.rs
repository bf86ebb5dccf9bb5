//! What `\pdfximage` asks of the host.

use std::sync::Arc;

use quoin_boxes::pdf::ImageBox;
use quoin_persist::Persist;

/// A figure, as the document names it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Persist)]
#[non_exhaustive]
pub struct ImageRequest {
    pub name: Vec<u8>,
    pub page: ImagePage,
    pub page_box: ImageBox,
}

/// Which page of a file is meant.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Persist)]
pub enum ImagePage {
    /// From 1.
    Number(i32),
    /// That of a destination in the file.
    Named(Vec<u8>),
}

/// A figure's file, with what its header says.
#[derive(Clone, Debug, Default, Persist)]
#[non_exhaustive]
pub struct ImageFile {
    pub bytes: Arc<[u8]>,
    /// Equal for equal bytes.
    pub stamp: u64,
    /// The page that was asked for, from 1.
    pub page: u32,
    pub page_count: u32,
    pub size: ImageSize,
    /// Clockwise, in degrees. The size is that before turning.
    pub rotation: i32,
    /// Bits for each component of a bitmap's pixels.
    pub colour_depth: i32,
}

/// The stamp stands for the bytes, which may be many.
impl PartialEq for ImageFile {
    fn eq(&self, other: &ImageFile) -> bool {
        (self.stamp, self.page, self.size) == (other.stamp, other.page, other.size)
    }
}

/// How large a figure says that it is. Each pair is across, then up.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub enum ImageSize {
    /// The resolution is in pixels to the inch, and zero where the file gives none.
    Bitmap { pixels: [i32; 2], resolution: [i32; 2] },
    /// In scaled points.
    Page { corner: [i32; 2], size: [i32; 2] },
}

/// A square of 100 points, which stands in for a figure that cannot be read.
impl Default for ImageSize {
    fn default() -> ImageSize {
        ImageSize::Page { corner: [0; 2], size: [100 << 16; 2] }
    }
}
