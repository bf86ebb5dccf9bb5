//! The pixels of a page.

use std::fmt;

use image::{ExtendedColorType, ImageEncoder, codecs::png};

use crate::{PixelRect, RenderError, geometry::Area, glyphs::Mask};

/// A gibibyte of pixels: letter paper at 1,690 dpi.
const MAX_PIXELS: u64 = 1 << 28;
const BLACK: [u8; 4] = [0, 0, 0, 255];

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

    pub(crate) fn has_rect(&self, rect: PixelRect) -> bool {
        self.rect == rect
    }

    pub(crate) fn wiped(mut self) -> Image {
        self.rgba.fill(255);
        self
    }

    pub fn width(&self) -> u32 {
        self.rect.width
    }

    pub fn height(&self) -> u32 {
        self.rect.height
    }

    /// Four bytes to a pixel, row by row from the top.
    pub fn rgba(&self) -> &[u8] {
        &self.rgba
    }

    pub fn into_rgba(self) -> Vec<u8> {
        self.rgba
    }

    /// The bytes of a PNG file, in greyscale unless there is colour.
    pub fn to_png(&self) -> Result<Vec<u8>, RenderError> {
        let pixels = self.rgba.as_chunks::<4>().0;
        let is_grey = pixels.iter().fold(true, |grey, &[red, green, blue, _]| grey & (red == green) & (red == blue));
        let mut file = Vec::new();
        let encoder = png::PngEncoder::new_with_quality(&mut file, png::CompressionType::Fast, png::FilterType::Up);
        let result = if is_grey {
            let levels: Vec<u8> = pixels.iter().map(|pixel| pixel[0]).collect();
            encoder.write_image(&levels, self.width(), self.height(), ExtendedColorType::L8)
        } else {
            encoder.write_image(&self.rgba, self.width(), self.height(), ExtendedColorType::Rgba8)
        };
        result.map(|()| file).map_err(|error| RenderError::Png(error.to_string()))
    }

    pub(crate) fn area(&self) -> Area {
        self.rect.into()
    }

    pub(crate) fn fill(&mut self, area: &Area) {
        let Some(visible) = area.intersect(&self.area()) else { return };
        for row in visible.rows.clone() {
            self.span(&visible, row).fill(BLACK);
        }
    }

    /// Inks the mask, moved by `x` and `y`.
    pub(crate) fn stamp(&mut self, mask: &Mask, x: i64, y: i64) {
        let placed = mask.area.shifted(x, y);
        let Some(visible) = placed.intersect(&self.area()) else { return };
        let (left, top, width) = (visible.columns.start, visible.rows.start, visible.width());
        let (mut from, mut to) = (placed.index(left, top), self.area().index(left, top));
        let pixels = self.rgba.as_chunks_mut().0;
        for _ in visible.rows {
            for (pixel, &coverage) in pixels[to..to + width].iter_mut().zip(&mask.coverage[from..from + width]) {
                *pixel = darken(*pixel, coverage);
            }
            (from, to) = (from + placed.width(), to + self.rect.width as usize);
        }
    }

    #[inline]
    fn span(&mut self, visible: &Area, row: i64) -> &mut [[u8; 4]] {
        let start = self.area().index(visible.columns.start, row);
        &mut self.rgba.as_chunks_mut().0[start..start + visible.width()]
    }
}

/// Scales red and blue in one multiplication, and green in another. No coverage and full coverage are exact.
#[inline]
fn darken(pixel: [u8; 4], coverage: u8) -> [u8; 4] {
    let pixel = u32::from_le_bytes(pixel);
    let kept = 256 - u32::from(coverage);
    let red_blue = ((pixel & 0xff_00ff) * kept) & 0xff00_ff00;
    let green = ((pixel & 0xff00) * kept) & 0xff_0000;
    ((red_blue | green) >> 8 | 0xff00_0000).to_le_bytes()
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Image").field("rect", &self.rect).finish_non_exhaustive()
    }
}
