//! The pixels of a page.

use std::fmt;

use quoin_scene::RenderError;

use crate::{geometry::PixelRect, png};

/// A gibibyte of pixels: letter paper at 1,690 dpi.
const MAX_PIXELS: u64 = 1 << 28;

/// Opaque sRGB pixels.
#[derive(Clone, PartialEq, Eq)]
pub struct Image {
    rect: PixelRect,
    rgba: Vec<u8>,
}

impl Image {
    pub(crate) fn white(rect: PixelRect) -> Result<Image, RenderError> {
        let (width, height) = (u64::from(rect.width), u64::from(rect.height));
        let mut rgba = Vec::new();
        if width * height > MAX_PIXELS || rgba.try_reserve_exact(4 * (width * height) as usize).is_err() {
            return Err(RenderError::TooLarge { width, height });
        }
        let row = vec![255; if height == 0 { 0 } else { 4 * width as usize }];
        // Copying rows is fast in unoptimised builds too, which `resize` is not.
        while rgba.len() < row.len() * height as usize {
            rgba.extend_from_slice(&row);
        }
        Ok(Image { rect, rgba })
    }

    pub(crate) fn rect(&self) -> PixelRect {
        self.rect
    }

    pub(crate) fn pixels_mut(&mut self) -> &mut [[u8; 4]] {
        self.rgba.as_chunks_mut().0
    }

    pub(crate) fn wiped(mut self) -> Image {
        self.rgba.fill(255);
        self
    }

    /// In pixels.
    pub fn width(&self) -> u32 {
        self.rect.width
    }

    /// In pixels.
    pub fn height(&self) -> u32 {
        self.rect.height
    }

    /// Four bytes to a pixel, row by row from the top.
    pub fn rgba(&self) -> &[u8] {
        &self.rgba
    }

    /// Like [`Image::rgba`], without a copy.
    pub fn into_rgba(self) -> Vec<u8> {
        self.rgba
    }

    /// Turned clockwise by 90, 180 or 270 degrees. Any other number leaves it as it is.
    #[must_use]
    pub fn turned(self, degrees: u16) -> Image {
        let (width, height): (usize, usize) = (self.width() as usize, self.height() as usize);
        let pixels: &[[u8; 4]] = self.rgba.as_chunks().0;
        let column = |x: usize| (0..height).map(move |y: usize| pixels[y * width + x]);
        let turned: Vec<[u8; 4]> = match degrees {
            90 => (0..width).flat_map(|x: usize| column(x).rev()).collect(),
            180 => pixels.iter().rev().copied().collect(),
            270 => (0..width).rev().flat_map(column).collect(),
            _ => return self,
        };
        let on_its_side: PixelRect = PixelRect { width: self.rect.height, height: self.rect.width, ..self.rect };
        Image { rect: if degrees == 180 { self.rect } else { on_its_side }, rgba: turned.into_flattened() }
    }

    /// The bytes of a PNG file, in greyscale unless there is colour.
    pub fn to_png(&self) -> Result<Vec<u8>, RenderError> {
        png::encode(self.rgba.as_chunks().0, self.width(), self.height())
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Image").field("rect", &self.rect).finish_non_exhaustive()
    }
}
