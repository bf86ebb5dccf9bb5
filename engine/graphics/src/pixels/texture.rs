//! An image as the rasterizer wants it.

use std::sync::{Arc, OnceLock};

use kurbo::{Affine, Vec2};
use vello_cpu::{
    Image, ImageSource, Pixmap,
    color::PremulRgba8,
    peniko::{Extend, ImageQuality, ImageSampler},
};

/// A larger image is not decoded.
pub const MAX_BITMAP_PIXELS: u64 = 1 << 27;
/// A larger image is kept at a whole fraction of its size.
const MAX_KEPT_PIXELS: usize = 1 << 24;
const MAX_KEPT_SIDE: usize = 1 << 15;
/// From this enlargement on the pixels are meant to be seen, as in a heat map.
const BLOCKY_FROM: f64 = 4.0;

/// Premultiplied pixels, with smaller copies for when they are shown small.
pub struct Texture {
    pixels: Arc<Pixmap>,
    half: OnceLock<Box<Texture>>,
}

impl Texture {
    /// `pixel` gives red, green, blue and opacity, not premultiplied, by the pixel's number. No side may be zero.
    pub fn new(size: [u32; 2], pixel: impl Fn(usize) -> [u8; 4]) -> Texture {
        let [width, height] = size.map(|side| side as usize);
        let mut factor = width.max(height).div_ceil(MAX_KEPT_SIDE);
        while width.div_ceil(factor) * height.div_ceil(factor) > MAX_KEPT_PIXELS {
            factor += 1;
        }
        Texture::reduced([width, height], factor, |at| premultiplied(pixel(at)))
    }

    /// Averages squares of `factor` pixels a side.
    fn reduced([width, height]: [usize; 2], factor: usize, pixel: impl Fn(usize) -> [u8; 4]) -> Texture {
        let average = |left: usize, top: usize| {
            let (mut sums, mut count) = ([0u64; 4], 0);
            for row in top..height.min(top + factor) {
                for column in left..width.min(left + factor) {
                    let [r, g, b, a] = pixel(row * width + column);
                    sums = [
                        sums[0] + u64::from(r),
                        sums[1] + u64::from(g),
                        sums[2] + u64::from(b),
                        sums[3] + u64::from(a),
                    ];
                    count += 1;
                }
            }
            sums.map(|sum| ((sum + count / 2) / count) as u8)
        };
        let (columns, rows) = (width.div_ceil(factor), height.div_ceil(factor));
        let mut data = Vec::with_capacity(columns * rows);
        if factor == 1 {
            data.extend((0..width * height).map(|at| PremulRgba8::from_u8_array(pixel(at))));
        } else {
            for top in (0..height).step_by(factor) {
                data.extend((0..width).step_by(factor).map(|left| PremulRgba8::from_u8_array(average(left, top))));
            }
        }
        Texture { pixels: Arc::new(Pixmap::from_parts(data, columns as u16, rows as u16)), half: OnceLock::new() }
    }

    /// With all its smaller copies.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.pixels.data()) * 4 / 3
    }

    /// The paint for a texture whose unit square `matrix` takes to pixels, and the matrix from the paint's own pixels.
    pub fn paint(&self, matrix: Affine) -> (Image, Affine) {
        let size = [self.pixels.width(), self.pixels.height()];
        let from_pixels = matrix.pre_scale_non_uniform(1.0 / f64::from(size[0]), 1.0 / f64::from(size[1]));
        let [a, b, c, d, ..] = from_pixels.as_coeffs();
        let enlargement = Vec2::new(a, b).length().max(Vec2::new(c, d).length());
        if enlargement < 0.6 && size != [1, 1] {
            let halve = || Texture::reduced(size.map(usize::from), 2, |at| self.pixels.data()[at].to_u8_array());
            return self.half.get_or_init(|| Box::new(halve())).paint(matrix);
        }
        let quality = if enlargement < BLOCKY_FROM { ImageQuality::Medium } else { ImageQuality::Low };
        (image_paint(self.pixels.clone(), Extend::Pad, quality), from_pixels)
    }
}

/// Pixels as a paint.
pub fn image_paint(pixels: Arc<Pixmap>, extend: Extend, quality: ImageQuality) -> Image {
    let sampler = ImageSampler { x_extend: extend, y_extend: extend, quality, alpha: 1.0 };
    Image { image: ImageSource::Pixmap(pixels), sampler }
}

#[inline]
fn premultiplied([red, green, blue, opacity]: [u8; 4]) -> [u8; 4] {
    if opacity == 255 {
        return [red, green, blue, opacity];
    }
    let scaled = |level: u8| ((u16::from(level) * u16::from(opacity) + 127) / 255) as u8;
    [scaled(red), scaled(green), scaled(blue), opacity]
}
